import io

import pandas as pd
import pytest
from matplotlib.figure import Figure

from app.charts.palette import LIGHT
from app.charts.scenarios import range_chart
from app.tables.scenarios import cases_of, comparison_notes, side_by_side, side_by_side_table
from valuation import Scenario, estimate
from valuation.analysis.bootstrap import Interval

DEALS = [
    {"id": f"d{at}", "country": country, "price": price, "band_mhz": 700, "mhz": 10}
    | {"award_date": "2020-01-01", "currency": "USD", "term_years": 10, "population": 1e6}
    for at, (country, price) in enumerate([("USA", 1e7), ("USA", 2e7), ("USA", 6e7)])
]
LICENCE = {"name": "700", "bands": (700, 700), "mhz": 20, "start": "2020-01-01"}
LICENCE |= {"term_years": 10, "population": 5e6}
# The deals are at home, on the licence's terms, and so are worth 1, 2 and 6 a MHz a head.
BASE = Scenario.from_values({"home": "USA", "roll_forward": "none", "licence": [LICENCE]})
HIGH = BASE.replace(name="High", statistic="mean")


def cases(*scenarios):
    return side_by_side([estimate(DEALS, [], each) for each in scenarios])


def shown(found, **options):
    return {item: cells for item, *cells in side_by_side_table(found, **options).cells()}


def test_totals_prices_and_only_the_settings_that_differ():
    low = BASE.replace(name="Low", selection={"without_deals": {"d2": "Too dear"}})
    assert shown(cases(BASE, low, HIGH)) == {
        "Total (US$m)": ["200.0", "150.0", "300.0"],
        "90% interval from (US$m)": ["None"] * 3,
        "90% interval up to (US$m)": ["None"] * 3,
        "Change from Base": ["", "−25.0%", "+50.0%"],
        "700 (US$/MHz/pop)": ["2.0000", "1.5000", "3.0000"],
        "Statistic": ["Median", "Median", "Mean"],
        "Deals left out": ["None", "d2", "None"],
    }
    assert shown(cases(BASE, HIGH), settings="all")["WACC"] == ["8.49%", "8.49%"]


@pytest.mark.parametrize(
    ("settings", "why"),
    [
        ({"licences": [LICENCE, LICENCE | {"name": "More"}]}, "one of the totals includes More"),
        ({"licences": [LICENCE | {"term_years": 5}]}, "dates or population of 700"),
        ({"licences": []}, "“Other” has no total, because it has no licences"),
        ({"selection": {"from_date": "2021"}}, "none of its licences can be priced"),
        ({"home": "ECU", "licences": [LICENCE | {"price": 1.0}]}, "in Ecuador, not United States"),
    ],
)
def test_totals_of_different_things_are_not_compared(settings, why):
    found = cases(BASE, BASE.replace(name="Other", **settings), HIGH)
    assert [case.change for case in found] == [None, None, pytest.approx(0.5)]
    assert shown(found)["Change from Base"] == ["", "", "+50.0%"]
    assert why in " ".join(comparison_notes(found))
    range_chart(found).save(io.BytesIO(), "svg")


def test_another_currency_has_its_own_rows_and_its_own_base():
    abroad = BASE.replace(name="NZ", home="NZL", licences=[LICENCE | {"price": 1.0}])
    dearer = abroad.replace(name="NZ high", licences=[LICENCE | {"price": 1.1}])
    rows = shown(cases(BASE, abroad, dearer))
    assert rows["Total (US$m)"] == ["200.0", "", ""]
    assert rows["Total (NZ$m)"] == ["", "100.0", "110.0"]
    assert rows["Change from NZ"] == ["", "", "+10.0%"] and "Change from Base" not in rows
    assert rows["700, New Zealand (NZ$/MHz/pop)"] == ["", "1.0000", "1.1000"]


def test_there_is_no_chart_without_a_total():
    assert range_chart(cases_of([estimate(pd.DataFrame(DEALS), [], Scenario())], [None])) is None


def test_a_total_under_a_million_is_shown_whole():
    small = BASE.replace(licences=[LICENCE | {"population": 1162.5}])
    assert shown(cases(small))["Total (US$)"] == ["46,500"]  # 2 × 20 MHz × 1,162.5


@pytest.mark.parametrize(
    ("people", "unit", "labels"),
    [(15e6, "US$m", ["600.0m", "900.0m"]), (20e6, "US$bn", ["0.8000bn", "1.200bn"])],
)
def test_the_charts_labels_are_in_its_axis_unit(people, unit, labels):
    licences = [LICENCE | {"population": people}]
    results = [estimate(DEALS, [], each.replace(licences=licences)) for each in (BASE, HIGH)]
    range_chart(cases_of(results, [Interval(5e8, 2e9)] * 2)).draw_on(figure := Figure(), LIGHT)
    assert figure.axes[0].get_xlabel() == f"Total ({unit})"
    assert [text.get_text() for text in figure.axes[0].texts] == [f"Total US${x}" for x in labels]
