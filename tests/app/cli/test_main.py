import gc
import json
import os
import subprocess
import sys
from datetime import date
from importlib import import_module
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from app.cli import COMMANDS
from app.cli.common import print_json
from app.sample import NOTICE
from db import Study

ROOT = Path(__file__).parents[3]
MHZPOP = [sys.executable, "-m", "app"]


@pytest.fixture
def opened(monkeypatch):
    """The paths that the window was asked to open."""
    paths = []
    launch = SimpleNamespace(run=lambda path: paths.append(path) or 0)
    monkeypatch.setitem(sys.modules, "app.gui.launch", launch)
    return paths


def failing_with(monkeypatch, error):
    def fail(*_):
        raise error

    monkeypatch.setattr(Study, "open", fail)


def test_help_lists_every_command_and_imports_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "app", "--help"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True)
    assert all(f"  {name}  " in done.stdout for name in COMMANDS)
    imported = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "click" in imported
    assert not imported & {"pandas", "numpy", "PySide6", "sqlalchemy", "matplotlib"}


@pytest.mark.parametrize("name", COMMANDS)
def test_each_command_has_help_of_its_own(mhzpop, name):
    done = mhzpop(name, "--help")
    assert (done.exit_code, done.stdout.split()[:3]) == (0, ["Usage:", "mhzpop", name])


def test_no_command_opens_the_window(mhzpop, opened, sample_path):
    Path("no ending").touch()
    for args in ([], ["sample.mhzpop"], ["no ending"]):
        assert mhzpop(*args).exit_code == 0
    assert opened == [None, Path("sample.mhzpop"), Path("no ending")]


@pytest.mark.parametrize(
    ("args", "status", "words"),
    [
        (["estimat", "sample.mhzpop"], 2, "Did you mean “estimate”?"),
        (["frobnicate"], 2, "neither a command nor a study"),
        (["--frobnicate"], 2, "No such option"),
        (["sample.mhzpop", "estimate"], 2, "command comes before the study"),
        (["absent.mhzpop"], 1, "no study at absent.mhzpop"),
        (["estimate"], 2, "STUDY"),
        (["estimate", "absent.mhzpop"], 1, "absent.mhzpop"),
        (["estimate", "sample.mhzpop", "--scenario", "High"], 1, "It has “Base”"),
        (["new", "sample.mhzpop"], 1, "sample.mhzpop"),
    ],
)
def test_mistakes_are_named_and_open_no_window(mhzpop, opened, sample_path, args, status, words):
    before = sample_path.read_bytes()
    done = mhzpop(*args)
    assert (done.exit_code, done.stdout, opened) == (status, "", [])
    assert words in done.stderr
    assert sample_path.read_bytes() == before
    assert not Path("absent.mhzpop").exists()


def test_no_display_gets_a_plain_message(mhzpop, opened, monkeypatch):
    monkeypatch.setattr(sys, "platform", "linux")
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)
    done = mhzpop()
    assert (done.exit_code, opened) == (1, [])
    assert "needs a display" in done.stderr


@pytest.mark.parametrize(
    ("error", "words"),
    [
        (PermissionError(13, "Permission denied", "a.mhzpop"), "a.mhzpop: Permission denied."),
        (KeyboardInterrupt(), "Aborted"),
        (MemoryError(), "not enough memory"),
        (ZeroDivisionError("oops"), "errors.log"),
    ],
)
def test_failures_have_no_traceback(mhzpop, monkeypatch, error, words):
    failing_with(monkeypatch, error)
    done = mhzpop("estimate", "a.mhzpop")
    assert done.exit_code == 1
    assert words in done.stderr
    assert "Traceback" not in done.output


def test_an_unexpected_error_is_logged(mhzpop, monkeypatch, private_home):
    failing_with(monkeypatch, ZeroDivisionError("oops"))
    mhzpop("estimate", "a.mhzpop")
    log = (private_home / "errors.log").read_text("utf-8")
    assert "Traceback" in log
    assert "ZeroDivisionError: oops" in log


def test_a_console_without_unicode_gets_stand_ins(sample_path):
    legacy = os.environ | {"PYTHONIOENCODING": "cp437"}
    done = subprocess.run(
        [*MHZPOP, "estimate", sample_path], cwd=ROOT, env=legacy, capture_output=True, check=True
    )
    assert b'Scenario "Base"' in done.stdout


def test_a_closed_pipe_is_quiet(sample_path):
    reader, writer = os.pipe()
    os.close(reader)
    command = [*MHZPOP, "export", sample_path, "-"]
    done = subprocess.run(command, cwd=ROOT, stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert done.returncode == 1
    assert b"Traceback" not in done.stderr
    assert b"Exception" not in done.stderr


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
def test_a_full_disk_behind_stdout_is_one_message(sample_path):
    with Path("/dev/full").open("w") as full:
        command = [*MHZPOP, "estimate", sample_path]
        done = subprocess.run(command, cwd=ROOT, stdout=full, stderr=subprocess.PIPE, text=True)
    assert done.returncode == 1
    assert done.stderr.splitlines()[-1] == "Error: No space left on device."


def test_new_makes_an_empty_study_or_the_sample(mhzpop):
    empty, sample = mhzpop("new", "a.mhzpop"), mhzpop("new", "b.mhzpop", "--sample")
    assert (empty.exit_code, sample.exit_code, empty.stdout, sample.stdout) == (0, 0, "", "")
    assert NOTICE in sample.stderr
    assert "model-compiled" in sample.stderr
    with Study.open("a.mhzpop") as a, Study.open("b.mhzpop") as b:
        assert (len(a.contents.deals), a.contents.notice) == (0, "")
        assert (len(b.contents.scenarios), len(b.contents.scenario().licences)) == (3, 7)
        assert b.contents.notice.startswith(NOTICE)


def test_json_is_strict(capsys):
    rows = pd.DataFrame({"x": [np.nan, np.inf, 0.1], "n": [1, 2, 3]})
    print_json({"rows": rows, "day": date(2028, 6, 18), "flags": np.array([True]), "no": pd.NaT})
    assert json.loads(capsys.readouterr().out) == {
        "rows": [{"x": None, "n": 1}, {"x": None, "n": 2}, {"x": 0.1, "n": 3}],
        "day": "2028-06-18",
        "flags": [True],
        "no": None,
    }


def test_the_launcher_leaves_a_missing_study_to_the_window(opened):
    with pytest.raises(SystemExit) as ended:
        import_module("app.cli.window").launcher(["absent.mhzpop"])
    assert (ended.value.code, opened) == (0, [Path("absent.mhzpop")])


@pytest.mark.parametrize("study", ["sample.mhzpop", "absent.mhzpop"])
def test_a_program_that_runs_a_command_gets_its_garbage_collector_back(mhzpop, sample_path, study):
    assert mhzpop("estimate", study).exit_code == (study != "sample.mhzpop")
    assert gc.isenabled() and not gc.get_freeze_count()
