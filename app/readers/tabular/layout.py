"""Which of a sheet's columns are which fields, and which of its rows are deals or holdings."""

import dataclasses
import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain, islice

from app.readers.files.cells import (
    Cell,
    Sheet,
    cell_at,
    cell_texts,
    column_letter,
    filled_rows,
    label_key,
    row_text,
    row_texts,
)
from app.readers.values.field_value import AMOUNTS
from app.readers.values.footnotes import ANY_NUMBERED, unmarked
from app.readers.values.money import MoneyUnit
from app.readers.wording import quoted, row_list

PROBLEM = "Why not imported"  # The heading of the column that a file of bad rows adds.
OVERLONG = (
    "The row has more cells than there are headings. Put quotation marks around any value that "
    "contains the separator."
)
_ALWAYS_EXPORTED = {"id", "award_date", "band_mhz", "payment_date", "tilt", "tier", "to_check"}
_LOT_NAME = re.compile(
    r"(lot|licen[cs]e|call ?sign|item|product)([ _]?(id|no\.?|number|name|code))?"
)


@dataclass(frozen=True)
class Heading:
    field: str = ""
    power: int | None = None
    sign: str = ""
    unit: str | None = None  # "ghz", "months", "percent", "day-first", "local"
    scale: MoneyUnit | None = dataclasses.field(default=None, compare=False)  # Behind `power`.
    unread: tuple[str, ...] = dataclasses.field(default=(), compare=False)  # Not understood.
    is_loose: bool = dataclasses.field(default=False, compare=False)


@dataclass(frozen=True)
class Header:
    labels: list[str]
    rows: range  # Empty if the sheet has no headings; its `stop` is where the table's rows begin.
    # Upper headings that are left out of a label.
    groups: Mapping[int, str] = dataclasses.field(default_factory=dict)


@dataclass(frozen=True)
class SheetColumn:
    place: int
    label: str
    heading: Heading
    is_derived: bool = False  # Worked out from the column whose label it has.

    @property
    def field(self) -> str:
        return self.heading.field

    @property
    def key(self) -> str:
        """Names this column in a mapping, even if its heading is blank or repeated."""
        return f"column {column_letter(self.place)}"

    @property
    def name(self) -> str:
        return f"column “{self.label}”" if self.label else self.key


