"""The answers: the Results and Allocation by year sheets."""

from dataclasses import replace
from math import ceil
from textwrap import shorten

import numpy as np

from app.tables.estimates import TOTAL_ROW
from app.tables.formats import Style, currency_sign, percent_text, price_unit
from app.writers.workbook.basis import dated_columns
from app.writers.workbook.benchmarks import LACKS
from app.writers.workbook.formulas import annuity_steps, given_or, numbered, or_missing
from app.writers.workbook.grid import MISSING, Cell, Grid, GridColumn, fixed, serials, step
from app.writers.workbook.inputs import has_stated_price
from app.writers.workbook.rows import licence_blocks
from app.writers.workbook.weights import model_columns
from valuation.analysis.bootstrap import bootstrap
from valuation.arrays import Floats
from valuation.engine.result import Result
from valuation.equations.annuity import LONGEST_TERM, compound
from valuation.errors import InputError
from valuation.inputs.scenario import CHOICE_TITLES
from valuation.progress import Progress

_SPARE_YEARS = 5  # So that a term can be lengthened.
_LONGEST_CAUTIONS = 1500  # Characters.
_STATISTICS = {
    "q1": "QUARTILE({block.value},1)",
    "median": "MEDIAN({block.value})",
    "q3": "QUARTILE({block.value},3)",
    "mean": "AVERAGE({block.value})",
    "geometric_mean": "EXP(AVERAGE({block.value_log}))",
}


def price_charged(result: Result, cell: str) -> str:
    """A licence's stated price, else its estimate. `cell` turns a column's name into its cell."""
    estimate, stated = cell.format("estimate"), cell.format("stated_price")
    return f'IF({stated}="",{estimate},{stated})' if has_stated_price(result.scenario) else estimate


def results_grid(result: Result, adjusted: Grid, progress: Progress) -> Grid:
    summary = {name: column.to_numpy() for name, column in result.summary.items()}
    unit, sign = price_unit(result.currency), currency_sign(result.currency).strip()
    modelled = model_columns(result)
    last = modelled[0].column.name if modelled else list(_STATISTICS)[-1]
    headings = f"{{q1:heading}}:{{{last}:heading}}"
    estimate = or_missing(f"INDEX({{q1}}:{{{last}}},MATCH(statistic,{headings},0))")
    basis, basis_formula = CHOICE_TITLES["statistic"][result.scenario.statistic], "statistic"
    if result.scenario.trend_date:
        basis, basis_formula = "Trend", 'IF(trend_date="",statistic,"Trend")'
        estimate = f'IF(trend_date="",{estimate},{{targets.trend}})'
    starts = np.array([each.start for each in result.scenario.licences], "datetime64[D]")
    mhz = step("mhz", "Bandwidth", "number", "{licences.mhz}", summary["mhz"], unit="MHz")
    if not result.dataset.holdings.empty:
        title = "National-equivalent bandwidth"
        help = "The sum of its holdings' MHz × population, ÷ the licence's population."
        mhz = step("mhz", title, "amount", "{targets.mhz}", summary["mhz"], help, unit="MHz")
    dated = dated_columns(result)
    # fmt: off
    stated = [
        step("stated_price", "Stated price", "price", given_or("licences.price", '""'),
             summary["stated_price"], "It replaces the estimate in the total and the bills.",
             role="result", unit=unit, blank="")
    ] if has_stated_price(result.scenario) else []
    columns = [
        numbered(len(starts)),
        step("licence", "Licence", "text", "{targets.name}", summary["licence"]),
        step("estimate", "Estimate", "price", estimate, summary["estimate"], "The chosen statistic "
             "of the benchmarks, or their trend at the trend date.", role="result",
             unit=f"{basis}, {unit}", unit_formula=f'{basis_formula}&", {unit}"'),
        *stated,
        step("total", "Total", "whole", or_missing(price_charged(result, "{{{}}}")
             + "*{mhz}*{population}"), summary["total"], "The stated price, or else the estimate, "
             "× bandwidth × population.", role="result", unit=f"{sign} at each start"),
        *(each.labelled(step(each.name, each.title, "whole", or_missing(each.formula("{total}")),
                             summary[each.name], each.help)) for each in dated),
        step("start", "Start", "date", "{targets.start}", serials(starts)),
        step("term", "Term", "amount", "{targets.term}", summary["term"], unit="years"),
        mhz,
        step("population", "Population", "whole", "{targets.population}", summary["population"]),
        step("count", "Count", "whole", "COUNT({block.value})", summary["count"],
             "The number of benchmarks in the estimate."),
        step("lacking", "Lacking figures", "whole", f'COUNTIF({{block.status}},"{LACKS}")',
             summary["lacking"], "The deals that are left out for want of a figure."),
        *_interval_columns(result, unit, progress),
    ]
    printed = len(columns)  # With the statistics too, the page would be too small to read.
    columns += [
        *(step(name, CHOICE_TITLES["statistic"][name], "price",
               f'IF({{count}}=0,"{MISSING}",{formula})', summary[name], unit=unit)
          for name, formula in _STATISTICS.items()),
        *modelled,
    ]
    # fmt: on
    note = "Each licence's estimate and total, and the statistics of its benchmarks."
    if len(starts):
        totals, whole = "{total:first}:{total:above}", not np.isnan(summary["total"]).any()
        summed = ["total", *(each.name for each in dated)]
        columns = with_total(columns, "licence", summed, f"COUNT({totals})=ROWS({totals})", whole)
    blocks = adjusted, [*licence_blocks(result), range(0)]  # The total has none.
    return Grid("Results", "results", note, columns, one_page=True, printed=printed, blocks=blocks)


