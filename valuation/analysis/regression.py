"""A cross-check: log adjusted price on band group, award date, GDP per capita and density."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from valuation.analysis.scope import band_groups, group_of_deals
from valuation.arrays import Floats, Ints
from valuation.engine.benchmarks import Benchmarks
from valuation.engine.licence_deals import LicenceDeals
from valuation.engine.licence_estimate import LicenceEstimate
from valuation.engine.lookup import country_place
from valuation.engine.result import Result
from valuation.equations.trend import credible_price
from valuation.errors import InputError
from valuation.inputs.countries import country_name
from valuation.inputs.reference import series_noun
from valuation.wording import listed

FEWEST_COUNTRIES, SPARE_DEALS = 5, 10  # the deals needed beyond one for each coefficient
LEVEL = 0.9
SERIES = ("gdp_per_capita", "density")
TERMS = ("award_date", *SERIES)
# The terms are measured from these, so that a band group's coefficient is a plausible price.
ORIGIN_YEAR, ORIGIN_GDP, ORIGIN_DENSITY = 2020, 50_000, 100
_COLLINEAR = 1e-10


class Prediction(NamedTuple):
    """The regression's price for a licence, with its interval."""

    licence: LicenceEstimate
    price: float = np.nan
    low: float = np.nan
    high: float = np.nan


@dataclass(frozen=True)
class Regression:
    """A fitted regression, and what it predicts for home."""

    groups: list[LicenceDeals]  # the band groups in the fit
    coefficients: pd.DataFrame  # the groups, then TERMS: coefficient, standard_error, p_value
    predictions: tuple[Prediction, ...]  # for home, at `time`
    deals: int
    countries: int
    lacking: int  # deals left out for want of GDP per capita or density
    r_squared: float
    time: float
    figures_year: int  # of home's GDP per capita and density
    extrapolated: tuple[str, ...]  # the terms in which home lies outside the deals


def regression(result: Result) -> Regression:
    """Least squares with errors clustered by country. Pooled deals share one deal's weight."""
    dataset, scenario, terms = result.dataset, result.scenario, deal_terms(result)
    known = ~np.isnan(terms.sum(axis=1))
    every, group_of = band_groups(result), group_of_deals(result)
    counts = [each.included & (group_of[each.positions] == at) for at, each in enumerate(every)]
    lacking = sum(
        int((~known[e.positions[own]]).sum()) for e, own in zip(every, counts, strict=True)
    )
    chosen = (
        np.flatnonzero(own & known[e.positions]) for e, own in zip(every, counts, strict=True)
    )
    parts = [Benchmarks(e, rows) for e, rows in zip(every, chosen, strict=True) if len(rows)]
    groups = [part.licence for part in parts]
    positions = np.concatenate([np.arange(0), *(part.positions for part in parts)])
    deals, countries = len(positions), len(np.unique(dataset.country[positions]))
    _need_enough(deals, countries, max(len(groups), 1), lacking)
    x = np.vstack([_design(terms[p.positions], at, len(parts)) for at, p in enumerate(parts)])
    if not solvable(x.T @ x):
        raise InputError(
            "The regression cannot tell date, GDP per capita, density and band apart in these "
            "deals. It needs more countries or more dates."
        )
    fit = _fit(x, parts, dataset.country[positions])

    latest = float(dataset.award_time[positions].max())
    time = groups[0].trend_time or latest
    year = int(min(time, latest))
    home = _terms(result, country_place(scenario.home), np.array([year]), np.array([time]))
    if missing := [name for at, name in enumerate(TERMS) if np.isnan(home[0, at])]:
        raise InputError(
            f"The regression needs {listed(map(series_noun, missing))} for "
            f"{country_name(scenario.home)} in {year}. Add the reference figures, or fill gaps "
            "from nearby years.",
            "reference",
        )
    outside = (home[0] < terms[positions].min(axis=0)) | (home[0] > terms[positions].max(axis=0))
    return Regression(
        groups=groups,
        coefficients=pd.DataFrame(
            {"coefficient": fit.params, "standard_error": fit.bse, "p_value": fit.pvalues}
        ),
        predictions=tuple(_predict(fit, home, parts, each) for each in result.licences),
        deals=deals,
        countries=countries,
        lacking=lacking,
        r_squared=float(fit.rsquared),
        time=time,
        figures_year=year,
        extrapolated=tuple(name for name, beyond in zip(TERMS, outside, strict=True) if beyond),
    )


