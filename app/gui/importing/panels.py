"""What the analyst can say about a sheet: its columns' fields, shared values, and conventions."""

from collections.abc import Collection, Mapping, Sequence
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QComboBox, QFormLayout, QLineEdit, QWidget

from app.gui.widgets.containers import ScrollPanel
from app.gui.widgets.labels import Text, tip
from app.readers.deals.headings import TITLES
from app.readers.files.cells import cell_text
from app.readers.tabular.choices import WAYS, Choice
from app.readers.tabular.layout import Layout, SheetColumn
from valuation.inputs.fields import Field

_LABEL_WIDTH = 125  # pixels


class _Panel(ScrollPanel):
    edited = Signal()

    def __init__(self, introduction: str) -> None:
        super().__init__()
        self._introduction = introduction
        self.clear()

    def clear(self) -> None:
        body = QWidget()
        self.form = QFormLayout(body)
        self.form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self.form.addRow(Text(self._introduction, "quiet"))
        self.setWidget(body)


class _Choices(QComboBox):
    def __init__(self, items: dict[str, str], name: str) -> None:
        super().__init__(minimumContentsLength=8, maxVisibleItems=30)
        self.setSizeAdjustPolicy(self.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName(name)
        for value, text in items.items():
            self.addItem(text, value)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # Scrolling down the list must not remap a column on the way.


class ColumnsPanel(_Panel):
    def __init__(self, titles: Mapping[str, str]) -> None:
        self._titles = titles
        self.mapping: dict[str, str] = {}
        self.boxes: dict[str, QComboBox] = {}
        super().__init__("The field that each column holds.")

    def clear(self) -> None:
        self.mapping, self.boxes = {}, {}
        super().clear()

    def show_columns(self, layouts: Sequence[Layout]) -> None:
        for layout in layouts:
            for column in (column for column in layout.columns if not column.is_derived):
                # Where several sheets share one mapping, columns go by their headings.
                key = column.label if len(layouts) > 1 and column.label else column.key
                if key not in self.boxes:
                    self._add(
                        key, column, next(filter(None, map(cell_text, layout.cells(column))), "")
                    )
                self.boxes[key].setCurrentIndex(self.boxes[key].findData(column.field))

    def _add(self, key: str, column: SheetColumn, first: str) -> None:
        box = self.boxes[key] = _Choices({"": "(leave out)", **self._titles}, column.name)
        box.activated.connect(partial(self._map, key))
        text = column.label or f"{column.key.split()[1]}: {first}"
        label = Text(
            self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, _LABEL_WIDTH),
            wrap=False,
        )
        for widget in (label, box):
            widget.setToolTip(tip(f"{column.label or column.key}, such as “{first[:80]}”"))
        self.form.addRow(label, box)

    def _map(self, key: str, index: int) -> None:
        field = self.boxes[key].itemData(index)
        self.mapping = {k: "" if f == field else f for k, f in self.mapping.items()} | {key: field}
        self.edited.emit()


class ValuesPanel(_Panel):
    def __init__(self, fields: Mapping[str, Field]) -> None:
        super().__init__("One value for every row, in place of a column.")
        self._fields = fields
        self.editors: dict[str, QLineEdit] = {}
        titles = {name: field.title for name, field in fields.items() if name != "id"}
        self.adder = _Choices({"": "Set a field…"} | titles, "Set a field for all rows")
        self.adder.activated.connect(self._add_chosen)
        self.blocks = QLineEdit(placeholderText="A1=5, J=20, *=10")
        self.blocks.setToolTip(
            tip("The MHz of each block, both directions together. * is any other.")
        )
        self.blocks.textEdited.connect(self.edited)
        self.form.addRow("MHz by block", self.blocks)
        self.form.setRowVisible(self.blocks, False)
        self.form.addRow(self.adder)

    @property
    def values(self) -> dict[str, str]:
        return {name: text for name, box in self.editors.items() if (text := box.text().strip())}

    def show_missing(self, missing: Collection[str], *, has_blocks: bool) -> None:
        self.form.setRowVisible(self.blocks, has_blocks or bool(self.blocks.text()))
        for name in missing:
            self._editor(name)
        for name, editor in self.editors.items():
            editor.setPlaceholderText("Needed" if name in missing else "")

    def _add_chosen(self) -> None:
        if name := self.adder.currentData():
            self._editor(name).setFocus()
        self.adder.setCurrentIndex(0)

    def _editor(self, name: str) -> QLineEdit:
        if name not in self.editors:
            field = self._fields[name]
            editor = self.editors[name] = QLineEdit()
            editor.setToolTip(tip(field.help))
            editor.textEdited.connect(self.edited)
            self.form.insertRow(self.form.rowCount() - 1, field.title, editor)
            QWidget.setTabOrder(editor, self.adder)
        return self.editors[name]


class ConventionsPanel(_Panel):
    def __init__(self) -> None:
        self.answers: dict[tuple[str, int], str] = {}
        self.boxes: dict[tuple[str, int], QComboBox] = {}
        super().__init__("Where a column could be read in two ways, the choice shows here.")

    def forget(self) -> None:
        self.answers, self.boxes = {}, {}
        self.clear()

    def show_choices(self, made: Sequence[Choice]) -> None:
        # Where sheets share a column, the one that still needs an answer is shown.
        in_order = sorted(made, key=lambda choice: choice.answer is None)
        choices = {(choice.option, choice.column.place): choice for choice in in_order}
        if choices.keys() != self.boxes.keys():
            self.clear()
            self.boxes = {}
            for key, choice in sorted(choices.items(), key=lambda item: not item[1].doubt):
                self._add(key, choice)
        for key, box in self.boxes.items():
            box.setCurrentIndex(box.findData(choices[key].answer))

    def _add(self, key: tuple[str, int], choice: Choice) -> None:
        ways = {way: text[0].upper() + text[1:] for way, text in WAYS[choice.option].items()}
        box = self.boxes[key] = _Choices(ways, choice.column.name)
        box.setPlaceholderText("Choose…")
        box.activated.connect(partial(self._answer, key))
        title = TITLES.get(choice.column.field, choice.column.key)
        self.form.addRow(Text(choice.column.label or title, "heading"))
        if choice.doubt:
            self.form.addRow(Text(choice.doubt, "warning"))
        self.form.addRow(box)

    def _answer(self, key: tuple[str, int], index: int) -> None:
        self.answers[key] = self.boxes[key].itemData(index)
        self.edited.emit()
