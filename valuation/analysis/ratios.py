"""Relative values: what one band group has cost against another, within each country."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from valuation.analysis.earlier import rolled_flows
from valuation.arrays import Floats
from valuation.engine.country_adjusted import model_inputs
from valuation.engine.licence_deals import LicenceDeals
from valuation.engine.licence_estimate import LicenceEstimate
from valuation.engine.lookup import COUNTRIES
from valuation.equations.dates import as_day


class RelativeValue(NamedTuple):
    """A licence's bands against an anchor's. Prices are for that licence's start and term."""

    licence: LicenceEstimate
    anchor: LicenceDeals  # one with the anchor's bands
    home_anchor: float  # NaN if home has not sold those bands
    countries: pd.DataFrame  # other than home: price, anchor_price, ratio, years_apart and implied

    @property
    def quartiles(self) -> Floats:
        """The lower quartile, median and upper quartile of the countries' ratios."""
        return np.asarray(np.quantile(self.countries["ratio"], [0.25, 0.5, 0.75]))


def relative_values(licence: LicenceEstimate) -> list[RelativeValue]:
    """One for each other band group that some country abroad has sold as well as the licence's.

    A country's price in a group is the geometric mean of its benchmarks there, under the
    licence's rules. implied = home's price in the anchor group × the country's ratio.
    """
    model, own = licence.models.model_for(licence)
    start = as_day(licence.licence.start).reshape(1)
    flows = np.concatenate([rolled_flows(each, start)[0] for each in model.benchmarks])
    prices = np.nan_to_num(flows, nan=1.0) * licence.annuity_factor
    seen = model_inputs(model.benchmarks, prices, ~np.isnan(flows)).seen
    cells, shape = (seen.group, seen.country), (len(model.groups), len(COUNTRIES))
    cell = np.ravel_multi_index(cells, shape)
    logs, years = np.full((2, *shape), np.nan)
    for table, values in ((logs, seen.log_price), (years, seen.year)):
        table[cells] = np.bincount(cell, values)[cell] / np.bincount(cell)[cell]
    paid, found = np.exp(logs), []
    for at, group in enumerate(model.groups):
        ratios, home = paid[own] / paid[at], float(paid[at, model.home])
        ratios[model.home] = np.nan
        if at != own and len(both := np.flatnonzero(~np.isnan(ratios))):
            both = both[np.lexsort((COUNTRIES[both], ratios[both]))]
            rows = {
                "country": np.asarray(COUNTRIES)[both],
                "price": paid[own, both],
                "anchor_price": paid[at, both],
                "years_apart": years[own, both] - years[at, both],
                "ratio": ratios[both],
                "implied": home * ratios[both],
            }
            found.append(RelativeValue(licence, group.licence, home, pd.DataFrame(rows)))
    return found
