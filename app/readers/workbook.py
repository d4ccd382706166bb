"""MHzPop's own workbook, read back: its deals, figures and scenario, as they now stand in it."""

import io
import re
import zlib
from collections.abc import Callable, Iterator
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any
from xml.etree import ElementTree
from zipfile import BadZipFile, ZipFile

import numpy as np
import pandas as pd

from app.readers.cells import Cell, Sheet, cell_text, column_letter
from app.readers.options import ImportOptions
from app.readers.plan import ImportPlan, Progress, part_of
from app.readers.sheets import LARGEST_FILE, read_bytes
from app.readers.spreadsheets import read_workbook
from app.readers.values import Conventions, read_cell
from app.tables import workbook_layout as layout
from app.tables.fingerprint import fingerprint
from app.tables.formats import counted
from app.tables.settings import ASSUMPTIONS, setting_field
from db import Change, Contents
from valuation.dates import to_date
from valuation.deals import DEAL_FIELDS, deal_problems, deal_table, with_ids
from valuation.errors import InputError
from valuation.fields import Field, Problem
from valuation.reference import FIGURE_KEY, REFERENCE_FIELDS, reference_problems, reference_table
from valuation.scenario import CHOICE_TITLES, Licence, Scenario, Selection

_NO_REASON = "Left out in the workbook"
_EMPTY_SHEET = "<worksheet><sheetData/></worksheet>"
_FRACTIONS = Conventions(rates="fraction")  # As the formulas take them.
_NUMBER = Field("number", "This", "number", "")
_SAME = 1e-14  # LibreOffice saves 15 digits.


def is_model_workbook(path: Path) -> bool:
    """Whether it has the sheets of a workbook that MHzPop wrote, whatever has saved it since."""
    data = read_bytes(path)
    try:
        with ZipFile(io.BytesIO(data)) as archive:
            return _sheet_parts(archive).keys() >= {*layout.INPUT_SHEETS, "Workings"}
    except Exception:  # Whatever is wrong with it, the reader of other tables says so.
        return False


def plan_workbook(
    contents: Contents, path: Path, options: ImportOptions, progress: Progress | None = None
) -> ImportPlan:
    report = part_of(progress, 0, 1)
    report(0, f"Reading {path.name}")
    sheets = _input_sheets(path)
    about = {cell_text(row[0]): cell_text(row[1]) for row in sheets[layout.ABOUT].rows if row[1:]}
    report(0.6, f"Checking {path.name}")
    skipped: list[str] | None = [] if options.skip_bad_rows else None
    try:
        if about.get(layout.FORMAT) != layout.MARK:
            raise InputError(
                f"About does not say “{layout.MARK}”. It has been altered, or a later version of "
                "MHzPop wrote it."
            )
        deals = with_ids(_deals(_Table(sheets[layout.DEALS], skipped)), contents.deals["id"])
        figures = _figures(_Table(sheets[layout.REFERENCE], skipped), path.name)
        scenario = _scenario(sheets)
    except InputError as error:
        raise InputError(f"{path.name}: {error}", error.field) from None

    kept = _typed_in(contents.reference, figures)
    change = Change(
        f"Import {path.name}",
        deals=deals,
        figures=figures[~kept],
        scenarios=(scenario,),
        activate=scenario.name,
    )
    after = contents.changed(change)
    own, exported = fingerprint(Contents(deals, figures), scenario), about.get(layout.FINGERPRINT)
    replaced = int(deals["id"].isin(contents.deals["id"]).sum())
    replaces = any(other.name == scenario.name for other in contents.scenarios)
    messages = [
        f"{path.name}: {counted(len(deals), 'deal')}"
        + f" ({replaced:,} in place of those with the same ID)" * bool(replaced)
        + f", {counted(len(figures), 'reference figure')} and scenario “{scenario.name}”, which "
        f"{'replaces the one of that name and ' * replaces}is now the active one.",
        f"Its inputs are those that were exported, with fingerprint {own}."
        if own == exported
        else f"Its inputs have changed since it was exported with fingerprint {exported}.",
        *(skipped or ()),
    ]
    if kept.any():
        messages.append(f"Kept {counted(int(kept.sum()), 'figure')} that you typed in the study.")
    if fingerprint(after, scenario) != own:
        messages.append("The study has other deals or figures too, so its estimates may differ.")
    if (notice := about.get(layout.NOTICE)) and not contents.notice:
        messages.append(f"The workbook carries a notice: {notice}")
    report(1, "Read")
    return ImportPlan(change, tuple(messages))


def _sheet_parts(archive: ZipFile) -> dict[str, str]:
    """Where in the file each sheet is, by its name."""
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    parts = {}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        target = targets[next(value for key, value in sheet.items() if key.endswith("}id"))]
        parts[sheet.get("name", "")] = target[1:] if target.startswith("/") else f"xl/{target}"
    return parts


