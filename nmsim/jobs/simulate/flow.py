"""One symbol's flow: when the traders act, how the fair price wanders, and what goes wrong."""

from __future__ import annotations

import heapq
from collections.abc import Iterator
from typing import NamedTuple, cast

from nmsim.inputs.cluster import Cluster, Group, Symbol
from nmsim.inputs.values import money
from nmsim.jobs.simulate.traders import Step, Traders
from nmsim.session.market_state import MarketState
from nmsim.session.session import Session
from nmsim.traders.draws import Draws
from nmsim_core.model.events import Event, OrderEvent
from nmsim_core.model.prices import DOLLAR, NICKEL
from nmsim_core.model.security import GROUPS
from nmsim_core.model.times import MICROSECOND, MILLISECOND, NEVER

# Of the gaps between steps, these are shorter than a link, so that orders race.
_BURST_PERCENT = 35
_BURST_MICROSECONDS = 400
_QUIET = 20 * MILLISECOND
_MOST_REMEMBERED = 2_000


def invent_symbols(count: int, seed: int, group: str | None, options: bool) -> list[Symbol]:
    """Without `group` they take each in turn, and every sixth is an option series."""
    symbols = []
    for number in range(count):
        name = f"SIM{number + 1:03d}"
        draws = Draws(f"{seed} {name} terms")
        close = (
            draws.between(2 * DOLLAR // NICKEL, draws.pick((6, 30, 80)) * DOLLAR // NICKEL) * NICKEL
        )
        turn = number % (len(GROUPS) + options)
        if group is None and turn == len(GROUPS):
            symbols.append(
                Symbol(name, kind="option", penny=draws.chance(50), prev_close=money(3 * DOLLAR))
            )
        else:
            chosen = cast(Group, group or GROUPS[::-1][turn])
            symbols.append(
                Symbol(name, chosen, 1 if draws.chance(50) else 2, prev_close=money(close))
            )
    return symbols


class SimulatedFlow(NamedTuple):
    """A source with traders for every symbol. `gap` is the mean time between a symbol's steps."""

    seed: int
    gap: int = 100 * MILLISECOND
    stress: bool = False
    # On a server, the team whose orders they are.
    team: str = ""
    most_inputs: int = NEVER
    # The clock stops here, and whatever is left is sent at once.
    last_time: int = NEVER

    def play(self, session: Session) -> Iterator[int]:
        seed, prefix = str(self.seed), ""
        if self.team:  # after a restart the traders are new ones, with ids of their own
            done = session.sourced
            seed, prefix = f"{seed} {done}", f"{self.team}:{done}-" if done else f"{self.team}:"
        flows = [
            Flow(session.cluster, state, seed, session.now, self.gap, self.stress, prefix)
            for state in session.states
        ]
        session.listeners.append(lambda symbol, events: flows[symbol].note(events))
        turns = sorted((flow.next_time, symbol) for symbol, flow in enumerate(flows))
        while session.sourced < self.most_inputs:
            time, symbol = turns[0]
            yield min(time, self.last_time)
            steps = flows[symbol].steps()
            # Part of a sweep would be a false ISO.
            if session.sourced + len(steps) <= self.most_inputs:
                for verb, words in steps:
                    session.feed_step(verb, words)
            heapq.heapreplace(turns, (flows[symbol].next_time, symbol))


class Flow:
    def __init__(
        self,
        cluster: Cluster,
        state: MarketState,
        seed: str,
        start: int,
        mean_gap: int,
        stress: bool,
        prefix: str,
    ) -> None:
        security = state.security
        self._draws = Draws(f"{seed} {security.name}")
        self._state = state
        self._latest: dict[str, OrderEvent] = {}
        self._traders = Traders(
            self._draws, cluster, state, self._latest, f"{prefix}{security.name}-"
        )
        self._weighted = self._traders.weighted()
        # Whole microseconds, which every reader of the tables can hold.
        self._gap = max(mean_gap * 200 // (100 - _BURST_PERCENT) // MICROSECOND, 1)
        self._burst = min(_BURST_MICROSECONDS, self._gap // 10 + 1)
        self._anchor = self._traders.fair
        self._stress = stress
        self._to_mend: list[Step] = []
        self.next_time = start + self._draws.between(1, self._gap) * MICROSECOND

    def note(self, events: list[Event]) -> None:
        for event in events:
            if isinstance(event, OrderEvent) and event.status and not event.parent:
                self._latest[event.order] = event
        if len(self._latest) > _MOST_REMEMBERED:
            self._traders.forget_finished()

    def steps(self) -> list[Step]:
        """What is sent at `next_time`, which then moves on."""
        draws, traders = self._draws, self._traders
        now = self.next_time
        longest = self._burst if draws.chance(_BURST_PERCENT) else self._gap
        self.next_time += draws.between(1, longest) * MICROSECOND
        self._wander()
        steps = (self._stress and self._mishap()) or traders.tidy_up()
        # Only on a quiet tape is what the SIP has also what a user could know.
        if (
            not steps
            and draws.chance(3)
            and all(q.time + _QUIET < now for q in self._state.quotes.values())
        ):
            steps = traders.sweeper()
        while not steps:
            steps = draws.pick(self._weighted)()
        return steps

    def _wander(self) -> None:
        draws, traders = self._draws, self._traders
        if draws.chance(12):
            homeward = 55 if traders.fair < self._anchor else 45
            tick = self._state.security.tick(traders.fair)
            traders.fair = max(traders.fair + (tick if draws.chance(homeward) else -tick), 4 * tick)

    def _mishap(self) -> list[Step]:
        draws, traders = self._draws, self._traders
        if self._to_mend and draws.chance(8):
            return [self._to_mend.pop(0)]
        if not draws.chance(0.6):
            return []
        name = self._state.security.name
        kind = draws.pick(("outage", "outage", "halt", "jump", "jump"))
        if kind == "jump":
            # Far enough to reach the bands and the short-sale breaker.
            traders.fair = self._anchor * draws.between(84, 112) // 100
            return []
        if kind == "halt":
            self._to_mend.append(("resume", name))
            return [("halt", name)]
        venue = draws.pick(traders.books + traders.away)
        self._to_mend.append(("up", venue))
        return [("down", venue)]