def absent_series(result: Result) -> list[str]:
    """The regression's series of which the study has no figure at all."""
    return [name for name in SERIES if not result.dataset.reference["series"].eq(name).any()]


def deal_terms(result: Result) -> Floats:
    """A row a deal, a column for each of `TERMS`; NaN where a figure is missing."""
    if absent := absent_series(result):
        raise InputError(
            f"The regression needs {listed(map(series_noun, absent))}, which the study lacks. "
            "Download the World Bank's series, or import them.",
            "reference",
        )
    dataset = result.dataset
    return _terms(result, dataset.country, dataset.award_year, dataset.award_time)


def _terms(result: Result, country: Ints | int, year: Ints, time: Floats) -> Floats:
    gdp, density = (
        result.dataset.index.find(name, country, year, result.scenario.nearest_year).value
        for name in SERIES
    )
    logs = np.log(gdp / ORIGIN_GDP), np.log(density / ORIGIN_DENSITY)
    return np.column_stack([time - ORIGIN_YEAR, *logs])


def _design(terms: Floats, group: int, groups: int) -> Floats:
    return np.hstack([np.tile(np.eye(groups)[group], (len(terms), 1)), terms])


def solvable(squares: Floats) -> Any:
    """Whether these sums of squares tell every coefficient apart."""
    sizes = np.linalg.eigvalsh(squares)
    return sizes[..., 0] > _COLLINEAR * sizes[..., -1]


def _need_enough(deals: int, countries: int, groups: int, lacking: int) -> None:
    needed = groups + len(TERMS) + SPARE_DEALS
    if deals < needed or countries < FEWEST_COUNTRIES:
        more = f" Another {lacking:,} lack GDP per capita or density." if lacking else ""
        raise InputError(
            f"Too few deals for a regression: it needs {needed} from {FEWEST_COUNTRIES} countries, "
            f"and has {deals:,} from {countries}.{more}",
            "reference" if lacking else None,
        )


def _fit(x: Floats, parts: list[Benchmarks], countries: Ints) -> Any:
    from statsmodels.regression.linear_model import WLS

    y = np.log(np.concatenate([part.prices for part in parts]))
    weights = np.concatenate([part.pool_shares for part in parts])
    clusters = {"groups": np.unique(countries, return_inverse=True)[1]}
    return WLS(y, x, weights, hasconst=True).fit(cov_type="cluster", cov_kwds=clusters, use_t=True)


def _predict(
    fit: Any, home: Floats, parts: list[Benchmarks], licence: LicenceEstimate
) -> Prediction:
    """A licence takes each band group's level by that group's share of the deals in its bands.

    It differs from a group's own licence by its start and term, which scale every deal alike.
    """
    adjusted = np.full(licence.dataset.count, np.nan)
    adjusted[licence.positions] = licence.adjusted
    own = [part.combined(adjusted[part.deal_positions]) for part in parts]
    known = [~np.isnan(prices) for prices in own]
    if not (sizes := np.array([each.sum() for each in known])).any():
        return Prediction(licence)
    logs = np.log(np.concatenate(own)[np.concatenate(known)])
    fitted_logs = np.log(np.concatenate([part.prices for part in parts])[np.concatenate(known)])
    test = fit.t_test(np.append(sizes / sizes.sum(), home))
    found = np.append(test.effect, test.conf_int(1 - LEVEL)) + (logs - fitted_logs).mean()
    return Prediction(licence, *credible_price(found, logs.mean()).tolist())
