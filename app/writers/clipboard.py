"""A table for the clipboard: every digit for Excel, and the figures as shown for Word."""

import csv
import html
import io
from typing import Any

from app.tables.formats import shown
from app.tables.printable import printable
from app.tables.table import Column, Table
from app.writers.csv_file import every_digit
from app.writers.safe_text import safe_text

_MOST_HTML_CELLS = 50_000  # No document holds more, and Excel takes the plain text.


def clipboard_text(table: Table, *, headings: bool = True) -> str:
    """Tab-separated, as Excel copies it."""
    text = io.StringIO()
    writer = csv.writer(text, "excel-tab", lineterminator="\n")
    if headings:
        writer.writerow(safe_text(column.title) for column in table.columns)
    columns = [[_exact(v, c) for v in table.rows[c.name].tolist()] for c in table.columns]
    writer.writerows(zip(*columns, strict=True))
    return text.getvalue()


def clipboard_html(table: Table, *, headings: bool = True) -> str | None:
    if len(table.rows) * len(table.columns) > _MOST_HTML_CELLS:
        return None
    columns = [[_cell(v, c) for v in table.rows[c.name].tolist()] for c in table.columns]
    rows = ["".join(cells) for cells in zip(*columns, strict=True)]
    if headings:
        rows.insert(0, "".join(f"<th>{_escaped(column.title)}</th>" for column in table.columns))
    return (
        '<html xmlns:x="urn:schemas-microsoft-com:office:excel"><head><meta charset="utf-8"></head>'
        '<body><table border="1" cellspacing="0" cellpadding="3" style="border-collapse:collapse">'
        f"{''.join(f'<tr>{row}</tr>' for row in rows)}</table></body></html>"
    )


def _exact(value: Any, column: Column) -> str:
    if not isinstance(value, float) or value != value:
        return safe_text(shown(value, "country" if column.style == "country" else "text"))
    if column.style == "percent":
        return f"{value * 100:.15g}%"
    return every_digit(value)


def _cell(value: Any, column: Column) -> str:
    text = _escaped(shown(value, column.style))
    if column.numeric and text and isinstance(value, int | float):
        # Excel and LibreOffice each read the full value from an attribute of their own.
        full = every_digit(value)
        return f'<td align="right" x:num="{full}" sdval="{full}">{text}</td>'
    return f"<td x:str>{text}</td>"


def _escaped(text: str) -> str:
    return html.escape(safe_text(printable(text)))
