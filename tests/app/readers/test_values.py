import math
from contextlib import suppress
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app.readers.files.cells import Month, Percent
from app.readers.values.columns import read_numbers
from app.readers.values.countries import country_code, country_of_number
from app.readers.values.field_value import Conventions, parse_field, read_cell, stated_currencies
from valuation import InputError
from valuation.inputs.countries import country_names
from valuation.inputs.deals import DEAL_FIELDS

READINGS = {
    "price": {
        "1,234.5": 1234.5, "1.234,5": 1234.5, "1 234,5": 1234.5, "1\u202f234,5": 1234.5,
        "1'234.5": 1234.5, "12,34,567": 1234567, "1,234": 1234, "1,5": 1.5, "1.35E+11": 135e9,
        "€1.2bn": 1_200_000_000, "A$853m": 853_000_000, "1,2 Mrd. €": 1_200_000_000,
        "USD1.1B": 1_100_000_000, "Rs 1,000 crore": 1e10, "4.35 million": 4_350_000,
        "5 MXN": 5, "−5": -5, "１２": 12, "Rs.500": 500,
    },
    "mhz": {
        "2x10": 20, "2x10 MHz": 20, "2×10 + 5": 25, "2 X 12,5": 25, "1x5 MHz abstrakt": 5,
        "20 (2x10)": 20, "0.4 GHz": 400, "2x200 kHz": 0.4, "3 x 2x5": 30, "10x2": 20,
        "2.0E+01": 20, "40 MHz unpaired": 40, "2x10 MHz paired": 20,
    },
    "band_mhz": {
        "3.6 GHz": 3600, "1,8 GHz (gepaart)": 1800, "3400-3800": 3600, "3.4–3.8 GHz": 3600,
        "700MHz band": 700, "1,800": 1800, "703-733/758-788": 745.5, "50 MHz": 50, "2.6E+03": 2600,
    },
    "term_years": {
        "15": 15, "15 years": 15, "15-year": 15, "13y 45d": 13 + 45 / 365, "180 months": 15,
        "11 years 9 months": 11.75, "11,75": 11.75,
    },
    "wacc": {"8.5%": 0.085, "8.5": 0.085, "8,49 %": 0.0849, "-1": -0.01},
    "award_date": {
        "2018-04-05": "2018-04-05", "2018/4/5": "2018-04-05", "2018-04-05T10:00:00Z": "2018-04-05",
        "25/04/2018": "2018-04-25", "4/25/18": "2018-04-25", "5 April 2018": "2018-04-05",
        "April 5th, 2018": "2018-04-05", "05-Apr-18": "2018-04-05", "5. März 2018": "2018-03-05",
        "Apr 2018": "2018-04", "Apr-18": "2018-04", "04/2018": "2018-04", "2018": "2018",
        "20180405": "2018-04-05", "5/5/35": "2035-05-05",
    },
    "country": {
        "UK": "GBR", "South Korea": "KOR", "Korea, Rep.": "KOR", "Türkiye": "TUR", "NA": "NAM",
        "Niger": "NER", "deu": "DEU", "Deutschland": "DEU", "Bahamas, The": "BHS",
        "Germany (DE)": "DEU", "Taiwan Province of China": "TWN", "Congo, Dem. Rep.": "COD",
    },
    "currency": {"eur": "EUR", "€": "EUR", "A$": "AUD", "US dollars": "USD", "£": "GBP"},
    "kind": {"Auction": "auction", "Reserve price": "reserve"},
    "population": {"25.7m": 25_700_000},
}  # fmt: skip


