"""A scenario valued with something changed, and whether its total can stand beside the first."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from valuation.arrays import Floats, Mask
from valuation.engine.lookup import COUNTRIES
from valuation.engine.projections import YearRange
from valuation.engine.result import Result
from valuation.inputs.reference import SERIES
from valuation.inputs.scenario import Scenario

MOST_LOST = 0.25  # of the deals, to missing figures


@dataclass(frozen=True)
class Variant:
    """`total` is NaN if a licence drops out, and so are `estimates` if too many deals do."""

    total: float
    estimates: Floats  # one a licence
    deals: int  # that count
    lost: int  # deals that the change leaves short of figures
    too_few: bool  # are left to stand for the rest
    lacking: dict[str, str]  # as `series_lacking` gives it
    unpriced: tuple[str, ...]  # the licences that drop out
    extrapolated: bool  # whether any estimate is from a trend beyond its awards


def vary(base: Result, scenario: Scenario, priced: Sequence[str]) -> Variant:
    """Value `scenario`, which has the licences of `base`, and total those named in `priced`."""
    result, count = Result(base.dataset, scenario), base.dataset.count
    lost, included = np.zeros(count, dtype=bool), result.counted_deals
    for before, after in zip(base.licences, result.licences, strict=True):
        lost[after.positions[after.lacking & ~before.lacking]] = True
    totals = {each.licence.name: each.total for each in result.licences}
    unpriced = tuple(name for name in priced if totals[name] is None)
    too_few = bool(lost.sum() > MOST_LOST * (lost | included).sum())
    total = np.nan if unpriced or too_few else sum(totals[name] or 0 for name in priced)
    estimates = np.array([None if too_few else each.estimate for each in result.licences], float)
    return Variant(
        total=total,
        estimates=estimates,
        deals=int(included.sum()),
        lost=int(lost.sum()),
        too_few=too_few,
        lacking=series_lacking(result, lost) if lost.any() else {},
        unpriced=unpriced,
        extrapolated=bool(extrapolated_names(result)) and not too_few,
    )


def series_lacking(result: Result, deals: Mask) -> dict[str, str]:
    """The series in which these deals miss figures, each with its country if there is just one."""
    countries: dict[str, set[int]] = {name: set() for name in SERIES}
    filters = (figures for each in result.licences for figures in each.filters.figures)
    for figures in (*result.inputs.figures, *filters):
        countries[figures.series].update(np.unique(figures.country[figures.missing & deals]))
    for each in result.licences:
        for source in each.roll.sources.values():
            if (source.missing & deals[each.positions]).any():
                yearly = source.yearly if isinstance(source, YearRange) else source
                countries[yearly.series].add(int(yearly.country[0]))
    return {
        name: COUNTRIES[min(places)] if len(places) == 1 else ""
        for name, places in countries.items()
        if places
    }


def priced_names(result: Result) -> list[str]:
    """The licences that have a total."""
    return [each.licence.name for each in result.licences if each.total is not None]


def extrapolated_names(result: Result) -> list[str]:
    """The licences whose estimate is from a trend, at a date beyond its awards."""
    return [
        each.licence.name
        for each in result.licences
        if result.scenario.trend_date and any(note.name == "extrapolated" for note in each.notes)
    ]
