"""Columns that a deal can do without, and that are left out if they cannot be read."""

import re

import pandas as pd

from app.readers.deals.draft import Draft
from app.readers.deals.headings import heading_refusal
from app.readers.deals.packages import UNNAMED
from app.readers.tabular.layout import SheetColumn


def unusable_extra(draft: Draft, existing: pd.DataFrame) -> tuple[SheetColumn, str] | None:
    """A faulty column that only its heading suggested and that no price needs, with its fault."""
    layout = draft.layout
    reserve, package = (
        column if column and column.place not in layout.chosen and column.label != name else None
        for name in ("reserve_price", "package")
        for column in [layout.column_of(name)]
    )
    if reserve:
        faults = [heading_refusal(reserve.field, reserve.label)]
        faults += [choice.doubt for choice in draft.questions if choice.column == reserve]
        faults += [
            f"Row {draft.row_number(cell.deal)}: {cell.cause}"
            for cell in draft.bad
            if cell.field == reserve.field or "the reserve price" in cell.cause.lower()
        ]
        if any(faults):
            return reserve, next(filter(None, faults))
    for name in ("other_costs", "fee_growth", "instalment_interest"):
        column, texts = layout.column_of(name), layout.texts(name)
        # One that has any figure stays, so that a slip cannot lose the others.
        is_words = any(texts) and not any(re.match(r"\W*\d", text) for text in texts)
        bad = {cell.deal for cell in draft.bad if cell.field == name}
        is_unread = is_words and all(deal in bad for deal, text in enumerate(texts) if text)
        if column and is_unread and column.place not in layout.chosen and column.label != name:
            return column, f"It holds words, such as “{max(texts)[:40]}”, and no figures."
    if package and not package.is_derived:
        rows = draft.deals[draft.deals["package"] != ""]
        # Lots of one band at different prices are no package, whatever they are called.
        are_lone = not (
            rows.duplicated(["package", "price"]).any()
            or rows.drop_duplicates(["package", "band_mhz"])["package"].duplicated().any()
            or rows["package"].isin(existing["package"]).any()
        )
        if len(rows) and are_lone and not any(UNNAMED in t for t in layout.texts("package")):
            return package, "No name in it joins two bands or repeats a price."
    return None
