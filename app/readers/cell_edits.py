"""Text typed or pasted over the cells of deals or holdings that are already in the study."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import partial

import pandas as pd

from app.readers.files.cells import Cell
from app.readers.files.delimited import split_text
from app.readers.files.sheets import PASTED
from app.readers.holdings.columns import holding_value
from app.readers.values.arithmetic import is_arithmetic
from app.readers.values.bandwidth_words import unread_beside_bandwidth
from app.readers.values.columns import date_orders, decimal_marks, read_column
from app.readers.values.field_value import AMOUNTS, Conventions, field_value, stated_currencies
from valuation.errors import InputError
from valuation.inputs.deals import DEAL_FIELDS, deal_problems, deal_table
from valuation.inputs.fields import Field, Problem, is_given
from valuation.inputs.holdings import HOLDING_FIELDS, holding_problems, holding_table


def currency_clash(text: str, currency: str) -> str:
    """Why an amount's own sign does not fit the deal's currency; empty if it does."""
    stated = stated_currencies(text)
    if stated and currency and currency not in stated:
        return f"“{text}” is not in {currency}, the deal's currency."
    return ""


def copied_cells(text: str) -> list[list[str]]:
    """A spreadsheet's copied block, in rows of equal length. Only tabs divide its cells."""
    rows = split_text(text, PASTED, "\t").rows
    width = max((len(row) or 1 for row in rows), default=0)
    return [[*map(str, row), *[""] * (width - len(row))] for row in rows]


def with_cells(deals: pd.DataFrame, texts: Mapping[str, Sequence[str]]) -> pd.DataFrame:
    """The deals with new text, one for each deal, in each of these fields. All of it or none."""
    edited = deal_table(_with_values(deals, texts, DEAL_FIELDS, field_value))
    clashes = [
        Problem(row, name, clash)
        for name in texts.keys() & AMOUNTS
        for row, clash in enumerate(map(currency_clash, texts[name], edited["currency"]))
        if clash
    ]
    _refuse_first(clashes or deal_problems(edited), deals, DEAL_FIELDS)
    return edited


def with_holding_cells(holdings: pd.DataFrame, texts: Mapping[str, Sequence[str]]) -> pd.DataFrame:
    """As `with_cells`. A share and a population each take the place of the other."""
    edited = holding_table(_with_values(holdings, texts, HOLDING_FIELDS, _typed_holding_value))
    for name, other in (("share", "population"), ("population", "share")):
        if name in texts and other not in texts:
            edited.loc[is_given(edited[name]), other] = math.nan
    if "population_year" not in texts:
        edited.loc[edited["population"].isna(), "population_year"] = math.nan
    _refuse_first(holding_problems(edited), holdings, HOLDING_FIELDS)
    return edited


def _typed_holding_value(field: Field, cell: Cell, conventions: Conventions | None) -> float | str:
    value, text = holding_value(field.name, cell, conventions), str(cell)
    is_width = field.name == "mhz" and not is_arithmetic(text)
    if is_width and (words := unread_beside_bandwidth(text)) and words != ["-"]:
        raise InputError(f"In “{text}”, “{words[0]}” is not understood.")
    return value


def _with_values(
    rows: pd.DataFrame,
    texts: Mapping[str, Sequence[str]],
    fields: Mapping[str, Field],
    read: Callable[..., float | str],
) -> pd.DataFrame:
    columns = {}
    for name, column in texts.items():
        reader = partial(read, fields[name], conventions=_conventions(fields[name], column))
        values, bad = read_column(column, reader, None)
        _refuse_first([Problem(row, name, cause) for row, cause in bad.items()], rows, fields)
        columns[name] = pd.Series(values, rows.index)
    return rows.assign(**columns)


def _refuse_first(problems: list[Problem], rows: pd.DataFrame, fields: Mapping[str, Field]) -> None:
    for row, name, cause in problems:
        place = ", ".join(filter(None, (rows["id"].iloc[row], fields[name].title)))
        raise InputError(f"{place}: {cause}", name)


def _conventions(field: Field, texts: Sequence[str]) -> Conventions | None:
    """How several cells are written, if they show it. None reads each as it would be typed."""
    if len(texts) > 1 and field.numeric:
        return Conventions(decimal_marks(field, texts).shown or "point")
    if len(texts) > 1 and field.kind == "date" and (order := date_orders(texts).shown):
        return Conventions(date_order=order)
    return None
