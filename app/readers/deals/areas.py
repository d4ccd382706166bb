"""Which rows cover only part of their country: by a column of areas, or by a remark in a cell."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from functools import cache

from babel.core import Locale

from app.readers.deals.headings import heading_as, heading_refusal, mentions
from app.readers.files.cells import Cell, cell_text, cell_texts
from app.readers.tabular.layout import Heading, Layout, SheetColumn
from app.readers.values.bandwidth_words import is_national, is_regional
from app.readers.values.countries import country_code
from app.readers.values.numbers import NOT_AVAILABLE, bare_words, folded

_SURE = (
    r"area|(licen[cs]e|service|geographic|market|economic) area|(telecom )?circle|lsa|pea|cma|bea"
)
# These may as well hold "Africa", "Secondary" or "Completed".
_LOOSE = r"regi(on|ao|one)|zon[ea]|market|state|province|county|district|territory|geography|gebiet"
# These are too often something else to be read as areas unasked.
_FAINT = re.compile(
    r"\b(areas?|regions?|circles?|coverage|scope|city|location|municipality|bundesland|provinci[ae]"
    r"|departe?a?mento?|[ck]anton|prefecture|oblast|voivodeship|\w+gebiet|cobertura|ambito)\b"
)
_HEADING = re.compile(rf"(?:(?P<sure>{_SURE})|{_LOOSE})(?: (?P<name>name)| (?:code|id|no|number))?")
_WORLD = re.compile(
    r"\b(africa|america|asia|europ|oceania|caribbean|nordic|scandinavia|baltic|balkan)\w*"
    r"|\b(apac|emea|latam|mena|cee|cis|eu|eea|oecd|gcc|asean|anz|ssa|middle east|world|global)\b"
)
_NO_PLACE = re.compile(
    r"\b(primary|secondary|emerging|mature|develop(ed|ing)|frontier|mobile|fixed|satellite|complete"
    r"d?|pending|planned|cancell?ed|closed|open|active|expired|final|draft|(un)?sold|awarded"
    r"|km2?|sq)\b"
)
_NAMES_TRIED = 300
_NO_AREA = {"all", *NOT_AVAILABLE}
_REMARK = re.compile(r"\(([^()]*)\)|(?<=[\d ])([^\W\d][^\d()]*)$")


def area_columns(columns: Iterable[SheetColumn]) -> list[SheetColumn]:
    """The columns whose headings may mean an area, the likeliest first. A name beats a code."""
    found = [(column, _HEADING.fullmatch(_words(column.label))) for column in columns]
    ranks = {c: (c.field != "area", not m["sure"], not m["name"]) for c, m in found if m}
    return sorted(ranks, key=ranks.__getitem__)


def population_columns(columns: Iterable[SheetColumn]) -> list[SheetColumn]:
    """The columns that hold populations, such as "population_2010", whether mapped or not."""
    return [
        column
        for column in columns
        if column.field == "population"
        or (
            not column.field
            and mentions("population", column.label)
            and not heading_refusal("population", column.label)
            and not heading_as("population", column.label).unread
        )
    ]


def with_areas(layout: Layout, set_fields: Iterable[str]) -> Layout:
    """With the column of areas, if the sheet truly has one, and the populations that go with it."""
    if layout.is_export:
        return layout
    layout = _without_false_country(layout, "country" in set_fields)
    area = layout.column_of("area")
    if not (area and area.place in layout.chosen):
        free = [
            c for c in layout.columns if c.field in ("", "area") and c.place not in layout.chosen
        ]
        likely = area_columns(free)
        for column in layout.columns_of("area"):
            layout = layout.with_heading(column, Heading())
        layout = _with_likeliest(layout, [replace(c, heading=Heading()) for c in likely])
    if area := layout.column_of("area"):
        layout = layout.with_cells(area, _local_names(layout, area))
        if not layout.column_of("population"):
            free = [column for column in layout.columns if column.place not in layout.chosen]
            for column in population_columns(free):
                layout = layout.with_heading(column, heading_as("population", column.label))
    return layout


def with_remarked_areas(layout: Layout) -> Layout:
    """A bandwidth of "2x5 (one zone)" makes its row regional."""
    for field in ("mhz", "band_mhz"):
        column, texts = layout.column_of(field), layout.texts(field)
        remarks = {text: _remark(text) for text in set(texts) if is_regional(text)}
        if column and remarks:
            rows = zip(layout.texts("area"), texts, strict=True)
            areas = [area or remarks.get(text, "") for area, text in rows]
            layout = layout.with_field("area", column, areas).noting(
                f"Took areas from the remarks in {column.name}, such as “{min(remarks)}”."
            )
    return layout


def _remark(text: str) -> str:
    found = (match[1] or match[2] or "" for match in _REMARK.finditer(text))
    return re.sub(r"(?i)^[kmg]hz\W*", "", next(filter(is_regional, found), text)).strip()


def _without_false_country(layout: Layout, is_country_set: bool) -> Layout:
    """A "Market" is a country in some sheets and a part of one in others."""
    for column in area_columns(layout.columns_of("country")):
        names = set(map(cell_text, layout.cells(column)))
        if column.place not in layout.chosen and (
            is_country_set or not any(map(country_code, names))
        ):
            layout = layout.with_heading(column, Heading())
    return layout


def _with_likeliest(layout: Layout, columns: list[SheetColumn]) -> Layout:
    doubted, tried = [], {column.place for column in columns} | layout.chosen
    for column in columns:
        verdict = _holds_areas(layout, column)
        if verdict:
            return layout.with_heading(column, Heading("area"))
        doubted += [column] * (verdict is None)
    doubted += [c for c in layout.columns if c.place not in tried and _may_be_areas(layout, c)]
    if not doubted:
        return layout
    return layout.warning(
        f"The rows are read as national. If {doubted[0].name} names parts of a country, read it as "
        "area, and give each its population."
    )


def _may_be_areas(layout: Layout, column: SheetColumn) -> bool:
    """Whether a column such as "City" has names that tell one award's rows apart."""
    if column.field or not _FAINT.search(_words(column.label)):
        return False
    texts = map(cell_text, layout.cells(column))
    names = [text if text[:1].isalpha() and "%" not in text else "" for text in texts]
    awards = [layout.texts(field) for field in ("country", "award_date", "award_year", "band_mhz")]
    return _varies(names, zip(*awards, strict=True))


