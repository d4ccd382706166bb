"""The yield curve calculator: one rate for a tilted annuity, and the building blocks."""

import math

import pandas as pd

from app.calculators.answer import (
    DISCOUNT_FACTOR,
    YEAR,
    Answer,
    Figure,
    Plot,
    View,
    amount_style,
    columns_in,
    figure,
    percent,
    table_of,
    years_text,
)
from app.calculators.calculator import Calculator, Example, Values
from app.calculators.inputs import Input, amount, life, rate, read_term
from app.calculators.lists import read_curve, read_rates
from app.tables.formats import Style, shown
from valuation.arrays import Floats
from valuation.calculators import yield_curve as formulas
from valuation.calculators.checks import difference
from valuation.calculators.duration import first_year_cash_flow


def _work(given: Values) -> Answer:
    terms, quotes = given.rates
    years = int(given.life or math.ceil(terms.max()))
    curve = formulas.zero_curve(terms, quotes, years)
    single, style = formulas.equivalent_rate(curve, given.tilt), amount_style(given.cost)
    first_year = first_year_cash_flow(given.cost, single, given.tilt, years)
    yearly = formulas.forward_rates(curve) if given.yearly_rates is None else given.yearly_rates
    blocks = formulas.building_blocks(given.cost, years, yearly)
    npv = float(difference(blocks["present_value"].sum(), given.cost))
    figures = [
        Figure("rate", "Equivalent rate", single, f"{single:z.4%}"),
        figure("first_year", "First year's charge", first_year, style),
        figure("npv", "Building blocks' NPV", npv, style),
    ]
    sentence = (
        f"One rate of {figures[0].text} values an annuity for {years_text(years)}, tilted at "
        f"{percent(given.tilt)}, as the whole curve does. The rate for a single payment after that "
        f"long is {shown(curve[-1], 'percent')}."
    )
    if years > terms.max() or terms.min() > 1:
        sentence += " The curve is taken as level beyond its quoted terms."
    views = [_curve(given, curve, single, first_year, style), _blocks(blocks, style)]
    return Answer(figures, sentence, views)


def _curve(given: Values, curve: Floats, single: float, first_year: float, style: Style) -> View:
    rows = formulas.annuity_on_curve(first_year, curve, given.tilt)
    rows = rows.assign(single_rate=single, forward_rate=formulas.forward_rates(curve))
    rates = {
        "zero_rate": "Zero-coupon rate",
        "single_rate": "Equivalent rate",
        "forward_rate": "One-year forward rate",
    }
    columns = (
        YEAR,
        *columns_in("percent", **rates),
        *columns_in(style, charge="Charge", present_value="Present value on the curve"),
    )
    table = table_of("The curve and its one rate", rows, columns, ("charge", "present_value"))
    return View("years", "Curve", table, Plot(tuple(rates), "Rate a year"))


def _blocks(rows: pd.DataFrame, style: Style) -> View:
    parts = {"depreciation": "Depreciation", "cost_of_capital": "Cost of capital"}
    columns = (
        YEAR,
        *columns_in("percent", rate="Rate"),
        *columns_in(style, opening_value="Opening value", **parts, revenue="Revenue"),
        DISCOUNT_FACTOR,
        *columns_in(style, present_value="Present value"),
    )
    table = table_of("Building blocks", rows, columns, (*parts, "revenue", "present_value"))
    plot = Plot(tuple(parts), "In the cost's unit", "stack")
    return View("building_blocks", "Building blocks", table, plot)


# fmt: off
YIELD_CURVE = Calculator(
    "yield-curve",
    "Yield curve",
    "Find the one rate that is equivalent to a yield curve for a tilted annuity.",
    "Telecom New Zealand (2009), equations 1 to 3. The paper has no figures, so the example's are "
    "made up.",
    (
        Input(rate("rates", "Zero-coupon rates", "The rates for 1, 2, 3, ... years; or each after "
                   "its term, as in 10: 4.5%."), read_curve, tall=True),
        Input(rate("tilt", "Tilt", "The annuity's yearly growth.")),
        Input(life("The annuity's whole years, if not the longest term's.", required=False),
              read_term, hint="The longest term"),
        Input(amount("cost", "Cost", "The outlay to recover."), default="100"),
        Input(rate("yearly_rates", "Yearly rates", "The building blocks' rate in each year, with "
                   "commas between, if not the curve's forward rates.", required=False),
              read_rates, hint="The forward rates", heading="Building blocks"),
    ),
    (
        Example("A rising curve",
                {"rates": "1: 3%\n2: 3.4%\n5: 4.1%\n10: 4.7%\n20: 5%", "tilt": "-1%"}),
        Example("An inverted curve", {"rates": "5%\n4.6%\n4.3%\n4.1%\n4%", "tilt": "2.5%"}),
    ),
    _work,
)
# fmt: on
