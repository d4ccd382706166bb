import csv
from datetime import date

import openpyxl
import pandas as pd
import pytest
import xlwt

from app.readers.importing import plan_import
from app.readers.options import ImportOptions
from app.writers.export import export
from db import Change, Contents
from valuation import InputError, estimate
from valuation.inputs.countries import country_name
from valuation.inputs.deals import deal_table

OWN_WORDS = {
    "id": "Deal ID", "country": "COUNTRY", "award_date": "Date of award", "band_mhz": "Band (GHz)",
    "mhz": "Bandwidth", "price": "Price paid (m)", "currency": "Ccy",
    "term_years": "Licence term (yrs)", "instalments": "Installments", "annual_fee": "Annual fee",
    "licence_start": "Start date", "excluded": "Exclusion reason",
}  # fmt: skip


def after(contents, *paths, **options):
    return contents.changed(plan_import(contents, paths, ImportOptions(**options)).change)


def analysts_rows(deals):
    """The deals under other headings and in other units, with a title, a total and a footnote."""
    table = deals[list(OWN_WORDS)].assign(
        country=deals["country"].map(country_name),
        band_mhz=deals["band_mhz"] / 1000,
        price=deals["price"] / 1e6,
        mhz=[f"2x{mhz / 2:g} MHz" for mhz in deals["mhz"]],
    )
    for name in ("award_date", "licence_start"):
        table[name] = [date.fromisoformat(t) if len(t) == 10 else t for t in table[name]]
    rows = table.astype(object).where(table.notna(), "").to_numpy().tolist()
    total = ["Total", "", "", "", "", table["price"].sum()]
    return [["Spectrum awards"], [], list(OWN_WORDS.values()), *rows, [], total, ["Source: ours"]]


def save_text(rows, path, encoding, separator, decimal, dates):
    def text(cell):
        if isinstance(cell, float):
            return f"{cell:,}".translate(str.maketrans(",.", decimal))
        return cell.strftime(dates) if isinstance(cell, date) else cell.replace(".", decimal[1])

    with path.open("w", encoding=encoding, newline="") as file:
        csv.writer(file, delimiter=separator).writerows([map(text, row) for row in rows])


def save_xlsx(rows, path, epoch):
    book = openpyxl.Workbook()
    book.epoch = epoch
    book.active.append(["Read me first"])
    sheet = book.create_sheet("Awards")
    for row in rows:
        sheet.append(row)
    book.save(path)


def save_xls(rows, path):
    book, day = xlwt.Workbook(), xlwt.easyxf(num_format_str="dd/mm/yyyy")
    sheet = book.add_sheet("Awards")
    for number, row in enumerate(rows):
        for place, cell in enumerate(row):
            sheet.write(number, place, cell, *[day] * isinstance(cell, date))
    book.save(path)


def save_ods(rows, path):
    pd.DataFrame(map(pd.Series, rows)).to_excel(path, engine="odf", header=False, index=False)


@pytest.mark.parametrize(
    ("save", "how"),
    [
        (save_text, ("utf-8-sig", ",", ",.", "%m/%d/%Y")),
        (save_text, ("cp1252", ";", ".,", "%d.%m.%Y")),
        (save_text, ("utf-16", "\t", " ,", "%d %b %Y")),
        (save_xlsx, (openpyxl.utils.datetime.CALENDAR_WINDOWS_1900,)),
        (save_xlsx, (openpyxl.utils.datetime.CALENDAR_MAC_1904,)),
        (save_xls, ()),
        (save_ods, ()),
    ],
)
def test_the_sample_saved_another_way_gives_the_same_estimate(
    tmp_path, deals, reference, scenario, save, how
):
    save(analysts_rows(deals), tmp_path / "awards.ods", *how)
    read = after(Contents(), tmp_path / "awards.ods").deals
    pd.testing.assert_frame_equal(read[list(OWN_WORDS)], deals[list(OWN_WORDS)], rtol=1e-14)
    expected = estimate(deals, reference, scenario).total
    assert estimate(read, reference, scenario).total == pytest.approx(expected, rel=1e-13)


