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

_MOST_ROWS = 1_048_575
_LONGEST_TEXT = 32_767
_FIRST_EXCEL_DAY = date(1900, 3, 1)  # Excel believes in 29 February 1900.
_NUMBER_FORMATS: dict[Style, str] = {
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


def write_sheet(rows: pd.DataFrame, columns: Mapping[str, Column], title: str, path: Path) -> None:
    """Write every column of `rows` under its name. `columns` has the styles of those it knows."""
    if len(rows) > _MOST_ROWS:
        raise InputError(f"{len(rows):,} rows are more than a sheet can hold. Export to .csv.")
    output = io.BytesIO()
    book = Workbook(output, {"in_memory": True})
    sheet = book.add_worksheet(title)
    heading = book.add_format({"bold": True, "font_color": "white", "bg_color": "#1F3A5F"})
    for place, name in enumerate(map(str, rows.columns)):
        values = rows[name].tolist()
        style = _style(rows[name], columns.get(name))
        cell_format = book.add_format({"num_format": _NUMBER_FORMATS[style]})
        grouped = book.add_format({"num_format": _NUMBER_FORMATS["whole"]})
        if style == "date":
            cell_format.set_align("left")
        sheet.set_column(place, place, _width(name, values, style), cell_format)
        sheet.write_string(0, place, name, heading)
        for row, value in enumerate(values, 1):
            if pd.isna(value) or value == "":
                continue
            if style == "date" and (day := _whole_date(value)):
                sheet.write_datetime(row, place, day, cell_format)
            elif isinstance(value, int | float) and math.isfinite(value):
                # "General" would show a large price as 1.35E+11.
                large = style == "number" and abs(value) >= 10_000
                sheet.write_number(row, place, value, grouped if large else cell_format)
            else:
                _write_text(sheet, row, place, str(value), cell_format)
    sheet.freeze_panes(1, 2 if "licence" in rows else 1)
    sheet.autofilter(0, 0, len(rows), len(rows.columns) - 1)
    sheet.set_landscape()
    sheet.set_paper(9)  # A4
    sheet.repeat_rows(0)
    book.close()
    path.write_bytes(output.getvalue())


def _style(values: pd.Series, column: Column | None) -> Style:
    if column is not None:
        return column.style
    if values.dtype.kind == "M":
        return "date"
    return "number" if values.dtype.kind in "fiu" else "text"


def _whole_date(value: Any) -> date | None:
    """A date known only to its month or year stays text, so that no day is invented."""
    text = str(value)[:10]
    day = to_date(text) if len(text) == 10 else None
    return day if day and day >= _FIRST_EXCEL_DAY else None


def _write_text(sheet: Any, row: int, place: int, text: str, cell_format: Any) -> None:
    text = printable(text, keep_lines=True)
    if len(text) > _LONGEST_TEXT:
        raise InputError(f"Row {row + 1} has more text than a cell can hold. Export to .csv.")
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would take this for markup of its own.
        sheet.write_rich_string(row, place, text[0], text[1], text[2:], cell_format)
    else:
        sheet.write_string(row, place, text, cell_format)


def _width(name: str, values: list[Any], style: Style) -> int:
    if style in ("text", "country", "date"):
        longest = max((len(str(value)) for value in values), default=0)
    else:
        largest = max((abs(value) for value in values if pd.notna(value)), default=0)
        longest = min(len(shown(largest, style)), len(shown(largest, "whole")) + 7)
        longest = max(longest, len(shown(largest, "whole")) + 7 * (style == "factor"))
    # The heading leaves room for the filter's arrow.
    return min(max(len(name) + 4, longest + 2), 45)
