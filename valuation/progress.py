"""How long work reports on itself."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeAlias, TypeVar

T = TypeVar("T")
# Called with the share done, from 0 to 1, and what is happening. It raises to cancel the work.
Progress: TypeAlias = Callable[[float, str], None]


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
    """Each item, having reported the share of them that is done."""
    for at, item in enumerate(items):
        progress(at / len(items), doing)
        yield item
