"""From a licence's adjusted prices to its estimate: lots, outliers, pooling and the statistic.

The estimate is one sample, with every benchmark in it once. The analyses take the same path with
many samples at a time.
"""

from functools import cached_property

import numpy as np

from valuation.arrays import Days, Floats, Ints, Mask, first_of_group, group_numbers
from valuation.engine.licence_deals import LicenceDeals
from valuation.engine.selection import benchmark_keys, pool_keys
from valuation.equations.packages import shares_of_group
from valuation.equations.statistics import Samples, means, outliers
from valuation.equations.trend import credible_price, theil_sen_lines
from valuation.inputs.choices import OUTLIER_RULES, STATISTICS


class Benchmarks:
    """Some of a licence's deals as benchmarks: a national deal is one, and so are an award's lots.

    By default they are those that count before outliers are looked for, cheapest first. `chosen`
    picks deals by their places in the licence's arrays, and benchmarks then come in that order.

    `chosen`, `deal_positions`, `of_deal` and `shares` have an entry a deal, and the other arrays an
    entry a benchmark. A matrix of weights has a row a sample and a column a benchmark.
    """

    def __init__(self, licence: LicenceDeals, chosen: Ints | None = None) -> None:
        if chosen is None:
            unsorted = Benchmarks(licence, np.flatnonzero(licence.wanted & ~licence.lacking))
            chosen = unsorted.chosen[np.argsort(unsorted.prices[unsorted.of_deal], kind="stable")]
        dataset, inputs = licence.dataset, licence.inputs
        self.licence, self.selection = licence, licence.selection
        self.is_pooled = self.selection.one_value_per != "deal"
        self.chosen: Ints = chosen
        self.deal_positions: Ints = licence.positions[chosen]
        lots = np.flatnonzero(dataset.is_lot[self.deal_positions])
        rows = self.deal_positions[lots]
        awards = group_numbers(benchmark_keys(dataset, licence.scenario)[rows])
        self.shares: Floats = np.ones(len(chosen))
        covered = inputs.mhz[rows] * inputs.covered_population[rows]
        self.shares[lots] = shares_of_group(covered, awards)
        # Each benchmark comes where its first deal does.
        first_lots, is_first = lots[first_of_group(awards)], np.ones(len(chosen), dtype=bool)
        is_first[lots] = False
        is_first[first_lots] = True
        self._firsts = np.flatnonzero(is_first)
        self.positions: Ints = self.deal_positions[self._firsts]
        self.of_deal: Ints = np.cumsum(is_first) - 1
        self._of_lots = self.of_deal[first_lots]
        self.of_deal[lots] = self._of_lots[awards]
        order, self._lot_starts = _runs(awards)
        self._lots = lots[order]
        self.prices: Floats = self.combined(licence.adjusted[chosen])

    @cached_property
    def times(self) -> Floats:
        """Each benchmark's award date, as a decimal year."""
        return self.combined(self.licence.dataset.award_time[self.deal_positions])

    @property
    def country(self) -> Ints:
        """Each benchmark's country, as a place in `COUNTRIES`."""
        return self.licence.dataset.country[self.positions]

    def combined(self, values: Floats) -> Floats:
        """Values with a column a deal, as a column a benchmark: lots' mean, by MHz × population."""
        if len(self.positions) == len(self.chosen):
            return values
        combined = values.take(self._firsts, axis=-1)
        parts = values.take(self._lots, axis=-1) * self.shares[self._lots]
        combined[..., self._of_lots] = np.add.reduceat(parts, self._lot_starts, axis=-1)
        return combined

    @cached_property
    def last_days(self) -> Days:
        """The day by which all of each benchmark's lots had been awarded."""
        days = self.licence.dataset.award_day[self.deal_positions]
        last = days[self._firsts]
        if len(self._lots):
            last[self._of_lots] = np.maximum.reduceat(days[self._lots], self._lot_starts)
        return last

    @cached_property
    def pools(self) -> Ints:
        """A number for each benchmark, from 0, shared by those that count as one value."""
        if not self.is_pooled:
            return np.arange(len(self.positions))
        keys = pool_keys(self.licence.dataset, self.selection)[self.positions]
        return np.unique(keys, return_inverse=True)[1]

    @property
    def pool_shares(self) -> Floats:
        """Each benchmark's share of the one value that its pool counts as."""
        return np.asarray(1 / np.bincount(self.pools)[self.pools])

    def estimates(self, weights: Ints) -> Floats:
        """The scenario's estimate from each sample; NaN where there is none."""
        samples = self.pooled(self.prices, self.without_outliers(self.prices, weights))
        return self.estimates_of(samples, self.licence.trend_time)

    def estimates_of(self, samples: Samples, trend_time: Floats | float | None) -> Floats:
        """Each sample's statistic or, if there is a time, its trend's value then."""
        if trend_time is None:
            return STATISTICS[self.licence.scenario.statistic](samples)
        logs = np.log(samples.prices)
        slope, intercept = theil_sen_lines(samples.times, logs, samples.weights)
        return credible_price(intercept + slope * trend_time, means(logs, samples.weights))

    def outliers(self, prices: Floats, weights: Ints) -> Mask:
        """The benchmarks that are outliers in each sample. They are found on logs, in one pass."""
        if self.selection.outliers == "none":
            return np.zeros(weights.shape, dtype=bool)
        logs = np.log(prices)
        middle = OUTLIER_RULES[self.selection.outliers].middle(logs, weights)
        return outliers(logs, weights, middle, self.selection.limit)

    def without_outliers(self, prices: Floats, weights: Ints) -> Ints:
        """The weights, less each sample's outliers."""
        if self.selection.outliers == "none":
            return weights
        return np.asarray(weights * ~self.outliers(prices, weights))

    def pooled(self, prices: Floats, weights: Ints, *, dated: bool = False) -> Samples:
        """One value an award or a country. A country drawn twice gives its values twice.

        The samples have dates only if a trend needs them, or `dated` asks for them.
        """
        dated = dated or self.licence.scenario.trend_date is not None
        times = self.times if dated else np.empty(0)
        if not self.is_pooled or not len(self.positions):
            return Samples(prices, times, weights)
        present = weights > 0
        sizes = np.maximum(self.pool_sums(present.astype(float)), 1)
        logs = self.pool_sums(np.log(prices) * present) / sizes
        if dated:
            times = self.pool_sums(times * present) / sizes
        return Samples(np.exp(logs), times, (self.pool_sums(weights) // sizes).astype(np.int64))

    def pool_sums(self, cells: Floats | Ints) -> Floats:
        """Each row's sum over each pool."""
        order, starts = self._pool_runs
        return np.asarray(np.add.reduceat(cells.take(order, axis=-1), starts, axis=-1))

    @cached_property
    def _pool_runs(self) -> tuple[Ints, Ints]:
        return _runs(self.pools)


def _runs(groups: Ints) -> tuple[Ints, Ints]:
    """The order that puts each group's members side by side, and where each group then starts.

    The groups are numbered from 0, with none empty.
    """
    sizes = np.bincount(groups)
    return np.argsort(groups, kind="stable"), sizes.cumsum() - sizes
