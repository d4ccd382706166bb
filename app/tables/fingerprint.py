"""A short hash of a study's inputs, which ties a figure in circulation to the study behind it.

Published fingerprints must stay valid, so what is hashed can never change. Blank columns and
settings at their defaults are left out, so that a later release can add either.
"""

import hashlib
import json
import unicodedata
import weakref
from datetime import date
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from app.tables.printable import printable
from valuation.arrays import Texts
from valuation.inputs.fields import is_given
from valuation.inputs.reference import FIGURE_KEY
from valuation.inputs.scenario import Scenario
from valuation.progress import Progress, reported, unwatched

if TYPE_CHECKING:
    from db import Contents

_ROWS_AT_ONCE = 20_000  # Few enough to take little memory, and for a new edit to cancel it soon.
_digests: dict[int, str] = {}


def fingerprint(contents: "Contents", scenario: Scenario, progress: Progress = unwatched) -> str:
    """Such as 3F9A-12C4-77B0. The order of rows and the spacing of text make no difference."""
    parts = [
        _table_digest(contents.deals, ["id"], progress),
        _table_digest(contents.reference, FIGURE_KEY, progress),
        json.dumps(_canonical(scenario.model_dump(exclude_defaults=True)), sort_keys=True),
    ]
    if len(contents.holdings):
        parts.append(_table_digest(contents.holdings, ["id"], progress))
    digest = hashlib.sha256("\n".join(parts).encode()).hexdigest().upper()
    return f"{digest[:4]}-{digest[4:8]}-{digest[8:12]}"


def _table_digest(table: pd.DataFrame, key: list[str], progress: Progress) -> str:
    """Remembered for as long as the table lives: a study's tables are replaced, never edited."""
    if id(table) not in _digests:
        # Who entered a figure is not an input, and an import may change it.
        names = sorted(
            name for name in table.columns if name != "origin" and is_given(table[name]).any()
        )
        order = table[key].reset_index(drop=True).sort_values(key).index.to_numpy()
        digest = hashlib.sha256()
        for name in names:
            digest.update(name.encode())
            for start in reported(range(0, len(order), _ROWS_AT_ONCE), progress, ""):
                cells = np.asarray(table[name])[order[start : start + _ROWS_AT_ONCE]]
                digest.update(f"\t{_cells_text(cells)}".encode())
            digest.update(b"\n")
        _digests[id(table)] = digest.hexdigest()
        weakref.finalize(table, _digests.pop, id(table), None)
    return _digests[id(table)]


def _cells_text(cells: Texts) -> str:
    codes, distinct = pd.factorize(cells)
    canonical = _number if distinct.dtype.kind in "fiu" else _text
    # A missing number has the code -1, and so takes the last of these.
    texts = np.array([*map(canonical, distinct.tolist()), ""], dtype=object)
    return "\t".join(texts[codes].tolist())


def _number(value: float) -> str:
    """To the 16 digits that a workbook keeps. Adding 0.0 turns -0 into 0."""
    return f"{value + 0.0:.16g}"


def _text(text: str) -> str:
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", printable(text))
    return " ".join(text.split())


def _canonical(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: _canonical(item) for name, item in value.items()}
    if isinstance(value, tuple):
        return [_canonical(item) for item in value]
    if isinstance(value, float):
        return _number(value)
    return _text(str(value)) if isinstance(value, str | date) else value
