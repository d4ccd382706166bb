import pytest
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QProgressDialog, QPushButton

from app.gui import dialogs
from app.gui.reference.questions import QuestionDialog
from app.gui.reference.review import ReviewDialog
from app.readers.reference.download import download
from db import Change
from valuation.inputs.holdings import holding_table


@pytest.fixture
def answer(monkeypatch):
    """Works a kind of dialog with a function, which returns whether to accept it."""
    return lambda kind, work: monkeypatch.setattr(kind, "exec", work)


@pytest.fixture
def import_text(page, tmp_path, choose_file):
    def run(text):
        (tmp_path / "figures.csv").write_text(text)
        choose_file(tmp_path / "figures.csv")
        page.import_files.click()

    return run


def test_an_import_asks_the_series_shows_revisions_and_is_one_step(
    page, figure, answer, import_text
):
    def name_the_series(dialog):
        assert dialog.cause.text() == "figures.csv does not say which series it holds."
        assert not dialog.ok.isEnabled()
        dialog.answer.setCurrentText("PPP")
        return True

    def check(dialog):
        assert dialog.summary.text().startswith("1 new figure, 1 revised")
        assert dialog.revisions.table.rows["change"].tolist() == [pytest.approx(1.5 / 1.395724 - 1)]
        assert figure(page, "ppp", "AUS", 2021)["value"] == 1.395724
        return True

    before = page.workspace.contents.reference
    answer(QuestionDialog, name_the_series)
    answer(ReviewDialog, check)
    import_text("Country,2021\nAustralia,1.5\nPeru,1.8\n")
    assert figure(page, "ppp", "AUS", 2021)["value"] == 1.5
    page.workspace.undo()
    assert page.workspace.contents.reference.equals(before)


def test_an_older_edition_fills_gaps_unless_told_otherwise(page, figure, answer, import_text):
    text = (
        "Last Updated Date,2021-03-19\nCountry Code,Indicator Code,2019\n"
        "AUS,PA.NUS.PPP,1.44\nPER,PA.NUS.PPP,1.7\n"
    )
    before = figure(page, "ppp", "AUS", 2019)["value"]
    answer(ReviewDialog, lambda dialog: "is older than the study's" in dialog.caution.text())
    import_text(text)
    assert [figure(page, "ppp", c, 2019)["value"] for c in ("AUS", "PER")] == [before, 1.7]
    answer(ReviewDialog, lambda dialog: dialog.fill_gaps.click() or True)
    import_text(text)
    assert figure(page, "ppp", "AUS", 2019)["value"] == 1.44


def test_one_countrys_series_is_asked_about_in_turn(page, figure, answer, import_text):
    answers = ["Exchange rate", "Taiwan", "US dollars for one unit: invert them"]
    answer(QuestionDialog, lambda dialog: dialog.answer.setCurrentText(answers.pop(0)) or True)
    answer(ReviewDialog, lambda dialog: True)
    import_text("Year,Value\n2021,0.04\n")
    assert figure(page, "exchange_rate", "TWN", 2021)["value"] == 25


def test_a_currency_in_doubt_must_be_chosen(page, figure, answer, import_text):
    def choose(dialog):
        assert not dialog.ok.isEnabled()
        editor = dialog.currencies.editors["ppp:HRV"]
        editor.set_value("HRK")
        editor.activated.emit(editor.currentIndex())
        return dialog.ok.isEnabled()

    answer(ReviewDialog, choose)
    import_text("PPP,2021\nCroatia,1.15\n")
    assert figure(page, "ppp", "HRV", 2021)["currency"] == "HRK"


def test_cancelling_or_a_useless_file_changes_nothing(page, told, answer, import_text):
    answer(ReviewDialog, lambda dialog: False)
    import_text("PPP,2021\nAustralia,1.5\n")
    import_text("Country,Year,Forest,Rain\nPeru,2021,1,2\n")
    assert page.workspace.undo_title == ""
    assert "It holds: Forest; and Rain" in told[0]


def test_a_download_that_replaces_nothing_takes_one_click(empty_window, figure, world_bank):
    page = empty_window.pages.show_page("Reference data")
    page.download.click()
    assert figure(page, "density", "NOR", 2021)["edition"] == "2026-07-01"
    page.workspace.undo()
    assert page.use_kept.isVisible()
    asked = len(world_bank.asked)
    page.use_kept.click()
    assert (len(page.workspace.contents.reference), len(world_bank.asked)) == (10, asked)


def test_a_failed_download_offers_the_last_one(page, figure, told, answer, world_bank, monkeypatch):
    world_bank.fault = lambda code, number: 503 if failing else None
    failing = True
    page.download.click()
    assert "by hand" in told[0]
    failing = False
    download()
    failing = True
    monkeypatch.setattr(dialogs, "confirm", lambda parent, question, verb: "instead?" in question)
    answer(ReviewDialog, lambda dialog: True)
    page.download.click()
    assert figure(page, "ppp", "AUS", 2021)["value"] == 1.5


def test_a_download_can_be_cancelled(page, told, world_bank):
    def cancel():
        if isinstance(dialog := QApplication.activeModalWidget(), QProgressDialog):
            dialog.findChild(QPushButton).click()

    world_bank.fault = lambda code, number: "silence"
    timer = QTimer(page, interval=20)
    timer.timeout.connect(cancel)
    timer.start()
    page.download.click()
    timer.stop()
    assert (told, page.workspace.undo_title) == ([], "")


def test_the_totals_before_and_after_allow_for_holdings(page, answer, import_text):
    workspace, reviews = page.workspace, []
    held = [{"id": "a", "licence": workspace.scenario.licences[0].name, "holder": "A", "mhz": 5}]
    workspace.apply(Change("Hold", holdings=holding_table(held)))
    before = workspace.result.total
    answer(ReviewDialog, lambda dialog: reviews.append(dialog.reviewed) or True)
    import_text("PPP,2021\nAustralia,1.5\n")
    assert (reviews[0].before.total, reviews[0].after.total) == (before, workspace.result.total)
