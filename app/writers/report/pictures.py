"""A `Chart` as a picture as wide as the page's text."""

import io
from collections.abc import Sequence
from dataclasses import replace

from matplotlib.axes import Axes
from matplotlib.text import Annotation

from app.charts.axes import legend_above
from app.charts.chart import Chart, Marks
from app.charts.palette import Palette
from app.writers.report.template import TEXT_WIDTH

USUAL_INCHES, _TALLEST_INCHES = 3.0, 8.5
_SCALE = 0.9  # It prints a chart's 9-point text at the size of the tables'.
_TICK_ROOM = 0.07  # of the width: what the axis's title and the edges take
_MOST_LEGEND_COLUMNS = 5
_LABEL_PIXELS = 14  # of space around a bar's label


def height_for_rows(count: int) -> float:
    """In inches, for a chart that gives each of `count` things a row."""
    return min(max(1.0 + 0.2 * count, 1.8), _TALLEST_INCHES)


def picture(chart: Chart, inches: float) -> io.BytesIO:
    """A page is narrower than the window, so legends and labels are made to fit it."""

    def draw(axes: Axes, palette: Palette) -> Sequence[Marks]:
        marks = chart.draw(axes, palette)
        labels = (label.get_window_extent().width for label in axes.get_yticklabels())
        room = axes.figure.bbox.width * (1 - _TICK_ROOM) - max(labels, default=0)
        _wrap_legend(axes, palette, room)
        _widen_for_bar_labels(axes, room)
        return marks

    file, size = io.BytesIO(), (TEXT_WIDTH.inches / _SCALE, inches / _SCALE)
    replace(chart, draw=draw).save(file, "png", size, titled=False)
    return file


def _wrap_legend(axes: Axes, palette: Palette, room: float) -> None:
    legend = axes.get_legend()
    columns = min(len(legend.get_texts()), _MOST_LEGEND_COLUMNS) if legend else 0
    while legend and columns > 1 and legend.get_window_extent().width > room:
        columns -= 1
        legend_above(axes, palette, columns)
        legend = axes.get_legend()


def _widen_for_bar_labels(axes: Axes, room: float) -> None:
    """The labels that `write_beside` adds take no part in the layout."""
    for label in axes.texts:
        if isinstance(label, Annotation) and not label.get_in_layout():
            (low, high), x = axes.get_xlim(), label.xy[0]
            share = min((label.get_window_extent().width + _LABEL_PIXELS) / room, 0.8)
            if label.get_horizontalalignment() == "left":
                axes.set_xlim(low, max(high, low + (x - low) / (1 - share)))
            else:
                axes.set_xlim(min(low, high - (high - x) / (1 - share)), high)
