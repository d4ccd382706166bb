"""The sheets of what the analyst entered: Deals, Holdings, Reference and Licences."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from app.tables import workbook_layout as layout
from app.tables.reference import RATE_SERIES
from app.tables.settings import setting_field
from app.tables.table import Column
from app.writers.excel import FIRST_EXCEL_DAY
from app.writers.workbook.formulas import numbered
from app.writers.workbook.grid import Cell, Grid, GridColumn, Role, fixed, label, serials
from valuation.arrays import Mask, Texts
from valuation.engine.result import Result
from valuation.engine.selection import RULE_SERIES
from valuation.equations.annuity import LONGEST_TERM
from valuation.equations.dates import LAST_YEAR, to_days
from valuation.errors import InputError
from valuation.inputs.choices import COUNTRY_ADJUSTED
from valuation.inputs.deals import DEAL_FIELDS
from valuation.inputs.fields import LARGEST, Field, fields_in_use
from valuation.inputs.holdings import HOLDING_FIELDS
from valuation.inputs.reference import REFERENCE_FIELDS
from valuation.inputs.scenario import Licence, Scenario, Selection

_ROUGH_FORMATS = {len("2018"): "yyyy", len("2018-04"): "yyyy-mm"}
_WRAPS_AT = 150
_MOST_OF_A_LICENCE = {"mhz": 10**6, "term_years": LONGEST_TERM, "population": 1e10, "price": 1e12}
_LAST_DAY = date(LAST_YEAR, 12, 31)


def selections(scenario: Scenario) -> list[Selection]:
    return [scenario.selection_for(licence) for licence in scenario.licences]


def combines_lots(result: Result) -> bool:
    return "area" in result.dataset.fields_in_use and result.scenario.regional_lots == "combined"


def has_model(scenario: Scenario) -> bool:
    """Even under a trend date, which can be cleared in the workbook."""
    return scenario.statistic == COUNTRY_ADJUSTED


def grouped_by_award(result: Result) -> Mask:
    """The deals whose award decides a fixed value: their pool, benchmark or weight."""
    dataset, scenario = result.dataset, result.scenario
    pooled = any(each.one_value_per == "award" for each in selections(scenario))
    fitted = scenario.package_split == "fit" and "package" in dataset.fields_in_use
    return np.asarray(
        (dataset.is_lot & combines_lots(result)) | pooled | fitted | has_model(scenario)
    )


def fixed_deal_fields(result: Result) -> list[str]:
    """The text and tier that decide a deal's look-ups, its group, or whether it may count."""
    rules, in_use = selections(result.scenario), result.dataset.fields_in_use
    used = {
        "id": any(each.without_deals for each in (result.scenario.selection, *rules)),
        "kind": any(each.kinds for each in rules),
        "tier": any(each.tiers for each in rules),
        "award": grouped_by_award(result).any(),
        "area": "area" in in_use,
        "package": "package" in in_use,
    }
    return ["country", "currency", *(name for name in used if used[name])]


def limits(field: Field) -> tuple[float, float]:
    """The least and the most that a number or a date may be."""
    if field.kind == "date":
        return float(serials(FIRST_EXCEL_DAY)), float(serials(_LAST_DAY))
    least = field.at_least
    if least is None:
        least = 0 if field.above is None else field.above + 1 / LARGEST
    return least, field.at_most or LARGEST


def allowed(field: Field) -> dict[str, Any]:
    """What a spreadsheet lets the reader type."""
    if field.choices:
        return {"validate": "list", "source": list(field.choices)}
    least, most = limits(field)
    return {
        "validate": "integer" if field.kind == "whole" else "decimal",
        "criteria": "between",
        "minimum": least,
        "maximum": most,
        "error_message": f"{field.title} cannot be that. {field.help}"[:255],
    }


def day_serials(texts: Any) -> list[Any]:
    """A date known only to its month or year is the day that stands for it, shown as given."""
    days = to_days(texts)
    if (days < np.datetime64(FIRST_EXCEL_DAY)).any():
        raise InputError("A workbook cannot hold a date before March 1900. Export to .csv.")
    return [
        Cell(day, number_format=_ROUGH_FORMATS[len(text)]) if len(text) in _ROUGH_FORMATS else day
        for day, text in zip(serials(days).tolist(), texts, strict=True)
    ]


def yes_or_no(name: str, title: str, values: Mask) -> GridColumn:
    choices = {"validate": "list", "source": [layout.YES, layout.NO]}
    said = np.where(values, layout.YES, layout.NO)
    return GridColumn(Column(name, title), said, role="input", allowed=choices)


def _record_columns(
    table: pd.DataFrame, fields: dict[str, Field], frozen: set[str], unused: set[str]
) -> list[GridColumn]:
    """Of deals or holdings: a number, the ID, whether it is included, and each field in use."""
    columns = {}
    for name in fields_in_use(table, fields):
        field = fields[name]
        live = (field.numeric or field.kind == "date") and name not in unused
        role: Role = "fixed" if name in frozen else "input" if live else "label"
        columns[name] = field_column(field, np.asarray(table[name]), role)
        if name in ("excluded", "source", "notes") and (table[name].str.len() > _WRAPS_AT).any():
            columns[name] = replace(columns[name], width=_WRAPS_AT)
    excluded = columns["excluded"]
    columns["excluded"] = replace(excluded, column=replace(excluded.column, title=layout.EXCLUDED))
    include = yes_or_no("include", layout.INCLUDE, np.asarray(table["excluded"] == ""))
    return [numbered(len(table), live=False), columns.pop("id"), include, *columns.values()]


