"""What every call goes through: who is calling, parsing, and errors as status codes."""

from __future__ import annotations

import asyncio
import sqlite3
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from typing import Any

import grpc
from google.protobuf.message import DecodeError
from google.protobuf.message_factory import GetMessageClass

from nmsim.gateway.access import Caller
from nmsim.gateway.limits import MAX_STREAMS_A_TEAM, MAX_TEAMS, Refused, exhausted
from nmsim.gateway.live import LiveMarket
from nmsim.gateway.permissions import Permissions
from nmsim.gateway.team import Team
from nmsim.inputs.errors import InputError


def parse(kind: Any, data: bytes) -> Any:
    try:
        return kind.FromString(data)
    except DecodeError:
        raise InputError(f"the message is not a {kind.DESCRIPTOR.full_name}") from None


def as_refusal(error: Exception) -> Refused:
    if isinstance(error, Refused):
        return error
    if isinstance(error, sqlite3.Error):
        return Refused(grpc.StatusCode.DATA_LOSS, f"the server's store cannot be read: {error}")
    return Refused(grpc.StatusCode.INVALID_ARGUMENT, str(error))


class Service:
    """Methods are named as in the proto. They take the request and the caller, and a streaming
    one also the context. They may answer with bytes, since reports are serialised only once."""

    def __init__(self, market: LiveMarket, permissions: Permissions) -> None:
        self.market = market
        self.served = market.served
        # Metadata for the end of each unary call.
        self.headers: tuple[tuple[str, str], ...] = ()
        self.permissions = permissions
        self._streams: Counter[str] = Counter()

    def handlers(self, descriptor: Any) -> grpc.GenericRpcHandler:
        handlers = {}
        for method in descriptor.methods:
            make: Callable[..., Any] = grpc.unary_unary_rpc_method_handler
            if method.client_streaming:
                make = grpc.stream_stream_rpc_method_handler
            elif method.server_streaming:
                make = grpc.unary_stream_rpc_method_handler
            handlers[method.name] = make(self._guarded(method), response_serializer=_serialised)
        return grpc.method_handlers_generic_handler(descriptor.full_name, handlers)

    def team(self, caller: Caller) -> Team:
        if caller.team not in self.served.teams and len(self.served.teams) >= MAX_TEAMS:
            raise exhausted(f"over the limit of {MAX_TEAMS} teams")
        return self.served.team(caller.team)

    def _guarded(self, method: Any) -> Callable[[Any, Any], Any]:
        serve, kind = getattr(self, method.name), GetMessageClass(method.input_type)

        async def call(data: Any, context: Any) -> Any:
            try:
                metadata = dict(context.invocation_metadata())
                caller = self.permissions.access.caller(metadata)
                self.check(caller)
                request = None if method.client_streaming else parse(kind, data)
                if not method.server_streaming:
                    context.set_trailing_metadata(self.headers)
                    return await serve(request, caller)
                # A two-way stream counts itself, once it has said what it is for.
                counted = nullcontext() if method.client_streaming else self.stream(caller.team)
                with self._while_allowed(caller, metadata), counted:
                    return await serve(request, caller, context)
            except (Refused, InputError, sqlite3.Error) as error:
                refusal = as_refusal(error)
                self.market.metrics.refusals.labels(refusal.code.name).inc()
                await context.abort(refusal.code, str(refusal))

        return call

    def check(self, caller: Caller) -> None:
        """Before every call."""
        self.market.check()

    @contextmanager
    def _while_allowed(self, caller: Caller, metadata: dict[str, str]) -> Iterator[None]:
        task, revoked = asyncio.current_task(), False

        def check() -> None:
            nonlocal revoked
            if task and not revoked and not self.permissions.still_is(caller, metadata):
                revoked = task.cancel()

        self.permissions.on_reload.add(check)
        try:
            yield
        except asyncio.CancelledError:
            if not (revoked and task):
                raise
            task.uncancel()
            raise Refused(grpc.StatusCode.UNAUTHENTICATED, "this token has been revoked") from None
        finally:
            self.permissions.on_reload.discard(check)

    @contextmanager
    def stream(self, team: str) -> Iterator[None]:
        """Counts one against the team's limit."""
        if self._streams[team] >= MAX_STREAMS_A_TEAM:
            raise exhausted(f"over the limit of {MAX_STREAMS_A_TEAM} streams")
        self._streams[team] += 1
        try:
            with self.market.metrics.streams.labels(team).track_inprogress():
                yield
        finally:
            self._streams[team] -= 1

    def streams_of(self, team: str) -> int:
        return self._streams[team]


def _serialised(response: Any) -> bytes:
    return response if isinstance(response, bytes) else bytes(response.SerializeToString())
