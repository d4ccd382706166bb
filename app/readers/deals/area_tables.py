"""A second table, of areas and their populations, joined to a table of lots on a shared column."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

from app.readers.deals.areas import area_columns, population_columns
from app.readers.deals.finding import find_layout
from app.readers.deals.header import fields_in, find_header
from app.readers.deals.headings import mentions
from app.readers.files.cells import Cell, Sheet, cell_text, label_key
from app.readers.tabular.layout import Layout, SheetColumn
from app.readers.values.countries import country_code
from app.readers.values.footnotes import without_footnotes
from app.readers.values.numbers import folded
from app.readers.values.scale_remarks import population_scale

UNJOINED = (
    "holds populations, but no deals. Import it together with a table of lots that shares a "
    "column with it, such as “Market”, and has no populations of its own."
)
_ROWS_TRIED = 2000
_NOT_OF_AREAS = {"price", "band_mhz", "mhz", "award_date", "award_year"}


class _Link(NamedTuple):
    matched: int  # The lots that it leads to just one area.
    is_same_name: bool
    in_lots: SheetColumn
    in_areas: SheetColumn


def area_table(sheet: Sheet, mapping: Mapping[str, str]) -> Layout | None:
    """The sheet's layout, if it gives the populations of things other than countries."""
    # A column's letter is one of the table of lots.
    named = {name: f for name, f in mapping.items() if not re.fullmatch(r"(column )?[A-Z]", name)}
    header = find_header(sheet, named)
    may_have_people = any(mentions("population", x) for x in (*header.labels, *named.values()))
    if fields_in(header) & _NOT_OF_AREAS or not may_have_people:
        return None
    layout = find_layout(sheet, named)
    people = population_columns(layout.columns)
    if not people or not layout.rows or _NOT_OF_AREAS & {c.field for c in layout.columns}:
        return None
    names = [c for c in layout.columns if c not in people and not _holds_countries(layout, c)]
    has_countries = len(names) + len(people) < len(layout.columns)
    return layout if (area_columns(names) if has_countries else names) else None


def with_area_table(lots: Sheet, others: Iterable[Sheet], mapping: Mapping[str, str]) -> Sheet:
    """The lots with columns for area and population, from the first table that they can join."""
    tables = [
        table for other in others if other is not lots if (table := area_table(other, mapping))
    ]
    layout = find_layout(lots, mapping) if tables else None
    if layout and layout.header.rows and not _has_populations(layout):
        for areas in tables:
            if link := _best_link(layout, areas):
                return _joined(layout, areas, link)
    return lots


def joinable(
    sheets: Iterable[Sheet], tables: Sequence[Sheet], mapping: Mapping[str, str]
) -> tuple[Sheet, ...]:
    """Those of the tables that can be joined to one of the sheets, to judge by its first rows."""
    starts = [
        replace(sheet, rows=sheet.rows[:_ROWS_TRIED])
        for sheet in sheets
        if not area_table(sheet, mapping)
    ]
    return tuple(
        table
        for table in tables
        if any(with_area_table(start, [table], mapping) is not start for start in starts)
    )


def is_joined(areas: Sheet, lots: Sheet) -> bool:
    return any(note.startswith(_joined_note(areas)) for note in lots.notes)


def _joined_note(areas: Sheet) -> str:
    return f"Took populations from {areas.name}, joined on"


def _has_populations(lots: Layout) -> bool:
    return any(c.field or c.place not in lots.chosen for c in population_columns(lots.columns))


def _holds_countries(layout: Layout, column: SheetColumn) -> bool:
    texts = [cell_text(cell) for cell in layout.cells(column)[:200]]
    return sum(bool(country_code(text)) for text in texts) > 0.7 * len(texts)


def _keys(layout: Layout, column: SheetColumn) -> list[str]:
    def key(cell: Cell) -> str:
        text = cell_text(cell)
        text = text if text.isalnum() and text.isascii() else without_footnotes(text)
        return text.lstrip("0") or text if text.isdecimal() else folded(text)

    cells = layout.cells(column)
    keys = {cell: key(cell) for cell in set(cells)}
    return [keys[cell] for cell in cells]


def _places(keys: list[str]) -> dict[str, list[int]]:
    places = defaultdict(list)
    for place, key in enumerate(keys):
        if key:
            places[key].append(place)
    return places


