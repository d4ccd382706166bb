"""What a study holds at one moment, and what a change makes of it. No file is involved."""

from collections.abc import Callable, Mapping
from copy import copy
from dataclasses import dataclass, field
from typing import TypeAlias

import numpy as np
import pandas as pd

from db.change import Change
from db.left_out import with_left_out_following
from db.notice import notice_for
from db.rows import KEYS, Delta, Key, Rows, Subject, key_text, keys_of
from db.scenarios import scenario_table, scenarios_in
from valuation.arrays import Ints
from valuation.engine.result import Result, estimate
from valuation.errors import InputError
from valuation.inputs.deals import deal_problems, deal_table, with_ids
from valuation.inputs.fields import Problem, is_given
from valuation.inputs.holdings import holding_problems, holding_table, with_holding_ids
from valuation.inputs.reference import reference_problems, reference_table
from valuation.inputs.scenario import Scenario

Deltas: TypeAlias = dict[Subject, Delta]
TABLES: dict[Subject, str] = {
    "deal": "deals",
    "figure": "reference",
    "holding": "holdings",
}  # by their names in `Contents`


@dataclass(frozen=True, eq=False)
class Contents:
    """An immutable snapshot, safe to hand to another thread.

    A table that a change does not touch stays the same object, so it can be cached by identity.
    `notice` is a standing caveat, to show and export with the study. It says so if any of the
    deals is model-compiled.
    """

    deals: pd.DataFrame = field(default_factory=deal_table)
    reference: pd.DataFrame = field(default_factory=reference_table)
    scenarios: tuple[Scenario, ...] = field(default_factory=lambda: (Scenario(),))
    active: str = "Base"
    notice: str = ""
    holdings: pd.DataFrame = field(default_factory=holding_table)
    # By subject: each row's place, and the first place never used.
    _places: Mapping[Subject, tuple[Ints, int]] = field(default_factory=dict, repr=False)
    # The tables as they were given. pandas copies on write, so an edit in place leaves these be.
    _stored: Mapping[Subject, pd.DataFrame] = field(init=False, repr=False)

    def __post_init__(self) -> None:
        stored = {subject: getattr(self, name).copy(deep=False) for subject, name in TABLES.items()}
        object.__setattr__(self, "_stored", stored)

    def scenario(self, name: str | None = None) -> Scenario:
        """The scenario of this name; by default, the active one."""
        wanted = self.active if name is None else name
        for scenario in self.scenarios:
            if scenario.name == wanted:
                return scenario
        names = ", ".join(f"“{scenario.name}”" for scenario in self.scenarios)
        raise InputError(f"The study has no scenario “{wanted}”. It has {names}.", "scenario")

    def result(self, scenario: Scenario | str | None = None) -> Result:
        """A scenario's valuation, with its bills; by default, the active one's."""
        if not isinstance(scenario, Scenario):
            scenario = self.scenario(scenario)
        return estimate(self.deals, self.reference, scenario, self.holdings)

    def changed(self, change: Change) -> "Contents":
        """The contents after a change, or an `InputError` that says why it cannot be made."""
        return worked_out(self, change)[0]


def seen_from(contents: Contents, scenario: str) -> Contents:
    """The same snapshot, with this of its scenarios as the active one."""
    if contents.scenario(scenario).name == contents.active:
        return contents
    seen = copy(contents)
    object.__setattr__(seen, "active", scenario)
    return seen


def rows_of(contents: Contents, subject: Subject) -> Rows:
    if subject == "scenario":
        table = scenario_table(contents.scenarios)
    else:
        shown, stored = getattr(contents, TABLES[subject]), contents._stored[subject]
        table = shown if _is_unedited(shown, stored) else stored.copy(deep=False)
    known = contents._places.get(subject)
    if known is None or len(known[0]) != len(table):
        known = np.arange(len(table)), len(table)
    return Rows(subject, table, *known)


def _is_unedited(shown: pd.DataFrame, stored: pd.DataFrame) -> bool:
    if shown.shape != stored.shape or not shown.columns.equals(stored.columns):
        return False
    columns = zip(shown.items(), stored.items(), strict=True)
    shared = (np.may_share_memory(np.asarray(a), np.asarray(b)) for (_, a), (_, b) in columns)
    return shown.empty or (shown.index.equals(stored.index) and all(shared))


def worked_out(contents: Contents, change: Change) -> tuple[Contents, Deltas]:
    """The contents after a change, and the rows that differ."""
    if not isinstance(change.title, str):
        raise InputError(f"A change's title must be text, not {change.title!r}.", "title")
    change = with_left_out_following(contents.scenarios, change)
    rows: dict[Subject, Rows] = {}
    deltas: Deltas = {}
    for subject, delta_of in _DELTAS.items():
        rows[subject] = rows_of(contents, subject)
        if delta := delta_of(rows[subject], change):
            rows[subject], deltas[subject] = rows[subject].after(delta), delta
    scenarios = contents.scenarios
    if "scenario" in deltas:
        named = {s.name: s for s in (*scenarios, *scenarios_in(deltas["scenario"].after))}
        scenarios = tuple(named[name] for name in rows["scenario"].table["name"])
    if not scenarios:
        raise InputError("A study needs a scenario, so the last one cannot be removed.")
    notice = contents.notice
    if deltas.keys() & {"deal", "holding"}:
        notice = notice_for(rows["deal"].table, rows["holding"].table, notice)
    after = Contents(
        rows["deal"].table,
        rows["figure"].table,
        scenarios,
        _active(contents.active, scenarios, change),
        notice,
        rows["holding"].table,
        {subject: (held.places, held.next_place) for subject, held in rows.items()},
    )
    after.scenario()
    return (after if deltas or after.active != contents.active else contents), deltas


