"""For each licence: its estimate, and its benchmarks as a chart."""

import numpy as np

from app.charts.benchmarks import MOST_NAMED, benchmarks_chart
from app.tables.columns import LICENCE
from app.tables.estimates import bands_text
from app.tables.formats import counted, money, price_unit, shown
from app.tables.table import Column, Table
from app.writers.report.benchmark_lists import sharing_benchmarks
from app.writers.report.document import Report
from app.writers.report.estimates import basis_words
from app.writers.report.rules import POOLS
from app.writers.report_choices import SECTIONS
from valuation.engine.licence_estimate import LicenceEstimate, Summary
from valuation.engine.result import Result
from valuation.inputs.scenario import CHOICE_TITLES


def write_licences(report: Report, result: Result) -> None:
    if not result.licences:
        return
    report.section(SECTIONS["licences"])
    report.table(_statistics_table(result))
    groups = sharing_benchmarks(result)
    for licence in (each for group in groups for each in group):
        report.subsection(licence.licence.name)
        sentence = _sentence(licence)
        chart = benchmarks_chart(licence) if licence.count else None
        report.text(sentence, leads=bool(chart))
        if chart:
            report.chart(chart, f"A dot for each benchmark, in order of price. {sentence}")
        # The pattern over time is the same for every licence in a group.
        is_first = any(licence is group[0] for group in groups)
        wanted = is_first and licence.count > MOST_NAMED
        if wanted and (dated := benchmarks_chart(licence, along="date")):
            report.chart(dated, "The same dots, by award date.")


def _statistics_table(result: Result) -> Table:
    columns = (
        LICENCE,
        Column("count", "Benchmarks", "whole"),
        *(Column(name, CHOICE_TITLES["statistic"][name], "price") for name in Summary._fields),
    )
    title = f"The adjusted benchmarks in summary ({price_unit(result.currency)})"
    return Table(title, columns, result.summary[result.summary["count"] > 0])


def _sentence(licence: LicenceEstimate) -> str:
    scenario, terms, unit = licence.scenario, licence.licence, price_unit(licence.scenario.currency)
    if len(licence.positions):
        text = _counts(licence)
    else:
        text = f"The study has no deal in the bands {bands_text(licence)}."
    if licence.estimate is not None:
        text += f" The {basis_words(scenario)} is {shown(licence.estimate, 'price')} {unit}."
    if terms.price:
        text += (
            f" The licence is charged at a stated price of {shown(terms.price, 'price')} {unit}."
        )
    if licence.total is not None:
        text += (
            f" For {shown(round(licence.mhz, 4), 'number')} MHz and "
            f"{shown(licence.population, 'whole')} people from {shown(terms.start, 'date')}, that "
            f"is {money(licence.total, scenario.currency)}."
        )
    return text


def _counts(licence: LicenceEstimate) -> str:
    counting, in_bands = int(licence.included.sum()), counted(len(licence.positions), "deal")
    used = f"{counting:,}" if counting else "none"
    text = f"The bands {bands_text(licence)} hold {in_bands}, with {used} counted."
    sizes = np.bincount(licence.benchmarks.of_deal)
    if len(sizes := sizes[sizes > 1]):
        text += f" Of those, {sizes.sum():,} are regional lots, which make "
        text += f"{counted(len(sizes), 'benchmark')}."
    if counting and (pool := POOLS.get(licence.selection.one_value_per)):
        text += f" They are pooled to one value {pool} ({counted(licence.count, 'benchmark')})."
    return text
