"""A scenario: the assumptions, the rules that choose benchmarks, and the licences to price."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from valuation.equations.annuity import LONGEST_TERM, Timing
from valuation.equations.dates import as_day, period_end, term_between
from valuation.errors import InputError
from valuation.inputs.choices import (
    COUNTRY_ADJUSTED,
    ESTIMATORS,
    METHODS,
    OUTLIER_RULES,
    PACKAGE_SPLITS,
    ROLL_FORWARDS,
    TIMING_OPTIONS,
    titled,
)
from valuation.inputs.currencies import present_currency
from valuation.inputs.deals import DealKind
from valuation.inputs.settings import (
    Country,
    Day,
    Name,
    Number,
    OneOf,
    Premium,
    Range,
    Rate,
    Settings,
    is_rate,
    setting_options,
)

Positive = Annotated[Number, Field(gt=0)]
OUTDATED = "Out of date (given for “"  # begins a reason that was given for another value


def _setting(default: Any, title: str, description: str, **more: Any) -> Any:
    return Field(default, title=title, description=description, **more)


class Selection(Settings):
    """Rules that choose among the deals in a licence's bands. By default, all of them count."""

    from_date: Day | None = _setting(None, "From", "The first award date that counts.")
    to_date: Day | None = _setting(None, "To", "The last award date that counts.")
    countries: tuple[Country, ...] = _setting(
        (), "Only countries", "If any are listed, only deals in these countries count."
    )
    without_countries: tuple[Country, ...] = _setting(
        (), "Not countries", "Deals in these countries do not count."
    )
    kinds: tuple[DealKind, ...] = _setting(
        (), "Kinds", "If any are listed, only deals of these kinds count."
    )
    tiers: tuple[Literal[1, 2, 3], ...] = _setting(
        (), "Tiers", "If any are listed, only deals in these tiers count."
    )
    gdp_per_capita: Range | None = _setting(
        None,
        "GDP per capita",
        "A deal counts if its country's GDP per capita is between these two multiples of home's, "
        "in the award year.",
    )
    density: Range | None = _setting(
        None,
        "Population density",
        "A deal counts if its country's population density is between these two multiples of "
        "home's, in the award year.",
    )
    min_premium: Premium | None = _setting(
        None,
        "Least premium",
        "Only deals that sold at least this far over their reserve price count. A deal with no "
        "reserve price does not.",
    )
    outliers: Annotated[str, OneOf(titled(none="Keep all") | OUTLIER_RULES)] = _setting(
        "none", "Outliers", "How to find outliers, on the logs of the adjusted prices."
    )
    outlier_limit: Positive | None = _setting(
        None,
        "Outlier limit",
        "How far out a price must be to be an outlier: in interquartile ranges beyond the "
        "quartiles (1.5 if blank), or in standard deviations from the mean (2 if blank).",
    )
    one_value_per: Annotated[str, OneOf(titled(deal="Deal", award="Award", country="Country"))] = (
        _setting(
            "deal",
            "One value per",
            "Whether each deal counts, or an award's or a country's deals count once, at their "
            "geometric mean.",
        )
    )

    without_deals: dict[str, str] = _setting(
        {}, "Deals left out", "The ID of each deal that this scenario leaves out, with the reason."
    )

    def __hash__(self) -> int:
        return hash(self.model_dump_json(exclude={"without_deals"}))

    @property
    def limit(self) -> float:
        """How many spreads away a price is an outlier; 0 if there is no such rule."""
        rule = OUTLIER_RULES.get(self.outliers)
        return self.outlier_limit or (rule.usual_limit if rule else 0)

    @model_validator(mode="before")
    @classmethod
    def _whole_periods(cls, values: Any) -> Any:
        """From 2018 to 2020 takes in all of both years."""
        if not isinstance(values, Mapping):
            return values
        return dict(values) | {
            name: period_end(str(values[name]), last=name == "to_date")
            for name in ("from_date", "to_date")
            if isinstance(values.get(name), str | int)
        }

    @model_validator(mode="after")
    def _dates_in_order(self) -> Self:
        if self.from_date and self.to_date and self.to_date < self.from_date:
            raise InputError("The last award date must not be before the first.", "to_date")
        return self


