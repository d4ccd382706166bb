"""What a heading says of a column of holdings, and which text names a licence."""

import re
from collections.abc import Iterable
from dataclasses import replace
from decimal import Decimal
from functools import lru_cache

from app.readers.deals.headings import heading_as, heading_refusal, mentions
from app.readers.tabular.layout import Heading
from app.readers.values.footnotes import without_footnotes
from app.readers.values.numbers import folded
from valuation.errors import InputError
from valuation.inputs.holdings import HOLDING_FIELDS

_USUAL_WORDS = {
    "id": "holding id",
    "licence": "band|band mhz|spectrum band|frequency band|licence band|target licence"
    "|frequenzband|frequenzbereich|lizenz",
    "holder": "operator|licensee|licencee|licence holder|carrier|company|mno|incumbent|owner"
    "|betreiber|netzbetreiber|inhaber|lizenznehmer|zuteilungsinhaber|unternehmen",
    "area": "region|licence area|market|market area|zone|city|geographic area|location|circle"
    "|gebiet|bundesland",
    "population_year": "year of population|census year|pop year|populations year",
    "reference": "ref|licence number|licence no|licence id|licence ref",
    "excluded": "exclude|exclusion|exclusion reason|reason excluded|left out",
    "notes": "note|comment|comments|remarks|bemerkung|bemerkungen",
}
_FIELD_OF = {
    words: name
    for name, text in _USUAL_WORDS.items()
    for words in (name.replace("_", " "), *text.split("|"))
}
# For each number, in the order of trial: what points to it, and what else its heading may say.
_NUMBERS = {
    "share": (
        r"\b(share|fraction|proportion|coverage|\w*anteil)\b"
        r"|(%|\bper ?cent|\bpct).*\bpop|\bpop.*(%|cent\b)",
        "share fraction proportion coverage covered percent percentage per cent pct % of in the as "
        "a home homes national total country population pop pops census anteil bevolkerungsanteil",
    ),
    "population": (r"\b(population|pops?|people|persons|residents|inhabitants)\b", "residents erp"),
    "weight": (
        r"\b(weight(s|ing)?|gewicht)\b",
        "weight weights weighting price area relative gewicht",
    ),
    "mhz": (
        r"\b([kmg]hz|bandwidth|bandbreite|bw|holdings?|held)\b",
        "held holding holdings bw current",
    ),
}
YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d(?!\d)")
_BAND_NAME = re.compile(r"(\d+(?:\.\d+)?) ?([mg]hz)?(?: band)?")


def words_of(label: str) -> str:
    """A heading in lower case, without its punctuation or footnote marks."""
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", without_footnotes(label))
    text = re.sub(r"(?<=[a-z])(?=\d)", " ", folded(text).replace("'", ""))
    return re.sub(r"\blicense\b", "licence", " ".join(re.findall(r"[^\W_]+|%", text)))


def field_mentioned(label: str) -> str:
    """The field that a heading speaks of, whatever else it says."""
    words = words_of(label)
    named = _FIELD_OF.get(words.removesuffix(" name"))
    found = named or next((n for n, (sign, _) in _NUMBERS.items() if re.search(sign, words)), "")
    return found or "population" * mentions("population", label)


@lru_cache(maxsize=4096)
def holding_heading(label: str) -> Heading:
    """The field that a heading names, if every word in it is understood."""
    if not (name := field_mentioned(label)):
        return Heading()
    heading = holding_heading_as(name, label)
    return Heading() if heading.unread or heading_refusal(name, label) else heading


def holding_heading_as(name: str, label: str) -> Heading:
    """A heading taken as this field's, with its units and the words that are not understood."""
    if name not in _NUMBERS:
        return Heading(name)
    words, known = words_of(label).split(), _NUMBERS[name][1].split()
    if name in ("share", "weight"):
        is_percent = name == "share" and re.search(r"%|cent|\bpct\b", " ".join(words))
        unread = (word for word in words if word not in known and not YEAR.fullmatch(word))
        return Heading(name, unit="percent" if is_percent else None, unread=tuple(unread))
    spaced = re.sub(r"(?<=[A-Za-z])(?=(19|20)\d\d\b)", " ", label)
    heading = heading_as(name, spaced)
    years = YEAR.findall(label) if name == "population" else []
    unread = (word for word in heading.unread if word.lower() not in known)
    return replace(heading, unread=(*unread, *(years if len(set(years)) > 1 else ())))


def holding_field_named(text: str) -> str:
    """The field that --map or --set names, by its name or in its usual words."""
    if name := text if text in HOLDING_FIELDS else holding_heading(text).field:
        return name
    fields = ", ".join(HOLDING_FIELDS)
    raise InputError(f"A holding has no field “{text}”. The fields are {fields}.")


class LicenceNames:
    """The study's licences, found however their names are spaced or their bands written."""

    def __init__(self, names: Iterable[str] = ()) -> None:
        self.names = list(dict.fromkeys(names))
        self._keys = [_licence_key(name) for name in self.names]

    def own(self, text: str) -> str:
        """The study's name for it, if just one fits; otherwise the text."""
        key = _licence_key(text)
        is_sole = text not in self.names and self._keys.count(key) == 1
        return self.names[self._keys.index(key)] if is_sole else text

    def is_licence(self, text: str) -> bool:
        """Whether it is one of them, or reads as a band, as "26 GHz" does."""
        band = _BAND_NAME.fullmatch(folded(text))
        return _licence_key(text) in self._keys or bool(band and band[2])

    def within(self, title: str) -> str:
        """The one licence that a title or a sheet's name speaks of, if there is one."""
        if self.is_licence(title):
            return title
        bands = re.findall(r"(?i)(?<![\d.,x×])\d+(?:\.\d+)? ?[mg]hz", title)
        is_sole = len(bands) == 1 and len(re.findall(r"\d[\d.]*", YEAR.sub("", title))) == 1
        return bands[0] if is_sole and self.own(bands[0]) in self.names else ""


def _licence_key(text: str) -> str | Decimal:
    if band := _BAND_NAME.fullmatch(folded(text)):
        return Decimal(band[1]) * (1000 if band[2] == "ghz" else 1)
    return folded(text).replace(" ", "")
