from __future__ import annotations

import asyncio
from collections.abc import AsyncGenerator, AsyncIterator, Callable, Coroutine
from typing import Any, Self, TypeVar

import grpc

from nmsim.client import decoding
from nmsim.client.answers import AsyncAnswers
from nmsim.client.calls import PAUSE, Calls, ServerError, market_in
from nmsim.client.decoding import Clock, Position, Snapshot, Update
from nmsim.inputs.cluster import Symbol
from nmsim.results.types import Report
from nmsim.v1 import market_data_pb2, trading_pb2

T = TypeVar("T")


class AsyncClient(Calls[Coroutine[Any, Any, list[Report]], Coroutine[Any, Any, Clock]]):
    """`Client`, for asyncio: await its calls, and read its streams with `async for`."""

    _channels = grpc.aio

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *exception: object) -> None:
        await self.close()

    async def close(self) -> None:
        self._closed = True
        if self._holder is not None:
            self._holder.cancel()
        idle, self._idle[:] = list(self._idle), []
        await asyncio.gather(*(each.finish() for each in idle))
        await self._channel.close()

    async def orders(self, *, all: bool = False) -> dict[str, Report]:
        request = trading_pb2.ListOrdersRequest(all=all)
        found: dict[str, Report] = {}
        while True:
            page = await self._call(self._trading.ListOrders, request, lambda page: page)
            found |= {report.order: report for report in decoding.reports(page)}
            if not page.next_page_token:
                return found
            request.page_token = page.next_page_token

    async def positions(self) -> dict[str, Position]:
        request = trading_pb2.ListPositionsRequest()
        return await self._call(self._trading.ListPositions, request, decoding.positions)

    async def symbols(self) -> list[Symbol]:
        request = market_data_pb2.ListSymbolsRequest()
        return await self._call(self._market_data.ListSymbols, request, decoding.symbols)

    async def snapshot(self, symbol: str | None = None, *, depth: bool = False) -> Snapshot:
        request = market_data_pb2.GetSnapshotRequest(symbol=symbol, depth=depth)
        return await self._call(self._market_data.GetSnapshot, request, decoding.snapshot)

    async def reports(
        self, after: int = 0, *, market_id: str | None = None
    ) -> AsyncGenerator[Report]:
        request = self._resuming(after, market_id)

        def connected(metadata: Any) -> None:
            request.market_id = request.market_id or market_in(metadata)

        async for answer in self._stream(self._trading.StreamReports, lambda: request, connected):
            for report in decoding.reports(answer):
                request.after, self.market_id = report.number, request.market_id
                yield report

    async def market_data(self, *symbols: str, depth: bool = False) -> AsyncGenerator[Update]:
        request = market_data_pb2.StreamMarketDataRequest(symbols=symbols, depth=depth)
        async for answer in self._stream(self._market_data.StreamMarketData, lambda: request):
            for update in answer.updates:
                yield decoding.update(update)

    async def _trade(self, request: trading_pb2.TradeRequest) -> list[Report]:
        """As `Client._trade`."""
        self._check_open()
        if self._session:
            await self._hold_session()
        retries = self._patience()
        while True:
            self._check_open()
            stream = (
                self._idle.pop()
                if self._idle
                else AsyncAnswers(self._trading.Trade, self._metadata)
            )
            was_open = bool(stream.market_id)
            try:
                response = await stream.ask(request)
            except BaseException as error:
                stream.close()
                if not isinstance(error, grpc.RpcError):
                    raise
                if not was_open:
                    retries.check(error, not self._closed)
                    await asyncio.sleep(PAUSE)
                continue
            self._idle.append(stream)
            return self._reports_in(response, stream.market_id)

    async def _call(
        self, method: Any, request: Any, decode: Callable[[Any], T], repeatable: bool = True
    ) -> T:
        self._check_open()
        if self._session:
            await self._hold_session()
        retries = self._patience()
        while True:
            self._check_open()
            try:
                call = method(request, metadata=self._metadata)
                answer = await call
                if getattr(answer, "reports", None):
                    self.market_id = market_in(await call.trailing_metadata())
                return decode(answer)
            except grpc.RpcError as error:
                retries.check(error, repeatable and not self._closed)
            await asyncio.sleep(PAUSE)

    async def _stream(
        self,
        method: Any,
        request: Callable[[], Any],
        connected: Callable[[Any], None] | None = None,
    ) -> AsyncIterator[Any]:
        retries = self._patience()
        while not self._closed:
            call = method(request(), metadata=self._metadata)
            try:
                await call.wait_for_connection()
                retries.answered()
                if connected is not None:
                    connected(await call.initial_metadata())
                async for answer in call:
                    yield answer
            except grpc.RpcError as error:
                if not self._closed:
                    retries.check(error)
            except asyncio.CancelledError:
                # Closing the channel cancels the call, which is not a request to cancel this task.
                task = asyncio.current_task()
                if not self._closed or (task is not None and task.cancelling()):
                    raise
            finally:
                call.cancel()
            await asyncio.sleep(PAUSE)

    def _opened(self) -> None:
        self._idle: list[AsyncAnswers] = []
        self._holder: asyncio.Task[ServerError | None] | None = None
        self._held = asyncio.Event()

    async def _hold_session(self) -> None:
        """As `Client._hold_session`."""

        async def logon() -> AsyncIterator[trading_pb2.TradeRequest]:
            yield self._logon()
            await asyncio.Event().wait()

        async def hold() -> ServerError | None:
            try:
                async for _ in self._stream(self._trading.Trade, logon):
                    self._held.set()
            except ServerError as error:
                return error
            finally:
                self._held.set()
            return None

        if self._holder is None or self._holder.done():
            self._held.clear()
            self._holder = asyncio.create_task(hold())
        holder = self._holder
        await self._held.wait()
        if holder.done() and not holder.cancelled() and (error := holder.result()):
            raise error
