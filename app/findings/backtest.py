"""How well the method would have predicted past awards."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from app.charts.statistics import backtest_chart
from app.findings.finding import Finding, listed, percent, shared_bands_notes
from app.tables.backtest import (
    contest_table,
    method_name,
    predictions_table,
    ranking_table,
    score_figures,
    scores_table,
)
from app.tables.formats import counted
from app.tables.table import Table
from valuation.analysis.backtest import FEWEST_EARLIER, Score, backtest, rank, score
from valuation.analysis.regression import absent_series
from valuation.analysis.regression_backtest import backtest_regression
from valuation.errors import InputError
from valuation.progress import Progress, between, stages, unwatched
from valuation.result import Result
from valuation.scenario import Scenario


def backtest_finding(
    result: Result, progress: Progress = unwatched, scenarios: Sequence[Scenario] = ()
) -> Finding:
    """Any other `scenarios` are ranked with the result's. The last table has a row a deal."""
    others = [each for each in scenarios if each.name != result.scenario.name]
    share = 0.9 / (1 + len(others))
    predictions = backtest(result, between(progress, 0, share))
    found, tables = score(predictions), [scores_table(result, predictions)]
    figures: dict[str, Any] = score_figures(found) | {"regression": None, "ranking": []}
    notes = list(shared_bands_notes(result))
    if result.scenario.trend_date:
        notes.append("Each prediction extrapolates the earlier deals' trend to the deal's date.")
    if others:
        tables.append(_ranking(result, predictions, others, between(progress, share, 0.9)))
        figures["ranking"] = tables[-1].rows
        notes += _ranking_notes(tables[-1].rows)
    if contest := regression_contest(result, predictions, between(progress, 0.9, 1)):
        tables += contest.tables
        notes.append(contest.sentence)
        figures["regression"] = contest.figures
    tables.append(predictions_table(result, predictions))
    figures["predictions"] = tables[-1].rows
    charts = (backtest_chart(tables[-1].rows, result.currency),) if len(predictions) else ()
    return Finding("Back-test", _sentence(found), tuple(tables), charts, figures, tuple(notes))


def regression_contest(
    result: Result, predictions: pd.DataFrame, progress: Progress
) -> Finding | None:
    """The regression against the estimate, on the deals that both predict, if there are any.

    The back-test's `predictions` gain the regression's as a column.
    """
    if not len(predictions) or absent_series(result):
        return None
    predictions["regression"] = backtest_regression(result, predictions, progress)
    if not len(both := predictions.dropna()):
        return None
    ours, theirs = score(both), score(both, "regression")
    verdict = "beats" if theirs.typical_miss < ours.typical_miss else "does not beat"
    sentence = (
        f"On the {counted(len(both), 'deal')} that both predict, the regression {verdict} the "
        f"{method_name(result).lower()}: its typical miss is {theirs.typical_miss:.2f}, against "
        f"{ours.typical_miss:.2f}."
    )
    figures = {
        **{"count": len(both), "typical_miss": theirs.typical_miss, "bias": theirs.bias},
        **{"estimate_typical_miss": ours.typical_miss, "estimate_bias": ours.bias},
    }
    table = contest_table(result, both)
    return Finding(table.title, sentence, (table,), (), figures)


def _ranking(
    result: Result, own: pd.DataFrame, others: Sequence[Scenario], progress: Progress
) -> Table:
    predictions, refused = {result.scenario.name: own}, {}
    for scenario, report in stages(others, progress):
        try:
            predictions[scenario.name] = backtest(Result(result.evidence, scenario), report)
        except InputError as error:
            refused[scenario.name] = str(error)
    counts = {name: len(rows) for name, rows in predictions.items()}
    return ranking_table(rank(predictions), counts, refused)


def _ranking_notes(rows: pd.DataFrame) -> list[str]:
    ranked = rows.dropna(subset="rank")
    if len(ranked) < 2:
        return []
    best = [f"“{name}”" for name in ranked.loc[ranked["rank"] == 1, "scenario"]]
    return [
        f"On the {counted(int(ranked['count'].iat[0]), 'deal')} that every ranked scenario "
        f"predicts, {listed(best)} missed least ({ranked['typical_miss'].iat[0]:.2f})."
    ]


def _sentence(found: Score) -> str:
    if not found.predictions:
        return (
            f"No deal can be predicted: none has {FEWEST_EARLIER} earlier deals that count in its "
            "range of bands."
        )
    return (
        f"Made from earlier deals alone, {counted(found.predictions, 'prediction')} typically "
        f"missed by a factor of {found.typical_miss:.2f} and ran {percent(found.bias - 1)} "
        f"{'high' if found.bias >= 1 else 'low'}; {found.coverage:.0%} of prices fell between the "
        "predicted quartiles, where half should."
    )
