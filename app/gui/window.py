"""The main window: the pages, the assumptions dock, the menus and the status bar."""

from functools import partial
from importlib.metadata import version
from pathlib import Path

from PySide6.QtCore import QByteArray, Qt, QTimer
from PySide6.QtGui import (
    QActionGroup,
    QCloseEvent,
    QDragEnterEvent,
    QDropEvent,
    QKeySequence,
)
from PySide6.QtWidgets import QMainWindow, QMenu, QMessageBox

from app.gui import dialogs
from app.gui.assumptions import AssumptionsDock
from app.gui.commands import Commands
from app.gui.file_menu import FileMenu
from app.gui.focus import FocusRings
from app.gui.manual import show_manual
from app.gui.pages import PAGES, Pages
from app.gui.preferences import preferences, remember_study
from app.gui.status import StudyStatus
from app.gui.tasks import Job
from app.gui.theme import THEMES, apply_theme, chosen_theme
from app.gui.widgets.table_view import TableView
from app.gui.workspace import Workspace
from db import Study

_STATUS_MS = 8_000


class MainWindow(QMainWindow):
    def __init__(self, study: Study) -> None:
        super().__init__()
        self.workspace = workspace = Workspace(study)
        workspace.setParent(self)
        self.pages, self.assumptions = Pages(workspace), AssumptionsDock(workspace)
        self.status, self.focus_rings = StudyStatus(workspace), FocusRings(self)
        self._path: Path | None = None
        # The dock first, so that Tab goes from the list to a page that is built later, then here.
        self.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, self.assumptions)
        self.setCentralWidget(self.pages)
        self.statusBar().addWidget(self.status.notice, 1)
        self.statusBar().addPermanentWidget(self.status)
        self.setAcceptDrops(True)

        self._add = Commands(self, workspace).add
        self.file_menu = FileMenu(self, workspace)
        self.menuBar().addMenu(self.file_menu)
        edit, keys = self.menuBar().addMenu("&Edit"), QKeySequence.StandardKey
        self.undo = self._add(edit, "&Undo", workspace.undo, keys.Undo)
        self.redo = self._add(edit, "&Redo", workspace.redo)
        self.redo.setShortcuts([QKeySequence("Ctrl+Y"), QKeySequence("Ctrl+Shift+Z")])
        self.menuBar().addMenu(self.assumptions.chooser.menu)
        self._fill_view_menu(self.menuBar().addMenu("&View"))
        help_menu = self.menuBar().addMenu("&Help")
        self._add(help_menu, "&Manual", lambda: show_manual(self, self.pages.title), "F1")
        self._add(help_menu, "&About MHzPop", self._about)

        workspace.changed.connect(self._refresh)
        workspace.finishing_edits.connect(self._finish_cells)
        workspace.said.connect(self._say)
        workspace.import_wanted.connect(self.file_menu.choose_imports)
        workspace.assumptions_wanted.connect(partial(self._focus_assumptions, "home"))
        self._refresh()
        self.resize(1280, 720)
        if isinstance(geometry := preferences().value("geometry"), QByteArray):
            self.restoreGeometry(geometry)
        self.pages.show_page("Estimates")

    def closeEvent(self, event: QCloseEvent) -> None:
        self.workspace.finishing_edits.emit()
        preferences().setValue("geometry", self.saveGeometry())
        self.status.stop_watching()
        for job in self.findChildren(Job):
            job.cancel()
        self.workspace.study.close()
        super().closeEvent(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        event.acceptProposedAction()
        # Later, so that the file manager is not held up by a dialog.
        QTimer.singleShot(0, self, lambda: self.file_menu.take_files(paths))

    def _fill_view_menu(self, menu: QMenu) -> None:
        for number, title in enumerate(PAGES, 1):
            self._add(menu, f"&{title}", partial(self.pages.show_page, title), f"Ctrl+{number}")
        menu.addSeparator()
        keys = QKeySequence.StandardKey
        for text, step, as_in_excel, usual in (
            ("&Next tab", 1, "Ctrl+PgDown", keys.NextChild),
            ("&Previous tab", -1, "Ctrl+PgUp", keys.PreviousChild),
        ):
            action = self._add(menu, text, partial(self.pages.step_tab, step))
            action.setShortcuts([QKeySequence(as_in_excel), QKeySequence(usual)])
        menu.addSeparator()
        self._add(menu, "Go to the assu&mptions", self._focus_assumptions, "Ctrl+0")
        menu.addAction(self.assumptions.toggleViewAction())
        themes, group = menu.addMenu("&Theme"), QActionGroup(self)
        for theme in THEMES:
            action = self._add(themes, f"&{theme}", partial(self._choose_theme, theme))
            action.setCheckable(True)
            action.setChecked(theme == chosen_theme())
            group.addAction(action)

    def _finish_cells(self) -> None:
        for table in self.findChildren(TableView):
            table.finish_editing()

    def _focus_assumptions(self, name: str = "wacc") -> None:
        self.assumptions.show()
        self.assumptions.form.editors[name].setFocus(Qt.FocusReason.TabFocusReason)

    def _choose_theme(self, theme: str) -> None:
        preferences().setValue("theme", theme)
        apply_theme()

    def _refresh(self) -> None:
        workspace = self.workspace
        for action, verb, title in (
            (self.undo, "&Undo", workspace.undo_title),
            (self.redo, "&Redo", workspace.redo_title),
        ):
            action.setText(f"{verb}: {title.replace('&', '&&')}" if title else verb)
            action.setEnabled(bool(title))
        if workspace.study.path != self._path:
            self._path = workspace.study.path
            self.setWindowTitle(f"{self._path.stem} – MHzPop")
            remember_study(self._path)

    def _say(self, text: str) -> None:
        self.statusBar().showMessage(text, _STATUS_MS)

    def _about(self) -> None:
        about = (
            f"MHzPop {version('mhzpop')}\n\nBenchmarks spectrum prices like for like, and "
            "estimates what a licence renewal should cost.\n\n"
            f"This study is {self.workspace.study.path}"
        )
        dialogs.tell(self, about, icon=QMessageBox.Icon.Information)
