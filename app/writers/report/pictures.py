"""Charts as pictures as wide as the page's text."""

import io
import zlib
from collections.abc import Hashable, Iterable, Iterator

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Annotation
from matplotlib.transforms import Bbox
from numpy.typing import NDArray
from PIL import Image

from app.charts.axes import legend_above
from app.charts.chart import Chart
from app.charts.palette import LIGHT
from app.writers.report.lettering import PrintCanvas
from app.writers.report.template import TEXT_WIDTH

USUAL_INCHES, _TALLEST_INCHES = 2.8, 8.5
_SCALE = 0.9  # It prints a chart's 9-point text at the size of the tables'.
_DPI = 272  # which is just over 300 at that scale
_EDGE, _GAP = 12, 15  # pixels around the chart, and between an axis's labels and its title
_FIRST_PLACE = 0.125, 0.11, 0.775, 0.77  # of a plot in its figure, while its labels are measured
_MOST_LEGEND_COLUMNS = 5
_LABEL_PIXELS = 38  # of space around a bar's label
_WHITE = 0xFFFFFFFF  # red, green, blue and opacity


def height_for_rows(count: int) -> float:
    """In inches, for a chart that gives each of `count` things a row."""
    return min(max(0.9 + 0.19 * count, 1.5), _TALLEST_INCHES)


def pictures(wanted: Iterable[tuple[Chart, float]]) -> Iterator[io.BytesIO]:
    """Each chart at its height in inches, as a PNG.

    Not `Chart.save`, whose layout draws each chart twice over and measures it four times.
    """
    kept: dict[tuple[Hashable, float], PrintCanvas] = {}
    for chart, inches in wanted:
        if canvas := kept.pop((chart.family, inches), None):
            axes = canvas.figure.axes[0]
            if legend := axes.get_legend():
                legend.remove()
            chart.draw_over(axes, LIGHT)
        else:
            canvas = PrintCanvas(Figure((TEXT_WIDTH.inches / _SCALE, inches / _SCALE), _DPI))
            chart.draw_on(canvas.figure, LIGHT)
            canvas.figure.set_layout_engine(None)
        _fit_to_figure(canvas.figure.axes[0])
        canvas.figure.draw(canvas.renderer)
        yield _png(np.asarray(canvas.buffer_rgba()))  # type: ignore[no-untyped-call]
        if chart.family:
            kept[chart.family, inches] = canvas
        else:
            canvas.close()
    for canvas in kept.values():
        canvas.close()


def _fit_to_figure(axes: Axes) -> None:
    """Make the plot as large as its labels and legend allow."""
    axes.set_position(_FIRST_PLACE)
    whole, was = axes.figure.bbox, axes.bbox.frozen()
    across = _labels_box(axes, "x", was)
    up = _labels_box(axes, "y", was)
    x_title, y_title = (axis.label.get_window_extent() for axis in (axes.xaxis, axes.yaxis))
    left_labels, foot_labels = was.x0 - up.x0 + _GAP, was.y0 - across.y0 + _GAP
    left = _EDGE + max(left_labels + y_title.width, was.x0 - across.x0)
    foot = _EDGE + foot_labels + x_title.height
    # The ticks may change with the plot's size, so the last one's label always has room.
    right = _EDGE + max(across.x1 - was.x1, 3 * _GAP)
    width = max(whole.width - left - right, whole.width / 4)
    _widen_for_bar_labels(axes, width)
    top = _EDGE + max(_wrapped_legend_height(axes, width), _GAP)
    height = max(whole.height - foot - top, whole.height / 4)
    plot = Bbox.from_bounds(left, foot, width, height)
    axes.set_position(plot.transformed(axes.figure.transFigure.inverted()))
    # Fixed places spare matplotlib measuring every label again.
    axes.xaxis.set_label_coords(0.5, -foot_labels / height)
    axes.yaxis.set_label_coords(-left_labels / width, 0.5)
    axes.set_title("", y=1)


def _labels_box(axes: Axes, name: str, plot: Bbox) -> Bbox:
    """The plot, with one axis's tick labels."""
    axis = axes.xaxis if name == "x" else axes.yaxis
    low, high = sorted(axis.get_view_interval())
    reach = (high - low) * 1e-9
    boxes = [
        label.get_window_extent()
        for label, at in zip(axis.get_majorticklabels(), axis.get_majorticklocs(), strict=False)
        if low - reach <= at <= high + reach
    ]
    return Bbox.union([plot, *boxes])


def _wrapped_legend_height(axes: Axes, room: float) -> float:
    """A page is narrower than the window, so the legend may need more rows."""
    if not (legend := axes.get_legend()):
        return 0.0
    columns, box = min(len(legend.get_texts()), _MOST_LEGEND_COLUMNS), legend.get_window_extent()
    while columns > 1 and box.width > room:
        columns -= 1
        legend_above(axes, LIGHT, columns)
        box = (axes.get_legend() or legend).get_window_extent()
    return max(box.y1 - axes.bbox.y1, 0.0)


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


def _png(rgba: NDArray[np.uint8]) -> io.BytesIO:
    """In 256 colours, which takes a quarter of the time and a third of the space.

    The first is the page's white. The rest are chosen from the few pixels that have ink.
    """
    pixels = rgba.view(np.uint32)[..., 0]
    has_ink = pixels != _WHITE
    ink = pixels[has_ink]
    strip = Image.frombytes("RGB", (len(ink), 1), ink.tobytes(), "raw", "RGBX")
    strip = strip.quantize(255, Image.Quantize.FASTOCTREE)
    numbers = np.zeros(pixels.shape, np.uint8)
    numbers[has_ink] = np.asarray(strip)[0] + 1
    image, file = Image.fromarray(numbers), io.BytesIO()
    image.putpalette([255, 255, 255, *(strip.getpalette() or [])])
    image.save(file, "png", compress_type=zlib.Z_RLE)  # Most of a row is one colour.
    return file
