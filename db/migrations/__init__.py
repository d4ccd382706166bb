"""Bringing an older study up to this version's format, with Alembic."""

from pathlib import Path

from sqlalchemy import Connection

from db.file import StudyFile

FOLDER = Path(__file__).parent


def upgrade(file: StudyFile) -> None:
    """All the steps are one transaction, so an interruption leaves the study as it was."""
    # SQLite alters a table by rebuilding it, which foreign keys would forbid until the end.
    with file.transaction(write=True, foreign_keys=False) as connection:
        run_steps(connection)
        if connection.exec_driver_sql("PRAGMA foreign_key_check").first():
            raise file.error("damaged", "part of its history is missing")


def run_steps(connection: Connection) -> None:
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(FOLDER).replace("%", "%%"))
    command.upgrade(config, "head")
