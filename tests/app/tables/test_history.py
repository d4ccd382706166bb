import math

import pytest

from app.tables.history import edits_table, move_text, then_and_now_table
from db import Change, Contents
from db.contents import worked_out
from db.edits import counterpart, edits_in
from valuation import estimate
from valuation.inputs.deals import DEAL_FIELDS
from valuation.inputs.scenario import Scenario


@pytest.fixture
def lines(deals, reference, scenario):
    def after(**change):
        deltas = worked_out(Contents(deals, reference, (scenario,)), Change("", **change))[1]
        edits = [edit for subject, delta in deltas.items() for edit in edits_in(subject, delta)]
        return edits_table("", edits).cells()

    return after


def test_values_are_in_the_analysts_words_with_every_digit(lines, deals, reference):
    inflation = reference[reference["series"] == "inflation"][:1].assign(value=0.0123456)
    found = lines(deals=deals[:1].assign(country="NZL", wacc=0.07255), figures=inflation)
    assert found[:2] == [
        ["Deal AUS-2013-2500", "Changed", "Country", "Australia", "New Zealand"],
        ["Deal AUS-2013-2500", "Changed", "WACC", "", "7.255%"],
    ]
    assert found[2][0].startswith("Inflation, Australia, 20")
    assert found[2][4] == "1.23456%"


def test_a_difference_in_the_last_bit_still_shows(lines, deals):
    [line] = lines(deals=deals[:1].assign(price=math.nextafter(13_500_000, math.inf)))
    assert line[3:] == ["13500000.0", "13500000.000000002"]


def test_one_removed_deal_is_spelt_out_and_many_take_a_line_each(lines, deals):
    one = lines(remove_deals=("AUS-2013-2500",))
    assert ["Deal AUS-2013-2500", "Removed", "Price", "13,500,000", ""] in one
    assert len(one) < len(DEAL_FIELDS)
    many = lines(remove_deals=tuple(deals["id"][:9]))
    assert len(many) == 9
    assert "Price: 13,500,000; Currency: AUD" in many[0][3]


def test_settings_rules_reasons_and_licences_are_named(lines, scenario):
    first, second, third, *rest = scenario.licences
    edited = scenario.replace(
        timing="mid_year",
        reasons=scenario.reasons | {"timing": "Agreed"},
        selection={"countries": ["NZL"], "from_date": "2015"},
        licences=[first.replace(selection={"tiers": [1]}), third, second, *rest[:-1]],
    )
    found = {(line[0], line[2]): line[3:] for line in lines(scenarios=(edited,))}
    assert found["Scenario Base", "Timing"] == ["Year end", "Mid-year"]
    assert found["Scenario Base", "Reason for Timing"] == ["", "Agreed"]
    assert found["Scenario Base", "Rule: Only countries"] == ["None", "New Zealand"]
    assert found["Scenario Base", "Rule: From"] == ["", "1 Jan 2015"]
    assert found["Scenario Base", "Order of licences"][1].startswith("850 MHz, 2.5 GHz, 1800")
    assert found["Licence 850 MHz in Base", "Benchmark rules"] == ["", "Tiers: 1"]
    assert found["Licence 2 GHz in Base", "Bandwidth (MHz)"] == [f"{rest[-1].mhz:g}", ""]
    added = {line[2]: line[4] for line in lines(scenarios=(edited.replace(name="New"),))}
    assert added["WACC"] == "8.49%"
    assert "Benchmark rules: Tiers: 1" in added["Licence 850 MHz"]


def test_estimates_are_matched_by_licence_as_licences_come_and_go(deals, reference, scenario):
    first, second, third = scenario.licences[:3]
    then = estimate(deals, reference, scenario.replace(licences=[first, second]))
    doubled = second.replace(mhz=second.mhz * 2)
    now = estimate(deals, reference, scenario.replace(licences=[third, doubled]))
    rows = then_and_now_table(then, now).rows.set_index("licence")
    assert rows.index.tolist() == [third.name, second.name, first.name, "Total"]
    assert rows["change"].isna().tolist() == [True, False, True, False]
    assert rows.loc[second.name, "change"] == pytest.approx(1)
    assert rows.loc["Total", "from_total"] == pytest.approx(rows["from_total"][:-1].sum())


def test_totals_in_different_currencies_are_not_compared(deals, reference, scenario):
    licences = [scenario.licences[0].replace(population=1e6)]
    then, now = (
        estimate(deals, reference, scenario.replace(home=home, licences=licences, nearest_year=20))
        for home in ("AUS", "GBR")
    )
    assert then_and_now_table(then, now).rows["change"].isna().all()
    text = move_text(then, now)
    assert "from A$" in text and "to £" in text and "%" not in text


def test_a_scenario_is_compared_with_its_former_self():
    old = Contents(scenarios=(Scenario(), Scenario(name="High")))
    renamed = old.changed(Change("", rename_scenarios={"High": "Top"}, activate="Top"))
    assert counterpart(old, renamed).name == "High"
    added = old.changed(Change("", scenarios=(Scenario(name="New"),), activate="New"))
    assert counterpart(old, added).name == "Base"
