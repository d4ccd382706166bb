"""What a sheet holds, whichever kind of file it came from."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple, Self, TypeAlias

Cell: TypeAlias = str | float | date  # An empty cell is "", and an error is its text: "#N/A".
HEADER_SEARCH_ROWS = 40
UNCALCULATED = "#UNCALCULATED!"  # Stands for a formula whose result the file does not store.


class Percent(float):
    """A number that the workbook shows as a percentage: 8.5% is Percent(0.085)."""


class Month(date):
    """A date that the workbook shows without a day, as Excel does when 2018-04 is typed."""


class Showing(NamedTuple):
    """What a number format adds to a number: the words around it, and a power of ten it hides."""

    before: str = ""
    after: str = ""
    hidden: int = 0


class Formatted(float):
    """A number as the workbook stores it, whose format shows something more, as in €2.5m."""

    showing: Showing

    def __new__(cls, number: float, showing: Showing) -> Self:
        cell = super().__new__(cls, number)
        cell.showing = showing
        return cell


class Merge(NamedTuple):
    """A block of merged cells, ends included, counted from 0. Only its first cell has the value."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass(frozen=True)
class Sheet:
    """`rows[i]` is the row that a spreadsheet numbers i + 1. Rows may be ragged or empty."""

    name: str
    rows: list[list[Cell]]
    separator: str = ""  # Of a text file; a workbook has none.
    merges: tuple[Merge, ...] = ()
    hidden: bool = False
    notes: tuple[str, ...] = ()  # What had to be guessed to read it.


def cell_text(cell: Cell) -> str:
    """A cell as trimmed text: 2018.0 is "2018", and a date is in ISO form."""
    if isinstance(cell, str):
        return cell.strip()
    if isinstance(cell, date):
        return cell.isoformat()[: 7 if isinstance(cell, Month) else 10]
    if isinstance(cell, Percent):
        return f"{cell * 100:.15g}%"
    return repr(cell).removesuffix(".0")


def shown_text(cell: Cell) -> str:
    """As `cell_text`, but with what its number format adds. No digit is rounded away."""
    if not isinstance(cell, Formatted):
        return cell_text(cell)
    before, after, hidden = cell.showing
    return f"{before} {Decimal(repr(cell)).scaleb(-hidden).normalize():f} {after}".strip()


def column_letter(index: int) -> str:
    """A for 0, and AA for 26."""
    return (column_letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def cell_at(cells: list[Cell], place: int) -> Cell:
    return cells[place] if place < len(cells) else ""


def row_texts(sheet: Sheet, row: int) -> list[str]:
    """A row's cells as text, each on one line."""
    return [" ".join(cell_text(cell).split()) for cell in sheet.rows[row]]


def row_text(sheet: Sheet, row: int) -> str:
    return " ".join(filled_texts(row_texts(sheet, row)))


def cell_texts(cells: Sequence[Cell]) -> list[str]:
    """`cell_text` for a whole column."""
    return [cell.strip() if isinstance(cell, str) else cell_text(cell) for cell in cells]


def filled_texts(cells: Iterable[Cell]) -> list[str]:
    return [text for cell in cells if (text := cell_text(cell))]


def filled_rows(sheet: Sheet, start: int = 0) -> Iterator[int]:
    """The places of the rows that are not empty."""
    return (row for row in range(start, len(sheet.rows)) if any(map(cell_text, sheet.rows[row])))


def label_key(label: str) -> str:
    """A heading or a name without its case and spacing."""
    return " ".join(label.casefold().split())


def sheets_named(sheets: Sequence[Sheet], name: str) -> list[Sheet]:
    return [sheet for sheet in sheets if label_key(sheet.name) == label_key(name)]


def first_row(sheet: Sheet, fits: Callable[[list[Cell]], object]) -> int | None:
    """The place of the first row that fits, if it is near the top."""
    return next((at for at, row in enumerate(sheet.rows[:HEADER_SEARCH_ROWS]) if fits(row)), None)