def cautions(result: Result) -> str:
    """MHzPop's notes on the total and on each licence."""
    whose: dict[str, list[str]] = {}
    for each in result.licences:
        for note in each.notes:
            whose.setdefault(note.text, []).append(each.licence.name)
    notes = [note.text for note in result.notes]
    notes += [f"{text} ({', '.join(names)})" for text, names in whose.items()]
    return shorten(f"Cautions, as exported: {'. '.join(notes)}.", _LONGEST_CAUTIONS) * bool(notes)


def _interval_columns(result: Result, unit: str, progress: Progress) -> list[GridColumn]:
    """No formula can carry the bootstrap, so its intervals are values. None if it is refused."""
    try:
        found = bootstrap(result, progress=progress)
    except InputError:
        return []
    level = percent_text(found.options.level)
    help = "From MHzPop's analysis of uncertainty. A value: it does not follow edits."
    ends = np.array([each.estimate for each in found.licences]).reshape(-1, 2).T
    return [
        fixed(
            f"interval_{end}", f"{level} interval {end}, as exported", "price", values, help, unit
        )
        for end, values in zip(("from", "to"), ends, strict=True)
    ]


def with_total(
    columns: list[GridColumn], heading: str, summed: list[str], complete: str, is_complete: bool
) -> list[GridColumn]:
    """A last row of sums. Its `heading` says so unless everything has a price, or is `complete`."""
    partial, values = "Total of those priced", {each.column.name: each.values for each in columns}
    title = f'IF({complete},"{TOTAL_ROW}","{partial}")'
    last = {heading: Cell(TOTAL_ROW if is_complete else partial, role="result", formula=title)}
    for name in summed:
        cells, amounts = f"{{{name}:first}}:{{{name}:above}}", np.asarray(values[name], dtype=float)
        known = int(np.isfinite(amounts).sum())
        test, usable = f"COUNT({cells})>0", known > 0
        if name == "real_total":  # It must cover all that the total does.
            test = f"AND({test},COUNT({cells})=COUNT({{total:first}}:{{total:above}}))"
            usable &= known == np.isfinite(np.asarray(values["total"], dtype=float)).sum()
        formula = f'IF({test},SUM({cells}),"{MISSING}")'
        last[name] = Cell(np.nansum(amounts) if usable else np.nan, role="result", formula=formula)
    return [
        replace(each, values=[*each.values, last.get(each.column.name, Cell("", role="label"))])
        for each in columns
    ]


def allocation_rows(result: Result) -> list[int]:
    """How many years each licence has room for."""
    return [min(ceil(each.term) + _SPARE_YEARS, LONGEST_TERM) for each in result.scenario.licences]


def allocation_grid(result: Result) -> Grid:
    scenario, unit, sizes = result.scenario, price_unit(result.currency), allocation_rows(result)
    wacc, tilt, timing = scenario.wacc, scenario.tilt, scenario.timing
    licence = np.repeat(np.arange(len(sizes)), sizes)
    year = np.concatenate([np.empty(0, int), *(np.arange(1, size + 1) for size in sizes)])
    summary = result.summary.iloc[licence]
    estimate = summary["estimate"].to_numpy()
    factor = np.array([each.annuity_factor for each in result.licences])[licence]
    span = np.clip(summary["term"].to_numpy() - year + 1, 0, 1)
    full = estimate / factor * compound(tilt, year - 1)
    flow_steps, flow, flows = annuity_steps(
        "flow", "Undiscounted", ("0", "tilt", "{span}"), (0.0, tilt, span), timing
    )
    value_steps, value, values = annuity_steps(
        "value", "Discounted", ("wacc", "tilt", "{span}"), (wacc, tilt, span), timing
    )
    present_value = full * values * compound(wacc, 1 - year)

    def in_term(name: str, title: str, style: Style, formula: str, found: Floats) -> GridColumn:
        shown = [each if share else "" for each, share in zip(found, span, strict=True)]
        formula = f'IF({{span}}=0,"",{or_missing(formula)})'
        if style == "price":
            return step(name, title, style, formula, shown, role="result", unit=unit)
        return step(name, title, style, formula, shown)

    cash_flow = np.where(span > 0, full * flows, np.nan)
    # fmt: off
    columns = [
        step("licence", "Licence", "text", "{targets.name}", summary["licence"].to_numpy()),
        fixed("year", "Year", "year", year),
        in_term("cash_flow", "Cash flow", "price", "{full}*{flow}", cash_flow),
        in_term("discount_factor", "Discount factor", "factor", "{present_value}/{cash_flow}",
                present_value / cash_flow),
        in_term("present_value", "Present value", "price", "{full}*{value}/(1+wacc)^({year}-1)",
                present_value),
        in_term("share", "Share of value", "percent", "{present_value}/{results.estimate}",
                present_value / estimate),
        fixed("no", "Licence no.", "year", licence + 1),
        step("span", "Share of year", "factor", "MAX(0,MIN(1,N({targets.term})-{year}+1))", span,
             "How much of the year the licence runs for."),
        step("full", "Full year's cash flow", "price", or_missing("{results.estimate}/"
             "{targets.licence_annuity_factor}*(1+tilt)^({year}-1)"), full, unit=unit),
        *flow_steps,
        step("flow", "Share of its flow", "factor", flow, flows, "The annuity factor for the "
             "share of the year, with no discounting."),
        *value_steps,
        step("value", "Value at year's start", "factor", value, values,
             "The annuity factor for the share of the year."),
    ]
    # fmt: on
    note = "Each estimate as yearly cash flows and their present values."
    return Grid("Allocation by year", "allocation", note, columns, filtered=True, printed=7)
