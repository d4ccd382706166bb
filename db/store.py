"""Contents to SQL and back, in bulk."""

import getpass
import json
import uuid
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from sqlalchemy import (
    Column,
    ColumnElement,
    Connection,
    Integer,
    Text,
    bindparam,
    delete,
    func,
    insert,
    select,
    update,
)

from db import schema
from db.checksums import checksums
from db.contents import Contents, Deltas, rows_of
from db.file import StudyFile
from db.notice import notice_for
from db.rows import KEYS, Delta, Rows, Subject
from db.scenarios import stored_scenarios
from db.schema import VERSIONS, milestones, revisions, value_columns
from valuation.arrays import Texts
from valuation.errors import InputError

_BATCH = 2000  # Rows held as Python objects at one time.


@dataclass(frozen=True)
class Revision:
    """One entry in a study's history."""

    number: int
    token: str
    time: datetime
    user: str
    title: str
    active: str
    counts: dict[Subject, Sequence[int]]  # The numbers of rows added, changed and removed.

    @classmethod
    def of(cls, row: Sequence[Any]) -> "Revision":
        number, token, time, user, title, active, counts = row
        when = datetime.fromisoformat(time)
        return cls(number, token, when, user, title, active, json.loads(counts))


def create(file: StudyFile, contents: Contents, title: str) -> None:
    """Fill an empty file. A test holds these tables to the ones that the migrations make."""
    tables = {subject: rows_of(contents, subject).by_place() for subject in KEYS}
    deltas = {subject: Delta(rows[:0], rows) for subject, rows in tables.items() if len(rows)}
    with file.transaction(write=True) as connection:
        connection.exec_driver_sql(f"PRAGMA application_id = {schema.APPLICATION_ID}")
        schema.metadata.create_all(connection, checkfirst=False)
        schema.alembic_version.create(connection)
        connection.execute(insert(schema.alembic_version), {"version_num": schema.FORMATS[-1]})
        connection.execute(insert(schema.study), {"notice": contents.notice})
        record(connection, title, contents.active, deltas)


def record(connection: Connection, title: str, active: str, deltas: Deltas) -> Revision:
    """Write the next revision."""
    values = {
        "token": uuid.uuid4().hex,
        "time": datetime.now(UTC).isoformat(timespec="seconds"),
        "user": _user_name(),
        # A title can quote a file name that is not valid text.
        "title": title.encode(errors="replace").decode(),
        "active": active,
        "counts": json.dumps({subject: delta.counts() for subject, delta in deltas.items()}),
    }
    connection.execute(insert(revisions), values)
    revision = read_revision(connection)
    for subject, delta in deltas.items():
        _write(connection, subject, delta, revision.number)
    return revision


def read_revision(connection: Connection, number: int | None = None) -> Revision:
    """By default, the latest."""
    query = select(revisions).order_by(revisions.c.number.desc()).limit(1)
    if number is not None:
        query = query.where(revisions.c.number == number)
    row = connection.execute(query).first()
    if row is not None:
        return Revision.of(row)
    if number is None:
        raise ValueError("The study has no revision.")
    raise InputError(f"The study's history has no change number {number}.")


def read_contents(
    connection: Connection, revision: Revision, known: Sequence[Rows] = ()
) -> Contents:
    """The study as that revision left it. Tables that are `known` are not read again."""
    tables = {rows.subject: rows.table for rows in known}
    places = {rows.subject: (rows.places, rows.next_place) for rows in known}
    for subject, table in VERSIONS.items():
        if subject in tables:
            continue
        rows = read_rows(connection, subject, _held_at(subject, revision.number))
        last = connection.scalar(select(func.max(table.c.place)))
        tables[subject] = rows.reset_index(drop=True)
        places[subject] = rows.index.to_numpy(np.int64), 0 if last is None else last + 1
    notice = connection.execute(select(schema.study)).scalar_one()
    scenarios = stored_scenarios(tables["scenario"])
    if revision.active not in tables["scenario"]["name"].tolist():
        raise ValueError("The active scenario is not among the scenarios.")
    return Contents(
        tables["deal"],
        tables["figure"],
        scenarios,
        revision.active,
        notice_for(tables["deal"], tables["holding"], notice),
        tables["holding"],
        places,
    )


