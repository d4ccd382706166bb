"""Noticing regional lots that were entered as if each covered its whole country."""

import numpy as np

from valuation.arrays import Floats, Ints, Mask, one_of_group
from valuation.engine.dataset import Dataset
from valuation.equations.statistics import group_medians, middle_value

LOOKS_REGIONAL = (
    "it looks like one of several regional lots, but has no population of its own, so it is "
    "spread over the whole country"
)
_FEWEST_LOTS, _FEWEST_OTHER_AWARDS = 3, 3
_FAR_BELOW = 0.1
_MOST_OF_BAND = 0.5  # No band is wider than this share of its own frequency.


def looks_regional(dataset: Dataset, rows: Ints, prices: Floats) -> Mask:
    """Which of these deals, all of like bands, are likely to be lots. `prices` are comparable.

    They are three or more deals of one award and band, with no population. Either they come to
    more MHz than a band can hold, or their median price is under a tenth of the usual award's.
    """
    groups, national = dataset.award_bands[rows], dataset.is_national[rows]
    groups = one_of_group(groups, dataset.count)[groups]  # Small numbers keep the tallies short.
    found = national & (np.bincount(groups, national)[groups] >= _FEWEST_LOTS)
    if not found.any():
        return found
    medians = group_medians(prices, groups)
    known = medians.compress(~np.isnan(medians))
    usual = middle_value(known) if len(known) > _FEWEST_OTHER_AWARDS else 0
    rows, groups = rows[found], groups[found]
    mhz = np.bincount(groups, dataset.numbers("mhz")[rows])[groups]
    too_wide = mhz > _MOST_OF_BAND * dataset.numbers("band_mhz")[rows]
    found[found] = too_wide | (medians[groups] < _FAR_BELOW * usual)
    return found
