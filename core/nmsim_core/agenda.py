"""Messages in the one order in which every placement delivers them."""

from __future__ import annotations

from nmsim_core.messages import Message
from nmsim_core.state import State
from nmsim_core.times import NEVER


def _before(a: Message, b: Message) -> bool:
    if a.time != b.time:
        return a.time < b.time
    if a.node != b.node:
        return a.node < b.node
    if a.sender != b.sender:
        return a.sender < b.sender
    return a.seq < b.seq


class Agenda(State):
    """A binary heap. `heapq` would need a boxed key tuple for every message."""

    def __init__(self) -> None:
        self.heap: list[Message] = []

    def next_time(self) -> int:
        return self.heap[0].time if self.heap else NEVER

    def push(self, message: Message) -> None:
        heap = self.heap
        at = len(heap)
        heap.append(message)
        while at:
            above = (at - 1) >> 1
            parent = heap[above]
            if not _before(message, parent):
                break
            heap[at] = parent
            at = above
        heap[at] = message

    def pop(self) -> Message:
        heap = self.heap
        last = heap.pop()
        size = len(heap)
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
