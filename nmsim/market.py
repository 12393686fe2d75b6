"""`Market`: the whole market as one Python object, driven in the words of a scenario file."""

from __future__ import annotations

import datetime
import itertools
import os
import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from decimal import Decimal
from typing import TYPE_CHECKING, Any, Self

import msgspec

from nmsim import results
from nmsim.clerk import EVERY_SYMBOL, Relink, Request
from nmsim.cluster import Cluster, Group, Switches, Symbol, choose_symbols, load_cluster
from nmsim.errors import FieldError, InputError
from nmsim.runtime import open_runtime
from nmsim.schema import convert, field
from nmsim.session import DEFAULT_DATE, DEFAULT_START, Session, time_meant
from nmsim.values import Date, Duration, Moment, date_of, money
from nmsim_core import events, notices
from nmsim_core.dispatch import History
from nmsim_core.messages import COME_UP, GO_DOWN, HALT, RESUME, SetQuote
from nmsim_core.picture import Picture
from nmsim_core.prices import dollars, present
from nmsim_core.times import DAY, clock
from nmsim_core.view import empty_quote

if TYPE_CHECKING:
    from nmsim.audit import Audit

Dollars = Decimal | str | int | float
SymbolLike = Symbol | str | Mapping[str, Any]
Path = str | os.PathLike[str]


class Outcome(msgspec.Struct, eq=False):
    """What one step caused. Inside `together`, it is filled in when the block ends."""

    _market: Market
    _start: int = 0
    _end: int = 0
    _id: object = None

    def __repr__(self) -> str:
        return f"<Outcome: {len(self.trades)} trades, {len(self.routes)} routes>"

    @property
    def trades(self) -> list[results.Trade]:
        return [results.trade_of(*found) for found in self._find(notices.Trade)]

    @property
    def routes(self) -> list[results.Route]:
        return [results.route_of(*found) for found in self._find(events.Route)]

    @property
    def reports(self) -> list[results.Report]:
        """Every order event of the step, rejected requests and passed-over size included."""
        return [results.report_of(*found) for found in self._find(events.OrderEvent)]

    @property
    def notices(self) -> list[results.Notice]:
        return [results.notice_of(*found) for found in self._find(notices.Status)]

    @property
    def order(self) -> results.Order:
        """The order that the step was about, as it stands now."""
        if self._id is None:
            raise InputError("this step was about no order")
        return self._market.orders[str(self._id)]

    def _quotes(self) -> list[tuple[str, str, results.Quote]]:
        return [
            (clock(quote.time), nodes[quote.venue], results.quote_of(quote))
            for quote, _, nodes in self._find(notices.Quote)
        ]

    def _find(self, kind: type[Any]) -> list[tuple[Any, str, list[str]]]:
        market, span = self._market, slice(self._start, self._end)
        found = [
            (event, market._pictures[symbol].security.name, market._nodes)
            for symbol, event in zip(
                market._history.symbols[span], market._events[span], strict=True
            )
            if isinstance(event, kind)
        ]
        found.sort(key=lambda each: each[0].time)
        return found


class _Orders(Mapping[str, results.Order]):
    def __init__(self, latest: dict[str, Any]) -> None:
        self.latest = latest

    def __getitem__(self, id: str) -> results.Order:
        state = self.latest[id]
        if isinstance(state, events.OrderEvent):
            return results.order_of(state)
        return results.Order(id, "open", 0, state.qty, None, None, None, None)

    def __iter__(self) -> Iterator[str]:
        return iter(self.latest)

    def __len__(self) -> int:
        return len(self.latest)


