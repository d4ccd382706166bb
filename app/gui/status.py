"""The status bar's word on the study file, which it watches for other people's changes."""

from functools import partial

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QWidget

from app.gui.tasks import DelayedJob
from app.gui.widgets.containers import across
from app.gui.widgets.labels import Text, tip
from app.gui.widgets.table_view import TableView
from app.gui.workspace import Workspace
from app.tables.fingerprint import fingerprint
from valuation.errors import InputError

_WATCH_MS, _PAUSE_MS = 2_000, 150
_LONGEST = 110


class StudyStatus(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace = workspace
        self.trouble = Text(tone="error", wrap=False)
        self.saved = Text("Every change is saved", "quiet", wrap=False)
        self.fingerprint = Text(tone="quiet", wrap=False, selectable=True)
        self.fingerprint.setToolTip(
            tip("Identifies the deals, reference figures and scenario. Exports carry it too.")
        )
        # As wide as any, so that the words beside it do not shift at each edit.
        widest = self.fingerprint.fontMetrics().horizontalAdvance("Fingerprint DDDD-0000-0000")
        self.fingerprint.setMinimumWidth(widest)
        labels = self.trouble, self.saved, self.fingerprint
        self.setLayout(across(*labels, spacing=18, margins=(0, 0, 4, 0)))
        self._watch = QTimer(self, interval=_WATCH_MS)
        self._watch.timeout.connect(self.look_at_file)
        self._watch.start()
        # A large study's takes a moment, so it waits for the page and runs in the background.
        self._hashing = DelayedJob(self, _PAUSE_MS)
        self._hashing.finished.connect(
            lambda found: self.fingerprint.setText(f"Fingerprint {found}")
        )
        workspace.changed.connect(self._refresh)
        self._refresh()

    def stop_watching(self) -> None:
        self._watch.stop()

    def look_at_file(self) -> None:
        # A reload would wipe an open cell. Its edit, or a dialog's, is refused if it goes stale.
        in_cell = any(table.editing for table in self.window().findChildren(TableView))
        if QApplication.activeModalWidget() is None and not in_cell:
            try:
                self.workspace.take_outside_changes()
            except InputError as error:
                self._show_trouble(str(error))
            else:
                self._show_trouble()

    def _refresh(self) -> None:
        self.fingerprint.setText("Fingerprint …")
        contents = self.workspace.contents
        self._hashing.start_soon(partial(fingerprint, contents, contents.scenario()))
        self._show_trouble()

    def _show_trouble(self, trouble: str = "") -> None:
        study = self.workspace.study
        trouble = trouble or (study.read_only and f"Read-only: {study.read_only}")
        self.saved.setVisible(not trouble)
        trouble = trouble or study.backup_problem
        self.trouble.say(trouble if len(trouble) <= _LONGEST else f"{trouble[:_LONGEST]}…")
        self.trouble.setToolTip(tip(trouble))
