"""Scenarios side by side: their totals, each licence's price, and the settings that differ."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd

from app.tables.formats import in_money, listed, percent_text, price_unit, significant, typeset
from app.tables.millions import MILLION, title_in_millions
from app.tables.settings import ASSUMPTIONS, setting_field, setting_text
from app.tables.table import Column, Table
from valuation.analysis.bootstrap import NO_INTERVAL, Interval, Options, bootstrap
from valuation.engine.result import Result
from valuation.errors import InputError
from valuation.inputs.countries import country_name
from valuation.inputs.scenario import Licence, Scenario, Selection
from valuation.progress import Progress, stages, unwatched

INTERVAL = f"{percent_text(Options.level)} interval"
_RULE_TITLES = {
    "from_date": "Awards from",
    "to_date": "Awards up to",
    "kinds": "Only kinds",
    "tiers": "Only tiers",
}


@dataclass(frozen=True, eq=False)
class Case:
    """One scenario's result, among others."""

    result: Result
    interval: Interval | None  # of the total; None while it is still to come
    base: Result | None  # the first that prices the same things, if this has a total

    @property
    def name(self) -> str:
        return self.result.scenario.name

    @property
    def change(self) -> float | None:
        """From the base's total, as a fraction. None if there is nothing to compare it with."""
        if self.base is None or self.base is self.result or not self.base.total:
            return None
        return (self.result.total or 0.0) / self.base.total - 1


def total_interval(result: Result, progress: Progress = unwatched) -> Interval:
    """The interval that the Estimates page gives the total; NaN if there is none."""
    with suppress(InputError):
        return bootstrap(result, None, progress).total
    return NO_INTERVAL


def side_by_side(results: Sequence[Result], progress: Progress = unwatched) -> list[Case]:
    """These results with their intervals, which take a moment each."""
    return cases_of(results, [total_interval(*each) for each in stages(results, progress)])


def cases_of(results: Sequence[Result], intervals: Sequence[Interval | None]) -> list[Case]:
    """Totals are compared only where they are for the same licences in the same country."""
    priced = [each for each in results if each.total is not None]
    return [
        Case(result, interval, next((p for p in priced if _sold(p) == _sold(result)), None))
        for result, interval in zip(results, intervals, strict=True)
    ]


def comparison_notes(cases: Sequence[Case]) -> list[str]:
    """Whole sentences on why some of the totals cannot be set against the others."""
    notes, first = [], next((case.result for case in cases if case.base), None)
    for case in cases:
        result, name = case.result, f"“{case.name}”"
        unpriced = [each.licence.name for each in result.licences if each.total is None]
        if first is None or case.base is None:
            why = "none of its licences can be priced" if unpriced else "it has no licences"
            notes.append(f"{name} has no total, because {why}.")
            continue
        if unpriced:
            notes.append(f"The total of {name} leaves out {listed(unpriced)}.")
        if case.base is result and result is not first:
            group = [f"“{each.name}”" for each in cases if each.base is result]
            totals = f"total of {name} is" if len(group) == 1 else f"totals of {listed(group)} are"
            notes.append(
                f"The {totals} not compared with that of “{first.scenario.name}”, because "
                f"{_why_apart(first, result)}."
            )
    return notes


def side_by_side_table(
    cases: Sequence[Case],
    settings: Literal["differing", "all", "none"] = "differing",
    always: Collection[str] = (),
) -> Table:
    """A column a scenario. Each currency has rows of its own, so no row mixes two.

    The assumptions in `always` are listed even where they do not differ. Each row also has a
    `kind` (total, price, setting, rule or licence), and an assumption's has its name in `setting`.
    """
    lines = [*_total_lines(cases), *_price_lines(cases)]
    if settings != "none":
        scenarios = [case.result.scenario for case in cases]
        lines += _setting_lines(scenarios, ASSUMPTIONS if settings == "all" else always)
    names = [f"scenario_{at}" for at in range(len(cases))]
    rows = pd.DataFrame(
        [(f"{line.kind} {line.title}", *line[:3], *line.cells) for line in lines],
        columns=["key", "kind", "setting", "item", *names],
        dtype=object,
    )
    columns = (
        _ScenarioColumn(name, case.name, "price", one_per="scenario")
        for name, case in zip(names, cases, strict=True)
    )
    return Table("Scenarios side by side", (Column("item", "Scenario"), *columns), rows, key="key")


class _SideLine(NamedTuple):
    """One row of the table, with a cell for each scenario."""

    kind: str
    setting: str
    title: str
    cells: Sequence[Any]


