"""What to tell the analyst about a draft."""

from app.readers.deals.bad_rows import by_cause, cause_note
from app.readers.deals.choices import WAYS, Choice
from app.readers.deals.draft import Draft
from app.readers.deals.heading_words import remark_meaning
from app.readers.deals.headings import MEASURED, TITLES, heading_as, heading_refusal, mentions
from app.readers.deals.layout import PROBLEM, Layout, SheetColumn, row_list
from app.readers.files.cells import Formatted, shown_text
from app.readers.files.number_formats import power_shown, sign_shown
from app.readers.values.quantities import YEARS_IN
from app.tables.formats import counted, listed
from valuation.inputs.deals import DEAL_FIELDS

_MOST_LISTED = 20
_MOST_CAUSES = 50


def outcome(draft: Draft) -> str:
    """As in "3 new deals, 1 existing deal updated by ID"."""
    good, updates = draft.good, draft.updates
    added, updated = int((good & ~updates).sum()), int((good & updates & draft.changes).sum())
    unchanged = int((good & ~draft.changes).sum())
    parts = [counted(added, "new deal")] if added or not (updated or unchanged) else []
    if updated:
        parts.append(f"{counted(updated, 'existing deal')} updated by ID")
    if unchanged:
        parts.append(f"{counted(unchanged, 'deal')} already in the study and unchanged")
    return ", ".join(parts)


def reading_notes(draft: Draft) -> list[str]:
    """What was updated, left out or taken from a heading or a number format."""
    layout, notes = draft.layout, [*draft.layout.sheet.notes, *draft.layout.notes]
    updated = draft.deals["id"][draft.good & draft.updates & draft.changes].tolist()
    if updated:
        more = f" and {counted(len(updated) - 8, 'other')}" if len(updated) > 8 else ""
        notes.append(
            f"Updates {', '.join(updated[:8])}{more}. Fields with no column keep their values."
        )
    for column in layout.columns:
        is_asked = any(question.column == column for question in draft.questions)
        power = 0 if is_asked else draft.powers.get(column.field)
        if column.field in draft.set_fields:
            notes.append(f"The value set for all rows replaces {column.name}.")
        elif example := _shown_by_format(layout, column):
            notes.append(f"Followed the number format of {column.name}, which shows “{example}”.")
        elif power:
            notes.append(f"Multiplied {column.name} by {10**power:,}.")
        elif column.field in ("mhz", "term_years") and _is_unusual(column.heading.unit):
            notes.append(f"Converted {column.name} from the unit in its heading.")
    unused = [c for c in layout.columns if not c.field and c.label not in ("notice", PROBLEM)]
    if unused:
        names = listed((f"“{c.label}”" if c.label else c.key for c in unused), _MOST_LISTED)
        notes.append(f"Columns not matched to a field, and left out: {names}.")
    if layout.left_out:
        rows = sorted(layout.left_out)
        notes.append(
            f"Left out {row_list([row + 1 for row in rows])} as a total, heading or note: "
            + ", ".join(f"“{layout.left_out[row][:40]}”" for row in rows[:3])
            + "."
        )
    return notes


def reading_warnings(draft: Draft) -> list[str]:
    """Doubts about the sheet as a whole, rather than about some of its deals."""
    layout, warnings = draft.layout, list(draft.layout.warnings)
    for name in MEASURED:
        if name not in (*draft.missing, *draft.set_fields) and not layout.column_of(name):
            warnings += [
                f"“{column.label}” may be {TITLES[name]}, but it is left out. "
                + (why or f"Read it as {name} if it is.")
                for column, why in _near_misses(layout, name)
                if not heading_refusal(name, column.label)
            ]
    for text in (*layout.titles, *layout.left_out.values()):
        if layout.column_of("price") and (meaning := remark_meaning(text)):
            warnings.append(f"The sheet says “{text[:80]}”. Check that no price is {meaning}.")
    return warnings


def _is_unusual(unit: str | None) -> bool:
    return unit not in (None, "mhz") and YEARS_IN.get(unit or "") != 1


def _near_misses(layout: Layout, name: str) -> list[tuple[SheetColumn, str]]:
    """The columns left out whose headings speak of the field, each with what stood in the way."""
    misses = []
    for column in layout.columns:
        if not column.field and column.place not in layout.chosen and mentions(name, column.label):
            words = ", ".join(f"“{word}”" for word in heading_as(name, column.label).unread)
            unread = f"In “{column.label}”, this is not understood: {words}." * bool(words)
            misses.append((column, heading_refusal(name, column.label) or unread))
    return misses


def near_miss_notes(draft: Draft) -> list[str]:
    """Why columns that look like a missing field were not taken for it."""
    names = [name for name in draft.missing if name in MEASURED]
    return [why for name in names for _, why in _near_misses(draft.layout, name) if why]


def _shown_by_format(layout: Layout, column: SheetColumn) -> str:
    """The first cell whose format does more than add a currency sign, as it is shown."""
    is_numeric = column.field in DEAL_FIELDS and DEAL_FIELDS[column.field].numeric
    for cell in layout.cells(column) if is_numeric else ():
        if isinstance(cell, Formatted) and (
            cell.showing.hidden or power_shown(cell) or not sign_shown(cell)
        ):
            return shown_text(cell)
    return ""


def choice_note(choice: Choice) -> str:
    if choice.is_warning:
        reading = f"Its plain numbers are read as {WAYS[choice.option][choice.answer or '']}"
        if choice.option != "price_scale":
            reading = "The column is read as if that were not there"
        elif choice.answer == "units" and choice.column.field != "population":
            reading += ", unless you give --price-scale"
        return f"Warning. In {choice.column.name}: {choice.doubt} {reading}."
    return f"Read {choice.column.name} with {WAYS[choice.option][choice.answer or '']}."


def missing_note(name: str) -> str:
    alternative = ", or a licence start and expiry" if name == "term_years" else ""
    return f"No column gives {TITLES[name]}{alternative}."


def bad_cell_notes(draft: Draft, where: str) -> list[str]:
    """A line for each cause, with an example and a count."""
    causes = by_cause(draft)
    notes = [f"{where}, {cause_note(draft, cells)}" for cells in causes[:_MOST_CAUSES]]
    if rest := sum(map(len, causes[_MOST_CAUSES:])):
        notes.append(f"… and {counted(rest, 'more bad cell')}, with rarer causes.")
    return notes
