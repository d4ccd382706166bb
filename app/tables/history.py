"""A study's history as tables: its changes, their old and new values, and their effect."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import datetime
from typing import Any, NamedTuple

import pandas as pd

from app.tables.estimates import with_total_row
from app.tables.formats import counted, money, shown
from app.tables.moves import moves_table, total_effect
from app.tables.reasons import is_outdated, unmarked
from app.tables.reference import RATE_SERIES, SERIES_TITLES
from app.tables.settings import rules_text, setting_text
from app.tables.table import Column, Table
from db.backups import Backup
from db.edits import Edit
from db.history import Milestone
from db.rows import KEYS, Subject
from db.store import Revision
from valuation.engine.result import Result
from valuation.inputs.countries import country_name
from valuation.inputs.deals import DEAL_FIELDS
from valuation.inputs.holdings import HOLDING_FIELDS
from valuation.inputs.reference import REFERENCE_FIELDS
from valuation.inputs.scenario import Licence, Scenario, Selection

_WHEN = Column("time", "When", help="In this computer's time zone.")
_WHO = Column("user", "Who", help="The account that the computer was signed in to.")
_CHANGE = Column("title", "Change")
_VALUES = Column("field", "Field"), Column("old", "Before"), Column("new", "After")
_FIELDS = {"deal": DEAL_FIELDS, "figure": REFERENCE_FIELDS, "holding": HOLDING_FIELDS}
_SETTING_TITLES = {
    name: declared.title or name
    for model in (Scenario, Licence, Selection)
    for name, declared in model.model_fields.items()
} | {"active": "Active scenario", "licences": "Order of licences"}
_ORDER = ("study", "scenario", "deal", "holding", "figure")
_SPELT_OUT = 3  # Up to this many added or removed rows get a line for each of their fields.


class _Line(NamedTuple):
    what: str
    action: str
    field: str
    old: str
    new: str


class Effect(NamedTuple):
    """Which scenarios a change was to, and how far it moved the total."""

    scenario: str
    total: str


def changes_table(
    revisions: Sequence[Revision],
    milestones: Iterable[Milestone],
    effects: Mapping[str, Effect],
) -> Table:
    """`effects` are by a revision's token. One that is missing is still to come."""
    named = {milestone.revision.number: milestone.name for milestone in milestones}
    rows = pd.DataFrame(
        [
            (
                *(str(each.number), each.number, time_text(each.time), each.user, each.title),
                f"◆ Milestone: {named[each.number]}"
                if each.number in named
                else counts_text(each.counts),
                *effects.get(each.token, Effect("…", "…")),
            )
            for each in revisions
        ],
        columns=["key", "number", "time", "user", "title", "effect", *Effect._fields],
    )
    columns = (
        *(Column("number", "No.", "whole"), _WHEN, _WHO, _CHANGE),
        Column("scenario", "Scenario", help="Deals, figures and holdings belong to them all."),
        Column(
            "total", "Total", help="Blank where the totals before and after are not comparable."
        ),
        Column("effect", "Effect"),
    )
    return Table("History", columns, rows, key="key")


def edits_table(title: str, edits: Sequence[Edit]) -> Table:
    spell_out = sum(isinstance(edit.old or edit.new, Mapping) for edit in edits) <= _SPELT_OUT
    in_order = sorted(edits, key=lambda edit: _ORDER.index(edit.subject))
    lines = [line for edit in in_order for line in _lines(edit, spell_out)]
    columns = Column("what", "What"), Column("action", "Action"), *_VALUES
    return Table(title, columns, pd.DataFrame(lines, columns=list(_Line._fields)))


def deal_history_table(deal_id: str, entries: Iterable[tuple[Revision, Edit]]) -> Table:
    rows = pd.DataFrame(
        [
            (time_text(revision.time), revision.user, revision.title, *line)
            for revision, edit in entries
            for line in _lines(edit, spell_out=True)
        ],
        columns=["time", "user", "title", *_Line._fields],
    )
    return Table(f"History of {deal_id}", (_WHEN, _WHO, _CHANGE, *_VALUES), rows)


def then_and_now_table(then: Result, now: Result) -> Table:
    """`moves_table` with the totals, whose change takes the place of the estimates'."""
    moves = moves_table("Estimates then and now", then, now, ("then", "now"))
    columns = [column for column in moves.columns if column.name != "change"]
    columns.append(Column("change", "Change in total", "percent"))
    rows = moves.rows.set_index("licence")
    order = pd.Index(now.summary["licence"]).union(rows.index, sort=False)
    table = Table(moves.title, tuple(columns), rows.loc[order].reset_index(names="licence"))
    if then.total is not None or now.total is not None:
        totals = {"from_total": then.total or math.nan, "to_total": now.total or math.nan}
        table = with_total_row(table.title, columns, table.rows, totals)
    ratio = table.rows["to_total"] / table.rows["from_total"]
    table.rows["change"] = ratio - 1 if then.currency == now.currency else math.nan
    return table


