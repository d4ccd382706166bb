"""Capital recovery against the formulas as Optus and Incenta print them, and its invariants."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from valuation import InputError, recovery_schedule
from valuation.calculators.depreciation import depreciation_rate, indexed_depreciation_rate
from valuation.calculators.recovery import METHODS, asset_of, written_down_rates

RATES = st.integers(-300, 600).map(lambda thousandths: thousandths / 1000)
LIVES = st.integers(1, 40)
EVERY_METHOD = [(method, variant) for method in METHODS for variant in METHODS[method]]


def incenta(r, t, life, sign=-1):
    ratio = ((1 + r) ** (life - 1) + sign * (1 + t) ** (life - 1)) / (
        (1 + r) ** life + sign * (1 + t) ** life
    )
    return 1 - ratio * (1 + r) * (1 + t)


@given(RATES, RATES, LIVES)
def test_optus_formula(r, tilt, life):
    charges = recovery_schedule("tilted-annuity", 250, life, r, tilt)["charge"]
    first = (1 + r) / life if r == tilt else (r - tilt) / (1 - ((1 + tilt) / (1 + r)) ** life)
    assert list(charges) == approx([250 * first * (1 + tilt) ** t for t in range(life)])


@pytest.mark.parametrize("life", [1, 2, 20, 60])
@pytest.mark.parametrize("tilt", [-0.06, -0.04, 0, 0.08])
def test_incenta_paragraphs_86_and_87(tilt, life):
    assert depreciation_rate(0.05, tilt, life) == approx(incenta(0.05, tilt, life))
    assert indexed_depreciation_rate(0.05, tilt, life, 0.02) == approx(
        incenta(0.05, tilt, life) * 1.02
    )


def test_erratum_paragraph_86s_plus_signs_do_not_give_van_dijks_table_9():
    assert round(100 * float(depreciation_rate(0.1, -0.01, 20)), 2) == 2.52
    assert round(100 * incenta(0.1, -0.01, 20, sign=1), 2) == -0.19


def test_incentas_rates_give_the_tilted_annuity_whatever_the_cpi():
    cpi = np.linspace(-0.01, 0.08, 20)
    plain = recovery_schedule("tilted-annuity", 100, 20, 0.1, -0.01)
    indexed = recovery_schedule("indexed-tilted-annuity", 100, 20, 0.1, -0.01, inflation=cpi)
    rates = written_down_rates(asset_of(100, 20, 0.1, -0.01, cpi))
    assert list(indexed["charge"]) == approx(list(plain["charge"]))
    assert list(rates["nominal_value"]) == approx(list(plain["book_value"]))
    assert list(rates["indexed_value"]) == approx(list(plain["book_value"]))
    assert list(rates["indexed_rate"] - rates["nominal_rate"]) == approx(list(cpi))


def test_indexed_straight_line_by_hand():
    rows = recovery_schedule("indexed-straight-line", 100, 2, 0.1, 0, inflation=0.02)
    assert list(rows["depreciation"]) == approx([51, 52.02])
    assert list(rows["revaluation"]) == approx([2, 1.02])
    assert list(rows["charge"]) == approx([10 - 2 + 51, 5.1 - 1.02 + 52.02])


@pytest.mark.parametrize(
    "method",
    [
        "straight-line-hca",
        "tilted-straight-line",
        "annuity-hca",
        "annuity-fcm",
        "indexed-straight-line",
        "indexed-tilted-annuity",
    ],
)
@settings(max_examples=15)
@given(st.floats(0, 0.3), st.lists(st.floats(-0.1, 0.1), min_size=1, max_size=12))
def test_these_recover_the_cost_however_prices_move(method, wacc, trend):
    rows = recovery_schedule(method, 100, len(trend), wacc, trend, inflation=trend[::-1])
    assert sum(rows["charge"] / (1 + wacc) ** rows["year"]) == approx(100)
    assert rows["book_value"].iloc[-1] == 0


@pytest.mark.parametrize(("method", "variant"), EVERY_METHOD)
@pytest.mark.parametrize(("wacc", "trend", "life"), [(0, 0, 5), (0.05, 0.05, 7), (0.1, 0.3, 1)])
def test_the_accounts_add_up(method, variant, wacc, trend, life):
    rows = recovery_schedule(method, 100, life, wacc, trend, variant=variant, inflation=0.02)
    assert rows.notna().all().all()
    moves = (rows["revaluation"] - rows["depreciation"]).cumsum()
    assert list(rows["book_value"]) == approx(list(100 + moves), abs=1e-9)
    assert rows["entrant_charge"][0] == approx(rows["charge"][0])


def test_a_long_life_at_a_high_rate_does_not_compound_rounding_error():
    rows = recovery_schedule("annuity-hca", 100, 100, 0.6, 0)
    assert list(rows["book_value"][-3:]) == approx([60 / 1.6 + 60 / 1.6**2, 60 / 1.6, 0])


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("method", "sum-of-digits"),
        ("variant", "revalued"),
        ("life", 0),
        ("life", 101),
        ("life", 2.5),
        ("wacc", -1),
        ("trend", [0.01, 0.02]),
        ("trend", float("nan")),
        ("inflation", -1.5),
    ],
)
def test_impossible_inputs_name_their_field(field, value):
    facts = {"method": "annuity-hca", "cost": 100, "life": 20, "wacc": 0.1, "trend": 0}
    with pytest.raises(InputError, match=f"(?i)^{field}") as caught:
        recovery_schedule(**facts | {field: value})
    assert caught.value.field == field
