"""Bands, bandwidths and terms, as spectrum people write them. Each takes tidy text."""

import math
import re
from decimal import Decimal

from app.readers.values.bandwidth_words import EACH, is_paired
from app.readers.values.numbers import NUMBER, exact_number, folded
from valuation.errors import InputError

FREQUENCY_POWERS = {"khz": -3, "mhz": 0, "ghz": 3}
YEARS_IN = {
    word: Decimal(1) / parts
    for parts, words in (
        (1, "y yr yrs year years jahr jahre ans años anos"),
        (12, "m mo mos mth mths month months monate mois"),
        (365, "d day days"),
    )
    for word in words.split()
}
SMALLEST_BARE_BAND = 100  # Below this, a bare number is far more often GHz than MHz.
_WIDEST_BAND = Decimal("1.3")  # Top over bottom: 3300–4200 MHz is one band.
_BAND_NAMES = {450, 600, 700, 800, 850, 900, 1500, 1800, 1900, 2100, 2300, 2600}
_FREQUENCY = rf"({NUMBER}) ?([kmg]hz)?"
_BAND = re.compile(rf"{_FREQUENCY}(?: ?(?:-|to) ?{_FREQUENCY})?")
_BAND_NUMBER = re.compile(r"band \d\d?")  # Band 28 is 700 MHz, not 28 GHz.
# A band's other name, in brackets after its frequency.
_BAND_REMARK = re.compile(r"\((?:[^\d()]*|(?:3gpp |lte |nr )?(?:band |b|n|aws-)n?\d{1,3}|[2-5]g)\)")
# The American AWS band goes by its uplink and its downlink.
AWS_BAND = re.compile(
    r"(?i)(?<![\d.,])(?:1,?700 ?(?:mhz)? ?/ ?2,?100(?: ?mhz)?"
    r"|1[.,]7 ?(?:ghz)? ?/ ?2[.,]1(?: ?ghz)?)(?!\d)"
)
_BETWEEN_BANDS = re.compile(r"[/&;]|(?<!\de)\+|, |\band\b")
_REMARK = r"(?: ?\([^\d()]*\)| [^\d+]+)?"
_PACKAGE = re.compile(
    r"package|multi|combin|bundle|various|several|all bands|^\d{3,4}(,\d{3,4})+\b"
)
_LOT = re.compile(rf"((?:\d{{1,3}} ?[x×*] ?)*){_FREQUENCY}( ?[x×*] ?2)?({_REMARK})")
_BETWEEN_LOTS = re.compile(r"(?<!\d[eE])\+")
_RESTATED = re.compile(r"([^()]+)\(([^()]*\d[^()]*)\)")
_UNCLEAR_WIDTH = re.compile(r"\b(uplink|downlink|[kmg]hz)\b")
_COUNTED = re.compile(r"\b(lot|block|channel|carrier|licen[cs]e|unit)s?\b")
_INDEFINITE = re.compile(r"indefinit|perpetu|unlimited|permanent|no expiry|no end|open.ended|∞")
_TERM_PART = re.compile(rf"({NUMBER})[ -]?([^\W\d]+)\.?(?:,? and |,? ?)")


def read_band(text: str, decimal: str, unit: str | None, small_bands: str | None) -> float:
    """A band in MHz. A range, or a pair of ranges, stands for its middle."""
    lower = text.lower()
    bare = _BAND_REMARK.sub("", AWS_BAND.sub("1700 mhz", lower))
    bare = re.sub(r"\b(band|aws(-\d)?|[fts]dd|sdl|(un)?paired)\b", "", bare).strip()
    bare = re.sub(r"^\((.*)\)$", r"\1", bare)
    spans = [_BAND.fullmatch(part.strip()) for part in _BETWEEN_BANDS.split(bare)]
    if _PACKAGE.search(lower):
        raise _package(text)
    if not all(spans) or _BAND_NUMBER.fullmatch(lower):
        raise InputError(f"“{text}” is not a band. Write it as 700, 3.6 GHz or 3400-3800.")
    ends = [
        (span[at], span[at + 1] or span[4]) for span in spans if span for at in (1, 3) if span[at]
    ]
    is_pair = len(spans) == 2 and len(ends) == 4
    if len(spans) > 1 and not is_pair:
        raise _package(text)
    edges = []
    for digits, own_unit in ends:
        number = exact_number(digits, decimal)
        is_small = 0 < number < SMALLEST_BARE_BAND
        stated = own_unit or ends[-1][1] or unit or (small_bands if is_small else "mhz")
        if not stated:
            raise InputError(f"“{text}” has no unit. Write {text} GHz, or {text} MHz if so meant.")
        edges.append(number.scaleb(FREQUENCY_POWERS[stated]))
    low, high = min(edges), max(edges)
    if high > low * _WIDEST_BAND or (low < high and {low, high} <= _BAND_NAMES):
        raise _package(text)
    return float((low + high) / 2)


