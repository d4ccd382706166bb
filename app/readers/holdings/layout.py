"""Which of a sheet's cells are holdings: a row each, or a grid with holders or licences across."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import zip_longest

from app.readers.deals.preparation import with_titles_scale
from app.readers.files.cells import Sheet, filled_texts, label_key, row_texts, shown_text
from app.readers.holdings.columns import holding_value
from app.readers.holdings.headings import (
    LicenceNames,
    field_mentioned,
    holding_field_named,
    holding_heading,
    holding_heading_as,
    words_of,
)
from app.readers.options import ImportOptions
from app.readers.tabular.layout import (
    Header,
    Heading,
    Layout,
    SheetColumn,
    heading_row,
    layout_under,
    mapped_fields,
    top_rows,
)
from app.readers.values.footnotes import without_footnotes
from valuation.errors import InputError
from valuation.inputs.holdings import HOLDING_FIELDS

_ROWS_SEARCHED = 40
_NAMES = ("licence", "holder", "area")
_TOTAL = re.compile(
    r"(.* )?(sub ?)?totals?( (mhz|held|bandwidth|spectrum|holdings?|(for|of|all|in|\d+)\b.*))?"
    r"|sum|combined|overall|all (operators|holders|licensees|bands|licences)"
    r"|national equivalent.*|(.* )?(average|\w*summe|(ins)?gesamt)( mhz)?"
)
# Headings that may stand over small numbers in a grid, and name nobody.
_NOT_A_HOLDER = re.compile(
    r"\b(un(sold|allocated|assigned|used)|vacant|spare|available|remaining|guard|km|households?"
    r"|dwellings|density|code|id|no|number|count|rank|row|year|date|expiry|term|price|units?|tier"
    r"|sites|lots?|blocks?|band|check|size|value|cost|fees?"
    r"|frei|unvergeben|nr|jahr|laufzeit|haushalte)\b|%|^[\d ]*$"
)
_WIDTH_WORDS = re.compile(
    r"(?i)[\s_,:-]*(?:[(\[](?:2 ?[x×] ?)?)?(?<![^\W_x])(?:in )?[kmg]hz(?: held)?[)\]]?$"
)
_WIDEST_HOLDING = 2_000  # MHz


@dataclass(frozen=True)
class HoldingsLayout:
    table: Layout
    across: Mapping[int, Mapping[str, str]]  # In a grid, the names that each column's place gives.
    licences: list[str]  # For each row, the licence that a title or a line above it names.

    @property
    def is_export(self) -> bool:
        return _is_export(self.table.header.labels)


def holdings_header(sheet: Sheet, mapped: Mapping[str, str]) -> Header:
    """The row that names the most fields, with any line of units below it."""
    known = set(map(label_key, mapped))
    texts = top_rows(sheet, _ROWS_SEARCHED)

    def score(row: int) -> tuple[int, int]:
        named = {holding_heading(label).field for label in texts[row]} - {""}
        keys = known & {label_key(x) for x in texts[row] if not holding_heading(x).field}
        # A lone letter may be a column's, and "A" a holder in a sheet with no headings.
        named |= {key for key in keys if len(key) > 1}
        cells = sum(map(bool, texts[row]))
        return len(named) * (cells > 1), cells

    if not texts:
        return Header([], range(0))
    best = heading_row(texts, mapped, field_mentioned, score)
    if not score(best)[0]:
        best = next((row for row in texts if score(row)[1] > 1), best)
        if texts[best][0] or any(text[:1].isdigit() for text in texts[best]):
            return Header([], range(best, best))
    labels, below = texts[best], texts.get(best + 1, [])
    pairs = list(zip_longest(labels, below, fillvalue=""))
    names = [under for label, under in pairs if holding_heading(label).field in _NAMES]
    is_lower_line = names and not names[0] and any(below)
    if is_lower_line and not any(re.match(r"\W*[1-9]|0\b", text) for text in below):
        above = _spread(labels, len(pairs))
        groups = {at: above[at] for at, (_, under) in enumerate(pairs) if under}
        return Header([under or label for label, under in pairs], range(best, best + 2), groups)
    upper = texts.get(best - 1, [])
    if any(upper[1:]) and not _is_export(labels):
        groups = dict(enumerate(_spread(upper, len(labels))))
        return Header(labels, range(best - 1, best + 1), groups)
    return Header(labels, range(best, best + 1))


def holdings_layout(sheet: Sheet, options: ImportOptions, licences: LicenceNames) -> HoldingsLayout:
    header = holdings_header(sheet, options.mapping)
    table = layout_under(sheet, header)
    labels, width = [column.label for column in table.columns], len(table.columns)
    columns, groups = [], {}
    for place, own in enumerate(labels):
        label, groups[place] = _under_group(own, header.groups.get(place, ""), licences)
        columns.append(SheetColumn(place, label, holding_heading(label)))
    if options.pasted and not header.rows:
        order = ["licence", "holder", "mhz"] if width == 3 else list(HOLDING_FIELDS)
        order = order[1:] if 3 < width < len(order) else order
        columns = [replace(c, heading=Heading([*order, *[""] * width][c.place])) for c in columns]
    elif header.rows and not labels[0] and not any(c.field in _NAMES for c in columns):
        columns[0] = replace(columns[0], heading=Heading("area"))  # A grid's blank corner.
    chosen = mapped_fields(columns, options.mapping, holding_field_named)
    for place, column in enumerate(columns):
        if chosen.get(place):
            columns[place] = replace(
                column, heading=holding_heading_as(chosen[place], column.label)
            )
        elif place in chosen or column.field in chosen.values():
            is_kept = column.field == "mhz" and _TOTAL.fullmatch(words_of(column.label))
            columns[place] = column if is_kept and place not in chosen else _unread(column)
    table = replace(table.with_columns(columns), chosen=frozenset(chosen))
    table, sections = _without_other_rows(table, licences)
    table, across = _as_grid(table, groups, options, licences)
    return HoldingsLayout(with_titles_scale(table), across, sections)


def _unread(column: SheetColumn) -> SheetColumn:
    return replace(column, heading=Heading())


def _is_export(labels: list[str]) -> bool:
    return set(labels) >= HOLDING_FIELDS.keys()


def _under_group(label: str, group: str, licences: LicenceNames) -> tuple[str, str]:
    """A column's whole heading, and the licence that its upper heading names."""
    if not group or holding_heading(label).field in _NAMES:
        return label, ""
    if licences.is_licence(group):
        return label, group
    is_over_holders = holding_heading(group).field in ("holder", "licence", "mhz")
    if is_over_holders and not holding_heading(f"{group} {label}").field:
        return label, ""
    return f"{group} {label}".strip(), ""


