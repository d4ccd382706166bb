"""One row a licence and the grand total, above the selected licence's dataset."""

from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QKeySequence, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QApplication, QStackedWidget

from app.gui import dialogs
from app.gui.analysis.intervals import Intervals
from app.gui.estimates.first_steps import FirstSteps, needs_first_steps
from app.gui.estimates.licence_dialog import LicenceDialog
from app.gui.page import Page
from app.gui.reference.missing_figures_button import MissingFiguresButton
from app.gui.widgets.containers import across, down, pane
from app.gui.widgets.footnotes import FootnotedTable
from app.gui.widgets.labels import Text, button, tip
from app.gui.workspace import Workspace
from app.tables.estimates import (
    basis,
    dated_totals_text,
    estimates_table,
    licence_key,
    saying_where_empty,
    with_checks,
)
from app.tables.figure_sources import fill_gaps_advice
from app.tables.formats import counted, currency_sign, money, shown
from app.tables.intervals import WHY_NOT_A_SUM, total_interval_text, with_intervals
from valuation.engine.licence_estimate import LicenceEstimate
from valuation.engine.result import Result
from valuation.inputs.countries import country_name
from valuation.inputs.scenario import Licence

if TYPE_CHECKING:
    from app.gui.estimates.licence_detail import LicenceDetail

_FEWEST_ROWS, _TABLE_SHARE = 4, 0.4


