"""Leaving deals out of the scenario in view or of them all, and counting them again."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QRadioButton, QWidget

from app.gui import dialogs
from app.gui.widgets.form import FormDialog
from app.gui.workspace import Workspace, changed_elsewhere
from app.tables.formats import deals_named
from db import Change, Contents
from valuation.arrays import Mask
from valuation.engine.licence_estimate import LicenceEstimate
from valuation.engine.selection import benchmark_keys
from valuation.errors import InputError
from valuation.inputs.fields import NOT_EXCLUDED, Field
from valuation.inputs.scenario import Scenario, Selection

_REASON = Field("excluded", "Reason", "text", "It appears in the report.", required=True)


def exclusion_reason(values: Mapping[str, Any]) -> str:
    """A form's reason. Refuses one such as “no”, which a table's cell takes for no exclusion."""
    if (reason := str(values["excluded"])).lower() in NOT_EXCLUDED:
        raise InputError(f"“{reason}” would mean not excluded. Give a reason.", "excluded")
    return reason


def left_out(workspace: Workspace) -> Mask:
    """The deals that are excluded, or that the scenario in view leaves out by name."""
    named = workspace.contents.deals["id"].isin(list(workspace.scenario.selection.without_deals))
    mask: Mask = workspace.result.dataset.excluded | named.to_numpy()
    return mask


def _deals_of_benchmark(workspace: Workspace, deal_id: str) -> list[str]:
    """The deals that make one dot with this one: an award's lots, or else itself."""
    dataset = workspace.result.dataset
    keys = benchmark_keys(dataset, workspace.scenario)
    return list(dataset.texts("id")[keys == keys[dataset.positions[deal_id]]].tolist())


def exclude_deals(parent: QWidget, workspace: Workspace, ids: Sequence[str]) -> None:
    ExcludeDialog(parent, workspace, ids).open()


def include_deals(parent: QWidget, workspace: Workspace, ids: Sequence[str]) -> None:
    """Asks which scenarios only if one of the deals is excluded from several."""
    contents = workspace.contents
    if len(contents.scenarios) > 1 and _exclusions(contents, ids):
        IncludeDialog(parent, workspace, ids).open()
    else:
        with dialogs.reporting(parent):
            workspace.apply(_including(contents, ids, everywhere=False))


class ExcludeDot(QAction):
    """For a chart's menu: excludes the selected dot, and says which that is."""

    def __init__(self, chart: QWidget, workspace: Workspace) -> None:
        super().__init__(chart, shortcutContext=Qt.ShortcutContext.WidgetShortcut)
        self._ids: list[str] = []
        self._workspace = workspace
        self.setShortcut(QKeySequence.StandardKey.Delete)
        self.triggered.connect(lambda: exclude_deals(chart, workspace, self._ids))
        chart.addAction(self)
        self.follow(None)

    def follow(self, licence: LicenceEstimate | None) -> None:
        """Call it whenever the chart is redrawn, with the licence that it shows."""
        workspace, deal = self._workspace, self._workspace.selected_deal
        self._ids = []
        if licence and deal and deal in licence.dataset.positions:
            ids = licence.dataset.texts("id")[licence.positions[licence.wanted]].tolist()
            lots = set(_deals_of_benchmark(workspace, deal))
            self._ids = [each for each in ids if each in lots]
        what = self._ids[0] if len(self._ids) == 1 else f"this award's {len(self._ids)} lots"
        self.setText(f"Exclude {what.replace('&', '&&') if self._ids else 'a dot'}…")
        self.setEnabled(bool(self._ids))


