"""TradingService."""

from __future__ import annotations

import asyncio
import itertools
import logging
from collections import deque
from typing import Any

import grpc

from nmsim.gateway.access import Caller
from nmsim.gateway.calls import Service, as_refusal, parse
from nmsim.gateway.disconnects import CancelOnDisconnect
from nmsim.gateway.limits import MAX_BATCH, MAX_LABEL, ORDERS_A_PAGE, Allowance, Refused, exhausted
from nmsim.gateway.live import LiveMarket
from nmsim.gateway.order_entry import PendingReports
from nmsim.gateway.permissions import Permissions
from nmsim.gateway.reports import pending, price_text, serialise
from nmsim.gateway.team import Team
from nmsim.gateway.team_orders import TeamOrder
from nmsim.inputs.errors import FieldError, InputError
from nmsim.v1 import orders_pb2
from nmsim.v1 import trading_pb2 as pb
from nmsim.v1.protocol import MARKET_HEADER

_log = logging.getLogger("nmsim")

# A stream is not read further while this many of its batches are unacknowledged.
_PIPELINE = 64


class _ReportStream:
    """A stream's place in its team's reports. It holds none, so a slow one costs nothing."""

    def __init__(self, team: Team, after: int) -> None:
        if after > team.published:
            message = f"report {after} has not been reached: the team has {team.published}"
            raise Refused(grpc.StatusCode.OUT_OF_RANGE, message)
        self.team = team
        self.sent = after
        # Catching up on what came before it connected is not falling behind.
        self.joined = team.published
        self.answers: deque[tuple[str, asyncio.Future[Any]]] = deque()
        self.reader: asyncio.Task[None] | None = None
        self.dropped = False
        self.wake = asyncio.Event()
        self.room = asyncio.Semaphore(_PIPELINE)


