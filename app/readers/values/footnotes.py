"""Footnote marks in cells and headings: [5], *, † and anything raised."""

import re
from collections.abc import Iterable

from app.readers.files.cells import Cell
from app.readers.values.numbers import RAISED

# [m], [k], [b] and [t] may be scales, and (5) may restate a number.
_BRACKETED = r"\[(?:\d{1,3}|[ac-jlnp-su-z]|(?i:note|nb|fn) ?\w{1,2}|citation needed)\]|\([acde]\)"
_MARK = rf"(?:⁽?{RAISED}(?:\)$)?|[*∗†‡§¶]|{_BRACKETED})"
MARKS = re.compile(rf"{_MARK}(?:,? ?{_MARK})*")


def without_footnotes(text: str) -> str:
    """The text without its marks. A mark that may be part of a number stays, as in 2*10 and 10⁶."""

    def removed(mark: re.Match[str]) -> str:
        before, after = text[: mark.start()].rstrip(), text[mark.end() :].lstrip()
        is_inside = re.search(r"\d", before) and re.match(r"[.,]?\d", after)
        is_power = mark[0] in ("⁶", "⁹") and re.search(r"(?<![\d.,])10$", before)
        closing = ")" * (mark[0].count(")") > mark[0].count("(") and "(" in before)
        return mark[0] if is_inside or is_power else closing or " "

    return " ".join(MARKS.sub(removed, text).split()) or text


def unmarked(cells: Iterable[Cell]) -> dict[Cell, str]:
    """Each of these cells that has footnote marks, and its text without them."""
    marked = (c for c in dict.fromkeys(cells) if isinstance(c, str) and MARKS.search(c))
    return {c: bare for c in marked if (bare := without_footnotes(c)) != " ".join(c.split())}
