"""LibreOffice works every formula out afresh, and must find what MHzPop finds."""

import math
from dataclasses import replace
from datetime import date
from typing import NamedTuple

import openpyxl
import pytest

from app.readers.importing import plan_import
from app.sample import create_sample
from app.writers.workbook import licences, write_workbook
from db import Contents
from tests.workbooks import (
    LICENCES,
    SOFFICE,
    awkward_study,
    edited_copy,
    read_cells,
    recalculate,
    records,
)
from valuation import estimate
from valuation.scenario import CHOICE_TITLES

pytestmark = pytest.mark.skipif(not SOFFICE, reason="LibreOffice is not installed")

RULES = {
    "from_date": "2010",
    "to_date": "2021",
    "without_countries": ["NZL"],
    "kinds": ["auction"],
    "tiers": [1, 2],
    "gdp_per_capita": [0.5, 2.5],
    "outliers": "iqr",
}
OWN_RULES = [
    LICENCES[0] | {"selection": {"one_value_per": "award", "outliers": "sd"}},
    *LICENCES[1:],
]
EXPORTS = {
    "base": {},
    "mid-year, per capita": {"timing": "mid_year", "roll_forward": "per_capita", "statistic": "q1"},
    "daily, none": {"timing": "daily", "roll_forward": "none", "statistic": "geometric_mean"},
    "acma, history": {"timing": "acma", "roll_forward": "history", "statistic": "mean"}
    | {"benchmark_tilt": "moving_average", "deferred_start": True},
    "dotecon": {"method": "dotecon", "deferred_start": True},
    "flat cpi": {"method": "flat_cpi", "statistic": "q3"},
    "nearest": {"nearest_year": 2, "roll_forward": "history", "benchmark_tilt": "moving_average"},
    "market": {"conversion": "market", "roll_forward": "us_cpi"},
    "market, in euros": {"conversion": "market", "home": "DEU", "roll_forward": "us_cpi"},
    "market, in dollars": {"conversion": "market", "home": "USA", "roll_forward": "us_cpi"},
    "in euros": {"home": "DEU", "roll_forward": "cpi"},
    "rules": {"selection": RULES},
    "pools, trend": {"selection": {"one_value_per": "country"}, "licence": OWN_RULES}
    | {"trend_date": "2022-03-04"},
    "fixed slope": {"trend_date": "2022-03-04"},
}


class Edit(NamedTuple):
    """The same change, to a cell and to the study."""

    cell: tuple
    apply: object = None


def setting(name, value, shown=None):
    def apply(study):
        return replace(study, scenarios=(study.scenario().replace(**{name: value}),))

    shown = shown or CHOICE_TITLES.get(name, {}).get(value, value)
    return Edit(("Assumptions", {"Name": name}, "Value", shown), apply)


def deal(name, heading, shown, **fields):
    def apply(study):
        deals = study.deals.copy()
        for field, value in fields.items():
            deals.loc[deals["id"] == name, field] = value
        return replace(study, deals=deals)

    return Edit(("Deals", {"ID": name}, heading, shown), apply)


def figure(series, country, year, value):
    def apply(study):
        table = study.reference.set_index(["series", "country", "year"])
        table.loc[(series, country, year), "value"] = value
        return replace(study, reference=table.reset_index())

    picked = {"Series": series, "Country": country, "Year": year}
    return Edit(("Reference", picked, "Value", value), apply)


def licence(heading, **fields):
    def apply(study):
        first, *others = study.scenario().licences
        return setting("licences", (first.replace(**fields), *others), "-").apply(study)

    return Edit(("Licences", {"No.": 1}, heading, *fields.values()), apply)


