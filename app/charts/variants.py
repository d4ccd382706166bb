"""Charts of what the total would be with other benchmarks or other assumptions."""

import textwrap
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from app.charts.axes import draw_waterfall, legend_above, short
from app.charts.chart import Chart, Marks
from app.charts.palette import Palette
from app.charts.rows import money_scale, name_rows, write_beside
from app.tables.formats import money, shown, significant
from app.tables.settings import setting_text
from app.tables.table import Table
from app.tables.variants import setting_title
from valuation.analysis.comparison import Comparison
from valuation.analysis.sensitivity import Sensitivity

_MOST_OMISSIONS, _MOST_STEPS = 12, 8


def cohorts_chart(table: Table, currency: str) -> Chart:
    """From `cohorts_table`, whose first row is the scenario's own."""
    rows = table.rows
    size, unit = money_scale(rows["total"], currency)
    totals = rows["total"].fillna(0).to_numpy() / size
    texts = [
        note if np.isnan(total) else money(total, currency)
        for total, note in zip(rows["total"], rows["notes"], strict=True)
    ]

    def draw(axes: Axes, palette: Palette) -> Sequence[Marks]:
        y = name_rows(axes, palette, rows["cohort"].tolist(), "Cohort")
        axes.barh(y, totals, 0.65, color=[palette.accent] + [palette.main] * (len(y) - 1))
        for total, height, text in zip(totals, y, texts, strict=True):
            write_beside(axes, short(text, 80), total, height, palette.text)
        axes.set(xlim=(0, 1.15 * totals.max() or 1), xlabel=f"Total ({unit})")
        return [Marks(totals, y, lambda at: f"{rows['rules'].iat[at]}\n{texts[at]}")]

    return Chart("The total from each cohort of benchmarks", draw)


def tornado_chart(found: Sensitivity, currency: str) -> Chart:
    swings = found.swings
    ends = np.array([(swing.lowest, swing.highest) for swing in swings]).reshape(-1, 2)
    size, unit = money_scale(np.append(ends, found.total), currency)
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


def grid_chart(found: Sensitivity, currency: str) -> Chart:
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


def omissions_chart(table: Table, noun: str, currency: str) -> Chart:
    """The first rows of one of `influence_tables`."""
    rows, first = table.rows.head(_MOST_OMISSIONS), table.columns[0]
    names = [shown(name, first.style) for name in rows[first.name]]
    changes = 100 * rows["change"].fillna(0).to_numpy()
    texts = [
        note or money(total, currency)
        for total, note in zip(rows["total"], rows["notes"], strict=True)
    ]

    def draw(axes: Axes, palette: Palette) -> Sequence[Marks]:
        y = name_rows(axes, palette, names, f"{noun.capitalize()} left out")
        axes.barh(
            y, changes, 0.65, color=[palette.fall if c < 0 else palette.rise for c in changes]
        )
        for change, height, text in zip(changes, y, texts, strict=True):
            write_beside(axes, short(text, 45), change, height, palette.text, left=change < 0)
        axes.axvline(0, color=palette.muted, linewidth=0.8)
        reach = 1.3 * np.abs(changes).max() or 1
        axes.set(xlim=(-reach, reach), xlabel="Change in the total (%)")
        keys = names if first.name == "id" else ()
        return [Marks(changes, y, lambda at: f"Without {names[at]}\n{texts[at]}", keys)]

    return Chart(f"The total without each {noun}: the largest changes", draw)


def waterfall_chart(found: Comparison, table: Table) -> Chart:
    """From `differences_table`. Rises come first, so that no step dips under zero."""
    rows = table.rows.iloc[:-1]
    moves = [(title, c) for title, c in zip(rows["title"], rows["change"], strict=True) if c]
    if len(moves) > _MOST_STEPS:
        moves, rest = moves[: _MOST_STEPS - 1], moves[_MOST_STEPS - 1 :]
        moves.append((f"{len(rest)} others", sum(change for _, change in rest)))
    moves.sort(key=lambda move: move[1] < 0)
    levels = np.cumsum([found.from_total, *(change for _, change in moves)])
    size, unit = money_scale(levels, found.before.currency)
    first, last = (short(each.scenario.name) for each in (found.before, found.after))
    names = [textwrap.fill(short(name), 12) for name in (first, *(n for n, _ in moves), last)]

    def amount(value: float) -> str:
        return significant(value, 2, 2)

    def draw(axes: Axes, palette: Palette) -> Sequence[Marks]:
        marks = draw_waterfall(axes, palette, names, (levels / size).tolist(), amount)
        axes.set(xlabel="Difference", ylabel=f"Total ({unit})")
        return [marks]

    return Chart(f"From {first} to {last}", draw)
