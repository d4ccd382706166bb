"""A real process is killed, or runs out of disk, part-way through its work."""

import itertools
import os
import shutil
import signal
import sqlite3
import traceback
from contextlib import closing

import numpy as np
import pytest

from db import Change, Study, StudyError, schema
from db.backups import backups_of
from db.file import StudyFile

pytestmark = [
    pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork and resource limits"),
    pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning"),
]
FINISHED, FULL = 0, 3


def in_child(prepare, work):
    """The exit code of a process that does the work; minus the signal, if one ended it."""
    if child := os.fork():
        return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    code = 1
    try:
        prepare()
        work()
        code = FINISHED
    except StudyError as error:
        code = FULL if "disk is full" in str(error) else 2
    except BaseException:
        traceback.print_exc()
    finally:
        os._exit(code)


def kill_at_statement(number):
    def prepare():
        connect, counter = sqlite3.connect, itertools.count()

        def trace(_):
            if next(counter) == number:
                os.kill(os.getpid(), signal.SIGKILL)

        def traced(*args, **options):
            connection = connect(*args, **options)
            # A tiny cache sends half-done work to the file, as a large import does.
            connection.execute("PRAGMA cache_size = 1")
            connection.set_trace_callback(trace)
            return connection

        sqlite3.connect = traced

    return prepare


def limit_files_to(size, fatal):
    """Writing past the limit fails as on a full disk or, if fatal, kills in mid-write."""

    def prepare():
        import resource

        signal.signal(signal.SIGXFSZ, signal.SIG_DFL if fatal else signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))

    return prepare


def _rising(first, factor):
    return (int(first * factor**step) + step for step in itertools.count())


TROUBLES = {
    "killed": (lambda: map(kill_at_statement, _rising(1, 1.6)), -9),
    "killed in a write": (
        lambda: (limit_files_to(size, fatal=True) for size in _rising(12000, 1.7)),
        -getattr(signal, "SIGXFSZ", 0),
    ),
    "full disk": (
        lambda: (limit_files_to(size, fatal=False) for size in _rising(12000, 1.7)),
        FULL,
    ),
}


@pytest.fixture(params=TROUBLES)
def interrupt(request, study, private_home):
    """Yields after each ever later interruption of the work, until the work gets to its end."""
    troubles, expected = TROUBLES[request.param]
    original = study.path.read_bytes()

    def run(work):
        for count, trouble in enumerate(troubles()):
            shutil.rmtree(private_home / "backups", ignore_errors=True)
            shutil.rmtree(study.path.parent)
            study.path.parent.mkdir()
            study.path.write_bytes(original)
            code = in_child(trouble, work)
            assert code in (expected, FINISHED)
            yield code == FINISHED
            for backup in backups_of(study.path):
                assert_sound(backup.path)
            if code == FINISHED:
                assert count >= 4
                return

    return run


def assert_sound(path):
    with closing(sqlite3.connect(path)) as raw:
        assert raw.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        assert raw.execute("PRAGMA foreign_key_check").fetchall() == []


@pytest.mark.parametrize("count", [1, 400], ids=["edit", "import"])
def test_a_change_is_made_whole_or_not_at_all(study, interrupt, deals, count, assert_same):
    ids = [*deals["id"], *map(str, range(count))][:count]
    rows = deals.iloc[np.arange(count) % 84].assign(id=ids, price=7)
    change = Change("Interrupted", deals=rows, remove_figures=(("ppp", "AUS", 2008),))
    before, after = study.contents, study.contents.changed(change)
    for finished in interrupt(lambda: study.apply(change)):
        opened = Study.open(study.path)
        assert_same(opened.contents, after if finished else before)
        assert len(opened.history.revisions()) == 1 + finished
        assert_sound(study.path)


def test_a_migration_is_made_whole_or_not_at_all(study, interrupt, add_format, assert_same):
    import alembic.command  # noqa: F401  Once here, rather than in every child.

    add_format()
    for finished in interrupt(lambda: Study.open(study.path)):
        with StudyFile(study.path).transaction() as raw:
            version = raw.exec_driver_sql("SELECT * FROM alembic_version").scalar()
            columns = raw.exec_driver_sql("SELECT * FROM deals LIMIT 0").keys()
        assert version == schema.FORMATS[-1] or (version == schema.FORMATS[-2] and not finished)
        assert ("rating" in columns) == (version == schema.FORMATS[-1])
        assert_same(Study.open(study.path).contents, study.contents)
        assert_sound(study.path)


def test_a_copy_replaces_a_file_whole_or_not_at_all(study, interrupt, assert_same):
    target = study.path.with_name("copy.mhzpop")

    def work():
        target.write_text("earlier")
        study.save_copy(target, revision=1)

    for finished in interrupt(work):
        if finished:
            assert_same(Study.open(target).contents, study.contents)
        else:
            assert target.read_text() == "earlier"
        assert_same(Study.open(study.path).contents, study.contents)


def test_a_new_study_appears_whole_or_not_at_all(study, interrupt, deals):
    target = study.path.with_name("new.mhzpop")
    for finished in interrupt(lambda: Study.create(target, Change("", deals=deals))):
        if finished or target.exists():
            assert len(Study.open(target).contents.deals) == 84


def test_work_carries_on_when_the_disk_has_room_again(study, deals, monkeypatch, set_price):
    connect, before = sqlite3.connect, study.contents

    def cramped(place, **options):
        connection = connect(place, **options)
        if study.path.name in place:
            connection.execute("PRAGMA max_page_count = 1")  # No larger than it is.
        return connection

    with monkeypatch.context() as patch, pytest.raises(StudyError, match="disk is full"):
        patch.setattr(sqlite3, "connect", cramped)
        study.apply(Change("", deals=deals.assign(id="")))
    assert study.contents is before
    set_price(study, 7)
    assert Study.open(study.path).contents.deals["price"].tolist() == [7, *deals["price"][1:]]


def test_a_killed_writers_journal_does_not_spoil_a_new_study_of_that_name(study, deals):
    change = Change("", deals=deals.assign(price=7))
    assert in_child(kill_at_statement(150), lambda: study.apply(change)) == -9
    assert study.path.with_name("study.mhzpop-journal").stat().st_size
    study.path.unlink()
    assert Study.create(study.path).contents.deals.empty
    assert_sound(study.path)


def test_what_a_killed_copy_leaves_is_cleared_later(study):
    target = study.path.with_name("copy.mhzpop")
    assert in_child(limit_files_to(9000, fatal=True), lambda: study.save_copy(target)) < 0
    left = set(study.path.parent.iterdir()) - {study.path}
    assert left
    for path in left:
        os.utime(path, (0, 0))
    study.save_copy(target)
    assert set(study.path.parent.iterdir()) == {study.path, target}
