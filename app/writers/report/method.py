"""The method in words and formulas, saying only what this scenario does."""

from collections.abc import Iterator
from string import Template

import numpy as np

from app.tables.formats import counted, listed, shown
from app.tables.settings import ASSUMPTIONS, setting_text, setting_title
from app.writers.report.document import Report
from app.writers.report.estimates import basis_words
from app.writers.report.rules import worded_rules
from app.writers.report_choices import SECTIONS
from valuation.engine.projections import AVERAGE_YEARS
from valuation.engine.result import Result
from valuation.equations.annuity import PERIODS_A_YEAR
from valuation.inputs.choices import ESTIMATORS, METHODS, PACKAGE_SPLITS, ROLL_FORWARDS
from valuation.inputs.countries import country_name
from valuation.inputs.scenario import Scenario, Selection

_WHOLE_YEARS = "[1 − ((1 + z) ÷ (1 + r))^{n}] ÷ (r − z)"
_PART_YEAR = "The term is n whole years and a last part f, which earns f of that year's cash flow."
_TIMINGS = {
    "year_end": (
        f"Cash flows arrive at each year's end (Frontier 2024, table 1). {_PART_YEAR}",
        f"F = {_WHOLE_YEARS} + f × (1 + z)^{{n}} ÷ (1 + r)^{{n + f}}",
    ),
    "mid_year": (
        f"Cash flows arrive at each year's middle†. {_PART_YEAR}",
        f"F = (1 + r)^{{1/2}} × {_WHOLE_YEARS} + f × (1 + z)^{{n}} ÷ (1 + r)^{{n + f/2}}",
    ),
    "acma": (
        "F is the formula that the Australian Communications and Media Authority (ACMA) "
        "published, in which cash flows arrive at each year's end and n is the term in years, with "
        "any fraction. For a part-year it is an approximation (Frontier 2024, appendix B).",
        f"F = {_WHOLE_YEARS}",
    ),
}


def write_method(report: Report, result: Result) -> None:
    scenario = result.scenario
    report.section(SECTIONS["method"])
    report.text(
        "Past prices were paid for other terms, at other dates and in other currencies. Each is "
        "restated as the price of the licence being valued, and the restated prices give the "
        f"estimate. {METHODS[scenario.method].words}{_departures(scenario)} A dagger (†) marks a "
        "choice that is MHzPop's, where Frontier is silent."
    )
    report.subsection("The tilted annuity")
    _annuity(report, result)
    report.subsection("From a deal to an estimate")
    steps = (
        ("Total price†", _total_price(result)),
        ("Per MHz per head", _PER_MHZ_PER_HEAD),
        ("Home currency", _conversion(scenario)),
        ("First-year cash flow", _FIRST_YEAR),
        ("Roll-forward", _roll_forward(scenario)),
        ("Re-basing", _REBASING),
        ("Estimate", _estimate(result)),
    )
    for number, (name, words) in enumerate(steps, 1):
        report.step(f"Step {number}. {name}", *words)
    report.subsection("Packages and regional lots")
    report.step("Packages†", *_packages(scenario))
    report.step("Regional lots†", *_LOTS[scenario.regional_lots])
    report.subsection("Which deals count")
    _rules(report, scenario)
    report.subsection("Dates and reference figures")
    report.bullets(_conventions(result))


def _departures(scenario: Scenario) -> str:
    changed = [
        f"the {setting_title(name).lower()} to “{setting_text(name, getattr(scenario, name))}” "
        f"in place of “{setting_text(name, usual)}”"
        for name, usual in METHODS[scenario.method].switches.items()
        if getattr(scenario, name) != usual
    ]
    return f" This scenario sets {listed(changed)}." if changed else ""


def _annuity(report: Report, result: Result) -> None:
    scenario = result.scenario
    report.step(
        "Price and cash flow",
        "A licence's price is the present value of cash flows that total A in the first year, grow "
        f"at a rate z, called the tilt, and are discounted at the weighted average cost of "
        f"capital (WACC), r. Here r is {_rate(scenario, 'wacc')} and z is "
        f"{_rate(scenario, 'tilt')} a year. F is the annuity factor.",
        "price = A × F(r, z, term)",
    )
    level = " Where r = z, the part that is divided by r − z becomes n ÷ (1 + r)."
    if scenario.timing in _TIMINGS:
        words, formula = _TIMINGS[scenario.timing]
        report.step("Timing", words + level, formula)
    else:
        periods = PERIODS_A_YEAR[scenario.timing]
        report.step(
            "Timing",
            f"Cash flows arrive {scenario.timing}, at the end of each of {periods} periods a year "
            "(Frontier 2024, appendix B). The term is n whole periods and a last part f. Dividing "
            f"by S makes A the sum of the first year's flows†. Where z = 0, S is {periods}; where "
            "r = z, the part that is divided by i − g becomes n ÷ (1 + i).",
            f"i = (1 + r)^{{1/{periods}}} − 1;   g = (1 + z)^{{1/{periods}}} − 1;   S = z ÷ g",
            "F = ([1 − ((1 + g) ÷ (1 + i))^{n}] ÷ (i − g) + f × (1 + g)^{n} ÷ (1 + i)^{n + f}) ÷ S",
        )
    if own := list(_own_rates(result)):
        report.step("Benchmarks' rates", " ".join(own))


