"""Every word of a heading and every mark in a cell is understood, or reported by name."""

import io
from functools import cache

import pandas as pd
import pytest
import xlsxwriter
import xlwt
from hypothesis import given, settings
from hypothesis import strategies as st
from odf import opendocument, style, table, text

from app.readers.deals.planning import plan_deals
from app.readers.deals.reading import read_deals
from app.readers.files.cells import Sheet
from app.readers.files.sheets import sheet_from_text
from app.readers.options import ImportOptions
from db import Contents
from valuation import InputError

AS_PRICE = {"mapping": {"E": "price"}}


def deal(heading="Price (EUR m)", price="150", width="2x5", country="Germany", date="2015"):
    return (
        f"Country\tDate\tBand\tBandwidth\t{heading}\tTerm\n"
        f"{country}\t{date}\t700\t{width}\t{price}\t15\n"
    )


def test_superscripts_in_a_workbook_are_footnotes(imports):
    done = imports("d14")
    assert (done["price"][1], done["mhz"][2], done["term_years"][3]) == (854e6, 80, 5)
    assert "“854¹”" in done.said


def save_xlsx(path, in_line):
    with xlsxwriter.Workbook(path, {"constant_memory": in_line}) as book:
        sheet, up = book.add_worksheet(), book.add_format({"font_script": 1})
        for number, line in enumerate(deal().splitlines()):
            sheet.write_row(number, 0, line.split("\t"))
        sheet.write_rich_string(1, 4, "854", up, "1,2")
        sheet.write_rich_string(1, 5, "15", up, "m")


def save_xls(path, _):
    book, up = xlwt.Workbook(), xlwt.easyfont("escapement superscript")
    sheet = book.add_sheet("a", cell_overwrite_ok=True)
    for number, line in enumerate(deal().splitlines()):
        for place, cell in enumerate(line.split("\t")):
            sheet.write(number, place, cell)
    sheet.write_rich_text(1, 4, ["854", ("1", up)])
    book.save(path)


def save_ods(path, _):
    book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="a")
    up = style.Style(name="T1", family="text")
    up.addElement(style.TextProperties(textposition="super 58%"))
    book.automaticstyles.addElement(up)
    for line in deal(price="854").splitlines():
        sheet.addElement(row := table.TableRow())
        for words in line.split("\t"):
            row.addElement(cell := table.TableCell(valuetype="string"))
            cell.addElement(paragraph := text.P(text=words))
            if words == "854":
                paragraph.addElement(text.Span(stylename=up, text="1"))
    book.spreadsheet.addElement(sheet)
    book.write(data := io.BytesIO())
    path.write_bytes(data.getvalue())


@pytest.mark.parametrize(
    ("save", "how"), [(save_xlsx, False), (save_xlsx, True), (save_xls, None), (save_ods, None)]
)
def test_superscripts_in_each_kind_of_workbook(imports, tmp_path, save, how):
    save(tmp_path / "book", how)
    done = imports(tmp_path / "book")
    assert (done["price"], done["term_years"]) == ([854e6], [15]) and "footnote" in done.said


def test_footnote_marks_quarters_and_other_names(imports):
    done = imports("d11")
    assert done["price"][0] == 1_234_500_000 and done["term_years"][1] == 15
    assert done["country"] == ["DEU", "FRA", "ITA", "ESP", "AUT", "BIH", "USA"]
    assert (done["award_date"][3], done["band_mhz"][4:]) == ("2018-08", [800, 800, 1700])
    assert all(cell in done.said for cell in ("1,234.5[5]", "15*", "Italy[2]", "Q3 2018"))


@pytest.mark.parametrize(
    "cell", ["854†", "*854", "854[a]", "854 [note 3]", "854ᵇ", "854①", "854¹⁾", "854 (1)"]
)
def test_marks_of_every_kind(imports, cell):
    done = imports(deal(price=cell))
    assert done["price"] == [854e6] and f"“{cell}”" in done.said


@pytest.mark.parametrize("cell", ["8²54", "10⁶", "854+", "854 e", "~854"])
def test_what_may_be_part_of_the_number_is_no_footnote(imports, cell):
    assert imports(deal(price=cell)).refused("is not a number")


