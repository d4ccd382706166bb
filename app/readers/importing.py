"""Any mix of files, told apart by content, as one change to a study."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Literal, get_args

import pandas as pd

from app.readers.deals.area_tables import joinable
from app.readers.deals.planning import looks_like_deals, plan_deals
from app.readers.files.cells import Sheet
from app.readers.files.sheets import read_bytes, read_sheets, without_collecting
from app.readers.holdings.planning import REGISTER, plan_holdings
from app.readers.holdings.recognising import has_prices, looks_like_holdings
from app.readers.holdings.register_files import is_spare_table, packed_register, register_table
from app.readers.options import ImportOptions
from app.readers.plan import ImportPlan, takes_over
from app.readers.reference.files import SET_FOR_FIGURES, holds_figures
from app.readers.reference.planning import plan_reference
from app.readers.reference.world_bank_json import looks_like_json
from app.readers.scenario import is_scenario_file, read_scenario
from app.readers.study import STUDY_PARTS, is_study_file, plan_study, read_study
from app.readers.workbook.reading import is_model_workbook, plan_workbook
from app.tables.formats import counted
from db import Change, Contents
from valuation.errors import InputError
from valuation.inputs.deals import DEAL_FIELDS
from valuation.inputs.holdings import HOLDING_FIELDS
from valuation.inputs.reference import FIGURE_KEY
from valuation.progress import Progress, between, stages, unwatched

# In the order of import: deals are checked against new figures, and holdings against new licences.
_Kind = Literal["study", "workbook", "scenario", "reference", "deals", "register", "holdings"]
_KINDS = get_args(_Kind)


@dataclass(frozen=True)
class ImportFile:
    path: Path
    kind: _Kind
    sheets: list[Sheet] = field(default_factory=list)  # Of deals, holdings and the register.
    area_tables: tuple[Sheet, ...] = ()  # Other files' areas and populations, for its lots.

    @property
    def name(self) -> str:
        return REGISTER if self.kind == "register" else self.path.name

    @property
    def has_holdings(self) -> bool:
        return self.kind in ("register", "holdings")


@without_collecting()
def plan_import(
    contents: Contents,
    paths: Sequence[Path],
    options: ImportOptions = ImportOptions(),  # noqa: B008 (it is immutable)
    progress: Progress = unwatched,
) -> ImportPlan:
    """One change for all the files. An InputError in any of them stops them all."""
    files = open_files(paths, options, between(progress, 0, 0.2))
    _refuse_unheeded(files, options)

    plans: list[ImportPlan] = []
    if any(file.kind == "holdings" for file in files):
        # Each value is for the files whose rows have such a field.
        others = {name: text for name, text in options.values.items() if not _is_held_only(name)}
    else:
        others = dict(options.values)
    for file, report in stages(files, between(progress, 0.2, 1)):
        if plans:
            contents = contents.changed(_with_stand_in_ids(plans[-1].change, len(plans)))
        own = options if file.has_holdings else replace(options, values=others)
        plans.append(plan_file(contents, file, own, report))
    progress(1, "Read")
    if len(plans) == 1:
        return plans[0]
    change = _combined(f"Import {counted(len(plans), 'file')}", [plan.change for plan in plans])
    return ImportPlan(change, tuple(message for plan in plans for message in plan.messages))


def open_files(
    paths: Sequence[Path], options: ImportOptions, progress: Progress, *, as_holdings: bool = False
) -> list[ImportFile]:
    """The files in the order of import, with those that are read together made one."""
    files = []
    for path, report in stages(paths, progress):
        report(0, f"Opening {path.name}")
        files.append(open_file(path, options, as_holdings=as_holdings))
    if register := [file for file in files if file.kind == "register"]:
        whole = replace(register[0], sheets=[sheet for file in register for sheet in file.sheets])
        files = [whole, *(file for file in files if file.kind != "register")]
    return sorted(_with_areas_joined(files, options), key=lambda file: _KINDS.index(file.kind))


def open_file(path: Path, options: ImportOptions, *, as_holdings: bool = False) -> ImportFile:
    """Read a file far enough to tell what it holds. A table in doubt is deals, or `as_holdings`."""
    if is_study_file(path):
        return ImportFile(path, "study")
    if (sheets := packed_register(path, options.encoding)) or is_spare_table(path):
        return ImportFile(path, "register", sheets)
    if looks_like_json(read_bytes(path)):
        return ImportFile(path, "reference")
    if is_scenario_file(path):
        return ImportFile(path, "scenario")
    if options.sheet is None and is_model_workbook(path):
        return ImportFile(path, "workbook")
    sheets = read_sheets(path, options.encoding)
    if any(map(register_table, sheets)):
        return ImportFile(path, "register", sheets)
    if looks_like_holdings(sheets, options):
        return ImportFile(path, "holdings", sheets)
    like_deals = looks_like_deals(sheets)
    if holds_figures(sheets, options, like_deals=like_deals):
        return ImportFile(path, "reference")
    is_held = as_holdings and not (like_deals and has_prices(sheets))
    return ImportFile(path, "holdings" if is_held else "deals", sheets)


def _with_areas_joined(files: list[ImportFile], options: ImportOptions) -> list[ImportFile]:
    """The files, with each table of areas given to the tables of lots that it can be joined to."""
    deals = [file for file in files if file.kind == "deals"]
    if len(deals) < 2:
        return files
    of_areas = [file for file in deals if not looks_like_deals(file.sheets)]
    tables = [sheet for file in of_areas for sheet in file.sheets]
    found = []
    for file in files:
        sheets = file.sheets if tables and file.kind == "deals" else []
        own = joinable(sheets, tables, options.mapping)
        found.append(replace(file, area_tables=own))
    used = {id(sheet) for file in found for sheet in file.area_tables}
    return [file for file in found if not any(id(sheet) in used for sheet in file.sheets)]


def plan_file(
    contents: Contents, file: ImportFile, options: ImportOptions, progress: Progress = unwatched
) -> ImportPlan:
    if file.kind == "study":
        parts = options.only or STUDY_PARTS
        return plan_study(contents, read_study(file.path), file.path.name, parts, options.fill_gaps)
    if file.kind == "workbook":
        return plan_workbook(contents, file.path, options, progress)
    if file.kind == "scenario":
        return _plan_scenario(contents, file.path)
    if file.kind == "reference":
        return plan_reference(contents, file.path, options, progress)
    if file.has_holdings:
        values = {name: text for name, text in options.values.items() if _is_for_holdings(name)}
        return plan_holdings(contents, file.name, file.sheets, replace(options, values=values))
    values = {name: text for name, text in options.values.items() if _is_for_deals(name)}
    options = replace(options, values=values, area_tables=file.area_tables)
    return plan_deals(contents, file.path.name, file.sheets, options, progress)


def _is_for_deals(name: str) -> bool:
    """A name that is nobody's counts too, so that the reader of deals lists the fields."""
    return name in DEAL_FIELDS or name not in SET_FOR_FIGURES


