"""Random made-up studies, valued by `estimate` and by the plain loops of oracle.py."""

import itertools
import math
import random
from datetime import date, timedelta

import pytest

from tests.valuation.oracle import CURRENCY, EURO_SINCE, FORMER, METHODS, Missing, Oracle, summary
from valuation import estimate

TIMINGS = "year_end", "mid_year", "monthly", "daily", "acma"
ROLLS = "tilt", "per_capita", "cpi", "history", "none", "us_cpi"
# None leaves a switch to the method.
SWITCHES = list(itertools.product((*TIMINGS, None), (*ROLLS, None), ("ppp", "market")))


def sometimes(rng, chance, **values):
    return {
        name: value for name, value in values.items() if value is not None and rng.random() < chance
    }


def some_day(rng, first, last):
    year = rng.randint(first, last)
    edges = date(year, 1, 1), date(year, 12, 31), date(year - year % 4, 2, 29), date(year, 2, 28)
    return rng.choice([*edges, *[edges[0] + timedelta(rng.randrange(365))] * 6])


def partial(rng, when):
    return when.isoformat()[: rng.choice([4, 7, 10, 10])]


def made_up_figures(rng):
    gaps = rng.choice([0, 0, 0.03, 0.2])
    ranges = {
        "ppp": (0.4, 3),
        "exchange_rate": (0.4, 3),
        "population": (2e7, 3e7),
        "inflation": (-0.02, 0.1),
        "cash_flow_growth": (-0.05, 0.1),
        "population_projection": (1e7, 2e7),
    }
    euro = {year: rng.uniform(0.7, 1.2) for year in range(1999, 2026)}
    for series, country in [*itertools.product(ranges, CURRENCY), ("exchange_rate", "EMU")]:
        if rng.random() < gaps / 2:
            continue
        years = range(1999, rng.randint(2019, 2026))
        if series == "population_projection":
            years = range(rng.randint(2018, 2028), rng.randint(2015, 2036))
        former, last_year, rate = FORMER.get(country, ("", 0, 1))
        old_edition = rng.random() < 0.5
        for year in years:
            figure = {"series": series, "country": country, "year": year}
            figure["value"] = rng.uniform(*ranges[series])
            if series == "exchange_rate" and year >= EURO_SINCE.get(country, 9999):
                figure["value"] = euro[year]
            if series in ("ppp", "exchange_rate"):
                figure["currency"] = CURRENCY.get(country, "EUR")
                if country == "USA":
                    figure["value"] = 1
                elif old_edition and year <= last_year:
                    figure |= {"currency": former, "value": figure["value"] * rate}
            if rng.random() >= gaps or (country == "USA" and "currency" in figure):
                yield figure


def made_up_deal(rng, number):
    country, awarded = rng.choice(list(CURRENCY)), some_day(rng, 2000, 2026)
    former, last_year, _ = FORMER.get(country, ("", 0, 1))
    local = former if awarded.year <= last_year else CURRENCY[country]
    starts = awarded + timedelta(rng.randint(-400, 1500))
    deal = {
        "id": f"deal {number}",
        "country": country,
        "award_date": partial(rng, awarded),
        "band_mhz": rng.choice([600, 700, 960, 1800, 2200, 3600]),
        "mhz": rng.uniform(5, 200),
        "price": rng.uniform(1e6, 1e9),
        "currency": rng.choice(
            [local] * 6 + [CURRENCY[country], "USD", "USD", "EUR", "GBP", "AUD"]
        ),
    }
    if rng.random() < 0.4:
        expires = starts + timedelta(rng.randint(800, 7000))
        deal |= {"licence_start": partial(rng, starts), "expiry": partial(rng, expires)}
    else:
        deal["term_years"] = rng.choice([rng.randint(1, 20), rng.uniform(0.2, 20)])
        deal |= sometimes(rng, 0.5, licence_start=partial(rng, starts))
    deal |= sometimes(rng, 0.05, excluded="Not comparable")
    return deal | sometimes(
        rng,
        0.25,
        payment_date=partial(rng, awarded + timedelta(rng.randint(0, 1800))),
        instalments=rng.randint(1, 10),
        annual_fee=rng.uniform(1e5, 1e8),
        population=rng.uniform(1e5, 1e8),
        ppp=rng.uniform(0.5, 20),
        wacc=rng.choice([0, 0.05, rng.uniform(0, 0.2)]),
        tilt=rng.choice([0, 0.05, rng.uniform(-0.1, 0.15)]),
    )


