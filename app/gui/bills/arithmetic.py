"""One bill, opened into its arithmetic."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QWidget

from app.gui.widgets.containers import STRETCH, across, down
from app.gui.widgets.labels import Text, button
from app.gui.widgets.table_view import TableView
from app.tables.bills import arithmetic_table
from valuation.engine.result import Result


class ArithmeticDialog(QDialog):
    def __init__(self, parent: QWidget, result: Result, holding_id: str) -> None:
        """Raises `InputError`, with the reason, for a holding that has no bill."""
        table = arithmetic_table(result, holding_id)
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle("Arithmetic")
        self.table = TableView(stretch="inputs", wrap=True)
        self.table.show_table(table)
        buttons = button("&Copy", self.table.copy_table), button("Close", self.reject)
        self.setLayout(down(Text(table.title, "heading"), self.table, across(STRETCH, *buttons)))
        self.resize(860, 340)
