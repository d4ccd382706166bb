"""An unexpected error gives a dialog and a log entry, and the window carries on."""

import traceback
from types import TracebackType

from PySide6.QtCore import QThread
from PySide6.QtWidgets import QApplication, QMessageBox

from app.error_log import logged
from app.gui import dialogs
from valuation.errors import InputError


class FaultReporter:
    """For `sys.excepthook`."""

    def __init__(self) -> None:
        self._showing = False

    def __call__(
        self, kind: type[BaseException], error: BaseException, trace: TracebackType | None
    ) -> None:
        if isinstance(error, KeyboardInterrupt):
            QApplication.quit()
            return
        expected = isinstance(error, InputError)
        message = str(error) if expected else f"{logged(error)}\n\nThe study is safe."
        # A fault in painting would otherwise open dialogs without end.
        if self._showing or not QThread.isMainThread():
            return
        self._showing = True
        try:
            details = "" if expected else "".join(traceback.format_exception(error))
            dialogs.tell(QApplication.activeWindow(), message, details, QMessageBox.Icon.Critical)
        finally:
            self._showing = False
