"""Applying a scenario's rules for which deals count. Each deal left out keeps the rule's words."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from valuation.arrays import Floats, Ints, Mask
from valuation.dates import as_day
from valuation.evidence import Evidence
from valuation.lookup import Figures, country_place
from valuation.reference import series_noun
from valuation.remarks import Remark
from valuation.scenario import Scenario, Selection
from valuation.statistics import quartiles

USUAL_OUTLIER_LIMITS = {"iqr": 1.5, "sd": 2.0}
FEWEST_FOR_OUTLIERS = 4
OUTLIER_SLACK = 1e-12  # Prices that differ only by rounding are not outliers of one another.
RULE_SERIES = ("gdp_per_capita", "density")  # Each has a rule of the same name.


@dataclass(frozen=True)
class Filters:
    """The rules that look at a deal alone, applied to every deal."""

    left_out: tuple[Remark, ...]
    figures: tuple[Figures, ...]  # what they needed to know


def apply_filters(evidence: Evidence, scenario: Scenario, selection: Selection) -> Filters:
    def among(field: str, values: tuple[str | int, ...]) -> Mask:
        return evidence.deals[field].isin(values).to_numpy()

    def listed(values: tuple[str | int, ...]) -> str:
        return " or ".join(map(str, values))

    rules: list[tuple[Mask, str]] = []
    if first := selection.from_date:
        rules.append((evidence.award_day < as_day(first), f"awarded before {first}"))
    if last := selection.to_date:
        rules.append((evidence.award_day > as_day(last), f"awarded after {last}"))
    if selection.countries:
        rules.append((~among("country", selection.countries), "not one of the chosen countries"))
    if selection.without_countries:
        rules.append((among("country", selection.without_countries), "its country is left out"))
    if selection.kinds:
        rules.append((~among("kind", selection.kinds), f"kind is not {listed(selection.kinds)}"))
    if selection.tiers:
        rules.append((~among("tier", selection.tiers), f"tier is not {listed(selection.tiers)}"))

    figures: list[Figures] = []
    home = country_place(scenario.home)
    for series in RULE_SERIES:
        if multiples := getattr(selection, series):
            theirs, ours = (
                evidence.index.find(
                    series, country, evidence.award_year, scenario.nearest_year
                ).only(evidence.country != home)
                for country in (evidence.country, home)
            )
            figures += theirs, ours
            (low, high), ratio = multiples, theirs.value / ours.value
            rules.append((ratio < low, f"{series_noun(series)} is under {low:g} times home's"))
            rules.append((ratio > high, f"{series_noun(series)} is over {high:g} times home's"))
    return Filters(tuple(Remark(where, f"Rule: {why}") for where, why in rules), tuple(figures))


def outliers(prices: Floats, candidates: Mask, selection: Selection) -> Remark:
    """The candidates that lie too far from the rest, on logs, in one pass."""
    found = np.zeros(len(prices), dtype=bool)
    if selection.outliers == "none" or candidates.sum() < FEWEST_FOR_OUTLIERS:
        return Remark(found, "")
    logs = np.log(prices[candidates])
    limit = selection.outlier_limit or USUAL_OUTLIER_LIMITS[selection.outliers]
    if selection.outliers == "iqr":
        low, _, high = quartiles(logs)
        reach, why = limit * (high - low), f"{limit:g} IQRs beyond the quartiles"
    else:
        low = high = float(logs.mean())
        reach, why = limit * float(logs.std(ddof=1)), f"{limit:g} standard deviations from the mean"
    reach += OUTLIER_SLACK
    found[candidates] = (logs < low - reach) | (logs > high + reach)
    return Remark(found, f"Rule: an outlier, more than {why}")


def pool_keys(evidence: Evidence, selection: Selection) -> Ints:
    """A number for each deal, shared by those that count as one value.

    An award is a country's deals with one `award` name in one year or, unnamed, with one date.
    """
    if selection.one_value_per == "deal":
        return np.arange(evidence.count)
    if selection.one_value_per == "country":
        return evidence.country

    def awards() -> Ints:
        names = evidence.texts("award")
        name = np.where(names == "", evidence.texts("award_date"), names)
        keys = pd.MultiIndex.from_arrays([evidence.country, evidence.award_year, name])
        return keys.factorize()[0].astype(np.int64)

    return evidence.remember("awards", awards)
