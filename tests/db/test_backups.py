import itertools
import os
import shutil
import sqlite3
from contextlib import closing
from datetime import datetime

import pytest

from app.folders import user_folder
from db import Study, StudyError, backups
from db.backups import backed_up_studies, backup_folder, backups_of


def _kept(study):
    return [backup.last_change() for backup in backups_of(study.path)]


def test_backups_are_made_before_the_first_edit_and_on_closing(study, set_price):
    assert _kept(study) == []
    set_price(study, 7)
    set_price(study, 8)
    study.close()
    assert _kept(study) == ["Price 8", "Start"]
    set_price(Study.open(study.path), 9)
    assert _kept(study) == ["Price 8", "Start"]
    assert list(study.path.parent.iterdir()) == [study.path]
    assert backup_folder().parent == user_folder()


def test_the_latest_five_and_one_a_day_are_kept(study, set_price, monkeypatch):
    ticks = itertools.count()

    class OneMorning(datetime):
        @classmethod
        def now(cls, zone):
            return datetime(2020, 1, 1, 9, 1, microsecond=next(ticks), tzinfo=zone)

    monkeypatch.setattr(backups, "datetime", OneMorning)
    monkeypatch.setattr(backups, "INTERVAL", 0)
    set_price(study, 1)
    [first] = backups_of(study.path)
    for day in range(10, 25):
        for minute in (10, 11):
            shutil.copy(
                first.path, first.path.with_name(f"200101{day}-12{minute}00-000000-a.mhzpop")
            )
    shutil.copy(first.path, first.path.with_name("20000101-120000-000000-format-0000.mhzpop"))
    for price in range(2, 9):
        set_price(study, price)
    assert _kept(study)[:5] == [f"Price {price}" for price in (7, 6, 5, 4, 3)]
    *daily, oldest = backups_of(study.path)[5:]
    assert [(b.time.day, b.time.minute) for b in daily] == [(day, 11) for day in range(24, 15, -1)]
    assert oldest.before_migration


def test_a_lost_study_is_found_and_restored(study, set_price, assert_same):
    set_price(study, 7)
    study.close()
    with pytest.raises(StudyError, match="already exists"):
        backups_of(study.path)[0].restore(study.path)
    study.path.unlink()
    assert backed_up_studies() == [study.path]
    backups_of(study.path)[0].restore(study.path)
    restored = Study.open(study.path)
    assert_same(restored.contents, study.contents)
    assert len(restored.history.revisions()) == 2


@pytest.mark.skipif(os.name == "nt", reason="a link needs an administrator")
def test_a_study_edited_through_a_link_has_its_backups_listed(study, set_price):
    (link := study.path.with_name("shortcut.mhzpop")).symlink_to(study.path)
    set_price(Study.open(link), 7)
    assert (backed_up_studies(), _kept(study)) == ([study.path], ["Start"])


def test_a_damaged_backup_is_still_listed(study, set_price):
    set_price(study, 7)
    with closing(sqlite3.connect(backups_of(study.path)[0].path)) as raw, raw:
        raw.execute("UPDATE revisions SET time = 'never'")
    assert _kept(study) == [""]


def test_a_study_replaced_by_a_copy_can_be_restored(study):
    Study.create(study.path.with_name("other.mhzpop")).save_copy(study.path)
    assert _kept(study) == ["Start"]


def test_a_failed_backup_is_told_once_and_does_not_stop_the_edit(
    study, set_price, caplog, monkeypatch
):
    monkeypatch.setattr(backups, "RETRY", 0)
    backup_folder().write_text("in the way")
    set_price(study, 7)
    set_price(study, 8)
    assert Study.open(study.path).contents.deals["price"][0] == 8
    assert "could not be backed up" in study.backup_problem
    assert "Nothing was changed" not in study.backup_problem
    assert caplog.messages == [study.backup_problem]
    backup_folder().unlink()
    set_price(study, 9)
    assert (study.backup_problem, _kept(study)) == ("", ["Price 8"])


def test_a_damaged_study_is_not_backed_up(study, set_price):
    set_price(study, 7)
    study.path.write_bytes(study.path.read_bytes()[:-20480] + bytes(20480))
    study.close()
    assert "damaged" in study.backup_problem
    assert _kept(study) == ["Start"]
