"""The brief, the bills, and the choice of sections, scenarios and holder."""

import re
from dataclasses import replace

import pytest

from app.writers.export import export
from app.writers.report import write_report
from app.writers.report.plain_words import setting_words
from app.writers.report.rules import rules_in_brief
from app.writers.report_choices import BRIEF, ReportChoices
from tests.billed_study import create_billed_study, holding
from tests.workbooks import read_cells, records
from valuation import Scenario, Selection
from valuation.errors import InputError
from valuation.inputs.holdings import holding_table
from valuation.inputs.reference import reference_table
from valuation.inputs.scenario import CHOICE_TITLES

pytestmark = pytest.mark.usefixtures("blank_charts")


@pytest.fixture
def written(tmp_path, read):
    def write(contents, sections=BRIEF, name="brief", **choices):
        path, choices = tmp_path / f"{name}.docx", ReportChoices(sections, **choices)
        write_report(contents, contents.scenario(), path, "Study", choices=choices)
        return read(path)

    return write


@pytest.fixture(scope="module")
def billed(tmp_path_factory):
    path = tmp_path_factory.mktemp("billed") / "billed.mhzpop"
    secret = holding("Rival", "Low", 7, area="Hidden", share=0.1)
    with create_billed_study(path, secret, basis_date="2019-01-01", wacc=0.25) as study:
        base = study.contents.scenario()
        others = base.replace(name="High", statistic="q3"), base.replace(name="Low", statistic="q1")
        return replace(study.contents, scenarios=(base, *others))


def with_changes(contents, **settings):
    return replace(contents, scenarios=(contents.scenario().replace(**settings),))


def test_the_things_that_matter_are_found_and_their_totals_are_true(sample_report, sample_contents):
    _, *things = sample_report.sections["The three things that matter most"].splitlines()
    sizes = [float(re.search(r"by ([\d.]+)%", each)[1]) for each in things]
    assert len(sizes) == 3
    assert sizes == sorted(sizes, reverse=True)
    mean = sample_contents.result(sample_contents.scenario().replace(statistic="mean")).total
    assert f"to A${mean / 1e9:.2f}bn with the mean" in "".join(things)


def test_the_brief_has_the_scenarios_the_payers_and_each_kind_of_money(written, billed):
    brief = written(billed)
    # Low 41,100, Stated 7,500 and Unheld 60,000. A year earlier at 25%, that is four fifths.
    assert "3 of the 4 licences can be priced, and the total is A$108,600" in brief.text
    assert "A$86,880 as a present value at 1 Jan 2019" in brief.text
    assert "in real terms (2019 money)" in brief.text
    prices = {row["Licence"]: row for row in brief.tables["The prices and totals"]}
    assert prices["Stated"]["Stated price (A$/MHz/pop)"] == "0.5000"
    totals = {
        row["Scenario"]: row["Total"] for row in brief.tables["The total under each scenario"]
    }
    assert totals == {"Base": "A$108,600", "High": "A$142,300", "Low": "A$74,900"}
    subject = brief.tables["The total under each scenario"][0]["How it differs"]
    assert subject.endswith("and has the median (the middle benchmark).")
    bills = {row["Holder"]: row["Bill (A$)"] for row in brief.tables["Bills by holder"]}
    assert bills == {"A": "37,500", "B": "9,000", "Rival": "2,100", "Total": "48,600"}
    assert "The other A$60,000 is for Unheld" in brief.text
    assert "The total leaves out Unpriced." in brief.sections["The main cautions"]
    assert len(brief.document.inline_shapes) == 2


def test_a_holders_report_has_no_trace_of_another_holder(written, billed):
    report = written(billed, ReportChoices().sections, holder="B")
    xml = report.document.element.xml
    assert "B would pay A$9,000" in report.text
    assert [row["High (A$)"] for row in report.tables["Bills under each scenario"]] == ["12,000"]
    for trace in ("Rival", "Hidden", "2,100", "37,500", "30,000"):
        assert trace not in xml
    with pytest.raises(InputError, match="Did you mean “Rival”"):
        written(billed, holder="Rivel")


def test_only_the_chosen_sections_and_scenarios_are_written(written, billed):
    report = written(billed, ("bills", "scenarios"), beside=("Low",))
    assert [each.text for each in report.styled("Heading 1")] == [
        "Scenarios side by side",
        "Who pays",
    ]
    assert list(report.tables["Scenarios side by side"][0]) == ["Scenario", "Base", "Low"]
    subtotals = report.tables["Bills by holder, with subtotals"]
    amounts = [row["Bill (A$)"] for row in subtotals if row["Licence"] == "Subtotal"]
    assert amounts == ["37,500", "9,000", "2,100"]
    assert "The total under each scenario" not in written(billed, beside=()).tables
    with pytest.raises(InputError, match="no scenario “Mid”"):
        written(billed, beside=("Mid",))


