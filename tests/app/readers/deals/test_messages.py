"""Counts by cause, no knock-on errors, the bad rows as a file, and records of bidding rounds."""

import pytest

from app.writers.text_rows import write_rows

HEAD = "Country,Date,Band,Bandwidth,Price,Term\n"
SET = {"country": "DEU", "currency": "EUR", "term_years": "17", "award_date": "2015"}


def test_bad_cells_are_counted_by_cause(imports):
    rows = [f"Land{n},2015,700,20,€5m,15" for n in range(30)] + ["Italy,2015,700,wide,€5m,15"]
    first, second, _ = imports(HEAD + "\n".join(rows)).said.splitlines()
    assert "row 2" in first and "“Land0” is not a country" in first and "30 rows in all" in first
    assert "row 32" in second and "“wide”" in second


@pytest.mark.parametrize(
    ("row", "options"),
    [
        ("Italy,2015,700,20,,15", {}),
        ("Italy,2015,700,20,n/a,15", {}),
        ("Narnia,2015,700,20,$5m,15", {}),
        ("Italy,soon,700,20,5m,15", {"values": {"currency": "local"}}),
        (",2015,700,20,5m,15", {"values": {"currency": "local"}}),
    ],
)
def test_one_fault_is_one_error(imports, row, options):
    said = imports(f"{HEAD}Italy,2015,700,20,€5m,15\n{row}", **options).said
    assert len(said.splitlines()) == 2 and "urrency" not in said


def test_the_bad_rows_can_be_mended_and_imported_again(imports, tmp_path):
    def keep(rows, separator):
        write_rows(path := tmp_path / "bad.csv", rows, separator)
        return path.name

    head = "Prices in millions\nCountry;Date;Band;Bandwidth;Price (EUR);Term;Population\n"
    rows = "Italy;2018;700;2x10;680,2;15;900\nItalie!x;2018;3600;80;1.694,5;19;800\n"
    rows += "Population in thousands\n"
    options = {"price_scale": "millions", "skip_bad_rows": True}
    done = imports(head + rows, keep_bad_rows=keep, **options)
    kept = (tmp_path / "bad.csv").read_text("utf-8")
    assert "The bad rows are in bad.csv" in done.said and "is not a country" in kept
    mended = kept.replace("Italie!x;", "Italy;")
    assert imports(mended).refused("Prices in millions")
    again = imports(mended, **options)
    assert again["price"] == [1_694_500_000] and "not matched" not in again.said
    assert again["population"] == [800_000]


@pytest.mark.parametrize(("heading", "repeats"), [("ID", 0), ("Lot", 0), ("Block", 0), ("Note", 1)])
def test_lots_with_different_names_are_not_repeats(imports, heading, repeats):
    file = f"{heading},{HEAD}A,Italy,2018,700,10,€5m,15\nB,Italy,2018,700,10,€5m,15"
    assert len(imports(file).warnings) == repeats


def test_only_the_last_round_of_bids_is_read(imports):
    bids = "Round,Block,Band,MHz,Price\n1,A,700,10,1m\n1,B,700,10,1m\n2,A,700,10,3m\n"
    done = imports(bids + "2,B,700,10,2m", values=SET)
    assert done["price"] == [3e6, 2e6] and "2 earlier bids" in done.warnings[0]
    assert imports(bids, values=SET).refused("does not have one bid for every lot")
    assert len(imports(bids, values=SET, mapping={"Round": ""})["price"]) == 3


def test_the_round_in_which_each_lot_was_won_is_no_record_of_bids(imports):
    done = imports("Round,Block,Band,MHz,Price\n7,A,700,10,1m\n9,B,700,10,2m", values=SET)
    assert done["price"] == [1e6, 2e6] and not done.warnings


def test_germanys_2015_auction_round_by_round(imports, real_files):
    mapping = {"ausstattung": "mhz", "hoechstgebot": "price", "hoechstbieter": "winner"}
    done = imports(real_files / "awards/frequenzauktion2015.csv", mapping=mapping, values=SET)
    assert (sum(done["price"]), sum(done["mhz"])) == (5_081_236_000, 270)
    assert len(done.warnings) == 1 and "round 181" in done.warnings[0]
