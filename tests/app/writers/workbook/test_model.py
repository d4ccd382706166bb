"""What the workbook is made of, read without a spreadsheet."""

import re
from dataclasses import replace
from xml.etree import ElementTree
from zipfile import ZipFile

import openpyxl
import pandas as pd
import pytest
from xlsxwriter import Workbook

from app.tables.fingerprint import fingerprint
from app.writers import workbook
from app.writers.export import export
from app.writers.workbook import body, write_workbook
from tests.billed_study import create_billed_study
from tests.small_study import create_small_study
from tests.workbooks import AWKWARD, awkward_study, full_study, read_cells
from valuation import InputError, estimate
from valuation.engine.glossary import QUANTITIES

# All of them were in Excel 2007, so none takes a prefix in the file.
FUNCTIONS = set(
    re.findall(
        r"\w+",
        """ABS AND AVERAGE AVERAGEIFS COLUMNS COUNT COUNTA COUNTIF COUNTIFS DATE DAY EDATE EXACT EXP
        IF IFERROR INDEX INT ISNUMBER ISTEXT LN MATCH MAX MEDIAN MIN MONTH N NOT OR PV QUARTILE ROW
        ROWS SIGN SQRT STDEV SUM SUMIFS SUMPRODUCT TEXT TRANSPOSE TRIM VLOOKUP YEAR""",
    )
)
STEPS = ("Workings", "Adjusted", "Dates", "Look-ups", "Years", "Allocation by year")
STEPS += ("Packages", "Bill workings")
INPUT, FIXED = "FFFFF9DB", "FFE7E9EC"


@pytest.fixture(scope="module")
def study():
    rules = {"outliers": "iqr", "one_value_per": "award"}
    reasons = {"wacc": "A long reason. " * 200}
    contents = full_study(name=AWKWARD, selection=rules, trend_date="2020-01-01", reasons=reasons)
    return replace(contents, notice="=Take care\x07")


@pytest.fixture(scope="module")
def path(study, tmp_path_factory):
    written = tmp_path_factory.mktemp("model") / "model.xlsx"
    export(study, written, study_name="<b>&Study")
    return written


@pytest.fixture(scope="module")
def book(path):
    return openpyxl.load_workbook(path)


def formulas(sheet):
    """Each formula's cell, and the formula without its quoted text."""
    for row in sheet.iter_rows():
        for cell in row:
            if cell.data_type == "f":
                yield cell, re.sub(r'"[^"]*"', "", getattr(cell.value, "text", cell.value))


def test_formulas_use_only_old_functions_and_defined_names(book):
    names = set(book.defined_names)
    for sheet in book:
        for _, formula in formulas(sheet):
            assert set(re.findall(r"(\w+)\(", formula)) <= FUNCTIONS
            assert set(re.findall(r"\b[a-z]\w*\b", re.sub(r"'.*?'", "", formula))) <= names
    assert not [name for name in names if re.fullmatch(r"[a-z]{1,3}\d+|[rc]|r\d*c\d*", name)]


def test_it_keeps_to_the_limits_that_excel_has_and_libreoffice_lacks(path):
    with ZipFile(path) as archive:
        parts = [name for name in archive.namelist() if name.startswith("xl/worksheets/sheet")]
        sheets = [ElementTree.fromstring(archive.read(name)) for name in parts]
    for sheet in sheets:
        rows = sheet.findall(".//{*}row")
        numbers = [int(row.get("r")) for row in rows]
        assert numbers == sorted(set(numbers))
        assert max(float(row.get("ht", 0)) for row in rows) <= 409
        shared = {each.get("si"): each for each in sheet.findall(".//{*}f[@t='shared'][@ref]")}
        assert {each.get("si") for each in sheet.findall(".//{*}f[@t='shared']")} == set(shared)
        # Excel mishandles a shared formula with a relative address on another sheet.
        assert not [each.text for each in shared.values() if "!" in each.text]
        for formula in (*sheet.findall(".//{*}f"), *sheet.findall(".//{*}formula1")):
            assert len(formula.text or "") <= 8192
            assert max(map(len, (formula.text or "").split('"')[1::2]), default=0) <= 255


def test_text_too_long_for_a_cell_is_refused(study, tmp_path):
    wordy = replace(study, deals=study.deals.assign(winner="😀" * 16_384))
    for table in (None, "deals"):
        with pytest.raises(InputError, match="more text than a cell can hold"):
            export(wordy, tmp_path / "model.xlsx", table=table)


