"""The tabs of the Bills page. Only the one in view is worked out."""

import pandas as pd
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QWidget

from app.charts.bills import bills_chart
from app.gui.bills.holdings_table import HoldingsTable
from app.gui.widgets.chart_view import ChartView
from app.gui.widgets.containers import Part, across, down, pane, split_panes
from app.gui.widgets.filter_box import FilterBox
from app.gui.widgets.footnotes import FootnotedTable
from app.gui.widgets.labels import Text, drop_down
from app.gui.widgets.table_view import TableView
from app.gui.workspace import Workspace
from app.tables import bills as tables
from app.tables.formats import counted
from app.tables.holdings import holdings_table
from valuation.analysis.billing import GROUPINGS, Grouping, in_order
from valuation.analysis.bootstrap import Uncertainty

_NO_BILLS = "No holding has a bill. The Not billed tab says why."


class BillsView(QWidget):
    selection_changed = Signal()
    opened = Signal()  # for the arithmetic of the one selected holding

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace = workspace
        self.first_focus: QWidget = self
        self._corner_row = across()
        self.corner = pane(self._corner_row, (0, 0, 0, 2))  # shown beside the tabs

    def refresh(self, found: Uncertainty | None) -> None:
        """`found` has the intervals, once they are ready."""
        raise NotImplementedError

    def selected(self) -> pd.DataFrame:
        """The holdings that the page's buttons act on."""
        return self.workspace.contents.holdings.iloc[:0]

    def _lay_out(self, *parts: Part) -> None:
        self.setLayout(down(*parts, spacing=4, margins=(0, 4, 0, 0)))

    def _follow(self, table: TableView) -> None:
        table.selectionModel().selectionChanged.connect(self.selection_changed)

    def _chosen_in(self, table: TableView) -> pd.DataFrame:
        holdings = self.workspace.contents.holdings
        rows = table.selected_rows()
        return holdings[holdings["id"].isin(table.table.rows["id"].iloc[rows] if rows else [])]

    def _chooser(self, *groupings: Grouping) -> QComboBox:
        box = drop_down("Sum by", {name: f"By {name}" for name in groupings})
        self._corner_row.addWidget(box)
        return box


class SumsView(BillsView):
    """A row for each holder, licence or area, above the bills that the selected rows add up."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.sums, self.bills = FootnotedTable(), TableView(whole_rows=True)
        self.by = self._chooser("holder", "licence", "area")
        self.sums.empty_text = _NO_BILLS
        self.first_focus, self._refreshing = self.sums, False
        self.found: Uncertainty | None = None
        self._lay_out((split_panes({self.sums: 190, self.bills: 300}), 1), self.sums.footnotes)
        self.by.currentIndexChanged.connect(lambda: self.refresh(self.found))
        self.sums.selectionModel().selectionChanged.connect(self._choose_sums)
        self.sums.opened.connect(self.bills.setFocus)
        self.sums.opened.connect(self.bills.select_first_row)
        self.bills.opened.connect(self.opened)
        self.bills.add_action("Show the arithmetic", self.opened.emit)
        self._follow(self.bills)

    def refresh(self, found: Uncertainty | None) -> None:
        self.found = found
        table = tables.sums_table(self.workspace.result, self.by.currentData(), found, pending=True)
        self._refreshing = True  # Each move of the selection would list the bills again.
        self.sums.show_table(table)
        if self.sums.current_row() is None and table.has_total:
            self.sums.select_key(table.rows["key"].iat[0])
        self._refreshing = False
        self._show_bills()

    def selected(self) -> pd.DataFrame:
        """The chosen bills; with none chosen, every holding of the chosen sums."""
        if self.bills.selected_rows():
            return self._chosen_in(self.bills)
        holdings = self.workspace.contents.holdings
        return holdings[self._in_chosen_sums(holdings)]

    def _in_chosen_sums(self, rows: pd.DataFrame) -> pd.Series:
        by, chosen = self.by.currentData(), self.sums.selected_rows()
        keys = self.sums.table.rows["key"].iloc[chosen].tolist() if chosen else []
        return tables.sum_keys(rows, by).isin(keys)

    def _choose_sums(self) -> None:
        if not self._refreshing:
            self.bills.selectionModel().clear()
            self._show_bills()

    def _show_bills(self) -> None:
        result = self.workspace.result
        chosen = self._in_chosen_sums(result.bills)
        bills = in_order(result, result.bills[chosen] if chosen.any() else result.bills, *GROUPINGS)
        self.bills.show_table(tables.bills_table(result, bills, subtotal=bool(chosen.any())))
        self.selection_changed.emit()


class GridView(BillsView):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.grid, self.chart = FootnotedTable(), ChartView()
        self.by, self.first_focus = self._chooser("holder", "area"), self.grid
        self._lay_out((split_panes({self.grid: 150, self.chart: 340}), 1), self.grid.footnotes)
        self.by.currentIndexChanged.connect(lambda: self.refresh(None))

    def refresh(self, found: Uncertainty | None) -> None:
        result, by = self.workspace.result, self.by.currentData()
        self.grid.show_table(tables.grid_table(result, by))
        self.chart.show_chart(bills_chart(result, by), _NO_BILLS)


class HoldingsView(BillsView):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.table = self.first_focus = HoldingsTable(workspace)
        self.filter = FilterBox(self.table, "Filter the holdings")
        self.count, self.refusal = Text(tone="quiet", wrap=False), Text(tone="error")
        self._lay_out(across((self.filter, 1), self.count), self.refusal, (self.table, 1))
        self.table.filtered.connect(self._count)
        self.table.refused.connect(self.refusal.say)
        self.table.opened.connect(self.opened)
        self.table.add_action("Show the arithmetic", self.opened.emit)
        self._follow(self.table)

    def refresh(self, found: Uncertainty | None) -> None:
        self.refusal.say("")
        self.table.show_table(holdings_table(self.workspace.result))
        self._count()

    def selected(self) -> pd.DataFrame:
        return self._chosen_in(self.table)

    def _count(self) -> None:
        shown, total = self.table.cells.rowCount(), len(self.table.table.rows)
        self.count.setText(f"{shown:,} of " * (shown != total) + counted(total, "holding"))
        self.selection_changed.emit()


class UnbilledView(BillsView):
    """Whatever stands between the holdings, the bills and the scenario's total."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.holdings = self.first_focus = TableView(whole_rows=True, stretch="reason")
        self.holdings.empty_text = "Every holding has a bill."
        self.total = FootnotedTable()
        self._lay_out((split_panes({self.holdings: 290, self.total: 200}), 1), self.total.footnotes)
        self._follow(self.holdings)

    def refresh(self, found: Uncertainty | None) -> None:
        self.holdings.show_table(tables.unbilled_table(self.workspace.result))
        self.total.show_table(tables.reconciliation_table(self.workspace.result))

    def selected(self) -> pd.DataFrame:
        return self._chosen_in(self.holdings)
