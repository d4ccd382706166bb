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

    @property
    def export_notice(self) -> str:
        """The caveat that goes with any table exported from this page."""
        return self.workspace.contents.notice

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


def page_of(widget: QWidget | None) -> Page | None:
    while widget is not None and not isinstance(widget, Page):
        widget = widget.parentWidget()
    return widget
