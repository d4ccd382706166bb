import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QApplication, QDialog

from app.gui.analysis.rules import edit_rules
from app.gui.estimates.licence_dialog import LicenceDialog
from app.gui.estimates.paste_dialog import PasteLicencesDialog
from app.gui.history.effects import find_effects
from app.gui.scenarios.exclusion import ExcludeDialog
from app.gui.scenarios.licences import EveryScenario
from app.gui.scenarios.reasons_dialog import ReasonsDialog
from app.gui.workspace import Workspace
from app.readers.scenario import read_scenario
from db import Change, Study
from tests.small_study import create_small_study
from valuation import InputError, Selection
from valuation.analysis.cohorts import with_rules

DEAL = "FRA-2015-700"


@pytest.fixture
def study(tmp_path):
    study = create_small_study(tmp_path / "Cases.mhzpop")
    low = study.contents.scenario().replace(name="Low", statistic="q1")
    study.apply(Change("Copy", scenarios=(low,)))
    return study


@pytest.fixture
def workspace(qapp, study):
    return Workspace(study)


@pytest.fixture
def window(open_window, study):
    return open_window(study)


def named(workspace):
    return {each.name: each.selection.without_deals for each in workspace.contents.scenarios}


def top_dialog(window):
    return next(each for each in window.findChildren(QDialog) if each.isVisible())


def test_looking_is_not_an_edit(workspace, study):
    workspace.set_assumption("wacc", 0.09)
    workspace.undo()
    moved, file = workspace.movement, study.path.read_bytes()
    workspace.view("Low")
    assert (workspace.result.scenario.name, workspace.redo_title) == ("Low", "Set WACC to 9%")
    assert workspace.movement == f"{moved} in Base"
    workspace.apply(Change("Nothing", deals=workspace.contents.deals.head(1)))
    assert study.path.read_bytes() == file
    workspace.redo()
    assert (workspace.scenario.name, workspace.scenario.wacc) == ("Base", 0.09)


def test_a_read_only_study_can_be_looked_through(workspace, study):
    study.read_only = "It is locked."
    workspace.view("Low")
    with pytest.raises(InputError):
        workspace.set_assumption("wacc", 0.09)
    assert workspace.scenario == study.contents.scenario("Low")


def test_the_active_scenario_follows_an_edit_and_a_second_window_does_not(workspace, study):
    second = Workspace(Study.open(study.path))
    workspace.view("Low")
    workspace.set_assumption("wacc", 0.07)
    assert Study.open(study.path).contents.active == "Low"
    second.take_outside_changes()
    second.set_assumption("tilt", 0.03)
    assert [(s.wacc, s.tilt) for s in second.contents.scenarios] == [(0.0849, 0.03), (0.07, 0.025)]
    second.apply(Change("Rename", rename_scenarios={"Low": "Lower"}))
    workspace.take_outside_changes()
    assert workspace.scenario.name == "Lower"


def test_deleting_the_scenario_in_view_is_no_movement_and_undo_returns_to_it(workspace):
    workspace.view("Low")
    workspace.apply(Change("Delete", remove_scenarios=("Low",)))
    assert (workspace.scenario.name, workspace.movement) == ("Base", "")
    workspace.undo()
    assert (workspace.scenario.name, workspace.movement) == ("Low", "")
    workspace.redo()
    assert workspace.scenario.name == "Base"


def test_history_names_the_scenario_and_the_change_in_the_total(workspace, study):
    workspace.view("Low")
    halved = [each.replace(mhz=each.mhz / 2) for each in workspace.scenario.licences]
    workspace.edit_scenario("Halve", licences=halved)
    workspace.undo()
    deals = workspace.contents.deals
    doubled = deals.assign(price=deals["price"] * 2, annual_fee=deals["annual_fee"] * 2)
    workspace.apply(Change("Double", deals=doubled))
    find_effects(study.history, revisions := study.history.revisions(), found := {})
    effects = [found[each.token] for each in revisions]
    assert [each.scenario for each in effects] == ["All", "Low", "Low", "Low", ""]
    words = [(each.total.split(" ")[0], each.total.partition("(")[2]) for each in effects[:4]]
    assert words == [("up", "100.00%) in Low"), ("up", "100.00%)"), ("down", "50.00%)"), ("", "")]


