"""Likely mistakes in deals that can nonetheless be imported."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from app.readers.deals.draft import Draft
from app.readers.deals.headings import may_be_one_direction
from app.readers.files.cells import cell_texts
from app.readers.files.number_formats import sign_shown
from app.readers.tabular.layout import SheetColumn
from app.readers.values.field_value import AMOUNTS
from app.readers.values.heading_words import describes_amounts, other_meaning
from app.readers.values.money import currencies_of
from app.readers.values.numbers import folded
from db import Contents
from valuation import Result, estimate
from valuation.arrays import Mask
from valuation.engine.deal_messages import message_texts
from valuation.engine.doubts import band_groups_of, deal_doubts, usual_prices
from valuation.engine.regional import looks_regional
from valuation.inputs.deals import deal_table

_SAME_DEAL = ["country", "award_date", "band_mhz", "mhz", "price", "currency", "winner", "area"]
_SAME_PRICE = ["country", "award_date", "price", "currency", "winner"]
_MADE_UP_ID = r"[A-Z]{3}-\d{4}-[\d.]+(-\d+)?"
_PAIRED = "y|yes|true|1|paired|fdd"
_LOT_COUNT = (
    r"((no\.?|number|#|anzahl|nombre|numero) (of |der? |di )?)?"
    r"(blocks|lots|licen[cs]es|units|blocke|blocs|bloques|lotes|lotti)( (won|sold|acquired))?"
    r"|(quantity|qty\.?)( (won|sold))?|(block|lot) count|anzahl|cantidad|quantite|quantidade"
)
_REGIONAL_NOTE = re.compile(r"(?i)(?!all )(\S+ ){0,2}(regions?|regional|circles?|zones?)( \w+)?\.?")
_FEWEST_PEERS = 3
_UNEVEN = 4  # National lots of one award and band seldom differ so much in price per MHz.
_MOST_WORDINGS = 5  # of one doubt, such as a different rate in each
_ADVICE = {
    "small_prices": " If so, say so in the heading, as in “Price (m)”.",
    "small_population": " If so, say so in the heading, as in “Population (m)”.",
}


class LikelyMistake(NamedTuple):
    name: str
    text: str
    deals: tuple[int, ...]  # Counted from 0 among the draft's.


def likely_mistakes(draft: Draft, contents: Contents) -> list[LikelyMistake]:
    """Doubts about the draft's new and changed deals that count, set beside the study's others."""
    arriving = draft.deals[draft.good & draft.changes & (draft.deals["excluded"] == "")]
    if not draft.is_settled or arriving.empty:
        return []
    staying = contents.deals[
        ~contents.deals["id"].isin(draft.deals["id"][draft.good & draft.changes])
    ]
    deals = pd.concat([staying, arriving], ignore_index=True)
    is_new = np.arange(len(deals)) >= len(staying)
    lots = pd.Series(draft.layout.lot_names())[arriving.index]
    found_in_deals = (*_repeats(deals, is_new, lots), *_doubts(deals, is_new, contents))
    doubts = [(name, doubted[is_new], text) for name, doubted, text in found_in_deals]
    doubts += [(name, d[arriving.index], text) for name, d, text in _layout_doubts(draft)]
    mistakes = []
    for name, doubted, text in doubts:
        if found := tuple(arriving.index[doubted].tolist()):
            rows = draft.layout.row_list(found)
            mistakes.append(LikelyMistake(name, f"{rows.capitalize()}: {text}", found))
    return mistakes


def _repeats(deals: pd.DataFrame, is_new: Mask, lots: pd.Series) -> Iterator[tuple[str, Mask, str]]:
    """`lots` tells the new deals apart. Lots with different IDs, blocks or areas are no repeats."""
    same = deals.groupby(_SAME_DEAL, sort=False).ngroup().to_numpy()
    # An ID that was made up says nothing of which lot a deal is.
    is_named = (deals["id"] != "") & ~deals["id"].str.fullmatch(_MADE_UP_ID)
    in_study = np.isin(same, same[~is_new & ~is_named.to_numpy()])
    in_study |= np.isin(same, same[~is_new]) & (deals["id"] == "").to_numpy()
    alike = "the same country, date, band, bandwidth, price and winner"
    yield (
        "already_in_study",
        in_study,
        f"the study already has a deal with {alike}. A repeated deal counts twice.",
    )
    repeated = np.zeros(len(deals), dtype=bool)
    repeated[is_new] = pd.DataFrame({"deal": same[is_new], "lot": lots.to_numpy()}).duplicated()
    yield (
        "repeated_deal",
        repeated & ~in_study,
        f"an earlier row has {alike}. A repeated deal counts twice.",
    )


def _doubts(
    deals: pd.DataFrame, is_new: Mask, contents: Contents
) -> Iterator[tuple[str, Mask, str]]:
    # A figure from a nearby year is close enough to judge a factor of 10 or 100.
    scenario = contents.scenario().model_copy(update={"nearest_year": 10, "licences": ()})
    result = estimate(deal_table(deals), contents.reference, scenario)
    is_alone = deals["package"] == ""
    bands = deals.groupby([*_SAME_PRICE, "package", "area"], sort=False)["band_mhz"].transform(
        "nunique"
    )
    yield (
        "one_price_many_bands",
        ((bands > 1) & (deals["price"] > 0) & is_alone).to_numpy(),
        "one price is repeated across a winner's bands. If it bought them as a package, give the "
        "rows one name in a column “Package”.",
    )
    yield (
        "lot_without_population",
        ((deals["area"] != "") & deals["population"].isna()).to_numpy(),
        "the lot is regional but has no population, so it cannot count until it has one. Give a "
        "column “Population”, or import a file of areas and populations with this one.",
    )
    yield (
        "looks_regional",
        _look_regional(deals, result),
        "these look like regional lots of one award and band, but they have no population, so "
        "each is spread over the whole country. Give each its area and population.",
    )
    yield (
        "lone_package_row",
        (~is_alone & ~deals["package"].duplicated(keep=False)).to_numpy(),
        "no other row is in its package, so it is left out of estimates. If the price is for "
        "this band alone, clear the package.",
    )
    # The usual price is the study's own, if it has enough deals.
    own = usual_prices(result.dataset, scenario, int((~is_new).sum()))
    usual = np.where(np.isnan(own), usual_prices(result.dataset, scenario), own)
    for doubt in deal_doubts(result.dataset, scenario, usual):
        texts = message_texts([doubt.message], len(deals))
        for text in pd.unique(texts[doubt.where & is_new])[:_MOST_WORDINGS]:
            yield doubt.name, texts == text, f"{text}.{_ADVICE.get(doubt.name, '')}"


def _layout_doubts(draft: Draft) -> Iterator[tuple[str, Mask, str]]:
    """What a heading, a number format or a column that is left out says of the draft's deals."""
    layout, widths = draft.layout, draft.column_of("mhz")
    currencies = draft.deals["currency"].tolist()

    def matching(column: SheetColumn, pattern: str) -> Mask:
        found = (
            layout.cells(column)
            if column.is_derived
            else layout.cells_at(column.place, layout.rows)
        )
        texts = cell_texts(found)
        return np.array([bool(re.fullmatch(pattern, text, re.I)) for text in texts], dtype=bool)

    yield (
        "price_may_run_on",
        _may_run_on(draft),
        "the next row is another band with no price. If one price bought both, repeat it, and "
        "give the rows one name in a column “Package”.",
    )
    for column in layout.columns:
        if widths and column.field in ("", "mhz") and may_be_one_direction(column.label):
            paired = matching(column, ".+" if column.field else _PAIRED)
            yield (
                "one_direction",
                paired & matching(widths, r"[^x×*]*[1-9][^x×*]*\**"),
                f"{column.name} speaks of paired spectrum, but the bandwidth is read as both "
                "directions together. If 10 means 2×10, write 2x10.",
            )
        if column.field in {*AMOUNTS} - {*draft.set_fields} and not layout.sheet.separator:
            signs = zip(map(sign_shown, layout.cells(column)), currencies, strict=True)
            yield (
                "currency_format",
                np.array([sign != "" and code not in currencies_of(sign) for sign, code in signs]),
                f"the number format of {column.name} shows a currency other than the deal's. "
                "The format is not followed.",
            )
        if not column.field and re.fullmatch(_LOT_COUNT, folded(column.label).replace("_", " ")):
            yield (
                "lot_count",
                matching(column, r"[2-9]|[1-9]\d+"),
                f"{column.name} counts several lots, but it is not read. The price and the "
                "bandwidth must both be for one lot, or both for all of them.",
            )
        if not column.field and draft.column_of("price") and describes_amounts(column.label):
            texts = cell_texts(layout.cells(column))
            said = [text for text in dict.fromkeys(texts) if other_meaning("price", text)]
            for text in said[:_MOST_WORDINGS]:
                yield (
                    "price_basis",
                    np.array(texts) == text,
                    f"{column.name} says “{text[:40]}”, but it is not read. Check that the price "
                    f"is not {other_meaning('price', text).partition(', not ')[0]}.",
                )
        if not column.field and re.match(r"(?i)included?\b", column.label):
            yield (
                "not_included",
                matching(column, "no?|false|0"),
                f"{column.name} says no, but it is not read, so the deal counts. Give a reason "
                "in a column “Excluded”.",
            )


