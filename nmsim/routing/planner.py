"""Puts a `Router` behind the router node: converts what it is told, and checks what it sends."""

from __future__ import annotations

import copy
import pickle
from collections.abc import Callable
from typing import Any, NamedTuple

from nmsim.inputs.callbacks import check_callbacks, misspelt_callbacks
from nmsim.inputs.cluster import Cluster
from nmsim.inputs.errors import FieldError, InputError
from nmsim.inputs.instructions import read_instructions, words_of
from nmsim.inputs.schema import field, one_of
from nmsim.inputs.user_code import FAILURES, cause_of, user_error
from nmsim.inputs.values import Duration, Price, Shares, money, shown
from nmsim.results.conversions import quote_of, venues_of
from nmsim.results.types import Quote, Venue
from nmsim.routing.router import Router
from nmsim_core.model import rules
from nmsim_core.model.instructions import IOC, MARKET
from nmsim_core.model.network import ROUTER
from nmsim_core.model.prices import dollars, present, reaches, unlimited
from nmsim_core.model.rules import Ruling
from nmsim_core.model.security import Security
from nmsim_core.model.times import SECOND, clock
from nmsim_core.regnms.away_quotes import AwayQuote
from nmsim_core.regnms.routing import Leg, Routing
from nmsim_router.planning import ParentOrder, PlannedChild
from nmsim_router.terms import Child, Parent, ProtectedQuote

LONGEST_DELAY = SECOND


def _stop(error: InputError) -> None:
    raise error


class RouterChoice(NamedTuple):
    """A class, or an instance to copy for each symbol; and what to do when it fails."""

    router: type[Router] | Router = Router
    # If this returns, only the parent concerned is cancelled.
    on_failure: Callable[[InputError], None] = _stop


BUILT_IN = RouterChoice()


def router_class(router: object) -> type[Router]:
    kind = router if isinstance(router, type) else type(router)
    if not issubclass(kind, Router):
        raise FieldError(f"{shown(router)} is not a subclass of nmsim.Router", "router")
    check_callbacks(kind, Router)
    if mistakes := misspelt_callbacks(kind, Router):
        raise FieldError(mistakes[0], "router")
    return kind


