"""Settings as a reader outside the field would say them. Each phrase follows “with”."""

import re
from collections.abc import Sequence
from typing import Any

from app.tables.settings import ASSUMPTIONS, setting_text, setting_title
from app.writers.report.rules import rules_in_brief
from valuation.inputs.scenario import Scenario

_UPDATED = "past prices brought up to date by"
# What each setting is about, and the phrase for any value of it or for each of its choices.
_SETTINGS: dict[str, tuple[str, str | dict[Any, str]]] = {
    "home": ("The country", "the licences in {}"),
    "wacc": ("The cost of capital", "a cost of capital of {} a year"),
    "tilt": ("How fast a licence's earnings grow", "earnings growth of {} a year"),
    "population_growth": ("Population growth", "population growth of {} a year"),
    "inflation": ("Future inflation", "inflation of {} a year"),
    "real_price_change": ("The change in real prices", "real prices changing by {} a year"),
    "trend_date": ("The date at which the trend is read", "the trend in prices read at {}"),
    "timing": (
        "When in the year earnings arrive",
        {
            "year_end": "earnings at each year's end",
            "mid_year": "earnings at each year's middle",
            "monthly": "monthly earnings",
            "daily": "daily earnings",
            "acma": "the Australian regulator's formula for part-years",
        },
    ),
    "conversion": (
        "How foreign prices are converted",
        {
            "ppp": "foreign prices converted by what each currency buys",
            "market": "foreign prices converted at market exchange rates",
        },
    ),
    "roll_forward": (
        "How past prices are brought up to date",
        {
            "tilt": f"{_UPDATED} earnings growth",
            "per_capita": f"{_UPDATED} earnings growth per person",
            "cpi": f"{_UPDATED} inflation",
            "history": f"{_UPDATED} each year's actual earnings growth",
            "us_cpi": f"{_UPDATED} inflation in the United States",
            "none": "past prices left in the money of their own dates",
        },
    ),
    "statistic": (
        "How the benchmarks are averaged",
        {
            "median": "the median (the middle benchmark)",
            "mean": "the mean (the simple average)",
            "geometric_mean": "the geometric mean (an average that high prices sway less)",
            "q1": "the lower quartile (a quarter of the way up the benchmarks)",
            "q3": "the upper quartile (three quarters of the way up the benchmarks)",
            "country_adjusted": "a model that allows for some countries paying more in every band",
        },
    ),
    "benchmark_tilt": (
        "The growth that past buyers expected",
        {
            "scenario": "past buyers expecting the same earnings growth",
            "moving_average": "past buyers expecting the growth of their previous ten years",
        },
    ),
    "regional_lots": (
        "How sales by region are counted",
        {
            "combined": "an auction's regions counted as one benchmark",
            "separate": "each region of an auction counted as a benchmark",
        },
    ),
    "package_split": (
        "How sales of several bands at one price are divided",
        {
            "reserve": "sales of several bands divided by their reserve prices",
            "ratios": "sales of several bands divided by what each band fetched elsewhere",
            "fit": "sales of several bands divided by what each auction's winners paid",
            "none": "sales of several bands left out",
        },
    ),
    "deferred_start": (
        "Licences that started after they were paid for",
        {
            True: "interest added where a past licence started after it was paid for",
            False: "no allowance for past licences that started late",
        },
    ),
    "include_other_costs": (
        "Buyers' other costs",
        {True: "buyers' other costs counted", False: "buyers' other costs left out"},
    ),
    "nearest_year": ("Missing figures", "another rule for years whose figures are missing"),
}
_MOVE_NO_TOTAL = ("method", "basis_date")  # A method acts only through the settings that it sets.
# Those that may come in with the study's own names and notice.
_ABBREVIATIONS = {
    "ACMA": "the Australian Communications and Media Authority",
    "CC BY": "the Creative Commons Attribution licence",
    "CPI": "the consumer price index",
    "GDP": "gross domestic product",
    "GHz": "a gigahertz, or 1,000 MHz",
    "IMF": "the International Monetary Fund",
    "PPP": "purchasing power parity",
    "WACC": "the weighted average cost of capital",
}


def abbreviations(text: str) -> str:
    """A sentence for each abbreviation in the text."""
    used = (name for name in _ABBREVIATIONS if re.search(rf"\b{name}\b", text))
    return " ".join(f"{name} is {_ABBREVIATIONS[name]}." for name in used)


def setting_subject(name: str) -> str:
    return _SETTINGS[name][0] if name in _SETTINGS else setting_title(name)


def setting_words(name: str, value: Any) -> str:
    if name == "trend_date" and value is None:
        return "no allowance for a trend in prices"
    if name == "tilt" and not value:
        return "no growth in earnings"
    usual = f"“{setting_title(name)}” set to {{}}"
    words = _SETTINGS[name][1] if name in _SETTINGS else usual
    words = words.get(value, usual) if isinstance(words, dict) else words
    return words.format(setting_text(name, value))


def differences(scenario: Scenario, other: Scenario) -> list[str]:
    """How `other` departs from `scenario`."""
    found = [rules_in_brief(other.selection, other.home)] * (other.selection != scenario.selection)
    found += [
        setting_words(name, getattr(other, name))
        for name in ASSUMPTIONS
        if name not in _MOVE_NO_TOTAL and getattr(other, name) != getattr(scenario, name)
    ]
    return found + ["changes to the licences"] * (other.licences != scenario.licences)


def own_settings(scenario: Scenario, others: Sequence[Scenario]) -> list[str]:
    """What `scenario` has for each setting that any of the others changes."""
    return [
        setting_words(name, getattr(scenario, name))
        for name in ASSUMPTIONS
        if name not in _MOVE_NO_TOTAL
        and any(getattr(other, name) != getattr(scenario, name) for other in others)
    ]
