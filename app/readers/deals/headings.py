"""What a column's heading says: which field it holds, and in what scale, currency or unit."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

from app.readers.tabular.layout import Heading
from app.readers.values.bandwidth_words import PAIRED, UNPAIRED, is_paired
from app.readers.values.field_value import AMOUNTS
from app.readers.values.footnotes import MARKS
from app.readers.values.heading_words import YEARLY_WORDS, is_harmless, is_yearly, other_meaning
from app.readers.values.money import LINKING_WORDS, MoneyUnit, currencies_of
from app.readers.values.numbers import folded, tidy, unaccented
from app.readers.values.quantities import FREQUENCY_POWERS, YEARS_IN
from app.readers.values.scale_remarks import unit_among_words
from valuation.errors import InputError
from valuation.inputs.deals import DEAL_FIELDS

# An award date may come in parts, a column each.
DATE_PARTS = {"award_year": "Award year", "award_month": "Award month", "award_day": "Award day"}
# Columns that help to read the others, and are not stored.
HELPERS = {
    "unpaired_band": "Unpaired band",
    "unpaired_mhz": "Unpaired bandwidth",
    "block": "Block",
    "round": "Bidding round",
    "sale_status": "Sold or unsold",
}
TITLES = {name: field.title for name, field in DEAL_FIELDS.items()} | DATE_PARTS | HELPERS
SCALED = (*AMOUNTS, "population")
MEASURED = (*SCALED, "mhz")  # Every word of these fields' headings must be accounted for.

_USUAL_WORDS = {
    "id": "deal id|identifier",
    "country": "country iso|iso|iso3|iso2|iso 3|economy|jurisdiction|nation|market|land|pays|pais",
    "award": "auction|award process|event|transaction|process",
    "award_date": "date|auction date|date of award|date of auction|date awarded|awarded|deal date"
    "|auction end|auction end date|auction close|closing date|transaction date|sale date|datum",
    "award_year": "year|auction year|year of award|year awarded|year of auction|jahr",
    "award_month": "month|auction month|month of award|monat",
    "award_day": "day",
    "band_mhz": "band|frequency|frequency band|frequencies|freq|freq band|spectrum band|bands"
    "|frequency range|frequenzbereich|frequenzband",
    "mhz": "bandwidth|total bandwidth|total mhz|mhz sold|mhz awarded|mhz won|mhz acquired"
    "|amount mhz|spectrum mhz|spectrum amount|amount of spectrum|spectrum sold|spectrum awarded"
    "|spectrum won|quantity mhz|size mhz|bw|bandbreite",
    "price": "price paid|total price|total price paid|amount|amount paid|total paid|paid"
    "|winning bid|final bid|final price|auction price|winning price|sale price|licence price"
    "|proceeds|auction proceeds|total proceeds|consideration|preis|prix|precio"
    "|auction revenue|revenue raised|amount raised|deal value",
    "currency": "ccy|cur|curr|price currency|local currency|wahrung|devise",
    "term_years": "term|licence term|duration|licence duration|licence length|licence period"
    "|length|tenure|validity|years|laufzeit",
    "licence_start": "start|start date|licence start date|commencement|commencement date"
    "|licence commencement|valid from|start year|effective date",
    "expiry": "expiry date|licence expiry|licence expiry date|expires|expiration|expiration date"
    "|end|end date|licence end|licence end date|valid to|expiry year|valid until",
    "kind": "deal type|award type|transaction type|mechanism",
    "winner": "operator|buyer|bidder|winning bidder|licensee|purchaser|acquirer|company|winners",
    "package": "package id|package name|bundle",
    "reserve_price": "reserve|minimum bid|minimum price|opening bid|minimum opening bid"
    "|starting price|starting bid|base price|floor price|mindestgebot",
    "instalment_interest": "installment interest|interest on instalments|interest on installments"
    "|instalment interest rate|installment interest rate|instalment rate",
    "fee_growth": "annual fee growth|fee growth rate|fee escalation|fee indexation",
    "other_costs": "other cost|clearing costs|clearing cost|relocation costs|additional costs",
    "payment_date": "date paid|date of payment",
    "instalments": "installments|number of instalments|no of instalments|number of installments",
    "annual_fee": "annual fees|annual licence fee|annual licence fees|yearly fee|annual charge"
    "|annual spectrum fee",
    "population": "pop|pops|population covered|covered population|licence population"
    "|coverage population|licensed population",
    "ppp": "ppp rate|ppp factor|ppp conversion factor|ppp exchange rate",
    "wacc": "discount rate|cost of capital",
    "tilt": "cash flow growth",
    "tier": "evidence tier|quality tier",
    "excluded": "exclude|exclusion|exclusion reason|reason excluded|reason for exclusion",
    "to_check": "unverified",
    "source": "sources|url|link|source url|quelle",
    "notes": "note|comment|comments|remarks|remark",
}
# These give way to a column that has one of the usual words.
_LOOSE_WORDS = {
    "award_year": "financial year|fiscal year|fy",
    "price": "final auction price|final price paid|total amount paid|gross proceeds",
    "block": "channel block|frequency block|spectrum block|block id|block code|licence block",
    "round": "runde|ronda|rodada|round number|round no|bidding round|auction round",
    "sale_status": "status|result|outcome|lot status|licence status|sold",
}
_LOOSE = {words: name for name, text in _LOOSE_WORDS.items() for words in text.split("|")}
_FIELD_OF = _LOOSE | {
    words: name
    for name in TITLES
    for words in (name.replace("_", " "), *_USUAL_WORDS.get(name, "").split("|"))
    if words not in ("", "band mhz", "term years")  # These end in a unit, which is read as one.
}
_OWN_WORDS = {
    "mhz": "bandwidth|mhz",
    "population": "population|pops?|inhabitants|einwohner|bevolkerung|habitant(e?s)|poblacion"
    "|populacao|popolazione|abitanti",
}
_UNITS = {"band_mhz": [*FREQUENCY_POWERS], "mhz": [*FREQUENCY_POWERS], "term_years": [*YEARS_IN]}
_WORD = re.compile(r"[^\W_]+")
_MOST_WORDS = 12
_NUMBERED_NOTE = re.compile(r"\(\d\)")
_NOTE_OR_BILLIONS = re.compile(r"\(b\)|\[b\]")
_LOCAL = re.compile(r"(?i)\b(local|national)( currency)?( units?)?\b|\blcu?\b")
_FILLER = re.compile(
    r"(?i)\b(in|code|name|nominal|people|persons|iso ?\d*|alpha ?3|p\.?a)\b|[xX] ?1,?(?=000)"
)
_DATE_PATTERN = re.compile(r"(?i)(dd?|mm?m?|yy|yyyy)([-/. ](dd?|mm?m?|yy|yyyy)){1,2}|yyyy")
_ONE_DIRECTION = re.compile(
    r"(?i)\b(uplink|downlink|(each|per|one) (way|direction)|2 ?[x×]|[x×] ?2)(?!\w)"
)
_IN_ZEROS = re.compile(
    r"(?:(?:\b[xX]|×) ?)?(?<!\d)(?:1[ ,.']?000|000(?=[ ,.']?000))(?:[ ,.']?000){0,2}s?(?!\d)"
)
_POWER_OF_TEN = re.compile(r"(?:(?:\b[xX]|×) ?)?(?<!\d)(?:10\^([369])|1[eE]\+?0?([369])|10([³⁶⁹]))")
_HUNDREDTHS = ("cents", "pence", "paise", "centavos", "centimes")
_ZEROS = {1: "thousand", 2: "million", 3: "billion"}


@lru_cache(maxsize=4096)
def read_heading(label: str) -> Heading:
    """The field that a heading names, if every other word in it is a unit that suits the field."""
    for name, rest in _names_in(label):
        if heading := _with_units(_FIELD_OF[name], rest):
            doubts = _NOTE_OR_BILLIONS.findall(label) if heading.field in SCALED else []
            return replace(heading, unread=tuple(doubts), is_loose=name in _LOOSE)
    return Heading()


@lru_cache(maxsize=4096)
def may_be_heading(text: str) -> bool:
    """Whether it has a field's name. To read its other words may load every language's scales."""
    return any(_names_in(text))


def heading_as(field: str, label: str) -> Heading:
    """A heading that the analyst has mapped to a field, with whatever units it mentions."""
    if (heading := read_heading(label)).field == field:
        return heading
    if field in SCALED:
        units, unread = _units_among(field, label)
        scale = next((unit for unit in units if unit.powers), None)
        signs = [unit.sign for unit in units if unit.sign]
        sign = signs.pop(0) if signs and field != "population" else ""
        unread += [s for s in signs if not {*currencies_of(s)} & {*currencies_of(sign)}]
        is_local = field in AMOUNTS and not sign and "local currency" in folded(_plain(label))
        power = scale.powers[0] if scale else None
        return Heading(field, power, sign, "local" if is_local else None, scale, tuple(unread))
    pieces = _pieces(label)
    found = next((h for p in pieces if (h := _with_units(field, p)) and h.unit), Heading(field))
    if field != "mhz":
        return found
    rest = _ONE_DIRECTION.sub(" ", PAIRED.sub(" ", UNPAIRED.sub(" ", folded(_plain(label)))))
    words = (w for w in _pieces(rest) if not is_harmless(w) and w not in LINKING_WORDS)
    return replace(found, unread=tuple(word for word in words if word not in FREQUENCY_POWERS))


def heading_refusal(field: str, label: str) -> str:
    """Why a column with this heading cannot be read as this field; "" if it can."""
    if field not in MEASURED:
        return ""
    if meaning := other_meaning(field, _plain(label)):
        return f"“{label}” cannot be {TITLES[field]}: it is {meaning}."
    if field in SCALED and _has_odd_scale(field, label):
        return (
            f"“{label}” has a scale that cannot be read. Restate the column in units, thousands, "
            "millions or billions."
        )
    if field == "price" and is_yearly(_plain(label)):
        return (
            f"“{label}” is paid every year, but Price is paid once. Read it as annual_fee, with a "
            "price of 0 if there is no other."
        )
    return ""


def mentions(field: str, label: str) -> bool:
    """Whether a heading has the field's own word, among others."""
    word = _OWN_WORDS.get(field, TITLES[field])
    return bool(re.search(rf"(?i)\b({word})(?![a-z])", _plain(label)))


