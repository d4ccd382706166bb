"""Work that many samples share gives what each sample would give alone."""

import numpy as np
import pytest
from scipy import stats

from valuation.analysis.resampling import resampled
from valuation.engine.benchmarks import Benchmarks
from valuation.equations import many_slopes
from valuation.equations.trend import theil_sen_lines
from valuation.inputs.countries import country_names
from valuation.progress import unwatched


def points_and_weights(count):
    """Dates and prices with ties, under draws of 12 countries. The first samples are too small."""
    random = np.random.default_rng(count)
    times = 2000 + random.integers(60, size=count) / 3
    logs = (random.normal(size=count) - times / 20).round(2)
    weights = random.poisson(1, (14, 12))[:, random.integers(12, size=count)]
    weights[0], weights[1], weights[2, ::2] = 0, times == times[0], 0
    return times, logs, weights


def scipys_slope(times, logs, weights):
    x, y = times.repeat(weights), logs.repeat(weights)
    return stats.theilslopes(y, x).slope if len(x) > 2 and np.ptp(x) else np.nan


@pytest.mark.parametrize(("count", "margin"), [(4, 0.01), (150, 0.01), (700, 0.01), (701, -0.01)])
def test_slopes_from_one_list_of_pairs_are_scipys(monkeypatch, count, margin):
    monkeypatch.setattr(many_slopes, "_MARGIN", margin)  # Below 0, some medians go unlisted.
    times, logs, weights = points_and_weights(count)
    expected = [scipys_slope(times, logs, row) for row in weights]
    np.testing.assert_allclose(theil_sen_lines(times, logs, weights)[0], expected, atol=1e-12)


@pytest.mark.parametrize("per", ["country", "award"])
@pytest.mark.parametrize("outliers", ["none", "iqr", "sd"])
@pytest.mark.parametrize("settings", [{"trend_date": "2015"}, {"statistic": "mean"}, {}])
def test_draws_that_share_pooled_values_give_their_own_estimates(value, per, outliers, settings):
    random, codes = np.random.default_rng(7), list(country_names())[:25]
    deals = [
        {"country": random.choice(codes), "award_date": str(random.integers(2010, 2014))}
        | {"price": np.exp(8 + random.standard_t(3)), "population": 100, "ppp": 1}
        for _ in range(120)
    ]
    figures = [("ppp", "AUS", year, 1, "AUD") for year in range(2010, 2014)]
    rules = {"outliers": outliers, "one_value_per": per}
    result = value(deals, figures, {"population": 1}, selection=rules, **settings)
    benchmarks = Benchmarks(result.licences[0])
    countries, columns = np.unique(benchmarks.country, return_inverse=True)
    drawn = random.poisson(1, (1500, len(countries)))
    assert len(columns) == len(deals)
    np.testing.assert_array_equal(
        resampled(benchmarks, countries, drawn, unwatched)[:300],
        benchmarks.estimates(drawn[:300].take(columns, axis=1)),
    )


@pytest.mark.parametrize(("count", "margin"), [(4, 0.01), (60, 0.01), (700, 0.01), (650, 0)])
@pytest.mark.parametrize("outliers", ["none", "iqr"])
def test_a_trend_of_every_benchmark_is_each_draws_own(value, monkeypatch, count, margin, outliers):
    monkeypatch.setattr(many_slopes, "_MARGIN", margin)
    monkeypatch.setattr(many_slopes, "_SAMPLES_TRIED", 5)  # So that some medians go unlisted.
    random, codes = np.random.default_rng(count), list(country_names())[:25]
    deals = [
        {"country": codes[at], "award_date": str(random.integers(2010, 2020))}
        | {"price": np.exp(8 + at / 9 + random.normal()).round(-2) + 9, "population": 100, "ppp": 1}
        for at in random.integers(len(codes), size=count)
    ]
    figures = [("ppp", "AUS", year, 1, "AUD") for year in range(2010, 2020)]
    deals[0]["price"] *= 1e6
    rules = {"outliers": outliers} | ({"outlier_limit": 0.8} if outliers == "iqr" else {})
    result = value(deals, figures, {"population": 1}, trend_date="2015", selection=rules)
    benchmarks = Benchmarks(result.licences[0])
    countries, columns = np.unique(benchmarks.country, return_inverse=True)
    drawn = random.poisson(1, (800, len(countries)))
    if outliers == "none":  # An empty draw has no outliers, so none would always be one.
        drawn[0] = 0
    alone = [benchmarks.estimates(row[None, columns])[0] for row in drawn[::20]]
    assert len(columns) == count
    np.testing.assert_allclose(
        resampled(benchmarks, countries, drawn, unwatched)[::20], alone, 1e-9
    )
