"""Splitting each package's price among its bands, or saying why it cannot be split."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from valuation.arrays import Floats, Ints, Mask, Texts, first_of_group, same_text
from valuation.engine.benchmarks import Benchmarks
from valuation.engine.chain import DealSteps, value_deals
from valuation.engine.dataset import Dataset
from valuation.engine.deal_inputs import DealInputs, PackageSplit
from valuation.engine.licence_deals import narrowest_ranges
from valuation.engine.licence_estimate import value_licences
from valuation.equations.packages import fitted_band_prices, shares_of_group
from valuation.inputs.deals import DEAL_FIELDS
from valuation.inputs.packages import disagreements
from valuation.inputs.scenario import Scenario

_DATES_AT_ONCE = 50


@dataclass(frozen=True)
class _Packages:
    dataset: Dataset
    scenario: Scenario
    inputs: DealInputs  # with no package split
    hindsight: bool

    @property
    def steps(self) -> DealSteps:
        return value_deals(self.inputs, self.scenario.timing)

    def quantities(self, rows: Ints, groups: Ints) -> Floats:
        """MHz, or in a group that has a row with a population of its own, MHz × population."""
        partial = ~self.dataset.is_national[rows]
        by_people = np.bincount(groups, partial)[groups] > 0
        return self.inputs.mhz[rows] * np.where(by_people, self.inputs.covered_population[rows], 1)


def with_packages_split(
    dataset: Dataset, scenario: Scenario, inputs: DealInputs, hindsight: bool = True
) -> DealInputs:
    """The inputs with each package row's share. Without `hindsight`, no later award is used."""
    rows, packages = dataset.packages
    if not len(rows):
        return inputs
    weights, reasons = _WEIGHTS[scenario.package_split](
        _Packages(dataset, scenario, inputs, hindsight)
    )
    if scenario.package_split != "none":
        faults = _faults(dataset)
        reasons[np.bincount(packages, faults != "")[packages] > 0] = ""
        reasons[faults != ""] = faults[faults != ""]
    explained = np.bincount(packages, reasons != "")[packages] > 0
    reasons[~explained & ~(weights > 0)] = "one of its rows lacks a population or a figure"
    # What stops one row stops its whole package.
    of_package = same_text(packages.max() + 1)
    of_package[packages[reasons != ""][::-1]] = reasons[reasons != ""][::-1]
    reasons = of_package[packages]
    weights = np.where(reasons == "", weights, np.nan)

    split = PackageSplit(np.full(dataset.count, np.nan), same_text(dataset.count))
    share = np.ones(dataset.count)
    split.weights[rows], split.reasons[rows] = weights, reasons
    share[rows] = shares_of_group(weights, packages)
    return replace(inputs, package_share=share, split=split)


def _faults(dataset: Dataset) -> Texts:
    """For each package row, why it shows that its package is not one whole purchase."""
    rows, packages = dataset.packages
    faults = _because(np.bincount(packages)[packages] == 1, "it has only this row")
    for name, differs in disagreements(dataset.texts, rows, packages).items():
        faults[differs] = f"its rows disagree on the {DEAL_FIELDS[name].title.lower()}"
    return faults


def _because(wrong: Mask, reason: str) -> Texts:
    return np.array(["", reason], dtype=object).take(wrong)


def _by_reserve_prices(given: _Packages) -> tuple[Floats, Texts]:
    reserve = given.dataset.numbers("reserve_price")[given.dataset.packages[0]]
    return reserve, _because(~(reserve > 0), "not every row has a reserve price")


def _left_out(given: _Packages) -> tuple[Floats, Texts]:
    weights = np.full(len(given.dataset.packages[0]), np.nan)
    return weights, _because(np.isnan(weights), "this scenario leaves packages out")


def _by_ratios(given: _Packages) -> tuple[Floats, Texts]:
    """Each row is worth its band group's median single-band cash flow, over its own term."""
    dataset, steps = given.dataset, given.steps
    rows, packages = dataset.packages
    scenario = given.scenario.model_copy(update={"statistic": "median", "trend_date": None})
    licences = scenario.band_groups
    group = narrowest_ranges(dataset, licences)[rows]
    worth = np.full(len(rows), np.nan)
    # With one start and term for all, the groups' estimates differ only as their prices do.
    alike = [
        each.model_copy(update={"start": licences[0].start, "expiry": None, "term_years": 1.0})
        for each in licences
    ]
    for at, valued in enumerate(value_licences(dataset, scenario, given.inputs, steps, alike)):
        own = group == at
        if given.hindsight:
            worth[own] = valued.estimate or np.nan
        elif own.any():
            worth[own] = _from_earlier_awards(Benchmarks(valued), dataset.award_day[rows[own]])
    earlier = "" if given.hindsight else "earlier "
    reasons = _because(np.isnan(worth), f"one of its bands has no {earlier}single-band benchmark")
    reasons[group < 0] = "one of its bands is in no licence's benchmark bands"
    return worth * steps.deal_annuity_factor[rows] * given.quantities(rows, packages), reasons


