"""The calls that both clients have. They differ only in how they wait."""

from __future__ import annotations

import datetime
import itertools
import logging
import os
import re
import time
import uuid
from collections.abc import Callable
from typing import Any, Generic, TypeVar, cast

import grpc

from nmsim.client import decoding
from nmsim.client.batch import Batch, price_text
from nmsim.inputs.errors import FieldError
from nmsim.inputs.schema import field
from nmsim.inputs.values import Count, Dollars, Duration
from nmsim.results.types import Report
from nmsim.v1 import (
    control_pb2,
    control_pb2_grpc,
    market_data_pb2_grpc,
    trading_pb2,
    trading_pb2_grpc,
)
from nmsim.v1.protocol import MARKET_HEADER, TEAM_HEADER

# What a command gives, and what a control call gives: as they are, or awaitable.
Reports = TypeVar("Reports")
Time = TypeVar("Time")

PAUSE = 0.05
# Seconds of waiting for a server after which the user is told.
_QUIET = 2
_log = logging.getLogger("nmsim")
_CODE_NAMES = {code.value[0]: code.name for code in grpc.StatusCode}

_CHANNEL_OPTIONS = [
    ("grpc.max_receive_message_length", -1),
    ("grpc.initial_reconnect_backoff_ms", 100),
    ("grpc.min_reconnect_backoff_ms", 1000),
    ("grpc.max_reconnect_backoff_ms", 500),
    ("grpc.use_local_subchannel_pool", 1),  # a connection of its own, which closes with it
    ("grpc.enable_http_proxy", 0),
    # A server that vanishes without closing is noticed.
    ("grpc.keepalive_time_ms", 20_000),
    ("grpc.keepalive_timeout_ms", 20_000),
    ("grpc.http2.ping_timeout_ms", 20_000),
    ("grpc.http2.max_pings_without_data", 0),
]


class ServerError(Exception):
    """The server refused a request, or stayed away.

    Attributes:
        code: The name of a gRPC status, such as `UNAVAILABLE`. docs/grpc.md lists them.
        message: The cause, in words.
    """

    def __init__(self, code: str, message: str) -> None:
        super().__init__(f"{code}: {message}")
        self.code = code
        self.message = message

    def __reduce__(self) -> tuple[type[ServerError], tuple[str, str]]:
        return ServerError, (self.code, self.message)


class RetryPolicy:
    """Decides whether a failed call is tried again."""

    def __init__(self, address: str, seconds: float) -> None:
        self._address = address
        self._seconds = seconds
        self._away_since: float | None = None
        self._warned = False

    def answered(self) -> None:
        self._away_since = None

    def check(self, error: Any, repeatable: bool = True) -> None:
        """Raises, unless the server is only away and has not been for long."""
        code = error.code()
        # A server that is shutting down cancels its calls.
        if code not in (grpc.StatusCode.UNAVAILABLE, grpc.StatusCode.CANCELLED) or not repeatable:
            raise ServerError(code.name, error.details()) from None
        self._away_since = self._away_since or time.monotonic()
        if not self._warned and _QUIET < time.monotonic() - self._away_since < self._seconds:
            self._warned = True
            _log.warning("no server at %s; trying for %g s", self._address, self._seconds)
        if time.monotonic() - self._away_since >= self._seconds:
            raise ServerError(
                code.name, f"no server at {self._address}: {error.details()}"
            ) from None


