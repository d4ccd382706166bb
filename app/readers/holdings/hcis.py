"""Population by cell of the ACMA's Hierarchical Cell Identification Scheme (HCIS).

Each character after a cell's first two picks one of its parent's equal parts.
"""

import math
import re
from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from app.readers.deals.headings import heading_refusal
from app.readers.files.cells import Sheet, cell_text, cell_texts
from app.readers.holdings.columns import HoldingsChooser, holding_value
from app.readers.holdings.draft import HoldingsDraft
from app.readers.holdings.headings import field_mentioned, holding_heading_as, words_of
from app.readers.options import ImportOptions
from app.readers.tabular.assessment import Need
from app.readers.tabular.layout import (
    OVERLONG,
    Header,
    Layout,
    layout_under,
    mapped_fields,
    overlong_rows,
)
from app.readers.wording import quoted
from valuation.errors import InputError

_CELL = re.compile(r"[A-Z]{2}(?:[1-9](?:[A-P](?:[1-9](?:[A-Y][A-L]?)?)?)?)?")
# By the length of a cell's ID, how many such cells fill their parent. The two letters are 3
# degrees square; then come 1 degree, 15 minutes, 5 minutes, 1 minute, and 20 by 15 seconds.
_PARTS = {3: 9, 4: 16, 5: 9, 6: 25, 7: 12}
_ROWS_SEARCHED = 20


class AreaShare(NamedTuple):
    share: float
    is_apportioned: bool  # It has cells finer than the table's.


def area_cells(description: str) -> frozenset[str]:
    """The cells that a description lists, less those inside another of them."""
    cells = set(re.findall(r"[^\s,;]+", description.upper()))
    if not cells:
        raise InputError("Its area lists no HCIS cells.")
    if wrong := sorted(cell for cell in cells if not _CELL.fullmatch(cell)):
        raise InputError(f"Its area lists something that is no HCIS cell: “{wrong[0][:40]}”.")
    return frozenset(cell for cell in cells if cells.isdisjoint(_parents(cell)))


class CellPopulations:
    def __init__(self, people: Mapping[str, float]) -> None:
        self._listed, self.total = people, math.fsum(people.values())
        self._within: dict[str, float] = defaultdict(float)
        for cell, count in people.items():
            for name in (*_parents(cell), cell):
                self._within[name] += count

    def share_of(self, cells: frozenset[str]) -> AreaShare:
        """A cell that the table lacks has nobody in it, unless it is part of one that it has."""
        counts, is_apportioned = [], False
        for cell in cells:
            if cell in self._within:
                counts.append(self._within[cell])
            elif parent := next((name for name in _parents(cell) if name in self._listed), ""):
                parts = math.prod(_PARTS[size + 1] for size in range(len(parent), len(cell)))
                counts.append(self._listed[parent] / parts)
                is_apportioned = True
        return AreaShare(min(math.fsum(counts) / self.total, 1), is_apportioned)


def cell_table_header(sheet: Sheet) -> int | None:
    """The row of headings, if the sheet is a table of population by cell."""
    for row, cells in enumerate(sheet.rows[:_ROWS_SEARCHED]):
        labels = list(map(cell_text, cells))
        if any(map(_names_cells, labels)) and any(map(_names_people, labels)):
            below = (cell_text(c) for each in sheet.rows[row + 1 : row + 4] for c in each)
            return row if any(_CELL.fullmatch(text.upper()) for text in below) else None
    return None


def read_cell_populations(
    sheet: Sheet, options: ImportOptions, draft: HoldingsDraft
) -> CellPopulations | None:
    """None if the draft now needs an answer. A bad row would move every share, so it is refused."""
    table = _layout(sheet, options)
    draft.tables.append(table)
    people, names = table.columns_of("population"), table.columns_of("area")
    if len(people) != 1 or len(names) != 1:
        name, what = ("population", "population") if len(people) != 1 else ("area", "cells")
        text = f"{sheet.name} needs one column of {what}, and has {len(table.columns_of(name))}."
        draft.needs.append(Need(text, f"Choose it with --map COLUMN={name}."))
        return None
    if refusal := heading_refusal("population", people[0].label):
        raise InputError(f"{sheet.name}: {refusal}")
    chooser = HoldingsChooser(table, people, options)
    conventions, draft.choices = chooser.conventions(people[0]), chooser.choices
    if draft.questions:
        return None

    counts: dict[str, float] = {}
    overlong = {table.rows[at] for at in overlong_rows(table)}
    for row, name, cell in zip(table.rows, table.texts("area"), table.cells(*people), strict=True):
        try:
            if row in overlong:
                raise InputError(OVERLONG)
            if not _CELL.fullmatch(name := name.upper()):
                if not re.search(r"[1-9]", cell_text(cell)) or "TOTAL" in name:
                    continue
                raise InputError(f"“{name}” is not an HCIS cell.")
            count = float(holding_value("population", cell, conventions))
            if name in counts:
                raise InputError(f"The cell {name} is listed twice.")
            if not 0 <= count < math.inf:
                raise InputError(f"The cell {name} needs a population of 0 or more.")
            counts[name] = count
        except InputError as error:
            raise InputError(f"{sheet.name}, row {row + 1}: {error}") from None
    if inner := [cell for cell in counts if not counts.keys().isdisjoint(_parents(cell))]:
        raise InputError(
            f"{sheet.name} lists cells as well as those that contain them, which counts people "
            f"twice: {quoted(inner)}. Keep one level."
        )
    if not any(counts.values()):
        raise InputError(f"{sheet.name} has no people in any cell.")
    return CellPopulations(counts)


def _layout(sheet: Sheet, options: ImportOptions) -> Layout:
    top = cell_table_header(sheet) or 0
    table = layout_under(sheet, Header(cell_texts(sheet.rows[top]), range(top, top + 1)))
    chosen = mapped_fields(table.columns, options.mapping, str)
    for column in table.columns:
        own = "population" if _names_people(column.label) else "area" * _names_cells(column.label)
        if field := chosen.get(column.place, "" if own in chosen.values() else own):
            table = table.with_heading(column, holding_heading_as(field, column.label))
    return table


def _names_cells(label: str) -> bool:
    return bool(re.search(r"(?i)hci|cell", label)) and not _names_people(label)


def _names_people(label: str) -> bool:
    return "p" in label.lower() and field_mentioned(words_of(label)) == "population"


def _parents(cell: str) -> list[str]:
    return [cell[:size] for size in range(2, len(cell))]
