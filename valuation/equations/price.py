"""From the price bid to a price per MHz per head in home currency: steps 1 to 3.

Rates are yearly fractions. Frontier Economics (2024) is silent on payment terms, so step 1 is
MHzPop's own. a(x, k) is the value at rate x of k yearly payments of 1 in advance.
"""

import numpy as np

from valuation.arrays import Floats
from valuation.equations.annuity import compound, in_advance_factor


def instalment_factor(wacc: Floats, instalments: Floats, interest: Floats) -> Floats:
    """What k equal yearly instalments are worth at the award, as a share of the price.

        factor = a(wacc, k) / a(interest, k)

    Each instalment is price / a(interest, k), which is price / k if there is no interest.
    """
    factor, at = np.ones(len(instalments)), np.flatnonzero(instalments != 1)  # Few deals have any.
    k = instalments[at]
    factor[at] = in_advance_factor(wacc[at], k) / in_advance_factor(interest[at], k)
    return factor


def deferral_factor(wacc: Floats, years: Floats) -> Floats:
    """Carry a price from its payment to a licence start that is some years later.

    factor = (1 + wacc) ^ years
    """
    factor, at = np.ones(len(years)), np.flatnonzero(years != 0)  # Few deals start later.
    factor[at] = compound(wacc[at], years[at])
    return factor


def value_of_fees(annual_fee: Floats, growth: Floats, wacc: Floats, term: Floats) -> Floats:
    """The present value of a fee paid at the start of each licence year, the last pro rata.

    value = annual fee × the sum, over years n from 0, of ((1 + growth) / (1 + wacc)) ^ n
    """
    value, at = np.zeros(len(annual_fee)), np.flatnonzero(annual_fee != 0)  # Few deals have one.
    value[at] = annual_fee[at] * in_advance_factor(wacc[at], term[at], growth[at])
    return value


def whole_price(
    price: Floats, instalments: Floats, deferral: Floats, fees: Floats, other_costs: Floats
) -> Floats:
    """All that the buyer pays, as one sum in the deal's currency.

    whole price = price × instalment factor × deferral factor + value of fees + other costs
    """
    return price * instalments * deferral + fees + other_costs


def per_mhz_per_head(total: Floats, mhz: Floats, population: Floats) -> Floats:
    """The price of one MHz for one person. MHz counts both directions.

        unit price = total / MHz / population

    Frontier Economics (2024), tables 2 and 3.
    """
    return total / mhz / population


def conversion_factor(to_local: Floats, per_dollar: Floats, home_per_dollar: Floats) -> Floats:
    """Units of home currency for one of the deal's, by way of the dollar.

        factor = local currency for one of the deal's / country's rate × home's rate

    Both rates are PPPs or exchange rates, per dollar. Frontier Economics (2024), table 2.
    """
    return np.asarray(to_local / per_dollar * home_per_dollar)
