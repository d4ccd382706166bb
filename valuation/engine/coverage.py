"""The MHz and the people that a licence covers: its holdings', or else its own."""

from functools import cached_property

import numpy as np

from valuation.arrays import Floats, Ints
from valuation.engine.dataset import Dataset
from valuation.engine.lookup import Figures
from valuation.engine.projections import home_population, in_years
from valuation.equations.bills import mean_weight
from valuation.inputs.scenario import Licence, Scenario

_ROUNDING = 1 + 1e-6


class Coverage:
    """`mhz` × `population` is what a price is multiplied by. NaN follows from a missing figure.

    With holdings, `population` is home's at the start and `mhz` is their national equivalent.
    Arrays have one entry for each holding that is billed: those at `rows`.
    """

    def __init__(self, dataset: Dataset, scenario: Scenario, licence: Licence) -> None:
        self.licence, self._dataset = licence, dataset
        self.rows: Ints = dataset.billed_holdings.get(licence.name, np.arange(0))
        years, share, own = (
            self._field(name) for name in ("population_year", "share", "population")
        )
        dated = ~np.isnan(years)
        # The first entry is for the start's year, and the rest are for the holdings' own years.
        home = in_years(
            home_population(dataset, scenario),
            np.append(licence.start.year, years[dated]).astype(int),
        )
        at_start = float(home.value[0])
        share[dated] = own[dated] / home.value[1:]
        stated = ~np.isnan(own) & ~dated
        self.people: Floats = np.where(stated, own, _or_one(share) * at_start)
        self.people[dated & np.isnan(share)] = np.nan
        self.held_mhz, self.weight = self._field("mhz"), _or_one(self._field("weight"))
        if len(self.rows):
            self.population = at_start if at_start > 0 else float(np.maximum(self.people.max(), 1))
            self.mhz = float(self.held_mhz @ self.people) / self.population
        else:
            self.population, self.mhz = licence.population or at_start, licence.mhz
        needs_home = not (stated.all() if len(self.rows) else licence.population)
        self.home_population: Figures = (
            home if needs_home else home.only(np.append(False, dated[dated]))
        )

    @property
    def mean_weight(self) -> float:
        """The mean of the holdings' weights, by MHz × population."""
        return mean_weight(self.weight, self.held_mhz, self.people)

    @property
    def band_width(self) -> float:
        """The most MHz that one area can hold: the frequencies', twice over for a paired band."""
        if not self.licence.frequencies:
            return self.licence.mhz
        low, high = self.licence.frequencies
        paired = self.licence.mhz > (high - low) * _ROUNDING
        return max((high - low) * (1 + paired), self.licence.mhz)

    @cached_property
    def over_held(self) -> dict[str, float]:
        """The MHz held in each area that has more than the band. "" is the country as a whole."""
        if not len(self.rows):
            return {}
        areas = self._dataset.held("area")
        national = np.isnan(self._field("population")) & ~(self._field("share") < 1)
        everywhere = self.held_mhz[national].sum()
        named, (codes, names) = ~national & areas.given[self.rows], areas.coded
        codes = codes[self.rows[named]]
        held = np.bincount(codes, self.held_mhz[named]) + everywhere
        over = dict(
            sorted((names[at], held[at]) for at in codes[held[codes] > self.band_width * _ROUNDING])
        )
        return over or ({"": self.mhz} if self.mhz > self.band_width * _ROUNDING else {})

    def _field(self, name: str) -> Floats:
        if not len(self.rows):
            return np.empty(0)
        return self._dataset.held(name).values[self.rows]


def _or_one(values: Floats) -> Floats:
    return np.where(np.isnan(values), 1.0, values)
