"""Numbers with a decimal point or a decimal comma, and the text around them made plain."""

import re
import unicodedata
from decimal import Decimal

from app.readers.files.cells import Cell, cell_text
from valuation.errors import InputError

DECIMAL_MARKS = ("point", "comma")
# What may be a number within a longer text; `exact_number` decides.
NUMBER = r"(?:\d(?:\d|[.,']\d| \d{3}(?!\d))*|[.,]\d+)(?:[eE][-+]?\d{1,3}(?!\d))?"
# How publishers and analysts say that there is no figure.
NOT_AVAILABLE = frozenset(
    ("n/a", "n.a.", "n.a", "na", "nan", "null", "none", "..", "...", "--", "-", "?", "#n/a")
)
RAISED = "[⁰¹²³⁴-ⁿⁱ₀-₉ªʰ-ʸˡ-ˣᴬ-ᵪᶜᶠᶻ①-⒛ⓐ-ⓩ]+"  # Also lowered and circled.
_PLAIN_MARKS = str.maketrans(
    dict.fromkeys("−–—‐‑‒", "-")
    | dict.fromkeys("’‘", "'")
    | dict.fromkeys("\u200b\u200e\u200f\ufeff")
)


def _grammar(mark: str, group: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<group>[{group} '])\d{{3}}(?:(?P=group)\d{{3}})*"
    lakhs = r"|[1-9]\d?(?:,\d\d)+,\d{3}" if group == "," else ""
    whole = rf"(?:\d+|{grouped}{lakhs})"
    return re.compile(rf"[-+]?(?:{whole}(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][-+]?\d{{1,3}})?")


_GRAMMARS = {"point": _grammar(".", ","), "comma": _grammar(",", ".")}
_TO_PYTHON = {"point": str.maketrans("", "", ", '"), "comma": str.maketrans(",", ".", ". '")}


def tidy(text: str) -> str:
    """The text with plain spaces, dashes and digits, and trimmed."""
    if not text.isascii():
        # A footnote's raised digit or letter must not become part of the number.
        text = re.sub(RAISED, "*", text)
        text = unicodedata.normalize("NFKC", text).translate(_PLAIN_MARKS)
    return " ".join(text.split())


def folded(text: str) -> str:
    """Tidy text without case or accents, for looking words up."""
    return unaccented(tidy(text)).lower()


def unaccented(text: str) -> str:
    if text.isascii():
        return text
    # Only the European accents: in Hindi or Thai, a combining mark is a vowel.
    return unicodedata.normalize(
        "NFC", re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", text))
    )


def exact_number(text: str, decimal: str) -> Decimal:
    """Tidy text as a decimal, so that 1.1 thousand is exactly 1,100."""
    if _GRAMMARS[decimal].fullmatch(text):
        return Decimal(text.translate(_TO_PYTHON[decimal]))
    if any(grammar.fullmatch(text) for grammar in _GRAMMARS.values()):
        raise InputError(f"“{text}” does not fit the column, which has a decimal {decimal}.")
    raise InputError(f"“{text}” is not a number.")


def bare_words(cell: Cell) -> str:
    """A heading or a name without its case and punctuation."""
    return " ".join(re.findall(r"[^\W_]+", tidy(cell_text(cell)).casefold()))