def deals_grid(result: Result) -> Grid:
    deals, frozen = result.dataset.deals, {*fixed_deal_fields(result), "band_mhz"}
    unused = {"tier", *(() if result.scenario.conversion == "ppp" else ("ppp",))}
    columns = _record_columns(deals, DEAL_FIELDS, frozen, unused)
    columns.append(label("rough", layout.ROUGH_DATES, _rough_dates(deals)))
    note = "The benchmarks as they were reported. Sort and filter freely; add deals in MHzPop."
    return Grid(layout.DEALS, "deals", note, columns, filtered=True)


def holdings_grid(holdings: pd.DataFrame) -> Grid | None:
    if holdings.empty:
        return None
    note = "Who holds what, and where. Sort and filter freely; add holdings in MHzPop."
    columns = _record_columns(holdings, HOLDING_FIELDS, {"licence", "holder"}, set())
    return Grid(layout.HOLDINGS, "holdings", note, columns, filtered=True)


def figure_prefix(series: str, country: str, currency: str) -> str:
    """A figure's key, up to its year."""
    return f"{series} {country} {currency}".rstrip()


def reference_grid(reference: pd.DataFrame, scenario: Scenario) -> Grid:
    """In the order of its keys, which lets a look-up halve its way to a figure."""
    parts = (reference[name].tolist() for name in ("series", "country", "currency", "year"))
    keys = [f"{figure_prefix(*key)} {year}" for *key, year in zip(*parts, strict=True)]
    table = reference.assign(key=pd.Series(keys, reference.index, object)).sort_values("key")
    is_rate = table["series"].isin(RATE_SERIES).tolist()
    in_rules = table["series"].isin(rule_series(scenario)).tolist()
    exported = [
        Cell(value, "percent") if rate else value
        for value, rate in zip(table["value"].tolist(), is_rate, strict=True)
    ]
    values = [
        Cell(value, role="fixed") if ruled else value
        for value, ruled in zip(exported, in_rules, strict=True)
    ]

    def columns(role: Role, *names: str) -> list[GridColumn]:
        return [field_column(REFERENCE_FIELDS[n], np.asarray(table[n]), role) for n in names]

    return Grid(
        layout.REFERENCE,
        "reference",
        "PPPs, exchange rates, populations and growth rates. Formulas find a figure by its key.",
        [
            *columns("fixed", "series", "country", "year", "currency"),
            fixed("key", "Key", "text", np.asarray(table["key"])),
            GridColumn(Column.of(REFERENCE_FIELDS["value"]), values, role="input"),
            fixed("exported", layout.AS_EXPORTED, "number", exported),
            *columns("label", "source", "edition", "origin"),
        ],
        frozen=3,
        filtered=True,
    )


def rule_series(scenario: Scenario) -> list[str]:
    return [name for name in RULE_SERIES if any(getattr(s, name) for s in selections(scenario))]


def licence_field(name: str) -> Field:
    field, most = setting_field(Licence, name), _MOST_OF_A_LICENCE.get(name)
    return replace(field, above=0, at_most=most) if most else field


def has_stated_price(scenario: Scenario) -> bool:
    return any(each.price for each in scenario.licences)


def licences_grid(result: Result) -> Grid:
    licences, held = result.scenario.licences, not result.dataset.holdings.empty

    def column(name: str, role: Role = "input") -> GridColumn:
        field = licence_field(name)
        values = [getattr(each, name) or "" for each in licences]
        if field.kind == "date":
            values = list(map(str, values))
        return field_column(field, values, role)

    columns = [
        numbered(len(licences), live=False),
        column("name", "fixed" if held else "label"),  # A holding finds its licence by name.
        fixed("low", layout.LOWEST_BAND, "number", [each.bands[0] for each in licences]),
        fixed("high", layout.HIGHEST_BAND, "number", [each.bands[1] for each in licences]),
        *map(column, ("mhz", "start", "expiry", "term_years", "population")),
    ]
    if has_stated_price(result.scenario):
        columns.append(column("price"))
    if any(each.frequencies for each in licences):
        ends = zip(*(each.frequencies or ("", "") for each in licences), strict=True)
        for at, (title, values) in enumerate(zip(layout.FREQUENCIES, ends, strict=True)):
            columns.append(label(f"frequency_{at}", title, values, "number"))
    note = "The licences to price. Each has an expiry or a term; a blank population is all of home."
    note += " Holdings replace a licence's own bandwidth and population." * held
    return Grid(layout.LICENCES, "licences", note, columns)


def field_column(field: Field, values: Sequence[Any] | Texts, role: Role) -> GridColumn:
    if field.kind == "date":
        values = day_serials(values)
    rule = allowed(field) if role == "input" else None
    return GridColumn(Column.of(field), values, role=role, allowed=rule)


def _rough_dates(deals: pd.DataFrame) -> list[str]:
    names = [name for name, field in DEAL_FIELDS.items() if field.kind == "date"]
    return [
        layout.LIST_SEPARATOR.join(
            f"{name} {text}"
            for name, text in zip(names, dates, strict=True)
            if len(text) in _ROUGH_FORMATS
        )
        for dates in deals[names].to_numpy().tolist()
    ]
