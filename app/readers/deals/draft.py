"""A sheet read as deals: every row, each bad cell, and what is still to be settled."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from app.readers.tabular.assessment import Assessment
from app.readers.tabular.faults import Fault
from app.readers.tabular.layout import Layout, SheetColumn
from valuation.arrays import Mask


class BadCell(NamedTuple):
    deal: int  # Counted from 0 among the sheet's deals.
    field: str  # Blank if the fault is the whole row's.
    cause: str


@dataclass(eq=False, kw_only=True)
class Draft(Assessment):
    deals: pd.DataFrame  # A row for each of the layout's, bad ones included.
    updates: Mask  # The row's ID is already in the study.
    changes: Mask  # The row is new, or differs from the study's.
    bad: list[BadCell]  # The `faults`, by deal and field.
    set_fields: list[str]  # Given one value for all rows.

    def __post_init__(self) -> None:
        columns = {field: self.column_of(field) for field in {cell.field for cell in self.bad}}
        names = {field: column.name if column else field for field, column in columns.items()}
        self.faults = [Fault(self.row_number(at), names[field], why) for at, field, why in self.bad]

    @property
    def layout(self) -> Layout:
        return self.tables[0]

    @cached_property
    def good(self) -> Mask:
        good = np.ones(len(self.deals), dtype=bool)
        good[[cell.deal for cell in self.bad]] = False
        return good

    def row_number(self, deal: int) -> int:
        return self.layout.rows[deal] + 1

    def column_of(self, field: str) -> SheetColumn | None:
        """The column in which a fault of this field shows."""
        stand_in = {"award_date": "award_year", "currency": "price", "term_years": "expiry"}
        if field in self.set_fields or not field:
            return None
        columns = self.layout.columns_of(field) or self.layout.columns_of(stand_in.get(field, "?"))
        return columns[0] if columns else None
