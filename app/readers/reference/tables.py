"""Any table of figures by country and year, a publisher's or the analyst's own."""

import re
from collections.abc import Iterable

import pandas as pd

from app.readers.files.cells import Cell
from app.readers.options import ImportOptions
from app.readers.reference import series_rules
from app.readers.reference.layout import FigureLayout
from app.readers.reference.naming import series_reader, with_country
from app.readers.reference.per_dollar import per_us_dollar, right_way_up
from app.readers.reference.publishers import FRED, IMF, Publisher, publisher_of
from app.readers.reference.reading import (
    Reading,
    Remarks,
    formatted_powers,
    read_values,
    refuse_or_skip,
)
from app.readers.reference.series_codes import NAMEABLE, PRICE_INDEX, SeriesMatch
from app.readers.reference.table_figures import FigureCell, TableFigures, figures_in
from app.readers.reference.yearly_averages import yearly_figures
from app.readers.tabular.faults import Fault
from app.readers.values.footnotes import ANY_NUMBERED, unmarked
from app.readers.wording import quoted
from app.tables.formats import counted, listed
from app.tables.reference import RATE_SERIES
from valuation.equations.dates import FIRST_YEAR
from valuation.errors import InputError
from valuation.inputs.reference import MONEY_SERIES
from valuation.progress import Progress

_WANTED = (
    "PPP for GDP, the yearly average exchange rate, population, yearly average inflation or its "
    "index, GDP per capita in current US dollars, and population density"
)


class NoUsableSeries(InputError):
    """A table that holds nothing for a study. Another sheet of its file still may."""


def read_table(
    layout: FigureLayout,
    name: str,
    options: ImportOptions,
    progress: Progress,
    publisher: Publisher | None = None,
) -> Reading:
    file_name = layout.sheet.name if layout.sheet.separator else name
    publisher = publisher or publisher_of(layout, file_name)
    remarks = Remarks()
    layout = with_country(layout, name, options, remarks)
    meaning_of = series_reader(layout, publisher, file_name, options, remarks)
    found = figures_in(layout, publisher, meaning_of, progress)
    if found.lacks_country:
        message = f"{name} does not say which country it is for. Give --set country=NAME."
        raise InputError(message, "country")
    if not found.entries and not found.faults:
        raise _nothing_usable(name, found, publisher, layout)
    entries = _numbers(layout, found, publisher, options, remarks)
    # A publisher may give a series in two ways. In a table of one's own, that is a slip.
    has_choices = publisher.name or PRICE_INDEX in set(entries["series"])
    key = ["series", "country", "period", *["stream"] * bool(has_choices)]
    entries = _without_repeats(entries, key, found.faults)
    remarks.say(*refuse_or_skip(name, found.faults, options))

    source = entries["source"].replace("", options.values.get("source") or name)
    entries = entries.assign(
        value=series_rules.scaled(entries, name, options, remarks),
        currency=entries["currency"].where(entries["series"].isin(MONEY_SERIES), ""),
        source=source if publisher.name in ("", FRED) else publisher.name,
        edition=publisher.edition or options.values.get("edition", ""),
    )
    entries = right_way_up(entries, name, options, remarks, trusted=bool(publisher.name))
    entries = yearly_figures(entries, remarks)
    entries = series_rules.with_inflation(entries, name, remarks)
    entries = per_us_dollar(entries, name, remarks)
    entries = series_rules.one_for_each_year(entries, remarks)
    entries = series_rules.with_projections(entries, publisher, remarks)
    figures = series_rules.possible_figures(entries, remarks)
    remarks.say(*_left_out(layout, found, publisher))
    return remarks.reading(name, figures)


def holds_instead(name: str, series: Iterable[str]) -> str:
    return (
        f"{name} holds no series that a study uses. It holds: {listed(series, 8, '; ')}. "
        f"A study uses {_WANTED}."
    )


