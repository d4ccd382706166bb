"""Whether adjusted prices rise or fall with the award date."""

from typing import NamedTuple

import numpy as np

from valuation.analysis.scope import band_groups
from valuation.arrays import Floats
from valuation.engine.licence_estimate import LicenceEstimate
from valuation.engine.result import Result
from valuation.equations.annuity import HIGHEST_RATE, LOWEST_RATE
from valuation.equations.trend import with_ties

AVERAGE_SPAN = 3.0  # years
SIGNIFICANT = 0.05
_STEEPEST = np.log(1000)


class TrendTest(NamedTuple):
    """NaN where there are too few benchmarks, or they share one date or one price."""

    tau: float
    p_value: float
    slope: float  # of log price, a year

    @property
    def yearly_change(self) -> float:
        """NaN past a thousandfold a year, which only awards that are days apart can give."""
        return float(np.expm1(self.slope)) if abs(self.slope) <= _STEEPEST else np.nan


def mann_kendall(licence: LicenceEstimate) -> TrendTest:
    """Kendall's tau-b of the licence's benchmarks against their dates, two-sided."""
    if licence.trend is None:
        return TrendTest(np.nan, np.nan, np.nan)
    from scipy.stats import kendalltau

    test = kendalltau(with_ties(licence.times), licence.values)
    return TrendTest(float(test.statistic), float(test.pvalue), licence.trend.slope)


def overall_trend(result: Result) -> TrendTest:
    """The mean of the band groups' Theil-Sen slopes, weighted by their counts. It is not tested."""
    lines = [(each.trend.slope, each.count) for each in band_groups(result) if each.trend]
    slope = np.average([s for s, _ in lines], weights=[n for _, n in lines]) if lines else np.nan
    return TrendTest(np.nan, np.nan, float(slope))


def measured_price_change(result: Result) -> float | None:
    """The real price change that would leave no overall trend, if a scenario can have it.

    The trend is net of the change already set, so (1 + that)(1 + the trend) − 1, to 0.01%.
    """
    trend = overall_trend(result).yearly_change
    change = round((1 + result.scenario.real_price_change) * (1 + trend) - 1, 4) + 0.0
    return change if LOWEST_RATE <= change <= HIGHEST_RATE else None


def moving_average(times: Floats, prices: Floats) -> tuple[Floats, Floats]:
    """Each distinct date, and the geometric mean of the prices within 18 months of it."""
    order = np.argsort(times)
    ordered, dates = times[order], np.unique(times)
    so_far = np.append(0, np.cumsum(np.log(prices[order])))
    reach = AVERAGE_SPAN / 2 + 1e-9
    first, last = np.searchsorted(ordered, [dates - reach, dates + reach])
    return dates, np.exp((so_far[last] - so_far[first]) / (last - first))
