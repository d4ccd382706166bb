"""The licence form's offer to take a licence's holdings along to its new name."""

from dataclasses import replace

from PySide6.QtWidgets import QCheckBox, QWidget

from app.gui.widgets.containers import FLUSH, down
from app.gui.widgets.labels import Text
from app.gui.workspace import Workspace
from app.tables.formats import counted
from db import Change
from valuation.errors import InputError
from valuation.inputs.scenario import Scenario


class HoldingsFollow(QWidget):
    """Holdings join licences by name in every scenario, so the other scenarios must follow too."""

    def __init__(self, workspace: Workspace, name: str) -> None:
        super().__init__()
        self._workspace, self._name = workspace, name
        self._count = int((workspace.contents.holdings["licence"] == name).sum())
        others = sum(_has(each, name) for each in workspace.contents.scenarios) - 1
        also = f", and in {counted(others, 'other scenario')}" * (others > 0)
        self.box = QCheckBox(f"Rename it in its {counted(self._count, 'holding')} too{also}")
        self.box.setChecked(True)
        self.box.hide()
        unused = "Its holdings set its total, in place of the bandwidth and population here."
        self.setLayout(down(Text(unused, "quiet"), self.box, margins=FLUSH))
        if not self._count:
            self.hide()

    def offer(self, typed_name: str) -> None:
        self.box.setVisible(typed_name not in ("", self._name))

    def added_to(self, change: Change, new_name: str) -> Change:
        """The licence's edit, with the renaming of its holdings if that is wanted."""
        contents, old = self._workspace.contents, self._name
        held = contents.holdings[contents.holdings["licence"] == old]
        if held.empty or new_name == old or not self.box.isChecked():
            return change
        scenarios = {each.name: each for each in (*contents.scenarios, *change.scenarios)}
        for scenario in [each for each in scenarios.values() if _has(each, old)]:
            if _has(scenario, new_name):
                clash = f"Scenario “{scenario.name}” already has a licence “{new_name}”."
                raise InputError(clash, "name")
            scenarios[scenario.name] = scenario.replace(
                licences=[
                    each.replace(name=new_name) if each.name == old else each
                    for each in scenario.licences
                ]
            )
        renamed = held.assign(licence=new_name)
        return replace(change, scenarios=tuple(scenarios.values()), holdings=renamed)


def _has(scenario: Scenario, name: str) -> bool:
    return any(each.name == name for each in scenario.licences)
