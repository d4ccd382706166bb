"""Columns that many tables have."""

from collections.abc import Iterable
from dataclasses import dataclass

from app.tables.formats import Style, in_money, price_unit
from app.tables.table import Column

LICENCE, NOTES = Column("licence", "Licence"), Column("notes", "Notes")
BANDWIDTH = Column("mhz", "Bandwidth (MHz)", "number")
P_VALUE = Column(
    "p_value",
    "p-value",
    "p_value",
    "The chance of so large an effect, either way, if there were none.",
)


@dataclass(frozen=True)
class MoneyColumn(Column):
    """Totals or bills, which the window and the brief show in millions."""


def money_column(name: str, title: str, currency: str, help: str = "", one_per: str = "") -> Column:
    return MoneyColumn(name, in_money(title, currency), "whole", help, one_per=one_per)


def price_column(name: str, title: str, currency: str, help: str = "") -> Column:
    """Prices per MHz per head, with that unit in the title."""
    return Column(name, f"{title} ({price_unit(currency)})", "price", help)


def interval_columns(help: str, style: Style = "price") -> tuple[Column, Column]:
    return Column("low", "Interval from", style, help), Column(
        "high", "Interval up to", style, help
    )


def notes_if_any(notes: Iterable[str]) -> tuple[Column, ...]:
    return (NOTES,) if any(notes) else ()
