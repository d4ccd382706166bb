import pytest

from valuation.wording import listed


@pytest.mark.parametrize(
    ("words", "options", "text"),
    [
        ("", {}, ""),
        ("A", {}, "A"),
        ("ABC", {"most": 3}, "A, B and C"),
        ("ABCD", {"most": 3}, "A, B and 2 others"),
        ("AB", {"joiner": "or"}, "A or B"),
        (["A, 1", "B, 2", "C, 3"], {"separator": "; "}, "A, 1; B, 2; and C, 3"),
    ],
)
def test_a_list_names_the_first_few_and_counts_the_rest(words, options, text):
    assert listed(words, **options) == text
