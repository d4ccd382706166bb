import random

import pytest
from PySide6.QtCore import QItemSelection, QItemSelectionModel, Qt
from PySide6.QtWidgets import QApplication, QDialog, QLineEdit, QListWidget

from db import Change, Study

DEAL = {
    "country": "Croatia",
    "award_date": "2021",
    "band_mhz": "700",
    "mhz": "20",
    "price": "10m",
    "term_years": "15",
}


@pytest.fixture
def page(window):
    return window.pages.show_page("Benchmarks")


@pytest.fixture
def form(page, type_into, qtbot):
    def filled(**texts):
        page.add.click()
        dialog = page.findChild(QDialog)
        qtbot.waitUntil(dialog.isActiveWindow)
        for name, text in (DEAL | texts).items():
            type_into(dialog.form.editors[name], text)
        return dialog

    return filled


def select(page, top, name, rows=1):
    table = page.table
    column = [each.name for each in table.table.columns].index(name)
    table.setCurrentIndex(table.cells.index(top, column))
    span = QItemSelection(table.currentIndex(), table.cells.index(top + rows - 1, column))
    table.selectionModel().select(span, QItemSelectionModel.SelectionFlag.ClearAndSelect)


def type_in_cell(qtbot, page, row, name, text):
    select(page, row, name)
    qtbot.keyClick(page.table, Qt.Key.Key_F2)
    editor = page.table.viewport().findChild(QLineEdit)
    editor.setText(text)
    qtbot.keyClick(editor, Qt.Key.Key_Return)
    qtbot.waitUntil(lambda: page.table.viewport().findChild(QLineEdit) is None)


def column(page, name):
    return page.workspace.contents.deals[name].tolist()


@pytest.mark.parametrize(
    ("texts", "currency"),
    [({}, "HRK"), ({"award_date": "2024"}, "EUR"), ({"price": "US$10m"}, "USD")],
)
def test_the_form_proposes_the_currency_of_the_time(page, form, texts, currency):
    form(**texts).accept()
    assert column(page, "currency")[-1] == currency


@pytest.mark.parametrize("amount", ["price", "annual_fee"])
def test_an_amount_typed_with_a_sign_keeps_its_currency(page, form, type_into, amount):
    dialog = form(award_date="2024", **{amount: "EUR 5m"}, winner="A")
    type_into(dialog.form.editors["award_date"], "2021")
    dialog.accept()
    assert column(page, "currency")[-1] == "EUR"


def test_countries_are_suggested_without_taking_the_keyboard(form, type_into, qtbot):
    dialog = form()
    editor = dialog.form.editors["country"]
    suggestions = editor.findChild(QListWidget)
    type_into(editor, "nig")
    assert QApplication.activePopupWidget() is None
    for key in (Qt.Key.Key_Down, Qt.Key.Key_Down, Qt.Key.Key_Return):
        assert suggestions.isVisible()
        qtbot.keyClick(editor, key)
    assert (editor.text(), dialog.form.value("currency")) == ("Nigeria", "NGN")
    for key in (Qt.Key.Key_Escape, Qt.Key.Key_Tab):
        type_into(editor, "UK")
        qtbot.keyClick(editor, key)
        assert dialog.isVisible()
        assert not suggestions.isVisible()
    assert editor.text() == "United Kingdom"


def test_a_bad_value_is_marked_and_the_rest_is_kept(page, form):
    dialog = form(mhz="0", price="US$10m", currency="HRK", wacc="much")
    dialog.form.editors["price"].setText("US$10m")
    dialog.accept()
    assert dialog.form.marked.keys() == {"mhz", "price", "wacc"}
    assert dialog.form.marked["mhz"] == "Bandwidth (MHz) must be more than 0, not 0."
    assert dialog.isVisible()
    assert dialog.form.editors["country"].text() == "Croatia"
    assert len(column(page, "id")) == 84


def test_the_form_never_overwrites_another_deal(page, form):
    dialog = form(id="DEU-2015-700")
    dialog.accept()
    assert dialog.form.marked == {"id": "Another deal has the ID “DEU-2015-700”."}


def test_a_deal_past_the_data_takes_its_figures_by_hand(page, form, type_into):
    dialog = form(award_date="2026", population="4m", ppp="0.5")
    assert "lacks PPP for Australia, 2026" in dialog.lacks.text()
    type_into(dialog.form.editors["home_figure"], "1.5")
    assert "0.3750 A$/MHz/pop" in dialog.price.text()
    dialog.accept()
    assert page.table.table.rows["home_price"].iloc[-1] == pytest.approx(0.375)
    page.workspace.undo()
    assert 2026 not in page.workspace.contents.reference["year"].tolist()


