"""Which of two editions is the older, as far as their names tell."""

import re
from functools import cache

import pandas as pd

from app.readers.reference.periods import date_order, period_in
from app.readers.values.dates import month_number
from app.tables.formats import counted, listed

_DAY = re.compile(r"\d{4}-\d\d(-\d\d)?\b|\d\d?[/.]\d\d?[/.]\d{4}")
_MONTH_AND_YEAR = re.compile(r"([^\W\d]+)\.? ((?:19|20)\d\d)\b")
_YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d(?!\d)")
_VERSION = re.compile(r"Version (\d+)\.(\d+)")


@cache
def edition_date(edition: str, source: str = "") -> tuple[int, ...]:
    """Its year, month and day, as far as they are given. A source may end in a month and year."""
    for text in (edition, source):
        if (day := _DAY.search(text)) and (period := period_in(day[0], date_order([day[0]]))):
            return (period.year, period.month, period.day)[: 3 if period.kind == "day" else 2]
        if (named := _MONTH_AND_YEAR.search(text)) and (month := month_number(named[1])):
            return int(named[2]), month
        if text is edition and (year := _YEAR.search(text)):
            return (int(year[0]),)
    return ()


@cache
def is_older(edition: str, source: str, other_edition: str, other_source: str) -> bool:
    versions = [_VERSION.fullmatch(each) for each in (edition, other_edition)]
    if versions[0] and versions[1]:
        return float(".".join(versions[0].groups())) < float(".".join(versions[1].groups()))
    one, other = edition_date(edition, source), edition_date(other_edition, other_source)
    shared = min(len(one), len(other))
    return one[:shared] < other[:shared]


def older_than_held(pairs: pd.DataFrame) -> pd.Series:
    """Which new figures are from an older edition than the figures that they would replace."""
    names = pairs[["edition", "source", "old_edition", "old_source"]].fillna("").to_numpy()
    return pd.Series([is_older(*each) for each in names], pairs.index, bool)


def older_edition_warning(older: pd.DataFrame) -> str:
    def named(prefix: str) -> str:
        names = older[[f"{prefix}source", f"{prefix}edition"]].drop_duplicates().to_numpy()
        return listed((", ".join(filter(None, each)) for each in names), 3, "; ")

    return (
        f"This edition ({named('')}) is older than the study's ({named('old_')}), and differs "
        f"from it in {counted(len(older), 'figure')}."
    )
