"""From a sheet's rows as they stand to one plain row for each deal."""

from dataclasses import replace

from app.readers.deals.areas import with_areas, with_remarked_areas
from app.readers.deals.headings import DATE_PARTS, field_named
from app.readers.deals.lots import read_blocks, with_blocks, without_unsold
from app.readers.deals.packages import with_packages
from app.readers.deals.rounds import last_round
from app.readers.files.cells import Cell, cell_text, shown_text
from app.readers.options import ImportOptions
from app.readers.tabular.layout import Layout, without_marks
from app.readers.values.dates import middle_of_quarter
from app.readers.values.field_value import UNKNOWN
from app.readers.values.numbers import NOT_AVAILABLE, tidy
from app.readers.values.quantities import with_unit
from app.readers.values.scale_remarks import population_scale
from valuation.inputs.deals import DEAL_FIELDS

_READ_FIELDS = {
    *(name for name, field in DEAL_FIELDS.items() if field.kind != "text"),
    *DATE_PARTS,
    *("unpaired_band", "unpaired_mhz", "block"),
}


def prepared(layout: Layout, options: ImportOptions) -> Layout:
    layout = with_areas(layout, set(map(field_named, options.values)))
    layout = with_titles_scale(layout)
    layout = without_marks(layout, [c for c in layout.columns if c.field in _READ_FIELDS])
    layout = without_unsold(last_round(layout))
    layout = with_blocks(_with_unpaired(layout), read_blocks(options.blocks))
    layout = with_remarked_areas(with_packages(layout))
    return _noting_quarters(_without_absent_terms(layout))


def with_titles_scale(layout: Layout) -> Layout:
    """A title or a footnote may say "population in thousands"."""
    column = layout.column_of("population")
    powers = filter(None, map(population_scale, layout.remarks))
    if column and column.heading.power is None and (power := next(powers, None)):
        return layout.with_heading(column, replace(column.heading, power=power))
    return layout


def _without_absent_terms(layout: Layout) -> Layout:
    """Most awards have no reserve price, interest or other costs, and sheets say so with "n/a"."""
    for name in ("reserve_price", "instalment_interest", "fee_growth", "other_costs"):
        column, texts = layout.column_of(name), layout.texts(name)
        absent = {text for text in set(texts) if text.lower() in {*UNKNOWN, "nil"}}
        if column and absent:
            rows = zip(texts, layout.cells(column), strict=True)
            layout = layout.with_cells(column, ["" if text in absent else c for text, c in rows])
            layout = layout.noting(f"Read “{min(absent)}” in {column.name} as blank.")
    return layout


def _with_unpaired(layout: Layout) -> Layout:
    """Paired and unpaired spectrum in one band add up. In two bands, they are a package."""
    widths, others = layout.column_of("mhz"), layout.column_of("unpaired_mhz")
    if not (widths and others):
        return layout
    bands, other_bands = layout.column_of("band_mhz"), layout.column_of("unpaired_band")
    blank: list[Cell] = [""] * len(layout.rows)
    columns = [layout.cells(c) if c else blank for c in (bands, other_bands, widths, others)]
    units = [column.heading.unit or "mhz" for column in (widths, others)]
    own_unit, unit = units if units[0] != units[1] else ("", "")
    joined: list[tuple[Cell, Cell]] = []
    for band, other_band, width, other in zip(*columns, strict=True):
        if _is_none(other):
            joined.append((other_band if _is_none(band) else band, width))
        elif _is_none(width):
            own = _with_unit(other, unit) if unit else other
            joined.append((band if _is_none(other_band) else other_band, own))
        elif _is_none(band) or _is_none(other_band) or cell_text(band) == cell_text(other_band):
            both = f"{_with_unit(width, own_unit)} + {_with_unit(other, unit)}"
            joined.append((other_band if _is_none(band) else band, both))
        else:
            both = f"{_with_unit(width, own_unit)} / {_with_unit(other, unit)}"
            joined.append((f"{shown_text(band)} / {shown_text(other_band)}", both))
    if bands:
        layout = layout.with_cells(bands, [band for band, _ in joined])
    layout = layout.with_cells(widths, [width for _, width in joined])
    return layout.noting(f"The bandwidth is {widths.name} plus {others.name}.")


def _with_unit(cell: Cell, unit: str) -> str:
    return with_unit(tidy(shown_text(cell)), unit) if unit else shown_text(cell)


def _is_none(cell: Cell) -> bool:
    return tidy(cell_text(cell)).lower() in {"", "0", *NOT_AVAILABLE}


def _noting_quarters(layout: Layout) -> Layout:
    for name in ("award_date", "award_year", "licence_start", "expiry", "payment_date"):
        texts = dict.fromkeys(layout.texts(name))
        if quarter := next((t for t in texts if "q" in t.lower() and middle_of_quarter(t)), ""):
            middle = middle_of_quarter(quarter)
            return layout.noting(f"Read each quarter as its middle month: “{quarter}” is {middle}.")
    return layout
