"""The trend of adjusted prices over award dates."""

from typing import NamedTuple

import numpy as np

from valuation.arrays import Floats, Numbers

FEWEST_FOR_TREND = 3


class TrendLine(NamedTuple):
    """log price = intercept + slope × decimal year."""

    slope: float
    intercept: float

    def price_at(self, time: Numbers) -> Floats:
        return np.asarray(np.exp(self.intercept + self.slope * time))


def theil_sen(times: Floats, prices: Floats) -> TrendLine | None:
    """The median slope between pairs, on logs; None without three prices on two dates."""
    if len(times) < FEWEST_FOR_TREND or times.min() == times.max():
        return None
    logs = np.log(prices)
    earlier, later = np.nonzero(times[:, None] < times)
    slope = float(np.median((logs[later] - logs[earlier]) / (times[later] - times[earlier])))
    return TrendLine(slope, float(np.median(logs - slope * times)))
