"""The ACMA's register as holdings: one for each of its rows that is in a scenario's licence."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

import pandas as pd

from app.readers.files.cells import Sheet
from app.readers.holdings import register_files as files
from app.readers.holdings.draft import HoldingsDraft
from app.readers.holdings.hcis import CellPopulations, area_cells, read_cell_populations
from app.readers.holdings.register_history import (
    ID_PREFIX,
    Party,
    is_registered,
    with_earlier_edits,
)
from app.readers.options import ImportOptions
from app.readers.tabular.faults import Fault
from app.readers.values.numbers import exact_number, tidy
from app.readers.wording import quoted, row_list
from app.tables.formats import counted
from db import Contents
from valuation.errors import InputError
from valuation.inputs.holdings import holding_table
from valuation.inputs.scenario import Scenario

REPLACED = "Replaced by the ACMA's register"
_Span = tuple[Decimal, Decimal]  # MHz
_FAR_FROM_HOME = 0.25


class _Entry(NamedTuple):
    """A row of frequencies, joined to its area."""

    licence: str
    licence_no: str
    area_code: str
    area_name: str
    cells: frozenset[str]
    lower: _Span
    mhz: Decimal


def read_register(
    contents: Contents, sheets: Sequence[Sheet], options: ImportOptions
) -> HoldingsDraft:
    """The holdings of the active scenario's licences, in place of an earlier extract's."""
    tables, draft = files.register_tables(sheets), HoldingsDraft()
    spans = _spans(contents.scenario(), draft)
    people = read_cell_populations(tables[files.CELLS], options, draft)
    if people is None:
        return draft
    draft.notes += [note for sheet in tables.values() for note in sheet.notes]
    entries = _entries(tables, spans, draft)
    parties = _parties(tables, {entry.licence_no for entry in entries}, draft)
    shares = {cells: people.share_of(cells) for cells in {entry.cells for entry in entries}}
    areas = _area_names(entries)
    new = holding_table(
        {
            "id": f"{ID_PREFIX}{entry.licence_no}/{entry.area_code}/{_span_text(entry.lower)}",
            "licence": entry.licence,
            "holder": parties[entry.licence_no].holder,
            "area": area,
            "mhz": float(entry.mhz),
            "share": shares[entry.cells].share,
            "reference": parties[entry.licence_no].reference,
        }
        for entry, area in zip(entries, areas, strict=True)
    )
    _describe_people(contents, people, tables[files.CELLS].name, draft)
    if finer := [x for x, e in zip(areas, entries, strict=True) if shares[e.cells].is_apportioned]:
        draft.notes.append(
            f"Apportioned by area where cells are finer than the table of population's, in "
            f"{counted(len(finer), 'holding')}: {quoted(finer)}."
        )
    if len(empty := new["area"][new["share"] == 0]):
        draft.warnings.append(f"The table of population has nobody in {quoted(empty)}.")
    _replace_earlier(contents.holdings, new, list(spans), draft)
    return draft


def _spans(scenario: Scenario, draft: HoldingsDraft) -> dict[str, _Span]:
    spans = {
        each.name: (Decimal(repr(each.frequencies[0])), Decimal(repr(each.frequencies[1])))
        for each in scenario.licences
        if each.frequencies
    }
    if not spans:
        raise InputError(
            f"No licence of the scenario “{scenario.name}” has frequencies, by which the "
            "register's rows are matched to it. Give each licence those of its lower block, as in "
            "frequencies = [1710, 1785], and import again.",
            "frequencies",
        )
    if without := [each.name for each in scenario.licences if each.name not in spans]:
        draft.warnings.append(f"With no frequencies, these get no rows: {quoted(without)}.")
    if scenario.home != "AUS":
        draft.warnings.append(f"The register is Australia's, but home is {scenario.home}.")
    return spans


def _entries(
    tables: dict[str, Sheet], spans: dict[str, _Span], draft: HoldingsDraft
) -> list[_Entry]:
    areas: dict[tuple[str, str], dict[str, str]] = defaultdict(dict)
    for _, (licence_no, code, name, description) in files.table_rows(tables[files.AREAS]):
        areas[licence_no, code].setdefault(description, name)
    sheet, count = tables[files.FREQUENCIES], 0
    entries: dict[tuple[str, str, _Span], _Entry] = {}
    outside, straddling, repeated = 0, [], []
    for row, (licence_no, code, *hertz) in files.table_rows(sheet):
        count += 1
        try:
            lower = _block(*hertz[:2])
            fits = [x for x, (low, high) in spans.items() if low <= lower[0] and lower[1] <= high]
            if not fits:
                outside += 1
                if any(lower[0] < high and low < lower[1] for low, high in spans.values()):
                    straddling.append(row)
                continue
            if len(fits) > 1:
                raise InputError(f"It is within the frequencies of {quoted(fits)}.")
            upper = _block(*hertz[2:]) if set(hertz[2:]) - {"", "0"} else (lower[0], lower[0])
            if len(described := areas.get((licence_no, code), {})) != 1:
                how_many = "more than one area" if described else "no area"
                raise InputError(f"{files.AREAS} has {how_many} for “{licence_no}, {code}”.")
            ((description, name),) = described.items()
            mhz = lower[1] - lower[0] + upper[1] - upper[0]
            entry = _Entry(fits[0], licence_no, code, name, area_cells(description), lower, mhz)
            if (first := entries.setdefault((licence_no, code, lower), entry)) != entry:
                raise InputError("An earlier row has this lower block with another upper block.")
            repeated += [row] * (first is not entry)
        except InputError as error:
            draft.faults.append(Fault(row, "", str(error), sheet.name))
    if not entries and not draft.faults:
        raise InputError(
            f"None of the {counted(count, 'row')} of {sheet.name} is within a licence's "
            "frequencies. The register's are in hertz, and a licence's in MHz."
        )
    draft.notes.append(
        f"Left out {outside:,} of its {counted(count, 'row')}, as outside every licence's "
        "frequencies."
    )
    if straddling:
        draft.warnings.append(
            f"Left out {row_list(straddling)} of {sheet.name}, as only partly within a licence's "
            "frequencies. Widen those to take them in."
        )
    if repeated:
        draft.warnings.append(f"Left out {row_list(repeated)} of {sheet.name}, as repeats.")
    return list(entries.values())


def _block(start: str, end: str) -> _Span:
    if not (start and end):
        raise InputError("A block lacks its start or its end.")
    low, high = (_hertz(text).scaleb(-6) for text in (start, end))
    if not 0 < low < high < 1_000_000:
        raise InputError(f"“{start} to {end}” is not a block of frequencies in hertz.")
    return low, high


def _hertz(text: str) -> Decimal:
    if "e" in text.lower():
        raise InputError(f"“{text}” may have been rounded by a spreadsheet. Use the ACMA's file.")
    try:
        return exact_number(tidy(text), "point")
    except InputError:
        return exact_number(tidy(text), "comma")


def _span_text(span: _Span) -> str:
    return "-".join(f"{end.normalize():f}" for end in span)


def _area_names(entries: list[_Entry]) -> list[str]:
    """Names such as "Area 1" stand for many places, so those have their codes added.

    Every licence has its own codes, even for the same cells. Such areas share the first code, so
    that what is held there can be added up.
    """
    codes: dict[str, dict[frozenset[str], str]] = defaultdict(dict)
    for entry in sorted(entries, key=lambda entry: entry.area_code):
        named = codes[entry.area_name]
        is_taken = entry.area_code in named.values()
        named.setdefault(entry.cells, f"{entry.licence_no}, " * is_taken + entry.area_code)
    return [
        name
        if (name := entry.area_name) and len(codes[name]) == 1
        else f"{name} ({codes[name][entry.cells]})".strip()
        for entry in entries
    ]


def _parties(tables: dict[str, Sheet], numbers: set[str], draft: HoldingsDraft) -> dict[str, Party]:
    parties = {number: Party(number) for number in numbers}
    if files.LICENCES not in tables:
        draft.notes.append(
            f"Without {files.LICENCES} and {files.CLIENTS}, a new holder is named by its licence's "
            "number."
        )
        return parties
    clients = files.table_rows(tables[files.CLIENTS]) if files.CLIENTS in tables else ()
    names = {number: " ".join(name.split()) for _, (number, name) in clients}
    lapsed = []
    for _, (number, client, status) in files.table_rows(tables[files.LICENCES], "STATUS_TEXT"):
        if number in numbers:
            parties[number] = Party(number, client, names.get(client, ""))
            lapsed += [f"{number}: {status}"] * (status.lower() not in ("", "granted"))
    if unnamed := sorted(number for number, party in parties.items() if not party.name):
        draft.warnings.append(
            f"{files.LICENCES} and {files.CLIENTS} give no holder's name for the licence numbers "
            f"{quoted(unnamed)}, so a number stands for each."
        )
    if lapsed:
        draft.warnings.append(f"Imported, though their status is not Granted: {quoted(lapsed)}.")
    return parties


def _describe_people(
    contents: Contents, people: CellPopulations, name: str, draft: HoldingsDraft
) -> None:
    draft.notes.append(
        f"Each area's share is its part of the {people.total:,.0f} people in {name}."
    )
    figures = contents.reference
    own = figures["value"][(figures["series"] == "population") & (figures["country"] == "AUS")]
    if len(own) and abs(own / people.total - 1).min() > _FAR_FROM_HOME:
        draft.warnings.append(
            f"{name} adds to far from Australia's population. The shares are right only if it "
            "covers the whole country."
        )


def _replace_earlier(
    existing: pd.DataFrame, new: pd.DataFrame, licences: list[str], draft: HoldingsDraft
) -> None:
    """The register has all of a licence's holdings, so no others may be added to it unawares."""
    earlier, others = existing[is_registered(existing)], existing[~is_registered(existing)]
    draft.holdings = with_earlier_edits(new, earlier)
    gone = earlier[earlier["licence"].isin(licences) & ~earlier["id"].isin(new["id"])]
    draft.removed = tuple(gone["id"])
    first_time = set(new["licence"]) - set(earlier["licence"])
    doubled = others[others["licence"].isin(first_time) & (others["excluded"] == "")]
    draft.set_aside = doubled.assign(excluded=REPLACED)
    if len(doubled):
        draft.warnings.append(
            f"The study had {counted(len(doubled), 'other holding')} of these licences, held by "
            f"{quoted(doubled['holder'])}. So that nothing is billed twice, each is now "
            f"excluded as “{REPLACED}”."
        )
