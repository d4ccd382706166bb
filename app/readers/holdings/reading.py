"""Sheets read as holdings."""

import math
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from app.readers.deals.headings import heading_refusal, may_be_one_direction
from app.readers.files.cells import Cell, Sheet, row_texts, shown_text
from app.readers.holdings.columns import HoldingsChooser, holding_value
from app.readers.holdings.draft import HoldingsDraft
from app.readers.holdings.headings import (
    YEAR,
    LicenceNames,
    field_mentioned,
    holding_field_named,
    holding_heading_as,
)
from app.readers.holdings.layout import HoldingsLayout, holdings_layout
from app.readers.holdings.matching import matched
from app.readers.holdings.recognising import holdings_sheets, licences_of
from app.readers.options import ImportOptions
from app.readers.tabular.assessment import Assessment, Need, layout_notes, rivals_conflict
from app.readers.tabular.faults import BadRows, Fault, bad_rows_table
from app.readers.tabular.layout import OVERLONG, Layout, SheetColumn, overlong_rows, without_marks
from app.readers.values.bandwidth_words import is_national
from app.readers.values.columns import read_column
from app.readers.values.field_value import Conventions
from app.readers.values.numbers import tidy
from app.readers.wording import quoted
from db import Contents
from valuation.errors import InputError
from valuation.inputs.holdings import HOLDING_FIELDS, holding_problems, holding_table

_Record = dict[str, float | str]
_NOTHING = re.compile(r"(?i)|-+|0+([.,]0+)?( ?mhz)?|nil|none")  # In a grid, no holding.
_UNNAMED_SHEET = re.compile(r"(?i)(sheet|tabelle|feuil|hoja|table) ?\d*|holdings|data")
_FEW_PEOPLE = 10_000
_FREE_TEXT = ("id", "reference", "excluded", "notes")


def read_holdings(
    contents: Contents, sheets: Sequence[Sheet], options: ImportOptions
) -> HoldingsDraft:
    """Read each sheet of holdings against the study's. Only a bad option is an InputError."""
    values = {holding_field_named(name): text for name, text in options.values.items()}
    options, licences = replace(options, values=values), licences_of(contents)
    wanted, draft = holdings_sheets(sheets, options, licences), HoldingsDraft()
    records: list[_Record] = []
    for sheet in wanted:
        layout = holdings_layout(sheet, options, licences)
        reading = _SheetReading(layout, options, licences, is_one_of_several=len(wanted) > 1)
        records += reading.records()
        draft.include(reading.found, sheet.name if len(wanted) > 1 else "")
    if others := [s.name for s in sheets if s.rows and not any(s is each for each in wanted)]:
        draft.notes.append(f"Sheets not read: {quoted(others)}.")
    draft.check_mapping(options.mapping)

    ids = pd.Series([str(record.get("id", "")) for record in records], dtype="str")
    if len(twice := ids[ids.duplicated() & (ids != "")]):
        draft.needs.append(Need(f"More than one holding has the ID {quoted(twice)}."))
    elif draft.is_settled:
        draft.holdings = matched(records, contents.holdings)
        _check_rows(records, draft)
    return draft


def _check_rows(records: list[_Record], draft: HoldingsDraft) -> None:
    holdings = draft.holdings
    billed = holdings[holdings["excluded"] == ""]
    whole = billed["area"][billed["population"].isna() & billed["share"].isna()]
    if parts := [area for area in whole.unique() if area and not is_national(area)]:
        draft.warnings.append(
            f"No population or share is given for {quoted(parts)}, so each holding there is "
            "billed for all of home's population."
        )
    if 0 < billed["population"].max() < _FEW_PEOPLE:
        draft.warnings.append(
            f"No population is over {billed['population'].max():,.10g}. If they are in thousands "
            "or millions, say so in the heading."
        )
    unnamed = holding_table([record for record in records if not record.get("id")])
    if len(twice := unnamed[unnamed.duplicated()]):
        names = twice["holder"] + ", " + twice["licence"] + " " + twice["area"]
        draft.warnings.append(f"Given more than once, and billed each time: {quoted(names)}.")


