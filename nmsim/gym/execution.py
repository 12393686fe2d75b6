from __future__ import annotations

import datetime
import math
import os
from collections.abc import Sequence
from typing import Any

import gymnasium
import numpy as np
from numpy.typing import NDArray

from nmsim.gym.markets import Modelled, Recorded
from nmsim.inputs.cluster import load_cluster
from nmsim.inputs.errors import FieldError, InputError
from nmsim.inputs.schema import field, one_of
from nmsim.inputs.values import Count, Duration, Moment, Shares, money
from nmsim.jobs.models.trial import Trial
from nmsim_core.model.calendar import that_day
from nmsim_core.model.events import OPEN, Event, OrderEvent
from nmsim_core.model.prices import present
from nmsim_core.model.security import GROUPS
from nmsim_core.model.times import CLOSING, MILLISECOND, MINUTE, OPENING, SECOND

Path = str | os.PathLike[str]
Array = NDArray[np.float32]

_MOST_BPS = 10_000.0
_MOST_LOTS = 20.0  # as a logarithm
# What is left at the end is swept so many times, so far apart. Any rest is charged this much of
# the price beyond the worst quote that those sweeps met.
_LAST_SWEEPS = 30
_BETWEEN_SWEEPS = SECOND
_PENALTY = 0.01


