"""Tables whose columns are declared once: forms, readers, checks and the manual follow them."""

import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from valuation.arrays import Mask, Texts, not_empty
from valuation.equations.dates import FIRST_YEAR, LAST_YEAR, to_days
from valuation.errors import InputError
from valuation.inputs.countries import country_names
from valuation.inputs.currencies import currency_codes

Kind: TypeAlias = Literal[
    "text", "choice", "country", "currency", "date", "number", "whole", "rate"
]
Rows: TypeAlias = pd.DataFrame | Iterable[Mapping[str, Any]]
# A spreadsheet's ways of saying that a row is not excluded.
NOT_EXCLUDED = {"no", "n", "false", "0", "-"}
LARGEST = 1e21  # Far above any price or rate in any currency, and far below overflow.


@dataclass(frozen=True)
class Field:
    """One column. Numbers are floats, NaN when not given; the rest are text, "" when not given."""

    name: str
    title: str
    kind: Kind
    help: str
    required: bool = False
    above: float | None = None
    at_least: float | None = None
    at_most: float | None = None
    choices: tuple[str, ...] = ()
    occasional: bool = False  # Few studies use it, so tables show it only for those that do.

    @property
    def numeric(self) -> bool:
        """Whether its values are numbers."""
        return self.kind in ("number", "whole", "rate")


class Problem(NamedTuple):
    """A value that cannot be used. `row` counts from 0."""

    row: int
    field: str
    message: str


def as_table(rows: Rows, fields: Mapping[str, Field], warn: bool = False) -> pd.DataFrame:
    """The rows with exactly these fields as columns, in their types.

    A column's name is matched in any case. One that is no field's is dropped, and `warn` says so.
    """
    given = rows if isinstance(rows, pd.DataFrame) else pd.DataFrame(list(rows))
    given = _under_field_names(given.reset_index(drop=True), fields, warn)
    columns: dict[str, Any] = {}
    for name, field in fields.items():
        if name not in given:
            blank = np.nan if field.numeric else ""
            columns[name] = pd.Series(blank, given.index, float if field.numeric else "str")
        else:
            columns[name] = _numbers(given[name], field) if field.numeric else _texts(given[name])
    return pd.DataFrame(columns, copy=False)


def with_reasons_only(table: pd.DataFrame) -> pd.DataFrame:
    """The table with `excluded` blank wherever it says that a row is not."""
    reasons = table["excluded"]
    if counts := [t for t in reasons.unique() if t and t.strip().lower() in {*NOT_EXCLUDED, ""}]:
        return table.assign(excluded=reasons.mask(reasons.isin(counts), ""))
    return table


def with_made_up_ids(
    table: pd.DataFrame, taken: pd.Series | None, columns: list[str], stem_of: Callable[..., str]
) -> pd.DataFrame:
    """The table with each blank ID made from these columns, and numbered if that is taken."""
    blank = np.flatnonzero(~is_given(table["id"]))
    if not len(blank):
        return table
    ids = table["id"].to_numpy(dtype=object, copy=True)
    used = set(ids) | set(() if taken is None else taken)
    last_number: dict[str, int] = {}
    for row, parts in zip(blank, table.iloc[blank][columns].to_numpy(), strict=True):
        name = stem = stem_of(*parts)
        while name in used:
            last_number[stem] = last_number.get(stem, 1) + 1
            name = f"{stem}-{last_number[stem]}"
        used.add(name)
        ids[row] = name
    return table.assign(id=pd.Series(ids, table.index, "str"))


def refuse_taken_ids(table: pd.DataFrame, taken: pd.Series, noun: str) -> None:
    """An InputError if a row has an ID that is taken. `noun` is "deal" or "holding"."""
    if len(clashes := table["id"][table["id"].isin(taken)]):
        raise InputError(f"Another {noun} has the ID “{clashes.iloc[0]}”.", "id")


def fields_in_use(table: pd.DataFrame, fields: Mapping[str, Field]) -> list[str]:
    """The fields' names, less the occasional ones that are blank throughout."""
    return [
        name
        for name, field in fields.items()
        if not field.occasional or is_given(table[name]).any()
    ]