WACC = setting("wacc", 0.0613)
# Each export, and the edits that its formulas must follow.
FOLLOWED = {
    **{f"{name}; WACC": (name, [WACC]) for name in EXPORTS if name != "fixed slope"},
    "tilt": ("base", [setting("tilt", -0.01)]),
    "tilt at the WACC": ("base", [setting("tilt", 0.0849)]),
    "tilt near the WACC": ("dotecon", [setting("tilt", 0.0849 - 3e-9)]),
    "price": ("pools, trend", [deal("plain", "Price", 7e8, price=7e8)]),
    "PPP figures": ("base", [figure("ppp", "DEU", 2015, 0.5), figure("ppp", "AUS", 2017, 1.9)]),
    "include flags": (
        "base",
        [
            deal("plain", "Include", "No", excluded="Left out in the workbook"),
            deal("left out", "Include", "Yes", excluded=""),
        ],
    ),
    "dates and terms": (
        "acma, history",
        [
            deal("plain", "Award date", date(2012, 2, 29), award_date="2012-02-29"),
            deal("fees", "Award date", date(2016, 3, 9), award_date="2016-03-09"),
            deal("dated", "Expiry", date(2030, 6, 30), expiry="2030-06-30"),
            deal("home", "Term (years)", 7.3, term_years=7.3),
            licence("Start", start=date(2026, 3, 1)),
        ],
    ),
    "own figures": (
        "base",
        [
            deal("dollars", "PPP", 0.8, ppp=0.8),
            deal("plain", "Population", 1e7, population=1e7),
            deal("plain", "WACC", 0.12, wacc=0.12),
            deal("kuna", "Annual fee", 1e6, annual_fee=1e6),
            deal("kuna", "Instalments", 4, instalments=4),
            licence("Population", population=5e6),
        ],
    ),
    "past the data": (
        "dotecon",
        [setting("inflation", 0.07), setting("population_growth", 0.0), setting("tilt", 0.01)],
    ),
    "switches": (
        "base",
        [setting("deferred_start", True, "Yes"), setting("benchmark_tilt", "moving_average")],
    ),
    "trend date": ("pools, trend", [setting("trend_date", date(2019, 1, 1))]),
    **{
        f"to {roll}": (
            "base",
            [setting("roll_forward", roll), setting("timing", timing), setting("statistic", stat)],
        )
        for roll, timing, stat in (
            ("per_capita", "monthly", "mean"),
            ("cpi", "daily", "q1"),
            ("history", "mid_year", "q3"),
            ("none", "acma", "geometric_mean"),
            ("us_cpi", "year_end", "median"),
        )
    },
}
# Edits that they cannot follow, and words of the check that must fail.
OUTRUN = "Deals that need MHzPop"
REFUSED = {
    "country": ("base", deal("plain", "Country", "GBR"), OUTRUN),
    "band": ("base", deal("0123", "Band (MHz)", 700), OUTRUN),
    "year with no figures": ("base", deal("plain", "Award date", date(1995, 1, 1)), OUTRUN),
    "year of a stand-in": ("nearest", deal("gap", "Award date", date(2016, 1, 1)), OUTRUN),
    "own PPP cleared": ("base", deal("own", "PPP", ""), OUTRUN),
    "across a rule": ("rules", deal("marks", "Award date", date(2012, 1, 1)), OUTRUN),
    "a rule's figure": ("rules", figure("gdp_per_capita", "DEU", 2015, 1), "GDP per capita"),
    "a rule": ("rules", Edit(("Rules", {}, "Tiers", "1")), "rules"),
    "conversion": ("base", setting("conversion", "market"), "conversion"),
    "licence's bands": ("base", licence("Lowest band (MHz)", low=1), "Lowest band"),
    "text for a price": ("base", deal("plain", "Price", "1.2bn"), "Deals: Price"),
    "blank WACC": ("base", setting("wacc", ""), "Unusable value: WACC"),
    "blank figure": ("base", figure("ppp", "AUS", 2015, ""), "Unusable values on Reference"),
    "longer term": ("base", licence("Expiry", expiry=date(2060, 1, 1)), "shares of value"),
    "slope": ("fixed slope", WACC, "fixed slope"),
}


class Books(NamedTuple):
    studies: dict
    exported: dict
    saved: dict  # By LibreOffice.


@pytest.fixture(scope="module")
def books(tmp_path_factory):
    folder, saved = tmp_path_factory.mktemp("books"), tmp_path_factory.mktemp("saved")
    studies = {name: awkward_study(**settings) for name, settings in EXPORTS.items()}
    with create_sample(folder / "sample.mhzpop") as sample:
        studies |= {"sample": sample.contents, "empty": Contents()}
    studies["licences alone"] = Contents(scenarios=studies["pools, trend"].scenarios)
    exported = {name: folder / f"export {n}.xlsx" for n, name in enumerate(studies)}
    for name, study in studies.items():
        with pytest.MonkeyPatch.context() as patch:
            if name == "fixed slope":
                patch.setattr(licences, "MOST_FOR_LIVE_TREND", 5)
            write_workbook(study, study.scenario(), exported[name], name)
    cases = {name: (name, []) for name in studies} | FOLLOWED
    cases |= {name: (source, [edit]) for name, (source, edit, _) in REFUSED.items()}
    stripped = [
        edited_copy(exported[source], folder / f"{n}.xlsx", [e.cell for e in edits], strip=True)
        for n, (source, edits) in enumerate(cases.values())
    ]
    stripped.append(_sorted_copy(exported["rules"], folder / "sorted.xlsx"))
    paths = dict(zip([*cases, "sorted"], recalculate(stripped, saved), strict=True))
    return Books(studies, exported, paths)