class ExecutionEnv(gymnasium.Env[Array, Array]):
    """Buy or sell `qty` shares within `duration`, in `steps` decisions. See docs/models.md."""

    def __init__(
        self,
        model: Path | None = None,
        files: Path | Sequence[Path] | None = None,
        *,
        symbol: str | None = None,
        side: str = "buy",
        qty: int = 5_000,
        start: str | datetime.time = "10:00",
        duration: str | datetime.timedelta = "5m",
        steps: int = 30,
        venues: Sequence[str] | None = None,
        group: str | None = None,
        date: str | datetime.date | None = None,
        cluster: Path | None = None,
    ) -> None:
        if model is not None and files is not None:
            raise InputError("give a model or files, not both")
        if date is not None and files is None:
            raise FieldError("it chooses a recording's day; a model has its own", "date")
        if side not in ("buy", "sell"):
            raise FieldError(one_of(side, ("buy", "sell"), "side"), "side")
        if group not in (None, *GROUPS):
            raise FieldError(one_of(group, GROUPS, "group"), "group")
        self._buy, self._qty = side == "buy", field("qty", Shares.parse, qty)
        self._start = field("start", Moment.parse, start)
        self._duration = field("duration", Duration.parse, duration)
        self._steps = field("steps", Count.parse, steps)
        if not 0 < self._steps * 10 * MILLISECOND <= self._duration:
            raise FieldError("give at least one, and at most one for every 10ms", "steps")
        self._market: Modelled | Recorded
        if files is None:
            self._market = Modelled(model or "small", symbol, load_cluster(cluster), group)
        else:
            paths = [files] if isinstance(files, str | os.PathLike) else files
            named = [os.fspath(each) for each in paths]
            self._market = Recorded(named, symbol, load_cluster(cluster), group, date)
        end = self._start + self._duration
        if self._start <= OPENING or end + MINUTE > that_day(CLOSING, self._market.midnight):
            raise FieldError("start after the open, and end a minute before the close", "start")
        self._market.check(self._start, end)
        self.venues = self._chosen(venues)
        count = len(self.venues)
        self.action_space = gymnasium.spaces.Box(0, 1, (2 * count,), np.float32)
        low = [0, 0, -_MOST_BPS, -_MOST_BPS, *[0] * (3 * count)]
        high = [1, 1, _MOST_BPS, _MOST_BPS, *[_MOST_LOTS] * (2 * count), *[1] * count]
        self.observation_space = gymnasium.spaces.Box(
            np.array(low, np.float32), np.array(high, np.float32)
        )
        self._step = self._steps

    def _chosen(self, venues: Sequence[str] | None) -> list[str]:
        known = self._market.venues
        names = known if venues is None else [venues] if isinstance(venues, str) else venues
        chosen = list(dict.fromkeys(str(name).upper() for name in names))
        for name in chosen or [""]:
            if name not in known:
                raise FieldError(one_of(name, known, "venue"), "venues")
        return chosen

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Array, dict[str, Any]]:
        super().reset(seed=seed)
        trial = self._market.open(int(self.np_random.integers(1 << 61)), self._start, self._buy)
        if (arrival := trial.midpoint()) is None:
            raise FieldError("the market has no bid or no offer then", "start")
        self._trial: Trial = trial
        self._arrival, self._began = arrival, trial.session.now
        self._step, self._charged = 0, 0.0
        # By venue, the latest report of the order that rests there.
        self._resting: dict[int, OrderEvent] = {}
        self._nodes = [trial.session.cluster.names().index(name) for name in self.venues]
        trial.session.listeners.append(self._hear)
        return self._observation(), self._info()

    def step(self, action: Array) -> tuple[Array, float, bool, bool, dict[str, Any]]:
        if self._step >= self._steps:
            raise InputError("no episode is under way; call reset")
        parts = np.asarray(action, np.float64)
        if parts.shape != self.action_space.shape or not np.isfinite(parts).all():
            raise FieldError(f"expected {2 * len(self.venues)} numbers from 0 to 1", "action")
        parts = parts.clip(0, 1)
        self._act([float(each) for each in parts / max(parts.sum(), 1)])
        self._step += 1
        session = self._trial.session
        session.advance(self._began + self._duration * self._step // self._steps)
        penalty = self._finish() if self._step == self._steps else 0.0
        if self._trial.filled() == self._qty:
            self._step = self._steps
        cost = self._trial.shortfall(self._arrival) + self._trial.ledger.fees + penalty
        reward = (self._charged - cost) * 10_000 / (self._qty * self._arrival)
        self._charged, over = cost, self._step == self._steps
        info = self._info() | ({"warnings": self._market.warnings()} if over else {})
        return self._observation(), reward, over, False, info

    def close(self) -> None:
        self._market.close()

    def _hear(self, symbol: int, events: list[Event]) -> None:
        for event in events:
            own = isinstance(event, OrderEvent) and event.order in self._trial.own
            if own and isinstance(event, OrderEvent) and event.status:
                if event.status == OPEN and not event.instructions.immediate:
                    self._resting[event.node] = event
                elif not event.instructions.immediate:
                    self._resting.pop(event.node, None)

    def _act(self, parts: list[float]) -> None:
        """Cancels are answered before anything is sent, so it never trades more than `qty`."""
        trial, count = self._trial, len(self.venues)
        left = self._qty - trial.filled()
        shares = [int(part * left + 1e-6) for part in parts]
        near, _ = self._touch()
        for node, wanted in zip(self._nodes, shares[count:], strict=True):
            order = self._resting.get(node)
            if order is not None and (order.price != near or not 0 < order.leaves <= wanted):
                trial.cancel(order.order)
        trial.await_answers()
        free = self._qty - trial.filled() - sum(each.leaves for each in self._resting.values())
        near, far = self._touch()
        for place, wanted in enumerate(shares):
            takes, venue = place < count, place % count
            price, qty = far if takes else near, min(wanted, free)
            if qty > 0 and present(price) and (takes or self._nodes[venue] not in self._resting):
                trial.send(self.venues[venue], qty, price, tif="ioc" if takes else "day")
                free -= qty
        trial.await_answers()

    def _touch(self) -> tuple[int, int]:
        nbbo = self._trial.state.nbbo
        return (nbbo.bid, nbbo.ask) if self._buy else (nbbo.ask, nbbo.bid)

    def _finish(self) -> float:
        """Gives the charge for what could not be traded, so that waiting is never free."""
        trial, sign, worst = self._trial, 1 if self._buy else -1, 0.0
        for order in list(self._resting.values()):
            trial.cancel(order.order)
        trial.await_answers()
        for _ in range(_LAST_SWEEPS):
            if trial.filled() == self._qty:
                break
            trial.sweep(self._qty - trial.filled())
            trial.await_answers()
            if present(far := self._touch()[1]):
                worst = max(worst, sign * (far - self._arrival))
            if trial.filled() < self._qty:
                trial.session.advance(trial.session.now + _BETWEEN_SWEEPS)
        return (self._qty - trial.filled()) * (worst + _PENALTY * self._arrival)

    def _observation(self) -> Array:
        trial, state = self._trial, self._trial.state
        sign, middle = 1 if self._buy else -1, trial.midpoint()
        spread = state.nbbo.ask - state.nbbo.bid if middle else math.inf
        values = [
            1 - trial.filled() / self._qty,
            1 - self._step / self._steps,
            10_000 * spread / self._arrival,
            10_000 * sign * ((middle or self._arrival) / self._arrival - 1),
        ]
        near, far = self._touch()
        for bid, price in ((not self._buy, far), (self._buy, near)):
            for node in self._nodes:
                quote = state.quotes.get(node)
                size = quote.size(bid) if quote and quote.price(bid) == price else 0
                values.append(math.log1p(size / state.security.round_lot))
        for node in self._nodes:
            values.append(self._resting[node].leaves / self._qty if node in self._resting else 0)
        space: Any = self.observation_space
        clipped: Array = np.clip(values, space.low, space.high).astype(np.float32)
        return clipped

    def _info(self) -> dict[str, Any]:
        ledger = self._trial.ledger
        return {
            "filled": self._trial.filled(),
            "value": money(abs(ledger.cash)),
            "fees": money(ledger.fees),
            "arrival_price": money(round(self._arrival)),
        }
