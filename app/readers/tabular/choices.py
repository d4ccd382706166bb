"""The ways in which a column may be written, and the choice made or asked for."""

from collections.abc import Mapping
from dataclasses import dataclass

from app.readers.tabular.layout import SheetColumn

# Each option's answers, and how they are worded.
WAYS: Mapping[str, Mapping[str, str]] = {
    "decimal": {"point": "decimal point (1,234.5)", "comma": "decimal comma (1.234,5)"},
    "date_order": {"day-first": "day first (31/12)", "month-first": "month first (12/31)"},
    "rates": {"percent": "percentages (8.5 is 8.5%)", "fraction": "fractions (0.085 is 8.5%)"},
    "small_bands": {"ghz": "bands below 100 in GHz", "mhz": "bands below 100 in MHz"},
    "price_scale": {
        "units": "whole units",
        "thousands": "thousands",
        "millions": "millions",
        "billions": "billions",
        "trillions": "trillions",
    },
    "financial_years": {
        "months": "months (2011-12 is December 2011)",
        "start": "the year that each starts in (2011-12 is 2011)",
        "end": "the year that each ends in (2011-12 is 2012)",
    },
    "unread_words": {"ignore": "those words ignored"},
}


@dataclass(frozen=True)
class Choice:
    option: str  # A key of WAYS.
    column: SheetColumn
    answer: str | None  # None until the analyst says.
    doubt: str = ""  # Why the file cannot settle it.
    is_warning: bool = False  # Where nobody can be asked, the first way is taken with a warning.
    likely: tuple[str, ...] = ()  # The ways to suggest, if not all.

    @property
    def note(self) -> str:
        """What was done with the column, once there is an answer."""
        way = WAYS[self.option][self.answer or ""]
        if not self.is_warning:
            return f"Read {self.column.name} with {way}."
        reading = f"Its plain numbers are read as {way}"
        if self.option != "price_scale":
            reading = "The column is read as if that were not there"
        elif self.answer == "units" and self.column.field != "population":
            reading += ", unless you give --price-scale"
        return f"Warning. In {self.column.name}: {self.doubt} {reading}."

    @property
    def question(self) -> str:
        """The doubt, and how to settle it on the command line."""
        flag = f"--{self.option.replace('_', '-')}"
        answers = " or ".join(f"{flag} {way}" for way in self.likely or WAYS[self.option])
        advice = f"Give {answers}."
        if self.option == "price_scale" and self.column.field == "population":
            advice = "Write “thousands” or “millions” in its place."
        elif self.option == "price_scale" and not self.likely:
            advice += " For another scale, put it in the heading, as in “Price (crore)”."
        return f"In {self.column.name}: {self.doubt} {advice}"