def _without_other_rows(table: Layout, licences: LicenceNames) -> tuple[Layout, list[str]]:
    """Without totals, notes and repeated headings; and the licence that each row stands under."""
    sheet, header = table.sheet, table.header
    if _is_export(header.labels) or len(table.columns) < 2:
        return table, [""] * len(table.rows)
    naming = [column for column in table.columns if column.field in _NAMES]
    headings = [filled_texts(row_texts(sheet, row)) for row in header.rows]
    titled = {licences.within(title) for title in table.titles} - {""}
    section = titled.pop() if len(titled) == 1 else ""
    merged = {row for merge in sheet.merges for row in range(merge.top + 1, merge.bottom + 1)}
    sections, left_out, conflicts = [], set(), []
    is_divided = False
    for row in table.rows:
        cells = row_texts(sheet, row)
        texts = [text for text in cells if text]
        names = {c.field: cells[c.place] for c in naming if c.place < len(cells)}
        is_first = any(cells[: table.columns[0].place + 1]) and row not in merged
        # A whole holding in one cell has the wrong separator, and must not pass for a note.
        if len(texts) == 1 and is_first and not re.search(r"[,;\t|].*[,;\t|]\d", texts[0]):
            # Once lines divide the table by licence, an unknown one starts another licence.
            is_divided = is_divided or bool(licences.within(texts[0]))
            section = (licences.within(texts[0]) or texts[0]) if is_divided else section
        elif texts in headings or any(map(_is_total, (*names.values(), texts[0]))):
            pass
        elif names and all(holding_heading(text).field == name for name, text in names.items()):
            conflicts.append(f"Row {row + 1} heads another table. Give each its own sheet.")
        else:
            sections.append(section)
            continue
        left_out.add(row)
    return replace(table.leaving_out(left_out), conflicts=tuple(conflicts)), sections


def _is_total(text: str) -> bool:
    return bool(re.search(r"(?i)total|sum|all|combined|equiv|average|gesamt", text)) and bool(
        _TOTAL.fullmatch(words_of(text))
    )


def _as_grid(
    table: Layout, groups: Mapping[int, str], options: ImportOptions, licences: LicenceNames
) -> tuple[Layout, dict[int, dict[str, str]]]:
    """If no one column has the bandwidths, those of the holders or of the licences do."""
    widths = [c for c in table.columns_of("mhz") if not _is_total(c.label)]
    fields = {column.field for column in table.columns}
    if (len(widths) == 1 and ("holder" in fields or widths[0].place not in table.chosen)) or (
        "mhz" in options.values
    ):
        return table, {}
    spare = [
        column
        for column in table.columns
        if column.label
        and (column.field == "mhz" if column.place in table.chosen else not column.field)
    ]
    names = {column.place: without_footnotes(column.label) for column in spare}
    across = {
        place: {"licence": name}
        for place, name in names.items()
        if "licence" not in fields and licences.is_licence(name)
    }
    if not across and "holder" not in fields and "holder" not in options.values:
        for column in spare:
            name = _WIDTH_WORDS.sub("", names[column.place])
            if column.place in table.chosen or (_names_holder(name) and _has_widths(table, column)):
                licence = {"licence": groups[column.place]} if groups[column.place] else {}
                across[column.place] = {"holder": name, **licence}
    if not across:
        return table, {}

    def in_grid(column: SheetColumn) -> SheetColumn:
        if column.place not in across:
            return _unread(column) if column.field == "mhz" else column
        is_holder = "holder" in across[column.place]
        unit = holding_heading_as("mhz", column.label).unit if is_holder else None
        return replace(column, heading=Heading("mhz", unit=unit))

    return replace(table, columns=list(map(in_grid, table.columns))), across


def _names_holder(name: str) -> bool:
    is_other = field_mentioned(name) not in ("", "mhz") or _NOT_A_HOLDER.search(words_of(name))
    return not (is_other or _is_total(name))


def _has_widths(table: Layout, column: SheetColumn) -> bool:
    """Whether any cell is a bandwidth, and not too large for one."""
    widest = _WIDEST_HOLDING * (1_000 if "khz" in column.label.lower() else 1)
    widths = []
    for cell in dict.fromkeys(table.cells(column)):
        with suppress(InputError):
            widths.append(float(holding_value("mhz", without_footnotes(shown_text(cell)))))
    return any(0 <= width <= widest for width in widths)


def _spread(texts: list[str], width: int) -> list[str]:
    """Upper headings, each repeated as far as the next."""
    spread: list[str] = []
    for text in texts + [""] * (width - len(texts)):
        last = spread[-1] if spread else ""
        spans = holding_heading(last).field in ("", "holder", "licence", "mhz")
        spread.append(text or last * spans)
    return spread
