"""The window's one table: it sorts, filters, copies and exports."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np
from PySide6.QtCore import (
    QMimeData,
    QPoint,
    Qt,
    Signal,
)
from PySide6.QtGui import (
    QKeySequence,
    QPainter,
    QPaintEvent,
    QResizeEvent,
)
from PySide6.QtWidgets import QApplication

from app.gui import dialogs
from app.gui.page import offer_to_open, page_of
from app.gui.widgets.filter_popup import FilterPopup
from app.gui.widgets.table_look import HeaderView, PaddedCells
from app.gui.widgets.table_outline import OutlineTable
from app.gui.widgets.table_widths import ColumnWidths
from app.tables.filters import ColumnFilter
from app.tables.selection_summary import column_to_sum, selection_summary
from app.tables.table import Column, Table
from app.writers.clipboard import clipboard_html, clipboard_text
from app.writers.export import export_table

_NO_MATCH = "No row matches the filter. Right-click to clear it."


class TableView(OutlineTable):
    filtered = Signal()  # by words or by a column
    filters_cleared = Signal()

    def __init__(self, *, whole_rows: bool = False, stretch: str = "", wrap: bool = False) -> None:
        """`stretch` names the column that takes the spare width; `wrap` lets rows grow to fit."""
        super().__init__()
        self.cells.keep_lines = wrap
        self.empty_text = ""
        self.hidden_columns: Collection[str] = ()  # by name; they are still copied and exported
        self.exported_columns: Sequence[Column] = ()  # if they are not those shown
        self.header = header = HeaderView(self, self.cells)
        self._widths = ColumnWidths(header, self.cells, stretch)
        self.setHorizontalHeader(header)
        self.setItemDelegate(PaddedCells(self))
        self.setWordWrap(wrap)
        self.setShowGrid(False)
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        self.setHorizontalScrollMode(self.ScrollMode.ScrollPerPixel)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        if whole_rows:
            self.setSelectionBehavior(self.SelectionBehavior.SelectRows)
        if wrap:
            self.setVerticalScrollMode(self.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(10)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        header.setHighlightSections(False)
        header.setSectionsClickable(not wrap)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorClearable(True)
        header.sortIndicatorChanged.connect(self._sort)
        header.filter_wanted.connect(self.choose_filter)
        # A number at the edge is painted whole or not at all, so scrolling repaints it.
        self.horizontalScrollBar().valueChanged.connect(lambda: self.viewport().update())
        self.add_action("Copy", self.copy_selection, QKeySequence.StandardKey.Copy)
        self.add_action("Copy whole table", self.copy_table, "Ctrl+Shift+C")
        self.add_action("Export table…", self.export)
        if not wrap:
            self.add_action("Sort by this column", self._sort_by_current, "Ctrl+Shift+R")
            self.add_action("Filter by this column…", self._filter_by_current, "Alt+Down")
            self.add_action("Clear filters", self.clear_filters, "Ctrl+Shift+L")
        self._outline_actions = (
            self.add_action("Open or close this row", self.toggle_row, "Ctrl+Space"),
            self.add_action("Open or close every row", self.toggle_all, "Ctrl+Shift+Space"),
        )

    def show_table(self, table: Table) -> None:
        same_columns = table.columns == self.table.columns
        self._keeping_place(lambda: self.cells.set_table(table))
        if not same_columns:  # Not sooner, or it would select a row of the old table.
            self.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.setAccessibleName(table.title)
        for action in self._outline_actions:
            action.setVisible(table.outline is not None)
        self._fit_columns(
            shrink=not same_columns or bool(self._widths.stretch or self.hidden_columns)
        )

    def set_filter(self, text: str) -> None:
        self._keeping_place(lambda: self.cells.set_filter(text))
        self.filtered.emit()

    def set_column_filter(self, name: str, wanted: ColumnFilter | None) -> None:
        filters = {n: each for n, each in (self.cells.filters | {name: wanted}).items() if each}
        self._keeping_place(lambda: self.cells.set_column_filters(filters))
        self._fit_columns(shrink=False)
        self.filtered.emit()

    def clear_filters(self) -> None:
        if self.cells.filtered:
            self._keeping_place(lambda: self.cells.set_column_filters({}))
            self.set_filter("")
            self.filters_cleared.emit()

    def choose_filter(self, at: int) -> None:
        if at >= 0 and self.header.sectionsClickable():
            self.finish_editing()
            column, values = self.cells.as_shown.columns[at], self.cells.values_on_offer(at)
            popup = FilterPopup(self, column, values, self.cells.filters.get(column.name))
            popup.chosen.connect(lambda wanted: self.set_column_filter(column.name, wanted))
            corner = QPoint(max(self.columnViewportPosition(at), 0), 0)
            popup.show_at(self.viewport().mapToGlobal(corner))

    def summary(self) -> str:
        """The selection's count, sum and median. Of whole rows, it is one column's."""
        chosen = np.zeros((self.cells.columnCount(), self.cells.rowCount()), dtype=bool)
        for span in self._selected_ranges():
            chosen[span.left() : span.right() + 1, span.top() : span.bottom() + 1] = True
        columns = np.flatnonzero(chosen.any(axis=1)).tolist()
        if len(columns) == len(chosen):
            columns = column_to_sum(self.cells.as_shown, self.currentIndex().column())
        cells = {at: self.cells.order[chosen[at]] for at in columns}
        return selection_summary(self.cells.as_shown, cells)

    def copy_selection(self) -> None:
        rows, columns = self.selected_block()
        self._copy(rows, columns, headings=len(columns) == self.cells.columnCount() > 1)

    def copy_table(self) -> None:
        self._copy(range(self.cells.rowCount()), range(self.cells.columnCount()), headings=True)

    def export(self) -> None:
        if path := dialogs.choose_new_file(self, "Export table", self.table.title, dialogs.SHEETS):
            with dialogs.reporting(self):
                notice = page.export_notice if (page := page_of(self)) else ""
                table = replace(
                    self.table, columns=tuple(self.exported_columns or self.table.columns)
                )
                export_table(table.part(self.cells.spelt_out(self.cells.order)), path, notice)
                offer_to_open(self, path)

    def height_for_rows(self, rows: int) -> int:
        frame = self.horizontalHeader().sizeHint().height() + 2 * self.frameWidth()
        return frame + rows * self.verticalHeader().defaultSectionSize()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._share_spare_width()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.cells.rowCount():
            with QPainter(self.viewport()) as painter:
                painter.setPen(self.palette().placeholderText().color())
                text = _NO_MATCH if len(self.table.rows) else self.empty_text
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(self.viewport().rect().adjusted(30, 0, -30, 0), flags, text)

    def _sort(self, column: int, order: Qt.SortOrder) -> None:
        self._keeping_place(lambda: self.cells.sort(column, order))

    def _filter_by_current(self) -> None:
        self.choose_filter(self.currentIndex().column())

    def _sort_by_current(self) -> None:
        header, column, orders = self.horizontalHeader(), self.currentIndex().column(), Qt.SortOrder
        now = header.sortIndicatorSection(), header.sortIndicatorOrder()
        again = now == (column, orders.AscendingOrder)
        header.setSortIndicator(column, orders.DescendingOrder if again else orders.AscendingOrder)

    def _copy(self, rows: Sequence[int], columns: Sequence[int], *, headings: bool) -> None:
        if rows:
            chosen = self.cells.order[list(rows)]
            # Whole rows are for use elsewhere, where a summary would be counted with its own rows.
            part = self.table.part(self.cells.spelt_out(chosen) if headings else chosen, columns)
            data = QMimeData()
            data.setText(clipboard_text(part, headings=headings))
            if (html := clipboard_html(part, headings=headings)) is not None:
                data.setHtml(html)
            QApplication.clipboard().setMimeData(data)

    def _fit_columns(self, *, shrink: bool) -> None:
        for at, column in enumerate(self.table.columns):
            self.setColumnHidden(at, column.name in self.hidden_columns)
        self._widths.fit(shrink=shrink)
        self._share_spare_width()

    def _share_spare_width(self) -> None:
        self._widths.share(self.viewport().width())
        if self.wordWrap():
            self.resizeRowsToContents()
