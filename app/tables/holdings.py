"""The study's holdings, each beside its bill."""

from dataclasses import replace

import numpy as np

from app.tables.columns import money_column
from app.tables.table import Column, Table
from valuation.analysis.billing import holdings_without_bills
from valuation.engine.result import Result
from valuation.inputs.holdings import HOLDING_FIELDS

_LEADING = ("licence", "holder", "area", "mhz", "population", "share", "weight", "bill")


def holdings_table(result: Result) -> Table:
    """In the study's order. Those with no bill are greyed, with the `reason`."""
    holdings = result.dataset.holdings
    rows = holdings.assign(
        bill=holdings["id"].map(result.bills.set_index("id")["bill"]).astype(np.float64),
        reason=holdings_without_bills(result)["reason"].reindex(holdings.index, fill_value=""),
    )
    columns = {name: Column.of(field) for name, field in HOLDING_FIELDS.items()}
    columns["bill"] = money_column("bill", "Bill", result.currency, "Worked out.")
    columns["population_year"] = replace(columns["population_year"], style="year")
    names = dict.fromkeys((*_LEADING, *(name for name in columns if name != "id"), "id"))
    return Table("Holdings", tuple(map(columns.__getitem__, names)), rows, "id", muted="reason")
