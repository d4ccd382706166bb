"""One licence: which of its deals count, its estimate, and what to say of each deal."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from valuation.arrays import Floats, Ints, Mask, Numbers, Texts
from valuation.engine.benchmarks import Benchmarks
from valuation.engine.chain import DealSteps
from valuation.engine.country_adjusted import CountryModels, ModelEstimate
from valuation.engine.coverage import Coverage
from valuation.engine.dataset import Dataset
from valuation.engine.deal_inputs import DealInputs
from valuation.engine.deal_messages import DealMessage, anywhere, first_texts, in_use, message_texts
from valuation.engine.doubts import study_doubts
from valuation.engine.licence_deals import LicenceDeals
from valuation.engine.lookup import Figures
from valuation.engine.notes import Note, licence_notes
from valuation.engine.regional import LOOKS_REGIONAL, looks_regional
from valuation.equations.annuity import allocation_by_year
from valuation.equations.statistics import Samples, once_each
from valuation.equations.trend import TrendLine, theil_sen
from valuation.inputs.choices import OUTLIER_RULES, STATISTICS
from valuation.inputs.scenario import Licence, Scenario


class Summary(NamedTuple):
    """The estimators whose values are given for every licence."""

    q1: float
    median: float
    q3: float
    mean: float
    geometric_mean: float


class LicenceEstimate(LicenceDeals):
    """A licence's deals, with the benchmarks that they make and the estimate from those."""

    def __init__(self, deals: LicenceDeals, models: CountryModels) -> None:
        # Its parts refer to `deals` and never back to it, so an old result is freed at once.
        vars(self).update(vars(deals))
        self._deals, self.models = deals, models
        self._choose_benchmarks()
        self.coverage = Coverage(self.dataset, self.scenario, self.licence)
        self.mhz = self.coverage.mhz
        self.population = None if np.isnan(self.coverage.population) else self.coverage.population

    @cached_property
    def estimate(self) -> float | None:
        """Step 7: the scenario's statistic, its trend or the model. None if there is none."""
        if self.scenario.is_modelled:
            estimate = self.modelled.estimate
        else:
            estimate = float(self.benchmarks.estimates_of(self._sample, self.trend_time)[0])
        return None if np.isnan(estimate) else estimate

    @cached_property
    def modelled(self) -> ModelEstimate:
        """What the country-adjusted model makes of the licence, whatever the statistic."""
        model, group = self.models.model_for(self)
        return ModelEstimate(self._deals, model, group, model.fit)

    @property
    def price(self) -> float | None:
        """What the total and the bills are at: a stated price, or else the estimate."""
        return self.licence.price or self.estimate

    @cached_property
    def total(self) -> float | None:
        """Price × MHz × population; None if any is unknown."""
        total = float(self.total_at(self.estimate or np.nan))
        return None if np.isnan(total) else total

    @property
    def mhz_pop(self) -> float:
        """MHz × population: what turns a price into the licence's total. NaN if unknown."""
        return self.coverage.mhz * self.coverage.population

    def price_at(self, estimates: Numbers) -> Floats:
        """The price that would be charged on each of these estimates: a stated price stands."""
        return np.full(np.shape(estimates), self.licence.price or estimates)

    def total_at(self, estimates: Numbers) -> Floats:
        """The total on each of these estimates."""
        return self.price_at(estimates) * self.coverage.mhz * self.coverage.population

    def _choose_benchmarks(self) -> None:
        self.included: Mask = self.wanted & ~self.lacking
        self.benchmarks = Benchmarks(self._deals, np.flatnonzero(self.included))
        self.outliers = DealMessage(np.zeros(len(self.positions), dtype=bool), "")
        if rule := OUTLIER_RULES.get(self.selection.outliers):
            prices = self.benchmarks.prices
            kept = self.benchmarks.without_outliers(prices, once_each(len(prices)))[0]
            self.outliers.where[self.included] = kept[self.benchmarks.of_deal] == 0
            why = f"Rule: an outlier, more than {self.selection.limit:g} {rule.distance}"
            self.outliers = self.outliers._replace(text=why)
            self.included = self.included & ~self.outliers.where
            self.benchmarks = Benchmarks(self._deals, np.flatnonzero(self.included))

        # `values` are what the statistics see: the benchmarks, pooled if the rules say so.
        prices = self.benchmarks.prices
        pooled = self.benchmarks.pooled(prices, once_each(len(prices)))
        self.values = pooled.prices.ravel()
        self._sample: Samples = Samples(self.values, pooled.times.ravel(), pooled.weights)
        self.count = len(self.values)

    @cached_property
    def times(self) -> Floats:
        """The date of each of `values`, as a decimal year."""
        prices = self.benchmarks.prices
        return self.benchmarks.pooled(prices, once_each(len(prices)), dated=True).times.ravel()

    @property
    def pools(self) -> Ints:
        """For each included deal, its place in `values` and `times`."""
        return self.benchmarks.pools[self.benchmarks.of_deal]

    @property
    def lot_share(self) -> Floats:
        """Each deal's share of its benchmark; NaN if it does not count."""
        return self._for_each_deal(self.benchmarks.shares)

    @property
    def benchmark(self) -> Floats:
        """The price of each deal's benchmark; NaN if it does not count."""
        return self._for_each_deal(self.benchmarks.prices[self.benchmarks.of_deal])

    def _for_each_deal(self, values: Floats) -> Floats:
        every = np.full(len(self.positions), np.nan)
        every[self.included] = values
        return every

    @cached_property
    def summary(self) -> Summary | None:
        """The quartiles and means of the benchmarks; None if there are none."""
        found = (float(STATISTICS[name](self._sample)[0]) for name in Summary._fields)
        return Summary(*found) if self.count else None

    @cached_property
    def trend(self) -> TrendLine | None:
        """The Theil-Sen line through the benchmarks; None if they are too few."""
        return theil_sen(self.times, self.values)

    @cached_property
    def status(self) -> Texts:
        """Why each deal is left out; empty if it counts."""
        count, reasons = len(self.positions), self.dataset.texts("excluded")
        messages = [
            DealMessage(self.dataset.excluded, lambda at: "Excluded: " + reasons[at]),
            *self.filters.left_out,
            *self.inputs.unsplit,
        ]
        lacks = DealMessage(self.lacking, lambda at: "Lacks " + self.gaps[at])
        messages = [*(message.among(self.positions) for message in messages), lacks, self.outliers]
        return first_texts(messages, count)

    @cached_property
    def gaps(self) -> Texts:
        """The figures that each deal lacks."""
        gaps = *self.inputs.gaps, *(figures.gap() for figures in self.filters.figures)
        own = [gap.among(self.positions) for gap in gaps]
        messages = [*own, *(source.gap() for source in self.roll.sources.values())]
        return message_texts(messages, len(self.positions))

    @cached_property
    def flags(self) -> Texts:
        """What a reader should know about each deal's figures, such as a year that stands in."""
        return message_texts(self._flag_messages, len(self.positions))

    @cached_property
    def allocation(self) -> pd.DataFrame | None:
        """The estimate's cash flow and present value in each licence year."""
        if self.estimate is None:
            return None
        scenario = self.scenario
        return allocation_by_year(
            self.estimate, scenario.wacc, scenario.tilt, self.licence.term, scenario.timing
        )

    @cached_property
    def notes(self) -> tuple[Note, ...]:
        """Cautions about the estimate."""
        return tuple(licence_notes(self))

    @property
    def flagged(self) -> Mask:
        """The deals that count and have a flag."""
        return anywhere(self._flag_messages, len(self.positions)) & self.included

    @cached_property
    def looks_regional(self) -> Mask:
        """The deals that count as national, but are likely to be regional lots."""
        found, usable = np.zeros(len(self.positions), dtype=bool), self.wanted & ~self.lacking
        found[usable] = looks_regional(self.dataset, self.positions[usable], self.adjusted[usable])
        return found & self.included

    @cached_property
    def doubts(self) -> list[DealMessage]:
        """The unconfirmed values that are likely to be slips."""
        doubts = study_doubts(self.dataset, self.scenario)
        return [doubt.message.among(self.positions) for doubt in doubts]

    @property
    def suspect(self) -> Mask:
        """The deals that count and have such a value."""
        return anywhere(self.doubts, len(self.positions)) & self.included

    @cached_property
    def _flag_messages(self) -> list[DealMessage]:
        own = [*self.inputs.flags, *(figures.flag() for figures in self.filters.figures)]
        messages = [message.among(self.positions) for message in own]
        for name, source in self.roll.sources.items():
            # A start past the data is the usual case, and no cause for a flag.
            if isinstance(source, Figures) and name.endswith("_at_start"):
                messages.append(source.flag(if_projected=False))
            else:
                messages.append(source.flag())
        return in_use([*messages, DealMessage(self.looks_regional, LOOKS_REGIONAL)])


def value_licences(
    dataset: Dataset,
    scenario: Scenario,
    inputs: DealInputs,
    deal_steps: DealSteps,
    licences: Sequence[Licence],
) -> tuple[LicenceEstimate, ...]:
    """The licences are valued together, as the model's estimate for one draws on the others."""
    every = [LicenceDeals(dataset, scenario, inputs, deal_steps, each) for each in licences]
    models = CountryModels(every)
    return tuple(LicenceEstimate(deals, models) for deals in every)
