"""The one way out of a study, for the window and the command: a file's ending picks its format."""

from pathlib import Path

import pandas as pd

from app.tables.estimates import column_for
from app.tables.table import Column, Table
from app.writers.atomic import written_whole
from app.writers.csv_file import csv_text
from app.writers.scenario_file import scenario_text
from db import Contents
from valuation import estimate
from valuation.errors import InputError
from valuation.progress import Progress
from valuation.reference import REFERENCE_FIELDS
from valuation.scenario import Scenario

TABLES = ("adjusted", "deals", "reference", "scenario")
# Each ending, and the tables that it can hold.
_HOLDS = {".csv": TABLES[:3], ".xlsx": TABLES[:3], ".docx": (), ".toml": ("scenario",)}


def export(
    contents: Contents,
    path: Path,
    scenario: Scenario | str | None = None,
    table: str | None = None,
    study_name: str = "",
    progress: Progress | None = None,
) -> None:
    """Write a file, whole or not at all, for a scenario: by default the active one.

    With no `table`, .csv is the adjusted table, .xlsx the working model, .docx the report and
    .toml the scenario.
    """
    ending = _checked_ending(path, table)
    if not isinstance(scenario, Scenario):
        scenario = contents.scenario(scenario)
    with written_whole(path) as draft:
        if ending == ".toml":
            draft.write_bytes(export_text(contents, scenario, "scenario").encode("utf-8"))
        elif ending == ".csv":
            # Without the byte-order mark, Excel garbles accents.
            draft.write_bytes(export_text(contents, scenario, table).encode("utf-8-sig"))
        elif ending == ".docx":
            from app.writers.report import write_report

            write_report(contents, scenario, draft, study_name, progress)
        elif table is None:
            from app.writers.workbook import write_workbook

            write_workbook(contents, scenario, draft, study_name, progress)
        else:
            from app.writers.sheet_file import write_sheet

            write_sheet(*_table(contents, scenario, table), table.capitalize(), draft)


def export_table(table: Table, path: Path, notice: str = "") -> None:
    """Write any table that the window shows, to .xlsx or else as CSV."""
    columns = {column.name: column for column in table.columns}
    rows = _with_notice(table.rows[list(columns)], notice)
    with written_whole(path) as draft:
        if path.suffix.lower() == ".xlsx":
            from app.writers.sheet_file import write_sheet

            write_sheet(rows, columns, "Table", draft)
        else:
            draft.write_bytes(csv_text(rows).encode("utf-8-sig"))


def export_text(contents: Contents, scenario: Scenario, table: str | None = None) -> str:
    """A table as CSV, by default the adjusted one; or the scenario as TOML."""
    if table == "scenario":
        return scenario_text(scenario, contents.notice)
    return csv_text(_table(contents, scenario, table or "adjusted")[0])


def _checked_ending(path: Path, table: str | None) -> str:
    ending = path.suffix.lower()
    if ending not in _HOLDS:
        raise InputError(f"“{path.name or path}” must end in .csv, .xlsx, .docx or .toml.")
    if table is None or table in _HOLDS[ending]:
        return ending
    if table not in TABLES:
        raise InputError(f"There is no table “{table}”. The tables are {', '.join(TABLES)}.")
    what = "The scenario" if table == "scenario" else f"The {table} table"
    fitting = " or ".join(other for other, tables in _HOLDS.items() if table in tables)
    raise InputError(f"{what} is exported to {fitting}, not {ending}.")


def _table(
    contents: Contents, scenario: Scenario, table: str
) -> tuple[pd.DataFrame, dict[str, Column]]:
    if table == "reference":
        rows = contents.reference
        columns = {name: Column.of(field) for name, field in REFERENCE_FIELDS.items()}
    else:
        rows = contents.deals
        if table == "adjusted":
            rows = estimate(rows, contents.reference, scenario).adjusted
        columns = {name: column_for(name) for name in rows.columns}
    return _with_notice(rows, contents.notice), columns


def _with_notice(rows: pd.DataFrame, notice: str) -> pd.DataFrame:
    """A column, because a line above or below the table would break it for other programs."""
    return rows.assign(notice=[notice, *[""] * len(rows)][: len(rows)]) if notice else rows
