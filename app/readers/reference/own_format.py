"""The project's own format: a row a figure, with series, country, year and value."""

from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from app.readers.files.cells import Cell, Sheet, cell_at, cell_text, filled_texts, first_row
from app.readers.options import ImportOptions
from app.readers.reference.per_dollar import per_us_dollar
from app.readers.reference.reading import (
    Reading,
    Remarks,
    formatted_powers,
    read_values,
    refuse_or_skip,
    shifted,
)
from app.readers.reference.series_codes import stated_power, unknown_words
from app.readers.reference.series_rules import too_few_people
from app.readers.tabular.faults import Fault
from app.readers.tabular.layout import OVERLONG
from app.readers.values.columns import read_column
from app.readers.values.field_value import Conventions, read_cell
from app.readers.values.numbers import bare_words
from app.tables.formats import listed
from app.tables.reference import RATE_SERIES
from valuation.errors import InputError
from valuation.inputs.countries import country_name
from valuation.inputs.currencies import currency_codes
from valuation.inputs.reference import (
    MONEY_SERIES,
    REFERENCE_FIELDS,
    SERIES,
    reference_problems,
    reference_table,
)

_REQUIRED = {name for name, field in REFERENCE_FIELDS.items() if field.required}
_READ = {*REFERENCE_FIELDS, "unit"}  # The Reference data page copies with a column of units.
_SERIES_NAMES = {bare_words(word): name for name, s in SERIES.items() for word in (name, s.title)}

_DOUBTFUL_RATE = 0.5


def own_header(sheet: Sheet) -> int | None:
    """The header's place, unless the sheet is a publisher's, whose headings may be alike."""
    place = first_row(sheet, lambda row: set(map(bare_words, row)) >= _REQUIRED)
    if place is None:
        return None
    names = list(map(bare_words, sheet.rows[place]))
    cells = {cell_at(row, names.index("series")) for row in sheet.rows[place + 1 :]}
    series = set(map(bare_words, cells)) - {""}
    is_ours = {"currency", "source"} <= set(names) or not series or series & _SERIES_NAMES.keys()
    return place if is_ours else None


def read_own_format(sheet: Sheet, header: int, name: str, options: ImportOptions) -> Reading:
    names = [bare_words(cell) for cell in sheet.rows[header]]
    if repeated := [field for field in REFERENCE_FIELDS if names.count(field) > 1]:
        raise InputError(f"{name} has two columns headed “{repeated[0]}”.")
    rows = {
        number: row
        for number, row in enumerate(sheet.rows[header + 1 :], header + 2)
        if _is_figure(row, names)
    }
    cells = {
        field: [cell_at(row, at) for row in rows.values()]
        for at, field in enumerate(names)
        if field in _READ
    }
    causes: dict[int, tuple[str, str]] = {}
    for position, row in enumerate(rows.values()):
        if any(map(cell_text, row[len(names) :])):
            causes[position] = ("value", OVERLONG)
    values, units = cells.pop("value"), list(map(cell_text, cells.pop("unit", ())))
    numbers = read_values(sheet, values, options)
    for position, power in formatted_powers(values, [None] * len(values), numbers.bad).items():
        numbers.values[position] = shifted(numbers.values[position], power)
    columns = {field: _column(field, column, causes) for field, column in cells.items()}
    for position, cause in numbers.bad.items():
        causes.setdefault(position, ("value", cause))
    table = reference_table(pd.DataFrame(columns | {"value": numbers.values}))
    percent = _apply_units(table, units, numbers.percent)
    table["value"] = _as_fractions(table, percent, name, options, exported="origin" in names)

    unstated = table["series"].isin(MONEY_SERIES) & (table["currency"] == "")
    for position, field, cause in reference_problems(table):
        if not (field == "currency" and unstated.iat[position]):
            causes.setdefault(position, (field, cause))
    for position in table.index[np.array(percent, bool) & ~table["series"].isin(RATE_SERIES)]:
        causes.setdefault(position, ("value", "Only a rate can be a percentage."))
    row_numbers = list(rows)
    faults = [Fault(row_numbers[at], f"column {field}", why) for at, (field, why) in causes.items()]
    remarks = Remarks(refuse_or_skip(name, faults, options))
    for unit, series in dict.fromkeys(zip(units, table["series"], strict=False)):
        if series in SERIES and (words := unknown_words(unit, series)):
            remarks.not_understood(words, unit)
    if unknown := [word for word in names if word and word not in _READ]:
        remarks.say(f"These columns were not read: {', '.join(unknown)}.")
    if "scale" in options.values:
        remarks.say(f"--set scale is not applied to {name}, whose format counts people.")
    if "country" in options.values:
        remarks.say(f"--set country is not applied to {name}, which names its countries.")
    figures = reference_table(table.drop(index=list(causes)))
    if "origin" not in names:  # An export must come back just as it was.
        figures = reference_table(per_us_dollar(figures, name, remarks))
    small = too_few_people(figures[figures["series"] == "population"])["country"].unique()
    if len(small):
        remarks.warn(
            f"Check the population of {listed(map(country_name, small), 6)}: it is very small, and "
            "this format counts people, not thousands or millions."
        )
    return remarks.reading(name, figures)


