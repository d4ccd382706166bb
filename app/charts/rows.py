"""Pieces for charts that give each thing a row, and measure money along it."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from app.charts.axes import short
from app.charts.palette import Palette
from app.tables.formats import LARGE_SIZES, currency_sign
from valuation.arrays import Floats


def name_rows(axes: Axes, palette: Palette, names: Sequence[str], title: str) -> Floats:
    """Label the rows from the top down, and return their heights."""
    heights = np.arange(len(names), dtype=float)
    axes.set_yticks(heights, [short(name) for name in names])
    axes.set_ylim(max(len(names), 3) - 0.4, -0.6)
    axes.set_ylabel(title)
    axes.tick_params(axis="y", length=0)
    axes.grid(False, axis="y")
    axes.grid(axis="x", color=palette.grid, linewidth=0.6)
    return heights


def write_beside(
    axes: Axes, text: str, x: float, y: float, colour: str, *, left: bool = False
) -> None:
    offset, side = (-4, "right") if left else (4, "left")
    written = axes.annotate(
        text, (x, y), (offset, 0), textcoords="offset points", ha=side, va="center", color=colour
    )
    written.set_fontsize(8)
    written.set_in_layout(False)


def money_scale(amounts: ArrayLike, currency: str) -> tuple[float, str]:
    """What to divide these amounts by for an axis, and its unit: 1e9 and A$bn."""
    largest, sign = np.abs(np.nan_to_num(amounts)).max(initial=0), currency_sign(currency)
    for size, suffix in LARGE_SIZES:
        if largest >= size:
            return size, sign + suffix
    return 1.0, sign.strip()
