import json

import pytest

from app.readers.reference import fetching
from app.readers.reference.download import download, kept_on
from db import Study
from tests.world_bank_server import api_page, world_bank  # noqa: F401

EXPECTED = {
    ("ppp", "AUS"): (1.5, "AUD"),
    ("ppp", "HRV"): (0.42, "EUR"),
    ("exchange_rate", "AUS"): (1.25, "AUD"),
    ("exchange_rate", "HRV"): (6.4, "HRK"),
    ("exchange_rate", "EMU"): (0.85, "EUR"),
    ("population", "NOR"): (5_400_000, ""),
    ("population", "NAM"): (2_800_000, ""),
    ("inflation", "NOR"): (0.035, ""),
    ("gdp_per_capita", "NOR"): (90_000.5, ""),
    ("density", "NOR"): (14.8, ""),
}


@pytest.fixture
def server(request, mhzpop):
    mhzpop("new", "a.mhzpop")
    return request.getfixturevalue("world_bank")


def figures(path="a.mhzpop"):
    with Study.open(path) as study:
        rows = study.contents.reference.itertuples()
    return {(row.series, row.country): (row.value, row.currency) for row in rows}


@pytest.mark.parametrize("ending", ["", "/", "/v2", "/v2/"])
def test_every_page_of_every_series_is_taken(mhzpop, server, monkeypatch, ending):
    monkeypatch.setenv("MHZPOP_WORLD_BANK_URL", server.url + ending)
    done = mhzpop("download", "a.mhzpop")
    assert (done.exit_code, done.stdout) == (0, "")
    assert figures() == EXPECTED
    assert "World Bank WDI, 2026-07-01" in done.stderr
    query = "format=json&date=1990:2030&per_page=20000&page=2"
    assert server.asked[1] == f"/v2/country/all/indicator/PA.NUS.PPP?{query}"


@pytest.mark.parametrize(
    ("answer", "cause", "tries"),
    [
        (503, "answered 503", 3),
        (404, "answered 404", 1),
        ('\ufeff<?xml version="1.0"?><wb:error/>', "XML", 3),
        ('[{"page": 2, "pa', "not the JSON", 3),
        (json.dumps([{"message": [{"key": "Invalid value"}]}]), "Invalid value", 1),
        (api_page("SP.POP.TOTL", [("NOR", 2021, 1)]), "not those that were asked for", 1),
        (api_page("SP.POP.TOTL", [], 2), "Only 2 of the 3 rows", 1),
        ("silence", "did not answer in time", 3),
    ],
)
def test_a_failure_changes_nothing(mhzpop, server, monkeypatch, answer, cause, tries):
    if answer == "silence":
        monkeypatch.setattr(fetching, "TIMEOUT", (10, 0.5))
    server.fault = lambda code, number: answer if (code, number) == ("SP.POP.TOTL", 2) else None
    done = mhzpop("download", "a.mhzpop")
    assert done.exit_code == 1
    assert cause in done.stderr
    assert "data.worldbank.org/indicator/PA.NUS.PPP" in done.stderr
    assert server.asked.count(server.asked[-1]) == tries
    assert (figures(), kept_on()) == ({}, None)


def test_a_passing_failure_is_retried(mhzpop, server):
    server.fault = lambda code, number: 502 if len(server.asked) <= 2 else None
    assert mhzpop("download", "a.mhzpop").exit_code == 0
    assert figures() == EXPECTED


def test_a_series_with_no_data_is_named(mhzpop, server):
    server.figures["EN.POP.DNST"] = []
    assert "no figures for population density" in mhzpop("download", "a.mhzpop").stderr
    assert len(figures()) == len(EXPECTED) - 1


def test_the_last_download_serves_the_next_study_offline(mhzpop, server):
    assert "No download has been kept" in mhzpop("download", "a.mhzpop", "--kept").stderr
    assert mhzpop("download", "a.mhzpop", "--dry-run").exit_code == 0
    assert figures() == {}
    server.shutdown()
    server.server_close()
    offline = mhzpop("download", "a.mhzpop")
    assert offline.exit_code == 1
    assert "may be offline" in offline.stderr
    assert "add --kept" in offline.stderr
    assert mhzpop("download", "a.mhzpop", "--kept", "--unit", "HRV=HRK").exit_code == 0
    assert figures() == EXPECTED | {("ppp", "HRV"): (0.42, "HRK")}


def test_a_proxy_is_used(mhzpop, server, monkeypatch):
    monkeypatch.delenv("no_proxy")
    monkeypatch.setenv("http_proxy", server.url)
    assert mhzpop("download", "a.mhzpop").exit_code == 0
    # Only a proxy is sent the whole address.
    assert server.asked[0].startswith(f"{server.url}/v2/")


def test_an_address_that_is_not_one(mhzpop, server, monkeypatch):
    monkeypatch.setenv("MHZPOP_WORLD_BANK_URL", "no address")
    assert "MHZPOP_WORLD_BANK_URL" in mhzpop("download", "a.mhzpop").stderr


def test_cancelling_does_not_wait_for_a_silent_server(server):
    server.fault = lambda code, number: "silence"

    def cancel_once_asked(share, doing):
        if server.asked:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        download(cancel_once_asked)
    assert (len(server.asked), kept_on()) == (1, None)
