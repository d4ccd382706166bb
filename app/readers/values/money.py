"""Amounts with a scale and a currency, such as €1.2bn and A$853m."""

import re
from decimal import Decimal
from functools import cache, lru_cache
from typing import NamedTuple

from babel.core import Locale

from app.readers.values.numbers import NUMBER, exact_number, folded
from app.readers.values.scales import ENGLISH, SCALES, languages_of, scale_powers
from valuation.errors import InputError
from valuation.inputs.currencies import currency_codes

_DOLLARS = "USD AUD CAD NZD SGD HKD TWD BND FJD JMD TTD BBD BSD BZD XCD NAD"
_SIGNS = {
    "$": f"{_DOLLARS} MXN ARS CLP COP UYU DOP BRL",
    "dollar": _DOLLARS,
    "£": "GBP EGP GIP",
    "pound": "GBP EGP GIP",
    "¥": "JPY CNY",
    "kr": "SEK NOK DKK ISK",
    "rs": "INR PKR LKR NPR MUR",
    "rupee": "INR PKR LKR NPR MUR",
    "us$": "USD", "$us": "USD", "u$s": "USD", "a$": "AUD", "au$": "AUD", "$a": "AUD",
    "c$": "CAD", "can$": "CAD", "$nz": "NZD", "s$": "SGD", "sg$": "SGD", "sterling": "GBP",
    "pound sterling": "GBP", "yen": "JPY", "yuan": "CNY", "rmb": "CNY", "won": "KRW", "zł": "PLN",
    "kč": "CZK", "ft": "HUF", "฿": "THB", "baht": "THB", "₺": "TRY", "tl": "TRY", "₽": "RUB",
    "₦": "NGN", "₴": "UAH", "rm": "MYR", "rp": "IDR", "r": "ZAR", "rand": "ZAR", "dm": "DEM",
    "sfr": "CHF", "nis": "ILS", "ntd": "TWD", "n$": "NAD", "円": "JPY", "원": "KRW",
    "元": "CNY TWD", "人民币": "CNY", "руб": "RUB BYN", "грн": "UAH", "лв": "BGN", "บาท": "THB",
    "đồng": "VND", "reais": "BRL", "rupiah": "IDR", "lei": "RON MDL", "złotych": "PLN",
    "forint": "HUF", "kronor": "SEK", "kroner": "NOK DKK", "franken": "CHF", "dólares": _DOLLARS,
    "新臺幣": "TWD", "新台幣": "TWD", "港幣": "HKD", "人民幣": "CNY",
    "peso": "MXN ARS CLP COP UYU DOP PHP",
}  # fmt: skip
# As in "en millions d'euros".
LINKING_WORDS = ("in", "of", "en", "em", "de", "d", "di", "w", "v", "i", "в")
_AFTER_T = ("€", "eur", "euro", "chf", "dm", "dem", "usd", "gbp", "kr", "sek", "nok", "dkk")
_LONGEST_UNIT = 60
_AMOUNT = re.compile(rf"(?P<before>\D*?)(?P<number>{NUMBER})(?P<after>\D*)")


class Amount(NamedTuple):
    number: Decimal
    power: int | None  # Of ten, if the text has a scale.
    sign: str  # The currency as written, or "".


class MoneyUnit(NamedTuple):
    """What stands beside a number or in its heading, as "EUR m" does."""

    word: str  # The scale as written, or "".
    powers: tuple[int, ...]  # Of ten: each that the word can mean.
    sign: str


def read_amount(
    text: str, decimal: str, languages: frozenset[str] = ENGLISH, settled: int | None = None
) -> Amount:
    """Tidy text as a number, its scale and its currency. `settled` is for a scale in doubt."""
    number, (word, powers, sign) = amount_parts(text, languages)
    if len(powers) > 1 and settled is None:
        raise InputError(f"{two_meanings(word, powers)} Write the amount in full.")
    power = settled if len(powers) > 1 else next(iter(powers), None)
    size = exact_number(number.removeprefix("-"), decimal)
    return Amount(-size if number.startswith("-") else size, power, sign)


