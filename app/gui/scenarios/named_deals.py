"""The deals that a scenario leaves out by name, for the rules dialog."""

from collections.abc import Mapping

import pandas as pd
from PySide6.QtCore import Signal
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QWidget

from app.gui.widgets.containers import STRETCH, across, down
from app.gui.widgets.labels import button
from app.gui.widgets.table_view import TableView
from app.tables.table import Column, Table
from valuation.inputs.scenario import Selection

_COLUMNS = Column("id", "ID"), Column("scope", "Left out of"), Column("reason", "Reason")


class NamedDeals(QWidget):
    counted_again = Signal(list)  # pairs of whose rules ("" for the scenario's) and a deal's ID

    def __init__(self) -> None:
        super().__init__()
        self.table = TableView(whole_rows=True, stretch="reason")
        self.table.empty_text = "None. Exclude a deal on the Benchmarks page, or from its dot."
        self.count_again = button("Count a&gain", self._count_again, "For the selected deals.")
        self.table.add_action("Count again", self._count_again, QKeySequence.StandardKey.Delete)
        self.table.selectionModel().selectionChanged.connect(self._enable)
        side = down(self.count_again, STRETCH)
        self.setLayout(across((self.table, 1), side, margins=(0, 2, 4, 0)))

    def show_rules(self, rules: Mapping[str, Selection]) -> None:
        """`rules` are by licence, with the scenario's under ""."""
        rows = pd.DataFrame(
            [
                (owner, deal, owner or "This scenario", reason)
                for owner, each in rules.items()
                for deal, reason in each.without_deals.items()
            ],
            columns=["owner", "id", "scope", "reason"],
        )
        self.table.show_table(Table("Deals left out by name", _COLUMNS, rows))
        self._enable()

    def _enable(self) -> None:
        self.count_again.setEnabled(bool(self.table.selected_rows()))

    def _count_again(self) -> None:
        rows = self.table.table.rows.iloc[self.table.selected_rows()]
        self.counted_again.emit(list(zip(rows["owner"], rows["id"], strict=True)))
