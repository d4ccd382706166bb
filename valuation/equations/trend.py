"""The trend of adjusted prices over award dates: the line of Theil (1950) and Sen (1968)."""

from typing import NamedTuple

import numpy as np

from valuation.arrays import Floats, Ints, Numbers
from valuation.equations.many_slopes import kinds_of, median_slopes
from valuation.equations.statistics import medians, once_each

FEWEST_FOR_TREND = 3
SAME_TIME = 1e-9  # years. Averaging can leave two awards on one day a hair apart.
MOST_TO_PAIR = 300  # Beyond this, searching is quicker than listing every pair.
MOST_TO_SHARE = 8_000  # The same, for one list that serves many samples.
_SAMPLED_PAIRS = 20_000
_SAME_SLOPE = 1e-13
_LARGEST_LOG = 100
FARTHEST_FIT = 1000  # times the benchmarks' geometric mean, either way


class TrendLine(NamedTuple):
    """log price = intercept + slope × decimal year."""

    slope: float
    intercept: float

    def log_at(self, time: Numbers) -> Numbers:
        """The line's log price at a decimal year."""
        return self.intercept + self.slope * time

    def price_at(self, time: Numbers) -> Floats:
        """The line's price at a decimal year."""
        return price_of(self.log_at(time))


def price_of(log_price: Numbers) -> Floats:
    """For drawing and scoring a line, where a wild value need only stay finite."""
    return np.asarray(np.exp(np.clip(log_price, -_LARGEST_LOG, _LARGEST_LOG)))


def credible_price(log_price: Numbers, mean_log: Numbers) -> Floats:
    """A fitted price, or NaN if it is wild, as from awards days apart read years away."""
    near = np.abs(np.subtract(log_price, mean_log)) <= np.log(FARTHEST_FIT)
    return np.where(near, price_of(log_price), np.nan)


def theil_sen(times: Floats, prices: Floats) -> TrendLine | None:
    """The one line through these prices; None without three of them on two dates."""
    (slope,), (intercept,) = theil_sen_lines(times, np.log(prices), once_each(len(prices)))
    return None if np.isnan(slope) else TrendLine(float(slope), float(intercept))


def theil_sen_lines(times: Floats, logs: Floats, weights: Ints) -> tuple[Floats, Floats]:
    """Each sample's slope and intercept; NaN without three prices on two dates.

        slope = the median, over pairs with different dates, of their slope
        intercept = the median of log price − slope × time

    The samples are given as in `statistics`.
    """
    samples, count = weights.shape
    shared = logs.ndim == 1 and 0 < count <= MOST_TO_SHARE and samples > 4 + count // 200
    if shared:
        slope = median_slopes(times, logs, *kinds_of(weights), SAME_TIME)
    elif count <= MOST_TO_PAIR:
        slope = _median_of_pairs(times, logs, weights)
    else:
        slope = np.full(samples, np.nan)
    if count > MOST_TO_PAIR:
        x, y, repeats = np.broadcast_arrays(times, logs, weights)
        for at in np.flatnonzero(np.isnan(slope)):
            slope[at] = _median_slope(x[at].repeat(repeats[at]), y[at].repeat(repeats[at]))
    slope = np.where(weights.sum(axis=1) >= FEWEST_FOR_TREND, slope, np.nan)
    intercept = medians(logs - np.nan_to_num(slope)[:, None] * times, weights)
    return slope, np.where(np.isnan(slope), np.nan, intercept)


def with_ties(times: Floats) -> Floats:
    """The times, with those that differ only by rounding made equal."""
    distinct, which = np.unique(times, return_inverse=True)
    starts = np.diff(distinct, prepend=-np.inf) > SAME_TIME
    return np.asarray(distinct[starts][np.cumsum(starts) - 1][which])


