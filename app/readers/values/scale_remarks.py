"""Scales that are given in passing, in a title, a heading or a footnote."""

import re

from app.readers.values.heading_words import is_harmless
from app.readers.values.money import LINKING_WORDS, MoneyUnit, currencies_of, money_unit
from app.readers.values.numbers import tidy
from app.readers.values.scales import SCALES

_POPULATION_SCALE = re.compile(
    r"(?i)\bpop(?:ulations?|s)?(?: figures)?(?: is| are|:)? (?:in |\(|\(in )'?(\w+)\)?"
)
_WORDS_THAT_ARE_CODES = {"all", "top", "try", "cup", "pen", "mad", "bob", "gel", "sos", "r", "won"}


def population_scale(text: str) -> int | None:
    """The power of ten in a title or a footnote that says "population in thousands"."""
    found = _POPULATION_SCALE.search(tidy(text))
    unit = money_unit(found[1]) if found else None
    return unit.powers[0] if unit and len(unit.powers) == 1 and not unit.sign else None


def scale_mentioned(text: str) -> bool:
    """Whether a title or a footnote says something like "prices in EUR m"."""
    text = tidy(text)
    # "Prices and population in millions" is about both.
    if population_scale(text) and not re.search(r"(?i)(\band|[&,/]) ?pop", text):
        text = _POPULATION_SCALE.sub(" ", text, count=1)
    text = re.sub(r"\((?=\w+\))", "in ", re.sub(r"(?i)(?<=\bin )1[ ,.]?000\b", "thousands", text))
    words = re.findall(r"[^\s()\[\],.;:]+", text)
    for before, word, after in zip(["", *words], words, [*words[1:], ""], strict=False):
        unit = None if is_harmless(word) or before[-1:].isdigit() else unit_among_words(word)
        if unit and unit.powers:
            is_spelt_out = len(word) > 4 and (word.lower() in SCALES or len(words) == 1)
            # "(b)" numbers a footnote.
            is_led = before.lower() in LINKING_WORDS and word != "b"
            is_money = unit.sign or currencies_of(before) or currencies_of(after)
            if is_spelt_out or is_led or is_money or word[0] == "'":
                return True
    return False


def unit_among_words(text: str) -> MoneyUnit | None:
    """As `money_unit`, but "all" and "top" are currencies only in capitals."""
    is_word = text.strip().lower() in _WORDS_THAT_ARE_CODES and not text.isupper()
    return None if is_word else money_unit(text)
