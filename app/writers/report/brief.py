"""The brief: two pages that a chair can decide from."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from app.tables.formats import counted, listed, money
from app.tables.millions import in_millions
from app.tables.scenarios import INTERVAL, Case, comparison_notes
from app.tables.table import Column, Table
from app.writers.report.bills import (
    bill_sums,
    bill_words,
    payers_words,
    without_columns,
    write_bills_chart,
)
from app.writers.report.caution_sentences import MOST_NAMED, main_cautions
from app.writers.report.document import Report
from app.writers.report.drivers import drivers
from app.writers.report.estimates import evidence_words, headline, money_words, prices_table
from app.writers.report.material import Material
from app.writers.report.pictures import height_for_rows
from app.writers.report.plain_words import abbreviations, own_settings
from app.writers.report.scenarios import how_it_differs, spread_words, write_range_chart
from valuation.analysis.billing import licences_without_holdings

BRIEF_ANALYSES = ("uncertainty", "sensitivity", "cohorts", "influence", "trend", "backtest")
_PAGES, _DRIVERS, _MOST_DIFFERENCES = 2, 3, 4
_COUNTS = (
    "The one thing that matters",
    "The two things that matter",
    "The three things that matter",
)
_SUMMED = ("total", "bill", "share")


class _Allowance(NamedTuple):
    """The most of each thing that the brief may have."""

    charts: int
    licences: int
    scenarios: int
    holders: int
    cautions: int


# From the fullest brief to the barest. The first that fits is used.
_ALLOWANCES = (
    _Allowance(2, 20, 8, 8, 8),
    _Allowance(2, 20, 8, 5, 6),
    _Allowance(1, 20, 8, 8, 8),
    _Allowance(1, 16, 6, 5, 6),
    _Allowance(1, 10, 4, 4, 5),
    _Allowance(0, 10, 4, 4, 5),
    _Allowance(0, 6, 3, 3, 3),
)


def with_brief(titled: Callable[[], Report], material: Material) -> Report:
    """A report from `titled`, which makes a new one each time, with the brief in it."""
    for allowance in _ALLOWANCES:
        report = titled()
        _write_brief(report, material, allowance)
        if report.page_count() <= _PAGES:
            break
    return report


def _write_brief(report: Report, material: Material, most: _Allowance) -> None:
    result, charts = material.result, most.charts
    own_bill = f" {bill_words(material)}" if material.holder else ""
    report.text(headline(material) + own_bill, "Lead")
    for words in filter(None, (money_words(result), evidence_words(material))):
        report.text(words)
    _write_prices(report, material, most.licences)
    has_others = len(material.cases) > 1
    has_room = charts and not has_others and len(result.licences) <= most.licences
    if has_room and (chart := material.prices_chart):
        description = "A row for each licence, with its estimate and ranges."
        report.chart(chart, description, height_for_rows(len(result.licences)))
        charts -= 1
    if has_others:
        cases = material.cases[: most.scenarios]
        _write_scenarios(report, material.cases, cases)
        charts -= bool(charts and write_range_chart(report, cases))
    if result.total is not None:
        _write_payers(report, material, most.holders, charted=charts > 0)
    if found := drivers(material)[:_DRIVERS]:
        _heading(report, f"{_COUNTS[len(found) - 1]} most")
        report.text(
            "These moved the total most, when each assumption and choice of deals was varied.",
            leads=True,
        )
        for each in found:
            report.step(each.subject, each.sentence)
    _write_cautions(report, material, most.cautions)


def _heading(report: Report, title: str) -> None:
    report.text(title, "BriefHeading", leads=True)


def _write_prices(report: Report, material: Material, most: int) -> None:
    if material.result.total is None and material.prices_chart is None:
        return
    wanted = "start", "term", "mhz", "estimate", "low", "high", "stated_price", "total"
    table = prices_table(material, *wanted)
    names, notes = [column.name for column in table.columns], []
    if "low" in names:
        why = "had other countries' deals been the evidence"
        if material.result.scenario.is_modelled:
            why = "by the model's own reckoning"
        notes.append(
            f"The {INTERVAL} shows how far an estimate could differ {why}. It does not allow for "
            "other assumptions."
        )
    if "stated_price" in names:
        notes.append("A stated price is one already set, which replaces the estimate in the total.")
    table = _largest(table, most, "total", "licence")
    report.table(in_millions(replace(table, title="The prices and totals")), " ".join(notes))


def _write_scenarios(report: Report, every: Sequence[Case], cases: Sequence[Case]) -> None:
    _heading(report, "The scenarios side by side")
    report.text(spread_words(every), leads=True)
    columns = (
        Column("name", "Scenario"),
        Column("differs", "How it differs"),
        Column("total", "Total", "amount"),
        Column("interval", INTERVAL, "amount"),
        Column("change", "Change", "amount"),
    )
    rows = pd.DataFrame(_scenario_row(cases, case) for case in cases)
    notes = comparison_notes(cases)
    if rest := len(every) - len(cases):
        notes.append(f"There is no room here for {counted(rest, 'other scenario')}.")
    report.table(Table("The total under each scenario", columns, rows), " ".join(notes))


def _subject_words(cases: Sequence[Case]) -> str:
    """The others' changes mean little without the values that they depart from."""
    first, *others = (case.result.scenario for case in cases)
    own = own_settings(first, others)
    if not 0 < len(own) <= _MOST_DIFFERENCES:
        return "It is the subject of this brief."
    return f"It is the subject of this brief, and has {listed(own)}."