@pytest.mark.parametrize(
    ("name", "text", "value"),
    [(name, text, value) for name, cases in READINGS.items() for text, value in cases.items()],
)
def test_reads(name, text, value):
    expected = pytest.approx(value, rel=1e-15) if name == "term_years" else value
    assert parse_field(DEAL_FIELDS[name], text) == expected


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        *[
            ("band_mhz", text, "package of bands")
            for text in ("700/800", "800 + 1800 MHz", "800-900", "700-2600", "700,800", "multiband")
        ],
        ("band_mhz", "3.6", "3.6 GHz"),
        ("price", "n/a", "n/a"),
        ("price", "#DIV/0!", "spreadsheet error"),
        ("price", "1,23,4", "not a number"),
        ("price", "100²", "not a number"),
        ("price", "5 per MHz", "not a number"),
        ("price", "100-200", "not a number"),
        ("price", "inf", "not a number"),
        ("term_years", "Indefinite", "indefinite term"),
        ("expiry", "perpetual", "indefinite term"),
        ("term_years", "15+5", "not a term"),
        ("mhz", "10 MHz paired", "one direction or both"),
        ("award_date", "01/02/2024", "2024-02-01 or 2024-01-02"),
        ("award_date", "2018-02-30", "not a date"),
        ("award_date", "43195", "day number"),
        ("country", "Nigerria", "not a country"),
        ("country", "Euro area", "not a country"),
        ("country", "Australia (regional)", "not a country"),
        ("currency", "$", "could be USD, AUD"),
    ],
)
def test_refuses_by_name(name, text, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        parse_field(DEAL_FIELDS[name], text)
    assert refusal.value.field == name


def test_blank_is_nan_or_empty():
    assert math.isnan(parse_field(DEAL_FIELDS["price"], "  "))
    assert parse_field(DEAL_FIELDS["country"], "") == ""


@pytest.mark.parametrize(
    ("name", "cell", "value"),
    [
        ("wacc", Percent(0.085), 0.085),
        ("award_date", Month(2018, 4, 1), "2018-04"),
        ("award_date", Month(2018, 4, 5), "2018-04-05"),
        ("award_date", date(1905, 7, 10), "2018"),
        ("award_date", 2018.0, "2018"),
        ("id", 7.0, "7"),
    ],
)
def test_workbook_cells(name, cell, value):
    assert read_cell(DEAL_FIELDS[name], cell, Conventions()) == value


def test_an_amounts_sign():
    assert stated_currencies("€1.234,5m") == ("EUR",)
    assert stated_currencies("1.2bn") == ()
    assert {"USD", "AUD"} <= set(stated_currencies("$5"))


def test_every_country_is_found_by_its_own_name_and_code():
    for code, name in country_names().items():
        assert country_code(name) == country_code(code) == code
    assert (country_of_number(36), country_of_number(954)) == ("AUS", None)


def test_a_column_settles_its_decimal_mark():
    values, bad = read_numbers(["1,234", "2,5", "..", 7.25, "x"])
    assert values[[0, 1, 3]].tolist() == [1.234, 2.5, 7.25]
    assert math.isnan(values[2]) and list(bad) == [4]


@given(st.floats(1e-300, 1e21), st.sampled_from(["price", "mhz", "ppp", "term_years"]))
def test_every_digit_survives(number, name):
    assert parse_field(DEAL_FIELDS[name], repr(number)) == number


PIECES = "0 1 9 12 345 2018 , . ' - + / x × % $ € m bn e e999 GHz y d Apr ( ) ² ٣ to"


@settings(max_examples=300)
@given(st.text() | st.lists(st.sampled_from([*PIECES.split(), " "]), max_size=9).map("".join))
def test_no_text_ends_in_a_traceback(text):
    for field in DEAL_FIELDS.values():
        with suppress(InputError):
            assert isinstance(parse_field(field, text), float if field.numeric else str)


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("mhz", "4 blocks", "counts lots"),
        ("band_mhz", "Band 28", "not a band"),
        ("award_date", "2018.1", "a month or part of a year"),
    ],
)
def test_a_number_that_means_something_else_is_refused(name, text, cause):
    with pytest.raises(InputError, match=cause):
        parse_field(DEAL_FIELDS[name], text)
