"""Showing what new figures would change, and taking them into the study as one undo step."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QCheckBox, QDialog, QPlainTextEdit, QTabWidget, QWidget

from app.gui import dialogs
from app.gui.reference.currency_panel import CurrencyPanel
from app.gui.reference.questions import read_asking
from app.gui.tasks import run_with_progress
from app.gui.widgets.containers import down
from app.gui.widgets.labels import Text
from app.gui.widgets.table_view import TableView
from app.gui.workspace import Workspace
from app.readers.reference.planning import FigureReview, review
from app.readers.reference.reading import Reading
from app.tables.formats import counted, typeset
from app.tables.moves import effect_table, total_effect
from app.tables.reference import revisions_table

_FILES = f"Tables ({dialogs.TABLE_FILES})"
_MOST_FILES_NAMED = 6
Reviewer = Callable[[QWidget, Mapping[str, str], bool], FigureReview | None]


def choose_reference(workspace: Workspace, parent: QWidget) -> None:
    if paths := dialogs.choose_files(parent, "Import reference figures", _FILES):
        import_reference(workspace, parent, paths)


def import_reference(workspace: Workspace, parent: QWidget, paths: Sequence[Path]) -> bool:
    """Read, ask, show and import. True if the figures were taken into the study."""
    with dialogs.reporting(parent):
        readings = []
        for path in paths:
            if (reading := read_asking(parent, path)) is None:
                return False
            readings.append(reading)
        title = f"Import {paths[0].name if len(paths) == 1 else counted(len(paths), 'file')}"
        return bool(readings) and take_readings(workspace, parent, readings, title)
    return False


def take_readings(
    workspace: Workspace,
    parent: QWidget,
    readings: Sequence[Reading],
    title: str,
    *,
    always_ask: bool = True,
) -> bool:
    contents = workspace.contents

    def reviewer(over: QWidget, units: Mapping[str, str], fill_gaps: bool) -> FigureReview | None:
        doing = "Comparing with the study's figures"
        work = partial(review, contents, readings, units, title, fill_gaps)
        return run_with_progress(over, doing, lambda _: work())

    reviewed = reviewer(parent, {}, False)
    if reviewed and reviewed.older:
        reviewed = reviewer(parent, {}, True)
    if reviewed is None:
        return False
    in_doubt = reviewed.older or reviewed.warnings or any(c.reason for c in reviewed.choices)
    if always_ask or in_doubt or reviewed.questions or len(reviewed.revised):
        dialog = ReviewDialog(parent, title, reviewed, reviewer)
        accepted, reviewed = dialog.exec(), dialog.reviewed
        dialog.deleteLater()
        if not accepted:
            return False
    if workspace.contents is not contents:  # Someone else has written to the study meanwhile.
        return take_readings(workspace, parent, readings, title)
    workspace.apply(reviewed.change)
    workspace.said.emit(f"{title}: {reviewed.summary}")
    return True


class ReviewDialog(QDialog):
    def __init__(
        self, parent: QWidget, title: str, reviewed: FigureReview, reviewer: Reviewer
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.resize(860, 540)
        self.reviewed, self._reviewer = reviewed, reviewer
        self.summary, self.total = Text(tone="heading"), Text()
        self.held, self.caution = Text(tone="quiet"), Text(tone="warning")
        self.fill_gaps = QCheckBox("&Fill gaps only: add what the study lacks, and replace nothing")
        self.fill_gaps.setChecked(reviewed.fills_gaps)
        self.fill_gaps.toggled.connect(self._review_again)
        self.effect, self.revisions = TableView(), TableView()
        self.effect.empty_text = "The scenario has no licences to price."
        self.revisions.empty_text = "No figure of the study's would be replaced."
        self.currencies = CurrencyPanel(reviewed.choices, reviewed.questions)
        self.currencies.chosen.connect(self._review_again)
        self.notes = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.tabs = QTabWidget()
        self.tabs.addTab(self.effect, "&Estimates")
        self.tabs.addTab(self.revisions, "")
        self.tabs.addTab(self.currencies, f"&Currencies ({len(reviewed.choices)})")
        self.tabs.addTab(self.notes, "&How it was read")
        self.tabs.setTabVisible(self.tabs.indexOf(self.currencies), bool(reviewed.choices))
        if reviewed.questions:
            self.tabs.setCurrentWidget(self.currencies)
        buttons, self.ok = dialogs.ok_and_cancel(self, "Import")
        words = self.summary, self.total, self.held, self.caution
        self.setLayout(down(*words, self.fill_gaps, (self.tabs, 1), buttons))
        self._show(reviewed)

    def _review_again(self) -> None:
        if reviewed := self._reviewer(self, self.currencies.units, self.fill_gaps.isChecked()):
            self._show(reviewed)
        else:
            self.reject()

    def _show(self, reviewed: FigureReview) -> None:
        self.reviewed = reviewed
        self.summary.setText(reviewed.summary)
        self.total.setText(typeset(total_effect(reviewed.before, reviewed.after)))
        named, others = reviewed.held[:_MOST_FILES_NAMED], len(reviewed.held) - _MOST_FILES_NAMED
        more = [f"And {counted(others, 'more file')}."] if others > 0 else []
        self.held.setText("\n".join([*named, *more]))
        asks = [f"Choose the currency of the {choice.subject}." for choice in reviewed.questions]
        self.caution.say(" ".join(filter(None, [*asks, reviewed.older, *reviewed.warnings])))
        self.fill_gaps.setVisible(reviewed.fills_gaps or bool(len(reviewed.revised)))
        self.effect.show_table(effect_table(reviewed.before, reviewed.after))
        in_use = {*reviewed.after.dataset.deals["country"], reviewed.after.scenario.home}
        self.revisions.show_table(revisions_table(reviewed.revised, in_use))
        self.tabs.setTabText(1, f"&Revised figures ({len(reviewed.revised):,})")
        lines = (f"\n{note}" if note in reviewed.held else note for note in reviewed.notes)
        self.notes.setPlainText("\n".join(lines).strip())
        self.ok.setEnabled(not reviewed.questions)
