"""Countries as people and publishers write them. Matches are exact: Niger is never Nigeria."""

import re
import unicodedata
from functools import cache
from typing import Any

from babel.core import Locale, get_global

from valuation.inputs.countries import EURO_AREA, alpha2_codes, country_names

_ALIASES = {
    "ARE": "UAE",
    "BES": "Bonaire, Sint Eustatius and Saba",
    "BIH": "Bosnia",
    "BOL": "Bolivia (Plurinational State of)",
    "BRN": "Brunei Darussalam",
    "CHN": "China (People's Republic of)|People's Republic of China|PRC|Mainland China"
    "|China, P.R.: Mainland",
    "CIV": "Ivory Coast",
    "COD": "Congo, Dem. Rep.|Democratic Republic of the Congo|Congo, Democratic Republic of the"
    "|Congo, Dem. Rep. of the|Dem. Rep. of the Congo|DRC|Zaire",
    "COG": "Congo, Rep.|Republic of Congo|Congo, Republic of",
    "CPV": "Cabo Verde|Cape Verde",
    "CZE": "Czech Republic|Czech Rep.",
    "EGY": "Egypt, Arab Rep.|Egypt, Arab Republic of",
    "FLK": "Falkland Islands (Malvinas)",
    "FRO": "Faeroe Islands",
    "FSM": "Micronesia (Fed. States of)|Micronesia, Fed. Sts.|Micronesia (Federated States of)"
    "|Federated States of Micronesia",
    "GBR": "UK|Great Britain|Britain|United Kingdom of Great Britain and Northern Ireland",
    "GRC": "EL|Hellenic Republic",
    "HKG": "China, Hong Kong SAR|Hong Kong SAR|Hong Kong, China"
    "|Hong Kong Special Administrative Region, People's Republic of China",
    "IRL": "Republic of Ireland|Eire",
    "IRN": "Iran (Islamic Republic of)|Iran, Islamic Rep.|Islamic Republic of Iran",
    "KGZ": "Kyrgyz Republic",
    "KOR": "Korea|Korea, Rep.|Republic of Korea|Korea, Republic of|Korea, South|S. Korea"
    "|Rep. of Korea",
    "LAO": "Lao PDR|Lao People's Democratic Republic",
    "MAC": "China, Macao SAR|Macao SAR|Macau|Macao, China|Macau SAR"
    "|Macao Special Administrative Region, People's Republic of China",
    "MAF": "Saint Martin (French part)",
    "MDA": "Republic of Moldova",
    "MKD": "Macedonia|Macedonia, FYR|FYR Macedonia",
    "MMR": "Burma",
    "NLD": "Holland|Netherlands (Kingdom of the)",
    "NRU": "Nauru|Naoero",
    "PRI": "Puerto Rico (US)",
    "PRK": "Dem. People's Republic of Korea|Korea, Dem. People's Rep.|Korea, North|DPRK"
    "|Democratic People's Republic of Korea|Korea, Democratic People's Republic of",
    "PSE": "Palestine|State of Palestine|Palestine, State of|West Bank and Gaza",
    "RUS": "Russian Federation",
    "SAU": "KSA",
    "SHN": "Saint Helena",
    "SOM": "Somalia, Fed. Rep.",
    "SVK": "Slovak Republic",
    "SWZ": "Swaziland",
    "SXM": "Sint Maarten (Dutch part)",
    "SYR": "Syrian Arab Republic",
    "TLS": "East Timor",
    "TUR": "Turkey|Türkiye",
    "TWN": "China, Taiwan Province of China|Taiwan Province of China|Chinese Taipei|Taiwan, China",
    "TZA": "United Republic of Tanzania|Tanzania, United Republic of",
    "USA": "United States of America",
    "VAT": "Holy See|Vatican",
    "VEN": "Venezuela (Bolivarian Republic of)|Venezuela, RB",
    "VIR": "United States Virgin Islands|Virgin Islands (U.S.)",
    "WLF": "Wallis and Futuna Islands",
    "XKX": "Kosovo (under UNSC res. 1244)|UVK|KOS",
    "YEM": "Yemen, Rep.",
    EURO_AREA: "EMU|Euro area|Eurozone",
}
_OTHER_LANGUAGES = ("de", "fr", "es", "pt", "it", "nl")


def country_code(text: str) -> str | None:
    """The alpha-3 code for a code, a name or an alias. The euro area is EMU."""
    key = _key(text)
    if key == "na" and not text.strip().isalpha():  # Namibia's code, unlike "n/a" and "n.a.".
        return None
    if code := _english().get(key) or _translated().get(key):
        return code
    # "Germany (DE)" and "Poland, Republic of", but not "Australia (regional)".
    if both := re.fullmatch(r"([^()]+)\(([^()]+)\)", text.strip()):
        first, second = (_english().get(_key(part)) for part in both.groups())
        return first if first == second else None
    if formal := re.fullmatch(r"([^,]+), (?:Republic|Kingdom) of(?: the)?", text.strip()):
        return None if formal[1] == "China" else _english().get(_key(formal[1]))
    return None


def country_of_number(number: int) -> str | None:
    """The alpha-3 code for a UN (M49) number. The IMF's numbers are different ones."""
    aliases: Any = get_global("territory_aliases")
    targets = aliases.get(f"{number:03}", ())
    return _english().get(targets[0].lower()) if len(targets) == 1 and number < 900 else None


def _key(text: str) -> str:
    """The name without case, accents, punctuation, "the" or "and"."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    words = re.findall(r"\w+", "".join(c for c in letters if not unicodedata.combining(c)))
    # Alone, AND is Andorra's code.
    kept = [word for word in words if word not in ("the", "and")] or words
    return "".join("st" if word == "saint" else word for word in kept)


@cache
def _english() -> dict[str, str]:
    territories = Locale("en").territories
    return {
        _key(name): code
        for code, alpha2 in alpha2_codes().items()
        for name in (code, alpha2, territories[alpha2], country_names()[code])
    } | {_key(name): code for code, names in _ALIASES.items() for name in names.split("|")}


@cache
def _translated() -> dict[str, str]:
    meanings: dict[str, set[str]] = {}
    for language in _OTHER_LANGUAGES:
        territories = Locale(language).territories
        for code, alpha2 in alpha2_codes().items():
            meanings.setdefault(_key(territories.get(alpha2, code)), set()).add(code)
    return {name: codes.pop() for name, codes in meanings.items() if len(codes) == 1}
