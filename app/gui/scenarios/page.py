"""Every scenario side by side, where any of their assumptions can be edited."""

from functools import partial
from weakref import WeakKeyDictionary

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QCheckBox

from app.charts.scenarios import range_chart
from app.gui import dialogs
from app.gui.page import Page
from app.gui.scenarios.chooser import NameDialog
from app.gui.scenarios.settings_table import SideBySideTable
from app.gui.tasks import Job
from app.gui.widgets.chart_view import ChartView
from app.gui.widgets.containers import across, down, split_panes
from app.gui.widgets.labels import Text, button
from app.gui.workspace import Workspace
from app.tables.scenarios import (
    Case,
    cases_of,
    comparison_notes,
    side_by_side_table,
    total_interval,
)
from valuation.analysis.bootstrap import NO_INTERVAL, Interval
from valuation.engine.result import Result

_PAUSE_MS = 350
_ALONE = "Copy this scenario to set a low or a high case beside it."
_HOW = "Type over a blue assumption to change it. Double-click a figure to view its scenario."


class ScenariosPage(Page):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.cases: list[Case] = []
        self.chart, self.table = ChartView(), SideBySideTable(workspace)
        self.subline, self.notes = Text(tone="quiet"), Text(tone="warning")
        self.refusal = Text(tone="error")
        self.every = QCheckBox("Show &all assumptions")
        self.copy = button("&Copy scenario…", self._copy, "Copy the scenario in view.")
        # Each lasts as long as the workspace keeps its result.
        self._intervals: WeakKeyDictionary[Result, Interval] = WeakKeyDictionary()
        self._wanted: Result | None = None  # whose interval is being worked out
        self._edited: set[str] = set()  # Their rows stay, even once they no longer differ.
        self._job = Job(self)
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._lay_out()

        self.every.toggled.connect(self._choose_rows)
        self.table.editing_setting.connect(self._edited.add)
        self.table.refused.connect(self.refusal.say)
        self.table.opened.connect(lambda: self._view(self.table.current_scenario()))
        self.table.add_action(
            "View this scenario", lambda: self._view(self.table.current_scenario())
        )
        self.chart.opened.connect(self._view)
        self.study_replaced.connect(self._choose_rows)
        self.entered.connect(self._pause.start)
        self.left.connect(self._pause.stop)
        self.left.connect(self._job.cancel)
        self._pause.timeout.connect(self._next_interval)
        self._job.finished.connect(self._take_interval)
        self._job.refused.connect(lambda: self._take_interval(NO_INTERVAL))
        self.first_focus = self.table

    @property
    def busy(self) -> bool:
        return self._pause.isActive() or self._job.running

    def refresh(self) -> None:
        self._job.cancel()
        self.refusal.say("")
        self._show()
        self._pause.start()

    def let_go(self) -> None:
        self.cases, self._wanted = [], None
        self.chart.let_go()

    def _lay_out(self) -> None:
        top = across((Text("Scenarios", "title"), 1), self.every, self.copy)
        parts = split_panes({self.chart: 380, self.table: 620})
        self.setLayout(down(top, self.subline, (parts, 1), self.refusal, self.notes, spacing=4))

    def _show(self) -> None:
        workspace, known = self.workspace, self._intervals
        results = [workspace.result_of(each) for each in workspace.contents.scenarios]
        cases = self.cases = cases_of(results, [known.get(each) for each in results])
        name, moved = workspace.contents.active, workspace.movement
        last = f"{workspace.last_edit}: total {moved}." if moved else _HOW
        self.subline.setText(_ALONE if len(cases) == 1 else f"{name} is in view. {last}")
        self.notes.say(" ".join(filter(None, (workspace.home_prompt, *comparison_notes(cases)))))
        self.chart.show_chart(range_chart(cases, name), "No scenario has a total yet.")
        # With nothing to tell them apart, there would be nothing to type over.
        every = self.every.isChecked() or len(cases) == 1
        always = "wacc", "tilt", "statistic", *self._edited
        self.table.show_table(side_by_side_table(cases, "all" if every else "differing", always))

    def _choose_rows(self) -> None:
        self._edited.clear()
        self._show()

    def _next_interval(self) -> None:
        if self.table.editing:  # Showing the last one would wipe what is being typed.
            self._pause.start()
            return
        if any(case.interval is None and case.result in self._intervals for case in self.cases):
            self._show()
        self._wanted = next((case.result for case in self.cases if case.interval is None), None)
        if self._wanted:
            self._job.start(partial(total_interval, self._wanted))

    def _take_interval(self, interval: Interval) -> None:
        if self._wanted:
            self._intervals[self._wanted] = interval
        self._next_interval()

    def _view(self, name: str | None) -> None:
        if name:
            with dialogs.reporting(self):
                self.workspace.view(name)

    def _copy(self) -> None:
        self.workspace.finishing_edits.emit()
        NameDialog(self, self.workspace, copying=True).open()
