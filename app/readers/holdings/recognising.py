"""Telling holdings from deals and reference figures, by what a sheet positively is."""

import re
from collections.abc import Sequence
from dataclasses import replace

from app.readers.deals.headings import mentions, read_heading
from app.readers.deals.planning import likely_sheets
from app.readers.files.cells import Sheet, sheets_named
from app.readers.holdings.headings import LicenceNames, field_mentioned, words_of
from app.readers.holdings.layout import holdings_header, holdings_layout
from app.readers.options import ImportOptions
from db import Contents
from valuation.errors import InputError
from valuation.inputs.holdings import HOLDING_FIELDS

_OF_DEALS = {"price", "currency", "annual_fee", "award_date", "award_year", "award", "ppp"}
_ONLY_OF_HOLDINGS = {"licence", "holder", "share", "weight", "population_year"}
_GERMAN_PRICE = re.compile(r"(?i)preis|gebot|erl(ö|oe)s")
_ROWS_TRIED = 100


def licences_of(contents: Contents) -> LicenceNames:
    return LicenceNames(each.name for scenario in contents.scenarios for each in scenario.licences)


def looks_like_holdings(sheets: Sequence[Sheet], options: ImportOptions) -> bool:
    named = {*options.values, *options.mapping.values()}
    if options.sheet is not None:
        sheets = sheets_named(sheets, options.sheet) or [s for s in sheets if s.separator]
    if any(_has_holdings(sheet, options, LicenceNames()) for sheet in sheets):
        return options.sheet is not None or not has_prices(sheets)
    return bool(named & _ONLY_OF_HOLDINGS) and not (named & _OF_DEALS or has_prices(sheets))


def has_prices(sheets: Sequence[Sheet]) -> bool:
    """Whether any sheet has a column that only a table of deals would."""
    return any(map(_has_prices, sheets))


def holdings_sheets(
    sheets: Sequence[Sheet], options: ImportOptions, licences: LicenceNames
) -> list[Sheet]:
    """The sheet that the analyst named, or else every visible one that has holdings."""
    if options.sheet is not None or len(sheets) < 2:
        return likely_sheets(list(sheets), options)
    shown = [sheet for sheet in sheets if sheet.rows and not sheet.hidden] or list(sheets)
    found = [sheet for sheet in shown if _has_holdings(sheet, options, licences)]
    # A sheet named for a licence is read whatever its state, so that its faults are reported.
    named = [s for s in shown if any(s is each for each in found) or licences.is_licence(s.name)]
    parts = [
        sheet
        for sheet in named
        if not re.search(r"(?i)\b(totals?|summary|summe|gesamt)\b", sheet.name)
    ]
    return parts or named or shown[:1]


def _has_prices(sheet: Sheet) -> bool:
    labels = holdings_header(sheet, {}).labels
    if {"holder", "licence"} <= set(map(words_of, labels)):
        return False
    others = (label for label in labels if field_mentioned(label) != "weight")
    return any(
        read_heading(x).field in _OF_DEALS or mentions("price", x) or _GERMAN_PRICE.search(x)
        for x in others
    )


def _has_holdings(sheet: Sheet, options: ImportOptions, licences: LicenceNames) -> bool:
    named = {*options.values, *options.mapping.values()}
    if named & _OF_DEALS or options.series or _has_prices(sheet):
        return False
    mapping = {
        column: name for column, name in options.mapping.items() if name in ("", *HOLDING_FIELDS)
    }
    start = replace(sheet, rows=sheet.rows[:_ROWS_TRIED], merges=())
    try:
        layout = holdings_layout(start, replace(options, mapping=mapping), licences)
    except InputError:
        return False
    table, across = layout.table, layout.across
    fields = {c.field or field_mentioned(c.label) for c in table.columns} | options.values.keys()
    words = {words_of(column.label) for column in table.columns}
    if not across:
        # A table that updates deals by ID may have their bands, bandwidths and winners.
        is_update = "id" in fields and not words & {"holder", "licence"}
        return fields >= {"holder", "mhz"} and not is_update
    if "country" in words or not fields & {"licence", "holder", "area"}:
        return False
    is_named = "licence" in fields or any(layout.licences) or licences.is_licence(sheet.name)
    # Many tables of statistics have a blank corner too.
    is_headed = any(c.label for c in table.columns if c.field in ("holder", "area"))
    return is_named or (is_headed and len(across) > 1)
