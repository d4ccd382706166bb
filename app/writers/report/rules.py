"""Benchmark rules in words: a phrase for the brief, and a sentence for the method."""

from collections.abc import Iterator
from typing import NamedTuple

from app.tables.formats import counted, listed, shown
from app.tables.settings import setting_text
from valuation.engine.selection import RULE_SERIES
from valuation.equations.statistics import FEWEST_FOR_OUTLIERS
from valuation.inputs.choices import OUTLIER_RULES
from valuation.inputs.countries import country_name
from valuation.inputs.reference import series_noun
from valuation.inputs.scenario import Selection

POOLS = {"award": "an award", "country": "a country"}
_MOST_DEALS, _MOST_COUNTRIES = 5, 3  # that are named, in a sentence and in a phrase
_PLAINER = {"gdp_per_capita": "income per person"}


class RuleWords(NamedTuple):
    phrase: str  # It follows “with”, and leaves out the detail.
    sentence: str


def rules_in_brief(rules: Selection, home: str) -> str:
    return listed(each.phrase for each in worded_rules(rules, home)) or "every deal"


def rules_in_full(rules: Selection, home: str) -> str:
    sentences = " ".join(each.sentence for each in worded_rules(rules, home))
    return sentences or "Every deal that is not excluded counts."


def worded_rules(rules: Selection, home: str) -> Iterator[RuleWords]:
    """Those that are set, in the order that they are applied."""
    if ids := rules.without_deals:
        count = counted(len(ids), "named deal")
        which = listed(ids) if len(ids) <= _MOST_DEALS else count
        yield RuleWords(
            f"{count} left out",
            f"This scenario leaves out {which}, for the reasons that the study records.",
        )
    if day := shown(rules.from_date, "date"):
        since = day.removeprefix("1 Jan ")
        yield RuleWords(f"only deals from {since} on", f"Awards before {day} are left out.")
    if day := shown(rules.to_date, "date"):
        yield RuleWords(f"only deals up to {day}", f"Awards after {day} are left out.")
    if rules.countries:
        some, every = _countries(rules.countries)
        yield RuleWords(f"only deals in {some}", f"Only deals in {every} count.")
    if rules.without_countries:
        some, every = _countries(rules.without_countries)
        yield RuleWords(f"deals in {some} left out", f"Deals in {every} are left out.")
    if kinds := [kind.replace("_", "-") for kind in rules.kinds]:
        yield RuleWords(
            f"only {listed(kinds)} prices", f"Only deals whose kind is {' or '.join(kinds)} count."
        )
    if tiers := " or ".join(map(str, rules.tiers)):
        yield RuleWords(
            f"only evidence of quality {tiers} (1 is the best)",
            f"Only deals whose tier is {tiers} count.",
        )
    if rules.min_premium is not None:
        premium = setting_text("min_premium", rules.min_premium)
        yield RuleWords(
            f"only deals that sold at least {premium} over their reserve price",
            f"Only deals that sold for at least {premium} more than their reserve price count, so "
            "a deal with no reserve price is left out. A package's price is set against the sum "
            "of its reserve prices.",
        )
    for series in RULE_SERIES:
        if ends := getattr(rules, series):
            yield RuleWords(
                f"only countries with a comparable {_PLAINER.get(series, series_noun(series))}",
                f"In the award's year, another country's {series_noun(series)} must be from "
                f"{ends[0]:g} to {ends[1]:g} times that of {country_name(home)}.",
            )
    if rule := OUTLIER_RULES.get(rules.outliers):
        yield RuleWords(
            "the most extreme prices left out",
            f"An adjusted price whose log lies more than {rules.limit:g} {rule.words} is left out "
            f"as an outlier. The test is made once, and only among {FEWEST_FOR_OUTLIERS} or more "
            "benchmarks.",
        )
    if pool := POOLS.get(rules.one_value_per):
        yield RuleWords(
            f"each {rules.one_value_per} counted once",
            f"The deals of {pool} count as one benchmark, at their geometric mean.",
        )


def _countries(codes: tuple[str, ...]) -> tuple[str, str]:
    """For a phrase, and for a sentence."""
    names = listed(map(country_name, codes))
    return names if len(codes) <= _MOST_COUNTRIES else f"{len(codes)} chosen countries", names
