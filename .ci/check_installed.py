"""Use an installed MHzPop. Run this with that installation's Python, in an empty folder."""

import subprocess
import sys
import sysconfig
from importlib.metadata import entry_points
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

import app
from app.gui.window import MainWindow

PACKAGE = Path(app.__file__).parent
EXPORTS = ("adjusted.csv", "scenario.toml", "model.xlsx", "report.docx")


def check_files() -> None:
    assert PACKAGE.is_relative_to(sys.prefix), f"{PACKAGE} is not the installed copy"
    docs = Path(__file__).parent.parent / "docs"
    for page in docs.rglob("*.*"):
        assert (PACKAGE / "manual" / page.relative_to(docs)).is_file(), f"{page.name} is missing"


def check_commands() -> None:
    mhzpop = Path(sysconfig.get_path("scripts")) / "mhzpop"
    subprocess.run([mhzpop, "new", "sample.mhzpop", "--sample"], check=True)
    subprocess.run([mhzpop, "estimate", "sample.mhzpop"], check=True)
    for name in EXPORTS:
        subprocess.run([mhzpop, "export", "sample.mhzpop", name], check=True)
        assert Path(name).stat().st_size, f"{name} is empty"


def check_window() -> None:
    """The launcher shows one window, on the study, with its icon and no dialog of complaint."""
    application = QApplication([])
    shown = []

    def look() -> None:
        shown.extend(widget for widget in application.topLevelWidgets() if widget.isVisible())
        application.exit()

    QTimer.singleShot(2000, look)
    [launcher] = entry_points(group="gui_scripts", name="mhzpop-window")
    try:
        launcher.load()(["sample.mhzpop"])
    except SystemExit as ended:
        assert ended.code == 0, ended.code
    finally:
        sys.excepthook = sys.__excepthook__  # The window's own would show a dialog.
    assert [type(widget) for widget in shown] == [MainWindow], shown
    assert "sample" in shown[0].windowTitle(), shown[0].windowTitle()
    assert not application.windowIcon().pixmap(32).isNull(), "the icon is missing"


check_files()
check_commands()
check_window()
print("The installed MHzPop works.")