def _input_sheets(path: Path) -> dict[str, Sheet]:
    """The formulas are most of the file and none of the inputs, so they are never unpacked."""
    smaller = io.BytesIO()
    with ZipFile(io.BytesIO(read_bytes(path))) as archive, ZipFile(smaller, "w") as copy:
        unread = {p for name, p in _sheet_parts(archive).items() if name not in layout.INPUT_SHEETS}
        read = [p for p in archive.infolist() if p.filename not in {*unread, "xl/calcChain.xml"}]
        if sum(part.file_size for part in read) > LARGEST_FILE:
            raise InputError(f"{path.name} has too many deals and figures to import at once.")
        try:
            for part in read:
                copy.writestr(part.filename, archive.read(part))
        except (BadZipFile, zlib.error, EOFError, RuntimeError):
            raise InputError(f"{path.name} is damaged or incomplete.") from None
        for name in unread:
            copy.writestr(name, _EMPTY_SHEET)
    with ZipFile(smaller) as copy:
        return {sheet.name: sheet for sheet in read_workbook(smaller.getvalue(), path.name, copy)}


class _Table:
    """A sheet's rows, by heading. With a list of `skipped`, a bad row is noted there and dropped."""

    def __init__(self, sheet: Sheet, skipped: list[str] | None = None) -> None:
        self._name, self._skipped = sheet.name, skipped
        headings, *rows = sheet.rows[layout.HEADING_ROW :] or [[]]
        self._places = {cell_text(cell): place for place, cell in reversed([*enumerate(headings)])}
        numbered = enumerate(rows, layout.HEADING_ROW + 2)
        self._rows = [(number, row) for number, row in numbered if row.count("") < len(row)]
        self._bad: set[int] = set()

    def column(self, heading: str, read: Callable[[Cell], Any]) -> list[Any]:
        if heading not in self._places:
            raise InputError(
                f"{self._name} has no column “{heading}” in row {layout.HEADING_ROW + 1}."
            )
        place, values = self._places[heading], []
        for at, (_, row) in enumerate(self._rows):
            try:
                values.append(read(row[place] if place < len(row) else ""))
            except InputError as error:
                self.refuse(at, heading, error)
                values.append(None)
        return values

    def field(self, field: Field, heading: str = "") -> list[Any]:
        known: dict[Cell, Any] = {}

        def read(cell: Cell) -> Any:
            if cell not in known:
                known[cell] = _value(field, cell)
            return known[cell]

        return self.column(heading or field.title, read)

    def refuse(self, at: int, heading: str, error: InputError) -> None:
        number = self._rows[at][0]
        where = f"{column_letter(self._places[heading])}{number}" if heading in self._places else ""
        message = f"{self._name}, {f'cell {where}' if where else f'row {number}'}: {error}"
        if self._skipped is None:
            raise InputError(message, error.field)
        if at not in self._bad:
            self._skipped.append(f"Skipped {message}")
            self._bad.add(at)

    def usable(
        self, table: pd.DataFrame, problems: list[Problem], fields: dict[str, Field]
    ) -> pd.DataFrame:
        for at, name, message in problems:
            self.refuse(at, fields[name].title, InputError(message, name))
        return table.drop(index=list(self._bad)).reset_index(drop=True)


def _value(field: Field, cell: Cell) -> float | str:
    """What the writer put there comes back untouched. What has been typed since is parsed."""
    if field.kind == "text":
        return cell if isinstance(cell, str) else cell_text(cell)
    if field.numeric and isinstance(cell, float):
        return float(cell)
    if field.kind == "date" and isinstance(cell, date):
        return cell.isoformat()
    return read_cell(field, cell, _FRACTIONS)


def _yes(cell: Cell, blank: bool | None = None) -> bool:
    said = {layout.YES.lower(): True, layout.NO.lower(): False, "": blank}.get(
        cell_text(cell).lower()
    )
    if said is None:
        raise InputError(f"It must be {layout.YES} or {layout.NO}, not “{cell_text(cell)}”.")
    return said


def _deals(table: _Table) -> pd.DataFrame:
    columns = {
        name: table.field(field, layout.EXCLUDED if name == "excluded" else "")
        for name, field in DEAL_FIELDS.items()
    }
    included = table.column(layout.INCLUDE, lambda cell: _yes(cell, blank=True))
    columns["excluded"] = [
        "" if counts else reason or _NO_REASON
        for counts, reason in zip(included, columns["excluded"], strict=True)
    ]
    for at, said in enumerate(table.column(layout.ROUGH_DATES, cell_text)):
        for name, given in re.findall(r"(\w+) ([\d-]+)", said):
            # It is still the day that stood for the month or year.
            if name in columns and columns[name][at] == str(to_date(given)):
                columns[name][at] = given
    deals = deal_table(pd.DataFrame(columns))
    return table.usable(deals, deal_problems(deals), DEAL_FIELDS)


