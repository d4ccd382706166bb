"""How each column is written, decided once for the whole column, or else asked."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

from app.readers.deals.headings import DATE_PARTS, SCALED
from app.readers.deals.scale_hints import scale_hint
from app.readers.files.cells import Cell, Formatted, Percent, cell_text, shown_text
from app.readers.options import ImportOptions
from app.readers.tabular.choices import WAYS, Choice
from app.readers.tabular.layout import Layout, SheetColumn
from app.readers.values.bandwidth_words import is_regional, unread_beside_bandwidth
from app.readers.values.columns import (
    ColumnVotes,
    date_orders,
    decimal_marks,
    different_cells,
    weigh,
)
from app.readers.values.countries import country_code
from app.readers.values.dates import financial_year
from app.readers.values.field_value import (
    AMOUNTS,
    PERCENT_SIGN,
    Conventions,
    parse_field,
    read_cell,
)
from app.readers.values.heading_words import languages_in
from app.readers.values.money import (
    MoneyUnit,
    amount_parts,
    currencies_of,
    currency_languages,
    two_meanings,
)
from app.readers.values.numbers import folded, tidy
from app.readers.values.scales import ENGLISH, SCALES, languages_of, scale_powers
from app.readers.wording import quoted
from valuation.equations.dates import to_date
from valuation.errors import InputError
from valuation.inputs.countries import alpha2_codes
from valuation.inputs.deals import DEAL_FIELDS
from valuation.inputs.fields import Field

_MOST_WORDS = 12
_MIL_IS_THOUSAND = frozenset({"es", "pt", "pt_PT"})
_DIGITS = re.compile(r"\d(?:[\d.,' ]*\d)?(?:[eE][-+]?\d+)?")
_YEAR_WORD = re.compile(
    r"year|jahr|fiscal|年度|\b(fy|annee|ann?o|ejercicio|exercic[ei]o?|esercizio|jaar|rok|tahun)\b"
)
# No WACC is as low as 0.3%, and a tilt below 0.1% would be written as 0.
_LARGEST_SURE_FRACTION = {
    "wacc": 0.3,
    "instalment_interest": 0.1999,
    "tilt": 0.0999,
    "fee_growth": 0.0999,
}


class Chooser:
    """Decides each column's conventions, and records in `choices` those that made a difference."""

    fields: Mapping[str, Field] = DEAL_FIELDS

    def __init__(self, layout: Layout, columns: list[SheetColumn], options: ImportOptions) -> None:
        self._layout, self._options = layout, options
        self._columns = [column for column in columns if column.field in self.fields]
        self.choices: list[Choice] = []
        self._has_own_names = all(c.label == c.field or c.is_derived for c in self._columns)
        self.cells = {column.place: self._as_years(column) for column in columns}

    def conventions(self, column: SheetColumn) -> Conventions:
        field, heading = self.fields[column.field], column.heading
        if field.kind == "date":
            return Conventions(date_order=self._date_order(column))
        if not field.numeric:
            return Conventions()
        found = Conventions(self._decimal(column), power=heading.power or 0, unit=heading.unit)
        if field.kind == "rate":
            return replace(found, rates=self._rates(column, found))
        if field.name == "band_mhz" and heading.unit in (None, "mhz"):
            # 3.6 under "Band (MHz)" is as doubtful as under "Band".
            found = replace(found, unit=None)
            return replace(found, small_bands=self._small_bands(column, found))
        if field.name == "mhz":
            self._ask_about(column, self._unread_in_widths(column))
        return self._scaled(column, found) if field.name in SCALED else found

    def languages(self, column: SheetColumn) -> frozenset[str]:
        """Those that the column's words for a scale may be in."""
        own = languages_in(column.label)
        spoken = frozenset().union(*(languages_in(c.label) for c in self._layout.columns)) - ENGLISH
        is_english = "en" in own or not (spoken or column.heading.unread)
        local = languages_of(alpha2_codes().get(country_code(self._sole("country")) or "", ""))
        if is_english:
            spoken, local = spoken | ENGLISH, local & _MIL_IS_THOUSAND
        sign = column.heading.sign if len(currencies_of(column.heading.sign)) == 1 else ""
        codes = currencies_of(sign or self._sole("currency")) if column.field in AMOUNTS else ()
        return spoken | local | currency_languages(codes)

    def _sole(self, field: str) -> str:
        """The text that every row has for a field, if they all have the same."""
        column = self._layout.column_of(field)
        texts = set(map(cell_text, set(self._layout.cells(column) if column else ())))
        return self._options.values.get(field) or (texts.pop() if len(texts) == 1 else "")

    def _choose(self, option: str, column: SheetColumn, shown: str | None, doubt: str) -> str:
        """The analyst's answer, else what the file shows, else the first way, for the preview."""
        answer = self._answer(option, column) or shown
        self.choices.append(Choice(option, column, answer, doubt if shown is None else ""))
        return answer or next(iter(WAYS[option]))

    def _answer(self, option: str, column: SheetColumn) -> str | None:
        general = getattr(self._options, option, None)
        if option == "price_scale" and column.field not in AMOUNTS:
            general = None
        return self._options.answers.get((option, column.place), general)

    def _ask_about(
        self, column: SheetColumn, words: list[str], option: str = "unread_words"
    ) -> str:
        """Report the words that are not understood: the heading's, and then these."""
        first = next(iter(WAYS[option]))
        if not (words := list(dict.fromkeys([*column.heading.unread, *words]))):
            return first
        names = quoted(words, _MOST_WORDS)
        answer = self._answer(option, column) or (None if self._options.can_ask else first)
        doubt = f"{names} {'is' if len(words) == 1 else 'are'} not understood."
        self.choices.append(Choice(option, column, answer, doubt, is_warning=True))
        return answer or first

    def _unread_in_widths(self, column: SheetColumn) -> list[str]:
        words = []
        for text in dict.fromkeys(map(shown_text, different_cells(self.cells[column.place]))):
            if not text.isdecimal() and not is_regional(text):  # That becomes the deal's area.
                with suppress(InputError):  # A bad cell is reported as one.
                    parse_field(DEAL_FIELDS["mhz"], text)
                    words += unread_beside_bandwidth(text)
        unpaired = self._layout.column_of("unpaired_mhz")
        return [*(unpaired.heading.unread if unpaired else ()), *words]

    def _scaled(self, column: SheetColumn, found: Conventions) -> Conventions:
        """With the scale of the heading, and of any word that has two meanings."""
        languages, own = self.languages(column), column.heading.scale
        if own:
            own = own._replace(powers=scale_powers(own.word, languages) or own.powers)
        elif word := next((w for w in column.heading.unread if scale_powers(w, languages)), ""):
            own = MoneyUnit(word, scale_powers(word, languages), "")  # Too short to tell before.
            unread = tuple(other for other in column.heading.unread if other != word)
            column = replace(column, heading=replace(column.heading, unread=unread))
        units = self._units_in_cells(column, languages)
        doubtful = [unit for unit in (own, *units) if unit and len(unit.powers) > 1]
        found = replace(found, languages=languages, power=own.powers[0] if own else found.power)
        if doubtful:
            self._ask_about(column, [])
            word, powers, _ = doubtful[0]
            answer = self._answer("price_scale", column)
            likely = tuple(way for way in WAYS["price_scale"] if SCALES.get(way) in powers)
            doubt = two_meanings(word, powers)
            self.choices.append(Choice("price_scale", column, answer, doubt, likely=likely))
            power = SCALES.get(answer, 0) if answer else powers[0]
            heading_power = power if own in doubtful else found.power
            return replace(found, power=heading_power, settled_power=power)
        has_bare = any(not unit.powers for unit in units)
        if own or column.heading.power is not None or not has_bare:
            self._ask_about(column, [])
            return found
        hint = scale_hint(self._layout, column, languages) if column.field in AMOUNTS else ""
        if column.heading.unread and not hint:
            return replace(found, power=SCALES.get(self._ask_about(column, [], "price_scale"), 0))
        self._ask_about(column, [])
        if not hint and not self._answer("price_scale", column):
            return found
        doubt = f"Its heading gives no scale, but the sheet says “{hint[:80]}”." if hint else ""
        return replace(found, power=SCALES.get(self._choose("price_scale", column, None, doubt), 0))

    def _units_in_cells(self, column: SheetColumn, languages: frozenset[str]) -> list[MoneyUnit]:
        cells = different_cells(self.cells[column.place])
        texts = {cell if isinstance(cell, str) else _shape_shown(cell) for cell in cells}
        shapes = {_DIGITS.sub("1", tidy(text)) for text in texts if not text.isdecimal()}
        units = []
        for shape in sorted(shapes | {"1" for text in texts if text.isdecimal()}):
            with suppress(InputError):
                units.append(amount_parts(shape, languages)[1])
        return units

    def _as_years(self, column: SheetColumn) -> list[Cell]:
        """The column's cells, with any financial years as the analyst says to read them."""
        cells, field = self._layout.cells(column), self.fields.get(column.field)
        if column.field != "award_year" and not (field and field.kind == "date"):
            return cells
        texts = {cell: tidy(cell_text(cell)) for cell in dict.fromkeys(cells)}
        starts = {text: year for text in texts.values() if (year := financial_year(text))}
        is_sure = any(not to_date(text.replace("/", "-")) for text in starts)
        # One date that is more than a year, and no financial year, shows the rest to be months.
        has_months = any(len(text) > 6 and text not in starts for text in texts.values())
        says_year = column.field in DATE_PARTS or bool(_YEAR_WORD.search(folded(column.label)))
        is_likely = says_year or (len(starts) > 1 and column.label != column.field)
        is_likely |= bool(self._answer("financial_years", column))
        if not starts or not (is_sure or (is_likely and not has_months)):
            return cells
        first = next(iter(starts))
        doubt = f"“{first}” could be a month or a financial year."
        if is_sure:
            doubt = "It has financial years, each of which spans two calendar years."
        way = self._choose("financial_years", column, None, doubt)
        if way == "months":
            return cells
        years = {text: str(year + (way == "end")) for text, year in starts.items()}
        return [years.get(texts[cell], cell) for cell in cells]

    @cached_property
    def _decimals(self) -> dict[SheetColumn, ColumnVotes]:
        return {
            column: decimal_marks(field, self.cells[column.place], column.heading.unit)
            for column in self._columns
            if (field := self.fields[column.field]).numeric
        }

    def _decimal(self, column: SheetColumn) -> str:
        tally = self._decimals[column]
        if not tally.doubtful and len(tally.votes) < 2:
            if tally.shown == "comma":
                self.choices.append(Choice("decimal", column, "comma"))
            return self._options.answers.get(("decimal", column.place)) or tally.shown or "point"
        # "3.6 GHz" is a name, which people write the same whatever their decimal mark.
        others = {
            way for c, e in self._decimals.items() if c.field != "band_mhz" for way in e.votes
        }
        shown = tally.shown or (others.pop() if len(others) == 1 and not tally.votes else None)
        like_export = self._has_own_names and self._layout.sheet.separator != ";"
        if like_export and not (shown or others or any("," in t for t in tally.doubtful)):
            shown = "point"
        example = next(iter(tally.doubtful), "")
        doubt = f"“{example}” could have a decimal mark or a thousands separator."
        return self._choose("decimal", column, shown, doubt)

    @cached_property
    def _orders(self) -> dict[SheetColumn, ColumnVotes]:
        dated = (column for column in self._columns if self.fields[column.field].kind == "date")
        return {column: date_orders(self.cells[column.place]) for column in dated}

    def _date_order(self, column: SheetColumn) -> str | None:
        tally = self._orders[column]
        if not tally.doubtful and len(tally.votes) < 2:
            if tally.shown:
                self.choices.append(Choice("date_order", column, tally.shown))
            return self._options.answers.get(("date_order", column.place)) or tally.shown
        others = {way for each in self._orders.values() for way in each.votes}
        shown = tally.shown
        if not tally.votes:
            shown = column.heading.unit or (others.pop() if len(others) == 1 else None)
        doubt = f"“{next(iter(tally.doubtful), '')}” could be day first or month first."
        return self._choose("date_order", column, shown, doubt)

    def _rates(self, column: SheetColumn, conventions: Conventions) -> str:
        """Whether numbers with no % sign are percentages or fractions."""
        as_written = replace(conventions, rates="fraction")
        sizes, has_signs = {}, False
        for cell in different_cells(self.cells[column.place]):
            if isinstance(cell, Percent) or PERCENT_SIGN.search(shown_text(cell)):
                has_signs = True
                continue
            with suppress(InputError):
                if (size := abs(float(read_cell(self.fields[column.field], cell, as_written)))) > 0:
                    sizes[size] = cell_text(cell)
        if not sizes:
            return "percent"
        least, most = min(sizes), max(sizes)
        doubt = f"“{sizes[least]}” could be {least:g}% or {least * 100:g}%."
        if most > 1 and least != most:
            doubt += f" The column also has “{sizes[most]}”, like a percentage."
        return self._choose(
            "rates", column, self._rates_shown(column, least, most, has_signs), doubt
        )

    def _rates_shown(
        self, column: SheetColumn, least: float, most: float, has_signs: bool
    ) -> str | None:
        """The way that the least and the greatest of its plain numbers show, if they do."""
        sure = _LARGEST_SURE_FRACTION[column.field]
        if most > 1 or column.heading.unit == "percent":
            return "percent" if least > sure else None
        if most <= sure or self._layout.is_export or (self._has_own_names and most <= 0.3):
            return "fraction"
        before = next((choice.answer for choice in self.choices if choice.option == "rates"), None)
        return before if column.field != "wacc" else None

    def _small_bands(self, column: SheetColumn, conventions: Conventions) -> str | None:
        def read(text: str, unit: str) -> float | str:
            return read_cell(
                DEAL_FIELDS["band_mhz"], cells[text], replace(conventions, small_bands=unit)
            )

        cells: dict[str, Cell] = {
            shown_text(cell): cell for cell in different_cells(self.cells[column.place])
        }
        cells.pop("", None)
        doubtful = weigh(cells, WAYS["small_bands"], read).doubtful
        if not doubtful:
            return None
        # An export states every band in MHz, but 3.6 was typed into it afterwards.
        is_exported = self._layout.is_export and all(
            text.isdecimal() and int(text) > 47 for text in doubtful
        )
        doubt = f"“{doubtful[0]}” is more likely to be in GHz than in MHz."
        return self._choose("small_bands", column, "mhz" if is_exported else None, doubt)


def _shape_shown(cell: Cell) -> str:
    """A number's cell as "1", with whatever its format adds."""
    return f"{cell.showing.before} 1 {cell.showing.after}" if isinstance(cell, Formatted) else "1"
