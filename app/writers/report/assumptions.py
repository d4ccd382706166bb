"""Each assumption, what it means, and the reason that the analyst gave for it."""

from dataclasses import replace

import pandas as pd

from app.tables.columns import LICENCE
from app.tables.formats import counted
from app.tables.settings import ASSUMPTIONS, assumptions_table
from app.tables.table import Column, Table
from app.writers.report.document import Report
from app.writers.report.rules import rules_in_full
from app.writers.report_choices import SECTIONS
from valuation.engine.result import Result
from valuation.inputs.scenario import ONLY_WITH, Scenario

# Where the window's tooltip speaks to the analyst, or leans on a term that the reader has not met.
_MEANINGS = {
    "home": "The country whose licences are priced, which is called home.",
    "method": "The published method that is followed.",
    "wacc": "The weighted average cost of capital: the yearly rate, with inflation in it, at which "
    "cash flows are discounted.",
    "tilt": "The yearly growth in a licence's cash flows, including that from population growth.",
    "conversion": "Whether foreign prices are converted at market rates or at purchasing power "
    "parity (PPP), the rate at which two currencies buy the same goods.",
    "roll_forward": "How a past price is brought forward to the licence's start: by the tilt, for "
    "example, or by the consumer price index (CPI).",
    "benchmark_tilt": "The cash flow growth that past buyers are taken to have expected.",
    "nearest_year": "Whether a nearby year's figure may stand in for one that is missing.",
    "trend_date": "The estimate is the trend line's value at this date, in place of the statistic.",
    "real_price_change": "A yearly change in prices on top of the roll-forward.",
    "basis_date": "Totals and bills are also given in this date's money, and discounted to it.",
    "deferred_start": "Whether a past price earns interest, at the WACC, until its licence starts.",
    "include_other_costs": "Whether a deal's other costs, such as clearing, add to its price.",
}
_OFF_UNLESS_SET = ("trend_date", "real_price_change", "basis_date")


def write_assumptions(report: Report, result: Result) -> None:
    scenario, fields = result.scenario, Scenario.model_fields
    report.section(SECTIONS["assumptions"])
    table, names = assumptions_table(scenario), (*ASSUMPTIONS, "selection")
    rows = table.rows.assign(meaning=[_MEANINGS.get(n, fields[n].description or "") for n in names])
    years = counted(scenario.nearest_year, "year")
    near = f"A figure up to {years} away stands in." if scenario.nearest_year else "None stands in."
    rows.loc[names.index("nearest_year"), ["setting", "value"]] = "Missing figures", near
    rows.loc[names.index("selection"), "value"] = rules_in_full(scenario.selection, scenario.home)
    rows = rows[[_is_at_work(result, name) or name in scenario.reasons for name in names]]
    *leading, reason = table.columns
    reasoned = rows["reason"] != ""
    columns = *leading, Column("meaning", "What it means"), *[reason] * bool(reasoned.any())
    note = "Where no reason is given, the study records none." * (not reasoned.all())
    report.table(replace(table, columns=columns, rows=rows), note)
    for name in ("name", "licences"):
        if why := scenario.reasons.get(name):
            report.step(fields[name].title or name, why)
    own = [
        (each.name, rules_in_full(each.selection, scenario.home))
        for each in scenario.licences
        if each.selection
    ]
    titles = LICENCE, Column("rules", "Rules, in place of the scenario's")
    rules = pd.DataFrame(own, columns=["licence", "rules"])
    report.table(Table("Licences with their own benchmark rules", titles, rules))


def _is_at_work(result: Result, name: str) -> bool:
    if name in ONLY_WITH:
        return ONLY_WITH[name] in result.dataset.fields_in_use
    return name not in _OFF_UNLESS_SET or bool(getattr(result.scenario, name))
