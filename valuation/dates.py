"""Dates that may be known only to the month or year, and the years between them."""

import re
from calendar import monthrange
from datetime import date

import numpy as np
import pandas as pd

from valuation.arrays import Days, Floats, Ints, Texts

ONE_DAY = np.timedelta64(1, "D")
FIRST_YEAR, LAST_YEAR = 1900, 2200
_ISO = re.compile(r"(\d{4})(?:-(\d\d)(?:-(\d\d))?)?", re.ASCII)


def to_date(text: str) -> date | None:
    """The day that `2018-04-05`, `2018-04` (the 15th) or `2018` (1 July) stands for, else None."""
    match = _ISO.fullmatch(text)
    if not match or not FIRST_YEAR <= int(match[1]) <= LAST_YEAR:
        return None
    year, month, day = match.groups()
    try:
        return date(int(year), int(month or 7), int(day or (15 if month else 1)))
    except ValueError:
        return None


def period_end(text: str, *, last: bool) -> str:
    """The first or last day of a year or month. Anything else comes back as it is."""
    day = to_date(text)
    if day is None or len(text) == len("2018-04-05"):
        return text
    month = day.month if len(text) > len("2018") else 12 if last else 1
    return date(day.year, month, monthrange(day.year, month)[1] if last else 1).isoformat()


def to_days(texts: Texts | pd.Series) -> Days:
    """`to_date` for a column; NaT where there is no date."""
    codes, distinct = pd.factorize(np.asarray(texts, dtype=object))
    # numpy reads text many times faster than it reads date objects.
    days = [day.isoformat() if (day := to_date(text)) else "NaT" for text in distinct]
    return np.array(days, dtype="datetime64[D]")[codes]


def calendar_year(days: Days) -> Ints:
    return days.astype("datetime64[Y]").astype(np.int64) + 1970


def year_elapsed(days: Days) -> Floats:
    """The share of its calendar year that has passed before each day."""
    year = days.astype("datetime64[Y]")
    first, following = year.astype("datetime64[D]"), (year + 1).astype("datetime64[D]")
    return np.asarray((days - first) / (following - first))


def years_between(start: Days, end: Days) -> Floats:
    """Whole anniversaries, plus the days left over as a share of the days to the next one.

    Negative when `end` is the earlier. 29 February's anniversary is the 28th.
    """
    earlier, later = np.minimum(start, end), np.maximum(start, end)
    month = earlier.astype("datetime64[M]")
    days_into_month = earlier - month.astype("datetime64[D]")

    def anniversary(years: Ints) -> Days:
        that_month = month + (12 * years).astype("timedelta64[M]")
        last_day = (that_month + 1).astype("datetime64[D]") - ONE_DAY
        day: Days = np.minimum(that_month.astype("datetime64[D]") + days_into_month, last_day)
        return day

    whole = calendar_year(later) - calendar_year(earlier)
    whole = whole - (anniversary(whole) > later)
    last, following = anniversary(whole), anniversary(whole + 1)
    years = whole + (later - last) / (following - last)
    return np.where(end < start, -years, years)


def term_between(start: Days, expiry: Days) -> Floats:
    """A licence's term in years: its expiry date is its last day."""
    return years_between(start, expiry + ONE_DAY)


def as_day(day: date) -> Days:
    return np.array(day, dtype="datetime64[D]")
