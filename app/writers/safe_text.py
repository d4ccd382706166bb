"""Users' text stays text when a spreadsheet opens a CSV file or takes a paste."""

import re

_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_NEGATIVE_NUMBER = re.compile(r"-\d[\d,]*(\.\d+)?(e[+-]?\d+)?%?", re.ASCII)


def safe_text(text: str) -> str:
    """The text, behind an apostrophe if a spreadsheet would take it for a formula.

    Text that only looks guarded already gains one too, so that a reader can always remove exactly
    one. Negative numbers are left alone.
    """
    return f"'{text}" if _FORMULA.match(text) and not _NEGATIVE_NUMBER.fullmatch(text) else text
