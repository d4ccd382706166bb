"""Intervals from resampling whole countries, whose deals are not independent of one another.

The country-adjusted model allows for countries itself, so its draws are from its own distribution.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from valuation.analysis.blocks import blocks
from valuation.analysis.model_draws import joint_shares
from valuation.analysis.resampling import resampled
from valuation.analysis.scope import need_licences
from valuation.arrays import Floats, Ints
from valuation.engine.benchmarks import Benchmarks
from valuation.engine.licence_estimate import LicenceEstimate
from valuation.engine.result import Result
from valuation.equations.annuity import HIGHEST_RATE, LOWEST_RATE
from valuation.errors import InputError
from valuation.inputs.scenario import Scenario
from valuation.progress import Progress, stages, unwatched

FEWEST_COUNTRIES, ENOUGH_COUNTRIES = 3, 10
MOST_EMPTY = 0.25  # With more draws than this giving no estimate, the rest would mislead.
FEWEST_DRAWS, MOST_DRAWS = 100, 100_000
# WACC and tilt take this many pairs of values: a lattice, which covers both ranges evenly.
_RATE_POINTS, _LATTICE_STEP = 100, 61


@dataclass(frozen=True)
class Options:
    """How many samples to draw, and which rates to vary with them."""

    draws: int = 10_000
    seed: int = 1
    level: float = 0.9
    wacc: tuple[float, float] | None = None  # Any rate between these is equally likely.
    tilt: tuple[float, float] | None = None

    def __post_init__(self) -> None:
        if not FEWEST_DRAWS <= self.draws <= MOST_DRAWS:
            raise InputError(f"Draws must be from {FEWEST_DRAWS} to {MOST_DRAWS:,}.", "draws")
        if self.seed < 0:
            raise InputError("The seed must not be negative.", "seed")
        if not 0.5 <= self.level <= 0.99:
            raise InputError("Confidence must be from 50% to 99%.", "level")
        for name, title, ends in (("wacc", "WACC", self.wacc), ("tilt", "tilt", self.tilt)):
            if ends and not LOWEST_RATE <= ends[0] <= ends[1] <= HIGHEST_RATE:
                must = "must run from low to high, within −50% to 100%"
                raise InputError(f"The {title} range {must}.", name)


class Interval(NamedTuple):
    """The ends of a range; NaN if there is none."""

    low: float
    high: float


NO_INTERVAL = Interval(np.nan, np.nan)


@dataclass(frozen=True)
class LicenceInterval:
    """A licence's intervals, for its estimate and for the price of one new award."""

    licence: LicenceEstimate
    countries: int
    estimate: Interval = NO_INTERVAL
    new_award: Interval = NO_INTERVAL
    empty_draws: int = 0  # that left the licence with no estimate

    @property
    def total(self) -> Interval:
        """The interval for the licence's total."""
        return Interval(*self.licence.total_at(np.array(self.estimate)).tolist())


@dataclass(frozen=True)
class Uncertainty:
    """The intervals of every licence, and of the total."""

    options: Options
    licences: tuple[LicenceInterval, ...]
    countries: int
    totals: Floats  # of the draws that price every licence in it; none without an interval
    total: Interval  # NaN unless each of those licences has an interval
    draws: Floats  # each draw's estimate, a column a licence

    def interval_of(self, amounts: Floats) -> Interval:
        """The interval of a bill for so much MHz × population of each licence."""
        parts = [
            each.licence.price_at(self.draws[:, at]) * amounts[at]
            for at, each in enumerate(self.licences)
            if amounts[at]
        ]
        return _interval(np.sum(parts, axis=0), self.options.level) if parts else NO_INTERVAL


