"""The deals that count, as they were recorded, and steps 1 to 3, which no licence changes."""

import numpy as np
import pandas as pd

from app.tables.estimates import column_for
from app.tables.table import Column, Table
from app.writers.report.benchmark_lists import home_price_column
from app.writers.report.document import Report, on_sheet
from app.writers.report_choices import SECTIONS
from valuation.engine.result import Result
from valuation.inputs.deals import DEAL_FIELDS
from valuation.inputs.fields import is_given

_RECORDED = ("id", "country", "award_date", "band_mhz", "mhz", "price", "currency", "term")
# Every other number that a deal can give.
_OWN = [
    name
    for name, field in DEAL_FIELDS.items()
    if field.numeric and name not in (*_RECORDED, "term_years", "tier")
]
_CONVERSION = ("total_price", "covered_population", "to_local")
_PER_DOLLAR = ("country_per_dollar", "home_per_dollar")


def write_deals(report: Report, result: Result) -> None:
    counts = np.flatnonzero(result.counted_deals)
    if not len(counts):
        return
    report.section(SECTIONS["deals"])
    # Lots come last, so that one award's thousands cannot push the other deals out of a cut table.
    counts = counts[np.argsort(result.dataset.is_lot[counts], kind="stable")]
    rows, deals = result.workings.iloc[counts], result.dataset.deals.iloc[counts]
    packaged, lots = is_given(deals["package"]), result.dataset.is_lot[counts]
    report.table(
        _table("The deals as recorded", rows[~lots], *_RECORDED),
        "A row of a package shows the price of the whole package." * bool(packaged.any()),
        on_sheet("Deals"),
    )
    if lots.any():
        table = _table("The regional lots as recorded", rows[lots], "id", "area", *_RECORDED[1:])
        report.table(table, whole=on_sheet("Deals"))
    if packaged.any():
        names = "id", "package", "whole_price", "package_share", "total_price", "currency"
        report.table(
            _table("How each package is split", rows[packaged], *names),
            "A row's total price is its share of the whole price, which includes any fees and "
            "other costs. Rows of the package that count for no licence are not listed.",
            on_sheet("Workings"),
        )
    own = [name for name in _OWN if is_given(deals[name]).any()]
    having = deals[deals[own].notna().any(axis=1)]
    title = "Deals with a reserve price, payment terms or figures of their own"
    report.table(_table(title, having, "id", "currency", *own), whole=on_sheet("Deals"))

    foreign = bool((rows["to_local"] != 1).any())
    steps = [name for name in _CONVERSION if foreign or name != "to_local"]
    price = home_price_column(result.currency)
    rates = "purchasing power parities" if result.scenario.conversion == "ppp" else "exchange rates"
    report.table(
        _table("From total price to home currency", rows, "id", *steps, *_PER_DOLLAR, price),
        "The total price is in the deal's currency. The price at award is the total price ÷ MHz ÷ "
        "population × any rate to local currency ÷ the country's rate × home's rate. The rates per "
        f"dollar are {rates}, or 1 where none is needed.",
        on_sheet("Workings"),
    )


def _table(title: str, rows: pd.DataFrame, *columns: str | Column) -> Table:
    return Table(title, tuple(column_for(c) if isinstance(c, str) else c for c in columns), rows)