def made_up_licence(rng, name):
    starts = some_day(rng, 2012, 2034)
    expiry = {"expiry": (starts + timedelta(rng.randint(100, 7000))).isoformat()}
    return {
        "name": name,
        "bands": rng.choice([[600, 960], [700, 2200], [600, 3600]]),
        "mhz": rng.randint(10, 200),
        "start": starts.isoformat(),
        **rng.choice([expiry, {"term_years": rng.uniform(1, 20)}]),
        **sometimes(rng, 0.3, population=rng.uniform(1e5, 1e7)),
    }


def made_up_scenario(rng, timing, roll_forward, conversion):
    return {
        "home": rng.choice(list(CURRENCY)),
        "method": rng.choice(list(METHODS)),
        "wacc": rng.choice([0.05, rng.uniform(0, 0.15)]),
        "population_growth": rng.uniform(-0.01, 0.03),
        "inflation": rng.uniform(0, 0.05),
        "conversion": conversion,
        "statistic": rng.choice(["median", "mean", "geometric_mean", "q1", "q3"]),
        "deferred_start": rng.random() < 0.5,
        "nearest_year": rng.choice([0, 0, 1, 3]),
        "licence": [made_up_licence(rng, name) for name in "AB"],
        **sometimes(rng, 0.6, tilt=rng.choice([0.05, rng.uniform(-0.05, 0.1)])),
        **sometimes(rng, 1, timing=timing, roll_forward=roll_forward),
    }


def made_up_study(seed):
    rng = random.Random(seed)
    scenario = made_up_scenario(rng, *SWITCHES[seed % len(SWITCHES)])
    return [made_up_deal(rng, number) for number in range(16)], list(made_up_figures(rng)), scenario


def or_nan(calculation, *arguments):
    try:
        return calculation(*arguments)
    except Missing:
        return math.nan


def close_to(expected):
    return pytest.approx(expected, rel=1e-9, abs=0, nan_ok=True)


@pytest.mark.parametrize("seed", range(len(SWITCHES)))
def test_a_made_up_study_comes_to_the_same_prices_and_totals(seed):
    deals, figures, scenario = made_up_study(seed)
    result, oracle = estimate(deals, figures, scenario), Oracle(figures, scenario)

    totals = []
    for licence, found in zip(scenario["licence"], result.summary.to_dict("records"), strict=True):
        low, high = licence["bands"]
        expected = {
            deal["id"]: or_nan(oracle.adjusted, deal, licence)
            for deal in deals
            if low <= deal["band_mhz"] <= high and "excluded" not in deal
        }
        prices = {name: price for name, price in expected.items() if not math.isnan(price)}
        rows = result.adjusted.query("licence == @licence['name'] and status == ''")
        assert dict(zip(rows["id"], rows["adjusted"], strict=True)) == close_to(prices)
        assert (found["count"], found["lacking"]) == (len(prices), len(expected) - len(prices))
        if prices:
            figures = summary(list(prices.values()))
            figures["estimate"] = figures[scenario["statistic"]]
            figures["total"] = or_nan(oracle.total, figures["estimate"], licence)
            assert {name: found[name] for name in figures} == close_to(figures)
            totals += [] if math.isnan(figures["total"]) else [figures["total"]]
    assert result.total == (close_to(sum(totals)) if totals else None)
