import pytest
from PySide6.QtCore import QPoint, QRect, QSize, QTimer
from PySide6.QtWidgets import QApplication, QLabel, QScrollArea, QTabBar

from app.gui.pages import PAGES
from app.gui.tasks import Job
from app.gui.widgets.chart_view import ChartView
from app.gui.widgets.table_look import MARGIN
from app.gui.widgets.table_view import TableView
from app.sample import create_sample
from db import Study

SMALL = QSize(960, 600)  # 1440×900 at 150%


@pytest.fixture
def small(window, qtbot):
    window.resize(SMALL)
    qtbot.waitUntil(window.assumptions.isHidden)
    return window


def is_cut(label):
    """Whether any of its text is outside it or its parents. What scrolls up and down is not cut."""
    if label.wordWrap():
        widest = max(map(label.fontMetrics().horizontalAdvance, label.text().split()))
        if widest > label.width() or label.heightForWidth(label.width()) > label.height():
            return True
    elif label.sizeHint().width() > label.width() or label.sizeHint().height() > label.height():
        return True
    parent, scrolls = label, False
    while parent := parent.parentWidget():
        scrolls |= isinstance(parent.parentWidget(), QScrollArea)
        place = QRect(label.mapTo(parent, QPoint()), label.size())
        if scrolls:
            place.setTop(0)
            place.setHeight(1)
        if not parent.rect().contains(place):
            return True
    return False


def cut_numbers(window):
    labels = [each for each in window.findChildren(QLabel) if each.isVisible()]
    cut = [each.text() for each in labels if any(map(str.isdigit, each.text())) and is_cut(each)]
    for view in filter(TableView.isVisible, window.findChildren(TableView)):
        measure, cells = view.fontMetrics().horizontalAdvance, view.cells
        for at, column in enumerate(view.table.columns):
            if (column.numeric or column.style == "date") and not view.isColumnHidden(at):
                texts = (cells.text(row, at) for row in range(cells.rowCount()))
                cut += [text for text in texts if measure(text) > view.columnWidth(at) - 2 * MARGIN]
    for view in filter(ChartView.isVisible, window.findChildren(ChartView)):
        for axes in view.figure.axes if view.chart else ():
            legend = axes.get_legend()
            for text in (*axes.texts, *(legend.get_texts() if legend else ())):
                box, words = text.get_window_extent(), text.get_text()
                outside = box.x0 < -1 or box.x1 > view.figure.bbox.width + 1
                cut += [words] * bool(outside and any(map(str.isdigit, words)))
    return cut


def settled(window, qtbot):
    """Once its figures have been worked out, and laid out."""

    def idle():
        pauses = (t for t in window.findChildren(QTimer) if t.isSingleShot() and t.isActive())
        return not any(job.running for job in window.findChildren(Job)) and not any(pauses)

    qtbot.waitUntil(idle, timeout=60_000)
    for _ in range(5):  # Each nested layout takes a turn of the event loop.
        QApplication.processEvents()
    return window


def each_tab(parent, done=()):
    """Turn to every tab, and to every tab that it brings into view."""
    bars = [bar for bar in parent.findChildren(QTabBar) if bar.isVisible() and bar not in done]
    yield
    for bar in bars[:1]:
        for at in range(bar.count()):
            bar.setCurrentIndex(at)
            yield from each_tab(parent, (*done, bar))


@pytest.mark.parametrize("title", PAGES)
def test_no_page_cuts_a_number_or_the_footer(small, qtbot, title):
    workspace, panels = small.workspace, small.panels
    workspace.edit_scenario("Set WACC to 9%", wacc=0.09)  # for the line about the change
    page = small.pages.show_page(title)
    assert cut_numbers(settled(small, qtbot)) == []
    panels.set_open(panels.assumptions, True)  # which leaves the page least room
    for _ in each_tab(page):
        assert cut_numbers(settled(small, qtbot)) == []
        assert page.minimumSizeHint().boundedTo(page.size()) == page.minimumSizeHint()
        assert small.size() == SMALL
    assert "model-compiled" in small.notice.text.text()
    assert small.notice.text.isVisible() and not is_cut(small.notice.text)


def test_the_check_notices_a_cut_number(small, qtbot):
    page = small.pages.show_page("Estimates")
    page.headline.setFixedWidth(60)
    page.table.setColumnWidth(5, 40)
    assert {"Total A$10.13bn", "28,790,529"} <= set(cut_numbers(small))


def test_a_cell_paints_a_whole_number_or_none(small):
    table = small.pages.show_page("Estimates").table
    fitted, edge = table.itemDelegate().fitted, table.viewport().width()
    assert fitted("1,234.5", QRect(0, 0, 90, 20), True) == "1,234.5"
    assert fitted("1,234.5", QRect(0, 0, 30, 20), True) == "###"
    assert fitted("1,234.5", QRect(edge - 80, 0, 90, 20), True) == ""
    assert fitted("1,234.5", QRect(-70, 0, 90, 20), True) == ""
    assert fitted("Paid 123,456,789,012", QRect(0, 0, 90, 20), False) == "Paid …"


def test_the_total_is_in_view_with_either_panel_open(small, qtbot):
    table = small.pages.show_page("Estimates").table
    at = [column.name for column in table.table.columns].index("total")
    for panel in (small.panels.page_list, small.panels.assumptions):
        small.panels.set_open(panel, True)
        qtbot.wait(5)
        assert table.columnViewportPosition(at) + table.columnWidth(at) <= table.viewport().width()


def test_a_narrow_window_has_one_panel_open_and_a_wide_one_both(small, qtbot):
    def open_ones():
        return small.pages.list.isVisible(), small.assumptions.isVisible()

    assert open_ones() == (True, False)
    small.panels.assumptions.strip.click()
    assert open_ones() == (False, True)
    small.assumptions.close()
    assert open_ones() == (True, False)
    small.workspace.assumptions_wanted.emit()
    small.resize(1280, 720)
    qtbot.waitUntil(lambda: open_ones() == (True, True))


def test_a_collapsed_panel_is_remembered(window, open_window):
    window.panels.collapse.click()
    again = open_window(Study.open(window.workspace.study.path))
    assert again.panels.page_list.strip.isVisible() and not again.pages.list.isVisible()
    assert again.assumptions.isVisible()


def test_the_samples_quartiles_are_in_view_beside_the_assumptions(open_window, tmp_path, qtbot):
    window = open_window(create_sample(tmp_path / "Sample.mhzpop"))
    window.resize(1280, 720)
    window.panels.set_open(window.panels.assumptions, True)
    page = window.pages.show_page("Estimates")
    qtbot.waitUntil(lambda: not page.intervals.pending, timeout=60_000)
    table = page.table
    upper = [column.name for column in table.table.columns].index("q3")
    assert (
        table.columnViewportPosition(upper) + table.columnWidth(upper) <= table.viewport().width()
    )


def test_the_estimates_give_way_to_their_footnotes(window, qtbot):
    window.resize(900, 480)
    window.panels.set_open(window.panels.assumptions, True)
    page = window.pages.show_page("Estimates")
    assert page.detail
    window.workspace.set_assumption("wacc", 0.09)
    page.table.footnotes.say("A long note. " * 20)
    qtbot.wait(50)
    assert page.table.geometry().bottom() < page.table.footnotes.y()
