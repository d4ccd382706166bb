"""Deals, figures, holdings and scenarios, treated alike: rows with a key and a place.

A place is a number that a row keeps for life and that no other row ever takes. It gives the
order, lets an undo put a row back where it was, and lets history follow a renamed row.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

import numpy as np
import pandas as pd

from valuation.arrays import Ints, Mask
from valuation.errors import InputError
from valuation.inputs.reference import FIGURE_KEY

Subject: TypeAlias = Literal["deal", "figure", "holding", "scenario"]
Key: TypeAlias = tuple[Any, ...]

KEYS: dict[Subject, list[str]] = {
    "deal": ["id"],
    "figure": FIGURE_KEY,
    "holding": ["id"],
    "scenario": ["name"],
}


@dataclass(frozen=True, eq=False)
class Delta:
    """The rows that differ, indexed by place. A changed row is on both sides."""

    before: pd.DataFrame
    after: pd.DataFrame

    @classmethod
    def between(cls, before: pd.DataFrame, after: pd.DataFrame) -> "Delta":
        both = before.index.intersection(after.index)
        if len(both):
            old, new = before.loc[both], after.loc[both]
            changed = np.logical_or.reduce([differs(old[name], new[name]) for name in old.columns])
            before, after = before.drop(both[~changed]), after.drop(both[~changed])
        return cls(before.sort_index(), after.sort_index())

    def counts(self) -> tuple[int, int, int]:
        """How many rows were added, changed and removed."""
        changed = len(self.before.index.intersection(self.after.index))
        return len(self.after) - changed, changed, len(self.before) - changed

    def __bool__(self) -> bool:
        return bool(len(self.before) or len(self.after))


@dataclass(frozen=True, eq=False)
class Rows:
    """A table, with each row's place, rising."""

    subject: Subject
    table: pd.DataFrame
    places: Ints
    next_place: int

    def by_place(self, rows: Ints | slice = slice(None)) -> pd.DataFrame:
        return self.table.iloc[rows].set_axis(self.places[rows])

    def find(self, keys: Sequence[Key]) -> Ints:
        """The row that has each key, or -1."""
        rows = np.arange(len(self.table) if keys else 0)
        columns = [np.asarray(self.table[name]) for name in KEYS[self.subject]]
        # Narrowing first, year before country, spares a small edit an index of the whole table.
        for part, column in reversed(list(enumerate(columns))):
            left = column if len(rows) == len(column) else column[rows]
            values = pd.Series(left, dtype=column.dtype, copy=False)
            rows = rows[values.isin({key[part] for key in keys}).to_numpy()]
        held = zip(*(column[rows].tolist() for column in columns), strict=True)
        row_of = dict(zip(held, rows.tolist(), strict=True))
        return np.array([row_of.get(key, -1) for key in keys], np.int64)

    def delta(
        self,
        remove: Iterable[Key],
        rename: Mapping[str, str],
        put: pd.DataFrame,
        places: Sequence[int] = (),
    ) -> Delta:
        """What removing, then renaming, then adding or replacing comes to."""
        gone = self._existing(list(dict.fromkeys(remove)))
        moved = self._existing([(old,) for old in rename], gone)
        vacated = np.concatenate([gone, moved])
        self._check_free(list(rename.values()), vacated)

        keys = keys_of(put, self.subject)
        rows = self.find(keys)
        rows[np.isin(rows, vacated)] = -1
        if rename:
            row_of = {(new,): row for new, row in zip(rename.values(), moved, strict=True)}
            rows = np.array([row_of.get(*pair) for pair in zip(keys, rows, strict=True)], np.int64)
        after = put.set_axis(self._places_for(rows, places))
        if (only_renamed := ~np.isin(moved, rows)).any():
            names = pd.array(list(rename.values()), "str")[only_renamed]
            renamed = self.by_place(moved[only_renamed]).assign(**{KEYS[self.subject][0]: names})
            after = pd.concat([after, renamed])
        return Delta.between(self.by_place(np.union1d(vacated, rows[rows >= 0])), after)

    def after(self, delta: Delta) -> "Rows":
        if not delta:
            return self
        rows = np.searchsorted(self.places, delta.before.index)
        if delta.before.index.equals(delta.after.index):
            return Rows(self.subject, self._replaced(rows, delta), self.places, self.next_place)
        places = np.concatenate([self.places, delta.after.index.to_numpy(np.int64)])
        kept = np.delete(np.arange(len(places)), rows)
        kept = kept[np.argsort(places[kept], kind="stable")]
        next_place = max(self.next_place, int(places.max()) + 1)
        return Rows(self.subject, _picked(self.table, delta.after, kept), places[kept], next_place)

    def _replaced(self, rows: Ints, delta: Delta) -> pd.DataFrame:
        """The table with these rows replaced. Columns that stay the same are shared, not copied."""
        columns = dict(self.table.items())
        for name, new in delta.after.items():
            if differs(delta.before[name], new).any():
                columns[name] = columns[name].copy()
                columns[name].iloc[rows] = new.to_numpy()
        return pd.DataFrame(columns, copy=False)

    def _existing(self, keys: list[Key], gone: Ints | tuple[()] = ()) -> Ints:
        rows = self.find(keys)
        if len(absent := np.flatnonzero((rows < 0) | np.isin(rows, gone))):
            raise InputError(f"The study has no {self.subject} “{key_text(keys[absent[0]])}”.")
        return rows

    def _check_free(self, names: list[str], vacated: Ints) -> None:
        field, seen = KEYS[self.subject][0], set()
        word = "ID" if field == "id" else field
        rows = self.find([(name,) for name in names])
        for name, held in zip(names, (rows >= 0) & ~np.isin(rows, vacated), strict=True):
            if not name.strip():
                raise InputError(f"A {self.subject}'s {word} must not be blank.", field)
            if held or name in seen:
                raise InputError(f"Another {self.subject} has the {word} “{name}”.", field)
            seen.add(name)

    def _places_for(self, rows: Ints, wanted: Sequence[int]) -> Ints:
        """A matched row's own place; else the wanted one, if it is free; else a new one."""
        places = np.full(len(rows), -1, np.int64)
        if wanted and len(wanted) == len(rows):
            places[:] = np.where(pd.Index(wanted).isin(self.places), -1, wanted)
        places[rows >= 0] = self.places[rows[rows >= 0]]
        first = max(self.next_place, int(places.max(initial=-1)) + 1)
        new = places < 0
        places[new] = first + np.arange(new.sum())
        return places


def _picked(first: pd.DataFrame, second: pd.DataFrame, rows: Ints) -> pd.DataFrame:
    """These rows of one table followed by another."""
    breaks = np.flatnonzero((np.diff(rows) != 1) | (rows[1:] == len(first))) + 1
    if not len(rows) or len(breaks) > 20:
        return pd.concat([first, second]).take(rows).reset_index(drop=True)
    # A small edit leaves a few long runs, which are far quicker to copy than single rows.
    runs = [
        first.iloc[run[0] : run[-1] + 1] if run[0] < len(first) else second.iloc[run - len(first)]
        for run in np.split(rows, breaks)
    ]
    return pd.concat(runs, ignore_index=True)


def keys_of(table: pd.DataFrame, subject: Subject) -> list[Key]:
    return list(zip(*(np.asarray(table[name]).tolist() for name in KEYS[subject]), strict=True))


def key_text(key: Key) -> str:
    return " ".join(map(str, key))


def differs(old: pd.Series, new: pd.Series) -> Mask:
    """Where two columns differ. Two blanks are the same."""
    left, right = np.asarray(old), np.asarray(new)
    unequal: Mask = left != right
    return unequal & ~(np.isnan(left) & np.isnan(right)) if left.dtype.kind == "f" else unequal
