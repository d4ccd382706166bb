import numpy as np
import pandas as pd
import pytest

from valuation import estimate

RULES = {
    "plain": {},
    "mean": {"statistic": "mean"},
    "q3 without outliers": {"statistic": "q3", "selection": {"outliers": "iqr"}},
    "by award": {
        "statistic": "geometric_mean",
        "selection": {"outliers": "sd", "outlier_limit": 1.2, "one_value_per": "award"},
    },
    "trend": {"trend_date": "2018", "selection": {"from_date": "2011"}},
    "trend by country": {
        "trend_date": "2020",
        "selection": {"outliers": "iqr", "outlier_limit": 0.5, "one_value_per": "country"},
    },
}


@pytest.fixture(params=RULES)
def ruled(request, scenario):
    """The sample's scenario, under each kind of statistic and rule."""
    return scenario.replace(**RULES[request.param])


@pytest.fixture
def result(deals, reference, scenario):
    return estimate(deals, reference, scenario)


@pytest.fixture
def fuller_reference(deals, reference):
    """The sample's figures, and made-up ones in the series that it lacks."""
    countries, random = deals["country"].unique(), np.random.default_rng(1)
    gdp, density = np.exp(random.normal([[10.5], [4]], 0.5, (2, len(countries))))
    rows = [
        pd.DataFrame({"series": name, "country": country, "year": year, "value": value})
        for year in range(2005, 2026)
        for name, country, value in (
            ("gdp_per_capita", countries, gdp * 1.02 ** (year - 2020)),
            ("density", countries, density),
            ("inflation", ["USA"], random.uniform(0, 0.06)),
            ("cash_flow_growth", ["AUS"], random.uniform(-0.05, 0.1)),
        )
    ]
    return pd.concat([reference, *rows], ignore_index=True)
