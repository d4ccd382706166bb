"""The workbook: a working model, in which every step of the valuation is a live formula."""

import io
import re
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError

from app.tables.fingerprint import fingerprint
from app.writers.workbook import inputs
from app.writers.workbook.about import draw_about, guide_grid
from app.writers.workbook.adjusted import adjusted_grid
from app.writers.workbook.assumptions import assumptions_grid, conventions_grid
from app.writers.workbook.bills import bill_grids
from app.writers.workbook.charts import CHARTS, draw_charts
from app.writers.workbook.checks import allocation_verdict, checks_grid, verdict
from app.writers.workbook.drawing import NAVY, Painter
from app.writers.workbook.grid import MOST_GRID_ROWS, Cell, Grid
from app.writers.workbook.lean import with_used_figures
from app.writers.workbook.licences import licence_workings_grid
from app.writers.workbook.lookups import lookups_grid
from app.writers.workbook.packages import packages_grid
from app.writers.workbook.results import allocation_grid, cautions, results_grid
from app.writers.workbook.rows import licence_blocks
from app.writers.workbook.rules import left_out_grid, rules_grid
from app.writers.workbook.weights import weights_grid
from app.writers.workbook.workings import dates_grid, workings_grid
from app.writers.workbook.years import years_sheet
from db import Contents
from valuation import InputError, Result, Scenario
from valuation.progress import Progress, between, unwatched

__all__ = ["write_workbook"]

# The sheets in order, by the colour of their tabs: inputs, the main line, and its support.
_TABS = {
    "#E3B505": ("assumptions", "licences", "rules", "omitted", "deals", "holdings", "reference"),
    NAVY: ("workings", "adjusted", "weights", "results", "bills", "allocation", "charts", "checks"),
    "#A6ADB7": ("targets", "held", "packages", "dates", "lookups", "years", "conventions", "guide"),
}
_CHARTS_NOTE = "The estimates, the totals, and each licence's value by year."
_LEAN_NOTE = "Only the study's figures that this workbook uses. Formulas find a figure by its key."


def write_workbook(
    contents: Contents,
    scenario: Scenario,
    path: Path,
    study_name: str,
    progress: Progress = unwatched,
    *,
    lean: bool = False,
) -> None:
    """If `lean`, it carries only the reference figures that it uses."""
    progress(0, "Valuing")
    result = contents.result(scenario)
    carried = with_used_figures(contents, result) if lean else contents
    if carried is not contents:
        result = carried.result(scenario)
    _check_size(result)
    mark = fingerprint(contents, scenario)
    banner = verdict(mark)
    grids = _grids(result, banner, between(progress, 0, 0.1))
    named = f"{study_name}, scenario" if study_name else "Scenario"
    lines = f"{named} “{scenario.name}”. {contents.notice}", cautions(result)
    for name in grids.keys() & {"results", "bills"}:
        caption = "\n".join(filter(None, (*lines, grids[name].caption)))
        grids[name] = replace(grids[name], banner=banner, caption=caption.strip())
    if carried is not contents:
        grids["reference"] = replace(grids["reference"], note=_LEAN_NOTE)
    tabs = {
        name: colour
        for colour, names in _TABS.items()
        for name in names
        if name in grids or name == "charts"
    }
    notes = [
        (grids[name].title, grids[name].note) if name in grids else (CHARTS, _CHARTS_NOTE)
        for name in tabs
    ]
    cells, done = sum(grid.count * len(grid.columns) for grid in grids.values()), 0

    def advance(count: int) -> None:
        nonlocal done
        done += count
        progress(0.15 + 0.65 * done / cells, "Writing the formulas")

    output = io.BytesIO()
    with TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        book = Workbook(output, {"tmpdir": scratch, "use_zip64": True})
        painter = Painter(book, f"Exported from MHzPop as {mark}")
        draw_about(painter, contents, carried, scenario, study_name, banner, notes)
        for name, colour in tabs.items():
            progress(0.1, "Laying out the sheets")
            if name in grids:
                painter.draw(grids[name], advance)
            else:
                draw_charts(painter, result, grids, banner)
            book.worksheets()[-1].set_tab_color(colour)
        book.get_worksheet_by_name(grids["results"].title).activate()
        _define_names(book, grids, banner)
        try:
            book.close()
        except FileCreateError as error:
            raise error.args[0] from None  # The OSError, such as a full disk.
    path.write_bytes(output.getvalue())
    progress(1, "Saved")


def _check_size(result: Result) -> None:
    pairs = sum(map(len, licence_blocks(result)))
    weights = (
        len(result.licences) * int(result.counted_deals.sum()) * inputs.has_model(result.scenario)
    )
    for count, what in (
        (result.dataset.count, "deals"),
        (len(result.dataset.holdings), "holdings"),
        (len(result.dataset.reference), "reference figures"),
        (pairs, "pairs of a licence and a deal in its bands"),
        (weights, "weights of a deal in an estimate"),
    ):
        if count > MOST_GRID_ROWS:
            raise InputError(
                f"The study has {count:,} {what}, which is more than a sheet can hold. "
                "Export to .csv."
            )


def _grids(result: Result, banner: Cell, progress: Progress) -> dict[str, Grid]:
    scenario, dataset = result.scenario, result.dataset
    deals = inputs.deals_grid(result)
    reference = inputs.reference_grid(dataset.reference, scenario)
    years = years_sheet(result)
    lookups, adjusted = lookups_grid(result, years.years), adjusted_grid(result, years)
    sheets = (
        assumptions_grid(result),
        inputs.licences_grid(result),
        rules_grid(result),
        left_out_grid(scenario),
        deals,
        inputs.holdings_grid(dataset.holdings),
        reference,
        workings_grid(result, lookups),
        adjusted,
        weights_grid(result),
        results_grid(result, adjusted, progress),
        replace(allocation_grid(result), banner=allocation_verdict()),
        licence_workings_grid(result, years, adjusted),
        *bill_grids(result),
        packages_grid(result),
        dates_grid(result, years),
        lookups,
        years.grid,
        conventions_grid(scenario, reference, years.last_years),
    )
    grids = {grid.prefix: grid for grid in sheets if grid}
    grids["checks"] = replace(checks_grid(result, grids), banner=banner)
    return grids | {"guide": guide_grid(grids)}


def _define_names(book: Any, grids: dict[str, Grid], banner: Cell) -> None:
    """Name each assumption and convention, and each column that a formula names."""
    formulas = [banner.formula, *(cell.formula for cell in grids["checks"]["here"].values)]
    for grid in grids.values():
        formulas += [each.formula for each in grid.columns]
        if grid.one_page:  # Its last row has formulas of its own.
            formulas += [c.formula for e in grid.columns for c in e.values if isinstance(c, Cell)]
        for row, _, cell in grid.named_cells():
            formulas.append(cell.formula)
            book.define_name(cell.name, grid.cell("value", row))
    used = set(re.findall(r"\w+", " ".join(formulas).replace(".", "_")))
    for prefix, grid in grids.items():
        for name in grid.places:
            if f"{prefix}_{name}" in used:
                book.define_name(f"{prefix}_{name}", grid.area(name))
    book.define_name("reference_figures", grids["reference"].area("key", to="value"))
