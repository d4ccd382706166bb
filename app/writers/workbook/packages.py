"""The Packages sheet: each row's share of its package's price, or why it has none."""

import numpy as np

from app.tables.workbook_layout import YES
from app.writers.workbook.formulas import deal_link, given_or, moved_steps, or_missing, quantity
from app.writers.workbook.grid import (
    MISSING,
    Grid,
    GridColumn,
    fixed,
    marking_missing,
    serials,
    step,
)
from app.writers.workbook.rows import Runs
from valuation.arrays import Floats, Ints, Texts
from valuation.engine.dataset import Dataset
from valuation.engine.result import Result
from valuation.inputs.choices import PACKAGE_SPLITS
from valuation.inputs.packages import disagreements

_UNSPLIT, _NO_RESERVE = "Package not split: ", "not every row has a reserve price"
_AMOUNTS = ("price", "annual_fee", "other_costs")


def has_packages(dataset: Dataset) -> bool:
    return "package" in dataset.fields_in_use


def has_fixed_split(result: Result, *splits: str) -> bool:
    return has_packages(result.dataset) and result.scenario.package_split in splits


def of_package(dataset: Dataset, column: str, otherwise: str) -> str:
    """A deal's cell on Packages, or `otherwise` if it is in none."""
    if not has_packages(dataset):
        return otherwise
    place = "{lookups.package_place}"
    return f'IF({place}="",{otherwise},INDEX(packages_{column},{place}))'


def whole_reserves(dataset: Dataset) -> Floats:
    """Each deal's reserve price, or the sum of its package's."""
    reserve, (rows, packages) = dataset.numbers("reserve_price").copy(), dataset.packages
    reserve[rows] = np.bincount(packages, reserve[rows])[packages]
    return reserve


def _sheet_order(dataset: Dataset) -> tuple[Ints, Ints]:
    """The deals that are in a package, each package's side by side; and their packages."""
    rows, packages = dataset.packages
    order = np.argsort(packages, kind="stable")
    return rows[order], packages[order]


def _reasons(result: Result) -> Texts:
    assert result.inputs.split is not None
    reasons = result.inputs.split.reasons
    return np.where(reasons == "", "", _UNSPLIT + reasons)


def packages_grid(result: Result) -> Grid | None:
    dataset, split = result.dataset, result.inputs.split
    if split is None:
        return None
    (deal, package), choice = _sheet_order(dataset), PACKAGE_SPLITS[result.scenario.package_split]
    runs, reserve = Runs("package", package, ""), dataset.numbers("reserve_price")[deal]
    has_reserves, refused = "reserve_price" in dataset.fields_in_use, split.reasons[deal]
    help = choice.words
    if choice.name == "reserve" and has_reserves:
        wrong = np.any([*disagreements(dataset.texts, deal, package).values()], axis=0)
        unusable = (np.bincount(package) == 1) | (np.bincount(package, wrong) > 0)
        refused = np.where(unusable[package], refused, "")
        weights = np.where((refused == "") & (reserve > 0), reserve, np.nan)
        formula = 'IF(AND({refused}="",N({deals.reserve_price})>0),{deals.reserve_price},'
        weight = step("weight", "Weight", "amount", f'{formula}"{MISSING}")', weights, help)
    else:
        weights = split.weights[deal]
        weight = fixed("weight", "Weight", "amount", marking_missing(weights), help)
    identity, place = deal_link(dataset, deal)
    # fmt: off
    columns = [
        step("name", "Package", "text", '{deals.package}&""', dataset.texts("package")[deal]),
        identity,
        fixed("no", "Deal no.", "year", deal + 1),
        place,
        fixed("package", "Package ends at place", "year", runs.last + 1,
              "A package's rows must stay side by side."),
        weight,
        runs.so_far("weights", "Weights", "amount", "{weight}", weights),
        quantity("package_share", or_missing(f"{{weight}}/{runs.at_last('packages_weights')}"),
                 result.inputs.package_share[deal], role="result"),
        fixed("refused", "MHzPop refused a split because", "text", refused,
              "A reason that no edit here can mend."),
        step("unsplit", "Why it has no share", "text", 'IF(ISNUMBER({package_share}),"",'
             f'"{_UNSPLIT}"&IF({{refused}}="","{_NO_RESERVE}",{{refused}}))',
             _reasons(result)[deal]),
        *_agreement_steps(dataset, deal, runs),
    ]
    if has_reserves:
        columns += [
            runs.so_far("reserves", "Reserve prices", "whole", given_or("deals.reserve_price"),
                        reserve),
            step("reserve", "Whole reserve price", "whole", runs.at_last("packages_reserves"),
                 whole_reserves(dataset)[deal], "What the least premium is measured against."),
        ]
    # fmt: on
    return Grid("Packages", "packages", f"{help} Do not sort this sheet.", columns)


def _agreement_steps(dataset: Dataset, deal: Ints, runs: Runs) -> list[GridColumn]:
    """A package is one purchase, so each row must repeat the amounts and the date of its last."""
    values = {name: dataset.given_or(name, 0.0) for name in _AMOUNTS}
    values = {name: v for name, v in values.items() if name in dataset.fields_in_use}
    values["award_date"] = serials(dataset.award_day)
    last = runs.at_last("packages_deals_row")
    tests = ",".join(f"N({{deals.{name}}})<>N(INDEX(deals_{name},{last}))" for name in values)
    differs = np.any([v[deal] != v[deal][runs.last] for v in values.values()], axis=0)
    help = "1 if its price, fee, other costs or date is not that of its package's last row."
    return [step("differs", "Disagrees", "year", f"--OR({tests})", differs.astype(int), help)]


def unsplit_steps(result: Result, deal: Ints) -> list[GridColumn]:
    """On Adjusted: why each deal's package is left out."""
    if not has_packages(result.dataset):
        return []
    formula = of_package(result.dataset, "unsplit", '""')
    return [step("unsplit", "Why it has no share", "text", formula, _reasons(result)[deal])]


def package_lookups(result: Result) -> list[GridColumn]:
    """On Look-ups: each deal's place on Packages, and what any fixed weights were found from."""
    dataset, inputs = result.dataset, result.inputs
    if not has_packages(dataset):
        return []
    deal, places = _sheet_order(dataset)[0], np.full(dataset.count, np.nan)
    places[deal] = np.arange(len(deal)) + 1
    columns = [fixed("package_place", "Place on Packages", "year", places)]
    if not has_fixed_split(result, "fit", "ratios"):
        return columns
    # A fit looks only at the awards that have a package.
    used = np.isin(dataset.awards, dataset.awards[deal]) | has_fixed_split(result, "ratios")
    watched = {
        "Whole price": ("{workings.whole_price}", result.steps.whole_price),
        "Bandwidth": ("{deals.mhz}", inputs.mhz),
        "Population": ("{workings.covered_population}", inputs.covered_population),
        "Included": (f'--({{deals.include}}="{YES}")', np.where(dataset.excluded, 0.0, 1.0)),
    }
    if has_fixed_split(result, "ratios"):
        factors = result.steps.deal_annuity_factor
        watched["Annuity factor"] = "{workings.deal_annuity_factor}", factors
    if has_fixed_split(result, "ratios") and (groups := result.scenario.band_groups):
        # The bands are compared at this licence's start, even if it has no deals of its own.
        number, start = result.scenario.licences.index(groups[0]) + 1, serials(groups[0].start)
        watched["Start compared at"] = f"INDEX(targets_start,{number})", np.full(len(used), start)
    return [*columns, *moved_steps(watched, used)]
