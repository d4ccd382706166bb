"""Dates that may be known only to the month or year, and the years between them."""

import re
from calendar import monthrange
from datetime import date

import numpy as np
import pandas as pd

from valuation.arrays import Days, Floats, Ints, Texts, coded_texts

ONE_DAY = np.timedelta64(1, "D")
FIRST_YEAR, LAST_YEAR = 1900, 2200
_NO_DATE, _NO_DAY = "0000-00-00", np.datetime64("NaT", "D")
_ISO = re.compile(r"(\d{4})(?:-(\d\d)(?:-(\d\d))?)?", re.ASCII)
_DIGITS_TO_ZEROS = bytes.maketrans(b"123456789", b"000000000")
_REST_OF_DATE = {len("2018"): "-07-01", len("2018-04"): "-15"}

# The calendar as tables, which numpy indexes far faster than it converts between date units.
# Days count from 1970. From FIRST_YEAR on, every month has 31 places, and those that a short month
# does not need repeat its last day. So a day's anniversaries are always a year's places apart.
_A_MONTH, _A_YEAR = 31, 12 * 31
_MONTH_STARTS = (
    np.arange(f"{FIRST_YEAR}-01", f"{LAST_YEAR + 4}-02", dtype="datetime64[M]")
    .astype("datetime64[D]")
    .astype(np.int64)[:, None]
)
_DAY_AT = np.minimum(_MONTH_STARTS[:-1] + np.arange(_A_MONTH), _MONTH_STARTS[1:] - 1).ravel()
_IS_DAY = np.append(True, _DAY_AT[1:] > _DAY_AT[:-1])
_PLACE_OF_DAY = np.flatnonzero(_IS_DAY)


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
    texts = np.asarray(texts, dtype=object)
    line = _in_a_line(texts.tolist())
    all_whole = line.translate(_DIGITS_TO_ZEROS) == _in_a_line([_NO_DATE]) * len(texts)
    if all_whole:
        return _days_in(line)
    which, distinct = coded_texts(texts)
    whole = [t + _REST_OF_DATE.get(len(t), "") if _ISO.fullmatch(t) else _NO_DATE for t in distinct]
    return _days_in(_in_a_line(whole))[which]


def calendar_year(days: Days) -> Ints:
    """The year that each day is in."""
    return _place(days.astype(np.int64)) // _A_YEAR + FIRST_YEAR


def year_elapsed(days: Days) -> Floats:
    """The share of its calendar year that has passed before each day."""
    number = days.astype(np.int64)
    new_year = _place(number) // _A_YEAR * _A_YEAR
    first, following = _DAY_AT.take(new_year), _DAY_AT.take(new_year + _A_YEAR)
    return np.asarray((number - first) / (following - first))


def decimal_years(days: Days) -> Floats:
    """Each day as its year plus the share of that year that has passed."""
    return np.asarray(calendar_year(days) + year_elapsed(days))


def years_between(start: Days, end: Days) -> Floats:
    """Whole anniversaries, plus the days left over as a share of the days to the next one.

    Negative when `end` is the earlier. 29 February's anniversary is the 28th.
    """
    one, other = start.astype(np.int64), end.astype(np.int64)
    earlier, later = np.minimum(one, other), np.maximum(one, other)
    origin = _place(earlier)
    whole = (_place(later) - origin) // _A_YEAR
    anniversary = origin + whole * _A_YEAR
    last, following = _DAY_AT.take(anniversary), _DAY_AT.take(anniversary + _A_YEAR)
    return np.asarray((whole + (later - last) / (following - last)) * np.sign(other - one))


def term_between(start: Days, expiry: Days) -> Floats:
    """A licence's term in years: its expiry date is its last day."""
    return years_between(start, expiry + ONE_DAY)


def known_terms(start: Days, expiry: Days) -> Floats:
    """`term_between`, or NaN where either day is missing."""
    both = ~np.isnat(start) & ~np.isnat(expiry)
    terms = np.full(len(start), np.nan)
    terms[both] = term_between(start[both], expiry[both])
    return terms


def as_day(day: date) -> Days:
    """A date as numpy holds it."""
    return np.array(day, dtype="datetime64[D]")


def _place(day_numbers: Ints) -> Ints:
    place: Ints = _PLACE_OF_DAY.take(day_numbers - _DAY_AT[0])
    return place


def _in_a_line(texts: list[str]) -> bytes:
    """The texts, each followed by a space."""
    return (" ".join(texts) + " ").encode("ascii", "replace") if texts else b""


def _days_in(line: bytes) -> Days:
    """Read a line of whole dates. numpy's reader is slower, and one bad date stops it."""
    characters = np.frombuffer(line, np.uint8).reshape(-1, len(_NO_DATE) + 1).T
    digit = np.subtract(characters, ord("0"), dtype=np.int32, order="C")
    year = 1000 * digit[0] + 100 * digit[1] + 10 * digit[2] + digit[3]
    month, day = 10 * digit[5] + digit[6], 10 * digit[8] + digit[9]
    real = (year >= FIRST_YEAR) & (year <= LAST_YEAR) & (month >= 1) & (month <= 12)
    real &= (day >= 1) & (day <= _A_MONTH)
    place = real * ((year - FIRST_YEAR) * _A_YEAR + (month - 1) * _A_MONTH + day - 1)
    return np.where(real & _IS_DAY.take(place), _DAY_AT.take(place).view("datetime64[D]"), _NO_DAY)
