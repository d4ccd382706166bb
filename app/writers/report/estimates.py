"""The estimates: what they come to, their ranges and cautions, and the licences that they price."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from app.analyses.finding import result_notes
from app.tables.columns import BANDWIDTH, LICENCE, money_column
from app.tables.estimates import (
    bands_text,
    basis,
    dated_columns,
    dated_totals_text,
    estimates_table,
)
from app.tables.formats import counted, listed, money, percent_text, price_unit, shown
from app.tables.intervals import with_intervals
from app.tables.scenarios import INTERVAL
from app.tables.settings import setting_text
from app.tables.table import Column, Table
from app.writers.report.caution_sentences import main_cautions
from app.writers.report.document import Report
from app.writers.report.material import Material
from app.writers.report.pictures import height_for_rows
from app.writers.report.plain_words import setting_words
from app.writers.report_choices import SECTIONS
from valuation.engine.result import Result
from valuation.inputs.scenario import Scenario


def basis_words(scenario: Scenario) -> str:
    """What the estimate is, inside a sentence: “median”, or “trend at 1 Jan 2026”."""
    if scenario.is_modelled:
        return "country-adjusted estimate"
    day = scenario.trend_date
    return f"trend at {shown(day, 'date')}" if day else basis(scenario).lower()


def write_estimates(report: Report, material: Material) -> None:
    result = material.result
    report.section(SECTIONS["estimates"])
    if not result.licences:
        report.text(headline(material))
        return
    report.text(" ".join(filter(None, (headline(material), money_words(result)))))
    if evidence := evidence_words(material):
        report.text(evidence)
    table = prices_table(
        material, "count", "estimate", "low", "high", "q1", "q3", "stated_price", "total"
    )
    note = "The quartiles bound the middle half of the benchmarks."
    if any(column.name == "low" for column in table.columns):
        source = "the model" if result.scenario.is_modelled else "resampling whole countries"
        note += f" The interval, from {source}, shows how precisely the estimate is known."
    price = "estimate, or its stated price," if "stated_price" in result.summary else "estimate"
    report.table(table, f"{note} A licence's total is its {price} × MHz × population at its start.")
    if chart := material.prices_chart:
        description = "A row for each licence, with the figures of the table above."
        report.chart(chart, description, height_for_rows(len(result.licences)))
    _write_dated_totals(report, result)
    if cautions := list(dict.fromkeys([*main_cautions(material), *_finer_cautions(material)])):
        report.subsection("Cautions")
        report.bullets(cautions)
    report.subsection("The licences")
    held = " Where a licence has holdings, its MHz is theirs, as if spread over the whole country."
    note = "Each licence is priced at its start." + held * bool(len(result.bills))
    report.table(_licences_table(result), note)


def headline(material: Material) -> str:
    """The total and its range, or that there is none."""
    result, found = material.result, material.intervals
    if not result.licences:
        return "The scenario has no licences to price, so there are no estimates."
    if result.total is None:
        return "No licence has a total. The cautions say why."
    priced, count = sum(each.total is not None for each in result.licences), len(result.licences)
    which = f"the {count} licences come to"
    if count == 1:
        which = f"the licence “{result.licences[0].licence.name}” comes to"
    if priced < count:
        which = f"{priced} of the {count} licences can be priced, and the total is"
    text = f"Under the scenario “{result.scenario.name}”, {which} "
    text += money(result.total, result.currency)
    if all(each.licence.price or each.total is None for each in result.licences):
        return f"{text}, at the stated prices."
    if not found or np.isnan(found.total.low):
        return f"{text}. No range can be put on it."
    low, high = (money(end, result.currency) for end in found.total)
    level = percent_text(found.options.level)
    return f"{text}. With {level} confidence, the evidence puts the total between {low} and {high}."


def money_words(result: Result) -> str:
    """Which date's money the total is in."""
    years = sorted({each.licence.start.year for each in result.licences if each.total is not None})
    if not years:
        return ""
    text = f"The total is in the money of {years[0]}, the year of the start."
    if len(years) > 1:
        text = (
            f"The total adds amounts that fall due as the licences start, from {years[0]} to "
            f"{years[-1]}, each in the money of its own year."
        )
    if dated := dated_totals_text(result, result.real_total, result.present_value):
        wacc = setting_text("wacc", result.scenario.wacc)
        text += f" It is {dated}, which discounts it at the cost of capital of {wacc} a year."
    return text


