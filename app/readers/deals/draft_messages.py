"""What to tell the analyst about a draft."""

from collections.abc import Sequence
from functools import partial

from app.readers.deals.draft import Draft
from app.readers.deals.heading_words import remark_meaning
from app.readers.deals.headings import MEASURED, TITLES, heading_as, heading_refusal, mentions
from app.readers.deals.likely_mistakes import LikelyMistake
from app.readers.tabular.assessment import Assessment, Need, layout_notes
from app.readers.tabular.faults import BadRows, bad_rows_table
from app.readers.tabular.layout import Layout, SheetColumn
from app.readers.wording import quoted
from app.tables.formats import counted, listed

MOST_HEADINGS = 30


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


def assessed(draft: Draft, mistakes: Sequence[LikelyMistake]) -> Assessment:
    layout, faults = draft.layout, draft.faults
    asked = {question.column.place for question in draft.questions}
    powers = {place: 0 if place in asked else power for place, power in draft.powers.items()}
    notes = layout_notes(layout, draft.set_fields, powers)
    if updated := draft.deals["id"][draft.good & draft.updates & draft.changes].tolist():
        notes.insert(0, f"Updates {listed(updated, 9)}. Fields with no column keep their values.")
    titles = TITLES | {"term_years": f"{TITLES['term_years']} or a licence start and expiry"}
    return Assessment(
        [layout],
        draft.choices,
        {name: titles[name] for name in draft.missing},
        _needs(draft),
        faults,
        notes,
        [*_warnings(draft), *(mistake.text for mistake in mistakes)],
        partial(_bad_rows, draft),
    )


def _needs(draft: Draft) -> list[Need]:
    layout, needs = draft.layout, [Need(conflict) for conflict in draft.conflicts]
    if needs:
        needs.append(
            Need("", "--map COLUMN=FIELD chooses a column, and --map COLUMN= leaves one out.")
        )
    if "mhz" in draft.missing and (block := layout.column_of("block")):
        names = sorted(set(layout.texts("block")) - {""})
        flags = (
            f"Or give the MHz of each block in {block.name}, as in --blocks "
            f"'{next(iter(names), 'A')}=5,*=10'. Its blocks are {quoted(names, MOST_HEADINGS)}."
        )
        needs.append(Need("", flags))
    for name in MEASURED:
        if name in draft.missing:
            needs += [Need(why) for _, why in _near_misses(layout, name) if why]
    unused = [column.label or column.key for column in layout.columns if not column.field]
    if draft.missing and not layout.header.rows:
        needs.append(
            Need("", "There is no row of headings, so name columns by letter: --map A=country.")
        )
    elif draft.missing and unused:
        needs.append(Need("", f"Columns not matched to a field: {quoted(unused, MOST_HEADINGS)}."))
    return needs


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
