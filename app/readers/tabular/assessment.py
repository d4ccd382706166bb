"""What reading a table found: all that stands in the way of its import, or is worth saying."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from app.readers.files.cells import Formatted, shown_text
from app.readers.files.number_formats import power_shown, sign_shown
from app.readers.options import ImportOptions
from app.readers.tabular.choices import Choice
from app.readers.tabular.faults import BadRows, Fault, fault_lines
from app.readers.tabular.layout import PROBLEM, Layout, SheetColumn, column_named
from app.readers.values.quantities import YEARS_IN
from app.readers.wording import quoted, row_list
from app.tables.formats import counted, listed
from valuation.errors import InputError

_MOST_COLUMNS = 20
_MOST_SKIPPED = 50


class Need(NamedTuple):
    """What stands in the way of an import, and how to settle it on the command line."""

    text: str
    flags: str = ""


@dataclass(eq=False)
class Assessment:
    """The command and the window each put it in their own words."""

    tables: list[Layout] = field(default_factory=list)
    choices: list[Choice] = field(default_factory=list)
    missing: dict[str, str] = field(default_factory=dict)  # Fields in no column, and their titles.
    needs: list[Need] = field(default_factory=list)  # Other than missing fields and answers.
    faults: list[Fault] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    bad_rows: Callable[[], BadRows] | None = None  # None if they cannot be imported again alone.

    @property
    def questions(self) -> list[Choice]:
        return [choice for choice in self.choices if choice.answer is None]

    @property
    def is_settled(self) -> bool:
        """Whether nothing but bad rows stands in the way."""
        return not (self.questions or self.missing or self.needs)

    @property
    def bad_count(self) -> int:
        return len({(fault.sheet, fault.row) for fault in self.faults})

    def check_mapping(self, mapping: Mapping[str, str]) -> None:
        columns = [column for table in self.tables for column in table.columns]
        if unknown := [name for name in mapping if not column_named(columns, name)]:
            self.needs.append(Need(f"There is no column {quoted(unknown)} to map."))

    def messages(
        self, name: str, noun: str, outcome: str, options: ImportOptions, *, has_good_rows: bool
    ) -> tuple[str, ...]:
        """What a command says of the import, or an InputError with all that stands in its way."""
        if not self.is_settled:
            lines = [
                f"No column gives {title}. Use --map COLUMN={key} or --set {key}=VALUE."
                for key, title in self.missing.items()
            ]
            lines += [" ".join(need).strip() for need in self.needs]
            lines += dict.fromkeys(choice.question for choice in self.questions)
            raise InputError("\n  ".join([f"{name} cannot be imported as {noun} yet.", *lines]))
        notes = [*self.notes, *dict.fromkeys(choice.note for choice in self.choices)]
        if self.faults:
            notes += self._skipping(name, options, has_good_rows)
        notes += [f"Warning. {warning}" for warning in self.warnings]
        return f"{name}: {outcome}.", *(f"  {note}" for note in notes)

    def _skipping(self, name: str, options: ImportOptions, has_good_rows: bool) -> list[str]:
        lines, saved = fault_lines(name, self.faults), self._save_bad_rows(options)
        if not (options.skip_bad_rows and has_good_rows):
            advice = "Correct the file, or leave out its bad rows with --skip-bad-rows."
            advice = advice if has_good_rows else "No row is usable."
            lines += [note for table in self.tables for note in table.sheet.notes]
            raise InputError("\n".join([*lines, f"Nothing was imported. {advice} {saved}"]))
        skipped = f"Skipped {counted(self.bad_count, 'bad row')}"
        if not self.faults[0].sheet:
            skipped += f": {row_list(sorted({fault.row for fault in self.faults}), _MOST_SKIPPED)}"
        return [f"{skipped}.", *lines, saved]

    def _save_bad_rows(self, options: ImportOptions) -> str:
        if self.bad_rows is None:
            return "The bad rows cannot be saved, because they are read together with other tables."
        if options.keep_bad_rows is None:
            return "--bad-rows FILE.csv saves the bad rows, to mend and import again."
        return f"The bad rows are in {options.keep_bad_rows(*self.bad_rows())}."


def rivals_conflict(rivals: Sequence[SheetColumn], title: str) -> str:
    names = listed([f"“{column.label}” ({column.key})" for column in rivals])
    return f"{names} could each be {title}. Choose one."


def layout_notes(
    layout: Layout, set_fields: Collection[str], powers: Mapping[int, int]
) -> list[str]:
    """What was left out, or taken from a heading or a number format.

    `powers` has the place of each column of numbers, and the power of ten that it was raised by.
    """
    notes = [*layout.sheet.notes, *layout.notes]
    for column in layout.columns:
        if column.field in set_fields:
            notes.append(f"The value set for all rows replaces {column.name}.")
        elif column.place in powers and (example := _shown_by_format(layout, column)):
            notes.append(f"Followed the number format of {column.name}, which shows “{example}”.")
        elif power := powers.get(column.place):
            notes.append(f"Multiplied {column.name} by {10**power:,}.")
        elif column.field in ("mhz", "term_years") and _is_unusual(column.heading.unit):
            notes.append(f"Converted {column.name} from the unit in its heading.")
    unused = [column.label or column.key for column in layout.columns if not column.field]
    if unused := [label for label in unused if label not in ("notice", PROBLEM)]:
        notes.append(
            f"Columns not matched to a field, and left out: {quoted(unused, _MOST_COLUMNS)}."
        )
    if layout.left_out:
        rows, texts = (
            row_list([row + 1 for row in layout.left_out]),
            quoted(layout.left_out.values()),
        )
        notes.append(f"Left out {rows} as a total, heading or note: {texts}.")
    return notes


def _is_unusual(unit: str | None) -> bool:
    return unit not in (None, "mhz") and YEARS_IN.get(unit or "") != 1


def _shown_by_format(layout: Layout, column: SheetColumn) -> str:
    """The first cell whose format does more than add a currency sign, as it is shown."""
    for cell in layout.cells(column) if not layout.sheet.separator else ():
        if isinstance(cell, Formatted) and (
            cell.showing.hidden or power_shown(cell) or not sign_shown(cell)
        ):
            return shown_text(cell)
    return ""
