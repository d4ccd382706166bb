"""A table's columns as arrays. What follows from one column alone outlives edits to others."""

from collections.abc import Mapping
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from valuation.arrays import Days, Ints, Mask, Texts, coded_texts, same_memory
from valuation.equations.dates import to_days
from valuation.inputs.fields import is_given


class FieldValues:
    """One field of every row. The values may not be altered afterwards."""

    def __init__(self, values: ArrayLike) -> None:
        self.values: Texts = np.asarray(values)

    @cached_property
    def given(self) -> Mask:
        """The rows in which it is not blank."""
        return is_given(self.values)

    @cached_property
    def coded(self) -> tuple[Ints, Texts]:
        """For texts: each row's place among the distinct ones, and those."""
        return coded_texts(self.values)

    @cached_property
    def days(self) -> Days:
        """For dates: each row's day, or NaT."""
        if len(self.values) and self.values[0] == "" and not self.given.any():
            return np.full(len(self.values), "NaT", "datetime64[D]")
        return to_days(self.values)


def field_values(table: pd.DataFrame, earlier: Mapping[str, FieldValues]) -> dict[str, FieldValues]:
    """Each column, by name. One that is the very memory of an earlier table's is reused."""
    found = {str(name): FieldValues(column.array) for name, column in table.items()}
    for name in found.keys() & earlier.keys():
        if same_memory(found[name].values, earlier[name].values):
            found[name] = earlier[name]
    return found
