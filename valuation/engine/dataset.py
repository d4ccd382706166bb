"""A study's tables as arrays, prepared once and shared by every scenario."""

from collections import defaultdict, deque
from collections.abc import Callable, Hashable
from functools import cached_property, wraps
from typing import Any, TypeVar, cast

import numpy as np
import pandas as pd

from valuation.arrays import Days, Floats, Ints, Mask, Texts, first_of_group, group_numbers
from valuation.engine.cases import Cases
from valuation.engine.columns import FieldValues, field_values
from valuation.engine.lookup import (
    ReferenceIndex,
    country_places,
    currency_places,
)
from valuation.equations.dates import calendar_year, decimal_years, known_terms
from valuation.inputs.deals import DEAL_FIELDS
from valuation.inputs.holdings import holding_table
from valuation.inputs.packages import package_rows

Work = TypeVar("Work", bound=Callable[..., Any])
_NO_HOLDINGS = holding_table()
_MOST_REMEMBERED = 8  # results of each function


class Dataset:
    """A study's checked deals, figures and holdings. None may be altered afterwards.

    Columns that the deals share with an `earlier` dataset's are not read again.
    """

    def __init__(
        self,
        deals: pd.DataFrame,
        reference: pd.DataFrame | ReferenceIndex,
        holdings: pd.DataFrame | None = None,
        earlier: "Dataset | None" = None,
    ) -> None:
        self.deals, self.holdings = deals, _NO_HOLDINGS if holdings is None else holdings
        self.index = (
            reference if isinstance(reference, ReferenceIndex) else ReferenceIndex(reference)
        )
        self.count = len(deals)
        self.memory: dict[Hashable, deque[tuple[dict[str, Any], Any]]] = defaultdict(
            lambda: deque(maxlen=_MOST_REMEMBERED)
        )

        self._fields: dict[str, FieldValues] = field_values(
            deals, earlier._fields if earlier else {}
        )
        self._held = field_values(self.holdings, {})
        self.country = country_places(self._fields["country"])
        self.award_day = self._fields["award_date"].days
        self.currency = currency_places(self._fields["currency"], self.award_day)
        self.award_year = calendar_year(self.award_day)
        self.dated_term = known_terms(
            self._fields["licence_start"].days, self._fields["expiry"].days
        )
        self.term = self.given_or("term_years", self.dated_term)
        self.excluded, self.is_lot = self.given("excluded"), self.given("area")
        self.packages = package_rows(self.texts("package"))
        self.is_national = ~self.given("population") & ~self.is_lot
        self.cases = Cases(
            self.country, self.currency, self.award_year, self.given("ppp"), self.is_national
        )

    @property
    def reference(self) -> pd.DataFrame:
        """The table of reference figures."""
        return self.index.table

    def with_tables(
        self, deals: pd.DataFrame, reference: pd.DataFrame, holdings: pd.DataFrame
    ) -> "Dataset":
        """A dataset of these tables, reusing whatever was prepared from the same objects."""
        if reference is not self.reference:
            return Dataset(deals, reference, holdings, self)
        same = deals is self.deals and holdings is self.holdings
        return self if same else Dataset(deals, self.index, holdings, self)

    def numbers(self, field: str) -> Floats:
        """A numeric field of every deal; NaN where it is blank."""
        return self._fields[field].values

    def texts(self, field: str) -> Texts:
        """Any field of every deal."""
        return self._fields[field].values

    def given(self, field: str) -> Mask:
        """The deals in which a field is not blank."""
        return self._fields[field].given

    def held(self, field: str) -> FieldValues:
        """A field of every holding."""
        return self._held[field]

    def given_or(self, field: str, fallback: Floats | float) -> Floats:
        """A numeric field, with `fallback` where it is blank."""
        if not self.given(field).any():
            return np.broadcast_to(np.asarray(fallback, dtype=float), self.count)
        return np.where(self.given(field), self.numbers(field), fallback)

    def day_or_award(self, field: str) -> Days:
        """A date field, with the award date where it is blank."""
        days = self._fields[field].days
        return np.where(np.isnat(days), self.award_day, days)

    @cached_property
    def awards(self) -> Ints:
        """A number for each deal's award: a country's deals with one name in one year.

        Deals whose award has no name are one award if they have one date.
        """
        return group_numbers(*self._award_keys)

    @cached_property
    def award_bands(self) -> Ints:
        """A number for each deal, from 0, shared by those of one award and band."""
        return group_numbers(*self._award_keys, self.numbers("band_mhz"))

    @cached_property
    def first_lots(self) -> Ints:
        """For each lot, the row of the first lot of its award and band. For any other, its own."""
        rows, lots = np.arange(self.count), np.flatnonzero(self.is_lot)
        if len(lots):
            groups = group_numbers(self.award_bands[lots])
            rows[lots] = lots[first_of_group(groups)][groups]
        return rows

    @cached_property
    def billed_holdings(self) -> dict[str, Ints]:
        """The rows of the holdings that are not excluded, by their licence's name."""
        (codes, names), billed = self.held("licence").coded, ~self.held("excluded").given
        return {
            names[at]: np.flatnonzero(billed & (codes == at)) for at in pd.unique(codes[billed])
        }

    @cached_property
    def fields_in_use(self) -> list[str]:
        """The deals' fields, less the occasional ones that no deal has."""
        return [
            n for n, field in DEAL_FIELDS.items() if not field.occasional or self.given(n).any()
        ]

    @cached_property
    def award_time(self) -> Floats:
        """Each award date as a decimal year."""
        return decimal_years(self.award_day)

    @cached_property
    def positions(self) -> dict[str, int]:
        """Each deal's row, by its ID."""
        return {deal_id: row for row, deal_id in enumerate(self.texts("id"))}

    @cached_property
    def _award_keys(self) -> tuple[Ints, Ints, Ints]:
        name, distinct = self._fields["award"].coded
        if (unnamed := distinct == "").any():
            dates, _ = self._fields["award_date"].coded
            name = np.where(unnamed[name], len(distinct) + dates, name)
        return name, self.award_year, self.country


def remembered(work: Work) -> Work:
    """Keep the results of `work(dataset, scenario, ...)`, so that a new WACC repeats no look-up.

    A result is reused for any scenario that agrees on every setting that `work` read.
    """

    @wraps(work)
    def recall(dataset: Dataset, scenario: Any, *more: Hashable) -> Any:
        kept = dataset.memory[work, *more]
        for settings, result in tuple(kept):
            if all(getattr(scenario, name) == value for name, value in settings.items()):
                return result
        watched = _WatchedScenario(scenario)
        result = work(dataset, watched, *more)
        kept.appendleft((watched.settings_read, result))
        return result

    return cast(Work, recall)


class _WatchedScenario:
    def __init__(self, scenario: Any) -> None:
        self._scenario = scenario
        self.settings_read: dict[str, Any] = {}

    def __getattr__(self, name: str) -> Any:
        # A method is bound to its own scenario, so a result that called one is never shared.
        value = self.settings_read[name] = getattr(self._scenario, name)
        return value
