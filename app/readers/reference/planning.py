"""What new figures would do to a study, worked out before anything is changed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd

from app.readers.options import ImportOptions
from app.readers.plan import ImportPlan
from app.readers.reference.currency_labels import (
    choice_sentences,
    choices_in_brief,
    unit_question,
    with_currencies,
)
from app.readers.reference.editions import older_edition_warning, older_than_held
from app.readers.reference.files import read_reference
from app.readers.reference.publishers import PUBLISHERS
from app.readers.reference.reading import Reading
from app.readers.reference.units import UnitChoice
from app.tables.formats import counted, listed, shown
from app.tables.moves import effect_sentences
from app.tables.reference import RATE_SERIES
from db import Change, Contents
from valuation.engine.dataset import Dataset
from valuation.engine.result import Result
from valuation.errors import InputError
from valuation.inputs.countries import country_name
from valuation.inputs.currencies import fixed_rate
from valuation.inputs.reference import FIGURE_KEY, MONEY_SERIES, reference_table, series_noun
from valuation.progress import Progress, between, unwatched

_FILL_GAPS_ADVICE = "The older replaces the newer. To add only what is lacking, give --fill-gaps."
_SAME = 1e-12
_TOO_SMALL_TO_SHOW = 1e-4
_SUSPECT_RATIO = 1.8  # Revisions are smaller. The lev's rate to the euro, 1.96, is not.


@dataclass(frozen=True, eq=False)
class FigureReview:
    change: Change
    held: tuple[str, ...]  # A sentence for each file.
    notes: tuple[str, ...]  # Those, and how each file was read.
    warnings: tuple[str, ...]
    older: str  # That an older edition differs from the study's, if it does.
    fills_gaps: bool
    choices: tuple[UnitChoice, ...]  # Of the study's own countries, where there is a choice.
    questions: tuple[UnitChoice, ...]  # Currencies that cannot be told, and that matter.
    summary: str
    revised: pd.DataFrame  # The new figures, with `old_value`, `old_currency` and `change`.
    before: Result
    after: Result


def plan_reference(
    contents: Contents,
    path: Path,
    options: ImportOptions,
    progress: Progress = unwatched,
) -> ImportPlan:
    reading = read_reference(path, options, between(progress, 0, 0.8))
    progress(0.8, "Comparing with the study's figures")
    title = f"Import {reading.name}"
    return plan_of(review(contents, [reading], options.units, title, options.fill_gaps))


def plan_of(reviewed: FigureReview) -> ImportPlan:
    """The review in sentences, for a command, which can ask only by stopping."""
    if reviewed.questions:
        raise InputError("\n".join(map(unit_question, reviewed.questions)), "units")
    choices = choice_sentences(reviewed.choices)
    effects = effect_sentences(reviewed.before, reviewed.after, bool(len(reviewed.revised)))
    warnings = list(reviewed.warnings)
    if reviewed.older and not reviewed.fills_gaps:
        warnings.append(f"{reviewed.older} {_FILL_GAPS_ADVICE}")
    lines = (*reviewed.notes, *(f"Warning. {each}" for each in warnings), *choices)
    return ImportPlan(reviewed.change, (*lines, reviewed.summary, *effects))


def review(
    contents: Contents,
    readings: Sequence[Reading],
    units: Mapping[str, str],
    title: str,
    fill_gaps: bool = False,
) -> FigureReview:
    """Where two readings have the same figure, the newer edition wins, or else the later."""
    labelled = [with_currencies(each.figures, contents.reference, units) for each in readings]
    held = tuple(map(_description, readings))
    notes = [
        note
        for description, reading, each in zip(held, readings, labelled, strict=True)
        for note in (description, *reading.messages, *each.messages)
    ]
    figures = _newest([each.figures for each in labelled])
    pairs = _paired(figures, contents.reference)
    new, typed = pairs["old_value"].isna(), pairs["old_origin"] == "typed"
    differs, older = ~new & ~_look_alike(pairs), older_than_held(pairs)
    # The same figure again is not worth losing its source or edition for.
    undated = ["", *PUBLISHERS, *(reading.name for reading in readings)]
    says_less = (pairs["edition"] == "") & (pairs["origin"] == "") & pairs["source"].isin(undated)
    wanted = new if fill_gaps else ~typed & (new | differs | ~(says_less | older))
    revised = pairs[wanted & differs].reset_index(drop=True)
    outdated = pairs[differs & older & ~typed]
    change = Change(title, figures=reference_table(pairs[wanted]))

    used = countries_in_use(contents)
    choices = {choice.key: choice for each in labelled for choice in each.choices}.values()
    # With no usable figure there is nothing else to import, so then any country is asked about.
    ours = [choice for choice in choices if choice.country in used or figures.empty]
    notes += choices_in_brief([choice for choice in choices if choice not in ours])
    warnings = [warning for each in readings for warning in each.warnings]
    warnings += _suspect_revisions(revised[revised["country"].isin(used) | contents.deals.empty])
    after = contents.changed(change).reference
    warnings += _projection_gaps(figures, after, contents.scenario().home)
    kept = {
        "that you typed, in place of the new": (typed & differs).sum(),
        "that the study has, as only gaps are filled": (differs & ~typed).sum() * fill_gaps,
    }
    finer = (wanted & ~new & ~differs & (pairs["change"].abs() > _SAME)).sum()
    scenario = contents.scenario()
    return FigureReview(
        change,
        held=held,
        notes=tuple(notes),
        warnings=tuple(warnings),
        older=older_edition_warning(outdated) if len(outdated) else "",
        fills_gaps=fill_gaps,
        choices=tuple(choice for choice in ours if choice.reason or len(choice.options) > 1),
        questions=tuple(choice for choice in ours if not choice.unit),
        summary=_summary(new.sum(), len(revised), (~new & ~differs).sum(), finer, kept),
        revised=revised,
        before=Result(Dataset(contents.deals, contents.reference, contents.holdings), scenario),
        after=Result(Dataset(contents.deals, after, contents.holdings), scenario),
    )


def countries_in_use(contents: Contents) -> set[str]:
    return {*contents.deals["country"].unique(), *(each.home for each in contents.scenarios)}


def _newest(tables: Sequence[pd.DataFrame]) -> pd.DataFrame:
    figures = tables[0]
    for table in tables[1:]:
        older = older_than_held(_paired(table, figures)).to_numpy()
        figures = pd.concat([figures, table[~older]]).drop_duplicates(FIGURE_KEY, keep="last")
    return figures


def _look_alike(pairs: pd.DataFrame) -> pd.Series:
    """Which figures a list of revisions would show with no change, in one currency."""
    is_rate = pairs["series"].isin(RATE_SERIES)
    after = pairs["value"].mask(is_rate, pairs["value"] * 100)
    before = (after / (1 + pairs["change"])).mask(is_rate, pairs["old_value"] * 100)
    alike = pairs["change"].abs() <= _SAME
    near = ~alike & (pairs["change"].abs() < _TOO_SMALL_TO_SHOW)
    shown_alike = [
        shown(old, "factor") == shown(new, "factor")
        for old, new in zip(before[near], after[near], strict=True)
    ]
    alike[near] = np.array(shown_alike, bool)
    return alike


def _paired(figures: pd.DataFrame, study: pd.DataFrame) -> pd.DataFrame:
    """Each figure beside the study's, and the change: relative, or for a rate the difference."""
    old = study.rename(columns=lambda name: name if name in FIGURE_KEY else f"old_{name}")
    pairs = figures.merge(old, on=FIGURE_KEY, how="left")
    moved = pairs["series"].isin(MONEY_SERIES) & (pairs["currency"] != pairs["old_currency"])
    moved &= pairs["old_value"].notna()
    restated = pairs["old_value"].copy()
    units = pairs.loc[moved, ["old_currency", "currency"]].to_numpy()
    restated[moved] *= np.array([fixed_rate(*pair) or np.nan for pair in units], float)
    is_rate = pairs["series"].isin(RATE_SERIES)
    return pairs.assign(change=(pairs["value"] - restated) / restated.mask(is_rate, 1))


