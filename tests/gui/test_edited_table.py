"""The table of deals keeps what an edit left alone, and must show what a new table would."""

import numpy as np
import pytest
from PySide6.QtCore import Qt

from app.gui.widgets.table_model import TableModel
from app.tables.deals import deals_table
from db import Change, Contents
from tests.random_edits import random_change
from valuation.arrays import same_memory
from valuation.engine.dataset import Dataset
from valuation.engine.result import Result
from valuation.inputs.deals import deal_table


@pytest.fixture
def contents(deals, reference, scenario):
    """Its first eight deals are two awards' lots."""
    rows = deal_table(deals[deals["term_years"] > 0][:20])
    rows.loc[:7, ["country", "currency", "award_date", "area"]] = "AUS", "AUD", "2015", "North"
    rows.loc[:7, ["award", "band_mhz", "population"]] = [
        ["First", 700, 2e6],
        ["Second", 700, 1e6],
    ] * 4
    return Contents().changed(Change("Load", deals=rows, figures=reference, scenarios=(scenario,)))


def table_of(contents, earlier=None):
    result = Result(Dataset(contents.deals, contents.reference), contents.scenario())
    return deals_table(result, earlier)


def arranged(qapp, table, column, words, opened):
    model = TableModel(qapp)
    model.set_table(table)
    model.sort([each.name for each in table.columns].index(column), Qt.SortOrder.DescendingOrder)
    model.set_filter(words)
    model.set_opened(opened)
    return model


def cells(model):
    columns = range(model.columnCount())
    return [[model.text(row, at) for at in columns] for row in range(model.rowCount())]


@pytest.mark.parametrize(
    ("column", "words"), [("id", ""), ("price", ""), ("award", "aus"), ("status", "north")]
)
def test_after_any_edits_it_shows_what_a_new_one_does(qapp, contents, column, words):
    random, table = np.random.default_rng(len(column)), table_of(contents)
    view = column, words, {table.rows["key"].iat[-1]}
    kept = arranged(qapp, table, *view)
    for _ in range(12):
        contents = contents.changed(random_change(random, contents))
        kept.set_table(table_of(contents, kept.table))
        assert cells(kept) == cells(arranged(qapp, table_of(contents), *view))


def test_an_edit_to_a_price_copies_no_other_field(contents):
    before = table_of(contents)
    edited = contents.changed(Change("Edit", deals=contents.deals[:1].assign(price=1e9)))
    after = table_of(edited, before)
    copied = [
        name
        for name in contents.deals
        if not same_memory(np.asarray(before.rows[name]), np.asarray(after.rows[name]))
    ]
    assert before.outline and copied == ["price"]


def test_a_summary_stands_for_its_rows_in_the_order_shown(qapp, contents):
    model = arranged(qapp, table_of(contents), "price", "", set())
    deals = contents.deals
    lots = {name: deals[:8][deals["award"][:8] == name] for name in ("First", "Second")}
    by_price = [rows.sort_values("price", ascending=False, kind="stable") for rows in lots.values()]
    groups = [*by_price, *(deals[row : row + 1] for row in range(8, len(deals)))]
    groups.sort(key=lambda rows: -rows["price"].sum())
    assert model.spelt_out(model.order).tolist() == [row for rows in groups for row in rows.index]
