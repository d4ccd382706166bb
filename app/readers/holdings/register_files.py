"""Finding the tables of the ACMA's Register of Radiocommunications Licences among files."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from app.readers.files.cells import Sheet, cell_at, cell_text
from app.readers.files.sheets import first_bytes, read_members
from app.readers.holdings.hcis import cell_table_header
from valuation.errors import InputError

FREQUENCIES, AREAS, LICENCES, CLIENTS = (
    "auth_spectrum_freq.csv",
    "auth_spectrum_area.csv",
    "licence.csv",
    "client.csv",
)
CELLS = "a table of population by HCIS cell"
# The columns that are read from each table. The last of them tell it from the others.
COLUMNS = {
    FREQUENCIES: (
        "LICENCE_NO",
        "AREA_CODE",
        "LW_FREQUENCY_START",
        "LW_FREQUENCY_END",
        "UP_FREQUENCY_START",
        "UP_FREQUENCY_END",
    ),
    AREAS: ("LICENCE_NO", "AREA_CODE", "AREA_NAME", "AREA_DESCRIPTION"),
    LICENCES: ("LICENCE_NO", "CLIENT_NO"),
    CLIENTS: ("CLIENT_NO", "LICENCEE"),
}
_TELLING = {
    FREQUENCIES: {"LW_FREQUENCY_START"},
    AREAS: {"AREA_CODE", "AREA_DESCRIPTION"},
    LICENCES: set(COLUMNS[LICENCES]),
    CLIENTS: set(COLUMNS[CLIENTS]),
}
_OTHER_TABLES = re.compile(
    r"(access_area|antenna\w*|applic_text_block|auth_spectrum_\w+|bsl\w*|class_of_station"
    r"|client_type|device_details|fee_status|industry_cat|licence_\w+|licensing_area"
    r"|nature_of_service|reports_text_block|satellite\w*|site)\.csv"
)
_ROWS_SEARCHED = 10


def packed_register(path: Path, encoding: str | None) -> list[Sheet]:
    """The tables that are needed from the register's ZIP file; none if it is something else."""

    def wanted(names: list[str]) -> list[str]:
        needed = [
            x for x in names if x.lower() in COLUMNS or re.search("(?i)hcis.*pop|pop.*hcis", x)
        ]
        return needed if {FREQUENCIES, AREAS} & set(map(str.lower, names)) else []

    return read_members(path, wanted, encoding)


def is_spare_table(path: Path) -> bool:
    """Whether it is one of the register's other tables, which may be too large to read."""
    name = path.name.lower()
    if name in COLUMNS or not _OTHER_TABLES.fullmatch(name):
        return False
    line = first_bytes(path, 5_000).partition(b"\n")[0].removeprefix(b"\xef\xbb\xbf").strip()
    is_upper_case = bool(re.fullmatch(rb'[A-Z0-9_,"]+', line)) and b"_" in line
    return is_upper_case and not re.search(rb"LW_FREQ|AREA_DESCRIPTION|PRICE|MHZ", line)


def register_table(sheet: Sheet) -> str:
    """Which of the tables a sheet is, by its headings; "" if it is none."""
    if found := _header(sheet):
        return found[0]
    return CELLS if cell_table_header(sheet) is not None else ""


def register_tables(sheets: Sequence[Sheet]) -> dict[str, Sheet]:
    """Each table by its published name, or an InputError if one is missing or given twice."""
    tables: dict[str, Sheet] = {}
    for sheet in sheets:
        name = register_table(sheet)
        if name and tables.setdefault(name, sheet).rows != sheet.rows:
            raise InputError(
                f"{tables[name].name} and {sheet.name} are each {name}, and they differ. Import "
                "one extract of the register at a time."
            )
        if not name and sheet.name.lower() in COLUMNS:
            columns = ", ".join(COLUMNS[sheet.name.lower()])
            raise InputError(f"{sheet.name} lacks the register's headings: {columns}.")
    needed = [FREQUENCIES, AREAS, CELLS, *([LICENCES] if CLIENTS in tables else [])]
    if missing := [name for name in needed if name not in tables]:
        raise InputError(
            f"The ACMA's register also needs {' and '.join(missing)}. Import the files together."
            + " That table has the columns “hcis” and “population”." * (CELLS in missing)
        )
    return tables


def table_rows(sheet: Sheet, *optional: str) -> Iterator[tuple[int, list[str]]]:
    """Each row's number and its texts, in the order of COLUMNS and then of the optional ones."""
    name, top, labels = _header(sheet) or ("", 0, [])
    if missing := [label for label in COLUMNS[name] if label not in labels]:
        raise InputError(f"{sheet.name} has no column {', '.join(missing)}.")
    places = [labels.index(x) if x in labels else None for x in (*COLUMNS[name], *optional)]
    for row, cells in enumerate(sheet.rows[top + 1 :], top + 2):
        texts = ["" if at is None else cell_text(cell_at(cells, at)) for at in places]
        if name in (FREQUENCIES, AREAS) and any(map(cell_text, cells[len(labels) :])):
            raise InputError(f"{sheet.name}, row {row}: there are more cells than headings.")
        if any(texts):
            yield row, texts


def _header(sheet: Sheet) -> tuple[str, int, list[str]] | None:
    for row, cells in enumerate(sheet.rows[:_ROWS_SEARCHED]):
        labels = ["_".join(cell_text(cell).upper().split()) for cell in cells]
        for name, telling in _TELLING.items():
            # An analyst's own holdings may have licence and client numbers too.
            if telling <= set(labels) and not any("MHZ" in label for label in labels):
                return name, row, labels
    return None