def move_text(then: Result, now: Result) -> str:
    old, new = then.scenario.name, now.scenario.name
    which = f"Scenario “{new}”." if old == new else f"Scenario “{old}” then, and “{new}” now."
    if then.currency == now.currency or then.total is None:
        return f"{which} {total_effect(then, now)}"
    total = "no estimate" if now.total is None else money(now.total, now.currency)
    return f"{which} The total goes from {money(then.total, then.currency)} to {total}."


def backups_table(backups: Iterable[Backup]) -> Table:
    rows = pd.DataFrame(
        [
            (
                backup.path.name,
                time_text(backup.time),
                "Before an update" if backup.before_migration else "Routine",
                backup.last_change(),
            )
            for backup in backups
        ],
        columns=["key", "time", "kind", "title"],
    )
    columns = _WHEN, Column("kind", "Kind"), Column("title", "Last change")
    return Table("Backups", columns, rows, key="key")


def counts_text(counts: Mapping[Subject, Sequence[int]]) -> str:
    """84 deals added, 1 scenario changed."""
    return ", ".join(
        f"{counted(count, subject)} {action}"
        for subject, numbers in counts.items()
        for count, action in zip(numbers, ("added", "changed", "removed"), strict=True)
        if count
    )


def time_text(time: datetime) -> str:
    """Year first, so that it sorts as text."""
    return f"{time.astimezone():%Y-%m-%d %H:%M:%S}"


def _lines(edit: Edit, spell_out: bool) -> Iterator[_Line]:
    what, path = _what(edit), edit.field
    if len(path) > 1 and path[0] == "licences":
        what, path = f"Licence {path[1]} in {edit.key[0]}", path[2:]
    if path:
        old, new = _text(edit, path, edit.old), _text(edit, path, edit.new)
        if path[0] == "reasons" and old != new and unmarked(old) == unmarked(new):
            old, new = ("Out of date" if is_outdated(each) else "Current" for each in (old, new))
        if old == new:  # They differ beyond the digits that are shown.
            old, new = str(edit.old), str(edit.new)
        yield _Line(what, "Changed", _title(edit, path), old, new)
        return
    values = dict(_values(edit, edit.old or edit.new))
    if not spell_out:
        values = {"": "; ".join(f"{title}: {text}" for title, text in values.items())}
    for title, text in values.items():
        if edit.old is None:
            yield _Line(what, "Added", title, "", text)
        else:
            yield _Line(what, "Removed", title, text, "")


def _values(edit: Edit, row: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    """The title and text of each value in a whole row, but for those that name it."""
    for name, value in row.items():
        if name == "licences":
            for licence in value:
                texts = (f"{title}: {text}" for title, text in _values(edit, licence))
                yield f"Licence {licence['name']}", "; ".join(texts)
        elif name == "reasons":
            yield from ((_title(edit, (name, setting)), why) for setting, why in value.items())
        elif value is not None and edit.subject != "study" and name not in KEYS[edit.subject]:
            yield _title(edit, (name,)), _text(edit, (name,), value)


def _what(edit: Edit) -> str:
    if edit.subject == "figure":
        series, country, year = edit.key
        return f"{SERIES_TITLES[series]}, {country_name(country)}, {year}"
    return " ".join([edit.subject.capitalize(), *edit.key])


def _title(edit: Edit, path: tuple[str, ...]) -> str:
    if edit.subject in _FIELDS:
        return _FIELDS[edit.subject][path[0]].title
    if "without_deals" in path[:-1]:
        return f"Reason to leave out {path[-1]}"
    title = _SETTING_TITLES[path[-1]]
    return {"reasons": f"Reason for {title}", "selection": f"Rule: {title}"}.get(
        path[0] if len(path) > 1 else "", title
    )


def _text(edit: Edit, path: tuple[str, ...], value: Any) -> str:
    if value is None:
        return ""
    if edit.subject in _FIELDS:
        field = _FIELDS[edit.subject][path[0]]
        if field.kind == "rate" or (field.name == "value" and edit.key[0] in RATE_SERIES):
            return f"{value * 100:.13g}%"
        return shown(value, Column.of(field).style)
    if path == ("licences",):
        return ", ".join(value)
    if path[0] == "reasons" or "without_deals" in path[:-1]:
        return str(value)
    if isinstance(value, Mapping):
        return rules_text(Selection.from_values(value))
    return setting_text(path[-1], value)
