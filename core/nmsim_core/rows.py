"""Messages and events as plain rows, for a trip between processes."""

from __future__ import annotations

from typing import Any, Final

from nmsim_core import events, messages, notices
from nmsim_core.events import Event
from nmsim_core.messages import Message

_KINDS: Final[list[Any]] = [
    events.OrderEvent,
    events.Route,
    events.Depth,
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
]
_TAGS: Final[dict[Any, int]] = {kind: tag for tag, kind in enumerate(_KINDS)}

# [time, node, sender, seq, tag, the constructor's arguments]
Row = list[Any]


def to_row(event: Event) -> Row:
    if isinstance(event, Message):
        return [event.time, event.node, event.sender, event.seq, _TAGS[type(event)], event.row()]
    return [event.time, event.node, 0, 0, _TAGS[type(event)], event.row()]


def to_rows(many: list[Any]) -> list[Row]:
    return [to_row(event) for event in many]


def from_rows(rows: list[Row]) -> list[Any]:
    found: list[Event] = []
    for row in rows:
        event: Event = _KINDS[row[4]](*row[5])
        event.time, event.node = row[0], row[1]
        if isinstance(event, Message):
            event.sender, event.seq = row[2], row[3]
        found.append(event)
    return found
