"""Finished orders, old reports and request ids, in SQLite, so that memory does not hold them.

Rows are only ever added. A snapshot notes how many each table had, and whatever came later is
dropped when the market goes back to that snapshot.
"""

from __future__ import annotations

import os
import sqlite3
import tempfile
import zlib
from collections.abc import Sequence
from typing import NamedTuple

import msgspec

FILE = "store.sqlite"
FORMAT = 1
_TABLES = ("orders", "reports", "requests")
_SCHEMA = f"""
    BEGIN;
    CREATE TABLE market (id TEXT);
    CREATE TABLE orders (team TEXT, id TEXT, place INTEGER, words TEXT);
    CREATE INDEX orders_by_id ON orders (team, id);
    CREATE INDEX orders_by_place ON orders (team, place);
    CREATE TABLE reports (team TEXT, first INTEGER, last INTEGER, data BLOB);
    CREATE INDEX reports_by_last ON reports (team, last);
    CREATE TABLE requests (team TEXT, id TEXT, words TEXT);
    CREATE INDEX requests_by_id ON requests (team, id);
    PRAGMA user_version = {FORMAT};
"""

# The last row of each table.
Marks = tuple[int, ...]
EMPTY: Marks = (0, 0, 0)


class Finished(NamedTuple):
    """One team's. An order's words begin with its place among the team's orders."""

    team: str
    orders: dict[str, str]
    reports: list[tuple[int, int, bytes]]
    requests: dict[str, str]


class Store:
    """One thread reads while another adds. With no folder, it is a temporary one."""

    def __init__(self, folder: str | None, market_id: str = "") -> None:
        self._folder = folder
        self._market_id = market_id
        self._scratch: tempfile.TemporaryDirectory[str] | None = None
        self._writer: sqlite3.Connection | None = None
        self._reader: sqlite3.Connection | None = None
        self.path = os.path.join(folder or "", FILE)
        self.marks = EMPTY
        if folder is not None and os.path.exists(self.path):
            try:
                self._open()
            except BaseException:
                self.close()
                raise

    def _open(self) -> sqlite3.Connection:
        if self._folder is None:
            self._scratch = tempfile.TemporaryDirectory(prefix="nmsim-store-")
            self.path = os.path.join(self._scratch.name, FILE)
        os.close(os.open(self.path, os.O_CREAT | os.O_RDWR, 0o600))
        writer = self._writer = self._connect()
        writer.execute("PRAGMA journal_mode = WAL")
        writer.execute(f"PRAGMA synchronous = {'FULL' if self._folder else 'OFF'}")
        (version,) = writer.execute("PRAGMA user_version").fetchone()
        if not version:
            writer.executescript(_SCHEMA)
            with writer:
                writer.execute("INSERT INTO market VALUES (?)", [self._market_id])
        elif version > FORMAT:
            raise sqlite3.DatabaseError(f"this nmsim reads formats up to {FORMAT}, not {version}")
        elif writer.execute("SELECT id FROM market").fetchone() != (self._market_id,):
            raise sqlite3.DatabaseError("it is of another market")
        self.marks, self._reader = _marks(writer), self._connect()
        return writer

    def _connect(self) -> sqlite3.Connection:
        return sqlite3.connect(self.path, check_same_thread=False)

    def add(self, teams: Sequence[Finished]) -> Marks:
        """All or nothing. Rows go in as JSON, so that SQLite does the work without the GIL."""
        if self._reader is None:
            self.close()  # of an attempt that failed
        with self._writer or self._open() as writer:
            for team, orders, reports, requests in teams:
                writer.execute(
                    "INSERT INTO orders SELECT ?, key, CAST(value AS INTEGER), value "
                    "FROM json_each(?)",
                    (team, _json(orders)),
                )
                writer.execute(
                    "INSERT INTO requests SELECT ?, key, value FROM json_each(?)",
                    (team, _json(requests)),
                )
                rows = [
                    (team, first, last, zlib.compress(data, 1)) for first, last, data in reports
                ]
                writer.executemany("INSERT INTO reports VALUES (?, ?, ?, ?)", rows)
        self.marks = _marks(writer)
        return self.marks

    def rewind(self, marks: Marks) -> None:
        if self._writer is not None and marks != self.marks:
            with self._writer as writer:
                for table, mark in zip(_TABLES, marks, strict=True):
                    writer.execute(f"DELETE FROM {table} WHERE rowid > ?", [mark])
            self.marks = marks

    def orders(self, team: str, ids: list[str]) -> dict[str, str]:
        """Of those that it has. An order that changed after it was stored has a later row."""
        if self._reader is None or not ids:
            return {}
        query = (
            "SELECT orders.id, words FROM json_each(?) CROSS JOIN orders "
            "ON team = ? AND orders.id = value ORDER BY orders.rowid"
        )
        return dict(self._reader.execute(query, (_json(ids), team)))

    def orders_placed(self, team: str, first: int, end: int) -> dict[str, str]:
        if self._reader is None:
            return {}
        query = (
            "SELECT id, words FROM orders WHERE team = ? AND place >= ? AND place < ? "
            "ORDER BY place, rowid"
        )
        return dict(self._reader.execute(query, (team, first, end)))

    def reports(self, team: str, number: int) -> tuple[int, int, bytes]:
        """The first and last number of the chunk that has this one, and the chunk."""
        query = "SELECT first, last, data FROM reports WHERE team = ? AND last >= ? ORDER BY last"
        found = self._reader and self._reader.execute(f"{query} LIMIT 1", (team, number)).fetchone()
        if not found or found[0] > number:
            raise sqlite3.DatabaseError(f"report {number} of team {team!r} is missing")
        try:
            return found[0], found[1], zlib.decompress(found[2])
        except zlib.error:
            raise sqlite3.DatabaseError(f"report {number} of team {team!r} is damaged") from None

    def request(self, team: str, id: str) -> str | None:
        query = "SELECT words FROM requests WHERE team = ? AND id = ? ORDER BY rowid DESC LIMIT 1"
        found = self._reader and self._reader.execute(query, (team, id)).fetchone()
        return found[0] if found else None

    def close(self) -> None:
        for connection in filter(None, (self._reader, self._writer)):
            connection.close()
        self._reader = self._writer = None
        if self._scratch is not None:
            self._scratch.cleanup()


def _json(value: object) -> str:
    return msgspec.json.encode(value).decode()


def _marks(connection: sqlite3.Connection) -> Marks:
    queries = (f"SELECT coalesce(max(rowid), 0) FROM {table}" for table in _TABLES)
    return tuple(connection.execute(query).fetchone()[0] for query in queries)
