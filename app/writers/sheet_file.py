"""One table as a plain, formatted Excel sheet, which imports back as its CSV does."""

import io
import math
from collections.abc import Mapping
from datetime import date
from pathlib import Path
from typing import Any

import pandas as pd
from xlsxwriter import Workbook

from app.tables.formats import Style, shown
from app.tables.printable import printable
from app.tables.table import Column
from valuation.dates import to_date
from valuation.errors import InputError

MOST_ROWS = 1_048_575
LARGE_NUMBER = 10_000  # From here, separators: "General" would show a price as 1.35E+11.
_LONGEST_TEXT = 32_767
FIRST_EXCEL_DAY = date(1900, 3, 1)  # Excel believes in 29 February 1900.
HEADING = {"bold": True, "font_color": "white", "bg_color": "#1F3A5F"}
LEFT = {"align": "left"}
RIGHT = {"align": "right", "indent": 2}  # Clear of the filter's arrow.
NUMBER_FORMATS: dict[Style, str] = {
    "text": "@",
    "country": "@",
    "date": "yyyy-mm-dd",
    "year": "0",
    "whole": "#,##0",
    "number": "General",
    "amount": "#,##0.00",
    "price": "#,##0.0000",
    "factor": "#,##0.000000",
    "percent": "0.00%",
}
_ROOM_FOR_DECIMALS: dict[Style, int] = {
    "number": 4,
    "amount": 3,
    "price": 5,
    "factor": 7,
    "percent": 6,
}


def write_sheet(rows: pd.DataFrame, columns: Mapping[str, Column], title: str, path: Path) -> None:
    """Write every column of `rows` under its name. Any not in `columns` is text."""
    if len(rows) > MOST_ROWS:
        raise InputError(f"{len(rows):,} rows are more than a sheet can hold. Export to .csv.")
    output = io.BytesIO()
    book = Workbook(output, {"in_memory": True})
    sheet = book.add_worksheet(title)
    grouped = book.add_format(RIGHT | {"num_format": NUMBER_FORMATS["whole"]})
    for place, name in enumerate(map(str, rows.columns)):
        values = rows[name].tolist()
        style = columns[name].style if name in columns else "text"
        side = RIGHT if name in columns and columns[name].numeric else LEFT
        cell_format = book.add_format(side | {"num_format": NUMBER_FORMATS[style]})
        sheet.set_column(place, place, column_width(name, values, style), cell_format)
        sheet.write_string(0, place, name, book.add_format(side | HEADING))
        for row, value in enumerate(values, 1):
            if pd.isna(value) or value == "":
                continue
            if style == "date" and (day := _whole_date(value)):
                sheet.write_datetime(row, place, day, cell_format)
            elif isinstance(value, int | float) and math.isfinite(value):
                large = style == "number" and abs(value) >= LARGE_NUMBER
                sheet.write_number(row, place, value, grouped if large else cell_format)
            else:
                write_text(sheet, row, place, str(value), cell_format)
    sheet.freeze_panes(1, 2 if "licence" in rows else 1)
    sheet.autofilter(0, 0, len(rows), len(rows.columns) - 1)
    sheet.set_landscape()
    sheet.set_paper(9)  # A4
    sheet.repeat_rows(0)
    book.close()
    path.write_bytes(output.getvalue())


def _whole_date(value: Any) -> date | None:
    """A date known only to its month or year stays text, so that no day is invented."""
    text = str(value)[:10]
    day = to_date(text) if len(text) == 10 else None
    return day if day and day >= FIRST_EXCEL_DAY else None


def fit_for_cell(text: str, where: str) -> str:
    text = printable(text, keep_lines=True)
    if len(text) > _LONGEST_TEXT:
        raise InputError(f"{where} has more text than a cell can hold. Export to .csv.")
    return text


def write_text(sheet: Any, row: int, place: int, text: str, cell_format: Any) -> None:
    """Always as text: never a formula, a number or a link."""
    text = fit_for_cell(text, f"Row {row + 1}")
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would take this for markup of its own.
        sheet.write_rich_string(row, place, text[0], text[1], text[2:], cell_format)
    else:
        sheet.write_string(row, place, text, cell_format)


def column_width(name: str, values: list[Any], style: Style, widest: int = 45) -> int:
    if style in ("text", "country", "date"):
        longest = max((len(str(value)) for value in values), default=0)
    else:
        numbers = (value for value in values if isinstance(value, int | float))
        largest = max(map(abs, filter(math.isfinite, numbers)), default=0)
        longest = len(shown(largest, "whole")) + _ROOM_FOR_DECIMALS.get(style, 0)
    return min(max(len(name) + 5, longest + 4), widest)
