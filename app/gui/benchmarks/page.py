"""The deals, above the selected deal's workings."""

from typing import Any

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout

from app.gui import dialogs
from app.gui.benchmarks import edits
from app.gui.benchmarks.deal_detail import DealDetail
from app.gui.benchmarks.deal_dialog import DealDialog
from app.gui.benchmarks.deal_table import DealTable
from app.gui.page import Page
from app.gui.scenarios.exclusion import exclude_deals, include_deals, left_out
from app.gui.widgets.containers import split_panes
from app.gui.widgets.filter_box import FilterBox
from app.gui.widgets.labels import Text, button
from app.gui.workspace import Workspace
from app.tables.deals import deals_table
from app.tables.formats import counted


class BenchmarksPage(Page):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.table, self.detail = DealTable(workspace), DealDetail(workspace)
        self.filter = FilterBox(self.table, "Filter the deals")
        self.count, self.refusal = Text(tone="quiet", wrap=False), Text(tone="error")
        self.add = button("&Add deal…", lambda: DealDialog(self, workspace, {}).open())
        self.edit = button("Ed&it…", self._edit, "Edit the deal, or its package, in a form.")
        self.duplicate = button("D&uplicate", self._duplicate)
        self.exclude = button(
            "E&xclude…", self._exclude, "Leave out of this scenario or of all, with a reason."
        )
        self.include = button("I&nclude", self._include, "Count an excluded deal again.")
        self.delete = button("&Delete", self.table.delete_deals)
        self._suspects = 0
        self._lay_out()

        self.table.add_action("Edit deal…", self._edit)
        self.table.add_action("Delete deals", self.table.delete_deals, "Ctrl+Del")
        self.table.add_action("Confirm suspect values", self._confirm)
        self.addAction(self.filter.find_action)
        self.table.filtered.connect(self._filtered)
        self.table.opened.connect(self._edit)
        self.table.refused.connect(self.refusal.say)
        self.table.current_changed.connect(self._moved)
        self.detail.confirm.clicked.connect(self._confirm)
        self.table.selectionModel().selectionChanged.connect(self._enable_buttons)
        workspace.deal_selected.connect(self._follow_deal)
        self.first_focus = self.table

    def refresh(self) -> None:
        self.refusal.say("")
        self.table.show_table(table := deals_table(self.workspace.result, self.table.table))
        self._suspects = int((table.rows["doubts"].to_numpy()[: table.body] != "").sum())
        self.table.select_key(self.workspace.selected_deal)
        self._show_selection()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if self.workspace.selected_deal is None and self.table.cells.rowCount():
            self.table.setCurrentIndex(self.table.cells.index(0, 0))
        self._follow_deal()

    def _lay_out(self) -> None:
        top = QHBoxLayout()
        top.addWidget(self.filter, 1)
        top.addWidget(self.count)
        for each in (self.add, self.edit, self.duplicate, self.exclude, self.include, self.delete):
            top.addWidget(each)
        splitter = split_panes({self.table: 290, self.detail: 340})
        column = QVBoxLayout(self)
        column.addLayout(top)
        column.addWidget(self.refusal)
        column.addWidget(splitter, 1)

    def _moved(self) -> None:
        if (deal_id := self.table.current_key()) == self.workspace.selected_deal:
            self._show_selection()  # A summary and its first row are the one deal to other pages.
        self.workspace.select_deal(deal_id)

    def _filtered(self) -> None:
        if not self.table.select_key(self.workspace.selected_deal) and self.table.cells.rowCount():
            self.table.select_first_row()
        self._show_selection()

    def _follow_deal(self) -> None:
        if self.isVisible():
            deal_id = self.workspace.selected_deal
            if not self.table.select_key(deal_id) and deal_id and self.table.cells.filtered:
                self.table.clear_filters()
                self.table.select_key(deal_id)
            self._show_selection()

    def _show_selection(self) -> None:
        table, row = self.table.table, self.table.current_row()
        shown, total = len(self.table.cells.kept), table.body
        count = ("" if shown == total else f"{shown:,} of ") + counted(total, "deal")
        self.count.setText(
            count + f", {self._suspects:,} suspect" * bool(self._suspects and shown == total)
        )
        self._enable_buttons()
        self.detail.show_row(table, row)

    def _enable_buttons(self) -> None:
        rows = self.table.selected_rows()
        excluded = left_out(self.workspace)[rows]
        all_excluded = bool(rows) and bool(excluded.all())
        self.exclude.setVisible(not all_excluded)
        self.include.setVisible(all_excluded)
        packages = self.workspace.result.dataset.texts("package")[rows]
        self.edit.setEnabled(
            len(rows) == 1 or bool(rows and packages[0] and (packages == packages[0]).all())
        )
        for each in (self.duplicate, self.exclude, self.delete):
            each.setEnabled(bool(rows))

    def _edit(self) -> None:
        """A package is edited whole. An award's lots open, to be edited one at a time."""
        row = self.workspace.result.dataset.positions.get(self.table.current_key() or "")
        if row is None:
            return
        deal: Any = self.workspace.contents.deals.iloc[row].to_dict()
        if row != self.table.current_row() and not deal["package"]:
            self.table.toggle_row()
        else:
            DealDialog(self, self.workspace, deal, deal["id"]).open()

    def _confirm(self) -> None:
        with dialogs.reporting(self):
            self.workspace.apply(
                edits.confirming(self.workspace.result, self.table.selected_rows())
            )
        self.table.setFocus()

    def _duplicate(self) -> None:
        with dialogs.reporting(self):
            self.workspace.apply(
                edits.duplicating(self.workspace.contents, self.table.selected_rows())
            )
            self.workspace.select_deal(self.workspace.contents.deals["id"].iat[-1])

    def _exclude(self) -> None:
        exclude_deals(self, self.workspace, self.table.selected_ids())

    def _include(self) -> None:
        include_deals(self, self.workspace, self.table.selected_ids())
