"""The intervals beside the estimates and their total."""

from dataclasses import replace

import numpy as np

from app.tables.columns import interval_columns
from app.tables.formats import money, percent_text
from app.tables.table import Table
from valuation.analysis.bootstrap import FEWEST_COUNTRIES, Options, Uncertainty

WHY_NOT_A_SUM = (
    "The licences' intervals do not add up to the total's, because the licences are unlikely all "
    "to be at their lowest, or all at their highest, at once."
)


def with_intervals(estimates: Table, found: Uncertainty | None, otherwise: str = "") -> Table:
    """`estimates_table` with each estimate's interval beside it, or else `otherwise`."""
    ends = np.full((len(estimates.rows), 2), np.nan, dtype=float if found else object)
    licences = len(ends) - estimates.has_total
    ends[:licences] = [each.estimate for each in found.licences] if found else otherwise
    level = percent_text(Options.level)
    help_text = (
        f"The {level} interval for the estimate, from resampling whole countries, of which it "
        f"needs {FEWEST_COUNTRIES}. A country-adjusted estimate has its model's own. The Analysis "
        f"page has the wider range for one new award. {WHY_NOT_A_SUM}"
    )
    at = 1 + [column.name for column in estimates.columns].index("estimate")
    columns = *estimates.columns[:at], *interval_columns(help_text), *estimates.columns[at:]
    rows = estimates.rows.assign(low=ends[:, 0], high=ends[:, 1])
    return replace(estimates, columns=columns, rows=rows)


def total_interval_text(found: Uncertainty | None, currency: str) -> str:
    """Blank if the total has no interval, and an ellipsis for one that is still to come."""
    if found and not found.total.low < found.total.high:  # as with stated prices alone
        return ""
    ends = " to ".join(money(end, currency) for end in found.total) if found else "…"
    return f"{percent_text(Options.level)} interval {ends}"
