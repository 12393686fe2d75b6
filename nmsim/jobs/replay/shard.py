"""One shard of a replay: some symbols, each played from start to end by an embedded market."""

from __future__ import annotations

import os
import re
from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial

import msgspec

from nmsim.inputs.cluster import Cluster, Symbol
from nmsim.inputs.errors import InputError
from nmsim.jobs.by_symbol import ShardResult
from nmsim.jobs.replay import spool
from nmsim.jobs.replay.input_facts import Input, input_ends
from nmsim.jobs.replay.selection import Selection
from nmsim.jobs.replay.sources import MergedSource, ReplaySource
from nmsim.jobs.replay.warning_kinds import Coverage
from nmsim.jobs.replay.warnings import Warnings
from nmsim.jobs.users import Users
from nmsim.runtime.embedded import Embedded
from nmsim.session.request import Destination
from nmsim.session.session import Session
from nmsim.strategy.user_code import UserCode
from nmsim.tables.folder import RunFolder
from nmsim.tables.writer import TableWriter
from nmsim_core.model.events import (
    Event,
)
from nmsim_core.model.messages import ShowDepth
from nmsim_core.model.times import DAY
from nmsim_core.scheduling.scheduler import Scheduler
from nmsim_venues.exchange import Exchange

# In the counts, followed by a venue's name.
FILLS_ON = "fills on "
_MOST_LISTED = 100


class Plan(msgspec.Struct):
    """All that a worker needs to be told, but for the user's code."""

    cluster: Cluster
    selection: Selection
    depth: int
    inputs: list[Input]
    has_users: bool


class Shard(msgspec.Struct):
    symbols: list[Symbol]
    stocks: list[spool.SymbolRows]


def play_shard(
    spooled: RunFolder,
    folder: RunFolder,
    part: int,
    shard: Shard,
    progress: Callable[[int], None],
    plan: Plan,
    code: UserCode,
) -> ShardResult:
    """It reads the rows that are `spooled`, and writes its tables into `folder`."""
    player = _Player(spool.Reader(spooled), folder, part, progress, plan, code)
    if code.shared:
        player.play(shard.symbols, shard.stocks)
    else:
        for symbol, stock in zip(shard.symbols, shard.stocks, strict=True):
            player.play([symbol], [stock])
    return player.finish()


class _Player:
    def __init__(
        self,
        reader: spool.Reader,
        folder: RunFolder,
        part: int,
        progress: Callable[[int], None],
        plan: Plan,
        code: UserCode,
    ) -> None:
        chosen = plan.selection
        self._writer = TableWriter(
            folder, part, plan.cluster.names(), plan.depth > 0, chosen.since, chosen.until
        )
        self._reader = reader
        self._progress = progress
        self._plan = plan
        self._code = code
        self._result = ShardResult()
        self._counts: Counter[str] = Counter()

    def play(self, symbols: list[Symbol], stocks: list[spool.SymbolRows]) -> None:
        """These symbols share a session."""
        plan, code, cluster = self._plan, self._code, self._plan.cluster
        first, last = min(each.first for each in stocks), max(each.last for each in stocks)
        midnight, recorded = first - first % DAY, any(each.recorded for each in stocks)
        runtime = Embedded(cluster, code.router_choice())
        session = Session(cluster, runtime, symbols, midnight, False, recorded)
        watches = [
            Warnings(symbol.name, cluster, coverage_of(plan.inputs, stock, plan.selection.until))
            for symbol, stock in zip(symbols, stocks, strict=True)
        ]
        session.listeners.append(partial(self._write, session, watches))
        for number, symbol in enumerate(symbols if plan.depth else ()):
            for node in cluster.nodes(symbol.kind == "option", book=True):
                session.send(Destination(number, node), ShowDepth(plan.depth))
        start = max(first, midnight + plan.selection.since)
        users = Users(code, session, start, self._writer) if plan.has_users else None
        sources = [
            ReplaySource(
                self._reader.chunks(stock),
                stock.auctions,
                self._counts,
                self._refuse,
                self._progress,
            )
            for stock in stocks
        ]
        session.play(MergedSource(sources, symbols) if code.shared else sources[0])
        session.advance(plan.selection.end_after(last))
        if users is not None:
            users.finish(self._result)
        for number, stock in enumerate(stocks):
            self._end(session.scheduler(number), stock, watches[number])

    def finish(self) -> ShardResult:
        result = self._result
        self._counts.update(self._reader.left_out)
        result.digests, result.rows = self._writer.close(), self._writer.rows
        result.counts = dict(self._counts)
        return result

    def _write(
        self, session: Session, watches: list[Warnings], symbol: int, events: list[Event]
    ) -> None:
        watches[symbol].watch(events)
        self._writer.add(session.states[symbol].security.name, events)

    def _refuse(self, input: int, line: int, error: InputError) -> None:
        problem = f"{self._plan.inputs[input].path}:{line}: {error}"
        if not self._plan.selection.skip_bad:
            raise InputError(problem) from None
        self._counts["bad_rows"] += 1
        if len(self._result.bad_rows) < _MOST_LISTED:
            self._result.bad_rows.append(problem)

    def _end(self, scheduler: Scheduler, stock: spool.SymbolRows, warnings: Warnings) -> None:
        self._writer.end(warnings.symbol)
        if self._plan.has_users:
            self._counts["rejected_requests"] += warnings.refusals
        for venue in scheduler.nodes():
            if isinstance(venue, Exchange):
                _count_recorded_orders(venue, warnings, self._counts)
        for name, fills in zip(warnings.names, warnings.orders.volume.fills, strict=True):
            self._counts[FILLS_ON + name] += fills
        for each in map(self._plan.inputs.__getitem__, stock.pieces):
            if stale := each.counts.get("stale_orders"):
                warnings.tallies.note(
                    "shallow_book", stock.first, os.path.basename(each.path), stale
                )
        self._result.warnings += warnings.finish()


def coverage_of(every: Sequence[Input], stock: spool.SymbolRows, until: int) -> Coverage:
    inputs = [every[number] for number in stock.pieces]
    return Coverage(
        stock.book_begins,
        input_ends(every, stock, until),
        {node for each in inputs for node in each.venues},
        {node for each in inputs for node in each.books},
        [auction[:4] for auction in stock.auctions],
        {node: levels for each in inputs for node in each.books if (levels := _levels(each))},
    )


def _levels(read: Input) -> int:
    """Only its name says how deep a LOBSTER file goes."""
    named = re.search(r"_message_(\d+)\.[^/]*$", read.path)
    return int(named[1]) if named and read.format == "lobster" else 0


def _count_recorded_orders(venue: Exchange, warnings: Warnings, counts: Counter[str]) -> None:
    orders = venue.recording.orders
    counts["unknown_order_events"] += orders.unknown
    counts["events_before_their_add"] += orders.early
    if orders.crossed.count:
        warnings.tallies.note(
            "crossed_book", orders.crossed.first, venue.name, orders.crossed.count, True
        )
