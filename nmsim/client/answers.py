"""A `Trade` stream that answers one batch at a time, which is quicker than a call for each."""

from __future__ import annotations

import asyncio
import contextlib
import queue
from typing import Any

import grpc

from nmsim.client.calls import market_in
from nmsim.v1 import trading_pb2 as pb

_AWAY_NUMBER = grpc.StatusCode.UNAVAILABLE.value[0]

_SECONDS_TO_END = 1


class _Ended(grpc.RpcError):
    """As gRPC tells of a server that is away."""

    def code(self) -> grpc.StatusCode:
        return grpc.StatusCode.UNAVAILABLE

    def details(self) -> str:
        return "the server is stopping"


def _first(request: pb.TradeRequest) -> pb.TradeRequest:
    return pb.TradeRequest(logon=pb.Logon(answers_only=True), batch=request.batch)


def _checked(response: Any) -> pb.TradeResponse:
    if not response or response.acknowledgements[0].code == _AWAY_NUMBER:
        raise _Ended
    answer: pb.TradeResponse = response
    return answer


class Answers:
    def __init__(self, trade: Any, metadata: Any) -> None:
        self._requests: queue.SimpleQueue[pb.TradeRequest | None] = queue.SimpleQueue()
        self._call = trade(iter(self._requests.get, None), metadata=metadata)
        self.market_id = ""

    def ask(self, request: pb.TradeRequest) -> pb.TradeResponse:
        self._requests.put(request if self.market_id else _first(request))
        response = _checked(next(self._call, None))
        self.market_id = self.market_id or market_in(self._call.initial_metadata())
        return response

    def close(self) -> None:
        self._requests.put(None)
        self._call.cancel()

    def __del__(self) -> None:
        self._requests.put(None)  # or gRPC's thread would wait for ever


class AsyncAnswers:
    def __init__(self, trade: Any, metadata: Any) -> None:
        self._call = trade(metadata=metadata)
        self.market_id = ""

    async def ask(self, request: pb.TradeRequest) -> pb.TradeResponse:
        # If it has ended, reading says why.
        with contextlib.suppress(asyncio.InvalidStateError, grpc.RpcError):
            await self._call.write(request if self.market_id else _first(request))
        response = _checked(await self._call.read())
        self.market_id = self.market_id or market_in(await self._call.initial_metadata())
        return response

    def close(self) -> None:
        self._call.cancel()

    async def finish(self) -> None:
        """Waits for its end, or gRPC would report that to a loop that may by then be closed."""
        with contextlib.suppress(TimeoutError, asyncio.InvalidStateError, grpc.RpcError):
            async with asyncio.timeout(_SECONDS_TO_END):
                await self._call.done_writing()
                await self._call.code()