def field_problems(table: pd.DataFrame, field: Field) -> list[Problem]:
    """What is wrong in one column, taken by itself."""
    column = table[field.name]
    given = is_given(column)
    problems = problems_where(~given & field.required, field.name, f"{field.title} is needed.")
    for wrong, must in _rules(column, field):
        for row in np.flatnonzero(wrong & given):
            message = f"{field.title} must be {must}, not {_shown(column.iat[int(row)], field)}."
            problems.append(Problem(int(row), field.name, message))
        given = given & ~wrong
    return problems


def problems_where(wrong: Mask | pd.Series, field: str, message: str) -> list[Problem]:
    """The same problem for each row that is wrong."""
    return [Problem(int(row), field, message) for row in np.flatnonzero(wrong)]


def is_given(column: pd.Series | Texts) -> Mask:
    """The cells that are not blank."""
    values = np.asarray(column)
    given: Mask = ~np.isnan(values) if values.dtype.kind == "f" else not_empty(values)
    return given


def _under_field_names(
    given: pd.DataFrame, fields: Mapping[str, Field], warn: bool
) -> pd.DataFrame:
    if given.columns.is_unique and fields.keys() >= set(given.columns):
        return given
    names = ["_".join(str(name).lower().split()) for name in given.columns]
    unknown = [str(was) for was, now in zip(given, names, strict=True) if now not in fields]
    if unknown and warn:
        warnings.warn(
            f"These columns are not known, and are ignored: {', '.join(unknown)}.", stacklevel=5
        )
    if twice := [name for name in fields if names.count(name) > 1]:
        raise InputError(f"More than one column is named “{twice[0]}”.", twice[0])
    return given.set_axis(names, axis=1)


def _rules(column: pd.Series, field: Field) -> Iterable[tuple[Mask, str]]:
    values = np.asarray(column)
    if field.numeric:
        yield np.isinf(values), "a finite number"
        if field.kind == "whole":
            yield values != np.floor(values), "a whole number"
        if field.above is not None:
            yield values <= field.above, f"more than {_shown(field.above, field)}"
        if field.at_least is not None:
            yield values < field.at_least, f"at least {_shown(field.at_least, field)}"
        if field.at_most is not None:
            yield values > field.at_most, f"at most {_shown(field.at_most, field)}"
    elif field.kind == "date":
        must = f"a date from {FIRST_YEAR} to {LAST_YEAR}, such as 2018-04-05, 2018-04 or 2018"
        yield np.isnat(to_days(values)), must
    elif field.kind == "country":
        known = [*country_names(), *field.choices]
        yield ~column.isin(known).to_numpy(), "a country's three-letter ISO code"
    elif field.kind == "currency":
        yield ~column.isin(currency_codes()).to_numpy(), "a three-letter ISO currency code"
    elif field.kind == "choice":
        yield ~column.isin(field.choices).to_numpy(), f"one of {', '.join(field.choices)}"


def _shown(value: Any, field: Field) -> str:
    if field.kind == "rate":
        return f"{float(value) * 100:,.10g}%"
    if field.numeric:
        return f"{value:.12g}" if abs(value) < 10_000 else f"{value:,.15g}"
    return f"“{value}”"


def _numbers(column: pd.Series, field: Field) -> pd.Series:
    if column.dtype.kind in "fiu":
        return column.astype(float)
    try:
        return column.where(column.notna() & (column != ""), np.nan).astype(float)
    except (TypeError, ValueError) as error:
        raise InputError(f"{field.title} must be a number: {error}.", field.name) from None


def _texts(column: pd.Series) -> pd.Series:
    if column.dtype == "str":
        return column.fillna("")
    return column.astype(object).map(_text).astype("str")


def _text(value: Any) -> str:
    if isinstance(value, str):
        return value
    if pd.isna(value):
        return ""
    if isinstance(value, date):
        return value.isoformat()[:10]
    # pandas reads a column of years with a gap in it as 2018.0.
    return str(int(value)) if isinstance(value, float) and value.is_integer() else str(value)
