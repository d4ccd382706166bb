"""A field's cells taken together: how they are written, and what each one holds."""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

from app.readers.files.cells import Cell
from app.readers.values.column_votes import ColumnVotes, weigh
from app.readers.values.dates import DATE_ORDERS, read_date
from app.readers.values.field_value import Conventions, read_cell
from app.readers.values.numbers import DECIMAL_MARKS, tidy
from valuation.errors import InputError
from valuation.inputs.fields import Field

_Value = TypeVar("_Value")
_SHAPE = str.maketrans("23456789", "11111111")


def decimal_marks(field: Field, cells: Iterable[Cell], unit: str | None = None) -> ColumnVotes:
    """What a field's cells say about their decimal mark. `unit` is their heading's."""
    is_band = field.name == "band_mhz"
    unit = None if is_band and unit == "mhz" else unit

    def read(text: str, decimal: str) -> float | str:
        # As a band, 2.500 has a thousands separator, and 2.5 is in GHz.
        small_bands = None if re.search(r"[.,]\d{3}$", text) else "ghz"
        return read_cell(field, text, Conventions(decimal, small_bands=small_bands, unit=unit))

    texts = _matching(cells, r"[.,]\d")
    if not is_band:  # Of an amount, only the shape matters.
        texts = list({text.translate(_SHAPE): text for text in reversed(texts)}.values())
    return weigh(texts, DECIMAL_MARKS, read)


def date_orders(cells: Iterable[Cell]) -> ColumnVotes:
    """What these cells say about whether the day or the month comes first."""
    return weigh(_matching(cells, r"^\D*\d\d?\W+\d\d?\W+\d"), DATE_ORDERS, read_date)


def read_column(
    cells: Sequence[Cell], read: Callable[[Cell], _Value], blank: _Value
) -> tuple[list[_Value], dict[int, str]]:
    """Each cell's value, which is `blank` for a bad one; and the bad ones' causes, by place.

    A cell is read once, however often it recurs.
    """
    keys = _keys(cells)
    values, causes = {}, {}
    for key, cell in dict(zip(keys, cells, strict=True)).items():
        try:
            values[key] = read(cell)
        except InputError as error:
            values[key], causes[key] = blank, str(error)
    bad = {at: causes[key] for at, key in enumerate(keys) if key in causes} if causes else {}
    return list(map(values.__getitem__, keys)), bad


def different_cells(cells: Sequence[Cell]) -> list[Cell]:
    return list(dict(zip(_keys(cells), cells, strict=True)).values())


def _keys(cells: Sequence[Cell]) -> Sequence[object]:
    """What tells cells apart. As numbers, 8.5% equals 0.085, and 2.5m equals 2.5bn."""
    if set(map(type, cells)) <= {str}:
        return cells
    return [(type(cell), getattr(cell, "showing", None), cell) for cell in cells]


def _matching(cells: Iterable[Cell], pattern: str) -> list[str]:
    search = re.compile(pattern).search
    return [tidy(cell) for cell in dict.fromkeys(cells) if isinstance(cell, str) and search(cell)]
