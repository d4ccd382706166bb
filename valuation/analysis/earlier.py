"""What was known when each deal was awarded: the earlier deals of other awards."""

from typing import NamedTuple

import numpy as np

from valuation.arrays import Days, Floats, Ints, Mask
from valuation.engine.benchmarks import Benchmarks
from valuation.engine.dataset import Dataset
from valuation.engine.licence_deals import LicenceDeals
from valuation.engine.lookup import NONE
from valuation.engine.roll import Roll


class Occasions(NamedTuple):
    """The distinct moments at which deals are predicted, in order of date."""

    days: Days
    awards: Ints  # An award that began on an earlier day, whose deals must not count; or NONE.

    def part(self, rows: slice) -> "Occasions":
        """Some of the occasions."""
        return Occasions(self.days[rows], self.awards[rows])

    def know(self, benchmarks: Benchmarks) -> Mask:
        """A row an occasion: which benchmarks were complete before its day, in other awards."""
        known = benchmarks.last_days < self.days[:, None]
        if (self.awards != NONE).any():
            known &= benchmarks.licence.dataset.awards[benchmarks.positions] != self.awards[:, None]
        return known


def occasions(dataset: Dataset, positions: Ints) -> tuple[Occasions, Ints]:
    """The occasions of these deals, and each deal's place among them."""
    days, awards = dataset.award_day.astype(np.int64), dataset.awards
    began = np.full(dataset.count, np.iinfo(np.int64).max)
    np.minimum.at(began, awards, days)
    under_way = np.where(began[awards] < days, awards, NONE)
    pairs = np.column_stack([days, under_way])[positions]
    distinct, which = np.unique(pairs, axis=0, return_inverse=True)
    return Occasions(distinct[:, 0].astype("datetime64[D]"), distinct[:, 1]), which.ravel()


def to_predict(licence: LicenceDeals) -> Benchmarks:
    """Every deal in the bands that can be valued, whatever the rules say of it, by date."""
    dataset, in_bands = licence.dataset, licence.positions
    valued = ~dataset.excluded[in_bands] & ~np.isnan(licence.deal_steps.first_year[in_bands])
    chosen = np.flatnonzero(valued)
    return Benchmarks(
        licence, chosen[np.argsort(dataset.award_day[in_bands[chosen]], kind="stable")]
    )


def predictors(licence: LicenceDeals, among: Mask | bool = True) -> Benchmarks:
    """Those of `to_predict` that the rules let through, before outliers are looked for."""
    allowed, chosen = licence.wanted & among, to_predict(licence).chosen
    for figures in licence.filters.figures:
        allowed &= ~figures.missing[licence.positions]
    return Benchmarks(licence, chosen[allowed[chosen]])


def rolled_flows(benchmarks: Benchmarks, dates: Days) -> Floats:
    """A row for each date: the benchmarks' first-year cash flows, rolled to it."""
    licence, positions = benchmarks.licence, benchmarks.deal_positions
    valued_on = licence.inputs.valued_on
    roll = Roll(licence.dataset, licence.scenario, valued_on, positions, dates[:, None])
    flows = roll.steps(licence.deal_steps.first_year[positions], 1).rolled_first_year
    return benchmarks.combined(np.broadcast_to(flows, (len(dates), len(positions))))
