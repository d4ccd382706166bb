"""How well the method would have predicted past awards."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from app.analyses.analysis import Analysis
from app.analyses.finding import Finding, percent, shared_bands_notes
from app.charts.axes import draw_dots, legend_above, price_ticks, series_marker, set_log_prices
from app.charts.chart import Chart, Marks
from app.charts.palette import Palette
from app.tables.columns import NOTES
from app.tables.estimates import bands_text, column_for
from app.tables.formats import counted, listed, percent_text, price_unit, shown
from app.tables.table import Column, Table
from valuation.analysis.backtest import FEWEST_EARLIER, TREND, backtest, backtests, method_of
from valuation.analysis.bootstrap import Options
from valuation.analysis.regression_backtest import with_regression
from valuation.analysis.scope import band_groups
from valuation.analysis.scores import RECENT_FROM, Ranking, Score, duel, rank, recent, score
from valuation.engine.result import Result
from valuation.errors import InputError
from valuation.inputs.choices import COUNTRY_ADJUSTED, ESTIMATORS
from valuation.inputs.scenario import Scenario
from valuation.progress import Progress, between, stages, unwatched

_SCORES = (
    Column("count", "Predictions", "whole"),
    Column(
        "typical_miss",
        "Typical miss (×)",
        "amount",
        "The factor within which half of the predictions fell.",
    ),
    Column("mean_miss", "Mean miss (×)", "amount", "The geometric mean of the factors missed by."),
    Column("bias", "Bias (×)", "amount", "The median of predicted ÷ actual. Over 1 is too high."),
    Column("coverage", "Coverage", "percent", "The share that fell in the predicted quartiles."),
    Column("coverage_80", "In 80% interval", "percent", "The share in the predicted 80% interval."),
)
_PREDICTOR = Column("predictor", "Predicted by")
_TITLES = {name: each.title for name, each in ESTIMATORS.items()}
_TITLES |= {TREND: "Trend", "regression": "Regression"}
MOST_FOR_MODEL = 2_000  # deals, where the model is only there to be compared


class Contest(NamedTuple):
    sentence: str
    table: Table
    figures: dict[str, float]  # for JSON


def backtest_finding(
    result: Result, progress: Progress = unwatched, scenarios: Sequence[Scenario] = ()
) -> Finding:
    """Any other `scenarios` are ranked with the result's."""
    others = [each for each in scenarios if each.name != result.scenario.name]
    share = 0.9 / (1 + len(others))
    own = method_of(result.scenario)
    is_small = result.deals_in(result.licences, lambda each: each.wanted).sum() <= MOST_FOR_MODEL
    methods = [name for name in ESTIMATORS if is_small or name != COUNTRY_ADJUSTED]
    by_method = backtests(result, dict.fromkeys([*methods, own]), between(progress, 0, share))
    predictions = with_regression(result, by_method[own], between(progress, share, share + 0.1))
    found, tables = score(predictions), [_scores_table(result, predictions)]
    figures: dict[str, Any] = _score_figures(found) | {"regression": None, "ranking": []}
    figures["recent"] = {"since": RECENT_FROM} | _score_figures(score(recent(predictions)))
    every, lately = _estimator_tables(by_method, predictions)
    figures |= {"estimators": every.rows, "recent_estimators": lately.rows}
    tables += [table for table in (every, lately) if len(table.rows)]
    notes = [*_model_notes(every.rows), *_recent_notes(predictions), *shared_bands_notes(result)]
    if COUNTRY_ADJUSTED not in by_method:
        notes.append(
            f"With over {MOST_FOR_MODEL:,} deals, the country-adjusted model is back-tested only "
            "in a scenario that uses it."
        )
    if result.scenario.trend_date:
        notes.append("Each prediction extrapolates the earlier deals' trend to the deal's date.")
    if others:
        ranking = _ranking(result, predictions, others, between(progress, share + 0.1, 1))
        tables.append(ranking)
        figures["ranking"] = ranking.rows
        notes += _ranking_notes(ranking.rows)
    if contest := regression_contest(result, predictions):
        tables.append(contest.table)
        notes.append(contest.sentence)
        figures["regression"] = contest.figures
    by_deal = _predictions_table(result, predictions)
    figures["predictions"] = by_deal.rows
    return Finding(
        _sentence(result, found),
        (*tables, by_deal),
        (_backtest_chart(by_deal.rows, result.currency),) if len(predictions) else (),
        figures,
        tuple(notes),
        by_deal=by_deal,
    )


def regression_contest(result: Result, predictions: pd.DataFrame) -> Contest | None:
    """The regression against the estimate, on the deals that both predict, if there are any."""
    if "regression" not in predictions or not len(both := predictions.dropna()):
        return None
    ours, theirs = score(both), score(both, "regression")
    verdict = "beats" if theirs.typical_miss < ours.typical_miss else "does not beat"
    if theirs.typical_miss < ours.typical_miss and theirs.mean_miss > ours.mean_miss:
        verdict = "does about as well as"  # The two measures disagree.
    sentence = (
        f"On the {counted(len(both), 'deal')} that both predict, the regression {verdict} the "
        f"{_method_name(result).lower()}{' model' * result.scenario.is_modelled}: its typical miss "
        f"is {theirs.typical_miss:.2f}, against {ours.typical_miss:.2f}."
    )
    figures = {
        "count": len(both),
        "typical_miss": theirs.typical_miss,
        "bias": theirs.bias,
        "estimate_typical_miss": ours.typical_miss,
        "estimate_bias": ours.bias,
    }
    return Contest(sentence, _contest_table(result, both), figures)


