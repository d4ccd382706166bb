"""What the commands share. Results go to stdout, and messages to stderr."""

import json
import math
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
import numpy as np
import pandas as pd

from app.tables.printable import printable
from app.tables.table import Table

if TYPE_CHECKING:
    from db import Contents

study_argument = click.argument("study_path", metavar="STUDY", type=click.Path(path_type=Path))
scenario_option = click.option(
    "--scenario", "scenario_name", metavar="NAME", help="The scenario, if not the active one."
)
json_option = click.option(
    "--json", "as_json", is_flag=True, help="Print JSON, with numbers at full precision."
)


def read_study(path: Path) -> "Contents":
    """What a study holds, for a command that shows it. States the study's notice, if any."""
    from db import Study  # The calculators need no database.

    with Study.open(path) as study:
        contents = study.contents
    if contents.notice:
        say(contents.notice)
    return contents


def say(message: str) -> None:
    click.echo(printable(message, keep_lines=True), err=True)


def print_text(text: str = "") -> None:
    click.echo(printable(text, keep_lines=True))


def print_table(table: Table) -> None:
    print_text(f"{table.title}\n\n{table.as_text()}" if table.title else table.as_text())


def print_json(value: Any) -> None:
    """Strict JSON: NaN is null, a date is ISO text, and a DataFrame is a list of its rows."""
    click.echo(json.dumps(_plain(value), indent=2, allow_nan=False))


@contextmanager
def progress_line() -> Iterator["_ProgressLine"]:
    """A progress callback that keeps one line up to date on a terminal, and is silent elsewhere."""
    line = _ProgressLine()
    try:
        yield line
    finally:
        line.show("")


class _ProgressLine:
    def __init__(self) -> None:
        self._width = 0

    def __call__(self, share: float, doing: str) -> None:
        self.show(f"{share:4.0%} {printable(doing)}"[:79])

    def show(self, text: str) -> None:
        if sys.stderr is not None and sys.stderr.isatty():
            click.echo(f"{text.ljust(self._width)}\r", nl=False, err=True)
            self._width = len(text)


def _plain(value: Any) -> Any:
    if isinstance(value, pd.DataFrame):
        value = value.to_dict("records")
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | pd.Series | np.ndarray):
        return [_plain(item) for item in value]
    if pd.isna(value):
        return None
    if isinstance(value, date | np.datetime64):
        return str(value)[:10]
    if isinstance(value, np.generic):
        value = value.item()
    return None if isinstance(value, float) and math.isinf(value) else value
