"""Which of the study's holdings a file's rows are, so that importing twice adds nothing."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from app.readers.files.cells import label_key
from valuation.inputs.holdings import holding_table, with_holding_ids

_COVERAGE = ("population", "population_year", "share")


def matched(records: Sequence[Mapping[str, Any]], existing: pd.DataFrame) -> pd.DataFrame:
    """The records as holdings with IDs. A field that a record lacks keeps the study's value.

    One with no ID is the study's next holding of that licence, holder and area, unless their
    references differ. Failing that, it is the one that it became when its holder was renamed.
    """
    own: dict[str, dict[Any, Any]] = {row["id"]: row for row in existing.to_dict("records")}
    ids = [record.get("id", "") for record in records]
    named = set(ids)
    free = {name: row for name, row in own.items() if name not in named}
    by_names = defaultdict(list)
    for row in free.values():
        by_names[_names(row)].append(row)
    for is_strict in (True, False):  # Rows that have not changed are paired first.
        for at, record in enumerate(records):
            rivals = () if ids[at] else by_names[_names(record)]
            fits = (r for r in rivals if r["id"] in free and _fits(record, r, is_strict))
            if found := next(fits, None):
                ids[at] = free.pop(found["id"])["id"]
    made_up = with_holding_ids(holding_table(records))["id"].tolist()
    rows = []
    for name, first_name, record in zip(ids, made_up, records, strict=True):
        old = own.get(name, {})
        if not name and (renamed := free.get(first_name)):
            is_same = _names(renamed)[1:] == _names(record)[1:] and _fits(record, renamed, False)
            old = free.pop(first_name) if is_same else {}
        rows.append(_updated(old, record, keeps_names=not record.get("id")))
    return with_holding_ids(holding_table(rows), existing["id"])


def _names(row: Mapping[str, Any]) -> tuple[str, ...]:
    return tuple(label_key(row.get(name, "")) for name in ("holder", "licence", "area"))


def _fits(record: Mapping[str, Any], row: Mapping[str, Any], is_strict: bool) -> bool:
    references = {record.get("reference", ""), row["reference"]} - {""}
    return len(references) < 2 and (not is_strict or record["mhz"] == row["mhz"])


def _updated(
    old: Mapping[str, Any], record: Mapping[str, Any], keeps_names: bool
) -> dict[str, Any]:
    if not old:
        return dict(record)
    new = {**old, **record}
    if "population" in record or "share" in record:
        new |= {name: record.get(name, math.nan) for name in _COVERAGE}
    for name, value in old.items():
        # A spreadsheet rounds to 15 digits, and the reader trims text.
        if isinstance(value, str):
            is_same = new[name] == value.strip()
        else:
            is_same = math.isclose(new[name], value, rel_tol=1e-14)
        if is_same or (keeps_names and name in ("id", "holder", "licence", "area")):
            new[name] = value
    return new
