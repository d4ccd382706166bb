"""Finding the figures in a sheet: years across, countries across, or a row for each period."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from app.readers.files.cells import HEADER_SEARCH_ROWS, Cell, Sheet, cell_text, filled_texts
from app.readers.reference.periods import Period, is_part_of_year, is_period, period_in
from app.readers.values.countries import country_code
from app.readers.values.numbers import bare_words

_HEADINGS = {
    "country": "country|countries|country name|country code|countrycode|code|iso|iso2|iso3|iso code"
    "|iso3 code|iso3 alpha code|location|location code|locid|ref area|reference area|economy"
    "|entity|geo|name|country or area|region subregion country or area",
    "year": "year|year s|time|time period|date|period|observation date|day",
    "part": "month|quarter",
    "value": "value|obs value|figure",
    "series": "series|series name|series code|indicator|indicator name|indicatorname|indicator code"
    "|subject|subject descriptor|transact|transaction|measure|units|scale|powercode"
    "|unit multiplier|sex|age|agegrp",
    "currency": "currency|unit code",
    "unit": "unit",
    "variant": "variant",
    "last_actual": "estimates start after",
    "source": "source",
}
_ROLES = {word: role for role, words in _HEADINGS.items() for word in words.split("|")}
_DEAL_HEADING = re.compile(
    r"\b(mhz|ghz|band|bandwidth|spectrum|winner|bidder|licen[cs]e|award)\b"
    r"|^price(?! index| level| base)"
)
_SAMPLE_ROWS = 300
FOOTER_ROWS = 6
_LONGEST_NAME = 6  # Words.


class ValueColumn(NamedTuple):
    """A column of figures, and what its heading says of them. The row says the rest."""

    at: int
    period: Period | None = None
    country: str = ""
    series: str = ""
    part: str = ""  # A month or quarter of the row's year.
    source: str = ""


@dataclass(frozen=True)
class FigureLayout:
    sheet: Sheet
    header: int
    roles: Mapping[str, list[int]]  # The columns that give each row's country, year, series…
    values: tuple[ValueColumn, ...]
    preamble: int = 0  # Rows of words between the header and the figures.
    one_country: bool = False  # No row or column is a country's.

    @property
    def first_row(self) -> int:
        return self.header + 1 + self.preamble

    @property
    def headings(self) -> list[str]:
        return [bare_words(cell) for cell in self.sheet.rows[self.header]]

    @property
    def titles(self) -> list[str]:
        """The text above the figures, other than the headings, and in the header's corner."""
        rows = self.sheet.rows
        above = [*rows[: self.header], *rows[self.header + 1 : self.first_row]]
        cells = [cell for row in above for cell in row]
        if 0 not in [column.at for column in self.values] and self.headings[0] not in _ROLES:
            cells.append(rows[self.header][0])
        return filled_texts(cells)

    @property
    def footers(self) -> list[str]:
        rows = self.sheet.rows[self.first_row :][-FOOTER_ROWS:]
        return [texts[0] for texts in map(filled_texts, rows) if len(texts) == 1]

    def texts(self, row: list[Cell], role: str) -> tuple[str, ...]:
        return tuple(cell_text(row[at]) for at in self.roles.get(role, ()) if at < len(row))


def find_figures(sheet: Sheet, mapping: Mapping[str, str] | None = None) -> FigureLayout | None:
    """The sheet's table of figures by country and year. `mapping` gives headings other roles."""
    if "metadata" in sheet.name.lower() and (not sheet.separator or sheet.name[:9] == "Metadata_"):
        return None
    roles = _ROLES | {bare_words(column): role for column, role in (mapping or {}).items()}
    likely: list[FigureLayout] = []
    for header, row in _wide_rows(sheet):
        if _is_for_deals(row):
            likely = [layout for layout in likely if not layout.one_country]
            break
        if layout := _layout_at(sheet, header, roles):
            if "country" in map(roles.get, layout.headings):
                return layout
            likely.append(layout)

    # A row such as "Last updated, 2025-03-24" can pass for a header, so the best one is taken.
    def merit(layout: FigureLayout) -> tuple[bool, bool, int]:
        names_year = "year" in map(roles.get, layout.headings)
        return not layout.one_country, names_year, len(layout.values)

    return max(likely, key=merit, default=None)


def has_deal_headings(sheet: Sheet) -> bool:
    return any(_is_for_deals(row) for _, row in _wide_rows(sheet))


