import pandas as pd
from matplotlib.figure import Figure

from app.calculators.answer import Plot, View
from app.calculators.chart import chart_of
from app.charts.palette import LIGHT
from app.tables.formats import typeset
from app.tables.table import Column, Table
from app.writers.clipboard import clipboard_html, clipboard_text


def test_only_a_number_s_sign_becomes_a_minus():
    assert typeset("-1.5 (-2%) DEU-2015-700, 1e-12 - so") == "−1.5 (−2%) DEU-2015-700, 1e-12 - so"


def test_what_may_be_pasted_into_a_spreadsheet_keeps_the_hyphen():
    table = Table("", (Column("change", "Change", "percent"),), pd.DataFrame({"change": [-0.5]}))
    assert table.cells() == [["−50.00%"]]
    for text in (clipboard_text(table), clipboard_html(table), table.as_text()):
        assert "-50" in text


def test_a_calculator_s_chart_has_true_minus_signs():
    rows = pd.DataFrame({"year": [-1.0, 1.0], "change": [-0.5, 0.5]})
    columns = Column("year", "Year", "whole"), Column("change", "Change", "percent")
    chart = chart_of(View("", "", Table("", columns, rows), Plot(("change",), "Change")))
    (marks,) = chart.draw_on(figure := Figure(), LIGHT)
    axes = figure.axes[0]
    assert marks.label(0) == "Year: −1\nChange: −50.00%"
    assert axes.xaxis.get_major_formatter()(-1) == "−1"
    assert axes.yaxis.get_major_formatter()(-0.5) == "−50%"
