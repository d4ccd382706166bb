"""The page list and its pages. A page is imported and built when it is first shown."""

from importlib import import_module

from PySide6.QtCore import QPoint, QSize, Qt
from PySide6.QtWidgets import QFrame, QListWidget, QStackedWidget, QTabBar, QWidget

from app.gui.page import Page
from app.gui.widgets.containers import FLUSH, across, down, pane
from app.gui.widgets.table_look import PaddedCells
from app.gui.widgets.table_view import TableView
from app.gui.workspace import Workspace

# Each page's title, and its package and class.
PAGES = {
    "Estimates": ("estimates", "EstimatesPage"),
    "Benchmarks": ("benchmarks", "BenchmarksPage"),
    "Bills": ("bills", "BillsPage"),
    "Scenarios": ("scenarios", "ScenariosPage"),
    "Analysis": ("analysis", "AnalysisPage"),
    "Calculators": ("calculators", "CalculatorsPage"),
    "Reference data": ("reference", "ReferencePage"),
    "History": ("history", "HistoryPage"),
}


class Pages(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace = workspace
        self._built: dict[str, Page] = {}
        self.stack = QStackedWidget()
        self.list = QListWidget()
        self.list.setFrameShape(QFrame.Shape.NoFrame)
        self.list.setAccessibleName("Pages")
        self.list.addItems(list(PAGES))
        self.list.setItemDelegate(PaddedCells(self.list))
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        metrics = self.fontMetrics()
        for row in range(len(PAGES)):
            self.list.item(row).setSizeHint(QSize(0, metrics.height() + 18))
        self.list.setFixedWidth(max(map(metrics.horizontalAdvance, PAGES)) + 20)
        self.side_column = down(self.list, spacing=0)  # with room for the button that collapses it
        self.side = pane(self.side_column)
        self.row = across(self.side, (self.stack, 1), spacing=0, margins=FLUSH)
        self.setLayout(self.row)
        self.list.currentTextChanged.connect(self._turn_to)
        workspace.page_wanted.connect(self.show_page)
        self.list.setCurrentRow(0)

    @property
    def title(self) -> str:
        return self.list.currentItem().text()

    @property
    def current(self) -> Page:
        return self._page(self.title)

    def show_page(self, title: str) -> Page:
        self.list.setCurrentRow(list(PAGES).index(title))
        page = self._page(title)
        page.first_focus.setFocus(Qt.FocusReason.ShortcutFocusReason)
        return page

    def step_tab(self, step: int) -> None:
        """Move along the page's uppermost row of tabs, wherever the focus is."""
        page = self.current
        if bars := [bar for bar in page.findChildren(QTabBar) if bar.isVisible()]:
            bar = min(bars, key=lambda each: each.mapTo(page, QPoint()).y())
            bar.setCurrentIndex((bar.currentIndex() + step) % bar.count())

    def _turn_to(self, title: str) -> None:
        self.stack.setCurrentWidget(self._page(title))

    def _page(self, title: str) -> Page:
        if title not in self._built:
            package, name = PAGES[title]
            page = getattr(import_module(f"app.gui.{package}.page"), name)(self.workspace)
            page.study_replaced.connect(lambda: _clear_filters(page))
            self._built[title] = page
            self.stack.addWidget(page)
        return self._built[title]


def _clear_filters(page: Page) -> None:
    for table in page.findChildren(TableView):
        table.clear_filters()
