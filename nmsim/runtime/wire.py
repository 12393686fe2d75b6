"""What passes between the driver and the actors, as msgpack.

Messages are packed once, by their sender, with what the driver must know written on the outside.
It hands them on unopened.
"""

from __future__ import annotations

from functools import lru_cache
from typing import Any

from msgspec import msgpack

from nmsim.runtime.rows import by_node, from_rows, to_rows
from nmsim_core.model.instructions import Instructions
from nmsim_core.model.messages import Message
from nmsim_core.model.tape import TapeMessage
from nmsim_core.model.times import NEVER

# Messages for one node: the node, when the first of them arrives, and the messages.
PackedMessages = tuple[int, int, bytes]
# The SIP's messages: how many, the time of the first and of the first urgent one, and themselves.
PackedTape = tuple[int, int, int, bytes]

pack = msgpack.Encoder().encode
unpack = msgpack.Decoder().decode
instructions_of = lru_cache(maxsize=4096)(Instructions)


def pack_events(events: list[Any]) -> bytes:
    values, places, instructions = to_rows(events)
    return pack((values, places, [each.given for each in instructions]))


def unpack_events(data: bytes) -> list[Any]:
    values, places, instructions = unpack(data)
    return from_rows(values, places, [instructions_of(**given) for given in instructions])


def pack_by_node(messages: list[Message]) -> list[PackedMessages]:
    return [(node, each[0].time, pack_events(each)) for node, each in by_node(messages).items()]


def pack_tape(tape: list[TapeMessage]) -> PackedTape:
    urgent = next((message.time for message in tape if message.urgent()), NEVER)
    return len(tape), tape[0].time, urgent, pack_events(tape)
