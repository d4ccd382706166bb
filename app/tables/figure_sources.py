"""Where the reference figures that a study lacks can be had."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from app.tables.settings import setting_title
from valuation.engine.lookup import COUNTRIES
from valuation.engine.result import Result
from valuation.inputs.countries import country_name

_LONGEST_GAP_ADVISED = 5  # years
_SERIES_NOT_AT_THE_WORLD_BANK = {"cash_flow_growth", "population_projection"}
# The places with people that World Development Indicators leaves out.
_PLACES_NOT_AT_THE_WORLD_BANK = (
    "AIA ALA ASC BES BLM CCK COK CXR ESH FLK GGY GLP GUF JEY MSR MTQ MYT NFK NIU PCN REU SHN SJM "
    "SPM TAA TKL TWN VAT WLF"
)


class FigureSources(NamedTuple):
    lacking: list[str]  # Series.
    downloadable: list[str]  # Those in which the World Bank may have a figure that is lacking.
    elsewhere: str  # Sentences on the countries and years that it may not cover, if any.


def figure_sources(
    series: Iterable[str], *results: Result, every_deal: bool = False
) -> FigureSources:
    """`series` may map each series to the one country that lacks it.

    The advice is for the deals that the estimates would count, unless it is for `every_deal`.
    """
    uncovered = set(_PLACES_NOT_AT_THE_WORLD_BANK.split())
    lacking, downloadable = list(dict.fromkeys(series)), []
    gaps = [(r, r.missing_figures if every_deal else r.wanted_figures) for r in results]
    outside: set[str] = set()
    for name in (name for name in lacking if name not in _SERIES_NOT_AT_THE_WORLD_BANK):
        only = series[name] if isinstance(series, Mapping) else ""
        countries = {only} if only else {c for each in gaps for c in _lacking(*each, name)}
        outside |= countries & uncovered
        if countries - uncovered or not countries:
            downloadable.append(name)
    names = " or ".join(sorted(map(country_name, outside)))
    sentence = f"The World Bank has no figures for {names}." if outside else ""
    if "TWN" in outside:
        sentence += " The IMF's World Economic Outlook has Taiwan's, and FRED its exchange rate."
    too_recent = next(filter(None, (fill_gaps_advice(*each) for each in gaps)), "")
    return FigureSources(lacking, downloadable, f"{sentence} {too_recent}".strip())


def fill_gaps_advice(result: Result, missing: pd.DataFrame) -> str:
    """How to value awards that are later than a series' last year. Empty if there are none."""
    reference = result.dataset.reference
    if missing.empty:
        return ""
    missing = missing[missing["deals"] > 0]
    held = reference[reference["series"].isin(missing["series"])]
    late = missing[missing["year"] > missing["series"].map(held.groupby("series")["year"].max())]
    lasts = held.groupby(["series", "country"])["year"].max().rename("last").reset_index()
    late = late.merge(lasts, on=["series", "country"])
    gaps = late["year"] - late["last"]
    gaps = gaps[gaps.between(result.scenario.nearest_year + 1, _LONGEST_GAP_ADVISED)]
    if gaps.empty:
        return ""
    return (
        f"Figures for {late['year'][gaps.index].max()} may not be published yet. To let an earlier "
        f"year's stand in, set “{setting_title('nearest_year')}” to {gaps.max()}."
    )


def _lacking(result: Result, missing: pd.DataFrame, series: str) -> set[str]:
    """The countries whose figures the scenario lacks, or else those that an analysis may want."""
    if countries := set(missing["country"][missing["series"] == series]):
        return countries
    if series == "inflation":
        return {result.scenario.home}
    dataset = result.dataset
    gaps = dataset.index.find(
        series, dataset.country, dataset.award_year, result.scenario.nearest_year
    )
    return set(COUNTRIES[np.unique(dataset.country[gaps.missing & ~dataset.excluded])])
