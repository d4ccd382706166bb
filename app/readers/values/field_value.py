"""One value of one field: the parser that typing, pasting and importing share."""

import math
import re
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from app.readers.files.cells import UNCALCULATED, Cell, Formatted, Percent, cell_text, shown_text
from app.readers.files.number_formats import stored_power, unit_shown
from app.readers.values.arithmetic import is_arithmetic, worked_out
from app.readers.values.countries import country_code
from app.readers.values.dates import date_of_cell, read_date
from app.readers.values.money import amount_parts, currencies_of, money_unit, read_amount
from app.readers.values.numbers import NOT_AVAILABLE, exact_number, tidy
from app.readers.values.quantities import read_band, read_bandwidth, read_term, refuse_indefinite
from app.readers.values.scales import ENGLISH
from valuation.errors import InputError
from valuation.inputs.countries import EURO_AREA
from valuation.inputs.fields import Field

AMOUNTS = ("price", "annual_fee", "reserve_price", "other_costs")  # A deal's fields that are money.
PERCENT_SIGN = re.compile(r" ?(%|per ?cent|pct)( p\.?a\.?)?$", re.IGNORECASE)
_ERROR = re.compile(r"#[A-Z/0]{3,12}[!?]|#N/A|#NV|Err:\d{3}")
UNKNOWN = NOT_AVAILABLE | {
    "unknown",
    "undisclosed",
    "not disclosed",
    "not available",
    "tbc",
    "tbd",
}
_CHOICE_WORDS = {
    "reserve price": "reserve",
    "secondary trade": "trade",
    "secondary market": "trade",
    "renewal fee": "renewal",
    "set-aside": "set_aside",
    "setaside": "set_aside",
    "set-aside auction": "set_aside",
}


@dataclass(frozen=True)
class Conventions:
    """How a column is written. The defaults are those of typing."""

    decimal: str = "point"
    date_order: str | None = None
    rates: str = "percent"
    small_bands: str | None = None
    power: int = 0  # The heading's scale, for cells that have none of their own.
    unit: str | None = None  # The heading's: "ghz", "months".
    languages: frozenset[str] = ENGLISH  # Those in which to look up a cell's word for a scale.
    settled_power: int | None = None  # What the analyst says of a word with two meanings.


def parse_field(field: Field, text: str) -> float | str:
    """A typed value; NaN or "" if blank. The field's range is left to its table's checks.

    1,234 has a thousands separator, as the window shows numbers, but 1,5 is one and a half.
    A number may be arithmetic, such as =28.15*2e6.
    """

    def read(decimal: str) -> float | str:
        is_sum = field.numeric and is_arithmetic(text)
        plain = worked_out(text, decimal, rate=field.kind == "rate") if is_sum else text
        return read_cell(field, plain, Conventions(decimal=decimal))

    try:
        return read("point")
    except InputError as error:
        try:
            return read("comma")
        except InputError as other:
            cause = other if "does not fit the column" in str(error) else error
            raise InputError(str(cause), field.name) from None


def field_value(field: Field, cell: Cell, conventions: Conventions | None = None) -> float | str:
    """A cell's value. With no conventions, it is read as if it were typed."""
    return (
        read_cell(field, cell, conventions) if conventions else parse_field(field, shown_text(cell))
    )


def stated_currencies(text: str) -> tuple[str, ...]:
    """The currencies that an amount's own sign can mean: EUR for €1.2bn, and none for 1.2bn."""
    return currencies_of(currency_sign_in(text))


def currency_sign_in(text: str, languages: frozenset[str] = ENGLISH) -> str:
    try:
        return amount_parts(re.sub(r"\d(?:[\d.,' ]*\d)?", "1", tidy(text)), languages)[1].sign
    except InputError:
        return ""


def read_cell(field: Field, cell: Cell, conventions: Conventions) -> float | str:
    """A cell's value; NaN or "" if blank."""
    if field.kind == "text":
        return cell_text(cell)
    if isinstance(cell, Formatted) and field.numeric:
        return _as_formatted(field, cell, conventions)
    if isinstance(cell, float) and field.numeric:
        if isinstance(cell, Percent) and field.kind == "rate":
            return float(cell)
        text = cell_text(cell).replace(".", "," if conventions.decimal == "comma" else ".")
    elif isinstance(cell, date):
        if field.kind != "date":
            raise InputError(f"The cell holds a date, {cell_text(cell)}, where none belongs.")
        return date_of_cell(cell)
    else:
        text = tidy(cell_text(cell)).removeprefix("'")
    if not text or (text == "-" and not field.required):
        return math.nan if field.numeric else ""
    if field.kind == "country" and text == "NA":
        return "NAM"
    _refuse_non_values(field, text)
    return _number(field, text, conventions) if field.numeric else _word(field, text, conventions)


