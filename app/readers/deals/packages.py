"""One price for several bands, however a sheet writes it, as a row for each band."""

import re
from collections import defaultdict
from dataclasses import replace

from app.readers.files.cells import Cell, cell_text
from app.readers.tabular.layout import Layout
from app.readers.values.numbers import NOT_AVAILABLE, tidy
from app.readers.values.quantities import AWS_BAND
from app.tables.formats import counted

UNNAMED = "\0"  # Begins the stand-in for a package's name, until its deals have been read.
_BETWEEN = r"\s*(?:/|;|\n|, )\s*"
_ALSO_BETWEEN = r"\s*(?:(?<!\de)\+|&|\band\b)\s*"
_ONE_BAND = re.compile(r"(?i)(\d[\d.,]*) ?([mg]hz)?( ?\([^()]*\)| [a-z]+)?|.*\d ?- ?\d.*")
_YES, _NO = {"yes", "y", "true", "x"}, {"", "no", "n", "false", "0", *NOT_AVAILABLE}
_NO |= {"single", "single band", "single-band", "standalone", "stand-alone"}
_EACH_ROWS_OWN = ("term_years", "reserve_price")


def with_packages(layout: Layout) -> Layout:
    if not layout.is_export:
        layout = _without_flags(layout)
    return _split(_merged(layout))


def _without_flags(layout: Layout) -> Layout:
    """A column of Yes and No names no package: a winner's rows in one award make one."""
    column, names = layout.column_of("package"), layout.texts("package")
    if not column:
        return layout
    fields = ("country", "award", "award_date", "award_year", "winner", "price")
    keys = ["\t".join(row) for row in zip(*map(layout.texts, fields), strict=True)]
    if layout.column_of("winner"):  # Then a price that differs is a fault, not another package.
        keys = [key.rpartition("\t")[0] for key in keys]
    cells = [
        "" if name.lower() in _NO else UNNAMED + key if name.lower() in _YES else name
        for name, key in zip(names, keys, strict=True)
    ]
    is_flags = all(name.lower() in _YES | _NO for name in names)
    return layout.with_cells(
        column, cells if is_flags else ["" if n.lower() in _NO - {"n", "0"} else n for n in names]
    )


def _merged(layout: Layout) -> Layout:
    """A price merged over rows makes them a package. Nothing else can be shared out."""
    deal_at = {row: deal for deal, row in enumerate(layout.rows)}
    fields = {column.place: column for column in layout.columns if column.field}
    spans: dict[str, list[list[int]]] = defaultdict(list)
    for merge in layout.sheet.merges:
        rows = range(merge.top, min(merge.bottom + 1, len(layout.sheet.rows)))
        deals = [deal_at[row] for row in rows if row in deal_at]
        if merge.left in fields and len(deals) > 1:
            spans[fields[merge.left].field].append(deals)
    faults = dict(layout.faults)
    for name in ("mhz", "annual_fee", "other_costs", "reserve_price"):
        for deals in spans[name]:
            if name in ("mhz", "reserve_price") or deals not in spans["price"]:
                cause = f"The cell is merged over {layout.row_list(deals)}. Give each row its own."
                faults |= {(layout.rows[deal], name): cause for deal in deals}
    price, names = layout.column_of("price"), layout.texts("package")
    if price and spans["price"]:
        for deals in spans["price"]:
            name = next(filter(None, (names[deal] for deal in deals)), f"{UNNAMED}{deals[0]}")
            for deal in deals:
                names[deal] = name
        layout = layout.with_field("package", price, names).noting(
            f"Read a price merged over rows as a package, {counted(len(spans['price']), 'time')}, "
            f"as in {layout.row_list(spans['price'][0])}."
        )
    return replace(layout, faults=faults)


def _split(layout: Layout) -> Layout:
    """A band of "700/2500" with a bandwidth of "2x20/2x40" becomes two rows."""
    column = layout.column_of("band_mhz")
    bands, widths = layout.texts("band_mhz"), layout.texts("mhz")
    parts = {pair: _parts(*pair) for pair in set(zip(bands, widths, strict=True))}
    found = [parts[pair] for pair in zip(bands, widths, strict=True)]
    split = [deal for deal, own in enumerate(found) if own]
    if not column or not split:
        return layout
    note = (
        f"Read {layout.row_list(split)} as {counted(len(split), 'package')}, with a row for each "
        f"band: “{bands[split[0]]}” is "
        + " and ".join(f"{width} at {band}" for band, width in found[split[0]])
        + "."
    )
    places = [(deal, part) for deal, own in enumerate(found) for part in range(len(own) or 1)]
    layout = layout.taking([deal for deal, _ in places]).noting(note)
    for field in ("band_mhz", "mhz", "id", "package", *_EACH_ROWS_OWN):
        own = layout.column_of(field)
        if not own and field != "package":
            continue
        cells: list[Cell] = list(layout.cells(own)) if own else [""] * len(places)
        for at, (deal, part) in enumerate(places):
            if found[deal]:
                cells[at] = _share(field, cells[at], found[deal], part, f"{UNNAMED}row {deal}")
        layout = layout.with_field(field, column, cells)
    return layout


def _share(field: str, cell: Cell, parts: list[tuple[str, str]], part: int, name: str) -> Cell:
    """What one band's row has, of a cell in the row of its whole package."""
    text = cell_text(cell)
    if field in ("band_mhz", "mhz"):
        return parts[part][field == "mhz"]
    if field == "package":
        return text or name
    if field == "id":
        bands = [re.sub(r"[^\d.]", "", band) for band, _ in parts]
        return text and f"{text}-{bands[part] if len(set(bands)) == len(bands) else part + 1}"
    own = re.split(_BETWEEN, text)
    if len(own) == len(parts) and text.lower() not in NOT_AVAILABLE:
        return own[part]
    # One reserve price, repeated, would split the package equally.
    return "" if field == "reserve_price" else cell


def _parts(band: str, width: str) -> list[tuple[str, str]]:
    """Each band with its bandwidth; none unless there are several, and as many of each."""
    band = AWS_BAND.sub("1700 MHz", band)
    is_listed = re.search(_ALSO_BETWEEN, band)
    bands = [tidy(part) for part in re.split(f"{_BETWEEN}|{_ALSO_BETWEEN}", band)]
    widths = re.split(_BETWEEN, width)
    if len(widths) != len(bands) and is_listed:
        widths = re.split(f"{_BETWEEN}|{_ALSO_BETWEEN}", width)
    matches = [_ONE_BAND.fullmatch(part) for part in bands]
    # Two ranges, as in 703-733/758-788, are a band's two directions.
    is_duplex = len(bands) == 2 and all(match and not match[1] for match in matches)
    if (
        len(bands) < 2
        or len(widths) != len(bands)
        or not all(matches)
        or (is_duplex and _are_near(bands))
    ):
        return []
    if bands[-1].lower().endswith("ghz"):  # It is the unit of 1.8/2.6 GHz, but not of the 700.
        bands = [f"{b} GHz" if re.fullmatch(r"\d\d?([.,]\d\d?)?", b) else b for b in bands]
    return list(zip(bands, widths, strict=True))


def _are_near(ranges: list[str]) -> bool:
    first, second = (int(re.findall(r"\d+", text)[0]) for text in ranges)
    return max(first, second) < 1.3 * min(first, second)
