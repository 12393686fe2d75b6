"""Keeps memory and restarts bounded: moves what is finished to the store, and takes snapshots.

The market stops only to note what is to go. Another thread writes it, and it leaves memory once
it is in the store.
"""

from __future__ import annotations

import logging
import pickle
import sqlite3
from concurrent.futures import Future, ThreadPoolExecutor
from typing import NamedTuple

import msgspec

from nmsim.gateway.market_snapshot import Capture
from nmsim.gateway.report_log import ReportLog, joined
from nmsim.gateway.served_market import ServedMarket
from nmsim.gateway.storage import snapshots
from nmsim.gateway.storage.journal import Journal
from nmsim.gateway.storage.store import Finished
from nmsim.gateway.stored_orders import lines_of
from nmsim.gateway.team import Team

INPUTS_BETWEEN = 40_000
# If the disk is so many snapshots behind, the market waits for it.
_MOST_BEHIND = 3
# With more records or open orders than these, snapshots come less often, so that the cost for each
# input stays the same.
_MANY_RECORDS = 10_000
_MANY_ORDERS = 400
_log = logging.getLogger("nmsim")


class Outcome(NamedTuple):
    stored: bool = False
    # The snapshot, if one was written, and its number of records.
    path: str = ""
    size: int = 0
    problem: str = ""


class _Leaving:
    """What one team has that is finished."""

    def __init__(self, team: Team) -> None:
        self.team = team
        self.orders = team.orders.begin_leaving()
        self.numbers = [order.number for order in self.orders]
        self.lines = lines_of(self.orders)
        self.chunks = team.reports.unstored()
        self.requests = dict(team.requests)

    def rows(self) -> Finished:
        requests = {id: msgspec.json.encode(each).decode() for id, each in self.requests.items()}
        return Finished(self.team.name, self.lines, joined(self.chunks), requests)

    def drop(self, served: ServedMarket) -> None:
        team = self.team
        served.session.forget(team.orders.drop_stored(self.orders, self.numbers))
        team.reports.drop_stored(len(self.chunks))
        for id, stored in self.requests.items():
            if team.requests.get(id) is stored:
                del team.requests[id]


class _LeavingLog:
    """The messages that a FIX session has been sent."""

    def __init__(self, log: ReportLog) -> None:
        self.log = log
        self.chunks = log.unstored()

    def rows(self) -> Finished:
        return Finished(self.log.name, {}, joined(self.chunks), {})

    def drop(self, served: ServedMarket) -> None:
        self.log.drop_stored(len(self.chunks))


class Archiver:
    def __init__(self, served: ServedMarket, journal: Journal | None, every: int) -> None:
        """Without a journal there are no snapshots."""
        self._served = served
        self._journal = journal
        self._every = self._between_snapshots = every
        self._thread = ThreadPoolExecutor(1, "nmsim-archiver")
        self._work: Future[Outcome] | None = None
        self._leaving: list[_Leaving | _LeavingLog] = []
        # The market's activity when it last began, and at its last snapshot.
        self._began = self.in_snapshot = served.activity()

    def tend(self) -> None:
        """Between turns, when all that has happened is journalled."""
        inputs = self._served.activity()
        since, snapshot_due = (
            inputs - self._began,
            inputs - self.in_snapshot >= self._between_snapshots,
        )
        if self._work is not None and (self._work.done() or since >= _MOST_BEHIND * self._every):
            self.finish()
        if self._work is None and (since >= self._every or snapshot_due):
            self.begin(snapshot_due)

    def begin(self, with_snapshot: bool = True) -> Future[Outcome]:
        """Raises OSError if the journal cannot go on."""
        self.finish()
        served, capture, problem = self._served, None, ""
        self._began = served.activity()
        self.in_snapshot = self._began if with_snapshot else self.in_snapshot
        if self._journal is not None and with_snapshot:
            self._journal.rotate_if_full()
            try:
                capture = Capture(served, self._journal.position)
            except (TypeError, AttributeError, pickle.PicklingError) as error:
                problem = f"your router holds something that pickle cannot keep: {error}"
        served.session.forget(served.order_entry.others_ended)
        served.order_entry.others_ended = []
        logs = [_LeavingLog(session.log) for session in served.fix.all()]
        self._leaving = [*map(_Leaving, served.teams.values()), *logs]
        self._work = self._thread.submit(self._write, self._leaving, capture, problem)
        return self._work

    def _write(
        self, leaving: list[_Leaving | _LeavingLog], capture: Capture | None, problem: str
    ) -> Outcome:
        stored = False
        try:
            if self._journal is not None:
                self._journal.sync()
            marks, stored = self._served.store.add([each.rows() for each in leaving]), True
            if self._journal is None or capture is None:
                return Outcome(True, problem=problem)
            snapshot, size = capture.snapshot(marks)
            return Outcome(True, snapshots.write(self._journal.folder, snapshot), size)
        except (OSError, sqlite3.Error) as error:
            return Outcome(stored, problem=getattr(error, "strerror", None) or str(error))

    def finish(self) -> None:
        """Waits for the work in hand, if there is any."""
        if self._work is None:
            return
        outcome, self._work = self._work.result(), None
        for each in self._leaving if outcome.stored else ():
            each.drop(self._served)
        self._leaving = []
        if outcome.path:
            orders = sum(len(team.orders.open) for team in self._served.teams.values())
            larger = max(outcome.size // _MANY_RECORDS, min(orders // _MANY_ORDERS, 100), 1)
            self._between_snapshots = self._every * larger
        if outcome.problem:
            what = "no snapshot was taken" if outcome.stored else "nothing has left memory"
            _log.error("%s: %s. It will be tried again", what, outcome.problem)

    def close(self) -> None:
        self.finish()
        self._thread.shutdown()
