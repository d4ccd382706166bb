"""The table of holdings."""

from collections.abc import Mapping, Sequence

from PySide6.QtWidgets import QApplication

from app.gui import dialogs
from app.gui.bills import edits
from app.gui.widgets.editable_table import EditableTable
from app.gui.workspace import Workspace
from app.readers.cell_edits import with_holding_cells
from valuation.errors import InputError
from valuation.inputs.holdings import HOLDING_FIELDS


class HoldingsTable(EditableTable):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(HOLDING_FIELDS, "holdings", self.delete_holdings)
        self.workspace = workspace
        self.add_action("Delete holdings", self.delete_holdings, "Ctrl+Del")

    def write_cells(self, rows: list[int], texts: Mapping[str, Sequence[str]], verb: str) -> None:
        if not texts.keys() <= HOLDING_FIELDS.keys():
            raise InputError("A bill is worked out, not typed.")
        contents = self.workspace.contents
        before = contents.holdings.iloc[rows]
        edited = with_holding_cells(before, texts)
        self.workspace.apply(edits.saving(contents, edited, before["id"].tolist(), verb))

    def paste_as_new(self) -> None:
        from app.gui.importing import paste_holdings

        with dialogs.reporting(self):
            paste_holdings(self.workspace, self.window(), QApplication.clipboard().text())

    def delete_holdings(self) -> None:
        if rows := self.selected_rows():
            with self.deleting_rows():
                self.workspace.apply(edits.deleting(self.workspace.contents.holdings.iloc[rows]))