def test_model_compiled_awards_are_called_so_without_any_notice(written, sample_contents):
    deals = sample_contents.deals.assign(source="Model-compiled from a public page")
    brief = written(replace(sample_contents, deals=deals, notice=""))
    assert "deals used are model-compiled" in brief.sections["The main cautions"]


def test_a_country_adjusted_report_speaks_of_the_model(written, sample_contents):
    modelled = with_changes(sample_contents, statistic="country_adjusted")
    report = written(modelled, ("brief", "estimates", "method", "analyses"))
    assert re.search(r"Australia would pay \d+% (more|less) than the typical", report.sections[""])
    assert "The interval, from the model," in report.sections["Estimates"]
    for title in ("", "Estimates", "Uncertainty"):
        assert not re.search("(?<!not from )[Rr]esampling|other countries", report.sections[title])
    assert "estimate = e^(Σ w × log adjusted price)" in report.formulas
    steps = report.tables["Steps from the median (A$/MHz/pop)"]
    estimates = [row["Estimate (A$/MHz/pop)"] for row in report.tables["Estimates"][:-1]]
    assert [row["At home"] for row in steps] == estimates


def test_the_brief_never_runs_past_two_pages(written, sample_contents, printed_pages):
    base = sample_contents.scenario()
    licences = [base.licences[at % 7].replace(name=f"Region {at}") for at in range(30)]
    crowded = base.replace(licences=licences, basis_date="2026-07-01")
    others = [crowded.replace(name=f"A case with a long name {n}", wacc=n / 99) for n in range(6)]
    holders = holding_table(holding(f"Holder {n}", "Region 0", 1, id=str(n)) for n in range(20))
    studies = {
        "one": with_changes(sample_contents, licences=base.licences[:1]),
        "none": replace(sample_contents, reference=reference_table()),
        "crowded": replace(sample_contents, scenarios=(crowded, *others), holdings=holders),
    }
    briefs = {name: written(contents, name=name) for name, contents in studies.items()}
    assert re.search("the licence “.+” comes to", briefs["one"].text)
    assert "so there are no bills" in briefs["one"].sections["Who pays"]
    assert "No licence has a total" in briefs["none"].text
    *bills, total = briefs["crowded"].tables["Bills by holder"]
    assert bills[-1]["Holder"] == f"{21 - len(bills)} other holders"
    amounts = [float(row["Bill (A$m)"].replace(",", "")) for row in (*bills, total)]
    assert sum(amounts[:-1]) == pytest.approx(amounts[-1], abs=0.5)
    pages = printed_pages(*(each.path for each in briefs.values()))
    assert max(map(len, pages)) == 2


def test_every_choice_and_rule_has_plain_words():
    for name in CHOICE_TITLES.keys() & Scenario.model_fields.keys() - {"method"}:
        phrases = {setting_words(name, choice) for choice in CHOICE_TITLES[name]}
        assert len(phrases) == len(CHOICE_TITLES[name])
        assert not [each for each in phrases if " set to " in each]
    rules = Selection.from_values({"from_date": "2018", "outliers": "iqr"})
    said = rules_in_brief(rules, "AUS")
    assert said == "only deals from 2018 on and the most extreme prices left out"


@pytest.mark.parametrize(
    ("widths", "said"),
    [
        ((10, 10, 10), "Each would pay A$30,000 or 33%."),
        ((10, 10, 5), "The largest bills are those of A and B, each at A$30,000 or 40%."),
        ((5, 10, 5), "The largest bill is that of B, at A$30,000 or 50%."),
    ],
)
def test_no_holder_is_singled_out_from_its_equals(written, billed, widths, said):
    rows = [holding(name, "Low", mhz) for name, mhz in zip("ABC", widths, strict=True)]
    assert said in written(replace(billed, holdings=holding_table(rows))).sections["Who pays"]


def test_a_cut_table_of_bills_points_to_the_sheet_that_has_each_one(written, billed, tmp_path):
    rows = [holding("A", "Low", 1, area=f"Area {n}", share=0.001) for n in range(401)]
    crowded = replace(billed, holdings=holding_table(rows))
    export(crowded, tmp_path / "model.xlsx")
    text = written(crowded, ("bills",), holder="A").text
    (sheet,) = set(re.findall("All are on the (.+?) sheet", text))
    assert len({row["Area"] for row in records(read_cells(tmp_path / "model.xlsx")[sheet])}) == 401
