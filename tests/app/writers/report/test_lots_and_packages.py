"""Lots, packages and payment terms, on deals whose prices can be worked by hand."""

import pytest

from app.writers.report.benchmark_lists import write_benchmark_lists
from app.writers.report.deals import write_deals
from app.writers.report.document import Report
from app.writers.report.exclusions import write_exclusions
from app.writers.report.method import write_method
from tests.app.writers.report.conftest import Read
from tests.billed_study import DEALS, FIGURES, scenario
from valuation import estimate

DEAL = DEALS[0] | {"country": "AUT"}
MORE = [
    # 1 and 4 per MHz per head, over 300 and 100 people: 1.75 together.
    DEAL | {"id": "North", "area": "North", "population": 300, "price": 3000},
    DEAL | {"id": "South", "area": "South", "population": 100, "price": 4000},
    DEAL | {"id": "Split-700", "package": "Split", "reserve_price": 300},
    DEAL | {"id": "Split-3600", "package": "Split", "reserve_price": 100, "band_mhz": 3600},
    DEAL | {"id": "Whole-700", "package": "Whole"},
    DEAL | {"id": "Whole-900", "package": "Whole", "band_mhz": 900},
    DEAL | {"id": "Terms", "instalments": 3, "instalment_interest": 0.05, "other_costs": 10},
    DEAL | {"id": "Named"},
]


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    rules = {"without_deals": {"Named": "It was a forced sale."}}
    result = estimate([*DEALS, *MORE], FIGURES, scenario(selection=rules))
    report, path = Report("", "", ""), tmp_path_factory.mktemp("lots") / "report.docx"
    for write in (write_method, write_exclusions, write_benchmark_lists, write_deals):
        write(report, result)
    report.save(path)
    return Read(path)


def test_an_awards_lots_are_one_line_for_all_the_licences_that_share_them(report):
    rows = {row["ID"]: row for row in report.tables["Adjusted benchmarks for Low and Unheld"]}
    assert len(rows) == 8
    assert rows["2 lots, from North"]["Low"] == rows["2 lots, from North"]["Unheld"] == "1.7500"
    lots = report.tables["The regional lots as recorded"]
    assert [row["Area"] for row in lots] == ["North", "South"]


def test_a_package_shows_its_split_or_why_it_has_none(report):
    rows = report.tables["How each package is split"]
    assert [row["Total price"] for row in rows] == ["750", "250"]
    (whole,) = report.tables["Packages whose price is not split among their bands"]
    assert (whole["Package"], whole["Bands (MHz)"]) == ("Whole", "700, 900")
    assert whole["Reason"] == "Not every row has a reserve price"
    assert "2 deals are in 1 package whose price is not split" in report.text
    assert "Deals left out by a rule" not in report.tables


def test_a_deal_that_the_scenario_names_has_its_reason(report):
    (row,) = report.tables["Deals left out of this scenario by name"]
    assert (row["ID"], row["Reason"]) == ("Named", "It was a forced sale.")


def test_the_method_has_the_payment_terms_that_the_deals_have(report):
    assert "present value of the price = price × a(r, k) ÷ a(j, k)" in report.formulas
    assert any(formula.endswith("+ other costs") for formula in report.formulas)
    assert "growth rate grows" not in report.text


def test_a_deals_own_amounts_come_with_their_currency(report):
    rows = report.tables["Deals with a reserve price, payment terms or figures of their own"]
    split = next(row for row in rows if row["ID"] == "Split-700")
    assert (split["Currency"], split["Reserve price"]) == (DEAL["currency"], "300")
