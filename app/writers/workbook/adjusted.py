"""The Adjusted sheet: each deal in each licence's bands, rolled forward and re-based."""

from typing import Any

import numpy as np

from app.tables.formats import price_unit
from app.tables.workbook_layout import YES
from app.writers.workbook.benchmarks import benchmark_steps
from app.writers.workbook.formulas import (
    covered_by,
    deal_link,
    given_or,
    moved_steps,
    or_missing,
    quantity,
    span_steps,
)
from app.writers.workbook.grid import MISSING, Grid, GridColumn, fixed, step
from app.writers.workbook.inputs import combines_lots, has_model
from app.writers.workbook.packages import has_fixed_split
from app.writers.workbook.rolls import steady_growth
from app.writers.workbook.rows import AdjustedRows
from app.writers.workbook.rules import least_premiums
from app.writers.workbook.years import Years
from valuation.arrays import Floats, Ints
from valuation.engine.licence_estimate import LicenceEstimate
from valuation.engine.result import Result
from valuation.engine.roll import Rise
from valuation.equations.dates import as_day


def adjusted_grid(result: Result, yearly: Years) -> Grid:
    dataset, rows, unit = result.dataset, AdjustedRows(result), price_unit(result.currency)
    deal, adjusted = rows.deal, rows.each(lambda each: each.adjusted)
    starts = rows.each(lambda each: as_day(each.licence.start), "datetime64[D]")
    dates = "{dates.valued_on}", "{targets.start}"
    span, years, _ = span_steps("roll", "Years", dates, result.inputs.valued_on[deal], starts)
    times = "{dates.roll_time},{targets.roll_time}"
    gaps = f'COUNTIFS(years_year,">="&INT(MIN({times})),years_year,"<"&MAX({times}),'
    gaps += f'years_rate,"{MISSING}")'
    factor = rows.each(lambda each: each.steps.roll_factor)
    start_year = rows.each(lambda each: each.licence.start.year, int)
    correction = yearly.at("divisor", dataset.award_year[deal]) / yearly.at("divisor", start_year)
    identity, place = deal_link(dataset, deal)
    # fmt: off
    columns = [
        step("licence", "Licence", "text", '{targets.name}',
             rows.each(lambda each: np.array(each.licence.name, object), object)),
        identity,
        fixed("targets_row", "Licence no.", "year", rows.licence + 1),
        fixed("no", "Deal no.", "year", deal + 1),
        place,
        quantity("first_year", "{workings.first_year}", result.steps.first_year[deal], unit=unit),
        *span,
        quantity("years_rolled", years, rows.each(lambda each: each.roll.years)),
        step("gaps", "Rates missing", "year", f"IF(rolls_by_series,{gaps},0)",
             rows.each(_gaps), "The years rolled across that have no rate.",
             unit="Roll-forward"),
        step("growth", "Growth", "factor", f'IF({{gaps}}>0,"{MISSING}",IF(rolls_by_series,'
             + or_missing("{targets.roll_index}/{dates.roll_index}")
             + ",steady_growth^{years_rolled}))", rows.each(_growth),
             "The growth in cash flow, or in prices, over the years rolled.", unit="Roll-forward"),
        step("correction", "Correction", "factor",
             or_missing("{dates.roll_divisor}/{targets.roll_divisor}"),
             correction, "Home's population at the award ÷ at "
             "the start; under US CPI, home's rate per dollar at the start ÷ at the award.",
             unit="Roll-forward"),
        step("real_change", "Real price change", "factor", "(1+real_price_change)^{years_rolled}",
             rows.each(lambda each: each.roll.real_change), "The scenario's real price change, "
             "compounded over the years rolled.", unit="Roll-forward"),
        quantity("roll_factor", or_missing("{growth}*{correction}*{real_change}"), factor),
        quantity("rolled_first_year", or_missing("{first_year}*{roll_factor}"),
                 rows.each(lambda each: each.steps.rolled_first_year), unit=unit),
        quantity("licence_annuity_factor", "{targets.licence_annuity_factor}",
                 rows.each(lambda each: each.annuity_factor)),
        quantity("adjusted", or_missing("{rolled_first_year}*{licence_annuity_factor}"), adjusted,
                 role="result", unit=unit),
        *benchmark_steps(result, rows, adjusted),
    ]
    columns += [
        *_watch_steps(result, rows, columns),
        fixed("lacks", "Lacked, when exported", "text", rows.each(lambda each: each.gaps, object)),
        fixed("flags", "Flags, when exported", "text", rows.each(lambda each: each.flags, object)),
    ]
    # fmt: on
    note = (
        "Each deal in each licence's bands, as a price for that licence. Filter, but do not sort."
    )
    return Grid("Adjusted", "adjusted", note, columns, filtered=True)


def _rise(licence: LicenceEstimate) -> Rise | None:
    return next((each for each in licence.roll.inputs.values() if isinstance(each, Rise)), None)


def _growth(licence: LicenceEstimate) -> Floats:
    rise = _rise(licence)
    return rise.value if rise else steady_growth(licence.scenario) ** licence.roll.years


def _gaps(licence: LicenceEstimate) -> Ints | int:
    if (span := _rise(licence)) is None:
        return 0
    so_far, first = np.append(0, np.cumsum(span.yearly.missing)), span.yearly.year[0]
    return np.asarray(so_far[span.last + 1 - first] - so_far[span.first - first])


def _watch_steps(result: Result, rows: AdjustedRows, columns: list[GridColumn]) -> list[GridColumn]:
    """The model's weights, and packages' by ratios, rest on every deal that may count."""
    modelled = has_model(result.scenario)
    if not modelled and not has_fixed_split(result, "ratios"):
        return []
    values = {each.column.name: each.values for each in columns}
    status = "screened" if "screened" in values else "status"
    # Under another licence's rules, the model may use a deal that does not count here.
    flows = np.where(result.dataset.excluded[rows.deal], np.nan, values["rolled_first_year"])
    flow = f'IF({{deals.include}}="{YES}",{{rolled_first_year}},"{MISSING}")'
    watched: dict[str, tuple[str, Any]] = {
        "Rolled cash flow": (flow, flows),
        "Counts": (f'--({{{status}}}="")', (np.asarray(values[status]) == "").astype(float)),
    }
    if modelled and combines_lots(result):
        formula, covered = covered_by(result, rows.deal)
        watched["MHz × population"] = or_missing(formula), covered
    if modelled and "reserve" in values:
        least = least_premiums(result)
        watched["Least premium"] = given_or("targets.min_premium"), least[rows.licence]
        if not np.isnan(least).all():
            watched["Reserve price"] = "{reserve}", values["reserve"]
    return moved_steps(watched, np.ones(len(flows), dtype=bool))