def country_in(text: str) -> tuple[str, str]:
    """The code of the country that a heading names, or "", and the heading without it."""
    words = list(re.finditer(r"[^\W\d_]+", text))
    for size in range(_LONGEST_NAME, 0, -1):
        for first, last in zip(words, words[size - 1 :], strict=False):
            name, after = text[first.start() : last.end()], text[last.end() :]
            is_name = len(name) > 3 and not re.match(r"(?i) ?(dollar|\$)", after)
            if is_name and (code := country_code(name)):
                return code, f"{text[: first.start()]}{re.sub('^.s ', ' ', after)}".strip(" ,:;-")
    return "", text


def _wide_rows(sheet: Sheet) -> Iterator[tuple[int, list[Cell]]]:
    for at, row in enumerate(sheet.rows[:HEADER_SEARCH_ROWS]):
        if len(filled_texts(row)) >= 2:
            yield at, row


def _is_for_deals(row: list[Cell]) -> bool:
    return any(_DEAL_HEADING.search(bare_words(cell)) for cell in row)


def _layout_at(sheet: Sheet, header: int, known: Mapping[str, str]) -> FigureLayout | None:
    roles: dict[str, list[int]] = defaultdict(list)
    periods, others = [], {}
    for at, cell in enumerate(sheet.rows[header]):
        if (word := bare_words(cell)) in known:
            roles[known[word]].append(at)
        elif period := period_in(cell):
            periods.append(ValueColumn(at, period))
        elif word:
            others[at] = cell_text(cell)
    body = sheet.rows[header + 1 : header + _SAMPLE_ROWS]
    first_column = [row[0] for row in body if row and cell_text(row[0])]
    if "part" in roles and "year" not in roles:
        roles["year"] = roles.pop("part")

    if periods and "year" not in roles:
        # A corner cell that names a country shows a row of figures that happen to look like years.
        if "country" not in roles and (periods[0].at == 0 or country_code(others.get(0, ""))):
            return None
        if "country" not in roles and _mostly([country_code(cell_text(c)) for c in first_column]):
            roles["country"] = [0]
        elif "country" not in roles and (len(periods) < 2 or not first_column):
            return None
        elif "country" not in roles:
            roles.setdefault("series", [0])
        return FigureLayout(sheet, header, dict(roles), tuple(periods), 0, "country" not in roles)

    if "year" not in roles:
        if "country" in roles or not _mostly([is_period(cell) for cell in first_column]):
            return None
        if is_period(sheet.rows[header][0]):
            return None
        roles["year"] = [0]
        others.pop(0, None)
    layout = FigureLayout(sheet, header, dict(roles), _columns_by_heading(roles, others))
    if not layout.values:
        return None
    across = "country" not in roles and _mostly([country_code(c.series) for c in layout.values])
    if across:
        return replace(layout, values=tuple(ValueColumn(at, country=others[at]) for at in others))
    return layout if "country" in roles else _of_one_country(layout, body)


def _columns_by_heading(
    roles: Mapping[str, list[int]], others: Mapping[int, str]
) -> tuple[ValueColumn, ...]:
    if "value" in roles:
        return (ValueColumn(roles["value"][0]),)
    parts = [ValueColumn(at, part=text) for at, text in others.items() if is_part_of_year(text)]
    if len(parts) >= 4:
        return (*parts, *(ValueColumn(at) for at in others if bare_words(others[at]) == "annual"))
    return tuple(ValueColumn(at, series=text) for at, text in others.items())


def _of_one_country(layout: FigureLayout, body: list[list[Cell]]) -> FigureLayout | None:
    dated = (at for at, row in enumerate(body) if any(map(is_period, layout.texts(row, "year"))))
    first = next(dated, 0)
    # A row that holds a figure is never passed over as words.
    worded = not any(
        re.fullmatch(r"[-\d.,% ]+", cell_text(row[column.at])) and re.search(r"\d", text)
        for row in body[:first]
        for column in layout.values
        for text in layout.texts(row, "year")
        if column.at < len(row)
    )
    values = []
    for column in layout.values:
        country, series = country_in(column.series)
        values.append(column._replace(country=country, series=series))
    return replace(layout, values=tuple(values), preamble=first * worded, one_country=True)


def _mostly(found: Sequence[object]) -> bool:
    return 2 * sum(map(bool, found)) >= len(found) > 0
