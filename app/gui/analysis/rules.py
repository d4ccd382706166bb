"""Choosing which deals count, for all licences or one, with the estimates following live."""

from typing import Any

from PySide6.QtWidgets import QCheckBox, QDialogButtonBox, QLabel, QTabWidget, QWidget

from app.gui.analysis.rules_form import RulesForm
from app.gui.reference.missing_figures_button import MissingFiguresButton
from app.gui.scenarios.named_deals import NamedDeals
from app.gui.widgets.containers import STRETCH, across
from app.gui.widgets.footnotes import FootnotedTable
from app.gui.widgets.form import FormDialog
from app.gui.widgets.labels import Text, drop_down
from app.gui.widgets.table_view import TableView
from app.gui.workspace import Workspace, changed_elsewhere
from app.tables.rules import left_out_table, rules_effect, rules_table
from app.tables.table import Table
from valuation.analysis.variants import series_lacking
from valuation.engine.result import Result
from valuation.errors import InputError
from valuation.inputs.scenario import Scenario, Selection


def edit_rules(workspace: Workspace, parent: QWidget) -> "RulesDialog":
    dialog = RulesDialog(parent, workspace)
    dialog.open()
    return dialog


def _rules_of(scenario: Scenario) -> dict[str, Selection]:
    """By licence, and the scenario's under "", which is no licence's name."""
    own = {each.name: each.selection for each in scenario.licences if each.selection}
    return {"": scenario.selection} | own


class RulesDialog(FormDialog):
    """Nothing changes until OK, which is one undo step however many licences were visited."""

    form: RulesForm

    def __init__(self, parent: QWidget, workspace: Workspace) -> None:
        super().__init__(parent, "Benchmark rules", ())
        self.workspace, scenario = workspace, workspace.scenario
        self._scenario, self._rules = scenario, _rules_of(scenario)
        self._shown = ""
        licences = {each.name: each.name for each in scenario.licences}
        self.scope = drop_down("Rules for", {"": "All licences"} | licences)
        self.own = QCheckBox("This licence has its &own rules")
        self.effect = Text(tone="heading")
        self.estimates, self.left_out = FootnotedTable(), TableView(stretch="status")
        self.get_figures, self._tables = MissingFiguresButton(workspace), QTabWidget()
        self.named = NamedDeals()
        self._lay_out()

        self.named.counted_again.connect(self._count_again)
        self.scope.activated.connect(self._change_scope)
        self.own.clicked.connect(self._set_own)
        self.form.edited.connect(self._preview)
        self.clear = self.buttons.addButton("C&lear rules", QDialogButtonBox.ButtonRole.ResetRole)
        self.clear.clicked.connect(self._clear)
        workspace.changed.connect(self._preview)
        self._show_rules()
        next(iter(self.form.editors.values())).setFocus()

    def read(self) -> tuple[dict[str, Any], dict[str, str]]:
        if self._shown in self._rules:
            try:
                self._rules[self._shown] = self.form.rules()
            except InputError as error:
                return {}, {error.field or "": str(error)}
        return {}, {}

    def save(self, values: dict[str, Any]) -> None:
        if _rules_of(self.workspace.still_active(self._scenario.name)) != _rules_of(self._scenario):
            raise changed_elsewhere("The rules")
        draft = self._draft()
        self.workspace.edit_scenario(
            "Change the benchmark rules", selection=draft.selection, licences=draft.licences
        )

    def _lay_out(self) -> None:
        blank, self.form = self.form, RulesForm()
        self.column.replaceWidget(blank, self.form)
        blank.deleteLater()
        self.drop_stretch()
        self.column.insertLayout(0, across(QLabel("Rules for"), self.scope, self.own, STRETCH))
        outcome, tables = across((self.effect, 1), self.get_figures), self._tables
        tables.addTab(self.estimates, "Estimates")
        tables.addTab(self.left_out, "Deals left out")
        tables.addTab(self.named, "")
        self.column.insertLayout(self.column.indexOf(self.buttons), outcome)
        self.column.insertWidget(self.column.indexOf(self.buttons), tables, 1)
        self.column.insertWidget(self.column.indexOf(self.buttons), self.estimates.footnotes)
        self.resize(940, 560)

    def tab_order(self) -> list[QWidget]:
        editors = list(self.form.editors.values())
        ticks = [box for boxes in self.form.ticks.values() for box in boxes.values()]
        form = *editors[:4], *ticks, *editors[4:]
        results = self.get_figures, self._tables, self.estimates, self.left_out
        return [self.scope, self.own, *form, *results, self.named.table, self.named.count_again]

    def _draft(self) -> Scenario:
        scenario = self.workspace.scenario
        licences = [
            each.replace(selection=self._rules.get(each.name)) for each in scenario.licences
        ]
        return scenario.replace(selection=self._rules[""], licences=licences)

    def _change_scope(self) -> None:
        if self.read()[1]:  # Stay on the rules that need mending.
            self.scope.setCurrentIndex(self.scope.findData(self._shown))
        else:
            self._shown = self.scope.currentData()
            self._show_rules()

    def _set_own(self, own: bool) -> None:
        if own:
            # The deals that the scenario names stay out of every licence, with no copy here.
            self._rules[self._shown] = self._rules[""].replace(without_deals={})
        else:
            del self._rules[self._shown]
        self._show_rules()

    def _clear(self) -> None:
        named = self._rules.get(self._shown, Selection()).without_deals
        self._rules[self._shown] = Selection(without_deals=named)
        self._show_rules()

    def _count_again(self, entries: list[tuple[str, str]]) -> None:
        for owner, deal in entries:
            rules = self._rules[owner]
            kept = {name: why for name, why in rules.without_deals.items() if name != deal}
            self._rules[owner] = rules.replace(without_deals=kept)
        self._show_rules()

    def _show_rules(self) -> None:
        editable = self._shown in self._rules
        self.own.setVisible(bool(self._shown))
        self.own.setChecked(editable)
        names_deals = editable and bool(self._rules[self._shown].without_deals)
        self.own.setEnabled(not names_deals)
        self.own.setToolTip("First count again the deals that it leaves out by name." * names_deals)
        self.named.show_rules(self._rules)
        count = len(self.named.table.table.rows)
        self._tables.setTabText(self._tables.indexOf(self.named), f"Left out by name ({count})")
        self.form.setEnabled(editable)
        self.form.show_rules(self._rules.get(self._shown, self._rules[""]))
        self._preview()

    def _preview(self) -> None:
        _, problems = self.read()
        self.form.mark(problems)
        if problems:
            self.effect.setText("The estimates will follow once the marked rule can be read.")
            self.get_figures.hide()
            for view in (self.estimates, self.left_out):
                view.empty_text = ""
                view.show_table(Table.empty())
            return
        now = self.workspace.result
        draft = Result(now.dataset, self._draft())
        in_view = [each for each in draft.licences if self._shown in ("", each.licence.name)]
        lacking = draft.deals_in(in_view, lambda each: each.lacking)
        series = series_lacking(draft, lacking)
        self.effect.setText(rules_effect(now, draft, in_view, series))
        self.get_figures.offer(series)
        self.estimates.empty_text = "The scenario has no licences yet."
        self.left_out.empty_text = "Every deal in these bands counts."
        self.estimates.show_table(rules_table(now, draft))
        self.left_out.show_table(left_out_table(draft, in_view))
