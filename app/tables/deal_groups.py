"""An award's lots, and a package's bands, as groups of a table's rows."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd

from app.tables.estimates import adjusted_table, column_for
from app.tables.formats import counted, price_unit, shown
from app.tables.outline import Outline, with_summaries
from app.tables.table import Column, Table
from valuation.arrays import Floats, Ints, Texts, first_of_group
from valuation.engine.dataset import Dataset
from valuation.engine.licence_estimate import LicenceEstimate
from valuation.engine.lots import lot_totals
from valuation.engine.result import Result
from valuation.engine.selection import benchmark_keys
from valuation.inputs.choices import PACKAGE_SPLITS

# What lots add up to. Their bandwidths and populations overlap, so those do not.
LOT_SUMS = ("price", "reserve_price", "annual_fee", "other_costs")
PACKAGE_SUMS = ("mhz", "reserve_price")  # A package has one price, which every row repeats.
_BESIDE_THE_ANSWER = ("area", "lot_share", "package", "package_share")


def purchases(dataset: Dataset) -> Ints:
    """A number for each deal, shared by a package's rows, or else by an award's lots in a band."""
    keys, (rows, packages) = dataset.first_lots.copy(), dataset.packages
    keys[rows] = dataset.count + rows[first_of_group(packages)][packages]
    return keys


def group_names(dataset: Dataset, outline: Outline, positions: Ints, lots: bool = False) -> Texts:
    """Such as “USA 2026: 199 lots”. `positions` gives the deal in each of the outline's rows."""
    firsts, text, count = positions[outline.firsts], dataset.texts, cache(counted)
    return np.array(
        [
            f"{package}: {count(size, 'band')}"
            if package and not lots
            else f"{country} {day[:4]}: {count(size, 'lot')}"
            for package, country, day, size in zip(
                *(text(name)[firsts] for name in ("package", "country", "award_date")),
                outline.sizes.tolist(),
                strict=True,
            )
        ],
        dtype=object,
    )


def group_sums(outline: Outline, values: Floats) -> Floats:
    """Each group's sum of the values that are given; NaN if none is."""
    given = ~np.isnan(values)
    return np.where(outline.sums(given) > 0, outline.sums(np.where(given, values, 0)), np.nan)


def group_statuses(outline: Outline, status: Texts) -> tuple[Texts, Texts]:
    """What to say of each group, and the same only for those of which no row counts."""
    out, said = outline.sums(status != "").astype(int), outline.common(status)
    for at in np.flatnonzero((said == "") & (out > 0)):
        said[at] = f"{out[at]:,} of {outline.sizes[at]:,} in no estimate"
    return said, np.where(out == outline.sizes, said, "")


def adjusted_by_benchmark(result: Result, licence: LicenceEstimate) -> Table:
    """A licence's adjusted table, with the lots of each benchmark under one row."""
    table, dataset, positions = adjusted_table(result, licence), result.dataset, licence.positions
    first, rest = table.columns[:3], table.columns[3:]
    near = [column for name in _BESIDE_THE_ANSWER for column in rest if column.name == name]
    table = replace(table, columns=(*first, *near, *(c for c in rest if c not in near)))
    if not (outline := Outline.of(benchmark_keys(dataset, result.scenario)[positions])):
        return table
    status, left_out = group_statuses(outline, licence.status)
    benchmark, blank = np.full((2, len(status)), np.nan)
    counting = outline.grouped[licence.included[outline.grouped]]
    benchmark[outline.groups[counting]] = licence.benchmark[counting]
    totals = lot_totals(
        result, positions[outline.grouped], outline.of_grouped, licence.included[outline.grouped]
    )
    own = {
        # An amount that every lot happens to have is not the amount for them all.
        **dict.fromkeys((*LOT_SUMS, "fees_value", "costs_added", "whole_price"), blank),
        "id": group_names(dataset, outline, positions, lots=True),
        "adjusted": benchmark,
        "benchmark": benchmark,
        "lot_share": group_sums(outline, licence.lot_share),
        "total_price": totals.total_price,
        "per_mhz_pop": totals.per_mhz_pop,
        "home_price": totals.home_price,
        "status": status,
        "left_out": left_out,
    }
    table = replace(table, rows=table.rows.assign(left_out=table.rows["status"]), muted="left_out")
    return with_summaries(table, outline, own)


