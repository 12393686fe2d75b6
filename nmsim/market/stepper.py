"""A market that runs a step at a time and keeps every event, under `Market` and scenarios."""

from __future__ import annotations

import itertools
import os
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import msgspec

from nmsim.inputs.errors import InputError
from nmsim.inputs.values import time_meant
from nmsim.market.history import History
from nmsim.results import conversions
from nmsim.results import types as results
from nmsim.session.request import Request
from nmsim.session.session import Session
from nmsim_core.model import events, tape
from nmsim_core.model.times import clock

if TYPE_CHECKING:
    from nmsim.market.attached import Attached


class Outcome(msgspec.Struct, eq=False):
    """What one step caused. Inside `together`, it is filled in when the block ends."""

    _stepper: Stepper
    _start: int = 0
    _end: int = 0
    _id: object = None

    def __repr__(self) -> str:
        return f"<Outcome: {len(self.trades)} trades, {len(self.routes)} routes>"

    @property
    def trades(self) -> list[results.Trade]:
        """The step's trades."""
        return [conversions.trade_of(*found) for found in self._find(tape.Trade)]

    @property
    def routes(self) -> list[results.Route]:
        """The children that were sent in the step."""
        return [conversions.route_of(*found) for found in self._find(events.Route)]

    @property
    def reports(self) -> list[results.Report]:
        """Every order event of the step, rejected requests and passed-over size included."""
        return [conversions.report_of(*found) for found in self._find(events.OrderEvent)]

    @property
    def notices(self) -> list[results.Notice]:
        """The step's changes of status."""
        return [conversions.notice_of(*found) for found in self._find(tape.Notice)]

    @property
    def order(self) -> results.Order:
        """The order that the step was about, as it stands now."""
        if self._id is None:
            raise InputError("this step was about no order")
        order = self._stepper.orders.get(str(self._id))
        if order is None:
            raise InputError(f"no order has the id {self._id}")
        return order

    def _find(self, kind: type[Any]) -> list[tuple[Any, str, list[str]]]:
        return self._stepper.find(kind, slice(self._start, self._end))


class _Orders(Mapping[str, results.Order]):
    def __init__(self, latest: dict[str, Any]) -> None:
        self._latest = latest

    def __getitem__(self, id: str) -> results.Order:
        state = self._latest[id]
        if isinstance(state, events.OrderEvent):
            return conversions.order_of(state)
        return results.Order(id, "open", 0, state.qty, None, None, None, None)

    def __iter__(self) -> Iterator[str]:
        return iter(self._latest)

    def __len__(self) -> int:
        return len(self._latest)


class Stepper:
    """It takes requests that the parser has read, and times in the engine's units."""

    def __init__(self, session: Session) -> None:
        self.session = session
        self._began = time.perf_counter()
        self._history = History(session)
        self._events = self._history.events
        self._pending: list[Outcome] | None = None
        self._last_set = session.now
        self.attached: Attached | None = None
        self.facts: dict[str, Any] = {}
        self.nodes = session.cluster.names()
        self.orders: Mapping[str, results.Order] = _Orders(self._history.orders)
        session.advance(session.now)

    def step(self, request: Request, id: object = None) -> Outcome:
        """`id` is that of the order that the request is about."""
        pending = self._pending
        start, end = self._history.submit(request, pending is None)
        outcome = Outcome(self, start, end, id)
        if pending is not None:
            pending.append(outcome)
        return outcome

    def submit(self, request: Request) -> None:
        self._history.submit(request, False)

    def time_after(self, duration: int) -> int:
        self._last_set += duration
        return self.session.now + duration

    def time_at(self, moment: int) -> int:
        time = time_meant(moment, self.session.now, self._last_set)
        if time > self.session.now:
            self._last_set = time
        return time

    def advance(self, time: int) -> Outcome:
        with self.together() as outcome:
            self.session.advance(time)
        return outcome

    @contextmanager
    def together(self) -> Iterator[Outcome]:
        outcome = Outcome(self, len(self._events), len(self._events))
        if self._pending is not None:
            self._pending.append(outcome)
            yield outcome
            return
        self._pending = [outcome]
        try:
            yield outcome
        finally:
            pending, self._pending = self._pending, None
            self.session.settle()
            for each in pending:
                each._end = len(self._events)

    def mark(self) -> int:
        return len(self._events)

    def since(self, mark: int) -> Outcome:
        return Outcome(self, mark, len(self._events))

    def quotes(self) -> list[tuple[str, str, results.Quote]]:
        """Every quote so far, with its time and venue."""
        return [
            (clock(quote.time), nodes[quote.venue], conversions.quote_of(quote))
            for quote, _, nodes in self.find(tape.Quote, slice(None))
        ]

    def find(self, kind: type[Any], span: slice) -> list[tuple[Any, str, list[str]]]:
        """Events of one kind, in time order, as the converters in `results` take them."""
        found = [
            (event, self.session.states[symbol].security.name, self.nodes)
            for symbol, event in zip(self._history.symbols[span], self._events[span], strict=True)
            if isinstance(event, kind)
        ]
        found.sort(key=lambda each: each[0].time)
        return found

    def save(self, out: str | os.PathLike[str], force: bool = False) -> str:
        from nmsim.tables.folder import RunFolder
        from nmsim.tables.run_writer import RunWriter

        folder = RunFolder(out)
        folder.check_free(force)
        attached, facts = self.attached, self.facts
        recorder = RunWriter(
            self.session, folder, self._began, attached.orders if attached else None
        )
        if attached is not None:
            facts = facts | attached.described()
            for point in attached.series:
                recorder.record(*point)
        start = 0
        for symbol, run in itertools.groupby(self._history.symbols):
            end = start + sum(1 for _ in run)
            recorder.add(symbol, self._events[start:end])
            start = end
        return str(recorder.finish("market", **facts)["digest"])

    @contextmanager
    def saved(self) -> Iterator[str]:
        """A run folder that lasts as long as the block."""
        from tempfile import TemporaryDirectory

        if self._pending is not None:
            raise InputError("the steps inside `together` have not run yet; ask after the block")
        with TemporaryDirectory(prefix="nmsim-") as folder:
            self.save(folder)
            yield folder
