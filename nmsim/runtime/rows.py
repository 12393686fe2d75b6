"""Messages and events as one flat list of plain values, for a trip between processes.

A container for each would cost more to make and to free than all that it holds.
"""

from __future__ import annotations

from inspect import signature
from operator import attrgetter
from typing import Any, Final

from nmsim_core.model import events, messages, tape
from nmsim_core.model.events import Event
from nmsim_core.model.instructions import Instructions
from nmsim_core.model.messages import Message

_KINDS: Final[list[Any]] = [
    events.OrderEvent,
    events.Route,
    events.Depth,
    tape.Quote,
    tape.Nbbo,
    tape.Trade,
    tape.Notice,
    messages.NewOrder,
    messages.Cancel,
    messages.Replace,
    messages.Cross,
    messages.Refuse,
    messages.Reply,
    messages.SetQuote,
    messages.Control,
    messages.RecordedOrder,
    messages.RecordedState,
    messages.UserQuote,
    messages.RecordedRoute,
    messages.RecordedReply,
    messages.ShowDepth,
    messages.CancelEach,
    messages.Blocked,
]
_TAGS: Final[dict[Any, int]] = {kind: tag for tag, kind in enumerate(_KINDS)}
_GETTERS: Final[list[Any]] = [attrgetter(*signature(kind).parameters) for kind in _KINDS]


def arguments_of(event: Event) -> tuple[Any, ...]:
    """What its constructor takes."""
    found = _GETTERS[_TAGS[type(event)]](event)
    return found if isinstance(found, tuple) else (found,)


def to_rows(many: list[Any]) -> tuple[list[Any], list[int], list[Instructions]]:
    """Each row is a tag, a count, that many arguments for the constructor, and the address.

    Orders share their instructions, so those are given apart, with the places of their numbers.
    """
    values: list[Any] = []
    places: list[int] = []
    numbers: dict[Instructions, int] = {}
    event: Event
    for event in many:
        row = arguments_of(event)
        values.append(_TAGS[type(event)])
        values.append(len(row))
        for value in row:
            if isinstance(value, Instructions):
                places.append(len(values))
                values.append(numbers.setdefault(value, len(numbers)))
            else:
                values.append(value)
        values.append(event.time)
        values.append(event.node)
        if isinstance(event, Message):
            values.append(event.sender)
            values.append(event.seq)
    return values, places, list(numbers)


def from_rows(values: list[Any], places: list[int], instructions: list[Instructions]) -> list[Any]:
    for place in places:
        number: int = values[place]
        values[place] = instructions[number]
    row = tuple(values)  # a slice of it is ready to be a call's arguments
    found: list[Event] = []
    at = 0
    while at < len(row):
        tag: int = row[at]
        count: int = row[at + 1]
        at += count + 4
        event: Event = _KINDS[tag](*row[at - count - 2 : at - 2])
        event.time, event.node = row[at - 2], row[at - 1]
        if isinstance(event, Message):
            event.sender, event.seq = row[at], row[at + 1]
            at += 2
        found.append(event)
    return found


def by_node(many: list[Message]) -> dict[int, list[Message]]:
    """For each node, its messages, with one of the earliest first."""
    sorted_out: dict[int, list[Message]] = {}
    for message in many:
        theirs = sorted_out.get(message.node)
        if theirs is None:
            sorted_out[message.node] = [message]
        elif message.time < theirs[0].time:
            theirs.append(theirs[0])
            theirs[0] = message
        else:
            theirs.append(message)
    return sorted_out
