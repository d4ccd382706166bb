"""Keeping a package whole, and its rows agreed, through edits to some of them."""

import numpy as np
import pandas as pd

from app.tables.formats import counted
from valuation.errors import InputError
from valuation.inputs.deals import DEAL_FIELDS
from valuation.inputs.packages import PACKAGE_FIELDS, package_problems

_ONE_BAND = "To drop one band, exclude it, or remove it in the package's form."


def whole_packages(deals: pd.DataFrame, rows: list[int]) -> list[int]:
    """These rows, and then the others of their packages."""
    names = deals["package"]
    chosen = names.isin(set(names.iloc[rows]) - {""}).to_numpy(copy=True)
    chosen[rows] = False
    return [*rows, *np.flatnonzero(chosen).tolist()]


def deletion_question(deals: pd.DataFrame, left: list[int]) -> str:
    """`left` are the rows of packages that would be left behind."""
    names = deals["package"].iloc[left].unique()
    which = f"package “{names[0]}”" if len(names) == 1 else counted(len(names), "package")
    return (
        f"You have selected only part of {which}. A package has one price, and the "
        f"{counted(len(left), 'row')} left behind would carry all of it.\n\n"
        f"Delete the whole of {'it' if len(names) == 1 else 'each'}? {_ONE_BAND}"
    )


def with_packages_kept(
    deals: pd.DataFrame, old_ids: list[str], edited: pd.DataFrame
) -> pd.DataFrame:
    """The edited deals, then their packages' other rows, given any new value that they share."""
    edited = edited.reset_index(drop=True)
    chosen = deals["id"].isin(old_ids)
    before = deals.iloc[np.flatnonzero(chosen)].set_index("id").loc[old_ids].reset_index()
    packages = before["package"]
    if not (edited["package"] != "").any() and not (packages != "").any():
        return edited
    affected = chosen | deals["package"].isin(set(packages) - {""})
    others = deals[affected & ~chosen]
    rows = pd.concat([edited, others], ignore_index=True)
    was_in = pd.concat([packages, others["package"]], ignore_index=True)
    in_several = ((was_in != "") & was_in.duplicated(keep=False)).iloc[: len(edited)]
    touched = []
    for name in ("package", *PACKAGE_FIELDS):
        new, old = edited[name], before[name]
        changed = (new != old) & ~(new.isna() & old.isna())
        touched += [name] * bool(changed.any())
        if not (changed := changed & in_several).any():
            continue
        values = new.groupby(packages).nunique(dropna=False)[packages[changed].unique()]
        if len(split := values.index[values > 1]):
            title = DEAL_FIELDS[name].title
            raise InputError(
                f"Package “{split[0]}” has one {title.lower()}, but its rows were given several.",
                name,
            )
        if name == "package" and len(freed := packages[changed & (new == "")]):
            raise InputError(
                f"Out of package “{freed.iloc[0]}”, a row would carry the whole price. {_ONE_BAND}",
                name,
            )
        shared = dict(zip(packages[changed], new[changed], strict=True))
        rows[name] = rows[name].mask(was_in.isin(shared), was_in.map(shared))
    # Only a row's joining a package can bring a new disagreement.
    if "package" in touched:
        check_packages(deals[~affected], rows)
    return rows if touched else edited


def check_packages(staying: pd.DataFrame, arriving: pd.DataFrame) -> None:
    """Refuse deals that disagree with the packages that they are in."""
    if names := set(arriving["package"]) - {""}:
        members = pd.concat([staying[staying["package"].isin(names)], arriving], ignore_index=True)
        if problems := package_problems(members):
            raise InputError(problems[0].message, problems[0].field)
