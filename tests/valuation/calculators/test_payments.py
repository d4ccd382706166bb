import numpy as np
import pytest
from pytest import approx

from valuation.calculators.payments import (
    fee_factor,
    fee_schedule,
    instalments_of,
    payment_schedule,
)


def test_the_2016_offer_for_australian_700_mhz():
    rows = payment_schedule(np.array([274.5, 159.9, 159.9]), np.arange(3.0), 0.05)
    assert round(rows["present_value"].sum(), 1) == 571.8


@pytest.mark.parametrize(("in_advance", "times"), [(True, (0, 1, 2)), (False, (1, 2, 2.5))])
def test_an_indexed_fee_with_a_part_year(in_advance, times):
    payments = [1, 1.03, 1.03**2 / 2]
    value = sum(each / 1.08**time for each, time in zip(payments, times, strict=True))
    rows = fee_schedule(1, 0.08, 0.03, 2.5, in_advance=in_advance)
    assert (list(rows["payment"]), tuple(rows["time"])) == (approx(payments), times)
    assert rows["present_value"].sum() == approx(value)
    assert fee_factor(0.08, 0.03, 2.5, in_advance=in_advance) == approx(value)


def test_instalments_are_worth_the_lump_sum():
    first, second = instalments_of(100, np.array([0.5, 2.5]), 0.1, 0.02)
    assert second == approx(first * 1.02**2)
    assert first / 1.1**0.5 + second / 1.1**2.5 == approx(100)
