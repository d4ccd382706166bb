"""Turning published numbers into the study's series: scales, rates, indexes and projections."""

from datetime import date

import numpy as np
import pandas as pd

from app.readers.options import ImportOptions
from app.readers.reference.publishers import IMF, OWID, UN, Publisher
from app.readers.reference.reading import Remarks, shifted
from app.readers.reference.series_codes import NAMEABLE, PRICE_INDEX, named_scale
from app.tables.formats import counted, listed, shown
from app.tables.reference import RATE_SERIES
from valuation.errors import InputError
from valuation.inputs.countries import country_name
from valuation.inputs.reference import FIGURE_KEY, reference_problems, reference_table, series_noun

_SCALE_NAMES = {3: "thousands", 6: "millions", 9: "billions"}
_SMALL_POPULATION = 100_000
# Countries and territories that have had fewer people than that since 1950.
_SMALL_PLACES = (
    "ABW AIA AND ARE ASM ATG BES BLM BLZ BMU BRN COK CYM DJI DMA ESH FLK FRO FSM GGY GIB GRD GRL "
    "GUF GUM IMN JEY KIR KNA LCA LIE MAF MCO MDV MHL MNP MSR MYT NCL NIU NRU PLW PYF QAT SHN SLB "
    "SMR SPM STP SXM SYC TCA TKL TON TUV VAT VCT VGB VIR VUT WLF WSM"
)
_LARGEST_COUNTRIES = ("CHN", "IND", "USA", "IDN", "BRA", "RUS", "JPN", "PAK", "NGA", "MEX", "BGD")
_INDEX_LIKE = 30
_FEWEST_FRACTIONS = 4
_STEEPEST_FALL = -0.25  # Consumer prices do not fall by more in a year.


def scaled(entries: pd.DataFrame, name: str, options: ImportOptions, remarks: Remarks) -> pd.Series:
    """The values in the series' own units: people, and fractions."""
    powers = entries["power"].copy()
    for series, unstated in entries[powers.isna()].groupby("series"):
        power = 0
        if str(series).startswith("population"):
            power = _population_power(unstated, name, options)
        elif series in RATE_SERIES:
            power = _rate_power(unstated["value"], name, options)
        powers[unstated.index] = power
    for series, own in powers.groupby(entries["series"]):
        title = NAMEABLE[str(series)]
        for power in sorted(set(own[own > 0].astype(int))):
            remarks.say(f"{title} was read in {_SCALE_NAMES.get(power, f'{10**power:,}s')}.")
        if series in RATE_SERIES:
            form = "percentages" if own.any() else "fractions"
            remarks.say(f"{title} was read as {form}.")
    pairs = zip(entries["value"].tolist(), powers.astype(int).tolist(), strict=True)
    return pd.Series(
        [shifted(v, power) if power else v for v, power in pairs], entries.index, float
    )


def with_inflation(entries: pd.DataFrame, name: str, remarks: Remarks) -> pd.DataFrame:
    """Each price index replaced by its yearly changes."""
    is_index = entries["series"] == PRICE_INDEX
    if not is_index.any():
        return entries
    index = entries[is_index & (entries["value"] > 0)].sort_values("year", kind="stable")
    before = index.groupby(["stream", "country"])[["year", "value"]].shift()
    changes = index.assign(series="inflation", value=index["value"] / before["value"] - 1)
    changes = changes[index["year"] == before["year"] + 1]
    falls = changes["value"] < _STEEPEST_FALL
    if index["value"].median() < _INDEX_LIKE and 5 * falls.sum() >= len(changes) > 0:
        raise InputError(
            f"{name} has values around {index['value'].median():.2g} that rise and fall like "
            "rates, not like a price index. Give --series inflation if they are rates.",
            "series",
        )
    if falls.any():
        cases = (f"{country_name(c)} {y}" for c, y in changes[falls][["country", "year"]].values)
        remarks.say(f"Left out, as the price index seems to change its base: {listed(cases, 6)}.")
    remarks.say("The price index became inflation: each year's change from the year before.")
    if changes.empty:
        remarks.say("That needs the index for two whole years in a row.")
    # The file's own yearly rates come first, and then these, before averages of monthly rates.
    rest = entries[~is_index]
    averaged = np.array([period.kind != "year" for period in rest["period"]], bool)
    averaged &= (rest["series"] == "inflation").to_numpy()
    later = entries["stream"].max() + 1
    rest = rest.assign(stream=rest["stream"] + 2 * later * averaged)
    return pd.concat([rest, changes[~falls].assign(stream=changes["stream"][~falls] + later)])


def one_for_each_year(entries: pd.DataFrame, remarks: Remarks) -> pd.DataFrame:
    """Where a table gives a series in several ways, each year's figure from the best of them."""
    ranked = entries.reset_index(drop=True).sort_values(["second_best", "stream"], kind="stable")
    kept = ranked.drop_duplicates(FIGURE_KEY).sort_index()
    for series, rows in ranked.groupby("series"):
        if rows["source"].nunique() > 1 and rows.duplicated(FIGURE_KEY).any():
            sources = listed(rows["source"].unique(), 6, joiner="then")
            remarks.say(
                f"Each year's {series_noun(str(series))} is from the first of these that has it: "
                f"{sources}. Leave one out with --map COLUMN=."
            )
    if (kept["second_best"] & (kept["series"] == "population")).any():
        remarks.say("Populations are those at 1 January. The World Bank's are at mid-year.")
    return kept


