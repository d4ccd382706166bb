"""How much room text takes, in points: Arial's widths, and the styles' spacing.

Every style has an exact line height, so that a word processor gives a line the height counted here.
"""

import re
from functools import cache, lru_cache
from typing import NamedTuple
from unicodedata import east_asian_width
from xml.etree import ElementTree

from app.writers.report.template import STYLES, TEXT_WIDTH

TWIPS_A_POINT = 20
_W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
# In thousandths of the font's size. Liberation Sans, which stands in for Arial, has the same.
_WIDTHS = {
    222: "'ijl‘’",
    278: " !,./:;I[\\]ft|",
    333: "()-`r“”{}",
    389: '"*',
    500: "Jcksvxyz^",
    556: "0123456789#$?L_abdeghnopqu–†€£",
    584: "+<=>~×÷−",
    611: "FTZ",
    667: "&ABEKPSVXY",
    722: "CDHNRUw",
    778: "GOQ",
    833: "Mm",
    1015: "%W@—…",
}
_BOLD = 1.09
# A line may end after a space, or between a hyphen and a letter.
_WORDS = re.compile(r".+?(?: +|(?<=\w-)(?=[^\W\d])|$)")


class Look(NamedTuple):
    """What a paragraph style does to the room that its text takes."""

    size: float
    line: float
    around: float  # the space before and after it, and any rule under it
    indent: float
    bold: bool


def text_width(text: str, size: float, *, bold: bool = False) -> float:
    return size * _ems(text) * (_BOLD if bold else 1)


def line_count(text: str, room: float, size: float, *, bold: bool = False) -> int:
    """The lines that the text wraps to. It errs towards more."""
    room_ems, count = room / text_width("n", size, bold=bold) * _ems("n"), 0
    for line in text.split("\n"):
        count, used = count + 1, 0.0
        for word in _WORDS.findall(line) if _ems(line) > room_ems else ():
            if used and used + _ems(word.rstrip()) > room_ems:
                count, used = count + 1, 0.0
            if _ems(word.rstrip()) > room_ems:  # It is broken, as a web address may be.
                more, used = divmod(1.06 * _ems(word), room_ems)
                count += int(more)
            else:
                used += _ems(word)
    return count


def paragraph_height(text: str, style: str) -> float:
    look = look_of(style)
    room = TEXT_WIDTH.pt - look.indent - 2
    return look.around + look.line * line_count(text, room, look.size, bold=look.bold)


@cache
def look_of(style: str) -> Look:
    def points(path: str, attribute: str, a_point: int = TWIPS_A_POINT) -> float:
        found = _setting(style, path)
        return float(found.get(_W + attribute, 0)) / a_point if found is not None else 0.0

    spacing = [points("pPr/spacing", side) for side in ("before", "after")]
    return Look(
        points("rPr/sz", "val", 2),
        points("pPr/spacing", "line"),
        sum(spacing) + points("pPr/pBdr/bottom", "space", 1) + points("pPr/pBdr/bottom", "sz", 8),
        points("pPr/ind", "left"),
        _setting(style, "rPr/b") is not None,
    )


def _setting(style: str, path: str) -> ElementTree.Element | None:
    """The style's own, or else that of the style that it is based on."""
    (declared,) = _styles().findall(f"{_W}style[@{_W}styleId='{style}']")
    found, base = declared.find(_W + path.replace("/", f"/{_W}")), declared.find(f"{_W}basedOn")
    return _setting(base.attrib[f"{_W}val"], path) if found is None and base is not None else found


@cache
def _styles() -> ElementTree.Element:
    return ElementTree.parse(STYLES).getroot()


@lru_cache(maxsize=8192)
def _ems(text: str) -> float:
    return sum(map(_character_ems, text))


@cache
def _character_ems(character: str) -> float:
    unlisted = 1000 if east_asian_width(character) in "WF" else 778 if character.isupper() else 611
    widths = (width for width, listed in _WIDTHS.items() if character in listed)
    return next(widths, unlisted) / 1000
