"""What the rows of one package must have in common."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from valuation.arrays import Ints, Mask, Texts, first_of_group, group_numbers, not_empty
from valuation.inputs.deals import DEAL_FIELDS
from valuation.inputs.fields import Problem

PACKAGE_FIELDS = ("country", "award_date", "currency", "price", "annual_fee", "other_costs")


def package_rows(names: Texts) -> tuple[Ints, Ints]:
    """The rows that name a package, and for each a number from 0 that its package's rows share."""
    rows = np.flatnonzero(not_empty(names))
    return rows, group_numbers(names[rows])


def disagreements(field: Callable[[str], Texts], rows: Ints, packages: Ints) -> dict[str, Mask]:
    """For each of `PACKAGE_FIELDS`, the `rows` that differ in it from their package's first."""
    first = first_of_group(packages)[packages]
    found = {}
    for name in PACKAGE_FIELDS:
        values = field(name)[rows]
        if DEAL_FIELDS[name].numeric:
            values = np.where(np.isnan(values), 0, values)  # A blank fee is a fee of 0.
        found[name] = values != values[first]
    return found


def package_problems(deals: pd.DataFrame) -> list[Problem]:
    """Each row of a `deal_table` that disagrees with its package's first row, in row order."""

    def field(name: str) -> Texts:
        return np.asarray(deals[name])

    rows, packages = package_rows(field("package"))
    problems = [
        Problem(
            int(row),
            name,
            f"{DEAL_FIELDS[name].title} must be the same on every row of package "
            f"“{field('package')[row]}”, which is one purchase.",
        )
        for name, differs in disagreements(field, rows, packages).items()
        for row in rows[differs]
    ]
    return sorted(problems, key=lambda problem: problem.row)
