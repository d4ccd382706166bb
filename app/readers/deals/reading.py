"""Reading a sheet's cells into a draft of deals."""

import math
import re

import numpy as np
import pandas as pd

from app.readers.deals.area_tables import with_area_table
from app.readers.deals.chooser import Chooser
from app.readers.deals.currency import LOCAL, CurrencyClashError, agreed_currency
from app.readers.deals.draft import BadCell, Draft
from app.readers.deals.extras import unusable_extra
from app.readers.deals.finding import find_layout
from app.readers.deals.headings import DATE_PARTS, HELPERS, TITLES, field_named, heading_refusal
from app.readers.deals.package_checks import package_faults, package_names
from app.readers.deals.preparation import prepared
from app.readers.files.cells import Cell, Sheet, cell_text
from app.readers.files.number_formats import sign_shown
from app.readers.options import ImportOptions
from app.readers.tabular.assessment import Need, layout_notes, rivals_conflict
from app.readers.tabular.layout import OVERLONG, Heading, Layout, SheetColumn, overlong_rows
from app.readers.values.columns import read_column
from app.readers.values.dates import financial_year, month_number
from app.readers.values.field_value import (
    AMOUNTS,
    Conventions,
    currency_sign_in,
    parse_field,
    read_cell,
)
from app.readers.values.money import currencies_of
from app.readers.values.numbers import tidy
from valuation.errors import InputError
from valuation.inputs.deals import DEAL_FIELDS, deal_problems, deal_table
from valuation.progress import Progress, between, unwatched

_NEEDED = {"term_years": "Term (years) or a licence start and expiry"}
_RESTS_ON = {
    "term_years": ("expiry",),
    "licence_start": ("term_years",),
    "price": ("annual_fee",),
    "currency": ("price", "country", "award_date"),
}


def read_deals(
    existing: pd.DataFrame, sheet: Sheet, options: ImportOptions, progress: Progress = unwatched
) -> Draft:
    """Read a sheet against the study's deals. Only a bad option or size is an InputError."""
    progress(0, "Finding the columns")
    sheet = with_area_table(sheet, options.area_tables, options.mapping)
    layout = prepared(find_layout(sheet, options.mapping, pasted=options.pasted), options)
    draft = _draft_of(layout, existing, options, progress)
    while unusable := unusable_extra(draft, existing):
        column, why = unusable
        layout = layout.with_heading(column, Heading()).warning(
            f"Left out {column.name}, which may be {TITLES[column.field]}. {why}"
        )
        draft = _draft_of(layout, existing, options, between(progress, 0.9, 0.9))
    return draft


def _draft_of(
    layout: Layout,
    existing: pd.DataFrame,
    options: ImportOptions,
    progress: Progress,
) -> Draft:
    reading = _Reading(layout, options)
    for done, column in enumerate(reading.columns.values()):
        progress(0.1 + 0.8 * done / len(reading.columns), f"Reading {column.name}")
        reading.read(column)
    progress(0.9, "Checking the deals")
    reading.join_date_parts()
    return reading.finish(existing)


