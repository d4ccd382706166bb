"""Plausibility checks: values that can be used, but are likely to be slips. No number changes.

A deal is suspect until the value is corrected, or its `confirmed` field names that very value.
"""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import numpy as np

from valuation.arrays import Floats, Ints, Mask, Texts, group_numbers
from valuation.engine.conversion import to_home_currency
from valuation.engine.dataset import Dataset, remembered
from valuation.engine.deal_inputs import country_population
from valuation.engine.deal_messages import DealMessage
from valuation.equations.price import conversion_factor
from valuation.equations.statistics import group_medians, middle_value
from valuation.inputs.deals import DEAL_FIELDS
from valuation.inputs.rates import is_unusual_rate, rate_doubt
from valuation.inputs.scenario import Scenario

SMALL_PRICE = 10_000
_SMALL_POPULATION = 1_500  # Above any country's, in millions.
FAR = 100  # times the usual price
_FAR_BELOW_IF_SOURCED = 300  # Real awards have gone for a two-hundredth of the usual price.
_LEAST_A_HEAD = 0.001
_SMALL_EXTRA, _LEAST_OF_PRICE = 1_000, 1e-4  # for a fee, a reserve price or other costs
_LOWEST_BAND = 100  # MHz
_LONG_TERM = 50  # years
_BAND_GROUPS = (1000, 2800, 7200)  # MHz: low, mid, upper mid and millimetre-wave bands
_FEWEST_PEERS = 3
_PRICED_BY = ("price", "currency", "mhz", "population", "ppp")


class Doubt(NamedTuple):
    """One check's finding. It is about the first of `fields`, and rests on them all."""

    name: str
    fields: tuple[str, ...]
    where: Mask
    text: str | Callable[[Ints], Texts]

    @property
    def message(self) -> DealMessage:
        """The finding, as words about each of its deals."""
        return DealMessage(self.where, self.text)


@remembered
def study_doubts(dataset: Dataset, scenario: Scenario) -> tuple[Doubt, ...]:
    """The doubts about a study's deals that have not been confirmed."""
    return deal_doubts(dataset, scenario, usual_prices(dataset, scenario))


def deal_doubts(dataset: Dataset, scenario: Scenario, usual: Floats) -> tuple[Doubt, ...]:
    """The unconfirmed doubts about these deals, set beside some study's `usual_prices`."""
    found = list(_in_values(dataset))
    far = _is_far(dataset, scenario, usual)
    for doubt in found:
        if doubt.fields[0] in (*_PRICED_BY, "band_mhz"):
            far = far & ~doubt.where  # The cause has been named already.
    text = (
        f"the price per MHz per head is over {FAR} times above or below that of similar bands, so "
        "the price's scale or currency, the bandwidth or the population may be wrong"
    )
    found.append(Doubt("far_from_band", _PRICED_BY, far, text))
    unconfirmed = (_unconfirmed(dataset, doubt) for doubt in found if doubt.where.any())
    return tuple(doubt for doubt in unconfirmed if doubt.where.any())


def confirmations(dataset: Dataset, doubts: Iterable[Doubt], rows: Iterable[int]) -> list[str]:
    """For each row, a `confirmed` that settles these doubts, and keeps what it said before."""
    doubts, said = tuple(doubts), dataset.texts("confirmed")

    def confirmed(row: int) -> str:
        new = [_confirmation(dataset, doubt, row) for doubt in doubts if doubt.where[row]]
        return "; ".join(dict.fromkeys(filter(None, (*_parts(said[row]), *new))))

    return [confirmed(row) for row in rows]


@remembered
def usual_prices(dataset: Dataset, scenario: Scenario, first: int | None = None) -> Floats:
    """Each group of bands' median price per MHz per head at home; NaN with too few benchmarks.

    If `first` is given, it is that of only so many of the deals.
    """
    prices, bands = _rough_prices(dataset, scenario)[1], band_groups_of(dataset)
    peers = (dataset.first_lots == np.arange(dataset.count)) & (prices > 0)
    peers[dataset.packages[0]] = peers[dataset.count if first is None else first :] = False
    groups = (prices.compress(peers & (bands == band)) for band in range(len(_BAND_GROUPS) + 1))
    return np.array([middle_value(g) if len(g) >= _FEWEST_PEERS else np.nan for g in groups])


