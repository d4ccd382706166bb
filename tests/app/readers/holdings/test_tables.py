import random
import string

import pandas as pd
import pytest
import xlsxwriter

from app.readers.cell_edits import with_holding_cells
from app.readers.importing import open_file
from app.readers.options import ImportOptions
from app.writers.export import export
from app.writers.text_rows import write_rows
from db import Change, Contents
from valuation.errors import InputError
from valuation.inputs.holdings import holding_table

MAIN = "licence", "holder", "area", "mhz"
ROWS = "Band,Operator,Region,MHz,{}\n1800 MHz,A,Sydney,2x10,{}\n1800 MHz,B,Perth,15,{}\n"
GRID = "Area,Population (m),A,B (MHz),Total\nSydney,5.2,2x10,30,50\nPerth,2.1,-,2 × 7.5,15\n"
FROM_GRID = [
    ("1800 MHz", "A", "Sydney", 20),
    ("1800 MHz", "B", "Sydney", 30),
    ("1800 MHz", "B", "Perth", 15),
]


@pytest.mark.parametrize(
    ("heading", "cells", "field", "expected"),
    [
        ("Share", ("20%", "0.5%"), "share", [0.2, 0.005]),
        ("Share", ("0.2", "0.005"), "share", [0.2, 0.005]),
        ("Share of population (%)", ("20", "0.5"), "share", [0.2, 0.005]),
        ("% of pop", ("20", "8"), "share", [0.2, 0.08]),
        ("Population", ("5.2m", "800k"), "population", [5.2e6, 8e5]),
        ("Population ('000)", ('"5,200.5"', "800"), "population", [5_200_500, 8e5]),
        ("Population", ("5200000[1]", "800000*"), "population", [5.2e6, 8e5]),
        ("Pop2021 (millions)", ("5.2", "0.8"), "population_year", [2021, 2021]),
        ("Price weight", ("1.5", "1"), "weight", [1.5, 1]),
    ],
)
def test_numbers_are_read_as_people_write_them(study, heading, cells, field, expected):
    holdings = study.text(ROWS.format(heading, *cells))
    assert holdings[field].tolist() == expected
    assert holdings["mhz"].tolist() == [20, 15]


@pytest.mark.parametrize(
    ("heading", "cells", "cause"),
    [
        ("Share", ("20", "0.5"), "could be 0.5% or 50%"),
        ("Share (%)", ("0.2", "0.5"), "--rates"),
        ("Market share", ("20%", "5%"), "“market”"),
        ("Population (adults)", ("20000", "50000"), "“adults”"),
        ("Population density", ("400", "300"), "not a count of people"),
        ("Population", ('"5,200"', '"2,100"'), "--decimal"),
        ("Weight", ("2m", "1"), "plain number"),
        ("Share", ("120%", "5%"), "at most 100%"),
    ],
)
def test_what_is_in_doubt_is_refused(study, heading, cells, cause):
    with pytest.raises(InputError, match=cause):
        study.text(ROWS.format(heading, *cells))


def test_an_added_word_or_mark_is_never_passed_over(study):
    draw, empty = random.Random(1), study.contents
    for _ in range(60):
        word = "".join(draw.choices(string.ascii_lowercase, k=6))
        extra = draw.choice([f" {word}", f" ({word})", "*", "²", " [2]"])
        field, cell = draw.choice([("Population", "52000"), ("Share", "20%"), ("Weight", "2")])
        parts = ["MHz", field, "20", cell]
        parts[draw.randrange(4)] += extra
        study.contents = empty
        try:
            study.text("Licence,Holder,{},{}\n1800 MHz,A,{},{}\n".format(*parts))
        except InputError as error:
            study.said = str(error)
        assert extra.strip(" ()") in study.said, parts


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (GRID + "Total,7.3,20,45,65\n", {"values": {"licence": "1800 MHz"}}),
        ("Holdings in the 1800 MHz band\n\n" + GRID + "Source: the register\n", {}),
        (GRID.replace("\nSyd", "\n1800MHz\nSyd"), {}),
        ("Band," + GRID.strip().replace("\n", "\n1.8 GHz,"), {}),
        (",,1800 MHz,,\n" + GRID, {}),
        (
            GRID.replace("Population (m),A", "Population,Operator,,\n,(millions),A"),
            {"values": {"licence": "1800 MHz"}},
        ),
    ],
)
def test_a_grid_gives_a_holding_for_each_filled_cell(study, text, options):
    assert study.text(text, **options)["population"].tolist() == [5.2e6, 5.2e6, 2.1e6]
    assert study.rows(*MAIN) == FROM_GRID


