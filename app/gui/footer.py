"""The foot of the window: the study's notice, the selection's sum, and the last export."""

from pathlib import Path
from weakref import WeakSet

from PySide6.QtCore import Qt, QTimer, QUrl
from PySide6.QtGui import QDesktopServices, QResizeEvent
from PySide6.QtWidgets import QApplication, QStatusBar, QToolBar, QWidget
from shiboken6 import isValid

from app.gui import dialogs
from app.gui.widgets.containers import across
from app.gui.widgets.labels import Text, tip, tool_button
from app.gui.widgets.table_view import TableView
from app.gui.workspace import Workspace

_OFFER_MS = 30_000


class NoticeBar(QToolBar):
    """The study's caveat, across the whole window and on as many lines as it needs."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(movable=False)
        self._workspace = workspace
        self.text = Text(tone="quiet")
        small = self.text.font()
        small.setPointSizeF(small.pointSizeF() * 0.88)
        self.text.setFont(small)
        self.text.setParent(self)
        workspace.changed.connect(self._refresh)
        self._refresh()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def _refresh(self) -> None:
        self.text.setText(notice := self._workspace.contents.notice)
        self.setHidden(not notice)
        self._fit()

    def _fit(self) -> None:
        width = max(self.width() - 12, 400)
        self.text.setGeometry(6, 2, width, self.text.heightForWidth(width))
        self.setFixedHeight(max(self.text.height(), 0) + 3)


class SelectionStatus(Text):
    """The rows that filters leave, and the selection's sum, for the table last worked in."""

    def __init__(self, bar: QStatusBar) -> None:
        # Wrapping would make the bar tall even where one line fits.
        super().__init__(wrap=False, selectable=True)
        self.setMinimumWidth(1)
        self._bar = bar
        self._table: TableView | None = None
        self._watched: WeakSet[TableView] = WeakSet()
        self.setIndent(4)
        # A drag changes the selection at every row, and a large one takes a moment to sum.
        self._soon = QTimer(self, singleShot=True, interval=40)
        self._soon.timeout.connect(self._refresh)
        if isinstance(application := QApplication.instance(), QApplication):
            application.focusChanged.connect(self._follow_focus)

    def _follow_focus(self) -> None:
        table = QApplication.focusWidget()
        if isinstance(table, TableView) and table.window() is self.window():
            self._table, selection, cells = table, table.selectionModel(), table.cells
            if table not in self._watched:
                self._watched.add(table)
                signals = selection.selectionChanged, selection.currentChanged
                for signal in (*signals, cells.modelReset, cells.dataChanged):
                    signal.connect(self._refresh_soon)
        self._refresh_soon()

    def _refresh_soon(self) -> None:
        self._soon.start()

    def _refresh(self) -> None:
        table, text = self._table, ""
        if table is not None and isValid(table) and table.isVisible():
            cells = table.cells
            count = f"{len(cells.kept):,} of {cells.table.body:,} rows"
            text = table.summary() or count * cells.filtered
        if self.fontMetrics().horizontalAdvance(text) > self.width() - self.indent():
            text = text.replace(" · Median", "\nMedian")
        if text and text != self.text():
            self._bar.clearMessage()
        self.setText(text)


class ExportOffer(QWidget):
    """Buttons for the file just exported, which last as long as the message about it."""

    def __init__(self, bar: QStatusBar, workspace: Workspace) -> None:
        super().__init__()
        self._bar, self._path = bar, Path()
        self.open = tool_button("Open", "Open the exported file")
        self.folder = tool_button("Show folder", "Open the exported file's folder")
        self.open.setShortcut("Ctrl+Shift+O")
        self.open.clicked.connect(lambda: self._open(self._path))
        self.folder.clicked.connect(lambda: self._open(self._path.parent))
        self.setLayout(across(self.open, self.folder, margins=(0, 0, 12, 0)))
        for each in (self.open, self.folder):
            each.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.hide()
        workspace.exported.connect(self._offer)
        bar.messageChanged.connect(self.hide)

    def _offer(self, path: Path) -> None:
        self._path = path
        self._bar.showMessage(f"Exported {path.name}", _OFFER_MS)
        self.open.setToolTip(tip(f"{path}\nCtrl+Shift+O"))
        self.show()

    def _open(self, path: Path) -> None:
        if not (path.exists() and QDesktopServices.openUrl(QUrl.fromLocalFile(path.absolute()))):
            cause = "no program is set to open it" if path.exists() else "it is no longer there"
            dialogs.tell(self, f"{path} cannot be opened, because {cause}.")
