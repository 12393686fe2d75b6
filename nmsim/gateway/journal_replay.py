"""A server's journal, played again into tables."""

from __future__ import annotations

import contextlib
import datetime
import itertools
import os
import time
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from nmsim.gateway.journal_warnings import JournalWarnings
from nmsim.gateway.market_snapshot import restore
from nmsim.gateway.recovery import replay_entries, replay_format_1
from nmsim.gateway.served_market import ServedMarket
from nmsim.gateway.source_entries import ROWS
from nmsim.gateway.storage import snapshots
from nmsim.gateway.storage.segments import (
    SEGMENTS,
    Entry,
    Head,
    Position,
    Reader,
    entries_from,
    find_segments,
)
from nmsim.gateway.storage.setup import MODEL_SOURCE, Setup
from nmsim.gateway.storage.store import Store
from nmsim.gateway.user_router import router_name, served_router
from nmsim.inputs.errors import InputError
from nmsim.inputs.values import Date, date_of
from nmsim.results.describe import describe_warning
from nmsim.routing.router import Router
from nmsim.runtime.embedded import Embedded
from nmsim.tables.folder import RunFolder
from nmsim.tables.run_writer import RunWriter
from nmsim_core.model.times import DAY, NEVER


def replay_journal(
    path: str,
    folder: RunFolder,
    force: bool,
    router: type[Router] = Router,
    archives: Sequence[str] = (),
    date: datetime.date | None = None,
) -> dict[str, Any]:
    """The tables end where the server's clock did, whatever was then still on its way.

    It only reads, so the server may still be running; a torn tail is left out.
    """
    began = time.perf_counter()
    folder.check_free(force)
    with open(path, "rb") as file, contextlib.closing(Store(None)) as store:
        reader = Reader(path, file)
        head, setup = _checked(reader, router)
        day = Date.parse(date) if date else 0
        snapshot = _snapshot_before(day, path, setup) if reader.format > 1 else None
        start = snapshot.position if snapshot else Position()
        places = [os.path.join(os.path.dirname(path), SEGMENTS), *archives]
        closed = find_segments(start.segment, head.segment, places)

        def entries() -> Iterator[Entry]:
            file.seek(0)
            return entries_from(start, closed, Reader(path, file))

        with folder.preparing():  # damage is found before anything is replaced
            count, end = _extent(entries(), snapshot.time if snapshot else setup.start, day)
            if day and not setup.start - setup.start % DAY <= day <= end:
                raise InputError(f"{path}: the market's clock was never in {date}")
        served = ServedMarket(setup, Embedded(setup.cluster, served_router(router)), store)
        served.fix.client_ids = {}
        if snapshot is not None:
            restore(served, snapshot)
        recorder = RunWriter(served.session, folder, began, day=day)
        served.session.listeners.append(recorder.add)
        played: Iterable[Entry] = (
            each for each in itertools.islice(entries(), count) if not _is_ahead(each, end)
        )
        before = [served.session.inputs]
        doubts = JournalWarnings(served.session, day)
        played = doubts.noting_rows(_counting(played, served, day, before))
        warnings = _play(served, played, reader.format)
        served.session.advance(max(end, served.session.now))
    warnings += doubts.finish()
    facts: dict[str, object] = {"warnings": warnings}
    facts["input_events"] = served.session.inputs - before[0]
    if served.fix.client_ids:
        facts["client_ids"] = served.fix.client_ids
    # Two teams' accounts, added up, would be nobody's.
    traders = [team for team in served.teams.values() if team.orders.placed]
    if len(traders) != 1 or setup.source.startswith("simulated"):
        facts["accounts"] = {}
    if setup.source.startswith(MODEL_SOURCE):
        facts["model"] = {}  # the journal has its orders, and not the model itself
    if day and end < day + DAY - 1:
        message = "The server's clock has not reached the end of this day."
        warnings.append(describe_warning("unfinished_day", "", 1, end, message))
    return recorder.finish("journal", **facts)


def _checked(reader: Reader, router: type[Router]) -> tuple[Head, Setup]:
    if reader.head is None:
        raise InputError(f"{reader.path}: the journal is empty")
    setup = reader.head.setup
    if router_name(router) != setup.router:
        name = setup.router.partition(" ")[0]
        needed = f"--router with {name}, as its file was then" if name else "no --router"
        raise InputError(f"{reader.path}: to give the same fills, this journal needs {needed}")
    return reader.head, setup


def _snapshot_before(day: int, path: str, setup: Setup) -> snapshots.Snapshot | None:
    for each in snapshots.listed(os.path.dirname(path)) if day else ():
        if each.date < str(date_of(day)):
            with contextlib.suppress(snapshots.Damaged, FileNotFoundError):
                return snapshots.read(each.path, setup.id)
    return None


def _extent(entries: Iterable[Entry], end: int, day: int) -> tuple[int, int]:
    """How many entries to play, and the time at which to stop."""
    count, last = 0, day + DAY - 1 if day else NEVER
    for entry in entries:
        if entry[1] > last:
            return count, last
        count, end = count + 1, entry[1]
    return count, end


def _counting(
    entries: Iterable[Entry], served: ServedMarket, day: int, before: list[int]
) -> Iterator[Entry]:
    """Keeps in `before` the number of inputs that came before the day."""
    for entry in entries:
        yield entry
        if entry[1] < day:
            before[0] = served.session.inputs


def _is_ahead(entry: Entry, end: int) -> bool:
    """A row that was only read ahead would cause nothing, but would be counted as an input."""
    return entry[0] in ROWS and entry[3][0] > end


def _play(served: ServedMarket, entries: Iterable[Entry], format: int) -> list[dict[str, Any]]:
    warnings: list[dict[str, Any]] = []

    def warn(difference: str) -> None:
        if not warnings:
            message = f"From here on, these tables are not what was acknowledged: {difference}."
            warnings.append(describe_warning("other_history", "", 1, served.session.now, message))

    if format == 1:
        replay_format_1(served, entries, lambda _: None)
    else:
        replay_entries(served, entries, warn)
    return warnings
