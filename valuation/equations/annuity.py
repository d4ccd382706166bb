"""The tilted annuity (Frontier Economics 2024, section 3 and appendix B).

Rates are yearly fractions and terms are years. Every function takes numbers or arrays.
"""

from typing import Literal, TypeAlias, get_args

import numpy as np
import pandas as pd

from valuation.arrays import Floats, Numbers
from valuation.errors import InputError

Timing: TypeAlias = Literal["year_end", "mid_year", "monthly", "daily", "acma"]
TIMINGS: tuple[Timing, ...] = get_args(Timing)
PERIODS_A_YEAR = {"year_end": 1, "mid_year": 1, "monthly": 12, "daily": 365, "acma": 1}
LONGEST_TERM = 100
LOWEST_RATE, HIGHEST_RATE = -0.5, 1  # that a deal or a scenario may have


def annuity_factor(
    wacc: Numbers, tilt: Numbers, term: Numbers, timing: Timing = "year_end"
) -> Floats:
    """F: the present value of cash flows that total 1 in the first year and grow by `tilt`.

        F = (1 − ((1 + tilt) / (1 + wacc)) ^ term) / (wacc − tilt), for whole years at year end

    It is worked in logarithms, so that it stays exact as the tilt nears the WACC.
    """
    _check(wacc, tilt, term, timing)
    discount, growth = _log_rates(wacc, tilt, timing)
    if timing == "acma":
        return _plain(np.exp(-discount) * _geometric_sum(growth - discount, term))
    periods = PERIODS_A_YEAR[timing]
    value = _value_of_periods(discount, growth, np.multiply(term, periods), _lag(timing))
    return _plain(value / _geometric_sum(growth, periods) if periods > 1 else value)


def first_year_cash_flow(price: Floats, factor: Floats) -> Floats:
    """Step 4: back-solve A, the first year's cash flow, from a licence's price.

        A = price / F(wacc, tilt, term)

    A is in the price's unit. Frontier Economics (2024), table 1.
    """
    return price / factor


def price_of_cash_flow(first_year: Floats, factor: Floats) -> Floats:
    """Step 6: the price of a licence whose first year's cash flow is A.

        price = A × F(wacc, tilt, term)

    Frontier Economics (2024), table 3.
    """
    return first_year * factor


def remaining_factor(
    wacc: Numbers, tilt: Numbers, term: Numbers, elapsed: Numbers, timing: Timing = "year_end"
) -> Floats:
    """The value, `elapsed` years in, of what is left of the cash flows of `annuity_factor`."""
    _check(wacc, tilt, term, timing)
    if np.any(np.less(elapsed, 0) | np.greater(elapsed, term)):
        raise InputError("Elapsed time must be from 0 to the term.", "elapsed")
    if timing == "acma":
        left = annuity_factor(wacc, tilt, np.subtract(term, elapsed), timing)
        return _plain(left * compound(tilt, elapsed))
    discount, growth = _log_rates(wacc, tilt, timing)
    periods, lag = PERIODS_A_YEAR[timing], _lag(timing)
    now, end = np.multiply(elapsed, periods), np.multiply(term, periods)
    current = np.floor(now)
    stub = np.minimum(current + 1, end) - now
    later = _value_of_periods(discount, growth, np.maximum(end - current - 1, 0), lag)
    value = stub * np.exp(-discount * stub * lag) + later * np.exp(growth - discount * stub)
    return _plain(value * np.exp(growth * current) / _geometric_sum(growth, periods))


def compound(rate: Numbers, years: Numbers) -> Floats:
    """(1 + rate) to the power of `years`; negative years discount."""
    return np.asarray(np.exp(np.log1p(rate) * years))


def allocation_by_year(
    price: float, wacc: float, tilt: float, term: float, timing: Timing = "year_end"
) -> pd.DataFrame:
    """Each licence year's cash flow and present value, which add to `price` (Frontier table 1)."""
    _check(wacc, tilt, term, timing)
    if not 0 < term <= LONGEST_TERM:
        raise InputError(f"Term must be more than 0 and at most {LONGEST_TERM} years.", "term")
    years_before = np.arange(np.ceil(term), dtype=np.float64)
    span = np.minimum(term - years_before, 1)
    full_year = 1 / annuity_factor(wacc, tilt, term, timing) * compound(tilt, years_before)
    cash_flow = full_year * annuity_factor(0.0, tilt, span, timing)
    present_value = (
        full_year * annuity_factor(wacc, tilt, span, timing) * compound(wacc, -years_before)
    )
    return pd.DataFrame(
        {
            "year": years_before.astype(int) + 1,
            "cash_flow": price * cash_flow,
            "discount_factor": present_value / cash_flow,
            "present_value": price * present_value,
            "share": present_value,
        }
    )


def in_advance_factor(rate: Numbers, years: Numbers, growth: Numbers = 0.0) -> Floats:
    """a(rate, years): the present value of 1 paid at the start of each year, the last pro rata."""
    discount, log_growth = _log_rates(rate, growth, "year_end")
    whole = np.floor(years)
    net = log_growth - discount
    return np.asarray(_geometric_sum(net, whole) + (years - whole) * np.exp(net * whole))


def _check(wacc: Numbers, tilt: Numbers, term: Numbers, timing: Timing) -> None:
    if timing not in TIMINGS:
        raise InputError(f"Timing must be one of {', '.join(TIMINGS)}, not {timing!r}.", "timing")
    for field, title, rate in (("wacc", "WACC", wacc), ("tilt", "Tilt", tilt)):
        if np.less_equal(rate, -1).any():
            raise InputError(f"{title} must be more than −100%.", field)
    if np.less(term, 0).any():
        raise InputError("Term must not be negative.", "term")


def _plain(values: Floats) -> Floats:
    """A number for numbers, which `round` and `json` accept, and an array for arrays."""
    return np.asarray(values)[()]


def _log_rates(wacc: Numbers, tilt: Numbers, timing: Timing) -> tuple[Floats, Floats]:
    periods = PERIODS_A_YEAR[timing]
    return np.log1p(wacc) / periods, np.log1p(tilt) / periods


def _lag(timing: Timing) -> float:
    """How far through its span a cash flow falls."""
    return 0.5 if timing == "mid_year" else 1.0


def _value_of_periods(discount: Floats, growth: Floats, periods: Numbers, lag: float) -> Floats:
    """Whole periods and a last part-period, for a first full period's cash flow of 1."""
    whole = np.floor(periods)
    part = periods - whole
    net = growth - discount
    return np.asarray(
        np.exp(-discount * lag) * _geometric_sum(net, whole)
        + part * np.exp(net * whole - discount * part * lag)
    )


def _geometric_sum(log_ratio: Floats, count: Numbers) -> Floats:
    """1 + q + ... + q^(count−1). expm1 keeps it exact as q nears 1."""
    level = np.abs(log_ratio) < 1e-100
    safe = np.where(level, 1e-100, log_ratio)
    return np.where(level, count, np.expm1(safe * count) / np.expm1(safe))
