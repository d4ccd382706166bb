"""A column's cells taken together: which way they are written, and what each one holds."""

import math
import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from app.readers.files.cells import Cell, cell_text
from app.readers.values.dates import DATE_ORDERS, read_date
from app.readers.values.field_value import Conventions, read_cell
from app.readers.values.numbers import DECIMAL_MARKS, NOT_AVAILABLE, exact_number, tidy
from valuation.arrays import Floats
from valuation.errors import InputError
from valuation.inputs.fields import Field

_Value = TypeVar("_Value")
_SHAPE = str.maketrans("23456789", "11111111")


@dataclass(frozen=True)
class ColumnVotes:
    votes: Counter[str]  # For each way, the texts that can be read in no other.
    doubtful: tuple[str, ...]  # The texts that mean something else in each way.

    @property
    def shown(self) -> str | None:
        """The way that the column shows. A split vote cannot settle a doubtful text."""
        if not self.votes or (len(self.votes) > 1 and self.doubtful):
            return None
        return self.votes.most_common(1)[0][0]


def weigh(
    texts: Iterable[str], ways: Iterable[str], read: Callable[[str, str], object]
) -> ColumnVotes:
    """Try each text in each way. `read(text, way)` raises InputError where it does not fit."""
    votes: Counter[str] = Counter()
    doubtful = []
    for text in dict.fromkeys(texts):
        readings = {}
        for way in ways:
            with suppress(InputError):
                readings[way] = read(text, way)
        if len(readings) == 1:
            votes.update(readings.keys())
        elif len(set(readings.values())) > 1:
            doubtful.append(text)
    return ColumnVotes(votes, tuple(doubtful))


def decimal_votes(cells: Iterable[Cell]) -> ColumnVotes:
    """What plain numbers say about their decimal mark."""
    return weigh(_matching(cells, "[.,]"), DECIMAL_MARKS, exact_number)


def decimal_marks(field: Field, cells: Iterable[Cell], unit: str | None = None) -> ColumnVotes:
    """Likewise for a field's cells, which may have units and scales. `unit` is their heading's."""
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


def read_numbers(
    cells: Sequence[Cell], decimal: str | None = None
) -> tuple[Floats, dict[int, str]]:
    """`read_column` for plain numbers. The decimal mark is the column's own, unless it is given."""
    mark = decimal or decimal_votes(cells).shown or "point"

    def read(cell: Cell) -> float:
        if isinstance(cell, float):
            return cell
        text = tidy(cell_text(cell))
        is_blank = not text or text.lower() in NOT_AVAILABLE
        return math.nan if is_blank else float(exact_number(text, mark))

    values, bad = read_column(cells, read, math.nan)
    return np.array(values, float), bad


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
