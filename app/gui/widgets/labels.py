"""Text that is never taken for markup, in the few tones that the window uses."""

import html
from collections.abc import Callable, Mapping
from typing import Any, Literal

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication, QComboBox, QLabel, QPushButton, QToolButton

from app.gui.theme import colours

Tone = Literal["plain", "quiet", "heading", "title", "warning", "error"]
ANY_LENGTH = 2**31 - 1  # For a line of text. Qt's default would cut a long note short.


class Text(QLabel):
    """A plain-text label that keeps its tone when the theme changes."""

    def __init__(
        self, text: str = "", tone: Tone = "plain", *, wrap: bool = True, selectable: bool = False
    ) -> None:
        super().__init__(text)
        self._tone = tone
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(wrap and tone != "title")
        if selectable:
            self.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        if tone in ("heading", "title"):
            font = self.font()
            font.setBold(True)
            font.setPointSizeF(font.pointSizeF() * (1.45 if tone == "title" else 1))
            self.setFont(font)
        self._colour()

    def say(self, text: str) -> None:
        """Show this text, and take no room when there is none."""
        self.setText(text)
        self.setVisible(bool(text))

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            self._colour()

    def _colour(self) -> None:
        ink, quiet = colours(), QApplication.palette().placeholderText().color().name()
        wanted = {"quiet": quiet, "warning": ink.accent, "error": ink.fall}.get(self._tone)
        if wanted and self.palette().windowText().color().name() != wanted:
            palette = QPalette()
            palette.setColor(QPalette.ColorRole.WindowText, QColor(wanted))
            self.setPalette(palette)


def centred(tone: Tone, margin: int) -> Text:
    """For words that stand in place of a chart or a table."""
    text = Text(tone=tone)
    text.setAlignment(Qt.AlignmentFlag.AlignCenter)
    text.setMargin(margin)
    return text


def tip(text: str) -> str:
    """A tooltip that wraps, and shows a user's <b> as it was typed."""
    return f"<qt>{html.escape(text).replace(chr(10), '<br>')}</qt>" if text else ""


def button(text: str, action: Callable[[], object], help_text: str = "") -> QPushButton:
    made = QPushButton(text, autoDefault=False)
    made.setToolTip(tip(help_text))
    made.clicked.connect(lambda: action())
    return made


def drop_down(name: str, choices: Mapping[Any, str] = {}, letters: int | None = None) -> QComboBox:
    """A list of `choices`' titles, which screen readers call `name`.

    With `letters`, it needs only that much room, however long its longest title is.
    """
    made = QComboBox()
    made.setAccessibleName(name)
    for choice, title in choices.items():
        made.addItem(title, choice)
    if letters is not None:
        made.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        made.setMinimumContentsLength(letters)
    return made


def tool_button(sign: str, meaning: str) -> QToolButton:
    made = QToolButton()
    made.setText(sign)
    made.setAccessibleName(meaning)
    made.setToolTip(meaning)
    return made
