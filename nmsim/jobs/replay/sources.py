"""A recording as a session's source: by the chunk for a replay, and by the row for a server."""

from __future__ import annotations

import heapq
import itertools
import zlib
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import NamedTuple

import msgspec
import pyarrow as pa
import pyarrow.compute as pc

from nmsim.feeds.schema import REQUEST
from nmsim.inputs.cluster import Symbol
from nmsim.inputs.errors import InputError
from nmsim.jobs.replay.selection import Selection
from nmsim.jobs.replay.spool import NUMBERS, Auction, Reader, SymbolRows, as_columns
from nmsim.session.parser import RequestParser
from nmsim.session.request import Destination
from nmsim.session.session import Session
from nmsim_core.model.messages import (
    ADD,
    EXECUTE,
    MODIFY,
    PRINT,
    QUOTE,
    REDUCE,
    STATE,
    TRADE,
    Message,
    RecordedOrder,
    RecordedState,
    SetQuote,
)
from nmsim_core.model.prices import NICKEL
from nmsim_core.model.times import DAY
from nmsim_core.scheduling.playback import Playback, cell

# Rows are handed over a few at a time, ahead of their time, so that one round can carry several.
_ROWS_AT_ONCE = 32

_Row = tuple[int, int, Message]  # time, symbol, message


class ReplaySource(NamedTuple):
    """One symbol's rows. Between users' requests they are played without leaving compiled code."""

    chunks: Iterable[pa.RecordBatch]
    auctions: list[Auction]
    counts: Counter[str]
    # Told of a bad request's input and line.
    refuse: Callable[[int, int, InputError], None]
    progress: Callable[[int], None]

    def play(self, session: Session) -> Iterator[int]:
        playback = Playback(session.runtime.network, session.states[0].security, session.start)
        for message in playback.auctions_to_come(list(self.auctions)):
            session.scheduler(0).post(message)
        for chunk in self.chunks:
            rows, start = as_columns(chunk), 0
            self.counts["rounded_rows"] += _off_the_nickel(chunk) if playback.to_nickels else 0
            for at, request in _requests(chunk):
                playback.play(session.scheduler(0), rows, start, at)
                playback.advance(cell(rows.time, at))
                yield playback.time - playback.lead - 1
                try:
                    step = msgspec.json.decode(request).popitem()
                    session.submit(session.parser.read(*step), playback.time)
                except InputError as error:
                    self.refuse(cell(rows.new_ref, at), cell(rows.ref, at), error)
                start = at + 1
            playback.play(session.scheduler(0), rows, start, chunk.num_rows)
            yield playback.time - playback.lead - 1
            self.progress(chunk.num_rows)


class MergedSource(NamedTuple):
    """Several symbols' rows on one clock, for a strategy that they share."""

    sources: list[ReplaySource]
    symbols: list[Symbol]

    def play(self, session: Session) -> Iterator[int]:
        network = session.runtime.network
        playbacks = [Playback(network, each.security, session.start) for each in session.states]
        streams = [self._steps(session, symbol, each) for symbol, each in enumerate(playbacks)]
        for count, (time, step) in enumerate(heapq.merge(*streams, key=lambda each: each[0])):
            if not count % _ROWS_AT_ONCE:
                yield time - playbacks[0].lead - 1
            step()

    def _steps(
        self, session: Session, symbol: int, playback: Playback
    ) -> Iterator[tuple[int, Callable[[], None]]]:
        source, parser = (
            self.sources[symbol],
            RequestParser(session.cluster, [self.symbols[symbol]]),
        )

        def submit(request: str, time: int, input: int, line: int) -> None:
            try:
                to, message = parser.read(*msgspec.json.decode(request).popitem())
                session.submit((Destination(symbol, to.node), message), time)
            except InputError as error:
                source.refuse(input, line, error)

        for message in playback.auctions_to_come(list(source.auctions)):
            yield session.start, partial(session.feed_row, symbol, message)
        for chunk in source.chunks:
            rows, requests = as_columns(chunk), dict(_requests(chunk))
            source.counts["rounded_rows"] += _off_the_nickel(chunk) if playback.to_nickels else 0
            for at in range(chunk.num_rows):
                if at in requests:
                    playback.advance(cell(rows.time, at))
                    step = partial(
                        submit,
                        requests[at],
                        playback.time,
                        cell(rows.new_ref, at),
                        cell(rows.ref, at),
                    )
                else:
                    step = partial(session.feed_row, symbol, playback.message(rows, at))
                yield playback.time, step
            source.progress(chunk.num_rows)


