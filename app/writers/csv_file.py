"""A table as CSV, with every digit of its numbers and no text that Excel would run."""

import csv
import io
from datetime import date
from typing import Any

import pandas as pd

from app.writers.safe_text import safe_text


def csv_text(rows: pd.DataFrame) -> str:
    columns = [[_cell(value) for value in rows[name].tolist()] for name in rows]
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(rows.columns)
    writer.writerows(zip(*columns, strict=True))
    return text.getvalue()


def _cell(value: Any) -> str:
    if isinstance(value, str):
        return safe_text(value) if value else ""
    if isinstance(value, float):
        return repr(value).removesuffix(".0") if value == value else ""
    if pd.isna(value):
        return ""
    return value.isoformat()[:10] if isinstance(value, date) else str(value)
