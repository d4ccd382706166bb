"""Whether prices are rising or falling."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from app.analyses.analysis import Analysis
from app.analyses.finding import Finding, Offer, percent, result_notes
from app.charts.axes import draw_dots, legend_above, price_ticks, set_log_prices, set_years
from app.charts.chart import Chart, Marks
from app.charts.palette import Palette
from app.tables.columns import LICENCE, P_VALUE
from app.tables.estimates import estimate_column
from app.tables.formats import counted, listed, price_unit, shown, typeset
from app.tables.table import Column, Table
from valuation.analysis.price_trend import (
    SIGNIFICANT,
    TrendTest,
    mann_kendall,
    measured_price_change,
    moving_average,
    overall_trend,
)
from valuation.analysis.scope import need_licences
from valuation.engine.licence_estimate import LicenceEstimate
from valuation.engine.result import Result
from valuation.inputs.countries import country_name
from valuation.progress import Progress, reported, unwatched


def trend_finding(result: Result, progress: Progress = unwatched) -> Finding:
    """It has a chart for each licence with a benchmark."""
    need_licences(result)
    tests = [mann_kendall(each) for each in reported(result.licences, progress, "Testing trends")]
    table = trend_table(result, tests)
    notes = result_notes(result)
    if result.scenario.roll_forward != "none":
        notes += ("Prices are already rolled forward, so a trend is on top of that growth.",)
    overall, change = overall_trend(result).yearly_change, measured_price_change(result)
    offer = None
    if change is not None:
        notes += (reason := _overall_sentence(result, overall, change),)
        if change != result.scenario.real_price_change:
            text = typeset(shown(change, "percent"))
            label, title = f"&Use {text} as real price change", f"Set real price change to {text}"
            offer = Offer(label, title, "real_price_change", change, reason)
    return Finding(
        _sentence(table),
        (table,),
        tuple(_trend_chart(each) for each in result.licences if each.count),
        {"licences": table.rows, "yearly_change": overall, "real_price_change": change},
        notes,
        offer=offer,
    )


def _overall_sentence(result: Result, overall: float, change: float) -> str:
    moved = f"{'fallen' if overall < 0 else 'risen'} by {abs(overall):.2%} a year"
    sentence = f"Averaged over the band groups, adjusted prices have {moved}"
    if not (already := result.scenario.real_price_change):
        return f"{sentence}."
    was, now = (typeset(shown(rate, "percent")) for rate in (already, change))
    return f"{sentence} beyond a real price change of {was}, which makes {now} in all."


def _sentence(table: Table) -> str:
    tested = table.rows.dropna(subset="slope")
    if not len(tested):
        return "No licence has the three benchmarks, on two or more dates, that a trend needs."
    clear = tested[tested["p_value"] < SIGNIFICANT]
    level = f"the {SIGNIFICANT:.0%} level"
    if not len(clear):
        of = f"the {len(tested)} licences tested" if len(tested) > 1 else tested["licence"].iloc[0]
        return f"Adjusted prices show no rise or fall that is significant at {level} for {of}."
    moves = [
        f"{verb} for {listed(list(map(_with_pace, rows['licence'], rows['yearly_change'])))}"
        for verb, rows in (
            ("falling", clear[clear["tau"] < 0]),
            ("rising", clear[clear["tau"] > 0]),
        )
        if len(rows)
    ]
    rest = ", with no clear trend for the rest" * (len(clear) < len(tested))
    return f"At {level}, adjusted prices are {', and '.join(moves)}{rest}."


def _with_pace(licence: str, yearly_change: float) -> str:
    return licence if np.isnan(yearly_change) else f"{licence} ({percent(yearly_change)} a year)"


def trend_table(result: Result, tests: Sequence[TrendTest]) -> Table:
    at = result.licences[0].trend_time
    rows = pd.DataFrame(
        {
            "licence": each.licence.name,
            "count": each.count,
            "tau": test.tau,
            "p_value": test.p_value,
            "slope": test.slope,
            "yearly_change": test.yearly_change,
            "estimate": np.nan if each.estimate is None else each.estimate,
            "verdict": _verdict(each, test),
        }
        for each, test in zip(result.licences, tests, strict=True)
    )
    columns = (
        LICENCE,
        Column(
            "count", "Count", "whole", "The number of benchmarks, after the rules and any pooling."
        ),
        Column(
            "tau",
            "Kendall's tau",
            "amount",
            "How steadily prices move: −1 if they only fall, and 1 if they only rise.",
        ),
        P_VALUE,
        Column("yearly_change", "Change a year", "percent", "The Theil-Sen slope, on logs."),
        *([] if at is None else [estimate_column(result)]),
        Column(
            "verdict",
            "Verdict",
            help=f"The test's result. A trend is clear if p is under {SIGNIFICANT:g}.",
        ),
    )
    return Table("Trend", columns, rows, key="licence")


def _verdict(licence: LicenceEstimate, test: TrendTest) -> str:
    if np.isnan(test.slope):
        return "Too few benchmarks or dates"
    verdict = "No clear trend"
    if test.p_value < SIGNIFICANT:
        verdict = "Rising" if test.tau > 0 else "Falling"
    beyond = any(note.name == "extrapolated" for note in licence.notes)
    return verdict + "; the estimate is extrapolated" * beyond


def _trend_chart(licence: LicenceEstimate) -> Chart:
    """For a licence with at least one benchmark."""
    times, prices, line, at = licence.times, licence.values, licence.trend, licence.trend_time
    unit, dataset = price_unit(licence.scenario.currency), licence.dataset
    _, first, sizes = np.unique(licence.pools, return_index=True, return_counts=True)
    rows = licence.positions[licence.included][first]
    ends = np.array([times.min(), times.max()])
    fitted = line.price_at(np.append(ends, [] if at is None else at)) if line else prices

    def describe(point: int) -> str:
        deal, country, day = (
            dataset.texts(f)[rows[point]] for f in ("id", "country", "award_date")
        )
        what = f"{deal}, {shown(day, 'date')}"
        if sizes[point] > 1:
            what = f"{country_name(country)}, {counted(sizes[point], 'deal')}"
        return f"{what}\n{shown(prices[point], 'price')} {unit}"

    def draw(axes: Axes, palette: Palette) -> Sequence[Marks]:
        set_log_prices(axes, price_ticks(prices, fitted))
        draw_dots(axes, times, prices, palette.main, "Benchmark")
        axes.plot(*moving_average(times, prices), color=palette.rise, label="Three-year average")
        if line:
            change = TrendTest(np.nan, np.nan, line.slope).yearly_change
            label = "Theil-Sen" + typeset(f": {change:+,.2%} a year") * bool(np.isfinite(change))
            axes.plot(ends, fitted[:2], color=palette.accent, linewidth=2, label=label)
        if line and at is not None:
            reach = np.array([np.clip(at, *ends), at])
            axes.plot(reach, line.price_at(reach), "--", color=palette.accent)
            label = "Estimate" if reach[0] == at else "Estimate, extrapolated"
            axes.plot(at, fitted[2], "D", ms=8, color=palette.accent, label=label)
        set_years(axes, min(ends[0], at or np.inf), max(ends[1], at or 0))
        axes.set_ylabel(f"{unit} (log scale)")
        legend_above(axes, palette)
        return [Marks(times, prices, describe, dataset.texts("id")[rows].tolist())]

    return Chart(f"Adjusted prices by award date: {licence.licence.name}", draw, family="trend")


TREND = Analysis(
    "trend",
    "Trend",
    trend_finding,
    question="Are prices rising or falling?",
    how="The Mann-Kendall test asks whether later awards tend to be dearer or cheaper than earlier "
    "ones. The pace is the slope of a Theil-Sen line, which extreme prices hardly move, through "
    "the logs of the adjusted prices.",
    report_order=5,
    main_chart=None,
)
