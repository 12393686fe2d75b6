"""Brings a market back from its journal, and holds it to the reports that were sent."""

from __future__ import annotations

import logging
import os
import sqlite3
from collections.abc import Callable, Iterable
from itertools import zip_longest
from typing import Any

from nmsim.gateway.archiver import INPUTS_BETWEEN, Archiver
from nmsim.gateway.market_snapshot import restore
from nmsim.gateway.order_entry import PendingReports
from nmsim.gateway.served_market import ServedMarket
from nmsim.gateway.storage import snapshots, store
from nmsim.gateway.storage.journal import ORIGINAL, Journal
from nmsim.gateway.storage.segments import Entry, Position
from nmsim.gateway.storage.store import Store
from nmsim.inputs.errors import InputError
from nmsim.routing.planner import RouterChoice
from nmsim.runtime.embedded import Embedded
from nmsim.v1 import orders_pb2, trading_pb2
from nmsim.v1.protocol import words_in

# What a report says of an order's fate. Its wording, and fields added later, may differ.
_FACTS = (
    *("number", "time", "symbol", "venue", "order", "event", "status", "side", "qty", "price"),
    *("filled", "leaves", "ranked", "displayed", "last_qty", "last_price", "last_venue", "fee"),
)
_ENTRIES_A_RECORD = 1000
_log = logging.getLogger("nmsim")


def replay_entries(
    served: ServedMarket, entries: Iterable[Entry], on_difference: Callable[[str], None]
) -> None:
    """Format 2's. The team is given the journal's reports, and not the new ones."""
    archiver, served.holds_reports = Archiver(served, None, INPUTS_BETWEEN), True
    try:
        for entry in entries:
            if entry[0] != "clock":
                served.redo(*entry)
                continue
            served.session.advance(entry[1])
            _check(served, entry[2], on_difference)
            served.entries.clear()
            archiver.tend()
    finally:
        served.holds_reports = False
        archiver.close()


def _check(served: ServedMarket, sent: list[Any], on_difference: Callable[[str], None]) -> None:
    pending, served.order_entry.pending = served.order_entry.pending, {}
    for name in dict.fromkeys([*(each[0] for each in sent), *pending]):
        team, chunks = served.team(name), [each[2:] for each in sent if each[0] == name]
        now = team.serialised(pending.get(name) or PendingReports())
        then_data, now_data = (b"".join(data for _, data in each) for each in (chunks, now))
        if then_data != now_data and (found := _first_difference(then_data, now_data)):
            on_difference(f"team {name!r} was sent {found}")
        for count, data in chunks:
            team.reports.add(count, data)


def _first_difference(then: bytes, now: bytes) -> str:
    sides = (trading_pb2.StreamReportsResponse.FromString(each).reports for each in (then, now))
    for was, would_be in zip_longest(*sides):
        if was is None or would_be is None:
            return f"{_described(was)}, where today's rules give {_described(would_be)}"
        if keys := [key for key in _FACTS if getattr(was, key) != getattr(would_be, key)]:
            return f"{_described(was, keys)}, where today's rules give {_described(would_be, keys)}"
    return ""


def _described(report: orders_pb2.Report | None, keys: Iterable[str] = ("event",)) -> str:
    if report is None:
        return "no report"
    words = words_in(report)
    facts = ", ".join(f"{key} {words.get(key, 'none')}" for key in keys)
    return f"report {report.number} on order {report.order!r} with {facts}"


def replay_format_1(
    served: ServedMarket, entries: Iterable[Entry], commit: Callable[[list[Entry]], object]
) -> None:
    """It kept no reports. A "clock" may be ahead of later entries, so only the last counts."""
    archiver, time = Archiver(served, None, INPUTS_BETWEEN), served.session.now
    try:
        for entry in entries:
            time = entry[1]
            if entry[0] != "clock":
                served.redo(*entry)
            if len(served.entries) >= _ENTRIES_A_RECORD:
                commit(served.take_record()[0])
                archiver.tend()
        served.session.advance(time)
        commit(served.take_record()[0])
    finally:
        archiver.close()


def migrate(journal: Journal, router: RouterChoice) -> None:
    setup, scratch = journal.setup, Store(None)
    served = ServedMarket(setup, Embedded(setup.cluster, router), scratch)
    try:
        with journal.migrating() as entries:
            replay_format_1(served, entries, lambda record: journal.commit(record, False))
    except OSError as error:
        raise InputError(
            f"{journal.path} cannot be migrated, and is as it was: {error.strerror}"
        ) from None
    finally:
        scratch.close()
    _log.warning(
        "%s was in format 1, which kept no reports, so its inputs were played under today's "
        "rules; a fill may differ from one that was acknowledged. The original is kept as %s",
        journal.path,
        ORIGINAL,
    )


def open_store(journal: Journal) -> Store:
    """One that cannot be read is made again, if the whole journal is here."""
    try:
        return Store(journal.folder, journal.setup.id)
    except sqlite3.DatabaseError as error:
        path = os.path.join(journal.folder, store.FILE)
        _log.warning("%s cannot be used (%s), so the whole journal is needed", path, error)
        journal.check_reaches(Position())
        for each in filter(os.path.exists, (path, f"{path}-wal", f"{path}-shm")):
            os.replace(each, f"{each}.damaged")
        return Store(journal.folder, journal.setup.id)


def recover(served: ServedMarket, journal: Journal) -> int:
    """From the latest sound snapshot. Gives the number of inputs that the snapshot had."""
    snapshot, unusable = _latest_snapshot(journal, served.store)
    start = Position() if snapshot is None else snapshot.position
    journal.check_reaches(start)
    for path, ending in unusable.items():  # the store is about to hold other rows than theirs
        os.replace(path, path + ending)
    served.store.rewind(store.EMPTY if snapshot is None else snapshot.marks)
    if snapshot is not None:
        restore(served, snapshot)
    before = served.session.inputs

    def refuse(difference: str) -> None:
        raise InputError(
            f"{journal.path} would give another history than was acknowledged: {difference}. "
            "Start the release that wrote it, and stop that with Ctrl-C or SIGTERM. It then "
            "takes a snapshot, from which this release can go on"
        )

    replay_entries(served, journal.entries(start), refuse)
    if inputs := served.session.inputs:
        since = f", {inputs - before:,} of them since its snapshot" if snapshot else ""
        _log.info("recovered %d inputs from %s%s", inputs, journal.path, since)
    return before


def _latest_snapshot(
    journal: Journal, kept: Store
) -> tuple[snapshots.Snapshot | None, dict[str, str]]:
    """And the paths of any later ones, each with the ending that its name is to get."""
    unusable: dict[str, str] = {}
    for each in snapshots.listed(journal.folder):
        if each.path.endswith(snapshots.WITHOUT_STORE):
            continue
        try:
            snapshot = snapshots.read(each.path, journal.setup.id)
        except snapshots.Damaged as error:
            problem, unusable[each.path] = str(error), ".damaged"
        else:
            if all(has >= needs for has, needs in zip(kept.marks, snapshot.marks, strict=True)):
                return snapshot, unusable
            problem, unusable[each.path] = "the store lacks its rows", snapshots.WITHOUT_STORE
        _log.warning("%s cannot be used: %s; going further back", each.path, problem)
    return None, unusable
