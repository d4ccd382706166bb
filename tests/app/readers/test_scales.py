import pytest

from app.readers.values.money import money_unit
from app.readers.values.scales import scale_powers

POWERS = {
    3: "T€|TEUR|Tausend Euro|milliers d'euros|tys. zł|tkr|千円|тыс. руб.|eFt|bin TL|miles de pesos",
    4: "万元|萬元|만원",
    5: "Rs lacs",
    6: "R$ milhões|milioni di euro|百万円|백만원|ล้านบาท|US$ mil|mil. Kč|IDR m|R m|Rm|MSEK|مليون",
    7: "Rs crore|करोड़",
    8: "億円|억원|亿元",
    9: "mil millones de euros|miles de millones|tỷ đồng|Mds€|DKK mia|Rbn|TRY B|DKK billion|miliar",
    12: "Rp T|$T|COP billones|Rs lakh crore|Billionen|兆円",
}


@pytest.mark.parametrize("power", POWERS)
def test_scales_in_many_languages(power):
    texts = POWERS[power].split("|")
    assert {text: money_unit(text).powers for text in texts} == dict.fromkeys(texts, (power,))


@pytest.mark.parametrize(
    ("text", "powers"),
    [("R$ mil", (3, 6)), ("Rp M", (6, 9)), ("CLP M", (3, 6)), ("billón", (9, 12))],
)
def test_a_word_with_two_meanings_is_not_guessed(text, powers):
    assert money_unit(text).powers == powers


@pytest.mark.parametrize(
    ("word", "language", "powers"),
    [("mil", "pt", (3,)), ("mil", "cs", (6,)), ("M", "id", (9,)), ("billion", "de", (9, 12))],
)
def test_a_files_language_settles_a_word(word, language, powers):
    assert scale_powers(word, frozenset({language})) == powers


def test_a_short_word_is_no_scale_outside_its_language():
    assert not any(map(scale_powers, ("e", "p", "min", "n")))