def _is_for_holdings(name: str) -> bool:
    return name in HOLDING_FIELDS or name not in (*DEAL_FIELDS, *SET_FOR_FIGURES)


def _is_held_only(name: str) -> bool:
    return name in HOLDING_FIELDS and name not in DEAL_FIELDS


def _refuse_unheeded(files: list[ImportFile], options: ImportOptions) -> None:
    """A value that no file takes would be dropped without a word."""
    kinds = {file.kind for file in files}
    if options.blocks and "deals" not in kinds:
        raise InputError("--blocks is for deals, and no file holds any.")
    if options.only and "study" not in kinds:
        raise InputError("--only is for importing another study, and no file is one.")
    if (options.groups or options.exclusions) and not kinds & {"holdings", "register"}:
        raise InputError("--group and --exclude are for holdings, and no file holds any.")
    for name in options.values:
        if ("deals" in kinds and _is_for_deals(name)) or (
            "holdings" in kinds and _is_for_holdings(name)
        ):
            continue
        if "register" in kinds and name in HOLDING_FIELDS:
            raise InputError(f"--set {name} is not for the register, which is read as published.")
        if _is_held_only(name):
            raise InputError(f"--set {name} is for holdings, and no file holds any.")
        if "reference" not in kinds and _is_for_deals(name):
            raise InputError(f"--set {name} is for deals. Change a scenario in its own file.")
        if "reference" not in kinds:
            raise InputError(
                f"--set {name} is for reference figures, and no file holds any. "
                "The scale of prices is --price-scale."
            )
        if name not in SET_FOR_FIGURES:
            raise InputError(
                f"--set {name} is not for reference figures, which take only "
                f"{', '.join(SET_FOR_FIGURES)}. Give a currency with --unit COUNTRY=CURRENCY."
            )


def _plan_scenario(contents: Contents, path: Path) -> ImportPlan:
    scenario = read_scenario(path)
    message = (
        f"{path.name}: scenario “{scenario.name}”, with "
        f"{counted(len(scenario.licences), 'licence')}, {takes_over(scenario, contents)}."
    )
    change = Change(f"Import {path.name}", scenarios=(scenario,), activate=scenario.name)
    return ImportPlan(change, (message,))


def _with_stand_in_ids(change: Change, file_number: int) -> Change:
    """An ID made up now could be one that a later file gives, which would then replace the deal."""
    if change.deals is None:
        return change
    ids = change.deals["id"]
    stand_ins = f"file {file_number}, deal " + ids.index.to_series().astype("str")
    return replace(change, deals=change.deals.assign(id=ids.where(ids != "", stand_ins)))


def _latest(tables: list[pd.DataFrame | None]) -> pd.DataFrame | None:
    """The tables' rows together, with only the last of each ID."""
    if not (given := [table for table in tables if table is not None]):
        return None
    rows = pd.concat(given, ignore_index=True)
    return rows[(rows["id"] == "") | ~rows["id"].duplicated(keep="last")]


def _combined(title: str, changes: list[Change]) -> Change:
    """The changes as one. Where two have the same deal, figure or scenario, the later wins."""
    figures = None
    if tables := [change.figures for change in changes if change.figures is not None]:
        figures = pd.concat(tables, ignore_index=True).drop_duplicates(FIGURE_KEY, keep="last")
    scenarios = {scenario.name: scenario for change in changes for scenario in change.scenarios}
    activate = next((change.activate for change in reversed(changes) if change.activate), None)
    return Change(
        title,
        deals=_latest([change.deals for change in changes]),
        holdings=_latest([change.holdings for change in changes]),
        remove_holdings=tuple(name for change in changes for name in change.remove_holdings),
        figures=figures,
        scenarios=tuple(scenarios.values()),
        activate=activate,
    )
