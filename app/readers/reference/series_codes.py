"""Which of the study's series, if any, a publisher's code or wording stands for."""

import re
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from app.readers.values.money import currencies_of
from app.readers.values.numbers import bare_words
from app.readers.values.scales import scale_powers
from app.tables.reference import RATE_SERIES
from valuation.errors import InputError
from valuation.inputs.currencies import currency_codes
from valuation.inputs.reference import MONEY_SERIES, SERIES

PRICE_INDEX = "cpi"  # Not a series of the study: it becomes inflation.
NAMEABLE = {name: series.title for name, series in SERIES.items()} | {
    PRICE_INDEX: "Consumer price index"
}
WORLD_BANK_CODES = {
    "PA.NUS.PPP": "ppp",
    "PA.NUS.FCRF": "exchange_rate",
    "SP.POP.TOTL": "population",
    "FP.CPI.TOTL.ZG": "inflation",
    "NY.GDP.PCAP.CD": "gdp_per_capita",
    "EN.POP.DNST": "density",
    "FP.CPI.TOTL": PRICE_INDEX,
}
# Only in the OECD's files: to the IMF, PPPGDP is GDP in international dollars.
OECD_CODES = {"PPPGDP": "ppp", "PPP_B1GQ": "ppp", "EXC": "exchange_rate", "EXC_A": "exchange_rate"}
INDICATOR_CODE = re.compile(r"(?<![a-z0-9.])[a-z]{2}(?:\.[a-z0-9]+){2,}", re.IGNORECASE)

_SCALED_SERIES = ("population", "population_projection", "gdp_per_capita")
_LANGUAGES = frozenset({"en", "es", "pt"})  # So that "mil" is in doubt.
_SHORT_SCALE = re.compile(r"(?i)(?:[(\[,_$]|\bin\b) ?(m|mn|mm|k|bn|cr)\.?(?=[)\]]|$)")
_CURRENCY_PAIR = re.compile(r"\b([A-Z]{3}) per (?=US|U\.S|int)|\b(?:USD|US\$) per ([A-Z]{3})\b")
# Phrases that mean one thing, or nothing, whatever their words may mean alone.
_PHRASES = {
    r"\b(\d{4}( \d\d| q\d)?|[a-z]+ \d{4}) 100\b": "index",
    r"\b1 ?000 ?000\b": "million",
    r"\b(x ?)?1 ?000s?\b": "thousand",
    r"\bper cent\b|\bpercentage\b|\bpct\b": "percent",
    r"\bneither seasonally adjusted nor calendar adjusted|\bnot seasonally adjusted": "",
    r"\bnon transformed data|\bnot applicable|\bicp benchmarks?( \d{4})+": "",
    r"\bhistorical estimates and future projections\b": "",
    r"\bfor countries index for country groups\b": "",
    r"\b(1 july|30 june|mid year)\b": "midyear",
    r"\b1(st)? (of )?january\b": "january",
    r"\bfrom (a )?year ago|\bover 1 year|\byear (on|over) year|\by o? ?y\b|\b12 month\b"
    r"|\byear ended|\b(from )?(corresponding|same) \w+ (of )?(the )?previous year": "yoy",
    r"\bannual (?=rate of change|inflation|percent)": "yoy ",
    r"\beu\d\d( \d{4})? 1\b": "eubase",
    r"\b(usd|us|u s|dollars?) per (lcu|national|local|domestic|unit)": "inverse",
    r"\bgross domestic product\b": "gdp",
}
_FILLER = (
    "a annual by country data for in of on the total tot unit year yearly value daily weekly "
    "monthly quarterly original seasonally adjusted"
)
_PER_DOLLAR = "lcu national local domestic currency per us u s usd dollar natusd"
_PEOPLE = (
    "population pop person people both sexe sex all age combined mid midyear january estimated "
    "estimate variant historical resident number as at erp average poptotal tpopulation1july"
)
_PRICES = "inflation average consumer price index cpi hicp harmonised harmonized national all item "
_PRICES += "group headline period number"
# Series: what its name must contain, and every other word that the name may have. "Population,
# female" and "GDP per capita, PPP" each have a word too many.
_WORDINGS = {
    "ppp": (
        r"^(?!gdp(?!.*conversion)).*(\bppps?\b|purchasing power parit)",
        "ppp purchasing power parity paritie implied conversion factor rate gdp current "
        f"international term eubase {_PER_DOLLAR}",
    ),
    "exchange_rate": (
        r"exchange rate|\bexch\b|\bfx\b",
        f"exchange exch fx rate official market nominal spot period average inverse {_PER_DOLLAR}",
    ),
    "population": (r"population|poptotal", _PEOPLE),
    "population_projection": (
        r"project|population.* variant medium",
        f"projection projected future medium {_PEOPLE}",
    ),
    "inflation": (
        r"^(?!.*index).*inflation|^(?=.*(cpi|hicp|consumer price)).*(percent|rate of change)",
        f"rate percent change growth fraction per annum yoy {_PRICES}",
    ),
    PRICE_INDEX: (r"index|\bcpi\b|\bhicp\b", f"base {_PRICES}"),
    "gdp_per_capita": (
        r"gdp (current prices )?per (capita|head)",
        "gdp per capita head current price nominal us u s usd dollar",
    ),
    "density": (r"density", "population density people person per sq square km km2 land area"),
    "cash_flow_growth": (r"cash flow growth", "cash flow growth rate percent fraction yoy"),
}
# Words that are known to make a series some other one, whatever the analyst calls it.
_OTHER_BASE = r"\bper (100|euro?|sdr|gbp|pound|aud|australian dollar|jpy|yen)\b"
_ANOTHER_SERIES = {
    "ppp": rf"{_OTHER_BASE}|\bprice level",
    "exchange_rate": rf"{_OTHER_BASE}|\b(effective|(?<!brazilian )real|index)\b",
    "gdp_per_capita": r"\b(ppp|constant|real|international|lcu|(national|local) currency|growth)\b",
    "population": r"\b(growth|percent|female|male|urban|rural)\b",
    "density": r"\bmiles?\b",
}
_SECOND_BEST = {"january", "hicp", "harmonised", "harmonized", "seasonally"}


