import numpy as np
import pytest

from valuation import InputError, estimate
from valuation.analysis.influence import influence


def test_each_row_is_the_valuation_without_those_deals(deals, reference, ruled):
    found = influence(estimate(deals, reference, ruled))
    for field, left in (("id", found.deals), ("country", found.countries)):
        for row in (0, 1, len(left.names) // 2, -1):
            without = estimate(deals[deals[field] != left.names[row]], reference, ruled)
            assert left.estimates[row] == pytest.approx(without.summary["estimate"], rel=1e-9)
            assert left.totals[row] == pytest.approx(without.total, rel=1e-9)
        assert (np.diff(np.abs(left.totals - found.total)) <= 1e-3).all()


def test_a_licence_that_would_drop_out_gives_no_total(value):
    deals = [{"id": "a"}, {"id": "b", "price": 3000}, {"id": "only", "band_mhz": 3500}]
    high = {"name": "H", "bands": [3000, 4000], "population": 1}
    left = influence(value(deals, (), {"population": 1}, high)).deals
    assert left.names.tolist() == ["only", "a", "b"]
    assert left.totals == pytest.approx([np.nan, 20 * (3 + 1), 20 * (1 + 1)], nan_ok=True)


def test_a_trend_through_too_many_values_is_refused(value):
    deals = [{"award_date": str(2000 + n % 20)} for n in range(301)]
    with pytest.raises(InputError, match=r"301 benchmarks.*Clear the trend date"):
        influence(value(deals, (), {"population": 1}, trend_date="2010"))
