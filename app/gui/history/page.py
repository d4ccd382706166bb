"""Who changed what, and when, and the milestones along the way."""

from typing import Any

from PySide6.QtWidgets import QCheckBox

from app.gui import dialogs
from app.gui.history.detail import ChangeDetail
from app.gui.history.effects import Effects
from app.gui.history.views import Question
from app.gui.page import Page
from app.gui.widgets.containers import across, down, split_panes
from app.gui.widgets.filter_box import FilterBox
from app.gui.widgets.form import FormDialog
from app.gui.widgets.labels import Text, button
from app.gui.widgets.table_view import TableView
from app.gui.workspace import Workspace
from app.tables.formats import counted
from app.tables.history import changes_table
from db import Study
from db.history import History, Milestone
from db.store import Revision
from valuation.errors import InputError
from valuation.inputs.fields import Field

LISTED_AT_FIRST = 1000
_NAME = Field("name", "Name", "text", "Such as “Consultation paper”.", required=True)
_NO_MILESTONES = "No milestones yet. Name one when the study reaches a point worth coming back to."


class HistoryPage(Page):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._history: History | None = None
        self._revisions: list[Revision] = []
        self._milestones: list[Milestone] = []
        self.subline = Text(tone="quiet")
        self.only_milestones = QCheckBox("Milestones &only")
        self.table = TableView(whole_rows=True, stretch="effect")
        self.filter = FilterBox(self.table, "Filter changes")
        self.detail, self.effects = ChangeDetail(), Effects(self)
        self.name = button(
            "Name a &milestone…", self._name, "Mark the study as it is now, to compare with later."
        )
        self.remove = button("&Remove milestone", self._remove, "Its changes stay in the history.")
        self.open_copy = button(
            "Open as a &copy…",
            self._open_copy,
            "Save and open the study as the selected change left it, without anything later.",
        )
        self._lay_out()

        self.table.filtered.connect(self._show_selected)
        self.study_replaced.connect(lambda: self.only_milestones.setChecked(False))
        self.entered.connect(self.effects.resume)
        self.left.connect(self.effects.rest)
        self.effects.grew.connect(self._show_changes)
        self.only_milestones.toggled.connect(self._list)
        self.table.current_changed.connect(self._show_selected)
        self.addAction(self.filter.find_action)
        self.first_focus = self.table

    @property
    def selected(self) -> Revision | None:
        key = self.table.current_key()
        return next((each for each in self._revisions if str(each.number) == key), None)

    def refresh(self) -> None:
        history = self.workspace.study.history
        # The selection follows the newest change, unless it is older or is being compared with.
        following = self._revisions[:1] == [self.selected] and not self.detail.tabs.currentIndex()
        if following or history is not self._history:
            self.table.select_key(None)
        self._history, self.table.empty_text = history, _NO_MILESTONES
        try:
            self._revisions, self._milestones = history.revisions(), history.milestones()
        except InputError as error:
            self._revisions, self._milestones, self.table.empty_text = [], [], str(error)
        changes = counted(len(self._revisions), "change")
        self.subline.setText(f"{changes} · {counted(len(self._milestones), 'milestone')}")
        self._list()
        self.effects.follow(history, self._revisions)

    def _lay_out(self) -> None:
        buttons = self.name, self.remove, self.open_copy
        top = across(Text("History", "title"), 8, (self.subline, 1), *buttons)
        filters = across((self.filter, 1), self.only_milestones)
        self.setLayout(down(top, filters, (split_panes({self.table: 400, self.detail: 600}), 1)))

    def _show_changes(self) -> list[Revision]:
        named = [milestone.revision for milestone in self._milestones]
        listed = named if self.only_milestones.isChecked() else self._revisions
        self.table.show_table(changes_table(listed, self._milestones, self.effects.found))
        return listed

    def _list(self) -> None:
        listed = self._show_changes()
        if self.selected is None and listed:
            self.table.select_key(str(listed[0].number))
        self._show_selected()

    def _selected_milestone(self) -> str:
        revision = self.selected
        return next((each.name for each in self._milestones if each.revision == revision), "")

    def _show_selected(self) -> None:
        study, revision, milestone = self.workspace.study, self.selected, self._selected_milestone()
        self.name.setEnabled(not study.read_only)
        self.remove.setEnabled(bool(milestone) and not study.read_only)
        self.open_copy.setEnabled(revision is not None)
        if revision is None:
            self.detail.ask(None)
            return
        name = f"“{milestone}”" if milestone else f"change {revision.number}"
        in_view = self.workspace.contents.active
        self.detail.ask(
            Question(study.history, revision, name, study.contents, in_view, LISTED_AT_FIRST)
        )

    def _name(self) -> None:
        self.workspace.finishing_edits.emit()
        MilestoneDialog(self).open()

    def _remove(self) -> None:
        name = self._selected_milestone()
        question = f"Remove the milestone “{name}”? Undo will not bring it back."
        if name and dialogs.confirm(self, question, "Remove"):
            with dialogs.reporting(self):
                self.workspace.record(lambda study: study.remove_milestone(name))

    def _open_copy(self) -> None:
        if (revision := self.selected) is None:
            return
        study, at = self.workspace.study, self._selected_milestone() or f"change {revision.number}"
        if path := dialogs.choose_new_study(self, "Open as a copy", f"{study.path.stem} at {at}"):
            with dialogs.reporting(self):
                study.save_copy(path, revision.number, replace=False)
                self.workspace.open(Study.open(path))
                self.workspace.said.emit(f"This is a copy of {study.path.name} at {at}")


class MilestoneDialog(FormDialog):
    def __init__(self, page: HistoryPage) -> None:
        super().__init__(page, "Name a milestone", [_NAME], "Name it")
        self._workspace = page.workspace
        about = "A milestone marks the study as it is now. Later you can see what has changed "
        self.column.insertWidget(0, Text(f"{about}since, or open it as a copy.", "quiet"))

    def save(self, values: dict[str, Any]) -> None:
        self._workspace.record(lambda study: study.add_milestone(values["name"]))