def evidence_words(material: Material) -> str:
    """Where the estimates come from, and their unit."""
    result, scenario = material.result, material.result.scenario
    unit = (
        f"A price is for one megahertz (MHz) of spectrum and one person covered "
        f"({price_unit(result.currency)})."
    )
    if not (deals := result.counted_deals).any():
        return unit * (result.total is not None)
    countries = counted(len(set(result.dataset.country[deals])), "country", "countries")
    how = f"A licence's estimate is {setting_words('statistic', scenario.statistic)}."
    if scenario.trend_date:
        how = f"A licence's estimate is their {basis_words(scenario)}."
    elif scenario.is_modelled:
        how = f"The estimates come from {setting_words('statistic', scenario.statistic)}."
        if found := material.finding("weights"):
            how += f" {found.sentence}"
    return (
        f"The evidence is {counted(int(deals.sum()), 'past deal')} in {countries}. Their prices, "
        "restated for each licence's start, length and currency, are the benchmarks. "
        f"{how} {unit}"
    )


def prices_table(material: Material, *names: str) -> Table:
    """A row a licence, with those of the named columns that have anything to show."""
    result, unit = material.result, price_unit(material.result.currency)
    table = estimates_table(result)
    if material.intervals:
        table = with_intervals(table, material.intervals)
    by_name = {column.name: column for column in table.columns} | {
        "count": Column("count", "Benchmarks", "whole"),
        "term": Column("term", "Term (years)", "number", most_figures=3),
        "mhz": replace(BANDWIDTH, most_figures=5),
        "low": Column("low", f"{INTERVAL} from", "price"),
        "high": Column("high", f"{INTERVAL} up to", "price"),
        "stated_price": Column("stated_price", f"Stated price ({unit})", "price"),
    }
    filled = table.rows.dropna(axis="columns", how="all")
    kept = [name for name in names if name in filled or name not in ("low", "high", "stated_price")]
    return replace(table, columns=tuple(by_name[name] for name in ("licence", *kept)))


def _write_dated_totals(report: Report, result: Result) -> None:
    if result.total is None or not (day := result.scenario.basis_date):
        return
    total = money_column("total", "In money of the start", result.currency)
    columns = LICENCE, Column("start", "Start", "date"), total, *dated_columns(result)
    report.table(
        replace(estimates_table(result), title="The totals in money of one date", columns=columns),
        f"An amount in {day.year} money has the inflation from {day.year} to the licence's start "
        "taken out. A present value is discounted at the cost of capital, from the licence's start "
        f"to {shown(day, 'date')}.",
    )


def _licences_table(result: Result) -> Table:
    rows = result.summary.assign(
        start=[each.licence.start.isoformat() for each in result.licences],
        expiry=[str(each.licence.expiry or "") for each in result.licences],
        bands=[bands_text(each) for each in result.licences],
    )
    columns = (
        LICENCE,
        Column("bands", "Benchmark bands"),
        Column("start", "Start", "date"),
        *([Column("expiry", "Expiry", "date")] if any(rows["expiry"]) else []),
        Column("term", "Term (years)", "amount"),
        replace(BANDWIDTH, most_figures=9),
        Column("population", "Population at the start", "whole"),
    )
    return Table("The licences to be priced", columns, rows)


def _finer_cautions(material: Material) -> Iterator[str]:
    """Those that the brief has no room for."""
    result, uncertainty = material.result, material.outcome("uncertainty")
    if flagged := int(result.deals_in(result.licences, lambda each: each.flagged).sum()):
        names = listed([each.licence.name for each in result.licences if each.flagged.any()])
        yield (
            f"{counted(flagged, 'benchmark deal is', 'benchmark deals are')} flagged, for a reason "
            f"such as a figure taken from another year. This bears on {names}."
        )
    if isinstance(uncertainty, str):
        yield f"The estimates have no intervals. {uncertainty}"
    elif result.summary["estimate"].notna().any():
        if result.total is not None and np.isnan(uncertainty.figures["total_low"]):
            yield uncertainty.sentence
        yield from (note for note in uncertainty.notes if note not in result_notes(result))
