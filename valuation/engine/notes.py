"""Cautions about a licence's estimate, and about a scenario's total."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from valuation.engine.deal_messages import message_texts
from valuation.equations.country_model.fit import FEWEST_COUNTRIES, benchmarks_needed
from valuation.equations.country_model.panel import Observations
from valuation.inputs.rates import rate_doubt
from valuation.inputs.scenario import RATES, Scenario
from valuation.wording import counted, listed

if TYPE_CHECKING:
    from valuation.engine.licence_estimate import LicenceEstimate
    from valuation.engine.result import Result

FEW_BENCHMARKS = 5
_MOST_NAMED = 4


class Note(NamedTuple):
    """A caution about a result. Programs match on `name`; people read `text`."""

    name: str
    text: str


def licence_notes(licence: "LicenceEstimate") -> Iterator[Note]:
    """What a reader should know before relying on one licence's figures."""
    if not licence.count:
        yield Note("no_benchmarks", "No benchmarks")
    elif licence.count < FEW_BENCHMARKS:
        yield Note("few_benchmarks", f"Only {counted(licence.count, 'benchmark')}")
    if lacking := licence.lacking.sum():
        yield Note("lacking_figures", f"{counted(lacking, 'deal')} left out for missing figures")
    if regional := licence.looks_regional.sum():
        yield Note(
            "looks_regional",
            f"{regional:,} deals look like regional lots but have no population, which would make "
            "the estimate too low",
        )
    if len(suspects := licence.positions[licence.suspect]):
        ids = listed(licence.dataset.texts("id")[suspects].tolist(), _MOST_NAMED)
        if len(suspects) == 1:
            why = message_texts(licence.doubts, len(licence.positions))[licence.suspect][0]
            yield Note("suspect_deals", f"{ids} is suspect: {why}")
        else:
            yield Note("suspect_deals", f"{ids} have suspect values, to correct or confirm")
    if flagged := licence.flagged.sum():
        yield Note("flagged_deals", f"{counted(flagged, 'deal')} flagged")
    if licence.count and licence.trend_time is not None:
        yield from _trend_notes(licence, licence.trend_time)
    if licence.count and licence.scenario.is_modelled:
        yield from _model_notes(licence)
    yield from _coverage_notes(licence)


def result_notes(result: "Result") -> Iterator[Note]:
    """What a reader should know before relying on the total."""
    if not result.licences:
        yield Note("no_licences", "The scenario has no licences to price")
        return
    unpriced = [each.licence.name for each in result.licences if each.total is None]
    if unpriced and result.total is not None:
        yield Note("partial_total", f"The total leaves out {', '.join(unpriced)}")
    for name, declared in Scenario.model_fields.items():
        # A recorded reason shows that the rate was meant.
        unexplained = name in RATES and not result.scenario.has_current_reason(name)
        if unexplained and (doubt := rate_doubt(name, getattr(result.scenario, name))):
            yield Note("unusual_rate", f"{declared.title} {doubt}")
    unsplit = result.deals_in(result.licences, lambda each: each.unsplit)
    if unsplit.any() and result.scenario.package_split != "none":
        packages = counted(len(set(result.dataset.texts("package")[unsplit])), "package")
        yield Note("unsplit_packages", f"The estimates leave out {packages} that cannot be split")
    priced = {each.licence.name for each in result.licences}
    if others := {n: rows for n, rows in result.dataset.billed_holdings.items() if n not in priced}:
        holdings = counted(sum(map(len, others.values())), "holding")
        names = listed((f"“{name}”" for name in others), _MOST_NAMED, joiner="or")
        why = f"the scenario has no licence {names}"
        yield Note("unmatched_holdings", f"There is no bill for {holdings}, because {why}")
    rules = result.scenario.selection, *(each.selection for each in result.licences)
    left_out = {name for each in rules for name in each.without_deals}
    if left_out and (unknown := sorted(left_out - result.dataset.positions.keys())):
        ids = listed(unknown, _MOST_NAMED, joiner="or")
        yield Note(
            "unknown_deals", f"The rules leave out a deal that the study lacks: it has no {ids}"
        )
    if result.scenario.basis_date and result.total is not None and result.real_total is None:
        yield Note("no_real_total", "There is no real total: the study lacks home's inflation")


def _trend_notes(licence: "LicenceEstimate", time: float) -> Iterator[Note]:
    if not licence.trend:
        yield Note("no_trend", "Too few benchmarks or dates for a trend")
    elif licence.estimate is None:
        yield Note("wild_trend", "No estimate: at that date the trend is far from every benchmark")
    elif not licence.times.min() <= time <= licence.times.max():
        yield Note("extrapolated", "The trend is extrapolated beyond its awards")


def too_little_for_model(seen: Observations) -> str:
    """Why the country-adjusted model cannot be fitted to these, as a clause."""
    return (
        f"the country-adjusted model needs {benchmarks_needed(seen)} benchmarks from "
        f"{FEWEST_COUNTRIES} countries in all the licences' bands, and has {len(seen.group):,} "
        f"from {len(np.unique(seen.country))}"
    )


def _model_notes(licence: "LicenceEstimate") -> Iterator[Note]:
    fit = licence.modelled.fit
    if not fit.enough:
        yield Note("no_model", f"No estimate: {too_little_for_model(fit.inputs.seen)}")
    elif fit.home not in fit.inputs.seen.country:
        yield Note("no_home_awards", "Home has no benchmarks, so it is priced as a typical country")


def _coverage_notes(licence: "LicenceEstimate") -> Iterator[Note]:
    coverage, home = licence.coverage, licence.coverage.home_population
    if home.missing.any():
        years = listed([str(year) for year in np.unique(home.year[home.missing])], _MOST_NAMED)
        yield Note("no_population", f"No total: the study lacks home's population for {years}")
    if (stands_in := home.flag(if_projected=False).where).any():
        used = home.year_used[stands_in][0]
        yield Note("population_stands_in", f"Home's population is {used}'s")
    if over := coverage.over_held:
        areas = listed(
            [f"{area or 'all'} ({mhz:,.6g} MHz)" for area, mhz in over.items()], _MOST_NAMED
        )
        band = f"the band's {coverage.band_width:,.6g} MHz"
        yield Note("over_held", f"Holdings add to more than {band} in {areas}")
    if licence.licence.price is not None:
        yield Note("stated_price", "The total is at the stated price, not the estimate")
