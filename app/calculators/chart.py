"""The calculators' one kind of chart: some columns of a table against its first."""

import textwrap
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator

from app.calculators.answer import Plot, View, body_of
from app.charts.axes import legend_above
from app.charts.chart import Chart, Marks
from app.charts.palette import Palette
from app.tables.formats import LARGE_SIZES, typeset
from app.tables.table import Table

_MOST_ABOVE = 3  # More series than this have their legend at the side.
_DASHES = ("-", "--", ":")  # So that a line shows through another that lies on it.


def chart_of(view: View) -> Chart | None:
    plot = view.plot
    table = plot.table if plot and plot.table else view.table
    if plot is None or body_of(table).empty:
        return None
    return Chart(table.title, lambda axes, palette: _draw(axes, palette, table, plot))


def _draw(axes: Axes, palette: Palette, table: Table, plot: Plot) -> Sequence[Marks]:
    rows, across = body_of(table), table.columns[0]
    columns = [next(c for c in table.columns if c.name == name) for name in plot.series]
    names = [across.text(value) for value in rows[across.name]]
    x = rows[across.name].to_numpy(float) if across.numeric else np.arange(float(len(rows)))
    above, below, marks = np.zeros(len(x)), np.zeros(len(x)), []
    for at, column in enumerate(columns):
        values, colour = rows[column.name].to_numpy(float), (*palette.series, palette.text)[at]
        places, tops = x, values
        if plot.kind == "lines":
            width = 3 if column.name == plot.emphasis else 1.2 if plot.emphasis else 1.8
            dashes = _DASHES[at] if len(columns) <= len(_DASHES) else "-"
            dots = "o" if (len(columns) <= _MOST_ABOVE and len(x) <= 30) or len(x) == 1 else ""
            axes.plot(x, values, dashes + dots, color=colour, lw=width, ms=3.5, label=column.title)
        else:
            span, bottoms = 0.8, np.zeros(len(x))
            if plot.kind == "stack":
                bottoms = np.where(values < 0, below, above)
                above, below = above + np.maximum(values, 0), below + np.minimum(values, 0)
            else:
                span /= len(columns)
                places = x + span * (at - (len(columns) - 1) / 2)
            tops = bottoms + values
            axes.bar(places, values, span, bottoms, color=colour, label=column.title)
        labels = [
            f"{across.title}: {name}\n{column.title}: {column.text(value)}"
            for name, value in zip(names, values, strict=True)
        ]
        marks.append(Marks(places, tops, labels.__getitem__))

    if across.numeric:
        axes.xaxis.set_major_locator(
            MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True, min_n_ticks=1)
        )
        axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: typeset(f"{value:z.10g}")))
        margin = 0.3 if plot.kind == "lines" else 0.6
        axes.set_xlim(x.min() - margin, x.max() + margin)
    else:
        axes.set_xticks(x, [textwrap.fill(name, 13, break_on_hyphens=False) for name in names])
    is_rate = columns[0].style == "percent"
    axes.yaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
    axes.yaxis.set_major_formatter(
        FuncFormatter(lambda value, _: typeset(_tick(value, is_rate=is_rate)))
    )
    axes.set(xlabel=across.title, ylabel=plot.y_title)
    if len(columns) > _MOST_ABOVE:
        axes.legend(loc="center left", bbox_to_anchor=(1, 0.5), labelcolor=palette.text, fontsize=8)
    elif len(columns) > 1:
        legend_above(axes, palette)
    return marks


def _tick(value: float, *, is_rate: bool) -> str:
    if is_rate:
        return f"{value * 100:z.6g}%"
    for size, suffix in LARGE_SIZES:
        if abs(value) >= size:
            return f"{value / size:,.8g}{suffix}"
    return f"{value:z,.8g}"
