"""Looking up whatever a roll-forward's equation asks for."""

from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np

from valuation.arrays import Days, Floats, Ints, Numbers
from valuation.engine import chain
from valuation.engine.dataset import Dataset
from valuation.engine.lookup import Figures
from valuation.engine.projections import (
    YearRange,
    cash_flow_growth,
    home_per_dollar,
    home_population,
    in_years,
    inflation,
)
from valuation.equations.dates import FIRST_YEAR, calendar_year, decimal_years, years_between
from valuation.equations.roll_forward import real_change
from valuation.inputs.choices import ROLL_FORWARDS
from valuation.inputs.scenario import Scenario


@dataclass(frozen=True)
class Rise(YearRange):
    """A yearly rate, compounded over each deal's years."""

    value: Floats


RollInput: TypeAlias = Figures | Rise | Numbers


class Roll:
    """The deals at `positions`, on their way to `start`: a day, or a column of days.

    Each property from `years` on is a figure that an equation can name as an argument.
    """

    def __init__(
        self, dataset: Dataset, scenario: Scenario, valued_on: Days, positions: Ints, start: Days
    ) -> None:
        self._dataset, self._scenario = dataset, scenario
        self._valued_on, self._positions, self._start = valued_on, positions, start
        year = calendar_year(start)
        self._start_year = year if start.ndim else np.broadcast_to(year, positions.shape)
        self.method = ROLL_FORWARDS[scenario.roll_forward]
        self.inputs: dict[str, RollInput] = {
            name: getattr(self if hasattr(Roll, name) else scenario, name)
            for name in self.method.inputs
        }

    def steps(self, first_year: Floats, term: float) -> chain.LicenceSteps:
        """Steps 5 and 6 for these deals' cash flows, and a licence of this term."""
        scenario = self._scenario
        numbers = {
            name: given.value if isinstance(given, Figures | Rise) else given
            for name, given in self.inputs.items()
        }
        return chain.value_for_licence(
            first_year,
            self.method.equation,
            numbers,
            self.real_change,
            scenario.wacc,
            scenario.tilt,
            term,
            scenario.timing,
        )

    @cached_property
    def real_change(self) -> Floats:
        """The scenario's real price change, compounded over the years rolled."""
        change = self._scenario.real_price_change
        return real_change(change, self.years if change else 0.0)

    @cached_property
    def sources(self) -> dict[str, Figures | YearRange]:
        """The reference figures that the equation rests on, by name."""
        found: dict[str, Figures | YearRange] = {
            name: given for name, given in self.inputs.items() if isinstance(given, Figures | Rise)
        }
        if "per_dollar_at_start" in found:  # Past its data, the inflation gap carries it.
            latest = self._per_dollar(np.maximum(self._award_year, self._start_year))
            first = np.where(latest.projected, latest.year_used, latest.year) + 1
            for country in (self._scenario.home, "USA"):
                rates = inflation(self._dataset, self._scenario, country)
                found[f"inflation in {country}"] = YearRange(rates, first, latest.year)
        return found

    @cached_property
    def years(self) -> Floats:
        """From the award, or a deferred start. Negative for an award that comes later."""
        if not self._start.ndim:
            return years_between(self._from, self._start)
        days, day_of = np.unique(self._from, return_inverse=True)
        return years_between(days, self._start).take(day_of, axis=1)

    @property
    def population_at_award(self) -> Figures:
        """Home's population in the award's year."""
        return in_years(home_population(self._dataset, self._scenario), self._award_year)

    @property
    def population_at_start(self) -> Figures:
        """Home's population in the start's year."""
        return in_years(home_population(self._dataset, self._scenario), self._start_year)

    @property
    def per_dollar_at_award(self) -> Figures:
        """Home's PPP or exchange rate in the award's year."""
        return self._per_dollar(self._award_year)

    @property
    def per_dollar_at_start(self) -> Figures:
        """Home's PPP or exchange rate in the start's year."""
        return self._per_dollar(self._start_year)

    @property
    def home_price_rise(self) -> Rise:
        """Home's inflation, compounded."""
        return self._price_rise(self._scenario.home)

    @property
    def us_price_rise(self) -> Rise:
        """US inflation, compounded."""
        return self._price_rise("USA")

    @property
    def cash_flow_rise(self) -> Rise:
        """Home's growth in cash flow, compounded, with part-years counted by days."""
        rates = cash_flow_growth(self._dataset, self._scenario)
        return _compounded(rates, decimal_years(self._from), decimal_years(self._start))

    @property
    def _from(self) -> Days:
        return self._valued_on[self._positions]

    @property
    def _award_year(self) -> Ints:
        return self._dataset.award_year[self._positions]

    def _per_dollar(self, years: Ints) -> Figures:
        return in_years(home_per_dollar(self._dataset, self._scenario), years)

    def _price_rise(self, country: str) -> Rise:
        rates = inflation(self._dataset, self._scenario, country)
        return price_rise(rates, calendar_year(self._from), self._start_year)


def price_rise(rates: Figures, from_year: Ints, to_year: Ints) -> Rise:
    """A year's inflation counts whole, so both ends stand at the close of their years."""
    return _compounded(rates, np.add(from_year, 1.0), np.add(to_year, 1.0))


def _compounded(rates: Figures, origin: Floats, end: Floats) -> Rise:
    """Growth between decimal years, each calendar year at its own rate."""
    logs = np.log1p(np.nan_to_num(rates.value))
    year_starts, level = np.arange(len(logs) + 1) + FIRST_YEAR, np.append(0, np.cumsum(logs))
    growth = np.exp(np.interp(end, year_starts, level) - np.interp(origin, year_starts, level))
    first = np.floor(np.minimum(origin, end)).astype(np.int64)
    last = np.ceil(np.maximum(origin, end)).astype(np.int64) - 1
    return Rise(rates, first, last, np.where(YearRange(rates, first, last).missing, np.nan, growth))
