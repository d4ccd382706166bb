"""Gathering the arrays that a valuation recorded into one long table."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from pandas.api.internals import create_dataframe_from_blocks

from valuation.arrays import Ints, Texts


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
                source.take(deals, out=cells, mode="clip")  # The default mode fills a copy first.
        blocks.append((block, places))
    table: pd.DataFrame = create_dataframe_from_blocks(
        blocks, pd.RangeIndex(len(deals)), pd.Index(list(columns))
    )
    return table
