"""The first format. A migration is never edited once released, so it names every column itself."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def upgrade() -> None:
    op.create_table("study", *_texts("notice"))
    op.create_table(
        "revisions",
        sa.Column("number", sa.Integer, primary_key=True),
        *_texts("token", "time", "user", "title", "active", "counts"),
    )
    op.create_table(
        "milestones",
        sa.Column("name", sa.Text, primary_key=True),
        sa.Column("revision", sa.Integer, sa.ForeignKey("revisions.number"), nullable=False),
    )
    _versions(
        "deals",
        ["id"],
        *_texts("id", "country", "award", "award_date"),
        *_numbers("band_mhz", "mhz", "price", nullable=False),
        *_texts("currency"),
        *_numbers("term_years"),
        *_texts("licence_start", "expiry", "kind", "winner", "payment_date"),
        *_numbers("instalments", "annual_fee", "population", "ppp", "wacc", "tilt", "tier"),
        *_texts("excluded", "to_check", "source", "notes"),
    )
    op.create_index("deals_former_id", "deals", ["id"], sqlite_where=sa.text("removed IS NOT NULL"))
    _versions(
        "figures",
        ["series", "country", "year"],
        *_texts("series", "country"),
        sa.Column("year", sa.Integer, nullable=False),
        *_numbers("value", nullable=False),
        *_texts("currency", "source", "edition", "origin"),
    )
    _versions("scenarios", ["name"], *_texts("name", "settings"))


def _versions(table: str, key: list[str], *columns: sa.Column[Any]) -> None:
    op.create_table(
        table,
        sa.Column("place", sa.Integer, primary_key=True),
        sa.Column("added", sa.Integer, sa.ForeignKey("revisions.number"), primary_key=True),
        sa.Column("removed", sa.Integer, sa.ForeignKey("revisions.number")),
        sa.Column("checksum", sa.Integer, nullable=False),
        *columns,
    )
    current, former = sa.text("removed IS NULL"), sa.text("removed IS NOT NULL")
    op.create_index(f"{table}_key", table, key, unique=True, sqlite_where=current)
    op.create_index(f"{table}_added", table, ["added", "place"])
    op.create_index(f"{table}_removed", table, ["removed", "place"], sqlite_where=former)


def _texts(*names: str) -> list[sa.Column[Any]]:
    return [sa.Column(name, sa.Text, nullable=False) for name in names]


def _numbers(*names: str, nullable: bool = True) -> list[sa.Column[Any]]:
    return [sa.Column(name, sa.Float, nullable=nullable) for name in names]
