"""From a file's sheets to the change that imports its deals, or to the reason why not."""

from dataclasses import replace

from app.readers.deals.area_tables import UNJOINED, area_table, is_joined
from app.readers.deals.draft import Draft
from app.readers.deals.draft_messages import MOST_HEADINGS, describe, outcome
from app.readers.deals.header import fields_in, find_header
from app.readers.deals.likely_mistakes import likely_mistakes
from app.readers.deals.reading import read_deals
from app.readers.files.cells import Sheet, label_key, sheets_named
from app.readers.options import ImportOptions
from app.readers.plan import ImportPlan
from app.readers.reference.layout import has_deal_headings
from app.readers.wording import quoted
from db import Change, Contents
from valuation.errors import InputError
from valuation.progress import Progress, between, unwatched

_TELLING_FIELDS = {"band_mhz", "mhz", "price", "term_years"}


def looks_like_deals(sheets: list[Sheet]) -> bool:
    return any(len(fields_in(find_header(sheet)) & _TELLING_FIELDS) >= 2 for sheet in sheets)


def likely_sheets(sheets: list[Sheet], options: ImportOptions) -> list[Sheet]:
    """The sheet that the analyst named, or else those that look most like deals."""
    if not sheets:
        raise InputError("The workbook has no sheets.")
    if options.sheet is not None and not (len(sheets) == 1 and sheets[0].separator):
        if named := sheets_named(sheets, options.sheet):
            return named[:1]
        raise InputError(f"There is no sheet “{options.sheet}”, only {_names(sheets)}.", "sheet")

    def likeness(sheet: Sheet) -> tuple[bool, int, bool]:
        header = find_header(sheet, options.mapping)
        mapped = {label_key(name) for name in options.mapping} & set(map(label_key, header.labels))
        telling = len(fields_in(header) & (_TELLING_FIELDS - {"term_years"})) + len(mapped)
        return len(sheet.rows) > header.rows.stop, telling, not sheet.hidden

    scores = [likeness(sheet) for sheet in sheets]
    likely = [sheet for sheet, score in zip(sheets, scores, strict=True) if score == max(scores)]
    return likely if max(scores)[1] else likely[:1]


def plan_deals(
    contents: Contents,
    name: str,
    sheets: list[Sheet],
    options: ImportOptions,
    progress: Progress = unwatched,
) -> ImportPlan:
    """The plan for a file, or an InputError with everything that stands in its way."""
    likely = likely_sheets(sheets, options)
    if len(likely) > 1:
        raise InputError(f"{name} has deals in {_names(likely)}. Choose one with --sheet.", "sheet")
    where = f"{name}, sheet “{likely[0].name}”" if len(sheets) > 1 else name
    options = replace(options, area_tables=(*options.area_tables, *sheets))
    draft = read_deals(contents.deals, likely[0], options, between(progress, 0, 0.9))
    refuse_results_table(draft, where)
    _refuse_unless_deals(draft, where, options)

    progress(0.9, "Looking for likely mistakes")
    is_stopped = draft.bad and not options.skip_bad_rows
    describe(draft, [] if is_stopped else likely_mistakes(draft, contents))
    draft.check_mapping(options.mapping)
    if others := [
        sheet
        for sheet in sheets
        if sheet is not likely[0] and sheet.rows and not is_joined(sheet, draft.layout.sheet)
    ]:
        draft.notes.append(f"Sheets not read: {_names(others)}.")
    lines = draft.messages(
        where, "deals", outcome(draft), options, has_good_rows=bool(draft.good.any())
    )
    return ImportPlan(change_of(draft, f"Import {name}"), lines)


def change_of(draft: Draft, title: str) -> Change:
    return Change(title, deals=draft.deals[draft.good & draft.changes].reset_index(drop=True))


def refuse_results_table(draft: Draft, where: str) -> None:
    if {"licence", "adjusted", "status"} <= set(draft.layout.header.labels):
        raise InputError(
            f"{where} is an adjusted table, which holds results. To move deals between studies, "
            "export the deals table."
        )


def _refuse_unless_deals(draft: Draft, where: str, options: ImportOptions) -> None:
    layout = draft.layout
    if not layout.rows:
        below = " below its headings" * bool(layout.header.rows)
        raise InputError(" ".join([f"{where} has no deals{below}.", *layout.notes]))
    if draft.missing and area_table(layout.sheet, options.mapping):
        raise InputError(f"{where} {UNJOINED}")
    if _is_something_else(draft, options):
        raise InputError(
            f"{where} is not recognised as deals, holdings or reference figures. Its headings are "
            f"{quoted((c.label or c.key for c in layout.columns), MOST_HEADINGS)}.\n"
            f"  If it holds deals, give these fields with --map COLUMN=FIELD or --set FIELD=VALUE: "
            f"{', '.join(draft.missing)}.\n"
            "  If it holds holdings, map its columns to licence, holder and mhz.\n"
            "  If it holds reference figures, it needs their years, and --series to name them."
        )


def _is_something_else(draft: Draft, options: ImportOptions) -> bool:
    """Whether neither its headings nor the analyst say anything of spectrum or prices."""
    layout = draft.layout
    is_unspoken = not (options.mapping or options.values or has_deal_headings(layout.sheet))
    return is_unspoken and bool(layout.header.rows) and {*draft.missing} >= _TELLING_FIELDS


def _names(sheets: list[Sheet]) -> str:
    return quoted((sheet.name for sheet in sheets), MOST_HEADINGS)
