"""Workbooks (.xlsx, .xls and .ods) as sheets of their cells' stored values."""

import io
from datetime import date, datetime
from zipfile import ZipFile

from app.readers.cells import Cell, Merge, Sheet
from valuation.errors import InputError


def read_workbook(data: bytes, name: str, archive: ZipFile | None) -> list[Sheet]:
    import python_calamine as calamine

    sheets = []
    try:
        workbook = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
        for about in workbook.sheets_metadata:
            if about.typ != calamine.SheetTypeEnum.WorkSheet:
                continue
            sheet = workbook.get_sheet_by_name(about.name)
            rows = [list(map(_cell, row)) for row in sheet.to_python(skip_empty_area=False)]
            merges = tuple(Merge(*first, *last) for first, last in sheet.merged_cell_ranges or ())
            hidden = about.visible != calamine.SheetVisibleEnum.Visible
            sheets.append(Sheet(about.name, rows, merges=merges, hidden=hidden))
    except calamine.PasswordError:
        raise InputError(f"{name} is protected by a password. Save a copy without one.") from None
    except calamine.CalamineError:
        raise InputError(f"{name} is damaged, or is not a workbook.") from None
    return sheets


def _cell(value: object) -> Cell:
    if isinstance(value, str | float):
        return value
    if isinstance(value, bool):
        return "TRUE" if value else "FALSE"
    if isinstance(value, int):
        return float(value)
    if isinstance(value, datetime):
        return value.date()
    return value if isinstance(value, date) else str(value)
