"""A table's rows as they are sorted, filtered and gathered under summaries.

Only an index is reordered, so any size stays quick.
"""

import numpy as np
import pandas as pd

from app.tables.filters import ColumnFilter, ColumnIndex
from app.tables.millions import in_millions
from app.tables.outline import in_order
from app.tables.table import Column, Table
from valuation.arrays import Floats, Ints, Mask, Texts, are_equal


class Arrangement:
    """Rows here are counted as shown. `order` gives each one's row in the table."""

    def __init__(self) -> None:
        self.table = self.as_shown = Table.empty()  # Copies and exports take the first.
        self.filters: dict[str, ColumnFilter] = {}  # by the column's name
        self.opened: set[str] = set()  # the keys of the summaries whose rows are shown
        self.order: Ints = np.arange(0)
        self.kept: Ints = np.arange(0)  # the rows that the filters keep, shown or under a summary
        self._summarised: Mask = np.zeros(0, dtype=bool)  # the groups whose summaries are shown
        self._values: list[Texts] = []
        self._sort: tuple[str, bool] | None = None  # a column's name, and whether it rises
        self._words: list[str] = []
        self._indexes: dict[Column, ColumnIndex] = {}
        self._places: Floats | None = None  # Each row's rank, if the table is sorted.
        self._arranged_by: tuple[Texts, ...] = ()

    def summary_over(self, table_row: int) -> int | None:
        """The table's row for the summary that this row is, or lies under, if it is shown."""
        outline = self.table.outline
        if not outline or (summary := outline.summary_of(table_row)) is None:
            return None
        return summary if self._summarised[summary - outline.body] else None

    def is_summary(self, row: int) -> bool:
        return self.table.outline is not None and self.order[row] >= self.table.outline.body

    def is_open(self, row: int) -> bool:
        return self.table.rows[self.table.key].iat[self.order[row]] in self.opened

    def indent(self, row: int) -> int:
        """How many steps in the row's first cell starts. The first step holds the arrows."""
        if not self.table.outline:
            return 0
        return 1 if self.is_summary(row) or self.summary_over(self.order[row]) is None else 2

    def spelt_out(self, table_rows: Ints) -> Ints:
        """These rows, with each summary's own in its place, and none of them twice."""
        outline = self.table.outline
        return outline.spelt_out(table_rows, self._places) if outline else table_rows

    @property
    def filtered(self) -> bool:
        return bool(self._words or self.filters)

    @property
    def shows_total(self) -> bool:
        """Under some of the rows, the total of them all would be misread."""
        return self.table.has_total and len(self.order) == len(self.table.rows)

    def values_on_offer(self, column: int) -> Texts:
        """A column's values in the rows that the other filters keep."""
        return self._values[column][self._kept(ignoring=self.table.columns[column].name)]

    def _take(self, table: Table) -> None:
        """A column whose values are the same keeps its index."""
        before, self.table, self.as_shown = self.as_shown, table, in_millions(table)
        columns = self.as_shown.columns
        if columns != before.columns:
            self.filters = {}
        self._values = [np.asarray(self.as_shown.rows[column.name]) for column in columns]
        self._indexes = {
            column: index
            for column, values in zip(columns, self._values, strict=True)
            if (index := self._indexes.get(column)) and are_equal(index.values, values)
        }
        self._arrange()

    def _keys(self) -> Texts:
        return np.asarray(self.table.rows[self.table.key]) if self.table.key else np.empty(0)

    def _arrange(self) -> None:
        table, outline, self.kept = self.table, self.table.outline, self._kept()
        self._places = self._ranks()
        by: tuple[Texts, ...] = (self.kept, np.array([len(table.rows), table.has_total]))
        by += () if self._places is None else (self._places,)
        if outline:
            opened = pd.Index(self._keys()[table.body :], dtype=object).isin(self.opened)
            by += outline.groups, opened
        # Most edits move no row, and sorting a large table again would be most of their cost.
        if len(by) == len(self._arranged_by) and all(map(are_equal, by, self._arranged_by)):
            return
        order, self._arranged_by = in_order(self.kept, self._places), by
        if outline:
            order, self._summarised = outline.arranged(order, self._places, opened)
        whole = table.has_total and len(order) == len(table.rows) - 1
        self.order = np.append(order, len(order)) if whole else order

    def _ranks(self) -> Floats | None:
        for at, column in enumerate(self.table.columns):
            if self._sort and column.name == self._sort[0]:
                return self._index(at).ranks if self._sort[1] else -self._index(at).ranks
        return None

    def _index(self, at: int) -> ColumnIndex:
        column = self.as_shown.columns[at]
        return self._indexes.setdefault(column, ColumnIndex(column, self._values[at]))

    def _kept(self, ignoring: str = "") -> Ints:
        rows = np.arange(self.table.body)
        for word in self._words:
            rows = rows[self._has(word)[rows]]
        for column, values in zip(self.table.columns, self._values, strict=True):
            if column.name in self.filters and column.name != ignoring:
                rows = rows[self.filters[column.name].keeps(values[rows])]
        return rows

    def _has(self, word: str) -> Mask:
        found = np.zeros(len(self.table.rows), dtype=bool)
        for at, column in enumerate(self.table.columns):
            if not column.numeric or column.style == "year" or column.name == "band_mhz":
                found |= self._index(at).having(word)
        return found