def _figures(table: _Table, file_name: str) -> pd.DataFrame:
    figures = reference_table(
        pd.DataFrame({name: table.field(field) for name, field in REFERENCE_FIELDS.items()})
    )
    exported = np.array(table.field(_NUMBER, layout.AS_EXPORTED), dtype=float)
    # A changed figure is no longer its publisher's.
    edited = ~np.isclose(figures["value"], exported, rtol=_SAME, atol=0) & ~np.isnan(exported)
    figures.loc[edited, ["source", "edition", "origin"]] = f"Changed in {file_name}", "", "typed"
    return reference_table(table.usable(figures, reference_problems(figures), REFERENCE_FIELDS))


def _typed_in(study: pd.DataFrame, figures: pd.DataFrame) -> pd.Series:
    """Which figures would replace a different one that the analyst typed."""
    typed = study[study["origin"] == "typed"].set_index(FIGURE_KEY)["value"].rename("typed")
    theirs = figures.join(typed, on=FIGURE_KEY)["typed"]
    return theirs.notna() & ~np.isclose(theirs, figures["value"], rtol=_SAME, atol=0)


def _scenario(sheets: dict[str, Sheet]) -> Scenario:
    table = _Table(sheets[layout.ASSUMPTIONS])
    names = table.column(layout.SETTING_NAME, cell_text)
    cells = dict(zip(names, table.column(layout.VALUE, lambda cell: cell), strict=True))
    values: dict[str, Any] = {}
    for name in ("name", *ASSUMPTIONS):
        if name not in cells:
            raise InputError(f"{layout.ASSUMPTIONS} has no row named “{name}”.", name)
        try:
            values[name] = _setting(name, cells[name])
        except InputError as error:
            table.refuse(names.index(name), layout.VALUE, error)
    reasons = zip(names, table.field(DEAL_FIELDS["notes"], layout.REASON), strict=True)
    values["reasons"] = {name: why if why.strip() else "" for name, why in reasons if name and why}
    rules = dict(_rules(_Table(sheets[layout.RULES])))
    values["selection"] = rules.get("", Selection())
    values["licence"] = list(_licences(_Table(sheets[layout.LICENCES]), rules))
    return Scenario.from_values(values)


def _setting(name: str, cell: Cell) -> Any:
    field, text = setting_field(Scenario, name), cell_text(cell)
    if name == "deferred_start":
        return _yes(cell)
    if name == "trend_date" and text in ("", "None"):
        return None
    if not text:
        raise InputError(f"{field.title} is needed.", name)
    for choice, title in CHOICE_TITLES.get(name, {}).items():
        if title.lower() == text.lower():
            return choice
    value = _value(field, cell)
    return int(value) if field.kind == "whole" and float(value).is_integer() else value


def _rules(table: _Table) -> Iterator[tuple[str, Selection]]:
    """Each set of rules, under its licence's number; the scenario's has none."""
    columns = {
        name: table.column(declared.title or name, partial(_rule, name))
        for name, declared in Selection.model_fields.items()
    }
    for at, owner in enumerate(table.column(layout.RULES_OWNER, cell_text)):
        given = {name: values[at] for name, values in columns.items() if values[at] is not None}
        try:
            yield owner, Selection.from_values(given)
        except InputError as error:
            table.refuse(at, "", error)


def _rule(name: str, cell: Cell) -> Any:
    if not (text := cell_text(cell)):
        return None
    if name in ("gdp_per_capita", "density"):
        return tuple(map(_number, text.split(layout.RANGE_SEPARATOR)))
    if Selection.model_fields[name].default == ():
        return tuple(int(part) if part.isdecimal() else part for part in re.findall(r"\w+", text))
    return _number(text) if name == "outlier_limit" else text


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise InputError(f"“{text}” is not a number.") from None


def _licences(table: _Table, rules: dict[str, Selection]) -> Iterator[Licence]:
    names = Licence.model_fields.keys() - {"bands", "selection"}
    columns = {name: table.field(setting_field(Licence, name)) for name in sorted(names)}
    lows, highs = (table.field(_NUMBER, end) for end in (layout.LOWEST_BAND, layout.HIGHEST_BAND))
    for at, number in enumerate(table.column(layout.NUMBER, cell_text)):
        given = {name: v[at] for name, v in columns.items() if v[at] != "" and pd.notna(v[at])}
        own = rules.get(number) if number else None
        try:
            yield Licence.from_values(given | {"bands": (lows[at], highs[at]), "selection": own})
        except InputError as error:
            table.refuse(at, "", error)
