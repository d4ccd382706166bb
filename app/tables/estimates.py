"""A valuation's tables: the estimates, the adjusted benchmarks and the value by year."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from app.tables.columns import BANDWIDTH, LICENCE, money_column, notes_if_any, price_column
from app.tables.formats import Style, money, shown
from app.tables.table import Column, Table
from valuation.engine.glossary import QUANTITIES, Measure
from valuation.engine.licence_deals import LicenceDeals
from valuation.engine.licence_estimate import LicenceEstimate
from valuation.engine.result import Result
from valuation.inputs.deals import DEAL_FIELDS
from valuation.inputs.scenario import CHOICE_TITLES, Licence, Scenario

MEASURE_STYLES: dict[Measure, Style] = {
    "years": "amount",
    "rate": "percent",
    "factor": "factor",
    "amount": "whole",
    "people": "whole",
    "price": "price",
    "number": "number",
    "text": "text",
}
TOTAL_ROW = "Total"
_CHECKING_ORDER = (
    *("licence", "start", "term", "estimate", "stated_price", "mhz", "population", "total"),
    *("count", "unverified"),
)
_LEADING = ("id", "adjusted", "status")


def column_for(name: str) -> Column:
    """The column for a deal's field or a step of the workings."""
    if name in QUANTITIES:
        quantity = QUANTITIES[name]
        return Column(name, quantity.title, MEASURE_STYLES[quantity.measure], quantity.help)
    return Column.of(DEAL_FIELDS[name]) if name in DEAL_FIELDS else Column(name, name.capitalize())


def basis(scenario: Scenario) -> str:
    """What the estimate is: the median, or the trend at a date."""
    if scenario.trend_date:
        return f"Trend at {shown(scenario.trend_date, 'date')}"
    return CHOICE_TITLES["statistic"][scenario.statistic]


def bands_text(licence: LicenceDeals) -> str:
    low, high = licence.licence.bands
    return f"{low:g} MHz" if low == high else f"{low:g} to {high:g} MHz"


def estimate_column(result: Result) -> Column:
    return price_column("estimate", "Estimate", result.currency, f"{basis(result.scenario)}.")


class Total(NamedTuple):
    amount: float | None
    currency: str
    priced: int  # licences

    @classmethod
    def of(cls, result: Result) -> "Total":
        priced = sum(each.total is not None for each in result.licences)
        return cls(result.total, result.currency, priced)


def movement(before: Total | None, after: Total) -> str:
    """How far the total has moved. Nothing is said where the two cannot be compared."""
    if not (before and before.amount and after.amount) or before.currency != after.currency:
        return ""
    if before.priced != after.priced:  # A licence that drops out is no fall in price.
        return ""
    change = after.amount - before.amount
    if (share := abs(change) / before.amount) < 1e-12:
        return "unchanged"
    size = f"{share:,.2%}" if share >= 0.00005 else "under 0.01%"
    return f"{'up' if change > 0 else 'down'} {money(abs(change), after.currency)} ({size})"


def dated_columns(result: Result, real: str = "real_total") -> tuple[Column, ...]:
    """The columns for money of the basis date, if the scenario has one."""
    if not (day := result.scenario.basis_date):
        return ()
    real_help = f"Less the inflation from {day.year} to the year that the licence starts."
    present_help = f"Discounted at the WACC from the licence's start to {shown(day, 'date')}."
    return (
        money_column(real, f"In {day.year} money", result.currency, real_help),
        money_column("present_value", "Present value", result.currency, present_help),
    )


def dated_totals_text(result: Result, real: float | None, present: float | None) -> str:
    """An amount in real terms and as a present value, each labelled. Empty with no basis date."""
    if not (day := result.scenario.basis_date):
        return ""
    labels = f"in real terms ({day.year} money)", f"as a present value at {shown(day, 'date')}"
    return ", or ".join(
        f"{money(amount, result.currency)} {label}"
        for amount, label in zip((real, present), labels, strict=True)
        if amount is not None and not math.isnan(amount)
    )


def licence_key(name: str) -> str:
    """What identifies a licence's row, even if the licence is called Total."""
    return f"licence {name}"


