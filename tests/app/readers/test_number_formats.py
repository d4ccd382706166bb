"""Workbooks whose number formats say what their cells do not."""

import subprocess

import openpyxl
import pytest
import xlwt

from app.readers.importing import plan_import
from app.readers.options import ImportOptions
from db import Contents
from tests.workbooks import SOFFICE
from valuation import InputError

USUAL = {"Country": "Italy", "Year": 2018, "Band": 700, "Bandwidth": 20, "Term": 15}
BY_SIZE = '[>=1000000000]0.0,,,"bn";[>=1000000]0.0,,"m";0'
ACCOUNTING = r'_-[$€-407]\ * #,##0.00_-;\-[$€-407]\ * #,##0.00_-;_-[$€-407]\ * "-"??_-;_-@_-'
# What is stored, its format, and the price that a reader of the sheet would take it for.
PRICES = [
    (2.5, '0.0"m"', 2.5e6),
    (2.5, '"€"0.0"bn"', 2.5e9),
    (2.5, r"0.0\M", 2.5e6),
    (2.5, '#,##0.0" Mio. €"', 2.5e6),
    (2.5, 'General" million"', 2.5e6),
    (2_512_345, '0.0,,"m"', 2_512_345),
    (2_512_345, "#,##0,", 2_512_345),
    (2_500, '0.0,"bn"', 2.5e9),
    (2.5e9, r'0\.000,,"bn"', 2.5e9),
    (2.5e9, BY_SIZE, 2.5e9),
    (2.5e6, BY_SIZE, 2.5e6),
    (250, BY_SIZE, 250),
    (2_500, '[<1000]0"m";0.0,"bn"', 2.5e9),
    (250, '[<1000]0"m";0.0,"bn"', 250e6),
    (2.5e6, ACCOUNTING, 2.5e6),
    (2.5e6, "#,##0_);[Red](#,##0)", 2.5e6),
    (2.5e6, "0.00E+00", 2.5e6),
]


def save(path, rows):
    """A cell is a value, or a value and its format."""
    rows = [[cell if isinstance(cell, tuple) else (cell, "General") for cell in r] for r in rows]
    if path.suffix == ".xls":
        sheet = (book := xlwt.Workbook()).add_sheet("Sheet")
    else:
        sheet = (book := openpyxl.Workbook()).active
    for row, cells in enumerate(rows):
        for column, (value, code) in enumerate(cells):
            if path.suffix == ".xls":
                sheet.write(row, column, value, xlwt.easyxf(num_format_str=code))
            else:
                sheet.cell(row + 1, column + 1, value).number_format = code
    book.save(path)
    return path


def deal_rows(*deals):
    deals = [USUAL | deal for deal in deals]
    return [list(deals[0]), *(list(deal.values()) for deal in deals)]


@pytest.fixture
def plan(tmp_path):
    return lambda rows, **options: plan_import(
        Contents(), [save(tmp_path / "a.xlsx", rows)], ImportOptions(**options)
    )


@pytest.mark.parametrize("ending", ["xlsx", "xls", "ods"])
def test_a_price_is_what_the_sheet_shows(tmp_path, ending):
    rows = deal_rows(*({"Price": (stored, code), "Currency": "EUR"} for stored, code, _ in PRICES))
    path = save(tmp_path / ("a.xls" if ending == "xls" else "a.xlsx"), rows)
    if ending == "ods":
        if not SOFFICE:
            pytest.skip("needs LibreOffice")
        profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
        command = [SOFFICE, profile, "--headless", "--convert-to", "ods", path]
        subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    done = plan_import(Contents(), [path.with_suffix(f".{ending}")])
    assert done.change.deals["price"].tolist() == [price for *_, price in PRICES]
    assert "number format of column “Price”, which shows “2.5 m”" in "".join(done.messages)


