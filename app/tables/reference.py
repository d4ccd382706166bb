"""Reference figures as tables: those held, those lacking, and what new ones would change."""

import numpy as np
import pandas as pd

from app.tables.formats import counted, money, price_unit, shown
from app.tables.table import Column, Table
from valuation.result import Result


def effect_table(before: Result, after: Result) -> Table:
    """Each licence's estimate and count of benchmarks, before and after a change of figures."""
    old, new, unit = before.summary, after.summary, price_unit(after.currency)
    rows = pd.DataFrame(
        {
            "licence": new["licence"],
            "old_count": old["count"],
            "count": new["count"],
            "old_estimate": old["estimate"],
            "estimate": new["estimate"],
            "change": new["estimate"] / old["estimate"] - 1,
        }
    )
    columns = (
        Column("licence", "Licence"),
        Column("old_count", "Benchmarks before", "whole"),
        Column("count", "Benchmarks after", "whole"),
        Column("old_estimate", f"Before ({unit})", "price"),
        Column("estimate", f"After ({unit})", "price"),
        Column("change", "Change", "percent"),
    )
    return Table("Effect on the estimates", columns, rows, key="licence")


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
        old, new = (shown(row[name], "price") or "none" for name in ("old_estimate", "estimate"))
        if old != new or row["old_count"] != row["count"]:
            count = counted(row["count"], "benchmark")
            was = f" (was {row['old_count']:,})" if row["old_count"] != row["count"] else ""
            unit = price_unit(after.currency)
            lines.append(f"  {row['licence']}: {old} to {new} {unit}, on {count}{was}")
    moves = lines or before.total != after.total
    return [total_effect(before, after), *lines] if moves or even_if_none else []
