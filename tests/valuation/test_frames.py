import numpy as np
import pandas as pd
import pytest

from valuation.engine.frames import of_columns


@pytest.mark.parametrize("rows", [1, 3])
def test_a_table_of_columns_is_the_one_that_pandas_makes(rows):
    columns = {
        "licence": np.array(["700 MHz", "", "2 GHz"], dtype=object)[:rows],
        "count": np.array([4, 0, 9])[:rows],
        "total": np.array([1.5, np.nan, 2.0])[:rows],
    }
    expected, found = pd.DataFrame(columns), of_columns(columns)
    pd.testing.assert_frame_equal(found, expected, check_column_type=True, check_index_type=True)
    for table in found, expected:
        table.loc[0, ["licence", "total"]] = ["850 MHz", 3.0]
    pd.testing.assert_frame_equal(found, expected)
