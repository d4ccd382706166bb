"""The Penn World Table: a row for each country and year, and a column for each variable."""

import re

from app.readers.files.cells import Cell, Sheet
from app.readers.reference.layout import FigureLayout, ValueColumn
from app.readers.reference.publishers import PENN, PublishedTable, Publisher
from app.readers.reference.tables import NoUsableSeries, holds_instead
from app.readers.values.numbers import bare_words

_VARIABLES = {"pop": "Population, millions", "xr": "Exchange rate, LCU per US dollar"}
_ROLES = {"countrycode": "country", "isocode": "country", "year": "year"}
_TELLING = {"currency unit", "rgdpe", "rgdpo", "rgdpna", "pl gdpo", "xr"}
_NOTE = (
    "Only the population (pop) and exchange rate (xr) were taken. The table's price levels are "
    "relative to the United States in one base year, so they give no PPP."
)


def is_penn_header(row: list[Cell]) -> bool:
    headings = set(map(bare_words, row))
    return bool(
        "year" in headings and headings & {"countrycode", "isocode"} and headings & _TELLING
    )


def penn_table(sheet: Sheet, header: int, name: str) -> PublishedTable:
    headings = [bare_words(cell) for cell in sheet.rows[header]]
    # It restates earlier figures in euros, which `currency_unit` then says.
    known = _ROLES | {"currency unit": "currency"}
    roles = {known[word]: [at] for at, word in enumerate(headings) if word in known}
    values = [
        ValueColumn(at, series=_VARIABLES[w]) for at, w in enumerate(headings) if w in _VARIABLES
    ]
    if not values:
        raise NoUsableSeries(holds_instead(name, (word for word in headings if word not in known)))
    version = re.search(r"(?i)pwt([89]|1\d)\.?(\d\d?)(?!\d)", name)
    publisher = Publisher(PENN, f"Version {version[1]}.{version[2]}" if version else "")
    return PublishedTable(FigureLayout(sheet, header, roles, tuple(values)), publisher, (_NOTE,))
