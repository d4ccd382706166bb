"""Each analysis as a `Finding`, for the window, the commands and the report alike.

Every function raises `InputError` with a plain sentence where its analysis cannot be made, and
takes a `progress` callback.
"""

from app.findings.backtest import backtest_finding
from app.findings.cohorts import cohorts_finding
from app.findings.comparison import comparison_finding
from app.findings.finding import Finding
from app.findings.influence import influence_finding
from app.findings.regression import regression_finding
from app.findings.sensitivity import sensitivity_finding
from app.findings.trend import trend_finding
from app.findings.uncertainty import uncertainty_finding

__all__ = [
    "Finding",
    "backtest_finding",
    "cohorts_finding",
    "comparison_finding",
    "influence_finding",
    "regression_finding",
    "sensitivity_finding",
    "trend_finding",
    "uncertainty_finding",
]
