"""The controls above the analyses that have any. They are not saved in the study."""

import math
from dataclasses import replace
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLabel, QWidget

from app.analyses.analysis import Analysis, AnalysisOption
from app.gui.widgets.containers import FLUSH, STRETCH, across
from app.gui.widgets.form import Form
from app.gui.widgets.labels import button, drop_down
from app.gui.widgets.settings_form import as_setting
from db import Contents
from valuation.errors import InputError

_ENDS = ("from", "to")


class OptionsForm(Form):
    """Two fields to a column, and the ranges first."""

    def __init__(self, analysis: Analysis) -> None:
        super().__init__()
        self._analysis = analysis
        for option in sorted(analysis.options, key=lambda each: not each.is_range):
            field = option.field
            if len(self.editors) % 2 == 0:
                self.add_column()
            if option.is_range:
                for end in _ENDS:
                    one = replace(field, name=f"{field.name}_{end}", title=f"{field.title} {end}")
                    self.add_field(one, hint="Fixed")
            else:
                self.add_field(field)
        self.set_values(vars(analysis.options_class()))
        self._used = self._texts()

    def take_change(self) -> bool:
        """Whether anything has been typed since this was last asked."""
        before, self._used = self._used, self._texts()
        return before != self._used

    def options(self) -> Any:
        values = {each.field.name: self._read(each) for each in self._analysis.options}
        return self._analysis.options_class(**values)

    def _texts(self) -> list[str]:
        return [e.property("text") or e.property("currentText") for e in self.editors.values()]

    def _read(self, option: AnalysisOption) -> Any:
        field = option.field
        if option.is_range:
            low, high = (self.value(f"{field.name}_{end}") for end in _ENDS)
            if math.isnan(low) != math.isnan(high):
                cause = f"{field.title} needs both ends of its range, or neither."
                raise InputError(cause, field.name)
            return None if math.isnan(low) else (low, high)
        value = as_setting(field, self.value(field.name))
        if field.kind == "whole" and isinstance(value, float):
            raise InputError(f"{field.title} must be a whole number.", field.name)
        return value


class ScenarioPair(QWidget):
    """Until the analyst chooses, it goes from the first other scenario to the active one."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.first = drop_down("From scenario", letters=16)
        self.second = drop_down("To scenario", letters=16)
        self.swap = button("S&wap", self._swap)
        self._chosen = False
        choices = QLabel("From"), self.first, QLabel("to"), self.second
        self.setLayout(across(*choices, self.swap, STRETCH, margins=FLUSH))
        self.first.activated.connect(self._choose)
        self.second.activated.connect(self._choose)

    @property
    def names(self) -> tuple[str, str]:
        return self.first.currentData(), self.second.currentData()

    def follow(self, contents: Contents) -> None:
        names, pair = [scenario.name for scenario in contents.scenarios], self.names
        if not (self._chosen and set(pair) <= set(names)):
            other = next((name for name in names if name != contents.active), contents.active)
            pair, self._chosen = (other, contents.active), False
        for box, chosen in zip((self.first, self.second), pair, strict=True):
            box.clear()
            for name in names:
                box.addItem(name, name)
            box.setCurrentIndex(names.index(chosen))
        self.setEnabled(len(names) > 1)

    def _swap(self) -> None:
        first, second = self.first.currentIndex(), self.second.currentIndex()
        self.first.setCurrentIndex(second)
        self.second.setCurrentIndex(first)
        self._choose()

    def _choose(self) -> None:
        self._chosen = True
        self.changed.emit()
