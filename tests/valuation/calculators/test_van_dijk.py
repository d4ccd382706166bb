"""Every figure in Van Dijk's tables, to the digits printed: 100, 20 years and 10% throughout."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from valuation import recovery_schedule
from valuation.calculators.recovery import (
    PROPERTIES,
    asset_of,
    financial_capital,
    method_of,
    operating_capital,
)

FOLDER = Path(__file__).parent / "van_dijk"
HALF_A_CENT = 0.005 + 1e-9
# Each table's method and variant, and the figures printed under it.
TABLES = {
    1: ("straight-line-hca", "standard", {"depreciation": 100, "present_value": 100,
                                          "average.present_value": 85.14}),
    2: ("straight-line-cca", "standard", {"depreciation": 90.14, "present_value": 98.53,
                                          "average.present_value": 79.06}),
    3: ("straight-line-cca", "revalued", {"depreciation": 90.14, "present_value": 94.50,
                                          "average.present_value": 79.06}),
    4: ("annuity-hca", "standard", {"depreciation": 100, "present_value": 100}),
    5: ("annuity-cca", "standard", {"depreciation": 87.44, "present_value": 92.86}),
    6: ("tilted-straight-line", "standard", {"depreciation": 100, "present_value": 100}),
    7: ("annuity-fcm", "standard", {"depreciation": 100, "present_value": 100}),
    8: ("annuity-fcm", "average", {"depreciation": 81.23, "present_value": 97.21}),
    9: ("tilted-annuity", "standard", {"depreciation": 100, "present_value": 100}),
    10: ("tilted-annuity", "standard", {"depreciation": 104.52, "present_value": 100.67}),
    12: ("straight-line-cca", "standard", {"ocm.current_cost": 90.14}),
    13: ("straight-line-cca", "standard", {"ocm.current_cost": 111.20}),
    14: ("tilted-straight-line", "standard", {"fcm.depreciation": 100}),
    15: ("straight-line-cca", "revalued", {"depreciation": 90.14, "ocm.current_cost": 90.14}),
    16: ("tilted-straight-line", "standard", {"depreciation": 100, "fcm.depreciation": 100}),
    17: ("annuity-cca", "standard", {"depreciation": 87.44, "present_value": 92.86}),
    18: ("annuity-fcm", "standard", {"depreciation": 100, "present_value": 100}),
    19: ("tilted-annuity", "standard", {"depreciation": 100, "present_value": 100}),
}  # fmt: skip


def printed(number):
    return pd.read_csv(FOLDER / f"table-{number:02}.csv", comment="#")


def calculated(number):
    """The schedule, and the paper's working columns as they follow from it."""
    method, variant, _ = TABLES[number]
    trend = printed(10)["trend_percent"] / 100 if number == 10 else 0.01 if number == 13 else -0.01
    facts = 100, 20, 0.1, trend
    rows = recovery_schedule(method, *facts, variant=variant)
    opening = rows["book_value"].shift(fill_value=100)
    gain, average_gain = opening * trend, rows["replacement_value"] / 2 * trend
    parts = [
        rows.assign(
            trend_percent=rows["trend"] * 100,
            change_percent=rows["charge"].pct_change() * 100,
            straight_line=rows["replacement_value"] / 20,
            straight_line_before=rows["replacement_value"].shift(fill_value=100) / 20,
            annuity=recovery_schedule("annuity-cca", *facts)["charge"],
            holding_gain=gain,
            holding_loss=-gain,
            average_loss=-average_gain,
            return_on_gain=0.1 * gain,
            return_on_loss=-0.1 * gain,
            return_on_average_loss=-0.1 * average_gain,
            return_on_opening=0.1 * opening,
            return_on_revalued=0.1 * (opening + gain),
        ),
        operating_capital(asset_of(*facts)).add_prefix("ocm."),
        financial_capital(asset_of(*facts)).add_prefix("fcm."),
    ]
    if number <= 3:
        parts.append(recovery_schedule(method, *facts, variant="average").add_prefix("average."))
    return pd.concat(parts, axis=1)