def _own_rates(result: Result) -> Iterator[str]:
    for name, title, steps in (("wacc", "WACC", "steps 1 and 4"), ("tilt", "tilt", "step 4")):
        if count := int((~np.isnan(result.dataset.numbers(name))).sum()):
            deals = counted(count, "deal")
            yield f"In {steps}, a deal's own {title} replaces the scenario's, for {deals}."
    if result.scenario.benchmark_tilt == "moving_average":
        yield (
            "In step 4, a deal with no tilt of its own takes the mean of cash flow growth in "
            f"{country_name(result.scenario.home)} over the {AVERAGE_YEARS} years to its award, "
            "as Frontier suggests."
        )


def _total_price(result: Result) -> tuple[str, ...]:
    scenario, used = result.scenario, result.dataset.fields_in_use
    words = [
        "Instalments are equal and yearly, the first at the award. An annual fee falls at the "
        "start of each licence year, the first at the award and the last pro rata. Both are "
        "discounted at r."
    ]
    formulas, total = [], "total price = present value of the price"
    if "instalment_interest" in used:
        words.append(
            "Where k instalments include interest at a rate j, each is the price ÷ a(j, k), in "
            "which a(x, k) is the value at a rate x of k yearly payments of 1 in advance."
        )
        formulas.append("present value of the price = price × a(r, k) ÷ a(j, k)")
    if "fee_growth" in used:
        words.append("A fee that has a growth rate grows by it in each year after the first.")
    if scenario.deferred_start:
        words.append(
            "Where a licence starts after its award, the price is carried over the d years from "
            "payment to that start, and step 5 runs from there. Population and currency figures "
            "stay those of the award's year."
        )
        total += " × (1 + r)^{d}"
    else:
        words.append("No adjustment is made for a licence that starts after its award.")
    total += " + present value of the fees"
    if "other_costs" in used:
        added = (
            "are added at their present value" if scenario.include_other_costs else "are left out"
        )
        words.append(f"A deal's other costs, such as clearing the band, {added}.")
        total += " + other costs" * scenario.include_other_costs
    return " ".join(words), *formulas, total


def _packages(scenario: Scenario) -> tuple[str, ...]:
    split = PACKAGE_SPLITS[scenario.package_split]
    words = "A package is one purchase of several bands at one price, recorded as a row for each "
    words += f"band. {split.words}"
    if not split.weight:
        return (words,)
    return (
        f"{words} This is done at the end of step 1. A package that cannot be split in this way "
        "is left out, and never counts at its whole price.",
        f"a row's share = its {split.weight} ÷ the sum for the package",
    )


_LOT = (
    "A lot is a deal for one area of a country. It needs its own population, and is left out if it "
    "has none."
)
_LOTS = {
    "combined": (
        f"{_LOT} After step 6, the lots of one award and band that count make one benchmark: the "
        "mean of their adjusted prices, weighted by MHz × population.",
        "benchmark = Σ (adjusted price × MHz × population) ÷ Σ (MHz × population)",
    ),
    "separate": (f"{_LOT} Each lot counts as a benchmark of its own, however small its area.",),
}
_PER_MHZ_PER_HEAD = (
    "Bandwidth counts both directions, so 2×10 MHz is 20. The population is the deal's own if it "
    "has one, and otherwise its country's.",
    "unit price = total price ÷ MHz ÷ population",
)
_FIRST_YEAR = (
    "The annuity factor for the deal's own term turns its price into a cash flow (Frontier 2024, "
    "table 3).",
    "A = home price ÷ F(r, z, the deal's term)",
)
_REBASING = (
    "The rolled cash flow is valued over the term of the licence being priced, at the scenario's r "
    "and z (Frontier 2024, table 3).",
    "adjusted price = A × R × F(r, z, the licence's term)",
)


def _conversion(scenario: Scenario) -> tuple[str, ...]:
    home = country_name(scenario.home)
    if scenario.conversion == "market":
        return (
            f"Prices become {scenario.currency} at the award year's average market exchange rates, "
            "each per US dollar.",
            f"home price = unit price × rate for {scenario.currency} ÷ rate for the deal's "
            "currency",
        )
    return (
        f"Prices become {scenario.currency} at the award year's purchasing power parities (PPP), "
        "the rates at which two currencies buy the same goods. A "
        "deal's own PPP replaces its country's. A price quoted in a foreign currency first goes to "
        "the local one at that year's market rate.",
        f"home price = unit price × PPP of {home} ÷ PPP of the deal's country",
    )


