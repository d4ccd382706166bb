import math
import statistics
from pathlib import Path

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QApplication, QDialog

from app.gui.widgets.filter_popup import FilterPopup
from app.tables.filters import ColumnFilter
from db import Study
from tests.small_study import create_small_study

Key, Modifier = Qt.Key, Qt.KeyboardModifier
EXTEND = Modifier.ControlModifier | Modifier.ShiftModifier


@pytest.fixture
def deals(window):
    return window.pages.show_page("Benchmarks")


@pytest.fixture
def estimates(window):
    return window.pages.show_page("Estimates")


def go_to(table, name, row=0):
    at = [column.name for column in table.table.columns].index(name)
    table.setCurrentIndex(table.cells.index(row, at))
    return at


def shown(table, name):
    return table.table.rows[name].iloc[table.cells.order].tolist()


def popup_for(qtbot, table, name):
    at = go_to(table, name)
    qtbot.mouseClick(table.header.viewport(), Qt.LeftButton, pos=table.header.funnel(at).center())
    return table.findChildren(FilterPopup)[-1]


def test_column_filters_combine_and_clear(deals, qtbot):
    table, every = deals.table, deals.workspace.contents.deals
    popup = popup_for(qtbot, table, "country")
    qtbot.keyClicks(popup.search, "germ")
    qtbot.keyClick(popup.search, Key.Key_Return)
    german = every[every["country"] == "DEU"]
    assert shown(table, "id") == german["id"].tolist()
    assert deals.workspace.selected_deal == german["id"].iloc[0]
    popup = popup_for(qtbot, table, "band_mhz")
    assert popup.list.count() == german["band_mhz"].nunique()
    assert popup.list.item(0).text() == "700"
    popup.list.item(0).setCheckState(Qt.CheckState.Unchecked)
    popup.accept()
    assert shown(table, "id") == german["id"][german["band_mhz"] != 700].tolist()
    deals.filter.setText("2015")
    qtbot.keyClick(table, Key.Key_L, EXTEND)
    assert (deals.count.text(), deals.filter.text()) == ("84 deals", "")


def test_a_range_of_dates_takes_in_whole_years(deals, qtbot, type_into):
    popup = popup_for(qtbot, deals.table, "award_date")
    type_into(popup.range.editors["low"], "2021")
    type_into(popup.range.editors["high"], "2020")
    popup.accept()
    assert popup.range.marked == {"high": "To must not be less than From."}
    type_into(popup.range.editors["high"], "2021")
    popup.accept()
    dates = deals.workspace.contents.deals["award_date"]
    assert shown(deals.table, "award_date") == [day for day in dates if day.startswith("2021")]


def test_an_edit_in_a_filtered_table_reaches_the_deal_that_is_shown(deals, qtbot):
    deals.table.set_column_filter("country", ColumnFilter(only=("DEU",)))
    deal = shown(deals.table, "id")[1]
    go_to(deals.table, "price", 1)
    qtbot.keyClick(deals.table, Key.Key_F2)
    qtbot.keyClicks(QApplication.focusWidget(), "=28.15*2e6")
    deals.table.finish_editing()
    assert deals.workspace.contents.deals.set_index("id")["price"][deal] == 56_300_000


def test_a_filtered_table_has_no_total_row(estimates):
    estimates.table.set_column_filter("total", ColumnFilter(low=2_000))  # in millions, as shown
    assert shown(estimates.table, "licence") == ["1800 MHz", "700 MHz"]
    assert estimates.table.cells.is_plain(1)


def test_700_is_not_3700(deals):
    every = deals.workspace.contents.deals
    assert 3700 in every["band_mhz"].tolist()
    deals.filter.setText("700")
    bands = shown(deals.table, "band_mhz")
    assert 3700 not in bands and bands.count(700) == (every["band_mhz"] == 700).sum()


@pytest.mark.parametrize("title", ["Benchmarks", "Reference data", "History"])
def test_no_filter_follows_into_the_next_study(window, tmp_path, title):
    page = window.pages.show_page(title)
    page.filter.setText("nothing")
    page.table.set_column_filter(page.table.table.columns[0].name, ColumnFilter(only=()))
    window.pages.show_page("Estimates")
    window.workspace.open(create_small_study(tmp_path / "Next.mhzpop"))
    window.pages.show_page(title)
    assert page.filter.text() == ""
    assert page.table.cells.rowCount() == len(page.table.table.rows) > 0


def test_ctrl_shift_down_selects_to_the_end_and_the_footer_sums_it(window, deals, qtbot):
    at = go_to(deals.table, "mhz", 80)
    qtbot.keyClick(deals.table, Key.Key_Down, EXTEND)
    assert deals.table.selected_block() == ([80, 81, 82, 83], [at])
    mhz = deals.workspace.contents.deals["mhz"].tolist()[80:]
    wanted = f"Bandwidth (MHz): Count 4 · Sum {sum(mhz):,g} · Median {statistics.median(mhz):,g}"
    qtbot.waitUntil(lambda: window.selection.text().startswith(wanted))
    qtbot.keyClick(deals.table, Key.Key_Up, Modifier.ControlModifier)
    assert deals.table.selected_block() == ([0], [at])
    qtbot.waitUntil(lambda: window.selection.text() == "")


