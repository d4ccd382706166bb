"""A record of every round of an auction, in which only the last round's bids were paid."""

import re
from collections import Counter

from app.readers.tabular.layout import Layout

_FEW_ROUNDS = 3  # "Round 2" may be a later auction.


def last_round(layout: Layout) -> Layout:
    """Without the earlier rounds, if the same lots come round again and again."""
    column, texts = layout.column_of("round"), layout.texts("round")
    if not column or len(set(texts)) < 2 or not all(text.isdecimal() for text in texts):
        return layout
    rounds = list(map(int, texts))
    dates = " ".join({*layout.texts("award_date"), *layout.texts("award_year")})
    if len(set(rounds)) <= _FEW_ROUNDS and len(set(re.findall(r"\d{4}", dates))) > 1:
        return layout
    awards = list(zip(layout.texts("country"), layout.texts("award"), strict=True))
    names = layout.lot_names()
    lots = list(zip(awards, layout.texts("band_mhz"), names, strict=True))
    rounds_of = Counter(lot for lot, _ in set(zip(lots, rounds, strict=True)))
    if 2 * sum(rounds_of[lot] > 1 for lot in lots) <= len(lots):
        return layout
    if not any(names):
        return layout.warning(
            f"By {column.name}, these may be the bids of each round of an auction. Only the last "
            "round's were paid, but every row is read as a deal."
        )
    last: dict[tuple[str, str], int] = {}
    for award, number in zip(awards, rounds, strict=True):
        last[award] = max(number, last.get(award, number))
    kept = [deal for deal, award in enumerate(awards) if rounds[deal] == last[award]]
    if not len(kept) == len({lots[deal] for deal in kept}) == len(rounds_of):
        return layout.conflicting(
            f"By {column.name}, these are the bids of each round, and the last round does not have "
            "one bid for every lot. Keep only the winning bids, or leave out that column."
        )
    return layout.taking(kept).warning(
        f"By {column.name}, the same lots come up in round after round. Only the last, round "
        f"{max(last.values())}, is read, and {len(lots) - len(kept):,} earlier bids are left out. "
        "Check that it is the auction's result."
    )
