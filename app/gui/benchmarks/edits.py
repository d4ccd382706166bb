"""The changes that the Benchmarks page makes to deals."""

import pandas as pd

from app.gui.benchmarks.packages import check_packages, whole_packages, with_packages_kept
from app.tables.formats import deals_named
from db import Change, Contents
from valuation.engine.deal_messages import anywhere
from valuation.engine.doubts import confirmations, study_doubts
from valuation.engine.result import Result
from valuation.errors import InputError
from valuation.inputs.deals import with_ids
from valuation.inputs.fields import refuse_taken_ids
from valuation.wording import unused_name


def replacing(contents: Contents, old_ids: list[str], deals: pd.DataFrame, verb: str) -> Change:
    """Put these deals in place of those with `old_ids`, whose IDs they may have changed."""
    ids = contents.deals["id"]
    if deals["id"].tolist() != old_ids:
        deals = _with_free_ids(deals, ids[~ids.isin(old_ids)])
    renamed = {old: new for old, new in zip(old_ids, deals["id"], strict=True) if old != new}
    deals = with_packages_kept(contents.deals, old_ids, deals)
    return Change(f"{verb} {deals_named(old_ids)}", deals=deals, rename_deals=renamed)


def adding(contents: Contents, deals: pd.DataFrame, verb: str = "Add") -> Change:
    deals = _with_free_ids(deals, contents.deals["id"])
    check_packages(contents.deals, deals)
    return Change(f"{verb} {deals_named(deals['id'].tolist())}", deals=deals)


def duplicating(contents: Contents, rows: list[int]) -> Change:
    """Part of a package would carry its whole price, so a package is copied whole."""
    deals = contents.deals
    copies = deals.iloc[whole_packages(deals, rows)].assign(id="")
    taken, names = set(deals["package"]), {"": ""}
    for name in copies["package"].unique():
        if name:
            taken.add(names.setdefault(name, unused_name(name, taken, "-")))
    return adding(contents, copies.assign(package=copies["package"].map(names)), "Duplicate as")


def saving_package(contents: Contents, old_ids: list[str], rows: pd.DataFrame) -> Change:
    """Make these the rows of a package that had `old_ids`. A new row has no ID."""
    others = contents.deals[~contents.deals["id"].isin(old_ids)]
    name, first = rows["package"].iat[0], rows.iloc[0]
    if name and (others["package"] == name).any():
        raise InputError(f"Another package is named “{name}”.", "package")
    if not name and len(rows) > 1:
        stem = "-".join(filter(None, (first["country"], first["award_date"][:4], first["winner"])))
        name = unused_name(stem, set(others["package"]), "-")
    rows = with_ids(rows.assign(package=name), contents.deals["id"])
    _with_free_ids(rows, others["id"])
    gone = tuple(each for each in old_ids if each not in set(rows["id"]))
    title = f"{'Edit' if old_ids else 'Add'} {f'package {name}' if name else deals_named(old_ids)}"
    return Change(title, deals=rows, remove_deals=gone)


def confirming(result: Result, rows: list[int]) -> Change:
    """Confirm whatever is suspect in these deals, and in the rest of their packages."""
    dataset = result.dataset
    doubts = study_doubts(dataset, result.scenario)
    suspect = anywhere((doubt.message for doubt in doubts), dataset.count)
    rows = [row for row in whole_packages(dataset.deals, rows) if suspect[row]]
    deals = dataset.deals.iloc[rows].assign(confirmed=confirmations(dataset, doubts, rows))
    return Change(f"Confirm {deals_named(deals['id'].tolist())}", deals=deals)


def deleting(ids: list[str]) -> Change:
    return Change(f"Delete {deals_named(ids)}", remove_deals=tuple(ids))


def _with_free_ids(deals: pd.DataFrame, taken: pd.Series) -> pd.DataFrame:
    refuse_taken_ids(deals, taken, "deal")
    return with_ids(deals, taken)
