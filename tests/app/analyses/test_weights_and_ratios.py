"""The model laid open, relative values, and the measured fall in prices."""

import numpy as np
import pytest
from pytest import approx

from app.analyses.ratios import ratios_finding
from app.analyses.trend import trend_finding
from app.analyses.weights import weights_finding
from valuation import InputError, estimate

LICENCES = [
    {"name": name, "bands": bands, "mhz": 1, "start": "2020-01-01", "term_years": term}
    for name, bands, term in (("Low", [600, 960], 10), ("Mid", [3300, 4200], 20))
]


def valued(prices, **settings):
    """Each price, by country, band and year, is per MHz per head for ten years, undiscounted."""
    same = {"mhz": 1, "population": 1, "term_years": 10, "ppp": 1}
    deals = [
        {"country": country, "band_mhz": band, "award_date": f"{year}-01-01", "price": price}
        | {"currency": "AUD" if country == "AUS" else "EUR", **same}
        for (country, band, year), price in prices.items()
    ]
    ppp = {"series": "ppp", "country": "AUS", "value": 1, "currency": "AUD"}
    scenario = {"wacc": 0, "tilt": 0, "roll_forward": "none", "licence": LICENCES} | settings
    return estimate(deals, [ppp | {"year": year} for year in range(2010, 2021)], scenario)


def test_the_steps_and_the_sentence_where_prices_are_a_level_times_a_countrys_effect():
    dearness = {"AUS": 2, "FRA": 1, "DEU": 0.5, "ITA": 4, "ESP": 0.25}
    prices = {
        (country, band, year): dear * level
        for country, dear in dearness.items()
        for band, level in ((700, 1), (3600, 0.1))
        for year in (2012, 2015, 2018)
        if band == 700 or dear < 2
    }
    finding = weights_finding(valued(prices))
    assert finding.sentence.startswith(
        "Judged by its 3 awards, Australia would pay 100% more than the typical country"
    )
    assert "for comparison" in finding.notes[-1]
    steps = finding.figures["licences"].set_index("licence").loc["Mid", "median":"estimate"]
    assert list(steps) == approx([0.1, 0.1, 0.2, 0.2, 0.4], rel=1e-3)
    effects = finding.figures["countries"].set_index("country")["effect"] + 1
    assert effects.to_dict() == approx(dearness, rel=0.01)
    levels = finding.figures["levels"].groupby("licence")["level"].last()
    assert levels.to_dict() == approx({"Low": 1, "Mid": 0.2}, rel=1e-3)


def test_the_listed_weights_give_every_estimate(deals, reference, scenario):
    result = estimate(deals, reference, scenario.replace(statistic="country_adjusted"))
    rows = weights_finding(result).figures["weights"]
    logs = (rows["weight"] * np.log(rows["price"])).groupby(rows["licence"], sort=False).sum()
    assert list(np.exp(logs)) == approx(list(result.summary["estimate"]))


def test_ratios_worked_by_hand():
    prices = {("AUS", 700, 2012): 1, ("AUS", 900, 2016): 4, ("FRA", 700, 2015): 2}
    prices |= {("FRA", 3600, 2020): 0.2, ("DEU", 700, 2015): 1, ("DEU", 3600, 2015): 0.4}
    prices |= {("ITA", 700, 2015): 3, ("ITA", 3600, 2015): 0.6, ("ESP", 3600, 2015): 9}
    figures = ratios_finding(valued(prices)).figures
    mid = figures["countries"].query("licence == 'Mid'").set_index("country")
    assert mid["ratio"].to_dict() == approx({"FRA": 0.1, "ITA": 0.2, "DEU": 0.4})
    assert mid["years_apart"]["FRA"] == 5
    low, mid = figures["licences"].to_dict("records")
    # Home's anchor is 2 for ten years, so 4 for the licence's twenty.
    assert (mid["home_anchor"], mid["implied"], low["ratio"]) == approx((4, 0.8, 5))
    assert np.isnan(low["implied"])
    # At a fall of 50% a year, France's earlier anchor is worth 1/32 as much beside its later sale.
    falling = ratios_finding(valued(prices, real_price_change=-0.5)).figures["countries"]
    assert falling["ratio"].iat[-1] == approx(3.2)


def test_ratios_need_two_band_groups():
    with pytest.raises(InputError, match="two band groups"):
        ratios_finding(valued({("AUS", 700, 2012): 1}, licence=LICENCES[:1]))


@pytest.mark.parametrize("already", [0, -0.02, 0.03])
def test_the_fall_on_offer_allows_for_any_that_is_already_set(already):
    prices = {("FRA", 700, year): 0.9 ** (year - 2010) for year in range(2010, 2020)}
    offer = trend_finding(valued(prices, real_price_change=already)).offer
    assert (offer.setting, offer.value) == ("real_price_change", -0.1)
    adopted = valued(prices, real_price_change=offer.value)
    assert adopted.licences[0].values == approx(0.9**10)
    assert trend_finding(adopted).offer is None
