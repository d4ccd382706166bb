import pytest
from PySide6.QtCore import Qt

from app.gui import dialogs
from app.gui.history.deal_history import DealHistory
from app.gui.history.page import MilestoneDialog
from db import Change, Study


@pytest.fixture
def page(window):
    return window.pages.show_page("History")


@pytest.fixture
def detail(qtbot, page):
    def cells(tab=None):
        if tab is not None:
            page.detail.tabs.setCurrentIndex(tab)
        qtbot.waitUntil(lambda: not page.detail.busy, timeout=30_000)
        return page.detail.table.table.cells()

    return cells


@pytest.fixture
def name_milestone(qtbot, page, type_into):
    def name(text):
        page.name.click()
        dialog = next(each for each in page.findChildren(MilestoneDialog) if each.isVisible())
        type_into(dialog.form.editors["name"], text)
        qtbot.keyClick(dialog, Qt.Key.Key_Return)
        return dialog

    return name


def test_the_newest_change_is_shown_and_the_keyboard_reaches_older_ones(qtbot, page, detail):
    page.workspace.edit_scenario("Set inflation", inflation=0.03)
    page.workspace.undo()
    assert page.table.table.rows["title"].tolist()[:2] == ["Undo: Set inflation", "Set inflation"]
    assert detail()[0] == ["Scenario Base", "Changed", "Inflation", "3%", "2.5%"]
    qtbot.keyClick(page.table, Qt.Key.Key_Down)
    assert detail()[0][3:] == ["2.5%", "3%"]
    page.filter.setText("nothing like this")
    assert (detail(), page.open_copy.isEnabled()) == ([], False)


def test_a_milestone_shows_what_has_changed_since(page, detail, name_milestone):
    workspace = page.workspace
    name_milestone("Consultation paper")
    assert detail(1) == []
    deals = workspace.contents.deals
    workspace.apply(Change("Double", deals=deals.assign(price=deals["price"] * 2)))
    assert detail()[0] == ["Deal AUS-2013-2500", "Changed", "Price", "13,500,000", "27,000,000"]
    assert page.detail.summary.text() == "Since “Consultation paper”: 84 deals changed."
    workspace.undo()
    licences = [each.replace(mhz=each.mhz / 2) for each in workspace.scenario.licences]
    workspace.edit_scenario("Halve", licences=licences)
    assert {row[-1] for row in detail(2)} == {"−50.00%"}
    assert "from A$10.13bn to A$5.063bn" in page.detail.summary.text()


def test_a_milestone_opens_as_a_copy_that_replaces_nothing(
    page, name_milestone, choose_file, tmp_path, told
):
    workspace, original = page.workspace, page.workspace.study.path
    name_milestone("Draft")
    workspace.edit_scenario("Set WACC", wacc=0.05)
    page.only_milestones.setChecked(True)
    (taken := tmp_path / "Taken.mhzpop").write_text("mine")
    for target in (taken, tmp_path / "Draft.mhzpop"):
        choose_file(target)
        page.open_copy.click()
    assert "already exists" in told[0]
    assert taken.read_text() == "mine"
    assert (workspace.study.path.name, workspace.scenario.wacc) == ("Draft.mhzpop", 0.0849)
    assert Study.open(original).contents.scenario().wacc == 0.05


def test_a_milestone_has_its_own_name_and_can_be_removed(page, name_milestone, monkeypatch):
    page.workspace.edit_scenario("Set WACC", wacc=0.05)
    name_milestone("Draft")
    dialog = name_milestone("Draft")
    assert dialog.isVisible()
    dialog.reject()
    monkeypatch.setattr(dialogs, "confirm", lambda *_: True)
    page.remove.click()
    assert page.subline.text() == "4 changes · 0 milestones"
    assert page.workspace.undo_title == "Set WACC"


def test_a_milestone_is_not_named_on_work_that_the_analyst_has_not_seen(page, name_milestone):
    page.workspace.edit_scenario("Set WACC", wacc=0.05)
    page.window().status.stop_watching()
    Study.open(page.workspace.study.path).apply(Change("Theirs", remove_deals=("AUS-2013-2500",)))
    assert "another window" in name_milestone("Draft").failure.text()
    assert (page.selected.title, page.workspace.undo_title) == ("Theirs", "")


def test_a_long_list_says_that_it_is_cut_and_can_be_had_whole(window, monkeypatch, request):
    monkeypatch.setattr("app.gui.history.page.LISTED_AT_FIRST", 10)
    page, detail = map(request.getfixturevalue, ("page", "detail"))
    assert len(detail()) == 1 + 10 + 10
    assert "The first 10 deals and figures are listed" in page.detail.summary.text()
    page.detail.list_all.click()
    assert len(detail()) == 1 + 84 + len(window.workspace.contents.reference)
    assert page.detail.list_all.isHidden()


def test_a_deals_history_is_newest_first_and_says_if_the_file_has_gone(qtbot, window):
    workspace = window.workspace
    qtbot.addWidget(history := DealHistory(workspace))
    workspace.apply(Change("Correct it", deals=workspace.contents.deals[:1].assign(mhz=25)))
    history.show_deal("AUS-2013-2500")
    cells = [row[2:] for row in history.table.cells()]
    assert cells[0] == ["Correct it", "Bandwidth (MHz)", "20", "25"]
    assert ["Bandwidth (MHz)", "", "20"] in [row[1:] for row in cells]
    workspace.study.path.unlink()
    history.show_deal("AUS-2013-2500")
    assert history.table.cells() == []
    assert "There is no study" in history.empty_text
    assert "There is no study" in window.pages.show_page("History").table.empty_text
