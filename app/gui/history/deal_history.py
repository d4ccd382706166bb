"""Every value that one deal has had."""

from app.gui.widgets.table_view import TableView
from app.gui.workspace import Workspace
from app.tables.history import deal_history_table
from app.tables.table import Table
from valuation.errors import InputError


class DealHistory(TableView):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(stretch="new")
        self._workspace = workspace
        self.show_deal(None)

    def show_deal(self, deal_id: str | None) -> None:
        """Call it again when the study changes."""
        table, self.empty_text = Table.empty(), "Select a deal to see who changed it, and when."
        if deal_id is not None:
            try:
                table = deal_history_table(deal_id, self._workspace.study.history.of_deal(deal_id))
            except InputError as error:
                self.empty_text = str(error)
        self.show_table(table)
