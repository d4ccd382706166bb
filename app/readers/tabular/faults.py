"""Bad cells: told by cause, and saved as a table to mend and import again."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple, TypeAlias

from app.readers.files.cells import Cell, filled_texts, shown_text
from app.readers.tabular.choices import Choice
from app.readers.tabular.layout import PROBLEM, Layout
from app.readers.values.scale_remarks import population_scale, scale_mentioned
from app.readers.wording import row_list
from app.tables.formats import counted

BadRows: TypeAlias = tuple[list[list[str]], str]  # The rows of a CSV file, and its separator.

_PARTICULARS = re.compile(r"“[^”]*”|-?\d[\d,.-]*|\b[A-Z]{3}\b")


class Fault(NamedTuple):
    row: int  # As a spreadsheet numbers it.
    column: str  # As in "column “Price”"; blank if the fault is the whole row's.
    cause: str
    sheet: str = ""  # Blank if only one is read.


def by_cause(faults: Sequence[Fault]) -> dict[Fault, str]:
    """The first fault of each cause, the commonest first, and a line that counts the others."""
    general = {cause: _PARTICULARS.sub("", cause) for cause in {fault.cause for fault in faults}}
    groups: dict[tuple[str, ...], list[Fault]] = defaultdict(list)
    for fault in faults:
        groups[fault.sheet, fault.column, general[fault.cause]].append(fault)
    lines = {}
    for first, *rest in sorted(groups.values(), key=len, reverse=True):
        place = ", ".join(filter(None, (first.sheet, f"row {first.row}", first.column)))
        lines[first] = f"{place}: {first.cause}"
        if others := sorted({fault.row for fault in rest} - {first.row}):
            lines[first] += (
                f" Likewise {row_list(others)}: {counted(len(others) + 1, 'row')} in all."
            )
    return lines


def fault_lines(name: str, faults: Sequence[Fault], most: int = 50) -> list[str]:
    """A line for each of the commonest causes, beginning with the file's name."""
    lines = [f"{name}, {line}" for line in by_cause(faults).values()]
    if len(lines) > most:
        lines[most:] = [f"… and {counted(len(lines) - most, 'other kind')} of bad cell."]
    return lines


def bad_rows_table(
    layout: Layout,
    faults: Sequence[Fault],
    choices: Sequence[Choice],
    headings: Sequence[Sequence[str]],
    added: Mapping[int, str] | None = None,
) -> BadRows:
    """The bad rows under the titles and these rows of `headings`, with their causes last.

    `added` is one more column, by the sheet's row. Its heading ends the last row of `headings`.
    """
    causes: dict[int, dict[str, None]] = defaultdict(dict)
    for fault in faults:
        causes[fault.row - 1][fault.cause] = None
    sheet, labels = layout.sheet, layout.header.labels
    width = len(labels) or max(len(sheet.rows[row]) for row in causes)
    # A file of bad rows has the causes from last time.
    places = [at for at in range(width) if labels[at : at + 1] != [PROBLEM]]
    commas = {c.column.place for c in choices if (c.option, c.answer) == ("decimal", "comma")}
    columns = [[_text(c, at in commas) for c in layout.cells_at(at, list(causes))] for at in places]
    if added:
        columns.append([added[row] for row in causes])
    # A line of its own may give a scale, or the licence of the rows below it.
    body = {
        row: [text]
        for row, text in layout.left_out.items()
        if len(filled_texts(sheet.rows[row])) == 1
        or scale_mentioned(text)
        or population_scale(text)
    }
    for row, cells in zip(causes, zip(*columns, strict=True), strict=True):
        beyond = list(map(shown_text, sheet.rows[row][width:]))
        body[row] = [*cells, *(beyond if any(beyond) else ()), " ".join(causes[row])]
    top = [[title] for title in layout.titles]
    top += [[text for text in row if text != PROBLEM] for row in headings]
    if headings:
        top[-1] += [*[""] * (len(columns) - len(top[-1])), PROBLEM]
    return [*top, *(body[row] for row in sorted(body))], ";" if sheet.separator == ";" else ","


def _text(cell: Cell, has_decimal_comma: bool) -> str:
    text = shown_text(cell)
    return text.replace(".", ",") if has_decimal_comma and isinstance(cell, float) else text
