"""Gathering the numbers that the chain needs for each deal, and where each came from."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from valuation.arrays import Days, Floats, Mask, Texts, first_of_group
from valuation.engine.chain import DealNumbers
from valuation.engine.conversion import Conversion, to_home_currency
from valuation.engine.dataset import Dataset, remembered
from valuation.engine.deal_messages import DealMessage, by_case, in_use
from valuation.engine.lookup import Figures, country_place
from valuation.engine.projections import (
    AVERAGE_YEARS,
    growth_moving_average,
    home_population,
    in_years,
)
from valuation.equations.dates import years_between
from valuation.inputs.scenario import Scenario

_TERMS_DISAGREE = 0.1  # years


class PackageSplit(NamedTuple):
    """Each package row's weight, or why its package cannot be split. Other deals have neither."""

    weights: Floats
    reasons: Texts


@dataclass(frozen=True)
class DealInputs(DealNumbers):
    """The chain's numbers, with the figures behind them. NaN follows from a missing figure."""

    deferred: Mask
    valued_on: Days  # where the roll-forward begins
    population_figure: Figures
    conversion: Conversion
    tilt_figure: Figures | None
    warnings: tuple[DealMessage, ...]
    lacks_population: Mask  # A lot never takes its country's.
    split: PackageSplit | None = None  # None until `engine.packages` has split them

    @property
    def figures(self) -> tuple[Figures, ...]:
        """Every reference figure that steps 1 to 4 look up."""
        tilt = () if self.tilt_figure is None else (self.tilt_figure,)
        return self.population_figure, *self.conversion.figures, *tilt

    @cached_property
    def gaps(self) -> list[DealMessage]:
        """What each deal lacks for steps 1 to 4."""
        own = DealMessage(self.lacks_population, "the population of its area")
        return in_use([own, *(figures.gap() for figures in self.figures)])

    @cached_property
    def unsplit(self) -> list[DealMessage]:
        """Why each package that has no split is left out."""
        if self.split is None:
            return []
        reasons = self.split.reasons
        unsplit = np.isnan(self.package_share)
        return [DealMessage(unsplit, lambda at: "Package not split: " + reasons[at])]

    @cached_property
    def flags(self) -> list[DealMessage]:
        """What a reader should know about each deal's inputs."""
        return in_use([*(figures.flag() for figures in self.figures), *self.warnings])


def deal_inputs(dataset: Dataset, scenario: Scenario) -> DealInputs:
    """Each deal's own value where it has one, and otherwise a figure's or the scenario's."""
    tilt, tilt_figure, tilt_warnings = _tilts(dataset, scenario)
    deferred, valued_on, years_deferred = _deferral(dataset, scenario)
    population = country_population(dataset, scenario)
    conversion = to_home_currency(dataset, scenario)
    lacks_population = dataset.is_lot & np.isnan(dataset.numbers("population"))
    package_share = np.ones(dataset.count)
    package_share[dataset.packages[0]] = np.nan  # A package never counts at its whole price.
    return DealInputs(
        price=dataset.numbers("price"),
        instalments=dataset.given_or("instalments", 1.0),
        instalment_interest=dataset.given_or("instalment_interest", 0.0),
        annual_fee=dataset.given_or("annual_fee", 0.0),
        fee_growth=dataset.given_or("fee_growth", 0.0),
        costs_added=dataset.given_or("other_costs", 0.0) * scenario.include_other_costs,
        package_share=package_share,
        years_deferred=years_deferred,
        mhz=dataset.numbers("mhz"),
        covered_population=np.where(
            lacks_population, np.nan, dataset.given_or("population", population.value)
        ),
        to_local=conversion.to_local,
        country_per_dollar=conversion.country_per_dollar,
        home_per_dollar=conversion.home_figure.value,
        term=dataset.term,
        deal_wacc=dataset.given_or("wacc", scenario.wacc),
        deal_tilt=tilt,
        deferred=deferred,
        valued_on=valued_on,
        population_figure=population,
        conversion=conversion,
        tilt_figure=tilt_figure,
        warnings=(*_warnings(dataset, scenario), *tilt_warnings),
        lacks_population=lacks_population,
    )


