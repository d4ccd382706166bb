"""What the import dialog shows of deals or of holdings, worked out off the GUI thread."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import ClassVar, TypeAlias

import numpy as np
import pandas as pd

from app.readers.deals.draft import Draft
from app.readers.deals.draft_messages import describe, outcome
from app.readers.deals.headings import TITLES
from app.readers.deals.likely_mistakes import LikelyMistake, likely_mistakes
from app.readers.deals.planning import change_of, refuse_results_table
from app.readers.deals.reading import read_deals
from app.readers.files.cells import Sheet, cell_text
from app.readers.files.sheets import read_sheets
from app.readers.holdings.planning import HoldingsReview, review_holdings
from app.readers.options import ImportOptions
from app.readers.tabular.assessment import Assessment
from app.readers.tabular.faults import by_cause
from app.tables.table import Column, Table
from db import Change, Contents
from valuation.errors import InputError
from valuation.inputs.deals import DEAL_FIELDS
from valuation.inputs.fields import Field, is_given
from valuation.inputs.holdings import HOLDING_FIELDS
from valuation.progress import Progress, between

_ENCODING_ADVICE = "save it as UTF-8 or give --encoding"

Spot: TypeAlias = tuple[int, str]  # A row of the preview, and a field.


@dataclass(frozen=True, eq=False)
class Review:
    found: Assessment
    outcome: str
    change: Change
    preview: Table
    messages: Table
    marks: Mapping[Spot, tuple[str, str]]  # A bad cell's text in the file, and its fault.
    holdings: pd.DataFrame | None = None  # As read, before any holders are grouped.


@dataclass(frozen=True)
class Source(ABC):
    """A file or pasted cells, and the study that they are read against."""

    noun: ClassVar[str]  # What it holds, as `Contents` names the table.
    titles: ClassVar[Mapping[str, str]]  # What a column can be read as.
    fields: ClassVar[Mapping[str, Field]]

    contents: Contents
    name: str  # Of the file; pasted cells have none.
    sheets: list[Sheet]
    path: Path | None = None
    sheet: int | None = None  # The place of the one to read, if only one is read.

    @property
    def title(self) -> str:
        return f"Import {self.name}" if self.name else f"Paste {self.noun}"

    @property
    def has_encoding(self) -> bool:
        return self.path is not None and any(sheet.separator for sheet in self.sheets)

    def read_as(self, encoding: str | None) -> "Source":
        return replace(self, sheets=read_sheets(self.path, encoding)) if self.path else self

    def review(self, options: ImportOptions, progress: Progress) -> Review:
        return self._review(replace(options, can_ask=True, pasted=not self.name), progress)

    @abstractmethod
    def _review(self, options: ImportOptions, progress: Progress) -> Review: ...


@dataclass(frozen=True)
class DealSource(Source):
    noun, titles, fields = "deals", TITLES, DEAL_FIELDS

    area_tables: tuple[Sheet, ...] = ()  # From other files, to join to this one's lots.

    def _review(self, options: ImportOptions, progress: Progress) -> Review:
        options = replace(options, area_tables=(*self.area_tables, *self.sheets))
        sheet, reading = self.sheets[self.sheet or 0], between(progress, 0, 0.9)
        draft = read_deals(self.contents.deals, sheet, options, reading)
        refuse_results_table(draft, self.name or "This")
        if len(self.sheets) == 1 and not draft.layout.rows:
            raise InputError(f"There are no rows of deals in {self.name or 'the pasted cells'}.")
        progress(0.9, "Looking for likely mistakes")
        mistakes = likely_mistakes(draft, self.contents)
        describe(draft, mistakes)
        spots: dict[object, Spot] = {mistake.text: (mistake.deals[0], "") for mistake in mistakes}
        spots |= {fault: cell[:2] for fault, cell in zip(draft.faults, draft.bad, strict=True)}
        change, preview = change_of(draft, self.title), _deals_preview(draft, mistakes)
        return Review(
            draft, outcome(draft), change, preview, _messages(draft, spots), _marks(draft)
        )


class HoldingSource(Source):
    noun, fields = "holdings", HOLDING_FIELDS
    titles: ClassVar = {name: field.title for name, field in HOLDING_FIELDS.items()}

    def _review(self, options: ImportOptions, progress: Progress) -> Review:
        read = review_holdings(self.contents, self.name, self.sheets, options)
        found, tables = read.draft, (_holdings_preview(read), _messages(read.draft, {}))
        return Review(found, read.outcome, read.change, *tables, {}, found.holdings)


def _messages(found: Assessment, spots: Mapping[object, Spot]) -> Table:
    """`spots` has the cell that a fault or a warning is about."""
    said: list[tuple[str, str, object]] = [
        ("Error", line[0].upper() + line[1:], fault)
        for fault, line in by_cause(found.faults).items()
    ]
    said += [("Warning", warning, warning) for warning in found.warnings]
    said += [
        ("Note", n.replace(_ENCODING_ADVICE, "choose the Encoding above"), n) for n in found.notes
    ]
    rows = [(kind, text, *spots.get(subject, (-1, ""))) for kind, text, subject in said]
    columns = Column("kind", "Kind"), Column("text", "Message")
    return Table("Messages", columns, pd.DataFrame(rows, columns=["kind", "text", "row", "field"]))


def _holdings_preview(review: HoldingsReview) -> Table:
    rows = review.holdings
    columns = (
        replace(Column.of(field), style="year") if name == "population_year" else Column.of(field)
        for name, field in HOLDING_FIELDS.items()
        if name != "id" and (field.required or is_given(rows[name]).any())
    )
    return Table("Preview", (Column("status", "Result"), *columns), rows, "id", muted="excluded")


def _deals_preview(draft: Draft, mistakes: list[LikelyMistake]) -> Table:
    status = np.select(
        [~draft.good, ~draft.changes, draft.updates], ["Bad row", "Unchanged", "Update"], "New"
    ).astype(object)
    for deal in {deal for mistake in mistakes for deal in mistake.deals}:
        status[deal] += ", check"
    rows = draft.deals.assign(row=np.array(draft.layout.rows) + 1, status=status)
    given = {column.field for column in draft.layout.columns} | {cell.field for cell in draft.bad}
    given |= {*draft.set_fields, *draft.missing}
    # What decides the price comes first, so that it is in view.
    first = ["country", "award_date", "band_mhz", "mhz", "price", "currency", "term_years"]
    if "area" in given:
        first += ["area", "population"]
    names = [*first, *(name for name in DEAL_FIELDS if name in given and name not in first)]
    fields = (Column.of(DEAL_FIELDS[name]) for name in names)
    columns = (Column("row", "Row", "year"), Column("status", "Result"), *fields)
    return Table("Preview", columns, rows, key="row")


def _marks(draft: Draft) -> dict[Spot, tuple[str, str]]:
    cells = {
        column.field: draft.layout.cells(column)
        for column in map(draft.column_of, {cell.field for cell in draft.bad})
        if column
    }
    marks = {}
    for deal, field, cause in draft.bad:
        marks[deal, "status"] = "", cause
        marks[deal, field] = cell_text(cells[field][deal]) if field in cells else "", cause
    return marks