class _Reading:
    def __init__(self, layout: Layout, options: ImportOptions) -> None:
        self.layout, self.count = layout, len(layout.rows)
        self.set_texts = {field_named(name): text for name, text in options.values.items()}
        columns = (layout.column_of(name) for name in TITLES if name not in self.set_texts)
        self.columns = {column.field: column for column in columns if column}
        self.chooser = Chooser(layout, list(self.columns.values()), options)
        self.values: dict[str, list[float | str]] = {}
        self.powers: dict[int, int] = {}
        self.causes: dict[tuple[int, str], str] = {}
        for name, text in self.set_texts.items():
            if name in HELPERS:
                raise InputError(f"{TITLES[name]} comes from a column, and cannot be set.", name)
            if name not in DATE_PARTS:
                self.values[name] = [_set_value(name, text)] * self.count

    def cells(self, name: str) -> list[Cell]:
        if name in self.columns:
            return self.chooser.cells[self.columns[name].place]
        return [self.set_texts.get(name, "")] * self.count

    def read(self, column: SheetColumn) -> None:
        if column.field in DEAL_FIELDS:
            conventions = self.chooser.conventions(column)
            if DEAL_FIELDS[column.field].numeric:
                is_asked = any(c.column == column and not c.answer for c in self.chooser.choices)
                self.powers[column.place] = 0 if is_asked else conventions.power
            self._read(column.field, self.cells(column.field), conventions)

    def _read(self, name: str, cells: list[Cell], conventions: Conventions) -> None:
        blank: float | str = math.nan if DEAL_FIELDS[name].numeric else ""
        self.values[name], bad = read_column(cells, lambda c: _value(name, c, conventions), blank)
        self.causes |= {(deal, name): cause for deal, cause in bad.items()}

    def join_date_parts(self) -> None:
        if "award_date" in self.values or "award_year" not in self.columns | self.set_texts:
            return
        dates: list[Cell] = []
        for year, *rest in zip(*map(self.cells, DATE_PARTS), strict=True):
            month, day = map(cell_text, rest)
            texts = cell_text(year), str(month_number(month) or month), day
            parts = (re.sub(r"[.,]0$", "", text) for text in texts)
            dates.append("-".join(parts).rstrip("-") if month else year)
        self._read("award_date", dates, Conventions())
        rows = zip(self.layout.texts("award_year"), self.cells("award_month"), strict=True)
        for deal, (year_text, month_cell) in enumerate(rows):
            if month_cell != "" and len(year_text) > 6 and financial_year(tidy(year_text)):
                self.causes[deal, "award_date"] = (
                    f"“{year_text}” is a financial year, so the month could be in either calendar "
                    "year. Give the calendar year."
                )

    def finish(self, existing: pd.DataFrame) -> Draft:
        given = deal_table(pd.DataFrame(self.values, index=range(self.count)))
        places = pd.Index(existing["id"]).get_indexer(pd.Index(given["id"]))
        updates = places >= 0
        before = deal_table(existing.reset_index(drop=True).reindex(places))
        kept = {n: _kept(before[n], given[n]) if updates.any() else given[n] for n in self.values}
        deals = before.assign(**kept)
        deals["currency"] = pd.Series(self._currencies(deals), dtype="str")
        deals = deal_table(deals)
        missing = [] if updates.all() else self._missing(deals)
        for deal, row in enumerate(self.layout.rows) if self.layout.faults else ():
            for name in self.columns:
                if fault := self.layout.faults.get((row, name)):
                    self.causes[deal, name] = fault
        self._add_problems(deals, missing)
        overlong = set(overlong_rows(self.layout))
        staying = existing[~existing["id"].isin(given["id"])]
        labels = deals["package"].tolist()
        deals["package"] = pd.Series(package_names(deals, before, staying), dtype="str")
        self.causes |= package_faults(self.layout, deals, labels, staying, self.causes, overlong)
        bad = [BadCell(*key, cause) for key, cause in self.causes.items() if key[0] not in overlong]
        bad += [BadCell(deal, "", OVERLONG) for deal in overlong]
        same, new, old = updates.copy(), deals[updates], before[updates]
        same[updates] = ((new == old) | (new.isna() & old.isna())).all(axis=1)
        return Draft(
            [self.layout],
            self.chooser.choices,
            {name: _NEEDED.get(name, TITLES[name]) for name in missing},
            list(map(Need, self._conflicts())),
            notes=layout_notes(self.layout, self.set_texts, self.powers),
            deals=deals,
            updates=updates,
            changes=~same,
            bad=sorted(bad, key=lambda cell: cell.deal),
            set_fields=list(self.set_texts),
        )

    def _add_problems(self, deals: pd.DataFrame, missing: list[str]) -> None:
        """Add the faults of the deals as read, but none that only follows from another."""
        unread = set(self.causes)
        problems = deal_problems(deals)
        faulty = unread | {(deal, name) for deal, name, _ in problems}
        # A currency with no column comes from the price, and with one it may from the country.
        has_own_column = "currency" in self.values
        stated = self.values.get("currency", [""] * self.count)
        for deal, name, cause in problems:
            is_inferred = name == "currency" and (not has_own_column or stated[deal] != "")
            known = faulty if is_inferred else unread
            follows = any((deal, other) in known for other in _RESTS_ON.get(name, ()))
            if name not in missing and not follows:
                self.causes.setdefault((deal, name), cause)

    def _currencies(self, deals: pd.DataFrame) -> list[str]:
        sources = {"The currency": self.values.get("currency", [""] * self.count)}
        if "price" not in self.values:  # A new fee's sign must not restate the price that stays.
            sources = {"The currency": deals["currency"].tolist()}
        for name in AMOUNTS:
            noun, cells = TITLES[name].lower(), self.cells(name)
            column = self.columns.get(name)
            if not column and name not in self.set_texts:
                continue
            languages = self.chooser.languages(column) if column else Conventions().languages
            signs: dict[Cell, str] = {
                c: currency_sign_in(c, languages)
                for c in set(cells)
                if isinstance(c, str) and not c.isdecimal()
            }
            sources[f"The {noun}"] = [signs.get(cell, "") for cell in cells]
            if column:
                sign = column.heading.sign or (LOCAL if column.heading.unit == LOCAL else "")
                sources[f"The {noun}'s heading"] = [sign if c != "" else "" for c in cells]
        found = deals["currency"].tolist()
        seen = list(zip(*sources.values(), strict=True))
        placed = {
            row: tuple(p for p in zip(row, sources, strict=True) if p[0]) for row in set(seen)
        }
        prices, countries, days = self.cells("price"), deals["country"], deals["award_date"]
        for deal, (country, day) in enumerate(zip(countries.tolist(), days.tolist(), strict=True)):
            stated = placed[seen[deal]]
            # A whole column is often given one sign by habit, so a format is only a last resort.
            if not stated and not found[deal] and (sign := sign_shown(prices[deal])):
                stated = ((sign, "The price's format"),)
            if stated:
                try:
                    found[deal] = agreed_currency(stated, country, day)
                except InputError as error:
                    found[deal] = ""
                    if (country and day) or isinstance(error, CurrencyClashError):
                        self.causes.setdefault((deal, "currency"), str(error))
        return found

    def _missing(self, deals: pd.DataFrame) -> list[str]:
        have = set(self.values)
        is_signed = any(c.heading.sign for name, c in self.columns.items() if name in AMOUNTS)
        is_faulty = any(name == "currency" for _, name in self.causes)
        if is_signed or is_faulty or (deals["currency"] != "").any():
            have.add("currency")
        missing = [name for name, f in DEAL_FIELDS.items() if f.required and name not in have]
        if "term_years" not in have and not have >= {"licence_start", "expiry"}:
            missing.append("licence_start" if "expiry" in have else "term_years")
        return missing

    def _conflicts(self) -> list[str]:
        conflicts = list(self.layout.conflicts)
        for name, column in self.columns.items():
            if len(rivals := self.layout.columns_of(name)) > 1:
                conflicts.append(rivals_conflict(rivals, TITLES[name]))
            elif refusal := heading_refusal(name.removeprefix("unpaired_"), column.label):
                conflicts.append(refusal)
        return conflicts


def _value(name: str, cell: Cell, conventions: Conventions) -> float | str:
    if name == "currency":
        text = cell_text(cell)
        if text.lower() == LOCAL or len(currencies_of(text)) > 1:
            return LOCAL if text.lower() == LOCAL else text  # The rest of the row may settle it.
    return read_cell(DEAL_FIELDS[name], cell, conventions)


def _set_value(name: str, text: str) -> float | str:
    if name == "currency" and text.strip().lower() == LOCAL:
        return LOCAL
    try:
        return parse_field(DEAL_FIELDS[name], text)
    except InputError as error:
        raise InputError(f"{TITLES[name]}, set for all rows: {error}", name) from None


def _kept(before: pd.Series, given: pd.Series) -> pd.Series:
    """The file's values, but the study's where a spreadsheet has only rounded or trimmed them."""
    if given.dtype.kind == "f":
        return given.mask(np.isclose(given, before, rtol=1e-14, atol=0), before)
    return given.mask(given == before.str.strip(), before)
