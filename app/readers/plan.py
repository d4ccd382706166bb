"""What an import would do, worked out before anything is changed."""

from dataclasses import dataclass

from db import Change
from valuation.progress import Progress

__all__ = ["ImportPlan", "Progress", "part_of"]


@dataclass(frozen=True)
class ImportPlan:
    change: Change
    messages: tuple[str, ...] = ()  # Sentences for the analyst: what was read, chosen and doubted.


def part_of(progress: Progress | None, start: float, end: float) -> Progress:
    """The callback for a step that takes up this stretch of the whole."""

    def report(share: float, doing: str) -> None:
        if progress:
            progress(start + share * (end - start), doing)

    return report
