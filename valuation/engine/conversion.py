"""From a deal's currency to home currency, by PPP or at market rates."""

from dataclasses import dataclass

import numpy as np

from valuation.arrays import Floats, Ints, Mask
from valuation.engine.cases import Cases
from valuation.engine.dataset import Dataset, remembered
from valuation.engine.lookup import NONE, Figures, country_place, currency_place, fixed_rates
from valuation.inputs.currencies import adoption_year
from valuation.inputs.scenario import Scenario


@dataclass(frozen=True)
class Conversion:
    """The rates that take each deal to home currency. One that a deal does not need is 1."""

    foreign_rate: Figures  # the deal's currency per US dollar, if it is foreign to the country
    local_rate: Figures  # the country's currency per US dollar, likewise
    country_figure: Figures  # PPP or exchange rate, restated in the currency that it divides
    home_figure: Figures  # PPP or exchange rate, in home currency
    own_ppp: Mask
    country_per_dollar: Floats  # the deal's own PPP, else `country_figure`
    fixed_rate: Floats  # for a home deal in home's former currency; otherwise 1
    to_local: Floats  # fixed_rate × local_rate ÷ foreign_rate

    @property
    def figures(self) -> tuple[Figures, ...]:
        """The four look-ups."""
        return self.foreign_rate, self.local_rate, self.country_figure, self.home_figure


def dollar_series(scenario: Scenario) -> str:
    """The series that gives a currency per dollar under this scenario."""
    return "ppp" if scenario.conversion == "ppp" else "exchange_rate"


@remembered
def to_home_currency(dataset: Dataset, scenario: Scenario) -> Conversion:
    """The rates that each deal needs, each in the currency that it must be in."""
    cases, find = dataset.cases, dataset.index.find

    def per_dollar(series: str, country: Ints | int, currency: Ints) -> Figures:
        found = find(series, country, cases.award_year, scenario.nearest_year)
        if series == "exchange_rate":
            found = found.only(currency != currency_place("USD"))
        return found.in_currency(currency)

    home = country_place(scenario.home)
    home_currency = np.full(cases.count, currency_place(scenario.currency))
    by_ppp = scenario.conversion == "ppp"
    own_ppp = cases.has_ppp & by_ppp
    # At home the same figure would divide and multiply, so none is needed.
    at_home = (cases.country == home) & ~own_ppp
    fixed_rate = np.where(
        at_home & cases.priced_locally, fixed_rates(cases.currency, home_currency), 1.0
    )
    deal_rate = per_dollar("exchange_rate", cases.rate_country, cases.currency)
    home_figure = per_dollar(dollar_series(scenario), home, home_currency)

    if by_ppp:
        ppp = find("ppp", cases.country, cases.award_year, scenario.nearest_year)
        ppp_currency = np.where(ppp.row == NONE, cases.local_currency, ppp.currency)
        local_currency = np.where(at_home, home_currency, ppp_currency)
        linked = ~np.isnan(fixed_rates(cases.currency, local_currency))
        direct = (cases.currency == local_currency) | (cases.priced_locally & linked)
        foreign = ~direct & ~own_ppp
        country_figure = ppp.in_currency(np.where(direct, cases.currency, local_currency))
        unneeded = at_home
    else:
        local_currency, foreign = cases.local_currency, np.zeros(cases.count, dtype=bool)
        country_figure = deal_rate
        unneeded = (at_home & cases.priced_locally) | (
            (cases.currency == home_currency) & _same_rate(cases, scenario)
        )

    foreign_rate = deal_rate.only(foreign)
    local_rate = per_dollar("exchange_rate", cases.country, local_currency).only(foreign)
    country_figure = country_figure.only(~unneeded & ~own_ppp)
    to_local = fixed_rate * local_rate.value / foreign_rate.value
    case = cases.of_deal
    return Conversion(
        foreign_rate=foreign_rate.take(case),
        local_rate=local_rate.take(case),
        country_figure=country_figure.take(case),
        home_figure=home_figure.only(~unneeded).take(case),
        own_ppp=own_ppp[case],
        country_per_dollar=np.where(
            own_ppp[case], dataset.numbers("ppp"), country_figure.value[case]
        ),
        fixed_rate=fixed_rate[case],
        to_local=to_local[case],
    )


def _same_rate(cases: Cases, scenario: Scenario) -> Mask:
    """Whether home and the deal's country both had home's present currency by the award year."""
    adopted = adoption_year(scenario.currency, scenario.home)
    return ~cases.priced_before_adoption & (cases.award_year >= adopted)
