"""Which licences and deals an analysis works on, and when it must refuse."""

from valuation.arrays import Ints
from valuation.engine.benchmarks import Benchmarks
from valuation.engine.licence_deals import narrowest_ranges
from valuation.engine.licence_estimate import LicenceEstimate
from valuation.engine.result import Result
from valuation.equations.trend import MOST_TO_PAIR, MOST_TO_SHARE
from valuation.errors import InputError
from valuation.inputs.reference import series_noun

_WIDEST_SHARED = 400  # Each block lists a trend's pairs afresh, so it needs many samples.


def priced_licences(result: Result) -> list[LicenceEstimate]:
    """The licences in the total. Refuses a scenario that has no total to analyse."""
    need_licences(result)
    if result.total is None:
        refusal = f"Scenario “{result.scenario.name}” has no total to analyse."
        if lacking := ", ".join(map(series_noun, result.wanted_figures["series"].unique())):
            raise InputError(f"{refusal} The study lacks figures for {lacking}.", "reference")
        why = "; ".join(dict.fromkeys(note.text for each in result.licences for note in each.notes))
        raise InputError(f"{refusal} {why}.")
    return [each for each in result.licences if each.total is not None]


def need_licences(result: Result) -> None:
    """Refuse a scenario that has no licences."""
    if not result.licences:
        raise InputError(f"Scenario “{result.scenario.name}” has no licences to price. Add one.")


def band_groups(result: Result) -> list[LicenceEstimate]:
    """The first licence with each distinct range of bands."""
    need_licences(result)
    return [result.licence(each.name) for each in result.scenario.band_groups]


def group_of_deals(result: Result) -> Ints:
    """Each deal's one place in `band_groups`: the narrowest range that holds it, or NONE."""
    return narrowest_ranges(result.dataset, result.scenario.band_groups)


def without_hindsight(result: Result) -> Result:
    """The result with each package split by what was known when it was awarded."""
    if result.scenario.package_split in ("ratios", "fit") and len(result.dataset.packages[0]):
        return Result(result.dataset, result.scenario, hindsight=False)
    return result


def sample_width(benchmarks: Benchmarks, *, same_values: bool) -> int:
    """The cells of work in one sample, for `blocks`.

    Samples have the `same_values` if they differ only in their weights, once pooled.
    """
    count, values = len(benchmarks.positions), int(benchmarks.pools.max(initial=0)) + 1
    if benchmarks.licence.trend_time is None:
        return values if same_values else count
    if same_values and values <= MOST_TO_SHARE:
        return min(values, _WIDEST_SHARED)
    return max(count, min(values, MOST_TO_PAIR) ** 2 // 2)
