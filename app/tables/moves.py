"""How the estimates move from one result to another."""

import numpy as np
import pandas as pd

from app.tables.columns import LICENCE, money_column, price_column
from app.tables.formats import counted, money, price_unit, shown
from app.tables.table import Column, Table
from valuation.engine.result import Result


def moves_table(
    title: str, before: Result, after: Result, when: tuple[str, str] = ("before", "after")
) -> Table:
    """Each licence's count, estimate and total in both. Their licences and currency may differ."""
    sides = tuple(zip(("from", "to"), when, (before, after), strict=True))
    parts = [
        result.summary.set_index("licence")[["count", "estimate", "total"]].add_prefix(f"{side}_")
        for side, _, result in sides
    ]
    rows = pd.concat(parts, axis=1).reset_index()
    ratio = rows["to_estimate"] / rows["from_estimate"]
    rows["change"] = ratio - 1 if before.currency == after.currency else np.nan
    count = "The number of benchmarks in the estimate."
    columns = (
        LICENCE,
        *(Column(f"{side}_count", f"Count {word}", "whole", count) for side, word, _ in sides),
        *(price_column(f"{side}_estimate", word.title(), r.currency) for side, word, r in sides),
        Column("change", "Change", "percent", "In the estimate."),
        *(money_column(f"{side}_total", f"Total {word}", r.currency) for side, word, r in sides),
    )
    return Table(title, columns, rows, key="licence")


def effect_table(before: Result, after: Result) -> Table:
    """`moves_table` for a change of figures."""
    return moves_table("Effect on the estimates", before, after)


def total_effect(before: Result, after: Result) -> str:
    old, new = (
        "no estimate" if total is None else money(total, after.currency)
        for total in (before.total, after.total)
    )
    if before.total is None and after.total is None:
        return "No licence has an estimate, before or after."
    if before.total is None or after.total is None:
        return f"The total goes from {old} to {new}."
    if np.isclose(before.total, after.total, rtol=1e-12, atol=0):
        return f"The total stays at {new}."
    change = after.total / before.total - 1
    size = f"{change:+.2%}" if abs(change) >= 0.00005 else "less than 0.01%"
    return f"The total goes from {old} to {new} ({size})."


def effect_sentences(before: Result, after: Result, even_if_none: bool) -> list[str]:
    """The estimates that move, for a terminal."""
    lines = []
    for row in effect_table(before, after).rows.to_dict("records"):
        old, new = (
            shown(row[name], "price") or "none" for name in ("from_estimate", "to_estimate")
        )
        if old != new or row["from_count"] != row["to_count"]:
            count = counted(row["to_count"], "benchmark")
            was = f" (was {row['from_count']:,})" if row["from_count"] != row["to_count"] else ""
            unit = price_unit(after.currency)
            lines.append(f"  {row['licence']}: {old} to {new} {unit}, on {count}{was}")
    moves = lines or before.total != after.total
    return [total_effect(before, after), *lines] if moves or even_if_none else []