def _from_earlier_awards(benchmarks: Benchmarks, days: Texts) -> Floats:
    dates, date_of = np.unique(days, return_inverse=True)
    estimates = [
        benchmarks.estimates((benchmarks.last_days < some[:, None]).astype(np.int64))
        for some in np.array_split(dates, len(dates) // _DATES_AT_ONCE + 1)
    ]
    return np.asarray(np.concatenate(estimates)[date_of])


def _by_fit(given: _Packages) -> tuple[Floats, Texts]:
    """An award's winners are its packages, and its single-band deals in the same bands."""
    dataset, paid = given.dataset, given.steps.whole_price
    rows, packages = dataset.packages
    winner = np.arange(dataset.count)
    winner[rows] = rows[first_of_group(packages)][packages]
    counts = np.bincount(winner, ~dataset.excluded, dataset.count)[winner] > 0
    band, awards = dataset.numbers("band_mhz"), dataset.awards
    weights = np.full(dataset.count, np.nan)
    reasons = same_text(dataset.count)
    packaged = np.isin(np.arange(dataset.count), rows)
    # Part of a purchase, set against its whole price, would skew every band's price.
    wrong = (_faults(dataset) != "") | (awards[rows] != awards[winner[rows]])
    unsound = np.isin(winner, winner[rows[wrong]]) & counts
    for deals, own in _fits(given):
        bands = np.unique(band[deals[packaged[deals]]])
        deals = deals[np.isin(band[deals], bands)]
        column = np.searchsorted(bands, band[deals])
        quantity = given.quantities(deals, np.zeros(len(deals), dtype=np.int64))
        fitted = counts[deals]
        winners, row = np.unique(winner[deals[fitted]], return_inverse=True)
        holdings = np.zeros((len(winners), len(bands)))
        np.add.at(holdings, (row, column[fitted]), quantity[fitted])
        prices, why = _band_prices(holdings, paid[winners], dataset.currency[winners])
        if unsound[deals].any():
            why = "a package in its award has one row, rows that disagree or rows in another award"
        mine = np.isin(deals, own)
        weights[deals[mine]], reasons[deals[mine]] = (quantity * prices[column])[mine], why
    return weights[rows], reasons[rows]


def _fits(given: _Packages) -> Iterator[tuple[Ints, Ints]]:
    """The deals that each fit sees, and the package rows that it splits.

    An award has one fit or, without hindsight, one for each day on which it sold a package.
    """
    awards, rows = given.dataset.awards, given.dataset.packages[0]
    days = np.zeros_like(awards) if given.hindsight else given.dataset.award_day.astype(np.int64)
    members = pd.Series(awards).groupby(awards).indices
    for _, split in pd.Series(rows).groupby([awards[rows], days[rows]]):
        own = split.to_numpy()
        deals = np.asarray(members[awards[own[0]]])
        yield deals[days[deals] <= days[own[0]]], own


def _band_prices(holdings: Floats, paid: Floats, currencies: Ints) -> tuple[Floats, str]:
    winners, bands = holdings.shape
    if winners <= bands:
        why = f"a fit needs more winners than bands, and its award has {winners} for {bands}"
    elif len(set(currencies)) > 1:
        why = "its award's prices are in different currencies"
    elif np.isnan(holdings).any():
        why = "a lot in its award lacks a population"
    elif np.linalg.matrix_rank(holdings / holdings.max()) < bands:
        why = "the winners' holdings do not tell the bands apart"
    elif ((prices := fitted_band_prices(holdings, paid)) > 1e-12 * np.abs(prices).max()).all():
        return prices, ""
    else:
        why = "the fit gives a band a price of 0 or less"
    return np.full(bands, np.nan), why


# For each `package_split`: every package row's weight, and why it has none.
_WEIGHTS: dict[str, Callable[[_Packages], tuple[Floats, Texts]]] = {
    "reserve": _by_reserve_prices,
    "ratios": _by_ratios,
    "fit": _by_fit,
    "none": _left_out,
}
