"""Light and dark colours, following the system unless the analyst chooses."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QGuiApplication, QPalette
from PySide6.QtWidgets import QApplication

from app.charts.palette import DARK, LIGHT, Palette
from app.gui.preferences import preferences

THEMES = ("System", "Light", "Dark")


def chosen_theme() -> str:
    return str(preferences().value("theme", "System"))


def apply_theme() -> None:
    theme = chosen_theme()
    system_is_dark = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
    dark = theme == "Dark" or (theme == "System" and system_is_dark)
    ink = DARK if dark else LIGHT
    window, button, stripe, highlight, hint = (
        ("#252a33", "#333a46", "#21262e", "#2f6db3", "#9aa4b2")
        if dark
        else ("#f3f5f8", "#f7f8fa", "#f6f8fb", "#1f63a8", "#626c7a")
    )
    palette, role = QPalette(QColor(button), QColor(window)), QPalette.ColorRole
    texts = role.WindowText, role.Text, role.ButtonText
    for colour, roles in (
        (ink.text, (*texts, role.ToolTipText)),
        (ink.background, (role.Base, role.ToolTipBase)),
        (stripe, (role.AlternateBase,)),
        (highlight, (role.Highlight, role.Accent)),
        ("#ffffff", (role.HighlightedText,)),
        (hint, (role.PlaceholderText,)),
        (ink.main, (role.Link, role.LinkVisited)),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in texts:
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(ink.muted))
    QApplication.setPalette(palette)
    # Fusion outlines a field in a shade of its window colour, which is lost on a dark one.
    if dark:
        palette.setColor(role.Window, QColor("#8d98a9"))
    for outlined in ("QCheckBox", "QLineEdit", "QAbstractSpinBox"):
        QApplication.setPalette(palette, outlined)  # type: ignore[arg-type]


def colours() -> Palette:
    """The theme in force, as the charts' palette. `fall` is the colour of an error."""
    return DARK if QApplication.palette().window().color().lightness() < 128 else LIGHT
