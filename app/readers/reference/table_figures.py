"""Walking a table's cells, and keeping those that are a country's figure in a usable series."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

from app.readers.files.cells import (
    Cell,
    cell_at,
    cell_text,
    cell_texts,
    column_letter,
    filled_texts,
)
from app.readers.reference.layout import FigureLayout, ValueColumn
from app.readers.reference.periods import Period, date_order, is_too_early, period_in, year_in
from app.readers.reference.publishers import UN, Publisher
from app.readers.reference.series_codes import SeriesMatch
from app.readers.tabular.faults import Fault
from app.readers.tabular.layout import OVERLONG
from app.readers.values.countries import country_code, country_of_number
from app.readers.values.numbers import NOT_AVAILABLE, bare_words
from valuation.errors import InputError
from valuation.inputs.countries import EURO_AREA
from valuation.inputs.currencies import currency_codes
from valuation.progress import Progress

_NO_FIGURE = NOT_AVAILABLE | {"", ":", "…", "–", "—", ".", "nd", "no data"}
_USUAL_VARIANTS = {"", "estimates", "medium", "medium variant", "median"}
_EURO_AREAS = {"EA", "EA19", "EA20", "EA21", "G163"}  # The OECD's and the IMF's codes.
_FIRST_UN_REGION = 900
_ROWS_A_REPORT = 2_000

Label = tuple[str, ...]  # A series' name, code, unit and scale, as far as the table gives them.


class FigureCell(NamedTuple):
    meaning: SeriesMatch
    stream: int  # The figures of one label. A table can give a series in more than one way.
    country: str
    period: Period
    cell: Cell
    row: int
    column: str
    currency: str
    source: str
    last_actual: int | None


@dataclass
class TableFigures:
    entries: list[FigureCell] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    other_series: dict[Label, None] = field(default_factory=dict)
    not_countries: dict[str, None] = field(default_factory=dict)
    too_early: int = 0
    lacks_country: bool = False


def labels_in(layout: FigureLayout) -> set[Label]:
    rows = {_row_label(layout, row) for row in layout.sheet.rows[layout.first_row :] if row}
    return {_label(of_row, column) for of_row in rows or [()] for column in layout.values}


def figures_in(
    layout: FigureLayout,
    publisher: Publisher,
    meaning_of: Callable[[Label], SeriesMatch | None],
    progress: Progress,
) -> TableFigures:
    found, rows = TableFigures(), layout.sheet.rows
    country_of = cache(lambda names: _country(names, publisher))
    first, headings = layout.first_row, cell_texts(rows[layout.header])
    titles = [f"column {text or column_letter(at)}" for at, text in enumerate(headings)]
    order = date_order(text for row in rows[first:] for text in layout.texts(row, "year"))
    period_of = cache(lambda cells, part: _period(cells, part, order))
    # They are numbered from the left, then from the top.
    in_columns = dict.fromkeys((_label((), column), column.source) for column in layout.values)
    streams = {key: number for number, key in enumerate(in_columns)}

    @cache
    def wanted(of_row: Label) -> list[tuple[ValueColumn, Label, SeriesMatch | None]]:
        labels = [(column, _label(of_row, column)) for column in layout.values]
        return [(column, label, meaning_of(label)) for column, label in labels]

    for number, row in enumerate(rows[first:], first + 1):
        if number % _ROWS_A_REPORT == 0:
            progress(number / len(rows), f"Reading {layout.sheet.name}")
        if row == rows[layout.header]:
            continue
        about = _About(layout, row)
        for column, label, meaning in wanted(_row_label(layout, row)):
            if meaning is None and label in found.other_series:
                continue
            if cell_text(cell_at(row, column.at)).lower() in _NO_FIGURE:
                continue
            if meaning is None:
                found.other_series[label] = None
                continue
            if layout.one_country and not column.country:
                found.lacks_country = True
                continue
            names = (column.country,) if column.country else about.countries
            try:
                country = country_of(names)
                if country is None or (country == EURO_AREA and meaning.series != "exchange_rate"):
                    found.not_countries[max(names, key=len)] = None
                    continue
                period = column.period or period_of(about.times, column.part or about.part)
                if period is None:
                    found.too_early += 1
                    continue
                if about.overflows:
                    raise InputError(OVERLONG)
            except InputError as error:
                found.faults.append(Fault(number, titles[column.at], str(error)))
                continue
            stream = streams.setdefault((label, column.source), len(streams))
            figure = meaning, stream, country, period, row[column.at], number, titles[column.at]
            notes = about.currency or meaning.currency, column.source or about.source
            found.entries.append(FigureCell(*figure, *notes, about.last_actual))
    return found


class _About:
    """What a row says of all its figures."""

    def __init__(self, layout: FigureLayout, row: list[Cell]) -> None:
        def first(role: str) -> str:
            return next(filter(None, layout.texts(row, role)), "")

        self.countries = layout.texts(row, "country")
        self.times = tuple(row[at] for at in layout.roles.get("year", ()) if at < len(row))
        self.part = first("part")
        if self.part.isdecimal():
            is_quarter = layout.headings[layout.roles["part"][0]] == "quarter"
            self.part = f"{'Q' if is_quarter else 'M'}{self.part}"
        units = (text.upper() for role in ("currency", "unit") for text in layout.texts(row, role))
        codes = ("EUR" if unit == "EURO" else unit for unit in units)
        self.currency = next((code for code in codes if code in currency_codes()), "")
        self.source = first("source")
        self.last_actual = year_in(text) if (text := first("last_actual")) else None
        self.overflows = any(map(cell_text, row[len(layout.sheet.rows[layout.header]) :]))


def _period(cells: tuple[Cell, ...], part: str, order: str) -> Period | None:
    """The shortest period that a row's cells give; None if it is too early for a study."""
    texts = filled_texts(cells)
    joined = " ".join([*texts, part]).strip()
    if (part or texts[1:]) and (period := period_in(joined, order) or period_in(part, order)):
        return period
    periods = [period for cell in cells if (period := period_in(cell, order))]
    # A second cell such as "S1" or "Q1" must not be dropped, to leave a whole year.
    if periods and not part and all(re.search(r"\d{4}", text) for text in texts[1:]):
        return max(periods, key=lambda period: period.kind != "year")
    if not texts:
        raise InputError("The row has no year.")
    if is_too_early(texts[0]):
        return None
    raise InputError(f"“{joined}” is not a calendar year, a quarter, a month or a day.")


def _row_label(layout: FigureLayout, row: list[Cell]) -> Label:
    def parts() -> Iterator[str]:
        yield from layout.texts(row, "series")
        if "currency" not in layout.roles:
            yield from (t for t in layout.texts(row, "unit") if t.upper() not in currency_codes())
        yield from (t for t in layout.texts(row, "variant") if bare_words(t) not in _USUAL_VARIANTS)

    return tuple(filter(None, parts()))


def _label(of_row: Label, column: ValueColumn) -> Label:
    return (column.series, *of_row) if column.series else of_row


def _country(names: tuple[str, ...], publisher: Publisher) -> str | None:
    if not any(names):
        raise InputError("The row names no country.")
    numbers = [int(name) for name in names if name.isdecimal() and len(name) < 9]
    if publisher.name == UN and numbers:
        # The UN has a region called Micronesia, as well as the country.
        if numbers[0] >= _FIRST_UN_REGION:
            return None
        if code := country_of_number(numbers[0]):
            return code
    if _EURO_AREAS & set(names):
        return EURO_AREA
    codes = {code for name in names if (code := country_code(name))}
    if len(codes) > 1:
        raise InputError(f"“{'” and “'.join(filter(None, names))}” are different countries.")
    return codes.pop() if codes else None
