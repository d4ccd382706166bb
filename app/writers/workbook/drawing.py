"""Putting a grid on a sheet: cells, colours, validation and print set-up."""

from collections.abc import Callable
from math import ceil
from typing import Any

import numpy as np

from app.tables.formats import Style
from app.tables.printable import printable
from app.tables.workbook_layout import HEADING_ROW
from app.writers.sheet_file import HEADING, LEFT, NUMBER_FORMATS, RIGHT, column_width, write_text
from app.writers.workbook.adjusted import OUTRUN
from app.writers.workbook.checks import AGREES, BAD, CHANGED, DIFFERS, FAILED, GOOD
from app.writers.workbook.grid import FIRST_ROW, Cell, Grid, GridColumn, Role

NAVY = str(HEADING["bg_color"])
ROLES: dict[Role, dict[str, Any]] = {
    "input": {
        "font_color": "#0000FF",
        "bg_color": "#FFF9DB",
        "border": 1,
        "border_color": "#E6DDB0",
    },
    "fixed": {"font_color": "#404040", "bg_color": "#E7E9EC", "italic": True},
    "label": {},
    "formula": {},
    "result": {"bold": True, "bg_color": "#E8F0F9"},
}
_GREEN = {"font_color": "#0B6B3A", "bg_color": "#DFF3E5"}
_AMBER = {"font_color": "#7A4B00", "bg_color": "#FFE2A8"}
_RED = {"font_color": "#FFFFFF", "bg_color": "#B3261E"}
_FIXED_WARNING = {
    "validate": "custom",
    "value": "=FALSE",
    "error_type": "warning",
    "error_title": "This value is fixed",
    "error_message": "The formulas cannot follow a change here. To apply it, import the workbook "
    "into MHzPop and export it again.",
}
_LINE_HEIGHT = 15
_PAGE_WIDTH = 190  # Characters that are still legible across a landscape page.
_ROWS_A_REPORT = 5000


