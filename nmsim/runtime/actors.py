"""The actors of one market: one for each venue with a book, and one for the SIP.

The driver keeps each actor's last checkpoint and the rounds since. An actor that has died is
started again and given both, so a rebuild takes no longer late in the day than early.
"""

from __future__ import annotations

import itertools
import logging
import time
import uuid
from typing import Any, Protocol

from nmsim.inputs.errors import PlacementError
from nmsim.runtime.garbage import collect_seldom
from nmsim.runtime.local_ray import connect
from nmsim.runtime.node_group import NodeActor

# Actors go by their node's name. The namespace keeps two programs on one cluster apart.
NAMESPACE = f"nmsim-{uuid.uuid4().hex[:8]}"

CHECKPOINT_ROUNDS = 1000
_CHECKPOINT_BYTES = 4 << 20
_REBUILDS = 5
_NAME_SECONDS = 60
# An actor that takes longer than this is frozen. Each further try of one call gets twice as long.
ANSWER_SECONDS = 10.0
_START_SECONDS = 120.0
_BYTES_A_SECOND = 2 << 20  # of a large checkpoint, at the slowest

_log = logging.getLogger("nmsim")
# Starting an actor takes seconds, so they outlive a market and serve the program's next.
_running: dict[tuple[str, str], Any] = {}
_markets = itertools.count()


class Actors(Protocol):
    def start(self, place: int, method: str, argument: bytes) -> Any:
        """Begin a call of a `NodeActor` method."""

    def finish(self, place: int, call: Any) -> bytes: ...

    def close(self) -> None: ...


class InProcess:
    """The same nodes without Ray. A journal is replayed here, where rounds are cheap."""

    def __init__(self, states: list[bytes]) -> None:
        self._actors = [NodeActor() for _ in states]
        for actor, state in zip(self._actors, states, strict=True):
            actor.restore(0, state, [])

    def start(self, place: int, method: str, argument: bytes) -> Any:
        return getattr(self._actors[place], method)(0, argument)

    def finish(self, place: int, call: Any) -> bytes:
        assert isinstance(call, bytes)
        return call

    def close(self) -> None:
        self._actors = []


class RayNodeActor(NodeActor):
    def __init__(self) -> None:
        super().__init__()
        collect_seldom()


class OnRay:
    def __init__(self, names: list[str], states: list[bytes], ray_address: str | None) -> None:
        self._ray = connect(ray_address)
        self._market = next(_markets)
        driver = self._ray.get_runtime_context().get_worker_id()
        self._keys = [(driver, name) for name in names]
        self._checkpoints = states
        self._rounds: list[list[bytes]] = [[] for _ in names]
        self._logged = [0 for _ in names]
        for place, call in enumerate([self._restore(place) for place in range(len(names))]):
            if self._result(place, call, _START_SECONDS) is None:
                self._rebuild(place)

    def start(self, place: int, method: str, argument: bytes) -> Any:
        return method, argument, getattr(self._actor(place), method).remote(self._market, argument)

    def finish(self, place: int, call: Any) -> bytes:
        method, argument, pending = call
        for attempt in range(_REBUILDS):
            result: bytes | None = self._result(place, pending, ANSWER_SECONDS * 2**attempt)
            if result is not None:
                if method == "round":
                    self._log_round(place, argument)
                return result
            self._rebuild(place)
            pending = self.start(place, method, argument)[2]
        raise PlacementError(f"the actor {self._keys[place][1]} keeps dying")

    def close(self) -> None:
        if self._ray.is_initialized():
            for key in self._keys:
                if key in _running:
                    _running[key].close.remote(self._market)

    def _actor(self, place: int) -> Any:
        key = self._keys[place]
        deadline = time.monotonic() + _NAME_SECONDS
        while key not in _running:
            if time.monotonic() > deadline:
                raise PlacementError(f"Ray has not freed the name of the dead actor {key[1]}")
            try:
                # No whole CPU: five must fit on a laptop. Nobody reads Ray's record of each round.
                remote = self._ray.remote(num_cpus=0, enable_task_events=False)(RayNodeActor)
                _running[key] = remote.options(name=key[1], namespace=NAMESPACE).remote()
            except ValueError as error:
                if "already taken" not in str(error):
                    raise
                time.sleep(0.05)  # Ray has yet to notice that its last holder is dead
        return _running[key]

    def _result(self, place: int, call: Any, seconds: float) -> Any:
        """None if the actor has died or frozen, or has been replaced and lacks this market."""
        seconds += len(self._checkpoints[place]) / _BYTES_A_SECOND
        try:
            return self._ray.get(call, timeout=seconds)
        except self._ray.exceptions.GetTimeoutError:
            _log.warning(
                "%s has not answered in %.0f s, so it is replaced", self._keys[place][1], seconds
            )
            self._ray.kill(_running.pop(self._keys[place]))
            return None
        except self._ray.exceptions.RayActorError:
            self._ray.kill(_running.pop(self._keys[place]))
            return None
        except self._ray.exceptions.RayTaskError as error:
            if isinstance(error.cause, ImportError):
                raise PlacementError(
                    f"nmsim must be installed on every Ray node: {error.cause}"
                ) from None
            raise

    def _restore(self, place: int) -> Any:
        return self._actor(place).restore.remote(
            self._market, self._checkpoints[place], self._rounds[place]
        )

    def _rebuild(self, place: int) -> None:
        name, began = self._keys[place][1], time.perf_counter()
        for _ in range(_REBUILDS):
            if self._result(place, self._restore(place), _START_SECONDS) is not None:
                seconds, rounds = time.perf_counter() - began, len(self._rounds[place])
                _log.warning(
                    "rebuilt %s in %.1f s, from a checkpoint and %d rounds", name, seconds, rounds
                )
                return
        raise PlacementError(
            f"the actor {name} cannot be started; is nmsim installed on every node?"
        )

    def _log_round(self, place: int, batch: bytes) -> None:
        self._rounds[place].append(batch)
        self._logged[place] += len(batch)
        # A large book is checkpointed less often, so that the cost for each order stays the same.
        enough = max(_CHECKPOINT_BYTES, len(self._checkpoints[place]))
        if len(self._rounds[place]) >= CHECKPOINT_ROUNDS or self._logged[place] >= enough:
            self._checkpoints[place] = self.finish(place, self.start(place, "checkpoint", b""))
            self._rounds[place], self._logged[place] = [], 0
