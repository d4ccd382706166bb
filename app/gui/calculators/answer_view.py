"""A calculator's answer: its figures and sentence, above a chart and a table."""

from PySide6.QtWidgets import QStackedLayout, QTabBar, QWidget

from app.calculators.answer import Answer
from app.calculators.chart import chart_of
from app.gui.widgets.chart_view import ChartView
from app.gui.widgets.containers import FlowLayout, down, name_tabs, pane, split_panes
from app.gui.widgets.labels import Text, centred, tip
from app.gui.widgets.table_view import TableView
from app.tables.formats import typeset
from app.tables.table import Table

_MOST_FIGURES = 4


class AnswerView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.answer: Answer | None = None
        self.figures = [
            (Text(tone="quiet", wrap=False), Text(tone="title", selectable=True))
            for _ in range(_MOST_FIGURES)
        ]
        self.sentence, self.why_not = Text(selectable=True), centred("quiet", 40)
        self.tabs = QTabBar(expanding=False, drawBase=False)
        self.tabs.setAccessibleName("Tables")
        self.chart, self.table = ChartView(), TableView()
        self._lay_out()
        self.tabs.currentChanged.connect(self._show_view)

    def show_answer(self, answer: Answer | None, why_not: str = "") -> None:
        """With no answer, nothing of the last one stays to be read, copied or exported."""
        self.answer = answer
        figures = [(each.title, typeset(each.text)) for each in answer.figures] if answer else []
        for at, labels in enumerate(self.figures):
            for label, text in zip(
                labels, figures[at] if at < len(figures) else ("", ""), strict=True
            ):
                label.setText(text)
            self._boxes[at].setVisible(at < len(figures))
        self.sentence.setText(typeset(answer.sentence) if answer else "")
        self.why_not.setText(why_not)
        self._stack.setCurrentIndex(0 if answer else 1)
        if answer:
            name_tabs(self.tabs, [view.tab for view in answer.views])
            for at, view in enumerate(answer.views):
                self.tabs.setTabToolTip(at, tip(view.table.title))
        self._show_view()

    def _show_view(self) -> None:
        view = self.answer.views[self.tabs.currentIndex()] if self.answer else None
        chart = chart_of(view) if view else None
        self.chart.show_chart(chart)
        self.chart.setVisible(chart is not None or view is None)
        self.table.show_table(view.table if view else Table.empty())

    def _lay_out(self) -> None:
        figures, self._boxes = FlowLayout(), [pane(down(*pair, spacing=0)) for pair in self.figures]
        for box in self._boxes:
            figures.addWidget(box)
        split = split_panes({self.chart: 500, self.table: 500})
        self._stack = QStackedLayout(self)
        self._stack.addWidget(pane(down(figures, self.sentence, self.tabs, (split, 1))))
        self._stack.addWidget(self.why_not)
