"""The steps that several sheets share: annuity factors, years between dates, yearly figures."""

from typing import Any

import numpy as np

from app.tables.estimates import column_for
from app.tables.workbook_layout import NUMBER
from app.writers.workbook.grid import (
    MISSING,
    GridColumn,
    fixed,
    label,
    marking_missing,
    serials,
    step,
)
from valuation.arrays import Days, Floats, Ints, Mask, Numbers
from valuation.engine.dataset import Dataset
from valuation.engine.result import Result
from valuation.equations.annuity import PERIODS_A_YEAR, Timing, annuity_factor
from valuation.equations.dates import years_between
from valuation.inputs.scenario import CHOICE_TITLES

NEAR_LEVEL = 1e-5
DECIMAL_YEAR = "0.000"


def chosen(setting: str, choice: str) -> str:
    """The test of whether a setting's cell holds a choice."""
    return f'{setting}="{CHOICE_TITLES[setting][choice]}"'


def or_missing(formula: str) -> str:
    return f'IFERROR({formula},"{MISSING}")'


def given_or(cell: str, otherwise: str = f'"{MISSING}"') -> str:
    """A cell that may be left blank. `cell` is named as in a formula, without its braces."""
    return f'IF({{{cell}}}="",{otherwise},{{{cell}}})'


def in_year(column: str, year: str) -> str:
    return or_missing(f"INDEX(years_{column},MATCH({year},years_year,0))")


def quantity(name: str, formula: str, values: Any, **more: Any) -> GridColumn:
    """A step that has its name, title and meaning in the glossary."""
    return GridColumn(column_for(name), values, formula, **more)


def numbered(count: int, *, live: bool = True) -> GridColumn:
    """Live numbers leave a sheet of formulas nothing to sort, so that it cannot be misaligned."""
    numbers = np.arange(1, count + 1)
    if live:
        return step("no", NUMBER, "year", "ROW()-ROW({no:heading})", numbers)
    return label("no", NUMBER, numbers, "year")


def link(sheet: str, ids: Any, positions: Any) -> list[GridColumn]:
    """A deal's or holding's ID, and its place on its sheet: searched for only after a sort."""
    place = f"IF(INDEX({sheet}_no,{{no}})={{no}},{{no}},MATCH({{no}},{sheet}_no,0))"
    return [
        step("id", "ID", "text", f'{{{sheet}.id}}&""', ids),
        step(f"{sheet}_row", f"Place on {sheet.capitalize()}", "year", place, positions + 1),
    ]


def deal_link(dataset: Dataset, deals: Ints | None = None) -> list[GridColumn]:
    """For the deals at these positions, or for them all."""
    deals = np.arange(dataset.count) if deals is None else deals
    return link("deals", dataset.texts("id")[deals], deals)


def covered_by(result: Result, deals: Ints) -> tuple[str, Floats]:
    """The formula for a deal's MHz × population, and its values at these positions."""
    values = result.inputs.mhz * result.inputs.covered_population
    return "{deals.mhz}*{workings.covered_population}", values[deals]


def moved_steps(watched: dict[str, tuple[str, Floats]], used: Mask) -> list[GridColumn]:
    """The numbers that fixed weights were worked out from, and whether any has since moved.

    `watched` has each one's heading, formula and values. Only the rows that were `used` matter.
    """
    columns, tests, title = [], [], "Behind the fixed weights"
    for number, (heading, (now, values)) in enumerate(watched.items()):
        kept = np.where(used, marking_missing(values), "")
        columns.append(
            fixed(f"then_{number}", f"{heading}, as exported", "number", kept, unit=title)
        )
        then = f"{{then_{number}}}"
        tests.append(f"IFERROR(ABS({now}-{then})>tolerance*ABS({then}),{now}<>{then})")
    formula = f'IF({{then_0}}="",0,--OR({",".join(tests)}))'
    help = "1 if a number that fixed weights were worked out from has changed."
    moved = step("moved", "Changed", "year", formula, np.zeros(len(used)), help, unit=title)
    return [*columns, moved]


