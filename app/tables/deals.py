"""The deals as the Benchmarks page lists them."""

from dataclasses import replace

import numpy as np
import pandas as pd

from app.tables.deal_groups import (
    LOT_SUMS,
    PACKAGE_SUMS,
    group_names,
    group_statuses,
    group_sums,
    purchases,
)
from app.tables.estimates import column_for
from app.tables.formats import price_unit, shown
from app.tables.outline import Outline, with_summaries
from app.tables.printable import printable
from app.tables.table import Column, Table
from valuation.arrays import Texts, same_text
from valuation.engine.deal_messages import message_texts
from valuation.engine.doubts import study_doubts
from valuation.engine.lots import lot_totals
from valuation.engine.result import Result
from valuation.inputs.deals import DEAL_FIELDS

_LEADING = ("id", "country", "award_date", "band_mhz", "mhz", "price", "currency", "term_years")


def deals_table(result: Result, earlier: Table | None = None) -> Table:
    """Every field, with each deal's price in home currency and its status.

    The deals come in the study's order, and then a summary of each package and each award's lots.
    Columns that an edit left alone are shared with the `earlier` table.
    """
    dataset, status = result.dataset, _status(result)
    regional = ["area"] * ("area" in dataset.fields_in_use)
    share = replace(column_for("package_share"), title="Share of price", style="percent")
    columns = (
        *map(column_for, _LEADING),
        Column(
            "home_price",
            f"At award ({price_unit(result.currency)})",
            "price",
            column_for("home_price").help,
        ),
        Column("status", "Status", help="Why the deal is in no estimate, or is suspect."),
        *map(column_for, regional),
        *[share] * ("package" in dataset.fields_in_use),
        *(column_for(name) for name in DEAL_FIELDS if name not in (*_LEADING, *regional)),
    )
    doubts, shares = suspicions(result), np.full(dataset.count, np.nan)
    shares[dataset.packages[0]] = result.inputs.package_share[dataset.packages[0]]
    rows = dataset.deals.assign(
        home_price=result.steps.home_price,
        package_share=shares,
        status=pd.Series(_with_doubts(status, doubts), dtype=object),
        left_out=pd.Series(status, dtype=object),
        doubts=pd.Series(doubts, dtype=object),
    )
    table = Table("Deals", columns, rows, key="id", muted="left_out", doubted="doubts")
    if not (outline := Outline.of(purchases(dataset))):
        return table
    return with_summaries(table, outline, _summaries(result, outline, status, doubts), earlier)


def suspicions(result: Result) -> Texts:
    """Why each deal is suspect; empty if it is not, or is excluded."""
    dataset = result.dataset
    doubts = (d.message for d in study_doubts(dataset, result.scenario))
    texts = message_texts(
        (d._replace(where=d.where & ~dataset.excluded) for d in doubts), dataset.count
    )
    suspect = np.flatnonzero(texts != "")
    texts[suspect] = "Suspect: " + texts[suspect]
    return texts


def row_heading(row: pd.Series, currency: str) -> str:
    """Names a row of `deals_table`: “DEU-2015-700 · Germany, 19 Jun 2015 · 700 MHz band”.

    Its price at award follows, because that column is out of view in a narrow window.
    """
    place = shown(row["country"], "country"), row["area"], shown(row["award_date"], "date")
    band = shown(row["band_mhz"], "number")
    parts = row["id"], ", ".join(filter(None, place)), band and f"{band} MHz band", row["winner"]
    part = "part of a package" * bool(row["package"] and band)
    price = shown(row["home_price"], "price")
    price = price and f"{price} {price_unit(currency)} at award"
    return printable(" · ".join(filter(None, (*parts, part, price))))


def unverified_fields(to_check: str) -> str:
    """A deal's `to_check`, with each field's name as its title."""
    names = (name.strip() for name in to_check.split(";"))
    return ", ".join(DEAL_FIELDS[name].title if name in DEAL_FIELDS else name for name in names)


def _summaries(result: Result, outline: Outline, status: Texts, doubts: Texts) -> dict[str, Texts]:
    """What a summary has in place of the value that its rows have in common."""
    dataset, rows = result.dataset, outline.grouped
    is_package = dataset.texts("package")[outline.firsts] != ""
    one_currency = outline.common(dataset.texts("currency")) != ""
    own: dict[str, Texts] = {}
    for name in {*LOT_SUMS, *PACKAGE_SUMS}:
        values = dataset.numbers(name)
        adds = np.where(is_package, name in PACKAGE_SUMS, name in LOT_SUMS)
        # A blank fee is none, but a blank reserve price is unknown.
        sums = outline.sums(values) if name == "reserve_price" else group_sums(outline, values)
        sums = np.where(one_currency | (name == "mhz"), sums, np.nan)
        own[name] = np.where(adds, sums, outline.common(values))
    combined = lot_totals(result, rows, outline.of_grouped, result.counted_deals[rows]).home_price
    said, left_out = group_statuses(outline, status)
    why_not = message_texts(result.inputs.unsplit, dataset.count)[outline.firsts]
    unsplit = (why_not != "") & (outline.common(status) == "")
    said[unsplit] = left_out[unsplit] = why_not[unsplit]
    doubted, suspects = outline.common(doubts), outline.sums(doubts != "").astype(int)
    for at in np.flatnonzero((doubted == "") & (suspects > 0)):
        doubted[at] = f"Suspect: {suspects[at]:,} of {outline.sizes[at]:,}"
    return own | {
        "id": group_names(dataset, outline, np.arange(dataset.count)),
        "home_price": np.where(is_package, np.nan, combined),
        "package_share": np.where(is_package, outline.sums(result.inputs.package_share), np.nan),
        "status": _with_doubts(said, doubted),
        "left_out": left_out,
        "doubts": doubted,
    }


def _with_doubts(status: Texts, doubts: Texts) -> Texts:
    said, at = status.copy(), np.flatnonzero(doubts != "")
    said[at] = doubts[at] + np.where(status[at] != "", ". " + status[at], "")
    return said


def _status(result: Result) -> Texts:
    dataset, out = result.dataset, ~result.counted_deals
    lacks = message_texts(result.inputs.gaps, dataset.count)[out]
    status = same_text(dataset.count)
    status[out] = np.where(lacks != "", "Lacks " + lacks, same_text(1, "In no licence's bands"))
    status[dataset.excluded] = "Excluded: " + dataset.texts("excluded")[dataset.excluded]
    for each in reversed(result.licences):
        if (own := out[each.positions]).any():
            status[each.positions[own]] = each.status[own]
    return status
