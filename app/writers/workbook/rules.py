"""The Rules and Left out sheets, and the steps for the rules that formulas apply themselves."""

from dataclasses import replace

import numpy as np
import pandas as pd

from app.tables import workbook_layout as layout
from app.tables.settings import setting_field
from app.tables.table import Column
from app.writers.workbook.formulas import given_or, numbered
from app.writers.workbook.grid import Grid, GridColumn, fixed, label, step
from app.writers.workbook.inputs import field_column, yes_or_no
from app.writers.workbook.packages import of_package, whole_reserves
from app.writers.workbook.rows import AdjustedRows
from valuation.arrays import Floats, Texts
from valuation.engine.dataset import Dataset
from valuation.engine.licence_estimate import LicenceEstimate
from valuation.engine.result import Result
from valuation.engine.selection import RULE_SERIES, Filters, apply_filters
from valuation.equations.packages import premium_met
from valuation.inputs.scenario import Scenario, Selection

PREMIUM = replace(setting_field(Selection, "min_premium"), at_least=0)
_LEFT_OUT = "Left out of this scenario: "
_NO_RESERVE = "Rule: it has no reserve price"
_TOO_LITTLE = "Rule: sold for less than the least premium over its reserve price"


def _rule_sets(scenario: Scenario) -> list[tuple[str, int | str, Selection]]:
    """Whose each is, that licence's number, and the rules. The scenario's come first."""
    own = [(each.name, n, each.selection) for n, each in enumerate(scenario.licences, 1)]
    return [("The scenario", "", scenario.selection), *((a, n, s) for a, n, s in own if s)]


def _has_live_premium(dataset: Dataset) -> bool:
    return "reserve_price" in dataset.fields_in_use


def fixed_rules(licence: LicenceEstimate) -> Filters:
    """What a licence's rules find, without those that formulas apply."""
    scenario = licence.scenario.model_copy(update={"selection": Selection()})
    premium = {"min_premium": None} if _has_live_premium(licence.dataset) else {}
    selection = licence.selection.model_copy(update={"without_deals": {}, **premium})
    return apply_filters(licence.dataset, scenario, selection)


def rules_grid(result: Result) -> Grid:
    owners, numbers, rules = zip(*_rule_sets(result.scenario), strict=True)
    columns = {
        name: fixed(name, declared.title or name, "text", [_text(each, name) for each in rules])
        for name, declared in Selection.model_fields.items()
        if name != "without_deals"
    }
    if _has_live_premium(result.dataset):
        columns[PREMIUM.name] = field_column(PREMIUM, [each.min_premium for each in rules], "input")
    whose = label("owner", "Rules of", owners), fixed("number", layout.RULES_OWNER, "year", numbers)
    note = "Which deals in a licence's bands count. A licence's own rules replace the scenario's."
    return Grid(layout.RULES, "rules", note, [*whose, *columns.values()], frozen=1)


def _text(selection: Selection, name: str) -> str:
    value = getattr(selection, name)
    parts = value if isinstance(value, tuple) else () if value is None else (value,)
    separator = layout.RANGE_SEPARATOR if name in RULE_SERIES else layout.LIST_SEPARATOR
    return separator.join(str(part).removesuffix(".0") for part in parts)


def _omissions(scenario: Scenario) -> pd.DataFrame:
    rows = [
        (owner, number, deal, why)
        for owner, number, rules in _rule_sets(scenario)
        for deal, why in rules.without_deals.items()
    ]
    return pd.DataFrame(rows, columns=["owner", "number", "id", "reason"], dtype=object)


