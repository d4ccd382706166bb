"""Menu entries that act on the study as the analyst sees it, and report bad input plainly."""

from collections.abc import Callable

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu, QWidget

from app.gui import dialogs
from app.gui.workspace import Workspace


class Commands:
    def __init__(self, window: QWidget, workspace: Workspace) -> None:
        self._window, self._workspace = window, workspace

    def add(
        self,
        menu: QMenu,
        text: str,
        slot: Callable[[], object],
        keys: QKeySequence.StandardKey | str = "",
    ) -> QAction:
        def run() -> None:
            self._workspace.finishing_edits.emit()
            with dialogs.reporting(self._window):
                slot()

        action = menu.addAction(text)
        action.setShortcut(QKeySequence(keys))
        action.triggered.connect(run)
        return action