def _may_run_on(draft: Draft) -> Mask:
    """Saving as CSV leaves a price that was merged over a package's rows in the first alone."""
    found = np.zeros(len(draft.deals), dtype=bool)
    if draft.bad:
        deals, below = draft.deals, draft.deals.shift(-1)
        is_blank = np.array([*draft.layout.texts("price")[1:], "-"]) == ""
        alike = [
            (below[f] == deals[f]) | (below[f] == "") for f in ("country", "award_date", "winner")
        ]
        is_other = below["band_mhz"].notna() & (below["band_mhz"] != deals["band_mhz"])
        found = np.logical_and.reduce([is_blank, is_other, *alike])
    return found


def _look_regional(deals: pd.DataFrame, result: Result) -> Mask:
    """As the estimate flags them; or, needing no other award, by their own prices and notes."""
    is_single = ((deals["package"] == "") & (deals["excluded"] == "")).to_numpy()
    found = np.zeros(len(deals), dtype=bool)
    band, prices = band_groups_of(result.dataset), result.workings["home_price"]
    for group in np.unique(band[is_single]):
        rows = np.flatnonzero(is_single & (band == group))
        found[rows] = looks_regional(result.dataset, rows, prices.to_numpy()[rows])
    national = deals[is_single & (deals["area"] == "") & deals["population"].isna()]
    notes = {note: bool(_REGIONAL_NOTE.fullmatch(note)) for note in set(national["notes"])}
    lots = national.assign(
        award=result.dataset.awards[national.index],
        per_mhz=(national["price"] / national["mhz"]).where(national["price"] > 0),
        is_said=national["notes"].map(notes).astype(bool),
    ).groupby(["award", "band_mhz", "currency"])
    count, per_mhz = lots["mhz"].transform("size"), lots["per_mhz"]
    is_uneven = per_mhz.transform("max") > _UNEVEN * per_mhz.transform("min")
    # A winner seldom has several national rows in one band.
    is_uneven &= (count >= _FEWEST_PEERS) & (lots["winner"].transform("nunique") < count)
    found[national.index] |= (is_uneven | lots["is_said"].transform("any")).to_numpy()
    return found
