"""The World Bank download, as any page may offer it."""

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from app.gui import dialogs
from app.gui.reference.review import take_readings
from app.gui.tasks import run_with_progress
from app.gui.workspace import Workspace
from app.readers.reference.download import TITLE, download, kept_download, kept_on
from app.readers.reference.reading import Reading
from app.tables.formats import shown
from valuation.errors import InputError
from valuation.progress import Progress


def download_reference(workspace: Workspace, parent: QWidget) -> bool:
    """Fetch the series as one undo step. True if they were taken into the study."""
    with dialogs.reporting(parent):
        try:
            return _take(workspace, parent, "Downloading from the World Bank", download)
        except InputError as error:
            if error.field != "download" or not (day := kept_on()):
                raise
            question = f"{error}\n\nUse your download of {shown(day, 'date')} instead?"
            if dialogs.confirm(parent, question, "Use it"):
                return use_kept_download(workspace, parent)
    return False


def use_kept_download(workspace: Workspace, parent: QWidget) -> bool:
    with dialogs.reporting(parent):
        return _take(workspace, parent, "Reading your last download", kept_download)
    return False


def _take(
    workspace: Workspace, parent: QWidget, doing: str, work: Callable[[Progress], Reading]
) -> bool:
    reading = run_with_progress(parent, doing, work)
    return reading is not None and take_readings(
        workspace, parent, [reading], TITLE, always_ask=False
    )
