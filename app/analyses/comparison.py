"""Why two scenarios differ."""

import textwrap
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from app.analyses.analysis import Analysis
from app.analyses.finding import Finding, percent, result_notes
from app.charts.axes import draw_waterfall, short
from app.charts.chart import Chart, Marks
from app.charts.palette import Palette
from app.charts.rows import money_scale
from app.tables.columns import money_column, notes_if_any
from app.tables.estimates import TOTAL_ROW, bands_text
from app.tables.formats import listed, money, significant
from app.tables.moves import moves_table
from app.tables.settings import setting_text, setting_title
from app.tables.table import Column, Table
from valuation.analysis.billing import holder_changes
from valuation.analysis.comparison import Comparison, Difference, compare
from valuation.analysis.scope import band_groups
from valuation.analysis.shapley import MOST_EXACT, SAMPLED_ORDERS
from valuation.engine.result import Result
from valuation.inputs.scenario import Licence, Scenario, Selection
from valuation.inputs.settings import Settings
from valuation.progress import Progress, unwatched

_JOINED_TITLES = {"dates": "Award dates", "countries": "Countries"}
_NOTES = {
    "coverage": "Not a change in price: a total leaves it out",
    "unsplit": "Not split: a mix of the two cannot price it",
    "groups": "What other licences' bands do to the country-adjusted estimates",
    "method": "It acts through the tilt, timing and roll-forward",
}
_MOST_STEPS = 8


class _Words(NamedTuple):
    setting: str  # for programs
    title: str
    before: str
    after: str


def comparison_finding(before: Result, after: Result, progress: Progress = unwatched) -> Finding:
    """The two results are of the same dataset."""
    found = compare(before, after, progress)
    table, licences = _differences_table(found), moves_table("Licences", before, after)
    holders = _holders_table(found)
    contributions = table.rows.iloc[:-1].rename(columns={"before": "from", "after": "to"})
    # Programs read this setting as its digits, which the table puts into words.
    years = [str(each.scenario.nearest_year) for each in (before, after)]
    contributions.loc[contributions["setting"] == "nearest_year", ["from", "to"]] = years
    figures = {
        "from": before.scenario.name,
        "to": after.scenario.name,
        "from_total": found.from_total,
        "to_total": found.to_total,
        "sampled": found.sampled,
        "contributions": contributions[["setting", "change", "kind", "from", "to"]],
        "licences": licences.rows,
        "holders": holders.rows.drop(columns="notes"),
    }
    notes = [f"“{r.scenario.name}”: {note}" for r in (before, after) for note in result_notes(r)]
    if found.sampled:
        notes.append(
            f"With more than {MOST_EXACT} differences, the split is an average over "
            f"{SAMPLED_ORDERS} seeded orders, not all of them."
        )
    chart, sentence = _waterfall_chart(found, table), _sentence(found, table)
    tables = table, licences, *([holders] if len(holders.rows) else [])
    sentence += _holders_sentence(holders, before.currency)
    return Finding(sentence, tables, (chart,), figures, tuple(notes))


def _sentence(found: Comparison, table: Table) -> str:
    first, second = (f"“{each.scenario.name}”" for each in (found.before, found.after))
    currency, change = found.before.currency, found.to_total - found.from_total
    total = money(found.from_total, currency)
    if not found.differences:
        return f"{first} and {second} have the same settings, and both total {total}."
    if not any(each.change for each in found.differences):
        return f"{first} and {second} both total {total}: their differences have no effect."

    def signed(amount: float) -> str:
        return ("+" if amount > 0 else "") + money(amount, currency)

    largest, moves = table.rows.iloc[0], f"stays at {total}"
    if change:
        moves = (
            f"{'rises' if change > 0 else 'falls'} by {percent(change / found.from_total)}, from "
            f"{total} to {money(found.to_total, currency)}"
        )
    why = f"the largest part is “{largest['title']}” ({signed(largest['change'])})"
    if dropped := [each for each in found.differences if each.kind == "coverage" and each.change]:
        why = (
            f"{signed(sum(each.change for each in dropped))} of that is no change in price, as "
            f"only one of the totals includes {listed([each.name for each in dropped])}"
        )
    return f"From {first} to {second} the total {moves}; {why}."


