"""A table's totals in millions, which is how the window shows them."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from app.tables.columns import MoneyColumn
from app.tables.formats import significant, typeset
from app.tables.table import Column, Table

MILLION = 1e6


@dataclass(frozen=True)
class MillionsColumn(Column):
    def text(self, value: Any) -> str:
        """To one decimal, or to two figures where that is more, so that a small bill is not 0.0."""
        if isinstance(value, str) or value is None or value != value:
            return super().text(value)
        return typeset(significant(round(value, 6) or 0.0, 2, 1))


def in_millions(table: Table) -> Table:
    """Every `MoneyColumn`, unless all are under a million."""
    amounts = {
        column.name: pd.to_numeric(table.rows[column.name], errors="coerce")
        for column in table.columns
        if isinstance(column, MoneyColumn)
    }
    if not any((np.abs(values) >= MILLION).any() for values in amounts.values()):
        return table
    columns = tuple(
        MillionsColumn(column.name, title_in_millions(column.title), "amount", column.help)
        if column.name in amounts
        else column
        for column in table.columns
    )
    # Words that stand in for a figure are kept.
    scaled = {
        name: (values / MILLION).where(values.notna(), table.rows[name])
        for name, values in amounts.items()
    }
    return replace(table, columns=columns, rows=table.rows.assign(**scaled))


def title_in_millions(title: str) -> str:
    """Total (A$m), or Total (CHF m)."""
    return f"{title[:-1]}{' ' * title[-2].isalpha()}m)"