def test_a_formula_that_needs_it_is_an_array_formula(book):
    found = [cell for sheet in book for cell, formula in formulas(sheet) if "MEDIAN(IF" in formula]
    assert found
    assert all(cell.value.t == "array" for cell in found)


@pytest.mark.parametrize("name", STEPS)
def test_a_step_is_one_formula_down_its_column_with_no_constant(book, name):
    shapes = {}
    for cell, formula in formulas(book[name]):
        if cell.row > 4:
            shape = re.sub(r"(?<=[A-Z])\d+", lambda n, at=cell.row: f"_{int(n[0]) - at}_", formula)
            shapes.setdefault(cell.column, set()).add(shape)
            assert set(re.findall(r"(?<![\w$.])\d[\d.]*", formula)) <= {"0", "1"}
    assert {len(each) for each in shapes.values()} == {1}


def test_workings_is_all_formulas_under_the_glossarys_names(book):
    assert {cell.data_type for row in book["Workings"].iter_rows(min_row=5) for cell in row} == {
        "f"
    }
    headings = {cell.value for name in ("Workings", "Adjusted") for cell in book[name][4]}
    assert {each.title for each in QUANTITIES.values() if each.name != "flags"} <= headings


def test_only_a_setting_that_formulas_use_looks_like_an_input(book):
    used = {
        word
        for sheet in book
        if sheet.title != "Checks"
        for _, formula in formulas(sheet)
        for word in re.findall(r"\w+", formula)
    }
    colours = {row[3].value: row[1].fill.fgColor.rgb for row in book["Assumptions"].iter_rows(5)}
    inputs = {name for name, colour in colours.items() if colour == INPUT}
    assert {"wacc", "tilt", "timing", "roll_forward", "statistic"} <= inputs <= used
    fixed = {name for name, colour in colours.items() if colour == FIXED}
    assert fixed == {
        "home",
        "method",
        "conversion",
        "nearest_year",
        "regional_lots",
        "package_split",
    }


def test_users_text_is_never_a_formula_or_a_link(book):
    found = [cell for sheet in book for row in sheet for cell in row if cell.value == AWKWARD]
    assert {cell.parent.title for cell in found} >= {"About", "Assumptions", "Licences", "Deals"}
    assert {cell.data_type for cell in found} == {"s"}
    assert not any(cell.hyperlink for row in book["Deals"] for cell in row)


def test_about_says_where_the_figures_come_from(study, path):
    about = {row[0]: row[1] for row in read_cells(path)["About"]}
    assert about["Study"] == "<b>&Study"
    assert about["Fingerprint"] == fingerprint(study, study.scenario())
    assert about["Notice"] == "=Take care "
    assert about["PPP"] == "Made up, edition 1: 149 figures, 2000 to 2024."


def test_pandas_sees_numbers(study, path):
    found = pd.read_excel(path, "Workings", header=3, engine="openpyxl")["First-year cash flow"]
    expected = estimate(study.deals, study.reference, study.scenario()).workings["first_year"]
    assert found.tolist() == pytest.approx(expected.tolist(), rel=1e-15, nan_ok=True)


def test_there_is_a_chart_for_each_licence_and_three_for_all(path):
    with ZipFile(path) as archive:
        assert sum(name.startswith("xl/charts/chart") for name in archive.namelist()) == 7


def test_rows_written_in_batches_are_the_same(study, path, tmp_path, monkeypatch):
    monkeypatch.setattr(body, "_ROWS_A_BATCH", 7)
    write_workbook(study, study.scenario(), tmp_path / "again.xlsx", "<b>&Study")
    with ZipFile(path) as whole, ZipFile(tmp_path / "again.xlsx") as batched:
        sheets = [name for name in whole.namelist() if name.startswith("xl/worksheets/")]
        assert list(map(whole.read, sheets)) == list(map(batched.read, sheets))


def test_a_study_too_large_for_a_sheet_is_refused(study, tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "MOST_GRID_ROWS", 100)
    with pytest.raises(InputError, match="reference figures, which is more than a sheet can hold"):
        export(study, tmp_path / "model.xlsx")
    assert not list(tmp_path.iterdir())


def test_a_date_that_excel_miscounts_is_refused(study, tmp_path):
    early = replace(study, deals=study.deals.assign(payment_date="1900-02-01"))
    with pytest.raises(InputError, match="before March 1900"):
        export(early, tmp_path / "model.xlsx")


def test_a_full_disk_gets_a_plain_message(study, tmp_path, monkeypatch):
    def fill(book):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(Workbook, "_store_workbook", fill)
    with pytest.raises(InputError, match="the disk is full"):
        export(study, tmp_path / "model.xlsx")


