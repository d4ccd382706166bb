"""Bills as stacked bars, with a colour for each licence."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.ticker import MaxNLocator

from app.charts.axes import legend_above, short
from app.charts.chart import Chart, Marks
from app.charts.palette import Palette
from app.charts.rows import money_scale, name_rows, write_beside
from app.tables.bills import NO_AREA
from app.tables.formats import listed, money
from valuation.analysis.billing import Grouping, bills_of, summed_bills
from valuation.arrays import Floats, Numbers
from valuation.engine.result import Result

MOST_BARS = 10
_HATCHES = ("", "////", "....", "xxxx")  # for when the colours run out


def bills_chart(result: Result, by: Grouping = "holder", holder: str | None = None) -> Chart | None:
    """A bar for each holder or area, the smallest of them together. None if there is no bill."""
    bills = bills_of(result, holder)
    groups: dict[Grouping, None] = dict.fromkeys((by, "licence"))
    cells = summed_bills(result, bills, *groups).dropna(subset="bill")
    if not cells["bill"].any():
        return None
    names = cells[by].replace("", NO_AREA)
    if (count := names.nunique()) > MOST_BARS:
        largest = names.isin(names.unique()[: MOST_BARS - 1])
        names = names.where(largest, f"{count - MOST_BARS + 1:,} others")
    grid = _by_licence(result, names, cells["licence"], cells["bill"])
    totals = grid.sum(axis=1).to_numpy()
    size, unit = money_scale(totals, result.currency)

    def draw(axes: Axes, palette: Palette) -> Sequence[Marks]:
        y = name_rows(axes, palette, grid.index.tolist(), by.capitalize())
        marks = []
        for licence, amounts, starts, look in _layers(result, grid, palette):
            _draw_boxes(axes, starts / size, y - 0.32, amounts / size, 0.64, look)
            middles = np.where(amounts > 0, starts + amounts / 2, np.nan) / size
            marks.append(Marks(middles, y, _labels(result, grid, licence).__getitem__))
        for height, total in zip(y, totals, strict=True):
            write_beside(axes, money(total, result.currency), total / size, height, palette.text)
        axes.xaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
        label = f"Bill ({unit}, in money of each licence's start){_without(bills)}"
        axes.set(xlim=(0, 1.2 * totals.max() / size), xlabel=label)
        legend_above(axes, palette)
        return marks

    return Chart(_title(f"Bills by {listed(list(groups))}", holder), draw)


def payments_chart(result: Result, schedule: pd.DataFrame, holder: str | None) -> Chart | None:
    """`payment_schedule` by calendar year. None if nothing is paid."""
    if not schedule["payment"].any():
        return None
    grid = _by_licence(result, schedule["year"], schedule["licence"], schedule["payment"])
    years = grid.index.to_numpy()
    size, unit = money_scale(grid.sum(axis=1), result.currency)

    def draw(axes: Axes, palette: Palette) -> Sequence[Marks]:
        marks = []
        for licence, amounts, starts, look in _layers(result, grid, palette):
            _draw_boxes(axes, years - 0.4, starts / size, 0.8, amounts / size, look)
            middles = np.where(amounts > 0, starts + amounts / 2, np.nan) / size
            marks.append(Marks(years, middles, _labels(result, grid, licence).__getitem__))
        axes.xaxis.set_major_locator(
            MaxNLocator(6, steps=[1, 2, 5, 10], integer=True, min_n_ticks=1)
        )
        axes.xaxis.set_major_formatter("{x:.0f}")
        axes.set(xlim=(years.min() - 0.9, years.max() + 0.9), ylabel=f"Payments ({unit})")
        axes.set_ylim(0, 1.05 * grid.sum(axis=1).max() / size)
        axes.set_xlabel(f"Calendar year{_without(bills_of(result, holder))}")
        legend_above(axes, palette)
        return marks

    return Chart(_title("Payments by year", holder), draw)


def _title(title: str, holder: str | None) -> str:
    return title if holder is None else f"{title}: {short(holder)}"


def _by_licence(
    result: Result, names: pd.Series, licences: pd.Series, amounts: pd.Series
) -> pd.DataFrame:
    """A row a name, in their order, and a column a licence, in the scenario's."""
    grid = amounts.groupby([names, licences]).sum().unstack(fill_value=0)
    order = [each.licence.name for each in result.licences if each.licence.name in grid]
    return grid.reindex(index=names.unique(), columns=order)


def _layers(
    result: Result, grid: pd.DataFrame, palette: Palette
) -> Iterator[tuple[str, Floats, Floats, dict[str, Any]]]:
    """Each licence, its amounts, where they start and its look, which is alike in every chart."""
    starts = np.zeros(len(grid))
    for at, each in enumerate(result.licences):
        if (name := each.licence.name) in grid:
            round_, colour = divmod(at, len(palette.series))
            look = {"facecolor": palette.series[colour], "hatch": _HATCHES[round_ % len(_HATCHES)]}
            look |= {"edgecolor": palette.background, "label": short(name, 16)}
            yield name, grid[name].to_numpy(), starts, look | {"linewidth": 0.5}
            starts = starts + grid[name].to_numpy()


def _draw_boxes(
    axes: Axes, x: Floats, y: Floats, width: Numbers, height: Numbers, look: dict[str, Any]
) -> None:
    """One collection draws far faster than a patch a bar."""
    corners = np.array([(x, y), (x + width, y), (x + width, y + height), (x, y + height)])
    boxes = corners.transpose(2, 0, 1)[np.multiply(width, height) > 0]
    axes.add_collection(PolyCollection(list(boxes), **look), autolim=False)


def _labels(result: Result, grid: pd.DataFrame, licence: str) -> list[str]:
    amounts = grid[licence].items()
    return [f"{name}\n{licence}: {money(amount, result.currency)}" for name, amount in amounts]


def _without(bills: pd.DataFrame) -> str:
    unknown = [short(name, 16) for name in bills["licence"][bills["bill"].isna()].unique()]
    return f"\nLeft out, with no bill: {short(listed(unknown), 60)}" if unknown else ""
