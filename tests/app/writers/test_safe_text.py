import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from app.writers.safe_text import safe_text


@pytest.mark.parametrize("text", ["=A1", "+1", "-1+1", "-", "@x", "\t=1", "\r=1", "'=1", "''-5"])
def test_a_formula_gains_an_apostrophe(text):
    assert safe_text(text) == "'" + text


@pytest.mark.parametrize("text", ["", "a=b", "'tis", "-5", "-1,234.50", "-2.50%", "-1.5e-13"])
def test_other_text_and_negative_numbers_are_left_alone(text):
    assert safe_text(text) == text


@given(st.text("'=+-@\t\r5a", max_size=5))
def test_removing_one_apostrophe_undoes_it(text):
    assert re.sub(r"^'(?='*[=+\-@\t\r])", "", safe_text(text)) == text
