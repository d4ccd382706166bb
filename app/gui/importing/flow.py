"""Sending each file to the dialog that suits it. Each import is one undo step."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from app.gui import dialogs
from app.gui.importing.dialog import ImportDialog
from app.gui.importing.review import DealSource, HoldingSource, Source
from app.gui.importing.study_dialog import StudyImportDialog
from app.gui.tasks import run_with_progress
from app.gui.workspace import Workspace
from app.readers.deals.planning import likely_sheets
from app.readers.file_names import without_lock_files
from app.readers.files.sheets import sheet_from_text
from app.readers.importing import ImportFile, open_files, plan_file
from app.readers.options import ImportOptions
from app.readers.study import read_study
from db import Contents
from valuation.errors import InputError


def import_files(
    workspace: Workspace, parent: QWidget, paths: Sequence[Path], *, as_holdings: bool = False
) -> None:
    """Scenarios, reference figures, deals, then holdings. Cancelling one stops the rest."""

    with dialogs.reporting(parent):
        opened = partial(
            open_files, without_lock_files(paths), ImportOptions(), as_holdings=as_holdings
        )
        files = run_with_progress(parent, "Import", opened) or []
        for file in files:
            if file.kind == "study" and not _import_study(workspace, parent, file.path):
                return
            if file.kind in ("workbook", "scenario") and not _import_whole(workspace, parent, file):
                return
        if figures := [file.path for file in files if file.kind == "reference"]:
            from app.gui.reference.review import import_reference

            if not import_reference(workspace, parent, figures):
                return
        for file in files:
            is_table = file.kind == "deals" or file.has_holdings
            if is_table and not _import_table(workspace, parent, _source(workspace.contents, file)):
                return


def import_holdings(workspace: Workspace, parent: QWidget, paths: Sequence[Path]) -> None:
    """As `import_files`, but a table that is not plainly something else is read as holdings."""
    import_files(workspace, parent, paths, as_holdings=True)


def paste_holdings(workspace: Workspace, parent: QWidget, text: str) -> None:
    """Add cells copied from a spreadsheet: a row a holding, or a grid."""
    _paste(workspace, parent, text, HoldingSource)


def paste_deals(workspace: Workspace, parent: QWidget, text: str) -> None:
    """Append cells copied from a spreadsheet, with or without their headings."""
    _paste(workspace, parent, text, DealSource)


def _paste(workspace: Workspace, parent: QWidget, text: str, kind: type[Source]) -> None:
    with dialogs.reporting(parent):
        if not text.strip():
            raise InputError(f"There is nothing to paste. Copy {kind.noun} from a spreadsheet.")
        _import_table(workspace, parent, kind(workspace.contents, "", [sheet_from_text(text)]))


def _import_study(workspace: Workspace, parent: QWidget, path: Path) -> bool:
    other = run_with_progress(parent, f"Import {path.name}", lambda _: read_study(path))
    if other is None:
        return False
    dialog = StudyImportDialog(parent, workspace.contents, other, path.name)
    accepted, plan = dialog.exec(), dialog.plan(workspace.contents)
    dialog.deleteLater()
    if accepted:
        workspace.apply(plan.change)
        workspace.said.emit(f"Imported from {path.name}: {plan.messages[1].strip()}")
    return bool(accepted)


def _import_whole(workspace: Workspace, parent: QWidget, file: ImportFile) -> bool:
    """A scenario or MHzPop's own workbook. A workbook revises figures, so it asks first."""
    contents, title = workspace.contents, f"Import {file.path.name}"
    plan = run_with_progress(parent, title, lambda p: plan_file(contents, file, ImportOptions(), p))
    if plan is None:
        return False
    if file.kind == "workbook" and not dialogs.confirm(
        parent, "\n\n".join(plan.messages), "Import"
    ):
        return False
    workspace.apply(plan.change)
    workspace.said.emit(plan.messages[0])
    return True


def _source(contents: Contents, file: ImportFile) -> Source:
    if file.has_holdings:
        path = None if file.kind == "register" else file.path  # That may be several files.
        return HoldingSource(contents, file.name, file.sheets, path)
    sheet = file.sheets.index(likely_sheets(file.sheets, ImportOptions())[0])
    return DealSource(contents, file.name, file.sheets, file.path, sheet, file.area_tables)


def _import_table(workspace: Workspace, parent: QWidget, source: Source) -> bool:
    """Show what would be imported, and import it. False if it is cancelled."""
    review = run_with_progress(parent, source.title, partial(source.review, ImportOptions()))
    if review is None:
        return False
    dialog, noun = ImportDialog(parent, source, review), source.noun
    while (accepted := dialog.exec()) and (
        getattr(workspace.contents, noun) is not getattr(dialog.source.contents, noun)
    ):
        # Someone else has written to the study meanwhile, so other rows may now be updates.
        dialog.read_against(workspace.contents)
    review = dialog.review
    dialog.deleteLater()
    if accepted:
        workspace.apply(review.change)
        workspace.said.emit(f"{source.title}: {review.outcome}")
    return bool(accepted)
