"""What a spreadsheet's number format says about a number: 2.5 shown as €2.5m is 2,500,000."""

import operator
import re
from dataclasses import dataclass

from app.readers.files.cells import Cell, Formatted, Showing
from app.readers.values.money import MoneyUnit, currencies_of, money_unit
from app.readers.values.numbers import tidy
from valuation.errors import InputError

_TOKEN = re.compile(
    r'"(?P<quoted>[^"]*)"|\\(?P<escaped>.)|\[(?P<bracketed>[^\]]*)\]|[_*].'
    r"|(?P<digits>General|E[-+]|[0#?.,])|(?P<other>.)",
    re.IGNORECASE | re.DOTALL,
)
_CONDITION = re.compile(r"(<=|>=|<>|<|>|=) *(-?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?)")
_TESTS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}
_DECORATION = " ()+-@"


@dataclass(frozen=True)
class NumberFormat:
    """A format's sections, each after its condition, such as (">=", 1000), or None."""

    sections: tuple[tuple[tuple[str, float] | None, Showing], ...]

    def apply(self, number: float) -> float:
        for condition, showing in self.sections:
            if condition is None or _TESTS[condition[0]](number, condition[1]):
                return Formatted(number, showing) if any(showing) else number
        return number


def number_format(code: str) -> NumberFormat | None:
    """An Excel format code, unless it shows no more than the number."""
    sections: list[list[re.Match[str]]] = [[]]
    for token in _TOKEN.finditer(code):
        if token["other"] == ";":
            sections.append([])
        else:
            sections[-1].append(token)
    found = tuple((_condition(tokens), _showing(tokens)) for tokens in sections)
    return NumberFormat(found) if any(any(showing) for _, showing in found) else None


def unit_shown(showing: Showing) -> MoneyUnit | None:
    """The scale and the currency sign around the number. None if the words are something else."""
    unit = money_unit(f"{showing.before} {showing.after}")
    return unit if unit and len(unit.powers) < 2 else None


def sign_shown(cell: Cell) -> str:
    unit = unit_shown(cell.showing) if isinstance(cell, Formatted) else None
    return unit.sign if unit else ""


def power_shown(cell: Formatted) -> int | None:
    unit = unit_shown(cell.showing)
    return unit.powers[0] if unit and unit.powers else None


def stored_power(cell: Formatted, heading_power: int) -> int:
    """The power of ten that makes the stored number whole units.

    A scale, the format's or else the heading's, speaks of the number that is shown.
    """
    if not (power := power_shown(cell) or heading_power):
        return 0
    if power < cell.showing.hidden:
        raise InputError(
            f"The cell's number format divides it by {10**cell.showing.hidden:,}, but its scale is "
            f"given as {10**power:,}. Give it a plain format."
        )
    return power - cell.showing.hidden


def _condition(tokens: list[re.Match[str]]) -> tuple[str, float] | None:
    for token in tokens:
        if found := _CONDITION.fullmatch(token["bracketed"] or ""):
            return found[1], float(found[2])
    return None


def _showing(tokens: list[re.Match[str]]) -> Showing:
    places = [at for at, token in enumerate(tokens) if (token["digits"] or "").strip(".,")]
    if not places or any(re.fullmatch("[dhsy]", token["other"] or "", re.I) for token in tokens):
        return Showing()  # Of text, a date or a time.
    digits = "".join(token["digits"] or "" for token in tokens[places[0] :])
    # A comma that no digit follows divides by a thousand.
    hidden = 3 * len(re.findall(r",(?=,*(?:\.|$))", digits))
    showing = Showing(_words(tokens[: places[0]]), _words(tokens[places[-1] + 1 :]), hidden)
    points = [at for at in range(places[0], places[-1]) if _words([tokens[at]]) == "."]
    if points and (unit := unit_shown(showing)) and any(unit.powers):
        # A point written as text, as in 0\.00,"lakh", moves the number without a comma.
        return showing._replace(hidden=hidden + sum(at > points[-1] for at in places))
    return showing


def _words(tokens: list[re.Match[str]]) -> str:
    words = ""
    for token in tokens:
        # [$€-407] is a currency sign and a locale.
        sign = re.match(r"\$([^-]*)", token["bracketed"] or "")
        words += token["quoted"] or token["escaped"] or token["other"] or ""
        words += f" {sign[1]} " if sign and currencies_of(sign[1]) else ""
    return tidy(words).strip(_DECORATION)
