"""Text tables: their encoding, their separator and their quoting."""

import codecs
import csv
import io
import re
from functools import cache
from itertools import islice

from app.readers.files.cells import Cell, Sheet
from valuation.errors import InputError

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CODE_PAGES = [f"cp{page}" for page in (*range(1250, 1259), 874, 932, 936, 949, 950)]
_SEPARATORS = "\t;,|"
_SPLIT_WRONGLY = re.compile(r'[\t;|"]|\D,|,\D')
_FORMULA_GUARD = re.compile(r"'+[=+\-@\t\r]")
_LONGEST_CELL = 10_000_000


def unicode_form(data: bytes) -> str | None:
    """The encoding that a byte-order mark states, or that UTF-16's zero bytes betray."""
    return _marked(data) or _unmarked_utf16(data)


def decode(data: bytes, name: str, encoding: str | None = None) -> tuple[str, str]:
    """The text, and a sentence saying so if its encoding had to be guessed."""
    known, guess = _marked(data) or encoding or _unmarked_utf16(data), ""
    try:
        text = data.decode(known or "utf-8")
    except LookupError:
        message = f"“{encoding}” is not an encoding. Examples are utf-8 and cp1252."
        raise InputError(message, "encoding") from None
    except UnicodeError:
        if known:
            raise InputError(f"{name} is not text in the encoding {known}.", "encoding") from None
        page = _code_page(data)
        text = data.decode(page, "replace")
        guess = (
            f"{name} is not clean UTF-8, and was read as {page}. If accents look wrong, save it "
            "as UTF-8 or give --encoding."
        )
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    if "\x00" in text:
        raise InputError(f"{name} is neither text nor a workbook: it holds NUL characters.")
    return text, guess


def split_text(text: str, name: str, separator: str = "") -> Sheet:
    """Without a `separator`, it is the one that a first line "sep=;" states, or the likeliest."""
    if not separator and (stated := re.match(r'"?sep=([^\w\r\n"])"?(?=[\r\n])', text)):
        separator, text = stated[1], text[stated.end() :]
    separator = separator or _separator(text[:100_000])
    return Sheet(name, _rows(text, separator, name), separator)


def _rows(text: str, separator: str, name: str) -> list[list[Cell]]:
    csv.field_size_limit(_LONGEST_CELL)
    padded = f'{separator} "' in text[:100_000]
    if padded:
        text = re.sub(rf'(?<!")" +(?={re.escape(separator)} +[^ ]|\r|\n|$)', '"', text)
    rows: list[list[Cell]] = []
    # Cells with the same text become one object, which makes all later work on them quicker.
    plain = cache(_unguarded)
    lines = io.StringIO(text, newline="")
    try:
        # Strict, or a quotation mark left open would swallow the rows below it without a word.
        for row in csv.reader(lines, delimiter=separator, strict=True, skipinitialspace=padded):
            rows.append(list(map(plain, row)))
    except csv.Error:
        if separator == "\t":  # Spreadsheets copy a cell's own quotation marks as they are.
            return [list(map(plain, line.split("\t"))) for line in re.split(r"\r\n|\r|\n", text)]
        raise InputError(
            f"{name}, row {len(rows) + 1}: a quotation mark is not closed at the end of its cell."
        ) from None
    return rows


def _unguarded(text: str) -> str:
    """Exports put an apostrophe before text that a spreadsheet would run as a formula."""
    return text[1:] if text[:1] == "'" and _FORMULA_GUARD.match(text) else text


def _separator(sample: str) -> str:
    """The one that leaves the most cells free of the others."""

    def clean_cells(separator: str) -> int:
        rows = csv.reader(io.StringIO(sample, newline=""), delimiter=separator)
        split = (row for row in islice(rows, 200) if len(row) > 1)
        return sum(not _SPLIT_WRONGLY.search(cell) for row in split for cell in row)

    return max(_SEPARATORS, key=clean_cells)


def _marked(data: bytes) -> str | None:
    return next((found for mark, found in _BYTE_ORDER_MARKS if data.startswith(mark)), None)


def _unmarked_utf16(data: bytes) -> str | None:
    even, odd = data[0:4000:2], data[1:4000:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > len(high) / 2 and low.count(0) < len(low) / 10:
            return encoding
    return None


def _code_page(data: bytes) -> str:
    as_utf8 = data.decode("utf-8", "replace")
    if len(re.findall("[^\x00-\x7f\ufffd]", as_utf8)) > 2 * as_utf8.count("\ufffd"):
        return "utf-8"  # With a stray byte.
    # A few accented letters are too little to tell code pages apart; words in another script do.
    if re.search(rb"[\x80-\xff]{4}", data) or re.search(rb"[\x81\x8d\x8f\x90\x9d]", data):
        from charset_normalizer import from_bytes

        words = b" ".join(re.findall(rb"[^\t\r\n;,]*[\x80-\xff][^\t\r\n;,]*", data[:20_000]))
        if best := from_bytes(words or data, cp_isolation=_CODE_PAGES).best():
            return best.encoding
    return "cp1252"
