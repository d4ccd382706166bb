"""What the country-adjusted estimates rest on."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from app.analyses.analysis import Analysis
from app.analyses.finding import Finding, result_notes
from app.charts.country_model import effects_chart, levels_chart, steps_chart
from app.tables.columns import LICENCE, interval_columns, price_column
from app.tables.estimates import bands_text, basis, column_for
from app.tables.formats import counted, listed, percent_text, price_unit
from app.tables.table import Column, Table
from valuation.analysis.country_effects import (
    LEVEL,
    country_effects,
    levels_by_year,
    model_estimates,
    steps_from_median,
)
from valuation.engine.country_adjusted import ModelEstimate, ModelFit
from valuation.engine.result import Result
from valuation.inputs.countries import country_name
from valuation.progress import Progress, unwatched

_INTERVAL = f"The model's {percent_text(LEVEL)} interval."
_STEPS = (
    Column("median", "Median", "price", "The plain median of the licence's benchmarks."),
    Column(
        "geometric_mean", "Geometric mean", "price", "The geometric mean of the same benchmarks."
    ),
    Column(
        "typical_country",
        "Typical country",
        "price",
        "The price without the effects of the benchmarks' countries and awards.",
    ),
    Column(
        "latest",
        "Latest year",
        "price",
        "The price at the bands' level in the year of the latest award.",
    ),
    Column(
        "estimate",
        "At home",
        "price",
        "That price with home's own effect added. It is the country-adjusted estimate.",
    ),
)
_SOURCES = {"country": "Country", "drift": "Drift", "award": "Award", "noise": "Noise"}


def weights_finding(result: Result, progress: Progress = unwatched) -> Finding:
    """It is of the model, even where the scenario uses another statistic."""
    found = model_estimates(result, progress)
    progress(1, "Listing the weights")
    fit, home = found[0].fit, result.scenario.home
    steps, countries = _steps_table(result, found), _countries_table(fit)
    levels, weights = _levels_table(result, found), _weights(result, found)
    by_deal = _weights_table(found, weights)
    at_home = countries.rows[countries.rows["country"] == home].to_dict("records")[0]
    figures = {
        "year": fit.year,
        "level": LEVEL,
        "home": at_home,
        "spreads": fit.spreads._asdict(),
        "licences": steps.rows,
        "countries": countries.rows,
        "levels": levels.rows,
        "weights": weights,
    }
    charts = (
        effects_chart(countries.rows, home, fit.year, f"{percent_text(LEVEL)} interval"),
        levels_chart(levels.rows, result.currency),
        *(steps_chart(row, _STEPS, result.currency) for row in steps.rows.to_dict("records")),
    )
    return Finding(
        _sentence(at_home, fit.year),
        (steps, countries, by_deal, levels, _spreads_table(fit)),
        charts,
        figures,
        (*result_notes(result), *_cautions(result, found)),
        by_deal=by_deal,
    )


def _sentence(home: dict[Any, Any], year: int) -> str:
    name = country_name(home["country"])
    interval = f"{percent_text(LEVEL)} interval, {_more(home['low'])} to {_more(home['high'])}"
    if not home["awards"]:
        return (
            f"{name} has no award that counts, so it is priced as the typical country ({interval})."
        )
    return (
        f"Judged by its {counted(home['awards'], 'award')}, {name} would pay "
        f"{_more(home['effect'])} than the typical country in {year} ({interval})."
    )


def _more(effect: float) -> str:
    return f"{abs(effect):,.0%} {'more' if effect >= 0 else 'less'}"


def _cautions(result: Result, found: Sequence[ModelEstimate]) -> Iterator[str]:
    if not result.scenario.is_modelled:
        yield (
            "These are the country-adjusted model's figures, for comparison. The scenario's own "
            f"estimates use the {basis(result.scenario)[0].lower()}{basis(result.scenario)[1:]}."
        )
    if others := [each.licence.licence.name for each in found if each.fit is not found[0].fit]:
        yield (
            f"The countries' effects are those fitted for {found[0].licence.licence.name}. "
            f"Other rules or overlapping bands give another fit for {listed(others)}."
        )
    if unpriced := [e.licence.name for e in result.licences if e.modelled not in found]:
        yield f"The model has too few benchmarks for {listed(unpriced)}."


def _steps_table(result: Result, found: Sequence[ModelEstimate]) -> Table:
    rows = pd.DataFrame(
        {"licence": each.licence.licence.name}
        | steps_from_median(result.licence(each.licence.licence.name))._asdict()
        | {"home_weight": each.weight[each.at_home].sum()}
        for each in found
    )
    rows["change"] = rows["estimate"] / rows["median"] - 1
    columns = (
        LICENCE,
        *_STEPS,
        Column(
            "change",
            "Change",
            "percent",
            "The change from the median to the country-adjusted estimate.",
        ),
        Column(
            "home_weight", "Home's weight", "percent", "The summed weight of home's own benchmarks."
        ),
    )
    return Table(
        f"Steps from the median ({price_unit(result.currency)})", columns, rows, key="licence"
    )


def _countries_table(fit: ModelFit) -> Table:
    columns = (
        Column("country", "Country", "country"),
        Column("awards", "Awards", "whole"),
        Column("benchmarks", "Benchmarks", "whole"),
        Column("last_year", "Last award", "year"),
        Column(
            "effect",
            "Effect",
            "percent",
            f"How much more than the typical country it would pay in {fit.year}. It fades "
            "towards zero after its last award.",
        ),
        *interval_columns(_INTERVAL, "percent"),
    )
    return Table("Countries", columns, country_effects(fit), key="country")


def _levels_table(result: Result, found: Sequence[ModelEstimate]) -> Table:
    first = {each.group: each for each in reversed(found)}
    rows = pd.concat(
        levels_by_year(each).assign(
            bands=bands_text(each.licence), licence=each.licence.licence.name
        )
        for _, each in sorted(first.items())
    ).reset_index(drop=True)
    columns = (
        Column("bands", "Bands"),
        Column("licence", "Priced for"),
        Column("year", "Year", "year"),
        price_column(
            "level",
            "Level",
            result.currency,
            "The adjusted price of that year's awards in a typical country.",
        ),
        *interval_columns(_INTERVAL),
    )
    return Table("Levels", columns, rows)


def _weights(result: Result, found: Sequence[ModelEstimate]) -> pd.DataFrame:
    """A row for each licence and benchmark."""
    rows = pd.concat([each.weights.assign(licence=each.licence.licence.name) for each in found])
    fields = "id", "country", "award_date", "band_mhz"
    deals = {name: result.dataset.texts(name)[rows["position"].to_numpy()] for name in fields}
    return rows.assign(**deals)[["licence", *fields, "priced_for", "price", "weight"]]


def _weights_table(found: Sequence[ModelEstimate], weights: pd.DataFrame) -> Table:
    """A row a benchmark, the weightiest first, and a column a licence."""
    names = [each.licence.licence.name for each in found]
    wide = weights.pivot(index="id", columns="licence", values="weight")[names]
    wide = wide.iloc[np.argsort(-wide.abs().max(axis=1).to_numpy(), kind="stable")]
    wide.columns = pd.Index([f"weight_{at}" for at in range(len(names))])
    fields = ["id", "country", "award_date", "band_mhz"]
    rows = wide.reset_index().merge(weights[fields].drop_duplicates("id"), on="id")
    meaning = (
        "The weight of the benchmark's log price. Weights sum to 100% in the licence's bands, and "
        "to 0 in each other group."
    )
    columns = (
        *map(column_for, fields),
        *(
            Column(key, name, "percent", meaning, one_per="licence")
            for key, name in zip(wide.columns, names, strict=True)
        ),
    )
    return Table("Weights", columns, rows, key="id")


def _spreads_table(fit: ModelFit) -> Table:
    spreads = fit.spreads._asdict()
    rows = pd.DataFrame(
        {"source": title, "spread": spreads[name], "fading": spreads.get(f"{name}_fading")}
        for name, title in _SOURCES.items()
    )
    columns = (
        Column("source", "Source"),
        Column("spread", "Standard deviation", "amount", "The spread in the log of price."),
        Column(
            "fading",
            "Fading time (years)",
            "amount",
            "The time after which 37% of an effect is left.",
        ),
    )
    return Table("Variation", columns, rows)


WEIGHTS = Analysis(
    "weights",
    "Weights",
    weights_finding,
    question="What do the country-adjusted estimates rest on?",
    how="The country-adjusted model splits each benchmark's price into its bands' level, its "
    "country's effect, its award's effect and noise. Its estimate is a weighted geometric mean of "
    "the benchmarks in every licence's bands.",
)
