"""The mathematics of MHzPop: numpy and pandas in, tables out.

The names below are the public interface. The modules behind them may change.
"""

from valuation.annuity import allocation_by_year, annuity_factor, remaining_factor
from valuation.errors import InputError
from valuation.result import Result, estimate
from valuation.scenario import Licence, Scenario, Selection

__all__ = [
    "InputError",
    "Licence",
    "Result",
    "Scenario",
    "Selection",
    "allocation_by_year",
    "annuity_factor",
    "estimate",
    "remaining_factor",
]
