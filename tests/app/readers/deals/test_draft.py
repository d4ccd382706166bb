from contextlib import suppress
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app.readers.deals import finding
from app.readers.deals.headings import read_heading
from app.readers.deals.likely_mistakes import likely_mistakes
from app.readers.deals.planning import plan_deals
from app.readers.deals.reading import read_deals
from app.readers.files.cells import Merge, Percent, Sheet
from app.readers.files.sheets import sheet_from_text
from app.readers.options import ImportOptions
from app.readers.tabular.layout import Heading
from db import Contents
from valuation import InputError
from valuation.inputs.deals import deal_table

USUAL = {
    "Country": "Germany", "Date": "2015-06-19", "Band": "700", "Bandwidth": "20",
    "Price": "1000000", "Currency": "EUR", "Term": "15",
}  # fmt: skip
HEAD, ROW = "\t".join(USUAL), "\t".join(USUAL.values())


def sheet_with(columns, without=()):
    """The usual deal, a row for each of these columns' cells."""
    count = len(next(iter(columns.values())))
    table = {name: [cell] * count for name, cell in USUAL.items() if name not in without} | columns
    return Sheet("deals", [list(table), *map(list, zip(*table.values(), strict=True))])


def imported(sheet, contents=None, **options):
    sheet = sheet_from_text(sheet) if isinstance(sheet, str) else sheet
    return plan_deals(contents or Contents(), "deals.csv", [sheet], ImportOptions(**options))


def column(sheet, name, **options):
    return imported(sheet, **options).change.deals[name].tolist()


def refusal(sheet, **options):
    with pytest.raises(InputError) as error:
        imported(sheet, **options)
    return str(error.value)


@pytest.mark.parametrize(
    ("label", "heading"),
    [
        ("Price paid (EUR m)", Heading("price", 6, "EUR")),
        ("PRICE, £'000", Heading("price", 3, "£")),
        ("price_usd_bn", Heading("price", 9, "usd")),
        ("Licence term (yrs)", Heading("term_years", unit="yrs")),
        ("License Duration (months)*", Heading("term_years", unit="months")),
        ("Band (GHz)", Heading("band_mhz", unit="ghz")),
        ("MHz", Heading("mhz")),
        ("Amount (MHz)", Heading("mhz")),
        ("Population (millions)", Heading("population", 6)),
        ("awardDate", Heading("award_date")),
        ("Reserve price (€m)", Heading("reserve_price", 6, "€")),
        ("WACC %", Heading("wacc", unit="percent")),
        *[
            (label, Heading())
            for label in (
                "Price per MHz per pop", "Price (EUR/MHz/pop)", "$/MHz/pop",
                "Price (USD PPP)", "Price (2020 USD)", "MHz (paired)", "Price (all)",
                "Population density",
            )
        ],
    ],
)  # fmt: skip
def test_headings(label, heading):
    assert read_heading(label) == heading


def test_a_heading_gives_scale_currency_and_unit():
    columns = {
        "Price paid (EUR m)": [1.1, "1.2bn"],
        "Band (GHz)": [3.6, "700 MHz"],
        "Term (months)": [180.0, "20 years"],
    }
    sheet = sheet_with(columns, without=("Price", "Currency", "Band", "Term"))
    deals = imported(sheet).change.deals[["price", "currency", "band_mhz", "term_years"]]
    assert deals.to_numpy().tolist() == [[1_100_000, "EUR", 3600, 15], [1.2e9, "EUR", 700, 20]]


