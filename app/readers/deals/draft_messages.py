"""What to tell the analyst about a draft."""

from collections.abc import Iterator, Sequence
from functools import partial

from app.readers.deals.draft import Draft
from app.readers.deals.headings import MEASURED, TITLES, heading_as, heading_refusal, mentions
from app.readers.deals.likely_mistakes import LikelyMistake
from app.readers.tabular.assessment import Need
from app.readers.tabular.faults import BadRows, bad_rows_table
from app.readers.tabular.layout import Layout, SheetColumn
from app.readers.values.heading_words import remark_meaning
from app.readers.wording import quoted
from app.tables.formats import counted, listed

MOST_HEADINGS = 30
_MAP_ADVICE = "--map COLUMN=FIELD chooses a column, and --map COLUMN= leaves one out."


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


def describe(draft: Draft, mistakes: Sequence[LikelyMistake]) -> None:
    """Add to the draft all else that there is to say of it."""
    if updated := draft.deals["id"][draft.good & draft.updates & draft.changes].tolist():
        note = f"Updates {listed(updated, 9)}. Fields with no column keep their values."
        draft.notes.insert(0, note)
    if draft.needs:
        draft.needs.append(Need("", _MAP_ADVICE))
    if draft.missing:
        draft.needs += _hints(draft)
    draft.warnings += [*_warnings(draft), *(mistake.text for mistake in mistakes)]
    draft.bad_rows = partial(_bad_rows, draft)


def _hints(draft: Draft) -> Iterator[Need]:
    """Where the missing fields may be."""
    layout = draft.layout
    if "mhz" in draft.missing and (block := layout.column_of("block")):
        names = sorted(set(layout.texts("block")) - {""})
        flags = (
            f"Or give the MHz of each block in {block.name}, as in --blocks "
            f"'{next(iter(names), 'A')}=5,*=10'. Its blocks are {quoted(names, MOST_HEADINGS)}."
        )
        yield Need("", flags)
    for name in (name for name in draft.missing if name in MEASURED):
        yield from (Need(why) for _, why in _near_misses(layout, name) if why)
    if not layout.header.rows:
        yield Need("", "There is no row of headings, so name columns by letter: --map A=country.")
    elif unused := [column.label or column.key for column in layout.columns if not column.field]:
        yield Need("", f"Columns not matched to a field: {quoted(unused, MOST_HEADINGS)}.")


def _bad_rows(draft: Draft) -> BadRows:
    """A CSV file has no merged cells, so it has one row of headings, and names its packages."""
    layout, packages = draft.layout, None
    labels, area, package = [*layout.header.labels], *map(layout.column_of, ("area", "package"))
    if area and area.place < len(labels) and not (area.is_derived or area.place in layout.chosen):
        labels[area.place] = "area"  # A few rows may not show that a "Region" is one.
    if package and package.is_derived and labels:
        packages = dict(zip(layout.rows, draft.deals["package"].tolist(), strict=True))
        labels.append("package")
    return bad_rows_table(layout, draft.faults, draft.choices, [labels] if labels else [], packages)


def _warnings(draft: Draft) -> list[str]:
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
    for text in layout.remarks:
        if layout.column_of("price") and (meaning := remark_meaning(text)):
            warnings.append(f"The sheet says “{text[:80]}”. Check that no price is {meaning}.")
    return warnings


def _near_misses(layout: Layout, name: str) -> list[tuple[SheetColumn, str]]:
    """The columns left out whose headings speak of the field, each with what stood in the way."""
    misses = []
    for column in layout.columns:
        if not column.field and column.place not in layout.chosen and mentions(name, column.label):
            words = quoted(heading_as(name, column.label).unread)
            unread = f"In “{column.label}”, this is not understood: {words}." * bool(words)
            misses.append((column, heading_refusal(name, column.label) or unread))
    return misses
