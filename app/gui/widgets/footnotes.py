"""A table whose notes are printed under it, where there is room to read them."""

import numpy as np
import pandas as pd

from app.gui.widgets.labels import Text
from app.gui.widgets.table_view import TableView
from app.tables.printable import printable
from app.tables.table import Table

_NOTES = "notes"
_MOST_LETTERS = 390  # about three lines; beyond that, only the selected row's note is shown


class FootnotedTable(TableView):
    """Its owner places `footnotes`. A copy or an export still has the notes as a column."""

    def __init__(self, *, aside: str = "") -> None:
        """`aside` names another long column, which is shown for the selected row alone."""
        super().__init__(whole_rows=True)
        self.footnotes = Text(tone="warning")
        self.footnotes.hide()
        self.hidden_columns = _NOTES, aside
        self._aside = aside
        self._notes: list[str] = []
        self.current_changed.connect(self._write_footnotes)

    def show_table(self, table: Table) -> None:
        self._notes, self.cells.marks = [], None
        if any(column.name == _NOTES for column in table.columns):
            numbers, notes = pd.factorize(table.rows[_NOTES].replace("", None))
            marks = [f" [{number}]" for number in range(1, len(notes) + 1)]
            self._notes = [f"{m.strip()}\xa0{note}." for m, note in zip(marks, notes, strict=True)]
            self.cells.marks = np.array([*marks, ""], dtype=object)[numbers]
        super().show_table(table)
        self._write_footnotes()

    def select_key(self, key: str | None) -> bool:
        found = super().select_key(key)
        self._write_footnotes()
        return found

    def _write_footnotes(self) -> None:
        notes, row, marks = self._notes, self.current_row(), self.cells.marks
        if marks is not None and len(notes) > 1 and sum(map(len, notes)) > _MOST_LETTERS:
            mark = "" if row is None else marks[row].strip()
            notes = [note for note in notes if mark and note.startswith(mark)]
            notes = notes or ["Select a marked row to read its note."]
        for column in self.table.columns:
            if column.name == self._aside and row is not None:
                notes = [f"{column.title} – {self.table.rows[column.name].iat[row]}.", *notes]
        self.footnotes.say(printable("   ".join(notes)))
