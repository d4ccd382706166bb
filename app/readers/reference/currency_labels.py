"""Giving every PPP and exchange rate its currency, and saying how."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from app.readers.reference.known_figures import FIRST_RESTATED_PPP
from app.readers.reference.units import (
    CHOSEN,
    LEAVE_OUT,
    UnitChoice,
    checked_units,
    choose_unit,
    currencies_in,
    overruled,
)
from app.tables.formats import listed
from valuation.arrays import Floats, Texts
from valuation.inputs.countries import country_name
from valuation.inputs.currencies import last_successor
from valuation.inputs.reference import MONEY_SERIES, series_noun

_IMPOSSIBLE_RISE = 20  # No currency gains this many times on the dollar in a year.
_RULES = {
    "ppp": "PPPs are taken to be in each country's present currency, for all years.",
    "exchange_rate": "Exchange rates are taken to be in the currency of their year before a "
    "country took the euro or the dollar, and otherwise in its present currency.",
}


@dataclass(frozen=True, eq=False)
class Labelled:
    figures: pd.DataFrame  # Without those whose currency cannot be told.
    choices: tuple[UnitChoice, ...]
    messages: tuple[str, ...]


def with_currencies(
    figures: pd.DataFrame, study: pd.DataFrame, units: Mapping[str, str]
) -> Labelled:
    units = checked_units(units)
    blank = figures["series"].isin(MONEY_SERIES) & (figures["currency"] == "")
    all_years, all_values = figures["year"].to_numpy(int), figures["value"].to_numpy(float)
    currencies = figures["currency"].to_numpy(object, copy=True)
    with_ppps = bool((figures["series"] == "ppp").any())
    choices, breaks = [], []
    for (series, country), rows in figures[blank].groupby(["series", "country"]):
        at = rows.sort_values("year").index.to_numpy()
        years, values = all_years[at], all_values[at]
        choice = choose_unit(str(series), str(country), years, values, study)
        choices.append(choice := overruled(choice, units, with_ppps=with_ppps))
        if choice.unit in ("", LEAVE_OUT):
            continue
        currencies[at] = currencies_in(choice.unit, choice.country, years)
        if series == "exchange_rate":
            first_year = years[_last_break(values, currencies[at])]
        else:
            first_year = 0 if choice.reason == CHOSEN else FIRST_RESTATED_PPP.get(choice.country, 0)
        if (early := years < first_year).any():
            currencies[at[early]] = ""
            breaks.append(f"{choice.subject} before {first_year}")

    messages = [rule for series, rule in _RULES.items() if any(c.series == series for c in choices)]
    if breaks:
        messages.append(f"Left out, as they are in some other unit: {listed(breaks, 6)}.")
    labelled = figures.assign(currency=pd.Series(currencies, figures.index, "str"))
    kept = labelled[~blank | (labelled["currency"] != "")].reset_index(drop=True)
    return Labelled(kept, tuple(choices), tuple(messages))


def choice_sentences(choices: Sequence[UnitChoice]) -> list[str]:
    """The choices that were in doubt, for a terminal: the usual ones briefly, the rest in full."""
    doubted = [choice for choice in choices if choice.reason]
    usual = [c for c in doubted if c.reason != CHOSEN and (c.unit,) == c.options[:1]]
    lines = [_sentence(choice) for choice in doubted if choice not in usual]
    for series in MONEY_SERIES:
        own = [c for c in usual if c.series == series]
        if units := "; ".join(f"{country_name(c.country)}, {c.worded(c.unit)}" for c in own):
            lines.append(f"Known figures confirm the currency of {series_noun(series)}s: {units}.")
    if doubted:
        lines.append(f"To choose a currency yourself, give --unit {doubted[0].key}=CODE.")
    return lines


def choices_in_brief(choices: Sequence[UnitChoice]) -> list[str]:
    """For countries that no deal uses: only what is unusual, and nothing to answer."""
    unusual = (c for c in choices if c.reason and c.unit and (c.unit,) != c.options[:1])
    lines = [_sentence(choice) for choice in unusual]
    if unknown := [choice.subject for choice in choices if not choice.unit]:
        names = listed(unknown, 10)
        lines.append(f"The {names} are left out: no deal uses them, and their currency is unclear.")
    return lines


def unit_question(choice: UnitChoice) -> str:
    return (
        f"The currency of the {choice.subject} cannot be told: {choice.reason}. Give --unit "
        f"{choice.key}=CODE, or {choice.key}={LEAVE_OUT} to leave them out."
    )


def _sentence(choice: UnitChoice) -> str:
    if not choice.unit:
        outcome = "left out, as their currency cannot be told"
    else:
        outcome = "left out" if choice.unit == LEAVE_OUT else f"in {choice.worded(choice.unit)}"
    return f"The {choice.subject} are {outcome}: {choice.reason}."


def _last_break(values: Floats, currencies: Texts) -> int:
    """The place of the first figure after the last unexplained change of unit; 0 if none."""
    alike = np.log(values) - np.log([last_successor(currency)[1] for currency in currencies])
    falls = np.flatnonzero(np.diff(alike) < -np.log(_IMPOSSIBLE_RISE))
    return int(falls[-1]) + 1 if len(falls) else 0
