"""What `speed.py` measures inside one process, on one study. Prints seconds and MB as JSON."""

import gc
import json
import resource
import sys
import threading
import time
from itertools import count
from pathlib import Path
from statistics import median

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PySide6.QtCore import Qt
from timing import seconds, taking_turns

from app.charts.palette import LIGHT
from app.gui.launch import open_window, prepared_application
from valuation.arrays import group_numbers
from valuation.engine.dataset import Dataset
from valuation.engine.result import Result

RUNS = 15
LONGEST_PAUSE = 0.5  # seconds before the window starts its background work


def timed(work):
    return median(seconds(work, RUNS))


def recalculation(contents, timing):
    """The work from the study's tables to the estimates and the adjusted table. Nothing is kept."""
    scenario = contents.scenario().replace(timing=timing)

    def work():
        result = Result(Dataset(contents.deals, contents.reference, contents.holdings), scenario)
        return result.summary, result.adjusted

    return work


def floor(result):
    """The bare chain, with every look-up, date and grouping already done, and no workings."""
    steps, dataset, r, z = result.steps, result.dataset, 0.0849, 0.025
    price, mhz, term = dataset.numbers("price"), dataset.numbers("mhz"), dataset.term
    people, (packaged, packages) = result.inputs.covered_population, dataset.packages
    reserve = dataset.numbers("reserve_price")[packaged]
    corrections = [e.steps.roll_factor / (1 + z) ** e.roll.years for e in result.licences]
    benchmarks = [group_numbers(dataset.first_lots[e.positions]) for e in result.licences]

    def annuity(years):
        return (1 - ((1 + z) / (1 + r)) ** years) / (r - z)

    def work():
        paid, covered = price.copy(), mhz * people
        paid[packaged] *= reserve / np.bincount(packages, reserve)[packages]
        first = paid / covered * steps.conversion_factor / annuity(term)
        for each, correction, lots in zip(result.licences, corrections, benchmarks, strict=True):
            rolled = first[each.positions] * (1 + z) ** each.roll.years * correction
            weights = covered[each.positions]
            combined = np.bincount(lots, rolled * weights) / np.bincount(lots, weights)
            quartiles = np.quantile(combined * annuity(each.licence.term), [0.25, 0.5, 0.75])
            np.sum(quartiles[1] * each.coverage.held_mhz * each.coverage.people)

    return work


def measure(path):
    application = prepared_application()
    gc.freeze()  # as `launch.run` does
    window = open_window(path)
    window.showNormal()
    window.resize(1280, 720)
    workspace, turn = window.workspace, count(1)

    def painted(action):
        def work():
            action()
            for _ in range(3):  # The edit, then the chart's idle draw, then the paint.
                application.processEvents()

        return work

    def until_painted(action):
        return timed(painted(action))

    def rest():
        """Let the intervals and the fingerprint be worked out, so that their memory counts."""
        busy = time.monotonic()
        while time.monotonic() < busy + LONGEST_PAUSE:
            application.processEvents()
            time.sleep(0.01)
            if threading.active_count() > 1:
                busy = time.monotonic()

    def editing(field, texts):
        row = table.cells.kept[-1]
        return until_painted(lambda: table.cells.edit(row, field, texts(next(turn))))

    rest()
    wacc = window.assumptions.form.editors["wacc"]
    view = window.pages.show_page("Estimates").detail.benchmarks
    change = painted(lambda: wacc.stepBy(1))
    change()
    bare = FigureCanvasAgg(Figure(view.figure.get_size_inches(), view.figure.dpi))
    found = taking_turns(
        RUNS,
        assumption=change,
        replot=lambda: (view.chart.draw_on(bare.figure, LIGHT), bare.draw()),
    )

    rest()
    page = window.pages.show_page("Benchmarks")
    table, orders = page.table, list(Qt.SortOrder)
    sort_by, bar = table.horizontalHeader().setSortIndicator, table.verticalScrollBar()
    found["sort"] = until_painted(lambda: sort_by(0, orders[next(turn) % 2]))
    found["filter"] = until_painted(lambda: page.filter.setText(f"a 201{next(turn) % 10}"))
    found["filtered edit"] = editing("price", "{}m".format)
    painted(page.filter.clear)()
    found["scroll"] = until_painted(lambda: bar.setValue(next(turn) * 7919 % bar.maximum()))
    found["edit"] = editing("price", "{}m".format)
    found["date edit"] = editing("award_date", lambda number: f"2015-06-{number % 28 + 1:02}")
    rest()
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss

    works = {timing: recalculation(workspace.contents, timing) for timing in ("year_end", "daily")}
    # The floor is timed straight after a run of itself, so that it has the processor's cache too.
    chain = floor(workspace.result)
    found |= taking_turns(2 * RUNS, **works, warming=chain, floor=chain)
    return found | {"memory": peak / (1e6 if sys.platform == "darwin" else 1e3)}


if __name__ == "__main__":
    print(json.dumps(measure(Path(sys.argv[1]))))
