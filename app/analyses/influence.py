"""Whether the answer rests on one deal or one country."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from app.analyses.analysis import Analysis
from app.analyses.finding import Finding, percent, result_notes
from app.analyses.variants import against_total, named_estimates, totals_or_notes
from app.charts.axes import short
from app.charts.chart import Chart, Marks
from app.charts.palette import Palette
from app.charts.rows import name_rows, write_beside
from app.tables.formats import money, shown
from app.tables.table import Column, Table
from valuation.analysis.influence import Influence, Omissions, influence
from valuation.engine.result import Result
from valuation.errors import InputError
from valuation.progress import Progress, unwatched

_MOST_OMISSIONS = 12
_APPROXIMATE = "Approximate"


def influence_finding(result: Result, progress: Progress = unwatched) -> Finding:
    """Its tables and charts are by country, then by deal, with the largest change first."""
    found = influence(result, progress)
    deals, countries = _influence_tables(result, found)
    if deals.rows.empty:
        raise InputError("There is no deal to leave out: the total is all at stated prices.")
    figures = {
        name: table.rows[[table.key, "total", "notes"]].assign(
            change=left.totals - found.total,
            approximate=left.approximate,
            estimates=named_estimates(found.licences, left.estimates),
        )
        for name, table, left in (
            ("deals", deals, found.deals),
            ("countries", countries, found.countries),
        )
    }
    total = f"the total of {money(found.total, result.currency)}"
    return Finding(
        f"Leaving out one deal {_largest(deals, total)}, and leaving out one country "
        f"{_largest(countries, 'the total')}.",
        (countries, deals),
        (
            _omissions_chart(countries, "country", result.currency),
            _omissions_chart(deals, "deal", result.currency),
        ),
        {"total": found.total} | figures,
        (*result_notes(result), *_model_notes(found)),
        by_deal=deals,
    )


def _model_notes(found: Influence) -> list[str]:
    if not (found.deals.approximate.any() or found.countries.approximate.any()):
        return []
    return [
        "The model is fitted afresh for the largest changes. The rows marked approximate keep its "
        "variances as they are."
    ]


def _largest(table: Table, total: str) -> str:
    change = table.rows["change"].iat[0]
    name = shown(table.rows[table.key].iat[0], table.columns[0].style)
    if np.isnan(change):
        return f"can leave a licence with no estimate ({name})"
    size = percent(change) if percent(change).startswith("under") else f"at most {percent(change)}"
    return f"moves {total} by {size} ({name})" if change else "changes nothing"


def _influence_tables(result: Result, found: Influence) -> tuple[Table, Table]:
    """Without each deal, and without each country."""
    deal, country = Column("id", "Without deal"), Column("country", "Without country", "country")
    count = Column("deals", "Deals", "whole")
    return (
        _omissions_table("Without each deal", result, found, found.deals, deal),
        _omissions_table("Without each country", result, found, found.countries, country, count),
    )


def _omissions_table(
    title: str, result: Result, found: Influence, left: Omissions, *leading: Column
) -> Table:
    names = np.array([each.licence.name for each in found.licences])
    notes = np.full(len(left.names), "", dtype=object)
    notes[left.approximate] = _APPROXIMATE
    for row in np.flatnonzero(np.isnan(left.totals)):
        notes[row] = f"No estimate for {', '.join(names[np.isnan(left.estimates[row])])}"
    rows = {leading[0].name: left.names, "deals": left.deals, "total": left.totals, "notes": notes}
    estimates = np.where(left.bears_on, left.estimates, np.nan)
    blank = " It is blank where what is left out is not among the licence's benchmarks."
    frame, figures = against_total(result, rows, found.licences, estimates, blank)
    return Table(title, (*leading, *figures), frame, key=leading[0].name)


def _omissions_chart(table: Table, noun: str, currency: str) -> Chart:
    """The first rows of one of `_influence_tables`. Rows with the same outcome share a bar.

    Most deals move a median to the same neighbour, so a bar for each would show one change only.
    """
    first, every = table.columns[0], table.rows
    same = every.groupby([every["change"].round(12).fillna(0), "notes"], sort=False)["notes"]
    rows = every.assign(others=same.transform("size") - 1)[same.cumcount() == 0]
    rows = rows.head(_MOST_OMISSIONS)
    keys = [shown(name, first.style) for name in rows[first.name]]
    names = [
        f"{short(key, 13)} or {others:,} alike" if others else key
        for key, others in zip(keys, rows["others"], strict=True)
    ]
    changes = 100 * rows["change"].fillna(0).to_numpy()
    texts = totals_or_notes(rows, currency)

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
        ids = keys if first.name == "id" else ()
        return [Marks(changes, y, lambda at: f"Without {names[at]}\n{texts[at]}", ids)]

    return Chart(f"The total without each {noun}: the largest changes", draw, family="omissions")


INFLUENCE = Analysis(
    "influence",
    "Influence",
    influence_finding,
    question="Does the total rest on one deal or one country?",
    how="Each country, and then each deal, is left out in turn. In the charts, a bar marked "
    "“or 3 alike” also stands for three others that move the total by the same amount.",
    report_order=4,
)