def _ranking(
    result: Result, own: pd.DataFrame, others: Sequence[Scenario], progress: Progress
) -> Table:
    predictions, refused = {result.scenario.name: own}, {}
    for scenario, report in stages(others, progress):
        try:
            predictions[scenario.name] = backtest(Result(result.dataset, scenario), report)
        except InputError as error:
            refused[scenario.name] = str(error)
    counts = {name: len(rows) for name, rows in predictions.items()}
    return _ranking_table(rank(predictions), counts, refused)


def _ranking_notes(rows: pd.DataFrame) -> list[str]:
    ranked = rows.dropna(subset="rank")
    if len(ranked) < 2:
        return []
    best = [f"“{name}”" for name in ranked.loc[ranked["rank"] == 1, "scenario"]]
    return [
        f"On the {counted(int(ranked['count'].iat[0]), 'deal')} that every ranked scenario "
        f"predicts, {listed(best)} missed least ({ranked['typical_miss'].iat[0]:.2f})."
    ]


def _sentence(result: Result, found: Score) -> str:
    if not found.predictions:
        return (
            f"No deal can be predicted: none has {FEWEST_EARLIER} earlier deals that count in its "
            f"range of bands{', and enough in all to fit the model' * result.scenario.is_modelled}."
        )
    return (
        f"Made from earlier deals alone, {counted(found.predictions, 'prediction')} typically "
        f"missed by a factor of {found.typical_miss:.2f} and ran {_bias_words(found)}; "
        f"{found.coverage:.0%} of prices fell between the predicted quartiles, where half "
        f"should, and {found.coverage_80:.0%} in the 80% interval."
    )


def _score_figures(found: Score) -> dict[str, float]:
    return dict(zip((column.name for column in _SCORES), found, strict=True))


def _method_name(result: Result) -> str:
    return _TITLES[method_of(result.scenario)]


def _scores_table(result: Result, predictions: pd.DataFrame) -> Table:
    method = _method_name(result)
    scores = {f"{method}, all bands": score(predictions)}
    for at, licence in enumerate(band_groups(result)):
        scores[f"{method}, {bands_text(licence)}"] = score(predictions[predictions["group"] == at])
    if len(lately := recent(predictions)):
        scores[f"{method}, since {RECENT_FROM}"] = score(lately)
    rows = [{"predictor": name} | _score_figures(each) for name, each in scores.items()]
    return Table("Scores", (_PREDICTOR, *_SCORES), pd.DataFrame(rows))


def _estimator_tables(by_method: Mapping[str, pd.DataFrame], own: pd.DataFrame) -> list[Table]:
    """Each estimator beside the median, in all years and then in recent ones."""
    entrants = {name: (rows, "predicted") for name, rows in by_method.items()}
    if "regression" in own:
        entrants["regression"] = own, "regression"
    interval = (
        f"The {percent_text(Options.level)} interval for the change, from resampling countries."
    )
    columns = (
        _PREDICTOR,
        *_SCORES[:-2],
        _SCORES[-1],
        Column(
            "median_mean_miss",
            "Median's mean miss (×)",
            "amount",
            "The median's mean miss on the same deals.",
        ),
        Column(
            "change",
            "Change",
            "percent",
            "How much larger the log of the mean miss is than the median's.",
        ),
        Column("change_low", "Change from", "percent", interval),
        Column("change_high", "Change up to", "percent", interval),
    )
    tables, by_median = [], by_method["median"]
    periods = {"Estimators": by_median, f"Estimators since {RECENT_FROM}": recent(by_median)}
    for title, deals in periods.items():
        duels = {name: duel(rows, deals, column) for name, (rows, column) in entrants.items()}
        rows = [
            {"estimator": name, "predictor": _TITLES[name]}
            | _score_figures(each.score)
            | {"median_typical_miss": each.median.typical_miss}
            | {"median_mean_miss": each.median.mean_miss, "change": each.change}
            | {"change_low": each.interval.low, "change_high": each.interval.high}
            for name, each in duels.items()
            if each.score.predictions
        ]
        tables.append(Table(title, columns, pd.DataFrame(rows)))
    return tables


def _model_notes(estimators: pd.DataFrame) -> Iterator[str]:
    for row in estimators.to_dict("records"):
        if row["estimator"] == COUNTRY_ADJUSTED and not np.isnan(row["change_low"]):
            clear = row["change_low"] * row["change_high"] > 0
            yield (
                f"On the {counted(row['count'], 'deal')} that both predict, the country-adjusted "
                f"model's mean miss is {row['mean_miss']:.2f} and the median's is "
                f"{row['median_mean_miss']:.2f}: a difference that "
                f"{'holds' if clear else 'does not hold'} when the countries are resampled."
            )


