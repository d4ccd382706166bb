"""A dataset reuses what it read from the columns that an edit left alone."""

import numpy as np
import pandas as pd
import pytest

from db import Change, Contents
from tests.random_edits import random_change
from valuation.engine.dataset import Dataset
from valuation.engine.result import Result
from valuation.inputs.deals import deal_table
from valuation.inputs.reference import reference_table


@pytest.mark.parametrize("seed", range(3))
def test_a_result_after_any_edits_is_that_of_a_fresh_start(deals, reference, scenario, seed):
    random, scenario = np.random.default_rng(seed), scenario.replace(deferred_start=True)
    contents = Contents().changed(
        Change(
            "Load",
            deals=deal_table(deals[deals["term_years"] > 0]),
            figures=reference_table(reference),
        )
    )
    dataset = Dataset(contents.deals, contents.reference, contents.holdings)
    for _ in range(15):
        contents = contents.changed(random_change(random, contents))
        dataset = dataset.with_tables(contents.deals, contents.reference, contents.holdings)
        kept = Result(dataset, scenario)
        fresh = Result(Dataset(contents.deals.copy(), contents.reference.copy()), scenario)
        for table in ("summary", "workings", "adjusted"):
            pd.testing.assert_frame_equal(
                getattr(kept, table), getattr(fresh, table), check_exact=True
            )


def test_an_edit_to_a_price_does_not_read_the_dates_again(deals):
    before = Contents().changed(Change("Load", deals=deal_table(deals)))
    after = before.changed(Change("Edit", deals=before.deals[:1].assign(price=1e9)))
    old = Dataset(before.deals, before.reference)
    new = old.with_tables(after.deals, after.reference, after.holdings)
    assert new.award_day is old.award_day
    assert (old.numbers("price")[0], new.numbers("price")[0]) == (deals["price"][0], 1e9)
