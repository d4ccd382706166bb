"""A table ready to show: the window, the commands and the report all draw this one type."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from app.tables.formats import Style, shown, typeset
from app.tables.outline import Outline
from valuation.arrays import Ints
from valuation.inputs.fields import Field

_FIELD_STYLES: dict[str, Style] = {
    "country": "country",
    "date": "date",
    "number": "number",
    "whole": "whole",
    "rate": "percent",
}


@dataclass(frozen=True)
class Column:
    name: str
    title: str
    style: Style = "text"
    help: str = ""
    most_figures: int = 0  # If given, decimals beyond so many significant figures are not shown.
    # In a run of columns whose names are only numbered, what each stands for, such as "licence".
    one_per: str = ""

    @classmethod
    def of(cls, field: Field) -> "Column":
        style = "year" if field.name == "year" else _FIELD_STYLES.get(field.kind, "text")
        return cls(field.name, field.title, style, field.help)

    @property
    def numeric(self) -> bool:
        return self.style not in ("text", "country", "date")

    def text(self, value: Any) -> str:
        if self.most_figures and value and math.isfinite(value):
            value = round(value, max(self.most_figures - 1 - math.floor(math.log10(abs(value))), 0))
        text = shown(value, self.style)
        return typeset(text) if self.numeric else text


@dataclass(frozen=True, eq=False)
class Table:
    """`rows` holds the values at full precision, and may have columns that are not shown."""

    title: str
    columns: tuple[Column, ...]
    rows: pd.DataFrame
    key: str = ""  # The column that identifies a row, so that a selection outlives a refresh.
    muted: str = ""  # Rows with text in this column are left out of the result, and greyed.
    has_total: bool = False  # The last row is a total: it is bold, and stays last in a sort.
    outline: Outline | None = None  # If given, the last rows are summaries, which open.
    doubted: str = ""  # Rows with text in this column need checking, and are marked.
    summarised: pd.DataFrame | None = None  # With an outline: the rows that it was made from.

    @classmethod
    def empty(cls) -> "Table":
        return cls("", (), pd.DataFrame())

    @property
    def body(self) -> int:
        """How many rows it has, other than a total or summaries."""
        return self.outline.body if self.outline else len(self.rows) - self.has_total

    def part(self, rows: Ints, columns: Sequence[int] | None = None) -> "Table":
        """These rows and columns, by position."""
        kept = self.columns if columns is None else tuple(self.columns[at] for at in columns)
        return Table(self.title, kept, self.rows.iloc[rows][[column.name for column in kept]])

    def extremes(self, column: int) -> list[str]:
        """A column's least, greatest and nearest-to-zero numbers as shown: the widest it holds."""
        values = np.asarray(self.rows[self.columns[column].name])
        if values.dtype.kind not in "fiu" or not len(values := values[np.isfinite(values)]):
            return []
        ends = values.min(), values.max(), np.abs(values).min()
        return [self.columns[column].text(value) for value in ends]

    def cells(self) -> list[list[str]]:
        """Every row as it is shown."""
        columns = [list(map(c.text, self.rows[c.name].tolist())) for c in self.columns]
        return [list(row) for row in zip(*columns, strict=True)]

    def as_text(self) -> str:
        """Aligned columns, for a terminal."""
        lines = [[column.title for column in self.columns], *self.cells()]
        lines = [[" ".join(cell.replace("−", "-").split()) for cell in line] for line in lines]
        widths = [max(map(len, cells)) for cells in zip(*lines, strict=True)]
        return "\n".join(
            "  ".join(
                cell.rjust(width) if column.numeric else cell.ljust(width)
                for cell, width, column in zip(line, widths, self.columns, strict=True)
            ).rstrip()
            for line in lines
        )
