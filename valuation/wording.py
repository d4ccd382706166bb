"""Counts, lists and names, worded alike in every layer."""

import itertools
from collections.abc import Container, Iterable


def counted(count: int, noun: str, plural: str = "") -> str:
    """1 deal, 1,250 deals."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def listed(
    words: Iterable[str], most: int | None = None, separator: str = ", ", joiner: str = "and"
) -> str:
    """A, B and C. Of more than `most` words, the last place counts the rest: A, B and 5 others.

    Words that have commas of their own need the separator "; ", which is kept before the joiner.
    """
    items = list(words)
    if most is not None and len(items) > most:
        items[most - 1 :] = [f"{len(items) - most + 1:,} others"]
    before_last = " " if separator == ", " else separator
    return f"{before_last}{joiner} ".join(filter(None, (separator.join(items[:-1]), *items[-1:])))


def unused_name(stem: str, taken: Container[str], separator: str) -> str:
    """The stem or, if that is taken, the first free one of stem 2, stem 3 and so on."""
    numbered = (f"{stem}{separator}{number}" for number in itertools.count(2))
    return next(name for name in itertools.chain([stem], numbered) if name not in taken)
