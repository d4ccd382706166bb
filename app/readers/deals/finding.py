"""Finding a sheet's layout, from its headings and from what the analyst has mapped."""

import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

from app.readers.deals.header import find_header
from app.readers.deals.headings import (
    DATE_PARTS,
    HELPERS,
    MEASURED,
    TITLES,
    field_named,
    heading_as,
    read_heading,
)
from app.readers.deals.totals import not_deals
from app.readers.files.cells import Cell, Sheet, cell_at, cell_text, label_key
from app.readers.tabular.layout import Heading, Layout, SheetColumn, layout_under, mapped_fields
from app.readers.values.bandwidth_words import PAIRED, UNPAIRED, is_paired
from app.readers.values.countries import country_code
from app.readers.values.money import currencies_of
from app.readers.values.numbers import folded
from valuation.errors import InputError
from valuation.inputs.deals import DEAL_FIELDS

MOST_DEALS = 200_000
_MOST_NOTES = 100  # Totals and footnotes, which a sheet may have on top of the most deals.
_FIRST_WILL_DO = (
    "country",
    "currency",
    "award",
    "winner",
    "source",
    "notes",
    "area",
    "package",
    "reserve_price",
    *HELPERS,
)
_WIDTH_WORDS = re.compile(r"((blocks?|lots?|spectrum|amount|size|quantity|2 ?[x×]|mhz)\W*)*")


def find_layout(sheet: Sheet, mapping: Mapping[str, str], *, pasted: bool = False) -> Layout:
    header = find_header(sheet, mapping)
    layout = layout_under(sheet, header, MOST_DEALS + _MOST_NOTES + 1)
    if len(layout.rows) > MOST_DEALS + _MOST_NOTES:
        raise _too_many(sheet)
    columns = [replace(column, heading=read_heading(column.label)) for column in layout.columns]
    if pasted and layout.rows and not header.rows:
        columns = _in_field_order(columns, sheet.rows[layout.rows[0]])
    chosen = mapped_fields(columns, mapping, field_named)
    layout = layout.with_columns(
        _under_group(column, header.groups.get(column.place, ""))
        for column in _mapped(columns, chosen)
    )
    layout = replace(layout, chosen=frozenset(chosen)).leaving_out(not_deals(layout))
    if len(layout.rows) > MOST_DEALS:
        raise _too_many(sheet)
    return layout


def _too_many(sheet: Sheet) -> InputError:
    return InputError(
        f"{sheet.name} has more than {MOST_DEALS:,} rows, the most deals that can be imported."
    )


def _in_field_order(columns: list[SheetColumn], first: list[Cell]) -> list[SheetColumn]:
    is_whole = len(columns) >= len(DEAL_FIELDS) - 1
    names = [name for name, field in DEAL_FIELDS.items() if is_whole or not field.occasional]
    is_country = [bool(country_code(cell_text(cell_at(first, place)))) for place in (0, 1)]
    if is_country == [True, False]:
        names.remove("id")
    names += [""] * len(columns)
    return [replace(column, heading=Heading(names[column.place])) for column in columns]


def _under_group(column: SheetColumn, group: str) -> SheetColumn:
    """The words of an upper heading, such as "Financials", must be accounted for too."""
    if column.field not in MEASURED or not group:
        return column
    unread = (*heading_as(column.field, group).unread, *column.heading.unread)
    return replace(column, heading=replace(column.heading, unread=unread))


def _mapped(columns: list[SheetColumn], chosen: Mapping[int, str]) -> list[SheetColumn]:
    """The columns with the analyst's choices made, and no needless rivals for a field."""
    columns = [
        replace(c, heading=heading_as(chosen[c.place], c.label) if chosen[c.place] else Heading())
        if c.place in chosen
        else c
        for c in columns
    ]
    columns = _with_pairs(columns, chosen)
    rivals: dict[str, list[SheetColumn]] = defaultdict(list)
    for column in columns:
        rivals[column.field].append(column)
    kept = set()
    for field, group in rivals.items():
        if field in DATE_PARTS and "award_date" in rivals and field not in chosen.values():
            continue
        named = [column for column in group if column.place in chosen]
        exact = [column for column in group if label_key(column.label) in _own_names(field)]
        group = [column for column in group if not column.heading.is_loose] or group[:1]
        usual = group[:1] if field in _FIRST_WILL_DO else group
        if field == "currency" and _states_currency(rivals.get("price", []), chosen):
            # Beside "Price (USD m)", the local currency is not the price's.
            usual = [c for c in group if label_key(c.label) != "local currency"][:1]
        kept |= {column.place for column in named or exact or usual}
    return [c if c.place in kept else replace(c, heading=Heading()) for c in columns]


def _with_pairs(columns: list[SheetColumn], chosen: Mapping[int, str]) -> list[SheetColumn]:
    """A paired and an unpaired column share a field, unless another column has all of it."""
    sides: dict[tuple[str, bool], SheetColumn] = {}
    for column in columns:
        text = folded(column.label).replace("_", " ")
        rest = PAIRED.sub(" ", UNPAIRED.sub(" ", text))
        if rest != text and chosen.get(column.place) != "":
            is_width = _WIDTH_WORDS.fullmatch(re.sub(r"^\W+", "", rest))
            field = column.field.replace("unpaired_band", "band_mhz").removeprefix("unpaired_")
            field = field or ("mhz" if is_width else read_heading(rest).field)
            sides.setdefault((field, is_paired(text)), column)
    found = {}
    for field, other in (("mhz", "unpaired_mhz"), ("band_mhz", "unpaired_band")):
        paired, unpaired = sides.get((field, True)), sides.get((field, False))
        has_whole = any(c.field == field and c not in (paired, unpaired) for c in columns)
        if paired and unpaired and not has_whole and ("price", True) not in sides:
            found[paired.place] = heading_as(field, paired.label)
            found[unpaired.place] = replace(heading_as(field, unpaired.label), field=other)
    return [replace(c, heading=found.get(c.place, c.heading)) for c in columns]


def _states_currency(prices: list[SheetColumn], chosen: Mapping[int, str]) -> bool:
    prices = [column for column in prices if column.place in chosen] or prices
    return bool(prices) and all(len(currencies_of(c.heading.sign)) == 1 for c in prices)


def _own_names(field: str) -> tuple[str, str]:
    return field, label_key(TITLES.get(field, ""))
