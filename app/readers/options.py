"""What the analyst says about a file where the file itself does not."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field

from app.readers.files.cells import Sheet


@dataclass(frozen=True)
class ImportOptions:
    """An option that is None is left for the file to decide."""

    values: Mapping[str, str] = field(default_factory=dict)  # --set: field -> text, for all rows
    mapping: Mapping[str, str] = field(default_factory=dict)  # --map: column -> field, or ""
    blocks: str = ""  # --blocks: the MHz of each block, as in "A1=5,J=20,*=10"
    area_tables: Sequence[Sheet] = ()  # Sheets that may hold the populations of the lots' areas.
    skip_bad_rows: bool = False
    # Saves a file's bad rows with this separator, and says where.
    keep_bad_rows: Callable[[list[list[str]], str], str] | None = None
    can_ask: bool = False  # A word that is not understood is then a question, and not a warning.
    pasted: bool = False  # Rows with no headings are then taken in the order of the fields.
    sheet: str | None = None
    decimal: str | None = None  # "point" or "comma"
    date_order: str | None = None  # "day-first" or "month-first"
    rates: str | None = None  # "percent" or "fraction"
    small_bands: str | None = None  # "ghz" or "mhz": the unit of a bare band below 100
    price_scale: str | None = None  # "units", "thousands", "millions" or "billions"
    financial_years: str | None = None  # "start", "end" or "months": how to read 2011-12
    # One of the six options above for one column, by the option's name and the column's place.
    answers: Mapping[tuple[str, int], str] = field(default_factory=dict)
    only: Collection[str] = ()  # Of another study: "deals", "figures" or "scenarios".
    encoding: str | None = None
    series: str | None = None  # What a reference file holds, if it does not say.
    units: Mapping[str, str] = field(default_factory=dict)  # --unit: country -> currency
    fill_gaps: bool = False  # Add the reference figures that the study lacks, and replace none.
    groups: Mapping[str, str] = field(default_factory=dict)  # --group: holders -> their one name
    exclusions: Mapping[str, str] = field(default_factory=dict)  # --exclude: holders -> the reason
