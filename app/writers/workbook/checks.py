"""The Checks sheet, and the verdicts that other sheets take from it.

A result *differs* from MHzPop's as soon as an input is changed, which is what the workbook is
for. A check *fails* when an edit is one that the formulas cannot follow.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from app.tables import workbook_layout as layout
from app.tables.formats import Style
from app.tables.reference import RATE_SERIES
from app.tables.table import Column
from app.writers.workbook.assumptions import assumption_field
from app.writers.workbook.basis import dated_columns
from app.writers.workbook.grid import FIRST_ROW, MISSING, Cell, Grid, GridColumn, label, plain, step
from app.writers.workbook.inputs import licence_field, limits, rule_series
from app.writers.workbook.licences import has_fixed_slope
from app.writers.workbook.rows import licence_blocks
from app.writers.workbook.rules import PREMIUM
from valuation.engine.result import Result
from valuation.equations.annuity import LONGEST_TERM
from valuation.inputs.deals import DEAL_FIELDS
from valuation.inputs.fields import Field
from valuation.inputs.holdings import HOLDING_FIELDS
from valuation.inputs.reference import SERIES

AGREES, DIFFERS, FAILED = "OK", "Differs", "FAILED"
# How each verdict begins, which also picks its colour.
GOOD, CHANGED, BAD = "Agrees", "Changed", "Do not rely"
_RESULT, _MODEL, _ALLOCATION = "Result", "Model", "Allocation"
_GAPS = "0.0E+00"
_RESULTS = ("count", "q1", "median", "q3", "mean", "geometric_mean", "estimate", "total")

# By sheet: the columns that show whether a row has been added or deleted.
_FILLED = {
    "deals": ("no", "id", "price"),
    "holdings": ("no", "id", "mhz"),
    "reference": ("key", "value"),
    "licences": ("no", "name"),
    "rules": ("owner", "outliers"),
    "omitted": ("no", "id"),
    **dict.fromkeys(("dates", "lookups", "workings", "packages", "adjusted"), ("no",)),
    **dict.fromkeys(("targets", "held", "weights"), ("no",)),
    "years": ("year",),
}
_NUMBERED = {"lookups": "no", "licences": "no", "omitted": "no", "years": "year"}
_SIDE_BY_SIDE = (
    ("adjusted", "pool", "Pools"),
    ("adjusted", "lots", "Lots"),
    ("weights", "lots", "Lots"),
    ("packages", "package", "Packages"),
    ("held", "holder_no", "Holders"),
)


class _Check(NamedTuple):
    what: str
    formula: str
    expected: Any = 0  # By default, the formula counts faults.
    style: Style = "year"
    kind: str = _MODEL
    licence: str = ""


def verdict(fingerprint: str) -> Cell:
    good = f"{GOOD} with MHzPop: these are the results of fingerprint {fingerprint}."
    changed = f"{CHANGED} since export: these are not the results of fingerprint {fingerprint}."
    bad = f"{BAD} on these results: the formulas cannot follow an edit. See Checks."
    failed = f'COUNTIFS(checks_kind,"{_MODEL}",checks_outcome,"<>{AGREES}")'
    differs = f'COUNTIF(checks_outcome,"{DIFFERS}")'
    return Cell(good, formula=f'IF({failed},"{bad}",IF({differs},"{changed}","{good}"))')


def allocation_verdict() -> Cell:
    good = f"{GOOD} with Results: each licence's present values add to its estimate."
    bad = f"{BAD} on this sheet: a check has failed, or a term outlasts its rows. See Checks."
    return Cell(good, formula=f'IF(COUNTIF(checks_outcome,"{FAILED}"),"{bad}","{good}")')


def checks_grid(result: Result, grids: dict[str, Grid]) -> Grid:
    checks = [
        *_results(result, grids),
        *_bills(grids),
        *_structure(result, grids),
        *_fixed_values(grids),
        *_inputs(result, grids),
        *_holdings_and_basis(result, grids),
    ]
    here = [Cell(c.expected, c.style, formula=c.formula) for c in checks]
    expected = [Cell(MISSING if c.expected != c.expected else c.expected, c.style) for c in checks]
    gap = "IF(ISNUMBER({expected}),ABS({here}-{expected})/IF({expected}=0,1,ABS({expected})),"
    gap = f"IFERROR({gap}--NOT(EXACT({{here}},{{expected}}))),1)"
    outcome = f'IF({{gap}}<=tolerance,"{AGREES}",IF({{kind}}="{_RESULT}","{DIFFERS}","{FAILED}"))'
    columns = [
        label("kind", "Kind", [check.kind for check in checks]),
        label("licence", "Licence", [check.licence for check in checks]),
        label("what", "Check", [check.what for check in checks], width=58),
        GridColumn(Column("here", "In this workbook", "number"), here, width=24),
        GridColumn(Column("expected", "From MHzPop", "number"), expected, role="fixed", width=24),
        step("gap", "Relative difference", "number", gap, [0] * len(checks), number_format=_GAPS),
        step("outcome", "Outcome", "text", outcome, [AGREES] * len(checks), role="result"),
    ]
    note = "Each result against MHzPop's, and whether the formulas can follow every edit."
    return Grid("Checks", "checks", note, columns, frozen=0, filtered=True)


def _results(result: Result, grids: dict[str, Grid]) -> Iterator[_Check]:
    results, adjusted = grids["results"], grids["adjusted"]
    if result.licences:
        for key in ("total", *(each.name for each in dated_columns(result))):
            cell, total = results.cell(key, len(result.licences)), getattr(result, key)
            total = np.nan if total is None else total
            yield _Check(results[key].column.title, cell, total, "whole", _RESULT)
    for row, (each, block) in enumerate(zip(result.licences, licence_blocks(result), strict=True)):
        name = each.licence.name
        for key in _RESULTS:
            column, value = results[key].column, float(results[key].values[row])
            yield _Check(column.title, results.cell(key, row), value, column.style, _RESULT, name)
        prices, total = f"SUM({adjusted.area('adjusted', block)})", np.nansum(each.adjusted)
        yield _Check("Sum of every adjusted price", prices, total, "price", _RESULT, name)
        shares = f"SUMIFS(allocation_share,allocation_no,{row + 1})"
        shares = f"IF(ISNUMBER({results.cell('estimate', row)}),{shares},1)"
        yield _Check("Its years' shares of value", shares, 1, "percent", _ALLOCATION, name)


def _bills(grids: dict[str, Grid]) -> Iterator[_Check]:
    if (bills := grids.get("bills")) is None:
        return
    total = plain(bills["total"].values[-1])
    yield _Check(
        "Total of the bills", bills.cell("total", bills.count - 1), total, "whole", _RESULT
    )
    # Weights move money between holdings and leave the total alone, so each bill has its own part.
    held = grids["held"]
    amounts = np.array([np.nan if each == "" else each for each in held["bill"].values])
    marked = np.nansum(amounts * held["no"].values)
    what = "Sum of every bill × its holding's number"
    yield _Check(what, "SUMPRODUCT(held_bill,held_no)", marked, "whole", _RESULT)


def _neighbours(grid: Grid, name: str) -> tuple[str, str]:
    """A column without its last row, and without its first."""
    return grid.area(name, range(grid.count - 1)), grid.area(name, range(1, grid.count))


def _structure(result: Result, grids: dict[str, Grid]) -> Iterator[_Check]:
    yield _Check("Deals that need MHzPop: see the last column of Look-ups", "SUM(lookups_outrun)")
    for prefix, names in _FILLED.items():
        if grid := grids.get(prefix):
            filled = ",".join(f"COUNTA({grid.to_the_end(name)})" for name in names)
            yield _Check(f"Rows on {grid.title}", f"MAX({filled})", grid.count)
    # An import would read a column that the study did not use, but no formula would.
    for grid, fields in (
        (grids["deals"], list(DEAL_FIELDS.values())),
        (grids["licences"], [licence_field("price")]),
    ):
        headings = f"{grid.title}!${FIRST_ROW - 1}:${FIRST_ROW - 1}"
        if added := [
            f'COUNTIF({headings},"{f.title}")' for f in fields if f.name not in grid.places
        ]:
            yield _Check(f"Inputs added as columns on {grid.title}", "+".join(added))
    for prefix, name in _NUMBERED.items():
        if (grid := grids.get(prefix)) and grid.count > 1:
            above, below = _neighbours(grid, name)
            yield _Check(
                f"Rows out of order on {grid.title}", f"SUMPRODUCT(--({below}<>{above}+1))"
            )
    for prefix, name, what in _SIDE_BY_SIDE:
        if (grid := grids.get(prefix)) and name in grid.places and grid.count > 1:
            above, below = _neighbours(grid, name)
            yield _Check(f"{what} out of order on {grid.title}", f"SUMPRODUCT(--({below}<{above}))")
    for prefix, grid in grids.items():
        if "moved" in grid.places:
            what = f"{grid['moved'].unit}: rows changed on {grid.title}"
            yield _Check(what, f"SUM({prefix}_moved)")
    for prefix in sorted(grids.keys() & {"packages", "weights"}):
        if (weight := grids[prefix]["weight"]).role == "fixed":
            sizes = np.array([np.nan if isinstance(v, str) else v for v in weight.values])
            marked = np.nansum(sizes**2 * grids[prefix]["no"].values)
            formula = f"SUMPRODUCT({prefix}_weight,{prefix}_weight,{prefix}_no)"
            what = f"Fixed values: the weights on {grids[prefix].title}, squared × deal no."
            yield _Check(what, formula, marked, "number")
    if packages := grids.get("packages"):
        what = "Rows that disagree with their package: see Packages"
        yield _Check(what, "SUM(packages_differs)", sum(packages["differs"].values))
    if "omitted" in grids:
        changed = 'SUMPRODUCT(1-EXACT(omitted_facts,omitted_number&" "&omitted_id))'
        yield _Check(f"Fixed values changed on {layout.LEFT_OUT}", changed)
    if "weights" in grids:
        yield _Check("Rows on Weights that a sort has misplaced", "SUM(weights_outrun)")
        if "omitted" in grids:
            back = f'COUNTIF(omitted_applies,"{layout.NO}")'
            yield _Check("Deals brought back, which have no weight in the model", back)
    adjusted = grids["adjusted"]
    for row, (each, block) in enumerate(zip(result.licences, licence_blocks(result), strict=True)):
        name, own = each.licence.name, f"COUNTIF({adjusted.area('targets_row', block)},{row + 1})"
        yield _Check("Its rows in their place on Adjusted", own, len(block), licence=name)
        if has_fixed_slope(result):
            logs, times = (adjusted.area(column, block) for column in ("value_log", "time"))
            what = "Benchmarks behind the trend's fixed slope"
            yield _Check(what, f"SUM({logs})", np.log(each.values).sum(), "factor", licence=name)
            yield _Check(
                f"{what}: dates", f"SUM({times})", each.times.sum(), "amount", licence=name
            )
    key = 'TRIM(reference_series&" "&reference_country&" "&reference_currency&" "&reference_year)'
    yield _Check("Figures that no longer match their key", f"SUMPRODUCT(--(reference_key<>{key}))")
    for series in rule_series(result.scenario):
        edited = f'SUMPRODUCT((reference_series="{series}")*(reference_value<>reference_exported))'
        yield _Check(f"{SERIES[series].title}: changed figures, which the rules used", edited)
    edited = "SUMPRODUCT(--(reference_value<>reference_exported))"
    yield _Check("Reference figures changed", edited, kind=_RESULT)


def _fixed_values(grids: dict[str, Grid]) -> Iterator[_Check]:
    assumptions, licences, rules = grids["assumptions"], grids["licences"], grids["rules"]
    for cell in (*assumptions["value"].values, *grids["conventions"]["value"].values):
        if cell.role == "fixed":
            style: Style = "text" if isinstance(cell.value, str) else "number"
            yield _Check(f"Fixed value: {cell.name}", cell.name, cell.value, style)
    for row, name in enumerate(licences["name"].values):
        for end in ("low", "high"):
            what, band = f"Fixed value: {licences[end].column.title}", licences[end].values[row]
            yield _Check(what, licences.cell(end, row), band, "number", licence=name)
    for row, owner in enumerate(rules["owner"].values):
        columns = [each for each in rules.columns if each.role == "fixed"]
        joined = '&" "&'.join(rules.cell(each.column.name, row) for each in columns)
        words = " ".join(" ".join(str(each.values[row]) for each in columns).split())
        yield _Check(
            "Fixed values: rules", f"TRIM({joined})", words, "text", licence=owner * (row > 0)
        )


def _inputs(result: Result, grids: dict[str, Grid]) -> Iterator[_Check]:
    def faults(cells: str, field: Field, count: int) -> str:
        if field.choices:
            return f"{count}-" + "-".join(f'COUNTIF({cells},"{each}")' for each in field.choices)
        least, most = limits(field)
        # Joined with &, a number takes the reader's own decimal mark, as a criterion must.
        inside = f'COUNTIFS({cells},">="&{least:.15G},{cells},"<="&{most:.15G})'
        return f"{count if field.required else f'COUNTA({cells})'}-{inside}"

    for cell in grids["assumptions"]["value"].values:
        if cell.role == "input":
            field = assumption_field(cell.name, result.scenario)
            yield _Check(f"Unusable value: {field.title}", faults(cell.name, field, 1))
    choice = Field("include", layout.INCLUDE, "choice", "", choices=(layout.YES, layout.NO))
    fields = {"deals": DEAL_FIELDS, "holdings": HOLDING_FIELDS, "rules": {PREMIUM.name: PREMIUM}}
    for prefix, grid in grids.items():
        for name, title in ((c.column.name, c.column.title) for c in grid.columns if c.allowed):
            field = fields.get(prefix, {}).get(name, choice)
            field = licence_field(name) if prefix == "licences" else field
            what = f"Unusable values on {grid.title}: {title}"
            yield _Check(what, faults(f"{prefix}_{name}", field, grid.count))
    term = Field("term", "Term", "number", "", required=True, above=0, at_most=LONGEST_TERM)
    for prefix, owners in (("workings", "Deals"), ("targets", "Licences")):
        what = f"{owners} without a usable term"
        yield _Check(what, faults(f"{prefix}_term", term, grids[prefix].count))
    free = "SUMPRODUCT((deals_price=0)*(deals_annual_fee=0)*ISNUMBER(deals_no))"
    yield _Check("Deals with no price and no fee", free)
    both = 'SUMPRODUCT((licences_expiry<>"")*(licences_term_years<>""))'
    yield _Check("Licences with both an expiry and a term", both)
    outside = "SUMPRODUCT(--ISTEXT(targets_roll_index))"
    yield _Check("Licences that start outside the years on Years", outside)
    rates = "+".join(
        f'COUNTIFS(reference_series,"{name}",reference_value,">-1",reference_value,"<=0")'
        for name in RATE_SERIES
    )
    unusable = f'{grids["reference"].count}-(COUNTIF(reference_value,">0")+{rates})'
    yield _Check("Unusable values on Reference", unusable)


def _holdings_and_basis(result: Result, grids: dict[str, Grid]) -> Iterator[_Check]:
    if result.scenario.basis_date:
        outside = "1-COUNTIF(years_year,YEAR(basis_date))"
        yield _Check("A basis date outside the years on Years", outside)
    if "holdings" not in grids:
        return
    yield _Check("Holdings that need MHzPop: see Bill workings", "SUM(held_outrun)")
    both = 'SUMPRODUCT((holdings_population<>"")*(holdings_share<>""))'
    yield _Check("Holdings with both a population and a share", both)
    undated = 'SUMPRODUCT((holdings_population="")*(holdings_population_year<>""))'
    yield _Check("Holdings with a population's year and no population", undated)
    outside = "COUNT(holdings_population_year)"
    outside += "-SUMPRODUCT(COUNTIF(holdings_population_year,years_year))"
    yield _Check("Holdings whose population's year is not on Years", outside)