def _tilts(
    dataset: Dataset, scenario: Scenario
) -> tuple[Floats, Figures | None, tuple[DealMessage, ...]]:
    if scenario.benchmark_tilt == "scenario":
        return dataset.given_or("tilt", scenario.tilt), None, ()
    averages, counts = growth_moving_average(dataset, scenario)
    figure = in_years(averages, dataset.award_year).only(np.isnan(dataset.numbers("tilt")))
    count = counts[dataset.award_year - averages.year[0]]
    short = DealMessage(
        figure.needed & ~figure.missing & (count < AVERAGE_YEARS),
        by_case(lambda years: f"its tilt averages {years} of {AVERAGE_YEARS} years", count),
    )
    return dataset.given_or("tilt", figure.value), figure, (short,)


@remembered
def _deferral(dataset: Dataset, scenario: Scenario) -> tuple[Mask, Days, Floats]:
    if not scenario.deferred_start:
        return np.zeros(dataset.count, dtype=bool), dataset.award_day, np.zeros(dataset.count)
    start = dataset.day_or_award("licence_start")
    deferred = start > dataset.award_day
    years = years_between(dataset.day_or_award("payment_date"), start)
    return deferred, np.maximum(start, dataset.award_day), np.where(deferred, years, 0.0)


@remembered
def country_population(dataset: Dataset, scenario: Scenario) -> Figures:
    """The country's population in the award year, for each deal that takes it."""
    cases = dataset.cases
    abroad = dataset.index.find(
        "population", cases.country, cases.award_year, scenario.nearest_year
    )
    at_home = in_years(home_population(dataset, scenario), cases.award_year)
    either = at_home.where(cases.country == country_place(scenario.home), abroad)
    return either.only(cases.is_national).take(cases.of_deal)


@remembered
def _warnings(dataset: Dataset, scenario: Scenario) -> tuple[DealMessage, ...]:
    dated = np.isnan(dataset.numbers("term_years"))
    deferred = _deferral(dataset, scenario)[0]

    def only_a_year(field: str, used: Mask) -> DealMessage:
        rough = used.copy()
        rough[used] = [len(text) == len("2018") for text in dataset.texts(field)[used]]
        name = field.replace("_", " ")
        return DealMessage(rough, f"its {name} is known only to the year, so 1 July is assumed")

    return (
        DealMessage(
            np.abs(dataset.term - dataset.dated_term) > _TERMS_DISAGREE,
            "its term, which is used, differs from its licence start and expiry",
        ),
        DealMessage(
            dataset.cases.priced_before_adoption[dataset.cases.of_deal]
            & ~to_home_currency(dataset, scenario).own_ppp,
            "its currency was adopted after the award, so the legal fixed rate is assumed",
        ),
        DealMessage(
            (dataset.given_or("instalment_interest", 0.0) != 0)
            & ~(dataset.numbers("instalments") > 1),
            "it has instalment interest but no instalments, so the interest is not used",
        ),
        DealMessage(
            _payment_terms_differ(dataset),
            "its package's rows differ in instalments, interest or fee growth, so their parts do "
            "not add to one price",
        ),
        only_a_year("licence_start", dated | deferred),
        only_a_year("expiry", dated),
        only_a_year("payment_date", deferred),
    )


def _payment_terms_differ(dataset: Dataset) -> Mask:
    """The rows of each package that is one purchase, but is given more than one way to pay."""
    (rows, packages), found = dataset.packages, np.zeros(dataset.count, dtype=bool)
    if len(rows):
        first = rows[first_of_group(packages)][packages]
        for name, blank in ("instalments", 1.0), ("instalment_interest", 0.0), ("fee_growth", 0.0):
            values = dataset.given_or(name, blank)
            found[rows] |= np.bincount(packages, values[rows] != values[first])[packages] > 0
    return found
