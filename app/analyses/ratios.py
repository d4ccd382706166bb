"""What home's price in one band implies for another, by the ratios between them abroad."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from app.analyses.analysis import Analysis
from app.analyses.finding import Finding, above_or_below, result_notes
from app.charts.axes import legend_above, price_ticks, series_marker, set_log_prices
from app.charts.chart import Chart, Marks
from app.charts.palette import Palette
from app.charts.rows import name_rows
from app.tables.columns import LICENCE, price_column
from app.tables.estimates import bands_text, estimate_column
from app.tables.formats import price_unit, shown
from app.tables.table import Column, Table
from valuation.analysis.ratios import RelativeValue, relative_values
from valuation.analysis.scope import band_groups
from valuation.engine.result import Result
from valuation.errors import InputError
from valuation.inputs.countries import country_name
from valuation.progress import Progress, reported, unwatched

_ANCHOR = Column("anchor", "Anchor bands")


def ratios_finding(result: Result, progress: Progress = unwatched) -> Finding:
    """Each licence is set against every other band group."""
    groups = band_groups(result)
    if len(groups) < 2:
        raise InputError(
            "Ratios need two band groups, and the licences have only one range of benchmark "
            "bands. Add a licence with the bands to compare."
        )
    licences = reported(result.licences, progress, "Working out ratios")
    if not (found := [pair for each in licences for pair in relative_values(each)]):
        raise InputError("No country abroad has benchmarks that count in two of the band groups.")
    summary, countries = _summary_table(result, found), _countries_table(result, found)
    anchored = summary.rows.dropna(subset="implied")
    charts = [_implied_chart(anchored, result.currency)] if len(anchored) else []
    for group in groups:
        if own := [each for each in found if each.licence is group]:
            charts.append(_ratios_chart(own))
    caution = (
        "A ratio between awards that are years apart includes any change in prices between them."
    )
    return Finding(
        _sentence(result, anchored),
        (summary, countries),
        tuple(charts),
        {"licences": summary.rows, "countries": countries.rows},
        (*result_notes(result), caution),
    )


def _sentence(result: Result, anchored: pd.DataFrame) -> str:
    home = country_name(result.scenario.home)
    if not len(anchored):
        return f"{home} has no benchmark in the anchor bands, so the ratios imply no price for it."
    lead = f"What {home} has paid in other bands, at the median ratios abroad, implies"
    if not len(gaps := (anchored["implied"] / anchored["estimate"] - 1).dropna()):
        return f"{lead} the prices below, but there is no estimate to set beside them."
    return f"{lead} prices {above_or_below(gaps)} the estimates."


def _summary_table(result: Result, found: Sequence[RelativeValue]) -> Table:
    rows = pd.DataFrame(
        {
            "licence": each.licence.licence.name,
            "anchor": bands_text(each.anchor),
            "countries": len(each.countries),
            **dict(zip(("q1", "ratio", "q3"), each.quartiles, strict=True)),
            "home_anchor": each.home_anchor,
            "implied": each.home_anchor * each.quartiles[1],
            "estimate": each.licence.estimate or np.nan,
        }
        for each in found
    )
    unit, quartile = price_unit(result.currency), "The quartiles of the countries' ratios."
    columns = (
        LICENCE,
        _ANCHOR,
        Column("countries", "Countries", "whole", "How many countries abroad have sold both."),
        Column("ratio", "Median ratio", "price", "The licence's bands ÷ the anchor's."),
        Column("q1", "Lower quartile", "price", quartile),
        Column("q3", "Upper quartile", "price", quartile),
        Column(
            "home_anchor",
            "Home's anchor",
            "price",
            "The geometric mean of home's prices in the anchor bands, for the licence's start "
            "and term.",
        ),
        Column(
            "implied",
            f"Implied ({unit})",
            "price",
            "The product of home's anchor and the median ratio.",
        ),
        estimate_column(result),
    )
    return Table("Implied prices", columns, rows)


def _countries_table(result: Result, found: Sequence[RelativeValue]) -> Table:
    rows = pd.concat(
        each.countries.assign(licence=each.licence.licence.name, anchor=bands_text(each.anchor))
        for each in found
    ).reset_index(drop=True)
    mean = "The geometric mean of the country's benchmarks, for the licence's start and term."
    columns = (
        LICENCE,
        _ANCHOR,
        Column("country", "Country", "country"),
        Column("price", "Price", "price", mean),
        Column("anchor_price", "Anchor's price", "price", mean),
        Column("ratio", "Ratio", "price"),
        Column(
            "years_apart", "Years apart", "amount", "How much later than the anchor, on average."
        ),
        price_column("implied", "Implied", result.currency),
    )
    return Table("Each country's ratio", columns, rows)


def _implied_chart(rows: pd.DataFrame, currency: str) -> Chart:
    """From the rows of `_summary_table` that have a price."""
    unit, (row_of, names) = price_unit(currency), pd.factorize(rows["licence"])

    def describe(at: int) -> str:
        row = rows.iloc[at]
        return f"{row['licence']}, from {row['anchor']}\n{shown(row['implied'], 'price')} {unit}"

    def draw(axes: Axes, palette: Palette) -> Sequence[Marks]:
        y = name_rows(axes, palette, list(names), "Licence")[row_of]
        set_log_prices(axes, price_ticks(rows["implied"], rows["estimate"]), "x")
        axes.plot(rows["estimate"], y, "|", ms=16, mew=2.5, color=palette.text, label="Estimate")
        for at, anchor in enumerate(sorted(set(rows["anchor"]), key=lambda a: float(a.split()[0]))):
            own, colour = (
                (rows["anchor"] == anchor).to_numpy(),
                palette.series[at % len(palette.series)],
            )
            axes.plot(rows["implied"][own], y[own], series_marker(at), color=colour, label=anchor)
        axes.set_xlabel(f"{unit} (log scale)")
        legend_above(axes, palette, 5)
        return [Marks(rows["implied"].to_numpy(), y, describe)]

    return Chart("The price that each of home's anchors implies", draw)


def _ratios_chart(found: Sequence[RelativeValue]) -> Chart:
    """For one licence."""
    rows = pd.concat([each.countries.assign(row=at) for at, each in enumerate(found)])
    ratios, heights = rows["ratio"].to_numpy(), rows["row"].to_numpy(float)

    def describe(at: int) -> str:
        return f"{country_name(rows['country'].iat[at])}: {shown(ratios[at], 'price')}"

    def draw(axes: Axes, palette: Palette) -> Sequence[Marks]:
        y = name_rows(axes, palette, [bands_text(each.anchor) for each in found], "Anchor bands")
        set_log_prices(axes, price_ticks(ratios), "x")
        axes.plot(ratios, heights, "o", alpha=0.6, mew=0, color=palette.main, label="Country")
        medians = [each.quartiles[1] for each in found]
        axes.plot(medians, y, "|", ms=20, mew=2.5, color=palette.accent, label="Median")
        axes.set_xlabel(f"Price of {bands_text(found[0].licence)} ÷ the anchor's (log scale)")
        legend_above(axes, palette)
        return [Marks(ratios, heights, describe)]

    return Chart(f"Each country's ratio: {found[0].licence.licence.name}", draw)


RATIOS = Analysis(
    "ratios",
    "Ratios",
    ratios_finding,
    question="What do home's own prices in other bands imply?",
    how="Within each country abroad that has sold both, the price of a licence's bands is divided "
    "by that of another band group, on a common term and date. Home's own price for that group, "
    "times the median ratio, implies a price for the licence.",
    main_chart="by_licence",
)
