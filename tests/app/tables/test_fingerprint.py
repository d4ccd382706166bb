import hashlib

import numpy as np
import pandas as pd
import pytest

from app.tables.fingerprint import fingerprint
from db import Contents
from valuation import Scenario
from valuation.inputs.deals import DEAL_FIELDS, deal_table
from valuation.inputs.reference import reference_table


def of(deals, reference, scenario):
    return fingerprint(Contents(deals, reference), scenario)


@pytest.mark.parametrize("rows_at_once", [1, 1000])
def test_the_recipe_never_changes(monkeypatch, rows_at_once):
    """Fingerprints are quoted in public. This spells out, byte for byte, what is hashed."""
    monkeypatch.setattr("app.tables.fingerprint._ROWS_AT_ONCE", rows_at_once)

    def sha(text):
        return hashlib.sha256(text.encode()).hexdigest()

    deals = deal_table([{"id": "b", "price": 0.1, "notes": " é  x"}, {"id": "a", "mhz": 20}])
    figures = reference_table([{"series": "ppp", "country": "AUS", "year": 2020, "value": 1.5}])
    licence = {"name": "L", "bands": (600, 960), "mhz": 40, "start": "2028-06-18", "term_years": 9}
    parts = [
        sha("id\ta\tb\nmhz\t20\t\nnotes\t\té x\nprice\t\t0.1\n"),
        sha("country\tAUS\nseries\tppp\nvalue\t1.5\nyear\t2020\n"),
        '{"licences": [{"bands": ["600", "960"], "mhz": "40", "name": "L", '
        '"start": "2028-06-18", "term_years": "9"}], "wacc": "0.05"}',
    ]
    digest = sha("\n".join(parts)).upper()
    found = of(deals, figures, Scenario.from_values({"wacc": 0.05, "licence": [licence]}))
    assert found == f"{digest[:4]}-{digest[4:8]}-{digest[8:12]}"


def test_one_that_is_cancelled_half_way_leaves_nothing_behind(deals, reference, scenario):
    contents, calls = Contents(deals, reference), iter(range(5))
    with pytest.raises(ZeroDivisionError):
        fingerprint(contents, scenario, lambda *_: 1 / (4 - next(calls)))
    assert fingerprint(contents, scenario) == of(deals.copy(), reference.copy(), scenario)


def test_every_input_counts(deals, reference, scenario):
    found = [of(deals, reference, scenario), of(deals[1:], reference, scenario)]
    for name, field in DEAL_FIELDS.items():
        edited = deals.copy()
        edited.loc[3, name] = 0.123 if field.numeric else "x"
        found.append(of(edited, reference, scenario))
    found.append(of(deals, reference.assign(value=reference["value"] * (1 + 1e-14)), scenario))
    found.append(of(deals, reference, scenario.replace(wacc=0.08490001)))
    found.append(of(deals, reference, scenario.replace(licences=scenario.licences[1:])))
    assert len(set(found)) == len(found)


@pytest.mark.parametrize(
    "alter",
    [
        lambda deals: deals[::-1],
        lambda deals: deals[deals.columns[::-1]],
        lambda deals: deals.assign(later_text=pd.Series("", deals.index), later_number=np.nan),
        lambda deals: deals.assign(ppp=[float(f"{value:.16G}") for value in deals["ppp"]]),
        lambda deals: deals.assign(notes=deals["notes"].str.replace(" ", "\r\n")),
    ],
)
def test_what_a_round_trip_or_a_release_may_alter_does_not_count(deals, reference, scenario, alter):
    deals = deals.assign(ppp=np.random.default_rng(1).lognormal(0, 5, len(deals)))
    assert of(alter(deals), reference, scenario) == of(deals, reference, scenario)


def test_a_later_optional_setting_does_not_count(deals, reference, scenario):
    class Later(Scenario):
        rounding: str = "none"

    later = Later.from_values(dict(scenario))
    assert of(deals, reference, later) == of(deals, reference, scenario)
