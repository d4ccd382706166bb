from app.gui import dialogs
from app.gui.importing import import_files
from app.tables.fingerprint import fingerprint
from app.writers.export import export
from tests.workbooks import awkward_study


def test_the_window_imports_a_workbook_whole(empty_window, tmp_path, told, monkeypatch):
    asked = []
    monkeypatch.setattr(dialogs, "confirm", lambda _, text, verb: not asked.append(text))
    study, workspace = awkward_study(name="Theirs", wacc=0.07), empty_window.workspace
    export(study, tmp_path / "model.xlsx")
    import_files(workspace, empty_window, [tmp_path / "model.xlsx"])
    after = workspace.contents
    assert fingerprint(after, after.scenario()) == fingerprint(study, study.scenario())
    assert told == []
    assert "Theirs" in asked[0]