class Calls(Generic[Reports, Time]):
    _channels: Any

    def __init__(
        self,
        address: str = "127.0.0.1:50051",
        *,
        token: str | None = None,
        team: str | None = None,
        tls: bool | str | os.PathLike[str] = False,
        cancel_on_disconnect: bool = False,
        reconnect_for: float = 60,
    ) -> None:
        """`team` is for a server without tokens. `tls` is True, or the path of a PEM certificate to
        trust. `reconnect_for` is how many seconds a server may be away before a call gives up."""
        for key, value in (("token", token), ("team", team)):
            if value and not re.fullmatch("[!-~]+", value):
                raise FieldError("it must be ASCII, with no space or line end", key)
        if tls:
            credentials = grpc.ssl_channel_credentials(None if tls is True else _certificate(tls))
            self._channel = self._channels.secure_channel(address, credentials, _CHANNEL_OPTIONS)
        else:
            self._channel = self._channels.insecure_channel(address, _CHANNEL_OPTIONS)
        self.address = address
        # Of the market that the latest report came from; empty until one has come.
        self.market_id = ""
        self._reconnect_for = reconnect_for
        headers = {"authorization": token and f"Bearer {token}", TEAM_HEADER: team}
        self._metadata = tuple((key, value) for key, value in headers.items() if value)
        self._session = uuid.uuid4().hex if cancel_on_disconnect else ""
        self._closed = False
        self._name, self._requests = uuid.uuid4().hex, itertools.count()
        self._trading = cast(Any, trading_pb2_grpc).TradingServiceStub(self._channel)
        self._market_data = cast(Any, market_data_pb2_grpc).MarketDataServiceStub(self._channel)
        self._control = cast(Any, control_pb2_grpc).ControlServiceStub(self._channel)
        self._opened()

    def _opened(self) -> None:
        raise NotImplementedError

    def _check_open(self) -> None:
        if self._closed:
            raise ServerError("CANCELLED", "the client has been closed")

    def _call(
        self, method: Any, request: Any, decode: Callable[[Any], Any], repeatable: bool = True
    ) -> Any:
        raise NotImplementedError

    def _patience(self) -> RetryPolicy:
        return RetryPolicy(self.address, self._reconnect_for)

    def _resuming(self, after: int, market_id: str | None) -> trading_pb2.StreamReportsRequest:
        """A number is taken to be from the market that last gave one."""
        if market_id is None and after:
            market_id = self.market_id
        return trading_pb2.StreamReportsRequest(after=after, market_id=market_id)

    def _logon(self) -> trading_pb2.TradeRequest:
        logon = trading_pb2.Logon(session=self._session, cancel_on_disconnect=True)
        return trading_pb2.TradeRequest(logon=logon)

    # Trading. Each gives the reports that it has caused so far; `reports` gives all of them.

    def send(self, batch: Batch) -> Reports:
        """Send a batch's commands at one instant. The server accepts or refuses it as a whole."""
        request = trading_pb2.TradeRequest(batch=batch._batch)
        request.batch.request_id = f"{self._name}-{next(self._requests)}"
        request.batch.session = self._session
        return cast(Reports, self._trade(request))

    def _trade(self, request: trading_pb2.TradeRequest) -> Any:
        raise NotImplementedError

    def _reports_in(self, response: trading_pb2.TradeResponse, market_id: str) -> list[Report]:
        if code := response.acknowledgements[0].code:
            raise ServerError(_CODE_NAMES[code], response.acknowledgements[0].message)
        if response.reports:
            self.market_id = market_id
        return decoding.reports(response)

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
    ) -> Reports:
        """Send an order to a venue or to "ROUTER". docs/scenarios.md lists the instructions."""
        return self.send(Batch().order(id, venue, side, qty, price, symbol=symbol, **instructions))

    def cancel(self, id: str) -> Reports:
        """Cancel an order."""
        return self.send(Batch().cancel(id))

    def replace(self, id: str, qty: int | None = None, price: Dollars | None = None) -> Reports:
        """Change an order's size, price or both. `qty` is the new total, fills included."""
        return self.send(Batch().replace(id, qty, price))

    def cross(
        self, id: str, venue: str, qty: int, price: Dollars, *, symbol: str | None = None
    ) -> Reports:
        """Enter a matched buy and sell in the NYSE's Cross Function."""
        return self.send(Batch().cross(id, venue, qty, price, symbol=symbol))

    def mass_cancel(
        self, *, symbol: str | None = None, venue: str | None = None, side: str | None = None
    ) -> Reports:
        """Cancel all of the team's open orders that match the arguments given."""
        return self.send(Batch().mass_cancel(symbol=symbol, venue=venue, side=side))

    # Control. Each gives the clock afterwards.

    def _send_control(self, method: str, repeatable: bool = True, **fields: Any) -> Time:
        request = getattr(control_pb2, f"{method}Request")(**fields)
        return cast(
            Time, self._call(getattr(self._control, method), request, decoding.clock, repeatable)
        )

    def quote(
        self,
        venue: str,
        bid: Dollars | None = None,
        ask: Dollars | None = None,
        *,
        bid_size: int | None = None,
        ask_size: int | None = None,
        symbol: str | None = None,
    ) -> Time:
        """Replace a quote-only venue's quote. Sizes are 100 by default."""
        given = {"bid_size": bid_size, "ask_size": ask_size}
        sizes = {
            key: field(key, Count.parse, size) for key, size in given.items() if size is not None
        }
        prices = {"bid": price_text(bid, "bid"), "ask": price_text(ask, "ask")}
        return self._send_control("SetQuote", True, venue=venue, symbol=symbol, **prices, **sizes)

    def halt(self, symbol: str | None = None) -> Time:
        """Start a regulatory halt."""
        return self._send_control("SetHalt", symbol=symbol, halted=True)

    def resume(self, symbol: str | None = None) -> Time:
        """End a halt. The listing venue reopens the stock."""
        return self._send_control("SetHalt", symbol=symbol, halted=False)

    def down(self, venue: str) -> Time:
        """Start an outage. The venue stops answering, and its last quote stays up."""
        return self._send_control("SetOutage", venue=venue, down=True)

    def up(self, venue: str) -> Time:
        """End a venue's outage. It answers the messages that have waited."""
        return self._send_control("SetOutage", venue=venue, down=False)

    def latency(self, from_: str, to: str, latency: str | datetime.timedelta) -> Time:
        """Change one link, in one direction, from now on."""
        return self._send_control(
            "SetLatency", True, to=to, latency=_duration("latency", latency), **{"from": from_}
        )

    def report(
        self, qty: int, price: Dollars, *, exception: str | None = None, symbol: str | None = None
    ) -> Time:
        """Report an off-exchange trade. It is not resent, since it might then print twice."""
        fields = {"qty": field("qty", Count.parse, qty), "price": price_text(price)}
        return self._send_control(
            "ReportTrade", False, exception=exception, symbol=symbol, **fields
        )

    def clock(self) -> Time:
        """Read the market's clock. This needs no right to control."""
        return self._send_control("GetClock")

    def set_speed(self, speed: float) -> Time:
        """Set the market seconds to a real one. At 0, `wait` and `until` step the clock."""
        return self._send_control("SetClock", speed=speed)

    def wait(self, duration: str | datetime.timedelta) -> Time:
        """Move the clock forward. It is not resent, since it might then wait twice."""
        return self._send_control("Advance", False, wait=_duration("wait", duration))

    def until(self, time: str | datetime.time) -> Time:
        """Move the clock to an Eastern time. It is not resent if the connection is lost."""
        return self._send_control("Advance", False, until=str(time))


def market_in(metadata: Any) -> str:
    return next((value for key, value in metadata or () if key == MARKET_HEADER), "")


def _certificate(path: str | os.PathLike[str]) -> bytes:
    try:
        with open(path, "rb") as file:
            pem = file.read()
    except OSError as error:
        raise FieldError(f"{path}: {error.strerror}", "tls") from None
    if b"-----BEGIN CERTIFICATE-----" not in pem:
        raise FieldError(f"{path} is not a PEM certificate", "tls")
    return pem


def _duration(key: str, duration: object) -> str:
    return f"{field(key, Duration.parse, duration)}ns"
