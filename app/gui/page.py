"""What every page has in common: it follows the study, but only works while it is in view."""

from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QWidget

from app.gui.workspace import Workspace


class Page(QWidget):
    study_replaced = Signal()  # once another study is shown, so that filters can be dropped
    entered = Signal()  # once it is in view and up to date, so that background work can resume
    left = Signal()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace = workspace
        # Not a focus proxy, which would make Tab skip whatever stands before it.
        self.first_focus: QWidget = self
        self._stale, self._study = True, workspace.study
        workspace.revaluing.connect(self._let_go_if_hidden)
        workspace.changed.connect(self._follow_study)

    @property
    def export_notice(self) -> str:
        """The caveat that goes with any table exported from this page."""
        return self.workspace.contents.notice

    def refresh(self) -> None:
        """Show the study as it now is."""
        raise NotImplementedError

    def let_go(self) -> None:
        """Drop a result that went out of date while the page was hidden, as it may be large."""

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if self._stale:
            self._follow_study()
        self.entered.emit()

    def hideEvent(self, event: QHideEvent) -> None:
        super().hideEvent(event)
        self.left.emit()

    def _let_go_if_hidden(self) -> None:
        self._stale = not self.isVisible()
        if self._stale:
            self.let_go()

    def _follow_study(self) -> None:
        self._let_go_if_hidden()
        if not self._stale:
            self.refresh()
            if self._study is not self.workspace.study:
                self._study = self.workspace.study
                self.study_replaced.emit()


def offer_to_open(widget: QWidget, path: Path) -> None:
    """For a file that has just been exported from this widget."""
    if page := page_of(widget):
        page.workspace.exported.emit(path)


def page_of(widget: QWidget | None) -> Page | None:
    while widget is not None and not isinstance(widget, Page):
        widget = widget.parentWidget()
    return widget