def may_be_one_direction(label: str) -> bool:
    return is_paired(_plain(label)) or bool(_ONE_DIRECTION.search(_plain(label)))


def field_named(text: str) -> str:
    """The field that --map or --set names, by its name or in its usual words."""
    if name := text if text in TITLES else read_heading(text).field:
        return name
    raise InputError(f"A deal has no field “{text}”. The fields are {', '.join(TITLES)}.")


def _names_in(label: str) -> Iterator[tuple[str, str]]:
    """Each of a field's names that it has, the longest first, with the rest of its text."""
    text = _plain(label)
    words = list(_WORD.finditer(text))
    for length in range(min(len(words), 4), 0, -1) if len(words) <= _MOST_WORDS else ():
        for start in range(len(words) - length + 1):
            span = words[start : start + length]
            name = " ".join(word[0] for word in span).lower().replace("license", "licence")
            if name in _FIELD_OF:
                yield name, f"{text[: span[0].start()]} {text[span[-1].end() :]}"


def _plain(label: str) -> str:
    def spelt(found: re.Match[str]) -> str:
        return f" {_ZEROS['369³⁶⁹'.index(found[found.lastindex or 0]) % 3 + 1]} "

    text = tidy(MARKS.sub(" ", _POWER_OF_TEN.sub(spelt, label)))
    text = _NOTE_OR_BILLIONS.sub(" ", _NUMBERED_NOTE.sub(" ", text)).replace("_", " ")
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text)  # awardDate
    return unaccented(_IN_ZEROS.sub(lambda found: f" {_ZEROS[found[0].count('000')]} ", text))


