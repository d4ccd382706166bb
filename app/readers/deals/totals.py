"""The rows among a sheet's deals that are totals, notes or repeated headings."""

import math
import re
from itertools import islice

import numpy as np

from app.readers.files.cells import Sheet, cell_at, cell_text
from app.readers.tabular.layout import Layout, SheetColumn
from app.readers.values.columns import read_numbers

_TOTAL_WORD = re.compile(r"(sub-?)?totals?|sum|summe|gesamt|average|mean|median", re.IGNORECASE)
_TOTAL = re.compile(rf"(\S+ ){{0,3}}({_TOTAL_WORD.pattern})( \S+){{0,3}}", re.IGNORECASE)
_NOTE = re.compile(
    r"(?i)(sources?|notes?|exported|generated|printed|updated)\b|[*†‡©#]|\(\w\)|\[\w\]"
)


def not_deals(layout: Layout) -> set[int]:
    """Their places in the sheet."""
    sheet, header, columns, filled = layout.sheet, layout.header, layout.columns, layout.rows
    if not header.rows or len(columns) < 3:
        return set()
    repeated = [sheet.rows[row] for row in header.rows]
    naming = [c.place for c in columns if c.field in ("band_mhz", "award_date", "award_year")]
    prices = [column.place for column in columns if column.field == "price"]
    doubtful = {
        row
        for place in naming + prices
        for row in filled
        if isinstance(cell := cell_at(sheet.rows[row], place), str) and not cell[:1].isdigit()
    }
    left_out = set()
    for row in sorted(doubtful) if naming and prices else filled:
        cells = sheet.rows[row]
        first = list(islice(filter(None, map(cell_text, cells)), 2))
        is_marked = _TOTAL_WORD.search(" ".join(first)) or _NOTE.match(first[0])
        if len(first) > 1 and not is_marked and cells not in repeated:
            continue
        identity = [cell_text(cell_at(cells, place)) for place in naming]
        priced = any(re.search(r"\d", cell_text(cell_at(cells, place))) for place in prices)
        if priced and identity and all(text[:1].isdigit() for text in identity):
            continue
        texts = [text for text in map(cell_text, cells) if text]
        # A total may add up the bands too, but then its label is the row's only word.
        is_bare = sum(bool(re.search(r"[^\W\d]{4}", text)) for text in texts) == 1
        undated = is_bare or not any(text[:1].isdigit() for text in identity)
        is_total = undated and any(_TOTAL.fullmatch(text.rstrip(":")) for text in texts[:2])
        stands_first = any(map(cell_text, cells[: columns[0].place + 1]))
        # A whole deal in one cell has the wrong separator, and must not pass for a note.
        is_lone = len(texts) == 1 and len(re.findall(r"[,;\t|]\d", texts[0])) < 3
        is_note = stands_first and (is_lone or (not priced and bool(_NOTE.match(texts[0]))))
        if is_total or is_note or cells in repeated:
            left_out.add(row)
    rows = [row for row in filled if row not in left_out]
    if len(rows) > 2 and prices and _adds_up(sheet, rows, prices[0], columns):
        left_out.add(rows[-1])
    return left_out


def _adds_up(sheet: Sheet, rows: list[int], price: int, columns: list[SheetColumn]) -> bool:
    """Whether the last row is a total without a label."""
    filled = {c.field for c in columns if cell_text(cell_at(sheet.rows[rows[-1]], c.place))}
    if not filled <= {"", "price", "mhz", "annual_fee", "population", "currency"}:
        return False
    if not any(column.field in ("country", "band_mhz", "award_date") for column in columns):
        return False
    values = read_numbers([cell_at(sheet.rows[r], price) for r in rows])[0]
    return bool(np.isfinite(values).all()) and math.isclose(
        sum(values[:-1].tolist()), values[-1], rel_tol=1e-3
    )
