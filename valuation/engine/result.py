"""The valuation of a scenario: its estimates, and the workings behind them as tables."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import fields
from functools import cached_property
from operator import attrgetter
from typing import Any

import numpy as np
import pandas as pd

from valuation.arrays import Mask
from valuation.engine.bills import BasisMoney, bills_table, unbilled_table
from valuation.engine.chain import DealNumbers, LicenceSteps, value_deals
from valuation.engine.dataset import Dataset
from valuation.engine.deal_inputs import deal_inputs
from valuation.engine.deal_messages import message_texts
from valuation.engine.frames import ByRun, frame, of_columns
from valuation.engine.glossary import QUANTITIES
from valuation.engine.licence_estimate import LicenceEstimate, Summary, value_licences
from valuation.engine.missing import missing_figures
from valuation.engine.notes import Note, result_notes
from valuation.engine.packages import with_packages_split
from valuation.errors import InputError
from valuation.inputs.deals import deal_problems, deal_table, with_ids
from valuation.inputs.fields import Problem, Rows
from valuation.inputs.holdings import holding_problems, holding_table, with_holding_ids
from valuation.inputs.reference import reference_problems, reference_table
from valuation.inputs.scenario import Scenario

_DEAL_COLUMNS = (
    *("id", "country", "award", "award_date", "band_mhz", "mhz", "price", "currency"),
    *("area", "package", "reserve_price"),
    *("instalments", "instalment_interest", "annual_fee", "fee_growth", "other_costs"),
)
_SOURCE_COLUMNS = ("to_check", "source")
_SUMMARY_TYPES: dict[str, Any] = {
    "licence": object,
    "count": int,
    **dict.fromkeys((*Summary._fields, "estimate", "mhz", "term", "population", "total"), float),
    "lacking": int,
    "notes": object,
}


def estimate(
    deals: Rows, reference: Rows, scenario: Scenario | Mapping[str, Any], holdings: Rows = ()
) -> "Result":
    """Value a scenario's licences from deals and reference figures, as DataFrames or records.

    With `holdings`, the result has their bills. Raises `InputError` for the first
    row or setting that cannot be used.
    """
    deal_rows, figure_rows = deal_table(deals, warn=True), reference_table(reference, warn=True)
    holding_rows = holding_table(holdings, warn=True)
    _refuse("Deals", deal_problems(deal_rows))
    _refuse("Holdings", holding_problems(holding_rows))
    _refuse("Reference figures", reference_problems(figure_rows))
    if not isinstance(scenario, Scenario):
        scenario = Scenario.from_values(scenario)
    return Result(
        Dataset(with_ids(deal_rows), figure_rows, with_holding_ids(holding_rows)), scenario
    )


class Result:
    """What `estimate` returns. Its tables are built when first read.

    Programs may rely on `scenario`, `currency`, `total`, `real_total`, `present_value`, `notes`,
    `summary`, `workings`, `adjusted`, `bills`, `unbilled`, `missing_figures` and `allocation`.
    """

    def __init__(self, dataset: Dataset, scenario: Scenario, hindsight: bool = True) -> None:
        self.dataset, self.scenario = dataset, scenario
        self.currency = scenario.currency
        self.inputs = with_packages_split(
            dataset, scenario, deal_inputs(dataset, scenario), hindsight
        )
        self.steps = value_deals(self.inputs, scenario.timing)
        self.licences = value_licences(
            dataset, scenario, self.inputs, self.steps, scenario.licences
        )
        totals = [licence.total for licence in self.licences if licence.total is not None]
        self.total = sum(totals) if totals else None

    @property
    def notes(self) -> tuple[Note, ...]:
        """Cautions about the total. Each licence's are in `summary`."""
        return tuple(result_notes(self))

    @property
    def real_total(self) -> float | None:
        """The total in the money of the basis date; None without one, or without inflation."""
        return self._dated_total("real_total")

    @property
    def present_value(self) -> float | None:
        """The total, discounted at the WACC to the basis date; None without one."""
        return self._dated_total("present_value")

    def _dated_total(self, column: str) -> float | None:
        if self.total is None or column not in self.summary:
            return None
        amounts = self.summary[column][self.summary["total"].notna()]
        return None if amounts.isna().any() else float(amounts.sum())

    @cached_property
    def bills(self) -> pd.DataFrame:
        """One row for each holding that is billed, with every number that its bill comes from."""
        return bills_table(self.dataset, self.licences, self.scenario.basis_date is not None)

    @cached_property
    def unbilled(self) -> pd.DataFrame:
        """The holdings that are excluded or have no licence here, each with its `reason`."""
        return unbilled_table(self.dataset, self.licences)

    @cached_property
    def counted_deals(self) -> Mask:
        """The deals that are a benchmark for at least one licence."""
        return self.deals_in(self.licences, lambda each: each.included)

    @cached_property
    def lacking_deals(self) -> Mask:
        """The deals that some licence would count, if the study had their figures."""
        return self.deals_in(self.licences, lambda each: each.lacking)

    def deals_in(
        self, licences: Iterable[LicenceEstimate], chosen: Callable[[LicenceEstimate], Mask | slice]
    ) -> Mask:
        """The deals that are `chosen`, of those in its bands, for any of these licences."""
        found = np.zeros(self.dataset.count, dtype=bool)
        for each in licences:
            found[each.positions[chosen(each)]] = True
        return found

    def licence(self, name: str) -> LicenceEstimate:
        """The estimate for the licence of this name."""
        for each in self.licences:
            if each.licence.name == name:
                return each
        raise InputError(f"Scenario “{self.scenario.name}” has no licence “{name}”.", "licence")

    def allocation(self, licence: str) -> pd.DataFrame | None:
        """A licence's estimate spread over its years; None if it has no estimate."""
        return self.licence(licence).allocation

    @cached_property
    def summary(self) -> pd.DataFrame:
        """One row a licence. Where there is no figure it is NaN, and `notes` says why."""
        rows: list[dict[str, Any]] = [
            {
                "licence": each.licence.name,
                "count": each.count,
                **(each.summary._asdict() if each.summary else {}),
                "estimate": each.estimate,
                "mhz": each.mhz,
                "term": each.licence.term,
                "population": each.population,
                "total": each.total,
                "stated_price": each.licence.price,
                "lacking": int(each.lacking.sum()),
                "notes": "; ".join(note.text for note in each.notes),
            }
            for each in self.licences
        ]
        columns = list(_SUMMARY_TYPES.items())
        if any(each.licence.price for each in self.licences):
            columns.append(("stated_price", float))
        if self.scenario.basis_date:
            columns += ("real_total", float), ("present_value", float)
            for row, each in zip(rows, self.licences, strict=True):
                money, total = BasisMoney(each), np.nan if each.total is None else each.total
                row.update(real_total=money.real(total), present_value=money.present_value(total))
        return of_columns({n: np.array([r.get(n) for r in rows], kind) for n, kind in columns})

    @cached_property
    def workings(self) -> pd.DataFrame:
        """One row a deal: the steps that do not depend on the licence, and what it lacks."""
        count = self.dataset.count
        return frame(
            [np.arange(count)],
            self._deal_steps()
            | {"lacks": message_texts(self.inputs.gaps, count)}
            | {"flags": message_texts([*self.inputs.unsplit, *self.inputs.flags], count)},
        )

    @cached_property
    def adjusted(self) -> pd.DataFrame:
        """One row for each licence and each deal in its bands, one column a step."""
        return self.adjusted_for(*self.licences)

    def adjusted_for(self, *licences: LicenceEstimate) -> pd.DataFrame:
        """The rows of `adjusted` for these licences."""

        def by_licence(name: str, dtype: type = float) -> ByRun:
            return ByRun(list(map(attrgetter(name), licences)), dtype)

        return frame(
            [each.positions for each in licences],
            {"licence": by_licence("licence.name", object)}
            | self._deal_steps()
            | {"years_rolled": by_licence("roll.years")}
            | {step.name: by_licence(f"steps.{step.name}") for step in fields(LicenceSteps)}
            | {name: by_licence(name) for name in ("lot_share", "benchmark") if self._shows(name)}
            | {name: by_licence(name, object) for name in ("status", "flags")}
            | {name: self.dataset.texts(name) for name in _SOURCE_COLUMNS},
        )

    @cached_property
    def missing_figures(self) -> pd.DataFrame:
        """The figures that deals lack: series, country, year, and how many `deals` need each."""
        return missing_figures(self.dataset, self.inputs, self.licences, ~self.dataset.excluded)

    @cached_property
    def wanted_figures(self) -> pd.DataFrame:
        """`missing_figures`, less those needed only by deals that no licence would count."""
        return missing_figures(self.dataset, self.inputs, self.licences, self.lacking_deals)

    def _shows(self, quantity: str) -> bool:
        return QUANTITIES[quantity].only_with in ("", *self.dataset.fields_in_use)

    def _deal_steps(self) -> dict[str, Any]:
        known = {each.name: getattr(self.inputs, each.name) for each in fields(DealNumbers)}
        known |= vars(self.steps)
        columns = {
            name: self.dataset.texts(name)
            for name in _DEAL_COLUMNS
            if name in self.dataset.fields_in_use
        }
        return columns | {n: known[n] for n in QUANTITIES if n in known and self._shows(n)}


def _refuse(table: str, problems: list[Problem]) -> None:
    if problems:
        row, field, message = problems[0]
        raise InputError(f"{table}, row {row + 1}, {field}: {message}", field)
