"""The World Bank's six series, fetched all or nothing, and kept for the next study."""

import gzip
import json
import os
from contextlib import suppress
from dataclasses import replace
from datetime import date
from pathlib import Path

import pandas as pd

from app.folders import user_folder
from app.readers.files.sheets import read_bytes
from app.readers.options import ImportOptions
from app.readers.reference.fetching import FetchError, fetch_series
from app.readers.reference.reading import Reading
from app.readers.reference.series_codes import WORLD_BANK_CODES
from app.readers.reference.tables import NoUsableSeries
from app.readers.reference.world_bank_json import ApiPage, read_pages
from db.held_files import discard, patiently
from valuation.errors import InputError
from valuation.inputs.reference import FIGURE_KEY, SERIES, series_noun
from valuation.progress import Progress, between, reported, stages, unwatched

DEFAULT_ADDRESS = "https://api.worldbank.org"
CODES = {code: series for code, series in WORLD_BANK_CODES.items() if series in SERIES}
NAME = "The download"
TITLE = "Download World Bank series"


def download(progress: Progress = unwatched) -> Reading:
    address = os.environ.get("MHZPOP_WORLD_BANK_URL", "").strip() or DEFAULT_ADDRESS
    address = address.rstrip("/").removesuffix("/v2")
    fetched = {}
    for (code, series), report in stages(list(CODES.items()), between(progress, 0, 0.9)):
        try:
            fetched[code] = fetch_series(address, code, series_noun(series), report)
        except FetchError as error:
            raise InputError(f"{error} Nothing was changed.\n{_by_hand()}", "download") from None
    reading = _reading(fetched, between(progress, 0.9, 1))
    try:
        _keep(fetched)
    except OSError as error:
        note = f"The download could not be kept for your next study: {error.strerror}."
        return replace(reading, warnings=(*reading.warnings, note))
    return reading


def kept_on() -> date | None:
    """The day of the last download, if it is still here."""
    with suppress(OSError):
        return date.fromtimestamp(_kept_path().stat().st_mtime)
    return None


def kept_download(progress: Progress = unwatched) -> Reading:
    if kept_on() is None:
        raise InputError("No download has been kept yet.")
    try:
        saved = json.loads(read_bytes(_kept_path()))
        fetched = {code: [ApiPage(**page) for page in saved[code]] for code in CODES}
    except (ValueError, TypeError, KeyError):
        raise InputError("The kept download is damaged. Download it again.") from None
    return _reading(fetched, progress)


def _reading(fetched: dict[str, list[ApiPage]], progress: Progress) -> Reading:
    readings, empty = [], []
    for code, pages in reported(list(fetched.items()), progress, "Reading the figures"):
        name = f"The World Bank's {code}"
        try:
            readings.append(read_pages(pages, name, ImportOptions(), unwatched))
        except NoUsableSeries:
            empty.append(f"The World Bank gave no figures for {series_noun(CODES[code])}.")
    if all(reading.figures.empty for reading in readings):
        raise InputError(f"The World Bank gave no figures.\n{_by_hand()}", "download")
    figures = pd.concat([reading.figures for reading in readings], ignore_index=True)
    figures = figures.drop_duplicates(FIGURE_KEY, ignore_index=True)
    notes = tuple(note for reading in readings for note in reading.messages if "impossible" in note)
    warnings = (warning for reading in readings for warning in reading.warnings)
    return Reading(NAME, figures, notes, (*empty, *warnings))


def _kept_path() -> Path:
    return user_folder() / "world-bank-download.json.gz"


def _keep(fetched: dict[str, list[ApiPage]]) -> None:
    saved = {code: [vars(page) for page in pages] for code, pages in fetched.items()}
    draft = _kept_path().with_suffix(f".{os.getpid()}")
    try:
        draft.write_bytes(gzip.compress(json.dumps(saved).encode(), compresslevel=3))
        patiently(lambda: draft.replace(_kept_path()))
    finally:
        discard(draft)


def _by_hand() -> str:
    pages = [
        f"  {SERIES[series].title}: https://data.worldbank.org/indicator/{code}"
        for code, series in CODES.items()
    ]
    advice = (
        "To do it by hand, download the CSV from each page that you need, and import the ZIP file:"
    )
    return "\n".join([advice, *pages])