def _recent_notes(predictions: pd.DataFrame) -> Iterator[str]:
    if 0 < len(lately := recent(predictions)) < len(predictions):
        yield f"Since {RECENT_FROM} the predictions have run {_bias_words(score(lately))}."


def _bias_words(found: Score) -> str:
    return f"{percent(found.bias - 1)} {'high' if found.bias >= 1 else 'low'}"


def _contest_table(result: Result, both: pd.DataFrame) -> Table:
    """The estimate and the regression, on the deals that both predict."""
    rows = [
        {"predictor": name} | _score_figures(score(both, column))
        for name, column in ((_method_name(result), "predicted"), ("Regression", "regression"))
    ]
    columns = _PREDICTOR, *_SCORES[:-2]
    return Table("Regression in the back-test", columns, pd.DataFrame(rows))


def _ranking_table(ranking: Ranking, counts: Mapping[str, int], why: Mapping[str, str]) -> Table:
    """`counts` is how many deals each scenario predicts alone; `why` explains any with none."""
    rows = pd.DataFrame(
        [{"scenario": n, "notes": ""} | _score_figures(each) for n, each in ranking.scores.items()]
        + [
            {"scenario": name, "notes": why.get(name, "Too few predictions in common to rank")}
            for name in (*ranking.unranked, *why)
        ],
        columns=["rank", "scenario", *(column.name for column in _SCORES), "own_count", "notes"],
    )
    rows["rank"] = rows["typical_miss"].astype(float).round(12).rank(method="min")
    rows["own_count"] = rows["scenario"].map(counts)
    columns = (
        Column("rank", "Rank", "whole"),
        Column("scenario", "Scenario"),
        Column("count", "Deals in common", "whole", "The deals on which every scenario is scored."),
        *_SCORES[1:],
        Column("own_count", "Predictions alone", "whole", "How many it can make in all."),
        *([NOTES] if ranking.unranked or why else []),
    )
    return Table("Scenarios ranked", columns, rows, key="scenario", muted="notes")


def _predictions_table(result: Result, predictions: pd.DataFrame) -> Table:
    positions, unit = predictions["position"].to_numpy(), price_unit(result.currency)
    bands = np.array([bands_text(each) for each in band_groups(result)], dtype=object)
    rows = predictions.drop(columns=["position", "group", "day"]).assign(
        award_date=result.dataset.texts("award_date")[positions],
        bands=bands[predictions["group"].to_numpy()],
        ratio=predictions["predicted"] / predictions["actual"],
    )
    columns = (
        *map(column_for, ("id", "award_date")),
        Column("bands", "Bands"),
        Column("earlier", "Earlier deals", "whole", "The deals that the prediction is made from."),
        Column(
            "actual",
            f"Actual ({unit})",
            "price",
            "The deal's price, adjusted to its own date and term.",
        ),
        Column("predicted", f"Predicted ({unit})", "price"),
        Column("ratio", "Predicted ÷ actual", "amount"),
        Column("q1", "Lower quartile", "price"),
        Column("q3", "Upper quartile", "price"),
        Column("low", "80% from", "price"),
        Column("high", "80% up to", "price"),
        *([Column("regression", "Regression", "price")] if "regression" in rows else []),
    )
    return Table("Predictions", columns, rows, key="id")


def _backtest_chart(rows: pd.DataFrame, currency: str) -> Chart:
    """From `_predictions_table`."""
    unit, actual, predicted = price_unit(currency), rows["actual"], rows["predicted"]

    def describe(at: int) -> str:
        prices = (
            f"{n.capitalize()}: {shown(rows[n].iat[at], 'price')}" for n in ("actual", "predicted")
        )
        return "\n".join([f"{rows['id'].iat[at]}, {unit}", *prices])

    def draw(axes: Axes, palette: Palette) -> Sequence[Marks]:
        ticks = price_ticks(actual)
        set_log_prices(axes, price_ticks(predicted))
        set_log_prices(axes, ticks, "x")
        ends = [min(ticks), max(ticks)]
        axes.plot(ends, ends, color=palette.muted, linewidth=1, label="No miss")
        groups = sorted(rows.groupby("bands"), key=lambda group: float(str(group[0]).split()[0]))
        for at, (bands, part) in enumerate(groups):
            colour, marker = palette.groups[at % len(palette.groups)], series_marker(at)
            draw_dots(
                axes, part["actual"], part["predicted"], colour, str(bands), marker, len(rows)
            )
        axes.set(xlabel=f"Actual, {unit} (log scale)", ylabel=f"Predicted, {unit}")
        legend_above(axes, palette, 5)
        return [Marks(actual.to_numpy(), predicted.to_numpy(), describe, rows["id"].tolist())]

    return Chart("Each deal's price against its prediction", draw)


BACKTEST = Analysis(
    "backtest",
    "Back-test",
    backtest_finding,
    question="How well would the method have predicted past awards?",
    how=f"Each deal with at least {FEWEST_EARLIER} earlier deals in its bands is predicted from "
    "those alone, for its own date and term. No deal is predicted from others of its own "
    "award.",
    scenarios="all",
)