def test_areas_with_no_heading_keep_their_own_rows_below_a_total(study):
    text = ",Share,A,B\nSydney,20%,10,\nMetro total,20%,10,\nHobart,1%,5,\nDarwin,1%,,7\n"
    study.text(text, values={"licence": "1800 MHz"})
    assert study.rows("area", "mhz") == [("Sydney", 10), ("Hobart", 5), ("Darwin", 7)]


def test_a_saved_bad_row_has_its_merged_cells_and_one_cause(study, tmp_path):
    def keep(rows, separator):
        write_rows(tmp_path / "bad.csv", rows, separator)
        saved.append(rows)

    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        sheet, saved = book.add_worksheet(), []
        sheet.write_row(0, 0, ["Band", "Holder", "MHz"])
        sheet.merge_range(1, 0, 2, 0, "1800 MHz")
        sheet.write_row(1, 1, ["A", 20])
        sheet.write_row(2, 1, ["B", "some"])
    for name in ("book.xlsx", "bad.csv"):
        with pytest.raises(InputError, match="“some”"):
            study.paths(tmp_path / name, keep_bad_rows=keep)
    assert saved[0][1][:3] == ["1800 MHz", "B", "some"] and saved[1] == saved[0]


@pytest.mark.parametrize(
    "text",
    [
        "Frequenzband;Netzbetreiber;Gebiet;Bandbreite;Bevölkerungsanteil\n"
        "1800;A;Nord;2x10;20,5%\n1800;B;Nord;7,5;20,5%\nSumme;;;27,5;\n",
        "1800 MHz\nGebiet;Anteil (%);A;B;Gesamt\nNord;20,5;2x10;7,5;27,5\n"
        "Insgesamt;20,5;20;7,5;27,5",
    ],
)
def test_german_headings(study, text):
    study.text(text)
    expected = [("1800 MHz", "A", "Nord", 20, 0.205), ("1800 MHz", "B", "Nord", 7.5, 0.205)]
    assert study.rows(*MAIN, "share") == expected


def test_licences_may_go_across(study):
    study.text("Operator,1800 MHz,3400,26 GHz,Total MHz\nA,2x10,100,,120\nB,0,60,800,860\n")
    expected = [("1800 MHz", "A", 20), ("3.4 GHz", "A", 100), ("3.4 GHz", "B", 60)]
    assert study.rows("licence", "holder", "mhz") == [*expected, ("26 GHz", "B", 800)]
    assert "Warning. No scenario has a licence named “26 GHz”" in study.said


def test_what_may_be_no_holder_or_another_licence_is_named(study):
    study.text("Area,A,B,Both,Ludzie\n1800 MHz\nNorth,5,6,11,90000\nMid\nNorth,1,2,3,90000\n")
    assert {row[0] for row in study.rows("licence")} == {"1800 MHz", "Mid"}
    assert "“Both” is the sum" in study.said and "left out: “Ludzie”" in study.said


def test_columns_with_no_headings_go_by_letter(study):
    text = "1800 MHz,A,20\n3.4 GHz,Te\u0301le\u0301,30\n"
    study.text(text, mapping={"A": "licence", "B": "holder", "C": "mhz"})
    assert study.rows("holder", "mhz") == [("A", 20), ("Télé", 30)]


