"""A file is written whole or not at all."""

import errno
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from db.file import SQLITE_HEADER, remove_abandoned
from valuation.errors import InputError


@contextmanager
def written_whole(path: Path) -> Iterator[Path]:
    """A temporary path, with the same ending, that replaces `path` if the block succeeds."""
    target = Path(os.path.realpath(path))  # A link stays a link.
    draft = target.with_name(f".mhzpop-{secrets.token_hex(4)}{path.suffix}")
    try:
        _check_replaceable(target, path)
        # Not `tempfile`, whose files nobody else on a shared drive can read.
        draft.touch(exist_ok=False)
        remove_abandoned(target.parent, f".mhzpop-{'[0-9a-f]' * 8}.*")
        yield draft
        with draft.open("rb+") as file:
            os.fsync(file.fileno())
        with suppress(OSError):  # A new file, or a drive that has no permissions.
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise InputError(f"{path} was not written: {_cause(error, target)}.") from error
    finally:
        with suppress(OSError):
            draft.unlink()


def _check_replaceable(target: Path, shown: Path) -> None:
    if not target.parent.is_dir():
        raise InputError(f"{shown} was not written: there is no folder {shown.parent}.")
    if not target.exists():
        return
    if not target.is_file():
        raise InputError(f"{shown} is {'a folder' if target.is_dir() else 'not a file'}.")
    # Opened for writing, which fails at once if it is read-only or Excel holds it.
    with target.open("rb+") as file:
        if file.read(len(SQLITE_HEADER)) == SQLITE_HEADER:
            raise InputError(f"{shown} is a study, and is never overwritten. Choose another name.")


def _cause(error: OSError, target: Path) -> str:
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        return "the disk is full"
    if isinstance(error, PermissionError) or error.errno == errno.EBUSY:
        if os.path.lexists(target) and os.access(target.parent, os.W_OK):
            return (
                "it is open in another program, such as Excel or Word, or it is read-only. "
                "Close it, or choose another name"
            )
        return "you are not allowed to write to that folder"
    return error.strerror or str(error)
