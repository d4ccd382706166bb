"""A `Table` for Qt. Sorting and filtering reorder an index, so any size stays quick."""

from collections.abc import Callable, Collection
from typing import Any

import numpy as np
import pandas as pd
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt
from PySide6.QtGui import QFont
from PySide6.QtWidgets import QApplication

from app.gui.widgets.labels import tip
from app.tables.formats import shown
from app.tables.printable import printable
from app.tables.table import Column, Table
from valuation.arrays import Ints, Texts

Index = QModelIndex | QPersistentModelIndex
Role, Align = Qt.ItemDataRole, Qt.AlignmentFlag
_TOP = QModelIndex()
_LEFT, _RIGHT = Align.AlignLeft | Align.AlignVCenter, Align.AlignRight | Align.AlignVCenter
_FIXED = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
# Qt asks for a dozen roles of every cell that it paints, and comparing enums is slow.
_DISPLAY, _EDIT, _TIP, _FONT, _ALIGN, _COLOUR = (
    int(role)
    for role in (
        *(Role.DisplayRole, Role.EditRole, Role.ToolTipRole),
        *(Role.FontRole, Role.TextAlignmentRole, Role.ForegroundRole),
    )
)


class TableModel(QAbstractTableModel):
    """Rows here are counted as shown. `order` gives each one's row in the table."""

    def __init__(self, parent: QObject) -> None:
        # With no parent, Python's collector would free it, on whichever thread it ran.
        super().__init__(parent)
        self.table = Table.empty()
        self.order: Ints = np.arange(0)
        self.headings: list[str] = []
        self.keep_lines = False
        self.marks: Texts | None = None  # by the table's row, to follow its first cell
        # To edit in place: the columns, the text to start from, and what takes the new text.
        # Both are called with the table's row and the column's name.
        self.editable: Collection[str] = ()
        self.edit_text: Callable[[int, str], str] = lambda row, name: ""
        self.edit: Callable[[int, str, str], object] = lambda row, name, text: None
        self._values: list[Texts] = []
        self._muted: Texts | None = None
        self._sort: tuple[str, bool] | None = None
        self._words: list[str] = []
        self._searchable: list[tuple[Ints, list[str]]] | None = None

    def set_table(self, table: Table) -> None:
        """If the same rows are in the same order, the view keeps its selection and its editor."""
        old, old_keys = self.table, self._shown_keys()
        self.table, self._searchable = table, None
        self._values = [np.asarray(table.rows[column.name]) for column in table.columns]
        self._muted = np.asarray(table.rows[table.muted]) if table.muted else None
        self.headings = [_two_lines(column.title) for column in table.columns]
        self._arrange()
        if (
            table.key
            and len(self.order)
            and table.columns == old.columns
            and np.array_equal(old_keys, self._shown_keys())
        ):
            self.dataChanged.emit(
                self.index(0, 0), self.index(self.rowCount() - 1, self.columnCount() - 1)
            )
        else:
            self.beginResetModel()
            self.endResetModel()

    def set_filter(self, text: str) -> None:
        """Keep the rows that have every word somewhere in them."""
        self.beginResetModel()
        self._words = text.casefold().split()
        self._arrange()
        self.endResetModel()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self.beginResetModel()
        known = 0 <= column < len(self.table.columns)
        rising = order == Qt.SortOrder.AscendingOrder
        self._sort = (self.table.columns[column].name, rising) if known else None
        self._arrange()
        self.endResetModel()

    def value(self, row: int, column: int) -> Any:
        return self._values[column][self.order[row]]

    def text(self, row: int, column: int) -> str:
        text = self.table.columns[column].text(self.value(row, column))
        if column == 0 and self.marks is not None:
            text += self.marks[self.order[row]]
        return printable(text, keep_lines=self.keep_lines)

    def is_plain(self, row: int) -> bool:
        """Whether the row is in the usual colour and weight, on one line."""
        is_total = self.table.has_total and row == len(self.order) - 1
        return not (self.keep_lines or is_total or self._why_muted(row))

    def rowCount(self, parent: Index = _TOP) -> int:
        return 0 if parent.isValid() else len(self.order)

    def columnCount(self, parent: Index = _TOP) -> int:
        return 0 if parent.isValid() else len(self._values)

    def data(self, index: Index, role: int = _DISPLAY) -> Any:
        if role == _DISPLAY:
            return self.text(index.row(), index.column())
        if role == _ALIGN:
            return _RIGHT if self.table.columns[index.column()].numeric else _LEFT
        if role == _COLOUR and self._why_muted(index.row()):
            return QApplication.palette().placeholderText()
        if role == _FONT and self.table.has_total and index.row() == len(self.order) - 1:
            font = QFont()
            font.setBold(True)
            return font
        if role == _TIP:
            value = self.value(index.row(), index.column())
            exact = f"{value:,.15g}" if isinstance(value, float) and value == value else ""
            text = exact or self.text(index.row(), index.column())
            return tip("\n".join(dict.fromkeys(filter(None, (text, self._why_muted(index.row()))))))
        if role == _EDIT:
            return self.edit_text(*self._cell(index))
        return None

    def setData(self, index: Index, value: Any, role: int = _EDIT) -> bool:
        if str(value) != self.edit_text(*self._cell(index)):
            self.edit(*self._cell(index), str(value))
        return True

    def flags(self, index: Index) -> Qt.ItemFlag:
        if self.editable and index.isValid() and self._cell(index)[1] in self.editable:
            return _FIXED | Qt.ItemFlag.ItemIsEditable
        return _FIXED

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        if orientation != Qt.Orientation.Horizontal or not 0 <= section < len(self.headings):
            return None
        if role == _DISPLAY:
            return self.headings[section]
        if role == _ALIGN:
            return _RIGHT if self.table.columns[section].numeric else _LEFT
        return tip(self.table.columns[section].help) if role == _TIP else None

    def _shown_keys(self) -> Texts:
        return (
            np.asarray(self.table.rows[self.table.key])[self.order]
            if self.table.key
            else self.order
        )

    def _cell(self, index: Index) -> tuple[int, str]:
        return int(self.order[index.row()]), self.table.columns[index.column()].name

    def _why_muted(self, row: int) -> str:
        reason = "" if self._muted is None else self._muted[self.order[row]]
        return reason if isinstance(reason, str) else ""

    def _arrange(self) -> None:
        table = self.table
        body = len(table.rows) - table.has_total
        order = np.arange(body)
        for word in self._words:
            order = order[self._has(word)[order]]
        column = next((c for c in table.columns if self._sort and c.name == self._sort[0]), None)
        if column and self._sort:
            ranks = _ranks(np.asarray(table.rows[column.name])[order], column)
            order = order[np.argsort(ranks if self._sort[1] else -ranks, kind="stable")]
        self.order = np.append(order, body) if table.has_total else order

    def _has(self, word: str) -> Texts:
        if self._searchable is None:
            self._searchable = [
                _searchable(values, column)
                for values, column in zip(self._values, self.table.columns, strict=True)
                if not column.numeric or column.style == "year" or column.name == "band_mhz"
            ]
        found = np.zeros(len(self.table.rows), dtype=bool)
        for codes, texts in self._searchable:
            found |= np.array([*(word in text for text in texts), False])[codes]
        return found


