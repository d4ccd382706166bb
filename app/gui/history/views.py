"""What the History page can show of one change. These run on a worker thread."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from app.tables.history import counts_text, edits_table, move_text, then_and_now_table
from app.tables.table import Table
from db import Contents
from db.contents import seen_from
from db.edits import activation, counterpart, deltas_between, edits_in
from db.history import History
from db.rows import Subject
from db.store import Revision
from valuation.engine.dataset import Dataset
from valuation.engine.result import Result


@dataclass(frozen=True)
class Question:
    history: History
    revision: Revision
    name: str  # What to call the revision: “Consultation paper”, or change 12.
    now: Contents
    in_view: str  # The scenario whose estimates are compared.
    limit: int | None  # The most deals, figures or scenarios to list.


class ChangeSummary(NamedTuple):
    summary: str
    table: Table
    cut_short: bool = False


def this_change(asked: Question) -> ChangeSummary:
    revision = asked.revision
    table = edits_table(
        f"Change {revision.number}", asked.history.edits(revision.number, asked.limit)
    )
    return _listed(revision.title, revision.counts, table, asked.limit)


def inputs_since(asked: Question) -> ChangeSummary:
    then = asked.history.contents_at(asked.revision.number)
    deltas = deltas_between(then, asked.now)
    edits = activation(then.active, asked.now.active)
    for subject, delta in deltas.items():
        edits += edits_in(subject, delta, asked.limit)
    counts = {subject: delta.counts() for subject, delta in deltas.items()}
    table = edits_table(f"Inputs since {asked.name}", edits)
    return _listed(f"Since {asked.name}", counts, table, asked.limit)


def estimates_since(asked: Question) -> ChangeSummary:
    then = asked.history.contents_at(asked.revision.number)
    now = seen_from(asked.now, asked.in_view)
    old = Result(Dataset(then.deals, then.reference, then.holdings), counterpart(then, now))
    new = Result(Dataset(now.deals, now.reference, now.holdings), now.scenario())
    return ChangeSummary(f"Since {asked.name}. {move_text(old, new)}", then_and_now_table(old, new))


class HistoryTab(NamedTuple):
    tab: str
    answer: Callable[[Question], ChangeSummary]
    if_empty: str


VIEWS = (
    HistoryTab("This change", this_change, "It changed no deal, figure or scenario."),
    HistoryTab("Inputs since", inputs_since, "Every deal, figure and scenario is as it was then."),
    HistoryTab("Estimates since", estimates_since, "There are no licences to price, then or now."),
)


def _listed(
    lead: str, counts: Mapping[Subject, Sequence[int]], table: Table, limit: int | None
) -> ChangeSummary:
    summary = f"{lead}: {counts_text(counts)}." if counts else lead
    if limit and (long := [f"{name}s" for name, each in counts.items() if sum(each) > limit]):
        return ChangeSummary(
            f"{summary} The first {limit:,} {' and '.join(long)} are listed.", table, True
        )
    return ChangeSummary(summary, table)