def _numbers(
    layout: FigureLayout,
    found: TableFigures,
    publisher: Publisher,
    options: ImportOptions,
    remarks: Remarks,
) -> pd.DataFrame:
    cells = _without_marks([entry.cell for entry in found.entries], remarks)
    usual = "point" if publisher.name else None
    if publisher.name == IMF and not any("." in cell for cell in cells if isinstance(cell, str)):
        usual = "comma"  # The IMF gives three decimals, so its 23,420 is never a whole number.
    numbers = read_values(layout.sheet, cells, options, usual)
    if numbers.decimal == "comma" and any("," in c for c in cells if isinstance(c, str)):
        remarks.say("Numbers were read with a decimal comma.")
    entries = pd.DataFrame(found.entries, columns=list(FigureCell._fields), dtype=object)
    meanings = pd.DataFrame(entries.pop("meaning").tolist(), columns=list(SeriesMatch._fields))
    entries = entries.join(meanings.drop(columns="currency"))
    entries["year"] = [entry.period.year for entry in found.entries]
    entries = entries.astype({"year": int, "stream": int, "power": float, "last_actual": float})
    rates = entries["series"].isin(RATE_SERIES)
    signed = pd.Series(numbers.percent, entries.index, bool)
    bad = dict.fromkeys(entries.index[signed & ~rates], "Only a rate can be a percentage.")
    bad |= numbers.bad
    powers = formatted_powers(cells, [entry.meaning.power for entry in found.entries], bad)
    entries.loc[list(powers), "power"] = list(map(float, powers.values()))
    for at, cause in bad.items():
        found.faults.append(Fault(found.entries[at].row, found.entries[at].column, cause))
    entries = entries.assign(value=numbers.values, power=entries["power"].mask(signed, -2))
    return entries.drop(index=list(bad)).dropna(subset="value")


def _without_marks(cells: list[Cell], remarks: Remarks) -> list[Cell]:
    if plain := unmarked(cells, ANY_NUMBERED):
        remarks.say(f"Ignored footnote marks in {quoted(map(str, plain), 4)}.")
    return [plain.get(cell, cell) for cell in cells]


def _without_repeats(entries: pd.DataFrame, key: list[str], faults: list[Fault]) -> pd.DataFrame:
    entries = entries.drop_duplicates([*key, "value"])
    disputed = entries.duplicated(key, keep=False)
    for _, rows in entries[disputed].groupby(key, sort=False):
        first, second = rows.iloc[0], rows.iloc[1]
        cause = f"Row {first['row']} gives another figure for this series, country and date."
        faults.append(Fault(second["row"], second["column"], cause))
    return entries[~disputed]


def _nothing_usable(
    name: str, found: TableFigures, publisher: Publisher, layout: FigureLayout
) -> InputError:
    labels = [label for label in found.other_series if label]
    ask = f"Name it with --series: {', '.join(NAMEABLE)}."
    if found.not_countries:
        return NoUsableSeries(
            f"{name} has no country's figures, only {listed(found.not_countries, 6)}."
        )
    if not found.other_series:
        return NoUsableSeries(f"{name} holds no figures.")
    if not labels:
        return NoUsableSeries(f"{name} does not say which series it holds. {ask}", "series")
    if len(labels) == 1 and (not publisher.name or layout.one_country):
        return NoUsableSeries(f"{name} holds “{_worded(labels[0])}”. If that is a series that a "
                              f"study uses, {ask[0].lower()}{ask[1:]}", "series")  # fmt: skip
    # The nearest misses come first, so that the reason is not lost in a long list.
    near = re.compile(r"(?i)\b(ppp|inflation|exchange|per capita)\b")
    names = sorted(map(_worded, labels), key=lambda text: not near.search(text))
    return NoUsableSeries(holds_instead(name, names))


def _worded(label: tuple[str, ...]) -> str:
    """The label without its codes, unless it is nothing else."""
    words = [part for part in label if " " in part or part.istitle()]
    return ", ".join(part for part in words or label if part != "Units")


def _left_out(layout: FigureLayout, found: TableFigures, publisher: Publisher) -> list[str]:
    said = []
    if names := found.not_countries:
        what = counted(len(names), "region or group", "regions and groups")
        if not publisher.name:
            what = counted(len(names), "name that is not a country", "names that are not countries")
        said.append(f"Left out {what}: {listed(names, 3 if publisher.name else 60, '; ')}.")
    if found.too_early:
        said.append(f"Left out {counted(found.too_early, 'figure')} from before {FIRST_YEAR}.")
    if others := [_worded(label) for label in found.other_series if label]:
        what = counted(len(others), "other series", "other series")
        said.append(f"Left out {what}: {listed(others, 4, '; ')}.")
    used = {column.at for column in layout.values}.union(*layout.roles.values())
    unread = [word for at, word in enumerate(layout.headings) if word and at not in used]
    if unread and not publisher.name:
        said.append(f"These columns were not read: {listed(unread, 10)}.")
    return said
