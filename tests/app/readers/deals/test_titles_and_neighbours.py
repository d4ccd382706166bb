"""What titles, rows of units and neighbouring columns say about a sheet's numbers."""

import pytest

from app.readers.deals.likely_mistakes import likely_mistakes
from app.readers.deals.reading import read_deals
from app.readers.files.sheets import sheet_from_text
from app.readers.options import ImportOptions
from db import Contents


def draft_of(headings, *rows, title="", **options):
    lines = [title, f"Country,Year,Band,Term,{headings}", *(f"Italy,2018,700,15,{r}" for r in rows)]
    sheet = sheet_from_text("\n".join(lines))
    return read_deals(Contents().deals, sheet, ImportOptions(**options))


def asked(draft):
    return [(question.option, question.column.field) for question in draft.questions]


def doubted(draft):
    return {mistake.name: mistake.deals for mistake in likely_mistakes(draft, Contents())}


@pytest.mark.parametrize(
    ("title", "asks"),
    [
        ("All amounts in '000s", True),
        ("Prices (000s)", True),
        ("Prices in bn", True),
        ("Prices and population in millions", True),
        ("Population in thousands; prices in millions", True),
        ("Population in thousands", False),
        ("Table 3 (b)", False),
    ],
)
def test_a_scale_in_a_title_raises_a_question_if_it_may_be_the_prices(title, asks):
    draft = draft_of("MHz,Price (EUR)", "60,2400000", title=title)
    assert asked(draft) == [("price_scale", "price")] * asks


@pytest.mark.parametrize(
    ("title", "heading", "cell"),
    [
        ("Population in thousands", "Population", "60400"),
        ("Awards with population (m)", "Pop", "60.4"),
        ("Population in thousands", "Population", "60.4m"),
        ("Population in thousands", "Population (m)", "60.4"),
        ("Population in 2018", "Population", "60400000"),
    ],
)
def test_a_title_can_give_the_populations_scale(title, heading, cell):
    draft = draft_of(f"MHz,Price (EUR m),{heading}", f"60,2400,{cell}", title=title)
    assert draft.deals["population"].tolist() == [60_400_000]


def test_a_small_fee_beside_a_price_in_millions_raises_a_question():
    headings = "MHz,Price (EUR m),Annual fee"
    assert asked(draft_of(headings, "60,2400,1.5")) == [("price_scale", "annual_fee")]
    assert not any(asked(draft_of(headings, f"60,2400,{fee}")) for fee in ("1500000", "1.5m", "0"))
    deal = draft_of(headings, "60,2400,1.5", price_scale="millions").deals.iloc[0]
    assert (deal["price"], deal["annual_fee"]) == (2.4e9, 1.5e6)


def test_a_labelled_row_of_units_belongs_to_the_headings():
    text = "Country,Year,Band,Bandwidth,Price,Term\nUnits,-,GHz,MHz,EUR m,months\n"
    sheet = sheet_from_text(text + "Italy,2018,0.7,60,2400,180")
    deals = read_deals(Contents().deals, sheet, ImportOptions()).deals
    assert deals[["band_mhz", "price", "term_years"]].to_numpy().tolist() == [[700, 2.4e9, 15]]


@pytest.mark.parametrize(("price", "currency"), [("Price (USD m)", "USD"), ("Price (m)", "EUR")])
def test_the_local_currency_is_the_prices_only_if_that_states_none(price, currency):
    draft = draft_of(f"MHz,{price},Local currency", "60,2400,EUR")
    assert draft.deals["currency"].tolist() == [currency]


def test_bandwidths_that_may_be_one_direction_are_doubted():
    rows = "30,24,Yes", "2x30,25,Yes", "30,26,No"
    assert doubted(draft_of("MHz,Price (EUR m),Paired?", *rows)) == {"one_direction": (0,)}
    draft = draft_of("Paired MHz,Price (EUR m),Notes", *rows, mapping={"Paired MHz": "mhz"})
    assert doubted(draft) == {"one_direction": (0, 2)}


def test_a_deal_marked_as_not_included_is_doubted():
    draft = draft_of("MHz,Price (EUR m),Include?", "60,24,Yes", "60,25,No")
    assert doubted(draft) == {"not_included": (1,)}


@pytest.mark.parametrize("heading", ["Price (EUR m p.a.)", "Cost (EUR m/year)"])
def test_a_yearly_amount_is_not_a_price(heading):
    draft = draft_of(f"MHz,{heading}", "60,15", mapping={heading: "price"})
    assert "is paid every year" in draft.needs[0].text
    options = {"mapping": {heading: "annual_fee"}, "values": {"price": "0"}}
    draft = draft_of(f"MHz,{heading}", "60,15", **options)
    assert draft.is_settled and not draft.bad
    assert draft.deals["annual_fee"].tolist() == [15e6]


@pytest.mark.parametrize("heading", ["Price (€000,000)", "Takings (EUR x 1,000,000)"])
def test_millions_may_be_written_in_zeros(heading):
    draft = draft_of(f'MHz,"{heading}"', "60,15", mapping={heading: "price"})
    assert draft.deals[["price", "currency"]].to_numpy().tolist() == [[15e6, "EUR"]]


@pytest.mark.parametrize("heading", ["Price (100 million yen)", "Price (EUR thousand million)"])
def test_a_multiplied_scale_is_not_read_as_part_of_itself(heading):
    draft = draft_of(f"MHz,{heading}", "60,15", mapping={heading: "price"})
    assert "has a scale that cannot be read" in draft.needs[0].text


def test_a_mapped_headings_unit_may_follow_a_slash():
    mapping = {"Revenue/EURm": "price", "Length/months": "term_years"}
    draft = draft_of("MHz,Revenue/EURm,Length/months", "60,15,90", mapping=mapping)
    assert draft.deals[["price", "term_years"]].to_numpy().tolist() == [[15e6, 7.5]]
