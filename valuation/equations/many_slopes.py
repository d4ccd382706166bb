"""The Theil-Sen lines of many samples of the same points, from one sorted list of their pairs.

A sample weighs a pair by the product of its two points' weights. Points that every sample weighs
alike, such as one country's in a bootstrap, are one kind. The weight of any run of pairs then
follows from how many it has of each two kinds, however long the run is.
"""

from typing import NamedTuple

import numpy as np

from valuation.arrays import Floats, Ints, first_of_group, group_numbers
from valuation.equations.statistics import medians

_CELLS_AT_ONCE = 200_000
_CELLS_TO_ADD_UP = 30_000  # With fewer, adding up each pair's weight is quicker than halving.
_SAMPLED_PAIRS, _SAMPLES_TRIED, _MARGIN = 100_000, 300, 0.01
_SAMPLES_A_RUN, _CUTS, _ROUNDING = 100, 100, 1e-9


class _Pairs(NamedTuple):
    """Pairs in order of slope. `kinds` is the first point's kind × all kinds + the second's."""

    slopes: Floats
    kinds: Ints


def kinds_of(weights: Ints) -> tuple[Ints, Ints]:
    """Each point's kind, and the weights with a column a kind."""
    kind = group_numbers(np.array([column.tobytes() for column in weights.T], dtype=object))
    return kind, weights.take(first_of_group(kind), axis=1)


