from pytest import approx

START = {"start": "2023-04-01"}
YEARS = 3 + 90 / 365
PEOPLE = [("population", "AUS", 2020, 100), ("population", "AUS", 2021, 110)]
GROWN = 110 * 1.014**2


def series(name, country, first, *values, currency=""):
    return [(name, country, first + at, value, currency) for at, value in enumerate(values)]


def test_tilt_takes_out_population_growth(row):
    found = row({}, PEOPLE, START, roll_forward="tilt")
    assert found["adjusted"] == approx(1.025**YEARS * 100 / GROWN, rel=1e-13)


def test_the_scenarios_tilt_rolls_a_deal_that_has_its_own(row):
    found = row({"tilt": 0.2}, (), START, roll_forward="per_capita")
    assert found["roll_factor"] == approx((1.025 / 1.014) ** YEARS, rel=1e-13)


def test_a_projection_continues_the_data_by_its_growth_rates(value):
    projection = series("population_projection", "AUS", 2020, 50, 60, 66)
    result = value({}, PEOPLE + projection, START)
    assert result.summary["population"][0] == approx(110 * 1.1 * 1.014)


def test_cpi_runs_from_the_year_after_the_award_to_the_starts(row):
    prices = series("inflation", "AUS", 2020, 0.5, 0.03, 0.06)
    assert row({}, prices, START, roll_forward="cpi")["adjusted"] == approx(1.03 * 1.06 * 1.025)
    deferred = row(
        {"licence_start": "2021-06"}, prices, START, roll_forward="cpi", deferred_start=True
    )
    assert deferred["roll_factor"] == approx(1.06 * 1.025)


def test_an_award_after_the_start_rolls_back(row):
    prices = series("inflation", "AUS", 2021, 0.03, 0.06)
    assert row({"award_date": "2022"}, prices, roll_forward="cpi")["adjusted"] == approx(
        1 / 1.03 / 1.06
    )


def test_a_gap_in_a_series_is_named_and_spares_deals_that_do_not_cross_it(value):
    prices = series("inflation", "AUS", 2018, 0.02) + series("inflation", "AUS", 2021, 0.03)
    result = value([{"award_date": "2017"}, {}], prices, START, roll_forward="cpi")
    assert result.adjusted["status"].tolist() == ["Lacks inflation for Australia, 2019–2020", ""]
    assert result.missing_figures.query("series == 'inflation'")["year"].tolist() == [2019, 2020]


def test_history_counts_part_years_by_days_and_then_its_moving_average(row):
    growth = series("cash_flow_growth", "AUS", 2010, 0.9, 0.9, *[0.01] * 8, 0.04, 0.08)
    found = row({"award_date": "2020-12-01"}, PEOPLE + growth, START, roll_forward="history")
    expected = 1.04 ** (31 / 366) * 1.08 * 1.02 ** (1 + 90 / 365) * 100 / GROWN
    assert found["adjusted"] == approx(expected, rel=1e-12)


def test_dotecon_goes_through_us_dollars(row):
    figures = [
        ("ppp", "GBR", 2020, 0.7, "GBP"),
        *series("ppp", "AUS", 2020, 1.4, 1.5, currency="AUD"),
        *series("inflation", "USA", 2021, 0.05, 0.08),
        *series("inflation", "AUS", 2021, 0.03, 0.06, 0.04),
    ]
    deal = {"country": "GBR", "currency": "GBP"}
    found = row(deal, figures, START, method="dotecon", roll_forward="us_cpi")
    dollars = 1 / 0.7 * 1.05 * 1.08 * 1.025
    assert found["adjusted"] == approx(dollars * 1.5 * 1.06 / 1.08 * 1.04 / 1.025, rel=1e-13)


def test_with_no_data_at_all_inflation_is_not_assumed(row):
    figures = series("ppp", "AUS", 2020, 1.4, currency="AUD") + series("inflation", "AUS", 2021, 0)
    found = row({}, figures, START, roll_forward="us_cpi")
    assert found["status"] == "Lacks inflation for United States, 2021–2023"
