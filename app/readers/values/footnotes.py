"""Footnote marks in cells and headings: [5], *, † and anything raised."""

import re
from collections.abc import Iterable

from app.readers.files.cells import Cell
from app.readers.values.numbers import RAISED

# [m], [k], [b] and [t] may be scales, and (5) may restate a number.
_BRACKETED = r"\[(?:\d{1,3}|[ac-jlnp-su-z]|(?i:note|nb|fn) ?\w{1,2}|citation needed)\]|\([acde]\)"
_MARK = rf"(?:⁽?{RAISED}(?:\)$)?|[*∗†‡§¶]|{_BRACKETED})"
MARKS = re.compile(rf"{_MARK}(?:,? ?{_MARK})*")
# After a sign of arithmetic, as in "5*(2)", the digit is part of a sum.
_NUMBERED = re.compile(
    r"(?P<rest>\D*\d[^()]*(?<![-+−–*∗×·/÷^\s])(?<![\d\s][xX]))\s*\((?P<mark>[1-9])\)"
)
ANY_NUMBERED = "123456789"


def without_footnotes(text: str) -> str:
    """The text without its marks. A mark that may be part of a number stays, as in 2*10 and 10⁶."""

    def removed(mark: re.Match[str]) -> str:
        before, after = text[: mark.start()].rstrip(), text[mark.end() :].lstrip()
        is_inside = re.search(r"\d", before) and re.match(r"[.,]?\d", after)
        is_power = mark[0] in ("⁶", "⁹") and re.search(r"(?<![\d.,])10$", before)
        closing = ")" * (mark[0].count(")") > mark[0].count("(") and "(" in before)
        return mark[0] if is_inside or is_power else closing or " "

    return " ".join(MARKS.sub(removed, text).split()) or text


def unmarked(cells: Iterable[Cell], numbered: str = "") -> dict[Cell, str]:
    """Each of these cells that has footnote marks, and its text without them.

    A digit in brackets, as in "854 (1)", is a mark only if it is one of those `numbered`.
    """
    bare: dict[Cell, str] = {}
    for cell in dict.fromkeys(cells):
        if not isinstance(cell, str):
            continue
        number = numbered and cell.endswith(")") and _NUMBERED.fullmatch(cell)
        text = f"{number['rest']}*" if number and number["mark"] in numbered else cell
        if MARKS.search(text) and (plain := without_footnotes(text)) != " ".join(cell.split()):
            bare[cell] = plain
    return bare
