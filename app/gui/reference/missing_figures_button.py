"""The button that stands wherever a missing figure is named."""

from collections.abc import Iterable

from PySide6.QtWidgets import QMenu, QPushButton, QWidget

from app.gui.workspace import Workspace
from app.tables.figure_sources import figure_sources


class MissingFiguresButton(QPushButton):
    def __init__(self, workspace: Workspace, *, listed: bool = False) -> None:
        """`listed` is for figures that the scenario itself lacks, which Reference data lists."""
        super().__init__("&Get missing figures", autoDefault=False)
        self.hide()
        self._workspace = workspace
        menu = QMenu(self)
        self.download = menu.addAction("&Download from the World Bank", self._download)
        self.import_file = menu.addAction("&Import a file…", self._import)
        self.list = menu.addAction("&List them, to type in", self._list)
        self.list.setVisible(listed)
        self.setMenu(menu)

    def offer(self, series: Iterable[str]) -> None:
        """Show the button if any series is lacking."""
        sources = figure_sources(series, self._workspace.result, every_deal=True)
        self.download.setVisible(bool(sources.downloadable))
        self.setToolTip(sources.elsewhere)
        self.setVisible(bool(sources.lacking))

    def _download(self) -> None:
        fetch_figures(self._workspace, self)

    def _import(self) -> None:
        choose_figures(self._workspace, self)

    def _list(self) -> None:
        self._workspace.page_wanted.emit("Reference data")


# The readers are imported on first use, to keep them out of the start-up.
def fetch_figures(workspace: Workspace, parent: QWidget) -> None:
    from app.gui.reference import download

    download.download_reference(workspace, parent)


def choose_figures(workspace: Workspace, parent: QWidget) -> None:
    from app.gui.reference import review

    review.choose_reference(workspace, parent)
