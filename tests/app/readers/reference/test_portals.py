"""Downloads from data portals, in each of their forms, with made-up figures."""

from datetime import date

import pytest

from app.readers.importing import open_file
from app.readers.options import ImportOptions
from valuation import InputError

OECD_CPI = (
    "DATAFLOW,REF_AREA,FREQ,METHODOLOGY,MEASURE,UNIT_MEASURE,EXPENDITURE,ADJUSTMENT,"
    "TRANSFORMATION,TIME_PERIOD,OBS_VALUE\n"
)
OECD_FLOW = "OECD.SDD.TPS:DSD_PRICES@DF_PRICES_ALL(1.0)"
EUROSTAT = "DATAFLOW,LAST UPDATE,freq,na_item,ppp_cat,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG\n"
ESTAT_PPP = "ESTAT:PRC_PPP_IND(1.0),19/06/25 11:00:00"
EU_BASE = "Purchasing power parities (EU27_2020=1)"
REBASED = {("ppp", "DEU", 2019): 0.75, ("ppp", "USA", 2019): 1}


def lines(start, *rows):
    return "".join(f"{start},{row}\n" for row in rows)


DOWNLOADS = {
    "OECD table 4, in codes": (
        "DATAFLOW,FREQ,REF_AREA,SECTOR,COUNTERPART_SECTOR,TRANSACTION,INSTR_ASSET,ACTIVITY,"
        "EXPENDITURE,UNIT_MEASURE,PRICE_BASE,TRANSFORMATION,TABLE_IDENTIFIER,TIME_PERIOD,OBS_VALUE,"
        "UNIT_MULT,CURRENCY\n"
        + lines(
            "OECD.SDD.NAD:DSD_NAMAIN10@DF_TABLE4(2.0),A,HRV,S1,S1",
            *(
                f"{code},F21,_Z,_Z,XDC_USD,_Z,N,T001,2021,{value},0,EUR"
                for code, value in (("PPP_P41", 0.5), ("PPP_B1GQ", 0.4), ("EXC_E", 0.9))
            ),
        ),
        {("ppp", "HRV", 2021): 0.4},
    ),
    "OECD prices": (
        OECD_CPI
        + lines(
            f"{OECD_FLOW},NZL",
            "A,HICP,CPI,PA,_T,N,GY,2020,9",
            "A,N,CPI,PA,CP01,N,GY,2020,8",
            "A,N,CPI,PA,_T,N,GY,2020,1.5",
            "Q,N,CPI,PC,_T,N,G1,2020-Q1,7",
        ),
        {("inflation", "NZL", 2020): 0.015},
    ),
    "OECD population, in thousands": (
        "DATAFLOW,REF_AREA: Reference area,MEASURE: Measure,UNIT_MEASURE: Unit,SEX: Sex,AGE: Age,"
        "TIME_PERIOD: Time period,OBS_VALUE,UNIT_MULT: Unit multiplier\n"
        + lines(
            "OECD.ELS.SAE:DSD_POPULATION@DF_POP_HIST(1.0),NOR: Norway,POP: Population,PS: Persons",
            "M: Male,_T: Total,2020,2700,3: Thousands",
            "_T: Total,Y0T4: 0 to 4 years,2020,300,3: Thousands",
            "_T: Total,_T: Total,2020,5400,3: Thousands",
        ),
        {("population", "NOR", 2020): 5.4e6},
    ),
    "Eurostat, in labels": (
        EUROSTAT
        + lines(
            f"{ESTAT_PPP},Annual",
            f"{EU_BASE},Gross domestic product,Germany,2019,1.2,p",
            f"{EU_BASE},Gross domestic product,Germany,2020,1.2,p",
            f"{EU_BASE},Actual individual consumption,Germany,2019,1.1,",
            "Price level indices (EU27_2020=100),Gross domestic product,Germany,2019,110,",
            f"{EU_BASE},Gross domestic product,United States,2019,1.6,",
        ),
        REBASED,
    ),
    "Eurostat, tab-separated": (
        "freq,na_item,ppp_cat,geo\\TIME_PERIOD\t2018 \t2019 \n"
        "A,PPP_EU27_2020,GDP,DE\t: \t1.2 p\nA,PPP_EU27_2020,GDP,US\t: \t1.6 \n",
        REBASED,
    ),
    "Eurostat prices": (
        "DATAFLOW,LAST UPDATE,freq,unit,coicop,geo,TIME_PERIOD,OBS_VALUE\n"
        + lines(
            "ESTAT:PRC_HICP_AIND(1.0),19/06/25 11:00:00,A",
            "RCH_A_AVG,CP01,EL,2022,12",
            "RCH_A_AVG,CP00,EL,2022,9.5",
        ),
        {("inflation", "GRC", 2022): 0.095},
    ),
    "Eurostat population": (
        "DATAFLOW,LAST UPDATE,freq,unit,age,sex,geo,TIME_PERIOD,OBS_VALUE\n"
        + lines(
            "ESTAT:DEMO_PJAN(1.0),19/06/25 11:00:00,A,NR,TOTAL",
            "F,MT,2022,250000",
            "T,MT,2022,520000",
        ),
        {("population", "MLT", 2022): 520_000},
    ),
    "IMF, a row a figure, in whole people": (
        "DATAFLOW,COUNTRY,INDICATOR,FREQUENCY,TIME_PERIOD,OBS_VALUE,SCALE\n"
        + lines("IMF.RES:WEO(9.0.0),TWN", "LP,A,2020,23500000,6", "PPPGDP,A,2020,1.3e12,9"),
        {("population", "TWN", 2020): 23.5e6},
    ),
    "IMF, with codes beside labels": (
        "COUNTRY.ID,COUNTRY,INDICATOR.ID,INDICATOR,TIME_PERIOD,OBS_VALUE,SCALE.ID,SCALE\n"
        + lines(
            "TWN,Taiwan Province of China",
            "LP,People,2020,23.5,6,Millions",
            "PCPIEPCH,End-of-period inflation,2020,1,0,Units",
        ),
        {("population", "TWN", 2020): 23.5e6},
    ),
    "IMF exchange rates, quarters across": (
        "DATASET,SERIES_CODE,OBS_MEASURE,COUNTRY,INDICATOR,SCALE,"
        "2020-Q1,2020-Q2,2020-Q3,2020-Q4,2021-Q1\n"
        + lines(
            "IMF.STA:ER(4.0.1)",
            "PER.XDC_USD.EOP_RT.Q,OBS_VALUE,Peru,Domestic currency per US Dollar,Units,9,9,9,9,9",
            "PER.XDC_EUR.PA_RT.Q,OBS_VALUE,Peru,Domestic currency per Euro,Units,8,8,8,8,8",
            "PER.XDC_USD.PA_RT.Q,OBS_VALUE,Peru,Domestic currency per US Dollar,Units,3,3,4,4,5",
        ),
        {("exchange_rate", "PER", 2020): 3.5},
    ),
    "ABS Data Explorer": (
        "DATAFLOW,MEASURE: Measure,INDEX: Index,TSEST: Adjustment Type,REGION: Region,"
        "FREQ: Frequency,TIME_PERIOD: Time Period,OBS_VALUE\n"
        + lines(
            "ABS:CPI(1.1.0),1: Index Numbers,10001: All groups CPI,10: Original",
            *(
                f"{region},Q: Quarterly,{year}-Q{quarter},{index + quarter}"
                for region in ("50: Australia", "4: SA")
                for year, index in ((2020, 97.5), (2021, 100.5))
                for quarter in (1, 2, 3, 4)
            ),
        ),
        {("inflation", "AUS", 2021): 0.03},
    ),
    "Our World in Data, a long history": (
        "Entity,Code,Year,Population (historical)\n"
        "Norway,NOR,-10000,100\nNorway,NOR,1850,1400000\nNorway,NOR,2020,5400000\nAsia,,2020,1\n",
        {("population", "NOR", 2020): 5.4e6},
    ),
    "Our World in Data, a World Bank series": (
        "Entity,Code,Year,fp_cpi_totl_zg\nNorway,NOR,2020,0.5\n",
        {("inflation", "NOR", 2020): 0.005},
    ),
    "IMF DataMapper, with a forecast": (
        'Inflation rate (Annual percent change),2020,2030\nTaiwan,2.5,1.5\n"©IMF, 2025"\n',
        {("inflation", "TWN", 2020): 0.025},
    ),
    "UN data portal": (
        "IndicatorName,Location,Iso3,Time,Variant,Sex,Value\n"
        + lines(
            "Total population by sex,Norway,NOR,2020,Median", "Male,2700000", "Both sexes,5400000"
        ),
        {("population", "NOR", 2020): 5.4e6},
    ),
    "Reserve Bank of Australia": (
        "G1 CONSUMER PRICE INFLATION\nTitle,Consumer price index,Year-ended inflation\n"
        "Frequency,Quarterly,Quarterly\nUnits,Index,Per cent\nSeries ID,GCPIAG,GCPIAGYP\n"
        + "".join(
            f"{day}/{year},{index},9\n"
            for year, index in ((2020, 100), (2021, 104))
            for day in ("31/03", "30/06", "30/09", "31/12")
        ),
        {("inflation", "AUS", 2021): 0.04},
    ),
}


