"""Long work off the GUI thread, with progress and cancel."""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any, TypeVar

from PySide6.QtCore import QEventLoop, QObject, Qt, QTimer, Signal
from PySide6.QtWidgets import QLabel, QProgressDialog, QWidget

from valuation.errors import InputError
from valuation.progress import Progress

T = TypeVar("T")
_POLL_MS = 15
_QUIET_SECONDS = 0.15


class Cancelled(Exception):
    """Raised inside the work, by its progress callback."""


class _Run:
    """Work on a thread of its own. It touches nothing of Qt's: the GUI thread polls it."""

    def __init__(self, work: Callable[[Progress], Any]) -> None:
        self.outcome: Future[Any] = Future()
        self.progress = 0.0, ""
        self.cancelled = False
        # Not a daemon, which Python would kill at exit in the middle of compiled code.
        self.thread = threading.Thread(target=self._work, args=(work,))
        self.thread.start()

    def _work(self, work: Callable[[Progress], Any]) -> None:
        try:
            self.outcome.set_result(work(self._report))
        except (Cancelled, InputError) as error:
            # A traceback would keep the work's results in memory, in a cycle through this run.
            error.__context__ = error.__cause__ = None
            self.outcome.set_exception(error.with_traceback(None))
        except BaseException as error:
            self.outcome.set_exception(error)

    def _report(self, share: float, what: str) -> None:
        if self.cancelled:
            raise Cancelled
        self.progress = share, what


class Job(QObject):
    """Background work of which only the latest counts: starting again drops what went before."""

    progressed = Signal(float, str)
    finished = Signal(object)
    refused = Signal(object)  # an InputError

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._run: _Run | None = None
        self._timer = QTimer(self, interval=_POLL_MS)
        self._timer.timeout.connect(self._poll)

    @property
    def running(self) -> bool:
        return self._run is not None

    def start(self, work: Callable[[Progress], object]) -> None:
        self.cancel()
        self._run = _Run(work)
        self._timer.start()

    def cancel(self) -> None:
        if self._run:
            self._run.cancelled = True
        self._run = None
        self._timer.stop()

    def _poll(self) -> None:
        if (run := self._run) is None:
            return
        if not run.outcome.done():
            self.progressed.emit(*run.progress)
            return
        self.cancel()
        if (error := run.outcome.exception()) is None:
            self.finished.emit(run.outcome.result())
        elif isinstance(error, InputError):
            self.refused.emit(error)
        else:
            fault = "This could not be worked out, through a fault in MHzPop."
            self.refused.emit(InputError(fault))
            raise error


class DelayedJob(Job):
    """A job that waits for the analyst to pause, so that a run of edits starts it only once."""

    def __init__(self, parent: QObject, pause_ms: int) -> None:
        super().__init__(parent)
        self._waiting: Callable[[Progress], object] | None = None
        self._pause = QTimer(self, singleShot=True, interval=pause_ms)
        self._pause.timeout.connect(self._start_waiting)
        # The pause begins once the edit is on screen, or a slow edit would use it all up.
        self._idle = QTimer(self, singleShot=True, interval=0)
        self._idle.timeout.connect(self._pause.start)

    @property
    def busy(self) -> bool:
        return self._waiting is not None or self.running

    def start_soon(self, work: Callable[[Progress], object]) -> None:
        self.cancel()
        self._waiting = work
        self._idle.start()

    def cancel(self) -> None:
        self._waiting = None
        self._idle.stop()
        self._pause.stop()
        super().cancel()

    def _start_waiting(self) -> None:
        if self._waiting:
            self.start(self._waiting)


def run_with_progress(parent: QWidget, title: str, work: Callable[[Progress], T]) -> T | None:
    """Wait for `work` behind a progress dialog. None if it is cancelled; its errors are raised."""
    run = _Run(work)
    run.thread.join(_QUIET_SECONDS)  # Quick work needs no dialog.
    if not run.outcome.done():
        _wait_behind_dialog(parent, title, run)
    try:
        value: T = run.outcome.result()
    except Cancelled:
        return None
    return None if run.cancelled else value


def _wait_behind_dialog(parent: QWidget, title: str, run: _Run) -> None:
    dialog = QProgressDialog(title, "Cancel", 0, 0, parent, minimumDuration=0)
    dialog.setMinimumWidth(380)
    label = QLabel(title, textFormat=Qt.TextFormat.PlainText, wordWrap=True)
    dialog.setLabel(label)
    dialog.setWindowTitle(title)
    dialog.setModal(True)
    dialog.setAutoReset(False)
    loop, timer = QEventLoop(dialog), QTimer(dialog, interval=_POLL_MS)

    def poll() -> None:
        share, what = run.progress
        if run.outcome.done():
            loop.quit()
        elif dialog.wasCanceled() or run.cancelled:
            # Stay in front until the work has really stopped, so that nothing else races it.
            run.cancelled = True
            label.setText("Cancelling…")
            dialog.show()
        else:
            label.setText(what or title)
            if share:
                dialog.setMaximum(1000)
                dialog.setValue(round(share * 1000))

    timer.timeout.connect(poll)
    timer.start()
    dialog.show()
    loop.exec()
    timer.stop()
    # Quitting ends the loop while the work is still under way.
    run.cancelled = run.cancelled or dialog.wasCanceled() or not run.outcome.done()
    dialog.hide()
    dialog.deleteLater()
