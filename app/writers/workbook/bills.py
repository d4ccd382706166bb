"""The Bill workings and Bills sheets, and what a licence covers if it has holdings."""

import numpy as np
import pandas as pd

from app.tables.formats import Style, currency_sign, price_unit
from app.tables.workbook_layout import YES
from app.writers.workbook.basis import dated_columns
from app.writers.workbook.formulas import given_or, in_year, link, or_missing
from app.writers.workbook.grid import MISSING, Grid, GridColumn, fixed, step
from app.writers.workbook.results import price_charged, with_total
from app.writers.workbook.rows import blocks_of
from app.writers.workbook.years import Years
from valuation.arrays import Floats, Mask
from valuation.engine.result import Result

_NO_LICENCE = "The scenario has no licence of this name"
_DASH_FOR_NONE = '#,##0;-#,##0;"–"'


def coverage_steps(result: Result, years: Years) -> list[GridColumn]:
    """On Licence workings: the MHz and the people that a licence covers."""
    licences, home = result.licences, in_year("population", "YEAR({start})")
    people = np.array([each.population for each in licences], dtype=float)
    help = "The licence's own, else home's in the start year."
    if result.dataset.holdings.empty:
        own = given_or("licences.population", home)
        return [step("population", "Population", "whole", own, people, help, role="result")]

    def summed(name: str) -> str:
        unknown = f'COUNTIFS(held_targets_row,{{no}},held_{name},"{MISSING}")'
        return f'IF({unknown},"{MISSING}",SUMIFS(held_{name},held_targets_row,{{no}}))'

    held = [each.coverage for each in licences]
    starts = np.array([each.licence.start.year for each in licences], dtype=int)
    own = given_or("licences.population", "{home_population}")
    largest = "MAX(1,IF(held_targets_row={no},held_people,1))"
    largest = f'IF(ISNUMBER({{covered}}),{largest},"{MISSING}")'
    nation = f"IF(ISNUMBER({{home_population}}),{{home_population}},{largest})"
    unit = "Holdings"
    # fmt: off
    return [
        step("home_population", "Home population", "whole", home, years.at("population", starts),
             "Home's population in the year that the licence starts."),
        step("holdings", "Number billed", "year", 'COUNTIFS(held_targets_row,{no},held_mhz,">0")',
             [len(each.rows) for each in held], unit=unit),
        step("covered", "MHz × population", "whole", summed("covered"),
             [each.held_mhz @ each.people for each in held], unit=unit),
        step("weighted", "MHz × population × weight", "whole", summed("weighted"),
             [each.held_mhz @ (each.people * each.weight) for each in held], unit=unit),
        step("mean_weight", "Mean weight", "factor",
             or_missing("IF({covered}=0,1,{weighted}/{covered})"),
             [each.mean_weight for each in held],
             "Of its holdings, by MHz × population.", unit=unit),
        step("population", "Population", "whole", f"IF({{holdings}}=0,{own},{nation})", people,
             f"{help} With holdings it is home's or, lacking that, the largest holding's.",
             role="result", array=True),
        step("mhz", "National-equivalent bandwidth", "amount", "IF({holdings}=0,{licences.mhz},"
             + or_missing("{covered}/{population}") + ")", [each.mhz for each in licences],
             "Its holdings' MHz × population ÷ the population; its own MHz if it has none.",
             role="result", unit="MHz"),
    ]
    # fmt: on


def _by_holder(result: Result) -> pd.DataFrame:
    """Every holding, each holder's side by side, with its bill's numbers if it has one."""
    holdings = result.dataset.holdings.reset_index(drop=True)
    numbers = {each.licence.name: n for n, each in enumerate(result.licences, 1)}
    bills = result.bills.set_index("id").select_dtypes("number")
    rows = holdings[["id", "holder", "licence", "area", "excluded"]].join(bills, on="id")
    rows["number"] = [numbers.get(name, 0) for name in rows["licence"]]
    rows["holder_no"] = pd.factorize(rows["holder"], sort=True)[0] + 1
    return rows.sort_values(["holder_no", "number"], kind="stable")


