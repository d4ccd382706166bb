"""A row for each licence, with ranges of prices along it."""

from collections.abc import Sequence
from typing import NamedTuple

import pandas as pd
from matplotlib.axes import Axes

from app.charts.axes import legend_above, price_ticks, set_log_prices
from app.charts.chart import Chart, Marks
from app.charts.palette import Palette
from app.charts.rows import name_rows
from app.tables.formats import price_unit, shown


class RowSpan(NamedTuple):
    """A range on each row, from the columns that hold its ends."""

    label: str
    low: str
    high: str


def spans_chart(
    title: str, rows: pd.DataFrame, currency: str, spans: Sequence[RowSpan], points: dict[str, str]
) -> Chart:
    """A row a licence: its last span as a bar, any other as a line, and these columns' points."""
    unit = price_unit(currency)
    columns = [*points, *(name for span in spans for name in (span.low, span.high))]

    def describe(at: int) -> str:
        price = {name: shown(rows[name].iat[at], "price") or "none" for name in columns}
        lines = [f"{label}: {price[name]}" for name, label in points.items()]
        lines += [f"{span.label}: {price[span.low]} to {price[span.high]}" for span in spans]
        return "\n".join([f"{rows['licence'].iat[at]}, {unit}", *lines])

    def draw(axes: Axes, palette: Palette) -> Sequence[Marks]:
        y = name_rows(axes, palette, rows["licence"].tolist(), "Licence")
        set_log_prices(axes, price_ticks(rows[columns].to_numpy(float)), "x")
        *lines, bar = spans
        for line in lines:
            low, high = rows[line.low], rows[line.high]
            # Over the bar, if it would otherwise end out of sight.
            is_over = ((low > rows[bar.low]) | (high < rows[bar.high])).any()
            colour, layer = (palette.text, 2) if is_over else (palette.muted, 1)
            axes.hlines(y, low, high, colour, lw=1.5, zorder=layer, label=line.label)
        axes.hlines(y, rows[bar.low], rows[bar.high], palette.main, lw=7, zorder=1, label=bar.label)
        dots = (palette.accent, "D"), (palette.text, "o")
        for (name, label), (colour, marker) in zip(points.items(), dots, strict=False):
            axes.plot(rows[name], y, marker, ms=8, mfc=colour, mec=palette.background, label=label)
        axes.set_xlabel(f"{unit} (log scale)")
        legend_above(axes, palette)
        return [Marks(rows[name].to_numpy(float), y, describe) for name in columns]

    return Chart(title, draw, family="spans")
