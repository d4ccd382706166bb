"""Pieces that several charts share."""

import math
from collections.abc import Callable, Sequence
from typing import Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, NullLocator
from numpy.typing import ArrayLike

from app.charts.chart import Marks
from app.charts.palette import Palette
from app.tables.printable import printable

_MOST_TICKS = 8
_MARKERS = "os^Dv"


def short(text: str, longest: int = 28) -> str:
    """A user's text, fit to be a label."""
    text = printable(text)
    return text if len(text) <= longest else text[: longest - 1] + "…"


def legend_above(axes: Axes, palette: Palette, columns: int = 4) -> None:
    axes.legend(
        loc="lower left",
        bbox_to_anchor=(0, 1),
        ncols=columns,
        labelcolor=palette.text,
        borderaxespad=0.2,
        columnspacing=1.4,
        handletextpad=0.5,
    )


def price_ticks(*prices: ArrayLike) -> dict[float, str]:
    """Round, labelled values for a log scale that spans these prices, with a little room."""
    every = np.concatenate([np.ravel(each) for each in prices])
    low, high = np.nanmin(every) / 1.08, np.nanmax(every) * 1.08
    decades = range(math.floor(math.log10(low)) - 1, math.ceil(math.log10(high)) + 2)
    for steps in ((1, 1.5, 2, 3, 5, 7), (1, 2, 5), (1, 3), (1,)):
        ticks = [step * 10.0**decade for decade in decades for step in steps]
        first = max(tick for tick in ticks if tick <= low)
        last = min(tick for tick in ticks if tick >= high)
        ticks = [tick for tick in ticks if first <= tick <= last]
        if len(ticks) <= _MOST_TICKS:
            break
    return {tick: f"{tick:,.10g}" for tick in ticks}


def set_log_prices(axes: Axes, ticks: dict[float, str], along: Literal["x", "y"] = "y") -> None:
    axis = axes.xaxis if along == "x" else axes.yaxis
    if axis.get_scale() != "log":  # The axes may be those of the chart before.
        axes.set(**{f"{along}scale": "log"})
        axis.set_minor_locator(NullLocator())
    axis.set_ticks(list(ticks), list(ticks.values()))
    axes.set(**{f"{along}lim": (min(ticks), max(ticks))})


def set_years(axes: Axes, first: float, last: float) -> None:
    """Award dates along the foot, from decimal years."""
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.xaxis.set_major_formatter("{x:.0f}")
    axes.set(xlim=(math.floor(first - 0.1), math.ceil(last + 0.1)), xlabel="Award date")


def dot_size(count: int) -> float:
    """In points: the more dots, the smaller."""
    return float(np.interp(np.log(count), np.log([30, 100, 1000]), [7, 5.5, 2.5]))


def series_marker(at: int) -> str:
    """A shape for each series, so that they can be told apart without their colours."""
    return _MARKERS[at % len(_MARKERS)]


def draw_dots(
    axes: Axes,
    x: ArrayLike,
    y: ArrayLike,
    colour: str,
    label: str,
    marker: str = "o",
    among: int = 0,
) -> None:
    """`among` is how many dots the whole chart has, if it has others."""
    size = dot_size(among or np.size(x))
    axes.plot(x, y, marker, ms=size, alpha=size / 10 + 0.3, mew=0, color=colour)
    axes.plot([], [], marker, ms=6, mew=0, color=colour, label=label)


def draw_waterfall(
    axes: Axes,
    palette: Palette,
    names: Sequence[str],
    levels: Sequence[float],
    amount: Callable[[float], str],
) -> Marks:
    """Bars for the first level, each move and the last level: one more name than levels."""
    moves = np.diff(levels)
    bottoms, heights = np.array([0, *levels[:-1], 0]), np.array([levels[0], *moves, levels[-1]])
    colours = [palette.main, *(palette.rise if m >= 0 else palette.fall for m in moves)]
    texts = [f"{'+' if move >= 0 else '−'}{amount(abs(move))}" for move in moves]
    texts = [amount(levels[0]), *texts, amount(levels[-1])]
    x, tops = np.arange(len(names)), np.maximum(bottoms, bottoms + heights)
    axes.bar(x, heights, 0.6, bottoms, color=[*colours, palette.accent])
    axes.hlines(levels, x[:-1] + 0.3, x[1:] - 0.3, color=palette.muted, linewidth=0.8)
    for place, top, text in zip(x, tops, texts, strict=True):
        axes.annotate(
            text, (place, top), (0, 3), textcoords="offset points", ha="center", color=palette.text
        )
    axes.set_xticks(x, names)
    axes.set_ylim(0, 1.15 * tops.max())
    return Marks(x, bottoms + heights / 2, lambda at: f"{' '.join(names[at].split())}: {texts[at]}")