class Market:
    """Venues, a SIP and a router. After each step it runs until no message is in flight.

    >>> market = Market("ABC", group="G3")
    >>> _ = market.quote("NASDAQ", bid="10.00", ask="10.05")
    >>> _ = market.order("h", "BZX", "sell", 300, "10.05", hidden=True)
    >>> market.order("b", "BZX", "buy", 300, "10.05", tif="ioc").order.rule
    'PILOT-3'

    A request that a venue would refuse is answered, with a rule id. One that makes no sense, such
    as a negative size or an unknown venue, raises `InputError` and changes nothing.
    """

    def __init__(
        self,
        symbols: SymbolLike | Iterable[SymbolLike] | None = None,
        *,
        group: Group | None = None,
        start: str | datetime.time = DEFAULT_START,
        date: str | datetime.date = DEFAULT_DATE,
        edition: str | None = None,
        half_penny: Iterable[str] | None = None,
        order_protection: bool | None = None,
        cluster: Path | Cluster | None = None,
        runtime: str = "embedded",
        ray_address: str | None = None,
    ) -> None:
        """`symbols` are the cluster file's by default; `group` puts every stock in that group."""
        named = [half_penny] if isinstance(half_penny, str) else half_penny and list(half_penny)
        switches = {"edition": edition, "half_penny": named, "order_protection": order_protection}
        market = cluster if isinstance(cluster, Cluster) else load_cluster(cluster)
        market = market.with_switches(convert(switches, Switches))
        listed = choose_symbols(market, symbols, group)
        now = field("start", Moment.parse, start)
        if now < DAY:
            now += field("date", Date.parse, date)

        self._began = time.perf_counter()
        self._nodes = market.names()
        self._history = History()
        self._events = self._history.events
        self._orders = _Orders(self._history.orders)
        self._pending: list[Outcome] | None = None
        self._last_set = now
        placed = open_runtime(market, runtime, ray_address)
        self._session = Session(market, placed, now, self._history.note)
        self._clerk = self._session.clerk
        for symbol in listed:
            self._session.list_symbol(symbol)
        self._pictures = self._history.pictures
        self._pictures += [Picture(each, self._history.orders) for each in self._clerk.securities]
        self._session.run(now)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        """Free what it holds on Ray. Its results can still be read."""
        self._session.runtime.close()

    # Steps

    def quote(
        self,
        venue: str,
        bid: Dollars | None = None,
        ask: Dollars | None = None,
        *,
        bid_size: int | None = None,
        ask_size: int | None = None,
        symbol: str | None = None,
    ) -> Outcome:
        """Replace a quote-only venue's quote. Sizes are 100 by default."""
        words = {"venue": venue, "symbol": symbol, "bid": bid, "ask": ask}
        return self._step(self._clerk.quote(words | {"bid_size": bid_size, "ask_size": ask_size}))

    def order(
        self,
        id: str,
        venue: str,
        side: str,
        qty: int,
        price: Dollars | None = None,
        *,
        symbol: str | None = None,
        **instructions: Any,
    ) -> Outcome:
        """Send an order to a venue or to "ROUTER". docs/scenarios.md lists the instructions."""
        request = self._clerk.order(id, venue, side, qty, price, symbol, instructions)
        return self._send(request, id)

    def cancel(self, id: str) -> Outcome:
        return self._send(self._clerk.cancel(id), id)

    def replace(self, id: str, qty: int | None = None, price: Dollars | None = None) -> Outcome:
        """`qty` is the new total, fills included."""
        return self._send(self._clerk.replace({"id": id, "qty": qty, "price": price}), id)

    def cross(
        self, id: str, venue: str, qty: int, price: Dollars, *, symbol: str | None = None
    ) -> Outcome:
        """Two orders entered together in the NYSE's Cross Function."""
        words = {"id": id, "venue": venue, "qty": qty, "price": price, "symbol": symbol}
        return self._send(self._clerk.cross(words), id)

    def report(
        self, qty: int, price: Dollars, *, exception: str | None = None, symbol: str | None = None
    ) -> Outcome:
        """A broker reports an off-exchange trade to the SIP."""
        words = {"qty": qty, "price": price, "exception": exception, "symbol": symbol}
        return self._step(self._clerk.report(words))

    def halt(self, symbol: str | None = None) -> Outcome:
        return self._step(self._clerk.to_listing_venue(HALT, symbol))

    def resume(self, symbol: str | None = None) -> Outcome:
        return self._step(self._clerk.to_listing_venue(RESUME, symbol))

    def down(self, venue: str) -> Outcome:
        """The venue stops answering, and its last quote stays up."""
        return self._step(self._clerk.outage(GO_DOWN, venue))

    def up(self, venue: str) -> Outcome:
        return self._step(self._clerk.outage(COME_UP, venue))

    def latency(self, from_: str, to: str, latency: str | datetime.timedelta) -> Outcome:
        """Change one link, in one direction, from now on."""
        return self._step(self._clerk.latency({"from": from_, "to": to, "latency": latency}))

    def wait(self, duration: str | datetime.timedelta) -> Outcome:
        return self._wait(field("wait", Duration.parse, duration))

    def until(self, time: str | datetime.time) -> Outcome:
        """After 16:00, an earlier time means the next trading day's."""
        return self._until(field("until", Moment.parse, time))

    @contextmanager
    def together(self) -> Iterator[Outcome]:
        """The block's steps are sent at one instant, so that latencies decide the race."""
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
            self._session.settle()
            for each in pending:
                each._end = len(self._events)

    # State

    @property
    def orders(self) -> Mapping[str, results.Order]:
        """Every order so far, by id."""
        return self._orders

    @property
    def trades(self) -> list[results.Trade]:
        """Every trade so far."""
        return self._everything().trades

    @property
    def time(self) -> str:
        return clock(self._session.now)

    @property
    def date(self) -> datetime.date:
        return date_of(self._session.now)

    @property
    def symbols(self) -> list[str]:
        return list(self._clerk.symbols)

    @property
    def venues(self) -> list[str]:
        return [venue.name for venue in self._session.cluster.venues]

    def nbbo(self, symbol: str | None = None) -> results.Nbbo:
        return results.nbbo_of(self._picture(symbol).nbbo, self._nodes)

    def bbo(self, venue: str, symbol: str | None = None) -> results.Quote:
        """A venue's protected quote, as the SIP has it."""
        node = self._clerk.venue(venue)
        return results.quote_of(self._picture(symbol).quotes.get(node) or empty_quote(node))

    def bands(self, symbol: str | None = None) -> tuple[Decimal, Decimal] | None:
        bands = self._picture(symbol).bands
        return None if bands is None else (money(bands.low), money(bands.high))

    def state(self, symbol: str | None = None) -> str:
        """The listing venue's: pre_open, open, halted, paused or closed."""
        return self._picture(symbol).state

    def save(self, out: Path, *, force: bool = False) -> str:
        """Write the tables of everything so far into a run folder. Gives the run's digest."""
        from nmsim.tables.folder import RunFolder
        from nmsim.tables.history import Recorder

        folder = RunFolder(out)
        folder.check_free(force)
        recorder = Recorder(self._session, folder, self._began)
        start = 0
        for symbol, run in itertools.groupby(self._history.symbols):
            end = start + sum(1 for _ in run)
            recorder.add(symbol, self._events[start:end])
            start = end
        return str(recorder.finish("market")["digest"])

    def audit(self) -> Audit:
        """Check everything so far against the rules, and every ISO against what was swept."""
        from nmsim.audit import audit

        with self._saved() as folder:
            return audit(folder)

    def explain(self, order_id: str) -> str:
        """The order's story: what each node knew, what it did, and under which rule."""
        from nmsim.explain import explain

        with self._saved() as folder:
            return "\n".join(explain(folder, str(order_id)))

    # Internals, some shared with the scenario runner

    @contextmanager
    def _saved(self) -> Iterator[str]:
        from tempfile import TemporaryDirectory

        if self._pending is not None:
            raise InputError("the steps inside `together` have not run yet; ask after the block")
        with TemporaryDirectory(prefix="nmsim-") as folder:
            self.save(folder)
            yield folder

    def _picture(self, symbol: str | None) -> Picture:
        return self._pictures[self._clerk.symbol(symbol)]

    def _everything(self) -> Outcome:
        return Outcome(self, 0, len(self._events))

    def _send(self, request: Request, id: object = None) -> Outcome:
        pending = self._pending
        start, end = self._history.ask(self._session.dispatcher, request, pending is None)
        outcome = Outcome(self, start, end, id)
        if pending is not None:
            pending.append(outcome)
        return outcome

    def _step(self, request: Request | Relink) -> Outcome:
        if isinstance(request, Relink) or request[0] == EVERY_SYMBOL:
            self._session.submit(request)
            return self._settle(len(self._events))
        if isinstance(request[2], SetQuote):
            check_quote(request[2], self._pictures[request[0]])
        return self._send(request)

    def _wait(self, duration: int) -> Outcome:
        return self._advance(self._session.now + duration, self._last_set + duration)

    def _until(self, moment: int) -> Outcome:
        time = time_meant(moment, self._session.now, self._last_set)
        return self._advance(time, time if time > self._session.now else self._last_set)

    def _advance(self, time: int, asked_for: int) -> Outcome:
        start = len(self._events)
        self._last_set = asked_for
        self._session.run(time)
        return self._settle(start)

    def _settle(self, start: int) -> Outcome:
        if self._pending is not None:
            self._pending.append(Outcome(self, start, start))
            return self._pending[-1]
        self._session.settle()
        return Outcome(self, start, len(self._events))


def check_quote(quote: SetQuote, picture: Picture) -> None:
    """Left to the moment it is sent, because a stock's tick can change overnight."""
    security = picture.security
    for key, price in (("bid", quote.bid), ("ask", quote.ask)):
        if present(price) and not security.on_tick(price):
            tick = dollars(security.tick(price))
            problem = f"{dollars(price)} is not a multiple of ${tick} ({security.tick_rule})"
            raise FieldError(problem, key)
