"""A calculator's inputs, and how the text typed for one value is read and checked."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from datetime import date
from typing import Any, TypeAlias

import pandas as pd

from app.readers.values.field_value import PERCENT_SIGN, parse_field
from app.readers.values.numbers import tidy
from valuation.equations.annuity import LONGEST_TERM
from valuation.equations.dates import as_day, term_between, years_between
from valuation.errors import InputError
from valuation.inputs.fields import Field, field_problems

# The flag is true where a rate without a percent sign is a fraction, as on the command line.
Reader: TypeAlias = Callable[[Field, str, bool], Any]
_DATE = Field("date", "Date", "date", "", required=True)
_BETWEEN_DATES = re.compile(r"(?i) to |\.\.")


def read_value(field: Field, text: str, fractions: bool) -> Any:
    """A number, a rate or a choice, within its field's range."""
    text, field = tidy(text), replace(field, required=True)
    value = parse_field(field, text)
    if field.kind == "rate" and fractions and not PERCENT_SIGN.search(text):
        as_percentage, value = value, parse_field(replace(field, kind="number"), text)
        if abs(float(value)) >= 1:
            raise InputError(
                f"{text} would mean {float(value) * 100:,.12g}%. For {text} per cent, write "
                f"{text}% or {as_percentage}."
            )
    return _checked(field, value)


def read_term(field: Field, text: str, fractions: bool) -> float:
    """Years, from 15, 13y45d, or a first day to a last day."""
    return _read_years(field, text, term_between)


def read_elapsed(field: Field, text: str, fractions: bool) -> float:
    """As `read_term`, but the later date is the first day of what remains."""
    return _read_years(field, text, years_between)


def read_day(field: Field, text: str, fractions: bool = False) -> date:
    day = str(parse_field(_DATE, text))
    if len(day) < len("2028-06-18"):
        raise InputError(f"“{text.strip()}” must be a date to the day, such as 2028-06-18.")
    return date.fromisoformat(day)


@dataclass(frozen=True)
class Input:
    field: Field
    reader: Reader = read_value
    default: str = ""  # The text that stands for a blank.
    hint: str = ""  # Shown while it is blank, if it has no default.
    modes: tuple[str, ...] = ()  # The calculator's modes that use it, if not all.
    titles: Mapping[str, str] | None = None  # Of a choice's options.
    heading: str = ""  # Of the group that it begins.
    tall: bool = False  # It takes pasted lines.

    @property
    def name(self) -> str:
        return self.field.name

    def used_in(self, mode: str) -> bool:
        return not self.modes or mode in self.modes

    def read(self, text: str, fractions: bool) -> Any:
        """None if it is blank and may be."""
        text = text if tidy(text) else self.default
        if not text and self.field.required:
            title = self.field.title
            raise InputError(f"{title} {'are' if title.endswith('s') else 'is'} needed.", self.name)
        try:
            return self.reader(self.field, text, fractions) if text else None
        except InputError as error:
            raise InputError(str(error), self.name) from None


def rate(name: str, title: str, help_text: str, *, required: bool = True) -> Field:
    return Field(name, title, "rate", help_text, required, above=-1, at_most=10)


def amount(name: str, title: str, help_text: str) -> Field:
    return Field(name, title, "number", help_text, required=True, above=0, at_most=1e18)


def term(name: str, title: str, help_text: str, *, required: bool = True) -> Field:
    return Field(name, title, "number", help_text, required, above=0, at_most=LONGEST_TERM)


def life(help_text: str, *, required: bool = True) -> Field:
    return replace(term("life", "Life", help_text, required=required), kind="whole")


def choice(name: str, title: str, help_text: str, titles: Mapping[str, str]) -> Input:
    """The first option is the default."""
    field = Field(name, title, "choice", help_text, required=True, choices=tuple(titles))
    return Input(field, default=field.choices[0], titles=titles)


def _read_years(field: Field, text: str, between: Callable[[Any, Any], Any]) -> float:
    text = tidy(text)
    if len(ends := _BETWEEN_DATES.split(text)) == 2 and all(ends):
        first, last = (read_day(field, end) for end in ends)
        if last < first:
            raise InputError(f"{field.title} must run from the earlier date to the later.")
        years = between(as_day(first), as_day(last))
    else:
        years = parse_field(replace(field, name="term_years", required=True), text)
    return float(_checked(field, float(years)))


def _checked(field: Field, value: Any) -> Any:
    if problems := field_problems(pd.DataFrame({field.name: [value]}), field):
        raise InputError(problems[0].message)
    return value
