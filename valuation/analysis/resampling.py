"""A licence's estimate from each draw of whole countries."""

import numpy as np

from valuation.analysis.blocks import blocks
from valuation.analysis.scope import sample_width
from valuation.arrays import Floats, Ints, first_of_group
from valuation.engine.benchmarks import Benchmarks
from valuation.equations.many_slopes import median_intercepts, median_slopes
from valuation.equations.statistics import Samples
from valuation.equations.trend import FEWEST_FOR_TREND, MOST_TO_SHARE, SAME_TIME, credible_price
from valuation.progress import Progress, between, stages, unwatched

_FEWEST_CELLS_TO_SHARE = 20_000
_TREND_WIDTH = 12  # So that one list of pairs serves 10,000 draws.


def resampled(benchmarks: Benchmarks, countries: Ints, drawn: Ints, progress: Progress) -> Floats:
    """`drawn` says how many times each draw takes each of the `countries`, which are in order."""
    columns = np.searchsorted(countries, benchmarks.country)
    doing = f"Resampling {benchmarks.licence.licence.name}"
    trend_time = benchmarks.licence.trend_time
    estimates, left = np.empty(len(drawn)), np.ones(len(drawn), dtype=bool)
    width = sample_width(benchmarks, same_values=not benchmarks.is_pooled)

    if benchmarks.is_pooled:
        # No pool spans two countries, so draws with the same outliers have the same pooled values.
        alike = _with_same_outliers(benchmarks, drawn, columns, between(progress, 0, 0.3), doing)
        shared = [rows for rows in alike if len(rows) * width >= _FEWEST_CELLS_TO_SHARE]
        shared_width = sample_width(benchmarks, same_values=True)
        of_pool = columns[first_of_group(benchmarks.pools)]
        for rows, report in stages(shared, between(progress, 0.3, 0.8)):
            kept = ~benchmarks.outliers(benchmarks.prices, drawn[rows[:1]].take(columns, axis=1))
            pooled = benchmarks.pooled(benchmarks.prices, kept.astype(np.int64))
            prices, times = pooled.prices.ravel(), pooled.times.ravel()
            for block in blocks(len(rows), shared_width, report, doing):
                weights = drawn[rows[block]].take(of_pool, axis=1) * pooled.weights
                samples = Samples(prices, times, weights)
                estimates[rows[block]] = benchmarks.estimates_of(samples, trend_time)
            left[rows] = False
        progress = between(progress, 0.8, 1)
    elif trend_time and 0 < len(columns) <= MOST_TO_SHARE:
        for block in blocks(len(drawn), _TREND_WIDTH, progress, doing):
            estimates[block] = _on_trend(benchmarks, columns, drawn[block], trend_time)
        left, progress = np.isnan(estimates), between(progress, 1, 1)

    rows = np.flatnonzero(left)
    for block in blocks(len(rows), width, progress, doing):
        estimates[rows[block]] = benchmarks.estimates(drawn[rows[block]].take(columns, axis=1))
    return estimates


def _on_trend(benchmarks: Benchmarks, columns: Ints, drawn: Ints, time: float) -> Floats:
    """`Benchmarks.estimates`, with a weight for each kind of benchmark, not for each one.

    A draw that is NaN here may yet have an estimate.
    """
    logs, (kind, weights) = np.log(benchmarks.prices), _kinds(benchmarks, columns, drawn)
    points, sizes = (benchmarks.times, logs, kind, weights), weights @ np.bincount(kind)
    slopes = np.where(sizes >= FEWEST_FOR_TREND, median_slopes(*points, SAME_TIME), np.nan)
    mean_logs = weights @ np.bincount(kind, logs) / np.maximum(sizes, 1)
    return credible_price(median_intercepts(*points, slopes) + slopes * time, mean_logs)


def _kinds(benchmarks: Benchmarks, columns: Ints, drawn: Ints) -> tuple[Ints, Ints]:
    """A kind is a country's benchmarks that are never outliers, or any other one by itself.

    It gives each benchmark's kind, and each draw's weight for each kind.
    """
    if benchmarks.selection.outliers == "none":
        present, kind = np.unique(columns, return_inverse=True)
        return kind, drawn.take(present, axis=1)
    outliers = np.empty((len(drawn), len(columns)), dtype=bool)
    for rows in blocks(len(drawn), len(columns), unwatched, ""):
        outliers[rows] = benchmarks.outliers(benchmarks.prices, drawn[rows].take(columns, axis=1))
    keys = np.where(outliers.any(axis=0), -1 - np.arange(len(columns)), columns)
    keys[outliers.all(axis=0)] = drawn.shape[1]  # Those that never count can share a kind.
    _, first, kind = np.unique(keys, return_index=True, return_inverse=True)
    return kind, drawn.take(columns[first], axis=1) * ~outliers.take(first, axis=1)


def _with_same_outliers(
    benchmarks: Benchmarks, drawn: Ints, columns: Ints, progress: Progress, doing: str
) -> list[Ints]:
    """The draws, in sets that find the same benchmarks to be outliers."""
    sets: dict[bytes, list[int]] = {}
    for block in blocks(len(drawn), len(columns), progress, doing):
        outliers = benchmarks.outliers(benchmarks.prices, drawn[block].take(columns, axis=1))
        for row, marks in enumerate(np.packbits(outliers, axis=1), block.start):
            sets.setdefault(marks.tobytes(), []).append(row)
    return [np.array(rows) for rows in sets.values()]
