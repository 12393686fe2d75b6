"""Reports to FIX sessions. They are made within a turn, and journalled with what caused them."""

from __future__ import annotations

import time
import zlib
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from nmsim.fix.dialects.nyse import NYSE
from nmsim.fix.dialects.targets import dialect_of
from nmsim.fix.session import Connection, Sent
from nmsim.fix.wire import encode, timestamp
from nmsim.gateway.fix import executions
from nmsim.gateway.fix.executions import cancel_reject, described, execution
from nmsim.gateway.fix_sessions import CANCEL, REPLACE, RISK, FixOrder, FixSession, Key
from nmsim.gateway.served_market import ServedMarket
from nmsim_core.model import events, rules
from nmsim_core.model.events import OrderEvent
from nmsim_core.model.prices import dollars

TOO_LATE = rules.UNKNOWN_OR_LATE, "too late: the order is no longer open"
# The NYSE numbers a replaced order afresh, from here.
_RENUMBERED = 10**12


class Reporter:
    def __init__(self, served: ServedMarket) -> None:
        self._served = served
        self.connections: dict[Key, Connection] = {}

    def send(self, session: FixSession, type: str, body: bytes, header: bytes = b"") -> None:
        """A session that is away finds the gap when it logs on."""
        connection, now = self.connections.get(session.key), time.time()
        if connection is not None and connection.logged_on and not connection.closed:
            connection.send(type, body, now, header)
        else:
            session.record(Sent(type, header, body, timestamp(now)))

    def report(
        self,
        session: FixSession,
        type: str,
        body: bytes,
        tags: Mapping[int, str],
        fill: bool = False,
    ) -> None:
        """`tags` are those of the order or the request, for the header."""
        header = encode([(128, tags[115])]) if 115 in tags else b""
        # If the Logon had a SenderSubID, every message returns that one.
        sub = encode([(57, tags[50])]) if 50 in tags and not session.key.sub else b""
        self.send(session, type, body, sub + header)
        for key, other in self._served.fix.by_team[session.key.team].items():
            if key.copy and key.target == session.key.target and (fill or key.copy == "DROP"):
                self.send(other, type, body, header)

    def report_alone(self, session: FixSession, order: FixOrder, more: dict[int, Any]) -> None:
        """One that no event of the market's stands behind."""
        dialect, whose = dialect_of(session.key.target), zlib.crc32(str([*session.key]).encode())
        id = f"S{whose:08X}-{session.epoch}-{session.next_out}"
        body = execution(dialect, order, order.status, id, self._served.session.now, more)
        if 20 in more:  # the answer to a status request is no news to a drop copy
            self.send(session, "8", body)
        else:
            self.report(session, "8", body, order.tags)

    def report_events(self) -> None:
        entry = self._served.order_entry
        heard, entry.of_watched = entry.of_watched, []
        for team, id, event, number in heard:
            for session in self._served.fix.by_team.get(team, {}).values():
                if (order := session.open.get(id)) is not None:
                    session.forget_names(order)
                    self._on_event(session, order, event, number)
                    session.keep(order)
                    session.touch(order)

    def _on_event(
        self, session: FixSession, order: FixOrder, event: OrderEvent, number: int
    ) -> None:
        dialect, kind = dialect_of(session.key.target), event.event
        if not event.status:
            refused = RISK if event.rule.startswith(RISK) else REPLACE
            if request := _answered(order, CANCEL if kind == events.CANCEL_REJECTED else refused):
                self._refuse(session, order, request, event.rule, event.reason, event.time)
            return
        if kind == events.REPLACED and dialect is NYSE and _loses_its_place(order, event):
            order.order_id = str(_RENUMBERED + number)
        original = _follow(order, event)
        if (found := described(dialect, event, self._served.nodes)) is not None:
            type, more = found
            order.status = type if type in executions.ENDINGS else order.status
            more[41] = original
            if type == executions.NEW:
                more[58] = more.get(58) or order.tags.get(58)
            elif type == executions.REPLACED and not order.filled:
                more[39] = type
            elif type == executions.PENDING_CANCEL:
                order.status = type
                asked = next((each[0] for each in order.pending if each[3] == CANCEL), None)
                more |= {11: asked, 41: order.client_id} if asked else {}
            body = execution(dialect, order, type, str(number), event.time, more)
            self.report(session, "8", body, order.tags, kind == events.FILL)
        # The venue's own answers to these will find no order here.
        while order.ended and order.pending:
            self._refuse(session, order, order.pending.pop(0), *TOO_LATE, event.time)

    def _refuse(
        self,
        session: FixSession,
        order: FixOrder,
        request: list[str],
        rule: str,
        reason: str,
        when: int,
    ) -> None:
        dialect = dialect_of(session.key.target)
        body = cancel_reject(dialect, order, request, request[2], rule, reason, when)
        self.report(session, "9", body, order.tags)


def _loses_its_place(order: FixOrder, event: OrderEvent) -> bool:
    price = Decimal(dollars(event.price)) if event.price else 0
    return event.qty > order.qty or price != Decimal(order.tags.get(44, 0))


def _answered(order: FixOrder, answer: str) -> list[str] | None:
    """Takes the earliest request that waits for such an answer."""
    request = next((each for each in order.pending if each[3] == answer), None)
    if request is not None:
        order.pending.remove(request)
    return request


def _follow(order: FixOrder, event: OrderEvent) -> str | None:
    """Brings the order up to an event. If that answers a request, gives its former ClOrdID."""
    order.qty, order.filled, order.leaves = event.qty, event.filled, event.leaves
    order.ended, request = event.status != events.OPEN, None
    if event.event == events.FILL:
        order.value = str(int(order.value) + event.last_qty * event.last_price)
        if order.status != executions.PENDING_CANCEL:
            order.status = executions.PARTLY_FILLED
    elif event.event == events.REPLACED:
        request = _answered(order, REPLACE)
        order.tags |= {38: str(event.qty)} | ({44: dollars(event.price)} if event.price else {})
    elif event.event == events.CANCELLED and event.rule == rules.ON_REQUEST:
        request = _answered(order, CANCEL)
    elif event.event == events.CANCELLED and event.rule == rules.ORDER_SIZE:
        request = _answered(order, REPLACE)
    if request is None:
        return None
    original, order.client_id = order.client_id, request[0]
    return original