def test_an_export_is_for_the_scenario_in_view(window, choose_file, tmp_path, qtbot):
    qtbot.keyClick(window.assumptions.chooser.names, Qt.Key.Key_Down)
    choose_file(path := tmp_path / "out.toml")
    actions = window.file_menu.findChildren(type(window.undo))
    next(each for each in actions if each.text().startswith("&Scenario")).trigger()
    assert (read_scenario(path).name, window.workspace.study.contents.active) == ("Low", "Base")


def test_an_assumption_is_typed_over_on_the_scenarios_page(window, qtbot):
    page = window.pages.show_page("Scenarios")
    table = page.table

    def enter(item, text):
        table.setCurrentIndex(table.cells.index(table.table.rows["item"].tolist().index(item), 2))
        qtbot.keyClick(table, Qt.Key.Key_F2)
        if editor := table.indexWidget(table.currentIndex()):
            qtbot.keyClicks(editor, text)
            table.finish_editing()
        return editor

    assert enter("Total (A$m)", "5") is None
    enter("WACC", "700")
    assert page.refusal.text().startswith("Low: WACC must be at most 100%")
    enter("WACC", "7")
    enter("Statistic", "G")
    assert [(s.wacc, s.statistic) for s in window.workspace.contents.scenarios] == [
        (0.0849, "median"),
        (0.07, "geometric_mean"),
    ]
    qtbot.waitUntil(lambda: not page.busy, timeout=60_000)
    assert all(case.interval.low < case.result.total < case.interval.high for case in page.cases)


def test_a_deal_is_excluded_from_one_scenario_or_all_and_included_again(window):
    workspace, page = window.workspace, window.pages.show_page("Benchmarks")
    workspace.view("Low")

    def press(button, everywhere=False):
        workspace.select_deal(DEAL)
        button.click()
        for dialog in filter(QDialog.isVisible, window.findChildren(QDialog)):
            dialog.form.set_values({"excluded": "Odd"})
            (dialog.everywhere if everywhere else dialog.only_here).click()
            dialog.accept()
        return workspace.contents.deals.set_index("id")["excluded"][DEAL], named(workspace)

    assert press(page.exclude) == ("", {"Base": {}, "Low": {DEAL: "Odd"}})
    assert page.include.isVisible()
    assert press(page.include) == ("", {"Base": {}, "Low": {}})
    assert press(page.exclude, everywhere=True) == ("Odd", {"Base": {}, "Low": {}})
    assert press(page.include) == ("", {"Base": {DEAL: "Odd"}, "Low": {}})


def test_a_dot_excludes_all_of_its_award_s_lots(window, qtbot):
    workspace = window.workspace
    deals = workspace.contents.deals
    lots = deals[deals["id"] == DEAL].iloc[[0, 0]]
    lots = lots.assign(id=["N", "S"], area=["North", "South"], population=1e6, award="Regional")
    workspace.apply(Change("Lots", deals=lots))
    chart = window.pages.show_page("Estimates").detail.benchmarks
    qtbot.waitUntil(lambda: bool(chart.marks))
    chart.canvas.draw()
    x, y = chart.points(chart.marks[0])[list(chart.marks[0].keys).index("N")]
    qtbot.mouseClick(chart.canvas, Qt.MouseButton.RightButton, pos=QPoint(round(x), round(y)))
    action = chart.actions()[-1]
    assert action.text() == "Exclude this award's 2 lots…"
    action.trigger()
    (dialog := top_dialog(window)).form.set_values({"excluded": "Regional"})
    dialog.accept()
    assert named(workspace)["Base"] == {"N": "Regional", "S": "Regional"}


