"""One file of reference figures, in whichever of the formats it is."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import pandas as pd

from app.readers.files.cells import HEADER_SEARCH_ROWS, Sheet, cell_text, first_row, sheets_named
from app.readers.files.sheets import read_bytes, read_sheets
from app.readers.options import ImportOptions
from app.readers.reference.abs_workbook import australian_series, is_abs_sheet
from app.readers.reference.fred import fred_table, is_fred_header
from app.readers.reference.layout import find_figures, has_deal_headings
from app.readers.reference.own_format import own_header, read_own_format
from app.readers.reference.penn import is_penn_header, penn_table
from app.readers.reference.publishers import PublishedTable
from app.readers.reference.reading import Reading
from app.readers.reference.sdmx import is_sdmx_sheet, sdmx_table
from app.readers.reference.series_rules import with_projections_joined
from app.readers.reference.tables import NoUsableSeries, read_table
from app.readers.reference.world_bank_json import looks_like_json, read_page, read_pages
from app.readers.values.numbers import NOT_AVAILABLE, bare_words
from app.readers.wording import quoted
from app.tables.formats import listed
from valuation.errors import InputError
from valuation.inputs.countries import country_name
from valuation.inputs.reference import FIGURE_KEY, series_noun
from valuation.progress import Progress, stages, unwatched

SET_FOR_FIGURES = ("series", "country", "scale", "quote", "source", "edition")
_ONLY_FOR_DEALS = {"band_mhz", "mhz", "price"}
_SUBJECT = re.compile(
    r"\b(consumer price|cpi|hicp|inflation|exchange rate|purchasing power|ppp|gdp|gross domestic"
    r"|world population|resident population|time series workbook|world economic outlook)"
)
_MOST_REFUSALS_SHOWN = 2


def holds_figures(sheets: Sequence[Sheet], options: ImportOptions, *, like_deals: bool) -> bool:
    """Whether the file is for this reader, given whether its headings resemble those of deals."""
    if any(map(_is_published, sheets)):
        return True
    if like_deals:
        return False
    if options.series or "series" in options.values:
        return True
    return not _ONLY_FOR_DEALS & set(options.mapping.values()) and looks_like_reference(sheets)


def looks_like_reference(sheets: Sequence[Sheet]) -> bool:
    """Whether any sheet holds statistics, even of a series or in a layout that cannot be used."""
    if any(map(_holds_table, sheets)):
        return True
    # Titles and the names of series stand in the first column or two.
    starts = (
        cell for sheet in sheets for row in sheet.rows[:HEADER_SEARCH_ROWS] for cell in row[:2]
    )
    return not any(map(has_deal_headings, sheets)) and any(
        map(_SUBJECT.search, map(bare_words, starts))
    )


def _is_published(sheet: Sheet) -> bool:
    """Whether the sheet has a layout that only a publisher of statistics uses."""
    header = first_row(sheet, lambda row: is_fred_header(row) or is_penn_header(row))
    return header is not None or is_sdmx_sheet(sheet) or is_abs_sheet(sheet)


def _holds_table(sheet: Sheet) -> bool:
    if own_header(sheet) is not None:
        return True
    layout = find_figures(sheet)
    if layout is None or not layout.one_country:
        return layout is not None
    # Deals under headings that mean nothing to MHzPop also have a column of dates.
    headings = [*filter(None, layout.headings)]
    if len(headings) <= 2 or "year" not in layout.roles:
        return True
    if any(_SUBJECT.search(text) or "population" in text for text in headings):
        return True
    # A time series has one row for each date, and no words.
    rows = [row for row in sheet.rows[layout.first_row :] if any(layout.texts(row, "year"))]
    cells = (cell_text(row[c.at]) for row in rows for c in layout.values if c.at < len(row))
    is_numbers = not any(
        re.search(r"[^\W\d]", text) and text.lower() not in NOT_AVAILABLE for text in cells
    )
    return is_numbers and len({layout.texts(row, "year") for row in rows}) == len(rows) > 1


def read_reference(
    path: Path,
    options: ImportOptions = ImportOptions(),  # noqa: B008 (it is immutable)
    progress: Progress = unwatched,
) -> Reading:
    name = path.name
    progress(0, f"Reading {name}")
    if looks_like_json(data := read_bytes(path)):
        reading = _read_json(data, name, options, progress)
    else:
        reading = _read_sheets(read_sheets(path, options.encoding), name, options, progress)
    if reading.figures.empty:
        raise InputError(" ".join([f"{name} holds no usable figures.", *reading.messages]))
    return reading


def _read_json(data: bytes, name: str, options: ImportOptions, progress: Progress) -> Reading:
    page = read_page(data, name)
    reading = read_pages([page], name, options, progress)
    if page.pages > 1:
        partial = f"{name} is only page {page.number} of {page.pages}. Import the others too."
        return replace(reading, warnings=(*reading.warnings, partial))
    return reading


def _read_sheets(
    sheets: Sequence[Sheet], name: str, options: ImportOptions, progress: Progress
) -> Reading:
    chosen = sheets_named(sheets, options.sheet or "")
    if options.sheet and not chosen and len(sheets) > 1:
        names = quoted(sheet.name for sheet in sheets)
        raise InputError(f"{name} has no sheet “{options.sheet}”. It has {names}.", "sheet")
    chosen = chosen or [sheet for sheet in sheets if not sheet.hidden]
    chosen = list(filter(_is_published, chosen)) or chosen  # The others are its notes.
    readings, refusals = [], {}
    for sheet, report in stages(chosen, progress):
        where = f"{name}, {sheet.name}" if len(chosen) > 1 else name
        try:
            if reading := _read_sheet(sheet, sheets, where, options, report):
                readings.append(replace(reading, messages=(*sheet.notes, *reading.messages)))
        except NoUsableSeries as refusal:
            refusals[sheet.name] = refusal
    if readings and len(refusals) > _MOST_REFUSALS_SHOWN:
        unread = f"These sheets hold no series that a study uses: {listed(refusals, 10)}."
        return _joined(name, readings, [unread])
    if readings:
        return _joined(name, readings, [str(refusal) for refusal in refusals.values()])
    if refusals:
        raise next(iter(refusals.values()))
    raise InputError(
        f"{name} holds no figures by country and year in a layout that MHzPop reads. It needs a "
        "column of countries and a column for each year; or, under a row of headings, a column of "
        "years or dates and a column for each country or series; or the columns series, country, "
        "year and value."
    )


def _read_sheet(
    sheet: Sheet, sheets: Sequence[Sheet], name: str, options: ImportOptions, progress: Progress
) -> Reading | None:
    if table := _published_table(sheet, sheets, name, options):
        reading = read_table(table.layout, name, options, progress, table.publisher)
        return replace(reading, messages=(*table.notes, *reading.messages))
    if (header := own_header(sheet)) is not None:
        return read_own_format(sheet, header, name, options)
    layout = find_figures(sheet, options.mapping)
    return read_table(layout, name, options, progress) if layout else None


def _published_table(
    sheet: Sheet, sheets: Sequence[Sheet], name: str, options: ImportOptions
) -> PublishedTable | None:
    if is_sdmx_sheet(sheet):
        return sdmx_table(sheet, name)
    if is_abs_sheet(sheet):
        return australian_series(sheet, name)
    if (header := first_row(sheet, is_fred_header)) is not None:
        left_out = [column for column, role in options.mapping.items() if not role]
        return fred_table(sheet, header, sheets, left_out)
    header = first_row(sheet, is_penn_header)
    return None if header is None else penn_table(sheet, header, name)


def _joined(name: str, readings: list[Reading], refusals: list[str]) -> Reading:
    figures = pd.concat([reading.figures for reading in readings], ignore_index=True)
    figures = figures.drop_duplicates([*FIGURE_KEY, "value", "currency"], ignore_index=True)
    if len(disputed := figures[figures.duplicated(FIGURE_KEY)]):
        series, country, year = disputed.iloc[0][FIGURE_KEY]
        raise InputError(
            f"The sheets of {name} disagree on the {series_noun(series)} of "
            f"{country_name(country)} in {year}. Choose one with --sheet.",
            "sheet",
        )
    messages = [message for reading in readings for message in reading.messages]
    warnings = tuple(dict.fromkeys(each for reading in readings for each in reading.warnings))
    figures = with_projections_joined(figures)
    return Reading(name, figures, tuple(dict.fromkeys(messages + refusals)), warnings)
