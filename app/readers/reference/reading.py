"""What a file was found to hold, before it is compared with a study."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import pandas as pd

from app.readers.files.cells import Cell, Formatted, Sheet, shown_text
from app.readers.files.number_formats import power_shown, stored_power
from app.readers.options import ImportOptions
from app.readers.tabular.faults import Fault, fault_lines
from app.readers.values.columns import decimal_votes, read_numbers
from app.readers.values.field_value import PERCENT_SIGN
from app.readers.wording import quoted
from app.tables.formats import counted
from valuation.arrays import Floats
from valuation.errors import InputError

_MOST_FAULTS_SHOWN = 10


@dataclass(frozen=True, eq=False)
class Reading:
    """`figures` is a `reference_table`, but a currency that the file does not state is blank."""

    name: str
    figures: pd.DataFrame
    messages: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()  # That the figures may not be what the analyst thinks.


@dataclass
class Remarks:
    """What there is to tell of a file, gathered while it is read. Nothing is said twice."""

    messages: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def say(self, *messages: str) -> None:
        self.messages += [message for message in messages if message not in self.messages]

    def warn(self, warning: str) -> None:
        self.warnings += [warning] * (warning not in self.warnings)

    def not_understood(self, words: Iterable[str], text: str) -> None:
        self.warn(
            f"In “{text}”, MHzPop does not understand {quoted(words, 12)}. Check that this does "
            "not change the unit or meaning of the figures."
        )

    def reading(self, name: str, figures: pd.DataFrame) -> Reading:
        return Reading(name, figures, tuple(self.messages), tuple(self.warnings))


class FigureValues(NamedTuple):
    values: Floats  # NaN where the cell is blank, "not available" or bad.
    bad: dict[int, str]  # The cause, by position in the column.
    percent: list[bool]  # Which had a percent sign.
    decimal: str | None


def refuse_or_skip(name: str, faults: Sequence[Fault], options: ImportOptions) -> list[str]:
    """Stop at bad rows or, if the analyst allows it, say which are skipped."""
    lines = fault_lines(name, sorted(faults), _MOST_FAULTS_SHOWN)
    if faults and not options.skip_bad_rows:
        raise InputError("\n".join(lines), "rows")
    return [f"Skipped {counted(len(faults), 'bad value')}.", *lines] if faults else []


def read_values(
    sheet: Sheet, cells: Sequence[Cell], options: ImportOptions, usual_mark: str | None = None
) -> FigureValues:
    """The cells as numbers. `usual_mark` is the publisher's decimal mark, if it is known."""
    texts = [shown_text(cell) for cell in cells]
    bare = [PERCENT_SIGN.sub("", text) for text in texts]
    percent = [digits != text for digits, text in zip(bare, texts, strict=True)]
    plain: list[Cell] = [
        cell if isinstance(cell, float) and not signed else digits.removeprefix("'")
        for cell, digits, signed in zip(cells, bare, percent, strict=True)
    ]
    if sheet.separator in ("", ",") and not any(isinstance(c, str) and "," in c for c in cells):
        usual_mark = "point"
    # What the cells prove outranks --decimal, which may be meant for another file of the import.
    tally = decimal_votes(plain)
    mark = tally.shown or options.decimal or usual_mark
    if mark is None and tally.doubtful:
        raise InputError(
            f"{sheet.name}: “{tally.doubtful[0]}” could have a decimal mark or a thousands "
            "separator. Give --decimal point or --decimal comma.",
            "decimal",
        )
    return FigureValues(*read_numbers(plain, mark or "point"), percent, mark)


def formatted_powers(
    cells: Sequence[Cell], stated: Sequence[int | None], bad: dict[int, str]
) -> dict[int, int]:
    """By position, the power of ten of each cell whose format changes the `stated` one."""
    powers = {}
    for position, (cell, power) in enumerate(zip(cells, stated, strict=True)):
        if isinstance(cell, Formatted) and (power_shown(cell) or (power and cell.showing.hidden)):
            try:
                powers[position] = stored_power(cell, power or 0)
            except InputError as error:
                bad[position] = str(error)
    return powers


def shifted(value: float, power: int) -> float:
    """The value times a power of ten, with the same digits: 2.3% is exactly 0.023."""
    digits, _, exponent = repr(float(value)).partition("e")
    return float(f"{digits}e{int(exponent or 0) + power}") if digits[-1].isdigit() else value