def _roll_forward(scenario: Scenario) -> tuple[str, ...]:
    method = ROLL_FORWARDS[scenario.roll_forward]
    values = {name: setting_text(name, getattr(scenario, name)) for name in ASSUMPTIONS}
    values["dollar"] = "PPP" if scenario.conversion == "ppp" else "exchange rate"
    words, formula = (Template(text).substitute(values) for text in (method.words, method.formula))
    if change := scenario.real_price_change:
        words += (
            f" On top of that, prices are taken to {'fall' if change < 0 else 'rise'} by "
            f"{setting_text('real_price_change', abs(change))} a year†, over the t years from the "
            f"award to the licence's start. That real price change x is "
            f"{values['real_price_change']}."
        )
        formula = "R = (1 + x)^{t}" if formula == "R = 1" else f"{formula} × (1 + x)^{{t}}"
    return f"{words} R is the roll-forward factor.", formula


def _estimate(result: Result) -> tuple[str, ...]:
    scenario = result.scenario
    rest = (
        "Quartiles are those of Excel's QUARTILE.INC. The population is the licence's own if it "
        f"has one, and otherwise that of {country_name(scenario.home)}."
    )
    if len(result.bills):
        rest += " Where a licence has holdings, its MHz × population is the sum of theirs."
    if any(each.price for each in scenario.licences):
        rest += " Where a licence has a stated price, that replaces the estimate in its total."
    total = "total = estimate × MHz × population at the start"
    if not scenario.trend_date and (estimator := ESTIMATORS[scenario.statistic]).words:
        words = Template(estimator.words).substitute(home=country_name(scenario.home))
        return f"{words} {rest}", estimator.formula, total
    if not scenario.trend_date:
        words = f"The estimate is the {basis_words(scenario)} of the adjusted prices that count."
        return f"{words} {rest}", total
    return (
        "A Theil-Sen line†, which extreme prices hardly move, is fitted to the logs of the "
        "adjusted prices that count, against award date in years. Its slope b is the median of "
        "the slopes between all pairs with different dates, and a is the median of log price − b × "
        "date. The estimate is its value at T, "
        f"{shown(scenario.trend_date, 'date')}. {rest}",
        "estimate = e^{a + b × T}",
        total,
    )


def _rules(report: Report, scenario: Scenario) -> None:
    report.text(
        "A deal is a benchmark for a licence if its band lies in the licence's benchmark bands, "
        "ends included, unless it is excluded for a recorded reason, lacks a figure or is in a "
        "package that is not split."
    )
    sharing: dict[Selection, list[str]] = {}
    for licence in scenario.licences:
        rules = scenario.selection_for(licence)
        named = scenario.selection.without_deals | rules.without_deals
        sharing.setdefault(rules.replace(without_deals=named), []).append(licence.name)
    for selection, names in (sharing or {scenario.selection: []}).items():
        whom = f" for {listed(names)}" if len(sharing) > 1 else ""
        if sentences := [each.sentence for each in worded_rules(selection, scenario.home)]:
            report.text(f"The further rules†{whom} are:", leads=True)
            report.bullets(sentences)
        else:
            report.text(f"There is no further rule{whom}.")


def _conventions(result: Result) -> Iterator[str]:
    scenario, home = result.scenario, country_name(result.scenario.home)
    yield (
        "The years between two dates are the whole anniversaries, plus the days left over as a "
        "share of the next year. A term includes its expiry date. A date known only to the month "
        "counts as the 15th, and one known only to the year as 1 July†."
    )
    yield (
        "Reference figures are those of the award's calendar year. A currency and its successor "
        "convert at the legal fixed rate."
    )
    if near := scenario.nearest_year:
        yield (
            f"A figure up to {counted(near, 'year')} away stands in for a missing one, the earlier "
            "on a tie, and the deal is flagged†. A deal that still lacks a figure is left out."
        )
    else:
        yield "A deal that lacks a figure is left out. No other year's figure stands in."
    growth = f"by {_rate(scenario, 'population_growth')} a year"
    reference = result.dataset.reference
    projected = reference["country"][reference["series"] == "population_projection"]
    if projected.eq(scenario.home).any():
        growth = f"at the rates of its projection†, and beyond that {growth}"
    yield f"After its last figure, the population of {home} grows {growth}."
    rolled_by = ROLL_FORWARDS[scenario.roll_forward].inputs
    if "home_price_rise" in rolled_by or "us_price_rise" in rolled_by or scenario.basis_date:
        yield f"After its last figure, inflation is {_rate(scenario, 'inflation')} a year."
    if "per_dollar_at_start" in rolled_by:
        yield (
            f"After its last figure, the value of a dollar in {scenario.currency} moves each year "
            f"by (1 + inflation in {home}) ÷ (1 + US inflation)†."
        )
    if "cash_flow_rise" in rolled_by or scenario.benchmark_tilt == "moving_average":
        yield (
            "After its last figure, cash flow growth stays at the mean of its last "
            f"{AVERAGE_YEARS} years†."
        )


def _rate(scenario: Scenario, name: str) -> str:
    return setting_text(name, getattr(scenario, name))