def estimates_table(result: Result) -> Table:
    """One row a licence, and the total."""
    licences = [each.licence for each in result.licences]
    cells: dict[Any, list[Any]] = result.summary.to_dict("list") | {
        "start": [licence.start.isoformat() for licence in licences],
        "key": [licence_key(licence.name) for licence in licences],
    }
    if result.total is not None:
        notes = "; ".join(note.text for note in result.notes)
        total: dict[str, Any] = {"licence": TOTAL_ROW, "notes": notes, "key": "total"}
        total |= {
            "total": result.total,
            "real_total": result.real_total,
            "present_value": result.present_value,
        }
        cells = {name: [*column, total.get(name, math.nan)] for name, column in cells.items()}
    about = Licence.model_fields["price"].description or ""
    stated = price_column("stated_price", "Stated", result.currency, about)
    price = "The stated price, or else the estimate," if stated.name in cells else "Estimate"
    columns = (
        LICENCE,
        Column("start", "Start", "date", "The licence's first day, at which it is priced."),
        _mhz_column(result),
        estimate_column(result),
        *([stated] if stated.name in cells else []),
        Column("q1", "Lower quartile", "price", "A quarter of the benchmarks lie below this."),
        Column("q3", "Upper quartile", "price", "A quarter of the benchmarks lie above this."),
        Column("count", "Count", "whole", "The number of benchmarks in the estimate."),
        money_column(
            "total", "Total", result.currency, f"{price} × bandwidth × population at the start."
        ),
        *dated_columns(result),
        *notes_if_any(cells["notes"]),
    )
    return Table(
        "Estimates", columns, pd.DataFrame(cells), key="key", has_total=result.total is not None
    )


def _mhz_column(result: Result) -> Column:
    if not any(len(each.coverage.rows) for each in result.licences):
        return replace(BANDWIDTH, help="The licence's bandwidth.")
    about = "The licence's bandwidth. With holdings, it is their national equivalent."
    return replace(BANDWIDTH, help=about, most_figures=6)


def saying_where_empty(estimates: Table) -> Table:
    """`estimates_table`, with words in place of the blank for a licence with no benchmarks."""
    rows = estimates.rows
    if not (empty := rows["count"] == 0).any():
        return estimates
    said = rows["estimate"].astype(object).mask(empty, "No benchmarks")
    return replace(estimates, rows=rows.assign(estimate=said))


def with_checks(estimates: Table, result: Result) -> Table:
    """`estimates_table`, led by what multiplies to each total, and counting the unverified."""
    doubted = result.dataset.given("to_check")
    unverified = [
        len(np.unique(each.pools[doubted[each.positions[each.included]]]))
        for each in result.licences
    ]
    added = (
        Column("term", "Term (years)", "amount", "The length of licence that the estimate is for."),
        Column("population", "Population", "whole", "The people covered at the licence's start."),
        Column("unverified", "Unverified", "whole", "Benchmarks with a field under “To check”."),
    )
    by_name = {column.name: column for column in (*estimates.columns, *added)}
    # Its full title would push the upper quartile out of a window 1,280 pixels wide.
    by_name["mhz"] = replace(by_name["mhz"], title="MHz")
    leading = [by_name.pop(name) for name in _CHECKING_ORDER if name in by_name]
    rows = estimates.rows.assign(unverified=pd.Series(unverified, dtype=float))
    return replace(estimates, columns=(*leading, *by_name.values()), rows=rows)


def adjusted_table(result: Result, licence: LicenceEstimate) -> Table:
    """A licence's adjusted benchmarks: the answer first, and then one column a step."""
    rows = result.adjusted_for(licence)
    names = [*_LEADING, *(name for name in rows.columns if name not in (*_LEADING, "licence"))]
    columns = [column_for(name) for name in names]
    columns[1] = price_column("adjusted", "Adjusted", result.currency, columns[1].help)
    title = f"Adjusted benchmarks for {licence.licence.name}"
    return Table(title, tuple(columns), rows, key="id", muted="status")


def allocation_table(allocation: pd.DataFrame, unit: str, title: str) -> Table:
    """`valuation.allocation_by_year`'s rows and their sums."""
    sums = allocation[["cash_flow", "present_value", "share"]].sum().to_dict()
    columns = (
        Column("year", "Year", "whole"),
        Column("cash_flow", f"Cash flow ({unit})", "price"),
        Column("discount_factor", "Discount factor", "factor"),
        Column("present_value", f"Present value ({unit})", "price"),
        Column("share", "Share of value", "percent"),
    )
    return with_total_row(title, columns, allocation, sums)


def with_total_row(
    title: str,
    columns: Sequence[Column],
    rows: pd.DataFrame,
    total: Mapping[Any, Any],
    key: str = "",
) -> Table:
    """A table of these rows and then their total, which its first column names."""
    last = pd.DataFrame([{columns[0].name: TOTAL_ROW, **total}])
    rows = pd.concat([rows, last], ignore_index=True)
    return Table(title, tuple(columns), rows, key=key, has_total=True)
