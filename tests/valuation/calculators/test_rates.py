"""Tables 5, 7, 9 and 10 of Frontier Economics (2024), and its tilt example."""

from decimal import ROUND_HALF_UP, Decimal

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from valuation.calculators import rates, tilt

# Years 0 to 4. Costs are printed as negative there; a blank is 0 here.
TABLE_9 = {
    "sales": (0, 60, 60, 60, 60),
    "cost_of_goods": (0, 25, 25, 25, 25),
    "gross_profit": (0, 35, 35, 35, 35),
    "operating_expenses": (6.67, 9, 9, 9, 9),
    "depreciation": (0, 6, 6, 6, 6),
    "taxable_income": (-6.67, 20, 20, 20, 20),
    "tax": (-1.67, 5, 5, 5, 5),
    "profit": (-5, 15, 15, 15, 15),
    "capital_expenditure": (24, 0, 0, 0, 0),
    "cash_flow": (-29, 21, 21, 21, 21),
}
TABLE_10 = TABLE_9 | {
    "interest": (0, 2.12, 1.65, 1.14, 0.59),
    "taxable_income": (-6.67, 17.88, 18.35, 18.86, 19.41),
    "tax": (-1.67, 4.47, 4.59, 4.72, 4.85),
    # Erratum: it prints 13.76 in year 2 and 21.29 in year 3.
    "profit": (-5, 13.41, 13.77, 14.15, 14.56),
    "cash_flow": (-29, 21.53, 21.41, 21.28, 21.15),
}


def test_erratum_table_10_is_worked_from_interest_rounded_to_the_cent():
    def printed(value):
        return str(value.quantize(Decimal("0.01"), ROUND_HALF_UP))

    interest = [Decimal(str(each)) for each in TABLE_10["interest"][1:]]
    assert [printed((20 - i) * 3 / 4) for i in interest] == ["13.41", "13.76", "14.15", "14.56"]
    assert [printed(21 + i / 4) for i in interest] == ["21.53", "21.41", "21.29", "21.15"]


def test_table_5():
    equity = rates.return_on_equity(0.04, 0.8, 0.065)
    assert equity == approx(0.092)
    assert rates.classic_wacc(equity, 0.06, 0.4, 0.3) == approx(0.072)
    assert rates.vanilla_wacc(equity, 0.06, 0.4) == approx(0.0792)
    assert rates.pre_tax_wacc(equity, 0.06, 0.4, 0.3) == approx(0.0552 / 0.7 + 0.024)


def test_table_7():
    equity = rates.return_on_equity(0.05, 0.8, 0.062)
    assert round(rates.vanilla_wacc(equity, 0.06, 0.37), 4) == 0.0849


@pytest.mark.parametrize(
    ("table", "vanilla", "wacc"), [(TABLE_9, False, 0.0725), (TABLE_10, True, 0.08)]
)
def test_tables_9_and_10(table, vanilla, wacc):
    rows = rates.project_cash_flows(rates.Project(), 0.1, 0.06, 0.5, 0.25, vanilla=vanilla)
    assert {name: tuple(rows[name].round(2)) for name in table} == table
    assert rows["cash_flow"][1] / rows["present_value"][1] == approx(1 + wacc)
    assert round(rows["present_value"].sum(), 2) == 41.73


@given(st.floats(0, 0.3), st.floats(0, 0.2), st.floats(0, 1), st.floats(0, 0.9))
def test_both_after_tax_forms_give_one_npv(equity, debt, gearing, tax):
    classic, vanilla = (
        rates.project_cash_flows(rates.Project(), equity, debt, gearing, tax, vanilla=each)
        for each in (False, True)
    )
    assert vanilla["present_value"].sum() == approx(classic["present_value"].sum(), abs=1e-10)


def test_fisher():
    assert rates.nominal_rate(-0.04, 0.02) == approx(0.96 * 1.02 - 1)
    assert rates.real_rate(0.1, 0.025) == approx(1.1 / 1.025 - 1)


def test_erratum_the_drivers_give_2_4_per_cent_and_table_8_has_2():
    assert round(tilt.tilt_from_drivers(0.014, 0.025, 0.015), 4) == 0.024
    last = tilt.grown_price(100e6, 40, 24.5e6, 0.02001809, 0.014, 10).iloc[-1]
    assert round(last["lump_sum"]) == approx(121_921_063, abs=1)  # The tilt has seven digits.
    assert (round(last["population"]), round(last["per_mhz_pop"], 3)) == (28_154_358, 0.108)
    assert round(tilt.tilt_per_capita(0.02001809, 0.014), 3) == 0.006


def test_growth_from_a_series():
    growth = tilt.yearly_growth(np.array([100, 150, 75, 172.8]))
    assert list(growth) == approx([0.5, -0.5, 1.304])
    assert tilt.compound_growth(growth) == approx(0.2)
    averages = tilt.moving_average(np.arange(1, 13) / 100)
    assert list(averages[[0, 1, 9, 11]]) == approx([0.01, 0.015, 0.055, 0.075])
