"""The served market's one loop.

Each turn brings the clock up to date, applies every request that is waiting at that one instant,
writes one journal record, and only then lets anyone see the result. The calls share its event
loop, so they run between turns and always find a consistent market.
"""

from __future__ import annotations

import asyncio
import contextlib
import logging
import sqlite3
import time
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any

import grpc

from nmsim.gateway.archiver import Archiver, Outcome
from nmsim.gateway.clock import Clock
from nmsim.gateway.limits import Limits, Refused
from nmsim.gateway.market_data import Publisher
from nmsim.gateway.metrics import Metrics
from nmsim.gateway.served_market import ServedMarket
from nmsim.gateway.storage.journal import Journal
from nmsim.inputs.errors import InputError
from nmsim.runtime.embedded import Embedded
from nmsim.session.session import Source
from nmsim_core.model.times import MILLISECOND, NEVER

_log = logging.getLogger("nmsim")

# In real time the market may run this far ahead, so that a request is answered in the same turn.
_AHEAD = 5 * MILLISECOND
# Under a source messages are always in flight, so a step gets this many of the longest link.
_LINKS_A_STEP = 10
# Seconds of work after which the calls get their turn, even if the clock must then slip.
_TURN = 0.05
# The wait for one more request: a share of the last turn's time, at most so many seconds.
_GATHER_SHARE = 0.1
_GATHER_MOST = 0.0005
# How many more to wait for. A round of the actors costs the same whatever it carries. Embedded, a
# long turn only leaves the client idle while the server works, and then the other way round.
_GATHER_ON_RAY = 16
_GATHER_EMBEDDED = 1


class _Request:
    def __init__(self, action: Callable[[], Any], moves_clock: bool = False) -> None:
        self.action = action
        self.moves_clock = moves_clock
        self.future: asyncio.Future[Any] = asyncio.get_running_loop().create_future()
        self.result: Any = None
        self.answered_at = 0