@pytest.mark.parametrize(
    ("columns", "name", "values"),
    [
        ({"Price": ["1,234", "1,234.5"]}, "price", [1234, 1234.5]),
        ({"Price": ["1,234", "1.234,5"]}, "price", [1.234, 1234.5]),
        ({"Price": ["1.234"], "Term": ["15,5"]}, "price", [1234]),
        ({"Band": ["2.500", "700"]}, "band_mhz", [2500, 700]),
        ({"Date": ["01/02/2020", "25/02/2020"]}, "award_date", ["2020-02-01", "2020-02-25"]),
        ({"Date": ["01/02/2020"], "Start": ["02/25/2020"]}, "award_date", ["2020-01-02"]),
        ({"wacc": ["8.5", "9%", Percent(0.07)]}, "wacc", [0.085, 0.09, 0.07]),
        ({"WACC": [0.085, Percent(0.085)]}, "wacc", [0.085, 0.085]),
        ({"WACC": ["8.5"], "Tilt": ["0.5"]}, "tilt", [0.005]),
        ({"Excluded": ["No", "Regional"]}, "excluded", ["", "Regional"]),
    ],
)
def test_a_column_is_decided_as_a_whole(columns, name, values):
    assert column(sheet_with(columns), name) == values


@pytest.mark.parametrize(
    ("label", "cells", "option", "answer", "name", "value"),
    [
        ("Price", ["1,234"], "decimal", "point", "price", 1234),
        ("Price", ["1.234", "1,5", "2.5"], "decimal", "comma", "price", 1234),
        ("Date", ["01/02/2020"], "date_order", "month-first", "award_date", "2020-01-02"),
        ("Tilt", ["0.5"], "rates", "percent", "tilt", 0.005),
        ("WACC", ["0.085", "8.5"], "rates", "fraction", "wacc", 0.085),
        ("WACC (%)", ["0.085"], "rates", "fraction", "wacc", 0.085),
        ("Band", [3.6, 700.0], "small_bands", "ghz", "band_mhz", 3600),
    ],
)
def test_what_the_file_cannot_settle_is_asked(label, cells, option, answer, name, value):
    sheet = sheet_with({label: cells})
    message = refusal(sheet)
    assert f"“{label}”" in message and f"--{option.replace('_', '-')} {answer}" in message
    assert column(sheet, name, skip_bad_rows=True, **{option: answer})[0] == value


def test_a_scale_outside_the_heading_is_asked_about():
    text = f"Awards (prices in EUR m)\n{HEAD}\n{ROW}"
    assert "--price-scale millions" in refusal(text)
    assert column(text, "price", price_scale="thousands") == [1e9]


def test_year_and_month_columns():
    sheet = sheet_with({"Year": [2018.0, 2019.0, "2020"], "Month": ["April", "", 11.0]}, ["Date"])
    assert column(sheet, "award_date") == ["2018-04", "2019", "2020-11"]


@pytest.mark.parametrize(
    ("country", "price", "currency"),
    [
        ("UK", "£5m", "GBP"),
        ("Japan", "¥5bn", "JPY"),
        ("USA", "$5m", "USD"),
        ("Peru", "US$5m", "USD"),
    ],
)
def test_a_sign_gives_the_currency(country, price, currency):
    sheet = sheet_with({"Country": [country], "Price": [price]}, ["Currency"])
    assert column(sheet, "currency") == [currency]


def test_a_dollar_sign_needs_a_code():
    sheet = sheet_with({"Country": ["Australia"], "Price": ["$5m"]}, ["Currency"])
    assert "could be USD or AUD" in refusal(sheet)
    assert column(sheet, "currency", values={"currency": "AUD"}) == ["AUD"]


def test_local_currency_is_refused_in_a_changeover():
    sheet = sheet_with({"Date": ["2000-08-18", "2015"]}, ["Currency"])
    assert "DEM and EUR" in refusal(sheet, values={"currency": "local"})
    assert column(sheet, "currency", values={"currency": "local"}, skip_bad_rows=True) == ["EUR"]


@pytest.mark.parametrize(
    ("label", "cell", "cause"),
    [
        ("Price", "£5m", "says “EUR”, but the price says “£”"),
        ("Price", "n/a", "“n/a”"),
        ("Band", "800/1800", "package of bands"),
        ("Band", date(2020, 6, 3), "holds a date"),
        ("Term", "indefinite", "indefinite term"),
        ("Population", "0", "Population must be at least 1"),
        ("Population", "#N/A", "spreadsheet error"),
        ("Country", "", "Country is needed"),
    ],
)
def test_a_bad_cell_is_named_once_with_its_row(label, cell, cause):
    sheet = sheet_with({label: [USUAL.get(label, ""), cell]})
    first, last = refusal(sheet).splitlines()
    assert first.startswith("deals.csv, row 3, column “") and cause in first
    assert "--skip-bad-rows" in last
    plan = imported(sheet, skip_bad_rows=True)
    assert len(plan.change.deals) == 1 and cause in "".join(plan.messages)