def _description(reading: Reading) -> str:
    figures, held = reading.figures, []
    for series, rows in figures.groupby("series", sort=False):
        countries = counted(rows["country"].nunique(), "country", "countries")
        if rows["country"].nunique() == 1:
            countries = country_name(rows["country"].iloc[0])
        years = "–".join(map(str, sorted({rows["year"].min(), rows["year"].max()})))
        held.append(f"{series_noun(str(series))} for {countries}, {years}")
    source = ", ".join(filter(None, figures.iloc[0][["source", "edition"]]))
    named = source and figures["source"].nunique() == 1 and not source.startswith(reading.name)
    return f"{reading.name}{f' ({source})' if named else ''} has {'; '.join(held)}."


def _summary(new: int, revised: int, same: int, finer: int, kept: Mapping[str, int]) -> str:
    digits = f" (to six significant figures, for {finer:,} of them)" if finer else ""
    counts = f"{counted(new, 'new figure')}, {revised:,} revised and {same:,} the same as before"
    reasons = (f" Kept {counted(count, 'figure')} {why}." for why, count in kept.items() if count)
    return f"{counts}{digits}.{''.join(reasons)}"


def _projection_gaps(arriving: pd.DataFrame, held: pd.DataFrame, home: str) -> list[str]:
    """Only home's projection is used, and only for its growth from one year to the next."""

    def years(figures: pd.DataFrame) -> list[int]:
        is_own = (figures["series"] == "population_projection") & (figures["country"] == home)
        return sorted(figures["year"][is_own])

    known = years(held) if years(arriving) else []
    gaps = [f"{first} to {last}" for first, last in pairwise(known) if last - first > 1]
    if not gaps and len(known) != 1:
        return []
    fault = f"jumps from {listed(gaps, 4)}" if gaps else f"has only {known[0]}"
    return [
        f"The population projection for {country_name(home)} {fault}. A year's growth is taken "
        "from it only where it has both that year and the one before. Other years grow at the "
        "scenario's rate of population growth. To use it throughout, import every year's figure."
    ]


def _suspect_revisions(revised: pd.DataFrame) -> list[str]:
    ratio = revised["change"] + 1
    sized = revised["series"].isin([*MONEY_SERIES, "population"])
    suspect = revised[sized & ~ratio.between(1 / _SUSPECT_RATIO, _SUSPECT_RATIO)]
    names = [
        f"{series_noun(series)} for {country_name(country)}"
        for series, country in suspect[["series", "country"]].drop_duplicates().to_numpy()
    ]
    warning = f"Check the unit of {listed(names, 6)}: it is far from the figure it replaces."
    return [warning] if names else []
