"""FIX connections. Their bytes are read within the market's turns, and written after them."""

from __future__ import annotations

import asyncio
import logging
import ssl
import time
from collections.abc import Callable
from functools import cache, partial
from typing import Any

from nmsim.fix.dialects.cboe import CBOE
from nmsim.fix.dialects.targets import dialect_of, venue_of
from nmsim.fix.session import Admission, Connection, Profile, Refusal
from nmsim.fix.wire import Message, encode
from nmsim.gateway import limits
from nmsim.gateway.fix.desk import Desk
from nmsim.gateway.fix.market_data import MarketData
from nmsim.gateway.fix.reporter import Reporter
from nmsim.gateway.fix_sessions import FixSession, Key
from nmsim.gateway.live import LiveMarket
from nmsim.gateway.permissions import Permissions
from nmsim.gateway.team import Team
from nmsim.gateway.trading_service import TradingService
from nmsim.v1 import trading_pb2
from nmsim_core.model.network import ROUTER
from nmsim_core.model.times import DAY

MOST_CONNECTIONS = 500
MOST_SESSIONS_A_TEAM = 100
MOST_UNSENT_BYTES = 32 << 20
_SECONDS_TO_CLOSE = 5.0
_SECONDS_FOR_TLS = 10.0
_MOST_SUB_ID = 32
_COPIES = ("DROP", "FILLS")
_UNSUPPORTED_TYPE = 3
_log = logging.getLogger("nmsim")


@cache
def _profile(nyse: bool) -> Profile:
    dictionary = dialect_of("XNYS" if nyse else "BATS").dictionary(any_value=True)
    if nyse:
        return Profile(
            dictionary,
            (1, 60),
            allows_reset_flag=False,
            keeps_early=False,
            too_low_rejects=True,
            next_expected=True,
            silence=(1, 0, 2),
            silence_logout=True,
        )
    return Profile(
        dictionary,
        (5, 300),
        strict=False,
        closed_resend_range=True,
        ready_heartbeat=True,
        silence=(1, 1, 2),
    )


class Acceptor:
    """It is there even with no port, since a session's orders go on having reports."""

    def __init__(
        self, market: LiveMarket, permissions: Permissions, trading: TradingService
    ) -> None:
        self.market = market
        self.permissions = permissions
        self._trading = trading
        self.reporter = Reporter(market.served)
        self.desk = Desk(market.served, self.reporter, self._apply)
        self.market_data = MarketData(market.served, self.reporter)
        self.peers: set[_Peer] = set()
        self.stopping = False
        self._server: asyncio.Server | None = None
        market.served.before_record = self._before_record
        market.after_turn.append(self._after_turn)
        permissions.on_reload.add(self._after_reload)
        # A restart is not the client's disconnect, but the client may have died meanwhile.
        for session in (each for each in market.served.fix.all() if each.cancels):
            expire = partial(self.in_a_turn, partial(self._expire, session))
            asyncio.get_running_loop().call_later(limits.GRACE_SECONDS, expire)

    async def listen(self, host: str, port: int, tls: ssl.SSLContext | None) -> int:
        self._server = await asyncio.get_running_loop().create_server(
            lambda: _Peer(self),
            host,
            port,
            ssl=tls,
            ssl_handshake_timeout=_SECONDS_FOR_TLS if tls else None,
        )
        return int(self._server.sockets[0].getsockname()[1])

    def stop(self) -> None:
        """The connections that end from now on are ended by the server."""
        self.stopping = True
        if self._server is not None:
            self._server.close()
        for peer in list(self.peers):
            peer.transport.abort()

    def in_a_turn(self, action: Callable[[], None]) -> None:
        if not self.stopping and self.market.failure is None:
            self.market.do(action).cancel()  # nobody waits for the answer

    def _apply(self, team: Team, batch: trading_pb2.Batch) -> None:
        self._trading.admit(team, batch)
        self._trading.apply(team, batch)

    def _expire(self, session: FixSession) -> None:
        if session.key not in self.reporter.connections:
            self.disconnected(session)

    def disconnected(self, session: FixSession) -> None:
        if session.cancels:
            self.desk.cancel_all(session, auctions=session.cancels == 2)
        session.cancels = 0
        session.touch()

    def _before_record(self) -> None:
        self.reporter.report_events()
        self.market_data.publish()

    def _after_turn(self) -> None:
        for peer in list(self.peers):
            if self.market.failure is None:
                peer.flush()
            else:
                peer.transport.abort()  # what it has not been sent may not be on disk

    def _after_reload(self) -> None:
        for peer in list(self.peers):
            peer.check_access()


