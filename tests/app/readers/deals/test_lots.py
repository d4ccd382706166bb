"""Regional lots: areas, a second file of populations, blocks, and lots that were not sold."""

import pandas as pd
import pytest

from db import Contents

US = {
    "country": "USA", "award_date": "2022-01", "band_mhz": "3450", "currency": "USD",
    "term_years": "15",
}  # fmt: skip
D2 = {"values": US, "mapping": {"gross_license_price": "price"}}
LOTS = "Market,Block,MHz,Price\n01,A,10,5m\n02,A,10,3m\n"


def deals_with(heading, *rows):
    """Each row is a country and the cells under `heading`."""
    lines = (f"2018,700,20,{90 + number},15,{row}" for number, row in enumerate(rows))
    return "\n".join([f"Year,Band,MHz,Price (EUR m),Term,Country,{heading}", *lines])


def test_areas_and_populations_are_read(imports):
    done = imports("d1", values=US, mapping={"gross_bid": "price", "license": "id"})
    assert done["area"] == ["North City", "North City", "Lake Town", "Hill County", "Dry Plains"]
    assert done["population"] == [20e6, 20e6, 2e6, 300e3, 250e3] and not done.warnings


@pytest.mark.parametrize("files", [("d2_lots", "d2_markets"), ("d2_markets", "d2_lots")])
def test_a_file_of_areas_is_joined_in_either_order(imports, files):
    done = imports(*files, blocks="G=10,J=20,A1=5", **D2)
    assert done["mhz"] == [10, 20, 10, 5] and done["population"] == [10e6, 10e6, 800e3, 200e3]
    assert done["area"][2] == "Lake Town" and not done.warnings


@pytest.mark.parametrize(
    "areas",
    [
        "Market,Population\n2,600000\n1,1000000",
        "Market,Market name,Population\n01,North,1000000\n02,,600000",
        "Code,Pop. 2020 (m)\n01,1\n02,0.6",
        "Population in thousands\nMarket;Market name;Einwohner\n01;North;1000\n02*;South;600",
        "Country,Market,Population\nUSA,01,1000000\nUSA,02,600000\nUSA,02,600000",
    ],
)
def test_other_files_of_areas(imports, areas):
    done = imports(LOTS, areas, values=US)
    assert done["population"] == [1e6, 600e3] and all(done["area"])


def test_a_sheet_of_areas_in_the_same_workbook(imports, tmp_path):
    with pd.ExcelWriter(tmp_path / "a.xlsx") as book:
        areas = pd.DataFrame({"Area": ["North", "South"], "Population": [1e6, 6e5]})
        areas.to_excel(book, sheet_name="Areas", index=False)
        lots = pd.DataFrame({"Area": ["South", "North"], "MHz": 10, "Price": [3e6, 5e6]})
        lots.to_excel(book, sheet_name="Lots", index=False)
    done = imports(tmp_path / "a.xlsx", values=US)
    assert done["population"] == [6e5, 1e6] and "not read" not in done.said


def test_a_join_that_fails_says_so(imports):
    done = imports(LOTS, "Market,Population\n01,1000000\n03,5000", values=US)
    assert "no entry for row 3 (“02”)" in done.said and "no population" in done.warnings[0]
    twice = "Market,Population\n01,1000000\n02,5000\n02,6000"
    assert imports(LOTS, twice, values=US).refused("listed more than once")
    assert imports(LOTS, "Town,Population\nAvon,9000\nBury,8000", values=US).refused("shares a")
    assert imports("d2_markets").refused("holds populations, but no deals")


def test_blocks(imports):
    files = "d2_lots", "d2_markets"
    assert imports(*files, **D2).refused("Its blocks are “A1”, “G” and “J”")
    assert imports(*files, blocks="j=2x10, a1=2,5, *=10", **D2)["mhz"] == [10, 20, 10, 2.5]
    assert imports(*files, blocks="G=10,J=20", **D2).refused("Block “A1” has been given no MHz")
    assert "No row has block A2" in imports(*files, blocks="A2=5,*=10", **D2).warnings[0]
    assert imports(*files, blocks="G", **D2).refused("is not a block's MHz")
    assert imports(*files, blocks="G=wide", **D2).refused("Block G")


