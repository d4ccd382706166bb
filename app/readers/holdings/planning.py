"""From a draft of holdings to the change that imports them, or to the reason why not."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from app.readers.files.cells import Sheet
from app.readers.holdings.draft import HoldingsDraft
from app.readers.holdings.holders import with_holders
from app.readers.holdings.reading import read_holdings
from app.readers.holdings.recognising import licences_of
from app.readers.holdings.register import read_register
from app.readers.options import ImportOptions
from app.readers.plan import ImportPlan
from app.readers.wording import quoted
from app.tables.formats import counted, listed, shown
from db import Change, Contents
from valuation.engine.coverage import Coverage
from valuation.engine.dataset import Dataset
from valuation.errors import InputError
from valuation.inputs.deals import deal_table
from valuation.inputs.holdings import holding_table

REGISTER = "the ACMA's register"
NEW, UPDATE, UNCHANGED = "New", "Update", "Unchanged"


@dataclass(frozen=True, eq=False)
class HoldingsReview:
    """What importing a draft would do to the study."""

    draft: HoldingsDraft
    holdings: pd.DataFrame  # The draft's, grouped and excluded, with each one's `status`.
    change: Change

    @property
    def outcome(self) -> str:
        """As in "3 new holdings, 1 updated"."""
        statuses = self.holdings["status"].tolist()
        counts = {
            "updated": statuses.count(UPDATE),
            "already in the study and unchanged": statuses.count(UNCHANGED),
            "removed as no longer in the register": len(self.draft.removed),
        }
        rest = (f"{count:,} {what}" for what, count in counts.items() if count)
        return ", ".join([counted(statuses.count(NEW), "new holding"), *rest])


def review_holdings(
    contents: Contents, name: str, sheets: Sequence[Sheet], options: ImportOptions
) -> HoldingsReview:
    """`name` is the file's, or REGISTER; pasted cells have none."""
    draft = (read_register if name == REGISTER else read_holdings)(contents, sheets, options)
    if any({"holder", "bill"} <= {x.lower() for x in t.header.labels} for t in draft.tables):
        raise InputError(
            f"{name or 'This'} is a table of bills, which holds results. To move holdings "
            "between studies, export the holdings table."
        )
    holdings = draft.holdings
    if len(holdings):
        holdings = with_holders(holdings, options.groups, options.exclusions)
    places = pd.Index(contents.holdings["id"]).get_indexer(pd.Index(holdings["id"]))
    before = holding_table(contents.holdings.reset_index(drop=True).reindex(places))
    same = ((holdings == before) | (holdings.isna() & before.isna())).all(axis=1)
    put = pd.concat([holdings[~same], draft.set_aside], ignore_index=True)
    title = f"Import {name}" if name else "Paste holdings"
    change = Change(title, holdings=put, remove_holdings=draft.removed)
    if len(holdings):
        _check_study(contents.changed(change), holdings, draft)
    status = np.select([places < 0, same], [NEW, UNCHANGED], UPDATE)
    return HoldingsReview(draft, holdings.assign(status=status), change)


def plan_holdings(
    contents: Contents, name: str, sheets: Sequence[Sheet], options: ImportOptions
) -> ImportPlan:
    """The plan for a file or the register, or an InputError with all that stands in its way."""
    review = review_holdings(contents, name, sheets, options)
    draft, name = review.draft, name.replace(REGISTER, "The ACMA's register")
    has_rows = len(review.holdings) > 0
    lines = draft.messages(name, "holdings", review.outcome, options, has_good_rows=has_rows)
    if not has_rows:
        raise InputError(f"{name} has no holdings below its headings.")
    return ImportPlan(review.change, lines)


def _check_study(after: Contents, holdings: pd.DataFrame, draft: HoldingsDraft) -> None:
    """Say what the study's holdings of these licences will come to."""
    names = holdings["licence"]
    if len(unknown := names[~names.isin(licences_of(after).names)]):
        draft.warnings.append(
            f"No scenario has a licence named {quoted(unknown)}. Holdings get no bill until "
            "one has their licence's name."
        )
    if len(left_out := holdings["holder"][holdings["excluded"] != ""]):
        draft.notes.append(
            f"Excluded from the bills: {counted(len(left_out), 'holding')}, of {quoted(left_out)}."
        )
    held = after.holdings[after.holdings["licence"].isin(names)]
    if len(others := held[~held["id"].isin(holdings["id"]) & (held["excluded"] == "")]):
        draft.warnings.append(
            f"The study has {counted(len(others), 'other holding')} of these licences, held by "
            f"{quoted(others['holder'])}, and bills both those and these. Delete or exclude "
            "any that these replace."
        )
    scenario, sums = after.scenario(), []
    populations = after.reference[after.reference["series"] == "population"]
    has_home = (populations["country"] == scenario.home).any()
    dataset = Dataset(deal_table(), after.reference, held.reset_index(drop=True))
    for licence in scenario.licences:
        coverage = Coverage(dataset, scenario, licence)
        if len(coverage.rows) and has_home and coverage.mhz >= 0:
            sums.append(f"{shown(round(coverage.mhz, 3), 'number')} MHz of “{licence.name}”")
        if over := [area or "the whole country" for area in coverage.over_held]:
            draft.warnings.append(
                f"Holdings of {licence.name} add to more than its {coverage.band_width:,.6g} MHz "
                f"in {quoted(over)}."
            )
    if sums:
        draft.notes.append(f"Spread over the whole country, the holdings come to {listed(sums)}.")