def test_titles_totals_and_notes_are_left_out_and_reported():
    lines = [
        "Awards",
        "",
        HEAD,
        "Europe",
        ROW,
        "",
        HEAD,
        ROW,
        "Total\t\t1400\t40\t2000000",
        "* Note",
    ]
    plan = imported("\n".join(lines))
    assert len(plan.change.deals) == 2
    assert "Left out rows 4, 7, 9 and 10" in "".join(plan.messages)
    assert len(column("\n".join([HEAD, ROW, ROW, "\t\t\t40\t2000000"]), "id")) == 2


def test_a_stray_separator_is_not_read_as_a_shorter_number():
    text = f"{HEAD}\tAnnual fee\n{ROW}\t1\t000".replace("\t", ",")
    assert "more cells than there are headings" in refusal(text)


@pytest.mark.parametrize("merges", [(Merge(0, 3, 0, 4), Merge(0, 5, 0, 6)), ()])
def test_headings_over_two_rows(merges):
    rows = [
        ["Country", "Date", "Band", "Licence", "", "Price", "", "Bandwidth"],
        ["", "", "GHz", "Start", "Expiry", "EUR m", "per MHz", "MHz"],
        ["Italy", "2018", "3.7", "2019-01-01", "2037-12-31", "1694", "21.2", "80"],
    ]
    deal = imported(Sheet("a", rows, "" if merges else ",", merges)).change.deals.iloc[0]
    assert (deal.band_mhz, deal.price, deal.currency) == (3700, 1_694_000_000, "EUR")
    assert (deal.licence_start, deal.expiry, deal.mhz) == ("2019-01-01", "2037-12-31", 80)


def test_a_merged_country_is_shared_but_a_merged_price_is_a_package():
    rows = sheet_with({"Country": ["Italy", ""], "Band": ["700", "3700"]}).rows
    assert column(Sheet("a", rows, merges=(Merge(1, 0, 2, 0),)), "country") == ["ITA", "ITA"]
    rows[2][0] = "Italy"
    assert (
        column(Sheet("a", rows, merges=(Merge(1, 4, 2, 4),)), "package") == ["ITA-2015-package"] * 2
    )
    assert "merged over rows 2 and 3" in refusal(Sheet("a", rows, merges=(Merge(1, 3, 2, 3),)))


def test_rival_and_unknown_columns_can_be_mapped():
    columns = {"Price (EUR)": [5e6], "Price (USD)": [6e6], "Erlös (Mio EUR)": [7.0], "€/MHz": [1.0]}
    sheet = sheet_with(columns, ["Price"])
    assert "could each be Price" in refusal(sheet)
    assert column(sheet, "price", mapping={"price (eur)": "price"}) == [5e6]
    assert column(sheet, "price", mapping={"I": "price"}) == [7e6]
    assert "per MHz or per head" in refusal(sheet, mapping={"€/MHz": "price"})
    assert "“€/MHz”" in "".join(imported(sheet, mapping={"G": "price"}).messages)


@pytest.mark.parametrize("text", [f"mine\tGermany\tLTE\t{ROW[8:]}", f"Germany\tLTE\t{ROW[8:]}"])
def test_pasted_cells_without_headings_are_in_field_order(text):
    draft = read_deals(deal_table(), sheet_from_text(text), ImportOptions(pasted=True))
    assert draft.is_settled and not draft.bad
    assert draft.deals.loc[0, ["country", "award", "term_years"]].tolist() == ["DEU", "LTE", 15]


