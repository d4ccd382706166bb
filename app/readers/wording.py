"""Names and rows of a file, as its messages list them."""

from collections.abc import Iterable, Sequence

from app.tables.formats import listed

_LONGEST_NAME = 60


def quoted(names: Iterable[str], most: int = 9) -> str:
    """The first few different names in quotation marks, and a count of the rest."""
    return listed((f"“{name[:_LONGEST_NAME]}”" for name in dict.fromkeys(names)), most)


def row_list(numbers: Sequence[int], most: int = 9) -> str:
    """As in "row 4" and "rows 4 and 7", or the first few and a count of the rest."""
    return f"row{'s' * (len(numbers) > 1)} {listed(map(str, numbers), most)}"
