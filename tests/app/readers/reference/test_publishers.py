"""Each publisher's layout, on small files with made-up figures."""

import gzip
import io
import json
import zipfile
from datetime import date

import pytest

from tests.world_bank_server import api_page
from valuation import InputError


def bulk(name, code, *rows):
    lines = [
        '\ufeff"Data Source","World Development Indicators",\n',
        '"Last Updated Date","2025-03-24",\n',
        '"Country Name","Country Code","Indicator Name","Indicator Code","2019","2020","2021",',
        *(f'"{place}","{iso}","{name}","{code}",{values},' for place, iso, values in rows),
    ]
    return "\n".join(lines)


def weo(*rows, header="ISO\tCountry\tSubject Descriptor\tUnits\tScale\t2023\t2024\t2025"):
    footer = "International Monetary Fund, World Economic Outlook Database, October 2024"
    return "\n".join([f"{header}\tEstimates Start After", *rows, "", footer]).encode("utf-16-le")


def test_world_bank_zip_leaves_out_aggregates_and_impossible_values(imported):
    rows = (
        ("Norway", "NOR", '"9.5","","0"'),
        ("Euro area", "EMU", "1,1,1"),
        ("World", "WLD", "1,1,1"),
    )
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("Metadata_Country_API.csv", "Country Code,Region\nNOR,Europe\n")
        archive.writestr("API_x.csv", bulk("PPP conversion factor, GDP", "PA.NUS.PPP", *rows))
    done = imported(packed.getvalue(), "download.zip")
    assert done.figures.to_numpy().tolist() == [[9.5, "NOK", "World Bank WDI", "2025-03-24", ""]]
    assert "1 impossible value: PPP of 0 for Norway, 2021" in done.said
    assert "2 regions and groups" in done.said


def test_the_euro_areas_exchange_rate_is_kept(imported):
    done = imported(bulk("Rate", "PA.NUS.FCRF", ("Euro area", "EMU", ",,0.85")))
    assert done.currencies == {("exchange_rate", "EMU", 2021): "EUR"}


def test_inflation_comes_from_percentages_or_an_index(imported):
    rates = imported(bulk("Inflation", "FP.CPI.TOTL.ZG", ("Japan", "JPN", "0.5,-0.03,2.3")))
    assert list(rates.values.values()) == [0.005, -0.0003, 0.023]
    rows = ("Japan", "JPN", "100,110,99"), ("Peru", "PER", "100,,120")
    index = imported(bulk("Consumer price index (2010 = 100)", "FP.CPI.TOTL", *rows))
    assert index.values == pytest.approx(
        {("inflation", "JPN", 2020): 0.1, ("inflation", "JPN", 2021): -0.1}
    )


@pytest.mark.parametrize(
    ("name", "code"),
    [
        ("GDP per capita, PPP (current international $)", "NY.GDP.PCAP.PP.CD"),
        ("GDP per capita (constant 2015 US$)", "NY.GDP.PCAP.KD"),
        ("PPP conversion factor, private consumption", "PA.NUS.PRVT.PP"),
        ("Population, female", "SP.POP.TOTL.FE.IN"),
    ],
)
def test_a_near_miss_is_turned_away_whatever_the_user_calls_it(imported, name, code):
    with pytest.raises(InputError, match="holds no series") as refusal:
        imported(bulk(name, code, ("Norway", "NOR", "1,2,3")), series="gdp_per_capita")
    assert name in str(refusal.value)


def test_databank_with_several_series(imported, workbook):
    rows = [
        ["Country Name", "Country Code", "Series Name", "Series Code", "2020 [YR2020]"],
        ["Norway", "NOR", "Population, total", "SP.POP.TOTL", 5_400_000],
        ["Norway", "NOR", "Density", "EN.POP.DNST", ".."],
        ["Norway", "NOR", "Forest area (sq. km)", "AG.LND.FRST.K2", 121_000],
        [],
        ["Last Updated: 02/04/2026"],
    ]
    done = imported(workbook(Data=rows))
    assert done.values == {("population", "NOR", 2020): 5_400_000}
    assert done.figures["edition"].tolist() == ["2026-02-04"]
    assert "1 other series: Forest area" in done.said


def test_databank_with_a_column_for_each_series(imported):
    done = imported(
        'Country Name,Country Code,Time,Time Code,"Population, total [SP.POP.TOTL]",'
        "GDP per capita (current US$) [NY.GDP.PCAP.CD]\nNorway,NOR,2020,YR2020,5400000,68000.5\n"
    )
    assert list(done.values.values()) == [68000.5, 5_400_000]


def test_a_long_file_is_named_by_its_code_or_by_the_user(imported):
    text = "Country Name,Country Code,Year,Value\nNorway,NOR,2020,9.5\n"
    assert "file's name, PA.NUS.PPP" in imported(text, "pa.nus.ppp.csv").said
    for naming in ({"series": "ppp"}, {"series": "PA.NUS.PPP"}, {"values": {"series": "ppp"}}):
        assert imported(text, **naming).values == {("ppp", "NOR", 2020): 9.5}
    with pytest.raises(InputError, match=r"does not say which series.*--series"):
        imported(text)
    with pytest.raises(InputError, match=r"PA.NUS.PPPC.RF, which is not a series"):
        imported(text, "pa.nus.pppc.rf.csv")
    with pytest.raises(InputError, match="which is ppp, not density"):
        imported(text, "pa.nus.ppp.csv", series="density")


