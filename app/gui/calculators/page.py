"""The papers' formulas on their own: a tab a calculator."""

from PySide6.QtWidgets import QTabWidget

from app.calculators.catalogue import CALCULATORS
from app.calculators.payments import licence_payments
from app.gui.calculators.panel import CalculatorPanel
from app.gui.page import Page
from app.gui.widgets.containers import down, pane
from app.gui.widgets.labels import tip
from app.gui.workspace import Workspace
from valuation.engine.licence_estimate import LicenceEstimate


class CalculatorsPage(Page):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._panels: dict[str, CalculatorPanel] = {}
        self.tabs = QTabWidget(documentMode=True)
        self.tabs.setAccessibleName("Calculators")
        for at, calculator in enumerate(CALCULATORS.values()):
            self.tabs.addTab(pane(down(), (0, 8, 0, 0)), calculator.title)
            self.tabs.setTabToolTip(at, tip(calculator.purpose))
        self.setLayout(down(self.tabs))
        self.first_focus = self.tabs
        self.tabs.currentChanged.connect(lambda at: self.show_calculator(list(CALCULATORS)[at]))
        workspace.payments_wanted.connect(self._show_payments)
        self.study_replaced.connect(self._reopen)
        self.show_calculator(next(iter(CALCULATORS)))

    @property
    def export_notice(self) -> str:
        return ""  # The calculators do not use the study's deals.

    def refresh(self) -> None:
        """No answer depends on the study, but what was last put in it may have been undone."""
        for panel in self._panels.values():
            panel.forget_outcome()

    def show_calculator(self, name: str) -> CalculatorPanel:
        """Each is built when it is first shown, and then keeps what was typed."""
        at = list(CALCULATORS).index(name)
        if name not in self._panels:
            self._panels[name] = CalculatorPanel(self.workspace, CALCULATORS[name])
            if (holder := self.tabs.widget(at)) and (layout := holder.layout()):
                layout.addWidget(self._panels[name])
        self.tabs.setCurrentIndex(at)
        return self._panels[name]

    def _reopen(self) -> None:
        for panel in self._panels.values():
            panel.reopen()

    def _show_payments(self, licence: LicenceEstimate) -> None:
        self.show_calculator("payments").open_on(licence_payments(licence))
