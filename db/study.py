"""An open study: every edit goes through `Study.apply`, and is in the file when that returns."""

import logging
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from os import PathLike
from pathlib import Path
from tempfile import TemporaryDirectory
from time import monotonic
from typing import Self

from sqlalchemy import Connection, delete, insert, select

from db import backups, migrations, schema, store
from db.change import Change
from db.contents import Contents, Deltas, change_from, seen_from, worked_out
from db.errors import StudyError
from db.file import StudyFile, new_file
from db.history import History
from db.rows import Delta
from valuation.errors import InputError
from valuation.inputs.scenario import Scenario

_log = logging.getLogger(__name__)


class Study:
    """Get one from `create` or `open`, and use it from one thread.

    `read_only` is why it cannot be changed, and `backup_problem` why its last backup failed;
    each is otherwise "".
    """

    contents: Contents

    def __init__(self, path: Path) -> None:
        self.path = path
        self.backup_problem = ""
        self._file = StudyFile(path)
        self._temporary = ExitStack()
        self._next_backup = monotonic()
        self._edited = False
        found = self._file.format()
        self.read_only = self._file.why_read_only()
        if found != schema.FORMATS[-1]:
            self._migrate(found)
        self.history = History(self._file)
        self._load()

    @classmethod
    def create(
        cls, path: str | PathLike[str], change: Change | None = None, notice: str = ""
    ) -> Self:
        """A new study with `change` in it. Never replaces a file.

        It has the scenario “Base” unless the change brings scenarios of its own.
        """
        contents = Contents(notice=notice)
        if change:
            contents = contents.changed(change)
            wanted = {change.activate, *(scenario.name for scenario in change.scenarios)}
            if change.scenarios and "Base" not in wanted and Scenario() in contents.scenarios:
                contents = contents.changed(Change("", remove_scenarios=("Base",)))
        with new_file(Path(path), replace=False) as draft:
            store.create(draft, contents, change.title if change else "Create the study")
        return cls.open(path)

    @classmethod
    def open(cls, path: str | PathLike[str]) -> Self:
        """Open a study, bringing an older format up to date."""
        return cls(Path(path).absolute())

    def apply(self, change: Change) -> Change:
        """Make a change, and return the one that undoes it exactly.

        If another window or command has written since `contents` was read, the study reloads
        and the change is refused: it was made on figures that no longer stand.
        """
        return self._apply(change, self.contents)

    def _apply(self, change: Change, start: Contents) -> Change:
        before = self.contents
        after, deltas = worked_out(start, change)
        if after is not start:
            with self._next_revision(change.title, after, deltas):
                pass
        elif self.refresh():
            raise self._stale()
        back = {subject: Delta(delta.after, delta.before) for subject, delta in deltas.items()}
        return change_from(_undo_title(change.title), back, before.active)

    def refresh(self) -> bool:
        """Reload if another window or command has written, and say whether it had.

        It is cheap, and does not wait for a write that is still under way.
        """
        try:
            with self._file.checked(wait=0) as connection:
                latest = store.read_revision(connection)
        except StudyError as error:
            if error.fault == "busy":
                return False
            raise
        if latest == self._revision:
            return False
        self._load()
        return True

    def add_milestone(self, name: str) -> None:
        """Name the study as it now stands."""
        if not (name := " ".join(name.split())):
            raise InputError("A milestone needs a name.", "name")
        table = schema.milestones
        with self._next_revision(f"Name milestone “{name}”", self.contents, {}) as connection:
            if connection.scalar(select(table.c.name).where(table.c.name == name)):
                raise InputError(f"Another milestone has the name “{name}”.", "name")
            connection.execute(insert(table), {"name": name, "revision": self._revision.number + 1})

    def remove_milestone(self, name: str) -> None:
        table = schema.milestones
        with self._next_revision(f"Remove milestone “{name}”", self.contents, {}) as connection:
            if not connection.execute(delete(table).where(table.c.name == name)).rowcount:
                raise InputError(f"The study has no milestone “{name}”.", "name")

    def save_copy(
        self, path: str | PathLike[str], revision: int | None = None, *, replace: bool = True
    ) -> None:
        """Write a snapshot, history included. One of an earlier `revision` holds nothing later."""
        target = Path(path)
        with suppress(OSError):
            if target.samefile(self.path):
                raise StudyError.of("unwritable", target, "it is the study that is being copied")
        with suppress(StudyError):  # If it replaces another study, that one can be restored.
            replaced = StudyFile(target)
            replaced.format()
            backups.back_up(replaced)
        with new_file(target, replace) as draft:
            if revision is None and self._is_lost():
                title = f"Recover {self.path.name}, without its history, from the open study"
                store.create(draft, self.contents, title)
                return
            self._file.copy_to(draft)
            if revision is not None:
                store.forget_after(draft, revision)

    def close(self) -> None:
        if self._edited:
            self._edited = False
            with suppress(StudyError):  # Whoever is writing to it will back it up.
                self._back_up()
        self._temporary.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _load(self) -> None:
        with self._file.checked() as connection:
            revision = store.read_revision(connection)
            self.contents = store.read_contents(connection, revision)
        self._revision = revision

    @contextmanager
    def _next_revision(self, title: str, after: Contents, deltas: Deltas) -> Iterator[Connection]:
        if why := self.read_only or self._file.why_read_only():
            raise self._file.error("read_only", why)
        if monotonic() >= self._next_backup:
            self._back_up()
        with self._file.checked(write=True) as connection:
            with self._file.decoding():
                latest = store.read_revision(connection)
            if latest == self._revision:
                revision = store.record(connection, title, after.active, deltas)
                yield connection
            else:
                revision = None
        if revision is None:
            self._load()
            raise self._stale()
        self.contents, self._revision, self._edited = after, revision, True

    def _stale(self) -> StudyError:
        return self._file.error("stale", f"“{self._revision.title}”, by {self._revision.user}")

    def _is_lost(self) -> bool:
        """Whether the file has gone or been spoilt since it was opened."""
        try:
            self._file.format()
        except StudyError as error:
            if error.fault not in ("missing", "damaged", "foreign"):
                raise
            return True
        return False

    def _back_up(self) -> None:
        """A failure does not stop the work, which is safe in the study itself, but it is told."""
        try:
            backups.back_up(self._file)
        except StudyError as error:
            if error.fault == "busy":
                raise
            self._next_backup = monotonic() + backups.RETRY
            problem = f"“{self.path.name}” could not be backed up. {error.cause}"
            if problem != self.backup_problem:
                _log.warning(problem)
            self.backup_problem = problem
        else:
            self.backup_problem = ""
            self._next_backup = monotonic() + backups.INTERVAL

    def _migrate(self, found: str) -> None:
        if self.read_only:
            # The file must stay as it is, so a private copy is brought up to date instead.
            folder = self._temporary.enter_context(TemporaryDirectory())
            with new_file(Path(folder, self.path.name), replace=False) as draft:
                self._file.copy_to(draft)
            self._file = StudyFile(Path(folder, self.path.name))
        else:
            try:
                backups.back_up(self._file, old_format=found)
            except StudyError as error:
                raise self._file.error("no_backup", str(error)) from error
        migrations.upgrade(self._file)


def apply_in_view(study: Study, change: Change, scenario: str) -> Change:
    """`apply` for a window, whose scenario becomes the active one only with an edit."""
    if change.activate is not None:
        return study.apply(change)
    return study._apply(change, seen_from(study.contents, scenario))


def _undo_title(title: str) -> str:
    if title.startswith("Undo: "):
        return f"Redo: {title.removeprefix('Undo: ')}"
    return f"Undo: {title.removeprefix('Redo: ')}"
