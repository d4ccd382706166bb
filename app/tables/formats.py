"""Numbers and dates as an analyst reads them: separators, units and no false precision."""

import math
import re
from collections.abc import Callable, Sequence
from datetime import date
from functools import cache
from typing import Any, Literal, TypeAlias

from babel.numbers import get_currency_symbol

from valuation.inputs.countries import country_name
from valuation.wording import counted as counted
from valuation.wording import listed as listed

Style: TypeAlias = Literal[
    "text",  # as it is
    "country",  # an ISO code, shown as the name
    "date",  # a date, or ISO text to the day, month or year
    "year",  # 2028
    "whole",  # 27,614,411
    "number",  # an input, every digit that it has: 39.6
    "amount",  # two decimals: 1,234.50
    "price",  # per MHz per head: four decimals, or three significant figures if that is more
    "factor",  # six significant figures
    "percent",  # 8.49%
    "p_value",  # four decimals, or <0.0001
]
LARGE_SIZES = ((1e12, "tn"), (1e9, "bn"), (1e6, "m"))
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_HYPHEN_FOR_MINUS = re.compile(r"(?<![^\s(])-(?=\d)")


def shown(value: Any, style: Style) -> str:
    """A value in a style. Nothing is shown for no value."""
    if value is None or value != value:
        return ""
    if isinstance(value, str) and style not in ("country", "date"):
        return value
    return _STYLES[style](value)


def percent_text(rate: float) -> str:
    """A rate as it would have been typed: 90%, 8.49%."""
    return f"{rate * 100:.10g}%"


def typeset(text: str) -> str:
    """With true minus signs, for reading. What a spreadsheet may have to parse keeps hyphens."""
    return _HYPHEN_FOR_MINUS.sub("−", text)


def significant(value: float, figures: int, least_decimals: int = 0) -> str:
    if value == 0 or not math.isfinite(value):
        return f"{value:.{least_decimals}f}"
    decimals = max(least_decimals, figures - 1 - math.floor(math.log10(abs(value))))
    return f"{value:,.{decimals}f}" if decimals <= 12 else f"{value:.{figures - 1}e}"


@cache
def currency_sign(currency: str) -> str:
    """A$, €, US$; for a currency with no sign, its code and a space."""
    sign = "US$" if currency == "USD" else get_currency_symbol(currency, "en")
    return f"{sign} " if sign[-1:].isalpha() else sign


def money(value: float, currency: str, unit: float | None = None) -> str:
    """A large amount for a sentence or a headline: A$10.13bn, €853.0m.

    With a `unit`, such as an axis's 1e9, it is in that whatever its size.
    """
    sign = ("−" if value < 0 else "") + currency_sign(currency)
    for size, suffix in LARGE_SIZES:
        if (unit or abs(value)) >= size * 0.99995:
            return f"{sign}{significant(abs(value) / size, 4)}{suffix}"
    return f"{sign}{significant(abs(value), 3)}"


def price_unit(currency: str) -> str:
    return f"{currency_sign(currency).strip()}/MHz/pop"


def in_money(title: str, currency: str) -> str:
    return f"{title} ({currency_sign(currency).strip()})"


def deals_named(ids: Sequence[str]) -> str:
    """Deal AUS-2017-700, or 12 deals."""
    return f"deal {ids[0]}" if len(ids) == 1 else counted(len(ids), "deal")


def _date(value: date | str) -> str:
    parts = str(value)[:10].split("-")
    if len(parts) < 2:
        return parts[0]
    day = f"{int(parts[2])} " if len(parts) == 3 else ""
    return f"{day}{_MONTHS[int(parts[1]) - 1]} {parts[0]}"


def _fixed(value: float, decimals: int) -> str:
    return f"{value:z,.{decimals}f}"


_STYLES: dict[Style, Callable[[Any], str]] = {
    "text": str,
    "country": country_name,
    "date": _date,
    "year": lambda value: f"{value:.0f}",
    "whole": lambda value: _fixed(value, 0),
    "number": lambda value: f"{value:,.15g}" if abs(value) < 1e15 else _fixed(value, 0),
    "amount": lambda value: _fixed(value, 2),
    "price": lambda value: significant(value, 3, 4 if abs(value) < 100 else 2),
    "factor": lambda value: significant(value, 6),
    "percent": lambda value: f"{_fixed(value * 100, 2)}%",
    "p_value": lambda value: "<0.0001" if value < 0.0001 else _fixed(value, 4),
}
