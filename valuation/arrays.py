"""The array types that the mathematics passes around, and numbering their groups."""

from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Mask: TypeAlias = NDArray[np.bool_]
Days: TypeAlias = NDArray[np.datetime64]
Texts: TypeAlias = NDArray[Any]
Numbers: TypeAlias = float | Floats
_MOST_KEYS = 2**63


def same_text(count: int, text: str = "") -> Texts:
    """This many of one text. `np.full` would make a new copy of it for each."""
    texts = np.empty(count, dtype=object)
    texts.fill(text)
    return texts


def same_memory(one: Texts, other: Texts) -> bool:
    """Whether two arrays are the very same values, as a column is after an edit to another."""
    return bool(one.__array_interface__ == other.__array_interface__)


def are_equal(one: Texts, other: Texts) -> bool:
    """Whether two arrays have equal values. Two NaNs are equal."""
    numeric = one.dtype.kind == other.dtype.kind == "f"
    return same_memory(one, other) or np.array_equal(one, other, equal_nan=numeric)


def first_of_group(groups: Ints) -> Ints:
    """The first row of each group, for groups that are numbered from 0."""
    first = np.full(groups.max(initial=-1) + 1, len(groups))
    np.minimum.at(first, groups, np.arange(len(groups)))
    return first[first < len(groups)]


def one_of_group(groups: Ints, count: int) -> Ints:
    """Any one row of each of `count` groups that are numbered from 0; row 0 for an empty one."""
    rows = np.zeros(count, dtype=np.int64)
    rows[groups] = np.arange(len(groups))
    return rows


def coded_texts(texts: Texts) -> tuple[Ints, Texts]:
    """Each text's place among the distinct ones, and those, in order of first appearance."""
    which, distinct = pd.factorize(_identities(texts))
    objects = texts[one_of_group(which, len(distinct))]
    if len(set(objects.tolist())) == len(objects):
        return which, objects
    codes, distinct = pd.factorize(objects)
    return codes[which], distinct


def not_empty(texts: Texts) -> Mask:
    """The cells that hold anything but an empty text."""
    cells = np.asarray(texts, dtype=object)
    to_read = _identities(cells) != id("")
    found: Mask = np.not_equal(cells, "", where=to_read, out=to_read.copy())
    return found


def group_numbers(*columns: Texts) -> Ints:
    """A number for each row, from 0 in order of first appearance, shared by rows that are alike."""
    if len(columns) == 1:
        return pd.factorize(columns[0], use_na_sentinel=False)[0].astype(np.int64, copy=False)
    # Each column is one digit of a key, in a base that is large enough for its values.
    keys, possible = np.zeros(len(columns[0]), dtype=np.int64), 1
    for column in columns:
        digits = column if column.dtype.kind in "bi" else group_numbers(column)
        base = int(digits.max(initial=0)) - int(digits.min(initial=0)) + 1
        if (possible := possible * base) > _MOST_KEYS:
            raise OverflowError("These columns have too many values to be numbered together.")
        keys *= base
        keys += digits
    return group_numbers(keys)


def _identities(texts: Texts) -> Ints:
    """Each text's `id`, which is what an array of objects stores.

    A study holds one object for each distinct text, and comparing these is quicker than reading
    the texts. Equal texts can still be different objects.
    """
    return np.frombuffer(bytes(np.asarray(texts, dtype=object).data), np.intp)
