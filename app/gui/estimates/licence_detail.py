"""The selected licence: its benchmarks, its value by year and its adjusted table."""

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QLabel, QTabWidget

from app.charts.benchmarks import benchmarks_chart
from app.charts.estimates import allocation_chart
from app.gui.scenarios.exclusion import ExcludeDot
from app.gui.widgets.chart_view import ChartView
from app.gui.widgets.containers import across, pane, split_panes
from app.gui.widgets.labels import drop_down
from app.gui.widgets.table_view import TableView
from app.gui.workspace import Workspace
from app.tables.deal_groups import adjusted_by_benchmark
from app.tables.estimates import allocation_table
from app.tables.formats import price_unit
from app.tables.table import Table
from valuation.engine.licence_estimate import LicenceEstimate

_NO_LICENCE = "Select a licence to see how it is priced."


class LicenceDetail(QTabWidget):
    """Only the tab in view is worked out."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace = workspace
        self._name: str | None = None
        self.benchmarks, self.allocation = ChartView(), ChartView()
        self.exclude = ExcludeDot(self.benchmarks, workspace)
        self.years, self.adjusted = TableView(), TableView(whole_rows=True)
        by_year = split_panes({self.allocation: 430, self.years: 430}, across=True)
        self.addTab(self.benchmarks, "Benchmarks")
        self.addTab(by_year, "Value by year")
        self.addTab(self.adjusted, "Adjusted table")
        self.along = drop_down("Order by", {"price": "Price", "date": "Award date"})
        self.colour_by = drop_down("Colour by", {"region": "Region", "kind": "Kind"})
        row = across(QLabel("Order by"), self.along, QLabel("Colour by"), self.colour_by)
        self.setCornerWidget(choosers := pane(row, (0, 0, 0, 2)))

        self.along.currentIndexChanged.connect(self._refresh)
        self.colour_by.currentIndexChanged.connect(self._refresh)
        self.currentChanged.connect(lambda tab: choosers.setVisible(tab == 0))
        self.currentChanged.connect(self._refresh)
        self.benchmarks.picked.connect(workspace.select_deal)
        self.benchmarks.opened.connect(workspace.show_deal)
        self.adjusted.current_changed.connect(
            lambda: workspace.select_deal(self.adjusted.current_key())
        )
        self.adjusted.opened.connect(self._show_workings)
        self.adjusted.add_action("Show the deal's workings", self._show_workings)
        workspace.deal_selected.connect(self._follow_deal)

    def show_licence(self, name: str | None) -> None:
        self._name = name
        self._refresh()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._follow_deal()

    def _licence(self) -> LicenceEstimate | None:
        licences = self.workspace.result.licences
        return next((each for each in licences if each.licence.name == self._name), None)

    def _refresh(self) -> None:
        (self._show_benchmarks, self._show_years, self._show_adjusted)[self.currentIndex()](
            self._licence()
        )

    def _follow_deal(self) -> None:
        if not self.isVisible():
            return
        if self.currentWidget() is self.benchmarks:
            self._refresh()
        else:
            self.adjusted.select_key(self.workspace.selected_deal)

    def _show_workings(self) -> None:
        if deal_id := self.adjusted.current_key():
            self.workspace.show_deal(deal_id)

    def _show_benchmarks(self, licence: LicenceEstimate | None) -> None:
        view = self.along.currentData(), self.colour_by.currentData()
        chart = benchmarks_chart(licence, self.workspace.selected_deal, *view) if licence else None
        self.benchmarks.show_chart(chart, _why_empty(licence))
        self.exclude.follow(licence)

    def _show_years(self, licence: LicenceEstimate | None) -> None:
        if licence is None or licence.allocation is None:
            self.allocation.show_chart(None, _why_empty(licence))
            self.years.show_table(Table.empty())
            return
        unit, title = (
            price_unit(licence.scenario.currency),
            f"Value by year for {licence.licence.name}",
        )
        self.allocation.show_chart(allocation_chart(licence.allocation, unit, title))
        self.years.show_table(allocation_table(licence.allocation, unit, title))

    def _show_adjusted(self, licence: LicenceEstimate | None) -> None:
        self.adjusted.empty_text = _why_empty(licence)
        table = adjusted_by_benchmark(self.workspace.result, licence) if licence else Table.empty()
        self.adjusted.show_table(table)
        self.adjusted.select_key(self.workspace.selected_deal)


def _why_empty(licence: LicenceEstimate | None) -> str:
    if licence is None:
        return _NO_LICENCE
    low, high = licence.licence.bands
    if not len(licence.positions):
        return (
            f"No deal is in the bands from {low:g} to {high:g} MHz. Add or import deals on the "
            "Benchmarks page, or edit the licence to widen its bands."
        )
    return "This licence has no estimate. The adjusted table says why each deal is left out."
