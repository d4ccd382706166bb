"""Restoring a backup of the open study, or of one that can no longer be opened."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QFormLayout, QWidget

from app.gui import dialogs
from app.gui.widgets.labels import Text, drop_down
from app.gui.widgets.table_view import TableView
from app.gui.workspace import Workspace
from app.tables.history import backups_table
from db import Study
from db.backups import Backup, backed_up_studies, backups_of


class RestoreDialog(QDialog):
    def __init__(self, workspace: Workspace, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Restore a backup")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(620, 420)
        self._workspace = workspace
        self._paths = list(dict.fromkeys([workspace.study.path.resolve(), *backed_up_studies()]))
        self._backups: list[Backup] = []
        self.studies = drop_down("Study", letters=0)
        self.studies.addItems([f"{path.stem}  ({path.parent})" for path in self._paths])
        self.table = TableView(whole_rows=True, stretch="title")
        self.table.setSelectionMode(TableView.SelectionMode.SingleSelection)
        self.table.empty_text = (
            "This study has no backups on this computer yet: they are made as it is edited. "
            "To recover another study, choose it above."
        )
        buttons, self.restore = dialogs.ok_and_cancel(self, "Restore as…")

        rows = QFormLayout(self)
        rows.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        rows.addRow("&Study", self.studies)
        rows.addRow(self.table)
        rows.addRow(Text("A backup is restored as a new file, so nothing is replaced.", "quiet"))
        rows.addRow(buttons)

        self.studies.currentIndexChanged.connect(self._list)
        self.table.opened.connect(self.accept)
        self._list()

    def accept(self) -> None:
        if (row := self.table.current_row()) is None:
            return
        backup = self._backups[row]
        if path := dialogs.choose_new_study(self, "Restore as", f"{backup.study.stem} restored"):
            with dialogs.reporting(self):
                backup.restore(path)
                self._workspace.open(Study.open(path))
                self._workspace.said.emit(f"Restored as {path}")
                super().accept()

    def _list(self) -> None:
        self._backups = backups_of(self._paths[self.studies.currentIndex()])
        self.table.show_table(backups_table(self._backups))
        self.table.select_key(self._backups[0].path.name if self._backups else None)
        self.restore.setEnabled(bool(self._backups))
