"""What an import would do, worked out before anything is changed."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeAlias

if TYPE_CHECKING:
    from db import Change

# The share done, from 0 to 1, and what is happening. It raises to cancel.
Progress: TypeAlias = Callable[[float, str], None]


@dataclass(frozen=True)
class ImportPlan:
    change: "Change"
    messages: tuple[str, ...] = ()  # Sentences for the analyst: what was read, chosen and doubted.


def part_of(progress: Progress | None, start: float, end: float) -> Progress:
    """The callback for a step that takes up this stretch of the whole."""

    def report(share: float, doing: str) -> None:
        if progress:
            progress(start + share * (end - start), doing)

    return report
