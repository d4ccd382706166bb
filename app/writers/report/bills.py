"""Who pays: every holder's bills, or one holder's alone."""

from dataclasses import replace

import numpy as np

from app.charts.bills import MOST_BARS, bills_chart
from app.tables import bills as tables
from app.tables.estimates import dated_totals_text
from app.tables.formats import counted, listed, money
from app.tables.millions import in_millions
from app.tables.scenarios import INTERVAL
from app.tables.table import Table
from app.writers.report.document import Report, on_sheet
from app.writers.report.material import Material
from app.writers.report.pictures import height_for_rows
from app.writers.report_choices import SECTIONS
from valuation.analysis.billing import (
    GROUPINGS,
    Grouping,
    bill_totals,
    bills_interval,
    licences_without_holdings,
    summed_bills,
)

_MOST_NAMED = 3
_EVERY_BILL = on_sheet("Bill workings")  # The Bills sheet has only their sums.
_NOT_A_SUM = (
    "The intervals need not add up to the total's, because the licences' prices are unlikely all "
    "to be at their lowest, or all at their highest, at once."
)


def write_bills(report: Report, material: Material) -> None:
    result, holder, bills = material.result, material.holder, material.bills
    unbilled = tables.unbilled_table(result, holder)
    if bills.empty and unbilled.rows.empty:
        return
    report.section(f"What {holder} pays" if holder else SECTIONS["bills"])
    report.text(
        f"{payers_words(material)} A holding is one holder's bandwidth of a licence in one area. "
        "Its bill is the licence's price × its MHz × the population that it covers, in the money "
        "of the licence's start."
    )
    if (bills["weight"] != 1).any():
        report.text(
            "A bill is then multiplied by its area's weight ÷ the licence's mean weight. That "
            "moves money between areas, and leaves the licence's total as it is."
        )
    report.bullets(tables.bill_notes(result, holder))
    sums = bill_sums(material)
    has_intervals = any(column.name == "low" for column in sums.columns)
    several = bills["licence"].nunique() > 1
    report.table(in_millions(sums), _NOT_A_SUM * (has_intervals and several), on_sheet("Bills"))
    write_bills_chart(report, material)
    grid = tables.grid_table(result, "area" if holder else "holder", holder)
    report.table(in_millions(grid), whole=_EVERY_BILL if holder else on_sheet("Bills"))
    if not holder and len(bills) and len(licences_without_holdings(result)):
        report.table(tables.reconciliation_table(result))
    if bills["bill"].notna().any():
        _write_every_bill(report, material)
    report.table(unbilled, whole=on_sheet("Holdings"))


def _write_every_bill(report: Report, material: Material) -> None:
    result, holder, bills = material.result, material.holder, material.bills
    report.subsection("Every bill")
    every = tables.subtotals_table(result, "holder", holder)
    if holder:  # Its one subtotal is the total.
        every = replace(
            every, title=f"The bills of {holder}", rows=every.rows[~every.rows["subtotal"]]
        )
    report.table(without_columns(every, "real_bill", "present_value"), whole=_EVERY_BILL)
    largest = bills.iloc[int(np.nanargmax(bills["bill"]))]
    whose = ", ".join(filter(None, (largest[name] for name in GROUPINGS)))
    steps = tables.arithmetic_table(result, largest["id"])
    note = "Each factor multiplies the result before it."
    if result.scenario.basis_date:
        note += " The present value is the exception: it starts again from the bill."
    report.table(replace(steps, title=f"The largest bill worked in full: {whose}"), note)


def write_bills_chart(report: Report, material: Material) -> None:
    by: Grouping = "area" if material.holder else "holder"
    if chart := bills_chart(material.result, by, material.holder):
        bars = min(material.bills[by].nunique(), MOST_BARS)
        report.chart(chart, payers_words(material), height_for_rows(bars + 2))


def bill_sums(material: Material) -> Table:
    """A row for each holder or, for one holder, for each licence."""
    by: Grouping = "licence" if material.holder else "holder"
    table = tables.sums_table(material.result, by, material.intervals, material.holder)
    if "low" in table.rows and table.rows["low"].isna().all():
        table = without_columns(table, "low", "high")
    columns = (
        replace(each, title=each.title.replace("Interval", INTERVAL)) for each in table.columns
    )
    return without_columns(replace(table, columns=tuple(columns)), "holdings")


def without_columns(table: Table, *names: str) -> Table:
    return replace(table, columns=tuple(each for each in table.columns if each.name not in names))


def bill_words(material: Material) -> str:
    """What one holder would pay, in a sentence."""
    if material.bills.empty or np.isnan(bill := bill_totals(material.bills)["bill"]):
        return f"No bill can be worked out for {material.holder}."
    return f"{material.holder} would pay {money(bill, material.result.currency)}."


def payers_words(material: Material) -> str:
    result, holder, bills = material.result, material.holder, material.bills
    totals, currency = bill_totals(bills), result.currency
    if bills.empty or np.isnan(totals["bill"]):
        return bill_words(material) if holder else "No bill can be worked out."
    total = money(totals["bill"], currency)
    if holder:
        text = bill_words(material).removesuffix(".")
        found = material.intervals
        if found and (ends := bills_interval(found, bills)).low < ends.high:
            text += f", with a {INTERVAL} of {' to '.join(money(end, currency) for end in ends)}"
        dated = dated_totals_text(result, totals.get("real_bill"), totals.get("present_value"))
        return f"{text}. That is {dated}." if dated else f"{text}."
    sums = summed_bills(result, bills, "holder")
    name, bill, share = sums[["holder", "bill", "share"]].iloc[0]
    if len(sums) == 1:
        return f"{name} is the only holder, and would pay {total}."
    text = f"The {counted(len(sums), 'holder')} would pay {total} between them."
    amount = f"{money(bill, currency)} or {share:.0%}"
    largest = list(sums["holder"][np.isclose(sums["bill"], bill, rtol=1e-9, atol=0)])
    if len(largest) == len(sums):
        return f"{text} Each would pay {amount}."
    if len(largest) > 1:
        whose = listed(largest) if len(largest) <= _MOST_NAMED else counted(len(largest), "holder")
        return f"{text} The largest bills are those of {whose}, each at {amount}."
    return f"{text} The largest bill is that of {name}, at {amount}."
