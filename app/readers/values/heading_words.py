"""The other words of a price, bandwidth or population heading, and what they do to it."""

import re

from app.readers.values.numbers import folded

# By language, words that say what the column is, and nothing of its scale or basis.
_HARMLESS = {
    "en": "price prices paid amount amounts total gross net bid bids winning high highest final "
    "standing provisionally auction award awarded sale sold won acquired purchase licence license "
    "licences deal value cost costs fee fees charge revenue revenues proceeds takings raised "
    "consideration payment upfront result results nominal current local national currency units "
    "unit spectrum bandwidth width size quantity block frequency population pop pops people "
    "persons inhabitants covered coverage census estimate area market reserve minimum opening "
    "starting other clearing annual yearly p.a pa the and at for in of x details",
    "de": "preis gebot hochstgebot hoechstgebot mindestgebot zuschlag zuschlagspreis erlos erloes "
    "betrag summe gesamt gesamtpreis kosten gebuhr bandbreite ausstattung menge spektrum einwohner "
    "bevolkerung laufzeit datum",
    "fr": "prix montant paye offre enchere redevance largeur bande quantite habitants pays duree",
    "es": "precio importe monto valor pagado oferta puja adjudicacion ancho banda espectro "
    "poblacion habitantes pais fecha plazo duracion",
    "pt": "preco valor montante pago lance vencedor proposta largura banda faixa espectro "
    "populacao habitantes pais prazo",
    "it": "prezzo importo offerta aggiudicazione totale larghezza banda popolazione abitanti paese",
    "nl": "prijs bedrag bod opbrengst bandbreedte inwoners bevolking",
    "pl": "cena kwota oferta szerokosc pasma ludnosc kraj",
    "cs": "cena castka nabidka sirka pasma",
    "sv": "pris belopp bud bandbredd befolkning",
    "da": "pris beløb bud bandbredde befolkning",
    "tr": "fiyat bedel tutar teklif nufus ulke",
    "id": "harga nilai penawaran lebar pita penduduk negara",
    "ru": "цена стоимость сумма полоса население",
    "ja": "価格 金額 落札額 落札価格 帯域幅 人口",
    "ko": "가격 금액 낙찰가 대역폭 인구",
    "zh": "价格 價格 金额 得標金 带宽 頻寬 人口",
}
_WORDS = {language: set(words.split()) for language, words in _HARMLESS.items()}
_PER = r"(?:/|\b(?:per|pro|je|par|por|za|each)\b)[ -]?"
_PER_HEAD = re.compile(
    rf"{_PER}(?: *(?:thousand|million) +)?"
    r"(?:\d* ?[mk]hz|pop|capita|head|person|people|kopf|einwohner|inhabitant|h?abitante?)|mhz.?pop"
)
_PER_LOT = re.compile(
    rf"{_PER}(?:blo[ck]\w*|bloque|lot[eos]?\b|lotto|licen[cszç]\w+|lizenz|channel|carrier|slot|unit"
    r"|2 ?[x×] ?\d)|\b(?:each|apiece|unit price|unitari[oa]|unitaire|stuckpreis|einzelpreis)\b"
    r"|単価|단가|单价"
)
_AVERAGE = re.compile(r"\b(?:average|avg|mean|median|durchschnitt\w*|moyen|promedio|medio)\b")
_YEAR = r"(?:19|20)\d\d(?:[-/]\d\d)?"
_MONEY = r"(?:prices|dollars|euros|terms|money|values|preisen?|prix|precios|precos|prezzi)"
_SIGN = r"(?:[a-z]{0,2}[$€£]|usd|eur|gbp|aud)"
_ADJUSTED = re.compile(
    r"\b(?:ppp|ppa|pps|kkp|kks|purchasing power|kaufkraft\w*"
    r"|int(?:l|ernational)?\.? ?(?:\$|dollars?)"
    r"|[ck]onstant\w*|costanti|(?<!brazilian )real|reales|reels?|deflated|indexed|adjusted"
    r"|normali[sz]ed|\w*bereinigt|today's)(?!\w)"
    rf"|{_YEAR} ?= ?100\b"
    rf"|(?:[(\[,] ?|\b(?:in|at) |^){_YEAR} ?{_SIGN}(?!\w)"
    rf"|\b{_YEAR} (?:us )?{_MONEY}\b|\b(?:prices|preise\w*|prix|precios|precos|prezzi)"
    rf" (?:of |von |de |del )?{_YEAR}|(?:[$€£]|\b(?:usd|eur|gbp|aud)) ?{_YEAR}\b"
)
# Beside "paid", the word may mean no more than "actual".
_REALLY_PAID = re.compile(
    r"\breal(?= (?:price|amount) paid)|\b(?:real|reel)(?= pa(?:gado|go|ye)\b)"
)
_ABOUT_AMOUNTS = re.compile(
    r"\b(?:units?|scale|basis|base|measure|multiplier|magnitude|denomination|terms|type|pricing"
    r"|einheit|unite|unidade?|unita|escala|echelle|jednostka|satuan)\b|単位|단위|单位|單位"
)
_PRICES_PER = re.compile(
    rf"\b(?:prices?|amounts?|values?|bids?|figures|preise?|prix|precios?|precos?|prezz[io])\b"
    rf"[^.;/]{{0,25}}?(?={_PER}\w)(?!/|each)"
)
_NOT_PEOPLE = re.compile(
    r"%|\b(?:percent\w*|share|density|growth|households?|dwellings?|km|sq|mhz|subscribers?)\b"
)
_YEARLY = re.compile(r"\b(p\.?a|annual(ly)?|yearly)\b|(/|\bper |\bpro )(year|yr|annum|jahr)\b")
YEARLY_WORDS = ("per", "pro", "year", "yr", "annum", "annually", "jahr")


