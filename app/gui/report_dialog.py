"""Choosing what goes into the brief or the report."""

from collections.abc import Mapping

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QBoxLayout, QDialog, QLabel, QListWidget, QListWidgetItem, QWidget

from app.gui.dialogs import ok_and_cancel
from app.gui.widgets.containers import across, down
from app.gui.widgets.labels import Text, drop_down
from app.tables.printable import printable
from app.writers.report_choices import BRIEF, SECTIONS, ReportChoices
from db import Contents

_NAME = Qt.ItemDataRole.UserRole


def choose_report(parent: QWidget, contents: Contents, *, brief: bool) -> ReportChoices | None:
    """None if it is cancelled. A brief that offers no choice asks nothing."""
    if brief and len(contents.scenarios) == 1 and contents.holdings.empty:
        return ReportChoices(BRIEF)
    dialog = ReportDialog(parent, contents, brief=brief)
    choices = dialog.choices() if dialog.exec() else None
    dialog.deleteLater()
    return choices


class TickList(QListWidget):
    """Titles by name, all ticked at first."""

    def __init__(self, titles: Mapping[str, str]) -> None:
        super().__init__()
        for name, title in titles.items():
            item = QListWidgetItem(printable(title), self)
            item.setData(_NAME, name)
            item.setCheckState(Qt.CheckState.Checked)

    def ticked(self) -> tuple[str, ...]:
        items = map(self.item, range(self.count()))
        return tuple(e.data(_NAME) for e in items if e.checkState() == Qt.CheckState.Checked)


class ReportDialog(QDialog):
    def __init__(self, parent: QWidget, contents: Contents, *, brief: bool) -> None:
        super().__init__(parent)
        self._is_brief, what = brief, "brief" if brief else "report"
        self.setWindowTitle(f"Export the {what}")
        self.sections = TickList(SECTIONS)
        others = (each.name for each in contents.scenarios if each.name != contents.active)
        self.beside = TickList({name: name for name in others})
        names = sorted(contents.holdings["holder"].unique())
        holders = {None: "Every holder"} | {name: f"Only {printable(name)}" for name in names}
        self.holder = drop_down("Whose bills to show", holders, letters=24)

        about = Text(f"The {what} is about the scenario “{printable(contents.active)}”.")
        left, right = down(), down()
        if not brief:
            _add_labelled(left, "&Sections", self.sections)
            height = self.sections.sizeHintForRow(0) * len(SECTIONS) + 8
            self.sections.setMinimumSize(self.sections.sizeHintForColumn(0) + 24, height)
        if self.beside.count():
            _add_labelled(right, "Scenarios to set &beside it", self.beside)
        if self.holder.count() > 1:
            _add_labelled(right, "&Whose bills to show", self.holder)
            right.addStretch(not self.beside.count())
        buttons, self.accept_button = ok_and_cancel(self, "Export…")
        self.sections.itemChanged.connect(self._need_a_section)
        self.setLayout(down(about, across(left, right), buttons))

    def choices(self) -> ReportChoices:
        sections = BRIEF if self._is_brief else self.sections.ticked()
        return ReportChoices(sections, self.beside.ticked(), self.holder.currentData())

    def _need_a_section(self) -> None:
        self.accept_button.setEnabled(bool(self.sections.ticked()))


def _add_labelled(layout: QBoxLayout, text: str, widget: QWidget) -> None:
    label = QLabel(text)
    label.setBuddy(widget)
    layout.addWidget(label)
    layout.addWidget(widget)
