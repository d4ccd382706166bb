"""Bringing an older study up to this version's format, with Alembic."""

from pathlib import Path

from db.file import StudyFile

FOLDER = Path(__file__).parent


def upgrade(file: StudyFile) -> None:
    """All the steps are one transaction, so an interruption leaves the study as it was."""
    from alembic import command
    from alembic.config import Config

    config = Config()
    config.set_main_option("script_location", str(FOLDER).replace("%", "%%"))
    # SQLite alters a table by rebuilding it, which foreign keys would forbid until the end.
    with file.transaction(write=True, foreign_keys=False) as connection:
        config.attributes["connection"] = connection
        command.upgrade(config, "head")
        if connection.exec_driver_sql("PRAGMA foreign_key_check").first():
            raise file.error("damaged", "part of its history is missing")