def _searchable(values: Texts, column: Column) -> tuple[Ints, list[str]]:
    codes, distinct = pd.factorize(values)
    if column.style == "text":
        return codes, [str(value).casefold() for value in distinct]
    return codes, [f"{value} {shown(value, column.style)}".casefold() for value in distinct]


def _ranks(values: Texts, column: Column) -> Texts:
    """Numbers that sort as the values should. Blanks are NaN, which sorts last either way."""
    if column.numeric:
        return pd.to_numeric(pd.Series(values), errors="coerce").to_numpy(float)
    codes, distinct = pd.factorize(values)
    texts = [
        (shown(v, "country") if column.style == "country" else str(v)).casefold() for v in distinct
    ]
    ranks = np.full(len(texts) + 1, np.nan)
    in_order = [at for at in sorted(range(len(texts)), key=texts.__getitem__) if texts[at]]
    ranks[in_order] = np.arange(len(in_order))
    return ranks[codes]


def _two_lines(title: str) -> str:
    """A long heading broken before its unit, or else near its middle."""
    title = printable(title)
    spaces = [at for at, letter in enumerate(title) if letter == " "]
    if len(title) <= 11 or not spaces:
        return title
    at = title.find(" (") if " (" in title else min(spaces, key=lambda at: abs(2 * at - len(title)))
    return f"{title[:at]}\n{title[at + 1 :]}"
