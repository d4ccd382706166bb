"""The numbers that a step uses, each with its name and its source."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from valuation.engine.glossary import Measure
from valuation.engine.lookup import COUNTRIES, CURRENCIES, NONE, Figures, figure_name
from valuation.engine.roll import Rise
from valuation.inputs.countries import country_name

DEAL, SCENARIO = "the deal", "the scenario"


class StepInput(NamedTuple):
    """A number that a step uses, and where it comes from."""

    name: str
    value: float  # NaN if the study lacks it
    measure: Measure
    source: str


def number_text(value: float, measure: Measure = "number") -> str:
    """A number as a formula shows it: to seven figures, and a large one to the unit."""
    if np.isnan(value):
        return "?"
    if measure == "rate":
        return f"{value * 100:.7g}%".replace("-", "−")
    digits = np.format_float_positional(value, 7, fractional=False, trim="-")
    return (f"{value:,.0f}" if abs(value) >= 1e6 else digits).replace("-", "−")


def figure_input(reference: pd.DataFrame, figures: Figures, at: int) -> tuple[StepInput, ...]:
    """One deal's figure, or nothing if the deal does not need it."""
    figures, at = figures.take(np.array([at])), 0
    if not figures.needed[at] and not (figures.projected[at] and figures.value[at] != 1):
        return ()
    measure: Measure = "people" if figures.series == "population" else "factor"
    row, used = int(figures.row[at]), int(figures.year_used[at])
    name = figure_name(figures.series, figures.country[at], figures.year[at])
    if figures.currency[at] != NONE:
        name += f" ({CURRENCIES[figures.currency[at]]})"
    if row == NONE:
        return (StepInput(name, np.nan, measure, ""),)
    stored, source = reference.iloc[row], _source(reference, row)
    if stored["country"] != COUNTRIES[figures.country[at]]:
        source += f", the rate for {country_name(stored['country'])}"
    if figures.projected[at]:
        source = f"projected from the {used} figure of {source}"
    elif used != figures.year[at]:
        source += f", the {used} figure"
    if figures.scale[at] != 1:
        source += f", {stored['value']:.10g} in {stored['currency']}, at the legal fixed rate"
    return (StepInput(name, figures.value[at], measure, source),)


def compounded_input(reference: pd.DataFrame, span: Rise, at: int) -> list[StepInput]:
    """One deal's compounded rates, or nothing if it crosses no year."""
    yearly, first, last = span.yearly, int(span.first[at]), int(span.last[at])
    within = (yearly.year >= first) & (yearly.year <= last)
    if not within.any():
        return []
    rows = yearly.row[within & ~yearly.projected & (yearly.row != NONE)]
    sources = list(dict.fromkeys(_source(reference, row) for row in rows))
    if len(projected := yearly.year[within & yearly.projected]):
        rate = "its moving average" if yearly.series == "cash_flow_growth" else SCENARIO
        sources.append(f"{rate} from {projected[0]}")
    name = figure_name(yearly.series, yearly.country[0], f"{first}–{last}")
    return [StepInput(f"{name}, compounded", span.value[at], "factor", ", then ".join(sources))]


def _source(reference: pd.DataFrame, row: int) -> str:
    stored = reference.iloc[row]
    typed = "typed in" if stored["origin"] == "typed" else ""
    parts = dict.fromkeys(part for part in (stored["source"], stored["edition"], typed) if part)
    return ", ".join(parts) or "the reference data, with no source"