def median_slopes(
    times: Floats, logs: Floats, kind: Ints, weights: Ints, same_time: float
) -> Floats:
    """Each sample's median slope, over its pairs that are more than `same_time` apart.

    `weights` has a column a kind. The slope is NaN if there are no pairs. With many points, only
    slopes near the likely medians are listed, and a sample whose median is not among them is NaN.
    """
    kinds, of_kind = weights.shape[1], weights.astype(float)

    def pairs(first: Ints, second: Ints) -> tuple[Floats, Ints]:
        apart = times[second] - times[first]
        dated = (np.abs(apart) > same_time) & (first < second)
        slopes = (logs[second] - logs[first])[dated] / apart[dated]
        return slopes, (kind[first] * kinds + kind[second])[dated]

    low, high, points = -np.inf, np.inf, np.arange(len(logs))
    if len(logs) ** 2 > 4 * _SAMPLED_PAIRS:
        picks = np.random.default_rng(0).integers(len(logs), size=(2, _SAMPLED_PAIRS))
        sampled = _in_order(*pairs(picks.min(axis=0), picks.max(axis=0)))
        some = of_kind[:_SAMPLES_TRIED]
        sizes = _weight(_tally(sampled.kinds, kinds), some)[:, None]
        ends = (_slopes_at(sampled, some, sizes * (0.5 + side)) for side in (-_MARGIN, _MARGIN))
        low, high = np.fmin.reduce(next(ends), None), np.fmax.reduce(next(ends), None)

    every, under, near = np.zeros((kinds, kinds)), np.zeros((kinds, kinds)), []
    for first in np.array_split(points, min(len(logs) ** 2 // _CELLS_AT_ONCE + 1, len(logs))):
        slopes, both = pairs(first[:, None], points[first[0] :])
        every += _tally(both, kinds)
        under += _tally(both[slopes < low], kinds)
        within = (slopes >= low) & (slopes <= high)
        near.append((slopes[within], both[within]))
    listed = _in_order(*map(np.concatenate, zip(*near, strict=True)))

    ranks = (_weight(every, of_kind) - 1) / 2 - _weight(under, of_kind)
    # With an even number of pairs, the median is halfway between two of them.
    below, above = _slopes_at(listed, of_kind, np.c_[np.floor(ranks), np.ceil(ranks)]).T
    apart = np.isnan(above)
    above[apart] = _slopes_at(listed, of_kind[apart], np.ceil(ranks[apart, None]))[:, 0]
    return np.asarray(below + (above - below) / 2)


def median_intercepts(
    times: Floats, logs: Floats, kind: Ints, weights: Ints, slopes: Floats
) -> Floats:
    """Each sample's median of log − its slope × time. NaN where the slope is.

    Samples with nearly the same slope put the points in nearly the same order. So for a run of
    them only the middling points are sorted, and the rest count as one low and one high value.
    """
    found, centred = np.full(len(slopes), np.nan), times - times.mean()
    kinds, by_slope = weights.shape[1], np.argsort(slopes)[: np.isfinite(slopes).sum()]
    for start in range(0, len(by_slope), _SAMPLES_A_RUN):
        rows = by_slope[start : start + _SAMPLES_A_RUN]
        own, usual = weights[rows].astype(float), slopes[rows].mean()
        levels = logs - usual * centred
        # The cuts between which every median lies, at the run's usual slope.
        cuts = np.r_[-np.inf, np.sort(levels)[:: len(levels) // _CUTS + 1], np.inf]
        cells = kind * len(cuts) + np.searchsorted(cuts, levels, side="right")
        counts = np.bincount(cells, minlength=kinds * len(cuts)).reshape(kinds, -1)
        under = (own @ counts.astype(float)).cumsum(axis=1)
        half = under[:, -1:] / 2
        low, high = cuts[(under < half).all(axis=0)][-1], cuts[(under > half).all(axis=0)][0]
        # A sample's own slope moves a point, and so the median, by at most half of this.
        reach = 2 * np.abs(slopes[rows] - usual).max() * np.abs(centred).max() + _ROUNDING
        below, above = levels < low - reach, levels > high + reach
        near = ~below & ~above
        values = logs[near] - slopes[rows, None] * times[near]
        ends = [own @ np.bincount(kind[side], minlength=kinds) for side in (below, above)]
        found[rows] = medians(
            np.column_stack([values, values.min(axis=1), values.max(axis=1)]),
            np.column_stack([own.take(kind[near], axis=1), *ends]).astype(np.int64),
        )
    return found


def _in_order(slopes: Floats, kinds: Ints) -> _Pairs:
    order = np.argsort(slopes)
    return _Pairs(slopes[order], kinds[order])


def _tally(both: Ints, kinds: int) -> Floats:
    """How many of these pairs there are of each two kinds."""
    return np.bincount(both, minlength=kinds * kinds).reshape(kinds, kinds).astype(float)


def _weight(tally: Floats, weights: Floats) -> Floats:
    """What the pairs in a tally weigh in each sample. Sums of whole numbers are exact."""
    return np.asarray(np.einsum("ij,ij->i", weights @ tally, weights))


def _slopes_at(pairs: _Pairs, weights: Floats, ranks: Floats) -> Floats:
    """For each sample's row of `ranks`, the slopes that have this much weight before them.

    NaN if there is none, or if it is not in the same short run of pairs as the row's first.
    """
    count, kinds = len(pairs.slopes), weights.shape[1]
    if count * len(ranks) <= _CELLS_TO_ADD_UP or count == 1:
        first, second = np.divmod(pairs.kinds, kinds)
        so_far = np.cumsum(weights.take(first, axis=1) * weights.take(second, axis=1), axis=1)
        places = np.count_nonzero(so_far[:, None] <= ranks[..., None], axis=2)
        return np.where(ranks < 0, np.nan, np.append(pairs.slopes, np.nan)[places])
    lower = _Pairs(pairs.slopes[: count // 2], pairs.kinds[: count // 2])
    upper = _Pairs(pairs.slopes[count // 2 :], pairs.kinds[count // 2 :])
    half = _weight(_tally(lower.kinds, kinds), weights)
    early, found = ranks[:, 0] < half, np.empty(ranks.shape)
    for part, own, wanted in ((lower, early, ranks), (upper, ~early, ranks - half[:, None])):
        if own.any():
            found[own] = _slopes_at(part, weights[own], wanted[own])
    return found
