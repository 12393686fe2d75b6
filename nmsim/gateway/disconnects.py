"""Cancel-on-disconnect: a session's orders last while some stream holds it."""

from __future__ import annotations

import asyncio
import logging
from collections import Counter

from nmsim.gateway import limits
from nmsim.gateway.live import LiveMarket
from nmsim.v1 import orders_pb2, trading_pb2

_log = logging.getLogger("nmsim")


class CancelOnDisconnect:
    def __init__(self, market: LiveMarket) -> None:
        self._market = market
        self._served = market.served
        self._streams: Counter[tuple[str, str]] = Counter()
        self._stopped = False
        # A restart is not the client's disconnect, but the client may have died meanwhile.
        for team, session in sorted(self._served.held):
            asyncio.get_running_loop().call_later(limits.GRACE_SECONDS, self._end, team, session)

    def hold(self, team: str, session: str) -> None:
        self._streams[team, session] += 1
        self._served.hold(team, session, True)

    def release(self, team: str, session: str) -> None:
        self._streams -= Counter([(team, session)])
        self._end(team, session)

    def stop(self) -> None:
        """The streams that end from now on are ended by the server."""
        self._stopped = True

    def _end(self, name: str, session: str) -> None:
        served, key = self._served, (name, session)
        if key in self._streams or key not in served.held or self._stopped or self._market.failure:
            return
        _log.info("session %r of team %r has gone: cancelling its orders", session, name)
        command = trading_pb2.Command(mass_cancel=orders_pb2.MassCancel(session=session))
        batch, team = trading_pb2.Batch(commands=[command]), served.team(name)

        def cancel() -> None:
            served.hold(name, session, key in self._streams)
            served.apply(team, batch, served.read(team, batch))

        self._market.do(cancel).cancel()  # nobody waits for the answer
