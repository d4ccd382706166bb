"""Users' text made fit for a label, a document or a terminal."""

import re

# Control characters, and what XML cannot hold. Tabs and line feeds are dealt with apart.
_UNPRINTABLE = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")
_BREAKS = re.compile(r"[\t\n]")


def printable(text: str, *, keep_lines: bool = False) -> str:
    """The text with a space for each control character. `keep_lines` spares tabs and lines."""
    text = _UNPRINTABLE.sub(" ", text.replace("\r\n", "\n").replace("\r", "\n"))
    return text if keep_lines else _BREAKS.sub(" ", text)