def _differences_table(found: Comparison) -> Table:
    currency = found.before.currency
    rows = [
        _words(found, each)._asdict()
        | {
            "kind": each.kind,
            "change": each.change,
            "notes": _NOTES.get(each.name if each.kind == "setting" else each.kind, ""),
        }
        for each in found.differences
    ]
    totals = (money(total, currency) for total in (found.from_total, found.to_total))
    total = {"kind": "total", "change": found.to_total - found.from_total, "notes": ""}
    frame = pd.DataFrame([*rows, _Words("total", TOTAL_ROW, *totals)._asdict() | total])
    columns = (
        Column("title", "Setting"),
        Column("before", found.before.scenario.name),
        Column("after", found.after.scenario.name),
        money_column("change", "Change", currency, "Its Shapley value."),
        Column("share", "Of the first total", "percent"),
        *notes_if_any(frame["notes"]),
    )
    frame["share"] = frame["change"] / found.from_total
    return Table("Differences", columns, frame, has_total=True)


def _holders_table(found: Comparison) -> Table:
    """How the change falls on each holder."""
    rows, currency = holder_changes(found.before, found.after), found.before.currency
    rows["notes"] = [
        f"Not like for like: a sum leaves out {listed(names)}" if names else ""
        for names in rows["one_sided"]
    ]
    columns = (
        Column("holder", "Holder"),
        money_column("from_bill", "Bills before", currency),
        money_column("to_bill", "Bills after", currency),
        money_column("change", "Change", currency),
        Column("share", "Of its first bills", "percent"),
        *notes_if_any(rows["notes"]),
    )
    return Table("Holders", columns, rows, key="holder")


def _holders_sentence(holders: Table, currency: str) -> str:
    if holders.rows.empty or not abs((most := holders.rows.iloc[0])["change"]) > 0:
        return ""
    share = "" if np.isnan(most["share"]) else f" ({percent(most['share'])})"
    return (
        f" {most['holder']}'s bills move most, {'up' if most['change'] > 0 else 'down'} "
        f"{money(abs(most['change']), currency)}{share}."
    )


def _words(found: Comparison, difference: Difference) -> _Words:
    name, results = difference.name, (found.before, found.after)
    if difference.kind == "setting":
        values = (setting_text(name, getattr(each.scenario, name)) for each in results)
        return _Words(name, setting_title(name), *values)
    if difference.kind == "groups":
        groups = (", ".join(map(bands_text, band_groups(each))) for each in results)
        return _Words(name, "Band groups in the model", *groups)
    if difference.kind == "rule":
        title = _JOINED_TITLES.get(name) or Selection.model_fields[name].title or name
        titled = difference.fields != (name,) or name in _JOINED_TITLES
        rules = (_listed(each.scenario.selection, difference.fields, titled) for each in results)
        return _Words(f"selection.{name}", f"Rule: {title}", *rules)
    old, new = (
        next((each for each in result.scenario.licences if each.name == name), None)
        for result in results
    )
    fields = tuple(
        field
        for field in Licence.model_fields
        if old and new and getattr(old, field) != getattr(new, field)
    )
    texts = (_licence_text(*each, fields) for each in zip(results, (old, new), strict=True))
    return _Words(f"licence.{name}", f"Licence {name}", *texts)


def _licence_text(result: Result, licence: Licence | None, fields: tuple[str, ...]) -> str:
    if licence is None:
        return "Not in the scenario"
    total = result.licence(licence.name).total or np.nan
    price = "No total" if np.isnan(total) else "" if fields else money(total, result.currency)
    return "; ".join(filter(None, (_listed(licence, fields, titled=True), price)))


def _listed(settings: Settings, fields: tuple[str, ...], titled: bool) -> str:
    return "; ".join(
        f"{type(settings).model_fields[field].title}: " * titled
        + setting_text(field, getattr(settings, field))
        for field in fields
    )


def _waterfall_chart(found: Comparison, table: Table) -> Chart:
    """From `_differences_table`. Rises come first, so that no step dips under zero."""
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


def _of_pair(result: Result, progress: Progress, scenarios: Sequence[Scenario]) -> Finding:
    before, after = (Result(result.dataset, each) for each in scenarios)
    return comparison_finding(before, after, progress)


COMPARE = Analysis(
    "compare", "Compare", _of_pair, question="Why do two scenarios differ?", scenarios="pair"
)