class Painter:
    """Draws on one workbook, whose formats it keeps."""

    def __init__(self, book: Any, footer: str) -> None:
        self.book, self._footer = book, footer
        self._formats: dict[tuple[Any, ...], Any] = {}

    def format(self, *looks: dict[str, Any], **more: Any) -> Any:
        merged = {key: value for look in (*looks, more) for key, value in look.items()}
        if (key := tuple(merged.items())) not in self._formats:
            self._formats[key] = self.book.add_format(merged)
        return self._formats[key]

    def sheet(self, title: str, pages_wide: int = 1) -> Any:
        sheet = self.book.add_worksheet(title)
        sheet.write_string(0, 0, title, self.format(bold=True, font_size=15, font_color=NAVY))
        sheet.set_landscape()
        sheet.set_paper(9)  # A4
        sheet.set_margins(0.4, 0.4, 0.5, 0.7)
        sheet.fit_to_pages(pages_wide, 0)
        sheet.set_footer(f"&L{self._footer}&C&A&RPage &P of &N")
        return sheet

    def verdict(
        self, sheet: Any, row: int, column: int, last: int, formula: str, said: str
    ) -> None:
        sheet.write_formula(row, column, formula, self.format(bold=True), said)
        first = f"${'AB'[column]}${row + 1}"
        for start, look in ((GOOD, _GREEN), (CHANGED, _AMBER), (BAD, _RED)):
            test = f'LEFT({first},{len(start)})="{start}"'
            self._when(sheet, (row, column, row, last), test, look)

    def draw(self, grid: Grid, report: Callable[[int], None]) -> Any:
        """`report` is told of each batch of cells."""
        values = [_plain(each) for each in grid.columns]
        widths = [
            _width(each, v, grid.filtered) for each, v in zip(grid.columns, values, strict=True)
        ]
        repeated = sum(widths[: grid.frozen])
        pages = ceil((sum(widths) - repeated) / max(_PAGE_WIDTH - repeated, _PAGE_WIDTH / 2))
        sheet = self.sheet(grid.title, max(pages, 1))
        if grid.banner:
            last = min(int(np.searchsorted(np.cumsum(widths), 85)), len(widths) - 1)
            self.verdict(sheet, 1, 0, last, grid.banner.formula, grid.banner.value)
        else:
            sheet.write_string(1, 0, grid.note, self.format(font_color="#555555"))
        for place, each in enumerate(grid.columns):
            sheet.set_column(place, place, widths[place])
            self._heading(sheet, place, each, grid.filtered)
            for start in range(0, grid.count, _ROWS_A_REPORT):
                rows = range(start, min(start + _ROWS_A_REPORT, grid.count))
                self._cells(sheet, grid, place, values[place], rows)
                report(len(rows))
            if grid.count and (rule := _FIXED_WARNING if each.role == "fixed" else each.allowed):
                sheet.data_validation(FIRST_ROW - 1, place, FIRST_ROW + grid.count - 2, place, rule)
        _fit_rows(sheet, grid, values, widths)
        self._highlight(sheet, grid)
        sheet.freeze_panes(FIRST_ROW - 1, grid.frozen)
        sheet.repeat_rows(HEADING_ROW - 1, HEADING_ROW)
        if pages > 1 and grid.frozen:
            sheet.repeat_columns(0, grid.frozen - 1)
        if grid.filtered:
            sheet.autofilter(HEADING_ROW, 0, HEADING_ROW + grid.count, len(widths) - 1)
        return sheet

    def _heading(self, sheet: Any, place: int, each: GridColumn, filtered: bool) -> None:
        side = _side(each.column.style, filtered)
        heading = self.format(side, HEADING, text_wrap=True, valign="top")
        sheet.write_string(HEADING_ROW, place, each.column.title, heading)
        unit = self.format(side, font_size=9, font_color="#555555", text_wrap=True)
        sheet.write_string(HEADING_ROW - 1, place, _unit(each), unit)

    def _cells(self, sheet: Any, grid: Grid, place: int, values: list[Any], rows: range) -> None:
        each = grid.columns[place]
        looks: dict[tuple[Any, ...], Any] = {}

        def look(style: Style, role: Role, number_format: str) -> Any:
            if (style, role, number_format) not in looks:
                code = number_format or NUMBER_FORMATS[style]
                # Edited in a cell formatted as text, a formula becomes text.
                code = "General" if code == "@" and role in ("formula", "result") else code
                side = _side(each.column.style, grid.filtered)
                wraps = {"text_wrap": True} if each.width else {}
                looks[style, role, number_format] = self.format(
                    side, ROLES[role], wraps, num_format=code, valign="top"
                )
            return looks[style, role, number_format]

        formulas = grid.formulas(each.formula, rows) if each.formula else [""] * len(rows)
        for at, formula in zip(rows, formulas, strict=True):
            row, value = FIRST_ROW - 1 + at, values[at]
            style, role, number_format = each.column.style, each.role, ""
            if isinstance(value, Cell):
                cell, value = value, value.value
                style, role, number_format = (
                    cell.style or style,
                    cell.role or role,
                    cell.number_format,
                )
                if cell.formula or role == "label":
                    formula = grid.formulas(cell.formula, range(at, at + 1))[0]
                if rule := _FIXED_WARNING if cell.role == "fixed" and cell.name else cell.allowed:
                    sheet.data_validation(row, place, row, place, rule)
            absent = value is None or value != value
            if style == "number" and not absent and not isinstance(value, str):
                # "General" would show a large price as 1.35E+11.
                style = "whole" if abs(value) >= 10_000 else style
            cell_format = look(style, role, number_format)
            if formula:
                value = each.blank if absent else value
                if isinstance(value, str):
                    value = printable(value, keep_lines=True)
                if each.array:
                    sheet.write_array_formula(row, place, row, place, formula, cell_format, value)
                else:
                    sheet.write_formula(row, place, formula, cell_format, value)
            elif absent or value == "":
                if role != "label":
                    sheet.write_blank(row, place, None, cell_format)
            elif isinstance(value, str):
                write_text(sheet, row, place, value, cell_format)
            else:
                sheet.write_number(row, place, value, cell_format)

    def _highlight(self, sheet: Any, grid: Grid) -> None:
        def rows(test: str, look: dict[str, Any], name: str = "") -> None:
            ends = (grid.places[name],) * 2 if name else (0, len(grid.columns) - 1)
            area = FIRST_ROW - 1, ends[0], FIRST_ROW - 2 + max(grid.count, 1), ends[1]
            self._when(sheet, area, test, look)

        def cell(name: str) -> str:
            return f"${grid.letter(name)}{FIRST_ROW}"

        if "status" in grid.places:
            rows(f'{cell("status")}="{OUTRUN}"', _RED)
            rows(f'{cell("status")}<>""', {"font_color": "#8A929E"})
        if "outrun" in grid.places:
            rows(f"{cell('outrun')}=1", _RED)
        if "exported" in grid.places:
            rows(f"{cell('value')}<>{cell('exported')}", _AMBER, "value")
        if "outcome" in grid.places:
            for outcome, look in ((AGREES, _GREEN), (DIFFERS, _AMBER), (FAILED, _RED)):
                rows(f'{cell("outcome")}="{outcome}"', look, "outcome")

    def _when(self, sheet: Any, area: tuple[int, ...], test: str, look: dict[str, Any]) -> None:
        rule = {"type": "formula", "criteria": f"={test}", "format": self.format(look)}
        sheet.conditional_format(*area, rule)


