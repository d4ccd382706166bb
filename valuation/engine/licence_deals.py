"""The deals in one licence's bands: their adjusted prices, and which of them its rules allow."""

from collections.abc import Sequence

import numpy as np

from valuation.arrays import Ints, Mask
from valuation.engine.chain import DealSteps
from valuation.engine.dataset import Dataset
from valuation.engine.deal_inputs import DealInputs
from valuation.engine.deal_messages import anywhere
from valuation.engine.lookup import NONE
from valuation.engine.roll import Roll
from valuation.engine.selection import apply_filters
from valuation.equations.dates import as_day, decimal_years
from valuation.inputs.scenario import Licence, Scenario, Selection


class LicenceDeals:
    """Arrays have one entry for each deal in the licence's bands: those at `positions`."""

    def __init__(
        self,
        dataset: Dataset,
        scenario: Scenario,
        inputs: DealInputs,
        deal_steps: DealSteps,
        licence: Licence,
    ) -> None:
        self.dataset, self.scenario, self.licence = dataset, scenario, licence
        self.inputs, self.deal_steps = inputs, deal_steps
        self.selection = scenario.selection_for(licence)
        positions = np.flatnonzero(_in_bands(dataset, licence))
        self.positions: Ints = positions

        self.roll = Roll(dataset, scenario, inputs.valued_on, positions, as_day(licence.start))
        self.steps = self.roll.steps(deal_steps.first_year[positions], licence.term)
        self.adjusted, self.annuity_factor = self.steps.adjusted, self.steps.licence_annuity_factor

        self.filters = apply_filters(dataset, scenario, self.selection)
        ruled_out = anywhere(self.filters.left_out, dataset.count)
        allowed = ~(dataset.excluded | ruled_out)[positions]
        self.unsplit: Mask = allowed & np.isnan(inputs.package_share[positions])
        self.wanted: Mask = allowed & ~self.unsplit
        unknown = np.isnan(self.adjusted)
        for figures in self.filters.figures:
            unknown |= figures.missing[positions]
        self.lacking: Mask = self.wanted & unknown

    @property
    def trend_time(self) -> float | None:
        """The scenario's trend date as a decimal year, if it has one."""
        day = self.scenario.trend_date
        return None if day is None else float(decimal_years(as_day(day)))

    def with_rules(self, selection: Selection) -> "LicenceDeals":
        """The same licence's deals, under other benchmark rules."""
        licence = self.licence.model_copy(update={"selection": selection})
        return LicenceDeals(self.dataset, self.scenario, self.inputs, self.deal_steps, licence)


def narrowest_ranges(dataset: Dataset, licences: Sequence[Licence]) -> Ints:
    """For each deal, the place of the licence with the narrowest range that holds it, or NONE."""
    places = np.full(dataset.count, NONE)
    for at, licence in sorted(enumerate(licences), key=lambda each: np.ptp(each[1].bands))[::-1]:
        places[_in_bands(dataset, licence)] = at
    return places


def _in_bands(dataset: Dataset, licence: Licence) -> Mask:
    band = dataset.numbers("band_mhz")
    return (band >= licence.bands[0]) & (band <= licence.bands[1])
