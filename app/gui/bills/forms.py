"""The forms for one holding, and for the holder or the exclusion of several."""

from collections.abc import Sequence
from typing import Any

import pandas as pd
from PySide6.QtWidgets import QWidget

from app.gui.bills import edits
from app.gui.scenarios.exclusion import exclusion_reason
from app.gui.widgets.form import FormDialog
from app.gui.widgets.labels import Text
from app.gui.widgets.suggestions import Suggestions
from app.gui.workspace import Workspace, changed_elsewhere
from app.tables.formats import listed
from valuation.inputs.fields import Field
from valuation.inputs.holdings import HOLDING_FIELDS, holding_table

_HINTS = {
    "area": "Such as Sydney",
    "mhz": "20, or 2x10",
    "population": "All of the home country",
    "population_year": "The licence's start",
    "share": "In place of a population",
    "weight": "1",
    "excluded": "A reason, if it is not billed",
    "id": "Made up if blank",
}
_REASON = Field("excluded", "Reason", "text", "It is listed beside the bills.", required=True)


class HoldingDialog(FormDialog):
    def __init__(self, parent: QWidget, workspace: Workspace, old: pd.DataFrame | None) -> None:
        """`old` is the one row to edit, or None to add one."""
        title, verb = ("Add holding", "Add") if old is None else ("Edit holding", "OK")
        super().__init__(parent, title, (), verb)
        self.workspace, self._old, self.saved_id = workspace, old, ""
        for name in sorted(HOLDING_FIELDS, key=lambda name: name == "id"):
            self.form.add_field(HOLDING_FIELDS[name], hint=_HINTS.get(name, ""))
        holdings = workspace.contents.holdings
        self._licences = [each.name for each in workspace.scenario.licences]
        _suggest(self, "licence", self._licences)
        for name in ("holder", "area"):
            _suggest(self, name, holdings[name].unique().tolist())
        self.caution = Text(tone="warning")
        self.column.insertWidget(1, self.caution)
        if old is not None:
            self.form.set_values({name: old[name].iat[0] for name in HOLDING_FIELDS})
        self.form.committed.connect(self._check_licence)
        self.form.edited.connect(self._check_licence_unless_typing)
        self._check_licence()

    def save(self, values: dict[str, Any]) -> None:
        contents, old = self.workspace.contents, self._old
        old_ids = [] if old is None else old["id"].tolist()
        if old is not None and not holding_table(_now(self.workspace, old)).equals(
            holding_table(old)
        ):
            raise changed_elsewhere("The holding")
        verb = "Edit" if old_ids else "Add"
        self.workspace.apply(
            change := edits.saving(contents, holding_table([values]), old_ids, verb)
        )
        self.saved_id = "" if change.holdings is None else change.holdings["id"].iat[0]

    def _check_licence_unless_typing(self, edited: str) -> None:
        if edited == "licence":
            self.caution.say("")
        else:
            self._check_licence()

    def _check_licence(self) -> None:
        name = self.form.read()[0].get("licence")
        known = f" It has {listed(self._licences)}." if self._licences else ""
        unknown = f"The scenario has no licence “{name}”, so this will have no bill.{known}"
        self.caution.say(unknown if name and name not in self._licences else "")


class HolderDialog(FormDialog):
    def __init__(self, parent: QWidget, workspace: Workspace, holdings: pd.DataFrame) -> None:
        title = f"Holder of {edits.named(holdings)}"
        super().__init__(parent, title, [HOLDING_FIELDS["holder"]])
        self._workspace, self._holdings = workspace, holdings
        _suggest(self, "holder", workspace.contents.holdings["holder"].unique().tolist())
        self.form.set_values({"holder": holdings["holder"].iat[0]})

    def save(self, values: dict[str, Any]) -> None:
        holdings = _now(self._workspace, self._holdings)
        self._workspace.apply(edits.under_holder(holdings, values["holder"]))


class ExcludeHoldingsDialog(FormDialog):
    def __init__(self, parent: QWidget, workspace: Workspace, holdings: pd.DataFrame) -> None:
        # Those already excluded keep their own reasons.
        self._workspace, self._holdings = workspace, holdings[holdings["excluded"] == ""]
        super().__init__(parent, f"Exclude {edits.named(self._holdings)}", [_REASON], "Exclude")

    def save(self, values: dict[str, Any]) -> None:
        reason = exclusion_reason(values)
        self._workspace.apply(edits.excluding(_now(self._workspace, self._holdings), reason))


def _now(workspace: Workspace, holdings: pd.DataFrame) -> pd.DataFrame:
    """These holdings as they are after any reload."""
    current = workspace.contents.holdings
    return current[current["id"].isin(holdings["id"])]


def _suggest(dialog: FormDialog, name: str, words: Sequence[str]) -> None:
    editor: Any = dialog.form.editors[name]
    Suggestions(editor, sorted(filter(None, words))).chosen.connect(editor.committed)
