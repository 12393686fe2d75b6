"""`Market`: the whole market as one Python object, driven in the words of a scenario file."""

from __future__ import annotations

import datetime
import os
from collections.abc import Iterable, Mapping
from contextlib import AbstractContextManager
from decimal import Decimal
from functools import partial
from typing import TYPE_CHECKING, Any, Self, TypeVar, cast

from nmsim.inputs.cluster import Cluster, Group, Switches, Symbol, choose_symbols, load_cluster
from nmsim.inputs.errors import InputError
from nmsim.inputs.schema import convert, field
from nmsim.inputs.values import (
    DEFAULT_DATE,
    DEFAULT_START,
    Date,
    Dollars,
    Duration,
    Moment,
    date_of,
    money,
)
from nmsim.market.stepper import Outcome, Stepper
from nmsim.results import conversions
from nmsim.results import types as results
from nmsim.routing.planner import RouterChoice, router_class
from nmsim.routing.router import Router
from nmsim.runtime import open_runtime
from nmsim.session.market_state import MarketState
from nmsim.session.session import Session
from nmsim_core.model.messages import COME_UP, GO_DOWN, HALT, RESUME
from nmsim_core.model.times import DAY, clock
from nmsim_core.regnms.away_quotes import empty_quote

if TYPE_CHECKING:
    from nmsim.audit import Audit
    from nmsim.strategy.strategy import Strategy

S = TypeVar("S", bound="Strategy")
SymbolLike = Symbol | str | Mapping[str, Any]
Path = str | os.PathLike[str]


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
        router: type[Router] | Router = Router,
        data_latency: str | datetime.timedelta | None = None,
        order_latency: str | datetime.timedelta | None = None,
    ) -> None:
        """`symbols` are the cluster file's by default; `group` puts every stock in that group.

        `router` takes the built-in one's place: a subclass of `Router`, or an instance to copy.
        """
        config, listed, now = read_market(
            symbols,
            group,
            start,
            date,
            edition,
            half_penny,
            order_protection,
            cluster,
            data_latency,
            order_latency,
        )
        kind = router_class(router)
        failures: list[InputError] = []
        choice = RouterChoice(router, failures.append)
        placed = open_runtime(config, runtime, ray_address, router=choice)
        self._session = Session(config, placed, listed, now)
        self._parser = self._session.parser
        self._stepper = Stepper(self._session)
        if kind is not Router:
            self._stepper.facts["router"] = kind.__name__
            self._session.after_run = partial(_raise_first, failures)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        """Stop its strategies, and free what it holds on Ray. Its results can still be read."""
        try:
            if self._stepper.attached is not None:
                self._stepper.attached.stop()
        finally:
            self._session.runtime.close()

    def attach(
        self,
        strategy: S | type[S],
        *,
        symbol: str | None = None,
        think: str | datetime.timedelta | None = None,
    ) -> S:
        """Start a `Strategy`, given as an instance or a class, and give the instance.

        From now on it hears each step, and the market comes to rest only after its answers. It
        trades one symbol, or all of them if it is shared. Its orders leave `think` after each call.
        """
        from nmsim.market.attached import Attached
        from nmsim.strategy.user_code import UserCode, read_think, strategy_class

        kind = strategy_class(strategy if isinstance(strategy, type) else type(strategy))
        if kind._nmsim_shared and symbol is None:
            symbols = list(self._parser.symbols.values())
        else:
            symbols = [self._parser.symbol(symbol)]
        delay = read_think(think)
        if isinstance(strategy, type):
            strategy = cast(S, UserCode(kind).checked().new_strategy(kind.__name__))
        self._stepper.attached = self._stepper.attached or Attached(self._session)
        self._stepper.attached.add(strategy, symbols, delay)
        self._stepper.advance(self._session.now)
        return strategy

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
        return self._stepper.step(
            self._parser.quote(words | {"bid_size": bid_size, "ask_size": ask_size})
        )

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
        request = self._parser.order(id, venue, side, qty, price, symbol, instructions)
        return self._stepper.step(request, id)

    def cancel(self, id: str) -> Outcome:
        """Cancel an order."""
        return self._stepper.step(self._parser.cancel(id), id)

    def replace(self, id: str, qty: int | None = None, price: Dollars | None = None) -> Outcome:
        """Change an order's size, price or both. `qty` is the new total, fills included."""
        return self._stepper.step(self._parser.replace({"id": id, "qty": qty, "price": price}), id)

    def cross(
        self, id: str, venue: str, qty: int, price: Dollars, *, symbol: str | None = None
    ) -> Outcome:
        """Two orders entered together in the NYSE's Cross Function."""
        words = {"id": id, "venue": venue, "qty": qty, "price": price, "symbol": symbol}
        return self._stepper.step(self._parser.cross(words), id)

    def report(
        self, qty: int, price: Dollars, *, exception: str | None = None, symbol: str | None = None
    ) -> Outcome:
        """A broker reports an off-exchange trade to the SIP."""
        words = {"qty": qty, "price": price, "exception": exception, "symbol": symbol}
        return self._stepper.step(self._parser.report(words))

    def halt(self, symbol: str | None = None) -> Outcome:
        """Start a regulatory halt."""
        return self._stepper.step(self._parser.to_listing_venue(HALT, symbol))

    def resume(self, symbol: str | None = None) -> Outcome:
        """End a halt. The listing venue reopens the stock."""
        return self._stepper.step(self._parser.to_listing_venue(RESUME, symbol))

    def down(self, venue: str) -> Outcome:
        """The venue stops answering, and its last quote stays up."""
        return self._stepper.step(self._parser.outage(GO_DOWN, venue))

    def up(self, venue: str) -> Outcome:
        """End a venue's outage. It answers the messages that have waited."""
        return self._stepper.step(self._parser.outage(COME_UP, venue))

    def latency(self, from_: str, to: str, latency: str | datetime.timedelta) -> Outcome:
        """Change one link, in one direction, from now on."""
        return self._stepper.step(
            self._parser.latency({"from": from_, "to": to, "latency": latency})
        )

    def wait(self, duration: str | datetime.timedelta) -> Outcome:
        """Move the clock forward by a time such as "15s". Timers that fall due are fired."""
        return self._stepper.advance(
            self._stepper.time_after(field("wait", Duration.parse, duration))
        )

    def until(self, time: str | datetime.time) -> Outcome:
        """Move the clock to a time. After 16:00, an earlier time means the next trading day's."""
        return self._stepper.advance(self._stepper.time_at(field("until", Moment.parse, time)))

    def together(self) -> AbstractContextManager[Outcome]:
        """The block's steps are sent at one instant, so that latencies decide the race."""
        return self._stepper.together()

    # State

    @property
    def orders(self) -> Mapping[str, results.Order]:
        """Every order so far, by id."""
        return self._stepper.orders

    @property
    def trades(self) -> list[results.Trade]:
        """Every trade so far."""
        return self._stepper.since(0).trades

    @property
    def time(self) -> str:
        """The Eastern time in the market."""
        return clock(self._session.now)

    @property
    def date(self) -> datetime.date:
        """The day in the market."""
        return date_of(self._session.now)

    @property
    def symbols(self) -> list[str]:
        """The names of its symbols."""
        return list(self._parser.symbols)

    @property
    def venues(self) -> list[str]:
        """The names of its venues."""
        return [venue.name for venue in self._session.cluster.venues]

    def nbbo(self, symbol: str | None = None) -> results.Nbbo:
        """The national best bid and offer, as the SIP has it."""
        return conversions.nbbo_of(self._state(symbol).nbbo, self._stepper.nodes)

    def bbo(self, venue: str, symbol: str | None = None) -> results.Quote:
        """A venue's protected quote, as the SIP has it."""
        node = self._parser.venue(venue)
        return conversions.quote_of(self._state(symbol).quotes.get(node) or empty_quote(node))

    def bands(self, symbol: str | None = None) -> tuple[Decimal, Decimal] | None:
        """The lower and upper price bands, or None if there are none."""
        bands = self._state(symbol).bands
        return None if bands is None else (money(bands.low), money(bands.high))

    def state(self, symbol: str | None = None) -> str:
        """The listing venue's state: `pre_open`, `open`, `halted`, `paused` or `closed`."""
        return self._state(symbol).state

    def save(self, out: Path, *, force: bool = False) -> str:
        """Write the tables of everything so far into a run folder. Gives the run's digest."""
        return self._stepper.save(out, force)

    def audit(self) -> Audit:
        """Check everything so far against the rules, and every ISO against what was swept."""
        from nmsim.audit import audit

        with self._stepper.saved() as folder:
            return audit(folder)

    def explain(self, order_id: str) -> str:
        """The order's story: what each node knew, what it did, and under which rule."""
        from nmsim.report.explain import explain

        with self._stepper.saved() as folder:
            return "\n".join(explain(folder, str(order_id)))

    def _state(self, symbol: str | None) -> MarketState:
        return self._session.states[self._parser.symbol(symbol)]