def with_projections(entries: pd.DataFrame, publisher: Publisher, remarks: Remarks) -> pd.DataFrame:
    """Future populations set apart, with the last actual year, from which they grow."""
    edition_year = publisher.year or date.today().year
    people = entries["series"] == "population"
    last = pd.Series(date.today().year, entries.index)
    if publisher.name == IMF:
        last = entries["last_actual"].fillna(edition_year - 1)
        if (forecasts := ~people & (entries["year"] > edition_year)).any():
            remarks.say(f"Left out {counted(forecasts.sum(), 'forecast')} past {edition_year}.")
        estimates = ~people & (entries["year"] > last)
        entries = entries.assign(source=entries["source"].mask(estimates, f"{IMF}, staff estimate"))
        entries, people, last = entries[~forecasts], people[~forecasts], last[~forecasts]
    elif publisher.name == UN and (entries["year"] > last).any():
        last[:] = (publisher.year or 1) - 1  # With no edition, it is all projection.
    elif publisher.name == OWID:  # Its densities run on to 2100.
        is_past = entries["series"].str.startswith("population") | (entries["year"] <= last)
        entries, people, last = entries[is_past], people[is_past], last[is_past]
    future = people & (entries["year"] > last)
    if not future.any():
        return entries
    overlap = (
        people & (entries["year"] == last) & entries["country"].isin(entries["country"][future])
    )
    remarks.say("Projections continue the home population by their growth rates, not their levels.")
    projections = entries[future | overlap].assign(series="population_projection")
    return pd.concat([entries[~future], projections])


def with_projections_joined(figures: pd.DataFrame) -> pd.DataFrame:
    """A publisher's projection begun at its last estimate, so that its first year has a growth."""
    theirs = figures[figures["source"].isin([UN, OWID])]
    first = theirs[theirs["series"] == "population_projection"].groupby("country")["year"].min()
    last = theirs[theirs["series"] == "population"].sort_values("year").groupby("country").tail(1)
    joints = last[last["year"] + 1 == last["country"].map(first)]
    joints = joints.replace({"series": {"population": "population_projection"}})
    return pd.concat([figures, joints], ignore_index=True)


def possible_figures(entries: pd.DataFrame, remarks: Remarks) -> pd.DataFrame:
    """The `reference_table` of those that can be true."""
    table = reference_table(entries)
    wrong = sorted({row for row, field, _ in reference_problems(table) if field == "value"})
    if wrong:
        cases = (
            f"{series_noun(series)} of {value:g} for {country_name(country)}, {year}"
            for series, country, year, value in table.iloc[wrong, :4].to_numpy()
        )
        remarks.say(
            f"Left out {counted(len(wrong), 'impossible value')}: {listed(cases, 4, '; ')}."
        )
    return table.drop(index=wrong).reset_index(drop=True)


def too_few_people(populations: pd.DataFrame) -> pd.DataFrame:
    """Those that are probably in thousands or millions."""
    checked = _of_large_places(populations)
    least = np.where(checked["country"].isin(_LARGEST_COUNTRIES), 100, 1) * _SMALL_POPULATION
    return checked[checked["value"] < least]


def _of_large_places(entries: pd.DataFrame) -> pd.DataFrame:
    return entries[~entries["country"].isin(_SMALL_PLACES.split()) & (entries["value"] > 0)]


def _population_power(entries: pd.DataFrame, name: str, options: ImportOptions) -> int:
    if scale := options.values.get("scale"):
        return named_scale(scale)
    checked = _of_large_places(entries)
    too_few = too_few_people(checked)
    if len(too_few) and 2 * len(too_few) >= len(checked):
        first = too_few.iloc[0]
        raise InputError(
            f"{name} gives {country_name(first['country'])} a population of "
            f"{shown(first['value'], 'number')}, and states no scale. "
            "Give --set scale=thousands or --set scale=millions.",
            "scale",
        )
    return 0


def _rate_power(values: pd.Series, name: str, options: ImportOptions) -> int:
    sizes = values.abs()
    if options.rates:
        return -2 if options.rates == "percent" else 0
    if sizes.median() > _INDEX_LIKE:
        raise InputError(
            f"{name} has values around {sizes.median():.0f}, like a price index. Give --series "
            f"{PRICE_INDEX} if it is one, or --rates percent if they are yearly rates.",
            "rates",
        )
    if sizes.median() >= 1:
        return -2
    if sizes.max() < 0.2 and len(sizes) >= _FEWEST_FRACTIONS:
        return 0
    raise InputError(
        f"{name}: {shown(values.iloc[0], 'number')} could be a percentage or a fraction. "
        "Give --rates percent or --rates fraction.",
        "rates",
    )
