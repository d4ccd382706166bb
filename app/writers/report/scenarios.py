"""The report's scenario beside the others."""

from collections.abc import Sequence

import pandas as pd

from app.charts.scenarios import range_chart
from app.tables.columns import money_column
from app.tables.formats import listed, money
from app.tables.scenarios import Case, comparison_notes, side_by_side_table
from app.tables.table import Column, Table
from app.writers.report.document import Report
from app.writers.report.material import Material
from app.writers.report.pictures import height_for_rows
from app.writers.report.plain_words import differences
from app.writers.report_choices import SECTIONS
from valuation.analysis.billing import bill_totals, bills_of, summed_bills


def write_scenarios(report: Report, material: Material) -> None:
    if len(cases := material.cases) < 2:
        return
    report.section(SECTIONS["scenarios"])
    report.text(f"{spread_words(cases)} The rest of this report is about “{cases[0].name}”.")
    report.bullets(f"“{case.name}” has {how_it_differs(cases[0], case)}." for case in cases[1:])
    note = "After the totals come each licence's price, and then the settings that differ."
    report.table(side_by_side_table(cases), " ".join([note, *comparison_notes(cases)]))
    write_range_chart(report, cases)
    report.table(_bills_table(cases, material.holder), whole="in each scenario's workbook")


def write_range_chart(report: Report, cases: Sequence[Case]) -> bool:
    """Whether there was anything to draw."""
    if chart := range_chart(cases, cases[0].name):
        report.chart(chart, spread_words(cases), height_for_rows(len(cases)))
    return bool(chart)


def spread_words(cases: Sequence[Case]) -> str:
    """What a scenario is, and how far apart the totals are that can be compared."""
    text, currency = "A scenario is one set of assumptions.", cases[0].result.currency
    alike = [case for case in cases if case.base and case.base is cases[0].base]
    totals = sorted(case.result.total or 0.0 for case in alike)
    if len(totals) < 2:
        return text
    low, high = (money(total, currency) for total in (totals[0], totals[-1]))
    which = f"The {len(totals)} scenarios" + " that can be compared" * (len(alike) < len(cases))
    spread = f"all give {low}" if low == high else f"give totals from {low} to {high}"
    return f"{text} {which} {spread}."


def how_it_differs(first: Case, other: Case, most: int = 20) -> str:
    found = differences(first.result.scenario, other.result.scenario)
    if len(found) > most:
        found = [*found[: most - 1], f"{len(found) - most + 1} other changes"]
    return listed(found) or "the same assumptions"


def _bills_table(cases: Sequence[Case], holder: str | None) -> Table:
    sums, columns = {}, [Column("holder", "Holder")]
    for at, case in enumerate(cases):
        bills = bills_of(case.result, holder)
        by_holder = summed_bills(case.result, bills, "holder").set_index("holder")["bill"]
        sums[f"bill_{at}"] = by_holder
        partial = ", leaving out what cannot be priced" * bool(bill_totals(bills)["left_out"])
        columns.append(money_column(f"bill_{at}", case.name + partial, case.result.currency))
    rows = pd.concat(sums, axis=1).rename_axis("holder").reset_index()
    return Table("Bills under each scenario", tuple(columns), rows)