def _is_figure(row: list[Cell], names: list[str]) -> bool:
    """Not an empty row, a footnote or the header again."""
    filled = filled_texts(row)
    if len(filled) == 1:
        return bare_words(filled[0]) in _SERIES_NAMES
    return bool(filled) and (bare_words(row[0]) != names[0] or list(map(bare_words, row)) != names)


def _column(name: str, cells: list[Cell], causes: dict[int, tuple[str, str]]) -> list[Any]:
    field = REFERENCE_FIELDS[name]

    def read(cell: Cell) -> float | str:
        known = _SERIES_NAMES.get(bare_words(cell)) if name == "series" else None
        return known or read_cell(field, cell, Conventions())

    values, bad = read_column(cells, read, np.nan if field.numeric else "")
    for position, cause in bad.items():
        causes.setdefault(position, (name, cause))
    return values


def _apply_units(table: pd.DataFrame, units: list[str], percent: list[bool]) -> list[bool]:
    """Take the scale or currency that each row's unit gives. Returns which rows are percentages."""
    if not units:
        return percent
    powers = [
        _unit_power(unit, series) for unit, series in zip(units, table["series"], strict=True)
    ]
    scaled = zip(table["value"], powers, strict=True)
    table["value"] = [shifted(value, power) if power > 0 else value for value, power in scaled]
    named = pd.Series(units).str.extract(r"^([A-Z]{3}) per ", expand=False)
    takes_one = table["series"].isin(MONEY_SERIES) & (table["currency"] == "")
    table["currency"] = table["currency"].mask(takes_one & named.isin(currency_codes()), named)
    return [own or power < 0 for own, power in zip(percent, powers, strict=True)]


@cache
def _unit_power(unit: str, series: str) -> int:
    return stated_power(unit, series) or 0


def _as_fractions(
    table: pd.DataFrame, percent: list[bool], name: str, options: ImportOptions, *, exported: bool
) -> pd.Series:
    scaled = pd.Series(percent, table.index, bool)
    for series in RATE_SERIES:
        bare = (table["series"] == series) & ~scaled
        typical = table["value"][bare].dropna().abs()
        if exported or typical.empty or typical.median() < _DOUBTFUL_RATE:
            continue
        if options.rates is None:
            raise InputError(
                f"{name}, column value: rates in this format are fractions, so a typical {series} "
                f"figure would be {typical.median():.0%}. Give --rates percent or fraction.",
                "rates",
            )
        scaled |= bare & (options.rates == "percent")
    return table["value"].mask(scaled, table["value"][scaled].map(lambda v: shifted(v, -2)))
