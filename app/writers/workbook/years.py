"""The Years sheet: home's series for every year, carried on past their last figures."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from app.tables.formats import Style
from app.writers.workbook.formulas import DECIMAL_YEAR, chosen, in_year, or_missing
from app.writers.workbook.grid import MISSING, Grid, GridColumn, fixed, step
from app.writers.workbook.lookups import figure_formula, figure_prefixes
from app.writers.workbook.rolls import DIVISORS, ROLL_FORMULAS, by_roll_forward
from valuation.arrays import Days, Floats, Ints
from valuation.engine.lookup import NONE, YEARS, Figures, country_place
from valuation.engine.projections import (
    cash_flow_growth,
    growth_moving_average,
    home_per_dollar,
    home_population,
    in_years,
    inflation,
)
from valuation.engine.result import Result
from valuation.equations.dates import FIRST_YEAR, LAST_YEAR, calendar_year, to_days, year_elapsed

_SPARE_YEARS = 15  # On each side, so that a date can be moved.


@dataclass(frozen=True)
class Years:
    grid: Grid
    years: Ints
    last_years: dict[str, int]  # Of each series' data.
    by_history: bool  # That roll-forward takes a part of a year's rate, where the others take all.

    def at(self, column: str, years: Ints) -> Floats:
        values: Floats = np.asarray(self.grid[column].values, dtype=float)[years - self.years[0]]
        return values

    def position_steps(
        self, day: str, time: str, year: str, days: Days, years: Ints
    ) -> list[GridColumn]:
        """Where a date stands in the roll-forward. `year` picks the divisor."""
        whole = calendar_year(days)
        share = year_elapsed(days) if self.by_history else np.ones(len(days))
        index = self.at("opening", whole) * (1 + np.nan_to_num(self.at("rate", whole))) ** share
        row = f"MATCH(YEAR({day}),years_year,0)"
        # fmt: off
        return [
            step("roll_time", "Time", "amount",
                 f"IF({chosen('roll_forward', 'history')},{time},YEAR({day})+1)", whole + share,
                 "The date as a decimal year, if rolling by cash flow history. Otherwise it is the "
                 "year's end, since a year's inflation counts whole.", unit="Roll-forward",
                 number_format=DECIMAL_YEAR),
            step("roll_index", "Index", "factor", or_missing(f"INDEX(years_opening,{row})*"
                 f"INDEX(years_multiple,{row})^({{roll_time}}-YEAR({day}))"), index,
                 "The index on Years at that time.", unit="Roll-forward"),
            step("roll_divisor", "Divisor", "number", in_year("divisor", year),
                 self.at("divisor", years), "The year's divisor on Years.", unit="Roll-forward"),
        ]
        # fmt: on


def _series(result: Result) -> dict[str, Figures]:
    """Each series on the sheet, for every year."""
    dataset, scenario = result.dataset, result.scenario
    return {
        "projection": dataset.index.find(
            "population_projection", country_place(scenario.home), YEARS
        ),
        "population": home_population(dataset, scenario),
        "inflation": inflation(dataset, scenario, scenario.home),
        "us_inflation": inflation(dataset, scenario, "USA"),
        "growth": cash_flow_growth(dataset, scenario),
        "per_dollar": home_per_dollar(dataset, scenario),
    }


def _last_years(result: Result) -> dict[str, int]:
    """Of the series that are carried on past their data."""
    return {
        name: result.dataset.index.last_year(each.series, int(each.country[0])) or LAST_YEAR
        for name, each in _series(result).items()
        if name != "projection"
    }


def yearly_rows(result: Result) -> Ints:
    """The rows of the reference table that the sheet looks up, with NONE for each gap."""
    years = _span(result, _last_years(result))
    return np.concatenate([in_years(each, years).row for each in _series(result).values()])


def years_sheet(result: Result) -> Years:
    dataset, scenario = result.dataset, result.scenario
    series, last_years = _series(result), _last_years(result)
    years = _span(result, last_years)
    published = np.asarray(dataset.reference["value"])
    columns = [fixed("year", "Year", "year", years)]

    def data(name: str, title: str, style: Style) -> Floats:
        """Add the columns that find a series' figures, and give its carried-on values."""
        found = in_years(series[name], years)
        prefixes, scale = figure_prefixes(dataset, found)
        prefixes[found.projected & (name != "growth")] = ""
        keys = np.where(prefixes == "", "", prefixes + " " + found.year_used.astype(str))
        values = np.append(published, np.nan)[np.where(np.isnan(found.scale), NONE, found.row)]
        columns.append(fixed(f"{name}_key", "Key", "text", keys, unit=title))
        if scaled := bool((scale != 1).any()):
            columns.append(fixed(f"{name}_scale", "Fixed rate", "factor", scale, unit=title))
        formula = figure_formula(name, scaled, unneeded='""')
        shown = [value if key else "" for key, value in zip(keys, values * scale, strict=True)]
        columns.append(step(f"{name}_data", "Figure", style, formula, shown, unit=title))
        return found.value

    def add(name: str, title: str, style: Style, formula: str, values: Any, help: str) -> None:
        columns.append(step(name, title, style, formula, values, help, role="result"))

    def carried(name: str, past_the_data: str) -> str:
        return f"IF({{year}}>last_{name}_year,{past_the_data},{{{name}_data}})"

    # fmt: off
    projected = data("projection", "Projection", "whole")
    rise = np.append(np.nan, projected[1:] / projected[:-1])
    columns.append(step(
        "rise", "Population growth", "factor", "IF(COUNT({projection_data:above})*COUNT("
        "{projection_data}),{projection_data}/{projection_data:above},1+population_growth)",
        np.where(np.isnan(rise), 1 + scenario.population_growth, rise),
        "The projection's growth, else the scenario's. It applies after the last figure."))
    people = data("population", "Population", "whole")
    add("population", "Home population", "whole",
        carried("population", or_missing("{population:above}*{rise}")), people,
        "The published figure. After the last one, it is the year before's × population growth.")

    rates = {}
    for name, title in (("inflation", "Home inflation"), ("us_inflation", "US inflation")):
        rates[name] = data(name, title, "percent")
        add(name, title, "percent", carried(name, "inflation"), rates[name],
            "The published figure. After the last one, it is the scenario's inflation.")

    if scenario.basis_date:
        add("prices", "Home price level", "factor",
            "IF(ISNUMBER({prices:above}),{prices:above},1)*(1+N({inflation}))",
            np.cumprod(1 + np.nan_to_num(rates["inflation"])), "Home inflation, compounded. A "
            "missing rate counts as 0 here, and no amount is put in real terms across it.")

    rates["growth"] = data("growth", "Cash flow growth", "percent")
    used = in_years(series["growth"], years).year_used
    columns.append(fixed("used", "Year used", "year", used, unit="Cash flow growth"))
    average = in_years(growth_moving_average(dataset, scenario)[0], years).value
    columns.append(step(
        "known", "Own year's figure", "percent",
        f'IF({{used}}={{year}},{{growth_data}},"{MISSING}")',
        np.where(used == years, rates["growth"], np.nan), unit="Cash flow growth"))
    add("average", "Moving average", "percent", "IF(ISNUMBER({growth_data}),AVERAGEIFS(years_known,"
        f'years_year,">"&({{used}}-average_years),years_year,"<="&{{used}}),"{MISSING}")', average,
        "The mean of the figures for cash flow growth in the years up to the year used.")
    add("growth", "Cash flow growth", "percent", carried("growth", "{average}"), rates["growth"],
        "The published figure. After the last one, it is the last moving average.")

    dollars = data("per_dollar", "Home per dollar", "factor")
    per_dollar = carried("per_dollar", or_missing(
        "{per_dollar:above}*(1+{inflation})/(1+{us_inflation})"))
    if scenario.conversion == "market" and scenario.currency == "USD":
        columns.append(fixed("per_dollar", "Home per dollar", "factor", dollars))
    else:
        add("per_dollar", "Home per dollar", "factor", per_dollar, dollars,
            "Home's PPP or exchange rate. After the last figure, it moves with home's inflation "
            "relative to that of the US.")

    roll = ROLL_FORMULAS[scenario.roll_forward]
    rate = rates[roll.rate] if roll.rate else np.zeros(len(years))
    multiple = 1 + np.nan_to_num(rate)
    divisor = {"population": people, "dollars": 1 / dollars, "": np.ones(len(years))}[roll.divisor]
    add("rate", "Roll-forward rate", "percent",
        by_roll_forward(lambda each: each.rate and f"{{{each.rate}}}", "0"), rate,
        "The yearly figure that the chosen roll-forward compounds, if it has one.")
    columns.append(step("multiple", "1 + rate", "factor", "1+N({rate})", multiple,
                        "A missing rate counts as 0 here. No deal is rolled across it."))
    add("opening", "Index at year's start", "factor",
        "IF(ISNUMBER({opening:above}),{opening:above}*{multiple:above},1)",
        np.cumprod(np.append(1, multiple[:-1])), "The rates of the earlier years, compounded.")
    add("divisor", "Divisor", "number",
        by_roll_forward(lambda each: DIVISORS.get(each.divisor), "1"), divisor,
        "What the chosen roll-forward divides by: home's population, or under US CPI the dollars "
        "in a unit of home currency.")
    # fmt: on
    note = "Home's series for each year, carried on past their last figures, and the roll-forward."
    grid = Grid("Years", "years", note, columns, frozen=1)
    return Years(grid, years, last_years, scenario.roll_forward == "history")


def _span(result: Result, last_years: dict[str, int]) -> Ints:
    dataset, scenario = result.dataset, result.scenario
    starts = to_days(dataset.texts("licence_start"))
    wanted = [
        *dataset.award_year.tolist(),
        *calendar_year(starts[~np.isnat(starts)]).tolist(),
        *(licence.start.year for licence in scenario.licences),
        *dataset.holdings["population_year"].dropna().astype(int).tolist(),
        *((scenario.basis_date.year,) if scenario.basis_date else ()),
        *(year for year in last_years.values() if year < LAST_YEAR),
    ] or [FIRST_YEAR]
    first, last = min(wanted) - _SPARE_YEARS, max(wanted) + _SPARE_YEARS
    # A moving average reaches back from a year that may itself stand in for a later one.
    growth = dataset.index.find("cash_flow_growth", country_place(scenario.home), YEARS)
    first = min([first, *YEARS[growth.row != NONE].tolist()])
    return YEARS[(first <= YEARS) & (last >= YEARS)]
