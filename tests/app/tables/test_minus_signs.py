import pandas as pd

from app.tables.formats import typeset
from app.tables.table import Column, Table
from app.writers.clipboard import clipboard_html, clipboard_text


def test_only_a_number_s_sign_becomes_a_minus():
    assert typeset("-1.5 (-2%) DEU-2015-700, 1e-12 - so") == "−1.5 (−2%) DEU-2015-700, 1e-12 - so"


def test_what_may_be_pasted_into_a_spreadsheet_keeps_the_hyphen():
    table = Table("", (Column("change", "Change", "percent"),), pd.DataFrame({"change": [-0.5]}))
    assert table.cells() == [["−50.00%"]]
    for text in (clipboard_text(table), clipboard_html(table), table.as_text()):
        assert "-50" in text
