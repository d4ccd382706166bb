"""Which assumptions drive the answer."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from app.analyses.analysis import Analysis
from app.analyses.finding import Finding, percent, result_notes
from app.analyses.variants import lacking_note, named_estimates, series_wanted, variants_table
from app.charts.axes import legend_above
from app.charts.chart import Chart, Marks
from app.charts.palette import Palette
from app.charts.rows import money_scale, name_rows, write_beside
from app.tables.columns import money_column
from app.tables.formats import money, percent_text
from app.tables.settings import setting_text, setting_title
from app.tables.table import Column, Table
from valuation.analysis.sensitivity import Sensitivity, sensitivity
from valuation.engine.result import Result
from valuation.progress import Progress, unwatched


def sensitivity_finding(result: Result, progress: Progress = unwatched) -> Finding:
    found, currency = sensitivity(result, progress), result.currency
    table, variants = _cases_table(result, found), [case.variant for case in found.cases]
    cases = table.rows[["setting", "value", "total", "notes"]].assign(
        setting=[case.setting for case in found.cases],
        value=np.array([case.value for case in found.cases], dtype=object),
        estimates=named_estimates(result.licences, np.array([v.estimates for v in variants])),
    )
    tornado = [{"setting": s.setting, "low": s.lowest, "high": s.highest} for s in found.swings]
    grid = {"wacc": found.waccs, "tilt": found.tilts, "totals": found.grid}
    lacking = series_wanted(variants)
    return Finding(
        _sentence(found, currency),
        (table, _grid_table(found, currency)),
        (_tornado_chart(found, currency), _grid_chart(found, currency)),
        {"total": found.total, "tornado": tornado, "cases": cases, "grid": grid},
        (*result_notes(result), *lacking_note(lacking, "Some alternatives")),
        tuple(lacking),
    )


def _sentence(found: Sensitivity, currency: str) -> str:
    total = money(found.total, currency)
    if not found.swings:
        return f"No assumption tried moves the total of {total}."
    reach = {
        swing.setting: max(swing.highest - found.total, found.total - swing.lowest) / found.total
        for swing in found.swings
    }
    widest = found.swings[0]
    title = setting_title(widest.setting)
    return (
        f"The total of {total} depends most on the {title if title.isupper() else title.lower()}, "
        f"which takes it from {money(widest.lowest, currency)} to "
        f"{money(widest.highest, currency)}; a percentage point on the tilt moves it by "
        f"{percent(reach.get('tilt', 0))}, and on the WACC by {percent(reach.get('wacc', 0))}."
    )


def _cases_table(result: Result, found: Sensitivity) -> Table:
    rows = {
        "setting": [setting_title(case.setting) for case in found.cases],
        "value": [setting_text(case.setting, case.value) for case in found.cases],
    }
    leading = Column("setting", "Assumption"), Column("value", "Set to")
    variants = [case.variant for case in found.cases]
    return variants_table("One assumption at a time", result, leading, rows, variants)


def _grid_table(found: Sensitivity, currency: str) -> Table:
    tilts = [
        money_column(f"tilt_{at}", f"Tilt {percent_text(tilt)}", currency, one_per="tilt")
        for at, tilt in enumerate(found.tilts.tolist())
    ]
    rows = pd.DataFrame(found.grid, columns=[column.name for column in tilts])
    columns = Column("wacc", "WACC", "percent"), *tilts
    return Table("Total by WACC and tilt", columns, rows.assign(wacc=found.waccs))


def _tornado_chart(found: Sensitivity, currency: str) -> Chart:
    swings = found.swings
    size, unit = money_scale(found.total, currency)
    base = found.total / size

    def draw(axes: Axes, palette: Palette) -> Sequence[Marks]:
        y = name_rows(axes, palette, [setting_title(s.setting) for s in swings], "Assumption")
        x, heights, labels = [], [], []
        for height, swing in zip(y, swings, strict=True):
            for case, colour in ((swing.low, palette.fall), (swing.high, palette.rise)):
                if case:
                    total, value = case.variant.total, setting_text(case.setting, case.value)
                    axes.barh(height, total / size - base, 0.65, base, color=colour)
                    write_beside(
                        axes, value, total / size, height, palette.text, left=case is swing.low
                    )
                    x.append(total / size)
                    heights.append(height)
                    labels.append(
                        f"{setting_title(case.setting)} {value}: {money(total, currency)}"
                    )
        label = f"This scenario: {money(found.total, currency)}"
        axes.axvline(base, color=palette.accent, linewidth=1.5, label=label)
        low, high = min([base, *x]), max([base, *x])
        room = 0.25 * (high - low) or 0.1 * base
        axes.set(xlim=(low - room, high + room), xlabel=f"Total ({unit})")
        legend_above(axes, palette)
        return [Marks(x, heights, labels.__getitem__)]

    return Chart("The total as each assumption varies", draw)


def _grid_chart(found: Sensitivity, currency: str) -> Chart:
    size, unit = money_scale(found.grid, currency)
    pairs = np.meshgrid(found.waccs, found.tilts, indexing="ij")
    waccs, tilts = (each.ravel().tolist() for each in pairs)
    totals = found.grid.ravel()

    def describe(at: int) -> str:
        wacc, tilt = setting_text("wacc", waccs[at]), setting_text("tilt", tilts[at])
        return f"WACC {wacc}, tilt {tilt}\n{money(totals[at], currency)}"

    def draw(axes: Axes, palette: Palette) -> Sequence[Marks]:
        for tilt, column, marker in zip(found.tilts.tolist(), found.grid.T, "os^Dv", strict=False):
            label = f"Tilt {setting_text('tilt', tilt)}"
            axes.plot(found.waccs, column / size, marker=marker, ms=5, label=label)
        axes.set_xticks(found.waccs, [setting_text("wacc", wacc) for wacc in found.waccs.tolist()])
        axes.set(xlabel="WACC", ylabel=f"Total ({unit})")
        legend_above(axes, palette, 5)
        return [Marks(waccs, totals / size, describe)]

    return Chart("The total by WACC and tilt", draw)


SENSITIVITY = Analysis(
    "sensitivity",
    "Sensitivity",
    sensitivity_finding,
    question="Which assumptions drive the total?",
    how="Each assumption is changed in turn, and then the WACC and the tilt together.",
    report_order=2,
)
