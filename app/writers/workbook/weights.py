"""The Weights sheet: each country-adjusted estimate as a weighted sum of its benchmarks' logs."""

import numpy as np
import pandas as pd

from app.tables.formats import price_unit
from app.writers.workbook.formulas import covered_by, deal_link, or_missing
from app.writers.workbook.grid import MISSING, Grid, GridColumn, fixed, step
from app.writers.workbook.inputs import combines_lots, has_model
from app.writers.workbook.rows import AdjustedRows, Runs
from valuation.arrays import group_numbers
from valuation.engine.licence_estimate import LicenceEstimate
from valuation.engine.result import Result
from valuation.inputs.choices import COUNTRY_ADJUSTED, ESTIMATORS

_COLUMNS = ["licence", "deal", "benchmark", "priced_for", "weight"]


def _deals_behind(result: Result, licence: LicenceEstimate) -> pd.DataFrame:
    """A row for each deal behind one estimate, with its benchmark's weight."""
    found, numbers = licence.modelled, {e.licence.name: n for n, e in enumerate(result.licences)}
    groups = found.model.benchmarks
    deals = {
        "deal": np.concatenate([each.deal_positions for each in groups]),
        "position": np.concatenate([each.positions[each.of_deal] for each in groups]),
    }
    weights = found.weights.assign(
        licence=numbers[licence.licence.name],
        benchmark=found.weights["position"],
        priced_for=found.weights["priced_for"].map(numbers),
    )
    return weights.merge(pd.DataFrame(deals), on="position")[_COLUMNS]


def weights_grid(result: Result) -> Grid | None:
    if not has_model(result.scenario):
        return None
    dataset, unit = result.dataset, price_unit(result.currency)
    estimated = (each for each in result.licences if not np.isnan(each.modelled.estimate))
    parts = [_deals_behind(result, each) for each in estimated]
    rows = pd.concat(parts) if parts else pd.DataFrame(columns=_COLUMNS)
    licence, deal, benchmark, priced_for = rows[_COLUMNS[:-1]].to_numpy(int).T
    on_adjusted = AdjustedRows(result)
    keys = pd.Index(on_adjusted.licence * dataset.count + on_adjusted.deal)
    place = keys.get_indexer(pd.Index(priced_for * dataset.count + deal))
    prices = on_adjusted.each(lambda each: each.adjusted)[place]
    names = np.array([each.licence.name for each in result.licences], dtype=object)
    identity, deals_row = deal_link(dataset, deal)
    # fmt: off
    columns = [
        step("licence", "Licence", "text", "{targets.name}", names[licence]),
        identity,
        step("priced_for", "Priced for", "text", "{adjusted.licence}", names[priced_for],
             "A deal outside the licence's bands has its price for a licence that it benchmarks."),
        step("price", "Adjusted", "price", "{adjusted.adjusted}", prices, unit=unit),
    ]
    misplaced = "{adjusted.no}<>{no}"
    runs, price = Runs("lots", group_numbers(licence, benchmark), "Lots"), "{price}"
    if combines_lots(result):
        product, covered = covered_by(result, deal)
        columns += [
            fixed("lots", "Benchmark ends at place", "year", runs.last + 1, "The lots of one award "
                  "and band have one weight, on their last row.", unit="Lots"),
            step("covered", "MHz × population", "whole", or_missing(product), covered, unit="Lots"),
            runs.so_far("covered_sum", "MHz × population", "whole", "{covered}", covered),
            runs.so_far("worth", "Adjusted × MHz × population", "whole", "{price}*{covered}",
                        prices * covered),
        ]
        misplaced = f'OR({misplaced},({runs.continues})*({{weight:above}}<>"")>0)'
        price, prices = "{worth}/{covered_sum}", runs.sums(prices * covered) / runs.sums(covered)
    weight = np.where(runs.is_last, rows["weight"].to_numpy(float), np.nan)
    columns += [
        fixed("weight", "Weight", "factor", weight, "From the model that MHzPop fitted. A "
              "licence's weights sum to 1 in its own bands, and to 0 in each other group."),
        step("term", "Weight × log of price", "factor",
             f'IF({{weight}}="","",{or_missing(f"{{weight}}*LN({price})")})',
             weight * np.log(prices), role="result", blank=""),
        fixed("targets_row", "Licence no.", "year", licence + 1),
        fixed("adjusted_row", "Place on Adjusted", "year", place + 1),
        fixed("no", "Deal no.", "year", deal + 1),
        deals_row,
        step("outrun", "Needs MHzPop", "year", f"--({misplaced})", np.zeros(len(deal)),
             "1 if this sheet or Adjusted has been sorted.", role="result"),
    ]
    # fmt: on
    note = "Each estimate is e to the power of the sum of weight × log of price. Do not sort."
    return Grid("Weights", "weights", note, columns, filtered=True)


def model_columns(result: Result) -> list[GridColumn]:
    """On Results: the estimate that the weights give."""
    if not has_model(result.scenario):
        return []
    own = "weights_targets_row,{no}"
    usable = f'AND(COUNTIF({own})>0,COUNTIFS({own},weights_term,"{MISSING}")=0)'
    formula = f'IF({usable},EXP(SUMIFS(weights_term,{own})),"{MISSING}")'
    title, help = ESTIMATORS[COUNTRY_ADJUSTED].title, "e to the power of its terms on Weights."
    values = [each.modelled.estimate for each in result.licences]
    unit = price_unit(result.currency)
    return [step(COUNTRY_ADJUSTED, title, "price", formula, values, help, unit=unit)]
