"""The File menu: studies, imports and exports."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QMenu, QWidget

from app.gui import dialogs
from app.gui.commands import Commands
from app.gui.dialogs import SHEETS, STUDIES, STUDY_ENDING, TABLE_FILES
from app.gui.library import add_library
from app.gui.preferences import recent_studies
from app.gui.report_dialog import choose_report
from app.gui.tasks import run_with_progress
from app.gui.workspace import Workspace
from app.sample import create_sample
from app.writers.export import export
from db import Study
from valuation.progress import Progress

_WORKBOOK, _DOCUMENT = {"xlsx": "Excel workbook"}, {"docx": "Word document"}


class _ExportItem(NamedTuple):
    text: str
    kinds: dict[str, str]  # of file
    table: str | None = None
    shortcut: str = ""
    lean: bool = True
    brief: bool = False


_EXPORTS = (
    _ExportItem("&Adjusted benchmark table", SHEETS, "adjusted", "Ctrl+Shift+E"),
    _ExportItem("&Workbook with formulas", _WORKBOOK),
    _ExportItem("Workbook with every reference figure", _WORKBOOK, lean=False),
    _ExportItem("&Brief", _DOCUMENT, brief=True),
    _ExportItem("&Report", _DOCUMENT),
    _ExportItem("&Deals", SHEETS, "deals"),
    _ExportItem("&Holdings", SHEETS, "holdings"),
    _ExportItem("B&ills", SHEETS, "bills"),
    _ExportItem("Reference &figures", SHEETS, "reference"),
    _ExportItem("&Scenario", {"toml": "Scenario file"}, "scenario"),
)


class FileMenu(QMenu):
    def __init__(self, window: QWidget, workspace: Workspace) -> None:
        super().__init__("&File", window)
        self._window, self.workspace = window, workspace
        self._add = Commands(window, workspace).add
        keys = QKeySequence.StandardKey
        self._add(self, "&New study…", partial(self._create, "Study", Study.create), keys.New)
        self._add(self, "New from the sa&mple…", partial(self._create, "Sample", create_sample))
        self._add(self, "&Open…", self._open, keys.Open)
        self.recent = self.addMenu("Open &recent")
        self.recent.aboutToShow.connect(self._list_recent)
        self._add(self, "Save a &copy…", self._save_copy, "Ctrl+Shift+S")
        self._add(self, "Restore a &backup…", self._restore)
        self.addSeparator()
        self._add(self, "&Import…", self.choose_imports, "Ctrl+I")
        self._add(self, "&Download from the World Bank…", self._download)
        self._add(self, "Add the award &library", partial(add_library, workspace, window))
        exports = self.addMenu("&Export")
        for item in _EXPORTS:
            self._add(exports, f"{item.text}…", partial(self._export, item), item.shortcut)
        self.addSeparator()
        self._add(self, "&Quit", window.close, "Ctrl+Q")

    def choose_imports(self) -> None:
        title = "Import deals, reference figures, a scenario or another study"
        kinds = f"Tables and studies ({TABLE_FILES} *.toml *.{STUDY_ENDING})"
        self.take_files(dialogs.choose_files(self._window, title, kinds), may_open=False)

    def take_files(self, paths: Sequence[Path], *, may_open: bool = True) -> None:
        """Open a study that comes alone, or import anything else."""
        self.workspace.finishing_edits.emit()
        with dialogs.reporting(self._window):
            if may_open and [path.suffix.lower() for path in paths] == [f".{STUDY_ENDING}"]:
                self._open_path(paths[0])
            elif paths:
                from app.gui.importing import import_files

                import_files(self.workspace, self._window, list(paths))

    def _create(self, name: str, create: Callable[[Path], Study]) -> None:
        if path := dialogs.choose_new_study(self._window, "New study", name):
            self.workspace.open(create(path))
            self.workspace.page_wanted.emit("Estimates")

    def _open(self) -> None:
        kinds = f"MHzPop studies (*.{STUDY_ENDING})"
        for path in dialogs.choose_files(self._window, "Open a study", kinds, several=False):
            self._open_path(path)

    def _list_recent(self) -> None:
        self.recent.clear()
        others = [path for path in recent_studies() if path != self.workspace.study.path]
        for path in others:
            text = f"{path.stem}  ({path.parent})".replace("&", "&&")
            self._add(self.recent, text, partial(self._open_path, path))
        if not others:
            self.recent.addAction("No other study has been opened").setEnabled(False)

    def _open_path(self, path: Path) -> None:
        self.workspace.open(Study.open(path))

    def _save_copy(self) -> None:
        study = self.workspace.study
        name = f"{study.path.stem} copy"
        if path := dialogs.choose_new_file(self._window, "Save a copy", name, STUDIES):
            study.save_copy(path)
            self.workspace.said.emit(f"Saved a copy as {path}")

    def _restore(self) -> None:
        from app.gui.history.backups import RestoreDialog

        RestoreDialog(self.workspace, self._window).open()

    def _download(self) -> None:
        from app.gui.reference.download import download_reference

        download_reference(self.workspace, self._window)

    def _export(self, item: _ExportItem) -> None:
        what = item.text.replace("&", "")
        contents, study = self.workspace.contents, self.workspace.study.path.stem
        name = f"{study} {what.split()[0].lower()}"
        report = None
        if "docx" in item.kinds:
            if not (report := choose_report(self._window, contents, brief=item.brief)):
                return
            name = " for ".join(filter(None, (name, report.holder)))
        path = dialogs.choose_new_file(self._window, f"Export: {what}", name, item.kinds)
        if path is None:
            return

        def work(progress: Progress) -> Path:
            export(contents, path, None, item.table, study, progress, lean=item.lean, report=report)
            return path

        if run_with_progress(self._window, f"Writing {path.name}", work):
            self.workspace.exported.emit(path)
