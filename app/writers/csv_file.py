"""A table as CSV, with every digit of its numbers and no text that Excel would run."""

import csv
import io
from datetime import date
from typing import Any

import pandas as pd

from app.tables.table import Table
from app.writers.safe_text import safe_text


def csv_text(table: Table) -> str:
    columns = [list(map(_cell, table.rows[column.name].tolist())) for column in table.columns]
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(safe_text(column.title) for column in table.columns)
    writer.writerows(zip(*columns, strict=True))
    return text.getvalue()


def every_digit(value: float) -> str:
    return repr(float(value)).removesuffix(".0")  # numpy's own floats would name their type.


def _cell(value: Any) -> str:
    if isinstance(value, str):
        return safe_text(value)
    if isinstance(value, float):
        return every_digit(value) if value == value else ""
    if pd.isna(value):
        return ""
    return value.isoformat()[:10] if isinstance(value, date) else str(value)
