"""The bills' total and the buttons that edit holdings, above a tab for each view of them."""

import math
from typing import cast

import pandas as pd
from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QStackedWidget, QTabWidget

from app.gui import dialogs
from app.gui.analysis.intervals import Intervals
from app.gui.bills import edits
from app.gui.bills.arithmetic import ArithmeticDialog
from app.gui.bills.forms import ExcludeHoldingsDialog, HolderDialog, HoldingDialog
from app.gui.bills.payments import PaymentsView
from app.gui.bills.views import BillsView, GridView, HoldingsView, SumsView, UnbilledView
from app.gui.page import Page
from app.gui.widgets.containers import FlowLayout, across, down, pane
from app.gui.widgets.labels import Text, button, tip
from app.gui.workspace import Workspace
from app.tables.bills import bill_notes
from app.tables.estimates import dated_totals_text
from app.tables.formats import counted, money
from app.tables.printable import printable
from db import Change
from valuation.analysis.billing import bill_totals, holdings_without_bills

_FIRST_STEPS = (
    "A holding is one holder's bandwidth of a licence in an area. Add holdings, and this page "
    "shows what each holder pays for them, and when.\n\nChoose Add to type one, or Import for a "
    "spreadsheet or the ACMA's register. Or copy rows with the headings Licence, Holder, Area, "
    "MHz and Population, and press Ctrl+V here."
)
_MOST_LETTERS = 260  # of cautions; the rest are in a tooltip


