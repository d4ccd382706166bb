import pytest

from app.tables.printable import printable


@pytest.mark.parametrize("character", "\x00\x07\x0b\x1b\x7f\x85\u2028\uffff")
def test_a_control_character_becomes_a_space(character):
    assert printable(f"é{character}東", keep_lines=True) == "é 東"


def test_lines_are_kept_only_on_request():
    assert printable("a\r\nb\tc\ud800") == "a b c "
    assert printable("a\r\nb\tc", keep_lines=True) == "a\nb\tc"
