import math
from itertools import combinations

import numpy as np
import pytest

from valuation.analysis.price_trend import mann_kendall, moving_average


def test_tau_b_and_its_p_value_match_a_count_of_pairs(value):
    years, prices = [2010, 2010, 2012, 2013, 2015, 2016, 2018], [9, 7, 8, 5, 6, 3, 4]
    deals = [{"award_date": f"{y}-01-01", "price": p} for y, p in zip(years, prices, strict=True)]
    test = mann_kendall(value(deals).licences[0])
    pairs = combinations(zip(years, prices, strict=True), 2)
    score = sum(np.sign((y2 - y1) * (p2 - p1)) for (y1, p1), (y2, p2) in pairs)
    variance = (7 * 6 * 19 - 2 * 1 * 9) / 18  # one pair shares a date
    assert test.tau == pytest.approx(score / math.sqrt(21 * 20))
    assert test.p_value == pytest.approx(math.erfc(abs(score) / math.sqrt(2 * variance)))


def test_prices_that_halve_each_year(value):
    deals = [{"award_date": f"{2010 + n}-01-01", "price": 1000 / 2**n} for n in range(5)]
    test = mann_kendall(value(deals).licences[0])
    assert (test.tau, test.p_value, test.yearly_change) == pytest.approx((-1, 2 / 120, -0.5))


def test_too_few_benchmarks_have_no_test(value):
    assert np.isnan(mann_kendall(value([{}, {"award_date": "2021"}]).licences[0])).all()


def test_the_moving_average_is_centred_and_geometric():
    dates, average = moving_average(np.array([2013, 2010, 2011.5, 2020]), np.array([16, 1, 4, 7.0]))
    assert dates.tolist() == [2010, 2011.5, 2013, 2020]
    assert average == pytest.approx([2, 4, 8, 7])
