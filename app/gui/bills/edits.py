"""The changes that the window makes to holdings. Each is one step to undo."""

import pandas as pd

from app.tables.formats import counted
from db import Change, Contents
from valuation.errors import InputError
from valuation.inputs.fields import refuse_taken_ids
from valuation.inputs.holdings import holding_problems, with_holding_ids


def saving(contents: Contents, holdings: pd.DataFrame, old_ids: list[str], verb: str) -> Change:
    """Add these holdings, or put them in place of those with `old_ids`."""
    if problems := holding_problems(holdings):
        raise InputError(problems[0].message, problems[0].field)
    ids = contents.holdings["id"]
    taken = ids[~ids.isin(old_ids)]
    refuse_taken_ids(holdings, taken, "holding")
    holdings = with_holding_ids(holdings, taken)
    renamed = {old: new for old, new in zip(old_ids, holdings["id"], strict=False) if old != new}
    return Change(f"{verb} {named(holdings)}", holdings=holdings, rename_holdings=renamed)


def deleting(holdings: pd.DataFrame) -> Change:
    return Change(f"Delete {named(holdings)}", remove_holdings=tuple(holdings["id"]))


def under_holder(holdings: pd.DataFrame, holder: str) -> Change:
    title = f"Put {counted(len(holdings), 'holding')} under {holder}"
    return Change(title, holdings=holdings.assign(holder=holder))


def excluding(holdings: pd.DataFrame, reason: str) -> Change:
    """With no reason, they are billed again."""
    verb = "Exclude" if reason else "Include"
    return Change(f"{verb} {named(holdings)}", holdings=holdings.assign(excluded=reason))


def named(holdings: pd.DataFrame) -> str:
    """Operator A's 700 MHz in Perth; 12 holdings of Operator A; or 30 holdings."""
    if len(holdings) == 1:
        holder, licence, area = holdings[["holder", "licence", "area"]].iloc[0]
        return f"{holder}'s {licence}" + f" ({area})" * bool(area)
    holders = holdings["holder"].unique()
    return counted(len(holdings), "holding") + (f" of {holders[0]}" if len(holders) == 1 else "")