class TradingService(Service):
    def __init__(self, market: LiveMarket, permissions: Permissions, market_id: str) -> None:
        super().__init__(market, permissions)
        self.market_id = market_id
        self.headers = ((MARKET_HEADER, market_id),)
        self._report_streams: set[_ReportStream] = set()
        self._allowances: dict[str, Allowance] = {}
        self.disconnects = CancelOnDisconnect(market)
        market.after_turn.append(self._after_turn)

    # Commands

    async def SubmitOrder(self, request: pb.SubmitOrderRequest, caller: Caller) -> bytes:
        return await self._one(pb.Command(order=request.order), caller)

    async def CancelOrder(self, request: pb.CancelOrderRequest, caller: Caller) -> bytes:
        return await self._one(pb.Command(cancel=orders_pb2.Cancel(id=request.id)), caller)

    async def ReplaceOrder(self, request: pb.ReplaceOrderRequest, caller: Caller) -> bytes:
        return await self._one(pb.Command(replace=request.replace), caller)

    async def SendBatch(self, request: pb.SendBatchRequest, caller: Caller) -> bytes:
        team = self.team(caller)
        return self._answer(team, request.batch, *await self._send(team, request.batch))

    def _answer(self, team: Team, batch: pb.Batch, after: int, ids: list[str]) -> bytes:
        """The reports so far on the orders that a batch named."""
        answer, wanted, unanswered = pb.SendBatchResponse(), set(ids), dict.fromkeys(ids)
        while after < team.published:
            data, after = team.reports.after(after)
            for report in pb.SendBatchResponse.FromString(data).reports:
                if report.order in wanted:
                    answer.reports.append(report)
                    unanswered.pop(report.order, None)
        if unanswered:
            sent = {each.order.id or each.cross.id for each in batch.commands}
            self.add_latest(answer, team, team.find([id for id in unanswered if id in sent]))
        return answer.SerializeToString()

    async def _one(self, command: pb.Command, caller: Caller) -> bytes:
        return await self.SendBatch(pb.SendBatchRequest(batch=pb.Batch(commands=[command])), caller)

    def _send(self, team: Team, batch: pb.Batch) -> asyncio.Future[tuple[int, list[str]]]:
        self.admit(team, batch)
        return self.market.do(lambda: self.apply(team, batch))

    def admit(self, team: Team, batch: pb.Batch) -> None:
        if len(batch.commands) > MAX_BATCH:
            raise exhausted(f"over the limit of {MAX_BATCH:,} commands a batch")
        if team.name not in self._allowances:
            self._allowances[team.name] = Allowance(self.market.limits.commands_a_second)
        self._allowances[team.name].spend(len(batch.commands))

    def apply(self, team: Team, batch: pb.Batch) -> tuple[int, list[str]]:
        if (earlier := team.recall(batch)) is not None:
            return earlier
        orders, most = team.orders, self.market.limits.open_orders
        commands = self.served.read(team, batch)
        if len(orders.open) + len(commands) > most:
            sent = (each.order.id or each.cross.id for each in batch.commands)
            new = sum(1 for id in sent if id and id not in orders.recent)
            if new and len(orders.open) + new > most:
                raise exhausted(f"over the limit of {most:,} open orders")
        self.market.metrics.commands.labels(team.name).inc(len(commands))
        return orders.count, self.served.apply(team, batch, commands)

    # Streams

    async def StreamReports(
        self, request: pb.StreamReportsRequest, caller: Caller, context: Any
    ) -> None:
        self._check_market(request.market_id)
        await self._write(_ReportStream(self.team(caller), request.after), context)

    async def Trade(self, _: None, caller: Caller, context: Any) -> None:
        team = self.team(caller)
        first = await context.read()
        if first is grpc.aio.EOF:
            return
        request = parse(pb.TradeRequest, first)
        logon = request.logon
        self._check_market(logon.market_id)
        if len(logon.session) > MAX_LABEL:
            raise FieldError(f"longer than {MAX_LABEL} characters", "session")
        if logon.cancel_on_disconnect and not logon.session:
            raise FieldError("cancel_on_disconnect needs one", "session")
        if logon.answers_only:
            if logon.cancel_on_disconnect or logon.HasField("after"):
                raise FieldError("it takes no after and no cancel_on_disconnect", "answers_only")
            return await self._answer_each(team, request, context)
        with self.stream(team.name):
            await self._trade(team, request, context)

    async def _answer_each(self, team: Team, request: pb.TradeRequest, context: Any) -> None:
        """`SendBatch` again and again, without the cost of a call. It holds nothing in between."""
        session = request.logon.session
        await context.send_initial_metadata(self.headers)
        while True:
            batch, reports = request.batch, b""
            batch.session = batch.session or session
            response = pb.TradeResponse()
            acknowledgement = response.acknowledgements.add(request_id=batch.request_id)
            try:
                reports = self._answer(team, batch, *await self._send(team, batch))
            except (Refused, InputError) as error:
                self._refuse(acknowledgement, error)
            await context.write(reports + response.SerializeToString())
            if (following := await _next_request(context)) is None:
                return
            request = following

    async def _trade(self, team: Team, request: pb.TradeRequest, context: Any) -> None:
        logon = request.logon
        stream = _ReportStream(team, logon.after if logon.HasField("after") else team.published)
        stream.reader = asyncio.create_task(self._read(stream, request, logon.session, context))
        stream.reader.add_done_callback(lambda _: stream.wake.set())
        if logon.cancel_on_disconnect:
            self.disconnects.hold(team.name, logon.session)
            stream.reader.add_done_callback(
                lambda _: self.disconnects.release(team.name, logon.session)
            )
        try:
            await self._write(stream, context)
        finally:
            stream.reader.cancel()
            for _id, answer in stream.answers:
                if not answer.cancel():
                    answer.exception()  # or asyncio would log a refusal as never retrieved

    def _check_market(self, market_id: str) -> None:
        if market_id and market_id != self.market_id:
            raise Refused(
                grpc.StatusCode.NOT_FOUND,
                "this is another market: the server was started without the journal of the one "
                "that you are resuming, so its orders are gone and reports start again from 1",
            )

    async def _read(
        self, stream: _ReportStream, request: pb.TradeRequest, session: str, context: Any
    ) -> None:
        while True:
            await stream.room.acquire()
            batch = request.batch
            if session and not batch.session:
                batch.session = session
            try:
                answer = self._send(stream.team, batch)
            except Refused as refusal:
                answer = asyncio.get_running_loop().create_future()
                answer.set_exception(refusal)
            answer.add_done_callback(lambda _: stream.wake.set())
            stream.answers.append((batch.request_id, answer))
            if (following := await _next_request(context)) is None:
                return
            request = following

    async def _write(self, stream: _ReportStream, context: Any) -> None:
        self._report_streams.add(stream)
        try:
            await context.send_initial_metadata(self.headers)
            while not stream.dropped:
                stream.wake.clear()
                self.market.check()
                data, stream.sent = stream.team.reports.after(stream.sent)
                if stream.sent == stream.team.published:
                    data += self._acknowledgements(stream)
                if data:
                    await context.write(data)
                elif stream.reader is not None and stream.reader.done() and not stream.answers:
                    return stream.reader.result()
                else:
                    await stream.wake.wait()
        finally:
            self._report_streams.discard(stream)
        backlog = self.market.limits.backlog
        raise exhausted(
            f"slow consumer: over {backlog:,} reports behind; resume after {stream.sent}"
        )

    def _acknowledgements(self, stream: _ReportStream) -> bytes:
        response = pb.TradeResponse()
        while stream.answers and stream.answers[0][1].done():
            request_id, answer = stream.answers.popleft()
            stream.room.release()
            acknowledgement = response.acknowledgements.add(request_id=request_id)
            if isinstance(error := answer.exception(), Refused | InputError):
                self._refuse(acknowledgement, error)
        return response.SerializeToString()

    def _refuse(self, acknowledgement: pb.Acknowledgement, error: Exception) -> None:
        refusal = as_refusal(error)
        self.market.metrics.refusals.labels(refusal.code.name).inc()
        acknowledgement.code, acknowledgement.message = refusal.code.value[0], str(refusal)

    def _after_turn(self) -> None:
        for stream in self._report_streams:
            behind = stream.team.published - max(stream.sent, stream.joined)
            # Only one that has not answered its last wake-up is slow, however much has happened.
            if behind > self.market.limits.backlog and stream.wake.is_set() and not stream.dropped:
                stream.dropped = True
                self.market.metrics.dropped.inc()
                _log.warning("dropped a slow stream of team %r", stream.team.name)
                if stream.reader is not None:
                    stream.reader.cancel()
            if stream.sent < stream.team.published or self.market.failure:
                stream.wake.set()

    # Questions

    async def ListOrders(
        self, request: pb.ListOrdersRequest, caller: Caller
    ) -> pb.ListOrdersResponse:
        team = self.team(caller)
        answer = pb.ListOrdersResponse(as_of=team.published)
        # The token is a place among all orders, which, unlike the open ones, only grow.
        first = min(request.page_token, team.orders.placed)
        if request.all:
            page = team.placed_between(first, first + ORDERS_A_PAGE + 1)
        else:
            later = (order for order in team.orders.open.values() if order.place >= first)
            page = list(itertools.islice(later, ORDERS_A_PAGE + 1))
        if len(page) > ORDERS_A_PAGE:
            answer.next_page_token = page.pop().place
        self.add_latest(answer, team, page)
        securities, nodes = self.served.session.parser.securities, self.served.nodes
        answer.reports.extend(
            pending(order, securities[order.destination.symbol].name, nodes)
            for order in page
            if not order.number
        )
        return answer

    def add_latest(self, answer: Any, team: Team, found: list[TeamOrder]) -> None:
        """Each one's latest report, if it has had one."""
        stored = team.reports.numbered(
            each.number for each in found if each.number and not each.event
        )
        securities = self.served.session.parser.securities
        for in_memory, orders in itertools.groupby(found, lambda order: order.event is not None):
            if not in_memory:
                answer.reports.extend(stored[order.number] for order in orders if order.number)
                continue
            reports, numbers = PendingReports(), []
            for order in orders:
                assert order.event is not None
                symbol = securities[order.destination.symbol].name
                reports.add(order.id, order.event, symbol, self.served.nodes)
                numbers.append(order.number)
            answer.MergeFromString(serialise(reports, numbers, 0, len(numbers)))

    async def ListPositions(
        self, request: pb.ListPositionsRequest, caller: Caller
    ) -> pb.ListPositionsResponse:
        team = self.team(caller)
        positions = [
            pb.Position(
                symbol=symbol,
                position=held.bought - held.sold,
                bought=held.bought,
                sold=held.sold,
                cash=price_text(held.cash),
                fees=price_text(held.fees),
            )
            for symbol, held in sorted(team.orders.positions.items())
        ]
        return pb.ListPositionsResponse(positions=positions, as_of=team.published)


async def _next_request(context: Any) -> pb.TradeRequest | None:
    data = await context.read()
    if data is grpc.aio.EOF:
        return None
    request: pb.TradeRequest = parse(pb.TradeRequest, data)
    if request.HasField("logon"):
        raise FieldError("only the first message may have one", "logon")
    return request
