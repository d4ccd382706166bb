"""Holdings as read, with whatever is wrong, in doubt or worth saying."""

from dataclasses import dataclass, field
from typing import NamedTuple

import pandas as pd

from app.readers.deals.bad_rows import general_cause
from app.readers.deals.choices import Choice
from app.readers.deals.layout import PROBLEM, Layout, row_list
from app.readers.files.cells import shown_text
from app.tables.formats import counted, listed
from valuation.inputs.holdings import holding_table

_MOST_NAMED = 9


class BadRow(NamedTuple):
    sheet: str  # Blank if there is only one.
    row: int  # As a spreadsheet numbers it.
    column: str
    cause: str


class Need(NamedTuple):
    """What stands in the way of an import, and how to settle it on the command line."""

    text: str
    flags: str = ""


@dataclass(eq=False)
class HoldingsDraft:
    holdings: pd.DataFrame = field(default_factory=holding_table)  # The good rows, each with an ID.
    removed: tuple[str, ...] = ()  # The IDs of the study's holdings that go.
    set_aside: pd.DataFrame = field(default_factory=holding_table)  # The study's, now excluded.
    tables: list[Layout] = field(default_factory=list)
    choices: list[Choice] = field(default_factory=list)
    needs: list[Need] = field(default_factory=list)
    missing: list[str] = field(default_factory=list)  # Needed, but neither in a column nor set.
    bad: list[BadRow] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @property
    def bad_count(self) -> int:
        return len({(bad.sheet, bad.row) for bad in self.bad})

    def bad_notes(self) -> list[str]:
        """A line for each cause, with an example and a count."""
        causes: dict[tuple[str, ...], list[BadRow]] = {}
        for bad in self.bad:
            general = general_cause(bad.cause)
            causes.setdefault((bad.sheet, bad.column, general), []).append(bad)
        notes = []
        for first, *rest in sorted(causes.values(), key=len, reverse=True):
            row = f"{first.sheet}, row" if first.sheet else "Row"
            note = f"{row} {first.row}{f', {first.column}' * bool(first.column)}: {first.cause}"
            if others := sorted({bad.row for bad in rest} - {first.row}):
                note += f" Likewise {row_list(others)}: {counted(len(others) + 1, 'row')} in all."
            notes.append(note)
        return notes

    def bad_rows_table(self) -> tuple[list[list[str]], str]:
        """The sole table's bad rows under its headings, with their causes last; and a separator."""
        table = self.tables[0]
        causes: dict[int, list[str]] = {}
        for bad in self.bad:
            causes.setdefault(bad.row - 1, []).append(bad.cause)
        # The titles, headings and notes may give the licence or a scale.
        last = dict.fromkeys((*range(table.header.rows.stop), *table.left_out), "")
        last |= dict.fromkeys(table.header.rows[-1:], PROBLEM)
        last |= {row: " ".join(texts) for row, texts in causes.items()}
        rows = []
        for row in sorted(last):
            cells = list(map(shown_text, table.sheet.rows[row]))
            padding = [""] * (len(table.header.labels) - len(cells))
            rows.append([*cells, *padding, last[row]] if last[row] else cells)
        return rows, ";" if table.sheet.separator == ";" else ","


def some_quoted(names: "pd.Series | list[str]") -> str:
    """The first few different names in quotation marks, and a count of the rest."""
    return listed((f"“{name[:60]}”" for name in dict.fromkeys(names)), _MOST_NAMED)