def is_harmless(word: str) -> bool:
    key = folded(word).strip(".")
    return any(key in words for words in _WORDS.values())


def languages_in(text: str) -> frozenset[str]:
    """The languages that a heading's words belong to. A word that English has counts as English."""
    words = set(re.findall(r"[^\W\d_]{3,}|[^\x00-\u2fff]+", folded(text)))
    foreign = words - _WORDS["en"]
    return frozenset(
        language
        for language, known in _WORDS.items()
        if known & (words if language == "en" else foreign)
    )


def other_meaning(field: str, heading: str) -> str:
    """What the heading's words make of the column, if that is not the field: "a price per lot"."""
    text = _REALLY_PAID.sub(" ", folded(heading))
    if field == "population":
        return "not a count of people" if _NOT_PEOPLE.search(text) else ""
    if field == "mhz":
        return "the bandwidth of each block or lot, not the whole" if _PER_LOT.search(text) else ""
    for pattern, meaning in (
        (_PER_HEAD, "a price per MHz or per head, not the whole amount"),
        (_PER_LOT, "a price per block or per lot, not the whole amount"),
        (_AVERAGE, "an average, not the whole amount"),
        (_ADJUSTED, "already adjusted, for purchasing power or inflation, not the amount as paid"),
    ):
        if pattern.search(text):
            return meaning
    return ""


def remark_meaning(remark: str) -> str:
    """As `other_meaning` for a price, but of a title or a footnote."""
    text = folded(remark)
    after = [text[found.end() :] for found in _PRICES_PER.finditer(text)]
    if re.search(r"\bper (?:block|lot)\b", text) or any(map(_PER_LOT.match, after)):
        return "per block or per lot"
    if any(map(_PER_HEAD.match, after)):
        return "per MHz or per head"
    adjusted = (
        r"\b(?:ppp|purchasing power|[ck]onstant(?:e?s|en?)?|costanti|real (?:terms|prices)"
        r"|adjusted for inflation|inflation.adjusted|inflationsbereinigt|deflated)\b"
    )
    is_adjusted = re.search(rf"{adjusted}|\bin {_YEAR} (?:us )?(?:{_MONEY}|{_SIGN})", text)
    return "already adjusted, for purchasing power or inflation" if is_adjusted else ""


def describes_amounts(heading: str) -> bool:
    """Whether its column may say how the amounts beside it are stated, as "Unit" does."""
    return bool(_ABOUT_AMOUNTS.search(folded(heading).replace("_", " ")))


def is_yearly(heading: str) -> bool:
    return bool(_YEARLY.search(folded(heading)))
