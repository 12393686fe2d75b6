"""StrategyService."""

from __future__ import annotations

import asyncio
import contextlib
import time
from collections.abc import Callable
from functools import partial

import grpc

from nmsim.gateway.access import Caller
from nmsim.gateway.calls import Service
from nmsim.gateway.limits import MAX_LABEL, Refused
from nmsim.gateway.listeners import Listener, Listeners
from nmsim.gateway.live import LiveMarket
from nmsim.gateway.market_data_service import describe_symbol
from nmsim.gateway.permissions import Permissions
from nmsim.gateway.reports import price_text
from nmsim.gateway.team import Team
from nmsim.gateway.team_orders import split_id
from nmsim.gateway.trading_service import TradingService
from nmsim.inputs.errors import FieldError
from nmsim.inputs.values import MAX_DURATION, Moment
from nmsim.session.request import Destination
from nmsim.session.session import Source
from nmsim.strategy.strategy import MOST_LEVELS
from nmsim.v1 import strategy_pb2 as pb
from nmsim.v1 import trading_pb2
from nmsim_core.model.events import Depth
from nmsim_core.model.messages import ShowDepth
from nmsim_core.model.network import CLIENT, FIRST_VENUE
from nmsim_core.model.times import DAY, NEVER

# In seconds: a call's wait for news, and its work before other calls get their turn.
_LONGEST_WAIT = 1.0
_LONGEST_STEP = 0.05
_UPDATES_AN_ANSWER = 10_000


