"""Holdings as read, with whatever is wrong, in doubt or worth saying."""

from dataclasses import dataclass, field

import pandas as pd

from app.readers.tabular.assessment import Assessment, Need
from valuation.inputs.holdings import holding_table


@dataclass(eq=False)
class HoldingsDraft(Assessment):
    holdings: pd.DataFrame = field(default_factory=holding_table)  # The good rows, each with an ID.
    removed: tuple[str, ...] = ()  # The IDs of the study's holdings that go.
    set_aside: pd.DataFrame = field(default_factory=holding_table)  # The study's, now excluded.

    def include(self, other: Assessment, sheet: str) -> None:
        """Add what one sheet showed. It is named only if several are read."""
        about = f"Sheet “{sheet}”: " * bool(sheet)
        self.tables += other.tables
        self.choices += other.choices
        self.missing |= other.missing
        if sheet and (other.missing or other.questions):
            self.needs.append(Need(f"Sheet “{sheet}” lacks a field or an answer."))
        self.needs += [need._replace(text=about + need.text) for need in other.needs]
        self.faults += [f._replace(sheet=f"sheet “{sheet}”" * bool(sheet)) for f in other.faults]
        self.notes += [about + note for note in other.notes]
        self.warnings += [about + warning for warning in other.warnings]
        self.bad_rows = None if sheet else other.bad_rows