def bill_grids(result: Result) -> list[Grid]:
    if result.dataset.holdings.empty:
        return []
    rows = _by_holder(result)
    workings = _bill_workings_grid(result, rows)
    return [workings, _bills_grid(result, rows, workings)]


def _bill_workings_grid(result: Result, rows: pd.DataFrame) -> Grid:
    ids, holders, licences, areas, reasons = (
        np.asarray(rows[name], dtype=object)
        for name in ("id", "holder", "licence", "area", "excluded")
    )
    places, numbers = rows.index.to_numpy(), rows["number"].to_numpy()
    status = np.where(reasons != "", "Excluded: " + reasons, np.where(numbers, "", _NO_LICENCE))
    sign = currency_sign(result.currency).strip()

    def if_billed(
        name: str,
        title: str,
        style: Style,
        formula: str,
        values: pd.Series,
        help: str = "",
        unit: str = "",
    ) -> GridColumn:
        shown = ["" if why else value for why, value in zip(status, values.tolist(), strict=True)]
        formula = f'IF({{status}}="",{or_missing(formula)},"")'
        role = "result" if unit.startswith(sign) and style == "whole" else "formula"
        return step(name, title, style, formula, shown, help, unit=unit, role=role)

    home, then = "{targets.home_population}", in_year("population", "{holdings.population_year}")
    people = (
        f'IF({{holdings.population}}="",IF({{holdings.share}}="",1,{{holdings.share}})*{home},'
        f'{{holdings.population}}*IF({{holdings.population_year}}="",1,{home}/{then}))'
    )
    price = price_charged(result, "INDEX(results_{},{{targets_row}})")
    matched = "0"
    if result.licences:
        matched = "SUMPRODUCT(EXACT(licences_name,{licence})*licences_no)"
    covered = rows["mhz"] * rows["population"]
    identity, place = link("holdings", ids, places)
    # fmt: off
    columns = [
        fixed("holder", "Holder", "text", holders),
        step("licence", "Licence", "text", '{holdings.licence}&""', licences),
        step("area", "Area", "text", '{holdings.area}&""', areas),
        if_billed("mhz", "Bandwidth", "number", "{holdings.mhz}", rows["mhz"], unit="MHz"),
        if_billed("people", "Population at the start", "whole", people, rows["population"],
                  "The holding's own, grown with home's from the year that it is for; or else its "
                  "share of home's."),
        if_billed("weight", "Weight", "number", given_or("holdings.weight", "1"), rows["weight"]),
        if_billed("mean_weight", "Mean weight", "factor", "{targets.mean_weight}",
                  rows["mean_weight"], "Of the licence's holdings, by MHz × population."),
        if_billed("price", "Price", "price", price, rows["price"],
                  "The licence's stated price, else its estimate.", price_unit(result.currency)),
        if_billed("bill", "Bill", "whole", "{price}*{mhz}*{people}*{weight}/{mean_weight}",
                  rows["bill"], "Price × MHz × population × weight ÷ mean weight.",
                  f"{sign} at the start"),
        *(each.labelled(if_billed(each.of_bill, each.bill_title, "whole", each.formula("{bill}"),
                                  rows[each.of_bill], each.help))
          for each in dated_columns(result)),
        step("status", "Why it has no bill", "text", f'IF({{holdings.include}}<>"{YES}",'
             f'"Excluded: "&{{holdings.excluded}},IF({{targets_row}}=0,"{_NO_LICENCE}",""))',
             status),
        if_billed("covered", "MHz × population", "whole", "{mhz}*{people}", covered),
        if_billed("weighted", "MHz × population × weight", "whole", "{covered}*{weight}",
                  covered * rows["weight"]),
        identity,
        fixed("no", "Holding no.", "year", places + 1),
        place,
        fixed("holder_no", "Holder no.", "year", rows["holder_no"].to_numpy()),
        fixed("targets_row", "Licence no.", "year", numbers, "0 if the scenario lacks it."),
        step("outrun", "Needs MHzPop", "year", "IFERROR(--OR(NOT(EXACT({holder},"
             f"{{holdings.holder}})),{matched}<>{{targets_row}}),1)", np.zeros(len(rows)),
             "1 if the holding's holder or licence has changed.", role="result"),
    ]
    # fmt: on
    note = "Each holding's bill, a holder at a time. Filter, but do not sort."
    return Grid("Bill workings", "held", note, columns, frozen=3, filtered=True)


