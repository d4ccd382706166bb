"""Downloads from the OECD's, IMF's, Eurostat's and ABS's data portals, restated as a plain table.

They share a standard, SDMX, in which a series is a value in each of several dimensions. A file
gives those as codes, labels or both. Here they become words, which are read as any heading is.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from app.readers.files.cells import (
    HEADER_SEARCH_ROWS,
    Cell,
    Sheet,
    cell_at,
    cell_text,
    filled_texts,
    first_row,
)
from app.readers.reference.layout import FigureLayout, ValueColumn
from app.readers.reference.periods import period_in
from app.readers.reference.publishers import ABS, EUROSTAT, IMF, OECD, PublishedTable, Publisher
from app.readers.reference.tables import NoUsableSeries, holds_instead
from app.readers.values.numbers import bare_words

_CODES = {
    "PPP for GDP": "PPP_B1GQ PPPEX",
    "PPP": "PPP",
    "PPP (EU27_2020 = 1)": "PPP_EU27_2020",
    "PPP (EU28 = 1)": "PPP_EU28",
    "PPP (EU15 = 1)": "PPP_EU15",
    "GDP": "GDP B1GQ",
    "Exchange rate": "EXC_A CC",
    "National currency per US dollar": "XDC_USD",
    "Population": "POP LP",
    "On 1 January": "JAN",
    "Average": "AVG",
    "Projection": "BSL",
    "GDP per capita in current US dollars": "NGDPDPC",
    "Consumer price index": "CPI PCPI",
    "Consumer price index, percent change": "PCPIPCH",
    "Index": "IX",
    "HICP": "HICP CP00",
    "Annual average index": "INX_A_AVG I15 I25",
    "Annual rate of change, percent": "RCH_A_AVG RCH_A YOY_PCH_PA_PT",
    "Percent": "PA",
    "Growth over 1 year": "GY",
    "Seasonally adjusted": "S",
    "": "_T _Z _X N T TOTAL NR PS H USA PA_RT",
}
_WORDS = {code: words for words, codes in _CODES.items() for code in codes.split()}
_DATAFLOWS = {  # Those whose subject is in none of their dimensions.
    r"DEMO_PJAN|TPS00001|\bPROJ_": "Population on 1 January",
    "DEMO_GIND": "Population",
    "ERT_BIL": "Exchange rate per euro",
    "PRC_HICP|TEC00118": "HICP",
    r"STA[:_]ER(?![A-Z])": "Exchange rate",
}
_AGENCIES = {"OECD": OECD, "ESTAT": EUROSTAT, "WEO": IMF, "IMF": "IMF", "ABS": ABS}
_FLOWS = ("structure id", "dataflow", "dataset")
_AREAS = ("ref area", "reference area", "geo", "country", "region")
_UNINFORMATIVE = re.compile(
    r"structure.*|dataflow|action|key|last update|freq.*|time frequency|(counterpart )?sector"
    r"|instr asset|table identifier|dataset|obs measure|"
)
_PAIR = re.compile(r"([A-Z0-9_]+): ?(.*)")
_FLAGS = re.compile(r"(?<=[\d:]) +[a-z@C]{1,3}$")
_SCALES = {"0": "Units", "3": "Thousands", "6": "Millions", "9": "Billions"}
_MOST_MILLIONS = 10_000
_COUNTRY, _SERIES, _CURRENCY, _LAST_ACTUAL, _TIME = range(5)


class _Row(NamedTuple):
    """A row of the plain table. Its figures follow its cells, in the order of the names above."""

    country: str
    series: str
    currency: str = ""
    last_actual: str = ""
    time: Cell = ""


def is_sdmx_sheet(sheet: Sheet) -> bool:
    return _is_packed(sheet) or (first_row(sheet, _is_download_header), _view_header(sheet)) != (
        None,
        None,
    )


def sdmx_table(sheet: Sheet, name: str) -> PublishedTable:
    if (header := _view_header(sheet)) is not None:
        return _from_view(sheet, header)
    if _is_packed(sheet):
        return _from_download(_unpacked(sheet, name), 0, name)
    return _from_download(sheet, first_row(sheet, _is_download_header) or 0, name)


def _is_download_header(row: list[Cell]) -> bool:
    codes = {cell_text(cell).partition(":")[0].upper() for cell in row}
    return {"TIME_PERIOD", "OBS_VALUE"} <= codes or {"DATASET", "SERIES_CODE"} <= codes


class _Download:
    """A download's columns, by the names of their dimensions and attributes."""

    def __init__(self, header: list[Cell]) -> None:
        texts = [cell_text(cell).partition(":")[0] for cell in header]
        # A column of labels may follow its column of codes.
        self._labels = {
            at: at + 1
            for at, (text, after) in enumerate(pairwise(texts))
            if text == f"{after}.ID" or (_is_label(after) and not _is_label(text))
        }
        self._places: dict[str, int] = {}
        for at, text in enumerate(texts):
            if at not in self._labels.values():
                self._places.setdefault(bare_words(text.removesuffix(".ID")), at)
        periods = [at for at, cell in enumerate(header) if period_in(cell)]
        self.figures = periods or [at for name, at in self._places.items() if name == "obs value"]
        end = self._places.get("time period", min(self.figures, default=0))
        self.dimensions = [
            name
            for name, at in self._places.items()
            if at < end and name not in _AREAS and not _UNINFORMATIVE.fullmatch(name)
        ]

    def has(self, *names: str) -> bool:
        return any(name in self._places for name in names)

    def value(self, row: list[Cell], *names: str) -> tuple[str, str]:
        """The code and the label in the first of these columns. Either stands for the other."""
        at = next((self._places[name] for name in names if name in self._places), len(row))
        code, label = (
            cell_text(cell_at(row, place)) for place in (at, self._labels.get(at, len(row)))
        )
        pair = _PAIR.fullmatch(code)
        return (pair[1], pair[2]) if pair else (code, label or code)


