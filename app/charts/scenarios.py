"""Each scenario's total, within its interval."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from app.charts.axes import legend_above, short
from app.charts.chart import Chart, Marks
from app.charts.palette import Palette
from app.charts.rows import money_scale, name_rows, write_beside
from app.tables.formats import money
from app.tables.scenarios import INTERVAL, Case
from valuation.analysis.bootstrap import NO_INTERVAL
from valuation.inputs.countries import country_name


def range_chart(cases: Sequence[Case], focus: str = "") -> Chart | None:
    """A row a scenario, on the scale of the one named `focus`. None if none has a total.

    A total for other licences is drawn hollow. One for another country is written, not drawn.
    """
    priced = [case for case in cases if case.base]
    if not priced:
        return None
    chosen = next((case for case in priced if case.name == focus), priced[0])
    home, currency = chosen.result.scenario.home, chosen.result.currency
    drawn = np.array([case in priced and case.result.scenario.home == home for case in cases])
    alike = np.array([case.base is chosen.base for case in cases])
    amounts = np.array([(c.result.total, *(c.interval or NO_INTERVAL)) for c in cases], dtype=float)
    amounts[~drawn] = np.nan
    size, unit = money_scale(amounts[:, 0], currency)
    totals, lows, highs = (amounts / size).T
    ends = np.fmax(totals, highs)

    def describe(at: int) -> str:
        total, low, high = amounts[at]
        lines = [cases[at].name, f"Total: {money(total, currency)}"]
        if not np.isnan(low):
            lines.append(f"{INTERVAL}: {money(low, currency)} to {money(high, currency)}")
        return "\n".join(lines)

    def draw(axes: Axes, palette: Palette) -> Sequence[Marks]:
        y = name_rows(axes, palette, [case.name for case in cases], "Scenario")
        axes.set_yticks(y, [short(case.name, 36) for case in cases])
        if not np.isnan(lows).all():
            colours = [palette.main if each else palette.muted for each in alike]
            axes.hlines(y, lows, highs, colours, lw=7)
            axes.plot([], [], lw=7, color=palette.main, solid_capstyle="butt", label=INTERVAL)
        for rows, label, face, edge in (
            (alike, "Total", palette.accent, palette.background),
            (drawn & ~alike, "Total of other licences", palette.background, palette.text),
        ):
            if rows.any():
                axes.plot(totals[rows], y[rows], "D", ms=8, mfc=face, mec=edge, label=label)
        for at, case in enumerate(cases):
            x = ends[at] + 0.01 * np.nanmax(ends) if drawn[at] else 0
            write_beside(axes, _words(case, home, size), x, y[at], palette.text)
        axes.set(xlim=(0, 1.3 * np.nanmax(ends)), xlabel=f"Total ({unit})")
        axes.set_ylim(len(cases) - 0.4, -0.6)
        legend_above(axes, palette)
        return [Marks(totals, y, describe, [case.name for case in cases])]

    return Chart("Each scenario's total", draw)


def _words(case: Case, home: str, size: float) -> str:
    result = case.result
    if result.total is None:
        return "No total"
    if (its_home := result.scenario.home) == home:
        return f"Total {money(result.total, result.currency, size)}"
    total = money(result.total, result.currency)
    return f"Total {total} in {country_name(its_home)}: not on this scale"
