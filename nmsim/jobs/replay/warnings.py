"""Watches one symbol's replay for an impossible market, and has its users' orders watched."""

from __future__ import annotations

from typing import Any, Final

from nmsim.inputs.cluster import Cluster
from nmsim.jobs.replay.order_warnings import OrderWarnings
from nmsim.jobs.replay.warning_kinds import Coverage, Tallies
from nmsim_core.model import tape
from nmsim_core.model.calendar import regular_hours
from nmsim_core.model.events import (
    CANCEL_REJECTED,
    DUPLICATE,
    REJECTED,
    REPLACE_REJECTED,
    Event,
    OrderEvent,
)
from nmsim_core.model.tape import Nbbo, Notice, Quote, Trade
from nmsim_core.model.times import DAY, NEVER, SECOND

_CROSSED_FOR: Final = SECOND
_REFUSALS: Final = frozenset((REJECTED, DUPLICATE, CANCEL_REJECTED, REPLACE_REJECTED))


class Warnings:
    def __init__(self, symbol: str, cluster: Cluster, coverage: Coverage) -> None:
        self.symbol = symbol
        self.names: list[str] = cluster.names()
        self.meets_users: bool = bool(cluster.fills)
        self.coverage = coverage
        self.tallies = Tallies()
        self.orders = OrderWarnings(cluster, coverage, self.tallies)
        self.is_open = False
        self.refusals = 0
        self.crossed: Nbbo | None = None

    def watch(self, events: list[Event]) -> None:
        orders = self.orders
        for event in events:
            if isinstance(event, Quote):
                orders.on_quote(event)
                # In a halt, a user's order may be what the recorded price crosses.
                crossed = event.recorded and event.bid > event.ask
                if crossed and not (orders.is_stopped and orders.rested):
                    self.tallies.note("crossed_book", event.time, self.names[event.venue], 1, True)
            elif isinstance(event, Nbbo):
                if event.bid > event.ask or self.crossed is not None:
                    self._on_nbbo(event)
            elif isinstance(event, Trade):
                if not event.buy_order and not event.sell_order:
                    orders.on_recorded_trade(event)
            elif isinstance(event, OrderEvent):
                if event.event in _REFUSALS and not event.parent:
                    self.refusals += 1
                if self.meets_users:
                    orders.on_order(event)
            elif isinstance(event, Notice) and event.kind in tape.STATES:
                self._end_cross(event.time)
                self.is_open = event.kind == tape.OPEN
                orders.is_stopped = event.kind in (tape.HALTED, tape.PAUSED)

    def _on_nbbo(self, nbbo: Nbbo) -> None:
        if nbbo.bid <= nbbo.ask or nbbo.bid_venue == nbbo.ask_venue:
            self._end_cross(nbbo.time)
        elif self.crossed is None and self.is_open and regular_hours(nbbo.time):
            self.crossed = nbbo

    def _end_cross(self, time: int) -> None:
        nbbo, self.crossed = self.crossed, None
        if nbbo is None:
            return
        if min(time, self.coverage.ends.get(nbbo.time // DAY, 0)) > nbbo.time + _CROSSED_FOR:
            bid, ask = self.names[nbbo.bid_venue], self.names[nbbo.ask_venue]
            self.tallies.note(
                "crossed_market", nbbo.time, f"at first, {bid}'s bid and {ask}'s offer"
            )

    def finish(self) -> list[dict[str, Any]]:
        self._end_cross(NEVER)
        self.orders.finish()
        return self.tallies.described(self.symbol)
