"""The adjusted benchmarks, listed once for all the licences that share them."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from app.tables.estimates import bands_text, column_for
from app.tables.formats import counted, listed, price_unit, shown
from app.tables.table import Column, Table
from app.writers.report.document import MOST_ROWS, Report, on_sheet
from app.writers.report_choices import SECTIONS
from valuation.arrays import Floats
from valuation.engine.benchmarks import Benchmarks
from valuation.engine.licence_estimate import LicenceEstimate
from valuation.engine.result import Result


def sharing_benchmarks(result: Result) -> list[list[LicenceEstimate]]:
    """The licences in groups that have the same bands and count the same deals, lowest first."""
    groups: dict[tuple[tuple[float, float], bytes], list[LicenceEstimate]] = {}
    for each in sorted(result.licences, key=lambda each: each.licence.bands):
        groups.setdefault((each.licence.bands, each.included.tobytes()), []).append(each)
    return list(groups.values())


def home_price_column(currency: str) -> Column:
    return replace(column_for("home_price"), title=f"Price at award ({price_unit(currency)})")


def write_benchmark_lists(report: Report, result: Result) -> None:
    groups = [group for group in sharing_benchmarks(result) if group[0].count]
    if not groups:
        return
    report.section(SECTIONS["benchmarks"])
    report.text(
        "Licences that count the same deals share a table. Each licence's column has the adjusted "
        f"prices for that licence, in {price_unit(result.currency)}. They differ from one licence "
        "to another only because the licences' starts and terms do."
    )
    for group in groups:
        report.subsection(f"Benchmarks at {bands_text(group[0])}")
        _write_group(report, result, group)


def _write_group(report: Report, result: Result, group: Sequence[LicenceEstimate]) -> None:
    first, found = group[0], group[0].benchmarks
    fields = "id", "country", "award_date"
    rows = pd.DataFrame({name: result.dataset.texts(name)[found.positions] for name in fields})
    rows = rows.assign(
        lots=np.bincount(found.of_deal),
        home_price=found.combined(result.steps.home_price[found.deal_positions]),
        deal_annuity_factor=_shared(found, result.steps.deal_annuity_factor[found.deal_positions]),
        roll_factor=_shared(found, first.steps.roll_factor[found.chosen]),
        **{f"adjusted_{at}": each.benchmarks.prices for at, each in enumerate(group)},
    )
    combined = rows["lots"] > 1
    rows.loc[combined, "id"] = [
        f"{counted(lots, 'lot')}, from {name}"
        for name, lots in rows[combined][["id", "lots"]].values
    ]
    if len(rows) > MOST_ROWS:
        # The cheapest alone would mislead.
        rows, order = rows.iloc[np.argsort(found.times, kind="stable")[::-1]], "latest award first"
    else:
        rows, order = rows.sort_values("adjusted_0", kind="stable"), "in order of adjusted price"
    columns = (
        *map(column_for, fields),
        home_price_column(result.currency),
        *map(column_for, ("deal_annuity_factor", "roll_factor")),
        *(Column(f"adjusted_{at}", each.licence.name, "price") for at, each in enumerate(group)),
    )
    note = (
        f"The benchmarks are listed {order}. For {first.licence.name}, the adjusted price is the "
        "price at award ÷ the deal's annuity factor × the roll-forward factor × "
        f"{shown(first.annuity_factor, 'factor')}, the licence's annuity factor."
    )
    if combined.any():
        note += (
            " An award's lots are one line, with the mean of their prices weighted by MHz × "
            "population. A factor is blank where it differs between the lots."
        )
    whose = f"benchmarks for {listed(each.licence.name for each in group)}"
    report.table(Table(f"Adjusted {whose}", columns, rows), note, on_sheet("Adjusted"))
    flags = _flags_table(f"Flagged {whose}", result, group)
    report.table(flags, whole="in the adjusted table that MHzPop exports")


def _shared(found: Benchmarks, values: Floats) -> Floats:
    """Each benchmark's value, where all its deals have the same one."""
    grouped = pd.Series(values).groupby(found.of_deal)
    return np.where(np.isclose(grouped.min(), grouped.max(), rtol=1e-12), grouped.min(), np.nan)


def _flags_table(title: str, result: Result, group: Sequence[LicenceEstimate]) -> Table:
    ids = result.dataset.texts("id")
    rows = pd.concat(
        pd.DataFrame({"id": ids[each.positions], "flags": each.flags})[each.flagged]
        for each in group
    )
    columns = column_for("id"), Column("flags", "What to know about its figures")
    return Table(title, columns, rows.drop_duplicates())
