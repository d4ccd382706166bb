import pandas as pd
import pytest

from app.tables.table import Column, Table
from app.writers.export import export_table


@pytest.mark.parametrize("name", ["out.csv", "out.xlsx"])
def test_a_shown_table_is_exported_with_the_notice(tmp_path, name):
    rows = pd.DataFrame({"year": [1, "Total"], "share": [0.25, 1.0], "key": ["a", "b"]})
    table = Table("Shares", (Column("year", "Year", "whole"), Column("share", "", "percent")), rows)
    export_table(table, path := tmp_path / name, "Illustrative")
    found = pd.read_csv(path) if name == "out.csv" else pd.read_excel(path, engine="calamine")
    assert found.fillna("").astype({"year": str}).to_dict("list") == {
        "year": ["1", "Total"],
        "share": [0.25, 1.0],
        "notice": ["Illustrative", ""],
    }
