"""Order events as `Report`s."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache
from typing import Any, Final

from librt.strings import BytesWriter

from nmsim.gateway.order_entry import PendingReports
from nmsim.gateway.team_orders import TeamOrder, split_id
from nmsim.inputs.instructions import words_of
from nmsim.v1 import orders_pb2
from nmsim.v1.protocol import EVENTS, SIDES, STATUSES, instructions_from
from nmsim_core.model.events import ACCEPTED, FILL, OPEN, ROUTED
from nmsim_core.model.instructions import BUY, PLAIN, Instructions
from nmsim_core.model.messages import NewOrder
from nmsim_core.model.prices import dollars
from nmsim_core.model.times import clock

price_text = lru_cache(maxsize=1 << 16)(dollars)
time_text = lru_cache(maxsize=64)(clock)

# Each field's number and wire type.
_REPORTS: Final = 1 << 3 | 2
_NUMBER: Final = 1 << 3
_TIME: Final = 2 << 3 | 2
_ORDER: Final = 5 << 3 | 2


def serialise(reports: PendingReports, numbers: Iterable[int], start: int, end: int) -> bytes:
    """As field 1, which is `reports` in every response that has them.

    Most reports differ from an earlier one only in number, time and id. So those three are written
    here, in protobuf's wire format, and the rest comes ready-made.
    """
    out, row, last_time, time = BytesWriter(), start, -1, b""
    for number in numbers:
        if row == end:
            break
        if reports.times[row] != last_time:
            last_time = reports.times[row]
            time = clock(last_time).encode()
        id = reports.ids[row].encode()
        rest: bytes = _rest_of_report(reports.fields[row])
        size = _varint_size(number) + len(time) + _varint_size(len(id)) + len(id) + len(rest) + 4
        _write(out, _REPORTS, size)
        _write(out, _NUMBER, number)
        _write(out, _TIME, len(time))
        out.write(time)
        _write(out, _ORDER, len(id))
        out.write(id)
        out.write(rest)
        row += 1
    return out.getvalue()


def _write(out: BytesWriter, key: int, value: int) -> None:
    out.append(key)
    while value > 127:
        out.append(value & 127 | 128)
        value >>= 7
    out.append(value)


def _varint_size(value: int) -> int:
    size = 1
    while value > 127:
        size, value = size + 1, value >> 7
    return size


def pending(order: TeamOrder, symbol: str, nodes: list[str]) -> orders_pb2.Report:
    """Stands in for the report of an order that its venue has yet to answer."""
    sent = order.request
    side, instructions = (
        (sent.side, sent.instructions) if isinstance(sent, NewOrder) else (BUY, PLAIN)
    )
    fields: dict[str, Any] = {"status": STATUSES[OPEN], "side": SIDES[side]}
    return orders_pb2.Report(
        symbol=symbol,
        venue=nodes[order.destination.node],
        order=order.id,
        event=orders_pb2.EVENT_PENDING,
        qty=sent.qty,
        leaves=sent.qty,
        price=price_text(sent.price) if sent.price else "",
        instructions=_instructions(instructions),
        **fields,
    )


@lru_cache(maxsize=1 << 14)
def _rest_of_report(report_fields: tuple[Any, ...]) -> bytes:
    symbol, venue, event, status, side, qty, price, instructions, filled, leaves, *more = (
        report_fields
    )
    ranked, displayed, rule, reason, last_qty, last_price, last_venue, fee = more
    report: Any = orders_pb2.Report(symbol=symbol, venue=venue)
    report.event = EVENTS[event]
    if status:
        report.status, report.side, report.qty = STATUSES[status], SIDES.get(side, 0), qty
        report.filled, report.leaves = filled, leaves
    if price:
        report.price = price_text(price)
    if ranked:
        report.ranked = price_text(ranked)
    if displayed:
        report.displayed = price_text(displayed)
    if rule or reason:
        report.rule, report.reason = rule, reason
    if last_qty:
        report.last_qty, report.last_venue = last_qty, last_venue
        report.last_price = price_text(last_price)
        if event == FILL:
            report.fee = price_text(fee)
    if event in (ACCEPTED, ROUTED) and (instructions := _instructions(instructions)) is not None:
        report.instructions.CopyFrom(instructions)
    return bytes(report.SerializeToString())


@lru_cache(maxsize=4096)
def _instructions(instructions: Instructions) -> orders_pb2.Instructions | None:
    """None for a plain order."""
    words = words_of(instructions)
    if instructions.mpid:
        words["mpid"] = split_id(instructions.mpid)[1]
    return instructions_from(words) if words else None
