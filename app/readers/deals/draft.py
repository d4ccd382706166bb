"""A sheet read as deals: every row, each bad cell, and what is still to be settled."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from app.readers.tabular.choices import Choice
from app.readers.tabular.faults import Fault
from app.readers.tabular.layout import Layout, SheetColumn
from valuation.arrays import Mask


class BadCell(NamedTuple):
    deal: int  # Counted from 0 among the sheet's deals.
    field: str  # Blank if the fault is the whole row's.
    cause: str


@dataclass(frozen=True, eq=False)
class Draft:
    layout: Layout
    deals: pd.DataFrame  # A row for each of the layout's, bad ones included.
    updates: Mask  # The row's ID is already in the study.
    changes: Mask  # The row is new, or differs from the study's.
    bad: list[BadCell]
    choices: list[Choice]
    set_fields: list[str]  # Given one value for all rows.
    missing: list[str]  # Needed, but neither in a column nor set.
    conflicts: list[str]  # Sentences on columns that cannot be used as they are mapped.
    powers: dict[int, int]  # By place, the power of ten that a column's numbers were raised by.

    @property
    def questions(self) -> list[Choice]:
        return [choice for choice in self.choices if choice.answer is None]

    @property
    def is_settled(self) -> bool:
        """Whether nothing but bad rows stands in the way."""
        return not (self.questions or self.missing or self.conflicts)

    @cached_property
    def good(self) -> Mask:
        good = np.ones(len(self.deals), dtype=bool)
        good[[cell.deal for cell in self.bad]] = False
        return good

    @cached_property
    def faults(self) -> list[Fault]:
        """`bad`, by the sheet's rows and columns."""
        columns = {field: self.column_of(field) for field in {cell.field for cell in self.bad}}
        names = {field: column.name if column else field for field, column in columns.items()}
        return [
            Fault(self.row_number(deal), names[field], cause) for deal, field, cause in self.bad
        ]

    def row_number(self, deal: int) -> int:
        return self.layout.rows[deal] + 1

    def column_of(self, field: str) -> SheetColumn | None:
        """The column in which a fault of this field shows."""
        stand_in = {"award_date": "award_year", "currency": "price", "term_years": "expiry"}
        if field in self.set_fields or not field:
            return None
        columns = self.layout.columns_of(field) or self.layout.columns_of(stand_in.get(field, "?"))
        return columns[0] if columns else None
