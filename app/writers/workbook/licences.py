"""The Licence workings sheet: each licence's term, annuity factor, outlier fences and trend."""

import numpy as np

from app.writers.workbook.basis import basis_steps
from app.writers.workbook.benchmarks import has_outlier_rule
from app.writers.workbook.bills import coverage_steps
from app.writers.workbook.formulas import (
    DECIMAL_YEAR,
    annuity_steps,
    decimal_year,
    given_or,
    numbered,
    or_missing,
    quantity,
    span_steps,
)
from app.writers.workbook.grid import (
    MISSING,
    Grid,
    GridColumn,
    fixed,
    marking_missing,
    serials,
    step,
)
from app.writers.workbook.rows import licence_blocks
from app.writers.workbook.rules import least_premium_steps
from app.writers.workbook.years import Years
from valuation.engine.benchmarks import Benchmarks
from valuation.engine.licence_estimate import LicenceEstimate
from valuation.engine.result import Result
from valuation.equations.dates import ONE_DAY, calendar_year, decimal_years
from valuation.equations.statistics import FEWEST_FOR_OUTLIERS, OUTLIER_SLACK, once_each
from valuation.inputs.choices import OUTLIER_RULES

MOST_FOR_LIVE_TREND = 500  # Deals in a licence's bands. The slope compares every pair of them.


def has_fixed_slope(result: Result) -> bool:
    large = any(len(each.positions) > MOST_FOR_LIVE_TREND for each in result.licences)
    return large and result.scenario.trend_date is not None


def licence_workings_grid(result: Result, years: Years, adjusted: Grid) -> Grid:
    scenario, licences = result.scenario, result.scenario.licences
    start = np.array([each.start for each in licences], "datetime64[D]")
    end = np.array([each.expiry for each in licences], "datetime64[D]") + ONE_DAY
    terms = np.array([each.term for each in licences], dtype=float)
    span, dated, _ = span_steps("term", "Term", ("{start}", "{end}"), start, end, optional=True)
    annuity, factor, factors = annuity_steps(
        "annuity",
        "Annuity",
        ("wacc", "tilt", "{term}"),
        (scenario.wacc, scenario.tilt, terms),
        scenario.timing,
    )
    # fmt: off
    columns = [
        numbered(len(licences)),
        step("name", "Licence", "text", '{licences.name}&""', [each.name for each in licences]),
        step("start", "Start", "date", "{licences.start}", serials(start)),
        step("end", "Day after expiry", "date", f'IF({{licences.expiry}}="","{MISSING}",'
             "{licences.expiry}+1)", serials(end), unit="Term"),
        *span,
        step("term", "Term (years)", "amount", given_or("licences.term_years", dated), terms,
             "As given, or from the dates.", role="result"),
        *annuity,
        quantity("licence_annuity_factor", factor, factors, role="result"),
        step("time", "Start, as a decimal year", "amount", decimal_year("{start}"),
             decimal_years(start), number_format=DECIMAL_YEAR),
        *years.position_steps("{start}", "{time}", "YEAR({start})", start, calendar_year(start)),
        *coverage_steps(result, years),
        *basis_steps(result),
        *least_premium_steps(result),
        *(_fence_steps(result) if has_outlier_rule(result) else ()),
        *(_trend_steps(result) if scenario.trend_date else ()),
    ]
    # fmt: on
    note = "The steps that depend on the licence alone."
    return Grid(
        "Licence workings", "targets", note, columns, blocks=(adjusted, licence_blocks(result))
    )


def _core(licence: LicenceEstimate) -> tuple[float, float, float]:
    """The ends of the middle of the logs, and the spread that the limit multiplies."""
    logs = np.log(Benchmarks(licence).prices)
    if licence.selection.outliers == "none" or len(logs) < FEWEST_FOR_OUTLIERS:
        return np.nan, np.nan, np.nan
    low, high, spread = OUTLIER_RULES[licence.selection.outliers].middle(logs, once_each(len(logs)))
    return low[0], high[0], spread[0]


def _fence_steps(result: Result) -> list[GridColumn]:
    rules = [each.selection for each in result.licences]
    limits = np.array([rule.limit for rule in rules])
    bottom, top, spread = np.array([_core(each) for each in result.licences]).T
    reach = limits * spread + OUTLIER_SLACK

    def by_rule(iqr: str, sd: str) -> str:
        unused = 'OR({outliers}="none",COUNT({block.log})<fewest_for_outliers)'
        return f'IF({unused},"{MISSING}",IF({{outliers}}="iqr",{iqr},{sd}))'

    mean, unit = "AVERAGE({block.log})", "Outliers, on logs"
    steps = (
        ("bottom", "Lower quartile or mean", by_rule("QUARTILE({block.log},1)", mean), bottom),
        ("top", "Upper quartile or mean", by_rule("QUARTILE({block.log},3)", mean), top),
        ("spread", "Spread", by_rule("{top}-{bottom}", "STDEV({block.log})"), spread),
        ("low", "Low fence", or_missing("{bottom}-{limit}*{spread}-outlier_slack"), bottom - reach),
        ("high", "High fence", or_missing("{top}+{limit}*{spread}+outlier_slack"), top + reach),
    )
    return [
        fixed("outliers", "Rule", "text", [rule.outliers for rule in rules], unit=unit),
        fixed("limit", "Limit", "number", limits, unit=unit),
        *(step(name, title, "factor", f, values, unit=unit) for name, title, f, values in steps),
    ]


def _trend_steps(result: Result) -> list[GridColumn]:
    lines = [each.trend if each.count else None for each in result.licences]
    slopes, intercepts = ([line[n] if line else np.nan for line in lines] for n in (0, 1))
    times = [each.trend_time or np.nan for each in result.licences]
    fitted = np.add(intercepts, np.multiply(slopes, times))
    log, time, unit = "{block.value_log}", "{block.time}", "Trend, on logs"
    pairs = f"ISNUMBER({time})*ISNUMBER(TRANSPOSE({time}))*({time}<TRANSPOSE({time}))"
    median = f'MEDIAN(IF({pairs},(TRANSPOSE({log})-{log})/(TRANSPOSE({time})-{time}),""))'
    formula = f'IF(COUNT({log})<fewest_for_trend,"{MISSING}",{or_missing(median)})'
    help = "The median of the slopes between pairs of benchmarks (Theil–Sen)."
    slope = step("slope", "Slope", "factor", formula, slopes, help, unit=unit, array=True)
    if has_fixed_slope(result):
        slope = fixed("slope", "Slope", "factor", marking_missing(np.array(slopes)), help, unit)
    intercept = f'MEDIAN(IF(ISNUMBER({log}),{log}-{{slope}}*{time},""))'
    intercept = f'IF(ISNUMBER({{slope}}),{or_missing(intercept)},"{MISSING}")'
    credible = f'IF(ABS({{fitted}}-AVERAGE({log}))>LN(farthest_fit),"{MISSING}",EXP({{fitted}}))'
    at_date = f"{{intercept}}+{{slope}}*({decimal_year('trend_date')})"
    # fmt: off
    return [
        slope,
        step("intercept", "Intercept", "factor", intercept, intercepts, unit=unit, array=True),
        step("fitted", "Log at the trend date", "factor", or_missing(at_date), fitted, unit=unit),
        step("trend", "At the trend date", "price", or_missing(credible),
             [each.estimate for each in result.licences], role="result"),
    ]
    # fmt: on
