from contextlib import suppress

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from app.readers.files.sheets import read_sheets, sheet_from_text
from app.readers.options import ImportOptions
from app.readers.reference.files import looks_like_reference
from app.readers.reference.planning import plan_reference
from db import Contents
from valuation import InputError

PEOPLE = {("population", "GBR", 2020): 67_100_000, ("population", "NAM", 2020): 2_700_000}


@pytest.mark.parametrize(
    "text",
    [
        "Population (millions)\n\nCountry,2020\nUK,67.1\nNA,2.7\nSource: ours\n",
        "Population ('000);2019;2020\nUK;;67.100,0\nNamibia;n/a;2.700,0\n",
        'Country,Year,Population\nUK,2020,"67,100,000"\nNamibia,2020,"2,700,000"\n',
        "Population in thousands\nYear\tUK\tNamibia\n2020\t67100\t2700\n",
        'Country,Series,Year,Value\nUK,"Population, total",2020,67100000\n'
        'NAM,"Population, total",2020,2700000\n',
    ],
)
def test_any_arrangement_of_countries_and_years(imported, text):
    assert imported(text).values == PEOPLE


def test_a_sheet_for_each_series(imported, workbook):
    header = ["Country", 2020]
    done = imported(workbook(PPP=[header, ["UK", 0.69]], Density=[header, ["UK", 277]]))
    assert done.values == {("density", "GBR", 2020): 277, ("ppp", "GBR", 2020): 0.69}


def test_a_table_of_ones_own_is_credited_to_its_file(imported):
    done = imported("Country,2020\nUK,0.69\n", "my.own.table.csv", series="ppp")
    assert done.figures["source"].tolist() == ["my.own.table.csv"]


def test_a_blank_beside_a_countrys_code_is_no_country(imported):
    done = imported("Country,Code,2020\n,GBR,277\n-,AND,164\n", series="density")
    assert done.values == {("density", "GBR", 2020): 277, ("density", "AND", 2020): 164}


def test_columns_can_be_mapped(imported):
    mapping = {"Land": "country", "Jahr": "year", "Wert": "value"}
    done = imported("Land;Jahr;Wert\nNorwegen;2020;9,5\n", series="ppp", mapping=mapping)
    assert done.values == {("ppp", "NOR", 2020): 9.5}


def test_what_is_left_out_is_named(imported):
    done = imported("Country,2020,2021e\nUK,0.69,1\nAustrlia,1.4,1\n", series="ppp")
    assert "not a country: Austrlia" in done.said
    assert "not read: 2021e" in done.said


def test_populations_without_their_scale_are_asked_about(imported):
    text = "Country,2020\nUK,67100\nNamibia,2700\n"
    with pytest.raises(InputError, match="--set scale=thousands"):
        imported(text, series="population")
    assert imported(text, series="population", values={"scale": "thousands"}).values == PEOPLE
    small = imported("Country,2020\nTuvalu,10400\n", series="population")
    assert small.values == {("population", "TUV", 2020): 10_400}


def test_future_populations_are_projections(imported):
    done = imported("Country,2020,2150\nUK,67100000,80000000\n", series="population")
    assert list(done.values) == [
        ("population", "GBR", 2020),
        ("population_projection", "GBR", 2150),
    ]


@pytest.mark.parametrize("cells", ["2.5,3,1.5,2", "2.5%,3%,1.5%,2%", "0.025,0.03,0.015,0.02"])
def test_rates_as_percentages_or_fractions(imported, cells):
    done = imported(f"Country,2018,2019,2020,2021\nUK,{cells}\n", series="inflation")
    assert list(done.values.values()) == [0.025, 0.03, 0.015, 0.02]


@pytest.mark.parametrize(
    ("text", "series", "reason"),
    [
        ("Country,2019,2020\nJapan,0.5,0.3", "inflation", "percentage or a fraction"),
        ("Country,2019,2020\nJapan,105,106", "inflation", "like a price index"),
        ("Country;2020\nAustralia;1,431", "ppp", "--decimal"),
        ("Country,2020\nUK,0.69\nAustralia,lots", "ppp", "row 3, column 2020: “lots”"),
        ("Country,2020\nUK,0.69\nBritain,0.7", "ppp", "row 3.*Row 2 gives another figure"),
        ("Country,2020\nUK,0,69", "ppp", "more cells than there are"),
        ("Country,2020\nUK,0.69\n,0.7", "ppp", "names no country"),
        ("Country,Code,2020\nAustria,AUS,0.7", "ppp", "different countries"),
        ("Country,Year,Value\nUK,2020Q1,0.69", "ppp", "only part of the year"),
        ("Country,Year,Exchange rate (LCU per euro)\nUK,2020,0.9", None, "holds “Exchange rate"),
        ("Country,2020\nUK,0.69", "gini", "is not a series"),
    ],
)
def test_doubt_is_never_guessed_away(imported, text, series, reason):
    with pytest.raises(InputError, match=reason):
        imported(text, series=series)