class SeriesMatch(NamedTuple):
    series: str
    power: int | None = None  # The figures times ten to this are the series'. None if not stated.
    in_dollars: bool | None = None  # An exchange rate that is US dollars per unit, if it is stated.
    currency: str = ""
    per_dollar: bool = True  # False for PPPs that are stated to have another base.
    on_year_before: bool = False  # A rate of change over twelve months.
    second_best: bool = False  # To be used only where the file has nothing nearer.


def meaning_of(parts: Sequence[str], codes: dict[str, str] | None = None) -> SeriesMatch | None:
    """What a series' name, code, unit and scale together stand for."""
    label = " ".join(parts)
    found = INDICATOR_CODE.search(label)
    code = found[0].upper() if found else label.upper().replace("_", ".")
    if series := WORLD_BANK_CODES.get(code):
        return SeriesMatch(series, -2 if series == "inflation" else 0)
    if found:
        return None
    coded = [codes[part] for part in parts if codes and part in codes]
    series = coded[0] if coded else _worded(label)
    return described(series, label) if series else None


def described(series: str, text: str) -> SeriesMatch:
    """What the words beside a series say of its unit."""
    words, pair = set(_plain(text).split()), _CURRENCY_PAIR.search(text)
    currency = pair[1] or pair[2] if pair and series in MONEY_SERIES else ""
    return SeriesMatch(
        series,
        stated_power(text, series),
        in_dollars="inverse" in words if words & {"inverse", "per"} else None,
        currency=currency if currency in currency_codes() else "",
        per_dollar="eubase" not in words,
        on_year_before="yoy" in words,
        second_best=bool(words & _SECOND_BEST),
    )


