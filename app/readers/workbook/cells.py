"""The cells of an input sheet in MHzPop's workbook. A bad one is named by its address."""

from collections.abc import Callable
from datetime import date
from functools import partial
from typing import Any

import pandas as pd

from app.readers.files.cells import Cell, Sheet, cell_at, cell_text, column_letter
from app.readers.values.columns import read_column
from app.readers.values.field_value import Conventions, read_cell
from app.tables import workbook_layout as layout
from valuation.errors import InputError
from valuation.inputs.fields import Field, Problem

_FRACTIONS = Conventions(rates="fraction")  # As the formulas take them.
ANY_NUMBER = Field("number", "This", "number", "")


class InputTable:
    """A sheet's rows, by heading. Given a list `skipped`, a bad row is noted and dropped."""

    def __init__(self, sheet: Sheet, skipped: list[str] | None = None) -> None:
        self._name, self._skipped = sheet.name, skipped
        headings, *rows = sheet.rows[layout.HEADING_ROW :] or [[]]
        self._places = {cell_text(cell): place for place, cell in reversed([*enumerate(headings)])}
        numbered = enumerate(rows, layout.HEADING_ROW + 2)
        self._rows = [(number, row) for number, row in numbered if row.count("") < len(row)]
        self._bad: set[int] = set()

    def has(self, heading: str) -> bool:
        return heading in self._places

    def holds(self, name: str, heading: str) -> bool:
        """Whether to read a field: it is there, or it is one that every workbook must have."""
        return self.has(heading) or name in layout.REQUIRED.get(self._name, (name,))

    def column(self, heading: str, read: Callable[[Cell], Any]) -> list[Any]:
        if heading not in self._places:
            raise InputError(
                f"{self._name} has no column “{heading}” in row {layout.HEADING_ROW + 1}."
            )
        place = self._places[heading]
        values, bad = read_column([cell_at(row, place) for _, row in self._rows], read, None)
        for at, cause in bad.items():
            self.refuse(at, heading, InputError(cause))
        return values

    def field(self, field: Field, heading: str = "") -> list[Any]:
        return self.column(heading or field.title, partial(cell_value, field))

    def refuse(self, at: int, heading: str, error: InputError) -> None:
        number = self._rows[at][0]
        where = f"{column_letter(self._places[heading])}{number}" if heading in self._places else ""
        message = f"{self._name}, {f'cell {where}' if where else f'row {number}'}: {error}"
        if self._skipped is None:
            raise InputError(message, error.field)
        if at not in self._bad:
            self._skipped.append(f"Skipped {message}")
            self._bad.add(at)

    @property
    def bad(self) -> list[int]:
        """The places of the rows that have been skipped so far."""
        return sorted(self._bad)

    def usable(
        self, table: pd.DataFrame, problems: list[Problem], fields: dict[str, Field]
    ) -> pd.DataFrame:
        for at, name, message in problems:
            self.refuse(at, fields[name].title, InputError(message, name))
        return table.drop(index=self.bad).reset_index(drop=True)


def cell_value(field: Field, cell: Cell) -> float | str:
    """What the writer put there comes back untouched. What has been typed since is parsed."""
    if field.kind == "text":
        return cell if isinstance(cell, str) else cell_text(cell)
    if field.numeric and isinstance(cell, float):
        return float(cell)
    if field.kind == "date" and isinstance(cell, date):
        return cell.isoformat()
    return read_cell(field, cell, _FRACTIONS)


def yes_or_no(cell: Cell, blank: bool | None = None) -> bool:
    said = {layout.YES.lower(): True, layout.NO.lower(): False, "": blank}.get(
        cell_text(cell).lower()
    )
    if said is None:
        raise InputError(f"It must be {layout.YES} or {layout.NO}, not “{cell_text(cell)}”.")
    return said