def test_opening_and_accepting_the_form_changes_no_deal(page):
    for row in (0, 2, 5, 35, 38):
        select(page, row, "id")
        page.edit.click()
        page.findChildren(QDialog)[-1].accept()
    assert page.workspace.undo_title == ""


def test_duplicate_exclude_include_and_delete_all_undo(page, type_into):
    before = page.workspace.contents.deals
    select(page, 2, "id")
    page.duplicate.click()
    assert page.table.current_key() == "AUS-2017-700-2"
    page.exclude.click()
    dialog = page.findChild(QDialog)
    dialog.accept()
    assert dialog.form.marked == {"excluded": "Reason is needed."}
    type_into(dialog.form.editors["excluded"], "A copy")
    dialog.accept()
    assert "Excluded: A copy" in page.detail.caution.text()
    page.include.click()
    assert column(page, "excluded")[-1] == ""
    select(page, 0, "id", rows=3)
    page.delete.click()
    assert len(column(page, "id")) == 82
    after = page.workspace.contents.deals
    for _ in range(4):
        page.workspace.undo()
    assert page.workspace.contents.deals.equals(before)
    for _ in range(4):
        page.workspace.redo()
    assert page.workspace.contents.deals.equals(after)


def test_a_sorted_column_of_texts_stays_sorted_through_any_edits(page):
    chance = random.Random(2)
    page.table.horizontalHeader().setSortIndicator(0, Qt.SortOrder.AscendingOrder)
    for step in range(6):
        name, text = [("id", f"{chance.choice('AMZ')}-{step}"), ("mhz", f"{step + 1}")][step % 2]
        page.table.cells.edit(chance.randrange(84), name, text)
        shown = [page.table.cells.value(row, 0) for row in range(84)]
        assert shown == sorted(column(page, "id"), key=str.casefold)


def test_editing_in_place_under_a_sort_and_a_filter(qtbot, page):
    page.filter.setText("germany 2019")
    page.table.horizontalHeader().setSortIndicator(3, Qt.SortOrder.DescendingOrder)
    assert page.count.text() == "2 of 84 deals"
    type_in_cell(qtbot, page, 0, "price", "4bn")
    assert column(page, "price")[column(page, "id").index("DEU-2019-3600")] == 4e9


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("price", "€5m", "is not in AUD"),
        ("mhz", "-3", "must be more than 0"),
        ("id", "DEU-2015-700", "Another deal has the ID"),
    ],
)
def test_a_bad_edit_in_place_says_why_and_changes_nothing(qtbot, page, name, text, cause):
    type_in_cell(qtbot, page, 0, name, text)
    assert cause in page.refusal.text()
    assert page.workspace.undo_title == ""


def test_a_pasted_column_is_read_as_a_whole_and_is_one_step(page):
    select(page, 0, "price")
    QApplication.clipboard().setText("1.234\r\n5.678,5\r\n")
    page.table.paste()
    assert column(page, "price")[:2] == [1234, 5678.5]
    page.workspace.undo()
    assert column(page, "price")[:2] == [13_500_000, 543_500_000]


def test_one_value_fills_the_selection_and_delete_clears_it(page):
    select(page, 0, "notes", rows=2)
    QApplication.clipboard().setText("'=1+1, or so")
    page.table.paste()
    assert column(page, "notes")[:2] == ["=1+1, or so"] * 2
    page.table.copy_selection()
    assert QApplication.clipboard().text() == "'=1+1, or so\n" * 2
    page.table.clear_cells()
    assert column(page, "notes")[:2] == ["", ""]


def test_a_deal_says_what_it_lacks(page):
    page.workspace.edit_scenario("Market", conversion="market")
    page.workspace.select_deal("NZL-2014-700")
    assert "Lacks exchange rate for New Zealand, 2014" in page.detail.caution.text()


def test_a_sorted_table_follows_a_study_with_fewer_deals_and_other_columns(window, tmp_path):
    page = window.pages.show_page("Benchmarks")
    page.table.sortByColumn(0, Qt.SortOrder.DescendingOrder)
    page.table.select_first_row()
    scenario = window.workspace.scenario.replace(home="DEU")
    deals = window.workspace.contents.deals.head(1)
    change = Change("Load", deals=deals, scenarios=(scenario,))
    window.workspace.open(Study.create(tmp_path / "Other.mhzpop", change))
    assert page.table.cells.rowCount() == 1
    assert page.table.horizontalHeader().sortIndicatorSection() == -1
