"""MHzPop beside LibreOffice, bare numpy, bare matplotlib and bare imports, in one run.

    python tests/benchmarks/speed.py [DEALS ...]

Prints the Markdown table in docs/performance.md. Needs Linux or macOS.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median
from time import perf_counter

from libreoffice import recalculation_times
from studies import made_up_study

from db import Study

HERE = Path(__file__).parent
STARTS = 7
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
    ("WACC change to repainted page", "assumption"),
    ("Bare matplotlib: plot its chart and draw", "replot"),
    ("Bare matplotlib: draw alone", "redraw"),
    ("Change ÷ plot and draw", "assumption", "replot"),
    ("Change ÷ draw alone", "assumption", "redraw"),
    ("Sort the deals", "sort"),
    ("Filter them", "filter"),
    ("Scroll them", "scroll"),
    ("Edit one, to repainted page", "edit"),
    ("Start to estimates in the window", "start"),
    ("Start to their chart", "chart"),
    ("Bare imports", "imports"),
    ("Start to estimates ÷ imports", "start", "imports"),
    ("`mhzpop import` of the deals, from CSV", "import"),
    ("`mhzpop export` of the workbook", "export"),
)


def python(*args):
    start = perf_counter()
    done = subprocess.run([sys.executable, *map(str, args)], check=True, stdout=subprocess.PIPE)
    return perf_counter() - start, done.stdout


def measure(deals, folder):
    path = folder / "study.mhzpop"
    os.environ["MHZPOP_HOME"] = str(folder / "home")
    Study.create(path, made_up_study(deals)).close()
    # Taken in turns, so that a busy moment slows both alike.
    starts = [[python("-c", code, path)[0] for code in STARTS_OF.values()] for _ in range(STARTS)]
    found = dict(zip(STARTS_OF, map(median, zip(*starts, strict=True)), strict=True))
    found |= json.loads(python(HERE / "in_process.py", path)[1])
    found["slower"] = max(found["year_end"], found["daily"])
    table, empty, model = (folder / name for name in ("deals.csv", "empty.mhzpop", "model.xlsx"))
    python("-m", "app", "export", path, table, "--table", "deals")
    Study.create(empty).close()
    found["import"] = python("-m", "app", "import", empty, table)[0]
    found["export"] = python("-m", "app", "export", path, model)[0]
    if times := recalculation_times(model, runs=3):
        found["libreoffice"] = median(times)
    return found


def cell(found, names):
    if not found.keys() >= set(names):
        return "not run"
    if len(names) == 2:
        return f"{found[names[0]] / found[names[1]]:,.2f}"
    seconds = found[names[0]]
    return f"{seconds:.2f} s" if seconds >= 1 else f"{seconds * 1000:.3g} ms"


def main():
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # An installed program has its bytecode.
    sizes, results = [int(size) for size in sys.argv[1:]] or [150, 15_000, 150_000], []
    for deals in sizes:
        with tempfile.TemporaryDirectory() as folder:
            results.append(measure(deals, Path(folder)))
    lines = [
        ["Deals", *(f"{size:,}" for size in sizes)],
        ["---", *["---:"] * len(sizes)],
        *([title, *(cell(found, names) for found in results)] for title, *names in ROWS),
        ["Peak memory of the window", *(f"{found['memory']:,.0f} MB" for found in results)],
    ]
    print("\n".join(f"| {' | '.join(line)} |" for line in lines))


if __name__ == "__main__":
    main()