@dataclass(frozen=True)
class Layout:
    sheet: Sheet
    header: Header
    columns: list[SheetColumn]
    rows: list[int]  # The places in the sheet of the deals or holdings.
    left_out: Mapping[int, str]  # Totals and notes among or below them, with their text.
    titles: list[str]
    chosen: frozenset[int] = frozenset()  # The places of the columns that the analyst mapped.
    # What preparing the rows has made of them. Cells are by their column's place, a deal each.
    rewritten: Mapping[int, list[Cell]] = dataclasses.field(default_factory=dict)
    faults: Mapping[tuple[int, str], str] = dataclasses.field(default_factory=dict)  # By row, field
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    conflicts: tuple[str, ...] = ()
    _found: dict[int, list[Cell]] = dataclasses.field(default_factory=dict)  # Kept once gathered.

    @property
    def is_export(self) -> bool:
        """Whether MHzPop wrote it, in this release or an earlier one."""
        return {column.label for column in self.columns} >= _ALWAYS_EXPORTED

    @property
    def remarks(self) -> list[str]:
        """Its titles, totals and notes, any of which may give a scale."""
        return [*self.titles, *self.left_out.values()]

    def column_of(self, field: str) -> SheetColumn | None:
        return next(iter(self.columns_of(field)), None)

    def columns_of(self, field: str) -> list[SheetColumn]:
        return [column for column in self.columns if column.field == field]

    def cells(self, column: SheetColumn) -> list[Cell]:
        """A column's cells, one for each of `rows`. A merged cell counts for each of its rows."""
        if column.place in self.rewritten:
            return self.rewritten[column.place]
        if not self._found and not self.sheet.merges:
            self._found.update(_transposed([self.sheet.rows[row] for row in self.rows]))
        if column.place not in self._found:
            self._found[column.place] = self.cells_at(column.place, self.rows)
        return self._found[column.place]

    def cells_at(self, place: int, rows: Sequence[int]) -> list[Cell]:
        """A column's cells in these of the sheet's rows, as the file has them."""
        table = self.sheet.rows
        cells = [table[row][place] if place < len(table[row]) else "" for row in rows]
        merged = {
            row: cell_at(table[merge.top], place)
            for merge in self.sheet.merges
            if merge.left == place and merge.top < len(table)
            for row in range(merge.top + 1, min(merge.bottom + 1, len(table)))
        }
        if not merged:
            return cells
        return [merged.get(row) or cell for row, cell in zip(rows, cells, strict=True)]

    def texts(self, field: str) -> list[str]:
        """A field's cells as text, which are blank if it has no column."""
        column = self.column_of(field)
        return cell_texts(self.cells(column)) if column else [""] * len(self.rows)

    def with_cells(self, column: SheetColumn, cells: Sequence[Cell]) -> "Layout":
        return replace(self, rewritten={**self.rewritten, column.place: list(cells)})

    def with_field(self, field: str, source: SheetColumn, cells: Sequence[Cell]) -> "Layout":
        """With these cells in the field's column, which is added if there is none."""
        if column := self.column_of(field):
            return self.with_cells(column, cells)
        place = max(column.place for column in self.columns) + 1
        column = SheetColumn(place, source.label, Heading(field), is_derived=True)
        return replace(self, columns=[*self.columns, column]).with_cells(column, cells)

    def with_heading(self, column: SheetColumn, heading: Heading) -> "Layout":
        columns = [replace(c, heading=heading) if c == column else c for c in self.columns]
        return replace(self, columns=columns)

    def with_columns(self, columns: Iterable[SheetColumn]) -> "Layout":
        """With these columns, other than those that have neither a heading nor a cell."""
        return replace(
            self, columns=[c for c in columns if c.label or any(cell_texts(self.cells(c)))]
        )

    def taking(self, deals: Sequence[int]) -> "Layout":
        """With only these deals, counted from 0. One that is named twice becomes two."""
        rewritten = {at: [cells[deal] for deal in deals] for at, cells in self.rewritten.items()}
        rows = [self.rows[deal] for deal in deals]
        return replace(self, rows=rows, rewritten=rewritten, _found={})

    def leaving_out(self, rows: Collection[int]) -> "Layout":
        """Without these of the sheet's rows, which are totals, notes or repeated headings."""
        kept = self.taking([at for at, row in enumerate(self.rows) if row not in rows])
        return replace(kept, left_out={row: row_text(self.sheet, row) for row in sorted(rows)})

    def lot_names(self, *, with_ids: bool = True) -> list[str]:
        """What tells each row's lot from the others: its ID, block, area and the like."""
        columns = [
            cell_texts(self.cells(column))
            for column in self.columns
            if column.field in ("block", "area", *["id"] * with_ids)
            or (column.field in ("", "id") and _LOT_NAME.fullmatch(label_key(column.label)))
        ]
        names = ["\t".join(parts).strip() for parts in zip(*columns, strict=True)]
        return names or [""] * len(self.rows)

    def noting(self, note: str) -> "Layout":
        return replace(self, notes=(*self.notes, note))

    def warning(self, warning: str) -> "Layout":
        return replace(self, warnings=(*self.warnings, warning))

    def conflicting(self, conflict: str) -> "Layout":
        return replace(self, conflicts=(*self.conflicts, conflict))

    def row_list(self, deals: Sequence[int]) -> str:
        return row_list(sorted({self.rows[deal] + 1 for deal in deals}))


