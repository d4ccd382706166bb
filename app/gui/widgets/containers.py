"""Tabs and scrolling panels, as several pages set them up."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QScrollArea, QTabBar


class ScrollPanel(QScrollArea):
    """A column of controls that scrolls only up and down, and is not itself a stop for Tab."""

    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)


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
