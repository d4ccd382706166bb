"""Daily, monthly and quarterly figures as yearly averages. A part of a year is never a year."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from itertools import pairwise
from statistics import fmean

import pandas as pd

from app.readers.reference.periods import Period
from app.readers.reference.reading import Remarks
from app.readers.reference.series_codes import NAMEABLE
from app.tables.formats import listed
from app.tables.reference import RATE_SERIES
from valuation.inputs.countries import country_name

_SHORTEST_STEPS = {"yearly": 360, "quarterly": 89, "monthly": 28, "weekly": 7, "daily": 0}  # Days.
_IN_A_YEAR = {"quarterly": 4, "monthly": 12}
_LONGEST_HOLIDAY = 14  # Days. Some markets close for eleven at the lunar new year.


def yearly_figures(entries: pd.DataFrame, remarks: Remarks) -> pd.DataFrame:
    """A row for each stream, country and year. The file's own yearly figure outranks an average."""
    kinds = pd.Series([period.kind for period in entries["period"]], entries.index, object)
    if (is_yearly := kinds == "year").all():
        return entries
    parts, partial = [entries[is_yearly]], set()
    # Where a publisher has no rate for a holiday, its workbook may hold a zero.
    usable = ~is_yearly & ((entries["value"] > 0) | entries["series"].isin(RATE_SERIES))
    for _, rows in entries[usable].groupby(["stream", "country", kinds[usable]]):
        first, periods = rows.iloc[0], rows["period"].tolist()
        frequency = _frequency(periods, first["series"])
        if reason := _why_not(first, frequency):
            remarks.say(f"{NAMEABLE[first['series']]} was left out: {reason}")
            continue
        by_year: dict[int, dict[date, float]] = defaultdict(dict)
        for period, value in zip(periods, rows["value"], strict=True):
            by_year[period.year][period.start] = value
        means = {y: fmean(v.values()) for y, v in by_year.items() if _is_whole(list(v), frequency)}
        partial |= {(first["series"], first["country"], year) for year in by_year.keys() - means}
        if means:
            _say_how(first["series"], periods[0], frequency, remarks)
        whole = rows[rows["year"].isin(means)].drop_duplicates("year")
        parts.append(whole.assign(value=whole["year"].map(means).astype(float)))
    years = pd.concat(parts).drop_duplicates(["stream", "country", "year"])
    if partial := partial - set(zip(years["series"], years["country"], years["year"], strict=True)):
        names = dict.fromkeys(f"{country_name(code)} {year}" for _, code, year in sorted(partial))
        remarks.say(f"Left out, as the file has only part of the year: {listed(names, 6)}.")
    return years


def _frequency(periods: Sequence[Period], series: str) -> str:
    if periods[0].kind == "quarter":
        return "quarterly"
    days = sorted({period.start for period in periods})
    step = min(((later - day).days for day, later in pairwise(days)), default=365)
    frequency = next(name for name, shortest in _SHORTEST_STEPS.items() if step >= shortest)
    if frequency != "yearly" or series.startswith("population") or series == "density":
        return frequency
    # Publishers date a whole year by its first or last day. Any other day is just that day.
    dated = {(period.kind, period.month, period.day) for period in periods}
    return "yearly" if dated in ({("day", 1, 1)}, {("day", 12, 31)}) else "monthly"


def _why_not(first: pd.Series, frequency: str) -> str:
    """Why a year's average of figures such as this one would not be the year's figure."""
    if frequency != "yearly" and first["series"] == "gdp_per_capita":
        return (
            f"{frequency} figures may be for the period or at a yearly rate. Import the yearly "
            "series."
        )
    if frequency != "yearly" and first["series"] in RATE_SERIES and not first["on_year_before"]:
        return (
            f"{frequency} rates may be changes on the period before or on the year before. Import "
            "the price index, or yearly rates."
        )
    return ""


def _say_how(series: str, first: Period, frequency: str, remarks: Remarks) -> None:
    title = NAMEABLE[series]
    if frequency != "yearly" and series in RATE_SERIES:
        remarks.warn(
            f"{title} is the average of each year's {frequency} rates, which is only close to the "
            "year's own rate. The price index gives that exactly."
        )
    elif frequency != "yearly":
        remarks.say(f"{title} is the average of each year's {frequency} figures.")
    elif first.month == 12 and not series.startswith("population"):
        remarks.warn(
            f"{title} is dated 31 December, and was taken as the whole year's. Do not use it if it "
            "is the figure on that day."
        )


def _is_whole(days: list[date], frequency: str) -> bool:
    if frequency == "yearly":
        return True
    if frequency in _IN_A_YEAR:
        count = _IN_A_YEAR[frequency]
        return len({(day.month - 1) * count // 12 for day in days}) == count
    start, *_, end = days = [date(days[0].year, 1, 1), *sorted(days), date(days[0].year, 12, 31)]
    at_the_ends = max(days[1] - start, end - days[-2]).days
    longest = max(later - day for day, later in pairwise(days)).days
    return longest <= _LONGEST_HOLIDAY and at_the_ends <= _SHORTEST_STEPS["weekly"]
