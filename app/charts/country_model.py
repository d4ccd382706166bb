"""The country-adjusted model's charts."""

import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from app.charts.axes import (
    draw_waterfall,
    legend_above,
    price_ticks,
    series_marker,
    set_log_prices,
    set_years,
)
from app.charts.chart import Chart, Marks
from app.charts.palette import Palette
from app.tables.formats import counted, price_unit, shown, typeset
from app.tables.table import Column
from valuation.inputs.countries import country_name

_MOST_NAMED = 75


def effects_chart(rows: pd.DataFrame, home: str, year: int, interval: str) -> Chart:
    """From `country_effects`. `interval` names the intervals."""
    effect, low, high = (1 + rows[name].to_numpy() for name in ("effect", "low", "high"))
    x, codes = np.arange(len(rows)), rows["country"].to_numpy()
    is_home = codes == home

    def describe(at: int) -> str:
        awards = counted(rows["awards"].iat[at], "award")
        text = f"{effect[at]:.2f} times the typical price ({low[at]:.2f} to {high[at]:.2f})"
        return f"{country_name(codes[at])}, {awards}\n{text}"

    def draw(axes: Axes, palette: Palette) -> Sequence[Marks]:
        set_log_prices(axes, price_ticks(low, high))
        axes.axhline(1, color=palette.muted, linewidth=0.8)
        axes.vlines(x, low, high, palette.muted, lw=1, label=interval)
        axes.plot(x, effect, "o", ms=4, color=palette.main, label="Country")
        axes.vlines(x[is_home], low[is_home], high[is_home], palette.accent, lw=2)
        axes.plot(x[is_home], effect[is_home], "D", color=palette.accent, label=country_name(home))
        named = (x - is_home.argmax()) % -(-len(x) // _MOST_NAMED) == 0
        axes.set_xticks(x[named], codes[named], rotation=90, fontsize=6.5 if len(x) > 35 else 8)
        axes.set(xlim=(-1, len(x)), xlabel="Country", ylabel="× typical (log scale)")
        legend_above(axes, palette)
        return [Marks(x, effect, describe)]

    return Chart(f"What each country would pay in {year}, against the typical country", draw)


def levels_chart(rows: pd.DataFrame, currency: str) -> Chart:
    """From `levels_by_year` for each band group in turn, with the column `bands`."""
    unit, middles = price_unit(currency), rows["year"] + 0.5

    def describe(at: int) -> str:
        level, low, high = (shown(rows[n].iat[at], "price") for n in ("level", "low", "high"))
        return f"{rows['bands'].iat[at]}, {rows['year'].iat[at]}\n{level} {unit} ({low} to {high})"

    def draw(axes: Axes, palette: Palette) -> Sequence[Marks]:
        set_log_prices(axes, price_ticks(rows["low"], rows["high"]))
        for at, (bands, part) in enumerate(rows.groupby("bands", sort=False)):
            colour, x = palette.series[at % len(palette.series)], middles[part.index]
            axes.fill_between(x, part["low"], part["high"], color=colour, alpha=0.12, lw=0)
            axes.plot(x, part["level"], marker=series_marker(at), ms=3, color=colour, label=bands)
        set_years(axes, middles.min(), middles.max())
        axes.set_ylabel(f"{unit} (log scale)")
        legend_above(axes, palette)
        return [Marks(middles.to_numpy(), rows["level"].to_numpy(), describe)]

    return Chart("Each band group's level in a typical country, with its interval", draw)


def steps_chart(row: Mapping[Any, Any], steps: Sequence[Column], currency: str) -> Chart:
    """A waterfall through one licence's price after each of these steps."""
    first, *moves = (step.title for step in steps)
    names = [first, *(textwrap.fill(move, 10) for move in moves), "Country-\nadjusted"]

    def draw(axes: Axes, palette: Palette) -> Sequence[Marks]:
        prices = [row[step.name] for step in steps]
        marks = draw_waterfall(axes, palette, names, prices, lambda p: typeset(f"{p:,.4f}"))
        axes.set(xlabel="Step", ylabel=price_unit(currency))
        return [marks]

    return Chart(f"From the median to the country-adjusted estimate: {row['licence']}", draw)
