"""What the plain sheet and the workbook share: Excel's limits, and how cells look."""

import math
from datetime import date
from typing import Any

from app.tables.formats import Style, shown
from app.tables.printable import printable
from valuation.errors import InputError

MOST_ROWS = 1_048_575  # Under a heading.
LARGE_NUMBER = 10_000  # From here, separators: "General" would show a price as 1.35E+11.
_LONGEST_TEXT = 32_767
TALLEST_ROW = 409  # points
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
    "p_value": "0.0000",
}
_ROOM_FOR_DECIMALS: dict[Style, int] = {
    "number": 4,
    "amount": 3,
    "price": 5,
    "factor": 7,
    "percent": 6,
    "p_value": 5,
}


def fit_for_cell(text: str, where: str) -> str:
    text = printable(text, keep_lines=True)
    if len(text.encode("utf-16-le")) > 2 * _LONGEST_TEXT:  # To Excel, an emoji is two characters.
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
