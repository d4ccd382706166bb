"""Making sure that PPPs and exchange rates are in local currency per US dollar."""

import numpy as np
import pandas as pd

from app.readers.options import ImportOptions
from app.readers.reference.known_figures import STEADY_PPPS, STEADY_YEARS
from app.readers.reference.reading import Remarks
from app.readers.reference.units import changeover
from app.tables.formats import listed, significant
from valuation.errors import InputError
from valuation.inputs.countries import EURO_AREA, country_name
from valuation.inputs.currencies import present_currency
from valuation.inputs.reference import MONEY_SERIES, series_noun

QUOTES = {"per-dollar": False, "in-dollars": True}
_ROUNDING = 1e-6
_LIKELY_BASES = (0.4, 2.5)  # US dollars for a euro, a pound or an Australian dollar.
_MOST_REVISION = 1.25  # Editions differ by less. A base of EU = 1 makes about 1.4.
_SINCE = 2003  # The euro's yearly average has been above a dollar since then.
_DEARER_THAN_A_DOLLAR = {"EUR", "GBP", "KWD", "BHD", "OMR", "JOD"}
_NEAR_A_DOLLAR = {"CHF", "AZN", "KYD", "FKP", "GIP", "SHP", "ZWG"}


def right_way_up(
    entries: pd.DataFrame, name: str, options: ImportOptions, remarks: Remarks, *, trusted: bool
) -> pd.DataFrame:
    """Exchange rates that are in US dollars per unit, turned over before any is averaged."""
    rates = (entries["series"] == "exchange_rate") & (entries["value"] > 0)
    unstated, turned = rates & entries["in_dollars"].isna(), rates & entries["in_dollars"].eq(True)
    if quote := options.values.get("quote"):
        if quote not in QUOTES:
            raise InputError(f"The quote must be {' or '.join(QUOTES)}, not “{quote}”.", "quote")
        turned |= unstated & QUOTES[quote]
    elif not trusted:
        _refuse_if_upside_down(entries[unstated], name)
    if turned.any():
        remarks.say("Exchange rates in US dollars per unit were inverted, to units per US dollar.")
    return entries.assign(value=entries["value"].mask(turned, 1 / entries["value"][turned]))


def per_us_dollar(entries: pd.DataFrame, name: str, remarks: Remarks) -> pd.DataFrame:
    """PPPs on another base, such as EU = 1, divided by the same year's US figure."""
    entries = entries.reset_index(drop=True)
    money = entries[entries["series"].isin(MONEY_SERIES) & (entries["value"] > 0)]
    for _, rows in money.groupby("stream" if "stream" in money else "series"):
        noun, us = series_noun(rows["series"].iloc[0]), rows[rows["country"] == "USA"]
        wrong = us[(us["value"] - 1).abs() > _ROUNDING]
        if wrong.empty and all(rows.get("per_dollar", ())):
            continue
        if us.empty:
            raise InputError(
                f"{name} gives PPPs against the European Union's prices, and a study needs them "
                "per US dollar. Download it again with the United States included."
            )
        first = (wrong if len(wrong) else us).iloc[0]
        fact = f"the United States' {noun} for {first['year']} is {first['value']:g}"
        # A quotient of two average exchange rates is not the average of their quotient.
        if first["series"] != "ppp" or not us["value"].between(*_LIKELY_BASES).all():
            raise InputError(f"{name} is not per US dollar: {fact}, and must be 1.")
        bases = rows["year"].map(dict(zip(us["year"], us["value"], strict=True)))
        entries.loc[rows.index, "value"] = rows["value"] / bases
        remarks.warn(
            f"{name} is not per US dollar: {fact}. Each {noun} was divided by that year's "
            "figure for the United States."
        )
        if years := sorted(set(rows["year"][bases.isna()])):
            remarks.warn(f"Left out {listed(map(str, years), 6)}, with no United States figure.")
    entries = entries.dropna(subset="value")
    _check_price_levels(entries[entries["series"] == "ppp"], name, remarks)
    return entries


def _check_price_levels(ppps: pd.DataFrame, name: str, remarks: Remarks) -> None:
    recent = ppps[ppps["year"].between(STEADY_YEARS[0], STEADY_YEARS[-1] + 5) & (ppps["value"] > 0)]
    judged, far = 0, {}
    for country, rows in recent[recent["country"].isin(STEADY_PPPS)].groupby("country"):
        rows = rows[rows["currency"].isin(["", present_currency(str(country))])]
        known = np.interp(rows["year"].to_numpy(float), STEADY_YEARS, STEADY_PPPS[str(country)])
        misses = np.abs(np.log(rows["value"].to_numpy(float) / known))
        judged += bool(len(rows))
        if len(rows) and np.median(misses) > np.log(_MOST_REVISION):
            at = int(misses.argmax())
            far[country] = (
                f"{country_name(str(country))} has {rows['value'].iloc[at]:g} for "
                f"{rows['year'].iloc[at]}, where about {significant(known[at], 2)} is known"
            )
    cases = listed(far.values(), 3, "; ")
    if len(far) > max(judged / 2, 1):
        raise InputError(
            f"{name} does not hold PPPs per US dollar: {cases}. If they have another base, such as "
            "EU = 1, include the United States' figures. Price level indexes cannot be used."
        )
    if far:
        remarks.warn(f"Check that the PPPs in {name} are per US dollar: {cases}.")


def _refuse_if_upside_down(rates: pd.DataFrame, name: str) -> None:
    judged, doubted = 0, []
    for place, rows in rates.groupby("country"):
        country = str(place)
        currency = "EUR" if country == EURO_AREA else present_currency(country)
        change = None if country == EURO_AREA else changeover(country)
        rows = rows[rows["year"] >= max(_SINCE, change.year if change else 0)]
        if rows.empty or currency in _NEAR_A_DOLLAR:
            continue
        judged += 1
        typical = rows["value"].median()
        if typical > 1.02 if currency in _DEARER_THAN_A_DOLLAR else typical < 0.9:
            doubted.append(f"about {significant(typical, 3)} for {country_name(country)}")
    if 2 * len(doubted) >= judged > 0:
        raise InputError(
            f"{name} has {doubted[0]}, which looks like US dollars per unit, not units per US "
            "dollar. Give --set quote=in-dollars to invert them, or quote=per-dollar.",
            "quote",
        )