def amount_parts(text: str, languages: frozenset[str] = ENGLISH) -> tuple[str, MoneyUnit]:
    if match := _AMOUNT.fullmatch(re.sub(r"(?<=\d),-$", "", text)):
        before = match["before"]
        beside = f"{re.sub('[-+]', ' ', before)} {match['after'].removesuffix('.-')}"
        # In "Rs.500" the point ends the sign, and in "m5" the letter is no scale.
        number = match["number"].lstrip(".") if before.lower() == "rs" else match["number"]
        unit = money_unit(beside, languages)
        if unit and not (unit.word and unit.word == before.strip()):
            return "-" * ("-" in before) + number, unit
    raise InputError(f"“{text}” is not a number.")


def two_meanings(word: str, powers: tuple[int, ...]) -> str:
    return f"“{word}” could mean {' or '.join(f'{10**power:,}' for power in powers)}."


@lru_cache(maxsize=4096)
def money_unit(text: str, languages: frozenset[str] = ENGLISH) -> MoneyUnit | None:
    """A scale, a currency, both or neither; None if the text has anything else."""
    text = re.sub(r"\bRm\b", "R m", text)  # Millions of rand; RM is the ringgit.
    text = re.sub(r"([幣币] ?\w{0,2})元", r"\1", text)  # After a currency's name, 元 adds nothing.
    words = [word for word in re.split(r"[ .,']+", text) if word]
    # A last letter links nothing: it is a footnote's or a scale's.
    words = [word for word in words[:-1] if word.lower() not in LINKING_WORDS] + words[-1:]
    whole = " ".join(words)
    usual = [word for word in words if word.lower() in SCALES]
    if not whole or (not usual and currencies_of(whole)):
        return MoneyUnit("", (), whole)
    if len(whole) > _LONGEST_UNIT:
        return None
    if whole[0] in "Tt" and whole[1:].strip().lower() in _AFTER_T:
        return MoneyUnit(whole, (3,), whole[1:].strip())  # T€ and TEUR, whereas $T is trillions.
    splits = [(" ".join(usual), " ".join(word for word in words if word not in usual))]
    for cut in range(1, len(whole)):
        first, last = whole[:cut].strip(), whole[cut:].strip()
        splits += [(first, last), (last, first)]
    for word, sign in (*splits, (whole, "")):
        codes = currencies_of(sign)
        # Any word that begins or ends with an R would otherwise be tried as rand.
        is_chance = sign.lower() == "r" and word.lower() not in SCALES
        if word and (codes or not sign) and not is_chance:
            powers = scale_powers(word, languages | currency_languages(codes))
            if powers:
                return MoneyUnit(word, powers, sign)
    return None


def currency_languages(codes: tuple[str, ...]) -> frozenset[str]:
    """The languages of the country that issues a currency. A sign that many share tells nothing."""
    return languages_of(codes[0][:2]) if len(codes) == 1 else frozenset()


@lru_cache(maxsize=8192)
def currencies_of(sign: str) -> tuple[str, ...]:
    """Every currency that a code, a sign or a name can stand for: "$" has many."""
    key = folded(sign).replace(".", "")
    known = _currencies()
    for form in (key, key.replace(" ", ""), key.removesuffix("s")):
        if form in known:
            return known[form]
    # "AUD$" and "$ AUD" say no more than the code.
    code = key.strip("$€£¥ ()").upper()
    sole_sign = known.get(re.sub(r"[a-z ()]", "", key), ())
    return (code,) if code in sole_sign else ()


@cache
def _currencies() -> dict[str, tuple[str, ...]]:
    english = Locale("en")
    named = {
        folded(name).replace(".", ""): (code,)
        for names in (english.currencies, english.currency_symbols)
        for code, name in names.items()
        if code in currency_codes()
    }
    signs = {folded(sign): tuple(codes.split()) for sign, codes in _SIGNS.items()}
    return named | signs | {code.lower(): (code,) for code in currency_codes()}