@pytest.mark.parametrize("name", DOWNLOADS)
def test_only_the_wanted_series_is_taken(imported, name):
    text, expected = DOWNLOADS[name]
    assert imported(text).values == pytest.approx(expected)


@pytest.mark.parametrize("above", ["sep=,", "For the 2026 study\n"])
def test_lines_above_a_downloads_header(imported, above):
    text, expected = DOWNLOADS["Eurostat, in labels"]
    assert imported(f"{above}\n{text}").values == pytest.approx(expected)


def test_eurostats_workbook(imported, workbook):
    rows = [
        ["Data extracted on 01/07/2025 10:00:00 from [ESTAT]"],
        ["Dataset: ", "Purchasing power parities (PPPs), price level indices [prc_ppp_ind]"],
        ["Last updated: ", "19/06/2025 11:00"],
        ["Time frequency", None, "Annual"],
        ["National accounts indicator (ESA 2010)", None, EU_BASE],
        ["Analytical categories", None, "Gross domestic product"],
        ["TIME", "2018", None, "2019", None],
        ["GEO (Labels)"],
        ["Germany", ":", None, 1.2, "p"],
        ["United States", ":", None, 1.6],
        ["Special value"],
        [":", "not available"],
    ]
    done = imported(workbook(Summary=[["Contents", "Sheet 1"]], Data=rows))
    assert done.values == pytest.approx(REBASED)
    assert set(done.figures["edition"]) == {"2025-06-19"}


