"""Messages in the one order in which every placement delivers them."""

from __future__ import annotations

from typing import Final

from nmsim_core.model.messages import Message
from nmsim_core.model.state import State
from nmsim_core.model.times import NEVER

_NOTHING: Final = Message()


def _before(a: Message, b: Message) -> bool:
    if a.time != b.time:
        return a.time < b.time
    if a.node != b.node:
        return a.node < b.node
    if a.sender != b.sender:
        return a.sender < b.sender
    return a.seq < b.seq


class EventQueue(State):
    """The first message, and a binary heap of the rest, which is often empty.

    `heapq` would need a boxed key tuple for every message.
    """

    def __init__(self) -> None:
        self.first = _NOTHING
        # The list never shrinks: it is emptied and refilled all day.
        self.heap: list[Message] = []
        self.size = 0
        self.next_time = NEVER

    def waiting(self) -> list[Message]:
        """In no order."""
        return [self.first, *self.heap[: self.size - 1]] if self.size else []

    def push(self, message: Message) -> None:
        self.size += 1
        if self.size > 1 and not _before(message, self.first):
            self._push_behind(message)
            return
        if self.size > 1:
            self._push_behind(self.first)
        self.first, self.next_time = message, message.time

    def pop(self) -> Message:
        first = self.first
        self.size -= 1
        self.first = self._pop_behind() if self.size else _NOTHING
        self.next_time = self.first.time if self.size else NEVER
        return first

    def _push_behind(self, message: Message) -> None:
        heap = self.heap
        at = self.size - 2
        if at == len(heap):
            heap.append(message)
        while at:
            above = (at - 1) >> 1
            parent = heap[above]
            if not _before(message, parent):
                break
            heap[at] = parent
            at = above
        heap[at] = message

    def _pop_behind(self) -> Message:
        heap = self.heap
        size = self.size - 1
        last = heap[size]
        heap[size] = _NOTHING
        if not size:
            return last
        first = heap[0]
        at, below = 0, 1
        while below < size:
            child = heap[below]
            if below + 1 < size and _before(heap[below + 1], child):
                below += 1
                child = heap[below]
            if not _before(child, last):
                break
            heap[at] = child
            at, below = below, below + below + 1
        heap[at] = last
        return first
