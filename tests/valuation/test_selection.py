import math

import pytest
from pytest import approx

ABROAD = {"country": "NZL", "currency": "NZD", "ppp": 1}
FIGURES = [
    ("ppp", "AUS", 2020, 1, "AUD"),
    ("gdp_per_capita", "AUS", 2020, 50),
    ("gdp_per_capita", "NZL", 2020, 40),
]


@pytest.mark.parametrize(
    ("rules", "other", "why"),
    [
        ({"from_date": "2020"}, {"award_date": "2019-12-31"}, "Rule: awarded before 2020-01-01"),
        ({"to_date": 2020}, {"award_date": "2021-01-01"}, "Rule: awarded after 2020-12-31"),
        ({"countries": ["AUS"]}, ABROAD, "Rule: not one of the chosen countries"),
        ({"without_countries": ["NZL"]}, ABROAD, "Rule: its country is left out"),
        ({"kinds": ["auction"]}, {"kind": "trade"}, "Rule: kind is not auction"),
        ({"tiers": [1, 2]}, {"tier": 3}, "Rule: tier is not 1 or 2"),
        ({"gdp_per_capita": [0.9, 2]}, ABROAD, "Rule: GDP per capita is under 0.9 times home's"),
        ({"gdp_per_capita": [0.8, 2]}, ABROAD, ""),
        (
            {"density": [0.5, 2]},
            ABROAD,
            "Lacks population density for New Zealand, 2020; "
            "population density for Australia, 2020",
        ),
    ],
)
def test_each_deal_left_out_shows_its_rule(value, rules, other, why):
    result = value([{"kind": "auction", "tier": 1}, other], FIGURES, selection=rules)
    assert result.adjusted["status"].tolist() == ["", why]


def test_a_licences_own_rules_replace_the_scenarios(value):
    result = value({}, (), {"selection": {}}, selection={"from_date": "2021"})
    assert result.summary["count"][0] == 1


@pytest.mark.parametrize(
    ("rule", "limit", "count"), [("iqr", None, 5), ("iqr", 3.1, 6), ("sd", None, 6), ("sd", 1.9, 5)]
)
def test_outliers_are_found_on_logs(value, rule, limit, count):
    # Logs 0 to 4 and 11: quartiles 1.25 and 3.75, mean 3.5, standard deviation 3.937.
    deals = [{"price": math.exp(log)} for log in (0, 1, 2, 3, 4, 11)]
    result = value(deals, selection={"outliers": rule, "outlier_limit": limit})
    assert result.summary["count"][0] == count


@pytest.mark.parametrize(
    ("per", "median"), [("deal", 2), ("award", 9), ("country", ((1.5 * 2 * 9) ** 0.25 + 100) / 2)]
)
def test_many_lots_do_not_outvote_the_rest(value, per, median):
    lots = [{"award": "Big", "price": price} for price in (1500, 2000, 1000)]
    deals = [*lots, {"award": "Small", "price": 9000}, ABROAD | {"price": 100_000}]
    result = value(deals, FIGURES, selection={"one_value_per": per})
    assert result.summary["median"][0] == approx(median)


def test_an_estimate_from_the_trend_says_when_it_is_extrapolated(value):
    deals = [{"award_date": f"{2010 + n}-01-01", "price": 1000 * 0.9**n} for n in range(6)]
    within, beyond = (value(deals, trend_date=f"{year}-01-01").licences[0] for year in (2013, 2020))
    assert (within.estimate, beyond.estimate) == approx((0.9**3, 0.9**10))
    assert "extrapolated" in dict(beyond.notes)
    assert "extrapolated" not in dict(within.notes)


def test_a_trend_through_awards_days_apart_gives_no_estimate_years_away(value):
    deals = [{"award_date": f"2015-03-0{day}", "price": 10**day} for day in (1, 2, 3)]
    licence = value(deals, trend_date="2020").licences[0]
    assert licence.estimate is None
    assert "wild_trend" in dict(licence.notes)
