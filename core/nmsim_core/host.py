"""All the symbols of one process. Running it costs nothing for a symbol with nothing due."""

from __future__ import annotations

from heapq import heappop, heappush

from nmsim_core.events import Event
from nmsim_core.messages import Message
from nmsim_core.scheduler import Scheduler
from nmsim_core.state import State
from nmsim_core.times import NEVER


class Host(State):
    def __init__(self) -> None:
        self.schedulers: list[Scheduler] = []
        # Symbols with a message in flight; and, for the others, (next timer, symbol).
        self.busy: list[int] = []
        self.is_busy: list[bool] = []
        self.sleeping: list[tuple[int, int]] = []
        self.sleeps_until: list[int] = []
        self.horizon = 0

    def add(self, scheduler: Scheduler) -> None:
        self.schedulers.append(scheduler)
        self.is_busy.append(False)
        self.sleeps_until.append(NEVER)
        self.wake(len(self.schedulers) - 1)

    def wake(self, symbol: int) -> None:
        if not self.is_busy[symbol]:
            self.is_busy[symbol] = True
            self.busy.append(symbol)

    def post(self, symbol: int, message: Message) -> None:
        self.schedulers[symbol].post(message)
        self.horizon = max(self.horizon, message.time)
        self.wake(symbol)

    def next_time(self) -> int:
        time = self.sleeping[0][0] if self.sleeping else NEVER
        for symbol in self.busy:
            time = min(time, self.schedulers[symbol].next_time())
        return time

    def run(self, until: int) -> list[tuple[int, list[Event]]]:
        """Each symbol's events up to and including `until`, in order of symbol."""
        while self.sleeping and self.sleeping[0][0] <= until:
            time, symbol = heappop(self.sleeping)
            if time == self.sleeps_until[symbol]:
                self.sleeps_until[symbol] = NEVER
                self.wake(symbol)
        busy, self.busy = self.busy, []
        if len(busy) > 1:
            busy.sort()
        happened: list[tuple[int, list[Event]]] = []
        for symbol in busy:
            scheduler = self.schedulers[symbol]
            scheduler.run(until)
            self.horizon = max(self.horizon, scheduler.horizon())
            if scheduler.events:
                happened.append((symbol, scheduler.events))
                scheduler.events = []
            if scheduler.messages.heap:
                self.busy.append(symbol)
                continue
            self.is_busy[symbol] = False
            timer = scheduler.timers.next_time()
            if timer < self.sleeps_until[symbol]:
                self.sleeps_until[symbol] = timer
                heappush(self.sleeping, (timer, symbol))
        return happened
