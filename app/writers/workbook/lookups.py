"""The Look-ups sheet: each deal's reference figures, and whether an edit has outrun them.

MHzPop decides which series, country and currency a deal needs, and those are fixed. The year
follows the award date, unless another year could change that decision.
"""

import numpy as np

from app.tables.formats import Style, listed
from app.tables.printable import printable
from app.writers.workbook.formulas import deal_link, numbered, or_missing
from app.writers.workbook.grid import MISSING, Grid, GridColumn, fixed, serials, step
from app.writers.workbook.inputs import (
    figure_prefix,
    fixed_deal_fields,
    grouped_by_award,
    rule_series,
    selections,
)
from app.writers.workbook.packages import has_packages, of_package, package_lookups
from valuation.arrays import Days, Floats, Ints, Mask, Texts
from valuation.engine.dataset import Dataset
from valuation.engine.lookup import (
    COUNTRIES,
    CURRENCIES,
    NONE,
    Figures,
    country_place,
    currency_place,
)
from valuation.engine.result import Result
from valuation.equations.dates import ONE_DAY, as_day
from valuation.inputs.reference import MONEY_SERIES


def figure_formula(name: str, scaled: bool, unneeded: str = "1") -> str:
    """The figure for the column `NAME_key`, times `NAME_scale` if it is `scaled`."""
    key = f"{{{name}_key}}"

    def found(column: str) -> str:
        return f"VLOOKUP({key},reference_figures,{column},keys_in_order)"

    value = found("COLUMNS(reference_figures)") + (f"*{{{name}_scale}}" if scaled else "")
    # A search by halves lands on a neighbour if the key is absent, so the key is confirmed.
    confirmed = or_missing(f'IF({found("1")}={key},{value},"{MISSING}")')
    return f'IF({key}="",{unneeded},{confirmed})'


def figure_prefixes(dataset: Dataset, figures: Figures) -> tuple[Texts, Floats]:
    """Each figure's key up to its year, or nothing if it is not needed; and its fixed rate."""
    usable = (figures.row != NONE) & ~np.isnan(figures.scale)
    rows = np.where(usable, figures.row, NONE)
    country, currency = (
        np.append(np.asarray(dataset.reference[name], dtype=object), "")[rows]
        for name in ("country", "currency")
    )
    country = np.where(usable, country, COUNTRIES[figures.country])
    if figures.series in MONEY_SERIES:
        wanted = np.append(CURRENCIES, "")[figures.currency]
        currency = np.where(usable, currency, wanted)
    prefixes = [figure_prefix(figures.series, *key) for key in zip(country, currency, strict=True)]
    needed = figures.needed | (figures.projected & usable)
    scale = np.where(usable & needed, figures.scale, 1.0)
    return np.where(needed, np.array(prefixes, dtype=object), ""), scale


def lookups_grid(result: Result, years: Ints) -> Grid:
    dataset, scenario, conversion = result.dataset, result.scenario, result.inputs.conversion
    index, count = dataset.index, dataset.count
    abroad = dataset.country != country_place(scenario.home)
    population = index.find(
        "population", dataset.country, dataset.award_year, scenario.nearest_year
    ).only(abroad)
    columns = [numbered(count, live=False), *deal_link(dataset)]
    columns.append(step("year", "Award year", "year", "{dates.award_year}", dataset.award_year))
    year_bound = _bound_by_settings(result)
    looked_up: dict[str, Floats] = {}
    wanted: tuple[tuple[str, str, Style, Figures], ...] = (
        ("population", "Population", "whole", population),
        ("country", "Country per dollar", "factor", conversion.country_figure),
        ("home", "Home per dollar", "factor", conversion.home_figure),
        ("foreign", "Price's currency", "factor", conversion.foreign_rate),
        ("local", "Local currency", "factor", conversion.local_rate),
    )
    for name, title, style, figures in wanted:
        if name in ("foreign", "local") and not conversion.foreign_rate.needed.any():
            continue
        own = ~dataset.is_national & (name == "population")
        steps, looked_up[name], bound = _figure_steps(dataset, name, title, style, figures, own)
        columns += steps
        year_bound |= bound
    first, last = _dates_covered(result, year_bound, years)
    fields = fixed_deal_fields(result)
    changes = [
        "NOT(EXACT({facts}," + '&" "&'.join(f"{{deals.{name}}}" for name in fields) + "))",
        "{band}<>{deals.band_mhz}",
        "{dates.award}<{first}",
        "{dates.award}>{last}",
        "YEAR({dates.valued_on})>MAX(years_year)",
        f"COUNT({','.join(f'{{{name}}}' for name in looked_up)})<{{found}}",
    ]
    if has_packages(dataset):  # Packages has been sorted.
        changes.append(of_package(dataset, "no", "{no}") + "<>{no}")
    found = sum(~np.isnan(values) for values in looked_up.values())
    # fmt: off
    columns += [
        fixed("fixed_rate", "Fixed rate from home's former currency", "factor",
              conversion.fixed_rate),
        fixed("facts", "Holds for", "text", _facts(dataset, fields),
              f"The deal's {listed(fields)} when it was exported."),
        fixed("band", "Holds for band", "number", dataset.numbers("band_mhz")),
        fixed("first", "Holds from", "date", serials(first), "The earliest award date for which "
              "the fixed look-ups, rules and pools are right."),
        fixed("last", "Holds to", "date", serials(last), "The latest such date."),
        fixed("found", "Figures found", "year", found, "Fewer than at export means that one is "
              "not where it was expected."),
    ]
    if scenario.conversion == "ppp":
        free = np.where(conversion.home_figure.needed, "", "blank")
        columns.append(fixed("ppp", "Own PPP must be", "text", np.where(
            conversion.own_ppp, "given", free), "Whether the deal had its own PPP at export. If "
            "that changes, it needs other look-ups."))
        changes.append('{ppp}=IF({deals.ppp}="","given","blank")')
    columns += package_lookups(result)
    columns.append(step(
        "outrun", "Needs MHzPop", "year", f"IFERROR(--OR({','.join(changes)}),1)", np.zeros(count),
        "1 if the deal has been edited in a way that the fixed values cannot follow.",
        role="result"))
    # fmt: on
    note = "The reference figures of each deal; 1 where none is needed. Do not sort this sheet."
    return Grid("Look-ups", "lookups", note, columns)


