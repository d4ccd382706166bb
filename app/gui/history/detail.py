"""The selected change: its own values, and what has changed since in inputs and estimates."""

from dataclasses import replace

from PySide6.QtWidgets import QTabBar, QWidget

from app.gui.history.views import VIEWS, ChangeSummary, Question
from app.gui.tasks import DelayedJob
from app.gui.widgets.containers import FLUSH, across, down
from app.gui.widgets.labels import Text, button
from app.gui.widgets.table_view import TableView
from valuation.errors import InputError

_PAUSE_MS = 60  # So that holding down an arrow key does not start work on every row.


class ChangeDetail(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._question: Question | None = None
        self.tabs = QTabBar(expanding=False)
        for view in VIEWS:
            self.tabs.addTab(view.tab)
        self.summary = Text()
        self.list_all = button("List &all", self._list_all)
        self.table = TableView(stretch="new")
        self._job = DelayedJob(self, _PAUSE_MS)

        line = across((self.summary, 1), self.list_all)
        self.setLayout(down(self.tabs, line, (self.table, 1), margins=FLUSH))
        self.tabs.currentChanged.connect(lambda: self.ask(self._question))
        self._job.finished.connect(self._show)
        self._job.refused.connect(self._refused)
        self.ask(None)

    @property
    def busy(self) -> bool:
        return self._job.busy

    def ask(self, question: Question | None) -> None:
        self._question = question
        self._job.cancel()
        if question:
            view = VIEWS[self.tabs.currentIndex()]
            self._job.start_soon(lambda _: view.answer(question))
        self._say("Working…" if question else "Select a change or a milestone above.")

    def _list_all(self) -> None:
        if question := self._question:
            self.ask(replace(question, limit=None))

    def _show(self, answer: ChangeSummary) -> None:
        self.summary.setText(answer.summary)
        self.list_all.setVisible(answer.cut_short)
        self.table.empty_text = VIEWS[self.tabs.currentIndex()].if_empty
        self.table.show_table(answer.table)

    def _refused(self, error: InputError) -> None:
        self._say(str(error))

    def _say(self, text: str) -> None:
        """In place of an answer: the last one must not be taken for this question's."""
        self.summary.setText(" ")
        self.list_all.hide()
        self.table.empty_text = text
        self.table.show_table(self.table.table.part(self.table.cells.order[:0]))
