from calendar import monthrange
from datetime import date, timedelta
from itertools import product

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from valuation.equations.dates import (
    calendar_year,
    term_between,
    to_date,
    to_days,
    year_elapsed,
    years_between,
)


def days(*texts):
    return [to_days([text]) for text in texts]


@pytest.mark.parametrize(
    ("start", "end", "years"),
    [
        ("2014-03-01", "2028-03-01", 14),
        ("2015-05-04", "2028-06-18", 13 + 45 / 365),
        ("2019-06-01", "2020-05-31", 365 / 366),
        ("2020-02-29", "2021-02-28", 1),
        ("2020-02-29", "2024-02-28", 3 + 365 / 366),
        ("2020-02-29", "2024-02-29", 4),
        ("2028-06-18", "2015-05-04", -(13 + 45 / 365)),
        ("2018", "2019-07", 1 + 14 / 366),
    ],
)
def test_years_between(start, end, years):
    assert years_between(*days(start, end))[0] == years


def test_years_between_the_ends_of_months_agree_with_counting_anniversaries():
    def expected(start, end):
        def anniversary(year):
            return date(year, start.month, min(start.day, monthrange(year, start.month)[1]))

        year = end.year - (anniversary(end.year) > end)
        last, following = anniversary(year), anniversary(year + 1)
        return year - start.year + (end - last) / (following - last)

    years, months = (1900, 1996, 2000, 2023, 2024, 2025, 2100, 2200), (2, 3, 5, 12)
    firsts = [date(year, month, 1) for year, month in product(years, months)]
    dates = [first - timedelta(back) for first, back in product(firsts, range(4))]
    pairs = [(start, end) for start, end in product(dates, dates) if start <= end]
    starts, ends = np.array(pairs, dtype="datetime64[D]").T
    counted = [expected(*pair) for pair in pairs]
    assert years_between(starts, ends).tolist() == counted
    assert (-years_between(ends, starts)).tolist() == counted


def test_an_expiry_is_the_last_day():
    assert term_between(*days("2015-01-01", "2029-12-31"))[0] == 15


def test_a_month_is_its_15th_and_a_year_is_1_july():
    assert [to_date("2021-12"), to_date("2008")] == [date(2021, 12, 15), date(2008, 7, 1)]


@pytest.mark.parametrize("text", ["", "2021-02-30", "2021-13", "2021-00", "21", "1066", "２０２１"])
def test_what_is_no_date(text):
    assert to_date(text) is None


@given(st.from_regex(r"(18|19|20|22)\d\d(-[01]\d(-[0-3]\d)?)?.?", fullmatch=True) | st.text())
@example("2020-02-29")
@example("2021-02-29")
@example("2020\0")
def test_a_column_reads_as_each_of_its_dates_does(text):
    assert to_days([text])[0].item() == to_date(text)


@given(st.dates(date(1900, 1, 1), date(2200, 12, 31)))
def test_the_calendar_agrees_with_pythons(day):
    (found,) = days(day.isoformat())
    length = date(day.year, 12, 31).timetuple().tm_yday
    assert calendar_year(found)[0] == day.year
    assert year_elapsed(found)[0] == (day.timetuple().tm_yday - 1) / length


def test_one_bad_date_in_a_column_spoils_no_other():
    texts = ["2021-02-29", "2020-02-29", "today", "2018", "", "2018-04-05 2018-04-06", "1899-12-31"]
    expected = [None, date(2020, 2, 29), None, date(2018, 7, 1), None, None, None]
    assert to_days(texts).tolist() == expected
    assert to_days(texts[5:6]).tolist() == [None]


def test_every_month_and_day_that_can_be_written_reads_as_pythons_calendar_has_it():
    def expected(text):
        try:
            return date.fromisoformat(text) if "1900" <= text[:4] <= "2200" else None
        except ValueError:
            return None

    years = 0, 1899, 1900, 2000, 2023, 2024, 2100, 2200, 2201, 9999
    months, days_of_month = [*range(14), 99], [*range(33), 99]
    texts = [f"{y:04}-{m:02}-{d:02}" for y in years for m in months for d in days_of_month]
    assert to_days(texts).tolist() == list(map(expected, texts))
    assert to_days([*texts, "2018"]).tolist() == [*map(expected, texts), date(2018, 7, 1)]
    assert to_days([]).tolist() == []
