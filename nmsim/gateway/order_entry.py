"""Between several teams and one market: their commands go in, and each gets its own reports."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from nmsim.gateway.risk import RiskChecks, valued_at
from nmsim.gateway.team_orders import TeamOrder, TeamOrders, split_id
from nmsim.session.request import UNKNOWN, Destination, Request, SetLatency
from nmsim.session.session import Session
from nmsim_core.model.events import OPEN, REPLACE_REJECTED, Event, OrderEvent
from nmsim_core.model.instructions import BUY, PLAIN
from nmsim_core.model.messages import Blocked, Cancel, Cross, NewOrder, Refuse, Replace
from nmsim_core.model.network import ROUTER
from nmsim_core.model.security import Security


class MassCancel:
    """None fits every order."""

    def __init__(
        self, symbol: int | None, node: int | None, buy: bool | None, name: str | None
    ) -> None:
        self.symbol = symbol
        self.node = node
        self.buy = buy
        self.session_name = name

    def fitting(self, orders: TeamOrders) -> list[str]:
        return [
            order.id
            for order in orders.open.values()
            if (self.symbol is None or self.symbol == order.destination.symbol)
            and (self.node is None or self.node == order.destination.node)
            and (self.buy is None or self.buy == order.buys())
            and (self.session_name is None or self.session_name == order.session_name)
        ]


# A request has the team's own id until it is applied.
Command = Request | MassCancel


def ids_in(commands: list[Command]) -> list[str]:
    ids = []
    for command in commands:
        if not isinstance(command, MassCancel):
            message = command[1]
            assert isinstance(message, (NewOrder, Cross, Cancel, Replace))
            ids.append(message.id)
    return ids


class PendingReports:
    """A team's latest reports, in columns."""

    def __init__(self) -> None:
        self.ids: list[str] = []
        self.times: list[int] = []
        self.fields: list[Any] = []

    def add(self, own: str, event: OrderEvent, symbol: str, nodes: list[str]) -> None:
        self.ids.append(own)
        self.times.append(event.time)
        self.fields.append(event.report_fields(symbol, nodes))


class OrderEntry:
    def __init__(
        self, session: Session, nodes: list[str], bring_back: Callable[[str, list[str]], None]
    ) -> None:
        """`bring_back` puts some of a team's stored orders among its recent ones."""
        self.session = session
        self.bring_back = bring_back
        # The simulated traders' orders that have ended, until this is taken away.
        self.others_ended: list[str] = []
        # The teams that trade over FIX; and their events, each with its team, id and number.
        self.watched: set[str] = set()
        self.of_watched: list[tuple[str, str, OrderEvent, int]] = []
        # How many requests the risk checks have stopped.
        self.blocked = 0
        self.nodes = nodes
        self.teams: dict[str, TeamOrders] = {}
        # By team, until it is taken away to be published.
        self.pending: dict[str, PendingReports] = {}
        # How many reports there have been, in all teams.
        self.reports = 0
        # The nodes that commands have gone to, until this is cleared.
        self.addressed: set[int] = set()
        self.heard: list[tuple[OrderEvent, Security]] = []

    def apply(self, risk: RiskChecks, commands: list[Command], name: str) -> list[str]:
        """`name` is the client's session. Gives the team's ids of the orders concerned."""
        ids: list[str] = []
        orders = risk.orders
        for command in commands:
            if isinstance(command, MassCancel):
                for own in command.fitting(orders):
                    self.submit((UNKNOWN, Cancel(orders.market_id(own))))
                    ids.append(own)
                continue
            to, message = command
            assert isinstance(message, (NewOrder, Cross, Cancel, Replace))
            own = message.id
            ids.append(own)
            message.id = orders.market_id(own)
            if isinstance(message, Cancel):
                self.submit(command)
            elif isinstance(message, Replace):
                self._replace(risk, orders.open.get(own), message)
            elif (earlier := orders.recent.get(own)) is None:
                self._enter(risk, orders.enter(own, to, message, name))
            elif not earlier.is_for(to, message):  # or else it is a resend, and goes no further
                self.submit(command)
        return ids

    def _enter(self, risk: RiskChecks, order: TeamOrder) -> None:
        to, new = order.destination, order.request
        price = valued_at(self.session.states[to.symbol], order, new.price)
        if isinstance(new, NewOrder) and not new.price:
            price = max(price, new.instructions.stop)
        why = risk.refusal(order, new.qty, new.price, price)
        if why is None:
            risk.orders.expose(order, new.qty, max(price, 1))
            self.submit((to, new))
            return
        side, terms = (new.side, new.instructions) if isinstance(new, NewOrder) else (BUY, PLAIN)
        self._block(to, Blocked(new.id, side, new.qty, new.price, terms, why.rule, why.reason))

    def _replace(self, risk: RiskChecks, order: TeamOrder | None, replace: Replace) -> None:
        if order is not None and order.most_price:
            to, latest = order.destination, order.event
            qty = replace.qty or (order.most_qty if order.replaces or not latest else latest.qty)
            limit = replace.price or (latest.price if latest else order.request.price)
            price = valued_at(self.session.states[to.symbol], order, limit)
            price = price if replace.price else max(price, order.most_price)
            why = risk.refusal(order, qty, replace.price, price)
            order.replaces += 1
            if why is not None:
                self._block(to, Refuse(replace.id, REPLACE_REJECTED, why.reason, why.rule))
                return
            risk.orders.expose(order, qty, price)
        self.submit((UNKNOWN, replace))

    def _block(self, to: Destination, message: Blocked | Refuse) -> None:
        self.session.block(to, message)
        self.blocked += 1
        self.addressed.add(ROUTER)

    def submit(self, request: Request) -> None:
        to = self.session.submit(request)
        if not isinstance(request[1], SetLatency):
            self.addressed.add(to.node)

    def hear(self, symbol: int, events: list[Event]) -> None:
        for event in events:
            if isinstance(event, OrderEvent) and event.is_report():
                self.heard.append((event, self.session.states[symbol].security))

    def number(self) -> None:
        """Events are heard symbol by symbol, and a recovery takes longer strides than the live
        market did. In order of time, the reports get the same numbers whatever the stride."""
        heard, self.heard = self.heard, []
        if heard and heard[0][1].name != heard[-1][1].name:
            heard.sort(key=lambda each: each[0].time)
        for event, security in heard:
            team, own = split_id(event.order)
            orders = self.teams.get(team)
            if orders is None:
                if event.status and event.status != OPEN:
                    self.others_ended.append(event.order)
                continue
            # The open ones are few, and still in the processor's cache.
            order = orders.open.get(own) or orders.recent.get(own)
            if order is None and event.status:
                self.bring_back(team, [own])
                order = orders.recent.get(own)
            orders.note(order, event, security)
            if self.watched and team in self.watched:
                self.of_watched.append((team, own, event, orders.count))
            pending = self.pending.get(team)
            if pending is None:
                pending = self.pending[team] = PendingReports()
            pending.add(own, event, security.name, self.nodes)
            self.reports += 1
