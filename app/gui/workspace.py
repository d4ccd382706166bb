"""The open study as the window sees it. Every edit goes through `apply`, and can be undone."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, NamedTuple

from PySide6.QtCore import QObject, Signal

from app.tables.estimates import Total, movement
from app.tables.reasons import home_prompt, with_reasons_kept
from app.tables.settings import setting_field, setting_text
from db import Change, Contents, Study, StudyError
from db.contents import seen_from
from db.edits import successor
from db.study import apply_in_view
from valuation.engine.dataset import Dataset
from valuation.engine.result import Result
from valuation.errors import InputError
from valuation.inputs.scenario import Scenario


def changed_elsewhere(what: str) -> InputError:
    """For a form that was filled in before a reload, and would undo someone else's edit."""
    return InputError(f"{what} changed elsewhere while this was open. Cancel, and try again.")


class _Step(NamedTuple):
    title: str  # of the edit as the analyst made it
    change: Change  # that reverses its present state
    view_then: str  # the scenario that was in view in the state that it leads to
    view_now: str


class Workspace(QObject):
    changed = Signal()  # the contents are different, or another scenario or study is in view
    revaluing = Signal()  # after an edit, before its result is worked out
    deal_selected = Signal()
    page_wanted = Signal(str)  # by title
    import_wanted = Signal()
    assumptions_wanted = Signal()
    payments_wanted = Signal(object)  # of the Calculators page, for this licence's estimate
    finishing_edits = Signal()  # what is half typed is about to be needed, so commit it
    exported = Signal(object)  # the path of a file just written, which the analyst may open
    said = Signal(str)  # for the status bar

    def __init__(self, study: Study) -> None:
        super().__init__()
        self.study = study
        self.selected_deal: str | None = None
        self.selected_licence: str | None = None
        self._done: list[_Step] = []
        self._undone: list[_Step] = []
        self._stored = self._seen = study.contents
        self._dataset: Dataset | None = None
        self._results: dict[str, Result] = {}
        self._before_new_home: dict[str, Scenario] = {}
        self._moved = "", ""  # how far, and in which scenario
        self.last_edit = ""

    @property
    def contents(self) -> Contents:
        """The study, with the scenario that this window has in view as its active one."""
        if (stored := self.study.contents) is not self._stored:
            name = successor(self._seen, stored) or stored.active
            self._stored, self._seen = stored, seen_from(stored, name)
        return self._seen

    @property
    def scenario(self) -> Scenario:
        """The scenario in view."""
        return self.contents.scenario()

    @property
    def result(self) -> Result:
        """The valuation of the scenario in view, which is never out of date."""
        return self.result_of(self.scenario)

    def result_of(self, scenario: Scenario) -> Result:
        """The same object, for as long as neither the scenario nor a table changes."""
        tables = self.contents.deals, self.contents.reference, self.contents.holdings
        dataset = self._dataset.with_tables(*tables) if self._dataset else Dataset(*tables)
        if dataset is not self._dataset:
            self._dataset, self._results = dataset, {}
        name = scenario.name
        if name not in self._results or self._results[name].scenario is not scenario:
            self._results.pop(name, None)
            self._results[name] = Result(dataset, scenario)
        return self._results[name]

    @property
    def movement(self) -> str:
        """How far the last edit, undo or redo moved the total: “up A$1.5m (0.02%)”.

        If that was another scenario's total, it says whose.
        """
        moved, name = self._moved
        return f"{moved} in {name}" if moved and name != self.contents.active else moved

    @property
    def home_prompt(self) -> str:
        """Which of the scenario's rates are still another country's, if any."""
        return home_prompt(self.scenario, self._before_new_home.get(self.scenario.name))

    @property
    def undo_title(self) -> str:
        return self._done[-1].title if self._done else ""

    @property
    def redo_title(self) -> str:
        return self._undone[-1].title if self._undone else ""

    def open(self, study: Study) -> None:
        if study is not self.study:
            self.study.close()
        self.study, self.selected_deal, self._dataset = study, None, None
        self._stored = self._seen = study.contents
        self._before_new_home.clear()
        self._start_afresh()

    def view(self, name: str) -> None:
        """Look at another scenario. That is no edit, and nothing is written."""
        self.finishing_edits.emit()
        if name != self.contents.active:
            self._see(name)
            self.changed.emit()

    def apply(self, change: Change) -> None:
        """Commit an edit as one undo step, or raise `InputError` and change nothing."""
        before, stored, total = self.contents, self.study.contents, Total.of(self.result)
        with self._following_reload():
            reverse = apply_in_view(self.study, change, before.active)
        if self.study.contents is not stored:
            self._see(self.study.contents.active)
            self._done.append(_Step(change.title, reverse, before.active, self.contents.active))
            self._undone.clear()
            self._announce(change.title, before, total)
        elif change.activate:
            self.view(stored.active)

    def edit_scenario(self, title: str, **settings: Any) -> None:
        """Change the scenario in view. The reason for an old value is marked as out of date."""
        before = self.scenario
        after = with_reasons_kept(before, before.replace(**settings))
        if after != before:
            self.apply(Change(title, scenarios=(after,)))

    def set_assumption(self, name: str, value: Any, scenario: str | None = None) -> None:
        """Change one setting of a scenario, which then comes into view."""
        before = self.contents.scenario(scenario)
        after = with_reasons_kept(before, before.replace(**{name: value}))
        if after == before:
            return
        title, new = setting_field(Scenario, name).title, getattr(after, name)
        if isinstance(new, bool):
            title = f"Turn {title.lower()} {'on' if new else 'off'}"
        else:
            title = f"Set {title} to {setting_text(name, new)}"
        if after.home != before.home:
            self._before_new_home[before.name] = before
        if before.name != self.contents.active:
            self._see(before.name)
        try:
            self.apply(Change(title, scenarios=(after,)))
        except InputError:
            if scenario:
                self.changed.emit()  # The edit is refused, but the view may have moved.
            raise

    def still_active(self, name: str) -> Scenario:
        """The scenario that a form was opened on, unless it has been renamed or deleted since."""
        if self.contents.active != name:
            raise changed_elsewhere(f"The scenario “{name}”")
        return self.scenario

    def record(self, write: Callable[[Study], None]) -> None:
        """Write something that is not an edit, such as a milestone. Undo passes over it."""
        with self._following_reload():
            write(self.study)
        self.changed.emit()

    def undo(self) -> None:
        self._reverse(self._done, self._undone, "Undo")

    def redo(self) -> None:
        self._reverse(self._undone, self._done, "Redo")

    def select_deal(self, deal_id: str | None) -> None:
        if deal_id != self.selected_deal:
            self.selected_deal = deal_id
            self.deal_selected.emit()

    def show_deal(self, deal_id: str) -> None:
        """Go to a deal's workings."""
        self.select_deal(deal_id)
        self.page_wanted.emit("Benchmarks")

    def take_outside_changes(self) -> None:
        before = self.contents
        if self.study.refresh():
            self._start_afresh()
            said = "Reloaded: the study was changed in another window or command"
            if successor(before, self.contents) is None:
                said += f", which deleted {before.active}. This is {self.contents.active}"
            self.said.emit(said)

    def _reverse(self, source: list[_Step], target: list[_Step], verb: str) -> None:
        if not source:
            return
        step = source[-1]
        change = replace(step.change, title=f"{verb}: {step.title}")
        # What is undone in a scenario is shown, as a spreadsheet turns to the sheet.
        turns = bool(change.scenarios or change.remove_scenarios)
        before = seen_from(self.contents, step.view_now) if turns else self.contents
        total = Total.of(self.result_of(before.scenario()))
        with self._following_reload():
            reverse = self.study.apply(change)
        if turns:
            self._see(step.view_then)
        source.pop()
        target.append(_Step(step.title, reverse, step.view_now, step.view_then))
        self._announce(change.title, before, total)

    def _see(self, name: str) -> None:
        self._stored = self.study.contents
        self._seen = seen_from(self._stored, name)

    def _announce(self, title: str, before: Contents, total_before: Total) -> None:
        self.revaluing.emit()
        name, moved = self.contents.active, ""
        if successor(before, self.contents) == name:  # Another scenario's total is no movement.
            moved = movement(total_before, Total.of(self.result))
        self.last_edit, self._moved = title, (moved, name)
        self.changed.emit()
        self.said.emit(f"{title} · total {moved}" if moved else title)

    @contextmanager
    def _following_reload(self) -> Iterator[None]:
        before = self.contents
        try:
            yield
        except StudyError:
            if self.contents is not before:  # It was refused as stale, and the study reloaded.
                self._start_afresh()
            raise

    def _start_afresh(self) -> None:
        # Undoing an edit made before someone else's could overwrite their work.
        self._done.clear()
        self._undone.clear()
        self.last_edit, self._moved = "", ("", "")
        self.changed.emit()