def test_each_sheet_may_be_a_licence(study, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        percent = book.add_format({"num_format": "0%"})
        for name, mhz in (("1800 MHz", 20), ("3.4 GHz", 100), ("Summary", 120)):
            sheet = book.add_worksheet(name)
            sheet.write_row(0, 0, ["Area", "Share", "A", "B"])
            sheet.write_row(1, 0, ["Sydney", "", mhz, mhz / 2])
            sheet.write(1, 1, 0.2, percent)
    study.paths(tmp_path / "book.xlsx")
    assert study.rows("licence", "mhz", "share") == [
        ("1800 MHz", 20, 0.2),
        ("1800 MHz", 10, 0.2),
        ("3.4 GHz", 100, 0.2),
        ("3.4 GHz", 50, 0.2),
    ]
    assert "Sheets not read: “Summary”" in study.said


def test_a_grid_without_a_licence_or_with_a_second_table_is_refused(study):
    with pytest.raises(InputError, match="--set licence="):
        study.text(GRID)
    with pytest.raises(InputError, match="Row 4 heads another table"):
        study.text(GRID + GRID.replace(",A,", ",C,"), values={"licence": "1800 MHz"})


def test_columns_are_mapped_and_bad_rows_skipped(study):
    text = "Who,Where,Amount\nA,Sydney,20\nB,Perth,lots\nC,Perth,some\n"
    options = {
        "values": {"licence": "1800 MHz"},
        "mapping": {"Who": "holder", "B": "area", "Amount": "mhz"},
    }
    with pytest.raises(InputError, match=r"row 3, column “Amount”.*2 rows in all"):
        study.text(text, **options)
    study.text(text, **options, skip_bad_rows=True)
    assert study.rows(*MAIN) == [("1800 MHz", "A", "Sydney", 20)]
    assert "billed for all of home's population" in study.said


def test_importing_again_updates_and_keeps_the_grouping(study):
    text = ROWS.format("Share", "20%", "8%") + "1800 MHz,A,Sydney,5,20%\n"
    study.text(text, groups={"B": "Bee"}, exclusions={"Bee": "Rail"})
    before = study.contents
    study.text(text)
    assert study.contents is before
    study.text(text.replace("2x10", "2x15"))
    assert study.rows("holder", "mhz", "excluded") == [
        ("A", 30, ""),
        ("Bee", 15, "Rail"),
        ("A", 5, ""),
    ]
    study.text("Licence,Holder,MHz\n1800 MHz,C,140\n")
    assert "2 other holdings" in study.said and "more than its 150 MHz in “Sydney”" in study.said


@pytest.mark.parametrize("ending", ["csv", "xlsx"])
def test_an_export_imports_back_unchanged(study, tmp_path, ending):
    rows = [
        {"licence": "1800MHz", "holder": "Total", "area": "=A*", "mhz": 1.125, "share": 1 / 3},
        {"licence": "x", "holder": "0012", "mhz": 5, "population": 1234, "population_year": 2021},
        {"licence": "x", "holder": "B", "mhz": 5, "weight": 1.125, "excluded": "Rail, say"},
    ]
    source = Contents(notice="A notice.").changed(Change("Add", holdings=holding_table(rows)))
    export(source, path := tmp_path / f"out.{ending}", table="holdings")
    pd.testing.assert_frame_equal(study.paths(path), source.holdings, rtol=1e-15)
    study.contents = source
    study.paths(path)
    assert study.contents is source


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("Country,Date,Band,MHz,Operator,Price\nItaly,2018,700,20,A,5\n", "deals"),
        ("Betreiber,Band,Bandbreite,Höchstgebot\nA,700,20,5\n", "deals"),
        ("ID,Operator,MHz\nx,A,20\n", "deals"),
        ("Market,Population,Bidding units\nA,120000,40000\n", "deals"),
        ("Country,2019,2020\nItaly,0.7,0.7\nSpain,0.6,0.6\n", "reference"),
        ("Operator,Band,MHz\nA,700,20\n", "holdings"),
    ],
)
def test_kinds_of_file_are_told_apart(tmp_path, text, kind):
    (path := tmp_path / "file.csv").write_text(text, "utf-8")
    assert open_file(path, ImportOptions()).kind == kind


def test_typed_cells():
    row = {"id": "x", "licence": "L", "holder": "A", "mhz": 5}
    holdings = holding_table([row | {"population": 9, "population_year": 2021}])
    edited = with_holding_cells(holdings, {"mhz": ["2x10"], "share": ["20"]}).iloc[0]
    assert (edited["mhz"], edited["share"]) == (20, 0.2)
    assert edited[["population", "population_year"]].isna().all()
    assert with_holding_cells(holdings, {"population": ["5.3m"]})["population"][0] == 5.3e6
    for text, cause in (("20 metro", "“metro” is not understood"), ("", "is needed")):
        with pytest.raises(InputError, match=cause):
            with_holding_cells(holdings, {"mhz": [text]})
