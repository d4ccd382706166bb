"""Cutting long work into pieces that fit in memory and report their progress."""

from collections.abc import Iterator, Sequence
from typing import TypeVar

from valuation.progress import Progress

T = TypeVar("T")
_CELLS_AT_ONCE = 120_000


def unwatched(share: float, doing: str) -> None:
    """The progress callback for work that nobody is watching."""


def between(progress: Progress, start: float, end: float) -> Progress:
    """The callback for the part of the work that runs from one share to another."""
    return lambda share, doing: progress(start + share * (end - start), doing)


def stages(items: Sequence[T], progress: Progress) -> Iterator[tuple[T, Progress]]:
    """Each item, with the callback for its equal share of the work."""
    for at, item in enumerate(items):
        yield item, between(progress, at / len(items), (at + 1) / len(items))


def reported(items: Sequence[T], progress: Progress, doing: str) -> Iterator[T]:
    for at, item in enumerate(items):
        progress(at / len(items), doing)
        yield item


def blocks(rows: int, width: int, progress: Progress, doing: str) -> Iterator[slice]:
    """The rows of a matrix too large to build at once, a few at a time."""
    size = max(1, _CELLS_AT_ONCE // max(width, 1))
    for start in reported(range(0, rows, size), progress, doing):
        yield slice(start, min(start + size, rows))
