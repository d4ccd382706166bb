"""Finding a sheet's headings, below any titles and over one or two rows."""

import re
from collections.abc import Collection
from itertools import zip_longest

from app.readers.deals.headings import (
    MEASURED,
    heading_as,
    heading_refusal,
    may_be_heading,
    read_heading,
)
from app.readers.files.cells import Sheet, label_key, row_texts
from app.readers.tabular.layout import Header, heading_row, top_rows
from app.readers.values.bandwidth_words import PAIRED, UNPAIRED
from app.readers.values.countries import country_code
from app.readers.values.field_value import AMOUNTS
from app.readers.values.numbers import folded

_ROWS_SEARCHED = 60
# A heading may begin with its year, as "2020 population" does.
_FIGURE = re.compile(r"(?i)(?!(19|20)\d\d (census|pop))\W{0,3}[1-9]")
_UNITS_LABEL = re.compile(r"(?i)\W*units?\W*|\W+|text")  # In a row of units, these say nothing.


def fields_in(header: Header) -> set[str]:
    return {read_heading(label).field for label in header.labels} - {""}


def find_header(sheet: Sheet, mapped: Collection[str] = ()) -> Header:
    """The row that names the most fields. `mapped` are headings that the analyst has named."""
    known = {label_key(label) for label in mapped}

    def score(labels: list[str]) -> int:
        return len({read_heading(x).field or label_key(x) for x in labels if is_named(x)})

    def is_named(label: str) -> bool:
        return bool(read_heading(label).field) or label_key(label) in known

    def is_wordy(row: int) -> bool:
        return row in texts and not _has_figures(texts[row])

    texts = top_rows(sheet, _ROWS_SEARCHED)
    if not texts:
        return Header([], range(0))
    best = heading_row(texts, mapped, may_be_heading, lambda r: (is_wordy(r) and score(texts[r]),))
    if not is_wordy(best) or score(texts[best]) < 2:
        widest = max(sum(map(bool, cells)) for cells in texts.values())
        best = next(row for row, cells in texts.items() if 2 * sum(map(bool, cells)) > widest)
        if not is_wordy(best) or any(len(t) > 2 and country_code(t) for t in texts[best]):
            return Header([], range(best, best))
    header = Header(texts[best], range(best, best + 1))
    for upper in (best - 1, best):
        if is_wordy(upper) and is_wordy(upper + 1) and not _is_title(texts[upper], header.labels):
            below = texts[upper + 1]
            above = header.labels if len(header.rows) > 1 else _spread(sheet, upper, below)
            below = ["" if _UNITS_LABEL.fullmatch(text) else text for text in below]
            pairs = list(zip_longest(above, below, fillvalue=""))
            labels = [_joined(*pair) for pair in pairs]
            groups = {at: top for at, (top, own) in enumerate(pairs) if top and labels[at] == own}
            if upper < best or (score(labels) >= score(header.labels) and not _is_deal(below)):
                header = Header(labels, range(min(upper, header.rows.start), upper + 2), groups)
    return header


def _has_figures(texts: list[str]) -> bool:
    figures = sum(bool(_FIGURE.match(text)) for text in texts)
    names = list(filter(may_be_heading, texts)) if figures else []
    return figures > 0 and (len(names) < 3 or sum(bool(read_heading(x).field) for x in names) < 3)


def _is_deal(texts: list[str]) -> bool:
    return any(len(text) > 3 and country_code(text) for text in texts)


def _is_title(texts: list[str], labels: list[str]) -> bool:
    """Whether a row has only its first column or two filled, rather than groups of columns."""
    first = next(place for place, label in enumerate(labels) if label)
    return not any(texts[first + 2 :]) and sum(map(bool, labels)) > 3


def _spread(sheet: Sheet, row: int, below: list[str]) -> list[str]:
    """A row's headings, each repeated over the columns that it spans."""
    own = row_texts(sheet, row)
    texts = own + [""] * (len(below) - len(own))
    for merge in sheet.merges:
        if merge.top == row and merge.left < len(texts):
            for place in range(merge.left, min(merge.right + 1, len(texts))):
                texts[place] = texts[merge.left]
    if sheet.separator:  # A text file has lost its merges: go on until a heading stands alone.
        for place in range(1, len(below)):
            if not texts[place] and below[place] and below[place - 1]:
                joined = read_heading(f"{texts[place - 1]} {below[place]}").field
                is_pair = _names_pairing(below[place]) or _names_pairing(texts[place - 1])
                texts[place] = texts[place - 1] if joined or is_pair else ""
    return texts


def _joined(upper: str, lower: str) -> str:
    both = f"{upper} {lower}".strip()
    if read_heading(both).field or not read_heading(lower).field:
        return both
    # A group's name, such as "Spectrum", can be dropped, but not one that changes the meaning.
    name = read_heading(lower).field
    if name in ("band_mhz", "mhz") and _names_pairing(upper):
        return both
    if name in AMOUNTS:
        units = heading_as("price", upper)
        if units.power or units.sign or "reserve" in upper.lower():
            return both
    return both if name in MEASURED and heading_refusal(name, upper) else lower


def _names_pairing(text: str) -> bool:
    return bool(PAIRED.search(folded(text)) or UNPAIRED.search(folded(text)))
