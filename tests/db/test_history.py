from datetime import UTC, datetime

import pytest

from db import Change, Study
from db.edits import Edit, deltas_between, edits_in
from valuation.errors import InputError

FIRST = "AUS-2013-2500"


def _latest(study, limit=None):
    return study.history.edits(study.history.revisions()[0].number, limit)


def test_a_change_is_recorded_with_time_user_and_values(study, deals, monkeypatch):
    monkeypatch.setenv("LOGNAME", "analyst")
    start = datetime.now(UTC).replace(microsecond=0)
    study.apply(Change("Correct it", deals=deals[:1].assign(price=7, tier=2, to_check="")))
    revision = Study.open(study.path).history.revisions()[0]
    assert (revision.title, revision.user) == ("Correct it", "analyst")
    assert start <= revision.time <= datetime.now(UTC)
    assert revision.counts == {"deal": [0, 1, 0]}
    assert set(_latest(study)) == {
        Edit("deal", (FIRST,), ("price",), 13_500_000, 7),
        Edit("deal", (FIRST,), ("tier",), None, 2),
        Edit("deal", (FIRST,), ("to_check",), "term_years; licence_start", None),
    }


def test_a_removed_figure_is_recorded_whole(study):
    study.apply(Change("", remove_figures=(("ppp", "AUS", 2008),)))
    [edit] = _latest(study)
    assert (edit.key, edit.field, edit.new) == (("ppp", "AUS", 2008), (), None)
    assert (edit.old["value"], edit.old["currency"]) == (1.479073, "AUD")


def test_a_scenario_is_compared_setting_by_setting(study, scenario):
    first, second, third, fourth, *_, last = scenario.licences
    kept = (first.replace(name="Low"), third, second.replace(mhz=1), fourth, *_)
    edited = scenario.replace(wacc=0.07, selection={"tiers": [1]}, licences=kept)
    study.apply(Change("", scenarios=(edited,), activate=scenario.name))
    found = {edit.field: (edit.old, edit.new) for edit in _latest(study)}
    old_order, new_order = found.pop(("licences",))
    assert (old_order[1], new_order[1]) == (second.name, third.name)
    assert found == {
        ("active",): ("Base", scenario.name),
        ("wacc",): (0.0849, 0.07),
        ("selection", "tiers"): ((), (1,)),
        ("licences", "Low", "name"): (first.name, "Low"),
        ("licences", second.name, "mhz"): (second.mhz, 1),
        ("licences", last.name): (last.model_dump(), None),
    }


def test_a_limit_never_shows_a_changed_deal_as_added_or_removed(study, deals):
    study.apply(Change("", deals=deals[2:].assign(price=7), remove_deals=tuple(deals["id"][:2])))
    assert [edit.field for edit in _latest(study, limit=3)] == [(), (), ("price",)]


def test_a_deals_history_follows_renames_deletion_and_return(study, deals, set_price):
    set_price(study, 7)
    set_price(study, 8, row=1)
    study.apply(Change("Rename", rename_deals={FIRST: "X"}))
    study.apply(Change("Reuse the ID", deals=deals[:1]))
    study.apply(study.apply(Change("Delete", remove_deals=("X",))))
    study.apply(Change("Delete again", remove_deals=("X",)))
    study.apply(Change("Enter again", deals=deals[:1].assign(id="X")))
    assert [(r.title, e.field, e.new is None) for r, e in study.history.of_deal("X")] == [
        ("Enter again", (), False),
        ("Delete again", (), True),
        ("Undo: Delete", (), False),
        ("Delete", (), True),
        ("Rename", ("id",), False),
        ("Price 7", ("price",), False),
        ("Start", (), False),
    ]
    assert [revision.title for revision, _ in study.history.of_deal(FIRST)] == ["Reuse the ID"]
    assert study.history.of_deal("Nope") == []


def test_changes_since_a_milestone_are_net(study, deals, set_price):
    study.add_milestone("Consultation paper")
    set_price(study, 7)
    set_price(study, 8)
    study.apply(set_price(study, 9, row=1))
    study.apply(Change("", remove_deals=tuple(deals["id"][2:4])))
    study.apply(Change("", deals=deals[2:4].assign(mhz=[deals["mhz"][2], 1])))
    [milestone] = study.history.milestones()
    deltas = deltas_between(study.history.contents_at(milestone.revision.number), study.contents)
    assert list(deltas) == ["deal"]
    assert list(edits_in("deal", deltas["deal"])) == [
        Edit("deal", (FIRST,), ("price",), 13_500_000, 8),
        Edit("deal", (deals["id"][3],), ("mhz",), deals["mhz"][3], 1),
    ]


def test_a_milestones_copy_holds_nothing_later(study, deals, set_price, assert_same):
    study.add_milestone("Consultation paper")
    then = study.contents
    study.apply(Change("Confidential", deals=deals.assign(notes="Confidential")))
    study.add_milestone("Confidential")
    target = study.path.with_name("copy.mhzpop")
    study.save_copy(target, study.history.milestones()[-1].revision.number)
    assert b"Confidential" not in target.read_bytes()
    copy = Study.open(target)
    assert_same(copy.contents, then)
    assert [milestone.name for milestone in copy.history.milestones()] == ["Consultation paper"]
    set_price(copy, 7)
    assert Study.open(target).contents.deals["price"][0] == 7


def test_milestone_names_are_checked_and_their_removal_is_recorded(study):
    study.add_milestone("Draft")
    for name, message in ((" ", "needs a name"), (" Draft ", "Another milestone")):
        with pytest.raises(InputError, match=message):
            study.add_milestone(name)
    study.remove_milestone("Draft")
    with pytest.raises(InputError, match="no milestone"):
        study.remove_milestone("Draft")
    assert study.history.milestones() == []
    titles = [revision.title for revision in study.history.revisions()]
    assert titles == ["Remove milestone “Draft”", "Name milestone “Draft”", "Start"]