def _sorted_copy(source, target):
    """With Deals and Reference upside down. openpyxl keeps no stored results."""
    book = openpyxl.load_workbook(source)
    for sheet in book["Deals"], book["Reference"]:
        cells = list(sheet.iter_rows(min_row=5))
        held = [[(cell.value, cell.data_type) for cell in row] for row in cells]
        for row, others in zip(cells, reversed(held), strict=True):
            for cell, (value, kind) in zip(row, others, strict=True):
                cell.value, cell.data_type = value, kind
    book.save(target)
    return target


def same(found, expected):
    if expected is None or expected != expected:
        return found == "n/a"
    return not isinstance(found, str) and math.isclose(found, expected, rel_tol=1e-9)


def assert_matches(sheets, study):
    result = estimate(study.deals, study.reference, study.scenario())
    rows = records(sheets["Results"])
    headings = CHOICE_TITLES["statistic"] | {n: n.title() for n in ("count", "estimate", "total")}
    for row, expected in zip(rows[:-1], result.summary.to_dict("records"), strict=True):
        for name, heading in headings.items():
            assert same(row[heading], expected[name]), (row["Licence"], name)
    assert not rows or same(rows[-1]["Total"], result.total)
    adjusted = {(row["Licence"], row["ID"]): row for row in records(sheets["Adjusted"])}
    assert len(adjusted) == len(result.adjusted)
    for expected in result.adjusted.itertuples():
        row = adjusted[expected.licence, expected.id]
        assert same(row["Adjusted"], expected.adjusted), expected.id
        assert row["Status"][:5] == expected.status[:5], expected.id
    for number, each in enumerate(result.licences, 1):
        years = [
            row for row in records(sheets["Allocation by year"]) if row["Licence no."] == number
        ]
        if each.allocation is not None:
            for name in ("cash_flow", "present_value"):
                found = [
                    v for row in years if (v := row[name.replace("_", " ").capitalize()]) != ""
                ]
                assert found == pytest.approx(each.allocation[name].tolist(), rel=1e-9)


def failures(sheets):
    return [row["Check"] for row in records(sheets["Checks"]) if row["Outcome"] == "FAILED"]


AS_EXPORTED = [*EXPORTS, "sample", "empty", "licences alone"]


@pytest.mark.parametrize("name", [*AS_EXPORTED, "sorted"])
def test_it_recalculates_to_mhzpops_results(books, name):
    sheets = read_cells(books.saved[name])
    assert_matches(sheets, books.studies["rules" if name == "sorted" else name])
    assert [row for row in records(sheets["Checks"]) if row["Outcome"] != "OK"] == []
    assert sheets["Results"][1][0].startswith("Agrees")


@pytest.mark.parametrize("name", AS_EXPORTED)
def test_every_stored_result_is_the_recalculated_one(books, name):
    stored, recalculated = read_cells(books.exported[name]), read_cells(books.saved[name])
    wrong = []
    for sheet, rows in stored.items():
        for number, (row, other) in enumerate(zip(rows, recalculated[sheet], strict=True), 1):
            for place, (ours, theirs) in enumerate(zip(row, other, strict=True)):
                numbers = all(isinstance(each, int | float) for each in (ours, theirs))
                close = numbers and math.isclose(ours, theirs, rel_tol=1e-9, abs_tol=1e-10)
                if ours != theirs and not close:
                    wrong.append((sheet, number, rows[3][place], ours, theirs))
    assert wrong[:20] == []


@pytest.mark.parametrize("name", FOLLOWED)
def test_an_edit_flows_through_and_imports(books, name):
    source, edits = FOLLOWED[name]
    study = books.studies[source]
    for edit in edits:
        study = edit.apply(study)
    sheets = read_cells(books.saved[name])
    assert_matches(sheets, study)
    assert failures(sheets) == []
    assert sheets["Results"][1][0].startswith("Changed")
    assert_matches(sheets, Contents().changed(plan_import(Contents(), [books.saved[name]]).change))


@pytest.mark.parametrize("name", REFUSED)
def test_an_edit_that_cannot_be_followed_fails_a_check(books, name):
    sheets = read_cells(books.saved[name])
    assert any(REFUSED[name][2] in check for check in failures(sheets))
    warned = "Allocation by year" if name == "longer term" else "Results"
    assert sheets[warned][1][0].startswith("Do not rely")


def test_a_deal_that_has_outrun_its_look_ups_says_so(books):
    rows = records(read_cells(books.saved["country"])["Adjusted"])
    assert [row["ID"] for row in rows if row["Status"] == "Needs MHzPop"] == ["plain"]
