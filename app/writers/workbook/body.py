"""A grid's rows, streamed into the sheet as it is saved.

XlsxWriter holds and writes cells one at a time, which for a large study takes over a gigabyte and
most of a minute. Writing a column at a time also lets its cells share one formula, as Excel's own
files do, keeps all 17 digits of a number, and stores a formula's empty text as text.
"""

import math
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any
from xml.sax.saxutils import escape

from xlsxwriter.worksheet import Worksheet

from app.tables.formats import Style
from app.writers.excel import LARGE_NUMBER, fit_for_cell
from app.writers.workbook.grid import FIRST_ROW, Cell, Grid, GridColumn, Role

_ROWS_A_BATCH = 2000
_LOOKS_ESCAPED = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")


@dataclass(frozen=True)
class Body:
    grid: Grid
    values: list[list[Any]]  # A list for each column.
    heights: list[float]  # Of each row, or of none.
    format_for: Callable[[GridColumn, Style, Role, str], Any]
    report: Callable[[int], None]  # Told of each batch of cells.

    def xml(self) -> Iterator[str]:
        for start in range(0, self.grid.count, _ROWS_A_BATCH):
            rows = range(start, min(start + _ROWS_A_BATCH, self.grid.count))
            columns = [self._cells(place, rows) for place in range(len(self.values))]
            for at, cells in zip(rows, zip(*columns, strict=True), strict=True):
                height = f' ht="{self.heights[at]}" customHeight="1"' if self.heights else ""
                yield f'<row r="{FIRST_ROW + at}"{height}>{"".join(cells)}</row>'
            self.report(len(rows) * len(columns))

    def _cells(self, place: int, rows: range) -> Iterator[str]:
        grid, each = self.grid, self.grid.columns[place]
        letter = grid.letter(each.column.name)

        @cache
        def look(style: Style, role: Role, number_format: str) -> int:
            return int(self.format_for(each, style, role, number_format)._get_xf_index())

        @cache
        def text(value: str) -> str:
            fitted = fit_for_cell(value, f"Column {letter} of {grid.title}")
            return _LOOKS_ESCAPED.sub("_x005F_", escape(fitted))

        usual = each.column.style, each.role, each.number_format
        for at, formula in zip(rows, self._formulas(place, rows), strict=True):
            value, (style, role, code) = self.values[place][at], usual
            if isinstance(value, Cell):
                style, role = value.style or style, value.role or role
                value, code = value.value, value.number_format or code
            if value is None or value != value:
                value = each.blank if formula else ""
            if isinstance(value, str):
                if formula:
                    inside = f' t="str">{formula}<v>{text(value)}</v></c>'
                elif value:
                    inside = (
                        f' t="inlineStr"><is><t xml:space="preserve">{text(value)}</t></is></c>'
                    )
                else:
                    inside = "/>"
            elif isinstance(value, bool):
                inside = f' t="b">{formula}<v>{value:d}</v></c>'
            elif math.isinf(value):
                inside = f' t="e">{formula}<v>#NUM!</v></c>'
            else:
                inside = f">{formula}<v>{value!r}</v></c>"
                style = "whole" if style == "number" and abs(value) >= LARGE_NUMBER else style
            yield f'<c r="{letter}{FIRST_ROW + at}" s="{look(style, role, code)}"{inside}'

    def _formulas(self, place: int, rows: range) -> list[str]:
        grid, each = self.grid, self.grid.columns[place]
        letter, values = grid.letter(each.column.name), self.values[place]
        if self._shares_formula(place):
            number = sum(map(self._shares_formula, range(place)))
            formulas = [f'<f t="shared" si="{number}"/>'] * len(rows)
            if rows[0] == 0:
                area = f"{letter}{FIRST_ROW}:{letter}{FIRST_ROW + grid.count - 1}"
                first = escape(grid.formula(each.formula, 0))
                formulas[0] = f'<f t="shared" ref="{area}" si="{number}">{first}</f>'
            return formulas

        def own(at: int) -> str:
            cell, template = values[at], each.formula
            if isinstance(cell, Cell) and (cell.formula or cell.role == "label"):
                template = cell.formula
            kind = f' t="array" ref="{letter}{FIRST_ROW + at}"' if each.array else ""
            return template and f"<f{kind}>{escape(grid.formula(template, at))}</f>"

        return list(map(own, rows))

    def _shares_formula(self, place: int) -> bool:
        """A sheet with `blocks` is a row a licence, and its formulas' ranges differ by row."""
        grid = self.grid
        return bool(grid.columns[place].formula) and grid.blocks is None and grid.count > 1


class StreamedSheet(Worksheet):  # type: ignore[misc]
    """XlsxWriter writes what is above `body`, and everything about the sheet but its cells."""

    body: Body | None = None

    def _write_sheet_data(self) -> None:
        self.fh.write("<sheetData>")
        self._write_rows()
        self.fh.writelines(self.body.xml() if self.body else ())
        self.fh.write("</sheetData>")

    def _write_dimension(self) -> None:
        if self.body is None:
            super()._write_dimension()
            return
        grid = self.body.grid
        corner = f"{grid.letter(grid.columns[-1].column.name)}{FIRST_ROW - 1 + grid.count}"
        self.fh.write(f'<dimension ref="A1:{corner}"/>')
