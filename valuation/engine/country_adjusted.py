"""Step 7 by the country-adjusted model, which learns from every band group at once."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from valuation.arrays import Floats, Ints, Mask, first_of_group
from valuation.engine.benchmarks import Benchmarks
from valuation.engine.licence_deals import LicenceDeals
from valuation.engine.lookup import country_place
from valuation.equations.country_model.fit import can_fit, fit_spreads
from valuation.equations.country_model.panel import Observations, Panel, Spreads
from valuation.equations.country_model.posterior import Belief, Outlook, Posterior
from valuation.equations.statistics import group_means

_POOLED = -2  # The award of a country's pooled benchmarks.


class BandGroup(NamedTuple):
    """A range of bands: a licence that has it, and which of that licence's deals belong to it."""

    licence: LicenceDeals
    members: Mask


class ModelInputs(NamedTuple):
    """What the model sees, and how the benchmarks of every group in turn went into it."""

    seen: Observations
    counted: Mask  # an entry a benchmark
    pools: Ints  # for each benchmark that counts, its place in `seen`

    @property
    def shares(self) -> Floats:
        """Each counted benchmark's share of the one value that its pool counts as."""
        return np.asarray(1 / np.bincount(self.pools)[self.pools])


def model_inputs(groups: Sequence[Benchmarks], prices: Floats, wanted: Mask) -> ModelInputs:
    """The `wanted` benchmarks, less outliers and pooled as the rules say, within each group.

    `prices` and `wanted` have an entry for each benchmark of each group in turn. A country's
    pooled benchmarks count as one award, in the year nearest their mean.
    """
    parts, counted, pools, start, values = [], [], [], 0, 0
    for at, benchmarks in enumerate(groups):
        own = slice(start, start := start + len(benchmarks.positions))
        dataset, per = benchmarks.licence.dataset, benchmarks.selection.one_value_per
        kept = wanted[own]
        if kept.any():
            kept = benchmarks.without_outliers(prices[own], kept[None].astype(np.int64))[0] > 0
        rows, logs = benchmarks.positions[kept], np.log(prices[own][kept])
        pool, years = np.arange(len(rows)), dataset.award_year[rows]
        if per != "deal":
            pool = np.unique(benchmarks.pools[kept], return_inverse=True)[1]
            rows, logs = rows[first_of_group(pool)], group_means(logs, pool)
            years = np.floor(group_means(years.astype(float), pool) + 0.5).astype(np.int64)
        awards = np.full(len(rows), _POOLED) if per == "country" else dataset.awards[rows]
        parts.append((logs, np.full(len(rows), at), dataset.country[rows], years, awards))
        counted.append(kept)
        pools.append(pool + values)
        values += len(rows)
    seen = Observations(*map(np.concatenate, zip(*parts, strict=True)))
    return ModelInputs(seen, np.concatenate(counted), np.concatenate(pools))


class CountryModel:
    """The model of some band groups' benchmarks. Each group's prices are for its own licence.

    `positions`, `prices` and `group` have an entry for each benchmark of each group in turn.
    """

    def __init__(self, groups: Sequence[BandGroup]) -> None:
        self.groups = groups
        self.benchmarks = [
            Benchmarks(licence, np.flatnonzero(members & licence.wanted & ~licence.lacking))
            for licence, members in groups
        ]
        self.positions: Ints = np.concatenate([each.positions for each in self.benchmarks])
        self.prices: Floats = np.concatenate([each.prices for each in self.benchmarks])
        self.group = np.repeat(np.arange(len(groups)), [len(b.prices) for b in self.benchmarks])
        self.dataset = groups[0].licence.dataset
        self.home = country_place(groups[0].licence.scenario.home)

    def fitted(self, wanted: Mask, spreads: Spreads | None = None) -> "ModelFit":
        """The fit to these benchmarks. Its spreads are fitted too, unless they are given."""
        return ModelFit(self, model_inputs(self.benchmarks, self.prices, wanted), spreads)

    @cached_property
    def fit(self) -> "ModelFit":
        """The fit to every benchmark that counts."""
        return self.fitted(np.ones(len(self.prices), dtype=bool))


class ModelFit:
    """The model, read in `year`: that of the latest award. It needs `enough` benchmarks."""

    def __init__(self, model: CountryModel, found: ModelInputs, spreads: Spreads | None) -> None:
        self.dataset, self.home, self.inputs = model.dataset, model.home, found
        self.positions: Ints = model.positions[found.counted]
        self.year = int(self.dataset.award_year[self.positions].max(initial=0))
        self._spreads = spreads
        self.enough = can_fit(found.seen)

    def covers(self, group: int) -> bool:
        """Whether it gives a price for this band group."""
        return self.enough and bool((self.inputs.seen.group == group).any())

    @cached_property
    def spreads(self) -> Spreads:
        """The standard deviations and fading times."""
        return self._spreads or fit_spreads(Panel(self.inputs.seen))

    @cached_property
    def posterior(self) -> Posterior:
        """What the evidence says of every effect."""
        return Posterior(Panel(self.inputs.seen), self.spreads)

    @cached_property
    def at_home(self) -> Outlook:
        """Home's effect, and each group's level."""
        return self.posterior.outlook(np.array([self.home]), self.year)

    def log_price(self, group: int) -> Belief:
        """Home's effect + this group's level."""
        return self.at_home.prices(np.array([self.home]), np.array([group]))