def annuity_steps(
    key: str,
    title: str,
    cells: tuple[str, str, str],
    values: tuple[Numbers, Numbers, Floats],
    timing: Timing,
) -> tuple[list[GridColumn], str, Floats]:
    """The steps to F for a WACC, tilt and term; then the formula for F, and its values."""
    wacc, tilt, term = cells
    r, z, years = np.broadcast_arrays(*values)
    periods = PERIODS_A_YEAR[timing]
    # Spreadsheets take 7372.999999999999 for a whole number.
    wholes = years if timing == "acma" else np.floor(np.round(years * periods, 11))
    nets, growths = ((1 + z) / (1 + r)) ** (1 / periods), (1 + z) ** (1 / periods)
    names = [f"{key}_{part}" for part in ("whole", "part", "growth", "net", "sum", "year")]
    whole, part, growth, net, total, year = (f"{{{name}}}" for name in names)
    # fmt: off
    parts = [
        ("Whole periods", f"IF(fractional_power,{term},INT({term}*periods_a_year))", wholes,
         "Periods of cash flow. The ACMA formula counts a part-year among them."),
        ("Part-period", f"{term}*periods_a_year-{whole}", years * periods - wholes,
         "What is left of the term, as a share of a period."),
        ("Growth a period", or_missing(f"(1+{tilt})^(1/periods_a_year)"), growths,
         "Each period's cash flow ÷ the one before."),
        ("Growth net of discount", or_missing(f"{growth}/(1+{wacc})^(1/periods_a_year)"), nets,
         "Each period's present value ÷ the one before."),
        ("Sum over whole periods", series(net, whole), _series_values(nets, wholes),
         "1 + q + q² + …, where q is growth net of discount. Very near q = 1, where the closed "
         "form loses digits, it is the count × the middle term."),
        ("First year's flows", series(growth, "periods_a_year"), _series_values(growths, periods),
         "The first year's cash flows ÷ the first period's."),
    ]
    # fmt: on
    columns = [
        step(name, heading, "factor", formula, found, help, unit=title)
        for name, (heading, formula, found, help) in zip(names, parts, strict=True)
    ]
    factor = f"({total}/(1+{wacc})^lag_years+{part}*{net}^{whole}/(1+{wacc})^({part}*lag_years))"
    return columns, or_missing(f"{factor}/{year}"), annuity_factor(r, z, years, timing)


def span_steps(
    key: str, title: str, cells: tuple[str, str], start: Days, end: Days, *, optional: bool = False
) -> tuple[list[GridColumn], str, Floats]:
    """The steps to the years between two dates; then the formula for those, and its values.

    If the dates are `optional`, they are in order and either may be missing.
    """
    start, end = np.broadcast_arrays(start, end)
    known = ~np.isnat(start) & ~np.isnat(end)
    years = np.full(len(start), np.nan)
    years[known] = years_between(start[known], end[known])
    first, last = cells if optional else (f"{{{key}_earlier}}", f"{{{key}_later}}")
    columns = []
    if not optional:
        both, days = ",".join(cells), (serials(start), serials(end))
        columns = [
            step(
                f"{key}_earlier", "Earlier", "date", f"MIN({both})", np.minimum(*days), unit=title
            ),
            step(f"{key}_later", "Later", "date", f"MAX({both})", np.maximum(*days), unit=title),
        ]
    apart, whole = f"YEAR({last})-YEAR({first})", f"{{{key}_whole}}"
    count = f"{apart}-(EDATE({first},months_a_year*({apart}))>{last})"
    latest = f"EDATE({first},months_a_year*{whole})"
    formula = f"{whole}+({last}-{latest})/(EDATE({first},months_a_year*({whole}+1))-{latest})"
    if optional:
        count, formula = or_missing(count), or_missing(formula)
    else:
        formula = f"SIGN({cells[1]}-{cells[0]})*({formula})"
    wholes = np.floor(np.abs(years))
    columns.append(step(f"{key}_whole", "Anniversaries", "year", count, wholes, unit=title))
    return columns, formula, years


def decimal_year(day: str) -> str:
    opening = f"DATE(YEAR({day}),1,1)"
    return f"YEAR({day})+({day}-{opening})/(DATE(YEAR({day})+1,1,1)-{opening})"


def series(ratio: str, count: str) -> str:
    """1 + ratio + ratio² + …, to `count` terms."""
    power = f"{ratio}^{count}-1"
    return or_missing(
        f"IF(ABS({power})<near_level,{count}*SQRT({ratio})^({count}-1),({power})/({ratio}-1))"
    )


def _series_values(ratio: Floats, count: Numbers) -> Floats:
    logs = np.log(ratio)
    level = logs == 0
    return np.where(level, count, np.expm1(logs * count) / np.where(level, 1, ratio - 1))
