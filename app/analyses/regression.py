"""Whether a regression agrees with the benchmarks."""

from typing import Any

import numpy as np
import pandas as pd

from app.analyses.analysis import Analysis
from app.analyses.backtest import regression_contest
from app.analyses.finding import Finding, above_or_below, result_notes, shared_bands_notes
from app.charts.spans import RowSpan, spans_chart
from app.tables.columns import LICENCE, P_VALUE, interval_columns, price_column
from app.tables.estimates import bands_text, estimate_column
from app.tables.formats import counted, listed, percent_text, shown
from app.tables.table import Column, Table
from valuation.analysis.backtest import backtest
from valuation.analysis.regression import (
    LEVEL,
    ORIGIN_DENSITY,
    ORIGIN_GDP,
    ORIGIN_YEAR,
    SERIES,
    TERMS,
    Regression,
    regression,
)
from valuation.analysis.regression_backtest import with_regression
from valuation.engine.result import Result
from valuation.errors import InputError
from valuation.inputs.countries import country_name
from valuation.inputs.reference import series_noun
from valuation.progress import Progress, between, unwatched

_TERM_TITLES = {
    "award_date": f"Award date, in years from {ORIGIN_YEAR}",
    "gdp_per_capita": f"Log of GDP per capita ÷ US${ORIGIN_GDP:,}",
    "density": f"Log of density ÷ {ORIGIN_DENSITY} people a km²",
}


def regression_finding(result: Result, progress: Progress = unwatched) -> Finding:
    """A refusal for want of reference figures has the field `reference`."""
    progress(0, "Fitting the regression")
    found = regression(result)
    beside, coefficients = _regression_table(result, found), _coefficients_table(found)
    tables = [beside, coefficients]
    notes = [*result_notes(result), *shared_bands_notes(result), *_cautions(result, found)]
    figures: dict[str, Any] = {
        "count": found.deals,
        "countries": found.countries,
        "r_squared": found.r_squared,
        "licences": beside.rows,
        "coefficients": coefficients.rows,
        "backtest": None,
    }
    try:
        predictions = backtest(result, between(progress, 0.1, 0.9))
    except InputError as error:
        notes.append(f"There is no back-test. {error}")
    else:
        predictions = with_regression(result, predictions, between(progress, 0.9, 1))
        if contest := regression_contest(result, predictions):
            tables.append(contest.table)
            notes.append(contest.sentence)
            figures["backtest"] = contest.figures
    chart = spans_chart(
        "The regression beside the estimate",
        beside.rows,
        result.currency,
        [RowSpan(f"Regression's {percent_text(LEVEL)} interval", "low", "high")],
        {"estimate": "Estimate", "prediction": "Regression"},
    )
    sentence, lacking = _sentence(result, found, beside), SERIES if found.lacking else ()
    return Finding(sentence, tuple(tables), (chart,), figures, tuple(notes), lacking)


def _sentence(result: Result, found: Regression, table: Table) -> str:
    fit = f"A regression on {counted(found.deals, 'deal')} from {found.countries} countries"
    rows = table.rows.dropna()
    if not len(rows):
        return f"{fit} has no estimate to be set beside."
    inside = rows["estimate"].between(rows["low"], rows["high"]).sum()
    level = percent_text(LEVEL)
    held = f"estimates, and its {level} intervals contain {inside} of those {len(rows)} estimates"
    if len(rows) == 1:
        held = f"estimate, which is {'inside' if inside else 'outside'} its {level} interval"
    return (
        f"{fit} puts prices in {country_name(result.scenario.home)} "
        f"{above_or_below(rows['difference'])} the {held}."
    )


def _cautions(result: Result, found: Regression) -> list[str]:
    day = result.scenario.trend_date
    when = f"the trend date, {shown(day, 'date')}" if day else "the date of the latest award"
    notes = [
        f"It predicts a geometric mean at {when}, with home's {found.figures_year} GDP per capita "
        "and density."
    ]
    if found.extrapolated:
        terms = [series_noun(n) if n in SERIES else "date" for n in found.extrapolated]
        notes.append(f"That is beyond the deals' range of {listed(terms)}, so it is extrapolated.")
    if found.lacking:
        lacking = counted(found.lacking, "deal")
        notes.append(f"It leaves out {lacking} for want of GDP per capita or density.")
    return notes


def _regression_table(result: Result, found: Regression) -> Table:
    rows = pd.DataFrame(
        {
            "licence": each.licence.licence.name,
            "estimate": each.licence.estimate or np.nan,
            "prediction": each.price,
            "low": each.low,
            "high": each.high,
            "difference": each.price / (each.licence.estimate or np.nan) - 1,
        }
        for each in found.predictions
    )
    interval = f"The regression's {percent_text(LEVEL)} interval."
    columns = (
        LICENCE,
        estimate_column(result),
        price_column("prediction", "Regression", result.currency),
        *interval_columns(interval),
        Column(
            "difference", "Difference", "percent", "How far the regression is above the estimate."
        ),
    )
    return Table("Regression beside the estimate", columns, rows, key="licence")


def _coefficients_table(found: Regression) -> Table:
    terms = [f"Bands {bands_text(each)}" for each in found.groups]
    rows = found.coefficients.copy()
    rows.insert(0, "term", terms + [_TERM_TITLES[name] for name in TERMS])
    columns = (
        Column("term", "Term"),
        Column(
            "coefficient", "Coefficient", "price", "The term's effect on the log of adjusted price."
        ),
        Column(
            "standard_error",
            "Standard error",
            "price",
            "The coefficient's likely error, allowing for the likeness of one country's deals.",
        ),
        P_VALUE,
    )
    return Table("Coefficients", columns, rows)


REGRESSION = Analysis(
    "regression",
    "Regression",
    regression_finding,
    question="Does a regression agree?",
    how="As a cross-check, the log of adjusted price is regressed on bands, award date, GDP per "
    "capita and population density.",
    main_chart="by_licence",
)
