import pandas as pd
import pytest
from PySide6.QtWidgets import QApplication
from pytest import approx

from app.calculators.catalogue import CALCULATORS


@pytest.fixture
def page(window):
    return window.pages.show_page("Calculators")


def figures(panel):
    return [value.text() for _, value in panel.result.figures if value.isVisible()]


def choose(combo, at):
    combo.setCurrentIndex(at)
    combo.activated.emit(at)


def paste(editor, text):
    QApplication.clipboard().setText(text)
    editor.selectAll()
    editor.paste()


def test_every_calculator_opens_on_an_example_and_shows_every_table(page):
    for name in CALCULATORS:
        panel = page.show_calculator(name)
        assert figures(panel) and not panel.form.marked
        assert panel.result.chart.chart
        for at, view in enumerate(panel.result.answer.views):
            panel.result.tabs.setCurrentIndex(at)
            assert panel.result.table.table is view.table
    assert page.minimumSizeHint().width() < 760 and page.minimumSizeHint().height() < 560


def test_it_follows_typing_and_shows_no_stale_result(page, type_into):
    panel = page.show_calculator("duration")
    assert figures(panel)[:2] == ["1.2511", "1.1547"]
    panel.result.tabs.setCurrentIndex(2)
    for text in ("16", "2q"):
        type_into(panel.form.editors["elapsed"], text)
        assert list(panel.form.marked) == ["elapsed"]
        assert figures(panel) == [] and panel.result.why_not.isVisible()
        assert panel.result.chart.chart is None and panel.result.table.table.rows.empty
    type_into(panel.form.editors["elapsed"], "2")
    type_into(panel.form.editors["price"], "0.23")
    assert figures(panel)[0] == "0.2199" and not panel.form.marked
    assert panel.result.table.table.title == "The five timings"
    assert panel.examples.currentIndex() == -1
    choose(panel.examples, 2)
    assert figures(panel)[0] == "0.2106"


def test_a_table_exports(page, choose_file, tmp_path):
    choose_file(path := tmp_path / "schedule.csv")
    page.show_calculator("recovery").result.table.export()
    assert round(pd.read_csv(path)["charge"][0], 2) == 12.52


def test_a_column_of_trends_pastes_into_one_line(page, type_into):
    panel = page.show_calculator("recovery")
    type_into(panel.form.editors["life"], "3")
    paste(panel.form.editors["trend"].lineEdit(), "1%\n-2%\n3%\n")
    assert list(panel.result.answer.as_data()["entrant"]["trend"]) == [0.01, -0.02, 0.03]


def test_the_wacc_goes_into_the_scenario_with_its_reason(window, page, type_into):
    workspace, panel = window.workspace, page.show_calculator("wacc")
    workspace.edit_scenario("Give a reason", reasons={"tilt": "Advice"})
    before = workspace.scenario
    choose(panel.examples, 1)
    panel.adopt[0].click()
    assert workspace.scenario.wacc == 0.0792
    assert workspace.scenario.reasons["tilt"] == "Advice"
    assert "premium 6.5%, beta 0.8, return on debt 6%" in workspace.scenario.reasons["wacc"]
    assert "7.92%" in panel.outcome.text()
    workspace.undo()
    assert workspace.scenario == before and not panel.outcome.isVisible()
    type_into(panel.form.editors["beta"], "x")
    assert not panel.adopt[0].isVisible()


def test_a_rate_that_no_scenario_can_have_is_refused(window, page, type_into, told):
    panel = page.show_calculator("wacc")
    type_into(panel.form.editors["risk_free"], "500")
    panel.adopt[0].click()
    assert "cannot have a WACC" in told[0] and not window.workspace.undo_title


def test_a_pasted_series_gives_each_benchmark_its_tilt_in_one_undo_step(window, page):
    workspace, panel = window.workspace, page.show_calculator("tilt")
    choose(panel.form.editors["basis"], 2)
    assert not panel.form.editors["arpu_growth"].isVisible()
    paste(panel.form.editors["growth"], "\n".join(f"{year}\t9%" for year in range(1990, 2030)))
    panel.adopt[1].click()
    before = workspace.contents
    paste(panel.form.editors["growth"], "\n".join(f"{2000 + n}\t{n / 10}%" for n in range(12, 27)))
    panel.adopt[1].click()

    adjusted = workspace.result.adjusted
    year = adjusted["award_date"].str[:4].astype(int)
    expected = (year.clip(lower=2021) - 9 + year - 4000) / 2 / 1000
    assert list(adjusted["deal_tilt"][year >= 2012]) == approx(list(expected[year >= 2012]))
    early = workspace.contents.deals["award_date"] < "2012"
    assert panel.caution.text().startswith(f"{early.sum()} deals awarded before 2012")
    assert adjusted["adjusted"][year < 2012].isna().all()
    workspace.undo()
    assert workspace.scenario == before.scenario()
    pd.testing.assert_frame_equal(workspace.contents.reference, before.reference)


def test_payments_opens_on_the_selected_licence(window):
    estimates = window.pages.show_page("Estimates")
    licence, wacc = estimates.selected, window.workspace.scenario.wacc
    estimates.payments.click()
    assert window.pages.title == "Calculators"
    page = window.pages.show_page("Calculators")
    assert page.tabs.tabText(page.tabs.currentIndex()) == "Payments"
    data, term = page.show_calculator("payments").result.answer.as_data(), licence.licence.term
    factor = sum(min(term - year, 1) / (1 + wacc) ** year for year in range(int(term) + 1))
    assert data["first_payment"] == approx(licence.total / factor, abs=0.01)


def test_payments_needs_a_total(empty_window):
    assert not empty_window.pages.show_page("Estimates").payments.isEnabled()
