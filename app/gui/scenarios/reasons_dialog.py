"""Recording why each assumption has its value."""

from functools import partial
from typing import Any

from PySide6.QtWidgets import QWidget

from app.gui.widgets.containers import ScrollPanel
from app.gui.widgets.form import FormDialog
from app.gui.widgets.labels import button
from app.gui.workspace import Workspace, changed_elsewhere
from app.tables.reasons import is_outdated, unmarked
from app.tables.settings import ASSUMPTIONS, setting_field, setting_text
from valuation.inputs.fields import Field
from valuation.inputs.scenario import Scenario

_WHY = "Why it has this value. If the value changes, the reason is marked as out of date."


class ReasonsDialog(FormDialog):
    def __init__(self, parent: QWidget, workspace: Workspace) -> None:
        scenario = workspace.scenario
        super().__init__(parent, f"Reasons for the assumptions of {scenario.name}", ())
        self.workspace, self._scenario = workspace, scenario
        self.still_holds: dict[str, QWidget] = {}
        # A scenario file may also give a reason for the name or the licences.
        for name in dict.fromkeys((*ASSUMPTIONS, "selection", *scenario.reasons)):
            title = setting_field(Scenario, name).title
            if name in ASSUMPTIONS:
                title += f": {setting_text(name, getattr(scenario, name))}"
            self.form.add_field(Field(name, title, "text", _WHY))
            if is_outdated(scenario.reasons.get(name, "")):
                keep = button("This reason still holds", partial(self._unmark_reason, name))
                self.still_holds[name] = keep
                self.form.rows.addRow("", keep)
        self.form.set_values(scenario.reasons)
        self.drop_stretch()
        self.column.insertWidget(0, ScrollPanel(self.form))
        self.resize(880, min(self.form.sizeHint().height() + 70, 580))

    def tab_order(self) -> list[QWidget]:
        rows = ((editor, self.still_holds.get(name)) for name, editor in self.form.editors.items())
        return [widget for row in rows for widget in row if widget is not None]

    def save(self, values: dict[str, Any]) -> None:
        scenario = self.workspace.still_active(self._scenario.name)
        if any(getattr(scenario, n) != getattr(self._scenario, n) for n in (*values, "reasons")):
            raise changed_elsewhere("The assumptions")
        given = {name: reason for name, reason in (scenario.reasons | values).items() if reason}
        self.workspace.edit_scenario("Edit the reasons", reasons=given)

    def _unmark_reason(self, name: str) -> None:
        self.form.set_values({name: unmarked(self.form.value(name))})
        self.form.editors[name].setFocus()
        self.still_holds[name].setEnabled(False)
