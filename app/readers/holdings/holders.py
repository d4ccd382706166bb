"""Grouping holders under one name, and leaving a holder out."""

import re
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from app.readers.files.cells import label_key
from app.readers.holdings.register_history import is_registered, registered
from app.readers.wording import quoted
from valuation.errors import InputError
from valuation.inputs.holdings import holding_table


class Holder(NamedTuple):
    """One of the register's clients or licence numbers, or else a holder."""

    key: str  # Names it to `with_holders`.
    title: str
    holder: str
    excluded: str  # The reason, if all of its holdings have the same.
    licences: str


def parties_in(holdings: pd.DataFrame) -> list[Holder]:
    """Those that can be grouped or left out, in the order of their titles."""
    keys, titles = holdings["holder"].tolist(), holdings["holder"].tolist()
    for at in np.flatnonzero(is_registered(holdings)):
        party = registered(holdings["reference"].iat[int(at)])
        if key := party.client_no or party.licence_no:
            keys[at], titles[at] = key, f"{party.name} ({key})" if party.name else party.holder
    found = []
    for name, rows in holdings.assign(key=keys, title=titles).groupby("key"):
        first, is_agreed = rows.iloc[0], rows["excluded"].nunique() == 1
        reason, licences = first["excluded"] * is_agreed, ", ".join(rows["licence"].unique())
        found.append(Holder(str(name), first["title"], first["holder"], reason, licences))
    return sorted(found, key=lambda each: each.title.casefold())


def with_holders(
    holdings: pd.DataFrame, groups: Mapping[str, str], exclusions: Mapping[str, str]
) -> pd.DataFrame:
    """Each key lists holders, client numbers or licence numbers, with commas between them.

    `groups` gives them one holder's name. `exclusions` gives the reason that they are not billed,
    and a blank reason bills them again. It may use the names from before grouping or after.
    """
    if not (groups or exclusions):
        return holdings
    parties = map(registered, holdings["reference"])
    known = [
        {label_key(name) for name in (holder, *party)} - {""}
        for holder, party in zip(holdings["holder"], parties, strict=True)
    ]
    holdings = holdings.copy()
    for members, name in groups.items():
        if not name.strip():
            raise InputError(f"Give the name under which to group “{members}”.")
        holdings.loc[_rows_of(members, known, holdings), "holder"] = name.strip()
    known = [{*names, label_key(x)} for names, x in zip(known, holdings["holder"], strict=True)]
    for members, reason in exclusions.items():
        holdings.loc[_rows_of(members, known, holdings), "excluded"] = reason.strip()
    return holding_table(holdings)


def _rows_of(members: str, known: list[set[str]], holdings: pd.DataFrame) -> list[bool]:
    everyone = set().union(*known)
    # A company's name may have a comma in it.
    names = [members] if label_key(members) in everyone else re.split(r"\s*,\s*", members)
    if unknown := [name for name in names if label_key(name) not in everyone]:
        raise InputError(
            f"No holding that is imported has the holder, client or licence number "
            f"{quoted(unknown)}. The holders are {quoted(holdings['holder'])}."
        )
    wanted = set(map(label_key, names))
    return [bool(wanted & own) for own in known]