def test_a_blocks_mhz_are_not_in_the_unit_of_the_column_that_they_fill(imports):
    file = "Block,Bandwidth (GHz),Price\nA,0.4,5m\nB,,3m\n"
    assert imports(file, values=US, blocks="B=100")["mhz"] == [400, 100]


def test_unsold_lots_are_counted_and_left_out(imports):
    rows = ["A,5m,Alpha,Sold", "B,,,", "C,Unsold,,", "D,1m,,Not sold", "E,0,FCC,", "F,,Beta,"]
    file = "Band,Block,Price,Winner,Status" + "".join(f"\n3450,{row}" for row in rows)
    done = imports(file, values=US, blocks="*=10", skip_bad_rows=True)
    assert done["price"] == [5e6] and "4 unsold lots: rows 3, 4, 5 and 6" in done.said
    assert "Skipped 1 bad row: row 7" in done.said


def test_a_remark_in_the_bandwidth_makes_a_row_regional(imports):
    done = imports("d3")
    assert done["area"] == ["one zone", "four regions", ""]
    assert len(done.warnings) == 1 and "Rows 2 and 3" in done.said and "no population" in done.said


def test_rows_that_look_regional_are_a_warning(imports):
    assert "Rows 2, 3, 4 and 5: these look like regional lots" in imports("d3b").said


def test_rows_far_below_their_bands_prices_look_regional(imports, deals, reference):
    def said(price):
        rows = (f"Germany,2015,700,10,{price + n},17" for n in range(3))
        file = "\n".join(["Country,Year,Band,MHz,Price (EUR m),Term", *rows])
        return imports(file, contents=Contents(deals, reference)).said

    assert "look like regional lots" in said(10) and "Warning" not in said(170)


@pytest.mark.parametrize(
    ("heading", "rows"),
    [
        ("Region", ["Kenya,Africa", "Italy,Europe", "Peru,LatAm"]),
        ("Region", ["Kenya,Africa"]),
        ("Area", ["Kenya,Sub-Saharan Africa", "Qatar,Gulf", "Oman,Gulf"]),
        ("Area", ["Kenya,580367", "Italy,301340"]),
        ("Area", ["Kenya,580367 km²"]),
        ("Region", ["Italy,National", "Spain,Spain"]),
        ("Licence area", ["Italy,National licence", "Spain,Whole of Spain", "Peru,PE"]),
        ("Region,Population 2020", ["Kenya,Africa,52m", "Italy,Europe,59m"]),
        ("Market", ["Kenya,Emerging", "Ghana,Emerging", "Italy,Mature"]),
        ("Market", ["Italy,Primary", "Italy,Secondary"]),
        ("State", ["Italy,Completed", "Italy,Pending"]),
    ],
)
def test_a_region_of_the_world_is_no_area(imports, heading, rows):
    done = imports(deals_with(heading, *rows))
    assert not any(done["area"]) and done.deals["population"].isna().all()


@pytest.mark.parametrize(
    ("heading", "rows", "areas"),
    [
        ("Region", ["India,Punjab", "India,Kerala", "India,All India"], ["Punjab", "Kerala", ""]),
        ("Region", ["India,Punjab", "Italy,National"], ["Punjab", ""]),
        ("Circle", ["India,Punjab"], ["Punjab"]),
        ("State", ["USA,Georgia", "USA,Ohio", "USA,Utah"], ["Georgia", "Ohio", "Utah"]),
        ("Region", ["Italy,Europe", "Spain,Europe", "Kenya,Africa", "India,Goa", "India,Delhi"],
         ["", "", "", "Goa", "Delhi"]),
    ],
)  # fmt: skip
def test_a_part_of_a_country_is_an_area(imports, heading, rows, areas):
    assert imports(deals_with(heading, *rows))["area"] == areas


def test_a_region_in_doubt_is_a_warning(imports):
    done = imports(deals_with("Region", "India,Punjab"))
    assert done["area"] == [""] and "read as national" in done.warnings[0]
    assert imports(deals_with("Region", "India,Punjab"), mapping={"G": "area"})["area"] == [
        "Punjab"
    ]
