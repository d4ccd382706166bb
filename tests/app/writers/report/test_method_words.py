"""The method section says what the scenario does, and its formulas give the valuation's numbers."""

import math
import re

import pytest

from app.writers.report.document import Report
from app.writers.report.method import write_method
from valuation import estimate
from valuation.inputs.scenario import CHOICE_TITLES


@pytest.fixture
def method_of(deals, reference, scenario, read, tmp_path):
    def written(**changes):
        result, report = estimate(deals, reference, scenario.replace(**changes)), Report("", "", "")
        write_method(report, result)
        report.save(tmp_path / "method.docx")
        return read(tmp_path / "method.docx"), result

    return written


def worked_out(formulas, **values):
    """Follow the printed formulas for single letters, as a reader with a calculator would."""
    symbols = str.maketrans({"×": "*", "÷": "/", "−": "-", "^": "**", "[": "(", "]": ")"})
    for formula in formulas:
        exec(formula.translate(symbols), {}, values)
    return values


@pytest.mark.parametrize("timing", CHOICE_TITLES["timing"])
def test_the_printed_annuity_factor_is_the_one_used(method_of, timing):
    report, result = method_of(timing=timing)
    licence = result.licences[2]
    periods = licence.licence.term * {"monthly": 12, "daily": 365}.get(timing, 1)
    whole = periods if timing == "acma" else math.floor(periods)
    formulas = [each for each in report.formulas if re.match("[iF] = ", each)]
    found = worked_out(formulas, r=0.0849, z=0.025, n=whole, f=periods - whole)
    assert found["F"] == pytest.approx(licence.annuity_factor, rel=1e-9)


def test_the_printed_roll_forward_gives_frontiers_table_8(method_of):
    report, _ = method_of(roll_forward="per_capita")
    formulas = [each for each in report.formulas if each.startswith("R = ")]
    factor = worked_out(formulas, z=0.02001809, p=0.014, t=10)["R"]
    # The table grows 100m to 121,921,063 in ten years, and the population by 1.4% a year.
    assert factor == pytest.approx(1.21921063 / 1.014**10, rel=1e-7)


def test_the_printed_roll_forward_has_the_real_price_change(method_of):
    report, _ = method_of(roll_forward="per_capita", real_price_change=-0.03)
    formulas = [each for each in report.formulas if each.startswith("R = ")]
    factor = worked_out(formulas, z=0.02001809, p=0.014, x=-0.03, t=10)["R"]
    assert factor == pytest.approx(1.21921063 / 1.014**10 * 0.97**10, rel=1e-7)


ROLLS = {
    "tilt": "grows at the scenario's tilt",
    "per_capita": "net of population growth p of 1.4%",
    "cpi": "grows with inflation in Australia",
    "history": "each year's cash flow growth in Australia",
    "us_cpi": "grows with US inflation",
    "none": "not rolled forward",
}


@pytest.mark.parametrize("roll", CHOICE_TITLES["roll_forward"])
def test_only_the_scenarios_roll_forward_is_described(method_of, roll):
    text = method_of(roll_forward=roll)[0].text
    assert [name for name, words in ROLLS.items() if words in text] == [roll]


@pytest.mark.parametrize(
    ("changes", "said", "unsaid"),
    [
        ({}, "r is 8.49% and z is 2.5%", "This scenario sets"),
        ({"tilt": 0.01}, "sets the tilt to “1%” in place of “2.5%”", "z is 2.5%"),
        ({"conversion": "market", "roll_forward": "us_cpi"}, "market exchange rates", "PPP"),
        ({"statistic": "q1"}, "is the lower quartile of", "median"),
        ({"trend_date": "2026-03-01"}, "its value at T, 1 Mar 2026", "is the median of the adj"),
        ({"deferred_start": True}, "from payment to that start", "No adjustment is made"),
        ({"nearest_year": 2}, "up to 2 years away", "No other year's figure"),
        ({"benchmark_tilt": "moving_average"}, "over the 10 years to its award", "DotEcon"),
        ({"real_price_change": -0.03}, "taken to fall by 3% a year", "rise by"),
        ({"package_split": "fit"}, "least squares on relative errors", "their reserve prices"),
        ({"package_split": "none"}, "Packages are left out.", "a row's share"),
        ({"regional_lots": "separate"}, "Each lot counts as a benchmark", "make one benchmark"),
        ({"basis_date": "2026-07-01"}, "last figure, inflation is 2.5% a year", "has holdings"),
        ({"method": "dotecon"}, "DotEcon's for Ofcom", "method is that of Frontier"),
    ],
)
def test_options_are_described_as_set(method_of, changes, said, unsaid):
    text = method_of(**changes)[0].text
    assert said in text
    assert unsaid not in text


def test_every_rule_is_spelt_out_for_the_licences_that_have_it(method_of, scenario):
    rules = {
        **{"from_date": "2012", "to_date": "2020", "kinds": ["auction", "trade"], "tiers": [1]},
        **{"countries": ["DEU", "FRA"], "without_countries": ["KOR"], "outliers": "sd"},
        **{"gdp_per_capita": [0.5, 2], "density": [0.1, 10], "one_value_per": "award"},
        **{"min_premium": 0.05, "without_deals": {"DEU-2015-700": "A test."}},
    }
    assert rules.keys() | {"outlier_limit"} == type(scenario.selection).model_fields.keys()
    licences = scenario.licences[0].replace(selection=rules), scenario.licences[1]
    text = method_of(licences=licences)[0].sections["Which deals count"]
    own, other = text.split("for 850 MHz are:")[1].split("There is no further rule")
    for words in (
        *("before 1 Jan 2012", "after 31 Dec 2020", "auction or trade", "tier is 1"),
        *("Germany and France count", "South Korea are left out", "0.5 to 2", "0.1 to 10"),
        *("more than 2 times the sample standard deviation", "an award count as one"),
        *("at least 5% more than their reserve price", "leaves out DEU-2015-700"),
    ):
        assert words in own
    assert other == " for 1800 MHz.\n"