def _as_formatted(field: Field, cell: Formatted, conventions: Conventions) -> float | str:
    words = f"{cell.showing.before} {cell.showing.after}"
    is_plain = unit_shown(cell.showing) and (
        money_unit(words) == money_unit(words, conventions.languages)
    )
    if is_plain and field.name in (*AMOUNTS, "population"):
        power = stored_power(cell, conventions.power)
        return read_cell(field, float(cell), replace(conventions, power=power))
    try:
        return read_cell(field, shown_text(cell), replace(conventions, decimal="point"))
    except InputError as error:
        raise InputError(f"{error} That is how the cell's number format shows it.") from None


def _refuse_non_values(field: Field, text: str) -> None:
    if text == UNCALCULATED:
        raise InputError(
            "The cell has a formula but no stored result. Open the workbook in a spreadsheet, "
            "recalculate it and save it."
        )
    if _ERROR.fullmatch(text):
        raise InputError(f"The cell holds the spreadsheet error {text}.")
    if text.lower() in UNKNOWN:
        advice = "Give one" if field.required else "Give one or leave it blank"
        raise InputError(f"“{text}” says that there is no value for {field.title}. {advice}.")
    if field.name in ("term_years", "expiry"):
        refuse_indefinite(text)


def _number(field: Field, text: str, conventions: Conventions) -> float:
    decimal = conventions.decimal
    if field.kind == "rate":
        digits = PERCENT_SIGN.sub("", text)
        is_percent = digits != text or conventions.rates == "percent"
        return float(exact_number(digits, decimal).scaleb(-2 if is_percent else 0))
    if field.name in ("band_mhz", "mhz", "term_years") and text.startswith("-"):
        return float(exact_number(text, decimal))  # For the range check to name.
    if field.name == "band_mhz":
        return read_band(text, decimal, conventions.unit, conventions.small_bands)
    if field.name == "mhz":
        return read_bandwidth(text, decimal, conventions.unit)
    if field.name == "term_years":
        return read_term(text, decimal, conventions.unit)
    if text.isdecimal() and text.isascii():  # Most amounts, and much the quickest.
        return float(f"{text}e{conventions.power}")
    if field.name == "population":
        text = re.sub(r"(?i) ?\b(people|persons|inhabitants|residents|pops?)$", "", text)
    if field.name == "tier":
        text = re.sub(r"(?i)^tier ?", "", text)
    if field.name == "price" and re.search(r"(?i)package|bundle|combined", text):
        raise InputError(
            f"“{text}” is a price for a package of bands. Give the number alone, and name the "
            "package in a column “Package”."
        )
    number, power, sign = read_amount(
        text, decimal, conventions.languages, conventions.settled_power
    )
    if sign and field.name in ("population", "instalments", "tier", "year"):
        raise InputError(f"“{text}” is an amount of money, which {field.title} is not.")
    return float(Decimal.scaleb(number, conventions.power if power is None else power))


def _word(field: Field, text: str, conventions: Conventions) -> str:
    if field.kind == "date":
        return read_date(text, conventions.date_order)
    if field.kind == "country":
        code = country_code(text)
        if code is None or (code == EURO_AREA and code not in field.choices):
            raise InputError(f"“{text}” is not a country's name or ISO code.")
        return code
    if field.kind == "currency":
        codes = currencies_of(text)
        if len(codes) == 1 or text == "£":
            return codes[0]
        if codes:
            raise InputError(f"“{text}” could be {codes[0]}, {codes[1]} or another. Give the code.")
        raise InputError(f"“{text}” is not a currency. Give its ISO code, such as EUR.")
    word = _CHOICE_WORDS.get(text.lower(), text.lower())
    for choice in field.choices:
        if choice.lower() in (word, word.replace(" ", "_"), word.removesuffix("s")):
            return choice
    raise InputError(f"{field.title} must be one of {', '.join(field.choices)}, not “{text}”.")