class ModelEstimate:
    """One licence's reading of its model. All but `estimate` need there to be an estimate."""

    def __init__(
        self, licence: LicenceDeals, model: CountryModel, group: int, fit: ModelFit
    ) -> None:
        self.licence, self.model, self.group, self.fit = licence, model, group, fit

    @cached_property
    def estimate(self) -> float:
        """exp(Σ weight × log price), which is the model's median for home; NaN if it has none."""
        if not self.fit.covers(self.group):
            return np.nan
        return float(np.exp(self.weight @ np.log(self.prices)))

    @cached_property
    def prices(self) -> Floats:
        """The adjusted price of each benchmark that counts: for this licence, if in its bands."""
        prices, own = self.model.prices.copy(), self.model.benchmarks[self.group]
        prices[self.model.group == self.group] = own.combined(self.licence.adjusted[own.chosen])
        return np.asarray(prices[self.fit.inputs.counted])

    @cached_property
    def weight(self) -> Floats:
        """The weight of each of `prices`. They sum to 1 in its bands, and 0 in each other group."""
        fit, found = self.fit, self.fit.inputs
        return fit.posterior.weights(fit.home, self.group, fit.year)[found.pools] * found.shares

    @property
    def at_home(self) -> Mask:
        """Which of `prices` are home's own."""
        return np.asarray(self.fit.dataset.country[self.fit.positions] == self.fit.home)

    @cached_property
    def weights(self) -> pd.DataFrame:
        """A row a benchmark: `position` (its first deal), `priced_for`, `price` and `weight`.

        `priced_for` names the licence for which `price` is the adjusted price.
        """
        model, counted = self.model, self.fit.inputs.counted
        names = np.array([each.licence.licence.name for each in model.groups], dtype=object)
        names[self.group] = self.licence.licence.name
        return pd.DataFrame(
            {
                "position": self.fit.positions,
                "priced_for": names[model.group[counted]],
                "price": self.prices,
                "weight": self.weight,
            }
        )

    @property
    def belief(self) -> Belief:
        """The distribution of the estimate's log."""
        return Belief(np.log([self.estimate]), self.fit.log_price(self.group).variance)

    @property
    def new_award(self) -> Belief:
        """The distribution of the log price of one new award at home."""
        return self.belief.of_new_award(self.fit.spreads)


class CountryModels:
    """A scenario's licences, and the fewest models that serve them all.

    A licence's rules choose the benchmarks in every group. Where ranges overlap, a deal belongs
    to the licence's own range if it can, and otherwise to the narrowest.
    """

    def __init__(self, licences: Sequence[LicenceDeals]) -> None:
        self.licences = list(licences)
        self._models: dict[tuple[tuple[int, bytes], ...], CountryModel] = {}

    def model_for(self, licence: LicenceDeals) -> tuple[CountryModel, int]:
        """The licence's model, not yet fitted, and the place of its own group in it."""
        ranges = [each.bands for each in licence.scenario.band_groups]
        own = ranges.index(licence.licence.bands)
        taken, groups = np.zeros(licence.dataset.count, dtype=bool), {}
        for at in sorted(range(len(ranges)), key=lambda at: (at != own, np.ptp(ranges[at]))):
            valued = self._valued_like(licence, ranges[at])
            groups[at] = BandGroup(valued, ~taken[valued.positions])
            taken[valued.positions] = True
        in_order = [groups[at] for at in range(len(ranges))]
        key = tuple((id(valued), members.tobytes()) for valued, members in in_order)
        if key not in self._models:
            self._models[key] = CountryModel(in_order)
        return self._models[key], own

    def _valued_like(self, licence: LicenceDeals, bands: tuple[float, float]) -> LicenceDeals:
        """The first licence with these bands that has this one's rules, made if there is none."""
        same_bands = [each for each in self.licences if each.licence.bands == bands]
        for each in same_bands:
            # With another start, a licence can lack figures for other deals.
            alike = bands != licence.licence.bands or np.array_equal(each.lacking, licence.lacking)
            if alike and each.selection == licence.selection:
                return each
        self.licences.append(same_bands[0].with_rules(licence.selection))
        return self.licences[-1]
