"""The end of the Adjusted sheet: which deals count, then lots, outliers and pools, in turn."""

from typing import NamedTuple

import numpy as np

from app.tables.formats import price_unit
from app.tables.workbook_layout import YES
from app.writers.workbook.formulas import DECIMAL_YEAR, covered_by, quantity
from app.writers.workbook.grid import MISSING, GridColumn, fixed, step
from app.writers.workbook.inputs import combines_lots, selections
from app.writers.workbook.packages import unsplit_steps
from app.writers.workbook.rows import AdjustedRows
from app.writers.workbook.rules import fixed_rules, omission_steps, premium_steps
from valuation.arrays import Floats, Mask, Texts
from valuation.engine.deal_messages import DealMessage, anywhere, first_texts
from valuation.engine.licence_estimate import LicenceEstimate
from valuation.engine.result import Result

OUTRUN, LACKS, OUTLIER = "Needs MHzPop", "Lacks a figure", "Rule: an outlier"


class _Prices(NamedTuple):
    """Prices and their dates, on the rows that pass a test: each as a formula, and its values."""

    test: str
    price: str
    time: str
    passes: Mask
    prices: Floats
    times: Floats

    def where_passing(self, values: Floats) -> Floats:
        return np.where(self.passes, values, np.nan)


def has_outlier_rule(result: Result) -> bool:
    return any(each.outliers != "none" for each in selections(result.scenario))


def benchmark_steps(result: Result, rows: AdjustedRows, adjusted: Floats) -> list[GridColumn]:
    columns, formula, status = _screening(result, rows, adjusted)
    outliers, dated = has_outlier_rule(result), result.scenario.trend_date is not None
    if outliers:
        columns.append(step("screened", "Status before outliers", "text", formula, status))
    else:
        columns.append(quantity("status", formula, status))
    times = result.dataset.award_time[rows.deal]
    test = '{screened}=""' if outliers else '{status}=""'
    found = _Prices(test, "{adjusted}", "{dates.award_time}", status == "", adjusted, times)
    if combines_lots(result):
        steps, found = _lot_steps(result, rows, found, dated)
        columns += steps
    if outliers:
        steps, found = _outlier_steps(result, rows, found, status)
        columns += steps
    if any(each.one_value_per != "deal" for each in selections(result.scenario)):
        steps, found = _pool_steps(rows, found, dated)
        columns += steps
    # fmt: off
    columns += [
        step("value", "Value counted", "price", f'IF({found.test},{found.price},"")',
             found.where_passing(found.prices), "What the statistics see: the adjusted price if it "
             "counts, its award's lots' mean, or its pool's geometric mean.",
             role="result", unit=price_unit(result.currency), blank=""),
        step("value_log", "Log of value", "factor", 'IF({value}="","",LN({value}))',
             np.log(found.where_passing(found.prices)), blank=""),
    ]
    if dated:
        columns.append(step("time", "Date of value", "amount", f'IF({{value}}="","",{found.time})',
                            found.where_passing(found.times), blank="", number_format=DECIMAL_YEAR))
    # fmt: on
    return columns


def _rule_words(licence: LicenceEstimate) -> Texts:
    """Why the rules that no formula applies leave a deal out."""
    filters, count = fixed_rules(licence), licence.dataset.count
    unknown = anywhere([figures.gap() for figures in filters.figures], count)
    messages = [*filters.left_out, DealMessage(unknown, LACKS)]
    among = [message.among(licence.positions) for message in messages]
    return first_texts(among, len(licence.positions))


def _screening(
    result: Result, rows: AdjustedRows, adjusted: Floats
) -> tuple[list[GridColumn], str, Texts]:
    """The columns that give a reason to leave a deal out; then the first such reason."""
    rule, reasons = rows.each(_rule_words, object), result.dataset.texts("excluded")[rows.deal]
    ruling = fixed(
        "rule", "Rule that leaves it out", "text", rule, "The rules, as MHzPop applied them."
    )
    # Each of these ends in a column of reasons.
    groups = (
        omission_steps(result, rows),
        [ruling],
        premium_steps(result, rows),
        unsplit_steps(result, rows.deal),
    )
    formula = f'IF(AND({{rule}}="",ISNUMBER({{adjusted}})),"","{LACKS}")'
    status: Texts = np.where((rule == "") & ~np.isnan(adjusted), "", LACKS)
    for *_, last in reversed([group for group in groups if group]):
        cell, words = f"{{{last.column.name}}}", np.asarray(last.values, dtype=object)
        test = f'AND({cell}<>"",{cell}<>"{LACKS}")' if last is ruling else f'{cell}<>""'
        formula = f"IF({test},{cell},{formula})"
        status = np.where((words != "") & (words != LACKS), words, status)
    formula = (
        f'IF({{deals.include}}<>"{YES}","Excluded: "&{{deals.excluded}},'
        f'IF({{lookups.outrun}}=1,"{OUTRUN}",{formula}))'
    )
    status = np.where(reasons != "", "Excluded: " + reasons, status)
    return [column for group in groups for column in group], formula, status


