"""Time series tables of the Australian Bureau of Statistics and Reserve Bank: a column a series."""

from dataclasses import replace

from app.readers.files.cells import HEADER_SEARCH_ROWS, Sheet, cell_text
from app.readers.reference.layout import FigureLayout, ValueColumn
from app.readers.reference.periods import period_in
from app.readers.reference.publishers import ABS, RBA, PublishedTable, Publisher
from app.readers.reference.tables import NoUsableSeries, holds_instead
from app.readers.values.numbers import bare_words
from app.tables.formats import shown

_POPULATION = {"estimated resident population", "estimated resident population erp"}
_NATIONAL = {"australia", "weighted average of eight capital cities"}
_MID_YEAR = 6
_MID_YEAR_NOTE = "Each year's population is Australia's at 30 June."
_INDEX = "Consumer price index"
_RBA_SERIES = {"GCPIAG": _INDEX, "FXRUSD": "Exchange rate, USD per AUD"}


def is_abs_sheet(sheet: Sheet) -> bool:
    stub = _stub(sheet)
    return "series id" in stub and bool({"unit", "units"} & stub.keys())


def australian_series(sheet: Sheet, name: str) -> PublishedTable:
    """The national population, the consumer price index or the daily rate of the US dollar."""
    stub = _stub(sheet)

    def texts(row: int | None) -> dict[int, str]:
        return {} if row is None else dict(enumerate(map(cell_text, sheet.rows[row])))

    is_rba, units = "title" in stub, texts(stub.get("unit"))
    titles = texts(stub.get("title", max(stub.get("unit", 1) - 1, 0)))
    codes, frequencies = texts(stub["series id"]), texts(stub.get("frequency"))
    labels = {
        at: label
        for at, title in titles.items()
        if (label := _RBA_SERIES.get(codes.get(at, "")) or _label(title, units.get(at, "")))
    }
    if not labels:
        held = (title.strip(" ;") for at, title in titles.items() if at and title)
        raise NoUsableSeries(holds_instead(name, held))
    at, label = next(iter(labels.items()))
    if codes.get(at) == "FXRUSD" and frequencies.get(at) != "Daily":
        raise NoUsableSeries(
            f"{name} has the exchange rate on each month's last day, which does not give the "
            "year's average. Import the Reserve Bank's daily rates."
        )
    first = stub["series id"] + 1
    periods = [period_in(row[0]) if row else None for row in sheet.rows[first:]]
    last = next(filter(None, reversed(periods)), None)
    edition = shown(last.start.isoformat()[:7], "date") if last else ""
    edition += " quarter" if last and frequencies.get(at, "Quarter") == "Quarter" else ""
    notes = (_MID_YEAR_NOTE,) if label.startswith("Population") else ()
    if notes:
        dated = zip(periods, sheet.rows[first:], strict=True)
        june = [row if period and period.month == _MID_YEAR else [] for period, row in dated]
        sheet = replace(sheet, rows=[*sheet.rows[:first], *june])
    column = ValueColumn(at, country="AUS", series=label)
    layout = FigureLayout(sheet, first - 1, {"year": [0]}, (column,), one_country=True)
    return PublishedTable(layout, Publisher(RBA if is_rba else ABS, edition), notes)


def _stub(sheet: Sheet) -> dict[str, int]:
    rows = enumerate(sheet.rows[:HEADER_SEARCH_ROWS])
    return {bare_words(row[0]): at for at, row in rows if any(map(cell_text, row[1:]))}


def _label(title: str, unit: str) -> str:
    """The series in plain words, if it is the nation's and a study uses it."""
    parts = {bare_words(part) for part in title.split(";")} - {"", "persons"}
    subject = parts - _NATIONAL if parts & _NATIONAL else set()
    if subject == {"index numbers", "all groups cpi"}:
        return _INDEX
    if len(subject) == 1 and subject <= _POPULATION:
        # A spreadsheet turns the unit '000 into the number 0.
        return f"Population, {'thousands' if unit == '0' else unit}"
    return ""
