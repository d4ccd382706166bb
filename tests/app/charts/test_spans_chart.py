import numpy as np
import pandas as pd
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

from app.charts.palette import LIGHT
from app.charts.spans import RowSpan, spans_chart


@pytest.mark.parametrize(("q1", "q3", "seen"), [(0.5, 8, LIGHT.main), (1.5, 3, LIGHT.text)])
def test_a_line_that_ends_within_the_bar_is_drawn_over_it(q1, q3, seen):
    rows = pd.DataFrame([{"licence": "Low", "q1": q1, "q3": q3, "low": 1, "high": 4}])
    spans = RowSpan("Quartiles", "q1", "q3"), RowSpan("Interval", "low", "high")
    figure = Figure(dpi=200)
    spans_chart("Ranges", rows, "AUD", spans, {}).draw_on(figure, LIGHT)
    (canvas := FigureCanvasAgg(figure)).draw()
    x, y = figure.axes[0].transData.transform((2, 0)).astype(int)
    assert to_hex(np.asarray(canvas.buffer_rgba())[-y, x] / 255) == seen
