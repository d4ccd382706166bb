"""A form built from declared fields, which marks a bad value where it was typed."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from itertools import pairwise
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QResizeEvent, QShowEvent
from PySide6.QtWidgets import QDialog, QFormLayout, QLabel, QLineEdit, QWidget

from app.gui import dialogs
from app.gui.widgets.containers import FLUSH, STRETCH, across, down
from app.gui.widgets.editors import Editor, editor_for
from app.gui.widgets.labels import Text, tip
from valuation.errors import InputError
from valuation.inputs.fields import Field
from valuation.inputs.rates import rate_doubt


class Form(QWidget):
    edited = Signal(str)  # at each keystroke, with the field's name
    committed = Signal(str)  # on Enter, on leaving a field, and on a choice or an arrow

    def __init__(self, fields: Iterable[Field] = ()) -> None:
        super().__init__()
        self.editors: dict[str, Editor] = {}
        self._marks: dict[str, Text] = {}
        self._cautions: dict[str, Text] = {}
        self._columns = across(spacing=20, margins=FLUSH)
        self.setLayout(self._columns)
        self._layouts: dict[str, QFormLayout] = {}
        self.rows = self._new_column()
        for field in fields:
            self.add_field(field)

    def add_column(self) -> None:
        """Put the fields that follow beside those so far."""
        if self.rows.rowCount():
            self.rows = self._new_column()

    def add_heading(self, text: str) -> None:
        heading = Text(text, "heading")
        heading.setContentsMargins(0, 6 if self.rows.rowCount() else 0, 0, 0)
        self.rows.addRow(heading)

    def add_field(
        self,
        field: Field,
        titles: Mapping[str, str] | None = None,
        hint: str = "",
        name: str = "",
        editor: Editor | None = None,
    ) -> Editor:
        """`titles` names a choice's options; `hint` shows in the field while it is empty.

        `name` is the form's own name for it, where two editors are read as the same field.
        """
        name = name or field.name
        editor = self.editors[name] = editor_for(field, titles) if editor is None else editor
        mark = self._marks[name] = Text(tone="error")
        label = QLabel(field.title)
        label.setToolTip(tip(field.help))
        label.setBuddy(editor)
        editor.setToolTip(tip(field.help))
        editor.setAccessibleName(field.title)
        if hint:
            editor.setPlaceholderText(hint)
        editor.edited.connect(lambda: self.edited.emit(name))
        editor.committed.connect(lambda: self.committed.emit(name))
        self._layouts[name] = self.rows
        self.rows.addRow(label, editor)
        self.rows.addRow(mark)
        self.rows.setRowVisible(mark, False)
        if field.kind == "rate":
            caution = self._cautions[name] = Text(tone="warning")
            self.rows.addRow(caution)
            self.rows.setRowVisible(caution, False)
            editor.edited.connect(lambda: self._check_rate(name))
        return editor

    def value(self, name: str) -> Any:
        """NaN or "" if blank. Raises `InputError` if it cannot be read, or is needed and blank."""
        editor = self.editors[name]
        value = editor.value()
        if editor.field.required and (value == "" or value != value):
            raise InputError(f"{editor.field.title} is needed.", name)
        return value

    def read(self) -> tuple[dict[str, Any], dict[str, str]]:
        """The values that can be read, and why each of the others cannot."""
        values, problems = {}, {}
        for name in self.editors:
            try:
                values[name] = self.value(name)
            except InputError as error:
                problems[name] = str(error)
        return values, problems

    def set_values(self, values: Mapping[str, Any]) -> None:
        for name in self.editors.keys() & values.keys():
            self.editors[name].set_value(values[name])
            self._check_rate(name)

    def set_field_visible(self, name: str, visible: bool) -> None:
        self._layouts[name].setRowVisible(self.editors[name], visible)
        self._check_rate(name)

    def mark(self, problems: Mapping[str, str]) -> None:
        """Show each cause under its field, and clear the rest."""
        for name, mark in self._marks.items():
            self._say_under(name, mark, problems.get(name, ""))
            self._check_rate(name)

    @property
    def marked(self) -> dict[str, str]:
        return {name: mark.text() for name, mark in self._marks.items() if mark.text()}

    @property
    def cautioned(self) -> dict[str, str]:
        """The rates that can be used, but may not be what was meant."""
        return {name: label.text() for name, label in self._cautions.items() if label.text()}

    def doubt_about(self, name: str) -> str:
        """What is unusual about a rate, if anything. Raises `InputError` if it cannot be read."""
        doubt = rate_doubt(name, self.editors[name].value() or 0.0)
        return doubt and f"This {doubt}."

    def _check_rate(self, name: str) -> None:
        if name in self._cautions:
            editor, doubt = self.editors[name], ""
            if self._layouts[name].isRowVisible(editor) and not self._marks[name].text():
                with suppress(InputError):
                    doubt = self.doubt_about(name)
            self._say_under(name, self._cautions[name], doubt)

    def _say_under(self, name: str, label: Text, text: str) -> None:
        if text != label.text():
            label.setText(text)
            self._fit(name, label)
            self.editors[name].setAccessibleDescription(text)
            self._layouts[name].setRowVisible(label, bool(text))

    def _fit(self, name: str, label: Text) -> None:
        """Qt would make no room for a second line or, in a panel that scrolls, far too much."""
        if self.isVisible() and label.text():
            label.setMinimumHeight(0)
            label.setFixedHeight(label.heightForWidth(self._layouts[name].geometry().width()))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_all()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._fit_all()

    def _fit_all(self) -> None:
        for name, label in (*self._marks.items(), *self._cautions.items()):
            self._fit(name, label)

    def _new_column(self) -> QFormLayout:
        rows = QFormLayout()
        rows.setVerticalSpacing(5)
        rows.setHorizontalSpacing(6)
        rows.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self._columns.addLayout(rows, 1)
        return rows


class FormDialog(QDialog):
    """A form that closes only once `save` has taken its values, so that no typing is lost."""

    def __init__(
        self, parent: QWidget, title: str, fields: Iterable[Field], verb: str = "OK"
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(420)
        self.form, self.failure = Form(fields), Text(tone="error")
        self.buttons, _ = dialogs.ok_and_cancel(self, verb)
        self.column = down(self.form, self.failure, STRETCH, self.buttons)
        self.setLayout(self.column)
        self.failure.hide()
        self.form.edited.connect(self._unmark)

    def tab_order(self) -> list[QWidget]:
        return list(self.form.editors.values())

    def apply_tab_order(self) -> list[QWidget]:
        """Send Tab through `tab_order` and then the buttons, and return them all."""
        order = [*self.tab_order(), *sorted(self.buttons.buttons(), key=QWidget.x)]
        for earlier, later in pairwise(order):
            self.setTabOrder(earlier, later)
        return order

    def drop_stretch(self) -> None:
        """For a dialog with a part of its own that takes the spare height."""
        self.column.takeAt(self.column.indexOf(self.buttons) - 1)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if event.spontaneous():
            return
        # Qt would start at the buttons, which are older than most fields, and a space presses one.
        order = self.apply_tab_order()
        first = self.focusWidget() if self.focusWidget() in self.tab_order() else None
        first = first or next(each for each in order if each.isEnabled() and not each.isHidden())
        first.setFocus(Qt.FocusReason.TabFocusReason)
        if isinstance(first, QLineEdit):
            first.selectAll()

    def read(self) -> tuple[dict[str, Any], dict[str, str]]:
        """As `Form.read`, for a dialog to add checks of its own."""
        return self.form.read()

    def save(self, values: dict[str, Any]) -> None:
        """Make the edit, or raise `InputError`."""
        raise NotImplementedError

    def accept(self) -> None:
        values, problems = self.read()
        if not problems:
            try:
                self.save(values)
            except InputError as error:
                problems = {error.field or "": str(error)}
            else:
                super().accept()
                return
        self.form.mark(problems)
        first, cause = next(iter(problems.items()))
        self.failure.say("" if first in self.form.editors else cause)
        if first in self.form.editors:
            self.form.editors[first].setFocus()

    def _unmark(self, name: str) -> None:
        """A value is not called wrong while it is being mended."""
        self.form.mark(self.form.marked | {name: ""})
