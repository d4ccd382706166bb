"""How each column of holdings is written, and what one of its cells holds."""

import math
import re

from app.readers.deals.chooser import Chooser
from app.readers.files.cells import Cell, shown_text
from app.readers.tabular.layout import SheetColumn
from app.readers.values.arithmetic import is_arithmetic
from app.readers.values.bandwidth_words import is_regional
from app.readers.values.columns import different_cells
from app.readers.values.field_value import Conventions, field_value
from valuation.errors import InputError
from valuation.inputs.holdings import HOLDING_FIELDS


class HoldingsChooser(Chooser):
    """Bandwidths, populations and decimal marks are written as they are in a table of deals."""

    fields = HOLDING_FIELDS

    def conventions(self, column: SheetColumn) -> Conventions:
        if column.field in ("share", "weight"):
            self._ask_about(column, [])
        return super().conventions(column)

    def _unread_in_widths(self, column: SheetColumn) -> list[str]:
        # A remark such as "(metro)" becomes a deal's area, but not a holding's.
        texts = map(shown_text, different_cells(self.cells[column.place]))
        return [*super()._unread_in_widths(column), *filter(is_regional, texts)]

    def _rates_shown(
        self, column: SheetColumn, least: float, most: float, has_signs: bool
    ) -> str | None:
        is_said = column.heading.unit == "percent"
        if most > 1:
            return "percent" if is_said or least > 1 else None
        return None if is_said or has_signs else "fraction"


def holding_value(name: str, cell: Cell, conventions: Conventions | None = None) -> float | str:
    """A cell's value; NaN or "" if blank. With no conventions, it is read as if it were typed."""
    field, text = HOLDING_FIELDS[name], shown_text(cell)
    value = field_value(field, cell, conventions)
    is_bare = is_arithmetic(text) or not re.search(r"[^\d\s.,'eE+-]", text)
    if name in ("weight", "population_year") and not (is_bare or math.isnan(float(value))):
        raise InputError(f"{field.title} is a plain number, which “{text}” is not.", name)
    return value
