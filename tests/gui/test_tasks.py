import threading

from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication
from shiboken6 import isValid

from app.gui.tasks import Job
from app.gui.widgets.table_view import TableView


def test_a_fault_in_a_job_is_raised_and_ends_the_wait(window, qtbot):
    job, refusals = Job(window), []
    job.refused.connect(refusals.append)
    with qtbot.captureExceptions() as raised:
        job.start(lambda _: 1 / 0)
        qtbot.waitUntil(lambda: bool(refusals))
    assert raised[0][0] is ZeroDivisionError


def test_closing_the_window_stops_its_jobs_and_python_waits_for_them(window):
    closed, carried_on, before = threading.Event(), [], set(threading.enumerate())

    def work(progress):
        closed.wait()
        progress(0.5, "")
        carried_on.append(True)

    Job(window).start(work)
    (thread,) = set(threading.enumerate()) - before
    window.close()
    closed.set()
    thread.join()
    assert not carried_on
    assert not thread.daemon


def test_a_table_s_model_is_not_left_for_a_worker_s_garbage_collection(qapp):
    view = TableView()
    model = view.cells
    view.deleteLater()
    QApplication.sendPostedEvents(view, QEvent.Type.DeferredDelete)
    assert not isValid(model)
