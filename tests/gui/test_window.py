import gc
import subprocess
import sys
import threading
import weakref

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QTimer, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QProgressDialog, QTabBar

from app.gui.faults import FaultReporter
from app.gui.launch import open_window as launch
from app.gui.pages import PAGES
from app.gui.tasks import Job, run_with_progress
from app.gui.widgets.chart_view import ChartView
from db import Change, Study
from valuation.inputs.holdings import holding_table


def trigger(menu, words):
    menu.aboutToShow.emit()
    next(a for a in menu.actions() if a.text().replace("&", "").startswith(words)).trigger()


@pytest.mark.parametrize("title", PAGES)
@pytest.mark.parametrize("which", ["window", "empty_window"])
def test_every_page_fits_720p_and_titles_its_axes(request, qtbot, told, title, which):
    window = request.getfixturevalue(which)
    page = window.pages.show_page(title)
    qtbot.wait(20)
    assert window.minimumSizeHint().width() <= 1280
    assert window.minimumSizeHint().height() <= 660  # less a title bar and a task bar
    for view in page.findChildren(ChartView):
        assert all(axes.get_xlabel() and axes.get_ylabel() for axes in view.figure.axes)
    assert told == []


def test_new_save_a_copy_open_and_recent(window, choose_file, tmp_path):
    choose_file(tmp_path / "Snapshot.mhzpop")
    trigger(window.file_menu, "Save a copy")
    choose_file(tmp_path / "New.mhzpop")
    trigger(window.file_menu, "New study")
    assert window.pages.show_page("Estimates").headline.text() == "No estimate yet"
    choose_file(tmp_path / "Snapshot.mhzpop")
    trigger(window.file_menu, "Open…")
    assert (window.windowTitle(), len(window.workspace.contents.deals)) == ("Snapshot – MHzPop", 84)
    trigger(window.file_menu.recent, "New")
    assert window.windowTitle() == "New – MHzPop"


def test_a_new_study_never_replaces_a_file(window, choose_file, told):
    choose_file(window.workspace.study.path)
    trigger(window.file_menu, "New study")
    assert "already exists" in told[0]
    assert len(window.workspace.contents.deals) == 84


def test_a_dropped_study_opens(window, qtbot, tmp_path):
    Study.create(tmp_path / "Dropped.mhzpop")
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(tmp_path / "Dropped.mhzpop"))])
    buttons = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, *buttons))
    qtbot.waitUntil(lambda: window.windowTitle() == "Dropped – MHzPop")


def test_a_file_that_is_no_study_is_named_and_the_sample_opens(qtbot, tmp_path, told):
    (tmp_path / "notes.mhzpop").write_text("Dear diary")
    qtbot.addWidget(window := launch(tmp_path / "notes.mhzpop"))
    assert "is not an MHzPop study" in told[0]
    assert window.windowTitle() == "Sample – MHzPop"


def test_another_programs_change_is_taken_up(window):
    Study.open(window.workspace.study.path).apply(Change("Cut", remove_deals=("THA-2020-700",)))
    window.status.look_at_file()
    assert window.pages.show_page("Estimates").table.table.rows["count"][0] == 24


@pytest.mark.qt_no_exception_capture
def test_a_fault_is_shown_and_logged_and_the_window_carries_on(
    window, qtbot, monkeypatch, told, private_home
):
    monkeypatch.setattr(sys, "excepthook", FaultReporter())
    QTimer.singleShot(0, lambda: 1 / 0)
    qtbot.waitUntil(lambda: bool(told))
    assert "ZeroDivisionError" in told[0]
    assert "Traceback" in (private_home / "errors.log").read_text()
    assert window.isVisible()


def test_long_work_can_be_cancelled(window):
    def work(progress):
        for _ in range(2_000):
            progress(0.5, "Working")
            threading.Event().wait(0.01)
        return "finished"

    timer = QTimer(window, interval=20)
    timer.timeout.connect(lambda: [each.cancel() for each in window.findChildren(QProgressDialog)])
    timer.start()
    assert run_with_progress(window, "Work", work) is None


def test_only_the_latest_job_reports(window, qtbot):
    job, results, release = Job(window), [], threading.Event()
    job.finished.connect(results.append)
    job.start(lambda _: release.wait(5) and "stale")
    job.start(lambda _: "fresh")
    release.set()
    qtbot.waitUntil(lambda: not job.running)
    assert results == ["fresh"]


def test_a_window_that_cannot_start_exits_plainly(monkeypatch):
    monkeypatch.setenv("QT_QPA_PLATFORM", "no-such-platform")
    done = subprocess.run([sys.executable, "-m", "app"], capture_output=True, text=True, timeout=60)
    assert done.returncode == 1
    assert "The window cannot start" in done.stderr


@pytest.mark.parametrize("title", [title for title in PAGES if title != "Benchmarks"])
def test_a_hidden_page_keeps_no_result_that_is_out_of_date(window, qtbot, title):
    def settle():
        qtbot.wait(20)
        jobs = window.findChildren(Job)
        qtbot.waitUntil(lambda: not getattr(page, "busy", False), timeout=60_000)
        qtbot.waitUntil(
            lambda: not any(getattr(j, "busy", j.running) for j in jobs), timeout=60_000
        )
        qtbot.waitUntil(lambda: threading.active_count() <= threads, timeout=60_000)

    workspace, threads = window.workspace, threading.active_count()
    held = [{"id": "a", "licence": workspace.scenario.licences[0].name, "holder": "A", "mhz": 5}]
    workspace.apply(Change("Hold", holdings=holding_table(held)))
    page = window.pages.show_page(title)
    settle()
    for tabs in page.findChildren(QTabBar)[:1] * (title == "Bills"):
        for at in range(tabs.count()):
            tabs.setCurrentIndex(at)
            settle()
    for name in ("weights", "uncertainty", "regression") * (title == "Analysis"):
        page.show_analysis(name)  # The last is refused.
        settle()
    window.pages.show_page("Benchmarks")
    old = weakref.ref(workspace.result.dataset)
    gc.disable()
    try:
        workspace.apply(Change("Edit", deals=workspace.contents.deals.head(1).assign(price=1e6)))
        settle()
        assert old() is None
    finally:
        gc.enable()