def test_the_oecds_workbook(imported, workbook):
    rows = [
        ["Annual Purchasing Power Parities and exchange rates"],
        ["Frequency of observation: Annual"],
        ["Unit of measure: National currency per US dollar"],
        ["Time period", None, "2021"],
        ["Reference area"],
        ["Transaction: Purchasing Power Parities for GDP"],
        ["Croatia", "Euro", 0.4],
        ["Transaction: Exchange rates, end of period"],
        ["Croatia", "Euro", 0.9],
    ]
    done = imported(workbook(Table=[[None, *row] for row in rows]))
    assert done.figures.to_numpy().tolist() == [[0.4, "EUR", "OECD", "", ""]]


def test_the_uns_workbook_of_indicators(imported, workbook):
    def sheet(variant, year, people):
        header = ["Variant", "Region, subregion, country or area *", "Location code", "Year"]
        header += [f"Total Population, as of 1 {day} (thousands)" for day in ("January", "July")]
        header += ["Male Population, as of 1 July (thousands)"]
        row = [variant, "Norway", 578, year, people - 20, people, 2700]
        return [["World Population Prospects 2099"], header, row]

    sheets = {"Estimates": sheet("Estimates", 2023, 5500), "Medium": sheet("Medium", 2150, 5600)}
    done = imported(workbook(**sheets, High=sheet("High", 2150, 9000)))
    assert done.values == {
        ("population", "NOR", 2023): 5.5e6,
        ("population_projection", "NOR", 2150): 5.6e6,
    }


