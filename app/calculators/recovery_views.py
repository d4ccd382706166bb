"""The capital recovery calculator's tables."""

import pandas as pd

from app.calculators.answer import DISCOUNT_FACTOR, YEAR, Plot, View, columns_in, table_of
from app.tables.formats import Style, shown
from app.tables.table import Column
from valuation.calculators import recovery
from valuation.calculators.depreciation import Asset

METHOD_TITLES = {
    "straight-line-hca": "Straight line, HCA",
    "straight-line-cca": "Straight line, CCA",
    "tilted-straight-line": "Tilted straight line",
    "annuity-hca": "Annuity, HCA",
    "annuity-cca": "Annuity, CCA",
    "annuity-fcm": "Annuity, FCM",
    "tilted-annuity": "Tilted annuity",
    "indexed-straight-line": "Indexed straight line",
    "indexed-tilted-annuity": "Indexed tilted annuity",
}
_UNIT = "In the cost's unit"
_PROPERTIES = (
    Column("recovers_cost", "NPV is cost", help="For a steady price trend, whatever it is."),
    Column("follows_prices", "Follows prices", help="The charge is in step with an entrant's."),
    Column("no_jump", "No jump", help="The charge does not jump when the asset is replaced."),
    Column("current_cost", "CCA", help="It works on current cost, not historical."),
    Column("maintains_capital", "FCM", help="It maintains financial capital."),
    Column("needs_no_book_value", "Needs no age", help="No book value or history is needed."),
)


def title_of(method: str, variant: str) -> str:
    return METHOD_TITLES[method] + ("" if variant == "standard" else f", {variant}")


def schedule(rows: pd.DataFrame, method: str, variant: str, style: Style) -> View:
    parts = {"cost_of_capital": "Cost of capital", "depreciation": "Depreciation"}
    if method in recovery.INDEXED:
        parts["cost_of_capital"] = "Return less indexation"
    if rows["revaluation"].any():
        parts["revaluation"] = "Revaluation"
    columns = (
        YEAR,
        *columns_in(style, charge="Charge", **parts, book_value="Book value"),
        DISCOUNT_FACTOR,
        Column("present_value", "Present value", style),
    )
    title = f"Charges: {title_of(method, variant)}"
    table = table_of(title, rows, columns, ("charge", *parts, "present_value"))
    return View("years", "Schedule", table, Plot(tuple(parts)[:2], _UNIT, "stack"))


def comparison(asset: Asset, method: str, variant: str, style: Style) -> list[View]:
    """Every method's NPV and properties (Van Dijk's table 20), and its charge in each year."""
    rows, charges, legend = [], {"year": asset.years}, {}
    for name, variants in recovery.METHODS.items():
        for kind, recover in variants.items():
            key, title = _key(name, kind), title_of(name, kind)
            charges[key] = recover(asset).charge
            npv = asset.present_value(charges[key])
            rated = recovery.PROPERTIES.get(recover, [None] * len(_PROPERTIES))
            words = [{True: "Yes", False: "No", None: ""}[each] for each in rated]
            rows.append((key, title, npv, *words))
            is_main = kind == "standard" and name not in recovery.INDEXED
            if is_main or (name, kind) == (method, variant):
                legend[key] = f"{title}: NPV {shown(npv, style)}"
    by_year = pd.DataFrame(charges).astype({"year": int})
    heading = "Each method's charge"
    drawn = table_of(heading, by_year, (YEAR, *columns_in(style, **legend)))
    plot = Plot(tuple(legend), f"Charge ({_UNIT.lower()})", "lines", drawn, _key(method, variant))

    columns = Column("method", "Method"), Column("npv", "NPV", style), *_PROPERTIES
    summary = pd.DataFrame(rows, columns=["key", *(column.name for column in columns)])
    titles = dict(zip(summary["key"], summary["method"], strict=True))
    return [
        View("methods", "Methods", table_of("Methods compared", summary, columns), plot),
        View(
            "charges", "Charges", table_of(heading, by_year, (YEAR, *columns_in(style, **titles)))
        ),
    ]


def entrant(rows: pd.DataFrame, style: Style) -> View:
    amounts = columns_in(
        style,
        replacement_value="Replacement value",
        charge="Incumbent's charge",
        entrant_charge="Entrant's charge",
        depreciation="Incumbent's depreciation",
        entrant_depreciation="Entrant's depreciation",
    )
    columns = YEAR, Column("trend", "Price trend", "percent"), *amounts
    table = table_of("Against an entrant who buys new that year", rows, columns)
    return View("entrant", "Entrant", table, Plot(("charge", "entrant_charge"), _UNIT))


def operating(asset: Asset, style: Style) -> View:
    amounts = columns_in(
        style,
        current_cost="Current-cost depreciation",
        cumulative="Cumulative",
        required="Required",
        backlog="Backlog",
        historical="Historical",
        supplementary="Supplementary",
        replacement_value="Replacement value",
    )
    rows, sums = recovery.operating_capital(asset), ("current_cost", "historical", "supplementary")
    table = table_of("Operating capital maintenance, straight line", rows, (YEAR, *amounts), sums)
    return View("ocm", "OCM", table, Plot(("backlog", "supplementary"), _UNIT, "bars"))


def financial(asset: Asset, style: Style) -> View:
    values = {"before_revaluation": "Opening book value", "after_revaluation": "Revalued"}
    flows = {
        "holding_gain": "Holding gain",
        "current_cost": "Current-cost depreciation",
        "depreciation": "FCM depreciation",
        "implicit_gain": "Tilted annuity's implicit gain",
    }
    rows, columns = recovery.financial_capital(asset), (YEAR, *columns_in(style, **values | flows))
    table = table_of("Financial capital maintenance, straight line", rows, columns, tuple(flows))
    return View("fcm", "FCM", table, Plot(("holding_gain", "implicit_gain"), _UNIT, "bars"))


def written_down(asset: Asset, style: Style) -> View:
    rates = columns_in(
        "percent",
        nominal_rate="Tilted rate, nominal base",
        indexed_rate="Tilted rate, indexed base",
        baseline_rate="Straight-line rate, indexed",
    )
    # Either base leaves the tilted annuity the same value.
    values = {"indexed_value": "Value left, tilted", "baseline_value": "Value left, straight line"}
    columns = YEAR, *rates, *columns_in(style, **values)
    title = "Depreciation rates on written-down value, and the values left"
    table = table_of(title, recovery.written_down_rates(asset), columns)
    return View("written_down", "Written down", table, Plot(tuple(values), _UNIT))


def _key(method: str, variant: str) -> str:
    return (method if variant == "standard" else f"{method}-{variant}").replace("-", "_")