def test_deals_are_not_taken_for_figures(sample_folder):
    assert not looks_like_reference(read_sheets(sample_folder / "deals.csv"))
    assert not looks_like_reference(
        [sheet_from_text("Country,Year,Band,Population\nUK,2020,700,1")]
    )


_WORDS = "UK HRV ZWE EMU World ppp inflation EUR .. 2020 2021 2150 900 0 -1 1,5 1.5 1e999 1e-999 5%"
_CELLS = st.sampled_from(["", "2020Q1", "USA", *_WORDS.split()])
_HEADERS = st.sampled_from(
    [
        "series\tcountry\tyear\tvalue\tcurrency\tsource",
        "Country\t2020\t2021",
        "Country\tYear\tValue\tCurrency",
        "Year\tUK\tCroatia",
        "country_code\tcountry\t2020",
        "Country\tSubject Descriptor\t2020\tEstimates Start After",
        "Unit\tx\nSeries ID\ty",
        "DATE\tDEXUSAL\tCPIAUCSL",
        "Year\tMonth\tUK CPI",
        "REF_AREA\tTIME_PERIOD\tOBS_VALUE",
        "DATASET\tSERIES_CODE\t2020",
        "countrycode\tyear\txr\tpop",
        "TIME\t2020\nGEO (Labels)",
    ]
)


@settings(
    max_examples=100,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
@given(
    _HEADERS,
    st.lists(st.lists(_CELLS, max_size=5), max_size=5),
    st.sampled_from(["ppp", "exchange_rate", "population", "inflation", "cpi", None]),
    st.booleans(),
)
def test_any_table_is_valid_figures_or_a_refusal(tmp_path, header, rows, series, skip):
    path = tmp_path / "any.txt"
    path.write_text("\n".join([header, *map("\t".join, rows)]))
    plan = None
    with suppress(InputError):
        plan = plan_reference(Contents(), path, ImportOptions(series=series, skip_bad_rows=skip))
    if plan:
        assert len(Contents().changed(plan.change).reference) == len(plan.change.figures)


def test_gdp_per_capita_in_thousands(imported):
    table = "GDP per capita (thousands)\nCountry,2020,2021\nAustralia,51.2,60.1\nGermany,46,51\n"
    assert imported(table, series="gdp_per_capita").values["gdp_per_capita", "AUS", 2020] == 51_200


@pytest.mark.parametrize("unit", ["AUD", "A$", "euros", "constant prices"])
def test_gdp_per_capita_in_another_unit_is_refused_by_its_title(imported, unit):
    with pytest.raises(InputError, match="not what a study means"):
        imported(f"GDP per capita ({unit})\nCountry,2022\nAustralia,90000", series="gdp_per_capita")


def test_the_brazilian_real_is_no_real_exchange_rate(imported):
    text = "Country,Year,Brazilian real per US dollar\nBrazil,2022,5.16"
    assert imported(text, series="exchange_rate").years("exchange_rate BRA") == {2022: 5.16}


def test_footnote_marks_beside_figures_are_ignored_and_listed(imported):
    result = imported("Country,Year(s),Population (m)\nTaiwan,2021,23.4*\nTaiwan,2022,23.3[2]")
    assert result.years("population TWN") == {2021: 23_400_000, 2022: 23_300_000}
    assert "Ignored footnote marks in “23.4*” and “23.3[2]”." in result.said


@pytest.mark.parametrize(("last", "is_warned"), [(2030, True), (2026, False)])
def test_a_gap_in_homes_projection_is_warned_of(imported, last, is_warned):
    text = f"Country,2025,{last}\nAustralia,27000000,27400000"
    said = imported(text, series="population_projection").said
    assert (f"for Australia jumps from 2025 to {last}" in said) == is_warned


def test_not_available_is_not_namibia(imported):
    done = imported("Country,2020\nPeru,33000000\nn/a,900000\n", series="population")
    assert done.values == {("population", "PER", 2020): 33e6} and "n/a" in done.said
    assert imported("Country,2020\nNA,2500000\n", series="population").years("population NAM")
