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
    """A row a licence: its spans, the narrowest last, and the points named by their columns."""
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
        looks = [(palette.muted, 1.5), (palette.main, 7)][-len(spans) :]
        for span, (colour, width) in zip(spans, looks, strict=True):
            axes.hlines(y, rows[span.low], rows[span.high], colour, lw=width, label=span.label)
        dots = (palette.accent, "D"), (palette.text, "o")
        for (name, label), (colour, marker) in zip(points.items(), dots, strict=False):
            axes.plot(rows[name], y, marker, ms=8, mfc=colour, mec=palette.background, label=label)
        axes.set_xlabel(f"{unit} (log scale)")
        legend_above(axes, palette)
        return [Marks(rows[name].to_numpy(float), y, describe) for name in columns]

    return Chart(title, draw)