def test_a_known_id_updates_only_the_columns_given(deals):
    plan = imported("id,price,notes\nAUS-2017-700,1.5bn,", Contents(deals))
    after = Contents(deals).changed(plan.change).deals
    expected = deals.copy()
    expected.loc[deals["id"] == "AUS-2017-700", ["price", "notes"]] = [1.5e9, ""]
    assert after.equals(expected)
    assert "1 existing deal updated" in plan.messages[0] and "AUS-2017-700" in plan.messages[1]


def test_a_fee_in_another_currency_does_not_restate_the_price(deals):
    with pytest.raises(InputError, match="says “AUD”, but the annual fee says “€”"):
        imported("id,annual_fee\nAUS-2017-700,€5m", Contents(deals))


def test_too_many_deals(monkeypatch):
    monkeypatch.setattr(finding, "MOST_DEALS", 2)
    assert "the most deals that can be imported" in refusal("\n".join([HEAD, *[ROW] * 3]))


def test_far_too_many_deals_are_refused_without_reading_the_rest(monkeypatch):
    class Unread(list):
        def __iter__(self):
            pytest.fail("A row far past the limit was read.")

    monkeypatch.setattr(finding, "MOST_DEALS", 2)
    rows = sheet_with({"Price": ["1m"] * 200}).rows
    assert "more than 2 rows" in refusal(Sheet("deals", [*rows, Unread(rows[-1])]))


def test_totals_and_notes_do_not_count_towards_the_limit(monkeypatch):
    monkeypatch.setattr(finding, "MOST_DEALS", 2)
    assert len(column("\n".join([HEAD, ROW, ROW, "Total\t\t\t40", "* Note"]), "id")) == 2


def test_likely_mistakes(deals, reference):
    contents = Contents(deals, reference)

    def names(columns):
        draft = read_deals(deals, sheet_with(columns), ImportOptions())
        return {mistake.name: mistake.deals for mistake in likely_mistakes(draft, contents)}

    assert names({"Price": ["300m", "310m"]}) == {}
    assert names({"Price": ["300m", "300m"]}) == {"repeated_deal": (1,)}
    assert names({"Price": ["300m"] * 2, "Band": ["700", "900"]}) == {
        "one_price_many_bands": (0, 1)
    }
    assert names({"Price": ["300m", "300k"]}) == {"far_from_band": (1,)}
    assert names({"Price": ["300"]}).keys() == {"small_prices"}
    assert "small_population" in names({"Population": ["81.7"]})
    assert names({"Price": ["300"], "Excluded": ["Downlink only"]}) == {}
    once = contents.changed(imported(f"{HEAD}\n{ROW}").change)
    assert "already has a deal" in "".join(imported(f"{HEAD}\n{ROW}", once).messages)


LABELS = [*USUAL, "id", "Year", "Month", "WACC", "Tilt", "Price ($m)", "Expiry", "Annual fee", ""]
CELLS = (
    st.sampled_from(
        [*USUAL.values(), *LABELS, "Total", "1,234", "1/2/20", "3.6", "$", "9e999", "0"]
    )
    | st.floats()
    | st.dates()
    | st.text(max_size=5)
)


@settings(max_examples=150)
@given(
    st.lists(st.sampled_from(LABELS), max_size=3),
    st.lists(st.dictionaries(st.integers(0, 9), CELLS, max_size=3), max_size=4),
    st.lists(st.lists(CELLS, max_size=9), max_size=2),
)
def test_no_sheet_ends_in_a_traceback_or_a_change_that_fails(labels, edits, junk):
    usual = [*USUAL.values(), "", "", ""]
    rows = [[edit.get(place, cell) for place, cell in enumerate(usual)] for edit in edits]
    for sheet in (Sheet("a", [*junk[:1], [*USUAL, *labels], *junk[1:], *rows]), Sheet("a", junk)):
        plan = None
        with suppress(InputError):
            plan = imported(sheet, skip_bad_rows=True)
        if plan:
            assert len(Contents().changed(plan.change).deals) == len(plan.change.deals) > 0
