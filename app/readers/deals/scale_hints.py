"""Signs elsewhere in a sheet that a column's plain amounts have a scale."""

import re
from itertools import chain

from app.readers.files.cells import Cell, cell_text
from app.readers.tabular.layout import Layout, SheetColumn
from app.readers.values.columns import read_numbers
from app.readers.values.heading_words import describes_amounts
from app.readers.values.scale_remarks import scale_mentioned
from app.readers.values.scales import SCALES, scale_powers
from valuation.engine.doubts import SMALL_PRICE

_MOST_UNITS = 12  # A column with more different texts is searched only for the usual scales.


def scale_hint(layout: Layout, column: SheetColumn, languages: frozenset[str]) -> str:
    """What the sheet says elsewhere that may be the scale of this column."""
    remarks = layout.remarks
    units: list[str] = []
    for other in layout.columns:
        if not other.field:
            words = {cell_text(cell) for cell in layout.cells(other)[:100]}
            if len(words) > _MOST_UNITS:
                words = {w for w in words if SCALES.keys() & re.findall(r"\w+", w.lower())}
            # Under another heading, "B" or "MN" is likelier to be a block or a state.
            if describes_amounts(other.label):
                units += sorted(word for word in words if scale_powers(word, languages))
            remarks += sorted(word for word in words if len(word.split()) <= 2)
    hint = next(chain(filter(scale_mentioned, remarks), units), "")
    scaled = [c.label for c in layout.columns_of("price") if c.heading.power]
    return hint or (scaled[0] if scaled and _are_small(layout.cells(column)) else "")


def _are_small(cells: list[Cell]) -> bool:
    """Whether its plain numbers are too small to be whole amounts of money."""
    amounts, _ = read_numbers(cells)
    return bool((amounts > 0).any() and not (amounts >= SMALL_PRICE).any())