def change_from(title: str, deltas: Deltas, activate: str | None) -> Change:
    """The change that takes each delta's rows from `before` to `after`, places included."""
    put = {subject: delta.after.reset_index(drop=True) for subject, delta in deltas.items()}
    remove = {subject: _removed(deltas.get(subject), subject) for subject in KEYS}
    return Change(
        title,
        deals=put.get("deal"),
        remove_deals=tuple(key[0] for key in remove["deal"]),
        rename_deals=_renamed(deltas.get("deal"), "id"),
        figures=put.get("figure"),
        remove_figures=tuple(remove["figure"]),
        scenarios=scenarios_in(put["scenario"]) if "scenario" in put else (),
        remove_scenarios=tuple(key[0] for key in remove["scenario"]),
        rename_scenarios=_renamed(deltas.get("scenario"), "name"),
        activate=activate,
        holdings=put.get("holding"),
        remove_holdings=tuple(key[0] for key in remove["holding"]),
        rename_holdings=_renamed(deltas.get("holding"), "id"),
        _places={subject: delta.after.index.tolist() for subject, delta in deltas.items()},
    )


def _removed(delta: Delta | None, subject: Subject) -> list[Key]:
    if delta is None:
        return []
    return keys_of(delta.before[~delta.before.index.isin(delta.after.index)], subject)


def _renamed(delta: Delta | None, key: str) -> dict[str, str]:
    if delta is None:
        return {}
    old, new = delta.before[key].align(delta.after[key], join="inner")
    return dict(zip(old[old != new], new[old != new], strict=True))


def _deal_delta(rows: Rows, change: Change) -> Delta | None:
    edits = change.deals, change.remove_deals, change.rename_deals
    return _delta_by_id(rows, change, *edits, deal_table, deal_problems, with_ids)


def _holding_delta(rows: Rows, change: Change) -> Delta | None:
    edits = change.holdings, change.remove_holdings, change.rename_holdings
    return _delta_by_id(rows, change, *edits, holding_table, holding_problems, with_holding_ids)


def _delta_by_id(
    rows: Rows,
    change: Change,
    given: pd.DataFrame | None,
    remove: tuple[str, ...],
    rename: Mapping[str, str],
    as_table: Callable[[pd.DataFrame, bool], pd.DataFrame],
    problems_in: Callable[[pd.DataFrame], list[Problem]],
    with_made_up_ids: Callable[[pd.DataFrame, pd.Series], pd.DataFrame],
) -> Delta | None:
    if given is None and not remove and not rename:
        return None
    put = rows.table.iloc[:0] if given is None else as_table(given, True)
    _refuse(put, rows.subject, problems_in)
    if not is_given(put["id"]).all():
        taken = [*np.asarray(rows.table["id"]), *rename.values()]
        put = with_made_up_ids(put, pd.Series(taken, dtype=object))
    keys = [(row_id,) for row_id in remove]
    return rows.delta(keys, rename, put, change._places.get(rows.subject, ()))


def _figure_delta(rows: Rows, change: Change) -> Delta | None:
    if change.figures is None and not change.remove_figures:
        return None
    figures = (
        rows.table.iloc[:0]
        if change.figures is None
        else reference_table(change.figures, warn=True)
    )
    _refuse(figures, "figure", reference_problems)
    return rows.delta(change.remove_figures, {}, figures, change._places.get("figure", ()))


def _scenario_delta(rows: Rows, change: Change) -> Delta | None:
    if not (change.scenarios or change.remove_scenarios or change.rename_scenarios):
        return None
    put = scenario_table(change.scenarios)
    if len(repeated := put["name"][put["name"].duplicated()]):
        raise InputError(f"Two scenarios are named “{repeated.iloc[0]}”.", "name")
    remove = [(name,) for name in change.remove_scenarios]
    rename = {old: new.strip() for old, new in change.rename_scenarios.items()}
    return rows.delta(remove, rename, put, change._places.get("scenario", ()))


_DELTAS: dict[Subject, Callable[[Rows, Change], Delta | None]] = {
    "deal": _deal_delta,
    "figure": _figure_delta,
    "holding": _holding_delta,
    "scenario": _scenario_delta,
}


def _active(active: str, scenarios: tuple[Scenario, ...], change: Change) -> str:
    if change.activate is not None:
        return change.activate.strip()
    active = change.rename_scenarios.get(active, active).strip()
    return active if any(scenario.name == active for scenario in scenarios) else scenarios[0].name


def _refuse(
    table: pd.DataFrame, subject: Subject, problems_in: Callable[[pd.DataFrame], list[Problem]]
) -> None:
    """Raise the first problem, naming its row if there are several."""
    if len(table) and (problems := problems_in(table)):
        row, name, message = problems[0]
        if len(table) > 1:
            key = key_text(keys_of(table.iloc[[row]], subject)[0]) or row + 1
            message = f"{subject.capitalize()} {key}: {message}"
        raise InputError(message, name)
