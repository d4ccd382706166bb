"""The one way in for files: any table, packed or not, as sheets of cells."""

import gc
import gzip
import io
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path, PurePosixPath

from app.readers.file_names import is_lock_file
from app.readers.files.cells import Sheet
from app.readers.files.delimited import decode, split_text
from app.readers.files.spreadsheets import read_workbook
from db.held_files import IN_USE, is_permitted, is_refusal, patiently
from valuation.errors import InputError

LARGEST_FILE = 100_000_000
PASTED = "Pasted cells"
_ZIP, _GZIP, _OLD_EXCEL = b"PK\x03\x04", b"\x1f\x8b", b"\xd0\xcf\x11\xe0"
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_TABLE_ENDINGS = {".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods"}
_NOT_TABLES = {b"%PDF": "a PDF", b"SQLite format": "a study or another database"}


def read_sheets(path: Path, encoding: str | None = None) -> list[Sheet]:
    """A text file's one sheet, a workbook's sheets, or those of every table in a ZIP file."""
    with without_collecting():
        return _sheets(read_bytes(path), path.name, encoding, packed=False)


def read_members(
    path: Path, wanted: Callable[[list[str]], list[str]], encoding: str | None = None
) -> list[Sheet]:
    """Those of a ZIP file's tables that `wanted` picks by name. Only they count towards its size.

    There are none if it is no ZIP file.
    """
    if not (path.is_file() and zipfile.is_zipfile(path)):
        return []
    with without_collecting(), _unpacking(path.name), zipfile.ZipFile(path) as archive:
        every = [(PurePosixPath(member.filename).name, member) for member in archive.infolist()]
        names = wanted([name for name, _ in every if not name.startswith(".")])
        members = [(name, member) for name, member in every if name in names]
        _check_size(sum(member.file_size for _, member in members), path.name)
        return [
            sheet
            for name, member in members
            for sheet in _sheets(archive.read(member), name, encoding, packed=True)
        ]


def sheet_from_text(text: str) -> Sheet:
    """Cells copied from a spreadsheet, or the text of a CSV file."""
    _check_size(len(text), PASTED)
    return split_text(text, PASTED)


def read_bytes(path: Path) -> bytes:
    """A file's contents, unpacked if it is gzipped."""
    try:
        if path.is_dir():
            raise InputError(f"{path.name} is a folder, not a file.")
        if path.is_fifo():  # Files are read more than once.
            raise InputError(f"{path.name} is a pipe. Save what it holds as a file.")
        _check_size(path.stat().st_size, path.name)
        with patiently(lambda: path.open("rb")) as file:
            data = file.read(LARGEST_FILE + 1)
    except FileNotFoundError:
        raise InputError(f"There is no file {path}.") from None
    except OSError as error:
        if is_refusal(error) and is_permitted(path):
            raise InputError(f"{path.name} cannot be read: {IN_USE}. Close it there.") from None
        raise InputError(f"{path.name} cannot be read: {error.strerror or error}.") from None
    if data.startswith(_GZIP):
        with _unpacking(path.name), gzip.open(io.BytesIO(data)) as unpacked:
            data = unpacked.read(LARGEST_FILE + 1)
    _check_size(len(data), path.name)
    return data


def first_bytes(path: Path, count: int) -> bytes:
    """Enough to tell what a file is; none if it cannot be read."""
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return file.read(count)
    return b""


def _sheets(data: bytes, name: str, encoding: str | None, *, packed: bool) -> list[Sheet]:
    if data.startswith(_OLD_EXCEL):
        return read_workbook(data, name, None)
    if data.startswith(_ZIP):
        with _unpacking(name), zipfile.ZipFile(io.BytesIO(data)) as archive:
            _check_size(sum(member.file_size for member in archive.infolist()), name)
            if _WORKBOOK_PARTS & set(archive.namelist()):
                return read_workbook(data, name, archive)
            sheets = [] if packed else list(_members(archive, encoding))
        if not sheets:
            raise InputError(f"{name} holds no CSV file or workbook.")
        return sheets
    for start, kind in _NOT_TABLES.items():
        if data.startswith(start):
            raise InputError(f"{name} is {kind}. Import a CSV file or a workbook.")
    text, guess = decode(data, name, encoding)
    if text.lstrip()[:14].lower().startswith(("<html", "<!doctype", "<?xml", "<table")):
        raise InputError(
            f"{name} is a web page or XML. Open it in a spreadsheet and save it as .xlsx or CSV."
        )
    return [replace(split_text(text, name), notes=(guess,) if guess else ())]


def _members(archive: zipfile.ZipFile, encoding: str | None) -> Iterator[Sheet]:
    unpacked = 0
    for member in archive.infolist():
        path = PurePosixPath(member.filename)
        hidden = path.name.startswith(".") or is_lock_file(path)
        if path.suffix.lower() in _TABLE_ENDINGS and not hidden:
            data = archive.read(member)
            if data.startswith(_ZIP):
                with zipfile.ZipFile(io.BytesIO(data)) as workbook:
                    unpacked += sum(part.file_size for part in workbook.infolist())
                _check_size(unpacked, path.name)
            yield from _sheets(data, path.name, encoding, packed=True)


@contextmanager
def without_collecting() -> Iterator[None]:
    """Looking for garbage among rows as they pile up takes longer than reading them."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@contextmanager
def _unpacking(name: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError):
        raise InputError(f"{name} is damaged, incomplete or protected by a password.") from None


def _check_size(size: int, name: str) -> None:
    if size > LARGEST_FILE:
        raise InputError(
            f"{name} holds more than {LARGEST_FILE // 10**6} MB, the most that can be imported. "
            "Split it, or leave out what is not needed."
        )