class Licence(Settings):
    """A licence to price. It has an `expiry` or a `term_years`."""

    name: Name = _setting(..., "Name", "What the licence is called, such as 700 MHz.")
    bands: Range = _setting(
        ...,
        "Benchmark bands (MHz)",
        "Its benchmarks are the deals in this range of bands, ends included.",
    )
    mhz: Positive = _setting(
        ..., "Bandwidth (MHz)", "The bandwidth, in both directions: 2×10 is 20.", le=1_000_000
    )
    start: Day = _setting(..., "Start", "The licence's first day, at which it is priced.")
    expiry: Day | None = _setting(None, "Expiry", "The licence's last day.")
    term_years: Positive | None = _setting(
        None, "Term (years)", "The licence's length, if it has no expiry.", le=LONGEST_TERM
    )
    population: Positive | None = _setting(
        None, "Population", "The people covered at the start. If blank, all of home.", le=1e10
    )
    price: Positive | None = _setting(
        None,
        "Stated price",
        "A price per MHz per head that replaces the estimate in the total and the bills.",
        le=1e12,
    )
    frequencies: Range | None = _setting(
        None,
        "Frequencies (MHz)",
        "The licence's own range of frequencies; for a paired band, the lower of its two. "
        "A register's rows are matched to the licence by it.",
    )
    selection: Selection | None = _setting(
        None, "Benchmark rules", "This licence's own rules, in place of the scenario's."
    )

    @property
    def term(self) -> float:
        """Years, whichever way they were given."""
        return self.term_years or _dated_term(self.start, self.expiry)

    @model_validator(mode="after")
    def _one_term(self) -> Self:
        if (self.expiry is None) == (self.term_years is None):
            raise InputError("A licence needs an expiry or a term, and not both.", "expiry")
        if not 0 < self.term <= LONGEST_TERM:
            raise InputError(
                f"Expiry must be after the start, and within {LONGEST_TERM} years of it.", "expiry"
            )
        return self


