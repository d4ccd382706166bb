import pytest

from valuation import InputError


def table(*rows):
    return "Country,Year,Value\n" + "".join(f"{c},{year},{value}\n" for c, year, value in rows)


@pytest.mark.parametrize(
    ("series", "country", "figures"),
    [
        ("ppp", "HRV", {2021: (0.41, "EUR")}),
        ("ppp", "HRV", {2021: (3.2, "HRK")}),
        ("ppp", "HRV", {2021: (3.2, "HRK"), 2023: (0.44, "EUR")}),
        ("ppp", "BGR", {2018: (0.6801, "BGN")}),
        ("ppp", "BGR", {2018: (0.3477, "EUR")}),
        ("ppp", "BGR", {2024: (0.8, "BGN")}),
        ("ppp", "DEU", {1995: (1.0, "EUR")}),
        ("ppp", "LTU", {2012: (1.6, "LTL")}),
        ("ppp", "LBR", {2017: (0.4, "USD")}),
        ("ppp", "LBR", {2017: (47, "LRD")}),
        ("exchange_rate", "HRV", {2021: (6.4, "HRK"), 2023: (0.92, "EUR")}),
        ("exchange_rate", "HRV", {2021: (0.85, "EUR")}),
        ("exchange_rate", "DEU", {1998: (1.76, "DEM"), 1999: (0.94, "EUR")}),
        ("exchange_rate", "DEU", {1992: (1.56, "DEM")}),
        ("exchange_rate", "LVA", {2013: (0.53, "LVL")}),
        ("exchange_rate", "LVA", {2013: (0.75, "EUR")}),
        ("exchange_rate", "TUR", {2004: (1.4, "TRY")}),
        ("exchange_rate", "TUR", {2004: (1_400_000, "TRL"), 2005: (1.3, "TRY")}),
        ("exchange_rate", "ECU", {1999: (11_800, "ECS"), 2000: (1, "USD")}),
        ("exchange_rate", "LBR", {2017: (113, "LRD")}),
    ],
)
def test_the_currency_is_told_from_the_figures(imported, series, country, figures):
    text = table(*((country, year, value) for year, (value, _) in figures.items()))
    expected = {(series, country, year): currency for year, (_, currency) in figures.items()}
    assert imported(text, series=series).currencies == expected


def test_the_choice_is_shown_and_can_be_overruled(imported):
    text = table(("HRV", 2021, 3.2))
    assert "PPPs for Croatia are in HRK" in imported(text, series="ppp").said
    overruled = imported(text, series="ppp", units={"Croatia": "eur"})
    assert overruled.currencies == {("ppp", "HRV", 2021): "EUR"}


def test_a_currency_that_cannot_be_told_is_asked_only_if_it_matters(imported, sample):
    alone = table(("HRV", 2021, 1.15))
    both = table(("HRV", 2021, 1.15), ("NOR", 2021, 9.5))
    for text, contents in ((alone, None), (both, sample)):
        with pytest.raises(InputError, match=r"Croatia cannot be told.*--unit ppp:HRV"):
            imported(text, contents=contents, series="ppp")
    unused = imported(both, series="ppp")
    assert "Croatia are left out" in unused.said
    skipped = imported(both, contents=sample, series="ppp", units={"HRV": "skip"})
    assert unused.values == skipped.values == {("ppp", "NOR", 2021): 9.5}


def test_units_mixed_in_no_known_way_are_asked_about(imported):
    with pytest.raises(InputError, match="cannot be told"):
        imported(table(("BGR", 2016, 0.34), ("BGR", 2017, 0.68), ("BGR", 2018, 0.35)), series="ppp")


def test_a_ppps_unit_does_not_relabel_exchange_rates(imported):
    both = imported("Country,Year,PPP,Exchange rate\nHRV,2021,1.15,6.4\n", units={"HRV": "EUR"})
    assert list(both.currencies.values()) == ["HRK", "EUR"]
    rates = table(("HRV", 2021, 6.4))
    with pytest.raises(InputError, match="exchange_rate:HRV=EUR"):
        imported(rates, series="exchange_rate", units={"HRV": "EUR"})
    done = imported(rates, series="exchange_rate", units={"exchange_rate:HRV": "EUR"})
    assert list(done.currencies.values()) == ["EUR"]


def test_rates_before_an_unexplained_break_are_left_out(imported):
    done = imported(table(("NOR", 1970, 7000), ("NOR", 1971, 7)), series="exchange_rate")
    assert done.values == {("exchange_rate", "NOR", 1971): 7}
    assert "Norway before 1971" in done.said


def test_ppps_that_no_legal_rate_converts_are_left_out(imported):
    done = imported(table(("ECU", 1997, 0.39), ("ECU", 2000, 0.22)), series="ppp")
    assert done.currencies == {("ppp", "ECU", 2000): "USD"}


@pytest.mark.parametrize("units", [{"Atlantis": "EUR"}, {"HRV": "kuna"}, {"density:HRV": "EUR"}])
def test_a_bad_unit_is_refused(imported, units):
    with pytest.raises(InputError, match="is not a"):
        imported(table(("NOR", 2021, 9.5)), series="ppp", units=units)
