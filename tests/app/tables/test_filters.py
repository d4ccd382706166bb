import numpy as np
import pandas as pd
import pytest

from app.tables.columns import money_column
from app.tables.filters import ColumnFilter, having
from app.tables.millions import in_millions
from app.tables.table import Column, Table


@pytest.mark.parametrize(
    ("word", "found", "not_found"),
    [
        ("700", ["700", "deu-2015-700", "700mhz", "700/800", "700.0"], ["3,700", "3700", "0.700"]),
        ("2600", ["2600, 3500"], ["26000", "2600.5"]),
        ("26", ["26 ghz."], ["26,000", "2026"]),
        ("germ", ["germany"], ["spain"]),
    ],
)
def test_a_number_matches_whole(word, found, not_found):
    assert having(word, found).all() and not having(word, not_found).any()


def test_a_blank_can_be_ticked_but_is_in_no_range():
    values = np.array([1.0, np.nan, 3.0])
    assert ColumnFilter(only=(np.nan,)).keeps(values).tolist() == [False, True, False]
    assert ColumnFilter(high=3, without=(1.0,)).keeps(values).tolist() == [False, False, True]


def test_only_money_is_put_in_millions_and_a_small_bill_is_not_zero():
    columns = (
        money_column("bill", "Bill", "CHF"),
        Column("people", "People (all)", "whole"),
    )
    rows = pd.DataFrame({"bill": [1_234_567_890, 4_200, -1e-7, "None"], "people": 5e6})
    table = in_millions(Table("Bills", columns, rows))
    assert [column.title for column in table.columns] == ["Bill (CHF m)", "People (all)"]
    assert [row[0] for row in table.cells()] == ["1,234.6", "0.0042", "0.0", "None"]
    assert table.cells()[0][1] == "5,000,000"
    small = Table("Bills", columns, rows[1:])
    assert in_millions(small) is small
