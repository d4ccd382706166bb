"""Native charts, which follow the cells: the estimates, and each licence's value by year."""

from typing import Any

from app.charts.palette import LIGHT
from app.tables.formats import currency_sign, price_unit
from app.tables.printable import printable
from app.writers.workbook.drawing import Painter
from app.writers.workbook.grid import Cell, Grid
from app.writers.workbook.results import allocation_rows
from app.writers.workbook.rows import blocks_of
from valuation.engine.result import Result

CHARTS = "Charts"
_TITLE = {"name_font": {"size": 12}}
_SIZE = {"width": 570, "height": 330}
_ROWS_A_CHART, _COLUMNS_A_CHART, _CHARTS_A_PAGE = 17, 9, 4
_IN_MILLIONS_FROM, _MOST_HOLDERS = 5e7, 15


def draw_charts(painter: Painter, result: Result, grids: dict[str, Grid], verdict: Cell) -> None:
    book, unit, results = painter.book, price_unit(result.currency), grids["results"]
    sheet = painter.sheet(CHARTS)
    sheet.hide_gridlines(2)
    # Stated, so that every program puts the same cells, and so whole charts, on a page.
    sheet.set_column_pixels(0, 2 * _COLUMNS_A_CHART - 1, 64)
    painter.verdict(sheet, verdict, _COLUMNS_A_CHART - 1)
    if not (licences := range(len(result.licences))):
        return
    estimates = _columns(book, results, "licence", {"estimate": LIGHT.main}, licences)
    quartiles = book.add_chart({"type": "line"})
    for name, colour in (("q1", LIGHT.accent), ("q3", LIGHT.text)):
        paint = {"color": colour}
        marker = {"type": "long_dash", "size": 12, "fill": paint, "border": paint}
        look = {"line": {"none": True}, "marker": marker}
        quartiles.add_series(_series(results, "licence", name, licences) | look)
    estimates.combine(quartiles)
    totals = _columns(book, results, "licence", {"total": LIGHT.main}, licences)
    money = currency_sign(result.currency).strip(), "#,##0"
    if (result.total or 0) >= _IN_MILLIONS_FROM:
        money = f"{money[0]} million", "#,##0,,"
    charts = [
        _titled(estimates, "Estimates and quartiles", "Licence", unit),
        _titled(totals, "Totals", "Licence", *money),
    ]
    totals.set_legend({"none": True})
    if (bills := grids.get("bills")) and bills.count - 1 <= _MOST_HOLDERS:
        held = [name for name in bills.places if name.startswith("licence_")]
        if 0 < len(held) <= len(LIGHT.series):
            fills = dict(zip(held, LIGHT.series, strict=False))
            chart = _columns(book, bills, "holder", fills, range(bills.count - 1), "stacked")
            charts.append(_titled(chart, "Bills", "Holder", *money))
    colours = {"cash_flow": LIGHT.main, "present_value": LIGHT.accent}
    for row, years in enumerate(blocks_of(allocation_rows(result))):
        chart = _columns(book, grids["allocation"], "year", colours, years)
        charts.append(_titled(chart, f"Licence {row + 1}", "Licence year", unit))
        # From its cell, so that a name that begins with = is no formula.
        title = [printable(result.licences[row].licence.name)]
        chart.set_title(_TITLE | {"name": f"={results.cell('licence', row)}", "data": title})
    for place, chart in enumerate(charts):
        down, across = divmod(place, 2)
        sheet.insert_chart(
            3 + down * _ROWS_A_CHART, across * _COLUMNS_A_CHART, chart, {"y_offset": 4}
        )
    pages = range(_CHARTS_A_PAGE, len(charts), _CHARTS_A_PAGE)
    sheet.set_h_pagebreaks([3 + place // 2 * _ROWS_A_CHART for place in pages])
    sheet.set_print_scale(85)  # Fitting to a width would set the page breaks aside.


def _series(grid: Grid, across: str, name: str, rows: range) -> dict[str, Any]:
    return {
        "name": f"={grid.area(name, range(0)).rpartition(':')[0]}",  # Its heading.
        "name_data": [printable(grid[name].column.title)],
        "categories": f"={grid.area(across, rows)}",
        "values": f"={grid.area(name, rows)}",
        # What a preview draws.
        "categories_data": [printable(str(grid[across].values[row])) for row in rows],
        "values_data": [_plotted(grid[name].values[row]) for row in rows],
    }


def _plotted(value: float | str) -> float | None:
    return None if isinstance(value, str) or value != value else float(value)


def _columns(
    book: Any, grid: Grid, across: str, colours: dict[str, str], rows: range, kind: str = ""
) -> Any:
    chart = book.add_chart({"type": "column", "subtype": kind or None})
    for name, colour in colours.items():
        chart.add_series(_series(grid, across, name, rows) | {"fill": {"color": colour}, "gap": 60})
    return chart


def _titled(chart: Any, title: str, across: str, up: str, number_format: str = "General") -> Any:
    plain = {"name_font": {"bold": False}, "line": {"color": LIGHT.muted}}
    lines = {"visible": True, "line": {"color": LIGHT.grid}}
    chart.set_title(_TITLE | {"name": title})
    chart.set_x_axis(plain | {"name": across})
    chart.set_y_axis(plain | {"name": up, "num_format": number_format, "major_gridlines": lines})
    chart.set_legend({"position": "bottom"})
    chart.set_size(_SIZE)
    return chart
