"""Step 7: the statistics that turn adjusted prices into one estimate.

Each takes many samples at once. A row of `weights` says how often each value is in one sample, so
the estimate itself is a single row of ones. Values are finite, and are either one row that all
samples share or a row each. An empty sample gives NaN.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from valuation.arrays import Floats, Ints, Mask

PERCENTILES = (0.1, 0.25, 0.5, 0.75, 0.9)
FEWEST_FOR_OUTLIERS = 4
OUTLIER_SLACK = 1e-12  # Prices that differ only by rounding are not outliers of one another.


@dataclass(frozen=True)
class Samples:
    """Adjusted prices, their award dates as decimal years, and a row of weights a sample."""

    prices: Floats
    times: Floats
    weights: Ints

    @cached_property
    def percentiles(self) -> Floats:
        """Each sample's `PERCENTILES`, from one sort."""
        return quantiles(self.prices, self.weights, PERCENTILES)

    @property
    def quartiles(self) -> Floats:
        """Each sample's lower quartile, median and upper quartile."""
        return self.percentiles[1:-1]


def lower_quartile(samples: Samples) -> Floats:
    """The price that a quarter of the benchmarks lie below, as Excel's QUARTILE.INC."""
    return np.asarray(samples.quartiles[0])


def median(samples: Samples) -> Floats:
    """The middle price."""
    return np.asarray(samples.quartiles[1])


def upper_quartile(samples: Samples) -> Floats:
    """The price that a quarter of the benchmarks lie above, as Excel's QUARTILE.INC."""
    return np.asarray(samples.quartiles[2])


def mean(samples: Samples) -> Floats:
    """The sum of the prices, over their number."""
    return means(samples.prices, samples.weights)


def geometric_mean(samples: Samples) -> Floats:
    """exp(the mean of the logs of the prices)."""
    return np.exp(means(np.log(samples.prices), samples.weights))


def quartile_range(logs: Floats, weights: Ints) -> tuple[Floats, Floats, Floats]:
    """The lower and upper quartiles, and the distance between them."""
    low, high = quantiles(logs, weights, (0.25, 0.75))
    return low, high, high - low


def mean_and_deviation(logs: Floats, weights: Ints) -> tuple[Floats, Floats, Floats]:
    """The mean as both ends of the middle, and the sample standard deviation."""
    centre = means(logs, weights)
    squares = ((logs - centre[:, None]) ** 2 * weights).sum(axis=1)
    return centre, centre, np.sqrt(squares / np.maximum(weights.sum(axis=1) - 1, 1))


def outliers(
    logs: Floats, weights: Ints, middle: tuple[Floats, Floats, Floats], limit: float
) -> Mask:
    """The values that lie more than `limit` spreads beyond their sample's middle."""
    low, high, spread = middle
    reach = np.where(
        weights.sum(axis=1) < FEWEST_FOR_OUTLIERS, np.inf, limit * spread + OUTLIER_SLACK
    )
    return np.asarray((logs < (low - reach)[:, None]) | (logs > (high + reach)[:, None]))


def quantiles(values: Floats, weights: Ints, shares: Sequence[float]) -> Floats:
    """As Excel's PERCENTILE.INC: a row for each share, a column for each sample."""
    if not values.size:
        return np.full((len(shares), len(weights)), np.nan)
    if len(weights) == 1 and (weights == 1).all():  # The estimate itself needs only a sort.
        ordered, ranks = np.sort(values, axis=None), np.multiply(shares, values.size - 1)[:, None]
        return _between(ordered.take, ranks)
    if values.ndim == 2:
        order = np.argsort(values, axis=1) + values.shape[1] * np.arange(len(values))[:, None]
        values, weights = values.take(order), weights.take(order)
    elif (values[1:] < values[:-1]).any():
        order = np.argsort(values)
        values, weights = values[order], weights.take(order, axis=1)
    # One running count through all the rows lets a single search serve them all.
    width, so_far = weights.shape[1], np.cumsum(weights, dtype=np.int64)
    ends = so_far[width - 1 :: width]
    sizes = np.diff(ends, prepend=0)
    ranks = np.multiply.outer(shares, np.maximum(sizes - 1, 0))

    def value_at(rank: Ints) -> Floats:
        place = np.searchsorted(so_far, ends - sizes + rank, side="right")
        return values.ravel()[place % values.size]

    return np.where(sizes > 0, _between(value_at, ranks), np.nan)


def _between(value_at: Callable[[Ints], Floats], ranks: Floats) -> Floats:
    """The value at each rank, on a straight line between those at the whole ranks around it."""
    below, above = value_at(ranks.astype(np.int64)), value_at(np.ceil(ranks).astype(np.int64))
    return below + (above - below) * (ranks % 1)


def medians(values: Floats, weights: Ints) -> Floats:
    """Each sample's middle value."""
    return np.asarray(quantiles(values, weights, [0.5])[0])


def middle_value(values: Floats) -> float:
    """The median of values that are all known. Sorting is quicker than `np.median`."""
    ordered = np.sort(values)
    return float(ordered[(len(values) - 1) // 2] + ordered[len(values) // 2]) / 2


def means(values: Floats, weights: Ints) -> Floats:
    """Each sample's mean."""
    sizes = weights.sum(axis=1)
    return np.asarray((values * weights).sum(axis=1) / np.where(sizes > 0, sizes, np.nan))


def group_means(values: Floats, groups: Ints) -> Floats:
    """The mean of each group, for groups that are numbered from 0 with none empty."""
    return np.asarray(np.bincount(groups, values) / np.bincount(groups))


def group_medians(values: Floats, groups: Ints) -> Floats:
    """The median of each group's known values, for groups numbered from 0. NaN if it has none."""
    count, known = groups.max(initial=-1) + 1, ~np.isnan(values)
    if not known.all():
        values, groups = values[known], groups[known]
    sizes = np.bincount(groups, minlength=count)
    # Most groups have one value or two, and then the mean is the median.
    found: Floats = np.bincount(groups, values, count) / np.where(sizes > 0, sizes, np.nan)
    several, rows = np.flatnonzero(sizes > 2), np.flatnonzero(sizes.take(groups) > 2)
    values, groups, sizes = values[rows], groups[rows], sizes[several]
    # Sorting by value and then by one whole number is several times quicker than `np.lexsort`.
    rising = np.argsort(values)
    by_group = np.argsort(groups[rising] * len(values) + np.arange(len(values)))
    ordered, starts = values[rising[by_group]], np.cumsum(sizes) - sizes
    found[several] = (ordered[starts + (sizes - 1) // 2] + ordered[starts + sizes // 2]) / 2
    return found


def once_each(count: int) -> Ints:
    """The weights of the one sample that has every value once."""
    return np.ones((1, count), dtype=np.int64)


def trailing_means(values: Floats, span: int) -> tuple[Floats, Ints]:
    """The mean of the known values among the `span` up to each, and how many those are."""
    known, window = ~np.isnan(values), np.ones(span)
    sums = np.convolve(np.where(known, values, 0), window)[: len(values)]
    counts = np.convolve(known, window)[: len(values)].astype(np.int64)
    return np.where(known, sums / np.maximum(counts, 1), np.nan), counts
