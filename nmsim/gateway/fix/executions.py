"""An order's events as execution reports and cancel rejects, in a dialect."""

from __future__ import annotations

import datetime
from functools import lru_cache
from typing import Any
from zoneinfo import ZoneInfo

from nmsim.fix.dialects.cboe import CBOE
from nmsim.fix.dialects.table import Dialect
from nmsim.fix.wire import encode
from nmsim.gateway.fix_sessions import FixOrder
from nmsim.gateway.reports import price_text
from nmsim_core.model import events, rules
from nmsim_core.model.calendar import that_day
from nmsim_core.model.events import OrderEvent
from nmsim_core.model.prices import dollars
from nmsim_core.model.times import CLOSING, DAY, SECOND

NEW, PARTLY_FILLED, FILLED, DONE_FOR_DAY, CANCELLED, REPLACED, PENDING_CANCEL = "0123456"
REJECTED, RESTATED = "8", "D"
ENDINGS = (FILLED, DONE_FOR_DAY, CANCELLED, REJECTED)

_NEW_YORK = ZoneInfo("America/New_York")
_CONTRA_BROKERS = {"BZX": "BATS", "NASDAQ": "INET"}
_REJECT_REASONS = {"symbol": 1, rules.HOURS: 2, "unknown": 5, "duplicate": 6, "RISK": 3}
_NYSE_TEXT = 40
_UNDISCLOSED = "7"


@lru_cache(maxsize=64)
def _second(second: int) -> str:
    wall = datetime.datetime(1970, 1, 1) + datetime.timedelta(seconds=second)
    return f"{wall.replace(tzinfo=_NEW_YORK).astimezone(datetime.UTC):%Y%m%d-%H:%M:%S}"


def utc_text(time: int) -> str:
    """Of the market's time, to the nanosecond."""
    return f"{_second(time // SECOND)}.{time % SECOND:09d}"


def text_of(dialect: Dialect, cause: str, reason: str, coded: bool = True) -> str:
    """The venue's code, our rule id if the cause is one, and the reason."""
    rule = f"{cause} " if cause[-1:].isdigit() else ""
    code = f"{dialect.reasons.get(cause, dialect.reasons[''])}: " if coded else ""
    return (code + rule + reason)[: None if dialect is CBOE else _NYSE_TEXT]


def execution(
    dialect: Dialect, order: FixOrder, kind: str, id: str, time: int, more: dict[int, Any]
) -> bytes:
    tags, when = order.tags, utc_text(time)
    fields: dict[int, Any] = {37: order.order_id, 11: order.client_id, 17: id, 20: "0", 150: kind}
    fields |= {39: order.status, 38: order.qty, 151: order.leaves, 14: order.filled, 60: when[:-6]}
    fields |= {tag: tags[tag] for tag in dialect.echoed if tag in tags}
    if order.status == REJECTED:
        # A client that validates would never see a report with a value that its dictionary lacks.
        for tag in fields.keys() & dialect.echoed:
            if (values := dialect.terms[tag].values) and fields[tag] not in values:
                fields[tag] = _UNDISCLOSED if tag == 54 else None
    if dialect is CBOE:
        fields[6] = price_text(round(int(order.value) / order.filled)) if order.filled else "0"
    else:
        fields |= {31: "0", 32: "0", 20005: "0", 20009: when, 20010: when}
    return encode((fields | more).items())


def reject_fields(dialect: Dialect, cause: str, reason: str) -> dict[int, Any]:
    fields: dict[int, Any] = {58: text_of(dialect, cause, reason)}
    if dialect is CBOE:
        fields[103] = _REJECT_REASONS.get(cause, _REJECT_REASONS.get(cause[:4], 0))
    return fields


def cancel_reject(
    dialect: Dialect,
    order: FixOrder | None,
    request: list[str],
    original: str,
    cause: str,
    reason: str,
    time: int,
) -> bytes:
    """`request` is its ClOrdID and MsgType."""
    fields: dict[int, Any] = {11: request[0], 41: original, 37: order.order_id if order else "NONE"}
    fields |= {434: 1 if request[1] == "F" else 2, 58: text_of(dialect, cause, reason)}
    if dialect is CBOE:
        fields[39] = order.status if order else REJECTED
        fields[102] = {rules.UNKNOWN_OR_LATE: 0, "unknown": 1, "pending": 3}.get(cause, 2)
    else:
        fields |= {39: REJECTED, 20009: utc_text(time), 20010: utc_text(time)}
    return encode(fields.items())


def described(
    dialect: Dialect, event: OrderEvent, nodes: list[str]
) -> tuple[str, dict[int, Any]] | None:
    """The ExecType of an event with a status, and its own fields. None if it has no report."""
    kind, cboe = event.event, dialect is CBOE
    if kind == events.FILL:
        whole = event.filled >= event.qty
        return FILLED if whole else PARTLY_FILLED, _of_fill(cboe, event, nodes)
    if kind == events.REJECTED:
        return REJECTED, reject_fields(dialect, event.rule, event.reason)
    if kind in (events.CANCELLED, events.CANCEL_PENDING):
        expired = event.rule == rules.HOURS and not cboe
        ending = DONE_FOR_DAY if expired else CANCELLED
        text = {58: text_of(dialect, event.rule, event.reason)}
        return ending if kind == events.CANCELLED else PENDING_CANCEL, text
    fields = _prices(cboe, event)
    if event.rule:
        fields[58] = text_of(dialect, event.rule, event.reason, coded=False)
    if kind in (events.ACCEPTED, events.REPLACED):
        return NEW if kind == events.ACCEPTED else REPLACED, fields
    if kind == events.REDUCED:
        return RESTATED, fields | {378: 5}
    if event.rule == rules.STOP:
        return (RESTATED, fields | {378: 4}) if kind == events.ELECTED else None
    # Cboe leaves out the moves of a peg, and the NYSE every change of price.
    moved = (
        kind in (events.POSTED, events.REPRICED) and event.rule and not event.instructions.pegged
    )
    if cboe and (moved or _is_unslid(event)):
        return RESTATED, fields | {378: 3}
    return None


def _is_unslid(event: OrderEvent) -> bool:
    return event.event == events.REPRICED and not event.instructions.pegged


def _prices(cboe: bool, event: OrderEvent) -> dict[int, Any]:
    if not event.ranked:
        return {}
    if cboe:
        shown = price_text(event.displayed) if event.displayed else None
        return {9690: price_text(event.ranked), 9691: shown}
    return {20004: price_text(event.ranked), 20006: int(event.displayed not in (0, event.ranked))}


def _of_fill(cboe: bool, event: OrderEvent, nodes: list[str]) -> dict[int, Any]:
    terms, flag = event.instructions, {events.ADDED: "A", events.REMOVED: "R"}.get(event.liquidity)
    if event.last_venue != event.node:
        flag = "X"
    elif flag is None:
        flag = "C" if cboe or event.time % DAY >= that_day(CLOSING, event.time) else "O"
    elif terms.midpoint:
        flag += "m" if cboe else "ML"
    elif terms.hidden:
        flag += "H" if cboe else "ND"
    fields: dict[int, Any] = {31: price_text(event.last_price), 32: event.last_qty, 9730: flag}
    if not cboe:
        return fields | {30: "XNYS"}
    venue = nodes[event.last_venue]
    return fields | {382: 1, 375: _CONTRA_BROKERS.get(venue, venue), 9621: dollars(event.fee)}