def bootstrap(
    result: Result, options: Options | None = None, progress: Progress = unwatched
) -> Uncertainty:
    """One draw serves every licence, so that their errors add up as they should."""
    need_licences(result)
    options, modelled = options or Options(), result.scenario.is_modelled
    candidates = result.deals_in(result.licences, lambda each: each.wanted & ~each.lacking)
    countries = np.unique(result.dataset.country[candidates])
    counts = [
        len(np.unique(result.dataset.country[each.positions[each.included]]))
        for each in result.licences
    ]
    usable = [
        at
        for at, each in enumerate(result.licences)
        if (modelled or counts[at] >= FEWEST_COUNTRIES) and each.estimate is not None
    ]
    random = np.random.default_rng(options.seed)
    estimates, awards = np.full((2, options.draws, len(result.licences)), np.nan)
    if usable and modelled:
        shares = joint_shares(random, [result.licences[at].modelled for at in usable], len(awards))
        for valued, rows, _ in _rate_points(result, options, progress):
            for at, own in zip(usable, shares.T, strict=True):
                if (each := valued.licences[at]).estimate is not None:
                    estimates[rows, at] = each.modelled.belief.quantile(own[rows])
                    awards[rows, at] = each.modelled.new_award.quantile(own[rows])
    elif usable:
        drawn = _draw_countries(random, len(countries), options.draws)
        for valued, rows, report in _rate_points(result, options, progress):
            for at, step in stages(usable, report):
                at_rates = Benchmarks(valued.licences[at])
                estimates[rows, at] = resampled(at_rates, countries, drawn[rows], step)
        for at in usable:
            departures = _draw_departures(random, result.licences[at], len(awards))
            awards[:, at] = estimates[:, at] * departures

    licences = []
    for at, each in enumerate(result.licences):
        if at not in usable:
            licences.append(LicenceInterval(each, counts[at]))
            continue
        estimate, award = (_interval(draws[:, at], options.level) for draws in (estimates, awards))
        # With very few deals, chance alone can make an award look surer than the estimate.
        award = Interval(min(award.low, estimate.low), max(award.high, estimate.high))
        empty = int(np.isnan(estimates[:, at]).sum())
        licences.append(LicenceInterval(each, counts[at], estimate, award, empty))
    priced = [at for at, each in enumerate(result.licences) if each.total is not None]
    totals = np.zeros(options.draws)
    for at in priced:
        totals += result.licences[at].total_at(estimates[:, at])
    total = _interval(totals, options.level) if priced else NO_INTERVAL
    totals = totals[:0] if np.isnan(total.low) else totals[~np.isnan(totals)]
    return Uncertainty(options, tuple(licences), len(countries), totals, total, estimates)


def _draw_countries(random: np.random.Generator, countries: int, draws: int) -> Ints:
    """How many times each draw takes each country."""
    drawn = np.empty((draws, countries), dtype=np.int32)
    for rows in blocks(draws, countries, unwatched, ""):
        size = rows.stop - rows.start
        picks = random.integers(countries, size=(size, countries))
        cells = (picks + countries * np.arange(size)[:, None]).ravel()
        drawn[rows] = np.bincount(cells, minlength=cells.size).reshape(size, countries)
    return drawn  # type: ignore[return-value]


def _rate_points(
    result: Result, options: Options, progress: Progress
) -> Iterator[tuple[Result, slice, Progress]]:
    """The result at each pair of rates, with the draws that have that pair."""
    scenarios = _scenarios(result.scenario, options)
    for point, (scenario, report) in enumerate(stages(scenarios, progress)):
        report(0, "")
        valued = result if scenario is result.scenario else Result(result.dataset, scenario)
        yield valued, slice(point, None, len(scenarios)), report


def _scenarios(scenario: Scenario, options: Options) -> list[Scenario]:
    if not (options.wacc or options.tilt):
        return [scenario]
    points = np.arange(_RATE_POINTS)
    waccs, tilts = (
        np.interp(steps % _RATE_POINTS + 0.5, (0, _RATE_POINTS), ends or (rate, rate)).tolist()
        for steps, ends, rate in (
            (points, options.wacc, scenario.wacc),
            (points * _LATTICE_STEP, options.tilt, scenario.tilt),
        )
    )
    pairs = zip(waccs, tilts, strict=True)
    return [scenario.model_copy(update={"wacc": wacc, "tilt": tilt}) for wacc, tilt in pairs]


def _draw_departures(random: np.random.Generator, licence: LicenceEstimate, draws: int) -> Floats:
    """A deal's price as a multiple of the estimate. Outliers count: a new award may be one."""
    benchmarks = Benchmarks(licence)
    on_trend = licence.trend if licence.trend_time is not None else None
    centre = on_trend.price_at(benchmarks.times) if on_trend else licence.estimate or np.nan
    chances = benchmarks.pool_shares
    return random.choice(benchmarks.prices / centre, draws, p=chances / chances.sum())


def _interval(values: Floats, level: float) -> Interval:
    if len(known := values[~np.isnan(values)]) < (1 - MOST_EMPTY) * len(values):
        return NO_INTERVAL
    return Interval(*np.quantile(known, [(1 - level) / 2, (1 + level) / 2]).tolist())
