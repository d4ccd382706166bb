"""What a change of benchmark rules would do."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from app.tables.columns import LICENCE, NOTES, money_column, price_column
from app.tables.deal_groups import group_names, purchases
from app.tables.estimates import column_for
from app.tables.formats import counted, money
from app.tables.outline import Outline, with_summaries
from app.tables.reference import series_names
from app.tables.table import Column, Table
from valuation.analysis.variants import priced_names
from valuation.arrays import group_numbers
from valuation.engine.licence_estimate import LicenceEstimate
from valuation.engine.result import Result
from valuation.engine.selection import benchmark_keys

_DEAL_FIELDS = ("id", "country", "award_date")


def rules_table(now: Result, draft: Result) -> Table:
    """The two results have the same licences."""
    rows = draft.summary.assign(
        rules=["Its own" if each.licence.selection else "Shared" for each in draft.licences],
        count_now=now.summary["count"],
        change=draft.summary["estimate"] / now.summary["estimate"] - 1,
    )
    columns = (
        LICENCE,
        Column("rules", "Rules"),
        Column("count_now", "Count before", "whole"),
        Column("count", "Count", "whole", "The number of benchmarks in the estimate."),
        price_column("estimate", "Estimate", draft.currency),
        Column("change", "Change", "percent"),
        money_column("total", "Total", draft.currency),
        NOTES,
    )
    return Table("Estimates under these rules", columns, rows, key="licence")


def left_out_table(result: Result, licences: Sequence[LicenceEstimate]) -> Table:
    """Each deal that one of these licences leaves out, once for each distinct reason."""
    out = [(each.positions[~each.included], each.status[~each.included]) for each in licences]
    positions = np.concatenate([np.arange(0), *(at for at, _ in out)])
    status = np.concatenate([np.empty(0, dtype=object), *(why for _, why in out)])
    fields = {name: result.dataset.texts(name)[positions] for name in _DEAL_FIELDS}
    rows = pd.DataFrame(fields | {"status": status}).drop_duplicates(["id", "status"])
    positions, status = positions[rows.index], status[rows.index]
    columns = *map(column_for, _DEAL_FIELDS), Column("status", "Why it is left out")
    table = Table("Deals left out", columns, rows, key="id")
    if not (outline := Outline.of(group_numbers(purchases(result.dataset)[positions], status))):
        return table
    return with_summaries(table, outline, {"id": group_names(result.dataset, outline, positions)})


def rules_effect(
    now: Result, draft: Result, licences: Sequence[LicenceEstimate], lacking: Mapping[str, str]
) -> str:
    """How many of these licences' deals count, and what becomes of the total."""
    in_bands = draft.deals_in(licences, lambda _: slice(None))
    counts = draft.deals_in(licences, lambda each: each.included)
    text = f"{counts.sum():,} of {counted(int(in_bands.sum()), 'deal')} would count"
    benchmarks = len(np.unique(benchmark_keys(draft.dataset, draft.scenario)[counts]))
    text += ". " if benchmarks == counts.sum() else f", as {counted(benchmarks, 'benchmark')}. "
    if draft.total is None:
        text += "There would be no total."
    else:
        text += f"The total would be {money(draft.total, draft.currency)}"
        if unpriced := [each.licence.name for each in draft.licences if each.total is None]:
            text += f", leaving out {', '.join(unpriced)}"
        if now.total not in (None, draft.total) and priced_names(now) == priced_names(draft):
            text += f" (now {money(now.total or 0, now.currency)})"
        text += "."
    if lacking:
        text += f" Some deals lack {' or '.join(series_names(lacking))}."
    return text