class StrategyService(Service):
    def __init__(
        self,
        market: LiveMarket,
        permissions: Permissions,
        trading: TradingService,
        source: Source | None,
    ) -> None:
        super().__init__(market, permissions)
        self._trading = trading
        self._source = source
        self._session = market.session
        self._listeners = Listeners(self.served, market.limits.backlog)

    async def Join(self, request: pb.JoinRequest, caller: Caller) -> pb.JoinResponse:
        if not 0 < len(request.listener) <= MAX_LABEL:
            raise FieldError(f"it must have from 1 to {MAX_LABEL} characters", "listener")
        team, session = self.team(caller), self._session
        parser, network, cluster = session.parser, session.runtime.network, session.cluster
        symbols = list(dict.fromkeys(map(parser.symbol, request.symbols or parser.symbols)))
        await self.market.catch_up()
        self._listeners.add(team.name, request.listener, symbols)
        begins = getattr(self._source, "begins", None)
        return pb.JoinResponse(
            market_id=self._trading.market_id,
            time=session.now,
            symbols=[
                pb.JoinedSymbol(
                    symbol=describe_symbol(session.states[each].security, self.served.nodes),
                    begins=begins[each] if begins else 0,
                )
                for each in symbols
            ],
            symbol_count=len(session.states),
            venues=[
                pb.VenueTerms(
                    name=venue.name,
                    rulebook=venue.rulebook,
                    add_fee=price_text(venue.add_fee),
                    remove_fee=price_text(venue.remove_fee),
                    latency=network.link(CLIENT, node).latency,
                    report_latency=network.link(node, CLIENT).latency,
                )
                for node, venue in enumerate(cluster.venues, FIRST_VENUE)
            ],
            edition=cluster.edition,
            jitter=cluster.jitter,
            last_report=team.published,
            ends=getattr(self._source, "ends", 0),
            has_source=self._source is not None,
        )

    async def Poll(self, request: pb.PollRequest, caller: Caller) -> pb.PollResponse:
        team = self.team(caller)
        listener = self._listener(team, request)
        if request.after_report > team.published:
            raise Refused(grpc.StatusCode.OUT_OF_RANGE, "that report has not been reached")
        listener.confirm(request.after_update)
        shows = [self._read_depth(each) for each in request.depth]
        self._trading.admit(team, request.batch)
        send = partial(self._send, team, request.batch, shows)
        # An answer may have been lost, and then the clock must wait for it to be given again.
        behind = bool(listener.updates) or request.after_report < team.published
        until = (
            0 if behind or request.leave else min(request.until, self._session.now + MAX_DURATION)
        )
        if request.step and caller.control and not self.market.clock.speed and not request.leave:
            await self.market.do(partial(self._step, send, listener, until), moves_clock=True)
        else:
            if request.batch.commands or shows:
                await self.market.do(send)
            await self._wait(listener, until)
        if request.leave:
            self._listeners.remove(team.name, request.listener)
            return self._answer(team, listener, request.after_report)
        return self._answer(team, self._listener(team, request), request.after_report)

    def _listener(self, team: Team, request: pb.PollRequest) -> Listener:
        listener = self._listeners.find(team.name, request.listener)
        if listener is None:
            raise Refused(grpc.StatusCode.NOT_FOUND, "there is no such listener; join again")
        return listener

    def _read_depth(self, asked: pb.DepthRequest) -> tuple[Destination, int]:
        if asked.levels > MOST_LEVELS:
            raise FieldError(f"it must be at most {MOST_LEVELS}", "levels")
        parser = self._session.parser
        to = Destination(parser.symbol(asked.symbol or None), parser.venue(asked.venue))
        return to, asked.levels

    def _send(
        self, team: Team, batch: trading_pb2.Batch, shows: list[tuple[Destination, int]]
    ) -> None:
        for to, levels in shows:
            self._session.send(to, ShowDepth(levels, True))
        if batch.commands:
            self._trading.apply(team, batch)

    def _step(self, send: Callable[[], None], listener: Listener, until: int) -> None:
        send()
        session, deadline = self._session, time.perf_counter() + _LONGEST_STEP
        while session.now < min(until, listener.due) and time.perf_counter() < deadline:
            session.advance(min(until, listener.due, session.next_time() + session.least_to_users))

    async def _wait(self, listener: Listener, until: int) -> None:
        market, wake = self.market, asyncio.Event()

        def check() -> None:
            if listener.due < NEVER or market.time >= until or market.failure:
                wake.set()

        check()
        seconds = market.clock.seconds_until(until) if market.clock.speed else _LONGEST_WAIT
        market.after_turn.append(check)
        try:
            with contextlib.suppress(TimeoutError):
                await asyncio.wait_for(wake.wait(), min(max(seconds, 0), _LONGEST_WAIT))
        finally:
            market.after_turn.remove(check)
        await market.catch_up()

    def _answer(self, team: Team, listener: Listener, after_report: int) -> pb.PollResponse:
        session, updates = self._session, listener.updates[:_UPDATES_AN_ANSWER]
        answer = pb.PollResponse(time=session.now, last_update=listener.confirmed + len(updates))
        for arrival, symbol, event in updates:
            update = self.market.publisher.describe(event)
            update["symbol"] = session.states[symbol].security.name
            delivery = answer.deliveries.add(time=event.time, arrival=arrival, update=update)
            if isinstance(event, Depth):
                _add_shown(delivery, event, team.name)
        data, answer.last_report = team.reports.after(after_report)
        for report in trading_pb2.StreamReportsResponse.FromString(data).reports:
            # A report has only its time of day.
            happened = session.now - (session.now - Moment.parse(report.time)) % DAY
            link = session.runtime.network.link(self.served.nodes.index(report.venue), CLIENT)
            answer.deliveries.add(time=happened, arrival=link.arrival(happened), report=report)
        if len(updates) < len(listener.updates) or answer.last_report < team.published:
            answer.time = 0  # what is still to be given may arrive before all of this
        listener.due = NEVER
        return answer


def _add_shown(delivery: pb.Delivery, depth: Depth, team: str) -> None:
    delivery.afresh = depth.afresh
    for place, (whose, id) in enumerate(map(split_id, depth.owners)):
        if whose == team:
            price, shares = depth.changes[2 * place : 2 * place + 2]
            delivery.shown.add(order=id, buy=price > 0, price=price_text(abs(price)), shares=shares)
