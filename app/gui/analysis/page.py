"""How far the estimate can be trusted, and why two scenarios differ: a tab an analysis."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QTimer
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QProgressBar, QStackedWidget, QTabBar

from app.analyses import ANALYSES
from app.analyses.analysis import Analysis
from app.analyses.cohorts import COHORTS
from app.analyses.finding import Finding
from app.gui import dialogs
from app.gui.analysis.finding_view import FindingView
from app.gui.analysis.options import OptionsForm, ScenarioPair
from app.gui.analysis.rules import edit_rules
from app.gui.page import Page
from app.gui.reference.missing_figures_button import MissingFiguresButton
from app.gui.tasks import Job
from app.gui.widgets.containers import across, down, pane
from app.gui.widgets.labels import Text, button, centred, tip
from app.gui.workspace import Workspace
from valuation.analysis.cohorts import with_rules
from valuation.errors import InputError
from valuation.inputs.reference import SERIES
from valuation.progress import Progress

_QUIET_MS = 300  # Quicker work shows no progress bar.


class AnalysisPage(Page):
    """Only the tab in view is worked out."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.tabs = QTabBar(expanding=False)
        self.tabs.setAccessibleName("Analysis")
        for at, analysis in enumerate(ANALYSES.values()):
            self.tabs.addTab(analysis.title)
            self.tabs.setTabToolTip(at, tip(analysis.question))
        self.view, self.message = FindingView(), centred("plain", 60)
        self.forms = {name: OptionsForm(each) for name, each in ANALYSES.items() if each.options}
        self.pair = ScenarioPair()
        self.question, self.progress = (
            Text(tone="quiet"),
            QProgressBar(maximum=1000, textVisible=False),
        )
        self.cancel = button("&Cancel", self._cancel)
        self.again = button("&Run again", self._start)
        self.get_figures = MissingFiguresButton(workspace)
        self.rules = button("&Benchmark rules…", lambda: edit_rules(workspace, self))
        self.adopt = button("&Use cohort", self._adopt, "Give every licence the selected rules.")
        self.offer = button("", self._take_offer, "Set it in this scenario, with its reason.")
        self.job = Job(self)
        self._slow = QTimer(self, singleShot=True, interval=_QUIET_MS)
        self._found: dict[Analysis, Finding] = {}
        self._shown: Analysis | None = None  # whose finding the view holds
        self._body = QStackedWidget()
        self._lay_out()

        self.tabs.currentChanged.connect(self._start)
        for name, form in self.forms.items():
            form.committed.connect(partial(self._take_options, name))
        self.pair.changed.connect(self._start_afresh)
        self.view.deal_opened.connect(workspace.show_deal)
        self.view.table.current_changed.connect(self._offer_cohort)
        self.job.finished.connect(self._show)
        self.job.refused.connect(self._refuse)
        self.job.progressed.connect(self._show_progress)
        self._slow.timeout.connect(lambda: self._set_working(self.job.running))
        self.first_focus = self.tabs

    @property
    def analysis(self) -> Analysis:
        return list(ANALYSES.values())[self.tabs.currentIndex()]

    @property
    def finding(self) -> Finding | None:
        """What is in view, if it is up to date."""
        return self._found.get(self.analysis)

    def show_analysis(self, name: str) -> None:
        self.tabs.setCurrentIndex(list(ANALYSES).index(name))

    def refresh(self) -> None:
        self._found.clear()
        self.pair.follow(self.workspace.contents)
        self._start()

    def let_go(self) -> None:
        self._found.clear()
        self._shown = self.view.finding = None
        self.view.chart.let_go()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if not self.finding and not self.job.running:
            self._start()

    def hideEvent(self, event: QHideEvent) -> None:
        super().hideEvent(event)
        self.job.cancel()
        self._set_working(False)

    def _lay_out(self) -> None:
        self._body.addWidget(self.message)
        self._body.addWidget(self.view)
        self.progress.setFixedWidth(160)
        buttons = self.cancel, self.again, self.get_figures, self.adopt, self.offer, self.rules
        foot = pane(across((self.question, 1), self.progress, *buttons))
        options = *self.forms.values(), self.pair
        self.setLayout(down(self.tabs, *options, (self._body, 1), foot, spacing=4))

    def _work(self) -> Callable[[Progress], Finding]:
        """It holds only snapshots, so edits made while it runs cannot reach it."""
        result, contents = self.workspace.result, self.workspace.contents
        analysis, scenarios = self.analysis, contents.scenarios
        if analysis.scenarios == "pair":
            if len(scenarios) < 2:
                raise InputError(
                    "There is only one scenario. Choose Copy scenario from the Scenario menu and "
                    "change the copy's assumptions: the two are then compared here."
                )
            scenarios = tuple(contents.scenario(name) for name in self.pair.names)
        options = self.forms[analysis.name].options() if analysis.options else None
        return partial(analysis.run, result, scenarios=scenarios, options=options)

    def _start(self) -> None:
        self.job.cancel()
        self._set_working(False)
        is_in_view = self._shown is self.analysis and self.view.isVisible()
        if not (self.finding or is_in_view):
            self._say("Working…")  # First, or the last tab's chart would be redrawn as it leaves.
        for name, form in self.forms.items():
            form.setVisible(name == self.analysis.name)
        self.pair.setVisible(self.analysis.scenarios == "pair")
        self.adopt.setVisible(self.analysis is COHORTS)
        self.adopt.setEnabled(False)
        self.offer.hide()
        if self.finding:
            self._show(self.finding)
            return
        self.view.set_stale(True)
        try:
            self.job.start(self._work())
        except InputError as error:
            self._refuse(error)
        else:
            self._slow.start()

    def _start_afresh(self) -> None:
        self._found.pop(self.analysis, None)
        self._start()

    def _take_options(self, name: str, _field: str) -> None:
        if self.forms[name].take_change():
            self._found.pop(ANALYSES[name], None)
            self._start()

    def _show(self, finding: Finding) -> None:
        self._found[self.analysis], self._shown = finding, self.analysis
        self._set_working(False)
        self.view.show_finding(finding)
        self._body.setCurrentWidget(self.view)
        self.get_figures.offer(finding.lacking)
        self._offer_cohort()
        self.offer.setText(finding.offer.label if finding.offer else "")
        self.offer.setVisible(bool(finding.offer))

    def _refuse(self, error: InputError) -> None:
        self._say(str(error))
        self.get_figures.offer(SERIES if error.field == "reference" else ())

    def _cancel(self) -> None:
        self.job.cancel()
        self._say("Cancelled.")
        self.again.show()
        self.again.setFocus()

    def _say(self, text: str) -> None:
        self._set_working(False)
        self.message.setText(text)
        self._body.setCurrentWidget(self.message)
        self.get_figures.hide()

    def _set_working(self, working: bool) -> None:
        self._slow.stop()
        self.progress.setVisible(working)
        self.cancel.setVisible(working)
        self.again.hide()
        self.question.setText(self.analysis.question)

    def _show_progress(self, share: float, doing: str) -> None:
        self.progress.setValue(round(1000 * share))
        if doing and self.progress.isVisible():
            self.question.setText(f"{doing}…")

    def _offer_cohort(self) -> None:
        # The first cohort is the scenario's own.
        self.adopt.setEnabled(self.analysis is COHORTS and bool(self.view.table.current_row()))

    def _take_offer(self) -> None:
        if offer := self.finding and self.finding.offer:
            reasons = self.workspace.scenario.reasons | {offer.setting: offer.reason}
            with dialogs.reporting(self):
                self.workspace.edit_scenario(
                    offer.title, reasons=reasons, **{offer.setting: offer.value}
                )

    def _adopt(self) -> None:
        if row := self.view.table.current_row():
            cohort = self.view.table.table.rows.iloc[row]
            ruled = with_rules(self.workspace.scenario, cohort["selection"])
            with dialogs.reporting(self):
                self.workspace.edit_scenario(
                    f"Use the cohort “{cohort['cohort']}”",
                    selection=ruled.selection,
                    licences=ruled.licences,
                )