def test_the_samples_three_files_make_one_change(sample_folder, deals, reference, scenario):
    names = ("deals.csv", "reference.csv", "scenario.toml")
    contents = after(Contents(), *(sample_folder / name for name in names))
    assert contents.deals.equals(deals) and contents.scenarios == (scenario,)
    assert contents.reference["value"].tolist() == reference["value"].tolist()


@pytest.mark.parametrize("name", ["deals.csv", "deals.xlsx"])
def test_an_export_comes_back_exactly(tmp_path, deals, name):
    awkward = {
        "id": "=1+1", "country": "NAM", "award_date": "2018-04", "band_mhz": 50, "mhz": 1.234,
        "price": 1e6 / 3, "currency": "NAD", "term_years": 1.125, "wacc": 0.0849, "tilt": 0.5,
        "notes": "'-a, \"b\"\nc", "winner": "Total", "source": "n/a", "award": "2018-04",
    }  # fmt: skip
    for table in (deal_table([awkward]), deals):
        contents = Contents(table, notice="Prices in millions are unverified.")
        export(contents, tmp_path / name, table="deals")
        pd.testing.assert_frame_equal(after(Contents(), tmp_path / name).deals, table, rtol=1e-15)
        plan = plan_import(contents, [tmp_path / name])
        assert plan.change.deals.empty and "unchanged" in plan.messages[0]


def test_the_adjusted_table_is_not_taken_for_deals(tmp_path, deals, reference, scenario):
    export(Contents(deals, reference, (scenario,)), tmp_path / "adjusted.csv")
    with pytest.raises(InputError, match="adjusted table"):
        after(Contents(), tmp_path / "adjusted.csv")


def test_two_sheets_of_deals_need_a_choice(tmp_path, deals):
    path = tmp_path / "two.xlsx"
    with pd.ExcelWriter(path) as book:
        deals[:2].to_excel(book, sheet_name="Raw", index=False)
        deals[:3].to_excel(book, sheet_name="Clean", index=False)
    with pytest.raises(InputError, match=r"“Raw” and “Clean”\. Choose one with --sheet"):
        after(Contents(), path)
    assert len(after(Contents(), path, sheet="clean").deals) == 3


def test_a_later_file_does_not_replace_a_deal_whose_id_was_made_up(tmp_path, deals):
    deals[:1].drop(columns="id").to_csv(tmp_path / "a.csv", index=False)
    deals[:1].assign(price=5e7).to_csv(tmp_path / "b.csv", index=False)
    assert len(after(Contents(), tmp_path / "a.csv", tmp_path / "b.csv").deals) == 2


def test_progress_rises_and_can_cancel(sample_folder):
    shares = []
    plan = plan_import(
        Contents(), [sample_folder / "deals.csv"], progress=lambda s, _: shares.append(s)
    )
    assert isinstance(plan.change, Change) and shares == sorted(shares) and shares[-1] == 1

    def cancel(share, _):
        if share > 0.5:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        plan_import(Contents(), [sample_folder / "deals.csv"], progress=cancel)


@pytest.mark.parametrize(
    ("name", "field"),
    [("scenario.toml", "wacc"), ("reference.csv", "currency"), ("deals.csv", "series")],
)
def test_a_set_value_that_no_file_takes_is_refused(sample_folder, name, field):
    with pytest.raises(InputError, match=f"--set {field} is"):
        after(Contents(), sample_folder / name, values={field: "1"})


def test_each_set_value_goes_to_the_files_that_take_it(sample_folder, tmp_path):
    (tmp_path / "people.csv").write_text("Population,2020\nUK,67100\n")
    paths = sample_folder / "deals.csv", tmp_path / "people.csv"
    contents = after(Contents(), *paths, values={"scale": "thousands", "tier": "3"})
    assert contents.reference["value"].tolist() == [67_100_000]
    assert set(contents.deals["tier"]) == {3}
