"""The things that move the total most, as the analyses found them."""

from collections.abc import Iterator
from typing import NamedTuple

from app.tables.formats import money
from app.writers.report.material import Material
from app.writers.report.plain_words import setting_subject, setting_words
from app.writers.report.rules import rules_in_brief
from valuation.inputs.countries import country_name
from valuation.inputs.scenario import Selection

_NEGLIGIBLE = 0.0005  # of the total


class Driver(NamedTuple):
    subject: str
    sentence: str
    reach: float  # the largest change that it makes, as a share of the total


def drivers(material: Material) -> list[Driver]:
    """Those that move the total, the largest change first."""
    total, currency = material.result.total, material.result.currency
    if not total:
        return []
    found = []
    for subject, trials in _trials(material):
        shares = {words: amount / total - 1 for words, amount in trials.items()}
        moves = {words: share for words, share in shares.items() if abs(share) > _NEGLIGIBLE}
        if not moves:
            continue
        lowest, highest = min(moves, key=moves.__getitem__), max(moves, key=moves.__getitem__)
        ends = [lowest] * (moves[lowest] < 0) + [highest] * (moves[highest] > 0)
        ends.sort(key=lambda words: -abs(moves[words]))
        clauses = [
            f"{'rises' if moves[words] > 0 else 'falls'} by {_percent(moves[words])} to "
            f"{money(trials[words], currency)} with {words}"
            for words in ends
        ]
        found.append(Driver(subject, f"The total {'. It '.join(clauses)}.", abs(moves[ends[0]])))
    return sorted(found, key=lambda each: -each.reach)


def _trials(material: Material) -> Iterator[tuple[str, dict[str, float]]]:
    """Each thing that was varied, with the total that each alternative gave."""
    if found := material.finding("sensitivity"):
        cases = found.figures["cases"].dropna(subset="total")
        # A method is only a set of the other settings, which would be counted twice.
        for name, rows in cases[cases["setting"] != "method"].groupby("setting", sort=False):
            words = (setting_words(name, value) for value in rows["value"])
            yield setting_subject(name), dict(zip(words, rows["total"], strict=True))
    if found := material.finding("cohorts"):
        rows = found.tables[0].rows.dropna(subset=["selection", "total"])
        # Leaving out home is one of the trials of each country, below.
        rows = rows.loc[[not rules.without_countries for rules in rows["selection"]]]
        has_rules = any(each.selection != Selection() for each in material.result.licences)
        instead = ", in place of this scenario's own rules" * has_rules
        home = material.result.scenario.home
        words = (rules_in_brief(rules, home) + instead for rules in rows["selection"])
        yield "Which past deals count", dict(zip(words, rows["total"], strict=True))
    if found := material.finding("influence"):
        rows = found.figures["countries"].dropna(subset="total")
        words = (f"one country's deals left out ({country_name(code)})" for code in rows["country"])
        yield "The weight of one country", dict(zip(words, rows["total"], strict=True))


def _percent(share: float) -> str:
    return f"{abs(share):,.{0 if abs(share) >= 0.0995 else 1}%}"
