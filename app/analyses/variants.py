"""What the analyses that vary the benchmarks or the assumptions share: their tables and notes."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from app.tables.columns import money_column, notes_if_any
from app.tables.formats import counted, listed, money, price_unit
from app.tables.reference import series_names
from app.tables.table import Column, Table
from valuation.analysis.variants import Variant
from valuation.arrays import Floats
from valuation.engine.licence_estimate import LicenceEstimate
from valuation.engine.result import Result


def _variant_note(variant: Variant) -> str:
    """Why a variant has no total, or what it has lost."""
    notes = []
    if variant.lost:
        series = " or ".join(series_names(variant.lacking))
        notes.append(f"No {series} for {counted(variant.lost, 'deal')}")
    if variant.unpriced and not variant.too_few:
        notes.append(f"No estimate for {', '.join(variant.unpriced)}")
    if variant.extrapolated:
        notes.append("Trend extrapolated")
    return "; ".join(notes)


def variants_table(
    title: str,
    result: Result,
    leading: Sequence[Column],
    rows: dict[str, Any],
    variants: Sequence[Variant],
    *trailing: Column,
) -> Table:
    rows = rows | {
        "total": [variant.total for variant in variants],
        "notes": [_variant_note(variant) for variant in variants],
    }
    estimates = np.array([variant.estimates for variant in variants])
    frame, figures = against_total(result, rows, result.licences, estimates)
    frame["no_total"] = frame["notes"].where(frame["total"].isna(), "")
    return Table(title, (*leading, *figures, *trailing), frame, muted="no_total")


def against_total(
    result: Result,
    rows: dict[str, Any],
    licences: Sequence[LicenceEstimate],
    estimates: Floats,
    remark: str = "",
) -> tuple[pd.DataFrame, list[Column]]:
    """The rows, with each total's change and each licence's estimate, and their columns."""
    frame = pd.DataFrame(rows | {f"estimate_{at}": column for at, column in enumerate(estimates.T)})
    frame["change"] = frame["total"] / (result.total or np.nan) - 1
    unit = price_unit(result.currency)
    columns = [
        money_column("total", "Total", result.currency),
        Column("change", "Change", "percent", "The change from the scenario's own total."),
        *(
            Column(
                f"estimate_{at}",
                each.licence.name,
                "price",
                f"The estimate, in {unit}.{remark}",
                one_per="licence",
            )
            for at, each in enumerate(licences)
        ),
    ]
    return frame, [*columns, *notes_if_any(frame["notes"])]


def totals_or_notes(rows: pd.DataFrame, currency: str, unit: float | None = None) -> list[str]:
    """For rows of `against_total`: each total in words, or else why there is none."""
    return [
        note if np.isnan(total) else money(total, currency, unit)
        for total, note in zip(rows["total"], rows["notes"], strict=True)
    ]


def series_wanted(variants: Iterable[Variant]) -> dict[str, str]:
    """`series_lacking` for all of these together."""
    wanted: dict[str, str] = {}
    for variant in variants:
        for name, country in variant.lacking.items():
            wanted[name] = country if wanted.get(name, country) == country else ""
    return wanted


def lacking_note(series: Mapping[str, str], what: str) -> tuple[str, ...]:
    nouns = listed(series_names(series))
    return (f"{what} need figures that the study lacks: {nouns}.",) if series else ()


def named_estimates(licences: Sequence[LicenceEstimate], estimates: Floats) -> pd.Series:
    """For each row of estimates, an object for JSON that gives them by licence."""
    names = [each.licence.name for each in licences]
    return pd.Series([dict(zip(names, row, strict=True)) for row in estimates.tolist()])
