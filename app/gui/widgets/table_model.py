"""A `Table` for Qt: what each cell shows, and how it is edited."""

from collections.abc import Callable, Collection
from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor, QFont
from PySide6.QtWidgets import QApplication

from app.gui.theme import colours
from app.gui.widgets.labels import tip
from app.tables.arrangement import Arrangement
from app.tables.filters import ColumnFilter
from app.tables.outline import differing_text
from app.tables.printable import printable
from app.tables.table import Table
from valuation.arrays import Ints, Texts, same_memory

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


class TableModel(QAbstractTableModel, Arrangement):
    def __init__(self, parent: QObject) -> None:
        # With no parent, Python's collector would free it, on whichever thread it ran.
        super().__init__(parent)  # Qt goes on to start the `Arrangement`.
        self.headings: list[str] = []
        self.keep_lines = False
        self.marks: Texts | None = None  # by the table's row, to follow its first cell
        # To edit in place: the columns, the text to start from, and what takes the new text.
        # Both are called with the table's row and the column's name.
        self.editable: Collection[str] = ()
        self.edit_text: Callable[[int, str], str] = lambda row, name: ""
        self.edit: Callable[[int, str, str], object] = lambda row, name, text: None
        self._differing: dict[tuple[int, int], str] = {}
        self._muted: Texts | None = None
        self._doubted: Texts | None = None

    def set_table(self, table: Table) -> None:
        """If the same rows are in the same order, the view keeps its selection and its editor."""
        old_keys, old_order, old_columns = self._keys(), self.order, self.as_shown.columns
        self._take(table)
        columns = self.as_shown.columns
        self._muted = np.asarray(table.rows[table.muted]) if table.muted else None
        self._doubted = np.asarray(table.rows[table.doubted]) if table.doubted else None
        self._differing = {}
        self.headings = [_two_lines(column.title) for column in columns]
        if (
            table.key
            and len(self.order)
            and columns == old_columns
            and self._shows_same_keys(old_keys, old_order)
        ):
            self.dataChanged.emit(
                self.index(0, 0), self.index(self.rowCount() - 1, self.columnCount() - 1)
            )
        else:
            self.beginResetModel()
            self.endResetModel()

    def set_filter(self, text: str) -> None:
        """Keep the rows that have every word somewhere in them."""
        self._words = text.casefold().split()
        self._rearrange()

    def set_column_filters(self, filters: dict[str, ColumnFilter]) -> None:
        self.filters = filters
        self._rearrange()

    def set_opened(self, keys: set[str]) -> None:
        self.opened = keys
        self._rearrange()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        known = 0 <= column < len(self.table.columns)
        rising = order == Qt.SortOrder.AscendingOrder
        self._sort = (self.table.columns[column].name, rising) if known else None
        self._rearrange()

    def value(self, row: int, column: int) -> Any:
        return self._values[column][self.order[row]]

    def text(self, row: int, column: int) -> str:
        text = self.as_shown.columns[column].text(self.value(row, column))
        if not text and self.is_summary(row):
            text = self._differing_text(int(self.order[row]), column)
        if column == 0 and self.marks is not None:
            text += self.marks[self.order[row]]
        if column == 0 and self._why_doubted(row):
            text = f"(!) {text}"
        return printable(text, keep_lines=self.keep_lines)

    def is_plain(self, row: int) -> bool:
        """Whether the row is in the usual colour and weight, on one line."""
        is_total = self.shows_total and row == len(self.order) - 1
        return not (self.keep_lines or is_total or self._why_muted(row) or self._why_doubted(row))

    def rowCount(self, parent: Index = _TOP) -> int:
        return 0 if parent.isValid() else len(self.order)

    def columnCount(self, parent: Index = _TOP) -> int:
        return 0 if parent.isValid() else len(self._values)

    def data(self, index: Index, role: int = _DISPLAY) -> Any:
        if role == _DISPLAY:
            return self.text(index.row(), index.column())
        if role == _ALIGN:
            return _RIGHT if self.table.columns[index.column()].numeric else _LEFT
        if role == _COLOUR and self._why_doubted(index.row()):
            return QColor(colours().accent)
        if role == _COLOUR and self._why_muted(index.row()):
            return QApplication.palette().placeholderText()
        if role == _FONT and self.shows_total and index.row() == len(self.order) - 1:
            font = QFont()
            font.setBold(True)
            return font
        if role == _TIP:
            row, name = self._cell(index)
            value = self.table.rows[name].iat[row]
            exact = f"{value:,.15g}" if isinstance(value, float) and value == value else ""
            text = exact or self.text(index.row(), index.column())
            said = text, self._why_muted(index.row()), self._why_doubted(index.row())
            return tip("\n".join(dict.fromkeys(filter(None, said))))
        if role == _EDIT:
            return self.edit_text(*self._cell(index))
        return None

    def setData(self, index: Index, value: Any, role: int = _EDIT) -> bool:
        if str(value) != self.edit_text(*self._cell(index)):
            self.edit(*self._cell(index), str(value))
        return True

    def flags(self, index: Index) -> Qt.ItemFlag:
        if self.editable and index.isValid() and self._cell(index)[1] in self.editable:
            opens = index.column() == 0 and self.is_summary(index.row())
            return _FIXED if opens else _FIXED | Qt.ItemFlag.ItemIsEditable
        return _FIXED

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        if orientation != Qt.Orientation.Horizontal or not 0 <= section < len(self.headings):
            return None
        if role == _DISPLAY:
            return self.headings[section]
        if role == _ALIGN:
            return _RIGHT if self.table.columns[section].numeric else _LEFT
        return tip(self.table.columns[section].help) if role == _TIP else None

    def _rearrange(self) -> None:
        self.beginResetModel()
        self._arrange()
        self.endResetModel()

    def _shows_same_keys(self, old_keys: Texts, old_order: Ints) -> bool:
        if same_memory(old_keys, self._keys()):
            return np.array_equal(old_order, self.order)
        return bool(len(old_keys)) and np.array_equal(old_keys[old_order], self._keys()[self.order])

    def _cell(self, index: Index) -> tuple[int, str]:
        return int(self.order[index.row()]), self.table.columns[index.column()].name

    def _why_muted(self, row: int) -> str:
        reason = "" if self._muted is None else self._muted[self.order[row]]
        return reason if isinstance(reason, str) else ""

    def _why_doubted(self, row: int) -> str:
        return "" if self._doubted is None else self._doubted[self.order[row]]

    def _differing_text(self, summary: int, column: int) -> str:
        if (summary, column) not in self._differing and self.table.outline:
            values = self._values[column][self.table.outline.members(summary)]
            self._differing[summary, column] = differing_text(values, self.table.columns[column])
        return self._differing[summary, column]


def _two_lines(title: str) -> str:
    """A long heading broken before its unit, or else near its middle."""
    title = printable(title)
    spaces = [at for at, letter in enumerate(title) if letter == " "]
    if len(title) <= 10 or not spaces:
        return title
    at = title.find(" (") if " (" in title else min(spaces, key=lambda at: abs(2 * at - len(title)))
    return f"{title[:at]}\n{title[at + 1 :]}"
