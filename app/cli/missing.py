"""Telling the analyst how to get the reference figures that a study lacks."""

from collections.abc import Iterable

from app.cli.common import say
from app.tables.figure_sources import figure_sources
from valuation import Result
from valuation.inputs.reference import series_noun


def say_how_to_get(*results: Result, also: Iterable[str] = ()) -> bool:
    """Say it for the series that the results lack, and `also` these. False if there are none."""
    valued = [result for result in results if result.licences]
    missing = [name for result in valued for name in result.wanted_figures["series"].unique()]
    lacking, fetched, elsewhere = figure_sources([*missing, *also], *valued)
    if not lacking:
        return False
    advice = "“mhzpop import” adds figures from a file."
    if fetched:
        advice = f"“mhzpop download” fetches the World Bank's for {_nouns(fetched)}; {advice}"
    say(f"The study lacks figures for {_nouns(lacking)}. {advice} {elsewhere}".strip())
    return True


def _nouns(series: Iterable[str]) -> str:
    return ", ".join(map(series_noun, series))