def test_rules_keep_the_named_deals_until_they_are_counted_again(window):
    workspace = window.workspace
    rules = {"tiers": [1], "without_deals": {DEAL: "Odd", "DEU-2015-700": "Odder"}}
    workspace.edit_scenario("Rules", selection=rules)
    dialog = edit_rules(workspace, window)
    dialog.clear.click()
    dialog.scope.setCurrentIndex(1)
    dialog.scope.activated.emit(1)
    dialog.own.click()
    dialog.named.table.select_first_row()
    dialog.named.count_again.click()
    dialog.accept()
    assert workspace.scenario.selection == Selection(without_deals={"DEU-2015-700": "Odder"})
    assert workspace.scenario.licences[0].selection == Selection()


def test_a_cohort_keeps_the_deals_that_a_licence_names(scenario):
    own = scenario.licences[0].replace(selection={"tiers": [1], "without_deals": {DEAL: "Odd"}})
    ruled = with_rules(scenario.replace(licences=[own]), Selection(outliers="iqr"))
    assert ruled.licences[0].selection == Selection(outliers="iqr", without_deals={DEAL: "Odd"})


def test_an_edit_carries_only_what_changed_and_spares_other_countries(workspace):
    base = workspace.scenario
    first = base.licences[0]
    theirs = first.replace(price=0.1, expiry=None, term_years=5)
    others = base.replace(name="Low", licences=[theirs]), base.replace(name="NZ", home="NZL")
    workspace.apply(Change("Differ", scenarios=others))
    offer = EveryScenario(workspace, first)
    assert (offer.text(), offer.isChecked()) == ("Do the sa&me in Low", False)
    assert len(offer.scenarios([(first, first.replace(mhz=7))])) == 1
    offer.setChecked(True)
    _, low = offer.scenarios([(first, first.replace(mhz=7, name="Renamed"))])
    assert low.licences == (theirs.replace(mhz=7, name="Renamed"),)
    _, low = offer.scenarios([(first, first.replace(expiry="2050-06-30"))])
    assert low.licences == (first.replace(expiry="2050-06-30", price=0.1),)


def test_adding_and_pasting_licences_reaches_every_scenario_in_one_step(window):
    workspace = window.workspace
    dialog = LicenceDialog(window, workspace, None)
    typed = {"name": "New", "mhz": "10", "start": "1 Jan 2030", "term_years": "10"}
    for name, text in (typed | {"lowest_band": "600", "highest_band": "900"}).items():
        dialog.form.editors[name].setText(text)
    dialog.accept()
    PasteLicencesDialog(window, workspace, "Name\tMHz\nNew\t30").accept()
    assert [s.licences[-1].mhz for s in workspace.contents.scenarios] == [30, 30]
    workspace.undo()
    assert [s.licences[-1].mhz for s in workspace.contents.scenarios] == [10, 10]


def test_the_dock_explains_the_wacc_and_asks_about_a_new_home(window):
    workspace, dock = window.workspace, window.assumptions
    reason = workspace.scenario.reasons["wacc"]
    workspace.set_assumption("wacc", 0.09)
    assert dock.notes["wacc"].isVisible() and dock.outdated.text() == "1 reason is out of date."
    dialog = ReasonsDialog(window, workspace)
    dialog.still_holds["wacc"].click()
    dialog.accept()
    assert workspace.scenario.reasons["wacc"] == reason and not dock.notes["wacc"].isVisible()
    workspace.set_assumption("home", "NZL")
    QApplication.processEvents()
    assert dock.notes["home"].text().startswith("The WACC, tilt, population growth and inflation")


def test_a_reason_that_would_mean_not_excluded_is_refused(window):
    dialog = ExcludeDialog(window, window.workspace, [DEAL])
    dialog.everywhere.setChecked(True)
    dialog.form.set_values({"excluded": "No"})
    dialog.accept()
    assert "would mean not excluded" in dialog.form.marked["excluded"]
