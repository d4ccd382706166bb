"""Telling who published a table, and which edition it is."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from app.readers.files.cells import cell_text
from app.readers.reference.layout import FOOTER_ROWS, FigureLayout
from app.readers.reference.series_codes import INDICATOR_CODE, WORLD_BANK_CODES

WORLD_BANK, IMF, OECD = "World Bank WDI", "IMF WEO", "OECD"
UN, ABS = "UN World Population Prospects", "ABS"
EUROSTAT, OWID, PENN = "Eurostat", "Our World in Data", "Penn World Table"
FRED, RBA = "FRED", "RBA"
PUBLISHERS = (WORLD_BANK, IMF, OECD, UN, ABS, EUROSTAT, OWID, PENN, RBA)
_FILE_ENDING = re.compile(r"(\.(csv|tsv|txt|xlsx|xlsm|xls|ods|zip|gz|json))+$", re.IGNORECASE)
_UN_FILE = re.compile(r"pop(proj[a-z0-9]*)?(1|5)?|wpp\d{4}.*population.*", re.IGNORECASE)
_WORLD_IN_THOUSANDS = re.compile(r"900 World ([2-9]\d{6}|1\d{7})\b")


@dataclass(frozen=True)
class Publisher:
    name: str = ""  # Blank for a table of the analyst's own.
    edition: str = ""

    @property
    def year(self) -> int | None:
        found = re.search(r"\d{4}", self.edition)
        return int(found[0]) if found else None


class PublishedTable(NamedTuple):
    """A table in a layout that only its publisher uses, ready to be read as any other."""

    layout: FigureLayout
    publisher: Publisher
    notes: tuple[str, ...] = ()


def publisher_of(layout: FigureLayout, file_name: str) -> Publisher:
    rows, headings = layout.sheet.rows, set(layout.headings)
    around = [*rows[: layout.header], *rows[layout.header + 1 :][-FOOTER_ROWS:]]
    text = " ".join(cell_text(cell) for row in around for cell in row)
    if "subject descriptor" in headings:
        edition = re.search(r"World Economic Outlook Database\W+(\w+ \d{4})", text)
        return Publisher(IMF, edition[1] if edition else "")
    if credit := re.search(r"©\s?IMF, (\d{4})", text):  # Its DataMapper's workbook.
        return Publisher(IMF, credit[1])
    if headings & {"transact", "powercode"} or {"ref area", "transaction"} <= headings:
        return Publisher(OECD)
    coded = "country code" in headings and headings & {"indicator code", "series code"}
    if coded or "World Development Indicators" in text or code_in_name(file_name):
        return Publisher(WORLD_BANK, _last_updated(text))
    if {"entity", "code", "year"} <= headings:
        return Publisher(OWID)
    is_un = headings & {"locid", "location code"} or ("variant" in headings and "Prospects" in text)
    if is_un or holds_un_population(layout, file_name):
        edition = re.search(r"(?:Prospects\W+|WPP)(\d{4})", f"{text} {file_name}")
        return Publisher(UN, edition[1] if edition else "")
    return Publisher()


def code_in_name(file_name: str) -> str:
    """The World Bank indicator code in a name such as pa.nus.ppp.csv."""
    found = INDICATOR_CODE.search(_FILE_ENDING.sub("", file_name))
    code = found[0].upper() if found else ""
    # Only the topics of the study's series, since my.own.table.csv has the same shape.
    return code if any(code[:3] == known[:3] for known in WORLD_BANK_CODES) else ""


def holds_un_population(layout: FigureLayout, file_name: str) -> bool:
    """The UN's text tables name no series, but number their countries and begin with the world."""
    if layout.headings[:2] not in (["country code", "country"], ["country code", "name"]):
        return False
    first = next((row for row in layout.sheet.rows[layout.header + 1 :] if row), [""])
    if not cell_text(first[0]).isdecimal():
        return False
    world = _WORLD_IN_THOUSANDS.match(" ".join(map(cell_text, first[:3])))
    return bool(world or _UN_FILE.fullmatch(_FILE_ENDING.sub("", file_name)))


def _last_updated(text: str) -> str:
    if databank := re.search(r"Last Updated: (\d\d)/(\d\d)/(\d{4})", text):
        return f"{databank[3]}-{databank[1]}-{databank[2]}"
    bulk = re.search(r"Last Updated Date (\d[\d./-]+)", text)
    return bulk[1] if bulk else ""
