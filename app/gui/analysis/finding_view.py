"""A `Finding` on screen: its sentence and cautions, above a chart and its tables."""

from PySide6.QtCore import Signal
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QTabBar, QWidget

from app.analyses.finding import Finding
from app.gui.widgets.chart_view import ChartView
from app.gui.widgets.containers import FLUSH, down, name_tabs, pane, split_panes
from app.gui.widgets.footnotes import FootnotedTable
from app.gui.widgets.labels import Text, drop_down
from app.tables.formats import typeset
from app.tables.printable import printable

_VEIL_OPACITY = 0.85


class _Veil(QWidget):
    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setOpacity(_VEIL_OPACITY)
            painter.fillRect(self.rect(), self.palette().window())


class FindingView(QWidget):
    deal_opened = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.finding: Finding | None = None
        self.sentence = Text(tone="heading", selectable=True)
        self.notes = Text(tone="quiet", selectable=True)
        self.chart, self.table = ChartView(), FootnotedTable(aside="rules")
        self.chart_names = drop_down("Chart", letters=0)
        self.table_names = QTabBar(expanding=False, drawBase=False)
        self.table_names.setAccessibleName("Table")
        self.table.empty_text = "There is nothing to list."
        charts = pane(down(self.chart_names, (self.chart, 1), spacing=2))
        tables = pane(down(self.table_names, (self.table, 1), spacing=2))
        body, footnotes = split_panes({charts: 540, tables: 460}), self.table.footnotes
        self.setLayout(
            down(self.sentence, self.notes, (body, 1), footnotes, spacing=4, margins=FLUSH)
        )
        self._veil = _Veil(self)

        self.chart_names.activated.connect(self._show_chart)
        self.table_names.currentChanged.connect(self._show_table)
        self.chart.opened.connect(self.deal_opened)
        self.table.current_changed.connect(self._follow_row)
        self.table.opened.connect(self._open_deal)

    def show_finding(self, finding: Finding) -> None:
        """A newer finding of the same kind keeps the chart and the table that were chosen."""
        self.finding = finding
        self.set_stale(False)
        self.sentence.setText(typeset(finding.sentence))
        self.notes.say(" ".join(finding.notes))
        chart = self.chart_names.currentText()
        self.chart_names.clear()
        self.chart_names.addItems([printable(each.title) for each in finding.charts])
        self.chart_names.setCurrentText(chart)
        self.chart_names.setVisible(len(finding.charts) > 1)
        name_tabs(self.table_names, [each.title for each in finding.tables])
        self._show_chart()
        self._show_table()

    def set_stale(self, stale: bool) -> None:
        """Fade what is out of date, so that it can be neither read as current nor copied."""
        self._veil.setVisible(stale)
        self.setEnabled(not stale)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._veil.setGeometry(self.rect())

    def _show_chart(self) -> None:
        charts = self.finding.charts if self.finding else ()
        chart = charts[self.chart_names.currentIndex()] if charts else None
        self.chart.show_chart(chart, "There is nothing to draw.")

    def _show_table(self) -> None:
        if self.finding:
            self.table.show_table(self.finding.tables[self.table_names.currentIndex()])

    def _follow_row(self) -> None:
        """Choosing a licence's row shows its chart, if it has one."""
        ending = f": {self.table.current_key()}"
        for at, chart in enumerate(self.finding.charts if self.finding else ()):
            if chart.title.endswith(ending):
                self.chart_names.setCurrentIndex(at)
                self._show_chart()

    def _open_deal(self) -> None:
        if self.table.table.key == "id" and (deal_id := self.table.current_key()):
            self.deal_opened.emit(deal_id)
