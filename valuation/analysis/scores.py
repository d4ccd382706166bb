"""How far a back-test's predictions missed, and whether one method misses less than another."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from valuation.analysis.bootstrap import FEWEST_COUNTRIES, NO_INTERVAL, Interval, Options
from valuation.arrays import Floats

FEWEST_IN_COMMON = 5
RECENT_FROM = 2018  # About when awards for 5G began.
_DRAWS = 4_000
_NO_MISS = 1e-12


class Score(NamedTuple):
    """NaN where there are no predictions, or no ranges."""

    predictions: int
    typical_miss: float  # exp(the median of the absolute logs of predicted ÷ actual)
    mean_miss: float  # exp(their mean)
    bias: float
    coverage: float  # between the quartiles
    coverage_80: float


class Duel(NamedTuple):
    """A method and the median, on the deals that both predict."""

    score: Score
    median: Score
    change: float  # in the mean absolute log miss, as a share of the median's
    interval: Interval  # for that change


class Ranking(NamedTuple):
    """Scenarios in order of how well they predict the same deals."""

    deals: int  # that every ranked scenario predicts
    scores: dict[str, Score]  # on those deals, the best first
    unranked: list[str]  # They share too few predictions with the rest.


def score(predictions: pd.DataFrame, column: str = "predicted") -> Score:
    """How far a column of predictions lies from the prices paid."""
    if not len(predictions):
        return Score(0, *[np.nan] * 5)
    errors = _errors(predictions, column)

    def share_between(low: str, high: str) -> float:
        if column != "predicted":
            return np.nan
        actual, lows, highs = (predictions[name].to_numpy() for name in ("actual", low, high))
        inside = (actual >= lows * (1 - _NO_MISS)) & (actual <= highs * (1 + _NO_MISS))
        return float(inside.mean())

    return Score(
        len(errors),
        float(np.exp(np.median(np.abs(errors)))),
        float(np.exp(np.abs(errors).mean())),
        float(np.exp(np.median(errors))),
        share_between("q1", "q3"),
        share_between("low", "high"),
    )


def recent(predictions: pd.DataFrame) -> pd.DataFrame:
    """The predictions of awards from `RECENT_FROM` on."""
    return predictions.loc[predictions["day"].to_numpy() >= np.datetime64(f"{RECENT_FROM}")]


def duel(predictions: pd.DataFrame, by_median: pd.DataFrame, column: str = "predicted") -> Duel:
    """The interval is from drawing whole countries, each with its misses by both methods."""
    ours = predictions.dropna(subset=column)
    ours = ours[ours["id"].isin(by_median["id"])]
    theirs = by_median[by_median["id"].isin(ours["id"])]
    own, other = (
        np.bincount(pd.factorize(rows["country"], sort=True)[0], np.abs(_errors(rows, name)))
        for rows, name in ((ours, column), (theirs, "predicted"))
    )
    change, interval = np.nan, NO_INTERVAL
    if other.sum() > _NO_MISS * len(ours):
        change = float(own.sum() / other.sum() - 1)
    if len(own) >= FEWEST_COUNTRIES and not np.isnan(change):
        drawn = np.random.default_rng(Options.seed).integers(len(own), size=(_DRAWS, len(own)))
        ratios = (own[drawn].sum(axis=1) + _NO_MISS) / (other[drawn].sum(axis=1) + _NO_MISS)
        ends = (1 - Options.level) / 2, (1 + Options.level) / 2
        interval = Interval(*np.quantile(ratios - 1, ends).tolist())
    return Duel(score(ours, column), score(theirs), change, interval)


def rank(predictions: Mapping[str, pd.DataFrame]) -> Ranking:
    """Score each scenario's predictions on the deals that all of them predict.

    A scenario adjusts a deal and its prediction by the same factor, so their ratio is also that
    of the predicted price to the price paid: scenarios that adjust differently can be compared.
    """
    common: set[str] = set()
    unranked = []
    for name in sorted(predictions, key=lambda name: (-len(predictions[name]), name)):
        ids = set(predictions[name]["id"])
        if len(both := ids & common if common else ids) >= FEWEST_IN_COMMON:
            common = both
        else:
            unranked.append(name)
    scores = {
        name: score(rows[rows["id"].isin(common)])
        for name, rows in predictions.items()
        if name not in unranked
    }
    best_first = sorted(scores.items(), key=lambda item: round(item[1].typical_miss, 12))
    return Ranking(len(common), dict(best_first), unranked)


def _errors(predictions: pd.DataFrame, column: str) -> Floats:
    return np.asarray(np.log(predictions[column].to_numpy() / predictions["actual"].to_numpy()))
