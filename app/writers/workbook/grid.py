"""A sheet as columns, each with one formula and the results that MHzPop found for it.

In a formula, `{term}` is this row's cell in the column `term`; `{term:above}`, `{term:below}`,
`{term:first}` and `{term:heading}` are other cells of that column; and `{block.value}` is this
row's stretch of another sheet. Any column is also a defined name, such as `deals_price`, and
`{deals.price}` is its entry at the position that this row has in the column `deals_row`, or else
in `no`.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
from xlsxwriter.utility import quote_sheetname, xl_col_to_name

from app.tables.formats import Style
from app.tables.table import Column
from app.tables.workbook_layout import HEADING_ROW
from app.writers.excel import MOST_ROWS
from valuation.arrays import Days, Floats, Texts

# An input flows through the formulas. A fixed value is one that they cannot follow. A label
# plays no part in them, and a result is a formula that deserves the eye.
Role: TypeAlias = Literal["input", "fixed", "label", "formula", "result"]
MISSING = "n/a"
FIRST_ROW = HEADING_ROW + 2  # As a spreadsheet numbers it.
MOST_GRID_ROWS = MOST_ROWS - HEADING_ROW - 1  # One is spare, as formulas look at the row below.
_ROOM = 1000
_PLACEHOLDER = re.compile(r"\{(?:(\w+)\.)?(\w+)(?::(\w+))?\}")
_DAY_ZERO = np.datetime64("1899-12-30")


class Cell(NamedTuple):
    """A cell that differs from the rest of its column."""

    value: Any
    style: Style | None = None
    role: Role | None = None
    formula: str = ""
    name: str = ""  # What formulas call it.
    number_format: str = ""
    allowed: dict[str, Any] | None = None  # XlsxWriter's data validation.


@dataclass(frozen=True)
class GridColumn:
    column: Column
    values: Sequence[Any] | Texts
    formula: str = ""
    role: Role = "formula"
    unit: str = ""
    unit_formula: str = ""  # If the unit names something that can be edited.
    blank: str = MISSING  # What the formula gives where MHzPop has NaN.
    allowed: dict[str, Any] | None = None
    width: int | None = None  # If given, text wraps within it.
    number_format: str = ""  # If not its style's.
    array: bool = False  # Its formula works on ranges element by element.


def step(
    name: str, title: str, style: Style, formula: str, values: Any, help: str = "", **more: Any
) -> GridColumn:
    return GridColumn(Column(name, title, style, help), values, formula, **more)


def fixed(
    name: str, title: str, style: Style, values: Any, help: str = "", unit: str = ""
) -> GridColumn:
    return GridColumn(Column(name, title, style, help), values, role="fixed", unit=unit)


def label(name: str, title: str, values: Any, style: Style = "text", **more: Any) -> GridColumn:
    return GridColumn(Column(name, title, style), values, role="label", **more)


@dataclass(frozen=True)
class Grid:
    title: str
    prefix: str  # Of its columns' defined names.
    note: str
    columns: Sequence[GridColumn]
    frozen: int = 2  # Columns.
    filtered: bool = False
    lists_names: bool = False  # Its column `value` is of cells that formulas call by name.
    printed: int | None = None  # Columns, if not all.
    one_page: bool = False  # It is an answer, to be printed on a page of its own.
    caption: str = ""  # Beside the title of such a page, which may be read alone.
    banner: Cell | None = None  # A verdict, in place of the note.
    # Another sheet, and for each row the positions there that `{block.…}` spans.
    blocks: "tuple[Grid, Sequence[range]] | None" = None

    @property
    def count(self) -> int:
        return len(self.columns[0].values)

    @cached_property
    def places(self) -> dict[str, int]:
        return {each.column.name: place for place, each in enumerate(self.columns)}

    def __getitem__(self, name: str) -> GridColumn:
        return self.columns[self.places[name]]

    def letter(self, name: str) -> str:
        return str(xl_col_to_name(self.places[name]))

    def area(self, name: str, rows: range | None = None, to: str = "") -> str:
        """The address of a column, or of some of it. If that is no rows, of a cell of no number."""
        rows = range(max(self.count, 1)) if rows is None else rows or range(-1, 0)
        first = f"${self.letter(name)}${FIRST_ROW + rows[0]}"
        last = f"${self.letter(to or name)}${FIRST_ROW + rows[-1]}"
        return f"{quote_sheetname(self.title)}!{first}:{last}"

    def to_the_end(self, name: str) -> str:
        """A column and the room under it, where rows might be added."""
        return self.area(name, range(min(self.count + _ROOM, MOST_GRID_ROWS)))

    def cell(self, name: str, row: int) -> str:
        return self.area(name, range(row, row + 1)).rpartition(":")[0]

    def named_cells(self) -> list[tuple[int, int, Cell]]:
        """Each with its row and column. Only a sheet that lists names has any."""
        if not self.lists_names:
            return []
        cells = enumerate(self["value"].values)
        return [(row, self.places["value"], cell) for row, cell in cells if cell.name]

    def formula(self, template: str, row: int) -> str:
        """The template as it stands in a row, counted from 0."""
        number = FIRST_ROW + row
        near = {None: number, "above": number - 1, "below": number + 1}
        rows = near | {"first": f"${FIRST_ROW}", "heading": f"${FIRST_ROW - 1}"}

        def address(found: re.Match[str]) -> str:
            sheet, name, where = found.groups()
            if sheet is None:
                return f"{self.letter(name)}{rows[where]}"
            if sheet == "block" and self.blocks:
                return self.blocks[0].area(name, self.blocks[1][row])
            link = f"{sheet}_row" if f"{sheet}_row" in self.places else "no"
            return f"INDEX({sheet}_{name},${self.letter(link)}{number})"

        return _PLACEHOLDER.sub(address, template)

    def in_words(self, template: str, grids: "dict[str, Grid]") -> str:
        """The template with headings in place of addresses."""

        def heading(found: re.Match[str]) -> str:
            sheet, name, where = found.groups()
            other = self.blocks[0] if sheet == "block" and self.blocks else grids.get(sheet, self)
            on = "" if other is self else f"{other.title}: "
            return f"[{on}{other[name].column.title}{f', {where}' if where else ''}]"

        return _PLACEHOLDER.sub(heading, re.sub(r",(?! )", ", ", template))


def plain(value: Any) -> Any:
    return value.value if isinstance(value, Cell) else value


def marking_missing(values: Floats) -> Texts:
    """For a fixed column, whose NaN would otherwise be left blank."""
    return np.where(np.isnan(values), MISSING, values.astype(object))


def serials(days: Days | date) -> Floats:
    """Dates as a spreadsheet counts them; NaN for none."""
    return np.asarray((np.asarray(days, "datetime64[D]") - _DAY_ZERO) / np.timedelta64(1, "D"))