def read_bandwidth(text: str, decimal: str, unit: str | None) -> float:
    """MHz in both directions together: 2×10 + 5 is 25."""
    lower = text.lower()
    if restated := _RESTATED.fullmatch(lower):
        widths = {read_bandwidth(part.strip(), decimal, unit) for part in restated.groups()}
        if len(widths) == 1:
            return widths.pop()
    found = [_LOT.fullmatch(part.strip()) for part in _BETWEEN_LOTS.split(lower)]
    lots = [lot for lot in found if lot]
    if len(lots) < len(found):
        raise InputError(f"“{text}” is not a bandwidth. Write it as 20, 2x10 or 2x10 + 5.")
    total = Decimal(0)
    for times, digits, own_unit, twice, remark in (lot.groups() for lot in lots):
        if _COUNTED.search(remark) and not (own_unit or times):
            raise InputError(f"“{text}” counts lots, not MHz. Write it as 20, 2x10 or 4 x 2x5.")
        is_unclear = is_paired(remark) or _UNCLEAR_WIDTH.search(remark)
        if EACH.search(folded(remark)) or (is_unclear and not times and not twice):
            raise InputError(
                f"“{text}” may be one direction or both. Write the whole amount, as 2x10 or 20."
            )
        count = math.prod(map(int, re.findall(r"\d+", times))) * (2 if twice else 1)
        power = FREQUENCY_POWERS[own_unit or lots[-1][3] or unit or "mhz"]
        total += count * exact_number(digits, decimal).scaleb(power)
    return float(total)


def with_unit(text: str, unit: str) -> str:
    """A bandwidth from a column in this unit, written so that it means the same in any column."""
    if len(of_bands := re.split(r"[/;] ?(?=\d)", text)) > 1:
        return " / ".join(with_unit(each.strip(), unit) for each in of_bands)
    if restated := _RESTATED.fullmatch(text):
        return "{} ({})".format(*(with_unit(part.strip(), unit) for part in restated.groups()))
    parts = [part.strip() for part in _BETWEEN_LOTS.split(text)]
    lots = [_LOT.fullmatch(part.lower()) for part in parts]
    unit = (lots[-1] and lots[-1][3]) or unit
    for at, (part, lot) in enumerate(zip(parts, lots, strict=True)):
        if not lot:
            parts[at] += f" {unit}" * part[-1:].isdigit()
        elif not lot[3] and (lot[1] or not _COUNTED.search(lot[5])):  # "2 lots" is no bandwidth.
            parts[at] = f"{part[: lot.end(2)]} {unit}{part[lot.end(2) :]}"
    return " + ".join(parts)


def read_term(text: str, decimal: str, unit: str | None) -> float:
    """Years: a month is a twelfth of one, and a day a 365th."""
    lower = text.lower()
    if re.fullmatch(NUMBER, lower):
        return float(exact_number(lower, decimal) * YEARS_IN[unit or "years"])
    parts = _TERM_PART.findall(lower)
    if not parts or _TERM_PART.sub("", lower) or any(word not in YEARS_IN for _, word in parts):
        raise InputError(f"“{text}” is not a term. Write it as 15, 15 years or 13y 45d.")
    return float(sum(exact_number(digits, decimal) * YEARS_IN[word] for digits, word in parts))


def refuse_indefinite(text: str) -> None:
    if _INDEFINITE.search(text.lower()):
        raise InputError(
            f"“{text}” is an indefinite term, which cannot be valued. Give the years that the "
            "price pays for, such as the initial term."
        )


def _package(text: str) -> InputError:
    return InputError(
        f"“{text}” is a package of bands. Give each band its bandwidth, as in 700/2600 with "
        "2x10/2x20, or give each a row."
    )
