"""Reading a reference file in the window, asking whatever the file leaves open."""

import re
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QDialog, QWidget

from app.gui import dialogs
from app.gui.tasks import run_with_progress
from app.gui.widgets.containers import down
from app.gui.widgets.labels import Text, drop_down
from app.readers.files.sheets import read_sheets
from app.readers.options import ImportOptions
from app.readers.reference.files import SET_FOR_FIGURES, read_reference
from app.readers.reference.reading import Reading
from app.readers.reference.series_codes import NAMEABLE
from valuation.errors import InputError
from valuation.inputs.countries import EURO_AREA, country_name, country_names

# By the field of the reader's InputError: the question, and each answer's words.
_QUESTIONS = {
    "series": ("Which series does it hold?", NAMEABLE),
    "rates": (
        "How are its rates written?",
        {"percent": "As percentages: 2.5 is 2.5%", "fraction": "As fractions: 0.025 is 2.5%"},
    ),
    "decimal": (
        "Which is its decimal mark?",
        {"point": "A point, as in 1,234.5", "comma": "A comma, as in 1.234,5"},
    ),
    "scale": (
        "What are its populations counted in?",
        {"thousands": "Thousands", "millions": "Millions", "units": "People"},
    ),
    "country": (
        "Which country is it for?",
        {
            code: country_name(code)
            for code in sorted([*country_names(), EURO_AREA], key=country_name)
        },
    ),
    "quote": (
        "Which way are its exchange rates quoted?",
        {
            "in-dollars": "US dollars for one unit: invert them",
            "per-dollar": "Units for one US dollar: keep them as they are",
        },
    ),
    "rows": ("What should be done?", {"skip": "Import the rest, without these values"}),
    "sheet": ("Which sheet should be read?", {}),
}
_ADVICE_WITH_A_FLAG = re.compile(r"(?<=\.) [A-Z][^.]* --[a-z].*")


class QuestionDialog(QDialog):
    def __init__(self, parent: QWidget, cause: str, question: str, answers: dict[str, str]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Import reference figures")
        self.setMinimumWidth(480)
        self.cause = Text(_ADVICE_WITH_A_FLAG.sub("", cause))
        self.answer = drop_down(question, answers)
        self.answer.setPlaceholderText("Choose…")
        self.answer.setCurrentIndex(-1)
        self.answer.setStyleSheet("combobox-popup: 0")  # A list that scrolls, for countries.
        buttons, self.ok = dialogs.ok_and_cancel(self, "OK")
        # Nothing is chosen beforehand, since a default would be a guess.
        self.ok.setEnabled(False)
        self.answer.currentIndexChanged.connect(lambda: self.ok.setEnabled(True))
        self.setLayout(down(self.cause, Text(question, "heading"), self.answer, buttons))


def read_asking(parent: QWidget, path: Path) -> Reading | None:
    """The file's figures; None if the analyst cancels."""
    options, asked = ImportOptions(), set()
    while True:
        try:
            work = partial(read_reference, path, options)
            return run_with_progress(parent, f"Reading {path.name}", work)
        except InputError as error:
            topic = error.field or ""
            if topic not in _QUESTIONS or topic in asked:
                raise
            asked.add(topic)
            question, answers = _QUESTIONS[topic]
            answers = answers or {sheet.name: sheet.name for sheet in read_sheets(path)}
            dialog = QuestionDialog(parent, str(error), question, answers)
            accepted, answer = dialog.exec(), dialog.answer.currentData()
            dialog.deleteLater()
            if not accepted:
                return None
            options = _answered(options, topic, answer)


def _answered(options: ImportOptions, topic: str, answer: Any) -> ImportOptions:
    if topic == "rows":
        return replace(options, skip_bad_rows=True)
    if topic in SET_FOR_FIGURES:
        return replace(options, values={**options.values, topic: answer})
    return replace(options, **{topic: answer})
