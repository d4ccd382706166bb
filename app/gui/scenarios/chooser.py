"""Choosing, copying, renaming and deleting scenarios."""

from typing import Any

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QLabel, QMenu, QToolButton, QWidget

from app.gui import dialogs
from app.gui.widgets.containers import across
from app.gui.widgets.form import FormDialog
from app.gui.widgets.labels import drop_down, tool_button
from app.gui.workspace import Workspace
from app.tables.settings import setting_field
from db import Change
from valuation.errors import InputError
from valuation.inputs.scenario import Scenario
from valuation.wording import unused_name


class ScenarioChooser(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace = workspace
        self.names = drop_down("Scenario", letters=8)
        self.names.textActivated.connect(self._switch)
        self.menu = QMenu("&Scenario", self)
        self.copy = self._action("&Copy scenario…", "Ctrl+Shift+D")
        self.rename = self._action("&Rename scenario…")
        self.delete = self._action("&Delete scenario")
        self.menu.addSeparator()
        self.activate = self._action("&Make it the active scenario")
        self.activate.setStatusTip("The study opens on it, and commands use it by default.")
        self.activate.triggered.connect(self._activate)
        self.menu.aboutToShow.connect(workspace.finishing_edits)
        self.copy.triggered.connect(lambda: NameDialog(self, workspace, copying=True).open())
        self.rename.triggered.connect(lambda: NameDialog(self, workspace, copying=False).open())
        self.delete.triggered.connect(self._delete)
        more = tool_button("…", "Copy, rename or delete the scenario")
        more.setMenu(self.menu)
        more.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self.setLayout(across(QLabel("Scenario"), (self.names, 1), more, margins=(0, 0, 0, 4)))
        workspace.changed.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        contents = self.workspace.contents
        self.names.clear()
        self.names.addItems([scenario.name for scenario in contents.scenarios])
        self.names.setCurrentText(contents.active)
        self.delete.setEnabled(len(contents.scenarios) > 1)
        self.activate.setEnabled(contents.active != self.workspace.study.contents.active)

    def _action(self, text: str, keys: str = "") -> QAction:
        action = self.menu.addAction(text)
        action.setShortcut(keys)
        return action

    def _switch(self, name: str) -> None:
        with dialogs.reporting(self):
            self.workspace.view(name)
        self.refresh()

    def _activate(self) -> None:
        name = self.workspace.contents.active
        with dialogs.reporting(self):
            self.workspace.apply(Change(f"Make {name} the active scenario", activate=name))

    def _delete(self) -> None:
        name = self.workspace.contents.active
        with dialogs.reporting(self):
            self.workspace.apply(Change(f"Delete scenario {name}", remove_scenarios=(name,)))


class NameDialog(FormDialog):
    def __init__(self, parent: QWidget, workspace: Workspace, *, copying: bool) -> None:
        verb = "Copy" if copying else "Rename"
        super().__init__(parent, f"{verb} scenario", [setting_field(Scenario, "name")], verb)
        self.workspace, self._copying = workspace, copying
        name = self._name = workspace.contents.active
        self.form.set_values(
            {"name": unused_name(f"{name} copy", self._taken(), " ") if copying else name}
        )

    def save(self, values: dict[str, Any]) -> None:
        old, name = self.workspace.still_active(self._name), values["name"]
        if name == old.name and not self._copying:
            return
        if name in self._taken():
            raise InputError(f"There is already a scenario named “{name}”.", "name")
        if self._copying:
            copy = old.replace(name=name)
            change = Change(f"Copy scenario {old.name} to {name}", scenarios=(copy,), activate=name)
        else:
            title = f"Rename scenario {old.name} to {name}"
            change = Change(title, rename_scenarios={old.name: name})
        self.workspace.apply(change)

    def _taken(self) -> list[str]:
        return [scenario.name for scenario in self.workspace.contents.scenarios]
