"""The deals as the Benchmarks page lists them."""

import numpy as np
import pandas as pd

from app.tables.estimates import column_for
from app.tables.formats import price_unit
from app.tables.table import Column, Table
from valuation.arrays import Texts
from valuation.deals import DEAL_FIELDS
from valuation.result import Result

_WORKED_OUT_AFTER = "term_years"


def deals_table(result: Result) -> Table:
    """Every field in its usual order, with each deal's price in home currency and its status."""
    columns = [column_for(name) for name in DEAL_FIELDS]
    at = list(DEAL_FIELDS).index(_WORKED_OUT_AFTER) + 1
    columns[at:at] = (
        Column(
            "home_price",
            f"At award ({price_unit(result.currency)})",
            "price",
            column_for("home_price").help,
        ),
        Column("status", "Status", help="Why the deal is in no estimate; empty if it is in one."),
    )
    rows = result.evidence.deals.assign(
        home_price=result.steps.home_price, status=pd.Series(_status(result), dtype=object)
    )
    return Table("Deals", tuple(columns), rows, key="id", muted="status")


def _status(result: Result) -> Texts:
    evidence, lacks = result.evidence, np.asarray(result.workings["lacks"])
    status = np.full(evidence.count, "In no licence's bands", dtype=object)
    status[lacks != ""] = "Lacks " + lacks[lacks != ""]
    status[evidence.excluded] = "Excluded: " + evidence.texts("excluded")[evidence.excluded]
    for each in reversed(result.licences):
        status[each.positions] = each.status
    for each in result.licences:
        status[each.positions[each.included]] = ""
    return status
