"""Messages and events as msgpack, for the trip between the driver and an actor."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import msgpack

from nmsim_core import events, messages, notices
from nmsim_core.events import Event
from nmsim_core.messages import Message
from nmsim_core.terms import Terms

_KINDS: tuple[Any, ...] = (
    events.OrderEvent,
    events.Route,
    notices.Quote,
    notices.Nbbo,
    notices.Trade,
    notices.Status,
    messages.NewOrder,
    messages.Cancel,
    messages.Replace,
    messages.Cross,
    messages.Refuse,
    messages.Reply,
    messages.SetQuote,
    messages.Control,
    messages.RecordedOrder,
    messages.ShowDepth,
    events.Depth,
)
_TAGS = {kind: tag for tag, kind in enumerate(_KINDS)}

# (time, node, sender, seq, tag, the constructor's arguments)
Row = tuple[int, int, int, int, int, tuple[Any, ...]]


def to_row(event: Event) -> Row:
    if isinstance(event, Message):
        return event.time, event.node, event.sender, event.seq, _TAGS[type(event)], event.row()
    return event.time, event.node, 0, 0, _TAGS[type(event)], event.row()


def from_row(row: Row) -> Any:
    time, node, sender, seq, tag, arguments = row
    if _KINDS[tag] is events.Depth:
        arguments = (arguments[0], list(arguments[1]), list(arguments[2]))
    event = _KINDS[tag](*arguments)
    if seq or sender:
        event.address(time, node, sender, seq)
    else:
        event.time, event.node = time, node
    return event


def pack(batch: object) -> bytes:
    packed: bytes = msgpack.packb(batch, default=_pack_terms)
    return packed


def unpack(data: bytes) -> Any:
    return msgpack.unpackb(data, use_list=False, ext_hook=_unpack_terms, strict_map_key=False)


@lru_cache(maxsize=4096)
def _pack_terms(terms: Terms) -> Any:
    return msgpack.ExtType(0, msgpack.packb(terms.row()))


@lru_cache(maxsize=4096)
def _unpack_terms(code: int, data: bytes) -> Terms:
    return Terms(*msgpack.unpackb(data))