def _raise_first(failures: list[InputError]) -> None:
    """Only once the nodes have run, so that the market can go on afterwards."""
    if failures:
        first = failures[0]
        failures.clear()
        raise first


def stepper_of(market: Market) -> Stepper:
    """For a scenario, whose steps have been read already."""
    return market._stepper


def read_market(
    symbols: SymbolLike | Iterable[SymbolLike] | None = None,
    group: Group | None = None,
    start: str | datetime.time = DEFAULT_START,
    date: str | datetime.date = DEFAULT_DATE,
    edition: str | None = None,
    half_penny: Iterable[str] | None = None,
    order_protection: bool | None = None,
    cluster: Path | Cluster | None = None,
    data_latency: object = None,
    order_latency: object = None,
) -> tuple[Cluster, tuple[Symbol, ...], int]:
    """The cluster, the symbols and the starting time that `Market`'s arguments ask for."""
    named = [half_penny] if isinstance(half_penny, str) else half_penny and list(half_penny)
    switches = {"edition": edition, "half_penny": named, "order_protection": order_protection}
    market = cluster if isinstance(cluster, Cluster) else load_cluster(cluster)
    market = market.with_switches(convert(switches, Switches))
    market = market.with_user_latency(data_latency, order_latency)
    listed = choose_symbols(market, symbols, group)
    now = field("start", Moment.parse, start)
    if now < DAY:
        now += field("date", Date.parse, date)
    return market, listed, now