class _Peer(asyncio.Protocol):
    """One connection, and the session layer's `Application`."""

    transport: asyncio.Transport

    def __init__(self, acceptor: Acceptor) -> None:
        self._acceptor = acceptor
        self._desk = acceptor.desk
        self._reporter = acceptor.reporter
        self._connection = Connection(self, time.time())
        self._session: FixSession | None = None
        self._password = self._default_prevention = ""
        self._cancels = 0
        self._unread: list[bytes] = []
        self._timer: asyncio.TimerHandle | None = None
        self._due = 0.0
        self._closing = False

    # The socket

    def connection_made(self, transport: Any) -> None:
        self.transport = transport
        if len(self._acceptor.peers) >= MOST_CONNECTIONS or self._acceptor.market.failure:
            transport.abort()
            return
        self._acceptor.peers.add(self)
        self._set_timer(self._connection.deadline())

    def data_received(self, data: bytes) -> None:
        self._unread.append(data)
        if len(self._unread) == 1:
            self._in_a_turn(self._read)
        else:
            self.transport.pause_reading()

    def connection_lost(self, error: Exception | None) -> None:
        self._acceptor.peers.discard(self)
        self._closing = True
        if self._timer is not None:
            self._timer.cancel()
        if self._session is not None or self._unread:
            self._in_a_turn(self._connection.lost)

    def _in_a_turn(self, action: Callable[[], None]) -> None:
        def guarded() -> None:
            try:
                action()
            except (ArithmeticError, LookupError, TypeError, ValueError):
                _log.exception("a FIX connection was dropped, so that the others can go on")
                self.transport.abort()

        self._acceptor.in_a_turn(guarded)

    def _read(self) -> None:
        data, self._unread = b"".join(self._unread), []
        self._reporter.report_events()
        self._connection.receive(data, time.time())
        if self._session is not None:
            self._session.touch()
        if not self.transport.is_closing():
            self.transport.resume_reading()

    def flush(self) -> None:
        if self._closing:
            return
        connection, transport = self._connection, self.transport
        if output := connection.take_output():
            transport.write(output)
        if transport.get_write_buffer_size() > MOST_UNSENT_BYTES:
            _log.warning("dropped a FIX connection that does not read")
            self._acceptor.market.metrics.dropped.inc()
            transport.abort()
        elif connection.closed:
            self._closing = True
            transport.close()
            asyncio.get_running_loop().call_later(_SECONDS_TO_CLOSE, transport.abort)
        elif connection.resending:
            self._set_timer(time.time() + (0.05 if transport.get_write_buffer_size() else 0))
        else:
            self._set_timer(connection.deadline())

    def _set_timer(self, due: float) -> None:
        """One that is to go off sooner is left as it is."""
        if self._timer is None or due < self._due:
            if self._timer is not None:
                self._timer.cancel()
            self._due = due
            wait = min(max(due - time.time(), 0), 3600)
            self._timer = asyncio.get_running_loop().call_later(wait, self._on_timer)

    def _on_timer(self) -> None:
        self._timer = None
        self._in_a_turn(self._tick)

    def _tick(self) -> None:
        self._connection.tick(time.time())
        if self._connection.resending and not self.transport.get_write_buffer_size():
            self._connection.resume(time.time())

    def check_access(self) -> None:
        access, session = self._acceptor.permissions.access, self._session
        if session and access.fix_team(session.key.sender, self._password) != session.key.team:
            self._in_a_turn(self._revoke)

    def _revoke(self) -> None:
        self._connection.logout("this session has been revoked", time.time())
        self._connection.lost()

    # The session

    def on_logon(self, message: Message) -> Admission | Refusal:
        fields, served = message.fields, self._acceptor.market.served
        sender, target, nyse = fields.get(49, ""), fields.get(56, ""), fields.get(56) == "XNYS"
        self._password = fields.get(554, "")
        team = self._acceptor.permissions.access.fix_team(sender, self._password)
        if team is None:
            return Refusal(
                "this SenderCompID and Password (554) may not log on", [(1409, 5)] * nyse
            )
        if venue_of(target) not in served.nodes[ROUTER:] or target in ("BZX", "NYSE"):
            return Refusal("TargetCompID is BATS, EDGA, XNYS, ROUTER, or another venue's name")
        copy = fields[57] if fields.get(57) in _COPIES else ""
        key = Key(team, sender, fields.get(50, "")[:_MOST_SUB_ID], target, copy)
        if key in self._reporter.connections:
            return Refusal()
        sessions = served.fix.by_team.get(team, {})
        too_many = team not in served.teams and len(served.teams) >= limits.MAX_TEAMS
        if too_many or (key not in sessions and len(sessions) >= MOST_SESSIONS_A_TEAM):
            return Refusal("over the limit of sessions or teams")
        session = self._session = self._desk.session(key)
        self._reporter.connections[key] = self._connection
        today = served.session.now // DAY
        if fields.get(34) == "1" and session.day not in (0, today):
            session.reset()
        session.day, settings = today, fields.get(96, "0") if nyse else ""
        self._default_prevention = settings[2:3].strip("0T")
        self._cancels = "012".find(settings[:1]) if nyse else int(fields.get(8013) != "N")
        session.touch()
        return Admission(_profile(nyse), session, [(553, sender), (1409, 0)] * nyse)

    def on_ready(self) -> None:
        assert self._session is not None
        self._session.cancels = max(self._cancels, 0)
        _log.info(
            "FIX session %s to %s has logged on", self._session.key.sender, self._session.key.target
        )

    def on_message(self, message: Message) -> None:
        session, desk, type, fields = self._session, self._desk, message.type, message.fields
        assert session is not None
        if type == "V":
            self._acceptor.market_data.request(session, message)
        elif type not in ("D", "F", "G", "H") or session.key.copy:
            text = "a drop copy takes no orders" if session.key.copy else "Unsupported Message Type"
            body = [(45, fields[34]), (58, text), (372, type), (380, _UNSUPPORTED_TYPE)]
            self._reporter.send(session, "j", encode(body))
        elif type == "H":
            desk.status(session, fields)
        elif type != "D":
            desk.change(session, type, self._with_defaults(fields))
        elif fields.get(97) != "Y" or dialect_of(session.key.target) is not CBOE:
            desk.new_order(session, self._with_defaults(fields))

    def _with_defaults(self, fields: dict[int, str]) -> dict[int, str]:
        if self._default_prevention and fields.get(7928, "0") == "0":
            return fields | {7928: self._default_prevention}
        return fields

    def on_close(self, reason: str) -> None:
        session = self._session
        assert session is not None
        _log.info(
            "FIX session %s to %s has ended: %s", session.key.sender, session.key.target, reason
        )
        del self._reporter.connections[session.key]
        self._acceptor.market_data.forget(session.key)
        self._acceptor.disconnected(session)