def _shared(lots: Layout, areas: Layout) -> list[tuple[SheetColumn, SheetColumn]]:
    """The pairs of columns with the same heading."""
    people = population_columns(areas.columns)
    named = {_name(c): c for c in areas.columns if c.label and c not in people}
    return [(column, named[_name(column)]) for column in lots.columns if _name(column) in named]


def _name(column: SheetColumn) -> str:
    return label_key(column.label.replace("_", " "))


def _best_link(lots: Layout, areas: Layout) -> _Link | None:
    """Two columns with one heading, or else two whose headings both mean an area."""
    people, shared = population_columns(areas.columns), _shared(lots, areas)
    others = [column for column in areas.columns if column not in people]
    alike = [(a, b) for a in area_columns(lots.columns) for b in others]
    links = []
    keys_in_lots, keys_in_areas = cache(partial(_keys, lots)), cache(partial(_keys, areas))
    for in_lots, in_areas in dict.fromkeys([*shared, *alike]):
        places, keys = _places(keys_in_areas(in_areas)), keys_in_lots(in_lots)
        # An auction's number, which every row has, leads to no one area.
        if len(places) > 1 or len(areas.rows) == 1:
            matched = sum(1 / len(places[key]) for key in keys if key in places)
            links.append(_Link(round(matched), (in_lots, in_areas) in shared, in_lots, in_areas))
    links = [link for link in links if link.matched]
    return max(links, key=lambda link: (link.matched, link.is_same_name), default=None)


def _joined(lots: Layout, areas: Layout, link: _Link) -> Sheet:
    matches = _matches(lots, areas, link)
    remarks = [*areas.remarks, *areas.header.groups.values()]
    power = next(filter(None, map(population_scale, remarks)), 0)
    added: list[tuple[str, list[Cell]]] = []
    for column in population_columns(areas.columns):
        cells = areas.cells(column)
        scale = f" (x{10**power:,})" if power and not column.heading.power else ""
        label = column.label if column.place in areas.chosen else column.label + scale
        added.append((label, [_agreed([cells[at] for at in found]) for found in matches]))
    named = next(iter(area_columns(areas.columns)), link.in_areas)
    if not lots.column_of("area") and named.field != "id":
        names, own = areas.cells(named), lots.cells(link.in_lots)
        rows = zip(matches, own, strict=True)
        added.append(
            ("area", [(found and cell_text(names[found[0]])) or key for found, key in rows])
        )
    labels: list[Cell] = [label for label, _ in added]
    heading_row = lots.sheet.rows[lots.header.rows[-1]]
    extra = {row: labels for row in lots.left_out if lots.sheet.rows[row] == heading_row}
    extra[lots.header.rows[-1]] = labels
    extra |= {row: [cells[deal] for _, cells in added] for deal, row in enumerate(lots.rows)}
    width, table = len(lots.header.labels), list(lots.sheet.rows)
    for row, more in extra.items():
        table[row] = [
            *table[row][:width],
            *[""] * (width - len(table[row])),
            *more,
            *table[row][width:],
        ]
    note = f"{_joined_note(areas.sheet)} {link.in_lots.name}."
    if unmatched := [deal for deal, found in enumerate(matches) if not found]:
        example = cell_text(lots.cells(link.in_lots)[unmatched[0]])
        note += f" It has no entry for {lots.row_list(unmatched)} (“{example}”)."
    return replace(lots.sheet, rows=table, notes=(*lots.sheet.notes, *areas.sheet.notes, note))


def _matches(lots: Layout, areas: Layout, link: _Link) -> list[list[int]]:
    """For each lot, its areas' places. Other shared columns choose among those with one key."""
    places = _places(_keys(areas, link.in_areas))
    matches = [places.get(key, []) for key in _keys(lots, link.in_lots)]
    for in_lots, in_areas in _shared(lots, areas) if any(len(m) > 1 for m in matches) else ():
        theirs = _keys(areas, in_areas)
        matches = [
            [at for at in found if theirs[at] == key] or found
            for found, key in zip(matches, _keys(lots, in_lots), strict=True)
        ]
    return matches


def _agreed(cells: list[Cell]) -> Cell:
    """Two populations for one area make a bad cell, which names both."""
    texts = dict.fromkeys(map(cell_text, cells))
    if len(texts) > 1:
        return f"{' or '.join(list(texts)[:3])}, as the area is listed more than once"
    return cells[0] if cells else ""
