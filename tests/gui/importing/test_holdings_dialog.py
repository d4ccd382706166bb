import pytest

from app.gui.importing import import_files, paste_holdings
from app.gui.importing.dialog import ImportDialog
from db import Change


@pytest.fixture
def in_dialog(monkeypatch, qtbot):
    """Has `steps(dialog)` drive the dialog, and then presses Import."""

    def drive(steps):
        def run(dialog):
            dialog.show()
            steps(dialog)
            qtbot.waitUntil(dialog.ok.isEnabled)
            dialog.ok.click()
            return dialog.result()

        monkeypatch.setattr(ImportDialog, "exec", run)

    return drive


def test_a_pasted_grid_asks_for_its_licence(empty_window, in_dialog, type_into):
    def steps(dialog):
        assert not dialog.ok.isEnabled() and "Still needed: Licence" in dialog.needs.text()
        type_into(dialog.values.editors["licence"], "700 MHz")

    in_dialog(steps)
    workspace = empty_window.workspace
    paste_holdings(workspace, empty_window, "\tShare\tA\tB\nNorth\t40%\t2x10\t30\n")
    rows = workspace.contents.holdings[["licence", "holder", "area", "mhz", "share"]]
    assert rows.to_numpy().tolist() == [
        ["700 MHz", "A", "North", 20, 0.4],
        ["700 MHz", "B", "North", 30, 0.4],
    ]


def test_the_registers_holders_are_grouped_and_left_out(window, tmp_path, in_dialog, type_into):
    workspace, scenario = window.workspace, window.workspace.contents.scenario()
    licence = scenario.licences[0].replace(frequencies=(825, 845))
    workspace.apply(Change("Edit", scenarios=(scenario.replace(licences=(licence,)),)))
    files = {
        "f.csv": "LICENCE_NO,AREA_CODE,LW_FREQUENCY_START,LW_FREQUENCY_END,UP_FREQUENCY_START,"
        "UP_FREQUENCY_END\n1,a,825000000,830000000,,\n2,a,830000000,845000000,,\n",
        "a.csv": "LICENCE_NO,AREA_CODE,AREA_NAME,AREA_DESCRIPTION\n1,a,All,NV\n2,a,All,NV\n",
        "p.csv": "hcis,population\nNV7,25000000\n",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)

    def steps(dialog):
        type_into(dialog.holders.names["1"], "A")
        type_into(dialog.holders.reasons["2"], "Rail")

    in_dialog(steps)
    import_files(workspace, window, [tmp_path / name for name in files])
    rows = workspace.contents.holdings[["holder", "mhz", "excluded"]].tail(2)
    assert rows.to_numpy().tolist() == [["A", 5, ""], ["2", 15, "Rail"]]


def test_the_bad_rows_can_be_saved(empty_window, tmp_path, in_dialog, monkeypatch):
    def steps(dialog):
        assert dialog.save_bad.isVisible()
        dialog.save_bad.click()
        dialog.skip.click()

    monkeypatch.setattr("app.gui.dialogs.choose_new_file", lambda *_: tmp_path / "bad.csv")
    in_dialog(steps)
    text = "Band\tHolder\tMHz\n700\tA\t20\n700\tB\tsome\n"
    paste_holdings(empty_window.workspace, empty_window, text)
    heading, row = (tmp_path / "bad.csv").read_text("utf-8-sig").splitlines()
    assert heading == "Band,Holder,MHz,Why not imported" and row.startswith("700,B,some,")
    assert empty_window.workspace.contents.holdings["holder"].tolist() == ["A"]
