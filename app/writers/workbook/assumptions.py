"""The named cells: the scenario's assumptions, and the conventions that follow from them."""

from dataclasses import replace
from typing import Any

from app.tables import workbook_layout as layout
from app.tables.formats import Style
from app.tables.settings import ASSUMPTIONS, SWITCHES, setting_field, setting_text
from app.tables.table import Column
from app.writers.workbook.formulas import NEAR_LEVEL, chosen
from app.writers.workbook.grid import Cell, Grid, GridColumn, label
from app.writers.workbook.inputs import allowed, day_serials, has_model
from app.writers.workbook.rolls import ROLL_FORMULAS, by_roll_forward, steady_growth
from valuation.engine.projections import AVERAGE_YEARS
from valuation.engine.result import Result
from valuation.equations.annuity import HIGHEST_RATE, LOWEST_RATE, PERIODS_A_YEAR
from valuation.equations.dates import LAST_YEAR
from valuation.equations.statistics import FEWEST_FOR_OUTLIERS, OUTLIER_SLACK
from valuation.equations.trend import FARTHEST_FIT, FEWEST_FOR_TREND
from valuation.inputs.choices import ESTIMATORS, STATISTICS
from valuation.inputs.fields import Field
from valuation.inputs.scenario import CHOICE_TITLES, ONLY_WITH, RATES, Scenario

# These decide each deal's look-ups or the sheets' layout, or only give other settings defaults.
_FIXED = ("home", "method", "conversion", "nearest_year", "regional_lots", "package_split")
_CARRIED_ON = "The year of this series' last figure. The Years sheet projects the later ones."
_NO_FIGURES = "The study has no figures for this series, so nothing is projected."
_ELSEWHERE = {"selection": layout.RULES, "licences": layout.LICENCES}


def assumption_field(name: str, scenario: Scenario) -> Field:
    field = setting_field(Scenario, name)
    if name == "statistic" and not has_model(scenario):  # The workbook then has no weights.
        return replace(field, choices=tuple(ESTIMATORS[each].title for each in STATISTICS))
    if name in RATES:
        return replace(field, at_least=LOWEST_RATE, at_most=HIGHEST_RATE)
    titles = (layout.YES, layout.NO) if name in SWITCHES else ()
    return replace(field, choices=titles or tuple(CHOICE_TITLES.get(name, {}).values()))


def assumptions_grid(result: Result) -> Grid:
    scenario, names = result.scenario, ["name", *ASSUMPTIONS, *_ELSEWHERE]
    names += sorted(scenario.reasons.keys() - set(names))
    cells = [_cell(result, name) for name in names]
    fields = [assumption_field(name, scenario) for name in names]
    words = {"input": "Live", "fixed": "Fixed", "label": "No deal needs it", None: ""}
    standing = [words[cell.role] for cell in cells]
    # A space, so that a reason that is there but empty comes back.
    reasons = [scenario.reasons[n] or " " if n in scenario.reasons else "" for n in names]
    return Grid(
        layout.ASSUMPTIONS,
        "assumptions",
        "Change a live value and every estimate follows. Change a fixed one in MHzPop.",
        [
            label("title", "Assumption", [field.title for field in fields]),
            GridColumn(Column("value", layout.VALUE), cells, role="label", width=22),
            label("standing", "Live or fixed", standing),
            label("name", layout.SETTING_NAME, names),
            label("meaning", "Meaning", [field.help for field in fields], width=48),
            label("reason", layout.REASON, reasons, width=48),
        ],
        frozen=1,
        lists_names=True,
    )


def _cell(result: Result, name: str) -> Cell:
    value = given = getattr(result.scenario, name)
    if name not in ASSUMPTIONS:
        return Cell(
            f"See {_ELSEWHERE[name]}" if name in _ELSEWHERE else value if name == "name" else ""
        )
    field = assumption_field(name, result.scenario)
    if field.kind == "date" and value:
        value = day_serials([str(value)])[0]
    elif field.choices or value is None:
        value = setting_text(name, value)
    style = Column.of(field).style
    if name in ONLY_WITH and ONLY_WITH[name] not in result.dataset.fields_in_use:
        return Cell(value, style, "label")
    # Without a trend date or a basis date at export, the workbook has no formulas for it.
    if name in _FIXED or given is None:
        return Cell(value, style, "fixed", name=name)
    return Cell(value, style, "input", name=name, allowed=allowed(field))


