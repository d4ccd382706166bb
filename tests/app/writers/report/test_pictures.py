"""The report's quick lettering and its PNG, against what matplotlib draws unaided."""

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from app.charts.chart import Chart
from app.sample import create_sample
from app.writers.export import export
from app.writers.report.lettering import PrintCanvas
from app.writers.report.pictures import pictures
from tests.small_study import create_small_study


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

    (file,) = pictures([(Chart("Blue", draw), 2)])
    image = Image.open(file).convert("RGB")
    assert image.getpixel((0, 0)) == (255, 255, 255)
    middle = image.getpixel((image.width // 2, image.height // 2))
    assert middle == pytest.approx((0x1F, 0x63, 0xA8), abs=2)


def test_a_chart_drawn_over_another_of_its_family_is_as_if_drawn_afresh(tmp_path, monkeypatch):
    """The sample's charts name a few dots, and the small study's name each along the axis."""
    wanted, blank = [], next(pictures([(Chart("Blank", lambda *_: ()), 1)]))

    def noted(charts):
        wanted.extend(charts := list(charts))
        return [blank for _ in charts]

    monkeypatch.setattr("app.writers.report.document.pictures", noted)
    for at, create in enumerate((create_sample, create_small_study)):
        with create(tmp_path / f"{at}.mhzpop") as study:
            export(study.contents, tmp_path / "report.docx")
    monkeypatch.setattr("app.writers.report.pictures._png", np.copy)
    in_families = [(chart, inches) for chart, inches in wanted if chart.family]
    assert len(in_families) > 3 * len({chart.family for chart, _ in in_families})
    for each, over_another in zip(in_families, pictures(in_families), strict=True):
        (afresh,) = pictures([each])
        gaps = np.maximum(over_another, afresh) - np.minimum(over_another, afresh)
        assert gaps.max() <= 1, each[0].title  # of 255