def test_api_json_says_when_it_is_one_page_of_several(imported):
    page = api_page(
        "SP.POP.TOTL", [("NAM", 2020, "2700000"), ("NOR", 2021, None), ("FIN", 2020, 5)]
    )
    done = imported(gzip.compress(page.encode()), "page.json.gz")
    assert done.values == {("population", "NAM", 2020): 2_700_000}
    assert "only page 1 of 2" in done.said


@pytest.mark.parametrize(
    ("answer", "reason"),
    [
        ([{"message": [{"id": "120", "value": "Bad parameter"}]}], "World Bank: Bad parameter"),
        ([{"page": 0, "pages": 0, "total": 0}, None], "holds no figures"),
        ({"other": 1}, "not the JSON"),
    ],
)
def test_api_json_without_figures(imported, answer, reason):
    with pytest.raises(InputError, match=reason):
        imported(json.dumps(answer), "page.json")


@pytest.mark.parametrize(
    ("header", "gdp", "other"),
    [
        ("LOCATION,Country,TRANSACT,TIME,Unit Code,Value", "PPPGDP", "PPPPRC"),
        (
            "REF_AREA,Reference area,TRANSACTION,TIME_PERIOD,CURRENCY,OBS_VALUE",
            "PPP_B1GQ",
            "PPP_P41",
        ),
    ],
)
def test_oecd_gives_the_gdp_measure_in_its_stated_currency(imported, header, gdp, other):
    done = imported(f"{header}\nHRV,Croatia,{other},2021,HRK,3.9\nHRV,Croatia,{gdp},2021,HRK,3.1\n")
    assert done.figures.to_numpy().tolist() == [[3.1, "HRK", "OECD", "", ""]]


@pytest.mark.parametrize("mark", ".,")
def test_imf_population_is_in_millions_and_split_at_its_last_actual_year(imported, mark):
    ppp = "Implied PPP conversion rate\tNational currency per current international dollar\tUnits"
    rows = (
        "TWN\tTaiwan\tPopulation\tPersons\tMillions\t23.420\t23.317\t23.300\t2023",
        f"TWN\tTaiwan Province of China\t{ppp}\t13.900\t13.800\t13.700\t2023",
        "TWN\tTaiwan\tGross domestic product, current prices\tPurchasing power parity; "
        "international dollars\tBillions\t1\t2\t3\t2023",
    )
    done = imported(weo(*(row.replace(".", mark) for row in rows)), "WEO_Data.xls")
    assert done.values == {
        ("population", "TWN", 2023): 23_420_000,
        ("population_projection", "TWN", 2023): 23_420_000,
        ("population_projection", "TWN", 2024): 23_317_000,
        ("population_projection", "TWN", 2025): 23_300_000,
        ("ppp", "TWN", 2023): 13.9,
        ("ppp", "TWN", 2024): 13.8,
    }
    estimate = done.figures.loc["ppp", "TWN", 2024].tolist()
    assert estimate == [13.8, "TWD", "IMF WEO, staff estimate", "October 2024", ""]


def test_imf_thousands_separators(imported):
    row = "CHN\tChina\tPopulation\tPersons\tMillions\t1,409.670\tn/a\t--\t2023"
    assert imported(weo(row), "WEO.xls").values == {("population", "CHN", 2023): 1_409_670_000}


@pytest.mark.parametrize(("unit", "scale"), [("Persons", 1), ("000", 1000)])
def test_abs_gives_the_national_total_at_30_june(imported, workbook, unit, scale):
    series = "Estimated Resident Population ;  {} ;  {} ;".format
    rows = [
        [
            None,
            series("Male", "Australia"),
            series("Persons", "Victoria"),
            series("Persons", "Australia"),
        ],
        ["Unit", unit, unit, unit],
        ["Series ID", "A1", "A2", "A3"],
        [date(2022, 6, 1), 1, 2, 26_000_000 / scale],
        [date(2022, 12, 1), 1, 2, 26_300_000 / scale],
    ]
    done = imported(workbook(Index=[["Time Series Workbook"]], Data1=rows))
    assert done.values == {("population", "AUS", 2022): 26_000_000}
    with pytest.raises(InputError, match="It holds: Estimated Resident Population ;  Male"):
        imported(workbook(Data1=[row[:3] for row in rows]))


def test_un_projections_are_in_thousands_and_go_by_number(imported):
    done = imported(
        "country_code\tcountry\t2099\t2100\n900\tWorld\t9000000.5\t9000001.5\n"
        "954\tMicronesia\t500.125\t501\n583\tMicronesia (Fed. States of)\t113.125\t114\n",
        "renamed.txt",
    )
    assert done.values == {
        ("population_projection", "FSM", 2099): 113_125,
        ("population_projection", "FSM", 2100): 114_000,
    }


def test_un_long_files_give_their_medium_variant(imported):
    done = imported(
        "LocID,Location,Variant,Time,PopMale,PopTotal\n"
        "36,Australia,High,2100,1,50000\n36,Australia,Medium,2100,1,40000.5\n"
    )
    assert done.values == {("population_projection", "AUS", 2100): 40_000_500}


def test_one_page_of_several_keeps_its_other_warnings(imported):
    row = {"indicator": {"id": "PA.NUS.PPP"}, "country": {"id": "DE"}, "date": "2020", "value": 2}
    page = json.dumps([{"page": 1, "pages": 2, "total": 2}, [row]])
    said = imported(page, "page.json").said
    assert "only page 1 of 2" in said and "Check that the PPPs" in said
