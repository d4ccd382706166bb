"""Putting a grid on a sheet: cells, colours, validation and print set-up."""

import re
import textwrap
from collections.abc import Callable
from functools import partial
from math import ceil
from typing import Any

import numpy as np

from app.tables.formats import Style
from app.tables.table import Column
from app.tables.workbook_layout import HEADING_ROW
from app.writers.excel import (
    HEADING,
    LEFT,
    NUMBER_FORMATS,
    RIGHT,
    TALLEST_ROW,
    column_width,
    write_text,
)
from app.writers.workbook.benchmarks import OUTRUN
from app.writers.workbook.body import Body, StreamedSheet
from app.writers.workbook.checks import AGREES, BAD, CHANGED, DIFFERS, FAILED, GOOD
from app.writers.workbook.grid import FIRST_ROW, Cell, Grid, GridColumn, Role, plain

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
_BANNER_WIDTH, _WIDEST = 80, 75
_TITLE_WIDTH, _CAPTION_WIDTH = 12, 140
_MONEY_WIDTH = 15  # At least, so that an edit which raises an amount does not show as ####.
_ROW_IN_CHARACTERS = 3  # A row's height, in the unit of a column's width.
_MOST_ROWS_A_PAGE = 120  # Any more would be too small to read.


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
        sheet = self.book.add_worksheet(title, StreamedSheet)
        sheet.write_string(0, 0, title, self.format(bold=True, font_size=15, font_color=NAVY))
        sheet.set_landscape()
        sheet.set_paper(9)  # A4
        sheet.set_margins(0.4, 0.4, 0.5, 0.7)
        sheet.fit_to_pages(pages_wide, 0)
        sheet.set_footer(f"&L{self._footer}&C&A&RPage &P of &N")
        return sheet

    def verdict(self, sheet: Any, verdict: Cell, last_column: int) -> None:
        sheet.write_formula(1, 0, verdict.formula, self.format(bold=True), verdict.value)
        for start, look in ((GOOD, _GREEN), (CHANGED, _AMBER), (BAD, _RED)):
            self._when(sheet, (1, 0, 1, last_column), f'LEFT($A$2,{len(start)})="{start}"', look)

    def draw(self, grid: Grid, report: Callable[[int], None]) -> None:
        """The rows are written as the workbook is saved, when `report` is told of each batch."""
        values = [_plain(each) for each in grid.columns]
        widths = [_width(*pair, grid) for pair in zip(grid.columns, values, strict=True)]
        if grid.one_page and (short := _BANNER_WIDTH - sum(widths[: grid.printed])) > 0:
            # The verdict and the caption above a narrow table must fit on its printed page.
            widths = [width + ceil(short / len(widths[: grid.printed])) for width in widths]
        sheet = self._printable_sheet(grid, widths[: grid.printed])
        if grid.banner:
            last = min(int(np.searchsorted(np.cumsum(widths), _BANNER_WIDTH)), len(widths) - 1)
            self.verdict(sheet, grid.banner, last)
        else:
            sheet.write_string(1, 0, grid.note, self.format(font_color="#555555"))
        if grid.caption:
            self._write_caption(sheet, grid.caption, widths[: grid.printed])
        for place, each in enumerate(grid.columns):
            sheet.set_column(place, place, widths[place])
            self._heading(sheet, place, each, grid)
            if grid.count and (rule := _FIXED_WARNING if each.role == "fixed" else each.allowed):
                sheet.data_validation(FIRST_ROW - 1, place, FIRST_ROW + grid.count - 2, place, rule)
        for row, place, cell in grid.named_cells():
            if rule := _FIXED_WARNING if cell.role == "fixed" else cell.allowed:
                sheet.data_validation(FIRST_ROW - 1 + row, place, FIRST_ROW - 1 + row, place, rule)
        room = [width - 2 * (1 + grid.filtered - grid.one_page) for width in widths]
        titles = [each.column.title for each in grid.columns]
        sheet.set_row(HEADING_ROW - 1, 37 if grid.one_page else 25)
        sheet.set_row(HEADING_ROW, max(map(height_for, titles, room)) + 1)
        self._highlight(sheet, grid)
        sheet.freeze_panes(FIRST_ROW - 1, grid.frozen)
        if grid.filtered:
            sheet.autofilter(HEADING_ROW, 0, HEADING_ROW + grid.count, len(widths) - 1)
        formats = partial(self._cell_format, grid)
        sheet.body = Body(grid, values, _heights(grid, values), formats, report)

    def _write_caption(self, sheet: Any, caption: str, widths: list[int]) -> None:
        ends = np.cumsum(widths)
        first = int(np.searchsorted(ends, _TITLE_WIDTH)) + 1
        last = min(int(np.searchsorted(ends, _CAPTION_WIDTH)), len(widths) - 1)
        look = self.format(font_color="#555555", font_size=10, text_wrap=True, valign="vcenter")
        if last > first:
            sheet.merge_range(0, first, 0, last, "", look)
        write_text(sheet, 0, first, caption, look)
        sheet.set_row(0, max(height_for(caption, sum(widths[first : last + 1]) or 8), 22))

    def _printable_sheet(self, grid: Grid, widths: list[int]) -> Any:
        if grid.one_page:
            sheet = self.sheet(grid.title)
            sheet.fit_to_pages(1, int(grid.count <= _MOST_ROWS_A_PAGE))
            sheet.repeat_rows(HEADING_ROW - 1, HEADING_ROW)
            sheet.print_area(0, 0, HEADING_ROW + grid.count, len(widths) - 1)
            if grid.count * _ROW_IN_CHARACTERS > sum(widths):
                sheet.set_portrait()
            return sheet
        repeated = sum(widths[: grid.frozen])
        pages = ceil((sum(widths) - repeated) / max(_PAGE_WIDTH - repeated, _PAGE_WIDTH / 2))
        pages = pages if grid.frozen else 1  # With no column to repeat, rows must stay whole.
        sheet = self.sheet(grid.title, pages)
        sheet.repeat_rows(HEADING_ROW - 1, HEADING_ROW)
        if pages > 1:
            sheet.repeat_columns(0, grid.frozen - 1)
        if pages > 1 or grid.printed:
            # Repeated columns would cut the note short on every page but the first.
            top = HEADING_ROW - 1 if pages > 1 else 0
            sheet.print_area(top, 0, HEADING_ROW + grid.count, len(widths) - 1)
        if grid.printed:
            sheet.set_portrait()
        return sheet

    def _heading(self, sheet: Any, place: int, each: GridColumn, grid: Grid) -> None:
        side = _side(each.column, grid)
        heading = self.format(side, HEADING, text_wrap=True, valign="top")
        write_text(sheet, HEADING_ROW, place, each.column.title, heading)
        unit = self.format(side, font_size=9, font_color="#555555", text_wrap=True)
        if each.unit_formula:
            sheet.write_formula(HEADING_ROW - 1, place, each.unit_formula, unit, each.unit)
        else:
            sheet.write_string(HEADING_ROW - 1, place, _unit(each), unit)

    def _cell_format(
        self, grid: Grid, each: GridColumn, style: Style, role: Role, number_format: str
    ) -> Any:
        code = number_format or NUMBER_FORMATS[style]
        # Edited in a cell formatted as text, a formula becomes text.
        code = "General" if code == "@" and role in ("formula", "result") else code
        side, wraps = _side(each.column, grid), bool(each.width)
        return self.format(side, ROLES[role], num_format=code, valign="top", text_wrap=wraps)

    def _highlight(self, sheet: Any, grid: Grid) -> None:
        def rows(test: str, look: dict[str, Any], name: str = "") -> None:
            ends = (grid.places[name],) * 2 if name else (0, len(grid.columns) - 1)
            area = FIRST_ROW - 1, ends[0], FIRST_ROW - 2 + max(grid.count, 1), ends[1]
            self._when(sheet, area, test, look)

        def cell(name: str) -> str:
            return f"${grid.letter(name)}{FIRST_ROW}"

        if "status" in grid.places:
            rows(f'{cell("status")}="{OUTRUN}"', _RED)
            rows(f'{cell("status")}<>""', {"font_color": "#6F7885"})
        if "outrun" in grid.places:
            rows(f"{cell('outrun')}=1", _RED)
        if "moved" in grid.places:
            rows(f"{cell('moved')}=1", _RED, "moved")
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
    lines = 1
    if len(text) > width or "\n" in text:
        lines = sum(len(textwrap.wrap(line, int(width))) or 1 for line in text.split("\n"))
    return min(lines * _LINE_HEIGHT + 1, TALLEST_ROW)


