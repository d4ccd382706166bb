"""A table of lots: those that were not sold, and the MHz of each block."""

import re
from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal

from app.readers.tabular.layout import Layout
from app.readers.values.field_value import parse_field
from app.readers.values.numbers import NOT_AVAILABLE, folded
from app.readers.values.quantities import FREQUENCY_POWERS
from app.tables.formats import counted
from valuation.errors import InputError
from valuation.inputs.deals import DEAL_FIELDS

OTHER_BLOCKS = "*"
_UNSOLD = re.compile(
    r"\W*(un-?sold|not (sold|awarded|won|assigned)|un(awarded|assigned|allocated)|no (bid(der)?s?"
    r"|winner|sale)( received)?|(held|retained) by (the )?(fcc|regulator)|fcc[- ]held"
    r"|nicht (verkauft|vergeben)"
    r"|unverkauft|kein gebot|invendu\w*|non (attribue|vendu|assegnat|aggiudicat)\w*|de(si|s)ert[oa]"
    r"|no adjudicad[oa]|sin ofertas?|nao vendid[oa])\W*"
)
_NOTHING = {"", "0", *NOT_AVAILABLE}


def without_unsold(layout: Layout) -> Layout:
    """A lot is unsold if it says so, or if it has neither a price nor a winner as the others do."""
    if layout.is_export or not layout.column_of("price"):
        return layout
    fields = ("price", "winner", "sale_status", "kind")
    prices, winners, statuses, kinds = map(layout.texts, fields)
    words = (text for text in {*prices, *winners, *statuses, *kinds} if not text[:1].isdigit())
    said = {text for text in words if _UNSOLD.fullmatch(folded(text))}
    status = layout.column_of("sale_status")
    noes = {"no", "n", "false"} if status and folded(status.label).startswith("sold") else set()
    has_winners = any(winners) and any(layout.lot_names(with_ids=False))
    rows = zip(prices, winners, statuses, kinds, layout.texts("annual_fee"), strict=True)
    is_unsold = [
        not said.isdisjoint(row[:4])
        or row[2].lower() in noes
        or (has_winners and _is_nothing(row[0]) and _is_nothing(row[4]) and _is_nobody(row[1]))
        for row in rows
    ]
    # To drop one row of a package would leave its whole price to the others.
    packages = layout.texts("package")
    unsold = {deal for deal, is_so in enumerate(is_unsold) if is_so and not packages[deal]}
    if not unsold:
        return layout
    note = f"Left out {counted(len({layout.rows[deal] for deal in unsold}), 'unsold lot')}"
    kept = [deal for deal in range(len(layout.rows)) if deal not in unsold]
    return layout.noting(f"{note}: {layout.row_list(list(unsold))}.").taking(kept)


def _is_nothing(text: str) -> bool:
    return text.lower() in _NOTHING or not re.search(r"[1-9]|[^\W\d]", text)


def _is_nobody(winner: str) -> bool:
    return _is_nothing(winner) or winner.upper() == "FCC"


def read_blocks(text: str) -> dict[str, str]:
    """Each block's bandwidth, from "A1=5,J=20,*=10". A comma between digits is a decimal mark."""
    blocks: dict[str, str] = {}
    for part in filter(str.strip, re.split(r"[;,](?=[^;,]*=)|[;,]\s*$", text)):
        name, equals, width = (piece.strip() for piece in part.partition("="))
        if not (name and equals and width):
            raise InputError(
                f"“{part.strip()}” is not a block's MHz, as in A1=5,J=20,*=10.", "blocks"
            )
        try:
            mhz = parse_field(DEAL_FIELDS["mhz"], width)
        except InputError as error:
            raise InputError(f"Block {name}: {error}", "blocks") from None
        if blocks.setdefault(name.upper(), repr(mhz)) != repr(mhz):
            raise InputError(f"Block {name} is given two bandwidths.", "blocks")
    return blocks


def with_blocks(layout: Layout, blocks: Mapping[str, str]) -> Layout:
    """With each row's bandwidth from its block. A bandwidth that the row has already stays."""
    column = layout.column_of("block")
    if not blocks:
        return layout
    if not column and layout.column_of("mhz"):
        return layout.warning("No column gives Block, so the blocks' MHz are not used.")
    if not column:
        return layout.conflicting("The blocks' MHz are given, but no column gives Block.")
    names, given = [text.upper() for text in layout.texts("block")], layout.column_of("mhz")
    own = layout.cells(given) if given else [""] * len(names)
    power = FREQUENCY_POWERS[(given and given.heading.unit) or "mhz"]  # Of the column's own unit.
    widths, faults = [], dict(layout.faults)
    for row, name, cell in zip(layout.rows, names, own, strict=True):
        width = blocks.get(name) or (blocks.get(OTHER_BLOCKS, "") if name else "")
        widths.append(cell if cell != "" or not width else float(Decimal(width).scaleb(-power)))
        if widths[-1] == "":
            faults[row, "mhz"] = (
                f"Block “{name}” has been given no MHz. Add it, or * for all others."
            )
    layout = replace(layout.with_field("mhz", column, widths), faults=faults)
    if absent := sorted(blocks.keys() - {*names, OTHER_BLOCKS}):
        layout = layout.warning(f"No row has block {', '.join(absent)}. Check the spelling.")
    others = sorted(set(names) - blocks.keys() - {""}) if OTHER_BLOCKS in blocks else []
    note = f"Took {'the missing ' * bool(given)}bandwidths from {column.name}"
    return layout.noting(note + f", with * for {', '.join(others[:20])}" * bool(others) + ".")