def test_the_uns_long_file_is_split_at_its_edition(imported):
    rows = lines("36,Medium", "2023,26000", "2024,27000", "2150,40000")
    done = imported(f"LocID,Variant,Time,PopTotal\n{rows}", "WPP2024_TotalPopulation.csv")
    assert done.years("population AUS") == {2023: 26e6}
    assert done.years("population_projection AUS") == {2023: 26e6, 2024: 27e6, 2150: 40e6}


def test_deals_in_capitals_are_not_taken_for_freds(tmp_path):
    (tmp_path / "deals.csv").write_text("DATE,BAND,MHZ,PRICE_2020\n2020-01-01,700,20,5\n")
    assert open_file(tmp_path / "deals.csv", ImportOptions()).kind == "deals"


def test_freds_workbook_describes_a_series_that_its_id_does_not(imported, workbook):
    about = "Population for Taiwan, Thousands of Persons, Annual, Not Seasonally Adjusted"
    readme = [["FRED Graph Observations"], ["XY123", about, "Data Updated: 2025-02-10"]]
    rows = [["observation_date", "XY123"], [date(2020, 1, 1), 23_500]]
    done = imported(workbook(README=readme, Annual=rows))
    assert done.figures.to_numpy().tolist() == [[23.5e6, "", "FRED XY123", "2025-02-10", ""]]


def test_freds_columns_are_taken_from_the_left_and_by_the_feds_own_codes(imported):
    text = "DATE,AEXCHUS,XRNCUSCNA618NRUG\n2019-01-01,.,6.8\n2020-01-01,6.9,7\n"
    assert imported(text).years("exchange_rate CHN") == {2019: 6.8, 2020: 6.9}
    assert imported(text, mapping={"AEXCHUS": ""}).years("exchange_rate CHN")[2020] == 7


def test_the_penn_world_tables_earlier_rates_are_in_euros(imported):
    done = imported("countrycode,currency_unit,year,xr\nITA,Euro,1990,0.6\n", "pwt1001.csv")
    assert done.figures.to_numpy().tolist() == [
        [0.6, "EUR", "Penn World Table", "Version 10.01", ""]
    ]


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (EUROSTAT + f"{ESTAT_PPP},A,PPP_EU27_2020,GDP,MT,2019,0.9,", "with the United States"),
        (EUROSTAT + f"{ESTAT_PPP},A,PLI_EU27_2020,GDP,MT,2019,90,", "It holds: PLI_EU27_2020"),
        (OECD_CPI + f"{OECD_FLOW},NZL,A,N,CPI,IX,CP01,N,_Z,2020,99", "It holds: .*CP01"),
        ("KEY,FREQ,CURRENCY,CURRENCY_DENOM,TIME_PERIOD,OBS_VALUE\nX,A,NOK,EUR,2020,10", "NOK, EUR"),
        ("Entity,Code,Year,GDP per capita\nNorway,NOR,2020,86000", "It holds: GDP per capita"),
        ("observation_date,UNRATE\n2020-01-01,3.5", "holds “UNRATE”"),
        ("observation_date,CPIAUCSL_PCH\n2020-01-01,0.2", "transformed by PCH"),
        ("countrycode,year,rgdpe\nTWN,2019,1", "It holds: rgdpe"),
        ("Consumer price index by city\nCity,Weight,Change\nOslo,1,2", "layout that MHzPop reads"),
        ("Date,USD,JPY\n2020-01-02,1.1,121\n2020-01-03,1.1,N/A", "It holds: USD; and JPY"),
        ("2020,2.5\n2021,3.5", "row of headings"),
    ],
)
def test_a_file_that_cannot_be_used_is_not_taken_for_deals(imported, text, reason):
    with pytest.raises(InputError, match=reason):
        imported(text)
