from datetime import date

import pytest
from pytest import approx

from app.calculators.catalogue import CALCULATORS
from valuation import InputError


def read(path, text, fractions=False):
    calculator, name = path.split(".")
    return CALCULATORS[calculator].input(name).read(text, fractions)


@pytest.mark.parametrize(
    ("path", "text", "value"),
    [
        ("duration.wacc", "8.4", 0.084),
        ("duration.tilt", "−1 %", -0.01),
        ("duration.price", "A$1.2bn", 1.2e9),
        ("duration.term", "13y45d", 13 + 45 / 365),
        ("duration.term", "2028-06-18 to 2043-06-17", 15),
        ("duration.new_term", "4 May 2015..17 Jun 2028", 13 + 45 / 365),
        ("duration.elapsed", "2015-01-01 to 2018-01-01", 3),
        ("duration.elapsed", "0", 0),
        ("duration.elapsed", " ", None),
        ("recovery.trend", "-1, 1,5", [-0.01, 0.015]),
        ("recovery.trend", "-1%\t1%", [-0.01, 0.01]),
        ("recovery.trend", "-1%\r\n1%\r\n", [-0.01, 0.01]),
    ],
)
def test_spellings(path, text, value):
    assert read(path, text) == approx(value)


@pytest.mark.parametrize(
    "text",
    [
        "2018: 1,200\n2019: 1,250.5\n2020: 1.3k",
        "Year\tEBITDA ($m)\n2020\t1,300\n2019\t1,250.5\n2018\t1,200\n",
        "2018\t2019\t2020\n1200\t1250.5\t1300",
        "Year\t2018\t2019\t2020\nCash flow\t1200\t1250.5\t1300",
        "year,value\n2018,1200\n2019,1250.5\n2020,1300",
        "2018 1200; 2019 1250,5; 2020 1 300",
        "2018:1200,2019:1250.5,2020:1300",
    ],
)
def test_a_pasted_series(text):
    first_year, values = read("tilt.levels", text)
    assert (first_year, list(values)) == (2018, [1200, 1250.5, 1300])


@pytest.mark.parametrize(
    ("text", "amounts"),
    [
        ("274.5,159.9,159.9", [274.5, 159.9, 159.9]),
        ("274,500,000; 159,900,000", [274.5e6, 159.9e6]),
        ("274,500,000, 159,900,000", [274.5e6, 159.9e6]),
        ("274 500 000\n159 900 000", [274.5e6, 159.9e6]),
        ("200,50\n150,25", [200.5, 150.25]),
        ("100,000;", [1e5]),
        ("5\t6\t7", [5, 6, 7]),
    ],
)
def test_instalments(text, amounts):
    assert list(read("payments.instalments", text).amounts) == amounts


def test_dated_instalments_and_quoted_terms():
    amounts, dates = read("payments.instalments", "18 Jun 2028\t5m\n2029-07-01,6m")
    assert (list(amounts), dates) == ([5e6, 6e6], [date(2028, 6, 18), date(2029, 7, 1)])
    terms, rates = read("yield-curve.rates", "6m: 3\n2y 3.5%\n10\t4,5")
    assert (list(terms), list(rates)) == ([0.5, 2, 10], [0.03, 0.035, 0.045])
    assert list(read("yield-curve.rates", "3 %\n4 %").terms) == [1, 2]


@pytest.mark.parametrize(
    ("path", "text", "cause"),
    [
        ("duration.price", "", "Price is needed"),
        ("duration.new_term", "-", "no value"),
        ("duration.term", "2028 to 2043", "to the day"),
        ("duration.term", "2043-01-01 to 2028-01-01", "earlier date"),
        ("recovery.life", "20y6m", "whole number"),
        ("recovery.trend", "1,,2", "nothing at place 2"),
        ("recovery.trend", "1, -100", "At place 2: Price trend must be more than -100%"),
        ("tilt.levels", "100\n104", "a year before each"),
        ("tilt.levels", "2018: 100\n2020: 104", "lacks 2019"),
        ("tilt.levels", "2018: 100\n2018: 104", "2018 twice"),
        ("tilt.levels", "2018: 100\n2019: 4%", "At 2019"),
        ("tilt.levels", "2018\t100\t1\n2019\t104\t2\n2020\t108\t3", "more than two columns"),
        ("tilt.levels", "2018\t100\t1\n2019\t104\t2", "Year must be"),
        ("payments.instalments", "100,200,300", "one amount or several"),
        ("payments.instalments", "2028-01-01: 5\n6", "before every value"),
        ("payments.instalments", "n/a\n6", "no value"),
        ("yield-curve.rates", "1: 3\n1: 4", "each term once"),
        ("yield-curve.rates", "3\t4\t5\n" * 2 + "3\t4\t5", "more than two columns"),
        ("yield-curve.rates", "3;" * 101, "at most 100 years"),
    ],
)
def test_what_cannot_be_read_says_why(path, text, cause):
    with pytest.raises(InputError, match=cause) as caught:
        read(path, text)
    assert caught.value.field == path.split(".")[1]