class LiveMarket:
    def __init__(
        self,
        served: ServedMarket,
        journal: Journal | None,
        archiver: Archiver,
        source: Source | None,
        speed: float,
        limits: Limits,
    ) -> None:
        self.served = served
        self.session = served.session
        self.limits = limits
        self.publisher = Publisher(served, limits.backlog)
        self.metrics = Metrics(served)
        self.clock = Clock(self.session.now, speed if served.speed is None else served.speed)
        # The latest time that is journalled, and so the one that users may be shown.
        self.time = self.session.now
        self.failure: Refused | None = None
        # Called after each turn that is journalled; and once, when no more can be.
        self.after_turn: list[Callable[[], None]] = []
        self.journal = journal
        self.archiver = archiver
        self._has_source = source is not None
        self._waiting: deque[_Request] = deque()
        self._in_flight: list[_Request] = []
        # Those who wait only for the next turn, even while the market is bound somewhere.
        self._looking: list[_Request] = []
        self._bound_for = 0
        self._timer: asyncio.TimerHandle | None = None
        self._timer_due = 0.0
        self._took = 0.0
        self._in_turn = False
        # With no disk to wait for and no actors, requests gain nothing by sharing a turn.
        self._at_once = journal is None and isinstance(self.session.runtime, Embedded)
        self._wake = asyncio.Event()
        if source is not None:
            self.session.attach(source)

    def warm_up(self) -> None:
        """Put a recording's opening state in place, before anyone can ask for it.

        On a stepped clock that waits for the first request, since a strategy hears it happen.
        """
        self.session.advance(self.session.now)
        if self.clock.speed or self.session.now >= self.served.setup.start:
            self._open()
        self._finish_turn(True)
        if self.failure is not None:
            raise InputError(str(self.failure))
        self.clock.set(self.session.now, self.clock.speed)

    def _open(self) -> None:
        if self._has_source and self.session.now <= self.served.setup.start:
            self.session.advance(self.served.setup.start)
            self._settle(NEVER)

    def check(self) -> None:
        if self.failure is not None:
            raise self.failure

    def do(self, action: Callable[[], Any], moves_clock: bool = False) -> asyncio.Future[Any]:
        """Call `action` in the next turn. Done when it is journalled and its answer is in.

        An action that `moves_clock` is a whole step of a stepped clock, and waits for no answer.
        """
        self.check()
        request = _Request(action, moves_clock)
        self._waiting.append(request)
        if self._at_once and not self._in_turn and not self._bound_for:
            self._take_turn()
        else:
            self._wake.set()
        return request.future

    async def catch_up(self) -> int:
        """Gives `time`, brought up to date: an idle market takes no turns."""
        self.check()
        if self.clock.speed:
            self._looking.append(_Request(lambda: None))
            self._wake.set()
            await self._looking[-1].future
        return self.time

    async def look(self) -> int:
        """As `catch_up`, for someone who is to see the market."""
        if self.session.now < self.served.setup.start:
            await self.do(lambda: None)
        return await self.catch_up()

    def stop(self) -> None:
        """Between turns: journal the clock, take a snapshot, and end every call."""
        if self.failure is None:
            with contextlib.suppress(OSError):  # all that was shown is there already
                self._record(True)
                if self.journal is not None and self.session.inputs:
                    self.archiver.begin()  # so that no later release has to play these again
            self._refuse_all(Refused(grpc.StatusCode.UNAVAILABLE, "the server is stopping"))

    def take_snapshot(self) -> Future[Outcome]:
        """Between turns."""
        self._finish_turn(True)
        self.check()
        try:
            return self.archiver.begin()
        except OSError as error:
            self._fail(f"the journal cannot be written: {error.strerror}")
            self.check()
            raise

    def set_speed(self, speed: float) -> None:
        self.served.set_speed(speed)
        self.clock.set(self.session.now, speed)

    def go_to(self, market_time: int) -> None:
        """For an action: later requests wait until the market has got there, or its caller goes."""
        self._bound_for = market_time

    async def run(self) -> None:
        while self.failure is None:
            self._wake.clear()
            self._take_turn()
            await self._wake.wait()
            await self._gather()
        await asyncio.Future()  # it stays up, to say why it takes nothing

    def _take_turn(self) -> None:
        began, self._in_turn = time.perf_counter(), True
        try:
            self._turn(began + _TURN)
        except sqlite3.Error as error:
            _log.error(
                "%s cannot be read: %s. Nothing more is acknowledged. Stop the server and remove "
                "that file; a restart makes it again from the journal",
                self.served.store.path,
                error,
            )
            message = "the store cannot be read, so the market has stopped"
            self._refuse_all(Refused(grpc.StatusCode.DATA_LOSS, message))
        finally:
            self._in_turn = False
        self._took = time.perf_counter() - began
        self.metrics.turns.observe(self._took)
        if (delay := self._idle_seconds()) is not None:
            self._wake_within(delay)

    def _wake_within(self, seconds: float) -> None:
        """A timer that is to go off sooner is left as it is: an empty turn costs less."""
        loop = asyncio.get_running_loop()
        now = loop.time()
        if not now < self._timer_due <= now + seconds:
            if self._timer is not None:
                self._timer.cancel()
            self._timer_due = now + seconds
            self._timer = loop.call_later(seconds, self._on_timer)

    def _on_timer(self) -> None:
        self._timer_due = 0
        self._wake.set()

    async def _gather(self) -> None:
        """A stream hands over one batch at a time. Wait a moment for those behind it, so that
        they share the turn's disk write and its rounds of the actors."""
        most = _GATHER_EMBEDDED if isinstance(self.session.runtime, Embedded) else _GATHER_ON_RAY
        pause = min(self._took * _GATHER_SHARE, _GATHER_MOST)
        for _ in range(most if self._waiting else 0):
            count, until = len(self._waiting), time.perf_counter() + pause
            while len(self._waiting) == count:
                if time.perf_counter() > until:
                    return
                await asyncio.sleep(0)  # the loop's timers are too coarse

    def _turn(self, deadline: float) -> None:
        session, clock = self.session, self.clock
        asked = bool(self._waiting or self._bound_for or self._looking)
        if self._bound_for:
            if self._in_flight[-1].future.cancelled():
                self._bound_for = session.now
            if session.advance(self._bound_for, deadline):
                self._bound_for = 0
                self._settle(NEVER if not clock.speed else session.now + _AHEAD)
            clock.set(session.now, clock.speed)
        elif clock.speed and not session.advance(clock.now(), deadline):
            clock.set(session.now, clock.speed)
        while self._waiting and not self._bound_for:
            request = self._waiting.popleft()
            if session.now < self.served.setup.start and not request.moves_clock:
                self._open()
            inputs = session.inputs
            self._apply(request)
            if request.moves_clock:
                request.answered_at = 0
            elif not clock.speed:
                self._step(session.inputs != inputs)
        self._finish_turn(asked)

    def _finish_turn(self, asked: bool) -> None:
        if self.clock.speed and self._in_flight:
            self._settle(self.clock.now() + _AHEAD)
        try:
            self._record(asked)
            self._publish()
            self.archiver.tend()
        except OSError as error:
            if self.journal is None:
                raise
            self._fail(f"{self.journal.path} cannot be written: {error.strerror}")

    def _step(self, sent: bool) -> None:
        """On a stepped clock each request is a step of its own, whoever else is waiting.

        A refusal, a resend or a logon sends nothing, and so must not move the clock.
        """
        arrival = max(request.answered_at for request in self._in_flight)
        if sent or arrival > self.session.now:
            self.session.advance(arrival)
            self._settle(NEVER)

    def _apply(self, request: _Request) -> None:
        self._in_flight.append(request)
        try:
            request.result = request.action()
        except (Refused, InputError) as error:
            request.result = error
        request.answered_at = self.served.arrival()

    def _settle(self, latest: int) -> None:
        session = self.session
        if self._has_source:
            longest = max(
                link.latency + link.jitter for row in session.runtime.network.links for link in row
            )
            latest = min(latest, session.now + _LINKS_A_STEP * longest)
        session.settle(latest)

    def _record(self, asked: bool) -> None:
        served, now = self.served, self.session.now
        asked = asked or any(request.answered_at <= now for request in self._in_flight)
        if not (served.entries or asked or served.touched):
            return
        record, has_reports = served.take_record()
        if self.journal is not None:
            # Market data alone does not wait for the disk.
            self.metrics.journal_bytes.inc(self.journal.commit(record, asked or has_reports))
        self.time = now

    def _publish(self) -> None:
        self.publisher.flush()
        while self._looking:
            _resolve(self._looking.pop())
        if not self._bound_for:
            flight, self._in_flight = self._in_flight, []
            for request in flight:
                if request.answered_at > self.session.now:
                    self._in_flight.append(request)
                else:
                    _resolve(request)
        for callback in self.after_turn:
            callback()

    def _fail(self, problem: str) -> None:
        _log.error("%s. Nothing more is acknowledged; mend that, and restart", problem)
        message = "the journal cannot be written, so the market has stopped"
        self._refuse_all(Refused(grpc.StatusCode.FAILED_PRECONDITION, message))

    def _refuse_all(self, failure: Refused) -> None:
        self.failure = failure
        for request in (*self._in_flight, *self._waiting, *self._looking):
            request.result = self.failure
            _resolve(request)
        for callback in self.after_turn:
            callback()

    def _idle_seconds(self) -> float | None:
        if self._bound_for or self._waiting:
            return 0
        if not self.clock.speed:
            return None
        due = self.session.next_time()
        for request in self._in_flight:
            due = min(due, request.answered_at - _AHEAD)
        return min(max(self.clock.seconds_until(due), 0.001), 60)


def _resolve(request: _Request) -> None:
    if request.future.done():
        return  # its caller has gone
    if isinstance(request.result, Exception):
        request.future.set_exception(request.result)
    else:
        request.future.set_result(request.result)