def _from_download(sheet: Sheet, top: int, name: str) -> PublishedTable:
    header, *body = sheet.rows[top:]
    columns = _Download(header)
    # A dataflow's ID ends in its version, as in ESTAT:PRC_PPP_IND(1.0).
    first = next((row for row in body if re.search(r"\d\)", columns.value(row, *_FLOWS)[1])), None)
    first = first or next(filter(any, body), [])
    flow = ":".join(dict.fromkeys(columns.value(first, *_FLOWS))) or name
    subject = _subject(flow)

    def plain(row: list[Cell]) -> list[Cell]:
        area = columns.value(row, *_AREAS)
        if columns.has("series code"):  # The IMF's, such as TWN.PPPEX.A, holds every dimension.
            country, *codes = columns.value(row, "series code")[0].split(".")[:-1] or area[:1]
            words = [_WORDS.get(code, code) for code in codes]
            if not all(code in _WORDS for code in codes):
                words = [columns.value(row, "indicator")[1], *(c for c in codes if c not in _WORDS)]
        else:
            country = _country(*area, flow)
            words = [_WORDS.get(*columns.value(row, each)) for each in columns.dimensions]
        cells = [_without_flags(cell_at(row, at)) for at in columns.figures]
        if not _is_unscaled(flow, cells):
            words.append(_SCALES.get(*columns.value(row, "unit mult", "scale")))
        currency = "" if "currency" in columns.dimensions else columns.value(row, "currency")[0]
        dates = (
            columns.value(row, each)[0] for each in ("latest actual annual data", "time period")
        )
        return [*_Row(country, _joined([subject, *words]), currency, *dates), *cells]

    rows = [
        plain(row)
        if row != header and columns.value(row, "obs measure")[0] in ("", "OBS_VALUE")
        else []
        for row in body
    ]
    if not columns.has("series code", *_AREAS):
        raise NoUsableSeries(holds_instead(name, {str(row[_SERIES]): 0 for row in rows if row}))
    agency = next((agency for mark, agency in _AGENCIES.items() if mark in flow), "")
    publisher = Publisher(
        agency or (OECD if columns.has("transaction") else ""),
        _edition(columns.value(first, "publication date", "last update")[0]),
    )
    return _plain_table(sheet, top, [header[at] for at in columns.figures], rows, publisher)


def _from_view(sheet: Sheet, header: int) -> PublishedTable:
    """A portal's table as it was on screen, with a line for each dimension above it or within."""
    figures = [at for at, cell in enumerate(sheet.rows[header]) if period_in(cell)]
    above = [filled_texts(row) for row in sheet.rows[:header]]
    stated = {key: value for texts in above for key, value in _statements(texts)}
    is_eurostat = any("ESTAT" in text for texts in above for text in texts)
    subject, edition = _subject(stated.pop("dataset", "")), _edition(stated.pop("last updated", ""))
    rows: list[list[Cell]] = []
    for row in sheet.rows[header + 1 :]:
        stub = filled_texts(row[: figures[0]])
        cells = [cell_at(row, at) for at in figures]
        if not stub or not filled_texts(cells):
            stated |= dict(_statements(stub[:1]))
            rows.append([])
            continue
        values = [value for key, value in stated.items() if not _UNINFORMATIVE.fullmatch(key)]
        # Beside a country is its name after its code, or its currency, or a unit.
        named = [text for text in stub[1:] if re.search(r"(?i)\bper\b|thousand|million", text)]
        series = _joined([subject, *(re.sub(r" \[\w+\]$", "", text) for text in values), *named])
        currency = "EUR" if any(re.match(r"Euro\b", text) for text in stub[1:]) else ""
        rows.append([*_Row(_country(stub[0].strip("· \u2007"), "", ""), series, currency), *cells])
    publisher = Publisher(EUROSTAT if is_eurostat else OECD, edition)
    return _plain_table(sheet, header, [sheet.rows[header][at] for at in figures], rows, publisher)


