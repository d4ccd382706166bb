import numpy as np
import pandas as pd
import pytest
from scipy import stats

from valuation.equations.statistics import group_medians, means, middle_value, quantiles
from valuation.equations.trend import theil_sen_lines

RANDOM = np.random.default_rng(1)
WEIGHTS = np.vstack([np.zeros(7, int), RANDOM.poisson(0.8, (60, 7)), np.zeros(7, int)])
SHARED, EACH = RANDOM.normal(size=7), RANDOM.normal(size=WEIGHTS.shape)


@pytest.mark.parametrize("values", [SHARED, np.sort(SHARED), EACH])
def test_weights_count_as_repeats(values):
    shares = [0.25, 0.5, 0.75]
    found = np.vstack([quantiles(values, WEIGHTS, shares), means(values, WEIGHTS)])
    for got, row, counts in zip(
        found.T, np.broadcast_to(values, WEIGHTS.shape), WEIGHTS, strict=True
    ):
        sample = np.repeat(row, counts)
        expected = [*np.quantile(sample, shares), sample.mean()] if len(sample) else [np.nan] * 4
        assert got == pytest.approx(expected, nan_ok=True)


@pytest.mark.parametrize("values", [SHARED[:1], SHARED[:2], SHARED, EACH[:1]])
@pytest.mark.parametrize("last_count", [1, 3])
def test_one_samples_quantiles_are_numpys(values, last_count):
    shares, counts = [0, 0.1, 0.5, 0.75, 1], [1] * (values.size - 1) + [last_count]
    expected = np.quantile(np.repeat(values, counts), shares)[:, None]
    assert quantiles(values, np.array([counts]), shares) == pytest.approx(expected)


@pytest.mark.parametrize("values", [SHARED, EACH])
def test_each_samples_trend_is_scipys(values):
    times = np.array([1.0, 1, 2, 4, 5, 7, 8])
    slope, intercept = theil_sen_lines(times, values, WEIGHTS)
    found = intercept + 6 * slope
    for got, row, counts in zip(
        found, np.broadcast_to(values, WEIGHTS.shape), WEIGHTS, strict=True
    ):
        x, y = np.repeat(times, counts), np.repeat(row, counts)
        if len(x) < 3 or len(set(x)) < 2:
            assert np.isnan(got)
        else:
            with np.errstate(invalid="ignore"):
                line = stats.theilslopes(y, x, method="joint")
            assert got == pytest.approx(line.intercept + 6 * line.slope)


@pytest.mark.parametrize("count", [0, 1, 40, 400])
def test_group_medians_agree_with_pandas(count):
    random = np.random.default_rng(count)
    groups, values = random.integers(30, size=count), random.normal(size=count).round(1)
    values[random.random(count) < 0.2] = np.nan
    expected = pd.Series(values).groupby(groups).median().reindex(range(groups.max(initial=-1) + 1))
    np.testing.assert_array_equal(group_medians(values, groups), expected)


@pytest.mark.parametrize("count", [1, 2, 7, 100])
def test_the_middle_value_is_numpys_median(count):
    values = np.random.default_rng(count).lognormal(size=count)
    assert middle_value(values) == np.median(values)
