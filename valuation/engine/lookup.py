"""Finding reference figures for many deals at once, and keeping track of which were used."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from valuation.arrays import Days, Floats, Ints, Mask
from valuation.engine.columns import FieldValues, field_values
from valuation.engine.deal_messages import DealMessage, by_case
from valuation.equations.dates import FIRST_YEAR, LAST_YEAR
from valuation.inputs.countries import EURO_AREA, country_name, country_names
from valuation.inputs.currencies import KEPT_CODES, adoption_year, currency_codes, last_successor
from valuation.inputs.reference import series_noun

# Countries and currencies are handled as their places in these, so that look-ups are indexing.
COUNTRIES = pd.Index([*country_names(), EURO_AREA], dtype=object)
CURRENCIES = pd.Index(sorted(currency_codes()), dtype=object)
YEARS = np.arange(FIRST_YEAR, LAST_YEAR + 1)
NONE = -1

_COUNTRY_PLACES = {code: place for place, code in enumerate(COUNTRIES)}
_CURRENCY_PLACES = {code: place for place, code in enumerate(CURRENCIES)}
_LINE = np.array([_CURRENCY_PLACES[last_successor(code)[0]] for code in CURRENCIES])
_UNITS = np.array([last_successor(code)[1] for code in CURRENCIES])
# From the currency of each row to that of each column. The first of both is for NONE.
_FIXED_RATES = np.where(_LINE[:, None] == _LINE, _UNITS / _UNITS[:, None], np.nan)
_FIXED_RATES = np.pad(_FIXED_RATES, (1, 0), constant_values=np.nan)


def country_place(code: str) -> int:
    """A country's place in `COUNTRIES`; NONE if it has none."""
    return _COUNTRY_PLACES.get(code, NONE)


def currency_place(code: str) -> int:
    """A currency's place in `CURRENCIES`; NONE if it has none."""
    return _CURRENCY_PLACES.get(code, NONE)


def places(place_of: Callable[[str], int], codes: Iterable[str]) -> Ints:
    """`country_place` or `currency_place` of each code."""
    return np.fromiter(map(place_of, codes), np.int64)


def country_places(codes: FieldValues) -> Ints:
    """Where each country is in `COUNTRIES`."""
    which, distinct = codes.coded
    return places(country_place, distinct)[which]


def currency_places(codes: FieldValues, days: Days) -> Ints:
    """Where each currency is in `CURRENCIES`. A code that outlived its unit means the new one."""
    which, distinct = codes.coded
    found = places(currency_place, distinct)[which]
    for code, (new, day) in KEPT_CODES.items():
        rows = np.flatnonzero(found == currency_place(code))
        found[rows[days[rows] >= np.datetime64(day)]] = currency_place(new)
    return found


def fixed_rates(source: Ints, target: Ints) -> Floats:
    """`currencies.fixed_rate` for arrays: NaN where the law fixes none."""
    return _FIXED_RATES.take((source + 1) * len(_FIXED_RATES) + (target + 1))


@dataclass(frozen=True)
class Figures:
    """One reference figure for each deal, and where it came from."""

    series: str
    country: Ints  # asked for, as a place in COUNTRIES
    year: Ints  # asked for
    needed: Mask
    row: Ints  # in the reference table, or NONE
    year_used: Ints
    value: Floats  # after `scale`. NaN where it is missing, and 1 where it is not needed
    scale: Floats  # the fixed rate from the figure's own currency to `currency`
    currency: Ints  # the unit of `value`, as a place in CURRENCIES, or NONE
    projected: Mask  # carried on from the figure in `row`, which is the last

    @cached_property
    def missing(self) -> Mask:
        """The deals that need a figure which the study lacks."""
        return self.needed & np.isnan(self.value)

    def only(self, needed: Mask) -> "Figures":
        """The same figures, needed only by these deals."""
        return self.but(needed=self.needed & needed, value=np.where(needed, self.value, 1.0))

    def where(self, chosen: Mask, other: "Figures") -> "Figures":
        """These figures where `chosen`, and the other's elsewhere."""
        either = {n: np.where(chosen, getattr(self, n), getattr(other, n)) for n in _ARRAYS}
        return self.but(**either)

    def take(self, positions: Ints) -> "Figures":
        """The entries at these positions."""
        return _TakenFigures(self, positions)

    def in_currency(self, currency: Ints) -> "Figures":
        """Restated at legal fixed rates. A figure in an unrelated currency becomes missing."""
        scale = np.where(self.needed, fixed_rates(self.currency, currency), 1.0)
        return self.but(value=self.value * scale, scale=self.scale * scale, currency=currency)

    def but(self, **arrays: Any) -> "Figures":
        """The same figures, with these arrays in place of their own."""
        kept = {name: getattr(self, name) for name in _ARRAYS if name not in arrays}
        return Figures(self.series, **kept, **arrays)

    def gap(self) -> DealMessage:
        """Names each missing figure."""

        def phrase(country: int, year: int, unusable: int) -> str:
            unit = "" if unusable == NONE else f", in {CURRENCIES[unusable]}"
            return f"{figure_name(self.series, country, year)}{unit}"

        unusable = np.where(self.row == NONE, NONE, self.currency)
        return DealMessage(self.missing, by_case(phrase, self.country, self.year, unusable))

    def flag(self, *, if_projected: bool = True) -> DealMessage:
        """Names each figure that is another year's, or, with `if_projected`, is projected."""

        def phrase(country: int, year: int, used: int, projected: bool) -> str:
            how = f"is projected from {used}" if projected else f"is {used}'s"
            return f"{figure_name(self.series, country, year)} {how}"

        where = self._stands_in if if_projected else self._stands_in & ~self.projected
        columns = self.country, self.year, self.year_used, self.projected
        return DealMessage(where, by_case(phrase, *columns))

    @cached_property
    def _stands_in(self) -> Mask:
        return np.asarray(self.needed & ~self.missing & (self.year_used != self.year))