def stated_power(text: str, series: str) -> int | None:
    words = _plain(text).split()
    if series in RATE_SERIES:
        return -2 if "percent" in words else 0 if "fraction" in words else None
    # A title that mentions population may be giving the scale of another series in the table.
    if series == "gdp_per_capita" and "population" in words:
        return None
    if powers := set(_scales(words, series).values()):
        return powers.pop()
    return 0 if series in _SCALED_SERIES and "units" in words else None


def unknown_words(text: str, series: str) -> list[str]:
    """The words that are no part of this series' name, unit or scale."""
    words = _plain(text).split()
    scales = _scales(words, series)
    return [w for w in words if _singular(w) not in _vocabulary(series) and w not in scales]


def words_of_another_series(text: str, series: str) -> str:
    """Those, if any, which show that the figures are not this series, such as "per euro"."""
    if series == "gdp_per_capita":
        signs = re.findall(r"\b[A-Z]{3}\b|\b(?!US)[A-Z]{1,2}\$|[€£¥]|\b[Ee]uros?\b", text)
        if other := [sign for sign in signs if currencies_of(sign) not in ((), ("USD",))]:
            return str(other[0])
    found = series in _ANOTHER_SERIES and re.search(_ANOTHER_SERIES[series], _plain(text))
    return found[0] if found else ""


def speaks_of(text: str, series: str) -> bool:
    """Whether the text names the series, whatever else it says."""
    return bool(re.search(_WORDINGS[series][0], _plain(text)))


def mentions_scale(text: str) -> bool:
    return bool(_scales(_plain(text).split(), "population"))


def named_series(text: str) -> str:
    """The series that the analyst names, by its name, its title or the World Bank's code."""
    known = {bare_words(w): name for name, title in NAMEABLE.items() for w in (name, title)}
    if series := known.get(bare_words(text)) or WORLD_BANK_CODES.get(text.strip().upper()):
        return series
    raise InputError(f"“{text}” is not a series. Give one of {', '.join(NAMEABLE)}.", "series")


def named_scale(text: str) -> int:
    if (power := stated_power(f"({text})".replace("unit)", "units)"), "population")) is None:
        raise InputError(f"The scale must be units, thousands or millions, not “{text}”.", "scale")
    return power


def _worded(label: str) -> str | None:
    text = _plain(label)
    for series, (needed, _) in _WORDINGS.items():
        if re.search(needed, text) and not unknown_words(label, series):
            return series
    return None


def _scales(words: list[str], series: str) -> dict[str, int]:
    """The words that give the scale. There are none if they disagree, or one has two meanings."""
    if series not in _SCALED_SERIES:
        return {}
    found = {
        word: powers
        for before, word in zip(["", *words], words, strict=False)
        # In "2 million refugees" it is no unit, and nor is the B of "Table B".
        if not (before.isdecimal() and len(before) < 4) and (len(word) > 2 or not word.isascii())
        if _singular(word) not in _vocabulary(series)
        if (powers := scale_powers(word, _LANGUAGES))
    }
    agreed = len({power for powers in found.values() for power in powers}) == 1
    return {word: powers[0] for word, powers in found.items()} if agreed else {}


@cache
def _plain(label: str) -> str:
    """The label's words in lower case, with its signs, abbreviations and phrases made plain."""
    names = {3: "thousand", 6: "million", 7: "crore", 9: "billion"}
    label = _SHORT_SCALE.sub(lambda m: f" {names[scale_powers(m[1].lower())[0]]}", label)
    label = re.sub(r"(?i)\bUS\$ per\b", "USD per", label)
    label = _CURRENCY_PAIR.sub(lambda m: "lcu per " if m[1] else "usd per lcu", label)
    text = bare_words(label.replace("%", " percent ").replace("²", "2"))
    for phrase, plain in _PHRASES.items():
        text = re.sub(phrase, plain, text)
    return " ".join(text.split())


@cache
def _vocabulary(series: str) -> frozenset[str]:
    return frozenset(map(_singular, f"{_WORDINGS[series][1]} {_FILLER}".split()))


def _singular(word: str) -> str:
    return word.removesuffix("s") if len(word) > 3 else word
