"""What every page has in common: it follows the study, but only works while it is in view."""

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from app.gui.workspace import Workspace


class Page(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace = workspace
        self._stale = True
        workspace.changed.connect(self._follow_study)

    def refresh(self) -> None:
        """Show the study as it now is."""
        raise NotImplementedError

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if self._stale:
            self._follow_study()

    def _follow_study(self) -> None:
        self._stale = not self.isVisible()
        if not self._stale:
            self.refresh()
