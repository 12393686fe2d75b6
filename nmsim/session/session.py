"""The one driver of a market: it checks and sends every request, and it alone moves the clock."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from time import perf_counter
from typing import Final, Protocol

from mypy_extensions import mypyc_attr

from nmsim.inputs.cluster import Cluster, Symbol
from nmsim.inputs.errors import FieldError
from nmsim.runtime import Runtime
from nmsim.session.market_state import MarketState
from nmsim.session.parser import RequestParser
from nmsim.session.request import EVERY_SYMBOL, UNKNOWN, Destination, Request, SetLatency
from nmsim_core.model.events import CANCEL_REJECTED, DUPLICATE, REPLACE_REJECTED, Event
from nmsim_core.model.messages import (
    Blocked,
    Cancel,
    Control,
    Cross,
    Message,
    NewOrder,
    Refuse,
    Replace,
    SetQuote,
)
from nmsim_core.model.network import CLIENT, ROUTER, Link
from nmsim_core.model.prices import present
from nmsim_core.model.security import Security
from nmsim_core.model.times import DAY, MINUTE, NEVER
from nmsim_core.regnms.order_checks import off_tick
from nmsim_core.scheduling.host import Host, Listener
from nmsim_core.scheduling.scheduler import Scheduler

# What a source yields in place of a time, to go on when no message is in flight.
AT_REST: Final = -1
# The most that the market runs without a look at a deadline.
_STRIDE: Final = 60 * MINUTE
# A strategy may answer every report with an order, and never let the market rest.
_MOST_EXCHANGES: Final = 1_000


class Source(Protocol):
    """What plays into a market by itself: a scenario, a recording or simulated flow."""

    def play(self, session: Session) -> Iterator[int]:
        """Send inputs. Between them, yield the time that the market must reach first."""


@mypyc_attr(allow_interpreted_subclasses=True)
class Follower:
    """Strategies or traders outside the nodes, which act on events as those reach them."""

    def __init__(self, reaction: int) -> None:
        # The soonest that an event makes it act; 0 if that depends on the links to users.
        self.reaction = reaction
        # When all that is on its way to it will have arrived.
        self.horizon = 0

    def next_time(self) -> int:
        raise NotImplementedError

    def deliver(self, until: int) -> None:
        raise NotImplementedError


class Session:
    def __init__(
        self,
        cluster: Cluster,
        runtime: Runtime,
        symbols: Iterable[Symbol],
        start: int,
        any_day: bool = True,
        recorded: bool = False,
    ) -> None:
        """With `any_day`, the market trades on its first day even if the calendar is closed."""
        self.cluster = cluster
        self.runtime = runtime
        self.start = start
        self.parser = RequestParser(cluster, symbols)
        self.states = [MarketState(security) for security in self.parser.securities]
        self.latency_changes: list[tuple[int, int, int, int]] = []
        # For a journal of the first release. By symbol and node, the time of the last recorded
        # row, and how many had that time.
        self.last_rows: dict[tuple[int, int], tuple[int, int]] = {}
        # Told of each symbol's events; of the end of each run; and of each input from the source.
        self.listeners: list[Listener] = []
        self.after_run: Callable[[], None] | None = None
        self.followers: list[Follower] = []
        self.on_step: Callable[[str, object], None] | None = None
        self.on_row: Callable[[int, Message], None] | None = None
        self.on_message: Callable[[int, Message], None] | None = None
        # A model's orders have ids that begin so, and no request may.
        self.reserved = ""
        # Where all the nodes are in this process, compiled code calls them directly.
        self._host: Host | None = runtime.host
        self._links: list[Link] = runtime.network.links[CLIENT]
        self._listener: Listener = self._dispatch
        self._destinations: dict[str, Destination] = {}
        self._now = start
        # No event reaches a user sooner than this after it happens.
        self.least_to_users: int = min(links[CLIENT].latency for links in runtime.network.links)
        self._inputs = self._sourced = self._sent = 0
        self._script: Iterator[int] = iter(())
        self._due = NEVER
        for state in self.states:
            state.security.open_on = start // DAY if any_day else -1
            state.security.recorded = recorded
            if recorded and cluster.fills:
                state.security.fills = cluster.fills
                state.security.recorded_venues = [
                    node for node in cluster.nodes(False) if cluster.venue(node).recorded
                ]
            runtime.add(state.security, start)

    @property
    def now(self) -> int:
        return self._now

    @property
    def inputs(self) -> int:
        return self._inputs

    @property
    def sourced(self) -> int:
        """How many of the inputs came from a source."""
        return self._sourced

    # Inputs

    def submit(self, request: Request, sent: int = 0) -> Destination:
        """Check a request against the market as it stands, and send it. Gives where it went.

        `sent` is for a sender that is ahead of the clock: a strategy, or a row of a recording.
        Venues forget an order once it ends, so ids are checked here. A refusal still goes to a
        node, to be put on record in its turn.
        """
        to, message = request
        if isinstance(message, (NewOrder, Cross)):
            if message.id in self._destinations:
                message = Refuse(message.id, DUPLICATE, "that id has already been used")
            elif self.reserved and message.id.startswith(self.reserved):
                message = Refuse(message.id, DUPLICATE, "such ids belong to the model's traders")
            else:
                self._destinations[message.id] = to
        elif isinstance(message, (Cancel, Replace)):
            to = self._destinations.get(message.id, UNKNOWN)
            if to is UNKNOWN:
                event = CANCEL_REJECTED if isinstance(message, Cancel) else REPLACE_REJECTED
                message = Refuse(message.id, event, "no order has that id")
        elif isinstance(message, SetQuote):
            self._check_quote(message, to.node, self.states[to.symbol].security)
        self._inputs += 1
        if isinstance(message, SetLatency):
            self.relink(message.link[0], message.link[1], message.link[2], self._now)
        elif isinstance(message, Control) and to.symbol == EVERY_SYMBOL:
            for symbol in range(len(self.states)):
                self._send(symbol, to.node, Control(message.action), sent)
        else:
            self._send(to.symbol, to.node, message, sent)
        return to

    def block(self, to: Destination, message: Blocked | Refuse) -> None:
        """In place of a request for `to` that a risk check has stopped. An order's id is new."""
        if isinstance(message, Blocked):
            self._destinations[message.id] = to
        self._inputs += 1
        self._send(to.symbol, ROUTER, message, 0)

    def forget(self, ids: list[str]) -> None:
        """Of finished orders. Whoever still answers for one has it `remember`ed before its use."""
        for id in ids:
            self._destinations.pop(id, None)

    def remember(self, id: str, to: Destination) -> None:
        self._destinations[id] = to

    def destinations(self, prefix: str) -> dict[str, Destination]:
        return {id: to for id, to in self._destinations.items() if id.startswith(prefix)}

    def counts(self) -> tuple[int, int, int]:
        return self._inputs, self._sourced, self._sent

    def resume(self, now: int, inputs: int, sourced: int, sent: int) -> None:
        """From a snapshot, whose nodes the runtime has been given."""
        self._now, self._inputs, self._sourced, self._sent = now, inputs, sourced, sent

    def relink(self, sender: int, to: int, latency: int, now: int) -> None:
        self.latency_changes.append((sender, to, latency, now))
        self.runtime.relink(sender, to, latency, now)
        if to == CLIENT:
            self.least_to_users = min(self.least_to_users, latency)

    def has_order(self, id: str) -> bool:
        return id in self._destinations

    def send(self, to: Destination, message: Message, sent: int = 0) -> None:
        """A message that changes nothing in the market, and so is no input."""
        self._send(to.symbol, to.node, message, sent)

    def _check_quote(self, quote: SetQuote, node: int, security: Security) -> None:
        if node not in self.cluster.nodes(security.option):
            venue = self.cluster.venue(node).name
            raise FieldError(f"{venue} does not trade {security.name}", "venue")
        for key, price in (("bid", quote.bid), ("ask", quote.ask)):  # a tick can change overnight
            if present(price) and (why := off_tick(security, price)) is not None:
                raise FieldError(f"{why.reason} ({why.rule})", key)

    def _send(self, symbol: int, node: int, message: Message, sent: int) -> None:
        self._post(symbol, node, self._links[node].arrival(sent or self._now), message)

    def _post(self, symbol: int, node: int, arrival: int, message: Message) -> None:
        self._sent += 1
        message.address(arrival, node, CLIENT, self._sent)
        if self._host is not None:
            self._host.post(symbol, message)
        else:
            self.runtime.post(symbol, message)

    def feed_step(self, verb: str, words: object) -> None:
        """A simulated trader's request."""
        self.submit(self.parser.read(verb, words))
        self._sourced += 1
        if self.on_step is not None:
            self.on_step(verb, words)

    def feed_message(self, symbol: int, node: int, latency: int, message: Message) -> None:
        """From a model's trader, who has a line of its own and keeps track of its own ids."""
        self._inputs += 1
        self._sourced += 1
        self._post(symbol, node, self._now + latency, message)
        if self.on_message is not None:
            self.on_message(symbol, message)

    def feed_row(self, symbol: int, message: Message) -> None:
        """A recorded row. It is a fact and not a request, so nothing is checked."""
        self._inputs += 1
        self._sourced += 1
        if not self.states[symbol].security.recorded:
            time, count = self.last_rows.get((symbol, message.node), (0, 0))
            self.last_rows[symbol, message.node] = (
                message.time,
                count + 1 if time == message.time else 1,
            )
        if self.on_row is not None:
            self.on_row(symbol, message)
        self.runtime.post(symbol, message)

    def scheduler(self, symbol: int) -> Scheduler:
        """For a replay, whose rows and strategy go straight to the nodes in this process."""
        assert self._host is not None
        self._host.wake(symbol)
        return self._host.schedulers[symbol]

    def hand_on(self, symbol: int) -> None:
        """Tell the listeners of a symbol's events so far, in the middle of a long run."""
        scheduler = self.scheduler(symbol)
        events, scheduler.events = scheduler.events, []
        self._dispatch(symbol, events)

    # The clock

    def attach(self, source: Source) -> None:
        """From now on the source plays as the clock advances."""
        self._script = source.play(self)
        self._due = next(self._script, NEVER)

    def play(self, source: Source) -> None:
        """Play a source to its end."""
        self.attach(source)
        while self._due != NEVER:
            self._resume_source()

    def advance(self, until: int, deadline: float = 0) -> bool:
        """Run to `until`. False if `perf_counter` passed the deadline first."""
        while (stop := min(self._due, self._now + _STRIDE if deadline else NEVER)) <= until:
            if stop == self._due:
                self._resume_source()
            else:
                self._run(stop)
            if deadline and perf_counter() > deadline:
                return False
        self._run(max(until, self._now))
        return True

    def settle(self, latest: int = NEVER) -> None:
        """Run until no message is in flight, or until `latest`. Timers are not waited for."""
        host, rounds = self._host, 0
        while True:
            horizon: int = self.runtime.horizon if host is None else host.horizon
            for follower in self.followers:
                horizon = max(horizon, follower.horizon) if rounds < _MOST_EXCHANGES else 0
            if min(horizon, latest) <= self._now:
                return
            self.advance(min(horizon, latest))
            rounds += 1
            # Only a bug could take so many, and it would go on until memory ran out.
            assert rounds < 200_000, "the market does not come to rest"

    def next_time(self) -> int:
        """Nothing happens before this, unless a user sends something."""
        time = min(self._due, self._nodes_act())
        for follower in self.followers:
            if follower.reaction:
                time = min(time, follower.next_time())
        return time

    def _nodes_act(self) -> int:
        time: int = self.runtime.next_time() if self._host is None else self._host.next_time()
        return time

    def _resume_source(self) -> None:
        due, self._due = self._due, NEVER
        if due == AT_REST:
            self.settle()
        elif due > self._now:
            self._run(due)
        self._due = next(self._script, NEVER)

    def _run(self, until: int) -> None:
        if not self.followers:
            self._run_nodes(until)
            return
        while True:
            nodes_act, stop = self._nodes_act(), NEVER
            for follower in self.followers:
                soonest = nodes_act + (follower.reaction or self.least_to_users)
                stop = min(stop, follower.next_time(), soonest)
            self._run_nodes(max(self._now, min(stop, until)))
            for follower in self.followers:
                follower.deliver(self._now)
            if stop > until:
                return

    def _run_nodes(self, until: int) -> None:
        self._now = until
        if self._host is not None:
            self._host.run(until, self._listener)
        else:
            self.runtime.run(until, self._listener)
        if self.after_run is not None:
            self.after_run()

    def _dispatch(self, symbol: int, events: list[Event]) -> None:
        self.states[symbol].update(events)
        for listener in self.listeners:
            listener(symbol, events)
