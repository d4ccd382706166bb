"""Naming a table's series and country when its rows and columns do not."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from itertools import chain

from app.readers.options import ImportOptions
from app.readers.reference.layout import FigureLayout, country_in
from app.readers.reference.publishers import (
    OECD,
    OWID,
    UN,
    Publisher,
    code_in_name,
    holds_un_population,
)
from app.readers.reference.reading import Remarks
from app.readers.reference.series_codes import (
    NAMEABLE,
    OECD_CODES,
    PRICE_INDEX,
    SeriesMatch,
    described,
    meaning_of,
    mentions_scale,
    named_series,
    speaks_of,
    unknown_words,
    words_of_another_series,
)
from app.readers.reference.table_figures import Label, labels_in
from app.readers.values.countries import country_code
from app.tables.formats import listed
from valuation.errors import InputError
from valuation.inputs.countries import country_name
from valuation.inputs.reference import MONEY_SERIES, SERIES, series_noun

_CREDIT = re.compile(r"(?i)(data )?sources?\b|last updated")
_IDLE_WORD = re.compile(r"table|sheet|\d{1,2}|(19|2[01])\d\d")


def with_country(
    layout: FigureLayout, name: str, options: ImportOptions, remarks: Remarks
) -> FigureLayout:
    """The layout of one country's series, with the country that its title or the analyst names."""
    given = options.values.get("country")
    if not layout.one_country:
        if given:
            remarks.say(f"--set country is not applied to {name}, which names its countries.")
        return layout
    chosen = country_code(given) if given else ""
    if chosen is None:
        raise InputError(f"“{given}” is not a country.", "country")
    named = {column.country for column in layout.values} - {""}
    if chosen and named and chosen not in named:
        places = listed(sorted(map(country_name, named)), 6)
        raise InputError(f"{name} is for {places}, not {country_name(chosen)}.")
    titled = {country_in(t)[0] for t in layout.titles if not _CREDIT.match(t)} - {""}
    if not chosen and not named and len(titled) == 1:
        chosen = titled.pop()
        remarks.say(f"The country, {country_name(chosen)}, is taken from the title.")
    values = tuple(column._replace(country=column.country or chosen) for column in layout.values)
    return replace(layout, values=values)


def series_reader(
    layout: FigureLayout,
    publisher: Publisher,
    file_name: str,
    options: ImportOptions,
    remarks: Remarks,
) -> Callable[[Label], SeriesMatch | None]:
    """What each of the table's labels means. Words that were passed over go into `remarks`."""
    titles = [country_in(title)[1] if layout.one_country else title for title in layout.titles]
    given = options.series or options.values.get("series")
    chosen = named_series(given) if given else None
    titled = [] if publisher.name else titles

    @cache
    def own(label: Label) -> SeriesMatch | None:
        meaning = meaning_of(label, OECD_CODES if publisher.name == OECD else None)
        if meaning and publisher.name == UN:
            is_people = meaning.series == "population"
            return meaning._replace(power=3) if is_people else None
        # Unless it says otherwise, this publisher's GDP is in constant international dollars.
        if meaning and (publisher.name, meaning.series) == (OWID, "gdp_per_capita"):
            return meaning if re.search(r"(?i)current|_cd$", " ".join(label)) else None
        if (
            meaning
            and not publisher.name
            and (meaning.series, chosen) == (PRICE_INDEX, "inflation")
        ):
            is_index = re.search(r"(?i)index|100", " ".join(label))
            meaning = meaning if is_index else described("inflation", " ".join(label))
        return meaning and _with_titles(meaning, titled)

    labels = labels_in(layout)
    named = labels - {()}
    understood = {meaning.series for label in named if (meaning := own(label))}
    if understood or len(named) > 1 or (named and publisher.name and "series" in layout.roles):
        _report_unknown([], titled, layout, understood, remarks)
        return own
    hints = titles + ([] if layout.sheet.separator else [layout.sheet.name])
    whole = _whole_table(layout, file_name, chosen, [] if named else hints, remarks)
    if whole is None or (publisher.name == UN and not whole.series.startswith("population")):
        return own
    parts = [part for label in named for part in label]
    # A title such as "Population, urban and rural" may well be of the whole.
    is_money = whole.series in (*MONEY_SERIES, "gdp_per_capita")
    for part in parts + [title for title in titled if is_money and speaks_of(title, whole.series)]:
        if words := words_of_another_series(part, whole.series):
            raise InputError(
                f"{file_name} holds “{part}”. With “{words}”, that is not what a study means by "
                f"{series_noun(whole.series)}: {SERIES[whole.series].help}"
            )
    _report_unknown(parts, titled, layout, {whole.series}, remarks)
    whole = _with_titles(whole, parts + titles)
    return lambda label: whole


def _whole_table(
    layout: FigureLayout, file_name: str, chosen: str | None, hints: list[str], remarks: Remarks
) -> SeriesMatch | None:
    if holds_un_population(layout, file_name):
        return SeriesMatch("population", 3)
    if code := code_in_name(file_name):
        meaning = meaning_of([code])
        if meaning and chosen not in (None, meaning.series):
            raise InputError(
                f"{file_name} is named after the World Bank's {code}, which is {meaning.series}, "
                f"not {chosen}. Rename the file if its name is wrong."
            )
        if meaning:
            remarks.say(f"The series is taken from the file's name, {code}.")
            return meaning
        if not chosen:
            raise InputError(
                f"{file_name} is named after the World Bank's {code}, which is not a series that "
                f"a study uses. If the name is wrong, give --series: {', '.join(NAMEABLE)}.",
                "series",
            )
    for title in hints:
        if meaning := meaning_of([title]):
            remarks.say(f"The series is taken from the title “{title}”.")
            return meaning
    return SeriesMatch(chosen) if chosen else None


def _with_titles(meaning: SeriesMatch, texts: list[str]) -> SeriesMatch:
    """The meaning, with whatever it leaves open of its unit taken from these texts."""
    if not texts:
        return meaning
    told = described(meaning.series, " ".join(texts))
    return meaning._replace(
        power=told.power if meaning.power is None else meaning.power,
        in_dollars=told.in_dollars if meaning.in_dollars is None else meaning.in_dollars,
        currency=meaning.currency or told.currency,
        per_dollar=meaning.per_dollar and told.per_dollar,
        on_year_before=meaning.on_year_before or told.on_year_before,
    )


def _report_unknown(
    headings: list[str], titles: list[str], layout: FigureLayout, series: set[str], remarks: Remarks
) -> None:
    if not series:
        return
    titles = [title for title in titles if not _CREDIT.match(title)]
    unknown = {}
    for text in [*headings, *titles]:
        each = [unknown_words(text, name) for name in series]
        words = [word for word in each[0] if all(word in others for others in each)]
        if words := [w for w in words if text in headings or not _IDLE_WORD.fullmatch(w)]:
            unknown[text] = words
    if unknown:
        remarks.not_understood(chain(*unknown.values()), listed(unknown, 4, "; "))
    for text in filter(mentions_scale, layout.footers):
        remarks.warn(f"The note “{text}”, below the table, was not applied. Check the scale.")
