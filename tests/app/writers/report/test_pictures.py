"""The report's quick lettering and its PNG, against what matplotlib draws unaided."""

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from app.charts.chart import Chart
from app.writers.report.lettering import PrintCanvas
from app.writers.report.pictures import picture


def ink(canvas_kind, text, **look):
    figure = Figure((3, 3), 272)
    canvas = canvas_kind(figure)
    figure.text(0.5, 0.5, text, ha="center", va="center", **look)
    canvas.draw()
    return 255 - np.asarray(canvas.buffer_rgba())[..., 0].astype(float)


def edges(pixels):
    rows, columns = np.nonzero(pixels > 64)
    return np.array([rows.min(), rows.max(), columns.min(), columns.max()])


@pytest.mark.parametrize("rotation", [0, 40, 90])
@pytest.mark.parametrize("text", ["AVATAR Type, 1,234.5", "Côte d’Ivoire\n−A$2.5bn × y…"])
def test_lettering_lies_where_matplotlib_puts_it(text, rotation):
    ours, theirs = (ink(kind, text, rotation=rotation) for kind in (PrintCanvas, FigureCanvasAgg))
    assert edges(ours) == pytest.approx(edges(theirs), abs=4)  # pixels, of which a point has four
    assert ours.sum() == pytest.approx(theirs.sum(), rel=0.1)


@pytest.mark.parametrize(("text", "weight"), [("مصر 700", "normal"), ("Total", "bold")])
def test_other_scripts_and_weights_are_left_to_matplotlib(text, weight):
    ours, theirs = (ink(kind, text, weight=weight) for kind in (PrintCanvas, FigureCanvasAgg))
    assert ours.any() and np.array_equal(ours, theirs)


def test_a_picture_keeps_its_colours_on_pure_white():
    def draw(axes, palette):
        axes.axhspan(0, 1, color="#1f63a8")
        return ()

    image = Image.open(picture(Chart("Blue", draw), 2)).convert("RGB")
    assert image.getpixel((0, 0)) == (255, 255, 255)
    middle = image.getpixel((image.width // 2, image.height // 2))
    assert middle == pytest.approx((0x1F, 0x63, 0xA8), abs=2)
