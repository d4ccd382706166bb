"""The rows as they would be imported, with each bad cell marked."""

from collections.abc import Mapping

from PySide6.QtCore import QEvent
from PySide6.QtGui import QColor, QHelpEvent, QPainter, QPalette
from PySide6.QtWidgets import QStyledItemDelegate, QStyleOptionViewItem, QToolTip

from app.gui.importing.review import Review, Spot
from app.gui.theme import colours
from app.gui.widgets.labels import tip
from app.gui.widgets.table_look import PaddedCells
from app.gui.widgets.table_model import Index
from app.gui.widgets.table_view import TableView
from app.tables.printable import printable


class Preview(TableView):
    def __init__(self) -> None:
        self._marks: Mapping[Spot, tuple[str, str]] = {}
        super().__init__()
        self.empty_text = "There are no rows to show yet."
        self.setItemDelegate(_MarkedCells(self))

    def show_review(self, review: Review) -> None:
        self._marks = review.marks
        self.show_table(review.preview)

    def mark_at(self, index: Index) -> tuple[str, str] | None:
        """A bad cell's text in the file, and what is wrong with it."""
        if not index.isValid():
            return None
        deal, column = int(self.cells.order[index.row()]), self.table.columns[index.column()]
        return self._marks.get((deal, column.name))

    def show_cell(self, deal: int, field: str) -> None:
        names = [column.name for column in self.table.columns]
        self.clear_filters()
        row = self.cells.order.tolist().index(deal)
        self.setCurrentIndex(self.cells.index(row, names.index(field or "status")))

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and (mark := self.mark_at(self.indexAt(event.pos()))):
            QToolTip.showText(event.globalPos(), tip(mark[1]), self)
            return True
        return super().viewportEvent(event)


class _MarkedCells(PaddedCells):
    def __init__(self, view: Preview) -> None:
        super().__init__(view)
        self._mark_at = view.mark_at

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        if not self._mark_at(index):
            super().paint(painter, option, index)
            return
        tint = QColor(colours().fall)
        tint.setAlpha(45)
        painter.fillRect(option.rect, tint)
        # A plain row's quicker painting would show the stored blank, and not the file's text.
        QStyledItemDelegate.paint(self, painter, option, index)

    def initStyleOption(self, option: QStyleOptionViewItem, index: Index) -> None:
        super().initStyleOption(option, index)
        if mark := self._mark_at(index):
            option.text = printable(mark[0]) or option.text
            option.palette.setColor(QPalette.ColorRole.Text, QColor(colours().fall))