def _scenario_row(cases: Sequence[Case], case: Case) -> dict[str, str]:
    first, total, currency = cases[0], case.result.total, case.result.currency
    ends = [money(end, currency) for end in case.interval or () if not np.isnan(end)]
    is_compared = case.change is not None and case.base is first.result
    return {
        "name": case.name,
        "differs": f"It has {how_it_differs(first, case, _MOST_DIFFERENCES)}."
        if case is not first
        else _subject_words(cases),
        "total": "None" if total is None else money(total, currency),
        "interval": " to ".join(ends),
        "change": f"{case.change:+z.0%}" if is_compared else "",
    }


def _write_payers(report: Report, material: Material, most: int, *, charted: bool) -> None:
    result, holder = material.result, material.holder
    _heading(report, f"What {holder} pays" if holder else "Who pays")
    if result.dataset.holdings.empty:
        report.text("The study does not record who holds the licences, so there are no bills.")
        return
    has_bills = bool(material.bills["bill"].notna().any())
    report.text(" ".join([payers_words(material), *_unbilled_words(material)]), leads=has_bills)
    if has_bills:
        table = without_columns(bill_sums(material), "real_bill", "present_value", "mhz", "price")
        noun = "licence" if holder else "holder"
        report.table(in_millions(_largest(table, most * (2 if holder else 1), "bill", noun)))
        if charted:
            write_bills_chart(report, material)


def _unbilled_words(material: Material) -> list[str]:
    unheld = licences_without_holdings(material.result).dropna()
    if material.holder or unheld.empty:
        return []
    amount = money(unheld["total"].sum(), material.result.currency)
    return [
        f"The other {amount} is for {listed(unheld['licence'], MOST_NAMED)}, with no holder named."
    ]


def _write_cautions(report: Report, material: Material, most: int) -> None:
    cautions = main_cautions(material) if material.result.licences else []
    if cautions or material.notice:
        _heading(report, "The main cautions")
    if len(cautions) > most:
        more = f"The full report has {len(cautions) - most + 1} more cautions."
        cautions = [*cautions[: most - 1], more]
    report.bullets(cautions)
    if material.notice:
        report.text(material.notice, "Notice")
    names = [case.name for case in material.cases]
    used = [*names, *material.result.summary["licence"], material.notice]
    if meanings := abbreviations(" ".join(used)):
        report.text(meanings, "TableNote")


def _largest(table: Table, most: int, amount: str, noun: str) -> Table:
    """The rows with the largest amounts, in their order, and one row that sums the rest."""
    body = table.rows.iloc[: table.body]
    if len(body) <= most:
        return table
    kept = body.index.isin(body[amount].fillna(0).nlargest(most - 1).index)
    rest = {name: body[name][~kept].sum(min_count=1) for name in _SUMMED if name in body}
    rest[table.columns[0].name] = counted(int((~kept).sum()), f"other {noun}")
    parts = body[kept], pd.DataFrame([rest]), table.rows.iloc[len(body) :]
    return replace(table, rows=pd.concat(parts, ignore_index=True))
