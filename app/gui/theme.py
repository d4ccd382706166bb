"""Light and dark colours, following the system unless the analyst chooses."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QGuiApplication, QPalette
from PySide6.QtWidgets import QApplication

from app.charts.palette import DARK, LIGHT, Palette
from app.gui.preferences import preferences

THEMES = ("System", "Light", "Dark")
# Fusion draws outlines and the chosen tab in shades of the window's colour, lost on a dark one.
_SHADES_IN_DARK = {
    **dict.fromkeys(("QCheckBox", "QLineEdit", "QAbstractSpinBox", "QMenu"), "#768294"),
    "QTabBar": "#434b5a",
}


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
    palette.setColor(QPalette.ColorGroup.Disabled, role.Base, QColor(window))
    QApplication.setPalette(palette)
    for kind, shade in _SHADES_IN_DARK.items():
        palette.setColor(role.Window, QColor(shade if dark else window))
        QApplication.setPalette(palette, kind)  # type: ignore[arg-type]


def colours() -> Palette:
    """The theme in force, as the charts' palette. `fall` is the colour of an error."""
    return DARK if QApplication.palette().window().color().lightness() < 128 else LIGHT