class EstimatesPage(Page):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.headline, self.subline = Text(tone="title"), Text(tone="quiet")
        self.caution, self.dated = Text(tone="warning"), Text()
        self.movement = Text()
        self.table = FootnotedTable()
        self.first_steps: FirstSteps | None = None  # Most studies never need it.
        self._detail: LicenceDetail | None = None
        self._detail_place = QStackedWidget()
        self.add = button("&Add licence…", lambda: self._edit(None))
        self.edit = button("Ed&it…", self._edit_selected, "Edit the selected licence.")
        self.remove = button("&Remove", self._remove, "Remove the selected licence.")
        self.payments = button(
            "&Payments…", self._payments, "Turn the selected licence's total into a yearly fee."
        )
        self.get_figures = MissingFiguresButton(workspace, listed=True)
        self.intervals = Intervals(self)
        self._caution_row = pane(across((self.caution, 1), self.get_figures))
        self._lay_out()

        self.entered.connect(self.intervals.resume)
        self.left.connect(self.intervals.rest)
        self.intervals.ready.connect(self._show_estimates)
        self.table.current_changed.connect(self._show_selected)
        self.table.filtered.connect(self._show_selected)
        self.table.opened.connect(self._edit_selected)
        self.table.add_action("Edit licence…", self._edit_selected)
        self.table.add_action("Remove licence", self._remove, QKeySequence.StandardKey.Delete)
        self._payments_action = self.table.add_action("Payments…", self._payments)
        paste = self.table.add_action(
            "Paste licences…", self._paste, QKeySequence.StandardKey.Paste
        )
        # On the page too, since a study with no licences has no table.
        paste.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
        self.addAction(paste)
        self.first_focus = self.table

    @property
    def selected(self) -> LicenceEstimate | None:
        row, licences = self.table.current_row(), self.workspace.result.licences
        return licences[row] if row is not None and row < len(licences) else None

    @property
    def detail(self) -> "LicenceDetail":
        """Built after the first paint, so that the estimates do not wait for matplotlib to load."""
        if self._detail is None:
            from app.gui.estimates.licence_detail import LicenceDetail

            self._detail = LicenceDetail(self.workspace)
            self._detail.show_licence(self.workspace.selected_licence)
            self._detail_place.addWidget(self._detail)
        return self._detail

    def refresh(self) -> None:
        result = self.workspace.result
        total = "No estimate yet" if result.total is None else money(result.total, result.currency)
        self.headline.setText(total if result.total is None else f"Total {total}")
        exact = f"{currency_sign(result.currency)}{shown(result.total, 'number')}"
        self.headline.setToolTip("" if result.total is None else exact)
        dated = dated_totals_text(result, result.real_total, result.present_value)
        self.dated.say(dated and f"The total is {dated}")
        moved = self.workspace.movement
        self.movement.setText(moved and f"{moved[0].upper()}{moved[1:]} at the last change")
        self.movement.setToolTip(tip(self.workspace.last_edit))
        self._guide(guiding := needs_first_steps(self.workspace))
        lacking = int(result.lacking_deals.sum())
        cautions = [f"{note.text}." for note in result.notes if note.name == "partial_total"]
        if lacking:
            cautions.append(f"{counted(lacking, 'deal')} cannot be valued, for want of figures.")
            cautions += filter(None, [fill_gaps_advice(result, result.wanted_figures)])
        self.caution.setText(" ".join(cautions))
        lacks_any = lacking or any(each.population is None for each in result.licences)
        self.get_figures.offer(result.wanted_figures["series"] if lacks_any else ())
        self._caution_row.setVisible(bool(cautions or lacks_any) and not guiding)
        self.intervals.follow(result)
        self._show_estimates()
        if self.table.current_row() is None and result.licences:
            self.table.select_key(licence_key(result.licences[0].licence.name))
        self._fit_table()
        self._show_selected()

    def let_go(self) -> None:
        self.intervals.forget()
        if self._detail:
            self._detail.benchmarks.let_go()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self._detail is None:
            QTimer.singleShot(0, self, lambda: self.detail)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_table()

    def _guide(self, guiding: bool) -> None:
        if guiding and self.first_steps is None:
            self.first_steps = FirstSteps(self.workspace, lambda: self._edit(None))
            self._column.addWidget(self.first_steps, 1)
        if steps := self.first_steps:
            has_licences = bool(self.workspace.scenario.licences)
            steps.refresh()
            steps.setVisible(guiding)
            self._detail_place.setVisible(not guiding)
            self.table.setVisible(has_licences)
            self.first_focus = self.table if has_licences else steps.first_button

    def _show_estimates(self) -> None:
        result, intervals = self.workspace.result, self.intervals
        interval = total_interval_text(intervals.found, result.currency)
        has_one = result.total is not None and not intervals.refusal
        self.subline.setText(" · ".join(filter(None, (interval * has_one, _subline(result)))))
        self.subline.setToolTip(tip(intervals.refusal or WHY_NOT_A_SUM * has_one))
        estimates = saying_where_empty(estimates_table(result))
        table = with_intervals(estimates, intervals.found, "…" * intervals.pending)
        self.table.exported_columns = table.columns
        self.table.show_table(with_checks(table, result))

    def _lay_out(self) -> None:
        buttons = self.add, self.edit, self.remove, self.payments
        top = across(self.headline, 8, (self.movement, 1), *buttons, spacing=6)
        words = self.dated, self.subline, self._caution_row
        # The table has first call on the height.
        body = (self.table, 100), self.table.footnotes, (self._detail_place, 1)
        self._column = down(top, *words, *body, spacing=4)
        self.setLayout(self._column)

    def _fit_table(self) -> None:
        """Tall enough for every licence, unless that would squeeze the chart."""
        table = self.table
        wanted = table.height_for_rows(len(table.table.rows))
        if table.horizontalHeader().length() > table.viewport().width():
            wanted += table.horizontalScrollBar().sizeHint().height()
        most = max(round(self.height() * _TABLE_SHARE), table.height_for_rows(_FEWEST_ROWS))
        table.setMaximumHeight(min(wanted, most))
        # Where the words around it wrap, it gives way rather than run under its footnotes.
        table.setMinimumHeight(min(wanted, table.height_for_rows(1)))

    def _show_selected(self) -> None:
        licence = self.selected
        self.edit.setEnabled(licence is not None)
        self.remove.setEnabled(licence is not None)
        for each in (self.payments, self._payments_action):
            each.setEnabled(licence is not None and licence.total is not None)
        self.workspace.selected_licence = licence.licence.name if licence else None
        if self._detail:
            self._detail.show_licence(self.workspace.selected_licence)

    def _edit_selected(self) -> None:
        if selected := self.selected:
            self._edit(selected.licence)

    def _edit(self, licence: Licence | None) -> None:
        dialog = LicenceDialog(self, self.workspace, licence)

        def select_it() -> None:
            self.table.clear_filters()
            self.table.select_key(licence_key(dialog.saved_name))
            self._show_selected()

        dialog.accepted.connect(select_it)
        dialog.open()

    def _paste(self) -> None:
        from app.gui.estimates.paste_dialog import PasteLicencesDialog

        with dialogs.reporting(self):
            PasteLicencesDialog(self, self.workspace, QApplication.clipboard().text()).open()

    def _payments(self) -> None:
        self.workspace.finishing_edits.emit()
        if (selected := self.selected) and selected.total is not None:
            self.workspace.page_wanted.emit("Calculators")
            self.workspace.payments_wanted.emit(selected)

    def _remove(self) -> None:
        if selected := self.selected:
            kept = [each for each in self.workspace.scenario.licences if each != selected.licence]
            with dialogs.reporting(self):
                self.workspace.edit_scenario(
                    f"Remove licence {selected.licence.name}", licences=kept
                )


def _subline(result: Result) -> str:
    if not result.licences:
        return "Four steps lead to a price for each licence."
    licences, home = counted(len(result.licences), "licence"), country_name(result.scenario.home)
    return f"{licences} in {home} · {basis(result.scenario)} · each priced at its own start"
