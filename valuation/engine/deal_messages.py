"""Words about some of the deals. They are put together only when someone asks to read them."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from valuation.arrays import Ints, Mask, Texts, first_of_group, group_numbers, same_text


class DealMessage(NamedTuple):
    """`text` is the words, or gives them for the positions that it is passed."""

    where: Mask
    text: str | Callable[[Ints], Texts]

    def among(self, positions: Ints) -> "DealMessage":
        """The same message on a subset of the deals."""
        text = self.text
        if isinstance(text, str):
            return DealMessage(self.where[positions], text)
        return DealMessage(self.where[positions], lambda chosen: text(positions[chosen]))


def in_use(messages: Iterable[DealMessage]) -> list[DealMessage]:
    """The messages that are about any deal."""
    return [message for message in messages if message.where.any()]


def anywhere(messages: Iterable[DealMessage], count: int) -> Mask:
    """The deals that any of these messages is about."""
    found = np.zeros(count, dtype=bool)
    for message in messages:
        found |= message.where
    return found


def message_texts(
    messages: Iterable[DealMessage], count: int, *, first_only: bool = False
) -> Texts:
    """Each deal's distinct messages, joined, or only the first that applies."""
    texts = same_text(count)
    said = np.zeros(count, dtype=bool)
    earlier: list[Texts] = []
    for where, text in in_use(messages):
        positions = np.flatnonzero(where & ~said if first_only else where)
        if not len(positions):
            continue
        words = same_text(count)
        words[positions] = text if isinstance(text, str) else text(positions)
        for others in earlier:
            positions = positions[others[positions] != words[positions]]
        texts[positions[said[positions]]] += "; "
        texts[positions] += words[positions]
        said[positions] = True
        earlier.append(words)
    return texts


def by_case(phrase: Callable[..., str], *columns: Ints | Mask) -> Callable[[Ints], Texts]:
    """Words that depend on these columns, made once for each distinct case."""

    def texts(positions: Ints) -> Texts:
        chosen = [column[positions] for column in columns]
        codes = group_numbers(*chosen)
        first = first_of_group(codes)
        cases = zip(*(column[first].tolist() for column in chosen), strict=True)
        phrases: Texts = np.array([phrase(*case) for case in cases], dtype=object)[codes]
        return phrases

    return texts