@pytest.mark.filterwarnings("ignore::ResourceWarning")
def test_cancelling_leaves_no_file(study, tmp_path):
    shares = []

    def progress(share, doing):
        shares.append(share)
        if share > 0.5:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        export(study, tmp_path / "model.xlsx", progress=progress)
    assert shares == sorted(shares)
    assert not list(tmp_path.iterdir())


def test_the_bootstraps_interval_is_a_labelled_value(tmp_path):
    with create_small_study(tmp_path / "sample.mhzpop") as sample:
        export(sample.contents, tmp_path / "model.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "model.xlsx")["Results"]
    low, high = (cell.offset(row=1) for cell in sheet[4] if "as exported" in cell.value)
    assert low.value < 1.127727633 < high.value
    assert low.fill.fgColor.rgb == FIXED


@pytest.mark.parametrize(("heading", "least"), [("Bandwidth (MHz)", 0.001), ("PPP", 1e-21)])
def test_a_deals_cell_allows_what_mhzpop_allows(book, heading, least):
    [cell] = [each.offset(row=1) for each in book["Deals"][4] if each.value == heading]
    [rule] = [r for r in book["Deals"].data_validations.dataValidation if cell.coordinate in r]
    assert float(rule.formula1) == least


def test_it_opens_on_results(book):
    assert book.active.title == "Results"
    assert [sheet.title for sheet in book if sheet.sheet_view.tabSelected] == ["Results"]


@pytest.mark.parametrize("name", ["Results", "Bills"])
def test_an_answer_prints_on_one_page_that_says_what_it_is(book, name):
    sheet = book[name]
    assert sheet.sheet_properties.pageSetUpPr.fitToPage
    # Where a file states neither, each is 1.
    assert {sheet.page_setup.fitToWidth, sheet.page_setup.fitToHeight} <= {1, None}
    [caption] = [cell.value for cell in sheet[1][1:] if cell.value]
    assert all(part in caption for part in (AWKWARD, "Take care", "2 packages", "stated price"))
    assert ("for want of holdings: Unheld" in caption) == (name == "Bills")


def test_no_page_break_runs_through_a_chart(book):
    sheet = book["Charts"]
    breaks = [each.id for each in sheet.row_breaks.brk]
    spans = [(chart.anchor._from.row, chart.anchor.to.row) for chart in sheet._charts]
    assert breaks
    assert not [span for span in spans for row in breaks if span[0] < row <= span[1]]


def test_a_study_has_no_sheet_or_column_for_what_it_does_not_use(tmp_path):
    export(awkward_study(), tmp_path / "plain.xlsx")
    sheets = read_cells(tmp_path / "plain.xlsx")
    assert not sheets.keys() & {"Holdings", "Bills", "Packages", "Left out", "Weights"}
    headings = {heading for rows in sheets.values() if rows[3:] for heading in rows[3]}
    assert not headings & {"Area", "Package", "Other costs", "Stated price", "Real total"}


@pytest.mark.parametrize("name", ["Workings", "Adjusted", "Packages", "Bill workings"])
def test_no_row_of_a_long_sheet_reads_the_whole_of_another(book, name):
    """That would make an award of many lots take the square of the time."""
    for _, formula in formulas(book[name]):
        for column in re.findall(r"(?<!INDEX\()\b[a-z]+_\w+", formula):
            if re.match("(deals|holdings|adjusted|packages|held|workings|lookups)_", column):
                assert column in ("deals_no", "holdings_no")  # Searched only after a sort.


def test_the_bills_of_one_licence_print_wide_enough_for_their_verdict(tmp_path):
    with create_billed_study(tmp_path / "one.mhzpop") as study:
        scenario = study.contents.scenario()
        scenario = scenario.replace(licences=scenario.licences[:1])
        write_workbook(study.contents, scenario, tmp_path / "one.xlsx", "Study")
    sheet = openpyxl.load_workbook(tmp_path / "one.xlsx", data_only=True)["Bills"]
    printed = (each for each in sheet.column_dimensions.values() if each.min <= sheet.max_column)
    assert sum(each.width * (each.max - each.min + 1) for each in printed) > len(sheet["A2"].value)


def test_no_unit_is_broken_in_the_middle_of_a_word(book):
    for sheet in (book[name] for name in STEPS):
        spans = sheet.column_dimensions.values()
        widths = {at: each.width for each in spans for at in range(each.min, each.max + 1)}
        for cell in sheet[3]:
            if cell.data_type == "s" and cell.value:
                assert (
                    max(map(len, cell.value.split())) + cell.alignment.indent < widths[cell.column]
                ), cell