def left_out_grid(scenario: Scenario) -> Grid | None:
    if (rows := _omissions(scenario)).empty:
        return None
    owners, numbers, ids, reasons = (rows[name].to_numpy() for name in rows.columns)
    # fmt: off
    columns = [
        numbered(len(rows), live=False),
        fixed("id", layout.DEAL_ID, "text", ids),
        label("owner", "Rules of", owners),
        fixed("number", layout.RULES_OWNER, "year", numbers),
        yes_or_no("applies", layout.LEAVE_OUT, np.ones(len(rows), dtype=bool)),
        label("reason", layout.REASON, reasons, width=60),
        step("words", "Status on Adjusted", "text",
             f'IF({{applies}}="{layout.YES}","{_LEFT_OUT}"&{{reason}},"")', _LEFT_OUT + reasons,
             width=60),
        fixed("facts", "Holds for", "text", [f"{n} {i}" for n, i in zip(numbers, ids, strict=True)],
              "The licence's number and the deal's ID when they were exported."),
    ]
    # fmt: on
    note = "The deals that this scenario leaves out. Choose No to bring one back. Do not sort."
    return Grid(layout.LEFT_OUT, "omitted", note, columns)


def omission_steps(result: Result, rows: AdjustedRows) -> list[GridColumn]:
    """On Adjusted: the row of Left out that names the deal, and then its words."""
    omitted, ids = _omissions(result.scenario), result.dataset.texts("id")[rows.deal]
    places = {key: at for at, key in enumerate(zip(omitted["number"], omitted["id"], strict=True))}
    said = np.append(_LEFT_OUT + omitted["reason"].to_numpy(), "")
    columns: list[GridColumn] = []
    formula, words = "", np.full(len(ids), "", dtype=object)
    for name, title, numbers in (
        ("omitted_by_scenario", "For the scenario", [""] * len(ids)),
        ("omitted_by_licence", "For the licence", (rows.licence + 1).tolist()),
    ):
        at = np.array([places.get(key, -1) for key in zip(numbers, ids, strict=True)], dtype=int)
        if (named := at >= 0).any():
            place = np.where(named, at + 1, np.nan)
            columns.append(fixed(name, title, "year", place, unit="Place on Left out"))
            own = f'IF({{{name}}}="","",INDEX(omitted_words,{{{name}}}))'
            formula = f'IF({own}="",{formula},{own})' if formula else own
            words = np.where(named, said[at], words)
    return [*columns, step("omitted", "Left out", "text", formula, words)] if columns else []


def least_premiums(result: Result) -> Floats:
    return np.array([each.selection.min_premium for each in result.licences], dtype=float)


def least_premium_steps(result: Result) -> list[GridColumn]:
    """On Licence workings: the least premium of each licence's rules."""
    if not _has_live_premium(result.dataset):
        return []
    own = np.array([each.selection is not None for each in result.scenario.licences], dtype=bool)
    formula = given_or("rules.min_premium", '""')
    return [
        fixed("rules_row", "Place on Rules", "year", np.where(own, np.cumsum(own), 0) + 1),
        GridColumn(Column.of(PREMIUM), least_premiums(result), formula, blank=""),
    ]


def premium_steps(result: Result, rows: AdjustedRows) -> list[GridColumn]:
    """On Adjusted: the reserve that a deal's price stands against, and whether it is far enough
    over."""
    dataset = result.dataset
    if not _has_live_premium(dataset):
        return []
    reserve, least = whole_reserves(dataset)[rows.deal], least_premiums(result)[rows.licence]
    met = premium_met(dataset.numbers("price")[rows.deal], reserve, least)  # type: ignore[arg-type]
    words: Texts = np.select(
        [np.isnan(least) | met, np.isnan(reserve)], ["", _NO_RESERVE], _TOO_LITTLE
    )
    own = given_or("deals.reserve_price")
    enough = "{deals.price}>={reserve}*(1+{targets.min_premium})*(1-premium_slack)"
    # fmt: off
    return [
        step("reserve", "Whole reserve price", "whole", of_package(dataset, "reserve", own),
             reserve, "The deal's reserve price, or the sum of its package's.",
             unit="deal's currency"),
        step("premium", "Least premium's verdict", "text", 'IF({targets.min_premium}="","",'
             f'IF(ISNUMBER({{reserve}}),IF({enough},"","{_TOO_LITTLE}"),"{_NO_RESERVE}"))',
             words.astype(object), "Why the rule for the least premium leaves the deal out."),
    ]
    # fmt: on
