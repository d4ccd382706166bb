"""A result holds no reference cycle, so the window frees an old one as soon as it has a new one."""

import gc
import weakref

import pytest

import valuation


@pytest.fixture
def no_collector():
    gc.disable()
    yield
    gc.enable()


@pytest.mark.parametrize("statistic", ["median", "country_adjusted"])
def test_a_dropped_result_is_freed_at_once(deals, reference, scenario, statistic, no_collector):
    own_rules = scenario.licences[0].replace(selection={"outliers": "iqr"})
    scenario = scenario.replace(statistic=statistic, licences=[own_rules, *scenario.licences[1:]])
    result = valuation.estimate(deals, reference, scenario)
    assert result.total > 0 and len(result.summary) and len(result.adjusted)
    parts = result, result.dataset, result.inputs, *result.licences
    references = [weakref.ref(part) for part in parts]
    del result, parts
    assert [each() for each in references] == [None] * len(references)
