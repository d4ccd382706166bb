from datetime import date, timedelta

import pytest

from valuation import InputError

TAIWAN = {"values": {"country": "TWN"}}


def weekdays(first, last):
    days = (first + timedelta(n) for n in range((last - first).days + 1))
    return [day for day in days if day.weekday() < 5]


def table(heading, pairs):
    return f"{heading}\n" + "".join(f"{when},{value}\n" for when, value in pairs)


@pytest.mark.parametrize(
    "spell",
    [
        "{y}-{m:02}-01".format,
        "{y}-{m:02}".format,
        "{y}M{m:02}".format,
        "{m}/1/{y}".format,
        "01/{m:02}/{y}".format,
        lambda y, m: date(y, m, 1).strftime("%b %Y"),
        lambda y, m: date(y, m, 1).strftime("%Y %b").upper(),
    ],
)
def test_twelve_months_make_a_year_and_eleven_do_not(imported, spell):
    months = [(y, m) for y in (2020, 2021) for m in range(1, 13)][:-1]
    text = table("Date,Exchange rate", ((spell(y=y, m=m), 20 + m) for y, m in months))
    done = imported(text, **TAIWAN)
    assert done.values == {("exchange_rate", "TWN", 2020): 26.5}
    assert "only part of the year: Taiwan 2021" in done.said


def test_months_in_a_column_of_their_own_or_across(imported):
    down = table("Year,Month,Exchange rate", ((f"2020,{m}", 20 + m) for m in range(1, 13)))
    across = "Exchange rate\nYear,Q1,Q2,Q3,Q4\n2020,25,26,27,28\n2021,30,30,,\n"
    for text in (down, across):
        assert imported(text, **TAIWAN).values == {("exchange_rate", "TWN", 2020): 26.5}


def test_daily_rates_in_dollars_are_inverted_and_then_averaged(imported):
    days = weekdays(date(2019, 1, 10), date(2021, 12, 20))
    rates = {day: 0.5 if day.month <= 6 else 0.8 for day in days} | {date(2020, 7, 3): "."}
    done = imported(table("observation_date,DEXUSAL", rates.items()))
    # 2020 had 130 weekdays to the end of June and 132 after, one of them the holiday.
    assert done.years("exchange_rate AUS") == pytest.approx({2020: (130 * 2 + 131 * 1.25) / 261})
    assert "part of the year: Australia 2019 and Australia 2021" in done.said


def test_a_gap_of_a_month_spoils_a_year_of_days(imported):
    days = [day for day in weekdays(date(2020, 1, 1), date(2020, 12, 31)) if day.month != 5]
    with pytest.raises(InputError, match="only part of the year"):
        imported(table("DATE,DEXTAUS", ((day, 30) for day in days)))


@pytest.mark.parametrize("when", ["{}-06-30", "{}-01", "{}-Q4"])
def test_one_month_or_day_of_each_year_is_not_the_year(imported, when):
    text = table("Date,Exchange rate", ((when.format(year), 30) for year in (2020, 2021)))
    with pytest.raises(InputError, match="only part of the year"):
        imported(text, **TAIWAN)


def test_a_year_dated_by_its_last_day_is_taken_with_a_warning(imported):
    done = imported("Date,Exchange rate\n2020-12-31,29\n2021-12-31,28\n", **TAIWAN)
    assert "Warning. Exchange rate is dated 31 December" in done.said


def test_quarterly_rates_are_averaged_only_if_they_are_on_the_year_before(imported):
    rates = [(f"2020 Q{quarter}", quarter) for quarter in (1, 2, 3, 4)]
    with pytest.raises(InputError, match="changes on the period before or on the year before"):
        imported(table("Quarter,Inflation (%)", rates), **TAIWAN)
    done = imported(table("Quarter,Inflation (% y/y)", rates), **TAIWAN)
    assert done.values == pytest.approx({("inflation", "TWN", 2020): 0.025})
    assert "only close to" in done.said
    with pytest.raises(InputError, match="for the period or at a yearly rate"):
        imported(table("Quarter,GDP per capita", rates), **TAIWAN)


def test_an_index_outranks_averaged_rates_and_a_stated_year_outranks_its_months(imported):
    rows = [(f"{y}Q{q}", f"9,{i}") for y, i in ((2020, 100), (2021, 102)) for q in (1, 2, 3, 4)]
    done = imported(table("Period,Inflation (% y/y),CPI", rows), **TAIWAN)
    assert done.years("inflation TWN") == pytest.approx({2020: 0.09, 2021: 0.02})
    rows = [*((f"2020Q{q}", 30) for q in (1, 2, 3, 4)), (2020, 29.5)]
    assert imported(table("Period,FX", rows), **TAIWAN).years("exchange_rate TWN") == {2020: 29.5}


@pytest.mark.parametrize(
    "rows", ["Year,CPI\n2019-20,100\n2020-21,102", "Year,Period,CPI\n2020,H1,9"]
)
def test_financial_years_and_halves_are_refused(imported, rows):
    with pytest.raises(InputError, match="not a calendar year"):
        imported(rows, **TAIWAN)
