"""A chart as a value: how to draw it, apart from where and in which colours."""

import textwrap
import warnings
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import BinaryIO, NamedTuple

import matplotlib as mpl
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import fontManager
from numpy.typing import ArrayLike

from app.charts.palette import LIGHT, Palette
from app.tables.printable import printable

FONT = "DejaVu Sans"  # It comes with matplotlib.
_OTHER_SCRIPTS = ("Noto Sans CJK SC", "Microsoft YaHei", "Malgun Gothic", "Arial Unicode MS")
_INSTALLED = {font.name for font in fontManager.ttflist}

# Set once, not for each chart, because the report draws on another thread.
mpl.rcParams.update(
    {
        "text.parse_math": False,  # A$ is a currency, not the start of a formula.
        "font.size": 9,
        "font.family": [FONT, *(name for name in _OTHER_SCRIPTS if name in _INSTALLED)],
        "legend.frameon": False,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.axisbelow": True,
    }
)

# Both are plain to see in the chart, and neither is anything that the analyst can act on.
warnings.filterwarnings("ignore", r"Glyph \d+ .* missing from font|constrained_layout not applied")


class Marks(NamedTuple):
    """Points that name themselves on hover. `keys` are what a click selects, such as deal IDs."""

    x: ArrayLike
    y: ArrayLike
    label: Callable[[int], str]
    keys: Sequence[str] = ()


@dataclass(frozen=True, eq=False)
class Chart:
    """`draw` titles both axes with their units, and returns the points to name on hover."""

    title: str
    draw: Callable[[Axes, Palette], Sequence[Marks]]
    # Charts with equal frames are of one family, and have labels of the same size too. The window
    # then swaps the data and keeps the layout, which is much quicker.
    frame: Hashable = None
    # Charts of one family set the same things on their axes, and the limits and ticks in full. So
    # one can be drawn over another, which spares matplotlib the slow work of making axes and ticks.
    family: Hashable = None

    def draw_on(self, figure: Figure, palette: Palette) -> Sequence[Marks]:
        figure.clear()
        figure.set_layout_engine("constrained")
        figure.set_facecolor(palette.background)
        axes = figure.add_subplot(facecolor=palette.background)
        axes.set_prop_cycle(color=list(palette.series))
        axes.tick_params(which="both", color=palette.muted, labelcolor=palette.text)
        axes.grid(axis="y", color=palette.grid, linewidth=0.6)
        for spine in axes.spines.values():
            spine.set_color(palette.muted)
        for label in (axes.xaxis.label, axes.yaxis.label):
            label.set_color(palette.text)
        return self.draw(axes, palette)

    def draw_over(self, axes: Axes, palette: Palette) -> Sequence[Marks]:
        """Take the place of another chart of this family."""
        for artist in data_artists(axes):
            artist.remove()
        return self.draw(axes, palette)

    def save(self, file: BinaryIO, file_format: str = "png") -> None:
        """Write it for print under its title, whatever the window's theme: png, svg or pdf."""
        figure = Figure((9, 4.5))
        self.draw_on(figure, LIGHT)
        # Not matplotlib's own wrapping, which reads text between two $ as a formula.
        title = textwrap.fill(printable(self.title), 90)
        figure.suptitle(title, color=LIGHT.text, fontweight="bold")
        figure.savefig(file, format=file_format, dpi=300)


def data_artists(axes: Axes) -> list[Artist]:
    return [*axes.lines, *axes.patches, *axes.collections, *axes.texts]
