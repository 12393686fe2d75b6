from __future__ import annotations

import threading
import time
from collections.abc import Callable, Generator, Iterator
from typing import Any, Self, TypeVar

import grpc

from nmsim.client import decoding
from nmsim.client.answers import Answers
from nmsim.client.calls import PAUSE, Calls, ServerError, market_in
from nmsim.client.decoding import Clock, Position, Snapshot, Update
from nmsim.inputs.cluster import Symbol
from nmsim.results.types import Report
from nmsim.v1 import market_data_pb2, trading_pb2

T = TypeVar("T")


class Client(Calls[list[Report], Clock]):
    """A team's connection to `nmsim serve`. Use it in a `with` block, or call `close`.

    A command gives the reports that it has caused so far, and `reports` gives all of them. A call
    that gives a `Clock`, other than `clock`, needs the right to control.

    Attributes:
        address: The server's `HOST:PORT`.
        market_id: The id of the market that the latest report came from. It is empty until then.
    """

    _channels = grpc

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        """Close the connection. Its streams end, in whichever thread they are being read."""
        self._closed = True
        self._channel.close()
        self._ended.set()
        self._idle.clear()

    def orders(self, *, all: bool = False) -> dict[str, Report]:
        """The latest report of each open order, or of every order."""
        request = trading_pb2.ListOrdersRequest(all=all)
        found: dict[str, Report] = {}
        while True:
            page = self._call(self._trading.ListOrders, request, lambda page: page)
            found |= {report.order: report for report in decoding.reports(page)}
            if not page.next_page_token:
                return found
            request.page_token = page.next_page_token

    def positions(self) -> dict[str, Position]:
        """By symbol, what the team's fills add up to."""
        return self._call(
            self._trading.ListPositions, trading_pb2.ListPositionsRequest(), decoding.positions
        )

    def symbols(self) -> list[Symbol]:
        """The market's symbols, with their settings."""
        return self._call(
            self._market_data.ListSymbols, market_data_pb2.ListSymbolsRequest(), decoding.symbols
        )

    def snapshot(self, symbol: str | None = None, *, depth: bool = False) -> Snapshot:
        """A symbol's quotes and state now. With `depth`, also each book's best ten prices."""
        request = market_data_pb2.GetSnapshotRequest(symbol=symbol, depth=depth)
        return self._call(self._market_data.GetSnapshot, request, decoding.snapshot)

    def reports(self, after: int = 0, *, market_id: str | None = None) -> Generator[Report]:
        """Every report of the team after that number, with no gap or repeat, until `close`.

        It raises `ServerError` if the server has become another market. `market_id` is the one
        that `after` is from, where this client did not get that number itself.
        """
        request = self._resuming(after, market_id)

        def connected(metadata: Any) -> None:
            request.market_id = request.market_id or market_in(metadata)

        for answer in self._stream(self._trading.StreamReports, lambda: request, connected):
            for report in decoding.reports(answer):
                request.after, self.market_id = report.number, request.market_id
                yield report

    def market_data(self, *symbols: str, depth: bool = False) -> Generator[Update]:
        """A snapshot of each symbol, and then updates. After a reconnect, snapshots come again."""
        request = market_data_pb2.StreamMarketDataRequest(symbols=symbols, depth=depth)
        for answer in self._stream(self._market_data.StreamMarketData, lambda: request):
            yield from map(decoding.update, answer.updates)

    def _trade(self, request: trading_pb2.TradeRequest) -> list[Report]:
        self._check_open()
        self._hold_session()
        retries = self._patience()
        while True:
            self._check_open()
            try:
                stream = self._idle.pop()
            except IndexError:  # each thread that is waiting for an answer has one
                stream = Answers(self._trading.Trade, self._metadata)
            was_open = bool(stream.market_id)
            try:
                response = stream.ask(request)
            except BaseException as error:
                stream.close()
                if not isinstance(error, grpc.RpcError):
                    raise
                if not was_open:  # or else it may have ended long ago
                    retries.check(error, not self._closed)
                    time.sleep(PAUSE)
                continue
            self._idle.append(stream)
            return self._reports_in(response, stream.market_id)

    def _call(
        self, method: Any, request: Any, decode: Callable[[Any], T], repeatable: bool = True
    ) -> T:
        self._check_open()
        self._hold_session()
        retries = self._patience()
        while True:
            self._check_open()
            try:
                answer, call = method.with_call(request, metadata=self._metadata)
                if getattr(answer, "reports", None):
                    self.market_id = market_in(call.trailing_metadata())
                return decode(answer)
            except grpc.RpcError as error:
                retries.check(error, repeatable and not self._closed)
            time.sleep(PAUSE)

    def _stream(
        self,
        method: Any,
        request: Callable[[], Any],
        connected: Callable[[Any], None] | None = None,
    ) -> Iterator[Any]:
        retries = self._patience()
        while not self._closed:
            try:
                call = method(request(), metadata=self._metadata)
            except ValueError:
                if self._closed:  # by another thread, just now
                    return
                raise
            try:
                metadata = call.initial_metadata()
                if metadata is not None and not call.done():
                    retries.answered()
                if connected is not None:
                    connected(metadata)
                yield from call
            except grpc.RpcError as error:
                if not self._closed:
                    retries.check(error)
            finally:
                call.cancel()
            time.sleep(PAUSE)

    def _opened(self) -> None:
        self._idle: list[Answers] = []
        self._holder: threading.Thread | None = None
        self._ended = threading.Event()
        try:
            self._hold_session()
        except ServerError:
            self.close()
            raise

    def _hold_session(self) -> None:
        """For cancel-on-disconnect, hold a stream open: its end is what the server notices.

        One that has given up is opened again, so that no later order goes unprotected.
        """
        if not self._session or (self._holder is not None and self._holder.is_alive()):
            return
        held = threading.Event()
        failures: list[ServerError] = []
        self._ended.set()
        ended = self._ended = threading.Event()

        def logon() -> Iterator[trading_pb2.TradeRequest]:
            yield self._logon()
            ended.wait()

        def hold() -> None:
            try:
                for _ in self._stream(self._trading.Trade, logon):
                    held.set()
            except ServerError as error:
                failures.append(error)
            held.set()

        self._holder = threading.Thread(target=hold, name="nmsim-session", daemon=True)
        self._holder.start()
        held.wait()
        if failures:
            raise failures[0]
