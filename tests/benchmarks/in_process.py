"""What `speed.py` measures inside one process, on one study. Prints seconds and MB as JSON."""

import json
import resource
import sys
from itertools import count
from pathlib import Path
from statistics import median

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PySide6.QtCore import Qt
from timing import seconds

from app.charts.palette import LIGHT
from app.gui.launch import open_window, prepared_application
from valuation.evidence import Evidence
from valuation.result import Result

RUNS = 9


def timed(work):
    return median(seconds(work, RUNS))


def recalculation(contents, timing):
    """From the study's tables to the estimates and the adjusted table, with nothing kept."""
    scenario = contents.scenario().replace(timing=timing)

    def work():
        result = Result(Evidence(contents.deals, contents.reference), scenario)
        return result.summary, result.adjusted

    return timed(work)


def floor(result):
    """The bare chain, with every look-up and date already done, and no workings."""
    steps, evidence, r, z = result.steps, result.evidence, 0.0849, 0.025
    price, mhz, term = evidence.numbers("price"), evidence.numbers("mhz"), evidence.term

    def annuity(years):
        return (1 - ((1 + z) / (1 + r)) ** years) / (r - z)

    def work():
        first = price / mhz / steps.population * steps.conversion.factor / annuity(term)
        for each in result.licences:
            rolled = first[each.positions] * (1 + z) ** each.roll.years * each.roll.correction
            np.quantile(rolled * annuity(each.licence.term), [0.25, 0.5, 0.75])

    return timed(work)


def measure(path):
    application = prepared_application()
    window = open_window(path)
    workspace, turn = window.workspace, count(1)

    def until_painted(action):
        def work():
            action()
            for _ in range(3):  # The edit, then the chart's idle draw, then the paint.
                application.processEvents()

        work()
        return timed(work)

    wacc = window.assumptions.form.editors["wacc"]
    found = {"assumption": until_painted(lambda: wacc.stepBy(1))}
    view = window.pages.show_page("Estimates").detail.benchmarks
    found["redraw"] = timed(view.canvas.draw)
    bare = FigureCanvasAgg(Figure(view.figure.get_size_inches(), view.figure.dpi))
    found["replot"] = timed(lambda: (view.chart.draw_on(bare.figure, LIGHT), bare.draw()))

    page = window.pages.show_page("Benchmarks")
    table, orders = page.table, list(Qt.SortOrder)
    sort_by, bar = table.horizontalHeader().setSortIndicator, table.verticalScrollBar()
    found["sort"] = until_painted(lambda: sort_by(0, orders[next(turn) % 2]))
    found["filter"] = until_painted(lambda: page.filter.setText(f"a 201{next(turn) % 10}"))
    page.filter.clear()
    found["scroll"] = until_painted(lambda: bar.setValue(next(turn) * 7919 % bar.maximum()))
    found["edit"] = until_painted(lambda: table.cells.edit(0, "price", f"{next(turn)}m"))

    found |= {timing: recalculation(workspace.contents, timing) for timing in ("year_end", "daily")}
    found["floor"] = floor(workspace.result)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return found | {"memory": peak / (1e6 if sys.platform == "darwin" else 1e3)}


if __name__ == "__main__":
    print(json.dumps(measure(Path(sys.argv[1]))))
