import weakref

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg

from app.tables.formats import shown


@pytest.fixture
def detail(window):
    return window.pages.show_page("Estimates").detail


def legend(detail):
    return [text.get_text() for text in detail.benchmarks.figure.axes[0].get_legend().get_texts()]


def test_the_choosers_change_the_chart_and_go_with_its_tab(detail):
    assert "Europe" in legend(detail)
    detail.along.setCurrentText("Award date")
    detail.colour_by.setCurrentText("Kind")
    assert detail.benchmarks.figure.axes[0].get_xlabel() == "Award date"
    assert "No kind" in legend(detail) and "Europe" not in legend(detail)
    detail.setCurrentIndex(1)
    assert not detail.along.isVisible()


def test_an_edit_that_keeps_the_frame_leaves_nothing_stale(window, detail):
    detail.along.setCurrentText("Award date")
    axes, before = detail.benchmarks.figure.axes[0], legend(detail)
    window.workspace.edit_scenario("Tilt", tilt=0.026)
    median = shown(window.workspace.result.licences[0].estimate, "price")
    assert detail.benchmarks.figure.axes[0] is axes and len(axes.texts) == 1
    assert legend(detail)[0] == f"Median: {median}" != before[0]
    assert legend(detail)[2:] == before[2:]


@pytest.mark.parametrize("along", ["Price", "Award date"])
def test_a_chart_drawn_over_its_kept_axes_is_the_chart_drawn_afresh(window, detail, along):
    detail.along.setCurrentText(along)
    canvas, random, backdrops = detail.benchmarks.canvas, np.random.default_rng(4), []
    canvas.draw()
    for step in random.choice([0.0001, -0.0002, 0.03], 6, p=[0.4, 0.4, 0.2]):
        window.workspace.edit_scenario("Tilt", tilt=window.workspace.scenario.tilt + step)
        canvas.draw()
        backdrops.append(canvas._backdrop)
        kept = np.array(canvas.buffer_rgba())
        FigureCanvasAgg.draw(canvas)
        np.testing.assert_array_equal(kept, canvas.buffer_rgba())
    assert 1 < len({id(each) for each in backdrops}) < len(backdrops)


def test_a_hidden_page_frees_an_old_result_and_shows_the_new_one(window, detail):
    old = weakref.ref(window.workspace.result.licences[0])
    window.pages.show_page("Benchmarks")
    window.workspace.edit_scenario("Tilt", tilt=0.026)
    assert old() is None
    window.pages.show_page("Estimates")
    median = shown(window.workspace.result.licences[0].estimate, "price")
    assert legend(detail)[0] == f"Median: {median}" and detail.benchmarks.marks