class Scenario(Settings):
    """The assumptions, benchmark rules and licences of an estimate. Rates are yearly fractions."""

    name: Name = _setting("Base", "Name", "What the scenario is called.")
    home: Country = _setting("AUS", "Home country", "The country whose licences are being priced.")
    method: Annotated[str, OneOf(METHODS)] = _setting(
        "frontier", "Method", "Gives the tilt, timing and roll-forward their defaults."
    )
    wacc: Rate = _setting(
        0.0849,
        "WACC",
        "The weighted average cost of capital: the nominal rate at which cash flows are "
        "discounted.",
    )
    tilt: Rate = _setting(0.025, "Tilt", "Yearly cash flow growth, population growth included.")
    population_growth: Rate = _setting(
        0.014,
        "Population growth",
        "The yearly growth of home's population after the last year of data.",
    )
    inflation: Rate = _setting(0.025, "Inflation", "Yearly inflation after the last year of data.")
    timing: Annotated[Timing, OneOf(TIMING_OPTIONS)] = _setting(
        "year_end", "Timing", "When in the year cash flows arrive."
    )
    conversion: Annotated[str, OneOf(titled(ppp="PPP", market="Market rates"))] = _setting(
        "ppp",
        "Conversion",
        "Whether prices become home currency by purchasing power parity or at market rates.",
    )
    roll_forward: Annotated[str, OneOf(ROLL_FORWARDS)] = _setting(
        "tilt", "Roll-forward", "How a benchmark grows from its award to the licence's start."
    )
    statistic: Annotated[str, OneOf(ESTIMATORS)] = _setting(
        "median", "Statistic", "What turns the adjusted benchmarks into one estimate."
    )
    deferred_start: bool = _setting(
        False,
        "Deferred start",
        "Where a deal's licence began after it was paid for, add interest at the WACC for "
        "the wait.",
    )
    nearest_year: int = _setting(
        0,
        "Fill gaps (years)",
        "How many years away a reference figure may be and still stand in for a missing one.",
        ge=0,
        le=50,
        strict=True,
    )
    benchmark_tilt: Annotated[
        str, OneOf(titled(scenario="The scenario's", moving_average="Moving average"))
    ] = _setting(
        "scenario",
        "Tilt of past deals",
        "For a deal with no tilt of its own: the scenario's, or the 10-year moving average of "
        "home's cash flow growth at its award year.",
    )
    trend_date: Day | None = _setting(
        None,
        "Trend line read at",
        "If given, the benchmarks' trend line at this date replaces the statistic. It is not a "
        "valuation date: each licence is priced at its own start.",
    )
    real_price_change: Rate = _setting(
        0.0,
        "Real price change",
        "A yearly change in spectrum prices on top of the roll-forward, such as the X in "
        "“inflation less X”. A fall is negative.",
    )
    regional_lots: Annotated[str, OneOf(titled(combined="One benchmark", separate="Each lot"))] = (
        _setting(
            "combined",
            "Regional lots",
            "Whether the lots of one award and band make one benchmark, or each lot counts.",
        )
    )
    package_split: Annotated[str, OneOf(PACKAGE_SPLITS)] = _setting(
        "reserve", "Package split", "How the price of a package is divided among its bands."
    )
    include_other_costs: bool = _setting(
        True, "Include other costs", "Add a deal's other costs, such as clearing, to its price."
    )
    basis_date: Day | None = _setting(
        None,
        "Basis date",
        "If given, totals and bills are also shown in this date's money, and discounted to it.",
    )
    reasons: dict[str, str] = _setting({}, "Reasons", "Your reason for each setting's value.")
    selection: Selection = _setting(Selection(), "Benchmark rules", "Which deals count.")
    licences: tuple[Licence, ...] = _setting(
        (), "Licences", "The licences to price.", alias="licence"
    )

    @property
    def currency(self) -> str:
        """The home country's present currency, which every estimate is in."""
        return present_currency(self.home) or ""

    @property
    def band_groups(self) -> list[Licence]:
        """The first licence with each distinct range of bands, lowest first."""
        first = {licence.bands: licence for licence in reversed(self.licences)}
        return [first[bands] for bands in sorted(first)]

    @property
    def is_modelled(self) -> bool:
        """Whether its estimates are the country-adjusted model's. A trend date replaces that."""
        return self.statistic == COUNTRY_ADJUSTED and self.trend_date is None

    @property
    def overrides_method(self) -> bool:
        """Whether it departs from every switch of its method, which then has no effect."""
        switches = METHODS[self.method].switches
        return all(getattr(self, name) != value for name, value in switches.items())

    def replace(self, **changes: Any) -> Self:
        """A checked copy. A new `method` sets its switches, unless they are given as well."""
        if (method := changes.get("method", self.method)) != self.method:
            changes = self._switches_for(method) | changes
        return super().replace(**changes)

    def with_method(self, method: str) -> Self:
        """A copy on a method. The switches that it or the old method covers are reset."""
        return self.replace(method=method, **self._switches_for(method))

    def _switches_for(self, method: Any) -> dict[str, Any]:
        covered = METHODS[self.method].switches if self.method != "frontier" else {}
        return {name: METHODS["frontier"].switches[name] for name in covered} | _switches(method)

    def has_current_reason(self, setting: str) -> bool:
        """Whether a reason is recorded for the value that this setting now has."""
        return not self.reasons.get(setting, OUTDATED).startswith(OUTDATED)

    def selection_for(self, licence: Licence) -> Selection:
        """The rules that choose a licence's benchmarks."""
        return licence.selection or self.selection

    @model_validator(mode="before")
    @classmethod
    def _method_defaults(cls, values: Any) -> Any:
        if isinstance(values, Mapping):
            return _switches(values.get("method")) | dict(values)
        return values

    @model_validator(mode="after")
    def _names_are_usable(self) -> Self:
        names = [licence.name for licence in self.licences]
        if repeated := [name for name in names if names.count(name) > 1]:
            raise InputError(f"Two licences are named “{repeated[0]}”.", "name")
        if unknown := sorted(self.reasons.keys() - type(self).model_fields.keys()):
            raise InputError(
                f"There is a reason for “{unknown[0]}”, which is no setting.", "reasons"
            )
        return self


_SETTINGS = [(model, name) for model in (Scenario, Selection) for name in model.model_fields]
RATES = tuple(name for model, name in _SETTINGS if is_rate(model, name))
# These settings matter only to a study whose deals have these fields.
ONLY_WITH = {
    "regional_lots": "area",
    "package_split": "package",
    "include_other_costs": "other_costs",
}
# What the window and the report call each option of each setting.
CHOICE_TITLES = {
    name: {option.name: option.title for option in options.values()}
    for model, name in _SETTINGS
    if (options := setting_options(model, name))
}


def _switches(method: Any) -> dict[str, Any]:
    """None for an unknown method, which the scenario's own check then names."""
    return dict(METHODS[method].switches) if isinstance(method, str) and method in METHODS else {}


@lru_cache(maxsize=1024)
def _dated_term(start: Day, expiry: Day) -> float:
    return float(term_between(as_day(start), as_day(expiry)))