@pytest.mark.parametrize(
    ("heading", "cell", "field", "value"),
    [
        ("Price (m)", (2.5e6, "0.0,,"), "price", 2.5e6),
        ("Price (m)", (2.5e6, '0.0,,"m"'), "price", 2.5e6),
        ("Price (m)", (2.5, '0.0"m"'), "price", 2.5e6),
        ("Price (m)", (2_500, '0.0,"bn"'), "price", 2.5e9),
        ("Price (m)", (2.5, '"€"0.0'), "price", 2.5e6),
        ("Population", (60.4, '0.0"m"'), "population", 60.4e6),
        ("Population", (60.4e6, '#,##0" people"'), "population", 60.4e6),
        ("Bandwidth", (10, '"2x"0" MHz"'), "mhz", 20),
        ("Band", (3.6, '0.0" GHz"'), "band_mhz", 3600),
        ("Band", (3600, '0.0," GHz"'), "band_mhz", 3600),
        ("Term", (90, '0" months"'), "term_years", 7.5),
        ("Tilt", (-0.05, '0.00"%";(0.00"%")'), "tilt", -0.0005),
    ],
)
def test_a_format_and_a_heading_count_once(plan, heading, cell, field, value):
    price = {} if field == "price" else {"Price": 1e6}
    done = plan(deal_rows({heading: cell, "Currency": "EUR"} | price))
    assert done.change.deals[field].tolist() == [value]


@pytest.mark.parametrize(
    ("heading", "cell", "cause"),
    [
        ("Price (EUR)", (0.5, '0.00" per MHz"'), "“0.5 per MHz” is not a number.*number format"),
        ("Price (EUR '000)", (2.5e6, "0.0,,"), "divides it by 1,000,000"),
        ("Price", (2.5e6, "$#,##0"), "could be USD or AUD"),
    ],
)
def test_a_format_that_leaves_doubt_is_refused(plan, heading, cell, cause):
    with pytest.raises(InputError, match=cause):
        plan(deal_rows({heading: cell}))


def test_a_format_gives_the_currency_if_nothing_else_does(plan):
    codes = ACCOUNTING, '"A$"0', "0 [$CHF]", "[$£-809]0"
    done = plan(deal_rows(*({"Price": (2e6, code)} for code in codes)))
    assert done.change.deals["currency"].tolist() == ["EUR", "AUD", "CHF", "GBP"]


def test_a_format_in_another_currency_gets_a_warning(plan):
    done = plan(deal_rows(*({"Price": (2e6, "$0"), "Currency": code} for code in ("AUD", "EUR"))))
    assert done.change.deals["currency"].tolist() == ["AUD", "EUR"]
    assert "Row 3: the number format of column “Price” shows a currency" in "".join(done.messages)


@pytest.mark.parametrize(
    ("title", "cell", "value"),
    [
        ("Population", (5.4, '0.0"m"'), 5.4e6),
        ("Population (thousands)", (5.4e6, "#,##0,"), 5.4e6),
        ("Population (thousands)", (5_400, '0.0,"m"'), 5.4e6),
        ("GDP per capita", (68.5, '$0.0"k"'), 68_500),
        ("Inflation", (0.1, '0.0"%"'), 0.001),
    ],
)
def test_reference_figures_follow_their_formats(plan, title, cell, value):
    assert plan([[title, 2020], ["Norway", cell]]).change.figures["value"].tolist() == [value]
    if "(" not in title:
        rows = [["series", "country", "year", "value"], [title, "NOR", 2020, cell]]
        assert plan(rows).change.figures["value"].tolist() == [value]


def test_a_format_that_only_hides_digits_does_not_settle_a_populations_scale(plan):
    rows = [["Population", 2020], ["Norway", (5_400, "0.0,")]]
    with pytest.raises(InputError, match="--set scale=thousands"):
        plan(rows)
    assert plan(rows, values={"scale": "thousands"}).change.figures["value"].tolist() == [5.4e6]


def test_an_xls_file_may_use_a_built_in_format_that_has_no_code(tmp_path):
    book = xlwt.Workbook()
    book._Workbook__styles._num_formats["Japanese date"] = 31  # xlwt has no other way to it.
    sheet = book.add_sheet("Sheet")
    for column, (heading, value) in enumerate((USUAL | {"Price (EUR)": 2e6}).items()):
        sheet.write(0, column, heading, xlwt.easyxf(num_format_str="Japanese date"))
        sheet.write(1, column, value)
    book.save(tmp_path / "a.xls")
    assert plan_import(Contents(), [tmp_path / "a.xls"]).change.deals["price"].tolist() == [2e6]