def _setting_lines(scenarios: Sequence[Scenario], always: Collection[str]) -> Iterator[_SideLine]:
    """The assumptions, rules and licences' terms that differ, in words."""
    for name in ASSUMPTIONS:
        values = [getattr(each, name) for each in scenarios]
        if name in always or _differ(values):
            title = setting_field(Scenario, name).title
            yield _SideLine("setting", name, title, [setting_text(name, v) for v in values])
    for name, declared in Selection.model_fields.items():
        values = [getattr(each.selection, name) for each in scenarios]
        if name == "without_deals":
            values = [dict.fromkeys(sorted(each)) for each in values]  # A reason moves no price.
        if _differ(values):
            cells = [setting_text(name, value) for value in values]
            yield _SideLine("rule", "", _RULE_TITLES.get(name, declared.title or name), cells)
    by_name = [{licence.name: licence for licence in each.licences} for each in scenarios]
    for licence in dict.fromkeys(name for each in by_name for name in each):
        for name, declared in Licence.model_fields.items():
            held = {at: getattr(e[licence], name) for at, e in enumerate(by_name) if licence in e}
            if _differ(list(held.values())):
                blank = "The scenario's" if name == "selection" else "None"
                texts = {at: setting_text(name, v) if v else blank for at, v in held.items()}
                cells = [texts.get(at, "") for at in range(len(scenarios))]
                yield _SideLine("licence", "", f"{licence}: {declared.title}", cells)


class _Total(float):
    """An amount, in a column that otherwise holds prices."""


class _Millions(float):
    """An amount in millions, likewise."""


class _Change(float):
    """A fraction, likewise. It stays a number, so that a spreadsheet can use a copy of it."""


@dataclass(frozen=True)
class _ScenarioColumn(Column):
    def text(self, value: Any) -> str:
        if isinstance(value, _Total):
            return significant(value, 3)
        if isinstance(value, _Millions):
            return significant(value, 3, 1 if value < 100_000 else 0)
        if isinstance(value, _Change):
            return typeset(f"{value:+,.1%}" if value else "0.0%")
        return super().text(value)


def _total_lines(cases: Sequence[Case]) -> Iterator[_SideLine]:
    for currency in dict.fromkeys(case.result.currency for case in cases):
        own = [case for case in cases if case.result.currency == currency]
        is_large = any((case.result.total or 0) >= MILLION for case in own)
        unit = title_in_millions(in_money("", currency)) if is_large else in_money("", currency)
        figures = {case: _figures(case, is_large) for case in own}
        for at, title in enumerate(("Total", f"{INTERVAL} from", f"{INTERVAL} up to")):
            cells = [figures[case][at] if case in figures else "" for case in cases]
            yield _SideLine("total", "", title + unit, cells)
    for base in cases:
        changes = [case.change if case.base is base.result else None for case in cases]
        if any(change is not None for change in changes):
            moves = ["" if change is None else _Change(change) for change in changes]
            yield _SideLine("total", "", f"Change from {base.name}", moves)


def _figures(case: Case, in_millions: bool) -> tuple[float | str, ...]:
    def amount(value: float) -> float:
        return _Millions(value / MILLION) if in_millions else _Total(value)

    if case.result.total is None:
        return "No total", "", ""
    total = amount(case.result.total)
    if case.interval is None:
        return total, "…", "…"
    return total, *("None" if np.isnan(end) else amount(end) for end in case.interval)


def _price_lines(cases: Sequence[Case]) -> Iterator[_SideLine]:
    results = [case.result for case in cases]
    homes = {result.scenario.home: result.currency for result in results}
    for home, currency in homes.items():
        prices = [
            {each.licence.name: each.price or "No estimate" for each in result.licences}
            if result.scenario.home == home
            else None
            for result in results
        ]
        where = f", {country_name(home)}" if len(homes) > 1 else ""
        for name in dict.fromkeys(name for each in prices for name in each or ()):
            cells = ["" if each is None else each.get(name, "Not included") for each in prices]
            yield _SideLine("price", "", f"{name}{where} ({price_unit(currency)})", cells)


def _differ(values: Sequence[Any]) -> bool:
    return any(value != values[0] for value in values)


def _sold(result: Result) -> tuple[str, dict[str, tuple[Any, ...]]]:
    """What a total is the price of."""
    return result.scenario.home, {
        each.licence.name: _terms(each.licence)
        for each in result.licences
        if each.total is not None
    }


def _terms(licence: Licence) -> tuple[Any, ...]:
    return licence.mhz, licence.start, licence.term, licence.population


def _why_apart(first: Result, other: Result) -> str:
    (home, ours), (other_home, theirs) = _sold(first), _sold(other)
    if home != other_home:
        return f"the licences are in {country_name(other_home)}, not {country_name(home)}"
    if only_one := [name for name in ours | theirs if (name in ours) != (name in theirs)]:
        return f"only one of the totals includes {listed(only_one)}"
    unlike = [name for name in ours if ours[name] != theirs[name]]
    return f"they differ in the bandwidth, dates or population of {listed(unlike)}"
