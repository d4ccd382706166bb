"""What a calculator is: inputs, examples, and a function from the one to an answer."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from types import SimpleNamespace
from typing import NamedTuple

import numpy as np

from app.calculators.answer import Answer
from app.calculators.inputs import Input
from valuation.errors import InputError

Values = SimpleNamespace  # An attribute an input; None for a blank or one that is not in use.


class Example(NamedTuple):
    title: str
    texts: Mapping[str, str]  # As typed. Inputs that it leaves out have their defaults.


@dataclass(frozen=True, eq=False)
class Calculator:
    name: str
    title: str
    purpose: str
    citation: str
    inputs: tuple[Input, ...]
    examples: tuple[Example, ...]  # It opens on the first.
    work: Callable[[Values], Answer]
    mode: str = ""  # The choice that decides which other inputs are used.

    def input(self, name: str) -> Input:
        return next(each for each in self.inputs if each.name == name)

    def inputs_for(self, texts: Mapping[str, str]) -> list[Input]:
        mode = texts.get(self.mode) or (self.input(self.mode).default if self.mode else "")
        return [each for each in self.inputs if each.used_in(mode)]

    def read(
        self, texts: Mapping[str, str], *, fractions: bool = False
    ) -> tuple[Values, list[InputError]]:
        """The values, and what is wrong with each that cannot be used.

        A rate without a percent sign is a percentage, or with `fractions` a fraction.
        """
        values, problems = dict.fromkeys(each.name for each in self.inputs), []
        for each in self.inputs_for(texts):
            try:
                values[each.name] = each.read(texts.get(each.name, ""), fractions)
            except InputError as error:
                problems.append(error)
        return Values(**values), problems

    def answer(self, values: Values) -> Answer:
        """Raises `InputError` if the values do not go together."""
        try:
            with np.errstate(over="raise", divide="raise", invalid="raise"):
                return self.work(values)
        except ArithmeticError:
            raise InputError(
                "These rates, compounded over so many years, give numbers too large or too small "
                "to work with."
            ) from None