def _off_the_nickel(chunk: pa.RecordBatch) -> int:
    """How many of its quotes and orders will be rounded."""
    prices = chunk["price"], chunk["ask"]
    off = [pc.not_equal(each, pc.multiply(pc.divide(each, NICKEL), NICKEL)) for each in prices]
    shown = pc.is_in(chunk["action"], pa.array([QUOTE, ADD, MODIFY], pa.int64()))
    return int(pc.and_(shown, pc.or_(*off)).true_count)


def _requests(chunk: pa.RecordBatch) -> Iterator[tuple[int, str]]:
    if pc.equal(chunk["action"], REQUEST).true_count:
        yield from ((at, text) for at, text in enumerate(chunk["request"].to_pylist()) if text)


class ServedRecording:
    """Every symbol's rows in one order, so that a journal can say how many have been played."""

    def __init__(self, reader: Reader, stocks: list[SymbolRows], selection: Selection) -> None:
        self._reader = reader
        self._stocks = stocks
        # When a replay would start each symbol's strategy, and when it would end.
        self.begins = [max(s.first, s.first - s.first % DAY + selection.since) for s in stocks]
        self.ends = selection.end_after(max(stock.last for stock in stocks))

    def fingerprint(self, input: int) -> int:
        """Of the rows taken from one file, however it was compressed or cut into chunks."""
        crcs: list[int] = []
        for stock in self._stocks:
            columns = dict.fromkeys(NUMBERS, 0)
            for chunk in self._reader.chunks(
                SymbolRows(pieces={input: stock.pieces.get(input, [])})
            ):
                for name, crc in columns.items():
                    column = chunk[name]
                    values = column.buffers()[1].slice(8 * column.offset, 8 * len(column))
                    columns[name] = zlib.crc32(values, crc)
            crcs += columns.values()
        return zlib.crc32(repr(crcs).encode())

    def play(self, session: Session) -> Iterator[int]:
        network, start = session.cluster.network(), session.start
        # A journal of the first release goes on as it began, without recorded halts and bands.
        self._with_state = session.states[0].security.recorded
        playbacks = [Playback(network, each, start) for each in session.parser.securities]
        streams = [self._rows(symbol, each, start) for symbol, each in enumerate(playbacks)]
        merged = heapq.merge(*streams, key=lambda row: row[0])
        rows: Iterator[_Row] = itertools.islice(merged, session.sourced, None)
        if not self._with_state:
            rows = _after(merged, dict(session.last_rows))
        handed = 0
        for time, symbol, message in rows:
            if not handed or (handed >= _ROWS_AT_ONCE and time > start):
                yield time - playbacks[0].lead - 1
                handed = 0
            session.feed_row(symbol, message)
            handed += 1

    def _rows(self, symbol: int, playback: Playback, start: int) -> Iterator[_Row]:
        """What precedes the start arrives at once: the last quotes, and orders without prints."""
        last_quotes: dict[int, Message] = {}
        auctions = self._stocks[symbol].auctions if self._with_state else []
        yield from ((start, symbol, each) for each in playback.auctions_to_come(list(auctions)))
        for message in self._played(symbol, playback):
            if playback.time > start:
                yield from ((start, symbol, quote) for quote in last_quotes.values())
                last_quotes = {}
                yield playback.time, symbol, message
            elif isinstance(message, RecordedState):
                yield start, symbol, message
            elif isinstance(message, SetQuote):
                last_quotes[message.node] = message
            elif isinstance(message, RecordedOrder) and message.action not in (TRADE, PRINT):
                message.action = REDUCE if message.action == EXECUTE else message.action
                yield start, symbol, message
        yield from ((start, symbol, quote) for quote in last_quotes.values())

    def _played(self, symbol: int, playback: Playback) -> Iterator[Message]:
        for chunk in self._reader.chunks(self._stocks[symbol]):
            if not self._with_state:
                chunk = chunk.filter(pc.not_equal(chunk["action"], STATE))
            rows = as_columns(chunk)
            yield from (playback.message(rows, at) for at in range(chunk.num_rows))


def _after(rows: Iterator[_Row], last: dict[tuple[int, int], tuple[int, int]]) -> Iterator[_Row]:
    """Another release's readers made a few rows more or fewer, so its count cannot be used."""
    for row in rows:
        _, symbol, message = row
        time, count = last.get((symbol, message.node), (0, 0))
        if message.time == time and count:
            last[symbol, message.node] = (time, count - 1)
        elif message.time >= time:
            yield row