def _holds_areas(layout: Layout, column: SheetColumn) -> bool | None:
    """None if it is in doubt. An area tells one country's rows apart, as "Africa" cannot."""
    names, countries = _local_names(layout, column), layout.texts("country")
    is_sure = bool(re.match(_SURE, _words(column.label)))
    local = set(map(cell_text, names)) - {""}
    if not local:
        return column.label == "area" and not any(layout.cells(column))  # It clears the field.
    some = sorted(local)[:: len(local) // _NAMES_TRIED + 1]
    others = [n for n in some if _NO_PLACE.search(folded(n)) or (len(n) > 2 and country_code(n))]
    if 2 * len(others) > len(some):
        return False
    texts = cell_texts(layout.cells(column))
    dates = [layout.texts(field) for field in ("award_date", "award_year", "band_mhz")]
    if _varies(texts, zip(countries, *dates, strict=True)):
        return True
    has_people = bool(population_columns(layout.columns))
    if _varies(texts, countries):
        return is_sure or has_people or _words(column.label).startswith("regi") or None
    is_shared = _varies([c if n else "" for c, n in zip(countries, names, strict=True)], names)
    if is_shared or all(re.fullmatch(r"[\d., ]{4,}", name) for name in local):  # Square kilometres.
        return False
    if is_sure or (has_people and len(set(countries)) == 1) or any(map(is_national, set(texts))):
        return True
    return False if any(map(_is_of_world, set(texts))) else None


def _varies(texts: Iterable[str], groups: Iterable[object]) -> bool:
    seen: dict[object, set[str]] = defaultdict(set)
    for text, group in zip(texts, groups, strict=True):
        if text:
            seen[group].add(folded(text))
            if len(seen[group]) > 1:
                return True
    return False


def _local_names(layout: Layout, column: SheetColumn) -> list[Cell]:
    """Its cells, blank where they mean the whole country or more."""
    texts = cell_texts(layout.cells(column))
    if len(distinct := set(texts) - {""}) > _NAMES_TRIED:
        # These are lots. Only one with no population of its own may yet be national.
        rows = zip(texts, layout.texts("population"), strict=True)
        distinct = {text for text, people in rows if text and not people}
    blank = {t for t in distinct if is_national(t) or t.lower() in _NO_AREA}
    # Among a country's own regions, "Pacific" or "American Samoa" is one of them.
    world = {text for text in distinct if _is_of_world(text)}
    if column.place not in layout.chosen and 2 * len(world) >= len({*texts} - {"", *blank}):
        blank |= world
    countries = layout.texts("country")
    codes = {text: country_code(text) for text in set(countries)}
    named = {t: country_code(t) for t in distinct} if any(codes.values()) else {}
    return [
        "" if text in blank or (codes[country] and named.get(text) == codes[country]) else text
        for text, country in zip(texts, countries, strict=True)
    ]


def _is_of_world(text: str) -> bool:
    return folded(text) in _world_regions() or bool(_WORLD.search(folded(text)))


@cache
def _world_regions() -> set[str]:
    languages = (Locale(name).territories for name in ("en", "de", "fr", "es", "pt", "it"))
    return {folded(name) for names in languages for code, name in names.items() if code.isdecimal()}


def _words(label: str) -> str:
    return bare_words(folded(label))
