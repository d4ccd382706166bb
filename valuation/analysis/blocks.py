"""Cutting a matrix of samples into pieces that fit in memory."""

from collections.abc import Iterator

from valuation.progress import Progress, reported

_CELLS_AT_ONCE = 120_000


def blocks(rows: int, width: int, progress: Progress, doing: str) -> Iterator[slice]:
    """The rows of a matrix too large to build at once, a few at a time."""
    size = max(1, _CELLS_AT_ONCE // max(width, 1))
    for start in reported(range(0, rows, size), progress, doing):
        yield slice(start, min(start + size, rows))
