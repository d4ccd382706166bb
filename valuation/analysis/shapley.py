"""Splitting a change among its causes in a way that does not depend on their order."""

from collections import defaultdict
from collections.abc import Callable
from math import comb

import numpy as np

from valuation.arrays import Floats
from valuation.progress import Progress, reported, unwatched

MOST_EXACT = 8
SAMPLED_ORDERS = 64
_SEED = 1


def shapley_values(
    causes: int, value: Callable[[int], Floats], progress: Progress = unwatched
) -> Floats:
    """A row a cause: its effect on each of `value`'s figures, averaged over the orders of causes.

    Bit n of the number that `value` is given says whether cause n has been applied.
    """
    steps = _every_step(causes) if causes <= MOST_EXACT else _sampled_steps(causes)
    mixes = sorted({0} | {mix | bit << cause for mix, cause in steps for bit in (0, 1)})
    values = {mix: value(mix) for mix in reported(mixes, progress, "Valuing mixes of settings")}
    shares = np.zeros((causes, len(values[0])))
    for (mix, cause), weight in steps.items():
        shares[cause] += weight * (values[mix | 1 << cause] - values[mix])
    return shares


def _every_step(causes: int) -> dict[tuple[int, int], float]:
    """The share of all orders in which each cause comes straight after each mix of the others."""
    return {
        (mix, cause): 1 / (causes * comb(causes - 1, mix.bit_count()))
        for mix in range(1 << causes)
        for cause in range(causes)
        if not mix >> cause & 1
    }


def _sampled_steps(causes: int) -> dict[tuple[int, int], float]:
    """Each order is also taken backwards, so that undoing the change just reverses the signs."""
    random = np.random.default_rng(_SEED)
    orders = [random.permutation(causes).tolist() for _ in range(SAMPLED_ORDERS // 2)]
    steps: dict[tuple[int, int], float] = defaultdict(float)
    for order in (*orders, *(each[::-1] for each in orders)):
        mix = 0
        for cause in order:
            steps[mix, cause] += 1 / SAMPLED_ORDERS
            mix |= 1 << cause
    return steps
