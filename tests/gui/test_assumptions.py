import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QDialog, QStyle, QStyleOptionComboBox

from db import Change, Study


@pytest.fixture
def enter(window, qtbot, type_into):
    def entered(name, text):
        type_into(editor := window.assumptions.form.editors[name], text)
        qtbot.keyClick(editor, Qt.Key.Key_Return)

    return entered


def test_rates_are_typed_as_percentages_with_every_digit(window, enter):
    enter("tilt", "2.001809")
    assert window.workspace.scenario.tilt == 0.02001809
    assert window.assumptions.form.editors["tilt"].text() == "2.001809%"


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("wacc", "850", "WACC must be at most 100%, not 850%. It is still 8.49%."),
        ("wacc", "", "WACC is needed. It is still 8.49%."),
        (
            "home",
            "Atlantis",
            "“Atlantis” is not a country's name or ISO code. It is still Australia.",
        ),
        ("nearest_year", "-1", "Fill gaps (years) must be at least 0, not -1. It is still None."),
    ],
)
def test_a_bad_assumption_says_what_is_still_in_force(window, enter, name, text, cause):
    enter(name, text)
    assert window.assumptions.form.marked == {name: cause}
    assert window.workspace.undo_title == ""


def test_a_reason_is_out_of_date_with_another_value_and_current_again_on_undo(window, qtbot):
    editor = window.assumptions.form.editors["wacc"]
    editor.setFocus()
    qtbot.keyClick(editor, Qt.Key.Key_Up)
    assert window.workspace.scenario.wacc == 0.0859
    assert window.workspace.scenario.reasons["wacc"].startswith("Out of date (given for “8.49%” in")
    qtbot.keyClick(editor, Qt.Key.Key_Z, Qt.KeyboardModifier.ControlModifier)
    assert editor.text() == "8.49%"
    assert "table 7" in (reason := window.workspace.scenario.reasons["wacc"])
    assert "Out of date" not in reason


def test_choosing_a_method_resets_its_switches(window, qtbot):
    editors = window.assumptions.form.editors
    qtbot.keyClick(editors["method"], Qt.Key.Key_Down)
    shown = (
        editors["tilt"].text(),
        editors["timing"].currentText(),
        editors["roll_forward"].currentText(),
    )
    assert shown == ("0%", "Monthly", "US CPI")


def test_a_rate_half_typed_is_kept_when_the_window_closes(window, type_into):
    type_into(window.assumptions.form.editors["wacc"], "7")
    window.close()
    assert Study.open(window.workspace.study.path).contents.scenario().wacc == 0.07


def test_copy_rename_switch_and_delete_scenarios(window, enter, type_into, qtbot):
    chooser, workspace = window.assumptions.chooser, window.workspace
    chooser.copy.trigger()
    chooser.findChildren(QDialog)[-1].accept()
    enter("wacc", "6")
    chooser.rename.trigger()
    dialog = chooser.findChildren(QDialog)[-1]
    type_into(dialog.form.editors["name"], "Base")
    dialog.accept()
    assert "already a scenario" in dialog.form.marked["name"]
    type_into(dialog.form.editors["name"], "Low")
    dialog.accept()
    assert {s.name: s.wacc for s in workspace.contents.scenarios} == {"Base": 0.0849, "Low": 0.06}
    qtbot.keyClick(chooser.names, Qt.Key.Key_Up)
    assert window.assumptions.form.editors["wacc"].text() == "8.49%"
    chooser.delete.trigger()
    assert (workspace.scenario.name, chooser.delete.isEnabled()) == ("Low", False)


def test_an_edit_over_someone_elses_is_refused_and_theirs_is_shown(window, enter):
    enter("tilt", "3")
    with Study.open(window.workspace.study.path) as other:
        other.apply(Change("Theirs", scenarios=(other.contents.scenario().replace(wacc=0.05),)))
    enter("wacc", "7")
    assert "changed in another window" in window.assumptions.form.marked["wacc"]
    assert (window.workspace.scenario.wacc, window.undo.isEnabled()) == (0.05, False)


def test_every_choice_has_room_for_its_longest_title(window):
    for box in window.assumptions.form.findChildren(QComboBox):
        widest = max(
            box.fontMetrics().horizontalAdvance(box.itemText(at)) for at in range(box.count())
        )
        box.initStyleOption(look := QStyleOptionComboBox())
        part = QStyle.ComplexControl.CC_ComboBox, look, QStyle.SubControl.SC_ComboBoxEditField
        assert box.style().subControlRect(*part, box).width() >= widest, box.accessibleName()