@pytest.mark.parametrize("number", TABLES)
def test_every_row_and_total(number):
    paper, ours = printed(number), calculated(number)
    assert len(paper) == 20
    for name in paper:
        half_a_digit = HALF_A_CENT / (10 if name == "discount_factor" else 1)
        np.testing.assert_allclose(ours[name], paper[name], 0, half_a_digit, err_msg=name)
    for name, total in TABLES[number][2].items():
        assert ours[name].sum() == approx(total, abs=HALF_A_CENT), name


def test_table_19s_average_gains():
    gains = calculated(19)[["fcm.implicit_gain", "fcm.holding_gain"]]
    assert list(gains.mean().round(2)) == [-0.49, -0.49]


def test_erratum_table_5s_cost_of_capital_is_not_the_one_behind_its_depreciation():
    paper = printed(5)
    assert (paper["charge"] - paper["return_on_opening"])[0] == approx(1.63)
    assert paper["depreciation"][0] == 1.73


@pytest.mark.parametrize(
    ("method", "column", "year", "published"),
    [
        ("straight-line-hca", "entrant_depreciation", 2, 4.95),
        ("tilted-straight-line", "entrant_depreciation", 2, 5.89),
        ("tilted-straight-line", "entrant_depreciation", 20, 4.92),
        ("annuity-fcm", "entrant_charge", 2, 12.60),
        # Printed as 10.51, from a replacement value of 82.26 where its tables have 82.62.
        ("annuity-fcm", "entrant_charge", 20, 10.52),
    ],
)
def test_the_new_entrant(method, column, year, published):
    assert round(recovery_schedule(method, 100, 20, 0.1, -0.01)[column][year - 1], 2) == published


def test_erratum_the_entrants_10_51_comes_from_swapped_digits():
    annuity = recovery_schedule("annuity-cca", 100, 20, 0.1, -0.01)["charge"][19]
    assert [round(annuity + value * 0.011, 2) for value in (82.26, 82.62)] == [10.51, 10.52]


def test_the_trends_leverage():
    rising, falling = (
        recovery_schedule("tilted-annuity", 100, 20, 0.1, trend)["charge"][0]
        for trend in (0.01, -0.01)
    )
    assert round(rising, 2) == 10.99
    assert round(1 - rising / falling, 3) == 0.122


TABLE_20 = {
    ("straight-line-hca", "standard"): "YNNNYN",
    ("straight-line-hca", "average"): "NNNNNN",
    ("straight-line-cca", "standard"): "NNNYNN",
    ("straight-line-cca", "revalued"): "NNNYNN",
    ("straight-line-cca", "average"): "NYYYNY",
    ("tilted-straight-line", "standard"): "YYNYYN",
    ("tilted-straight-line", "average"): "NYNYYN",  # Erratum: it prints N for CCA.
    ("annuity-hca", "standard"): "YNNNYN",
    ("annuity-cca", "standard"): "NYYYNY",
    ("annuity-fcm", "standard"): "YYNYYN",
    ("tilted-annuity", "standard"): "YYYYYY",
}


@pytest.mark.parametrize(("method", "variant"), TABLE_20)
def test_table_20_and_that_the_schedules_bear_it_out(method, variant):
    rated = PROPERTIES[method_of(method, variant)]
    assert "".join("NY"[each] for each in rated) == TABLE_20[method, variant]
    rows = recovery_schedule(method, 100, 20, 0.1, -0.01, variant=variant)
    flat = recovery_schedule(method, 100, 20, 0.1, 0, variant=variant)
    assert rated.recovers_cost == (rows["present_value"].sum() == approx(100))
    assert rated.no_jump == np.allclose(rows["charge"], rows["entrant_charge"])
    assert rated.current_cost != np.allclose(rows["charge"], flat["charge"])
