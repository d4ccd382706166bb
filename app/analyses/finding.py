"""What an analysis found, ready to show."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import pandas as pd

from app.charts.chart import Chart
from app.tables.formats import counted, listed
from app.tables.table import Table
from valuation.analysis.scope import band_groups
from valuation.analysis.variants import extrapolated_names
from valuation.engine.result import Result


class Offer(NamedTuple):
    """One click that puts a measured value in the scenario."""

    label: str  # of the button
    title: str  # of the change, for the history
    setting: str
    value: float
    reason: str


@dataclass(frozen=True, eq=False)
class Finding:
    sentence: str  # what it means, in plain words
    tables: tuple[Table, ...]  # The first is the summary.
    charts: tuple[Chart, ...]  # The first is the main one. Empty if there is nothing to draw.
    figures: Mapping[str, Any]  # for JSON
    notes: tuple[str, ...] = ()  # cautions, each a sentence
    lacking: tuple[str, ...] = ()  # reference series that would let it say more
    by_deal: Table | None = None  # the one of `tables` that has a row for each deal
    offer: Offer | None = None


def percent(change: float) -> str:
    """The size of a change, for a sentence that gives its direction."""
    return "under 0.1%" if 0 < abs(change) < 0.0005 else f"{abs(change):,.1%}"


def above_or_below(gaps: pd.Series) -> str:
    """The range of some fractional differences: from 5.0% below to 12.0% above."""
    if gaps.max() < 0 and percent(gaps.min()) != percent(gaps.max()):
        return f"from {percent(gaps.max())} to {percent(gaps.min())} below"
    low, high = (f"{percent(g)} {'below' if g < 0 else 'above'}" for g in (gaps.min(), gaps.max()))
    return low if low == high else f"from {low} to {high}"


def result_notes(result: Result) -> tuple[str, ...]:
    """What a reader of any analysis should know about the estimates under it."""
    notes = [f"{note.text}." for note in result.notes]
    if lacking := int(result.lacking_deals.sum()):
        notes.append(f"The estimates leave out {counted(lacking, 'deal')} for missing figures.")
    if stated := [each.licence.name for each in result.licences if each.licence.price]:
        notes.append(f"The total has {listed(stated)} at a stated price, which no estimate moves.")
    if beyond := extrapolated_names(result):
        which = "every licence" if len(beyond) == len(result.licences) > 1 else listed(beyond)
        notes.append(f"The trend is extrapolated beyond the awards for {which}.")
    return tuple(notes)


def shared_bands_notes(result: Result) -> tuple[str, ...]:
    """For analyses that take each range of bands once, with its first licence's rules."""
    first = {each.licence.bands: each for each in band_groups(result)}
    return tuple(
        f"{each.licence.name} has the bands of {group.licence.name}, whose rules are used here."
        for each in result.licences
        if each.selection != (group := first[each.licence.bands]).selection
    )
