"""Rows that open: a summary row stands for several of a table's rows."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from valuation.arrays import Floats, Ints, Mask, Texts, are_equal, first_of_group, same_memory

if TYPE_CHECKING:
    from app.tables.table import Column, Table

ALONE = -1


class Outline:
    """The table's own rows come first, in `body`, and then a summary row for each group."""

    def __init__(self, groups: Ints) -> None:
        """`groups` has a number from 0 for each row, or ALONE."""
        self.groups, self.body = groups, len(groups)
        self.grouped = np.flatnonzero(groups != ALONE)
        self.of_grouped = groups[self.grouped]
        self.sizes = np.bincount(self.of_grouped)
        self.firsts = self.grouped[first_of_group(self.of_grouped)]

    @classmethod
    def of(cls, keys: Ints) -> "Outline | None":
        """A group for each key, from 0 up, that several rows have. None if there is none."""
        if not (shared := np.bincount(keys) > 1).any():
            return None
        return cls(np.where(shared, np.cumsum(shared) - 1, ALONE)[keys])

    def is_summary(self, row: int) -> bool:
        return row >= self.body

    def summary_of(self, row: int) -> int | None:
        """A summary is its own."""
        if self.is_summary(row):
            return row
        return None if self.groups[row] == ALONE else self.body + int(self.groups[row])

    def members(self, summary: int) -> Ints:
        return self.grouped[np.flatnonzero(self.of_grouped == summary - self.body)]

    def under(self, rows: Ints) -> Mask:
        """The rows of the body whose summaries are among these rows."""
        chosen = np.zeros(len(self.sizes) + 1, dtype=bool)  # The last is for those alone.
        chosen[rows[rows >= self.body] - self.body] = True
        return chosen[self.groups]

    def spelt_out(self, rows: Ints, places: Floats | None) -> Ints:
        """These rows, with each summary's own in its place, in the order of `places`."""
        under = self.under(rows)
        members = in_order(np.flatnonzero(under), places)
        others = rows[rows < self.body]
        others = others[~under[others]]
        slots = np.zeros(self.body + len(self.sizes), dtype=np.int64)
        slots[rows] = np.arange(len(rows))
        slots[members] = slots[self.body + self.groups[members]]
        return in_order(np.concatenate([others, members]), slots)

    def sums(self, values: Floats | Mask) -> Floats:
        """Each group's sum of these values of the body."""
        return np.asarray(np.bincount(self.of_grouped, values[self.grouped]), dtype=float)

    def common(self, values: Texts) -> Texts:
        """The value that all of each group's rows have, or else a blank."""
        first = values[self.firsts]
        # Copying thousands of texts takes longer than comparing them.
        own = values if len(self.grouped) == self.body else values[self.grouped]
        unlike = own != (first if len(first) == 1 else first[self.of_grouped])
        differs = np.bincount(self.of_grouped[unlike], minlength=len(first)) > 0
        return np.where(differs, "" if values.dtype == object else np.nan, first)

    def arranged(self, kept: Ints, places: Floats | None, opened: Mask) -> tuple[Ints, Mask]:
        """The rows to show, and the groups that have their summaries among them.

        `kept` is in order, and `places` ranks every row. A summary would be untrue of only some of
        its rows, so those are shown by themselves.
        """
        groups = self.groups[kept]
        whole = np.bincount(groups[groups != ALONE], minlength=len(self.sizes)) == self.sizes
        under = np.append(whole, False)[groups]
        alone, members, shown = kept[~under], kept[under], np.flatnonzero(whole)
        top = np.concatenate([alone, self.body + shown])
        keys: list[Texts] = [np.concatenate([alone, self.firsts[shown]])]
        if places is not None:
            # Where its rows differ, a summary sorts as the first of them does.
            leaders = np.concatenate([alone, members[first_of_group(groups[under])]])
            keys.append(np.where(np.isnan(places[top]), places[leaders], places[top]))
        slots = np.zeros(self.body + len(self.sizes), dtype=np.int64)
        slots[top[np.lexsort(keys)]] = np.arange(len(top))
        members = members[opened[self.groups[members]]]
        slots[members] = slots[self.body + self.groups[members]]
        return in_order(np.concatenate([top, members]), slots), whole


def in_order(rows: Ints, places: Floats | Ints | None) -> Ints:
    """The rows by their `places`, if the table is sorted. Ties keep their order."""
    return rows if places is None else rows[np.argsort(places[rows], kind="stable")]


def with_summaries(
    table: "Table", outline: Outline, own: Mapping[str, Texts], earlier: "Table | None" = None
) -> "Table":
    """The table with a summary row for each group: what its rows have in common, or `own`.

    A column that is as it was in an `earlier` table is shared with it, and not copied again.
    """
    body = table.rows.assign(key=table.rows[table.key])
    own = {**own, "key": "\n" + np.asarray(body["key"], dtype=object)[outline.firsts]}
    if earlier and not (earlier.outline and np.array_equal(earlier.outline.groups, outline.groups)):
        earlier = None
    columns = {}
    for name, column in body.items():
        values, summaries = np.asarray(column), own.get(str(name))
        whole = _unchanged(earlier, str(name), values, summaries) if earlier else None
        if whole is None:
            summaries = outline.common(values) if summaries is None else summaries
            whole = np.concatenate([values, summaries])
        columns[name] = pd.Series(whole, dtype=whole.dtype, copy=False)
    rows = pd.DataFrame(columns, copy=False)
    return replace(table, rows=rows, key="key", outline=outline, summarised=body)


def _unchanged(earlier: "Table", name: str, values: Texts, summaries: Texts | None) -> Texts | None:
    """The earlier table's column, if it has these very values and any summaries that are given."""
    before = earlier.summarised
    if before is None or name not in before or not same_memory(values, np.asarray(before[name])):
        return None
    whole = np.asarray(earlier.rows[name])
    return whole if summaries is None or are_equal(whole[len(values) :], summaries) else None


def differing_text(values: Texts, column: "Column") -> str:
    """What a summary shows in place of its rows' values, where they are not all the same."""
    if column.numeric:
        if not len(given := values[~np.isnan(values)]):
            return ""
        if column.name in ("band_mhz", "mhz", "term_years") and given.min() < given.max():
            return f"{column.text(given.min())}–{column.text(given.max())}"
    elif not (values != "").any():
        return ""
    return "Various"