def _plain(each: GridColumn) -> list[Any]:
    """The values in Python's own types, whose `repr` is only their digits."""

    def native(value: Any) -> Any:
        if isinstance(value, Cell) and isinstance(value.value, np.generic):
            return value._replace(value=value.value.item())
        return value.item() if isinstance(value, np.generic) else value

    if isinstance(each.values, np.ndarray) and each.values.dtype != object:
        return list(each.values.tolist())
    return list(map(native, each.values))


def _side(column: Column, grid: Grid) -> dict[str, Any]:
    if not column.numeric:
        return LEFT | {"indent": 1}
    return RIGHT | {"indent": 0} if grid.one_page else RIGHT


def _unit(each: GridColumn) -> str:
    return ", ".join(filter(None, (each.unit, "fixed" * (each.role == "fixed"))))


def _width(each: GridColumn, values: list[Any], grid: Grid) -> int:
    """Wide enough for the values, and for the heading on two or three lines."""
    if each.width:
        return each.width
    style, title = each.column.style, each.column.title
    if isinstance(each.values, np.ndarray) and each.values.dtype.kind in "fi":
        shown = [float(np.abs(np.nan_to_num(each.values)).max(initial=0))]
    else:
        shown = list({*map(plain, values)})
    fitted = column_width("", ["yyyy-mm-dd"] if style == "date" else shown, style, _WIDEST)
    if grid.one_page:  # As narrow as will do, so that the page prints large.
        words = re.findall(r"[^\s-]+-?", f"{title} {each.unit}")
        fitted = max(fitted - 2, _MONEY_WIDTH * (style == "whole" and bool(each.unit)))
        return max(fitted, max(map(len, words), default=0) + 1, ceil(len(title) / 3) + 2)
    heading = max(*map(len, title.split()), ceil(len(title) / 2.5)) + 3 + 2 * grid.filtered
    unit = max([len(_unit(each)) // 2, *map(len, _unit(each).split())]) + 3  # on two lines
    return max(fitted, heading, unit)


def _heights(grid: Grid, values: list[list[Any]]) -> list[float]:
    """Of each row, if any column wraps. Excel fits a row to its text only when it is edited."""
    heights = [
        [height_for(text if isinstance(text := plain(v), str) else "", each.width - 2) for v in own]
        for each, own in zip(grid.columns, values, strict=True)
        if each.width
    ]
    return [max(row) for row in zip(*heights, strict=True)]