def _held_at(subject: Subject, number: int) -> ColumnElement[bool]:
    table = VERSIONS[subject]
    # `+ 0` keeps SQLite from an index that would have it sort the whole table afterwards.
    return (table.c.added + 0 <= number) & (table.c.removed.is_(None) | (table.c.removed > number))


def read_rows(
    connection: Connection, subject: Subject, where: ColumnElement[bool], limit: int | None = None
) -> pd.DataFrame:
    """The versions that meet a condition, indexed by place."""
    table, columns = VERSIONS[subject], value_columns(subject)
    loaded = [table.c.place, table.c.checksum, *columns]
    query = select(*loaded).where(where).order_by(table.c.place, table.c.added)
    # Most texts repeat. One object for each saves much memory, and speeds every later copy.
    load = partial(_loaded, texts={})
    batches = [[load(column, np.empty(0, object)) for column in loaded]]
    with connection.execute(query.limit(limit)) as result:
        # The cursor's plain tuples load in half the time of SQLAlchemy's rows.
        while batch := result.cursor.fetchmany(_BATCH):
            batches.append(list(map(load, loaded, np.array(batch, object).T)))
    places, stored, *cells = map(np.concatenate, zip(*batches, strict=True))
    values = {
        column.name: pd.array(cell, "str", copy=False) if cell.dtype == object else cell
        for column, cell in zip(columns, cells, strict=True)
    }
    rows = pd.DataFrame(values, places, copy=False)
    if not np.array_equal(checksums(rows), stored):
        raise ValueError(f"A {subject} does not match its checksum.")
    return rows


def forget_after(copy: StudyFile, number: int) -> None:
    """Take a copy of a study back to a revision, leaving no trace of later work."""
    with copy.checked(write=True) as connection:
        with copy.decoding():
            read_revision(connection, number)
        for table in VERSIONS.values():
            connection.execute(delete(table).where(table.c.added > number))
            connection.execute(update(table).where(table.c.removed > number).values(removed=None))
        connection.execute(delete(milestones).where(milestones.c.revision > number))
        connection.execute(delete(revisions).where(revisions.c.number > number))
    copy.vacuum()


def _loaded(column: Column[Any], cells: Texts, texts: dict[str, str]) -> Texts:
    if not isinstance(column.type, Text):
        return cells.astype(np.int64 if isinstance(column.type, Integer) else float)
    return np.fromiter(map(texts.setdefault, cells, cells), object, len(cells))


def _user_name() -> str:
    try:
        return getpass.getuser().encode(errors="replace").decode()
    except (ImportError, KeyError, OSError):  # An account with no name, as in some containers.
        return "unknown"


def _write(connection: Connection, subject: Subject, delta: Delta, number: int) -> None:
    """Statements are compiled once and given tuples, which is several times quicker than dicts."""
    table = VERSIONS[subject]
    if len(delta.before):
        current = (table.c.place == bindparam("at")) & table.c.removed.is_(None)
        retire = update(table).values(removed=bindparam("by")).where(current)
        places = [(number, place) for place in delta.before.index.tolist()]
        connection.exec_driver_sql(str(retire.compile(connection)), places)
    names = [column.name for column in value_columns(subject)]
    add = str(insert(table).compile(connection, column_keys=["place", "added", "checksum", *names]))
    rows = delta.after
    columns = [rows.index.to_numpy(), np.full(len(rows), number), checksums(rows)]
    columns += [np.asarray(rows[name]) for name in names]  # SQLite stores NaN as NULL.
    for start in range(0, len(rows), _BATCH):
        cells = [column[start : start + _BATCH].tolist() for column in columns]
        connection.exec_driver_sql(add, list(zip(*cells, strict=True)))