class _SheetReading:
    def __init__(
        self,
        layout: HoldingsLayout,
        options: ImportOptions,
        licences: LicenceNames,
        *,
        is_one_of_several: bool,
    ) -> None:
        self.layout, self.table, self.options = layout, layout.table, options
        self.licences, self.is_one_of_several = licences, is_one_of_several
        self.columns = [c for c in self.table.columns if c.field and c.field not in options.values]
        if not layout.is_export:
            self.table = without_marks(
                self.table, (c for c in self.columns if c.field not in _FREE_TEXT)
            )
        self.found = Assessment([self.table], bad_rows=self._bad_rows)
        self.bad = {(at, ""): OVERLONG for at in overlong_rows(self.table)}

    def records(self) -> list[_Record]:
        """The good rows' holdings. All else is in `found`."""
        numbers = [column for column in self.columns if HOLDING_FIELDS[column.field].numeric]
        chooser = HoldingsChooser(self.table, numbers, self.options)
        conventions = {column.place: chooser.conventions(column) for column in self.columns}
        self.found.choices = chooser.choices
        shared = self._shared()
        self._check_columns(shared)
        self._describe({column.place: conventions[column.place].power for column in numbers})
        values = {c.place: self._values(c, conventions[c.place]) for c in self.columns}
        rows = self._assembled(values, shared) if self.found.is_settled else []
        unread = {at for at, _ in self.bad}
        rows = [each for each in rows if each[0] not in unread]
        for at, name, cause in holding_problems(holding_table([each[2] for each in rows])):
            column = rows[at][1] if name == "mhz" else self.table.column_of(name)
            self.bad.setdefault((rows[at][0], column.name if column else ""), cause)
        self.found.faults = [
            Fault(self.table.rows[at] + 1, column, cause)
            for (at, column), cause in sorted(self.bad.items())
        ]
        faulty = {at for at, _ in self.bad}
        return [record for at, _, record in rows if at not in faulty]

    def _bad_rows(self) -> BadRows:
        headings = [row_texts(self.table.sheet, row) for row in self.table.header.rows]
        return bad_rows_table(self.table, self.found.faults, self.found.choices, headings)

    def _shared(self) -> _Record:
        """The values of all rows: those that were set, and the licence that the sheet names."""
        shared: _Record = {}
        sheet, fields = self.table.sheet, {column.field for column in self.columns}
        is_named = not sheet.separator and not _UNNAMED_SHEET.fullmatch(sheet.name)
        if "licence" not in fields and is_named:
            name = self.licences.within(sheet.name)
            shared = {"licence": name or sheet.name} if name or self.is_one_of_several else {}
        for name, text in self.options.values.items():
            try:
                shared[name] = holding_value(name, text)
            except InputError as error:
                title = HOLDING_FIELDS[name].title
                raise InputError(f"{title}, set for all rows: {error}", name) from None
        return shared

    def _check_columns(self, shared: _Record) -> None:
        table, across = self.table, self.layout.across
        needs = self.found.needs
        needs += map(Need, table.conflicts)
        have = {*shared, *(column.field for column in self.columns)}
        if across:
            have |= set.intersection(*map(set, across.values()))
        if all(self.layout.licences):
            have.add("licence")
        for name, field in HOLDING_FIELDS.items():
            rivals = [c for c in self.columns if c.field == name]
            if field.required and name not in have and name not in map(_mentioned, table.columns):
                self.found.missing[name] = field.title
            elif len(rivals) > 1 and not (name == "mhz" and across):
                needs.append(
                    Need(rivals_conflict(rivals, field.title), "--map COLUMN= leaves one out.")
                )
        for column in table.columns:
            name = column.field or _mentioned(column)
            if column in self.columns and (refusal := heading_refusal(name, column.label)):
                needs.append(Need(refusal))
            elif not column.field and name and name not in have:
                self._check_near_miss(column, name, have)

    def _check_near_miss(self, column: SheetColumn, name: str, have: set[str]) -> None:
        """Without its population, a holding would be billed for the whole country."""
        field = HOLDING_FIELDS[name]
        is_covered = name in ("population", "share") and have & {"population", "share"}
        if not field.required and (is_covered or column.place in self.table.chosen):
            return
        words = holding_heading_as(name, column.label).unread
        why = f" This is not understood: {quoted(words)}." * bool(words)
        text = heading_refusal(name, column.label) or f"“{column.label}” may be {field.title}.{why}"
        flags = f"--map COLUMN={name} chooses a column, and --map COLUMN= leaves one out."
        self.found.needs.append(Need(text, flags))

    def _describe(self, powers: dict[int, int]) -> None:
        table, across = self.table, self.layout.across
        if across:
            kind = "holder" if "holder" in next(iter(across.values())) else "licence"
            names = quoted((each[kind] for each in across.values()), len(across))
            self.found.notes.append(f"Read these columns as each {kind}'s MHz: {names}.")
        self.found.notes += layout_notes(table, self.options.values, powers)
        labels = [column.label for column in self.columns if column.field == "mhz"]
        remarks = [*labels, *table.header.groups.values(), *table.remarks]
        if one_way := [text for text in remarks if may_be_one_direction(text)]:
            self.found.warnings.append(
                f"The sheet says {quoted(one_way)}. A plain number is read as both "
                "directions together, so write 2x10 or 20 for a pair of 10 MHz."
            )

    def _values(self, column: SheetColumn, conventions: Conventions) -> list[float | str | None]:
        """None stands for a bad cell, or an empty place in a grid."""

        def read(cell: Cell) -> float | str | None:
            if column.place in self.layout.across and _NOTHING.fullmatch(tidy(shown_text(cell))):
                return None
            return holding_value(column.field, cell, conventions)

        values, bad = read_column(self.table.cells(column), read, None)
        self.bad |= {(at, column.name): why for at, why in bad.items() if (at, "") not in self.bad}
        return values

    def _assembled(
        self, values: dict[int, list[float | str | None]], shared: _Record
    ) -> list[tuple[int, SheetColumn | None, _Record]]:
        """Each holding, after its row among the table's and the column of its bandwidth."""
        table, across = self.table, self.layout.across
        plain = [column for column in self.columns if column.place not in across]
        widths = [column for column in self.columns if column.place in across]
        fixed = {name: shared[name] for name in self.options.values}
        year, areas, found = _year_in_heading(table), table.column_of("area"), []
        if year and "population_year" not in {*fixed, *(column.field for column in plain)}:
            self.found.notes.append(f"Read the populations as those of {year}.")
        has_areas = bool(areas and areas in plain and any(values[areas.place]))
        for at, section in enumerate(self.layout.licences):
            row = shared | ({"licence": section} if section else {})
            row |= {c.field: value for c in plain if (value := values[c.place][at]) is not None}
            if year and not math.isnan(float(row.get("population", math.nan))):
                row.setdefault("population_year", year)
            if not across:
                found.append((at, table.column_of("mhz"), row | fixed))
            elif areas and has_areas and not row["area"] and not row.get("holder"):
                self.bad[at, areas.name] = "Area is needed. If the row is a total, label it so."
            for column in widths:
                if (mhz := values[column.place][at]) is not None:
                    found.append((at, column, {**row, **across[column.place], "mhz": mhz, **fixed}))
        if not self.layout.is_export:
            self._settle_names([record for _, _, record in found])
        self._check_for_totals(widths, values)
        return found

    def _check_for_totals(
        self, widths: list[SheetColumn], values: dict[int, list[float | str | None]]
    ) -> None:
        if len(widths) < 3 or len(self.table.rows) < 2:
            return
        grid = np.array([[float(mhz or 0) for mhz in values[c.place]] for c in widths])
        for column, own in zip(widths, grid, strict=True):
            if own.any() and np.allclose(2 * own, grid.sum(axis=0)):
                self.found.warnings.append(
                    f"“{column.label}” is the sum of the other columns. If it is a total, leave "
                    "it out, or it is billed too.",
                )

    def _settle_names(self, records: list[_Record]) -> None:
        """One spelling for names that look the same, and the study's own for its licences."""
        for record in records:
            for name in record.keys() & {"licence", "holder", "area"}:
                record[name] = unicodedata.normalize("NFC", " ".join(str(record[name]).split()))
        given = dict.fromkeys(str(record.get("licence", "")) for record in records)
        own = {name: self.licences.own(name) for name in given}
        for record in records:
            record["licence"] = own[str(record.get("licence", ""))]
        is_stated = "licence" in self.options.values or self.table.column_of("licence")
        if records and not is_stated:
            names = quoted(own.values())
            self.found.notes.append(f"Took the licence from a name or a heading: {names}.")
        if changes := [f"“{name}” as “{own[name]}”" for name in given if own[name] != name]:
            self.found.notes.append(f"Read the licence {', '.join(changes)}.")


def _mentioned(column: SheetColumn) -> str:
    """The number that a column which is left out may hold."""
    name = "" if column.field else field_mentioned(column.label)
    return name if name and HOLDING_FIELDS[name].numeric else ""


def _year_in_heading(table: Layout) -> int | None:
    column = table.column_of("population")
    years = set(YEAR.findall(column.label)) if column else set()
    return int(years.pop()) if len(years) == 1 else None
