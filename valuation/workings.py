"""From each deal's price to its first-year cash flow in home currency: steps 1 to 4."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from valuation.annuity import annuity_factor, compound, in_advance_factor
from valuation.arrays import Days, Floats, Mask
from valuation.conversion import Conversion, to_home_currency
from valuation.dates import years_between
from valuation.evidence import Evidence
from valuation.lookup import Figures, country_place
from valuation.remarks import Remark, by_case
from valuation.scenario import Scenario
from valuation.yearly import AVERAGE_YEARS, growth_moving_average, home_population, in_years

_TERMS_DISAGREE = 0.1  # years


@dataclass(frozen=True)
class Workings:
    """Every intermediate value, one entry a deal. NaN follows from a missing figure."""

    wacc: Floats
    tilt: Floats
    instalment_factor: Floats
    deferred: Mask
    deferral_years: Floats
    deferral_factor: Floats
    fees_value: Floats
    total_price: Floats
    population: Floats
    per_mhz_pop: Floats
    conversion: Conversion
    home_price: Floats
    annuity_factor: Floats
    first_year: Floats
    valued_on: Days  # where the roll-forward begins
    population_figure: Figures
    tilt_figure: Figures | None
    warnings: tuple[Remark, ...]

    @property
    def figures(self) -> tuple[Figures, ...]:
        tilt = () if self.tilt_figure is None else (self.tilt_figure,)
        return self.population_figure, *self.conversion.figures, *tilt

    @cached_property
    def flags(self) -> tuple[Remark, ...]:
        return *(figures.flag() for figures in self.figures), *self.warnings


def work_out(evidence: Evidence, scenario: Scenario) -> Workings:
    wacc = evidence.given_or("wacc", scenario.wacc)
    tilt, tilt_figure, tilt_warnings = _tilts(evidence, scenario)

    instalments = evidence.given_or("instalments", 1.0)
    instalment_factor = in_advance_factor(wacc, instalments) / instalments
    deferred, valued_on, deferral_years = evidence.remember(
        ("deferral", scenario.deferred_start), lambda: _deferral(evidence, scenario.deferred_start)
    )
    deferral_factor = compound(wacc, deferral_years)
    fees_value = evidence.given_or("annual_fee", 0.0) * in_advance_factor(wacc, evidence.term)
    total_price = evidence.numbers("price") * instalment_factor * deferral_factor + fees_value

    population_figure = evidence.remember(
        ("covered", scenario.home, scenario.nearest_year, scenario.population_growth),
        lambda: _country_population(evidence, scenario),
    )
    population = evidence.given_or("population", population_figure.value)
    per_mhz_pop = total_price / evidence.numbers("mhz") / population

    conversion = to_home_currency(evidence, scenario)
    home_price = per_mhz_pop * conversion.factor

    factor = annuity_factor(wacc, tilt, evidence.term, scenario.timing)
    return Workings(
        wacc=wacc,
        tilt=tilt,
        instalment_factor=instalment_factor,
        deferred=deferred,
        deferral_years=deferral_years,
        deferral_factor=deferral_factor,
        fees_value=fees_value,
        total_price=total_price,
        population=population,
        per_mhz_pop=per_mhz_pop,
        conversion=conversion,
        home_price=home_price,
        annuity_factor=factor,
        first_year=home_price / factor,
        valued_on=valued_on,
        population_figure=population_figure,
        tilt_figure=tilt_figure,
        warnings=(*_warnings(evidence, conversion), *tilt_warnings),
    )


def _tilts(
    evidence: Evidence, scenario: Scenario
) -> tuple[Floats, Figures | None, tuple[Remark, ...]]:
    if scenario.benchmark_tilt == "scenario":
        return evidence.given_or("tilt", scenario.tilt), None, ()
    averages, counts = growth_moving_average(evidence, scenario)
    figure = in_years(averages, evidence.award_year).only(np.isnan(evidence.numbers("tilt")))
    count = counts[evidence.award_year - averages.year[0]]
    short = Remark(
        figure.needed & ~figure.missing & (count < AVERAGE_YEARS),
        by_case(lambda years: f"its tilt averages {years} of {AVERAGE_YEARS} years", count),
    )
    return evidence.given_or("tilt", figure.value), figure, (short,)


def _deferral(evidence: Evidence, deferred_start: bool) -> tuple[Mask, Days, Floats]:
    if not deferred_start:
        return np.zeros(evidence.count, dtype=bool), evidence.award_day, np.zeros(evidence.count)
    start = evidence.day_or_award("licence_start")
    deferred = start > evidence.award_day
    years = years_between(evidence.day_or_award("payment_date"), start)
    return deferred, np.maximum(start, evidence.award_day), np.where(deferred, years, 0.0)


def _country_population(evidence: Evidence, scenario: Scenario) -> Figures:
    abroad = evidence.index.find(
        "population", evidence.country, evidence.award_year, scenario.nearest_year
    )
    at_home = in_years(home_population(evidence, scenario), evidence.award_year)
    either = at_home.where(evidence.country == country_place(scenario.home), abroad)
    return either.only(np.isnan(evidence.numbers("population")))


def _warnings(evidence: Evidence, conversion: Conversion) -> tuple[Remark, ...]:
    return (
        Remark(
            np.abs(evidence.term - evidence.dated_term) > _TERMS_DISAGREE,
            "its term, which is used, differs from its licence start and expiry",
        ),
        Remark(
            evidence.priced_before_adoption & ~conversion.own_ppp,
            "its currency was adopted after the award, so the legal fixed rate is assumed",
        ),
    )
