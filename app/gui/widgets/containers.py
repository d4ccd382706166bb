"""Rows, columns, tabs, split panes and scrolling panels, as several pages set them up."""

from collections.abc import Iterable, Iterator
from functools import reduce
from typing import TypeAlias

from PySide6.QtCore import QPoint, QRect, QSize, Qt
from PySide6.QtWidgets import (
    QBoxLayout,
    QFrame,
    QHBoxLayout,
    QLayout,
    QLayoutItem,
    QScrollArea,
    QSplitter,
    QTabBar,
    QVBoxLayout,
    QWidget,
)

# A widget or a layout, alone or with its share of the spare room; a gap in pixels; or `STRETCH`.
Part: TypeAlias = QWidget | QLayout | tuple[QWidget, int] | int | None
Margins: TypeAlias = tuple[int, int, int, int]  # left, top, right and bottom
STRETCH = None
FLUSH: Margins = 0, 0, 0, 0
_FLOW_GAP = 22


def across(*parts: Part, spacing: int = -1, margins: Margins | None = None) -> QBoxLayout:
    """A row. Spacing and margins that are not given are the style's."""
    return _filled(QHBoxLayout(), parts, spacing, margins)


def down(*parts: Part, spacing: int = -1, margins: Margins | None = None) -> QBoxLayout:
    """A column, likewise."""
    return _filled(QVBoxLayout(), parts, spacing, margins)


def pane(layout: QLayout, margins: Margins = FLUSH) -> QWidget:
    """A layout as a widget, which can be hidden or put in a splitter."""
    widget = QWidget()
    layout.setContentsMargins(*margins)
    widget.setLayout(layout)
    return widget


def _filled(
    layout: QBoxLayout, parts: Iterable[Part], spacing: int, margins: Margins | None
) -> QBoxLayout:
    layout.setSpacing(spacing)
    if margins:
        layout.setContentsMargins(*margins)
    for part in parts:
        if part is STRETCH:
            layout.addStretch()
        elif isinstance(part, int):
            layout.addSpacing(part)
        elif isinstance(part, QLayout):
            layout.addLayout(part)
        else:
            layout.addWidget(*(part if isinstance(part, tuple) else (part, 0)))
    return layout


class ScrollPanel(QScrollArea):
    """A column of controls that scrolls only up and down, and is not itself a stop for Tab."""

    def __init__(self, body: QWidget | None = None) -> None:
        super().__init__(widgetResizable=True)
        if body is not None:
            self.setWidget(body)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)


class FlowLayout(QLayout):
    """Items in a row at their own sizes. One that would be cut goes to the next line."""

    def __init__(self) -> None:
        super().__init__()
        self._items: list[QLayoutItem] = []

    def addItem(self, item: QLayoutItem) -> None:
        self._items.append(item)

    def count(self) -> int:
        return len(self._items)

    def itemAt(self, at: int) -> QLayoutItem | None:
        return self._items[at] if 0 <= at < len(self._items) else None

    def takeAt(self, at: int) -> QLayoutItem | None:
        return self._items.pop(at) if 0 <= at < len(self._items) else None

    def expandingDirections(self) -> Qt.Orientation:
        return Qt.Orientation(0)

    def hasHeightForWidth(self) -> bool:
        return True

    def heightForWidth(self, width: int) -> int:
        return max((place.bottom() + 1 for _, place in self._places(width)), default=0)

    def sizeHint(self) -> QSize:
        return self.minimumSize()

    def minimumSize(self) -> QSize:
        return reduce(QSize.expandedTo, (item.sizeHint() for item in self._items), QSize(0, 0))

    def setGeometry(self, room: QRect) -> None:
        super().setGeometry(room)
        for item, place in self._places(room.width()):
            item.setGeometry(place.translated(room.topLeft()))

    def _places(self, width: int) -> Iterator[tuple[QLayoutItem, QRect]]:
        x = y = bottom = 0
        for item in self._items:
            if not item.isEmpty():
                size = item.sizeHint()
                if x and x + size.width() > width:
                    x, y = 0, bottom + 4
                yield item, QRect(QPoint(x, y), size)
                x, bottom = x + size.width() + _FLOW_GAP, max(bottom, y + size.height())


def name_tabs(tabs: QTabBar, titles: list[str]) -> None:
    """The same titles keep the chosen tab. A single one is not shown."""
    if titles != [tabs.tabText(at) for at in range(tabs.count())]:
        tabs.blockSignals(True)
        while tabs.count():
            tabs.removeTab(0)
        for title in titles:
            tabs.addTab(title)
        tabs.blockSignals(False)
    tabs.setVisible(len(titles) > 1)


def split_panes(sizes: dict[QWidget, int], *, across: bool = False) -> QSplitter:
    """Panes down the page or across it, which start in these proportions and cannot collapse."""
    way = Qt.Orientation.Horizontal if across else Qt.Orientation.Vertical
    splitter = QSplitter(way, childrenCollapsible=False)
    for pane in sizes:
        splitter.addWidget(pane)
    splitter.setSizes(list(sizes.values()))
    return splitter
