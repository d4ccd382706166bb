import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from valuation.arrays import coded_texts, group_numbers, not_empty

# numpy's kind of text makes a new object each time, even of an empty text.
WORDS = st.sampled_from(["", "AUS", "NZL", "2018", "Côte d'Ivoire"])
TEXTS = st.lists(WORDS | WORDS.map(np.str_))


@given(TEXTS, st.sampled_from([1, 2, -1]))
@example([], 1)
def test_equal_texts_are_alike_whether_or_not_they_are_one_object(texts, step):
    cells, listed = np.array(texts, dtype=object)[::step], texts[::step]
    in_order = list(dict.fromkeys(listed))
    codes, distinct = coded_texts(cells)
    assert distinct.tolist() == in_order
    assert codes.tolist() == [in_order.index(text) for text in listed]
    assert not_empty(cells).tolist() == [len(text) > 0 for text in listed]


@given(st.lists(st.tuples(st.integers(-2, 1), WORDS, st.booleans(), st.integers(2020, 2022))))
def test_rows_that_are_alike_share_a_number(rows):
    kinds, in_order = (int, object, bool, np.int32), list(dict.fromkeys(rows))
    columns = [np.array([row[at] for row in rows], kind) for at, kind in enumerate(kinds)]
    assert group_numbers(*columns).tolist() == [in_order.index(row) for row in rows]


def test_rows_are_not_numbered_if_unlike_ones_could_share_a_number():
    with pytest.raises(OverflowError):
        group_numbers(np.array([0, 2**32]), np.array([2**32 - 1, 2**32 - 1]))


@pytest.mark.parametrize(
    ("cells", "expected"), [([0, 2018], [True, True]), (["", "AUS"], [False, True])]
)
def test_an_array_that_is_not_of_objects_has_its_empty_texts_found(cells, expected):
    assert not_empty(np.array(cells)).tolist() == expected
