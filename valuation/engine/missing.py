"""The list of reference figures that a study still needs."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from valuation.arrays import Ints, Mask, Texts
from valuation.engine.bills import BasisMoney
from valuation.engine.dataset import Dataset
from valuation.engine.deal_inputs import DealInputs
from valuation.engine.licence_estimate import LicenceEstimate
from valuation.engine.lookup import COUNTRIES, YEARS, Figures
from valuation.engine.projections import YearRange
from valuation.inputs.reference import FIGURE_KEY

_NO_DEAL = -1


def missing_figures(
    dataset: Dataset, inputs: DealInputs, licences: Iterable[LicenceEstimate], counted: Mask
) -> pd.DataFrame:
    """Series, country, year, and the number of deals, of those `counted`, that need the figure."""
    everyone = np.arange(dataset.count)
    needs = [_needs(figures, everyone, counted) for figures in inputs.figures]
    for each in licences:
        wanted = np.zeros(dataset.count, dtype=bool)
        wanted[each.positions] = each.wanted
        needs += [_needs(figures, everyone, wanted) for figures in each.filters.figures]
        needs += [
            _needs(source, each.positions, each.wanted) for source in each.roll.sources.values()
        ]
        for_total: list[Figures | YearRange] = [each.coverage.home_population]
        for source in for_total + [BasisMoney(each).inflation] * bool(each.scenario.basis_date):
            count = len(source.missing)
            needs.append(_needs(source, np.full(count, _NO_DEAL), np.full(count, True)))
    series, country, year, deal = map(np.concatenate, zip(*needs, strict=True))
    columns = {"series": series, "country": COUNTRIES[country], "year": year, "deal": deal}
    rows = pd.DataFrame(columns).drop_duplicates()
    rows["deals"] = rows["deal"] != _NO_DEAL
    return rows.groupby(FIGURE_KEY, as_index=False)[["deals"]].sum()


def _needs(
    source: Figures | YearRange, deals: Ints, counted: Mask
) -> tuple[Texts, Ints, Ints, Ints]:
    """The series, country, year and deal of each need that is not met."""
    at = np.flatnonzero(source.missing & counted)
    if isinstance(source, YearRange):
        absent = YEARS[source.yearly.missing]
        which, when = np.nonzero(
            (source.first[at, None] <= absent) & (absent <= source.last[at, None])
        )
        series, at, year = source.yearly.series, at[which], absent[when]
        country = np.full(len(at), source.yearly.country[0])
    else:
        figures = source.take(at)
        series, country, year = source.series, figures.country, figures.year
    return np.full(len(at), series), country, year, deals[at]