def _pieces(label: str) -> list[str]:
    return [piece for piece in re.split(r"[\s()\[\],/:;?-]+", _plain(label)) if piece.strip(".")]


def _units_among(field: str, label: str) -> tuple[list[MoneyUnit], list[str]]:
    """A heading's scales and currencies, and the words that are neither these nor harmless."""
    pieces = _pieces(label)
    if is_yearly(_plain(label)):
        pieces = [piece for piece in pieces if piece.lower() not in YEARLY_WORDS]
    if field == "population":  # Of a census.
        pieces = [piece for piece in pieces if not re.fullmatch(r"(?i)(pops?)?(19|20)\d\d", piece)]
    units, unread = [], _NOTE_OR_BILLIONS.findall(label)
    for piece, unit in _longest_units([p for p in pieces if not is_harmless(p)]):
        if unit:
            units.append(unit)
        elif piece.lower() not in LINKING_WORDS:
            unread.append(piece)
    return units, unread


def _longest_units(pieces: list[str]) -> Iterator[tuple[str, MoneyUnit | None]]:
    while pieces:
        lengths = range(min(len(pieces), 5), 0, -1)
        length = next((n for n in lengths if unit_among_words(" ".join(pieces[:n]))), 1)
        yield pieces[0], unit_among_words(" ".join(pieces[:length]))
        pieces = pieces[length:]


def _has_odd_scale(field: str, label: str) -> bool:
    """Whether it multiplies a scale, as "100 million yen" does, or divides one, as "cents" do."""
    units, unread = _units_among(field, label)
    powers = {unit.powers for unit in units if unit.powers}
    multiple = r"(?i)(10+|tens?|hundreds?)(m|mn|bn|k|millions?|billions?)?"
    multiples = [found for word in unread if (found := re.fullmatch(multiple, word))]
    is_in_cents = any(word.lower() in _HUNDREDTHS for word in unread)
    return is_in_cents or len(powers) > 1 or any(powers or found[2] for found in multiples)


def _with_units(field: str, rest: str) -> Heading | None:
    rest = " ".join(re.sub(r"[()\[\]:,?]|(?<!\w)-|-(?!\w)", " ", _FILLER.sub(" ", rest)).split())
    word = rest.lower().strip(". ")
    kind = DEAL_FIELDS[field].kind if field in DEAL_FIELDS else "date" * (field in DATE_PARTS)
    if not word:
        return Heading(field)
    if field in SCALED:
        unit = unit_among_words(_LOCAL.sub(" ", rest))
        if unit and not (unit.sign and field == "population"):
            power, local = next(iter(unit.powers), None), "local" if _LOCAL.search(rest) else None
            return Heading(field, power, unit.sign, local, unit if power else None)
    elif word in _UNITS.get(field, ()):
        return Heading(field, unit=word)
    elif kind == "rate" and word in ("%", "percent", "per cent", "pct"):
        return Heading(field, unit="percent")
    elif kind == "date" and _DATE_PATTERN.fullmatch(word):
        order = {"d": "day-first", "m": "month-first"}.get(word[0]) if "d" in word else None
        return Heading(field, unit=order)
    return None