_ARRAYS = tuple(field.name for field in fields(Figures) if field.name != "series")


class _TakenFigures(Figures):
    """Many deals share a few figures, so an array with an entry a deal is made only when read."""

    _source: Figures
    _positions: Ints

    def __init__(self, source: Figures, positions: Ints) -> None:
        vars(self).update(series=source.series, _source=source, _positions=positions)

    def __getattr__(self, name: str) -> Any:
        if name not in _ARRAYS:
            raise AttributeError(name)
        return getattr(self._source, name).take(self._positions)

    @cached_property
    def missing(self) -> Mask:
        return self._source.missing.take(self._positions)

    def take(self, positions: Ints) -> Figures:
        return self._source.take(self._positions[positions])

    def gap(self) -> DealMessage:
        return self._source.gap().among(self._positions)

    def flag(self, *, if_projected: bool = True) -> DealMessage:
        return self._source.flag(if_projected=if_projected).among(self._positions)


def figure_name(series: str, country: int, year: int | str) -> str:
    """A figure as a sentence names it, such as “PPP for Germany, 2015”."""
    return f"{series_noun(series)} for {country_name(COUNTRIES[country])}, {year}"


class ReferenceIndex:
    """A checked `reference_table`, arranged by series, country and year."""

    def __init__(self, table: pd.DataFrame) -> None:
        self.table = table
        column = field_values(table, {})
        self._series, self._series_names = column["series"].coded
        self._country = country_places(column["country"])
        # Each has one more entry, which the row NONE picks.
        self._year = np.append(column["year"].values.astype(np.int64), 0)
        self._value = np.append(column["value"].values, np.nan)
        # A figure is in its year's last unit.
        next_year = (self._year[:-1] - 1969).astype("datetime64[Y]")
        self._currency = np.append(currency_places(column["currency"], next_year), NONE)
        self._grids: dict[str, Ints] = {}

    def find(self, series: str, country: Ints | int, year: Ints, nearest_year: int = 0) -> Figures:
        """Each country's figure for its year, or the nearest allowed: the earlier on a tie."""
        grid = self._grid(series)
        countries = np.broadcast_to(country, year.shape)
        row = grid[countries, year - FIRST_YEAR]
        for distance in range(1, nearest_year + 1):
            if not len(wanting := np.flatnonzero(row == NONE)):
                break
            earlier, later = (
                grid[
                    countries[wanting],
                    np.clip(year[wanting] + step - FIRST_YEAR, 0, len(YEARS) - 1),
                ]
                for step in (-distance, distance)
            )
            row[wanting] = np.where(earlier == NONE, later, earlier)
        return Figures(
            series=series,
            country=countries,
            year=year,
            needed=np.ones(year.shape, dtype=bool),
            row=row,
            year_used=np.where(row == NONE, year, self._year[row]),
            value=self._value[row],
            scale=np.ones(year.shape),
            currency=self._currency[row],
            projected=np.zeros(year.shape, dtype=bool),
        )

    def last_year(self, series: str, country: int) -> int | None:
        """The year of a country's last figure in a series, if it has any."""
        years = YEARS[self._grid(series)[country] != NONE]
        return int(years[-1]) if len(years) else None

    def _grid(self, series: str) -> Ints:
        """The row of each figure, by country and year. The country NONE has none."""
        if series not in self._grids:
            shape = len(COUNTRIES) + 1, len(YEARS)
            rows = np.flatnonzero((self._series_names == series)[self._series])
            if not len(rows):
                return np.broadcast_to(NONE, shape)
            grid = np.full(shape, NONE, dtype=np.int64)
            grid[self._country[rows], self._year[rows] - FIRST_YEAR] = rows
            if series == "exchange_rate":
                self._share_euro_rate(grid)
            self._grids[series] = grid
        return self._grids[series]

    def _share_euro_rate(self, grid: Ints) -> None:
        """The euro has one rate: the area's serves its members, and a member's the area."""
        area = grid[country_place(EURO_AREA)]
        members = {
            place: since
            for place, code in enumerate(COUNTRIES)
            if (since := adoption_year("EUR", code))
        }
        for place, since in members.items():
            in_euros = self._currency[grid[place]] == currency_place("EUR")
            np.copyto(area, grid[place], where=(area == NONE) & (since <= YEARS) & in_euros)
        for place, since in members.items():
            np.copyto(grid[place], area, where=(grid[place] == NONE) & (since <= YEARS))
