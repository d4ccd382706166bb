"""Downloads from FRED, the St Louis Fed's database: a column of dates, then one for each series."""

import re
from collections.abc import Collection, Sequence

from app.readers.files.cells import Cell, Sheet, cell_text, filled_texts, first_row
from app.readers.reference.layout import FigureLayout, ValueColumn, country_in
from app.readers.reference.publishers import FRED, PublishedTable, Publisher
from app.readers.reference.series_codes import meaning_of
from app.readers.values.countries import country_code
from app.readers.values.numbers import bare_words

_ID = re.compile(r"[A-Z][A-Z0-9_]{2,}")
_SHORTEST_ID = 7  # Of one that is not known, under the old heading DATE.
_VINTAGE = re.compile(r"_\d{8}$")
_PER_DOLLAR = "Exchange rate, LCU per US dollar"
_INDEX = "Consumer price index"
# By the shape of a series' ID, which holds the country's code: what it is.
_FAMILIES = {
    r"[AD]?EX(?P<fed>..)US": _PER_DOLLAR,
    r"[AD]?EXUS(?P<fed>..)": "Exchange rate, US dollars per LCU",
    r"(CCUSMA02|XRNCUS|FXRATE)(?P<iso>..)[AQM]618N(RUG|UPN)?": _PER_DOLLAR,
    r"PPPTTL(?P<iso>..)A618NUPN": "PPP for GDP, LCU per US dollar",
    r"FPCPITOTLZG(?P<iso>...)": "Inflation, percent",
    r"CPALTT01(?P<iso>..)[AQM]659N": "Inflation, percent change from year ago",
    r"(?P<iso>...)CPIALL[AQM]INMEI|CPIAUCNS": _INDEX,
    r"CPALTT01(?P<iso>..)[AQM]661N|DDOE02(?P<other>..)A086NWDB": _INDEX,
    r"CPIAUCSL": f"{_INDEX}, seasonally adjusted",
    r"POPTOT(?P<iso>..)A647NWDB": "Population, units",
    r"POPTTL(?P<iso>..)A148NRUG": "Population, millions",
    r"POPTHM|POP|B230RC0[AQ](173S|052N)BEA": "Population, thousands",
    r"PCAGDP(?P<iso>..)A646NWDB": "GDP per capita, current US dollars",
}
# The Federal Reserve's own codes, which are not the ISO's: its CH is China.
_FED_CODES = {
    "AL": "AUS", "BZ": "BRA", "CA": "CAN", "CH": "CHN", "DN": "DNK", "EU": "EMU", "HK": "HKG",
    "IN": "IND", "JP": "JPN", "KO": "KOR", "MA": "MYS", "MX": "MEX", "NO": "NOR", "NZ": "NZL",
    "SD": "SWE", "SF": "ZAF", "SI": "SGP", "SL": "LKA", "SZ": "CHE", "TA": "TWN", "TH": "THA",
    "UK": "GBR",
}  # fmt: skip


def is_fred_header(row: list[Cell]) -> bool:
    first, *codes = filled_texts(row) or [""]
    if bare_words(first) == "observation date":
        return any(map(_ID.fullmatch, codes))
    if first.upper() != "DATE" or not all(map(_ID.fullmatch, codes)):
        return False
    # A table of one's own may be headed DATE, CPI or DATE, AUS.
    is_id = any(map(_known, codes)) or (len(codes) == 1 and len(codes[0]) >= _SHORTEST_ID)
    return is_id and not any(meaning_of([code]) or country_code(code) for code in codes)


def fred_table(
    sheet: Sheet, header: int, sheets: Sequence[Sheet], left_out: Collection[str]
) -> PublishedTable:
    """`sheets` are all of the file's, one of which may describe the series."""
    notes = [row for each in sheets if first_row(each, is_fred_header) is None for row in each.rows]
    lines = [" ".join(filled_texts(row)) for row in (*sheet.rows[:header], *notes)]
    text = "\n".join(line for line in lines if line.strip("-"))
    columns = []
    for at, code in enumerate(map(cell_text, sheet.rows[header])):
        if at and code and bare_words(code) not in map(bare_words, left_out):
            country, series = _known(code) or country_in(_description(code, text) or code)
            columns.append(ValueColumn(at, country=country, series=series, source=f"{FRED} {code}"))
    updated = re.findall(r"Data Updated: (\d{4}-\d\d-\d\d)", text)
    layout = FigureLayout(sheet, header, {"year": [0]}, tuple(columns), one_country=True)
    return PublishedTable(layout, Publisher(FRED, max(updated, default="")))


def _known(code: str) -> tuple[str, str] | None:
    """The country and the series in plain words, for an ID of a family that a study can use."""
    base, _, change = _VINTAGE.sub("", code).partition("_")
    for shape, series in _FAMILIES.items():
        if found := re.fullmatch(shape, base):
            places = {kind: place for kind, place in found.groupdict().items() if place}
            place = _FED_CODES.get(places["fed"]) if "fed" in places else None
            iso = next(iter(places.values()), "USA").replace("EZ", "EMU")
            country = place if "fed" in places else country_code(iso)
            if change == "PC1" and series.startswith(_INDEX):
                series = "Inflation, percent change from year ago"
            elif change:
                series = f"{series}, transformed by {change}"
            return (country, series) if country else None
    return None


def _description(code: str, text: str) -> str:
    """A series' title and unit, from a list of series or from a line that starts with its ID."""
    block = rf"Series ID:?\n{code}\nTitle:?\n(.+?)\nSource.*?\nUnits:?\n(.+?)\nFrequency"
    if found := re.search(block, text, re.DOTALL):
        return " ".join(f"{found[1]}, {found[2]}".split())
    found = re.search(rf"(?m)^{code} (.+?)( Data Updated.*)?$", text)
    return found[1] if found else ""
