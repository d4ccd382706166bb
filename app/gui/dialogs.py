"""Plain messages and questions, and choosing files."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from PySide6.QtCore import QStandardPaths, Qt, QTimer
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QMessageBox,
    QPushButton,
    QToolButton,
    QWidget,
)

from app.gui.preferences import preferences
from valuation.errors import InputError

STUDY_ENDING = "mhzpop"
STUDIES = {STUDY_ENDING: "MHzPop study"}
SHEETS = {"csv": "CSV", "xlsx": "Excel workbook"}
TABLE_FILES = "*.csv *.tsv *.txt *.xlsx *.xlsm *.xls *.ods *.zip *.gz *.json"
_ARROWS = {
    "backButton": Qt.ArrowType.LeftArrow,
    "forwardButton": Qt.ArrowType.RightArrow,
    "toParentButton": Qt.ArrowType.UpArrow,
}


def tell(
    parent: QWidget | None,
    message: str,
    details: str = "",
    icon: QMessageBox.Icon = QMessageBox.Icon.Warning,
) -> None:
    box = _message_box(parent, message, icon)
    box.setDetailedText(details)
    box.addButton(QMessageBox.StandardButton.Ok)
    _remove_icons(box)
    box.exec()
    box.deleteLater()


def confirm(parent: QWidget | None, question: str, verb: str) -> bool:
    """Ask before something that Undo cannot take back."""
    box = _message_box(parent, question, QMessageBox.Icon.Question)
    yes = box.addButton(verb, QMessageBox.ButtonRole.AcceptRole)
    box.addButton(QMessageBox.StandardButton.Cancel)
    _remove_icons(box)
    box.exec()
    box.deleteLater()
    return box.clickedButton() is yes


def ok_and_cancel(dialog: QDialog, verb: str) -> tuple[QDialogButtonBox, QPushButton]:
    """The buttons that close a dialog, and the one of them that accepts it."""
    kinds = QDialogButtonBox.StandardButton
    buttons = QDialogButtonBox(kinds.Ok | kinds.Cancel)
    buttons.button(kinds.Ok).setText(verb)
    buttons.accepted.connect(dialog.accept)
    buttons.rejected.connect(dialog.reject)
    _remove_icons(buttons)
    return buttons, buttons.button(kinds.Ok)


@contextmanager
def reporting(parent: QWidget | None) -> Iterator[None]:
    """Show bad input, or a file that cannot be used, as a message, and carry on."""
    try:
        yield
    except InputError as error:
        tell(parent, str(error))
    except OSError as error:
        tell(parent, f"{error.filename or 'The file'}: {error.strerror or error}.")


def choose_files(parent: QWidget, title: str, kinds: str, *, several: bool = True) -> list[Path]:
    """`kinds` is a Qt name filter, such as "Tables (*.csv *.xlsx)"."""
    dialog = QFileDialog(parent, title, str(_last_folder()), f"{kinds};;All files (*)")
    modes = QFileDialog.FileMode
    dialog.setFileMode(modes.ExistingFiles if several else modes.ExistingFile)
    return _chosen(dialog)


def choose_new_file(
    parent: QWidget, title: str, name: str, kinds: Mapping[str, str], *, replace: bool = True
) -> Path | None:
    """Where to write. `kinds` gives each ending's description, the usual one first."""
    endings = {f"{description} (*.{ending})": ending for ending, description in kinds.items()}
    dialog = QFileDialog(parent, title, str(_last_folder()), ";;".join(endings))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setOption(QFileDialog.Option.DontConfirmOverwrite, not replace)
    dialog.setDefaultSuffix(usual := next(iter(kinds)))
    dialog.filterSelected.connect(lambda kind: dialog.setDefaultSuffix(endings[kind]))
    stem = "".join(c if c.isprintable() and c not in '\\/:*?"<>|' else " " for c in name)
    dialog.selectFile(f"{' '.join(stem.split())}.{usual}")
    chosen = _chosen(dialog)
    if not chosen or chosen[0].suffix.lower()[1:] in kinds:
        return next(iter(chosen), None)
    # Qt takes the ".5 GHz" of "2.5 GHz" for an ending, and adds none.
    path = chosen[0].with_name(f"{chosen[0].name}.{dialog.defaultSuffix()}")
    return (
        path
        if not (replace and path.exists()) or confirm(parent, f"Replace {path}?", "Replace")
        else None
    )


def choose_new_study(parent: QWidget, title: str, name: str) -> Path | None:
    return choose_new_file(parent, title, name, STUDIES, replace=False)


def _message_box(parent: QWidget | None, text: str, icon: QMessageBox.Icon) -> QMessageBox:
    box = QMessageBox(icon, "MHzPop", text, parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    return box


def _remove_icons(parent: QWidget) -> None:
    """Qt adds its own on Linux. A style sheet or a proxy style would slow every repaint."""
    for button in parent.findChildren(QPushButton):
        button.setIcon(QIcon())


def _tidy_file_dialog(dialog: QFileDialog) -> None:
    """Qt's own, used where the system has none, has black arrows whatever the theme."""
    _remove_icons(dialog)
    for button in dialog.findChildren(QToolButton):
        button.setArrowType(_ARROWS.get(button.objectName(), Qt.ArrowType.NoArrow))


def _last_folder() -> Path:
    documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    folder = Path(str(preferences().value("folder", documents)))
    return folder if folder.is_dir() else Path.home()


def _chosen(dialog: QFileDialog) -> list[Path]:
    QTimer.singleShot(0, dialog, lambda: _tidy_file_dialog(dialog))  # It has no buttons yet.
    paths = [Path(name) for name in dialog.selectedFiles()] if dialog.exec() else []
    dialog.deleteLater()
    if paths:
        preferences().setValue("folder", str(paths[0].parent))
    return paths
