import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from valuation.arrays import coded_texts, not_empty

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


@pytest.mark.parametrize(
    ("cells", "expected"), [([0, 2018], [True, True]), (["", "AUS"], [False, True])]
)
def test_an_array_that_is_not_of_objects_has_its_empty_texts_found(cells, expected):
    assert not_empty(np.array(cells)).tolist() == expected