def layout_under(sheet: Sheet, header: Header, most_rows: int | None = None) -> Layout:
    """Every column and every filled row below these headings, with no column yet a field."""
    rows = list(islice(filled_rows(sheet, header.rows.stop), most_rows))
    width = max([len(header.labels), *(len(sheet.rows[row]) for row in rows)])
    labels = header.labels + [""] * (width - len(header.labels))
    columns = [SheetColumn(place, label, Heading()) for place, label in enumerate(labels)]
    titles = [text for row in range(header.rows.start) if (text := row_text(sheet, row))]
    return Layout(sheet, header, columns, rows, {}, titles)


def top_rows(sheet: Sheet, count: int) -> dict[int, list[str]]:
    """The first filled rows, by their places: those among which to look for headings."""
    return {row: row_texts(sheet, row) for row in islice(filled_rows(sheet), count)}


def heading_row(
    texts: Mapping[int, list[str]],
    mapped: Iterable[str],
    may_name: Callable[[str], object],
    score: Callable[[int], tuple[int, ...]],
) -> int:
    """The row with the best `score`, which begins with the count of the fields that it names.

    Scoring is slow, so a row is passed over if too few of its cells are `mapped` or `may_name` one.
    """
    known = set(map(label_key, mapped))
    most = {
        row: sum(bool(may_name(text)) or label_key(text) in known for text in cells)
        for row, cells in texts.items()
    }
    to_beat = score(max(most, key=most.__getitem__))[0]
    return max((row for row in texts if most[row] >= to_beat), key=score)


def mapped_fields(
    columns: list[SheetColumn], mapping: Mapping[str, str], field_named: Callable[[str], str]
) -> dict[int, str]:
    """By place, the field that the analyst gives a column, or "" if it is to be left out."""
    return {
        column.place: field_named(field) if field.lower() not in ("", "ignore") else ""
        for name, field in mapping.items()
        if (column := column_named(columns, name))
    }


def without_marks(layout: Layout, columns: Iterable[SheetColumn]) -> Layout:
    """With no footnote marks in these columns, and a note of those that there were."""
    marked, noted = [], "".join(re.findall(r"(?m)^\((\d)\)", "\n".join(layout.remarks)))
    for column in columns:
        if unmarked([column.label]):
            marked.append(f"the heading “{column.label}”")
        cells = layout.cells(column)
        # Beside a bandwidth or a term, "(2)" may count lots or extra years.
        numbered = ANY_NUMBERED if column.field in (*AMOUNTS, "population") else noted
        if bare := unmarked(cells, numbered):
            rows = layout.row_list([at for at, cell in enumerate(cells) if cell in bare])
            marked.append(f"{column.name}, {rows} ({quoted(map(str, bare))})")
            layout = layout.with_cells(column, [bare.get(cell, cell) for cell in cells])
    return layout.noting(f"Ignored footnote marks in {'; '.join(marked)}.") if marked else layout


def column_named(columns: list[SheetColumn], name: str) -> SheetColumn | None:
    """The column with this heading, or else this letter."""
    for wanted in (label_key(name), f"column {name.strip().lower()}"):
        for column in columns:
            if wanted in (label_key(column.label), column.key.lower()):
                return column
    return None


def overlong_rows(layout: Layout) -> list[int]:
    """The rows, counted from 0, whose cells a stray separator has pushed out of their columns."""
    if not layout.sheet.separator or not layout.header.rows or not layout.rows:
        return []
    rows, width = layout.sheet.rows, len(layout.header.labels)
    usual = Counter(len(rows[row]) for row in layout.rows).most_common(1)[0][0]
    return [
        position
        for position, row in enumerate(layout.rows)
        if len(rows[row]) > width and (len(rows[row]) > usual or any(rows[row][width:]))
    ]


def _transposed(rows: list[list[Cell]]) -> dict[int, list[Cell]]:
    """Each column by its place, if the rows are of one length. One pass is the quickest way."""
    if len(widths := set(map(len, rows))) != 1:
        return {}
    cells, width = list(chain.from_iterable(rows)), widths.pop()
    return {place: cells[place::width] for place in range(width)}
