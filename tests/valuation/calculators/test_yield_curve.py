"""Telecom New Zealand (2009) prints no figures, so its equations are summed term by term."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from valuation import InputError, equivalent_rate
from valuation.calculators.yield_curve import building_blocks, forward_rates, zero_curve

CURVES = st.lists(st.floats(-0.05, 0.3), min_size=1, max_size=40)


@given(CURVES, st.floats(-0.2, 0.2))
def test_equation_2_at_the_one_rate_equals_equation_3(curve, tilt):
    def value(rates):
        return sum((1 + tilt) ** k / (1 + rate) ** (k + 1) for k, rate in enumerate(rates))

    assert value([equivalent_rate(curve, tilt)] * len(curve)) == approx(value(curve), rel=1e-12)


@pytest.mark.parametrize("rate", [0, 0.025, 0.05, -0.01])
def test_a_level_curve_is_its_own_rate(rate):
    assert equivalent_rate([rate] * 12, 0.025) == rate


def test_interpolation_is_linear_between_terms_and_level_beyond():
    curve = zero_curve(np.array([5.0, 2.0]), np.array([0.06, 0.03]), 6)
    assert list(curve) == approx([0.03, 0.03, 0.04, 0.05, 0.06, 0.06])


def test_forward_rates():
    assert list(forward_rates(np.array([0.03, 0.04]))) == approx([0.03, 1.04**2 / 1.03 - 1])


@given(CURVES)
def test_equation_1_has_an_npv_of_zero(rates):
    revenues, value = building_blocks(100, len(rates), rates)["revenue"], 0
    for revenue, rate in zip(revenues[::-1], rates[::-1], strict=True):
        value = (value + revenue) / (1 + rate)
    assert value == approx(100)


@pytest.mark.parametrize("curve", [[0.03, -1], [], [0.03] * 101])
def test_impossible_curves(curve):
    with pytest.raises(InputError, match=r"^Rates") as caught:
        equivalent_rate(curve, 0)
    assert caught.value.field == "rates"