def _lot_steps(
    result: Result, rows: AdjustedRows, deals: _Prices, dated: bool
) -> tuple[list[GridColumn], _Prices]:
    """The mean of an award's lots, by MHz × population, on the last of their rows."""
    runs, unit = rows.lots, price_unit(result.currency)
    product, covered = covered_by(result, rows.deal)
    covered = np.where(deals.passes, covered, 0)
    so_far = runs.sums(covered)
    shares = covered / deals.where_passing(so_far[runs.last])
    price_parts, time_parts = (np.nan_to_num(shares * v) for v in (deals.prices, deals.times))
    prices = runs.sums(price_parts)

    def part(value: str) -> str:
        return f"IF({deals.test},{{lot_share}}*{value},0)"

    # fmt: off
    columns = [
        fixed("lots", "Benchmark ends at place", "year", runs.last + 1, "The lots of one award and "
              "band make one benchmark. They must stay side by side.", unit="Lots"),
        step("covered", "MHz × population", "whole", f"IF({deals.test},{product},0)", covered,
             "0 if the deal does not count.", unit="Lots"),
        runs.so_far("covered_sum", "MHz × population", "whole", "{covered}", covered),
        quantity("lot_share", f"IF({deals.test},{{covered}}/{runs.at_last('adjusted_covered_sum')},"
                 f'"{MISSING}")', shares, unit="Lots"),
        runs.so_far("lot_sum", "Share × adjusted", "price", part(deals.price), price_parts),
        quantity("benchmark", f'IF({deals.test},{runs.at_last("adjusted_lot_sum")},"{MISSING}")',
                 deals.where_passing(prices[runs.last]), unit=unit),
    ]
    if dated:
        columns.append(runs.so_far("lot_time", "Share × date", "amount", part(deals.time),
                                   time_parts))
    # fmt: on
    test, passes = f"AND({runs.on_last_row},{{covered_sum}}>0)", runs.is_last & (so_far > 0)
    prices = np.where(passes, prices, np.nan)
    return columns, _Prices(test, "{lot_sum}", "{lot_time}", passes, prices, runs.sums(time_parts))


def _outlier_steps(
    result: Result, rows: AdjustedRows, found: _Prices, screened: Texts
) -> tuple[list[GridColumn], _Prices]:
    outlier = rows.each(lambda each: each.outliers.where, bool)
    verdict = "{outlier}"
    if combines_lots(result):  # An award's lots go or stay together.
        verdict = rows.lots.at_last("adjusted_outlier")
    whole = (rows.lots.sums(outlier) > 0) & found.passes
    beyond = "OR({log}<{targets.low},{log}>{targets.high})"
    # fmt: off
    columns = [
        step("log", "Log of benchmark", "factor", f'IF({found.test},LN({found.price}),"")',
             np.log(found.where_passing(found.prices)), blank="", unit="Outliers"),
        step("outlier", "Beyond a fence", "year", f"IF(COUNT({{log}})*COUNT({{targets.low}}),"
             f"--{beyond},0)", whole.astype(int), "1 if it is.", unit="Outliers"),
        quantity("status", f'IF(AND({{screened}}="",{verdict}=1),"{OUTLIER}",{{screened}})',
                 np.where(outlier, OUTLIER, screened)),
    ]
    # fmt: on
    test = "AND(ISNUMBER({log}),{outlier}=0)"
    return columns, found._replace(test=test, passes=found.passes & ~whole)


def _pool_steps(
    rows: AdjustedRows, found: _Prices, dated: bool
) -> tuple[list[GridColumn], _Prices]:
    """The geometric mean of each pool, on the last of its rows."""
    runs = rows.pool
    logs, times = (np.where(found.passes, v, 0) for v in (np.log(found.prices), found.times))
    sizes = runs.sums(found.passes)

    def own(value: str) -> str:
        return f"IF({found.test},{value},0)"

    # fmt: off
    columns = [
        fixed("pool", "Pool ends at place", "year", runs.last + 1, "A pool's benchmarks count as "
              "one value. They must stay side by side.", unit="Pooling"),
        runs.so_far("pooled", "Benchmarks", "year", own("1"), found.passes),
        runs.so_far("logs", "Sum of logs", "factor", own(f"LN({found.price})"), logs),
    ]
    if dated:
        columns.append(runs.so_far("times", "Sum of dates", "factor", own(found.time), times))
    # fmt: on
    divisor = np.where(sizes > 0, sizes, np.nan)
    return columns, _Prices(
        f"AND({runs.on_last_row},{{pooled}}>0)",
        "EXP({logs}/{pooled})",
        "{times}/{pooled}",
        runs.is_last & (sizes > 0),
        np.exp(runs.sums(logs) / divisor),
        runs.sums(times) / divisor,
    )