def conventions_grid(scenario: Scenario, reference: Grid, last_years: dict[str, int]) -> Grid:
    def derived(name: str, style: Style, formula: str, value: Any, help: str) -> tuple[Cell, str]:
        return Cell(value, style, "formula", formula, name), help

    def constant(name: str, value: float, help: str, number_format: str = "") -> tuple[Cell, str]:
        return Cell(value, "number", "fixed", name=name, number_format=number_format), help

    periods, count = PERIODS_A_YEAR[scenario.timing], reference.count
    earlier, later = (reference.area("key", range(n, count - 1 + n)) for n in (0, 1))
    in_order = f"SUMPRODUCT(--({earlier}>={later}))=0" if count > 1 else "ROWS(reference_key)=1"
    by_series = [name for name, roll in ROLL_FORMULAS.items() if roll.rate]
    # fmt: off
    rows = [
        derived("periods_a_year", "number", f"IF({chosen('timing', 'monthly')},months_a_year,"
                f"IF({chosen('timing', 'daily')},days_a_year,1))", periods,
                "Cash flows in a year, under the timing."),
        derived("lag_years", "factor",
                f"IF({chosen('timing', 'mid_year')},mid_point,1)/periods_a_year",
                (0.5 if scenario.timing == "mid_year" else 1) / periods,
                "The years from the start of a period to its cash flow."),
        derived("fractional_power", "number", chosen("timing", "acma"), scenario.timing == "acma",
                "Whether a part-year is a fractional power, as in the ACMA's formula."),
        derived("rolls_by_series", "number",
                f"OR({','.join(chosen('roll_forward', each) for each in by_series)})",
                scenario.roll_forward in by_series,
                "Whether the roll-forward compounds yearly figures, on Years."),
        derived("steady_growth", "factor", by_roll_forward(lambda roll: roll.steady, "1"),
                steady_growth(scenario), "A year's growth, in a roll-forward at a steady rate."),
        derived("keys_in_order", "number", in_order, True,
                "Whether Reference is in the order of its keys. If not, look-ups are slower."),
        constant("months_a_year", 12, "Periods in a year of monthly cash flows."),
        constant("days_a_year", 365, "Periods in a year of daily cash flows."),
        constant("mid_point", 0.5, "How far through a year a mid-year cash flow falls."),
        constant("average_years", AVERAGE_YEARS, "Years in the moving average of growth."),
        constant("near_level", NEAR_LEVEL, "If a geometric series grows by less than this in all, "
                 "it is summed as its middle term × the count.", "0E+00"),
        constant("fewest_for_outliers", FEWEST_FOR_OUTLIERS, "With fewer benchmarks, none is an "
                 "outlier."),
        constant("outlier_slack", OUTLIER_SLACK, "Prices that differ only by rounding are not "
                 "outliers of one another.", "0E+00"),
        constant("premium_slack", 1e-12, "A price that misses the least premium only by rounding "
                 "meets it.", "0E+00"),
        constant("fewest_for_trend", FEWEST_FOR_TREND, "With fewer benchmarks, there is no trend."),
        constant("farthest_fit", FARTHEST_FIT, "A trend more than this many times from the "
                 "benchmarks' geometric mean gives no estimate."),
        constant("tolerance", 1e-9, "The relative difference that Checks counts as agreement.",
                 "0E+00"),
        *(constant(f"last_{name}_year", year, _CARRIED_ON if year < LAST_YEAR else _NO_FIGURES, "0")
          for name, year in last_years.items()),
    ]
    # fmt: on
    return Grid(
        "Conventions",
        "conventions",
        "Every other name that formulas use: what follows from the assumptions, and the constants.",
        [
            label("name", layout.SETTING_NAME, [cell.name for cell, _ in rows]),
            GridColumn(Column("value", layout.VALUE, "number"), [cell for cell, _ in rows]),
            label("meaning", "Meaning", [help for _, help in rows], width=85),
        ],
        frozen=1,
        lists_names=True,
    )