def _plain_table(
    sheet: Sheet, header: int, headings: list[Cell], rows: list[list[Cell]], publisher: Publisher
) -> PublishedTable:
    """Its rows keep their numbers, so that a fault is reported where it is in the file."""
    first = len(_Row._fields)
    blanks: list[list[Cell]] = [[] for _ in range(header)]
    plain = replace(sheet, rows=[*blanks, [*_Row._fields, *headings], *rows])
    roles = {"country": [_COUNTRY], "series": [_SERIES], "currency": [_CURRENCY]}
    roles |= {"last_actual": [_LAST_ACTUAL], "year": [_TIME]}
    values = tuple(ValueColumn(at, period_in(cell)) for at, cell in enumerate(headings, first))
    return PublishedTable(FigureLayout(plain, header, roles, values), publisher)


def _is_label(text: str) -> bool:
    return text not in (text.upper(), text.lower())


def _subject(flow: str) -> str:
    return next((words for code, words in _DATAFLOWS.items() if re.search(code, flow.upper())), "")


def _joined(parts: Sequence[str]) -> str:
    return ", ".join(dict.fromkeys(filter(None, parts)))


def _country(code: str, label: str, flow: str) -> str:
    if flow.startswith("ABS"):  # Its other regions are states and cities, such as SA and NT.
        is_whole = re.match(r"50$|AUS$|Australia$|Weighted average", code)
        return "AUS" if is_whole else f"{label} (part of Australia)"
    return "EMU" if code.startswith("Euro area") else code


def _is_unscaled(flow: str, cells: list[Cell]) -> bool:
    """The IMF's interface for programs gives whole people, beside a scale that is for display."""
    digits = (re.match(r"\d+", cell_text(cell)) for cell in cells)
    return "IMF" in flow and any(found and int(found[0]) >= _MOST_MILLIONS for found in digits)


def _without_flags(cell: Cell) -> Cell:
    return _FLAGS.sub("", cell.strip()) if isinstance(cell, str) else cell


def _edition(text: str) -> str:
    if european := re.match(r"(\d\d)/(\d\d)/(?:20)?(\d\d)\b", text):
        return f"20{european[3]}-{european[2]}-{european[1]}"
    return text[:10] if re.match(r"\d{4}-\d\d-\d\d", text) else ""


def _is_packed(sheet: Sheet) -> bool:
    """Eurostat's tab-separated download has all of a series' dimensions in its first cell."""
    return any("\\time" in cell_text(cell).lower() for row in sheet.rows[:1] for cell in row)


def _unpacked(sheet: Sheet, name: str) -> Sheet:
    rows: list[list[Cell]] = []
    for row in sheet.rows:
        # Having more commas than tabs, the file may have been split at those.
        key, *cells = (sheet.separator or "\t").join(map(cell_text, row)).split("\t")
        flow = f"ESTAT:{name.removeprefix('estat_')}" if rows else "dataflow"
        rows.append([flow, *key.partition("\\")[0].split(","), *cells] if key else [])
    return replace(sheet, rows=rows)


def _view_header(sheet: Sheet) -> int | None:
    tops = [filled_texts(row) for row in sheet.rows[:HEADER_SEARCH_ROWS]]
    for at, (texts, below) in enumerate(pairwise(tops)):
        corners = [bare_words(text) for text in (*texts[:1], *below[:1])]
        is_view = corners in (["time period", "reference area"], ["time", "geo labels"])
        if (is_view or corners == ["time", "geo codes"]) and any(map(period_in, texts)):
            return at
    return None


def _statements(texts: list[str]) -> Iterator[tuple[str, str]]:
    """A dimension and its value, from "Measure: Population" or from two cells."""
    if len(texts) == 2:
        yield bare_words(re.sub(r"\[\w+\]", "", texts[0])), texts[1]
    elif len(texts) == 1 and (found := re.fullmatch(r"([A-Za-z ]+): (.+)", texts[0])):
        yield bare_words(found[1]), found[2]