class _ScopeDialog(FormDialog):
    """Asks “this scenario or all?”, where there is more than one."""

    def __init__(
        self,
        parent: QWidget,
        workspace: Workspace,
        ids: Sequence[str],
        verb: str,
        fields: Sequence[Field] = (),
    ) -> None:
        super().__init__(parent, f"{verb} {deals_named(ids)}", fields, verb)
        self.workspace, self._ids, self._name = workspace, ids, workspace.scenario.name
        count = len(workspace.contents.scenarios)
        self.only_here = QRadioButton(f"In &this scenario only: {self._name.replace('&', '&&')}")
        self.everywhere = QRadioButton("In &both scenarios" if count == 2 else "In &all scenarios")
        for at, choice in enumerate((self.only_here, self.everywhere), 1):
            self.column.insertWidget(at, choice)
            choice.setVisible(count > 1)
        (self.only_here if count > 1 else self.everywhere).setChecked(True)

    def tab_order(self) -> list[QWidget]:
        return [*super().tab_order(), self.only_here, self.everywhere]

    def current_contents(self) -> Contents:
        self.workspace.still_active(self._name)
        if not set(self._ids) <= self.workspace.result.dataset.positions.keys():
            raise changed_elsewhere("The deals")
        return self.workspace.contents


class ExcludeDialog(_ScopeDialog):
    def __init__(self, parent: QWidget, workspace: Workspace, ids: Sequence[str]) -> None:
        super().__init__(
            parent, workspace, _counting(workspace.contents, ids), "Exclude", [_REASON]
        )

    def save(self, values: dict[str, Any]) -> None:
        contents, reason = self.current_contents(), exclusion_reason(values)
        ids, scenario = _counting(contents, self._ids), contents.scenario()
        if self.everywhere.isChecked():
            deals = contents.deals[contents.deals["id"].isin(ids)].assign(excluded=reason)
            change = Change(f"Exclude {deals_named(ids)}", deals=deals)
        else:
            scenario = _leaving_out(scenario, dict.fromkeys(ids, reason))
            change = Change(
                f"Exclude {deals_named(ids)} from {scenario.name}", scenarios=(scenario,)
            )
        self.workspace.apply(change)


class IncludeDialog(_ScopeDialog):
    def __init__(self, parent: QWidget, workspace: Workspace, ids: Sequence[str]) -> None:
        super().__init__(parent, workspace, ids, "Include")

    def save(self, values: dict[str, Any]) -> None:
        everywhere = self.everywhere.isChecked()
        self.workspace.apply(_including(self.current_contents(), self._ids, everywhere))


def _including(contents: Contents, ids: Sequence[str], everywhere: bool) -> Change:
    """For one scenario alone, a deal's own exclusion passes to each of the others."""
    reasons = _exclusions(contents, ids)
    scenarios = tuple(
        _taking_back(each, ids)
        if everywhere or each.name == contents.active
        else _leaving_out(each, reasons)
        for each in contents.scenarios
    )
    deals = contents.deals[contents.deals["id"].isin(list(reasons))].assign(excluded="")
    where = "" if everywhere or len(scenarios) == 1 else f" in {contents.active}"
    return Change(f"Include {deals_named(ids)}{where}", deals=deals, scenarios=scenarios)


def _exclusions(contents: Contents, ids: Sequence[str]) -> dict[str, str]:
    """The reasons of those of these deals that are excluded from every scenario."""
    deals = contents.deals[contents.deals["id"].isin(ids) & (contents.deals["excluded"] != "")]
    return dict(zip(deals["id"], deals["excluded"], strict=True))


def _counting(contents: Contents, ids: Sequence[str]) -> list[str]:
    """Those already excluded keep their own reasons."""
    excluded = _exclusions(contents, ids)
    return [each for each in ids if each not in excluded]


def _leaving_out(scenario: Scenario, reasons: Mapping[str, str]) -> Scenario:
    held = scenario.selection.without_deals
    added = {deal: why for deal, why in reasons.items() if deal not in held}
    return scenario.replace(selection=scenario.selection.replace(without_deals=held | added))


def _taking_back(scenario: Scenario, ids: Collection[str]) -> Scenario:
    def without(rules: Selection) -> Selection:
        kept = {deal: why for deal, why in rules.without_deals.items() if deal not in ids}
        return rules.replace(without_deals=kept)

    licences = [
        each.replace(selection=without(each.selection)) if each.selection else each
        for each in scenario.licences
    ]
    return scenario.replace(selection=without(scenario.selection), licences=licences)
