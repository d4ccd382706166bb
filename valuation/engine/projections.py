"""One country's series for every year, carried on past its last figure."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from valuation.arrays import Floats, Ints, Mask
from valuation.engine.conversion import dollar_series
from valuation.engine.dataset import Dataset, remembered
from valuation.engine.deal_messages import DealMessage, by_case
from valuation.engine.lookup import YEARS, Figures, country_place, currency_place, figure_name
from valuation.equations.dates import FIRST_YEAR
from valuation.equations.statistics import trailing_means
from valuation.inputs.scenario import Scenario

AVERAGE_YEARS = 10


def in_years(yearly: Figures, years: Ints) -> Figures:
    """The entries for these years, of figures that have one for each of `YEARS`."""
    return yearly.take(years - FIRST_YEAR)


@remembered
def home_population(dataset: Dataset, scenario: Scenario) -> Figures:
    """Past the data it grows as a projection does, and past that by `population_growth`."""
    home = country_place(scenario.home)
    projection = dataset.index.find("population_projection", home, YEARS).value
    growth = np.append(np.nan, projection[1:] / projection[:-1])
    growth = np.where(np.isnan(growth), 1 + scenario.population_growth, growth)
    return _grown(_data(dataset, scenario, "population", scenario.home), growth)


@remembered
def inflation(dataset: Dataset, scenario: Scenario, country: str) -> Figures:
    """A country's inflation. Past the data it is the scenario's."""
    data = _data(dataset, scenario, "inflation", country)
    return data.but(value=np.where(data.projected, scenario.inflation, data.value))


@remembered
def cash_flow_growth(dataset: Dataset, scenario: Scenario) -> Figures:
    """Past the data it stays at its last 10-year moving average."""
    data = _data(dataset, scenario, "cash_flow_growth", scenario.home)
    average, _ = growth_moving_average(dataset, scenario)
    return data.but(value=np.where(data.projected, average.value, data.value))


def growth_moving_average(dataset: Dataset, scenario: Scenario) -> tuple[Figures, Ints]:
    """The mean of the figures in the ten years to each year, and how many figures that is."""
    data = _data(dataset, scenario, "cash_flow_growth", scenario.home)
    own = np.where(data.year_used == YEARS, data.value, np.nan)
    means, counts = trailing_means(own, AVERAGE_YEARS)
    used = data.year_used - FIRST_YEAR
    return data.but(value=means[used]), counts[used]


@remembered
def home_per_dollar(dataset: Dataset, scenario: Scenario) -> Figures:
    """Home's PPP or exchange rate, carried past the data by its inflation gap with the US."""
    data = _data(dataset, scenario, dollar_series(scenario), scenario.home)
    data = data.in_currency(np.full(len(YEARS), currency_place(scenario.currency)))
    if scenario.conversion == "market" and scenario.currency == "USD":
        never = np.zeros(len(YEARS), dtype=bool)
        return data.only(never).but(projected=never)
    home, us = (inflation(dataset, scenario, country).value for country in (scenario.home, "USA"))
    # Where only the inflation that carries it is missing, that is what a deal lacks.
    return _grown(data, (1 + home) / (1 + us)).but(needed=~data.projected | data.missing)


@dataclass(frozen=True)
class YearRange:
    """A yearly series' figures from `first` to `last` for each deal: none if `last` is earlier."""

    yearly: Figures
    first: Ints
    last: Ints

    @cached_property
    def missing(self) -> Mask:
        """The deals whose years include one with no figure."""
        return self._reaches(self.yearly.missing)

    def gap(self) -> DealMessage:
        """Names each deal's years that have no figure."""
        return self._message(self.yearly.missing, "")

    def flag(self) -> DealMessage:
        """Names each deal's years that take another year's figure."""
        return self._message(self.yearly.flag(if_projected=False).where, " is another year's")

    def _reaches(self, years: Mask) -> Mask:
        so_far = np.append(0, np.cumsum(years))
        return np.asarray(so_far[self.last + 1 - FIRST_YEAR] > so_far[self.first - FIRST_YEAR])

    def _message(self, years: Mask, ending: str) -> DealMessage:
        def phrase(first: int, last: int) -> str:
            found = YEARS[years & (first <= YEARS) & (last >= YEARS)]
            runs = np.split(found, np.flatnonzero(np.diff(found) > 1) + 1)
            listed = ", ".join(f"{r[0]}" if len(r) == 1 else f"{r[0]}–{r[-1]}" for r in runs)
            return figure_name(self.yearly.series, int(self.yearly.country[0]), listed) + ending

        return DealMessage(self._reaches(years), by_case(phrase, self.first, self.last))


def _data(dataset: Dataset, scenario: Scenario, series: str, country: str) -> Figures:
    """The series for every year. Years past its end repeat its last figure, marked projected."""
    place = country_place(country)
    last = dataset.index.last_year(series, place) or int(YEARS[-1])
    found = dataset.index.find(series, place, np.minimum(YEARS, last), scenario.nearest_year)
    return found.but(year=YEARS, projected=last < YEARS)


def _grown(data: Figures, growth: Floats) -> Figures:
    return data.but(value=data.value * np.cumprod(np.where(data.projected, growth, 1.0)))
