import numpy as np
import pandas as pd
import pytest
from scipy import stats

from valuation import InputError, estimate
from valuation.analysis.backtest import backtest
from valuation.analysis.regression import regression
from valuation.analysis.regression_backtest import backtest_regression

FIRST_OF_BANDS = ["850 MHz", "1800 MHz", "2.5 GHz", "3.4 GHz"]


def observations(result, reference):
    """The regression's data, put together from the public tables."""
    rows = result.adjusted.query("licence in @FIRST_OF_BANDS and status == ''")
    at = [result.dataset.positions[deal] for deal in rows["id"]]
    rows = rows.assign(time=result.dataset.award_time[at], year=result.dataset.award_year[at])
    figures = reference.pivot(index=["country", "year"], columns="series", values="value")
    rows = rows.join(figures[["gdp_per_capita", "density"]], on=["country", "year"])
    x = np.column_stack(
        [
            *(rows["licence"] == name for name in FIRST_OF_BANDS),
            rows["time"] - 2020,
            np.log(rows["gdp_per_capita"] / 50_000),
            np.log(rows["density"] / 100),
        ]
    )
    return rows, x, np.log(rows["adjusted"].to_numpy()), figures


@pytest.mark.parametrize("pooling", ["deal", "country"])
def test_the_fit_matches_the_sandwich_formula(deals, fuller_reference, scenario, pooling):
    ruled = scenario.replace(selection={"one_value_per": pooling, "outliers": "iqr"})
    result = estimate(deals, fuller_reference, ruled)
    rows, x, y, figures = observations(result, fuller_reference)
    if pooling == "country":
        root = rows.groupby(["licence", "country"])["id"].transform("size").to_numpy() ** -0.5
        x, y = x * root[:, None], y * root
    coefficients = np.linalg.lstsq(x, y)[0]
    sums = pd.DataFrame(x * (y - x @ coefficients)[:, None]).groupby(rows["country"].values).sum()
    (n, k), clusters, bread = x.shape, len(sums), np.linalg.inv(x.T @ x)
    small_sample = clusters / (clusters - 1) * (n - 1) / (n - k)
    covariance = bread @ (sums.T @ sums).to_numpy() @ bread * small_sample

    found = regression(result)
    assert found.coefficients["coefficient"].to_numpy() == pytest.approx(coefficients)
    assert found.coefficients["standard_error"].to_numpy() == pytest.approx(
        np.diag(covariance) ** 0.5
    )
    gdp, density = figures.loc[("AUS", 2023), ["gdp_per_capita", "density"]]
    home = np.array(
        [1, 0, 0, 0, rows["time"].max() - 2020, np.log(gdp / 5e4), np.log(density / 100)]
    )
    reach = stats.t.ppf(0.95, clusters - 1) * (home @ covariance @ home) ** 0.5
    expected = np.exp(home @ coefficients + np.array([0, -reach, reach]))
    assert found.predictions[0][1:] == pytest.approx(expected)
    same_bands = result.licence("700 MHz").estimate / result.licences[0].estimate
    assert found.predictions[3].price == pytest.approx(expected[0] * same_bands, rel=1e-3)


def test_the_back_test_refits_on_earlier_deals(deals, fuller_reference, scenario):
    result = estimate(deals, fuller_reference, scenario)
    rows, x, y, _ = observations(result, fuller_reference)
    predictions = backtest(result)
    found = backtest_regression(result, predictions) / predictions["actual"]
    assert found.notna().sum() > 45
    for deal, ratio in zip(predictions["id"], found, strict=True):
        at = rows["id"].tolist().index(deal)
        earlier = (rows["time"] < rows["time"].iat[at]).to_numpy()
        if earlier.sum() < x[earlier, :4].any(axis=0).sum() + 3 + 10:
            assert np.isnan(ratio)
        else:
            fit = np.linalg.lstsq(x[earlier], y[earlier])[0]
            assert ratio == pytest.approx(np.exp(x[at] @ fit - y[at]))


def test_refusals_name_their_cause(deals, reference, fuller_reference, scenario):
    no_home = fuller_reference.query("not (series == 'density' and country == 'AUS')")
    same = fuller_reference.assign(value=lambda f: f["value"].where(f["series"] != "density", 7.0))
    few = scenario.replace(selection={"countries": ["DEU", "ITA", "SWE"]})
    for figures, settings, cause in (
        (reference, scenario, "needs GDP per capita and population density, which the study lacks"),
        (fuller_reference, few, "needs 17 from 5 countries, and has 22 from 3"),
        (no_home, scenario, "needs population density for Australia in 2023"),
        (same, scenario, "cannot tell"),
    ):
        with pytest.raises(InputError, match=cause):
            regression(estimate(deals, figures, settings))