class RouterPlanner:
    _routing: Routing

    def __init__(self, choice: RouterChoice, cluster: Cluster, security: Security) -> None:
        self._cluster = cluster
        self._on_failure = choice.on_failure
        self._symbol, self._option = security.name, security.option
        given = choice.router
        try:
            self._router = given() if isinstance(given, type) else copy.deepcopy(given)
        except FAILURES as error:
            raise user_error(error, f"the router of {self._symbol}") from error
        self._router._nmsim = self
        kind = type(self._router)
        self._listens = kind.on_fill is not Router.on_fill or kind.on_return is not Router.on_return
        self._nodes: dict[str, int] = {}

    # For a server's snapshots

    def __getstate__(self) -> dict[str, Any]:
        return {"_router": self._router}

    def kept_state(self, sources: dict[int, object]) -> bytes:
        """A user's router may remember anything, so only pickle can keep it."""
        if type(self._router) is Router:
            return b""
        own = {name: value for name, value in vars(self._router).items() if name != "_nmsim"}
        return pickle.dumps((own, sources))

    def resume(self, state: bytes, routing: Routing, sources: dict[int, object]) -> None:
        self._routing = routing
        if state:
            own, kept = pickle.loads(state)
            vars(self._router).update(own)
            sources.update(kept)

    # What the router may ask

    def time(self) -> int:
        return self._routing.node.now

    def home(self) -> str:
        books = self._cluster.nodes(self._option, book=True)
        return self._cluster.venue(books[0]).name if books else ""

    def venues(self) -> dict[str, Venue]:
        return venues_of(self._cluster, self._routing.node.port.network, self._option, ROUTER)

    def quotes(self) -> dict[str, Quote]:
        return {
            self._cluster.venue(away.venue).name: quote_of(away.quote)
            for away in self._routing.away_quotes.quotes
            if away.quote.bid_size or away.quote.ask_size
        }

    # What the node asks

    def plan(
        self, routing: Routing, parent: ParentOrder, limit: int, quotes: list[AwayQuote]
    ) -> list[PlannedChild] | Ruling:
        self._routing = routing
        offered = [self._quote(parent, away) for away in quotes]
        try:
            children = self._router.route(self._parent(parent, limit), offered) or ()
            return self._read(parent, children)
        except FAILURES as error:
            return self._failed(error, parent, self._router.route)

    def on_fill(
        self, routing: Routing, parent: ParentOrder, source: object, qty: int, price: int
    ) -> Ruling | None:
        return self._tell(self._router.on_fill, parent, source, qty, money(price))

    def on_return(
        self, routing: Routing, parent: ParentOrder, source: object, qty: int, why: Ruling | None
    ) -> Ruling | None:
        reason = "" if why is None else f"{why.reason} ({why.rule})"
        return self._tell(self._router.on_return, parent, source, qty, reason)

    def _tell(self, method: Callable[..., None], parent: ParentOrder, *news: Any) -> Ruling | None:
        try:
            if self._listens:
                method(self._parent(parent, parent.limit()), *news)
        except FAILURES as error:
            return self._failed(error, parent, method)
        return None

    def _failed(self, error: BaseException, parent: ParentOrder, method: object) -> Ruling:
        occasion = f"routing {parent.id} in {self._symbol} at {clock(self.time())}"
        failure = user_error(error, occasion, method)
        failure.__cause__ = error
        self._on_failure(failure)
        return Ruling(rules.ROUTER_WAVES, f"the router failed: {cause_of(error)[:200]}")

    def _parent(self, order: ParentOrder, limit: int) -> Parent:
        instructions = order.instructions
        return Parent(
            order.id,
            self._symbol,
            order.side,
            order.buy,
            order.qty,
            order.filled,
            order.here,
            money(order.price) if order.price else None,
            money(limit) if present(limit) and limit != unlimited(order.buy) else None,
            not (instructions.immediate or instructions.market),
            words_of(instructions),
            order.wave,
            self._routing.view.security.trade_at,
        )

    def _quote(self, parent: ParentOrder, away: AwayQuote) -> ProtectedQuote:
        venue, contra = self._cluster.venue(away.venue), not parent.buy
        return ProtectedQuote(
            venue.name,
            money(away.quote.price(contra)),
            away.quote.size(contra),
            money(venue.remove_fee),
            self._routing.node.links[away.venue].latency,
            self._routing.has_refused(parent, away),
        )

    def _read(self, parent: ParentOrder, children: Any) -> list[PlannedChild]:
        wave, left = [], parent.here
        for child in [children] if isinstance(children, Child) else children:
            if not isinstance(child, Child):
                raise InputError(f"route gave {shown(child)}, which is no nmsim.Child")
            try:
                wave.append(self._planned(parent, child))
            except FieldError as error:
                raise InputError(f"the child for {child.venue}: {error}") from None
            if (left := left - wave[-1].leg.qty) < 0:
                raise InputError(f"its children are for more than the {parent.here:,} shares left")
        return wave

    def _planned(self, parent: ParentOrder, child: Child) -> PlannedChild:
        price = 0 if child.price is None else field("price", Price.parse, child.price)
        if parent.price and not (price and reaches(parent.buy, parent.price, price)):
            raise FieldError(f"it is beyond the parent's limit of {dollars(parent.price)}", "price")
        defaults = {"tif": IOC} if price else {"tif": IOC, "type": MARKET}
        instructions = read_instructions(defaults | child.instructions)
        if not instructions.immediate and (parent.instructions.immediate or not parent.price):
            raise FieldError("a child of an IOC or market order may not rest", "tif")
        if instructions.route:
            raise FieldError("a child is not routed again", "route")
        qty = field("qty", Shares.parse, child.qty)
        leg = Leg(self._node(child.venue), qty, price, _delay(child.delay))
        why = Ruling(
            str(child.rule or rules.ROUTER_WAVES),
            str(child.reason or f"chosen by {type(self._router).__name__}"),
        )
        return PlannedChild(leg, instructions, child.instructions.get("iso") is None, why, child)

    def _node(self, venue: object) -> int:
        if not self._nodes:
            nodes = self._cluster.nodes(self._option)
            self._nodes = {self._cluster.venue(node).name: node for node in nodes}
        if str(venue).upper() not in self._nodes:
            raise FieldError(one_of(venue, self._nodes, "venue"), "venue")
        return self._nodes[str(venue).upper()]


def _delay(given: object) -> int:
    delay = given if type(given) is int else field("delay", Duration.parse, given)
    if not 0 <= delay <= LONGEST_DELAY:
        raise FieldError("it must be from 0 to 1s", "delay")
    return delay
