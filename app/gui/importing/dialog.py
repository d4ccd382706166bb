"""The preview of deals or holdings to import, where columns are mapped and questions answered."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QLabel,
    QProgressBar,
    QPushButton,
    QTabWidget,
    QWidget,
)

from app.gui import dialogs
from app.gui.importing.holders_panel import HoldersPanel
from app.gui.importing.panels import ColumnsPanel, ConventionsPanel, ValuesPanel
from app.gui.importing.preview import Preview
from app.gui.importing.review import Review, Source
from app.gui.tasks import DelayedJob, run_with_progress
from app.gui.widgets.containers import STRETCH, across, down, split_panes
from app.gui.widgets.labels import Text, drop_down
from app.gui.widgets.table_view import TableView
from app.readers.holdings.planning import REGISTER
from app.readers.options import ImportOptions
from app.readers.tabular.assessment import Assessment
from app.tables.formats import counted
from app.writers.text_rows import write_rows
from db import Contents
from valuation.errors import InputError

_TYPING_PAUSE_MS = 350
_MOST_NEEDS = 3
_ENCODINGS = {
    None: "Automatic",
    "utf-8": "Unicode",
    "cp1252": "Western European",
    "mac-roman": "Western European, old Mac",
    "cp1250": "Central European",
    "cp1257": "Baltic",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp874": "Thai",
    "cp1258": "Vietnamese",
    "cp932": "Japanese",
    "cp949": "Korean",
    "cp936": "Simplified Chinese",
    "cp950": "Traditional Chinese",
}


class ImportDialog(QDialog):
    def __init__(self, parent: QWidget, source: Source, review: Review) -> None:
        super().__init__(parent)
        self.setWindowTitle(source.title)
        self.resize(1180, 620)
        self.review, self.source, self._is_current = review, source, True

        self.summary, self.needs = Text(tone="heading"), Text(tone="error")
        self.columns, self.values = ColumnsPanel(source.titles), ValuesPanel(source.fields)
        self.conventions, self.holders, self.tabs = ConventionsPanel(), HoldersPanel(), QTabWidget()
        self.sheets = drop_down("Sheet", dict(enumerate(sheet.name for sheet in source.sheets)))
        self.sheets.setCurrentIndex(source.sheet or 0)
        titles = {
            code: f"{title} ({code})" if code else title for code, title in _ENCODINGS.items()
        }
        self.encoding = drop_down("Encoding", titles)
        self.encoding.setMaxVisibleItems(len(titles))
        self.preview = Preview()
        self.messages = TableView(whole_rows=True, stretch="text", wrap=True)
        self.messages.empty_text = "No errors or warnings."
        self.skip, self.progress = QCheckBox(), QProgressBar(textVisible=False)
        self.save_bad = QPushButton("Save &bad rows…", autoDefault=False)
        self.save_bad.setToolTip("A CSV file of the bad rows, to mend and import again.")
        self._buttons, self.ok = dialogs.ok_and_cancel(self, "Import")
        self._job = DelayedJob(self, _TYPING_PAUSE_MS)

        self._lay_out()
        self._connect()
        self._show(review)
        self.tabs.setCurrentWidget(self._first_panel())

    def read_against(self, contents: Contents) -> None:
        """Read again, with all that has been chosen, because the study has changed."""
        self.source = replace(self.source, contents=contents)
        self._read()

    def done(self, result: int) -> None:
        self._job.cancel()
        super().done(result)

    def _lay_out(self) -> None:
        source, has_holders = self.source, self.review.holdings is not None
        top = across((self.summary, 1))
        for title, box, is_needed in (
            ("&Sheet", self.sheets, source.sheet is not None and len(source.sheets) > 1),
            ("&Encoding", self.encoding, source.has_encoding),
        ):
            if is_needed:
                top.addWidget(label := QLabel(title))
                top.addWidget(box)
                label.setBuddy(box)

        for title, panel, is_needed in (
            ("&Columns", self.columns, source.name != REGISTER or not self.review.found.is_settled),
            ("&All rows", self.values, source.name != REGISTER),
            ("&Formats", self.conventions, True),
            ("&Holders", self.holders, has_holders),
        ):
            self.tabs.setTabVisible(self.tabs.addTab(panel, title), is_needed)
        tables = split_panes({self.preview: 330, self.messages: 190})
        width = 420 if has_holders else 320
        middle = split_panes({self.tabs: width, tables: 1160 - width}, across=True)
        middle.setStretchFactor(1, 1)

        bottom = across(self.skip, self.save_bad, STRETCH, self.progress, self._buttons)
        self.setLayout(down(top, self.needs, (middle, 1), bottom))

    def _connect(self) -> None:
        self.encoding.activated.connect(self._change_encoding)
        self.sheets.activated.connect(self._change_sheet)
        for panel in (self.columns, self.values):
            panel.edited.connect(self.holders.forget)  # Other columns give other holders.
        for chosen in (self.columns, self.conventions):
            chosen.edited.connect(self._read)
        for typed in (self.values, self.holders):
            typed.edited.connect(lambda: self._read(is_typing=True))
        self.skip.toggled.connect(self._enable)
        self.save_bad.clicked.connect(self._save_bad_rows)
        self.messages.current_changed.connect(self._show_subject)
        self._job.progressed.connect(self._show_progress)
        self._job.finished.connect(self._show)
        self._job.refused.connect(self._show_refusal)

    def _first_panel(self) -> QWidget:
        found = self.review.found
        if found.missing:
            has_spare = any(not column.field for table in found.tables for column in table.columns)
            return self.columns if has_spare and [*found.missing] != ["licence"] else self.values
        if found.questions:
            return self.conventions
        return self.holders if self.source.name == REGISTER and found.is_settled else self.columns

    def _change_sheet(self, place: int) -> None:
        self._start_afresh(replace(self.source, sheet=place))

    def _change_encoding(self) -> None:
        self._hold()
        source, encoding = self.source, self.encoding.currentData()
        try:
            reread = run_with_progress(self, source.title, lambda _: source.read_as(encoding))
            if reread is None or len(reread.sheets) != len(source.sheets):
                raise InputError("The file was not read again. Choose the encoding once more.")
        except InputError as error:
            self._show_refusal(error)
        else:
            self._start_afresh(reread)  # The headings may read differently too.

    def _start_afresh(self, source: Source) -> None:
        self.source = source
        self.columns.clear()
        self.conventions.forget()
        self.holders.forget()
        self._read()

    def _hold(self) -> None:
        """What is shown is out of date, and must not be imported."""
        self._job.cancel()
        self._is_current = False
        self._enable()

    def _read(self, *, is_typing: bool = False) -> None:
        self._hold()
        options = ImportOptions(
            self.values.values,
            dict(self.columns.mapping),
            blocks=self.values.blocks.text(),
            answers=dict(self.conventions.answers),
            groups=self.holders.groups,
            exclusions=self.holders.exclusions,
        )
        start = self._job.start_soon if is_typing else self._job.start
        start(partial(self.source.review, options))

    def _show_progress(self, share: float) -> None:
        self.progress.setValue(round(share * 100))
        self.progress.show()

    def _show_refusal(self, error: InputError) -> None:
        self.progress.hide()
        self.needs.say(str(error))

    def _show(self, review: Review) -> None:
        self.review, self._is_current, found = review, True, review.found
        self.progress.hide()
        bad = counted(found.bad_count, "bad row")
        ready = f"{review.outcome}, {bad}" if found.faults else review.outcome
        self.summary.setText(ready if found.is_settled else "Not ready to import")
        self.needs.say(" ".join(_needs(found)))
        self.skip.setText(f"&Leave out the {bad}")
        self.skip.setVisible(bool(found.faults))
        self.save_bad.setVisible(bool(found.faults and found.bad_rows))
        self.columns.show_columns(found.tables)
        has_blocks = any(table.column_of("block") for table in found.tables)
        self.values.show_missing(found.missing, has_blocks=has_blocks)
        self.conventions.show_choices(found.choices)
        self.tabs.setTabText(2, f"&Formats ({len(found.choices)})" if found.choices else "&Formats")
        if review.holdings is not None:
            self.holders.show_holders(review.holdings)
        self.preview.show_review(review)
        self.messages.show_table(review.messages)
        self._enable()

    def _enable(self) -> None:
        found, change = self.review.found, self.review.change
        is_ready = (
            self._is_current and found.is_settled and (self.skip.isChecked() or not found.faults)
        )
        has_rows = any(
            table is not None and len(table) for table in (change.deals, change.holdings)
        )
        self.ok.setEnabled(is_ready and (has_rows or bool(change.remove_holdings)))

    def _show_subject(self) -> None:
        if (row := self.messages.current_row()) is not None:
            message = self.review.messages.rows.iloc[row]
            if message["row"] >= 0:
                self.preview.show_cell(message["row"], message["field"])

    def _save_bad_rows(self) -> None:
        name, bad_rows = Path(self.source.name).stem or "Pasted", self.review.found.bad_rows
        with dialogs.reporting(self):
            path = dialogs.choose_new_file(
                self, "Save bad rows", f"{name} bad rows", {"csv": "CSV"}
            )
            if path and bad_rows:
                write_rows(path, *bad_rows())


def _needs(found: Assessment) -> list[str]:
    needs = []
    if found.missing:
        names = ", ".join(found.missing.values())
        needs.append(f"Still needed: {names}. Choose under Columns, or type under All rows.")
    needs += [need.text for need in found.needs if need.text][:_MOST_NEEDS]
    if found.questions:
        names = ", ".join(dict.fromkeys(choice.column.name for choice in found.questions))
        needs.append(f"Under Formats, say how to read {names}.")
    return needs
