"""From each deal's price to its first-year cash flow: the Dates and Workings sheets."""

import numpy as np

from app.tables.formats import currency_sign, price_unit
from app.tables.workbook_layout import YES
from app.writers.workbook.formulas import (
    DECIMAL_YEAR,
    annuity_steps,
    chosen,
    deal_link,
    decimal_year,
    given_or,
    in_year,
    numbered,
    or_missing,
    quantity,
    series,
    span_steps,
)
from app.writers.workbook.grid import MISSING, Grid, GridColumn, serials, step
from app.writers.workbook.packages import has_packages, of_package
from app.writers.workbook.years import Years
from valuation.engine.result import Result
from valuation.equations.annuity import in_advance_factor
from valuation.equations.dates import ONE_DAY, to_days


def dates_grid(result: Result, years: Years) -> Grid:
    dataset, inputs = result.dataset, result.inputs
    start = to_days(dataset.texts("licence_start"))
    end = to_days(dataset.texts("expiry")) + ONE_DAY
    paid = np.where(inputs.deferred, dataset.day_or_award("payment_date"), dataset.award_day)
    term_steps, term, _ = span_steps(
        "term", "Term", ("{start}", "{end}"), start, end, optional=True
    )
    deferral_steps, deferral, _ = span_steps(
        "deferral", "Deferral", ("{paid}", "{valued_on}"), paid, inputs.valued_on
    )
    # fmt: off
    columns = [
        numbered(dataset.count),
        *deal_link(dataset),
        step("award", "Award date", "date", "{deals.award_date}", serials(dataset.award_day)),
        step("award_year", "Award year", "year", "YEAR({award})", dataset.award_year),
        step("award_time", "Decimal year", "amount", decimal_year("{award}"), dataset.award_time,
             number_format=DECIMAL_YEAR),
        step("start", "Licence start", "date", given_or("deals.licence_start"), serials(start),
             unit="Term"),
        step("end", "Day after expiry", "date", f'IF({{deals.expiry}}="","{MISSING}",'
             "{deals.expiry}+1)", serials(end), unit="Term"),
        *term_steps,
        step("term", "Term from dates", "amount", term, dataset.dated_term, "Anniversaries, plus "
             "the days left over as a share of the days to the next.", role="result", unit="years"),
        step("valued_on", "Valued on", "date",
             f'IF(deferred_start="{YES}",MAX({{award}},N({{start}})),{{award}})',
             serials(inputs.valued_on), "The award, or a deferred start. The roll-forward begins "
             "here."),
        step("paid", "Carried from", "date", 'IF(AND({valued_on}>{award},{deals.payment_date}<>""),'
             "{deals.payment_date},{award})", serials(paid), unit="Deferral"),
        *deferral_steps,
        step("deferral", "Years deferred", "amount", deferral, inputs.years_deferred, "From "
             "payment to a deferred start.", role="result"),
        *years.position_steps("{valued_on}", decimal_year("{valued_on}"), "{award_year}",
                              inputs.valued_on, dataset.award_year),
    ]
    # fmt: on
    note = "Each deal's dates as years, and where its roll-forward begins."
    return Grid("Dates", "dates", note, columns, filtered=True)


