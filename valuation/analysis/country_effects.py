"""The country-adjusted model laid open: countries, levels, and the steps from the median."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from valuation.analysis.bootstrap import Options
from valuation.analysis.scope import need_licences
from valuation.engine.country_adjusted import ModelEstimate, ModelFit
from valuation.engine.licence_estimate import LicenceEstimate
from valuation.engine.lookup import COUNTRIES
from valuation.engine.notes import too_little_for_model
from valuation.engine.result import Result
from valuation.errors import InputError
from valuation.progress import Progress, reported, unwatched

LEVEL = Options.level


class StepsFromMedian(NamedTuple):
    """A licence's price after each step. Each is the one before, with one thing changed."""

    median: float
    geometric_mean: float  # of the same benchmarks
    typical_country: float  # without their countries' and awards' effects, at their own dates
    latest: float  # in the year of the latest award
    estimate: float  # with home's effect


def model_estimates(result: Result, progress: Progress = unwatched) -> list[ModelEstimate]:
    """Those that the model can make, whatever the scenario's statistic. Refuses if it has none."""
    need_licences(result)
    every = [each.modelled for each in result.licences]
    found = [e for e in reported(every, progress, "Fitting the model") if not np.isnan(e.estimate)]
    if not found:
        why = "no licence has a benchmark of its own"
        if not every[0].fit.enough:
            why = too_little_for_model(every[0].fit.inputs.seen)
        raise InputError(f"There are no weights, because {why}.")
    return found


def country_effects(fit: ModelFit) -> pd.DataFrame:
    """A row for home and for each country with a benchmark, the dearest first.

    `effect` is how much more than the typical country it pays in the fit's year, as a fraction,
    with an interval from `low` to `high`.
    """
    outlook = fit.posterior.outlook(np.append(fit.inputs.seen.country, fit.home), fit.year)
    low, high = outlook.effects.interval(LEVEL)
    dataset, rows = fit.dataset, fit.positions
    awards = pd.DataFrame({"award": dataset.awards[rows], "year": dataset.award_year[rows]})
    counts = awards.groupby(dataset.country[rows]).agg(
        awards=("award", "nunique"), benchmarks=("award", "size"), last_year=("year", "max")
    )
    counts = counts.reindex(outlook.countries, fill_value=0)
    return counts.assign(
        last_year=counts["last_year"].replace(0, np.nan),
        country=np.asarray(COUNTRIES)[outlook.countries],
        effect=np.expm1(outlook.effects.mean),
        low=low - 1,
        high=high - 1,
    ).sort_values(["effect", "country"], ascending=[False, True], ignore_index=True)


def levels_by_year(estimate: ModelEstimate) -> pd.DataFrame:
    """The licence's price in a typical country, as of each `year` that has an award in any band."""
    posterior = estimate.fit.posterior
    column, scale = np.searchsorted(posterior.panel.groups, estimate.group), _scale(estimate)
    low, high = posterior.levels.interval(LEVEL)
    prices = {"level": np.exp(posterior.levels.mean), "low": low, "high": high}
    columns = {name: scale * values[:, column] for name, values in prices.items()}
    return pd.DataFrame({"year": posterior.panel.years} | columns)


def steps_from_median(licence: LicenceEstimate) -> StepsFromMedian:
    """The steps from the plain median of a licence's benchmarks to the model's estimate."""
    estimate, fit, values = licence.modelled, licence.modelled.fit, licence.values
    seen, levels = fit.inputs.seen, levels_by_year(estimate).set_index("year")["level"]
    at_own_dates = levels.loc[seen.year[seen.group == estimate.group]].to_numpy()
    return StepsFromMedian(
        float(np.median(values)),
        float(np.exp(np.log(values).mean())),
        float(np.exp(np.log(at_own_dates).mean())),
        float(estimate.estimate / np.exp(fit.at_home.effects.mean[0])),
        estimate.estimate,
    )


def _scale(estimate: ModelEstimate) -> float:
    """Licences with the same bands share a group, which is priced for the first of them."""
    return float(estimate.estimate / np.exp(estimate.fit.log_price(estimate.group).mean[0]))
