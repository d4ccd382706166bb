"""The capital recovery calculator: one method's schedule, beside every other method."""

from dataclasses import replace

from app.calculators import recovery_views as views
from app.calculators.answer import Answer, amount_style, figure
from app.calculators.calculator import Calculator, Example, Values
from app.calculators.inputs import Input, amount, choice, life, rate, read_term
from app.calculators.lists import read_rates
from app.tables.formats import shown
from valuation.calculators.checks import difference
from valuation.calculators.recovery import METHODS, asset_of, recovery_schedule

_VARIANTS = {"standard": "Standard", "average": "Average value", "revalued": "Revalued"}
_EACH_YEAR = "One rate, or one for each year with commas between"


def _work(given: Values) -> Answer:
    variant = given.variant or "standard"
    facts = given.cost, given.life, given.wacc, given.trend
    rows = recovery_schedule(given.method, *facts, variant=variant, inflation=given.inflation)
    asset, style = asset_of(*facts, given.inflation), amount_style(given.cost)
    npv = rows["present_value"].sum()
    figures = [
        figure("npv", "NPV of the charges", npv, style),
        figure("first_charge", "First year's charge", rows["charge"].iloc[0], style),
        figure("last_charge", "Last year's", rows["charge"].iloc[-1], style),
        figure("residual_value", "Book value left", rows["book_value"].iloc[-1], style),
    ]
    gap = float(difference(npv, given.cost))
    outcome = f"{shown(abs(gap), style)} {'more' if gap > 0 else 'less'} than" if gap else "exactly"
    sentence = (
        f"{views.title_of(given.method, variant)}: in present value, the charges recover "
        f"{outcome} the cost of {shown(given.cost, style)}."
    )
    tables = [
        views.schedule(rows, given.method, variant, style),
        *views.comparison(asset, given.method, variant, style),
        views.entrant(rows, style),
        views.operating(asset, style),
        views.financial(asset, style),
        views.written_down(asset, style),
    ]
    return Answer(figures, sentence, tables)


_VAN_DIJK = {"cost": "100", "life": "20", "wacc": "10%", "trend": "-1%"}
_TABLE_10 = (-1, 1, -1, 1, -1, 1, -3, 1, -1, 1, *[-1] * 10)


def _table(number: int, method: str, **texts: str) -> Example:
    return Example(f"Van Dijk table {number}", _VAN_DIJK | {"method": method} | texts)


# fmt: off
RECOVERY = Calculator(
    "recovery",
    "Capital recovery",
    "Recover an asset's cost by straight line or annuity, and compare the methods.",
    "Van Dijk Management Consultants, tables 1 to 20; Optus, appendix A; Incenta (2021), "
    "appendix B.",
    (
        replace(choice("method", "Method", "HCA is historical cost, CCA current cost, and FCM "
                       "financial capital maintenance.", views.METHOD_TITLES), default=""),
        replace(choice("variant", "Variant", "The book value that the method works on: its own, "
                       "half a new asset's value, or (straight-line CCA) one that follows prices.",
                       _VARIANTS),
                modes=tuple(method for method, variants in METHODS.items() if len(variants) > 1)),
        Input(amount("cost", "Cost", "What the asset costs new.")),
        Input(life("The asset's life, in whole years."), read_term),
        Input(rate("wacc", "WACC", "The nominal cost of capital.")),
        Input(rate("trend", "Price trend", "The nominal change in a new asset's price. "
                   f"{_EACH_YEAR}."), read_rates),
        Input(rate("inflation", "Inflation", f"For a CPI-indexed asset base. {_EACH_YEAR}."),
              read_rates, default="2.5%"),
    ),
    (
        _table(9, "tilted-annuity"),
        _table(1, "straight-line-hca"),
        _table(2, "straight-line-cca"),
        _table(3, "straight-line-cca", variant="revalued"),
        _table(4, "annuity-hca"),
        _table(5, "annuity-cca"),
        _table(6, "tilted-straight-line"),
        _table(7, "annuity-fcm"),
        _table(8, "annuity-fcm", variant="average"),
        _table(10, "tilted-annuity", trend=", ".join(f"{each}%" for each in _TABLE_10)),
        _table(13, "straight-line-cca", trend="1%"),
        Example("Incenta's real −4%", _VAN_DIJK | {"method": "indexed-tilted-annuity",
                                                    "trend": "-2.08%", "inflation": "2%"}),
    ),
    _work,
    mode="method",
)
# fmt: on
