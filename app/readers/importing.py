"""Any mix of files, told apart by content, as one change to a study."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Literal

import pandas as pd

from app.readers.cells import Sheet
from app.readers.deals.planning import looks_like_deals, plan_deals
from app.readers.options import ImportOptions
from app.readers.plan import ImportPlan, Progress, part_of
from app.readers.scenario import is_scenario_file, read_scenario
from app.readers.sheets import read_bytes, read_sheets
from app.readers.workbook import is_model_workbook, plan_workbook
from app.tables.formats import counted
from db import Change, Contents
from valuation.errors import InputError
from valuation.reference import FIGURE_KEY

__all__ = ["ImportFile", "ImportOptions", "ImportPlan", "open_file", "plan_file", "plan_import"]

# In the order of import: deals come last, so that they are checked against the new figures.
_KINDS = ("workbook", "scenario", "reference", "deals")
_SET_FOR_FIGURES = ("series", "scale", "source", "edition")
_JSON = re.compile(rb'(\xef\xbb\xbf)?\s*(\[\s*\{|\{\s*")')


@dataclass(frozen=True)
class ImportFile:
    path: Path
    kind: Literal["workbook", "scenario", "reference", "deals"]
    sheets: list[Sheet] = field(default_factory=list)  # Of deals only.


def plan_import(
    contents: Contents,
    paths: Sequence[Path],
    options: ImportOptions = ImportOptions(),  # noqa: B008 (it is immutable)
    progress: Progress | None = None,
) -> ImportPlan:
    """One change for all the files. An InputError in any of them stops them all."""
    report = part_of(progress, 0, 1)
    files = []
    for done, path in enumerate(map(Path, paths)):
        report(0.2 * done / len(paths), f"Opening {path.name}")
        files.append(open_file(path, options))
    _refuse_unheeded(files, options)
    plans: list[ImportPlan] = []
    for done, file in enumerate(sorted(files, key=lambda file: _KINDS.index(file.kind))):
        if plans:
            contents = contents.changed(_with_stand_in_ids(plans[-1].change, done))
        step = part_of(progress, 0.2 + 0.8 * done / len(files), 0.2 + 0.8 * (done + 1) / len(files))
        plans.append(plan_file(contents, file, options, step))
    report(1, "Read")
    if len(plans) == 1:
        return plans[0]
    change = _combined(f"Import {counted(len(plans), 'file')}", [plan.change for plan in plans])
    return ImportPlan(change, tuple(message for plan in plans for message in plan.messages))


def open_file(path: Path, options: ImportOptions) -> ImportFile:
    """Read a file far enough to tell what it holds."""
    if _JSON.match(read_bytes(path)):
        return ImportFile(path, "reference")
    if is_scenario_file(path):
        return ImportFile(path, "scenario")
    if options.sheet is None and is_model_workbook(path):
        return ImportFile(path, "workbook")
    sheets = read_sheets(path, options.encoding)
    if not looks_like_deals(sheets):
        from app.readers.reference import looks_like_reference

        if options.series or "series" in options.values or looks_like_reference(sheets):
            return ImportFile(path, "reference")
    return ImportFile(path, "deals", sheets)


def plan_file(
    contents: Contents, file: ImportFile, options: ImportOptions, progress: Progress | None = None
) -> ImportPlan:
    values = {name: text for name, text in options.values.items() if name != "series"}
    options = replace(options, values=values, series=options.series or options.values.get("series"))
    if file.kind == "workbook":
        return plan_workbook(contents, file.path, options, progress)
    if file.kind == "scenario":
        return _plan_scenario(contents, file.path)
    if file.kind == "reference":
        from app.readers.reference import plan_reference

        return plan_reference(contents, file.path, options, progress)
    return plan_deals(contents, file.path.name, file.sheets, options, progress)


def _refuse_unheeded(files: list[ImportFile], options: ImportOptions) -> None:
    """A value that no file takes would be dropped without a word."""
    kinds = {file.kind for file in files}
    if "deals" in kinds:
        return
    for name in options.values:
        if "reference" not in kinds:
            raise InputError(f"--set {name} is for deals. Change a scenario in its own file.")
        if name not in _SET_FOR_FIGURES:
            raise InputError(
                f"--set {name} is not for reference figures, which take only "
                f"{', '.join(_SET_FOR_FIGURES)}. Give a currency with --unit COUNTRY=CURRENCY."
            )


def _plan_scenario(contents: Contents, path: Path) -> ImportPlan:
    scenario = read_scenario(path)
    replaces = any(other.name == scenario.name for other in contents.scenarios)
    licences = counted(len(scenario.licences), "licence")
    message = (
        f"{path.name}: scenario “{scenario.name}”, with {licences}"
        f", {'replaces the one of that name and ' * replaces}is now the active one."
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


def _combined(title: str, changes: list[Change]) -> Change:
    """The changes as one. Where two have the same deal, figure or scenario, the later wins."""
    deals = figures = None
    if tables := [change.deals for change in changes if change.deals is not None]:
        deals = pd.concat(tables, ignore_index=True)
        deals = deals[(deals["id"] == "") | ~deals["id"].duplicated(keep="last")]
    if tables := [change.figures for change in changes if change.figures is not None]:
        figures = pd.concat(tables, ignore_index=True).drop_duplicates(FIGURE_KEY, keep="last")
    scenarios = {scenario.name: scenario for change in changes for scenario in change.scenarios}
    activate = next((change.activate for change in reversed(changes) if change.activate), None)
    return Change(
        title, deals=deals, figures=figures, scenarios=tuple(scenarios.values()), activate=activate
    )
