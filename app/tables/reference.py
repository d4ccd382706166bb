"""Reference figures as tables: those held, those lacking, and what new ones would change."""

from collections.abc import Collection, Mapping
from datetime import date

import numpy as np
import pandas as pd

from app.tables.table import Column, Table
from valuation.engine.result import Result
from valuation.inputs.countries import country_name
from valuation.inputs.currencies import currency_on, present_currency
from valuation.inputs.reference import (
    FIGURE_KEY,
    MONEY_SERIES,
    REFERENCE_FIELDS,
    SERIES,
    series_noun,
)

RATE_SERIES = [name for name, series in SERIES.items() if series.kind == "rate"]
SERIES_TITLES = {name: series.title for name, series in SERIES.items()}
_UNITS = dict.fromkeys(RATE_SERIES, "% a year") | {
    "ppp": "per international $",
    "exchange_rate": "per US$",
    "population": "people",
    "population_projection": "people",
    "gdp_per_capita": "current US$",
    "density": "people per km²",
}
_WHICH = (
    Column("title", "Series"),
    Column("country", "Country", "country"),
    Column("year", "Year", "year"),
)
_UNIT = Column("unit", "Unit")


def figure_key(series: str, country: str, year: int) -> str:
    return f"{series} {country} {year}"


def series_names(lacking: Mapping[str, str]) -> list[str]:
    """`series_lacking` in words: PPP, inflation (United States)."""
    return [
        series_noun(name) + (f" ({country_name(code)})" if code else "")
        for name, code in lacking.items()
    ]


def unit_of(series: str, currency: str) -> str:
    return f"{currency} {_UNITS[series]}" if series in MONEY_SERIES else _UNITS[series]


def likely_currency(reference: pd.DataFrame, series: str, country: str, year: int) -> str:
    """The currency to propose for a figure that is about to be typed."""
    if series == "exchange_rate":
        return currency_on(country, date(year, 7, 1)) or present_currency(country) or ""
    if series != "ppp":
        return ""
    own = reference[(reference["series"] == series) & (reference["country"] == country)]
    if own.empty:
        return present_currency(country) or ""
    return str(own["currency"].iloc[(own["year"] - year).abs().argmin()])


def figures_table(reference: pd.DataFrame, most_figures: int = 0) -> Table:
    rows = _described(reference)
    rows["amount"] = _in_unit(rows, "value")
    rows["entered"] = np.where(rows["origin"] == "typed", "Typed", "")
    columns = (
        *_WHICH,
        Column("amount", "Value", "number", most_figures=most_figures),
        _UNIT,
        *(Column.of(REFERENCE_FIELDS[name]) for name in ("source", "edition")),
        Column("entered", "Origin", help="No import or download replaces a figure that you typed."),
    )
    return Table("Reference figures", columns, rows, key="key")


def missing_table(result: Result) -> Table:
    """The figures that the scenario lacks, each with the unit in which to type it."""
    missing, reference = result.missing_figures, result.dataset.reference
    ppps = reference[(reference["series"] == "ppp") & reference["country"].isin(missing["country"])]
    by_country, none = dict(list(ppps.groupby("country"))), ppps.iloc[:0]
    currencies = [
        likely_currency(by_country.get(country, none), series, country, year)
        for series, country, year in missing[FIGURE_KEY].to_numpy()
    ]
    rows = _described(missing.assign(currency=pd.Series(currencies, missing.index, "str")))
    columns = (
        *_WHICH,
        Column("deals", "Deals", "whole", "How many deals need it. With none, a total does."),
        Column("amount", "Type the value", "number", "Type it and press Enter."),
        _UNIT,
    )
    return Table("Missing figures", columns, rows.assign(amount=np.nan), key="key")


def revisions_table(revised: pd.DataFrame, in_use: Collection[str]) -> Table:
    """Figures beside those that they would replace: countries in use first, then by size."""
    rows = _described(revised)
    rows = rows.assign(amount=_in_unit(rows, "value"), old_amount=_in_unit(rows, "old_value"))
    rows = rows.sort_values("change", key=np.abs, ascending=False, na_position="first")
    rows = rows.sort_values("country", key=lambda codes: ~codes.isin(in_use), kind="stable")
    columns = (
        *_WHICH,
        Column("old_amount", "Before", "factor"),
        Column("old_currency", "In"),
        Column("amount", "After", "factor"),
        _UNIT,
        Column("change", "Change", "percent", "In one currency. For a rate, percentage points."),
    )
    return Table("Revised figures", columns, rows.reset_index(drop=True), key="key")


def _described(figures: pd.DataFrame) -> pd.DataFrame:
    """In order of series, country name and year, with a key and the words to show."""
    series, country, year, currency = (np.asarray(figures[n]) for n in (*FIGURE_KEY, "currency"))
    kinds = pd.Index(list(SERIES)).get_indexer(pd.Index(series))
    by_name = pd.Index(sorted(set(country), key=country_name), dtype=object)
    order = np.lexsort((year.astype(int), by_name.get_indexer(pd.Index(country)), kinds))
    units = np.array([_UNITS[name] for name in SERIES], dtype=object)[kinds]
    rows = figures.assign(
        key=list(map(figure_key, series, country, year.tolist())),
        title=np.array(list(SERIES_TITLES.values()), dtype=object)[kinds],
        unit=np.where(figures["series"].isin(MONEY_SERIES), currency + " " + units, units),
    )
    return rows.iloc[order].reset_index(drop=True)


def _in_unit(rows: pd.DataFrame, column: str) -> pd.Series:
    return rows[column].mask(rows["series"].isin(RATE_SERIES), rows[column] * 100)
