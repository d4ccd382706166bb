"""Bills as tables: each one, their sums, a grid, one bill's arithmetic, and what is not billed.

Wherever a function takes a `holder`, it gives that holder's alone.
"""

import math
from collections.abc import Sequence
from typing import Any

import pandas as pd

from app.tables.columns import BANDWIDTH, money_column, notes_if_any, price_column
from app.tables.estimates import TOTAL_ROW, dated_columns, with_total_row
from app.tables.formats import counted, listed, money, percent_text
from app.tables.table import Column, Table
from app.tables.workings import steps_table
from valuation.analysis import billing
from valuation.analysis.billing import GROUPINGS, Grouping, bill_totals, bills_of, summed_bills
from valuation.analysis.bootstrap import Options, Uncertainty
from valuation.engine.bill_steps import bill_steps
from valuation.engine.result import Result

NO_AREA = "No area named"
_NAMES = {name: Column(name, name.capitalize()) for name in GROUPINGS}
_WEIGHTS = (
    Column("weight", "Weight", "number", "The area's price against the others'."),
    Column("mean_weight", "Mean weight", "factor", "Of the licence's, by bandwidth × population."),
)
_MOST_NAMED = 4


def bills_table(result: Result, bills: pd.DataFrame, *, subtotal: bool = False) -> Table:
    """A row for each of these bills, and their total."""
    reasons = {each.licence.name: billing.why_no_total(each) for each in result.licences}
    rows = bills.assign(notes=bills["licence"].map(reasons))
    total = _total_row(bills) | {"id": "", "holder": "Subtotal" if subtotal else TOTAL_ROW}
    return _with_total("Bills", _bill_columns(result), rows, total, key="id")


def bills_for_file(result: Result) -> tuple[pd.DataFrame, list[Column]]:
    """A row for every holding, and no total. `status` says why one has no bill."""
    unbilled = billing.holdings_without_bills(result).set_index("id")["reason"]
    names = ["id", *GROUPINGS, "reference", "mhz"]
    numbers = result.bills.drop(columns=names[1:])
    rows = result.dataset.holdings[names].merge(numbers, "left", "id")
    rows["status"] = rows["id"].map(unbilled).astype("str").fillna("")
    shown = {column.name: column for column in (*_bill_columns(result), *_WEIGHTS)}
    return rows, [shown.get(name, Column(name, name)) for name in rows.columns]


def subtotals_table(result: Result, by: Grouping = "holder", holder: str | None = None) -> Table:
    """`bills_table` in groups, each followed by its subtotal, which has `subtotal` true."""
    within = [name for name in GROUPINGS if name != by]
    bills = billing.in_order(result, bills_of(result, holder), by, *within)
    table = bills_table(result, bills)
    sums = summed_bills(result, bills, by).drop(columns=["mhz", "population", "price"])
    sums = sums.assign(subtotal=True, notes=sums["left_out"].map(_leaving_out))
    body = pd.concat([table.rows.iloc[: len(bills)], sums.assign(**{within[0]: "Subtotal"})])
    body = body.iloc[pd.factorize(body[by])[0].argsort(kind="stable")]
    total = table.rows.iloc[len(bills) :].assign(**{"holder": "", by: TOTAL_ROW})
    rows = pd.concat([_named(body, by), total], ignore_index=True)
    columns = _NAMES[by], *(column for column in table.columns if column.name != by)
    rows["subtotal"] = rows["subtotal"].eq(True)
    return Table(f"Bills by {by}, with subtotals", columns, rows, has_total=table.has_total)


def sums_table(
    result: Result,
    by: Grouping,
    found: Uncertainty | None = None,
    holder: str | None = None,
    *,
    pending: bool = False,
) -> Table:
    """A row for each holder, licence or area, and the total.

    `found` adds their intervals, and `pending` keeps blank columns for them until it does.
    """
    bills = bills_of(result, holder)
    rows, total = summed_bills(result, bills, by), _total_row(bills)
    if found:
        rows = billing.with_bill_intervals(found, bills, rows, by)
        total |= billing.bills_interval(found, bills)._asdict()
    elif pending:
        rows = rows.assign(low=math.nan, high=math.nan)
    about = (
        f"The {percent_text(found.options.level if found else Options.level)} interval, from the "
        "same draws as the total's. It is blank if an estimate in it has none. A stated price "
        "does not vary."
    )
    intervals = [
        money_column(name, title, result.currency, about)
        for name, title in (("low", "Interval from"), ("high", "Interval up to"))
        if name in rows
    ]
    rows = rows.assign(notes=rows["left_out"].map(_leaving_out), key=sum_keys(rows, by))
    bill, *dated = _amount_columns(result)
    of_licence = (
        Column("mhz", "National equivalent (MHz)", "amount", "Bandwidth × population ÷ home's."),
        price_column("price", "Price", result.currency),
    )
    columns = (
        _NAMES[by],
        Column("holdings", "Holdings", "whole"),
        *(of_licence if by == "licence" else ()),
        bill,
        Column("share", "Share", "percent", "Of the total of these bills."),
        *intervals,
        *dated,
    )
    total |= {"holdings": len(bills), "key": "total"}
    return _with_total(f"Bills by {by}", columns, _named(rows, by), total, key="key")


def sum_keys(rows: pd.DataFrame, by: Grouping) -> pd.Series:
    """For each bill or holding, the `key` of the row of `sums_table` that it is in."""
    return f"{by} " + rows[by]


