"""How precise the estimate is, and how far one new award could be from it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from app.analyses.analysis import Analysis, AnalysisOption
from app.analyses.finding import Finding, result_notes
from app.charts.axes import legend_above
from app.charts.chart import Chart, Marks
from app.charts.palette import Palette
from app.charts.rows import money_scale
from app.charts.spans import RowSpan, spans_chart
from app.tables.columns import LICENCE, interval_columns, money_column, notes_if_any
from app.tables.estimates import TOTAL_ROW, estimate_column
from app.tables.formats import counted, listed, money, percent_text
from app.tables.intervals import WHY_NOT_A_SUM
from app.tables.settings import setting_text
from app.tables.table import Column, Table
from valuation.analysis.bootstrap import (
    ENOUGH_COUNTRIES,
    FEWEST_COUNTRIES,
    LicenceInterval,
    Options,
    Uncertainty,
    bootstrap,
)
from valuation.engine.result import Result
from valuation.inputs.fields import Field
from valuation.progress import Progress, unwatched

_RANGE_HELP = "With both ends given, any rate between them is equally likely."
_OPTIONS = (
    AnalysisOption(
        Field("draws", "Draws", "whole", "How many random samples are drawn.", required=True),
        f"For uncertainty: how many draws ({Options.draws:,}).",
    ),
    AnalysisOption(
        Field("seed", "Seed", "whole", "The same seed gives the same draws.", required=True),
        f"For uncertainty: the draws' seed ({Options.seed}).",
    ),
    AnalysisOption(
        Field(
            "level", "Confidence", "rate", "The share of draws inside an interval.", required=True
        ),
        f"For uncertainty: the confidence ({percent_text(Options.level)}).",
    ),
    AnalysisOption(
        Field("wacc", "WACC", "rate", _RANGE_HELP),
        "For uncertainty, such as 7% 10%.",
        is_range=True,
    ),
    AnalysisOption(
        Field("tilt", "Tilt", "rate", _RANGE_HELP), "For uncertainty, such as 0% 3%.", is_range=True
    ),
)


@dataclass(frozen=True, eq=False, kw_only=True)
class UncertaintyFinding(Finding):
    intervals: Uncertainty  # to show beside the estimates


def uncertainty_finding(
    result: Result, progress: Progress = unwatched, options: Options | None = None
) -> UncertaintyFinding:
    found = bootstrap(result, options, progress)
    table, level = _uncertainty_table(result, found), percent_text(found.options.level)
    licences = table.rows.head(len(found.licences)).astype({"countries": int, "empty_draws": int})
    spans = (
        RowSpan(f"{level} range for one new award", "new_award_low", "new_award_high"),
        RowSpan(f"{level} interval for the estimate", "low", "high"),
    )
    charts = []
    if licences["estimate"].notna().any():
        title, points = "Each estimate's interval", {"estimate": "Estimate"}
        charts.append(spans_chart(title, licences, result.currency, spans, points))
    if result.total and len(found.totals):
        charts.append(_totals_chart(found, result.total, result.currency))
    options = found.options
    figures = {
        "total": result.total,
        "total_low": found.total.low,
        "total_high": found.total.high,
        "level": options.level,
        "draws": options.draws,
        "seed": options.seed,
        "wacc_range": options.wacc,
        "tilt_range": options.tilt,
        "draws_used": len(found.totals),
        "licences": licences,
    }
    notes = (*result_notes(result), *_cautions(result, found))
    sentence = _sentence(result, found)
    return UncertaintyFinding(sentence, (table,), tuple(charts), figures, notes, intervals=found)


def _sentence(result: Result, found: Uncertainty) -> str:
    if result.total is None:
        return "There is no total to put an interval on."
    total, options = money(result.total, result.currency), found.options
    if all(each.licence.price for each in result.licences if each.total is not None):
        return f"The total of {total} has no interval: it is all at stated prices."
    if np.isnan(found.total.low):
        thin = [
            each.licence.licence.name
            for each in found.licences
            if each.licence.total is not None and each.countries < FEWEST_COUNTRIES
        ]
        why = f"fewer than {FEWEST_COUNTRIES} countries benchmark {listed(thin)}"
        if result.scenario.is_modelled or not thin:
            why = "too many draws leave a licence with no estimate"
        return f"The total of {total} has no interval: {why}."
    ranges = [
        f"{title} from {setting_text(name, ends[0])} to {setting_text(name, ends[1])}"
        for name, title, ends in (("wacc", "WACC", options.wacc), ("tilt", "tilt", options.tilt))
        if ends
    ]
    low, high = (money(end, result.currency) for end in found.total)
    varied = f", with {listed(ranges)}," if ranges else ""
    how = f"Resampling the {found.countries} countries"
    if result.scenario.is_modelled:
        how = "The country-adjusted model"
    return (
        f"{how}{varied} puts the total of {total} between {low} and {high}, "
        f"with {percent_text(options.level)} confidence."
    )


def _cautions(result: Result, found: Uncertainty) -> list[str]:
    notes = [
        "An interval shows how precisely the typical price is known. The price at any one new "
        "auction could fall well outside it."
    ]
    if len(found.licences) > 1 and len(found.totals):
        notes.append(WHY_NOT_A_SUM)
    if result.scenario.is_modelled:
        notes.append(
            "These intervals are the model's own, not from resampling. They take its variances as "
            "known, and do not allow for changes after the latest award."
        )
    elif any(FEWEST_COUNTRIES <= each.countries < ENOUGH_COUNTRIES for each in found.licences):
        notes.append(
            f"Where a licence's benchmarks come from fewer than {ENOUGH_COUNTRIES} countries, its "
            "interval tends to be too narrow."
        )
    if len(found.totals) and (dropped := found.options.draws - len(found.totals)):
        notes.append(
            f"The total's interval leaves out {counted(dropped, 'draw')} that gave a licence no "
            "estimate."
        )
    return notes


def _uncertainty_table(result: Result, found: Uncertainty) -> Table:
    rows = [
        {
            "licence": each.licence.licence.name,
            "countries": each.countries,
            "estimate": each.licence.estimate,
            "low": each.estimate.low,
            "high": each.estimate.high,
            "new_award_low": each.new_award.low,
            "new_award_high": each.new_award.high,
            "total": each.licence.total,
            "total_low": each.total.low,
            "total_high": each.total.high,
            "empty_draws": each.empty_draws,
            "notes": _interval_note(each, found.options.draws),
        }
        for each in found.licences
    ]
    if result.total is not None:
        total = {"total": result.total, "total_low": found.total.low}
        rows.append({"licence": TOTAL_ROW, "total_high": found.total.high, "notes": "", **total})
    level = percent_text(found.options.level)
    interval = f"The {level} interval for the estimate."
    award = f"The range in which {level} of single new awards would fall."
    columns = (
        LICENCE,
        Column("countries", "Countries", "whole"),
        estimate_column(result),
        *interval_columns(interval),
        Column("new_award_low", "New award from", "price", award),
        Column("new_award_high", "New award up to", "price", award),
        money_column("total_low", "Total from", result.currency, interval),
        money_column("total_high", "Total up to", result.currency, interval),
        *notes_if_any(str(row["notes"]) for row in rows),
    )
    frame = pd.DataFrame(rows).astype({"estimate": float, "total": float})
    return Table(f"{level} intervals", columns, frame, has_total=result.total is not None)


def _interval_note(found: LicenceInterval, draws: int) -> str:
    if found.licence.estimate is None:
        return "No estimate"
    if found.licence.scenario.is_modelled:
        return ""  # It learns from the countries in every band.
    if found.countries < FEWEST_COUNTRIES:
        return f"Only {counted(found.countries, 'country', 'countries')}"
    notes = ["Few countries"] if found.countries < ENOUGH_COUNTRIES else []
    if found.empty_draws >= 0.01 * draws:
        notes.append(f"no estimate in {found.empty_draws / draws:.0%} of draws")
    return "; ".join(notes).capitalize()


def _totals_chart(found: Uncertainty, total: float, currency: str) -> Chart:
    """The spread of the total over the draws, but for the most extreme."""
    low, high = np.quantile(found.totals, [0.005, 0.995])
    # A long tail would squash the rest.
    high = min(high, 3 * found.total.high - 2 * found.total.low)
    low, high = min(low, 0.99 * total), max(high, 1.01 * total)
    size, unit = money_scale(total, currency)
    counts, edges = np.histogram(found.totals, 50, (low, high))
    shares, middles = 100 * counts / len(found.totals), (edges[:-1] + edges[1:]) / 2

    def describe(at: int) -> str:
        ends = " to ".join(money(edge, currency) for edge in edges[at : at + 2])
        return f"{ends}\n{counted(counts[at], 'draw')}"

    def draw(axes: Axes, palette: Palette) -> Sequence[Marks]:
        ends = " to ".join(money(end, currency, size) for end in found.total)
        label = f"{percent_text(found.options.level)} interval: {ends}"
        span = np.divide(found.total, size)
        axes.axvspan(*span, color=palette.main, alpha=0.13, linewidth=0, label=label)
        axes.stairs(shares, edges / size, fill=True, color=palette.main)
        label = f"Total: {money(total, currency)}"
        axes.axvline(total / size, color=palette.accent, linewidth=1.8, label=label)
        axes.set(xlabel=f"Total ({unit})", ylabel="Share of draws (%)")
        legend_above(axes, palette)
        return [Marks(middles / size, shares, describe)]

    return Chart("The total over the draws", draw)


UNCERTAINTY = Analysis(
    "uncertainty",
    "Uncertainty",
    uncertainty_finding,
    question="How precise are the estimates?",
    how=f"The estimates are made again from {Options.draws:,} random samples (seed "
    f"{Options.seed}). Whole countries are drawn, with replacement, because one country's deals "
    "are not independent. For the country-adjusted statistic, the samples are from the model's "
    "own distribution instead.",
    report_order=1,
    main_chart="by_licence",
    options=_OPTIONS,
    options_class=Options,
)
