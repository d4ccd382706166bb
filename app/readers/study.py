"""Another study's deals, figures, scenarios and holdings, as a change to this one."""

from collections.abc import Collection
from itertools import count
from pathlib import Path
from shutil import copyfile
from tempfile import TemporaryDirectory

import pandas as pd

from app.readers.files.sheets import first_bytes
from app.readers.plan import ImportPlan
from app.tables.formats import counted, listed
from db import Change, Contents, Study
from valuation.errors import InputError
from valuation.inputs.reference import FIGURE_KEY
from valuation.inputs.scenario import Scenario

STUDY_PARTS = ("deals", "figures", "scenarios", "holdings")
_MOST_NAMED = 8


def is_study_file(path: Path) -> bool:
    """Whether it is an SQLite database. If it is no study, opening it says so."""
    return first_bytes(path, 13) == b"SQLite format"


def read_study(path: Path) -> Contents:
    """A copy is opened, because opening a study in an older format rewrites it."""
    with TemporaryDirectory() as folder:
        try:
            copy = copyfile(path, Path(folder, path.name))
        except OSError as error:
            raise InputError(f"{path.name} cannot be read: {error.strerror or error}.") from None
        with Study.open(copy) as study:
            return study.contents


def plan_study(
    contents: Contents, other: Contents, name: str, parts: Collection[str], fill_gaps: bool
) -> ImportPlan:
    """What `other` has that `contents` lacks or has otherwise. `parts` are of STUDY_PARTS."""
    lines, deals, figures, holdings = [], None, None, None
    scenarios: dict[str, Scenario] = {}
    if "deals" in parts:
        deals, line = _by_id(contents.deals, other.deals, "deal", fill_gaps)
        lines.append(line)
    if "figures" in parts:
        figures, line = _figures(contents.reference, other.reference, fill_gaps)
        lines.append(line)
    if "holdings" in parts and len(other.holdings):
        holdings, line = _by_id(contents.holdings, other.holdings, "holding", fill_gaps)
        lines.append(line)
    is_untouched = contents.scenario() == Scenario()
    activate = None
    if "scenarios" in parts:
        scenarios = _scenarios(contents, other, Path(name).stem)
        if is_untouched and other.active in scenarios:
            activate = scenarios[other.active].name
        names = ", ".join(f"“{scenario.name}”" for scenario in scenarios.values())
        lines.append(
            f"{counted(len(scenarios), 'new scenario')}{f': {names}' * bool(names)}."
            + f" “{activate}” is now the active one." * bool(activate)
        )
    if "deals" in parts and other.notice and other.notice != contents.notice:
        lines.append(f"Its notice: {other.notice}")
    change = Change(
        f"Import {name}",
        deals=deals,
        figures=figures,
        holdings=holdings,
        scenarios=tuple(scenarios.values()),
        activate=activate,
    )
    return ImportPlan(change, (f"{name} is a study.", *(f"  {line}" for line in lines)))


def _by_id(
    own: pd.DataFrame, other: pd.DataFrame, noun: str, fill_gaps: bool
) -> tuple[pd.DataFrame, str]:
    is_new, differs = ~other["id"].isin(own["id"]), ~_is_among(other, own)
    revised = other["id"][differs & ~is_new].tolist()
    line = f"{counted(int(is_new.sum()), f'new {noun}')}."
    if revised:
        names = listed(revised, _MOST_NAMED)
        verb = "Keeps this study's version of" if fill_gaps else "Replaces"
        line += f" {verb} {counted(len(revised), noun)} with the same ID: {names}."
    return other[is_new if fill_gaps else differs], line


def _figures(own: pd.DataFrame, other: pd.DataFrame, fill_gaps: bool) -> tuple[pd.DataFrame, str]:
    is_new = ~_is_among(other[FIGURE_KEY], own[FIGURE_KEY])
    figure = [*FIGURE_KEY, "value", "currency"]
    differs = ~is_new & ~_is_among(other[figure], own[figure])
    is_typed = _is_among(other[FIGURE_KEY], own[own["origin"] == "typed"][FIGURE_KEY])
    kept = differs & (is_typed | fill_gaps)
    line = f"{counted(int(is_new.sum()), 'new reference figure')}."
    if replaced := int((differs & ~kept).sum()):
        line += f" Replaces {counted(replaced, 'figure')} with another value, whatever its edition."
    if kept.any():
        line += f" Keeps this study's own value for {counted(int(kept.sum()), 'figure')}."
    return other[is_new | (differs & ~kept)], line


def _is_among(rows: pd.DataFrame, table: pd.DataFrame) -> pd.Series:
    def hashes(frame: pd.DataFrame) -> pd.Series:
        return pd.util.hash_pandas_object(frame, index=False)

    return hashes(rows).isin(hashes(table))


def _scenarios(contents: Contents, other: Contents, stem: str) -> dict[str, Scenario]:
    """By their names in the other study. Nearly every study has a “Base”, so none is replaced."""
    own = {scenario.name: scenario for scenario in contents.scenarios}
    found = {}
    for scenario in other.scenarios:
        names = (f"{scenario.name} ({stem}{f' {n}' * (n > 1)})" for n in count(1))
        renamed = scenario
        while own.get(renamed.name) not in (None, renamed, Scenario()):
            renamed = scenario.model_copy(update={"name": next(names)})
        if own.get(renamed.name) != renamed:
            own[renamed.name] = found[scenario.name] = renamed
    return found
