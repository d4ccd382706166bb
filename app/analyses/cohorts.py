"""Which benchmarks count, and how much that matters."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from app.analyses.analysis import Analysis
from app.analyses.finding import Finding, result_notes
from app.analyses.variants import (
    lacking_note,
    named_estimates,
    series_wanted,
    totals_or_notes,
    variants_table,
)
from app.charts.axes import short
from app.charts.chart import Chart, Marks
from app.charts.palette import Palette
from app.charts.rows import money_scale, name_rows, write_beside
from app.tables.formats import money
from app.tables.settings import rules_text
from app.tables.table import Column, Table
from valuation.analysis.cohorts import Cohort, cohorts
from valuation.engine.result import Result
from valuation.progress import Progress, unwatched


def cohorts_finding(result: Result, progress: Progress = unwatched) -> Finding:
    found = cohorts(result, progress)
    table, lacking = _cohorts_table(result, found), series_wanted(each.variant for each in found)
    estimates = named_estimates(result.licences, np.array([c.variant.estimates for c in found]))
    rows = table.rows[["cohort", "rules", "deals", "total", "notes"]].assign(estimates=estimates)
    return Finding(
        _sentence(result, table),
        (table,),
        (_cohorts_chart(table, result.currency),),
        {"total": result.total, "cohorts": rows},
        (*result_notes(result), *lacking_note(lacking, "Some cohorts")),
        tuple(lacking),
    )


def _sentence(result: Result, table: Table) -> str:
    own = "This scenario's rules give "
    own += "no total" if result.total is None else money(result.total, result.currency)
    others = table.rows.iloc[1:].dropna(subset="total").sort_values("total", kind="stable")
    if not len(others):
        return f"{own}, and no other cohort can price the same licences."
    low, high = (
        f"{money(others['total'].iat[at], result.currency)} (“{others['cohort'].iat[at]}”)"
        for at in (0, -1)
    )
    return f"{own}; other choices of benchmarks give from {low} to {high}."


def _cohorts_table(result: Result, cohorts: Sequence[Cohort]) -> Table:
    scenario = result.scenario
    own = "; some licences have their own" * any(each.selection for each in scenario.licences)
    rows = {
        "cohort": [cohort.name for cohort in cohorts],
        "selection": pd.Series([cohort.selection for cohort in cohorts], dtype=object),
        "deals": [np.nan if c.variant.too_few else c.variant.deals for c in cohorts],
        "rules": [
            rules_text(c.selection) if c.selection else rules_text(scenario.selection) + own
            for c in cohorts
        ],
    }
    leading = (
        Column("cohort", "Cohort"),
        Column("deals", "Deals", "whole", "The number of deals that count."),
    )
    variants = [cohort.variant for cohort in cohorts]
    return variants_table("Cohorts", result, leading, rows, variants, Column("rules", "Rules"))


def _cohorts_chart(table: Table, currency: str) -> Chart:
    """From `_cohorts_table`, whose first row is the scenario's own."""
    rows = table.rows
    size, unit = money_scale(rows["total"], currency)
    totals = rows["total"].fillna(0).to_numpy() / size
    texts = totals_or_notes(rows, currency, size)

    def draw(axes: Axes, palette: Palette) -> Sequence[Marks]:
        y = name_rows(axes, palette, rows["cohort"].tolist(), "Cohort")
        axes.barh(y, totals, 0.65, color=[palette.accent] + [palette.main] * (len(y) - 1))
        for total, height, text in zip(totals, y, texts, strict=True):
            write_beside(axes, short(text, 80), total, height, palette.text)
        axes.set(xlim=(0, 1.15 * totals.max() or 1), xlabel=f"Total ({unit})")
        return [Marks(totals, y, lambda at: f"{rows['rules'].iat[at]}\n{texts[at]}")]

    return Chart("The total from each cohort of benchmarks", draw)


COHORTS = Analysis(
    "cohorts",
    "Cohorts",
    cohorts_finding,
    question="How much does the choice of benchmarks matter?",
    how="A cohort is a standard set of benchmarks, such as recent awards, or countries with a "
    "similar gross domestic product (GDP) for each person. Each replaces the scenario's own rules "
    "in turn.",
    report_order=3,
)
