"""The study's reference figures, under those that it still lacks."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import pandas as pd
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QCheckBox, QWidget

from app.gui import dialogs
from app.gui.page import Page
from app.gui.reference.download import download_reference, use_kept_download
from app.gui.reference.figure_dialog import FigureDialog, named, typed_change, value_text
from app.gui.reference.review import choose_reference
from app.gui.widgets.containers import across, down, pane
from app.gui.widgets.filter_box import FilterBox
from app.gui.widgets.labels import Text, button, drop_down
from app.gui.widgets.table_view import TableView
from app.gui.workspace import Workspace
from app.readers.reference.download import CODES, kept_on
from app.readers.reference.planning import countries_in_use
from app.tables.figure_sources import figure_sources
from app.tables.formats import counted, shown
from app.tables.reference import SERIES_TITLES, figures_table, missing_table
from app.tables.table import Table
from db import Change
from valuation.inputs.reference import FIGURE_KEY, REFERENCE_FIELDS

_MOST_MISSING_ROWS = 6
_MOST_FIGURES = 7  # as in the workings; a publisher may give fifteen


class ReferencePage(Page):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._tabled: tuple[pd.DataFrame, Table] | None = None
        self._shown: tuple[object, ...] = ()
        self.subline, self.lacking = Text(tone="quiet"), Text(tone="warning")
        self.offer = Text()
        self.download = button(
            "&Download from the World Bank",
            lambda: self._bring_in(download_reference),
            "PPPs, exchange rates, populations, inflation, GDP per capita and density.",
        )
        self.import_files = button(
            "&Import…",
            lambda: choose_reference(workspace, self),
            "A file from the World Bank, OECD, IMF, ABS, FRED or the like, or your own table.",
        )
        self.use_kept = button("&Use it", lambda: self._bring_in(use_kept_download))
        self.add = button("&Add…", lambda: self._open({"series": self._series or "ppp"}))
        self.edit = button("Edi&t…", self._edit, "Edit the selected figure.")
        self.remove = button("&Remove", self._remove, "Remove the selected figures.")
        self.series = drop_down("Series", {"": "All series"} | SERIES_TITLES)
        self.in_use = QCheckBox("Study's &countries only")
        self.missing, self.table = TableView(), TableView(stretch="source")
        self.filter = FilterBox(self.table, "Filter", "Filter (Ctrl+F), as in: croatia 2021")
        self._offer_row = pane(across((self.offer, 1), self.use_kept))
        self._lay_out()
        self._connect()

    def refresh(self) -> None:
        reference = self.workspace.contents.reference
        held = set(reference["series"].unique())
        missing = missing_table(self.workspace.result)
        count = len(missing.rows)
        complete = " · none that the scenario needs is missing" * (bool(held) and not count)
        self.subline.setText(f"{counted(len(reference), 'figure')}{complete}")
        sources = figure_sources(missing.rows["series"], self.workspace.result, every_deal=True)
        ways = "Download or import" if sources.downloadable else "Import"
        advice = f"{ways} them, or type each here. {sources.elsewhere}".strip()
        self.lacking.say(
            f"The scenario lacks {counted(count, 'figure')}, and deals that need one stay out of "
            f"the estimate. {advice}" * bool(count)
        )
        self.missing.show_table(missing)
        self.missing.setFixedHeight(self.missing.height_for_rows(min(count, _MOST_MISSING_ROWS)))
        self.missing.setVisible(bool(count))
        self.first_focus = self.missing if count else self.table
        day = None if held >= set(CODES.values()) else kept_on()
        self.offer.setText(f"Your World Bank download of {shown(day, 'date')} can be used here.")
        self._offer_row.setVisible(day is not None)
        self._show_figures()

    @property
    def _series(self) -> str:
        return str(self.series.currentData())

    def _lay_out(self) -> None:
        title = Text("Reference data", "title")
        top = across(title, 8, (self.subline, 1), self.download, self.import_files)
        tools = across(self.series, self.filter, self.in_use, self.add, self.edit, self.remove)
        self.setLayout(
            down(top, self._offer_row, self.lacking, self.missing, tools, (self.table, 1))
        )

    def _connect(self) -> None:
        self.series.currentIndexChanged.connect(self._show_figures)
        self.in_use.toggled.connect(self._show_figures)
        self.table.selectionModel().selectionChanged.connect(self._enable)
        self.table.cells.modelReset.connect(self._enable)
        self.table.opened.connect(self._edit)
        self.table.add_action("Edit figure…", self._edit)
        self.table.add_action("Remove figures", self._remove, QKeySequence.StandardKey.Delete)
        self.table.cells.editable = self.missing.cells.editable = ("amount",)
        self.table.cells.edit_text = lambda row, _: value_text(_figure(self.table, row))
        self.table.cells.edit = lambda row, _, text: self._type_over(row, text)
        self.missing.cells.edit = lambda row, _, text: self._type_missing(row, text)
        self.missing.opened.connect(self._add_missing)
        self.missing.add_action("Type it with a source or another currency…", self._add_missing)
        self.study_replaced.connect(self._show_all)
        self.addAction(self.filter.find_action)
        self.first_focus = self.table

    def _show_figures(self) -> None:
        contents = self.workspace.contents
        if self._tabled is None or self._tabled[0] is not contents.reference:
            self._tabled = contents.reference, figures_table(contents.reference, _MOST_FIGURES)
        table, rows = self._tabled[1], self._tabled[1].rows
        countries = countries_in_use(contents) if self.in_use.isChecked() else None
        if self._shown == (wanted := (table, self._series, countries)):
            return
        self._shown = wanted
        if self._series:
            rows = rows[rows["series"] == self._series]
        if countries is not None:
            rows = rows[rows["country"].isin(countries)]
        self.table.empty_text = (
            f"The study has no {'such ' * bool(len(table.rows))}figures yet. Download them from "
            "the World Bank, import a publisher's file, or add one by hand."
        )
        self.table.show_table(replace(table, rows=rows.reset_index(drop=True)))

    def _enable(self) -> None:
        selected = self.table.selectionModel().hasSelection()
        self.edit.setEnabled(selected)
        self.remove.setEnabled(selected)

    def _bring_in(self, action: Callable[[Workspace, QWidget], object]) -> None:
        action(self.workspace, self)
        self.refresh()

    def _edit(self) -> None:
        if (row := self.table.current_row()) is not None:
            self._open(_figure(self.table, row))

    def _add_missing(self) -> None:
        if (row := self.missing.current_row()) is not None:
            self._open(_figure(self.missing, row))

    def _open(self, start: dict[str, Any]) -> None:
        dialog = FigureDialog(self, self.workspace, start)
        dialog.accepted.connect(lambda: self._reveal(dialog.saved_key))
        dialog.open()

    def _reveal(self, key: str) -> None:
        if not self.table.select_key(key):
            self._show_all()
            self.table.select_key(key)

    def _show_all(self) -> None:
        self.table.clear_filters()
        self.in_use.setChecked(False)
        self.series.setCurrentIndex(0)

    def _type_over(self, row: int, text: str) -> None:
        old = _figure(self.table, row)
        with dialogs.reporting(self):
            self.workspace.apply(typed_change(old | {"value": text}, old))

    def _type_missing(self, row: int, text: str) -> None:
        place = self.missing.currentIndex()
        at, column = place.row(), place.column()
        with dialogs.reporting(self):
            self.workspace.apply(typed_change(_figure(self.missing, row) | {"value": text}, None))
            # The next one is now in its place, ready to be typed.
            cells = self.missing.cells
            self.missing.setCurrentIndex(cells.index(min(at, cells.rowCount() - 1), column))

    def _remove(self) -> None:
        if rows := self.table.selected_rows():
            keys = self.table.table.rows.iloc[rows][FIGURE_KEY].itertuples(index=False, name=None)
            one = named(_figure(self.table, rows[0]))
            title = f"Remove {one if len(rows) == 1 else counted(len(rows), 'figure')}"
            with dialogs.reporting(self):
                self.workspace.apply(Change(title, remove_figures=tuple(keys)))


def _figure(view: TableView, row: int) -> dict[str, Any]:
    rows = view.table.rows
    return {name: rows[name].iat[row] for name in REFERENCE_FIELDS if name in rows}
