"""The packages that have been read: their names, and that each goes in whole or not at all."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from itertools import count

import pandas as pd

from app.readers.deals.packages import UNNAMED
from app.readers.files.cells import cell_text
from app.readers.tabular.layout import Layout
from valuation.inputs.packages import package_problems


def package_names(deals: pd.DataFrame, before: pd.DataFrame, staying: pd.DataFrame) -> list[str]:
    """A name for each package that has none, and for each of two awards' "Package A".

    `before` is the study's row for each deal that has one, and `staying` the study's others.
    """
    names: list[str] = deals["package"].tolist()
    if not any(names):
        return names
    in_study = staying[staying["package"].isin(set(names) - {""})]
    rows = pd.concat([deals, in_study], ignore_index=True)
    countries, years = rows["country"].tolist(), rows["award_date"].str[:4].tolist()
    prices, winners, earlier = rows["price"].tolist(), rows["winner"], before["package"].tolist()
    members: dict[str, list[int]] = defaultdict(list)
    for row, name in enumerate(rows["package"].tolist()):
        members[name] += [row] * bool(name)
    taken = {*names, *staying["package"], *earlier}
    numbers: dict[str, count[int]] = defaultdict(lambda: count(2))
    for name, own in members.items():
        awards: dict[str, list[int]] = defaultdict(list)
        for row in own:
            awards[f"{countries[row]}-{years[row]}"].append(row)
        # With one price between them, they are one purchase with a slip in its country or date.
        paid = [price for award in awards.values() for price in {prices[row] for row in award}]
        is_reused = len(awards) > 1 and len(paid) == len(set(paid))
        if name.startswith(UNNAMED):
            awards = {next(iter(awards)): own}
        elif not is_reused:
            continue
        for award, group in awards.items():
            if group[-1] < len(deals):  # Otherwise the study has it, under this name.
                label = name if name[0] != UNNAMED else winners[group[0]] or "package"
                new = stem = f"{award}-{label}"
                while new in taken:
                    new = f"{stem}-{next(numbers[stem])}"
                taken.add(new)
                new = next(filter(None, (earlier[row] for row in group)), new)
                for row in group:
                    names[row] = new
    return names


def package_faults(
    layout: Layout,
    deals: pd.DataFrame,
    labels: list[str],
    staying: pd.DataFrame,
    causes: Mapping[tuple[int, str], str],
    overlong: Collection[int],
) -> dict[tuple[int, str], str]:
    """By deal and field, the rows that disagree, and the rest of any package with a bad row.

    `labels` are the packages' names as the sheet has them.
    """
    names: list[str] = deals["package"].tolist()
    if not any(names):
        return {}
    bad = {*(deal for deal, _ in causes), *overlong}
    read = deals[(deals["package"] != "") & ~deals.index.isin(list(bad))]
    in_study = staying[staying["package"].isin(set(read["package"]))]
    faults = {}
    for row, field, cause in package_problems(pd.concat([in_study, read], ignore_index=True)):
        if row >= len(in_study):
            deal = int(read.index[row - len(in_study)])
            is_known = names[deal] in in_study["package"].to_numpy()
            faults[deal, field] = cause + " The study has other rows of it." * is_known
    # A bad row's country or date cannot be trusted to say which "Package A" it is in.
    spoilt = {labels[deal]: deal for deal in bad}
    for deal in overlong:  # Its package's name may be in any cell.
        spoilt |= dict.fromkeys(map(cell_text, layout.sheet.rows[layout.rows[deal]]), deal)
    disputed = {names[deal]: deal for deal, _ in faults}
    at_fault = {*bad, *(deal for deal, _ in faults)}
    of_row = {
        layout.rows[deal]: (field, why) for (deal, field), why in (faults | {**causes}).items()
    }
    for deal, (name, label) in enumerate(zip(names, labels, strict=True)):
        other = spoilt.get(label, disputed.get(name))
        if name and other is not None and deal not in at_fault:
            place = layout.row_list([other])
            whole = f"Package “{name}” has a fault in {place}, and goes in whole or not at all."
            # The bands that one row was split into share its fault, which is told once.
            field, cause = of_row.get(layout.rows[deal], ("package", whole))
            faults[deal, field] = cause
    return faults