@pytest.mark.parametrize("cell", ["5*(2)", "5 × (2)", "5x(2)", "5/(2)", "5 - (2)", "5+(2)"])
def test_a_digit_in_brackets_after_a_sign_of_arithmetic_is_no_footnote(imports, cell):
    assert imports(deal(price=cell)).refused("is not a number")


def test_a_digit_in_brackets_beside_a_bandwidth_is_a_mark_only_if_a_note_has_it(imports):
    assert imports(deal(width="20 (2)") + "(1) Estimated\n").refused("is not a bandwidth")
    assert imports(deal(width="20 (2)") + "(2) Estimated\n")["mhz"] == [20]


def test_years_written_as_floats(imports):
    assert imports("d12")["award_date"] == ["2015", "2015", "2018"]


def test_mil_beside_reais_is_asked_about(imports):
    assert imports("d5").refused("“mil” could mean 1,000 or 1,000,000")
    assert imports("d5", price_scale="thousands")["price"] == [350e6, 420e6, 750e6]


def test_thousands_of_euros_in_german(imports):
    done = imports("d7", values={"currency": "EUR"}, **AS_PRICE)
    assert done["price"] == [150e6, 190e6, 240e6] and not done.warnings


@pytest.mark.parametrize(
    ("heading", "country", "price", "currency"),
    [
        ("Preis in Tausend Euro", "Germany", 150e3, "EUR"),
        ("Valor (R$ mil)", "Brazil", 150e3, "BRL"),
        ("Valor (R$ milhões)", "Brazil", 150e6, "BRL"),
        ("Prix (en milliers d'euros)", "France", 150e3, "EUR"),
        ("Importo (milioni di euro)", "Italy", 150e6, "EUR"),
        ("Importe (miles de millones de pesos)", "Colombia", 150e9, "COP"),
        ("Cena (tys. zł)", "Poland", 150e3, "PLN"),
        ("Cena (mil. Kč)", "Czechia", 150e6, "CZK"),
        ("Pris (tkr)", "Sweden", 150e3, "SEK"),
        ("Pris (mia. kr.)", "Denmark", 150e9, "DKK"),
        ("Price T EUR", "Austria", 150e3, "EUR"),
        ("Price (Rs lacs)", "India", 150e5, "INR"),
        ("落札額（億円）", "Japan", 150e8, "JPY"),
        ("낙찰가(억원)", "Korea", 150e8, "KRW"),
        ("Harga (Rp M)", "Indonesia", 150e9, "IDR"),
        ("Price (IDR m)", "Indonesia", 150e6, "IDR"),
        ("Price (US$ mil)", "Germany", 150e6, "USD"),
        ("Price [m] EUR", "Germany", 150e6, "EUR"),
        ("Price (10⁶ EUR)", "Germany", 150e6, "EUR"),
        ("Gebot in 1.000 €", "Germany", 150e3, "EUR"),
    ],
)
def test_a_headings_scale_in_any_language(imports, heading, country, price, currency):
    done = imports(deal(heading, country=country), **AS_PRICE)
    assert (done["price"], done["currency"]) == ([price], [currency])
    assert "not understood" not in done.said


@pytest.mark.parametrize(
    ("heading", "cell", "country"),
    [
        ("Price (Rp M)", "150", "Indonesia"),
        ("Precio (billones de USD)", "150", "Mexico"),
        ("Price (mil €)", "150", "Spain"),
        ("Price", "R$ 150 mil", "Brazil"),
    ],
)
def test_two_meanings_are_asked_about(imports, heading, cell, country):
    file = deal(heading, cell, country=country)
    assert imports(file, **AS_PRICE).refused("could mean")
    assert imports(file, price_scale="billions", **AS_PRICE)["price"] == [150e9]


def test_a_cells_scale_in_another_language(imports):
    done = imports(deal("Price", "1234億円", country="Japan"))
    assert (done["price"], done["currency"]) == ([1234e8], ["JPY"])