def _median_of_pairs(times: Floats, logs: Floats, weights: Ints) -> Floats:
    if logs.ndim == 2:  # Each row's pairs need a sort of their own, so leave out the absent.
        present = np.argsort(weights == 0, axis=1, kind="stable")
        present = present[:, : np.count_nonzero(weights, axis=1).max()]
        times = np.take_along_axis(np.broadcast_to(times, logs.shape), present, 1)
        logs, weights = (
            np.take_along_axis(logs, present, 1),
            np.take_along_axis(weights, present, 1),
        )
    first, second = np.triu_indices(weights.shape[1], 1)
    apart = times.take(second, axis=-1) - times.take(first, axis=-1)
    dated = np.abs(apart) > SAME_TIME
    slopes = (logs.take(second, axis=-1) - logs.take(first, axis=-1)) / np.where(dated, apart, 1)
    return medians(slopes, weights.take(first, axis=1) * weights.take(second, axis=1) * dated)


def _median_slope(times: Floats, logs: Floats) -> float:
    if not len(times) or np.ptp(times := with_ties(times)) == 0:
        return np.nan
    order = np.lexsort((logs, times))
    return _search_median_slope(times[order] - times.min(), logs[order])


def _slopes(x: Floats, y: Floats, first: Ints, second: Ints) -> Floats:
    apart = x[first] != x[second]
    first, second = first[apart], second[apart]
    return np.asarray((y[second] - y[first]) / (x[second] - x[first]))


def _search_median_slope(x: Floats, y: Floats) -> float:
    """Look for a trial slope with half the pairs' slopes under it. Points are sorted by x, y."""
    same_date = np.unique(x, return_counts=True)[1]
    pairs = (len(x) ** 2 - int(same_date @ same_date)) // 2
    half = pairs // 2
    steepest = float(np.ptp(y) / np.diff(np.unique(x)).min())
    low, high, under_low, under_high = -steepest, steepest, 0, pairs
    # The sample only suggests where to start: the answer does not depend on it.
    sample = _slopes(x, y, *np.random.default_rng(0).integers(len(x), size=(2, _SAMPLED_PAIRS)))
    hints = np.quantile(sample, [0.48, 0.52]).tolist() if len(sample) else []
    step = 0
    while high - low > _SAME_SLOPE * max(1, abs(low)):
        step += 1
        share = (half - under_low) / (under_high - under_low) if step % 4 else 0.5
        trial = hints.pop() if hints else low + share * (high - low)
        if not low < trial < high:
            trial = (low + high) / 2
        under, before, after = _place_among_slopes(x, y, trial)
        if under == half:
            return after if pairs % 2 else (before + after) / 2
        if under < half:
            low, under_low = min(max(trial, after), high), under
        else:
            high, under_high = max(min(trial, before), low), under
    return (low + high) / 2


def _place_among_slopes(x: Floats, y: Floats, trial: float) -> tuple[int, float, float]:
    """How many pairs' slopes are under `trial`, and the nearest slope on each side of it.

    Taking the trial slope out of y reverses the order of just the pairs with a lesser slope, and
    the next pair to swap, either way, must be neighbours.
    """
    order = np.argsort(y - trial * x, kind="stable")
    first, second = order[:-1], order[1:]
    swapped = first > second
    before = _slopes(x, y, first[swapped], second[swapped]).max(initial=-np.inf)
    after = _slopes(x, y, first[~swapped], second[~swapped]).min(initial=np.inf)
    return _inversions(order), float(before), float(after)


def _inversions(order: Ints) -> int:
    """The pairs out of order in a permutation: how far a merge sort moves each right half left."""
    size = 1 << (len(order) - 1).bit_length()
    places = np.arange(size)
    keys = np.append(order, places[len(order) :]).astype(np.int32) << 1
    count, width = 0, 1
    while width < size:
        keys.reshape(-1, 2, width)[:, 1] |= 1  # The lowest bit marks each run's right half.
        count += int((keys & 1) @ places)
        keys.reshape(-1, 2 * width).sort()
        count -= int((keys & 1) @ places)
        keys &= ~1
        width *= 2
    return count
