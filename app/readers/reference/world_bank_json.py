"""Answers of the World Bank's API, version 2, whether just fetched or saved as a file."""

import json
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from app.readers.files.cells import Cell, Sheet
from app.readers.options import ImportOptions
from app.readers.reference.layout import find_figures
from app.readers.reference.publishers import WORLD_BANK, Publisher
from app.readers.reference.reading import Reading
from app.readers.reference.tables import read_table
from valuation.errors import InputError
from valuation.progress import Progress

_JSON_START = re.compile(rb"(\xef\xbb\xbf)?\s*(\[\s*[{\[\]]|\{\s*\")")
_HEADER: list[Cell] = ["Country Code", "Country", "Series Name", "Series Code", "Year", "Value"]


class RefusedRequest(InputError):
    """The World Bank understood the request, and answered with an error."""


@dataclass(frozen=True)
class ApiPage:
    number: int
    pages: int
    total: int
    last_updated: str
    rows: list[list[Cell]]


def looks_like_json(data: bytes) -> bool:
    return bool(_JSON_START.match(data[:200]))


def read_page(data: bytes, name: str) -> ApiPage:
    try:
        about, *rest = json.loads(data)
        if "message" in about:
            told = "; ".join(str(each.get("value") or each.get("key")) for each in about["message"])
            raise RefusedRequest(f"{name} is an error from the World Bank: {told.strip()[:300]}")
        number, pages, total = (int(about[key]) for key in ("page", "pages", "total"))
        rows = [_row(each) for each in rest[0] or ()]
    except RefusedRequest:
        raise
    except (ValueError, TypeError, LookupError, AttributeError, ArithmeticError, RecursionError):
        raise InputError(f"{name} is not the JSON that the World Bank's API gives.") from None
    return ApiPage(number, pages, total, str(about.get("lastupdated") or ""), rows)


def read_pages(
    pages: Sequence[ApiPage], name: str, options: ImportOptions, progress: Progress
) -> Reading:
    """Their rows are put into a plain table, which is read as any other."""
    rows = [_HEADER, *(row for page in pages for row in page.rows)]
    layout = find_figures(Sheet("Figures", rows, ","))
    assert layout is not None
    publisher = Publisher(WORLD_BANK, pages[0].last_updated)
    return read_table(layout, name, replace(options, decimal="point"), progress, publisher)


def _row(entry: dict[str, Any]) -> list[Cell]:
    country, series, value = entry["country"], entry["indicator"], entry["value"]
    return [
        str(entry.get("countryiso3code") or country.get("id") or ""),
        str(country.get("value") or ""),
        str(series.get("value") or ""),
        str(series["id"]),
        str(entry["date"]),
        "" if value is None else str(value),
    ]