def test_prices_per_block_and_adjusted_prices_are_refused(imports):
    assert imports("d10", **AS_PRICE).refused("a price per block")
    assert imports("d13", **AS_PRICE).refused("already adjusted")
    assert imports("d13").refused("already adjusted")


@pytest.mark.parametrize(
    "heading",
    [
        "Price per lot (EUR)", "EUR/block", "Preis je Block (EUR)", "Prix par bloc (EUR)",
        "Price per 2x5 MHz (EUR)", "Average price (EUR)", "Price (constant USD)", "Price (Int$)",
        "Price (2020 USD)", "Price (USD, real terms)", "Precio (euros constantes)",
    ],
)  # fmt: skip
def test_words_that_change_the_meaning_are_refused(imports, heading):
    assert imports(deal(heading), **AS_PRICE).refused(f"“{heading}” cannot be Price")


@pytest.mark.parametrize(
    ("upper", "said"), [("Per block", "cannot be Price"), ("Blorp", "“Blorp” is not understood")]
)
def test_an_upper_heading_is_read_too(imports, upper, said):
    assert said in imports(f"Where\t\t\t\t{upper}\tLicence\n" + deal(), **AS_PRICE).said


def test_a_title_that_changes_the_meaning_is_a_warning(imports):
    assert "already adjusted" in imports("Awards, in constant 2020 euros\n" + deal()).warnings[0]


def test_an_unknown_word_is_a_warning_or_a_question(imports):
    file = deal("Price (EUR zillions)", "150000")
    assert "“zillions” is not understood" in imports(file, **AS_PRICE).warnings[0]
    assert imports(file, price_scale="thousands", **AS_PRICE)["price"] == [150e6]
    options = ImportOptions(**AS_PRICE, can_ask=True)
    draft = read_deals(Contents().deals, sheet_from_text(file), options)
    assert "“zillions”" in draft.questions[0].doubt
    assert "“half” is not understood" in imports(deal(width="20 (half)")).warnings[0]


def test_paired_in_other_languages(imports):
    assert imports("d9").refused("one direction or both") and "3 rows in all" in imports("d9").said
    for width in ("10 MHz emparelhados", "10 gepaard", "10 MHz sparowane", "10 MHz je Block"):
        assert imports(deal(width=width)).refused("one direction or both")
    for width in ("10 MHz no pareados", "10 MHz non appariés", "2x5 MHz pareados", "10 (TDD)"):
        done = imports(deal(width=width))
        assert done["mhz"] == [10] and not done.warnings


def test_paired_and_unpaired_columns_add_up(imports):
    done = imports("d4", skip_bad_rows=True)
    assert (done["mhz"], done["band_mhz"]) == ([20, 40, 35], [800, 2300, 2100])
    assert "Price is needed" in done.said and "Currency" not in done.said


@pytest.mark.parametrize(
    "headings",
    [
        "Country,Year,Band,FDD (MHz),TDD (MHz),Price (EUR m),Term",
        ",,,Bandwidth,,,\nCountry,Year,Band,Paired,Unpaired,Price (EUR m),Term",
    ],
)
def test_other_headings_for_paired_and_unpaired(imports, headings):
    rows = "\nItaly,2011,2600,2x15,30,99,18\nItaly,2011,2600,-,30,74,18"
    assert imports(headings + rows)["mhz"] == [60, 30]


@pytest.mark.parametrize(
    ("units", "both", "one"),
    [(("MHz", "GHz"), "2x15,0.1", "-,0.1"), (("GHz", "MHz"), "0.03,100", "-,100")],
)
def test_paired_and_unpaired_columns_each_keep_their_unit(imports, units, both, one):
    headings = "Paired bandwidth ({}),Unpaired bandwidth ({})".format(*units)
    rows = "".join(f"\nItaly,2011,2600,{cells},99,18" for cells in (both, one))
    assert imports(f"Country,Year,Band,{headings},Price (EUR m),Term{rows}")["mhz"] == [130, 100]