def _in_values(dataset: Dataset) -> Iterator[Doubt]:
    """The checks that look at a deal alone."""
    number = dataset.numbers
    price, people, band = number("price"), number("population"), number("band_mhz")

    def in_millions(name: str, field: str, where: Mask, limit: int) -> Doubt:
        what = DEAL_FIELDS[field].title.lower()
        verb, it = ("are", "they") if what.endswith("s") else ("is", "it")
        text = f"the {what} {verb} below {limit:,}, so {it} may be in millions"
        return Doubt(name, (field,), where & (number(field) > 0) & (number(field) < limit), text)

    # A small area can sell for very little, and hold very few people.
    few = ~dataset.is_lot | (people > np.floor(people))
    cheap = ~(price >= people * _LEAST_A_HEAD) | few & (people < _SMALL_POPULATION)
    yield in_millions("small_prices", "price", cheap, SMALL_PRICE)
    yield in_millions("small_population", "population", few, _SMALL_POPULATION)
    for field in ("annual_fee", "reserve_price", "other_costs"):
        tiny = (number(field) < price * _LEAST_OF_PRICE) | (price == 0)
        yield in_millions(f"small_{field}", field, tiny, _SMALL_EXTRA)
    text = "the reserve price is over ten times the price"
    high = (number("reserve_price") > 10 * price) & (price >= SMALL_PRICE)
    yield Doubt("far_under_reserve", ("reserve_price", "price"), high, text)
    text = f"the band is below {_LOWEST_BAND} MHz, so it may be in GHz"
    yield Doubt("low_band", ("band_mhz",), band < _LOWEST_BAND, text)
    text = "the bandwidth is over half of the band's own frequency"
    wide = (number("mhz") > band / 2) & (band >= _LOWEST_BAND)
    yield Doubt("wide_bandwidth", ("mhz", "band_mhz"), wide, text)
    text = f"the term is over {_LONG_TERM} years, so it may be in months"
    yield Doubt("long_term", ("term_years",), number("term_years") > _LONG_TERM, text)
    for name, declared in DEAL_FIELDS.items():
        if declared.kind == "rate" and dataset.given(name).any():
            yield _in_rate(name, declared.title, number(name))


def _in_rate(name: str, title: str, rates: Floats) -> Doubt:
    def texts(rows: Ints) -> Texts:
        distinct, which = np.unique(rates[rows], return_inverse=True)
        what = title if title.isupper() else title.lower()
        said = [f"the {what} {rate_doubt(name, rate)}" for rate in distinct]
        return np.array(said, dtype=object)[which]

    return Doubt(f"unusual_{name}", (name,), is_unusual_rate(name, rates), texts)


@remembered
def _rough_prices(dataset: Dataset, scenario: Scenario) -> tuple[Floats, Floats]:
    """Prices per MHz, and per MHz per head at home. With no discounting, a new WACC reuses them."""
    mhz, (rows, packages) = dataset.numbers("mhz").copy(), dataset.packages
    mhz[rows] = np.bincount(packages, mhz[rows])[packages]
    per_mhz = (dataset.numbers("price") + dataset.given_or("annual_fee", 0.0) * dataset.term) / mhz
    national = np.where(dataset.is_lot, np.nan, country_population(dataset, scenario).value)
    rates = to_home_currency(dataset, scenario)
    to_home = conversion_factor(rates.to_local, rates.country_per_dollar, rates.home_figure.value)
    return per_mhz, per_mhz / dataset.given_or("population", national) * to_home


def _is_far(dataset: Dataset, scenario: Scenario, usual: Floats) -> Mask:
    (per_mhz, at_home), bands = _rough_prices(dataset, scenario), band_groups_of(dataset)
    ratio = at_home / usual[bands]
    # Without reference figures, a deal can still be compared with its own country's.
    if len(rows := np.flatnonzero(np.isnan(ratio) & (per_mhz > 0))):
        people = dataset.numbers("population")[rows]
        peers = bands[rows], dataset.country[rows], dataset.currency[rows], np.isnan(people)
        own = per_mhz[rows] / np.nan_to_num(people, nan=1.0)
        groups = group_numbers(*peers)
        enough = np.bincount(groups) >= _FEWEST_PEERS
        ratio[rows] = own / np.where(enough, group_medians(own, groups), np.nan)[groups]
    # A remote area can fetch next to nothing, so it is the award's middle lot that can be too low.
    middle = ratio.copy()
    if len(lots := np.flatnonzero(dataset.is_lot)):
        awards = dataset.first_lots[lots]
        middle[lots] = group_medians(ratio[lots], awards)[awards]
    low = middle < 1 / FAR
    low[low] = (dataset.texts("source")[low] == "") | (middle[low] < 1 / _FAR_BELOW_IF_SOURCED)
    sides = (middle > FAR) | (ratio > 10 * FAR), low
    # A package's average price is doubtful only if it would be so in every one of its bands.
    rows, packages = dataset.packages
    for side in sides:
        side[rows] = np.bincount(packages, ~side[rows])[packages] == 0
    return np.asarray(sides[0] | sides[1])


def band_groups_of(dataset: Dataset) -> Ints:
    """A number for each deal, shared by those whose bands have like prices."""
    reached = np.less_equal.outer(_BAND_GROUPS, dataset.numbers("band_mhz"))
    return np.asarray(reached.sum(axis=0, dtype=np.int8), dtype=np.int64)


def _unconfirmed(dataset: Dataset, doubt: Doubt) -> Doubt:
    said, where = dataset.texts("confirmed"), doubt.where.copy()
    for row in np.flatnonzero(where & dataset.given("confirmed")).tolist():
        where[row] = _confirmation(dataset, doubt, row) not in _parts(said[row])
    return doubt._replace(where=where)


def _confirmation(dataset: Dataset, doubt: Doubt, row: int) -> str:
    """Such as “price=56.3”. It names the values, so that it lapses when one of them changes."""
    values = {name: dataset.texts(name)[row] for name in doubt.fields}
    return ", ".join(
        f"{name}={value}" if isinstance(value, str) else f"{name}={value:.15g}"
        for name, value in values.items()
        if value == value
    )


def _parts(confirmed: str) -> list[str]:
    return [part.strip() for part in confirmed.split(";")]
