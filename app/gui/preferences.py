"""What the window remembers between runs."""

from pathlib import Path

from PySide6.QtCore import QSettings

from app.folders import user_folder

_MOST_RECENT = 8


def preferences() -> QSettings:
    return QSettings(str(user_folder() / "preferences.ini"), QSettings.Format.IniFormat)


def recent_studies() -> list[Path]:
    return [Path(line) for line in str(preferences().value("recent", "")).split("\n") if line]


def remember_study(path: Path) -> None:
    recent = [path, *(other for other in recent_studies() if other != path)]
    preferences().setValue("recent", "\n".join(map(str, recent[:_MOST_RECENT])))
