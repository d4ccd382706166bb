"""A scenario valued with something changed, and whether its total can stand beside the first."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from valuation.arrays import Floats, Mask
from valuation.reference import SERIES
from valuation.result import Result
from valuation.scenario import Scenario
from valuation.yearly import Span

MOST_LOST = 0.25  # of the deals, to missing figures


@dataclass(frozen=True)
class Variant:
    """`total` is NaN if a licence drops out, and so are `estimates` if too many deals do."""

    total: float
    estimates: Floats  # one a licence
    deals: int  # that count
    lost: int  # deals that the change leaves short of figures
    too_few: bool  # are left to stand for the rest
    lacking: tuple[str, ...]  # the series that they lack
    unpriced: tuple[str, ...]  # the licences that drop out


def vary(base: Result, scenario: Scenario, priced: Sequence[str]) -> Variant:
    """Value `scenario`, which has the licences of `base`, and total those named in `priced`."""
    result, count = Result(base.evidence, scenario), base.evidence.count
    lost, included = np.zeros(count, dtype=bool), np.zeros(count, dtype=bool)
    for before, after in zip(base.licences, result.licences, strict=True):
        lost[after.positions[after.lacking & ~before.lacking]] = True
        included[after.positions[after.included]] = True
    totals = {each.licence.name: each.total for each in result.licences}
    unpriced = tuple(name for name in priced if totals[name] is None)
    too_few = bool(lost.sum() > MOST_LOST * (lost | included).sum())
    total = np.nan if unpriced or too_few else sum(totals[name] or 0 for name in priced)
    estimates = np.array([None if too_few else each.estimate for each in result.licences], float)
    lacking = series_lacking(result, lost)
    return Variant(
        total, estimates, int(included.sum()), int(lost.sum()), too_few, lacking, unpriced
    )


def series_lacking(result: Result, deals: Mask) -> tuple[str, ...]:
    """The series in which these deals are missing a figure."""
    figures = [*result.steps.figures, *(f for e in result.licences for f in e.filters.figures)]
    names = {each.series for each in figures if (each.missing & deals).any()} | {
        (source.yearly if isinstance(source, Span) else source).series
        for each in result.licences
        for source in each.roll.sources
        if (source.missing & deals[each.positions]).any()
    }
    return tuple(name for name in SERIES if name in names)


def priced_names(result: Result) -> list[str]:
    return [each.licence.name for each in result.licences if each.total is not None]
