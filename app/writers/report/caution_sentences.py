"""What a reader must know before relying on the figures, as sentences, the gravest first."""

from collections.abc import Iterator

import numpy as np

from app.analyses.finding import result_notes
from app.tables.formats import counted, listed
from app.writers.report.material import Material
from db.notice import is_model_compiled
from valuation.analysis.price_trend import SIGNIFICANT
from valuation.engine.notes import Note
from valuation.engine.result import Result
from valuation.inputs.countries import country_name

MOST_NAMED = 5
# These are said once for the whole result, or matter only to the analyst.
_SAID_ELSEWHERE = ("extrapolated", "lacking_figures", "flagged_deals", "stated_price")


def after_colon(sentence: str) -> str:
    return sentence if sentence[:2].isupper() else sentence[:1].lower() + sentence[1:]


def main_cautions(material: Material) -> list[str]:
    result, notes = material.result, result_notes(material.result)
    omissions = [note for note in notes if note.startswith("The estimates leave")]
    found = (
        *(note for note in notes if note not in omissions),
        *_licence_cautions(result),
        *_evidence_caution(result),
        *_trend_caution(material),
        *_backtest_caution(material),
        *(_in_plain_words(note) for note in omissions),
    )
    return list(dict.fromkeys(found))


def _in_plain_words(note: str) -> str:
    meaning = " A package is a sale of several bands at one price."
    return note.replace("be split.", f"be split among their bands.{meaning}")


def _licence_cautions(result: Result) -> Iterator[str]:
    licences: dict[Note, list[str]] = {}
    for each in result.licences:
        for note in each.notes:
            if note.name not in _SAID_ELSEWHERE:
                licences.setdefault(note, []).append(each.licence.name)
    population = f"the population of {country_name(result.scenario.home)}"
    for note, names in licences.items():
        text, lead = after_colon(note.text).replace("home's population", population), "For"
        if note.name in ("no_benchmarks", "few_benchmarks", "no_trend"):
            text = f"there {'is' if text == 'only 1 benchmark' else 'are'} {text}"
        elif text.startswith("no "):
            text = f"there is {text.replace(': ', ', because ', 1)}"
        elif not text[:1].islower():  # It starts with deals' IDs, or a count of them.
            lead = "Among the deals for"
        yield f"{lead} {listed(names, MOST_NAMED)}, {text}."


def _evidence_caution(result: Result) -> Iterator[str]:
    deals = result.dataset.deals[result.counted_deals]
    compiled, doubted = int(is_model_compiled(deals).sum()), int((deals["to_check"] != "").sum())
    used = f"the {counted(len(deals), 'deal')} used"
    sentences = []
    if compiled:
        which = "All" if compiled == len(deals) else f"{compiled:,}"
        sentences.append(
            f"{which} of {used} {'is' if compiled == 1 < len(deals) else 'are'} model-compiled: an "
            "artificial intelligence model gathered the figures from public pages."
        )
    if doubted:
        sentences.append(
            f"In {doubted:,} of {'them' if compiled == len(deals) else used}, at least one figure "
            "has not been verified against a source."
        )
    if sentences:
        yield " ".join(sentences)


def _trend_caution(material: Material) -> Iterator[str]:
    scenario = material.result.scenario
    if not (found := material.finding("trend")):
        return
    rows = found.figures["licences"].dropna(subset="yearly_change")
    rows = rows[rows["p_value"] < SIGNIFICANT]
    for verb, side, chosen in (
        ("fallen", "high", rows["tau"] < 0),
        ("risen", "low", rows["tau"] > 0),
    ):
        if chosen.any():
            paces = np.abs(rows["yearly_change"][chosen])
            pace = " to ".join(dict.fromkeys(f"{end:.0%}" for end in (paces.min(), paces.max())))
            allowed = f"The estimates do not allow for this, so they may be too {side}."
            if scenario.trend_date or scenario.is_modelled:
                when = "the date chosen" if scenario.trend_date else "the latest deal"
                allowed = f"The estimates allow for this up to {when}, and not beyond it."
            yield (
                f"Like-for-like prices have {verb} by {pace} a year for "
                f"{listed(rows['licence'][chosen], MOST_NAMED)}. {allowed}"
            )


def _backtest_caution(material: Material) -> Iterator[str]:
    if (found := material.finding("backtest")) and (count := found.figures["count"]):
        miss = found.figures["typical_miss"]
        yield (
            f"A single sale can be far from the estimate. When the method was made to predict "
            f"{counted(count, 'past price')} from earlier ones, half of its predictions were too "
            f"high or too low by a factor of more than {miss:.2f}."
        )
