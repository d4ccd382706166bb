"""The report of the 84-award study and of the sample, each through `mhzpop export`.

    python tests/benchmarks/report.py [CHECKOUT ...]

Prints the median time of the whole command, and how many charts the report has. Other
checkouts, such as an earlier release, are timed in turn with this one.
"""

import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path
from statistics import median
from zipfile import ZipFile

from timing import duration, print_table, seconds

HERE = Path(__file__).parents[2]
SMALL = [
    HERE / "tests/small_study" / name for name in ("deals.csv", "reference.csv", "scenario.toml")
]
RUNS = 11  # Single runs differ by up to a half.


def mhzpop(checkout, *arguments):
    """Run that checkout's command, and return how long it took."""
    command = [sys.executable, "-m", "app", *arguments]
    environment = os.environ | {"PYTHONPATH": str(checkout)}
    run = partial(subprocess.run, cwd=checkout, env=environment, check=True, capture_output=True)
    return seconds(lambda: run(command), 1)[0]


def main(folder, checkouts):
    os.environ["MHZPOP_HOME"] = str(folder / "home")
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # An installed program has its bytecode.
    studies = {}
    for at, checkout in enumerate(checkouts):
        small = studies["84 awards", checkout] = folder / f"small-{at}.mhzpop"
        mhzpop(checkout, "new", small)
        mhzpop(checkout, "import", small, *SMALL)
        sample = studies["Its sample", checkout] = folder / f"sample-{at}.mhzpop"
        mhzpop(checkout, "new", sample, "--sample")
    times = {key: [] for key in studies}
    for _ in range(RUNS):  # Taken in turns, so that a busy moment slows them alike.
        for (name, checkout), study in studies.items():
            spent = mhzpop(checkout, "export", study, study.with_suffix(".docx"))
            times[name, checkout].append(spent)
    rows = []
    for (name, checkout), study in studies.items():
        with ZipFile(study.with_suffix(".docx")) as report:
            charts = report.read("word/document.xml").count(b"<w:drawing>")
        spent = median(times[name, checkout])
        rows.append([f"{checkout}: {name}", duration(spent), str(charts), duration(spent / charts)])
    print_table(["Study", "Time", "Charts", "Time a chart"], rows)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name), [HERE, *map(Path, sys.argv[1:])])
