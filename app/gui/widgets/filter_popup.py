"""One column's filter: the values to tick, and for numbers and dates a range."""

from typing import Any

import numpy as np
import pandas as pd
from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QFrame,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QWidget,
)

from app.gui import dialogs
from app.gui.widgets.containers import FLUSH, down
from app.gui.widgets.form import Form
from app.gui.widgets.labels import Text, button
from app.tables.filters import ColumnFilter, having, ranks, search_texts
from app.tables.printable import printable
from app.tables.table import Column
from valuation.arrays import Ints, Texts
from valuation.equations.dates import period_end
from valuation.inputs.fields import Field, Kind

_MOST_LISTED = 500
_ENDS = {"low": "From", "high": "To"}
State = Qt.CheckState


class FilterPopup(QDialog):
    chosen = Signal(object)  # a `ColumnFilter`, or None for no filter

    def __init__(
        self, parent: QWidget, column: Column, values: Texts, now: ColumnFilter | None
    ) -> None:
        super().__init__(parent, Qt.WindowType.Popup)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setAccessibleName(f"Filter {column.title}")
        distinct, now = pd.unique(values), now or ColumnFilter()
        self._column, self._values = column, distinct[np.argsort(ranks(distinct, column))]
        self._ticked = now.ticks(self._values)
        self._found: Ints = np.arange(len(distinct))
        self._texts: list[str] | None = None
        self.search = QLineEdit(placeholderText="Search", clearButtonEnabled=True)
        self.all, self.list, self.more = QCheckBox("Select &all"), QListWidget(), Text(tone="quiet")
        self.range = Form(_range_fields(column))
        self.range.set_values({"low": now.low, "high": now.high})
        self.clear = button("&Clear", lambda: self._choose(None), "Stop filtering by this column.")
        self._lay_out()
        self.search.textChanged.connect(self._search)
        self.all.clicked.connect(self._tick_all)
        self.list.itemChanged.connect(self._tick)
        self._list()

    def show_at(self, corner: QPoint) -> None:
        self.adjustSize()
        room = self.screen().availableGeometry()
        x = max(min(corner.x(), room.right() - self.width()), room.left())
        self.move(x, max(min(corner.y(), room.bottom() - self.height()), room.top()))
        self.show()
        self.search.setFocus()

    def accept(self) -> None:
        ends, problems = self.range.read()
        low, high = (_end(ends.get(name, ""), last=name == "high") for name in _ENDS)
        if low is not None and high is not None and low > high:
            problems["high"] = "To must not be less than From."
        self.range.mark(problems)
        if problems:
            return
        ticked = self._found[self._ticked[self._found]]
        # Where a few values are unticked, one that is typed later should still be shown.
        if self.search.text().strip() or 2 * len(ticked) <= len(self._values):
            wanted = ColumnFilter(tuple(self._values[ticked]), (), low, high)
        else:
            wanted = ColumnFilter(None, tuple(self._values[~self._ticked]), low, high)
        self._choose(None if wanted == ColumnFilter() else wanted)

    def _choose(self, wanted: ColumnFilter | None) -> None:
        super().accept()
        self.chosen.emit(wanted)

    def _lay_out(self) -> None:
        self.search.setAccessibleName("Search the values")
        self.list.setAccessibleName("Values")
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setFixedHeight(9 * (self.fontMetrics().height() + 4))
        buttons, self._ok = dialogs.ok_and_cancel(self, "Filter")
        buttons.addButton(self.clear, QDialogButtonBox.ButtonRole.ResetRole)
        self._ok.setDefault(True)
        frame = QFrame(frameShape=QFrame.Shape.StyledPanel)
        parts = self.search, self.all, self.list, self.more, self.range, buttons
        frame.setLayout(down(Text(self._column.title, "heading"), *parts))
        self.range.setVisible(bool(self.range.editors))
        self.setLayout(down(frame, margins=FLUSH))

    def _search(self, text: str) -> None:
        if self._texts is None:
            self._texts = search_texts(self._values, self._column)
        found = np.ones(len(self._values), dtype=bool)
        for word in text.casefold().split():
            found &= having(word, self._texts)
        self._found, self._ticked = np.flatnonzero(found), found
        self._list()

    def _list(self) -> None:
        self.list.clear()
        for at in self._found[:_MOST_LISTED]:
            item = QListWidgetItem(printable(self._column.text(self._values[at])) or "(Blank)")
            item.setCheckState(State.Checked if self._ticked[at] else State.Unchecked)
            self.list.addItem(item)
        more = len(self._found) - self.list.count()
        self.more.say(f"Search to list the other {more:,}." if more else "")
        self._show_ticks()

    def _tick(self, item: QListWidgetItem) -> None:
        self._ticked[self._found[self.list.row(item)]] = item.checkState() == State.Checked
        self._show_ticks()

    def _tick_all(self) -> None:
        self._ticked[self._found] = not self._ticked[self._found].all()
        self._list()

    def _show_ticks(self) -> None:
        ticks = self._ticked[self._found]
        some = State.PartiallyChecked if ticks.any() else State.Unchecked
        self.all.setCheckState(State.Checked if len(ticks) and ticks.all() else some)
        self._ok.setEnabled(bool(ticks.any()))


def _range_fields(column: Column) -> list[Field]:
    if not column.numeric and column.style != "date":
        return []
    kind: Kind = "rate" if column.style == "percent" else "number" if column.numeric else "date"
    return [Field(name, title, kind, "The ends are included.") for name, title in _ENDS.items()]


def _end(value: Any, *, last: bool) -> Any:
    """None for a blank. From 2018 to 2020 takes in all of both years."""
    if value == "" or value != value:
        return None
    return period_end(value, last=last) if isinstance(value, str) else value
