"""How the total moves with each assumption in turn, and with WACC and tilt together."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

import numpy as np

from valuation.analysis.scope import priced_licences
from valuation.analysis.variants import Variant, vary
from valuation.arrays import Floats
from valuation.engine.result import Result
from valuation.equations.annuity import HIGHEST_RATE, LOWEST_RATE
from valuation.equations.dates import FIRST_YEAR, LAST_YEAR
from valuation.inputs.choices import ESTIMATORS
from valuation.inputs.scenario import CHOICE_TITLES, ONLY_WITH, Scenario
from valuation.progress import Progress, between, reported, unwatched

RATE_STEPS = {"wacc": 0.01, "tilt": 0.01, "population_growth": 0.005, "inflation": 0.01}
GRID_STEPS = (-0.02, -0.01, 0.0, 0.01, 0.02)
TREND_STEP = timedelta(days=365)


@dataclass(frozen=True)
class SensitivityCase:
    """The scenario with one setting changed to one value."""

    setting: str
    value: Any
    variant: Variant


@dataclass(frozen=True)
class Swing:
    """The cases with a setting's lowest and highest totals; None where that is the scenario's."""

    setting: str
    low: SensitivityCase | None
    high: SensitivityCase | None
    lowest: float
    highest: float


@dataclass(frozen=True)
class Sensitivity:
    """The total under each change, and on a grid of WACCs and tilts."""

    total: float
    cases: tuple[SensitivityCase, ...]
    swings: tuple[Swing, ...]  # the widest first; only the settings that move the total
    waccs: Floats
    tilts: Floats
    grid: Floats  # totals, a row a WACC


def sensitivity(result: Result, progress: Progress = unwatched) -> Sensitivity:
    """Value the scenario with each assumption changed in turn."""
    scenario = result.scenario
    priced = [each.licence.name for each in priced_licences(result)]
    total = result.total or 0.0
    changes = reported(list(_changes(result)), between(progress, 0, 0.5), "Varying assumptions")
    cases = tuple(
        SensitivityCase(name, getattr(changed, name), vary(result, changed, priced))
        for name, changed in changes
    )
    waccs, tilts = (_rates(getattr(scenario, name), GRID_STEPS) for name in ("wacc", "tilt"))
    grid = [
        [vary(result, scenario.replace(wacc=wacc, tilt=tilt), priced).total for tilt in tilts]
        for wacc in reported(waccs, between(progress, 0.5, 1), "Varying WACC and tilt")
    ]
    return Sensitivity(
        total, cases, _swings(cases, total), np.array(waccs), np.array(tilts), np.array(grid)
    )


def _changes(result: Result) -> Iterator[tuple[str, Scenario]]:
    scenario = result.scenario
    others: dict[str, list[Any]] = {
        name: _rates(getattr(scenario, name), (-step, step)) for name, step in RATE_STEPS.items()
    }
    others |= {
        name: list(CHOICE_TITLES[name])
        for name in Scenario.model_fields
        if name in CHOICE_TITLES and name != "statistic"
    }
    if day := scenario.trend_date:
        days = day - TREND_STEP, day + TREND_STEP
        others["trend_date"] = [*(d for d in days if FIRST_YEAR <= d.year <= LAST_YEAR), None]
    else:
        others["statistic"] = [each.name for each in ESTIMATORS.values() if each.central]
    others |= {"deferred_start": [False, True], "include_other_costs": [False, True]}
    if change := scenario.real_price_change:
        others["real_price_change"] = _rates(change, (-RATE_STEPS["tilt"], RATE_STEPS["tilt"]))
    for name, field in ONLY_WITH.items():
        if field not in result.dataset.fields_in_use:
            del others[name]
    for name, values in others.items():
        for value in values:
            if value != getattr(scenario, name):
                yield name, scenario.replace(**{name: value})


def _rates(rate: float, steps: tuple[float, ...]) -> list[float]:
    """The rate moved by each step, as far as a scenario allows."""
    moved = [round(rate + step, 14) if step else rate for step in steps]
    return [each for each in moved if LOWEST_RATE <= each <= HIGHEST_RATE]


def _swings(cases: tuple[SensitivityCase, ...], total: float) -> tuple[Swing, ...]:
    moving = [case for case in cases if abs(case.variant.total / total - 1) > 1e-12]
    swings = []
    for setting in dict.fromkeys(case.setting for case in moving):
        own = sorted((c for c in moving if c.setting == setting), key=lambda c: c.variant.total)
        lowest, highest = min(own[0].variant.total, total), max(own[-1].variant.total, total)
        low, high = own[0] if lowest < total else None, own[-1] if highest > total else None
        swings.append(Swing(setting, low, high, lowest, highest))
    return tuple(sorted(swings, key=lambda swing: swing.lowest - swing.highest))
