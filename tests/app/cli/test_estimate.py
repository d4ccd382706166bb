import json
from pathlib import Path

import pandas as pd
import pytest

from db import Change, Study
from tests.small_study import NOTICE

CASES = Path(__file__).parents[2] / "cases"


def change_scenario(path, **settings):
    with Study.open(path) as study:
        study.apply(Change("Edit", scenarios=(study.contents.scenario().replace(**settings),)))


def test_json_matches_the_separate_calculation(mhzpop, sample_path):
    answer = json.loads(mhzpop("estimate", sample_path, "--json").stdout)
    expected = pd.read_csv(CASES / "sample-estimates.csv")
    found = pd.DataFrame(answer["licences"])
    pd.testing.assert_frame_equal(found[expected.columns], expected, rtol=1e-9, atol=0)
    assert found["estimate"].equals(found["median"])
    assert answer["total"] == pytest.approx(expected["total"].sum(), rel=1e-9)
    assert (answer["scenario"], answer["currency"], answer["notice"]) == ("Base", "AUD", NOTICE)


def test_the_table_is_readable(mhzpop, sample_path):
    done = mhzpop("estimate", sample_path)
    row = next(line for line in done.stdout.splitlines() if line.startswith("850 MHz"))
    assert {"1.1277", "25", "1,298,715,019"} <= set(row.split())
    assert "A$/MHz/pop" in done.stdout
    assert "A$10.13bn" in done.stdout
    assert NOTICE in done.stderr


def test_a_licence_with_no_benchmarks_says_so(mhzpop, sample_path):
    far = {"name": "90 GHz", "bands": (9e4, 9e4), "mhz": 9, "start": "2030", "term_years": 9}
    change_scenario(sample_path, name="Far", licences=[far])
    assert "90 GHz: No benchmarks." in mhzpop("estimate", sample_path, "--scenario", "Far").stdout
    answer = json.loads(mhzpop("estimate", sample_path, "--scenario", "Far", "--json").stdout)
    licence = answer["licences"][0]
    assert (answer["total"], licence["estimate"], licence["count"]) == (None, None, 0)


def test_a_missing_series_is_named(mhzpop, sample_path):
    change_scenario(sample_path, conversion="market")
    done = mhzpop("estimate", sample_path)
    assert "left out for missing figures" in done.stdout
    assert "exchange rate" in done.stderr


@pytest.mark.parametrize("line", ["estimate", "analyse trend", "compare Base Market"])
def test_each_command_says_how_to_get_a_missing_series(mhzpop, sample_path, line):
    command, *rest = line.split()
    change_scenario(sample_path, name="Market", conversion="market")
    chosen = [] if command == "compare" else ["--scenario", "Market"]
    said = mhzpop(command, sample_path, *rest, *chosen, "--json").stderr
    assert "“mhzpop download” fetches the World Bank's for exchange rate" in said
    assert "“mhzpop import”" in said


def test_the_download_is_offered_only_for_series_that_it_has(mhzpop, sample_path):
    assert "lacks" not in mhzpop("estimate", sample_path).stderr
    change_scenario(sample_path, benchmark_tilt="moving_average")
    said = mhzpop("estimate", sample_path).stderr
    assert "lacks figures for cash flow growth. “mhzpop import”" in said


def test_an_empty_study_says_what_it_needs(mhzpop):
    mhzpop("new", "empty.mhzpop")
    assert "no licences" in mhzpop("estimate", "empty.mhzpop").stderr
    answer = json.loads(mhzpop("estimate", "empty.mhzpop", "--json").stdout)
    assert (answer["total"], answer["licences"]) == (None, [])


def test_figures_are_not_asked_for_deals_that_no_licence_would_count(mhzpop, sample_path):
    with Study.open(sample_path) as study:
        far = study.contents.deals.head(1).assign(id="far", band_mhz=9e4, excluded="")
        study.apply(Change("Add", deals=far.assign(country="PER", currency="PEN")))
        assert "PER" in study.contents.result().missing_figures["country"].tolist()
    for command in ("estimate", "bills"):
        assert "lacks" not in mhzpop(command, sample_path).stderr
    licence = {"name": "Far", "mhz": 9, "start": "2030", "term_years": 9}
    change_scenario(sample_path, licences=[licence | {"bands": (8e4, 8e4)}])
    assert "to analyse. No benchmarks." in mhzpop("analyse", sample_path, "sensitivity").stderr
    change_scenario(sample_path, licences=[licence | {"bands": (9e4, 9e4)}])
    assert "lacks figures for" in mhzpop("estimate", sample_path).stderr