def _figure_steps(
    dataset: Dataset, name: str, title: str, style: Style, figures: Figures, own: Mask
) -> tuple[list[GridColumn], Floats, Mask]:
    """The columns that find a figure, its values, and whether they hold only in the award year."""
    prefixes, scale = figure_prefixes(dataset, figures)
    shift = np.where(figures.needed, figures.year_used - figures.year, 0)
    prefix, year = f"{{{name}_prefix}}", "{year}"
    columns = [fixed(f"{name}_prefix", "Series", "text", prefixes, unit=title)]
    if shift.any():
        columns.append(fixed(f"{name}_shift", "Years away", "year", shift, unit=title))
        year = f"({year}+{{{name}_shift}})"
    if scaled := bool((scale != 1).any()):
        columns.append(fixed(f"{name}_scale", "Fixed rate", "factor", scale, unit=title))
    unneeded = f'{prefix}=""'
    if name == "population":
        given = (each for each in ("population", "area") if each in dataset.fields_in_use)
        unneeded = f"OR({unneeded}," + ",".join(f'{{deals.{each}}}<>""' for each in given) + ")"
    keys = np.where((prefixes == "") | own, "", prefixes + " " + figures.year_used.astype(str))
    values = np.where(own, 1.0, figures.value)
    key = f'IF({unneeded},"",{prefix}&" "&{year})'
    columns += [
        step(f"{name}_key", "Key", "text", key, keys, unit=title),
        step(name, title, style, figure_formula(name, scaled), values, role="result"),
    ]
    # The euro area's rate serves a member, and a member's the area, only where it has none.
    countries = np.append(np.asarray(dataset.reference["country"], dtype=object), "")
    borrowed = (figures.row != NONE) & (countries[figures.row] != COUNTRIES[figures.country])
    return columns, values, figures.needed & ((shift != 0) | borrowed | np.isnan(values))


def _bound_by_settings(result: Result) -> Mask:
    dataset, scenario = result.dataset, result.scenario
    by_rules = grouped_by_award(result) | bool(rule_series(scenario))
    # Whether two countries that share a currency need a rate depends on when each took it up.
    shares_currency = (dataset.currency == currency_place(scenario.currency)) & (
        dataset.country != country_place(scenario.home)
    )
    return np.asarray((shares_currency & (scenario.conversion == "market")) | by_rules)


def _dates_covered(result: Result, year_bound: Mask, years: Ints) -> tuple[Days, Days]:
    dataset, award = result.dataset, result.dataset.award_day

    def opening(year: Ints) -> Days:
        return (year - 1970).astype("datetime64[Y]").astype("datetime64[D]")

    first = opening(np.where(year_bound, dataset.award_year, years[0]))
    last = opening(np.where(year_bound, dataset.award_year, years[-1]) + 1) - ONE_DAY
    rules = selections(result.scenario)
    borders = [as_day(each.from_date) for each in rules if each.from_date]
    borders += [as_day(each.to_date) + ONE_DAY for each in rules if each.to_date]
    for border in borders:
        first = np.where(award >= border, np.maximum(first, border), first)
        last = np.where(award < border, np.minimum(last, border - ONE_DAY), last)
    by_date = grouped_by_award(result) & (dataset.texts("award") == "")
    return np.where(by_date, award, first), np.where(by_date, award, last)


def _facts(dataset: Dataset, fields: list[str]) -> list[str]:
    def text(value: str | float) -> str:
        if isinstance(value, str):
            return printable(value, keep_lines=True)
        return "" if np.isnan(value) else f"{value:.0f}"

    rows = zip(*(dataset.texts(name).tolist() for name in fields), strict=True)
    return [" ".join(map(text, row)) for row in rows]
