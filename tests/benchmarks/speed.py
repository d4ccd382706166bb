"""MHzPop beside LibreOffice, bare numpy, bare matplotlib and bare imports, in one run.

    python tests/benchmarks/speed.py [DEALS ...]

Prints the first two tables in docs/performance.md. Needs Linux or macOS.
"""

import json
import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path
from statistics import median

from in_process import recalculation
from libreoffice import recalculation_times
from studies import made_up_study, national_study, one_award_study
from timing import duration, megabytes, print_table, taking_turns

from app.sample import create_sample
from db import Contents, Study
from valuation.engine.dataset import Dataset
from valuation.engine.result import Result

HERE = Path(__file__).parent
STARTS = 5
MOST_TO_EXPORT = 15_000  # With ten times as many, the workbook takes minutes to write and to load.
BARE_IMPORTS = (
    "import PySide6.QtWidgets, pandas, sqlalchemy, matplotlib.figure, "
    "matplotlib.backends.backend_qtagg, os; os._exit(0)"
)
# The real command, stopped as soon as it has painted its estimates, or their chart.
FIRST_PAINT = """
import os, sys
from app.cli import main
from {0} import {1}
paint = {1}.paintEvent
{1}.paintEvent = lambda *args: (paint(*args), os._exit(0))
main(sys.argv[1:])
"""
STARTS_OF = {
    "start": FIRST_PAINT.format("app.gui.widgets.table_view", "TableView"),
    "chart": FIRST_PAINT.format("matplotlib.backends.backend_qtagg", "FigureCanvasQTAgg"),
    "imports": BARE_IMPORTS,
}
# A row's title, then a figure in seconds, or two whose ratio it is.
ROWS = (
    ("Full recalculation", "year_end"),
    ("The same, `daily` timing", "daily"),
    ("LibreOffice's hard recalculation", "libreoffice"),
    ("LibreOffice ÷ the slower of ours", "libreoffice", "slower"),
    ("Bare numpy chain", "floor"),
    ("Full recalculation ÷ bare numpy", "year_end", "floor"),
    ("Change of the cost of capital (WACC) to repainted page", "assumption"),
    ("Bare matplotlib: plot its chart and draw", "replot"),
    ("Sort the deals", "sort"),
    ("Filter them", "filter"),
    ("Scroll them", "scroll"),
    ("Edit one's price, to repainted page", "edit"),
    ("The same, with a filter on", "filtered edit"),
    ("The same, for its award date", "date edit"),
    ("Start to estimates in the window", "start"),
    ("Start to their chart", "chart"),
    ("Bare imports", "imports"),
    ("`mhzpop import` of the deals, from CSV", "load"),
    ("`mhzpop export` of the workbook", "export"),
)


def python(*args):
    return subprocess.run(
        [sys.executable, *map(str, args)], check=True, stdout=subprocess.PIPE
    ).stdout


def measure(deals, folder):
    """`deals` is how many to make up, or None for the sample."""
    path = folder / "study.mhzpop"
    os.environ["MHZPOP_HOME"] = str(folder / "home")
    (Study.create(path, made_up_study(deals)) if deals else create_sample(path)).close()
    starts = {name: partial(python, "-c", code, path) for name, code in STARTS_OF.items()}
    found = taking_turns(STARTS, **starts)
    table, empty, model = (folder / name for name in ("deals.csv", "empty.mhzpop", "model.xlsx"))
    command = partial(python, "-m", "app")
    command("export", path, table, "--table", "deals")
    Study.create(empty).close()
    found |= taking_turns(1, load=partial(command, "import", empty, table))
    if (deals or 0) <= MOST_TO_EXPORT:
        found |= taking_turns(1, export=partial(command, "export", path, model))
        if times := recalculation_times(model, runs=3):
            found["libreoffice"] = median(times)
    found |= json.loads(python(HERE / "in_process.py", path))
    if not deals:
        del found["floor"]  # It splits packages by reserve prices, which the sample does not.
    return found | {"slower": max(found["year_end"], found["daily"])}


def special_studies():
    """Rows for a study that is all lots, beside one with none, and for the model's fit."""
    lots, deals = (Contents().changed(made(20_000)) for made in (one_award_study, national_study))
    counting = deals.deals[deals.result().counted_deals][:15_000]
    scenario = deals.scenario().replace(statistic="country_adjusted")
    works = {
        "20,000 lots in one award": recalculation(lots, "year_end"),
        "20,000 national deals": recalculation(deals, "year_end"),
        f"{len(counting):,} benchmarks, with the country-adjusted model fitted to them": lambda: (
            Result(Dataset(counting, deals.reference), scenario).summary
        ),
    }
    times = taking_turns(STARTS, **works)
    return [[name, duration(times[name]), f"{megabytes(works[name]):.0f} MB"] for name in works]


def cell(found, names):
    if not found.keys() >= set(names):
        return "not run"
    if len(names) == 2:
        return f"{found[names[0]] / found[names[1]]:,.1f}"
    return duration(found[names[0]])


def main():
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # An installed program has its bytecode.
    sizes, results = [int(size) for size in sys.argv[1:]] or [None, 15_000, 150_000], []
    for deals in sizes:
        with tempfile.TemporaryDirectory() as folder:
            results.append(measure(deals, Path(folder)))
    print_table(
        ["", *(f"{size:,} deals" if size else "Sample" for size in sizes)],
        [
            *([title, *(cell(found, names) for found in results)] for title, *names in ROWS),
            ["Peak memory of the window", *(f"{found['memory']:,.0f} MB" for found in results)],
        ],
    )
    print_table(["Full recalculation of", "Time", "Extra memory"], special_studies())


if __name__ == "__main__":
    main()
