"""Gathering the arrays that a valuation recorded into tables."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from pandas.api.internals import create_dataframe_from_blocks

from valuation.arrays import Ints, Texts

_TEXT = pd.StringDtype(na_value=np.nan)


class ByRun(NamedTuple):
    """A column that has an array, or one value, for each run of a table's rows."""

    runs: Sequence[Any]
    dtype: type = float


def frame(runs: Sequence[Ints], columns: Mapping[str, Texts | ByRun]) -> pd.DataFrame:
    """A row for each deal in each run. A column that is an array has an entry for every deal."""
    deals, starts = np.concatenate([np.arange(0), *runs]), np.cumsum([0, *map(len, runs)])
    sources, blocks = list(columns.values()), []
    # One block of numbers and one of texts take far less time to allocate than a column at a time.
    is_text = np.array([source.dtype == object for source in sources])
    for dtype, places in (float, np.flatnonzero(~is_text)), (object, np.flatnonzero(is_text)):
        block = np.empty((len(places), len(deals)), dtype)
        for cells, at in zip(block, places, strict=True):
            if isinstance(source := sources[at], ByRun):
                for start, end, values in zip(starts, starts[1:], source.runs, strict=False):
                    cells[start:end] = values
            else:
                source.take(deals, out=cells, mode="wrap")  # The default mode fills a copy first.
        blocks.append((block, places))
    return _of_blocks(blocks, columns)


def of_columns(columns: Mapping[str, Texts]) -> pd.DataFrame:
    """As `pd.DataFrame`, for arrays of numbers or texts, without its search for their types."""
    blocks = [
        (pd.array(values, _TEXT) if values.dtype == object else values[None], np.array([at]))
        for at, values in enumerate(columns.values())
    ]
    return _of_blocks(blocks, columns)


def _of_blocks(blocks: Sequence[tuple[Any, Ints]], names: Iterable[str]) -> pd.DataFrame:
    rows, headings = pd.RangeIndex(blocks[0][0].shape[-1]), pd.Index(list(names), dtype=_TEXT)
    table: pd.DataFrame = create_dataframe_from_blocks(blocks, rows, headings)
    return table