def _bills_grid(result: Result, rows: pd.DataFrame, workings: Grid) -> Grid:
    sign, holder = currency_sign(result.currency).strip(), rows["holder_no"].to_numpy() - 1
    unpriced = (rows["mhz"].notna() & rows["bill"].isna()).to_numpy()

    def by_holder(values: pd.Series | Mask, unknown: Floats | None = None) -> Floats:
        sums = np.bincount(holder, np.nan_to_num(values)).astype(float)
        return sums if unknown is None else np.where(unknown > 0, np.nan, sums)

    def money(name: str, title: str, formula: str, values: Floats, **more: str) -> GridColumn:
        return step(name, title, "whole", formula, values, number_format=_DASH_FOR_NONE, **more)

    names = rows["holder"].unique().tolist()
    columns = [step("holder", "Holder", "text", "INDEX({block.holder},1)", names)]
    for number, each in enumerate(result.licences, 1):
        if (own := (rows["number"] == number).to_numpy()).any():
            whose = f"{{block.targets_row}},{number}"
            formula = f'IF(COUNTIFS({whose},{{block.bill}},"{MISSING}"),"{MISSING}",'
            formula += f"SUMIFS({{block.bill}},{whose}))"
            values = by_holder(rows["bill"] * own, by_holder(unpriced & own))
            columns.append(
                money(f"licence_{number}", each.licence.name, formula, values, unit=sign)
            )
    priced = by_holder(rows["bill"].notna())
    total = by_holder(rows["bill"], by_holder(unpriced) * (priced == 0))
    formula = f'IF(AND(COUNT({{block.bill}})=0,COUNTIF({{block.bill}},"{MISSING}")>0),"{MISSING}",'
    formula += "SUM({block.bill}))"
    help = "The holder's bills, each in the money of its own licence's start."
    unit = f"{sign} at each start"
    columns.append(money("total", "Total", formula, total, help=help, role="result", unit=unit))
    for dated in dated_columns(result):
        cells, amounts = f"{{block.{dated.of_bill}}}", rows[dated.of_bill]
        whole = f"AND(ISNUMBER({{total}}),COUNT({cells})=COUNT({{block.bill}}))"
        formula = f'IF({whole},SUM({cells}),"{MISSING}")'
        values = by_holder(amounts, priced - by_holder(amounts.notna()) + np.isnan(total))
        columns.append(
            dated.labelled(money(dated.name, dated.title, formula, values, help=dated.help))
        )
    summed = [each.column.name for each in columns[1:]]
    complete = f'COUNTIF(held_bill,"{MISSING}")=0', not unpriced.any()
    blocks = [*blocks_of(np.bincount(holder).tolist()), range(0)]  # The total has none.
    unheld = [
        e.licence.name for n, e in enumerate(result.licences, 1) if f"licence_{n}" not in summed
    ]
    caption = f"Not billed here, for want of holdings: {', '.join(unheld)}." * bool(unheld)
    return Grid(
        "Bills",
        "bills",
        "What each holder pays for each licence, and in all.",
        with_total(columns, "holder", summed, *complete),
        frozen=1,
        one_page=True,
        caption=caption,
        blocks=(workings, blocks),
    )