def workings_grid(result: Result, lookups: Grid) -> Grid:
    dataset, scenario, steps = result.dataset, result.scenario, result.steps
    inputs = result.inputs
    annuity, factor, _ = annuity_steps(
        "annuity",
        "Annuity",
        ("{deal_wacc}", "{deal_tilt}", "{term}"),
        (inputs.deal_wacc, inputs.deal_tilt, dataset.term),
        scenario.timing,
    )

    def or_zero(field: str) -> str:
        return f"N({{deals.{field}}})" if field in dataset.fields_in_use else "0"

    to_local, per_dollar = "{lookups.fixed_rate}", "{lookups.country}"
    if "foreign" in lookups.places:
        to_local = or_missing(to_local + "*{lookups.local}/{lookups.foreign}")
    if scenario.conversion == "ppp":
        to_local = f'IF({{deals.ppp}}="",{to_local},1)'
        per_dollar = given_or("deals.ppp", per_dollar)
    average, people = (in_year(name, "{dates.award_year}") for name in ("average", "population"))
    usual_tilt = f"IF({chosen('benchmark_tilt', 'moving_average')},{average},tilt)"
    people = f"IF({{deals.country}}=home,{people},{{lookups.population}})"
    if "area" in dataset.fields_in_use:  # A lot never takes its country's.
        people = f'IF({{deals.area}}="",{people},"{MISSING}")'
    unit, sign = price_unit(result.currency), currency_sign(result.currency).strip()
    # fmt: off
    columns = [
        numbered(dataset.count),
        *deal_link(dataset),
        quantity("price", "{deals.price}", dataset.numbers("price"), unit="deal's currency"),
        quantity("currency", "{deals.currency}", dataset.texts("currency")),
        quantity("term", given_or("deals.term_years", "{dates.term}"), dataset.term),
        quantity("deal_wacc", given_or("deals.wacc", "wacc"), inputs.deal_wacc),
        quantity("deal_tilt", given_or("deals.tilt", usual_tilt), inputs.deal_tilt),
        quantity("instalments", given_or("deals.instalments", "1"),
                 dataset.given_or("instalments", 1.0)),
        quantity("instalment_factor", "PV({deal_wacc},{instalments},-1,0,1)/"
                 f"PV({or_zero('instalment_interest')},{{instalments}},-1,0,1)",
                 steps.instalment_factor),
        quantity("deferral_factor", "(1+{deal_wacc})^{dates.deferral}", steps.deferral_factor),
        step("fee_net", "Fee growth net of discount", "factor",
             f"(1+{or_zero('fee_growth')})/(1+{{deal_wacc}})",
             (1 + inputs.fee_growth) / (1 + inputs.deal_wacc),
             "The present value of each year's fee ÷ the one before."),
        step("fee_factor", "Fee factor", "factor", or_missing(series("{fee_net}", "INT({term})")
             + "+({term}-INT({term}))*{fee_net}^INT({term})"),
             in_advance_factor(inputs.deal_wacc, dataset.term, inputs.fee_growth),
             "The present value of a fee that begins at 1 and is paid at the start of each "
             "licence year, the last pro rata."),
        quantity("fees_value", or_missing("N({deals.annual_fee})*{fee_factor}"), steps.fees_value,
                 unit="deal's currency"),
        *_total_steps(result),
        quantity("covered_population", given_or("deals.population", people),
                 inputs.covered_population, unit="people"),
        quantity("per_mhz_pop", or_missing("{total_price}/{deals.mhz}/{covered_population}"),
                 steps.per_mhz_pop, unit="deal's currency"),
        quantity("to_local", to_local, inputs.to_local),
        quantity("country_per_dollar", per_dollar, inputs.country_per_dollar),
        quantity("home_per_dollar", "{lookups.home}", inputs.home_per_dollar, unit=sign),
        quantity("home_price", or_missing("{per_mhz_pop}*{to_local}/{country_per_dollar}*"
                 "{home_per_dollar}"), steps.home_price, unit=unit),
        *annuity,
        quantity("deal_annuity_factor", factor, steps.deal_annuity_factor),
        quantity("first_year", or_missing("{home_price}/{deal_annuity_factor}"), steps.first_year,
                 role="result", unit=unit),
    ]
    # fmt: on
    note = "From each deal's price to its first-year cash flow in home currency, a step a column."
    return Grid("Workings", "workings", note, columns, filtered=True)


def _total_steps(result: Result) -> list[GridColumn]:
    """To the total price, by way of other costs and a package's share if any deal has them."""
    dataset, inputs, steps, unit = result.dataset, result.inputs, result.steps, "deal's currency"
    columns, total = [], "{price}*{instalment_factor}*{deferral_factor}+{fees_value}"
    if "other_costs" in dataset.fields_in_use:
        added = f'IF(include_other_costs="{YES}",N({{deals.other_costs}}),0)'
        columns.append(quantity("costs_added", added, inputs.costs_added, unit=unit))
        total += "+{costs_added}"
    if has_packages(dataset):
        share = of_package(dataset, "package_share", "1")
        columns += [
            quantity("whole_price", or_missing(total), steps.whole_price, unit=unit),
            quantity("package_share", share, inputs.package_share),
        ]
        total = "{whole_price}*{package_share}"
    return [*columns, quantity("total_price", or_missing(total), steps.total_price, unit=unit)]
