"""Naming a table's series when its rows and columns do not."""

from collections.abc import Callable
from functools import cache

from app.readers.options import ImportOptions
from app.readers.reference.gathering import Label, labels_in
from app.readers.reference.layout import Layout
from app.readers.reference.meanings import (
    NAMEABLE,
    OECD_CODES,
    Meaning,
    meaning_of,
    named_series,
    stated_power,
)
from app.readers.reference.publishers import (
    OECD,
    UN,
    Publisher,
    code_in_name,
    holds_un_population,
)
from valuation.errors import InputError


def series_reader(
    layout: Layout, publisher: Publisher, file_name: str, options: ImportOptions
) -> tuple[Callable[[Label], Meaning | None], list[str]]:
    """What each of the table's labels means, and a sentence if the series came from elsewhere."""

    @cache
    def own(label: Label) -> Meaning | None:
        meaning = meaning_of(label, OECD_CODES if publisher.name == OECD else None)
        if meaning and publisher.name == UN:
            return Meaning("population", 3) if meaning.series == "population" else None
        return meaning and _with_scale(meaning, layout.titles)

    labels = labels_in(layout)
    named = labels - {()}
    if (
        any(map(own, named))
        or len(named) > 1
        or (named and publisher.name and "series" in layout.roles)
    ):
        return own, []
    whole, told = _whole_table(layout, file_name, options, hints=not named)
    if whole is None:
        return own, []
    whole = _with_scale(whole, [part for label in named for part in label] + layout.titles)
    return (lambda label: whole), [told] if told else []


def _whole_table(
    layout: Layout, file_name: str, options: ImportOptions, *, hints: bool
) -> tuple[Meaning | None, str]:
    given = options.series or options.values.get("series")
    chosen = named_series(given) if given else None
    if holds_un_population(layout, file_name):
        return Meaning("population", 3), ""
    if code := code_in_name(file_name):
        meaning = meaning_of([code])
        if meaning and chosen not in (None, meaning.series):
            raise InputError(
                f"{file_name} is named after the World Bank's {code}, which is {meaning.series}, "
                f"not {chosen}. Rename the file if its name is wrong."
            )
        if meaning:
            return meaning, f"The series is taken from the file's name, {code}."
        if not chosen:
            raise InputError(
                f"{file_name} is named after the World Bank's {code}, which is not a series that "
                f"a study uses. If the name is wrong, give --series: {', '.join(NAMEABLE)}.",
                "series",
            )
    sheet_name = [] if layout.sheet.separator else [layout.sheet.name]
    for title in layout.titles + sheet_name if hints else ():
        if meaning := meaning_of([title]):
            return meaning, f"The series is taken from the title “{title}”."
    return (Meaning(chosen) if chosen else None), ""


def _with_scale(meaning: Meaning, texts: list[str]) -> Meaning:
    if meaning.power is not None:
        return meaning
    return Meaning(meaning.series, stated_power(" ".join(texts), meaning.series))