def grid_table(result: Result, by: Grouping = "holder", holder: str | None = None) -> Table:
    """Holders or areas down and licences across. A blank is a licence that is not held."""
    bills = bills_of(result, holder)
    rows, total = summed_bills(result, bills, by), _total_row(bills)
    cells = summed_bills(result, bills, by, "licence")
    columns = [_NAMES[by]]
    for at, (licence, amount) in enumerate(
        summed_bills(result, bills, "licence")[["licence", "bill"]].to_numpy()
    ):
        name = f"bill_{at}"
        rows[name] = rows[by].map(cells[cells["licence"] == licence].set_index(by)["bill"])
        total[name] = amount
        columns.append(money_column(name, licence, result.currency, one_per="licence"))
    columns.append(money_column("bill", TOTAL_ROW, result.currency))
    rows["notes"] = rows["left_out"].map(_leaving_out)
    return _with_total(f"Bills by {by} and licence", columns, _named(rows, by), total)


def arithmetic_table(result: Result, holding_id: str) -> Table:
    """One bill, a line a step. Raises `InputError` for a holding that has no row in the bills."""
    steps, bills = bill_steps(result, holding_id), result.bills
    names = bills.loc[bills["id"] == holding_id, list(GROUPINGS)].iloc[0]
    return steps_table(f"The bill for {', '.join(filter(None, names))}", steps)


def reconciliation_table(result: Result) -> Table:
    """From the bills to the scenario's total, by way of the licences that have no holdings."""
    billed, unheld = _total_row(result.bills), billing.licences_without_holdings(result)
    rows = [
        {"part": "The bills", "total": billed["bill"], "notes": billed["notes"]},
        *(
            {"part": f"{licence}, which has no holdings to bill", "total": total, "notes": reason}
            for licence, total, reason in unheld.to_numpy()
        ),
    ]
    columns = Column("part", "Part"), money_column("total", "Amount", result.currency)
    total = {"total": math.nan if result.total is None else result.total, "notes": ""}
    return _with_total("The scenario's total", columns, pd.DataFrame(rows), total)


def unbilled_table(result: Result, holder: str | None = None) -> Table:
    """The holdings that have no bill, each with the reason."""
    columns = *_NAMES.values(), BANDWIDTH, Column("reason", "Reason")
    rows = billing.holdings_without_bills(result, holder)
    return Table("Holdings with no bill", columns, rows, key="id")


def bill_notes(result: Result, holder: str | None = None) -> list[str]:
    """What a reader of the bills should know, each a sentence."""
    held = set(bills_of(result, holder)["licence"])
    licences = [each for each in result.licences if each.licence.name in held]
    notes = [
        f"{each.licence.name}: {note.text}."
        for each in licences
        for note in each.notes
        if note.name in ("over_held", "looks_regional")
    ]
    causes: dict[str, list[str]] = {}
    for each in licences:
        if each.total is None:
            causes.setdefault(billing.why_no_total(each), []).append(each.licence.name)
    notes += [
        f"The bills for {listed(names, _MOST_NAMED)} cannot be worked out, and are in no sum. "
        f"{cause}."
        for cause, names in causes.items()
    ]
    unbilled = result.unbilled
    unbilled = unbilled if holder is None else unbilled[unbilled["holder"] == holder]
    if len(others := unbilled["licence"][unbilled["excluded"] == ""]):
        names = listed((f"“{name}”" for name in others.unique()), _MOST_NAMED, joiner="or")
        notes.append(
            f"There is no bill for {counted(len(others), 'holding')}, because the scenario has no "
            f"licence {names}."
        )
    unheld = billing.licences_without_holdings(result).dropna()
    if holder is None and len(unheld):
        notes.append(
            f"The scenario's total also has {money(unheld['total'].sum(), result.currency)} for "
            f"{listed(unheld['licence'], _MOST_NAMED)}, with no holdings to bill."
        )
    if stated := [each.licence.name for each in licences if each.licence.price]:
        notes.append(
            f"The bills for {listed(stated, _MOST_NAMED)} are at a stated price, not the estimate."
        )
    return notes + [f"{note.text}." for note in result.notes if note.name == "no_real_total"]


def _bill_columns(result: Result) -> tuple[Column, ...]:
    return (
        *_NAMES.values(),
        BANDWIDTH,
        Column("population", "Population", "whole", "The people covered at the licence's start."),
        price_column("price", "Price", result.currency),
        *(_WEIGHTS if (result.bills["weight"] != 1).any() else ()),
        *_amount_columns(result),
    )


def _amount_columns(result: Result) -> tuple[Column, ...]:
    about = "Price × bandwidth × population × weight ÷ mean weight, in money of the start."
    bill = money_column("bill", "Bill", result.currency, about)
    return bill, *dated_columns(result, "real_bill")


def _total_row(bills: pd.DataFrame) -> dict[str, Any]:
    total = bill_totals(bills)
    return total | {"notes": _leaving_out(total["left_out"])}


def _leaving_out(licences: Sequence[str]) -> str:
    return (
        f"Leaves out {listed(licences, _MOST_NAMED)}, which cannot be worked out"
        if licences
        else ""
    )


def _named(rows: pd.DataFrame, by: Grouping) -> pd.DataFrame:
    return rows.assign(**{by: rows[by].replace("", NO_AREA)})


def _with_total(
    title: str, columns: Sequence[Column], rows: pd.DataFrame, total: dict[str, Any], key: str = ""
) -> Table:
    """A table with no rows has no total, and one with no notes has no column for them."""
    if rows.empty:
        return Table(title, tuple(columns), rows, key=key)
    notes = notes_if_any([*rows["notes"], total["notes"]])
    return with_total_row(title, (*columns, *notes), rows, total, key)
