"""The deals in cases. Those in one case need the same figures, which are looked up only once."""

import numpy as np

from valuation.arrays import Ints, Mask, first_of_group, group_numbers
from valuation.engine.lookup import COUNTRIES, CURRENCIES, country_place, currency_place, places
from valuation.inputs.currencies import adoption_year, is_local, issuer, present_currency


class Cases:
    """`of_deal` gives each deal's case. Every other array has an entry a case."""

    def __init__(
        self, country: Ints, currency: Ints, award_year: Ints, has_ppp: Mask, is_national: Mask
    ) -> None:
        self.of_deal = group_numbers(country, currency, award_year, has_ppp, is_national)
        first = first_of_group(self.of_deal)
        self.count = len(first)
        self.country, self.currency = country[first], currency[first]
        self.award_year, self.has_ppp = award_year[first], has_ppp[first]
        self.is_national = is_national[first]  # It takes its country's population.
        self._classify_currencies()

    def _classify_currencies(self) -> None:
        pair = group_numbers(self.country, self.currency)
        first = first_of_group(pair)
        countries, currencies = COUNTRIES[self.country[first]], CURRENCIES[self.currency[first]]
        pairs = list(zip(countries.tolist(), currencies.tolist(), strict=True))
        local = [is_local(currency, country) for country, currency in pairs]
        rate_countries = [
            country if own else issuer(currency) or country
            for (country, currency), own in zip(pairs, local, strict=True)
        ]
        present = [present_currency(country) or "" for country, _ in pairs]
        adopted = [adoption_year(currency, country) for country, currency in pairs]
        self.priced_locally: Mask = np.array(local, dtype=bool)[pair]
        # The country whose exchange rate is that of the deal's currency.
        self.rate_country = places(country_place, rate_countries)[pair]
        self.local_currency = places(currency_place, present)[pair]
        self.priced_before_adoption: Mask = self.priced_locally & (
            self.award_year < np.array(adopted, dtype=np.int64)[pair]
        )
