"""Licences pasted from a spreadsheet, a row each."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from app.readers.cell_edits import copied_cells
from app.readers.values.columns import date_orders, decimal_votes
from app.readers.values.field_value import Conventions, field_value, read_cell
from app.readers.values.numbers import bare_words, tidy
from app.tables.settings import setting_field
from valuation.equations.dates import period_end
from valuation.errors import InputError
from valuation.inputs.deals import DEAL_FIELDS
from valuation.inputs.scenario import Licence

# Each column's headings, in the order of rows that have none.
_HEADINGS = {
    "name": ("name", "licence", "license", "licence name"),
    "mhz": ("mhz", "bandwidth", "bandwidth mhz"),
    "start": ("start", "start date", "licence start"),
    "expiry": ("expiry", "expiry date", "end", "end date"),
    "term_years": ("term", "term years", "years"),
    "population": ("population", "pop"),
    "lowest_band": ("from band", "from band mhz", "benchmarks from band mhz", "lowest band"),
    "highest_band": ("to band", "to band mhz", "benchmarks to band mhz", "highest band"),
    "bands": ("bands", "bands mhz", "benchmark bands", "benchmark bands mhz"),
}
_COLUMN_FOR = {heading: name for name, headings in _HEADINGS.items() for heading in headings}
_UNHEADED = list(_HEADINGS)[:-1]
_ENDS, LICENCE_DATES = ("lowest_band", "highest_band"), ("start", "expiry")
_NUMBERS = ("mhz", "term_years", "population", *_ENDS)
_LAYOUT = (
    "Copy rows under the headings Name, MHz, Start, Expiry or Term, and Bands (such as 600-960). "
    "Population is optional."
)


class PastedLicences(NamedTuple):
    licences: list[Licence]
    unread: list[str]  # The headings of columns that are no part of a licence.


def licence_day(name: str, text: str) -> str:
    """A licence starts on a month's or a year's first day, and expires on its last."""
    return period_end(text, last=name == "expiry")


def read_licences(text: str, existing: Sequence[Licence]) -> PastedLicences:
    """All of the rows or none. A row named as an existing licence changes what it has cells for."""
    rows = [row for row in copied_cells(text) if any(map(tidy, row))]
    first = rows[0] if rows else []
    names = [_COLUMN_FOR.get(bare_words(cell), "") for cell in first]
    unread = [
        tidy(cell) for cell, name in zip(first, names, strict=True) if tidy(cell) and not name
    ]
    if headed := "name" in names:
        rows = rows[1:]
    elif len(first) == len(_UNHEADED):
        names, unread = _UNHEADED, []
    else:
        raise InputError(f"The clipboard holds no licences. {_LAYOUT}")
    if twice := [
        cell for cell, name in zip(first, names, strict=True) if names.count(name) > 1 and name
    ]:
        raise InputError(f"The columns “{twice[0]}” and “{twice[1]}” give the same thing.")
    records = [
        {n: " ".join(cell.split()) for n, cell in zip(names, row, strict=True) if n} for row in rows
    ]
    if not records:
        raise InputError("The clipboard has headings, but no licences under them.")
    written, known = _conventions(records), {each.name: each for each in existing}
    found: dict[str, Licence] = {}
    for number, cells in enumerate(records, 1 + headed):
        name = cells["name"]
        if name == "Total" and not cells.get("start") and name not in known:
            continue
        try:
            if name in found:
                raise InputError("An earlier row has the same name.")
            found[name] = _licence(cells, known.get(name), written)
        except InputError as error:
            raise InputError(f"Row {number}{f' ({name})' * bool(name)}: {error}") from None
    return PastedLicences(list(found.values()), unread)


def _conventions(records: list[dict[str, str]]) -> Conventions:
    """The decimal mark and the order of dates, where any cell shows them."""
    order = date_orders(cells.get(name, "") for cells in records for name in LICENCE_DATES)
    decimal = decimal_votes(cells.get(name, "") for cells in records for name in _NUMBERS)
    return Conventions(decimal.shown or "point", order.shown)


def _licence(cells: dict[str, str], old: Licence | None, written: Conventions) -> Licence:
    if bands := cells.pop("bands", ""):
        ends = re.split(r" ?(?:-|\bto\b) ?", tidy(bands), maxsplit=1)
        if ends[0][-1:].isdigit() and (unit := re.search(r"(?i)[kmg]hz$", bands)):
            ends[0] += unit[0]  # In 24-28 GHz, it is the unit of both.
        cells |= {"lowest_band": ends[0], "highest_band": ends[-1]}
    values = {name: _value(name, text, written) for name, text in cells.items() if text}
    ends = [values.pop(end) for end in _ENDS if end in values]
    if len(ends) == 1:
        raise InputError("The benchmark bands need both ends.")
    if ends:
        values["bands"] = tuple(ends)
    if old is None:
        needed = (setting_field(Licence, name) for name in ("name", "mhz", "start", "bands"))
        if lacking := [field.title for field in needed if field.name not in values]:
            raise InputError(f"{lacking[0]} is not given. {_LAYOUT}")
        return Licence.from_values(values)
    if values.keys() & {"expiry", "term_years"}:
        values = {"expiry": None, "term_years": None} | values
    return old.replace(**values)


def _value(name: str, text: str, written: Conventions) -> Any:
    band = replace(DEAL_FIELDS["band_mhz"], title="Benchmark bands")
    field = band if name in _ENDS else setting_field(Licence, name)
    if name in LICENCE_DATES:
        return licence_day(name, str(read_cell(field, text, written))) or None
    value = field_value(field, text, None if written.decimal == "point" else written)
    return None if value == "" or value != value else value