def test_a_sum_says_what_would_make_it_misleading(deals, qtbot):
    go_to(deals.table, "price")
    qtbot.keyClick(deals.table, Key.Key_Down, EXTEND)
    assert deals.table.summary().endswith("12 in grey · mixed currencies")


def test_the_total_row_is_not_added_to_its_parts(estimates):
    estimates.table.selectAll()
    assert estimates.table.summary() == "Total (A$m): Count 7 · Sum 10,125.1 · Median 1,430.0"


def test_totals_are_in_millions_with_every_digit_on_hover_and_when_copied(estimates):
    table = estimates.table
    at = go_to(table, "total", 7)
    assert table.cells.text(7, at) == "10,125.1"
    assert "10,125,139,47" in table.currentIndex().data(Qt.ItemDataRole.ToolTipRole)
    table.copy_table()
    lines = [line.split("\t") for line in QApplication.clipboard().text().splitlines()]
    assert lines[0][at] == "Total (A$)"
    assert round(float(lines[8][at])) == 10_125_139_479
    row = dict(zip(lines[0], lines[1], strict=True))
    factors = (float(row[name]) for name in ("Estimate (A$/MHz/pop)", "MHz", "Population"))
    assert float(row["Total (A$)"]) == pytest.approx(math.prod(factors), rel=1e-12)


def test_estimates_count_the_unverified_and_export_the_columns_that_they_did(
    estimates, choose_file, tmp_path
):
    adjusted = estimates.workspace.result.adjusted
    doubted = adjusted[(adjusted["status"] == "") & (adjusted["to_check"] != "")]
    counts = estimates.table.table.rows.set_index("licence")["unverified"].dropna()
    assert counts.to_dict() == doubted["licence"].value_counts().to_dict()
    choose_file(path := tmp_path / "estimates.csv")
    estimates.table.export()
    assert "licence,start,mhz,estimate,low,high,q1,q3,count,total" in path.read_text("utf-8-sig")


def test_arithmetic_in_a_form_shows_its_answer(window, qtbot, type_into):
    type_into(editor := window.assumptions.form.editors["wacc"], "=8%+0.5%")
    qtbot.keyClick(editor, Key.Key_Return)
    assert (editor.text(), window.workspace.scenario.wacc) == ("8.5%", 0.085)


def test_the_edit_menu_copies_and_pastes_where_the_focus_is(window, deals):
    go_to(deals.table, "mhz")
    window.edit_menu.copy.trigger()
    go_to(deals.table, "mhz", 1)
    window.edit_menu.paste.trigger()
    assert deals.workspace.contents.deals["mhz"].tolist()[:2] == [20, 20]
    QApplication.clipboard().setText("spain")
    deals.filter.setFocus()
    window.edit_menu.paste.trigger()
    assert deals.filter.text() == "spain"
    window.pages.show_page("History")
    window.edit_menu.aboutToShow.emit()
    assert window.edit_menu.copy.isEnabled() and not window.edit_menu.paste.isEnabled()


def test_licences_paste_into_an_empty_study_as_one_edit(empty_window, qtbot):
    page, workspace = empty_window.pages.show_page("Estimates"), empty_window.workspace
    QApplication.clipboard().setText(
        "Licence\tMHz\tStart\tTerm\tBands\tOwner\n"
        "Low\t2x45\tApril 2031\t15\t600-960\tA\nHigh\t400\t2032\t20\t24-28 GHz\tB\n"
    )
    qtbot.keyClick(QApplication.focusWidget(), Key.Key_V, Modifier.ControlModifier)
    dialog = page.findChild(QDialog)
    assert dialog.unread.text() == "These columns are not read: Owner."
    dialog.accept()
    assert [each.bands for each in workspace.scenario.licences] == [(600, 960), (24_000, 28_000)]
    workspace.undo()
    assert not workspace.scenario.licences


def test_open_is_offered_after_an_export(
    window, estimates, choose_file, tmp_path, monkeypatch, told
):
    opened, offer = [], window.export_offer
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda url: not opened.append(url))
    assert not offer.isVisible()
    choose_file(path := tmp_path / "estimates.xlsx")
    estimates.table.export()
    assert offer.isVisible()
    offer.open.click()
    offer.folder.click()
    assert [Path(url.toLocalFile()) for url in opened] == [path, tmp_path]
    path.unlink()
    offer.open.click()
    assert "no longer there" in told[0]
    window.workspace.said.emit("Something else")
    assert not offer.isVisible()


def test_calculators_keep_their_inputs_for_each_study(window, open_window, type_into, tmp_path):
    path = window.workspace.study.path
    panel = window.pages.show_page("Calculators").show_calculator("wacc")
    type_into(panel.form.editors["beta"], "1.1")
    typed, figures = panel.form.texts(), panel.result.answer.figures
    window.workspace.open(Study.create(tmp_path / "Other.mhzpop"))
    assert panel.form.texts()["beta"] == "0.8"
    panel = open_window(Study.open(path)).pages.show_page("Calculators").show_calculator("wacc")
    assert (panel.form.texts(), panel.result.answer.figures) == (typed, figures)