class BillsPage(Page):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.headline, self.subline = Text(tone="title"), Text(tone="quiet")
        self.caution, self.first_steps = Text(tone="warning"), Text(_FIRST_STEPS)
        self.add = button("&Add…", self._add, "Add a holding.")
        self.importing = button("I&mport…", self._import, "A spreadsheet, or the ACMA's register.")
        self.edit = button("Ed&it…", self._edit, "Edit the selected holding in a form.")
        self.set_holder = button(
            "Set h&older…", self._set_holder, "Put the selected holdings under one holder's name."
        )
        self.exclude = button("E&xclude…", self._exclude, "Leave out of the bills, with a reason.")
        self.include = button("I&nclude", self._include, "Bill excluded holdings again.")
        self.delete = button("&Delete", self._delete, "Delete the selected holdings.")
        self.sums, self.grid = SumsView(workspace), GridView(workspace)
        self.payments, self.holdings = PaymentsView(workspace), HoldingsView(workspace)
        self.unbilled = UnbilledView(workspace)
        self.tabs, self._corners = QTabWidget(documentMode=True), QStackedWidget()
        self.intervals = Intervals(self)
        for view, title in (
            (self.sums, "Bills"),
            (self.grid, "Grid and chart"),
            (self.payments, "Payments"),
            (self.holdings, "Holdings"),
            (self.unbilled, "Not billed"),
        ):
            self.tabs.addTab(view, title)
            self._corners.addWidget(view.corner)
            view.selection_changed.connect(self._enable_buttons)
            view.opened.connect(self._show_arithmetic)
        self._lay_out()

        self.tabs.currentChanged.connect(self._show_view)
        self.entered.connect(self.intervals.resume)
        self.left.connect(self.intervals.rest)
        self.intervals.ready.connect(self._show_intervals)
        self.addAction(find := self.holdings.filter.find_action)
        find.triggered.connect(self._find)
        paste = QAction(self, shortcut=QKeySequence(QKeySequence.StandardKey.Paste))
        paste.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
        paste.triggered.connect(self.holdings.table.paste_as_new)
        self.addAction(paste)
        self._paste = paste

    @property
    def view(self) -> BillsView:
        return cast(BillsView, self.tabs.currentWidget())

    def refresh(self) -> None:
        result = self.workspace.result
        totals, holdings = bill_totals(result.bills), result.dataset.holdings
        billed = bool(len(result.bills)) and not math.isnan(totals["bill"])
        total = money(totals["bill"], result.currency) if billed else ""
        self.headline.setText(f"Bills {total}" if billed else "No bills yet")
        dated = dated_totals_text(result, totals.get("real_bill"), totals.get("present_value"))
        holders = counted(result.bills["holder"].nunique(), "holder")
        about = f"{holders} · each bill in money of its licence's start", dated
        self.subline.say(" · ".join(filter(None, about)) * billed)
        self._caution(bill_notes(result) if len(holdings) else [])
        unbilled = len(holdings_without_bills(result))
        title = "Not billed" + f" ({unbilled:,})" * bool(unbilled)
        self.tabs.setTabText(self.tabs.indexOf(self.unbilled), title)
        self.first_steps.setVisible(holdings.empty)
        self.tabs.setVisible(not holdings.empty)
        self.intervals.follow(result)
        self._show_view()

    def let_go(self) -> None:
        self.intervals.forget()
        self.sums.found = None
        self.grid.chart.let_go()
        self.payments.chart.let_go()

    def _lay_out(self) -> None:
        self._for_selection = self.edit, self.set_holder, self.exclude, self.include, self.delete
        top = FlowLayout()
        top.addWidget(self.headline)
        top.addWidget(pane(across(self.add, self.importing, *self._for_selection)))
        self.tabs.setCornerWidget(self._corners)
        self.first_steps.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.first_steps.setContentsMargins(0, 12, 0, 0)
        body = (self.first_steps, 1), (self.tabs, 1)
        self.setLayout(down(top, self.subline, self.caution, *body, spacing=4))

    def _caution(self, notes: list[str]) -> None:
        shown = [
            n
            for at, n in enumerate(notes)
            if not at or len("".join(notes[: at + 1])) < _MOST_LETTERS
        ]
        if more := len(notes) - len(shown):
            shown.append(f"Point here for {counted(more, 'more caution')}.")
        self.caution.say(printable(" ".join(shown)))
        self.caution.setToolTip(tip("\n".join(notes)))

    def _show_view(self) -> None:
        view, empty = self.view, self.workspace.contents.holdings.empty
        self._corners.setCurrentWidget(view.corner)
        self.first_focus = self.add if empty else view.first_focus
        # The holdings' table has a Paste of its own, and Qt runs neither of two with one key.
        self._paste.setEnabled(empty or view is not self.holdings)
        view.refresh(self.intervals.found)
        self._enable_buttons()

    def _show_intervals(self) -> None:
        if self.view is self.sums:
            self._show_view()

    def _enable_buttons(self) -> None:
        chosen = self.view.selected()
        all_excluded = bool(len(chosen)) and bool((chosen["excluded"] != "").all())
        for each in self._for_selection:
            each.setEnabled(len(chosen) == 1 if each is self.edit else len(chosen) > 0)
        self.exclude.setVisible(not all_excluded)
        self.include.setVisible(all_excluded)

    def _selected(self) -> pd.DataFrame:
        self.workspace.finishing_edits.emit()
        return self.view.selected()

    def _find(self) -> None:
        self.tabs.setCurrentWidget(self.holdings)
        self.holdings.filter.setFocus()

    def _add(self) -> None:
        dialog = HoldingDialog(self, self.workspace, None)

        def select_it() -> None:
            self.tabs.setCurrentWidget(self.holdings)
            self.holdings.table.clear_filters()
            self.holdings.table.select_key(dialog.saved_id)

        dialog.accepted.connect(select_it)
        dialog.open()

    def _import(self) -> None:
        from app.gui.importing import import_holdings

        kinds = f"Holdings ({dialogs.TABLE_FILES})"
        if paths := dialogs.choose_files(self, "Import holdings", kinds):
            with dialogs.reporting(self):
                import_holdings(self.workspace, self, paths)

    def _edit(self) -> None:
        if len(chosen := self._selected()) == 1:
            HoldingDialog(self, self.workspace, chosen).open()

    def _set_holder(self) -> None:
        if len(chosen := self._selected()):
            HolderDialog(self, self.workspace, chosen).open()

    def _exclude(self) -> None:
        if len(chosen := self._selected()):
            ExcludeHoldingsDialog(self, self.workspace, chosen).open()

    def _include(self) -> None:
        self._apply(edits.excluding(self._selected(), ""))

    def _delete(self) -> None:
        self._apply(edits.deleting(self._selected()))

    def _apply(self, change: Change) -> None:
        with dialogs.reporting(self):
            self.workspace.apply(change)

    def _show_arithmetic(self) -> None:
        if len(chosen := self.view.selected()) == 1:
            with dialogs.reporting(self):
                ArithmeticDialog(self, self.workspace.result, chosen["id"].iat[0]).open()