def split_table(result: Result, rows: Ints) -> Table:
    """How the price of the package in `rows` is divided among its bands."""
    dataset, inputs, steps = result.dataset, result.inputs, result.steps
    currency = dataset.texts("currency")[rows[0]]
    weight = PACKAGE_SPLITS[result.scenario.package_split].weight
    cells = {name: dataset.texts(name) for name in ("id", "band_mhz", "mhz", "reserve_price")} | {
        "weight": inputs.split.weights if inputs.split else inputs.package_share,
        "package_share": inputs.package_share,
        "total_price": steps.total_price,
        "home_price": steps.home_price,
    }
    by_reserve = result.scenario.package_split in ("reserve", "none")
    columns = (
        *map(column_for, ("id", "band_mhz", "mhz")),
        column_for("reserve_price")
        if by_reserve
        else Column("weight", "Weight", "factor", f"The row's {weight}."),
        replace(column_for("package_share"), title="Share", style="percent"),
        replace(column_for("total_price"), title=f"Its part, in {currency}"),
        replace(column_for("home_price"), title=f"At award ({price_unit(result.currency)})"),
    )
    frame = pd.DataFrame({name: values[rows] for name, values in cells.items()})
    return Table(f"Split of package {dataset.texts('package')[rows[0]]}", columns, frame)


def split_reason(result: Result, row: int) -> str:
    """How the package with this row is split, or why it is not."""
    if why := result.inputs.split and result.inputs.split.reasons[row]:
        return (
            f"The package is not split, because {why}. It is in no estimate. Package split, in the "
            "assumptions, chooses the method."
        )
    return PACKAGE_SPLITS[result.scenario.package_split].words


def lots_table(result: Result, rows: Ints, licence: LicenceEstimate | None, name: str) -> Table:
    """How the lots in `rows` combine, a line a step."""
    dataset = result.dataset
    counts = (
        result.deals_in([licence], lambda e: e.included) if licence else result.counted_deals
    )[rows]
    totals = lot_totals(result, rows, np.zeros(len(rows), dtype=np.int64), counts)
    lots, paid, mhz_pop, own, at_home = (float(values[0]) for values in totals)
    currency, home = dataset.texts("currency")[rows[0]], price_unit(result.currency)
    which = "that count" if counts.any() else "that have a price per MHz per head"
    mean = "The mean of the lots' {}, weighted by MHz × population"
    lines = [
        ("Lots", f"Those of the {len(rows):,} {which}", shown(lots, "whole"), ""),
        ("Total price", "Their sum, with any payment terms", shown(paid, "whole"), currency),
        ("MHz × population", "The sum over those lots", shown(mhz_pop, "whole"), ""),
        (
            "Combined price",
            "Total price ÷ (MHz × population)",
            shown(own, "factor"),
            f"{currency}/MHz/pop",
        ),
        ("In home currency", mean.format("prices at the award"), shown(at_home, "factor"), home),
    ]
    if licence and counts.any() and result.scenario.regional_lots == "combined":
        price = licence.benchmark[licence.positions.searchsorted(rows[counts][0])]
        how = mean.format("adjusted prices")
        if dataset.texts("package")[dataset.first_lots == dataset.first_lots[rows[0]]].any():
            how += ", with the award's lots in packages"
        lines.append((f"Benchmark for {licence.licence.name}", how, shown(price, "factor"), home))
    columns = (
        Column("what", "Step"),
        Column("inputs", "How"),
        Column("result", "Result", "factor"),
        Column("unit", "Unit"),
    )
    frame = pd.DataFrame([line for line in lines if line[2]], columns=[c.name for c in columns])
    return Table(f"Workings for {name}", columns, frame)
