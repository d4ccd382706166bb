"""An open study."""

from os import PathLike
from pathlib import Path
from typing import Self

from db import store
from db.change import Change
from db.contents import Contents, change_from, worked_out
from db.file import StudyFile, new_file
from db.rows import Delta


class Study:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._file = StudyFile(path)
        self._file.format()
        self.read_only = self._file.why_read_only()
        with self._file.checked() as connection:
            self._revision = store.read_revision(connection)
            self.contents = store.read_contents(connection, self._revision)

    @classmethod
    def create(
        cls, path: str | PathLike[str], change: Change | None = None, notice: str = ""
    ) -> Self:
        contents = Contents(notice=notice)
        if change:
            contents = contents.changed(change)
        with new_file(Path(path), False) as draft, draft.transaction(write=True) as connection:
            store.create(connection, contents, change.title if change else "Create the study")
        return cls.open(path)

    @classmethod
    def open(cls, path: str | PathLike[str]) -> Self:
        return cls(Path(path).absolute())

    def apply(self, change: Change) -> Change:
        before = self.contents
        after, deltas = worked_out(before, change)
        if after is not before:
            with self._file.checked(write=True) as connection:
                latest = store.read_revision(connection)
                if latest != self._revision:
                    self._revision, self.contents = latest, store.read_contents(connection, latest)
                    raise self._file.error("stale", latest.title)
                revision = store.record(connection, change.title, after.active, deltas)
            self.contents, self._revision = after, revision
        back = {subject: Delta(delta.after, delta.before) for subject, delta in deltas.items()}
        return change_from(f"Undo: {change.title}", back, before.active)

    def refresh(self) -> bool:
        with self._file.checked() as connection:
            latest = store.read_revision(connection)
            if latest == self._revision:
                return False
            self._revision, self.contents = latest, store.read_contents(connection, latest)
        return True

    def save_copy(self, path: str | PathLike[str]) -> None:
        with new_file(Path(path), True) as draft:
            self._file.copy_to(draft)

    def close(self) -> None:
        pass

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
