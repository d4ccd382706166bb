"""Words about some of the deals. They are put together only when someone asks to read them."""

from collections.abc import Callable, Iterable
from functools import cache
from typing import NamedTuple

import numpy as np

from valuation.arrays import Ints, Mask, Texts, first_of_group, group_numbers, same_text


class DealMessage(NamedTuple):
    """`text` is the words, or gives them for the positions that it is passed."""

    where: Mask
    text: str | Callable[[Ints], Texts]

    def among(self, positions: Ints) -> "DealMessage":
        """The same message on a subset of the deals."""
        where, text = self
        if not where.any():  # Most messages are about no deal.
            return DealMessage(np.zeros(positions.shape, dtype=bool), "")
        own = where.take(positions)
        return DealMessage(own, text if isinstance(text, str) else lambda at: text(positions[at]))


def in_use(messages: Iterable[DealMessage]) -> list[DealMessage]:
    """The messages that are about any deal."""
    return [message for message in messages if message.where.any()]


def anywhere(messages: Iterable[DealMessage], count: int) -> Mask:
    """The deals that any of these messages is about."""
    found = np.zeros(count, dtype=bool)
    for message in messages:
        found |= message.where
    return found


def first_texts(messages: Iterable[DealMessage], count: int) -> Texts:
    """The first message that applies to each deal."""
    texts = same_text(count)
    for where, text in reversed(in_use(messages)):
        texts[where] = text if isinstance(text, str) else text(np.flatnonzero(where))
    return texts


def message_texts(messages: Iterable[DealMessage], count: int) -> Texts:
    """Each deal's distinct messages, joined."""
    used = in_use(messages)
    if len(used) < 2:
        return first_texts(used, count)
    texts, said = same_text(count), np.flatnonzero(anywhere(used, count))
    each = [first_texts([message.among(said)], len(said)).tolist() for message in used]
    texts[said] = list(map(cache(_joined), *each))
    return texts


def _joined(*texts: str) -> str:
    return "; ".join(dict.fromkeys(filter(None, texts)))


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