@pytest.mark.parametrize(
    ("units", "cells", "mhz"),
    [
        (("MHz", "GHz"), "-,0.1 (TDD)", 100),
        (("MHz", "GHz"), "2x15,0.1 TDD", 130),
        (("MHz", "GHz"), "2x15 (FDD),0.1", 130),
        (("MHz", "GHz"), "15x2,0.05 TDD + 0.05", 130),
        (("MHz", "GHz"), "2x15,60 + 40 MHz", 130),
        (("GHz", "MHz"), "0.03,100 unpaired", 130),
        (("GHz", "MHz"), "-,100 (5x20)", 100),
        (("GHz", "MHz"), "-,5x20 lots", 100),
        (("GHz", "MHz"), "-,2 lots", None),
    ],
)
def test_words_after_a_bandwidth_do_not_part_it_from_its_unit(imports, units, cells, mhz):
    headings = "Paired bandwidth ({}),Unpaired bandwidth ({})".format(*units)
    done = imports(f"Country,Year,Band,{headings},Price (EUR m),Term\nItaly,2011,2600,{cells},9,18")
    assert done["mhz"] == [mhz] if mhz else done.refused("counts lots")


def test_each_band_of_an_unpaired_package_keeps_the_columns_unit(imports):
    headings = "Country,Year,Band,Paired bandwidth (MHz),Unpaired bandwidth (GHz),Price (€m),Term"
    assert imports(f"{headings}\nItaly,2018,3600/26000,-,0.1/0.4,9,18")["mhz"] == [100, 400]


def test_financial_years_are_decided_for_the_column(imports):
    assert imports("d8").refused("a month or a financial year")
    assert imports("d8", financial_years="start")["award_date"] == ["2009", "2010", "2011"]
    assert imports("d8", financial_years="end")["award_date"] == ["2010", "2011", "2012"]
    assert imports(deal(date="FY2015/16")).refused("financial years")
    assert imports(deal(date="FY2011")).refused("is not a date")
    assert imports(deal(date="2011-12"))["award_date"] == ["2011-12"]
    months = deal(date="2011-12").replace("Date", "Year") + "Italy\t2018-10\t700\t20\t5\t15"
    assert imports(months)["award_date"] == ["2011-12", "2018-10"]


SHEET = [
    ["Country", "Date", "Band", "Bandwidth", "Price (EUR m)", "Term", "Population (m)"],
    ["Germany", "2015-06-19", "700", "2x10", "1,333.5", "17", "81.7"],
    ["France", "2015-11-17", "700", "30", "933", "20", "66.5"],
]
MAPPINGS = st.sampled_from([{}, {"D": "mhz", "E": "price", "G": "population"}])
WORDS = st.text("abcdefghijklmnopqrstuvwxyzéßж億", min_size=1, max_size=7)
MARKS = st.sampled_from([*"*†‡§#~?!^'\"+¹²ᵃᵐ①", "[5]", "[b]", "(a)", "(2)", " (est)", "**", "⁽¹⁾"])


def read(rows, mapping):
    options = ImportOptions(mapping=mapping)
    plan = plan_deals(Contents(), "a", [Sheet("a", rows)], options)
    return plan.change.deals.select_dtypes(float), set(plan.messages)


@cache
def as_written():
    return read(SHEET, {})[0]


def assert_same_or_said(rows, mapping, changed):
    try:
        after, said = read(rows, mapping)
    except InputError:
        return
    if not any(changed.strip() in line for line in said):
        pd.testing.assert_frame_equal(after, as_written())


@settings(max_examples=40)
@given(st.integers(3, 6), WORDS, st.sampled_from(["{0} {1}", "{1} {0}", "{0} ({1})"]), MAPPINGS)
def test_a_word_added_to_a_heading_never_changes_a_number_unsaid(place, word, form, mapping):
    rows = [list(row) for row in SHEET]
    rows[0][place] = form.format(rows[0][place], word)
    assert_same_or_said(rows, mapping, rows[0][place])


@settings(max_examples=40)
@given(st.integers(1, 2), st.integers(2, 6), MARKS, st.booleans())
def test_a_mark_added_to_a_cell_never_changes_a_number_unsaid(row, place, mark, is_after):
    rows = [list(each) for each in SHEET]
    rows[row][place] = rows[row][place] + mark if is_after else mark + rows[row][place]
    assert_same_or_said(rows, {}, rows[row][place])
