"""Which of a table's rows to show, and in what order. Each distinct value is looked at once."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from app.tables.formats import shown
from app.tables.table import Column
from valuation.arrays import Floats, Mask, Texts
from valuation.equations.dates import to_days


@dataclass(frozen=True)
class ColumnFilter:
    """Keeps the values from `low` to `high` that are in `only`, if given, and not in `without`."""

    only: tuple[Any, ...] | None = None
    without: tuple[Any, ...] = ()
    low: float | str | None = None  # A date is ISO text.
    high: float | str | None = None

    def ticks(self, values: Texts) -> Mask:
        series = pd.Series(values, dtype=values.dtype)
        kept = series.isin(self.only) if self.only is not None else ~series.isin(self.without)
        return np.array(kept)

    def keeps(self, values: Texts) -> Mask:
        kept = self.ticks(values)
        for end, within in ((self.low, np.greater_equal), (self.high, np.less_equal)):
            if isinstance(end, str):
                kept &= within(to_days(pd.Series(values).fillna("")), np.datetime64(end))
            elif end is not None:
                kept &= within(numbers_in(values), end)
        return kept


class ColumnIndex:
    """What sorting and searching need of a column. It is kept until the values change."""

    def __init__(self, column: Column, values: Texts) -> None:
        self.column, self.values = column, values

    @cached_property
    def ranks(self) -> Floats:
        return ranks(self.values, self.column)

    def having(self, word: str) -> Mask:
        """The rows with this word in them."""
        codes, texts = self._searchable
        return np.append(having(word, texts), False)[codes]

    @cached_property
    def _searchable(self) -> tuple[Texts, list[str]]:
        codes, distinct = pd.factorize(self.values)
        narrowest = np.min_scalar_type(-len(distinct) - 1)
        return codes.astype(narrowest), search_texts(distinct, self.column)


def numbers_in(values: Texts) -> Floats:
    """NaN for a blank, and for words that stand in for a figure."""
    return pd.to_numeric(pd.Series(values), errors="coerce").to_numpy(float)


def search_texts(values: Texts, column: Column) -> list[str]:
    """Each value as it is shown, and as it might be typed."""
    if column.style == "text":
        return [shown(value, "text").casefold() for value in values]
    texts = map(column.text, values)
    if column.numeric:
        return [f"{text} {text.replace(',', '').replace('−', '-')}".casefold() for text in texts]
    return [f"{value} {text}".casefold() for value, text in zip(values, texts, strict=True)]


def having(word: str, texts: Sequence[str]) -> Mask:
    """The texts with this word in them. A number matches whole: 700 is not in 3,700 or 7000."""
    if not word[0].isdigit():
        return np.array([word in text for text in texts], dtype=bool)
    ending = r"(?!\d|,\d{3}(?!\d)|\.\d*[1-9])" if word[-1].isdigit() else ""
    whole = re.compile(rf"(?<!\d)(?<!\d[.,]){re.escape(word)}{ending}").search
    return np.array([word in text and bool(whole(text)) for text in texts], dtype=bool)


def ranks(values: Texts, column: Column) -> Floats:
    """Numbers that sort as the values should. Blanks are NaN, which sorts last either way."""
    if column.numeric:
        return numbers_in(values)
    codes, distinct = pd.factorize(values)
    texts = [
        (shown(v, "country") if column.style == "country" else str(v)).casefold() for v in distinct
    ]
    places = np.full(len(texts) + 1, np.nan)
    in_order = [at for at in sorted(range(len(texts)), key=texts.__getitem__) if texts[at]]
    places[in_order] = np.arange(len(in_order))
    return places[codes]