def height_for(text: str, width: float) -> float:
    """Of a row in which the text wraps, up to the most that a row can have."""
    lines = sum(max(ceil(len(line) / (width * 1.02)), 1) for line in text.split("\n"))
    return min(lines * _LINE_HEIGHT, 409)


def _plain(each: GridColumn) -> list[Any]:
    if isinstance(each.values, np.ndarray):
        return list(each.values.tolist())
    return [value.item() if isinstance(value, np.generic) else value for value in each.values]


def _side(style: Style, filtered: bool) -> dict[str, Any]:
    if style in ("text", "country", "date"):
        return LEFT | {"indent": 1}
    return RIGHT if filtered else RIGHT | {"indent": 1}


def _unit(each: GridColumn) -> str:
    return ", ".join(filter(None, (each.unit, "fixed" * (each.role == "fixed"))))


def _width(each: GridColumn, values: list[Any], filtered: bool) -> int:
    """Wide enough for the values, and for the heading on two or three lines."""
    if each.width:
        return each.width
    style, title = each.column.style, each.column.title
    shown = [value.value if isinstance(value, Cell) else value for value in values]
    fitted = column_width("", ["yyyy-mm-dd"] if style == "date" else shown, style)
    word = max(map(len, title.split()))
    return max(
        fitted, max(word, ceil(len(title) / 2.5)) + 3 + 2 * filtered, len(each.unit) // 2 + 4
    )


def _fit_rows(sheet: Any, grid: Grid, values: list[list[Any]], widths: list[int]) -> None:
    sheet.set_row(HEADING_ROW - 1, 25)
    longest = max(len(each.column.title) for each in grid.columns)
    sheet.set_row(HEADING_ROW, _LINE_HEIGHT * (3 if longest > 18 else 2 if longest > 10 else 1) + 2)
    wrapped = [place for place, each in enumerate(grid.columns) if each.width]
    for row in range(grid.count if wrapped else 0):
        cells = [(values[place][row], widths[place] - 2) for place in wrapped]
        texts = [(c.value if isinstance(c, Cell) else c, width) for c, width in cells]
        heights = [height_for(text, width) for text, width in texts if isinstance(text, str)]
        sheet.set_row(FIRST_ROW - 1 + row, max(heights, default=_LINE_HEIGHT) + 1)
