import pytest
from PySide6.QtWidgets import QApplication, QDialog

LICENCE = {
    "name": "26 GHz",
    "mhz": "2400",
    "start": "1 Jul 2036",
    "term_years": "15",
    "lowest_band": "24 GHz",
    "highest_band": "26 GHz",
}
BACKWARDS = "not from 24000 to 900"


@pytest.fixture
def page(window):
    return window.pages.show_page("Estimates")


@pytest.fixture
def licence_form(page, type_into):
    def filled(button, texts):
        button.click()
        dialog = page.findChildren(QDialog)[-1]
        for name, text in texts.items():
            type_into(dialog.form.editors[name], text)
        dialog.accept()
        return dialog

    return filled


def selected(page):
    return page.table.table.rows.iloc[page.table.current_row()]


def test_add_edit_and_remove_a_licence(page, licence_form):
    licence_form(page.add, LICENCE)
    assert selected(page)[["licence", "count"]].tolist() == ["26 GHz", 5]
    licence_form(page.edit, {"lowest_band": "28000", "highest_band": "28000"})
    assert selected(page)["notes"] == "Only 1 benchmark"
    licence_form(page.edit, {"lowest_band": "60000", "highest_band": "70000"})
    assert selected(page)["notes"] == "No benchmarks"
    assert "The total leaves out 26 GHz" in page.caution.text()
    assert "No deal is in the bands" in page.detail.benchmarks.message.text()
    page.remove.click()
    assert len(page.workspace.scenario.licences) == 7


@pytest.mark.parametrize(
    ("texts", "marked"),
    [
        ({"name": "700 MHz"}, {"name": "Two licences are named “700 MHz”."}),
        ({"term_years": "101"}, {"term_years": "Term (years) must be at most 100, not 101."}),
        ({"expiry": "2050"}, {"expiry": "A licence needs an expiry or a term, and not both."}),
        (
            {"highest_band": "900"},
            {"highest_band": f"Benchmark bands (MHz) must run from low to high, {BACKWARDS}."},
        ),
    ],
)
def test_a_bad_licence_is_marked_at_its_field(page, licence_form, texts, marked):
    assert licence_form(page.add, LICENCE | texts).form.marked == marked


def test_the_table_copies_every_digit_for_excel_and_the_shown_ones_for_word(page):
    page.table.copy_table()
    data = QApplication.clipboard().mimeData()
    assert "\t1.12772763" in data.text().splitlines()[1]
    assert ">1.1277</td>" in data.html()


@pytest.mark.parametrize(
    ("ending", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")]
)
def test_a_chart_saves_whatever_its_licence_is_called(
    page, licence_form, choose_file, tmp_path, ending, start
):
    licence = page.workspace.scenario.licences[0].replace(name="$\\x$ <b>\x07")
    page.workspace.edit_scenario("Rename", licences=[licence])
    choose_file(path := tmp_path / f"chart.{ending}")
    page.detail.benchmarks.save()
    assert path.read_bytes().startswith(start)


def test_the_years_add_to_the_estimate(page):
    page.detail.setCurrentIndex(1)
    years = page.detail.years.table.rows
    assert len(years) == 17 + 1
    assert years["present_value"].iloc[-1] == pytest.approx(1.127727633)


def test_an_exported_table_carries_the_samples_notice(page, choose_file, tmp_path):
    choose_file(path := tmp_path / "estimates.csv")
    page.table.export()
    assert "model-compiled" in path.read_text("utf-8-sig")
