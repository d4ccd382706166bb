"""One calculator: its inputs beside its answer, which follows every keystroke."""

from functools import partial

from PySide6.QtWidgets import QWidget

from app.calculators.calculator import Calculator, Example
from app.gui import dialogs
from app.gui.calculators.answer_view import AnswerView
from app.gui.calculators.form import InputsForm
from app.gui.calculators.kept_inputs import keep_inputs, kept_inputs
from app.gui.widgets.containers import FLUSH, STRETCH, ScrollPanel, across, down, pane
from app.gui.widgets.labels import Text, button, drop_down, tip
from app.gui.workspace import Workspace
from valuation.errors import InputError

_MOST_UPDATES = 2
_FORM_WIDTH = 42  # in digits' widths


class CalculatorPanel(QWidget):
    def __init__(self, workspace: Workspace, calculator: Calculator) -> None:
        super().__init__()
        self.workspace, self.calculator = workspace, calculator
        self.examples = drop_down("Example", letters=0)
        self.examples.setToolTip("Start again from an example.")
        self.examples.addItems([f"Example: {example.title}" for example in calculator.examples])
        self.form, self.result = InputsForm(calculator), AnswerView()
        self.adopt = [button("", partial(self._adopt, at)) for at in range(_MOST_UPDATES)]
        self.outcome, self.caution = Text(), Text(tone="warning")
        self._lay_out()
        self.examples.activated.connect(lambda at: self.open_on(calculator.examples[at]))
        self.form.edited.connect(self._edited)
        self.reopen()

    def reopen(self) -> None:
        """Show what was last in this calculator while this study was open."""
        kept = kept_inputs(self.workspace.study.path, self.calculator.name)
        self._show(kept or self.calculator.examples[0])

    def open_on(self, example: Example) -> None:
        keep_inputs(self.workspace.study.path, self.calculator.name, example)
        self._show(example)

    def forget_outcome(self) -> None:
        self.outcome.say("")
        self.caution.say("")

    def _show(self, example: Example) -> None:
        known = self.calculator.examples
        self._label(example.title, known.index(example) if example in known else -1)
        self.form.set_texts(example.texts)
        self._recalculate()

    def _label(self, title: str, example: int) -> None:
        self.examples.setPlaceholderText(title)
        self.examples.setCurrentIndex(example)
        self.examples.update()

    def _edited(self) -> None:
        own = Example("Your own figures", self.form.texts())
        keep_inputs(self.workspace.study.path, self.calculator.name, own)
        self._label(own.title, -1)
        self._recalculate()

    def _recalculate(self) -> None:
        self.form.show_those_in_use()
        self.forget_outcome()
        answer = None
        try:
            values, problems = self.calculator.read(self.form.texts())
            answer = None if problems else self.calculator.answer(values)
        except InputError as error:
            problems = [error]
        except Exception:  # A fault is reported elsewhere, but must not leave the old answer up.
            self.result.show_answer(None)
            raise
        self.form.mark({each.field or "": str(each) for each in problems})
        self.result.show_answer(answer, "\n\n".join(["No result yet.", *map(str, problems)]))
        updates = answer.updates if answer else ()
        for at, each in enumerate(self.adopt):
            each.setVisible(at < len(updates))
            if at < len(updates):
                each.setText(updates[at].label)
                each.setToolTip(tip(updates[at].help))

    def _adopt(self, at: int) -> None:
        if self.result.answer is None:
            return
        update, workspace = self.result.answer.updates[at], self.workspace
        workspace.finishing_edits.emit()
        with dialogs.reporting(self):
            workspace.apply(change := update.change(workspace.contents))
            self.outcome.say(f"{change.title}, in “{workspace.scenario.name}”.")
            self.caution.say(update.caution(workspace.contents))

    def _lay_out(self) -> None:
        self.examples.setMaxVisibleItems(len(self.calculator.examples))
        inputs = self.examples, self.form, *self.adopt, self.outcome, self.caution
        citation = Text(self.calculator.citation, "quiet")
        scroll = ScrollPanel(pane(down(*inputs, STRETCH, citation), (0, 0, 8, 0)))
        scroll.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * _FORM_WIDTH))
        self.setLayout(across(scroll, (self.result, 1), margins=FLUSH))
