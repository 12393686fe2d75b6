"""Independent tasks, run in this process or on Ray's workers."""

from __future__ import annotations

import itertools
import logging
import os
import pickle
import time
from collections.abc import Callable, Iterator, Sequence
from types import ModuleType
from typing import Any, NamedTuple, TypeVar

from nmsim.inputs.errors import InputError, PlacementError
from nmsim.inputs.uris import WithAccess
from nmsim.runtime.stalls import ended_if_stalled

Item = TypeVar("Item")
Result = TypeVar("Result")

RETRIES = 3
# In seconds: how long a cluster may have no CPU, as while its autoscaler starts the first node.
MOST_WAIT_FOR_CPUS = 900.0
_QUIET_WAIT = 10.0
_LOOK_EVERY = 0.5
# Tasks that wait are the demand by which the autoscaler grows a cluster.
_MOST_QUEUED = 2048
_log = logging.getLogger("nmsim")


class Workers(NamedTuple):
    """Neither: in this process. An address alone: as many as that cluster has CPUs."""

    most: int | None = None
    ray_address: str | None = None

    def on_ray(self) -> bool:
        return bool(self.most or self.ray_address)


class Pool:
    """One job's use of Ray, which is started when it is first needed.

    After an error the other tasks end with this process. They are not cancelled, because Ray
    aborts a driver that cancels a task just as it finishes.
    """

    def __init__(self, workers: Workers, modules: Sequence[ModuleType] = ()) -> None:
        """`modules` are sent to the workers, which may be unable to import them."""
        self.workers = workers
        self.start_seconds = 0.0
        # The most tasks that have been able to run at once.
        self.used = 0
        self._modules = modules
        self._ray: Any = None
        self._no_cpus_since = 0.0
        self._told_of_wait = False

    def run(
        self,
        function: Callable[[Item], Result],
        items: Sequence[Item],
        while_waiting: Callable[[list[int]], None] = lambda _: None,
    ) -> Iterator[tuple[int, Result]]:
        """Each item's place and result, as they come. `while_waiting` gets those not yet done."""
        ray = self._start(function, len(items))
        shared = self._put(function)
        remote = ray.remote(num_cpus=1, max_retries=RETRIES)(_attempt)
        name = getattr(function, "func", function).__name__
        waiting = enumerate(items)
        running: dict[Any, int] = {}
        try:
            while True:
                room = (self.workers.most or _MOST_QUEUED) - len(running)
                for place, item in itertools.islice(waiting, room):
                    running[remote.options(name=name).remote(shared, item)] = place
                if not running:
                    return
                self._count_cpus(len(running))
                for call in ray.wait(list(running), timeout=_LOOK_EVERY)[0]:
                    if isinstance(result := ray.get(call), InputError | PlacementError):
                        raise result
                    yield running.pop(call), result
                while_waiting(list(running.values()))
        except ray.exceptions.RayError as error:
            if isinstance(error, ray.exceptions.WorkerCrashedError | ray.exceptions.NodeDiedError):
                cause = f"a task's worker died {RETRIES + 1} times (Ray's logs say if it stalled)"
                raise PlacementError(f"{cause}; run the same command again to resume") from None
            cause = "a task failed on Ray; mend the cause and run again to resume"
            raise PlacementError(f"{cause}: {error}") from None

    def _start(self, function: object, tasks: int) -> Any:
        if self._ray is None:
            from nmsim.runtime.local_ray import connect

            began, most = time.perf_counter(), self.workers.most or 0
            # Ray starts a process for each CPU at once, whether or not it will have work.
            cpus = min(most, max(tasks, os.cpu_count() or 1, 16))
            ray = self._ray = connect(self.workers.ray_address, cpus=cpus)
            for module in self._modules:
                ray.cloudpickle.register_pickle_by_value(module)
            if not self.workers.ray_address:
                ready, shared = ray.remote(num_cpus=1)(_ready), self._put(function)
                calls = [ready.remote(shared) for _ in range(min(cpus, tasks))]
                ray.wait(calls, num_returns=len(calls), timeout=60)
            self.start_seconds = time.perf_counter() - began
        return self._ray

    def _put(self, function: object) -> Any:
        try:
            return self._ray.put(WithAccess(function))
        except (TypeError, pickle.PicklingError) as error:
            raise InputError(
                "your code cannot be sent to the workers; open files, locks and the like belong "
                f"in on_start, not in the module ({str(error).splitlines()[0]})"
            ) from None

    def _count_cpus(self, running: int) -> None:
        if self.used >= running and not self.workers.ray_address:
            return
        cpus, now = int(self._ray.cluster_resources().get("CPU", 0)), time.monotonic()
        self.used = max(self.used, min(cpus, running))
        self._no_cpus_since = 0 if cpus else self._no_cpus_since or now
        waited = now - (self._no_cpus_since or now)
        if waited > MOST_WAIT_FOR_CPUS:
            raise PlacementError(
                f"that Ray cluster has had no CPU for {MOST_WAIT_FOR_CPUS / 60:g} minutes; "
                "add a worker node, and run the same command again to resume"
            )
        if waited > _QUIET_WAIT and not self._told_of_wait:
            self._told_of_wait = True
            _log.warning("the Ray cluster has no CPU; waiting for a worker node to join")


def _ready(function: object) -> None:
    """Unpickling the function makes a worker import what it needs."""


def _attempt(function: Callable[[Any], Any], item: Any) -> Any:
    """An error that we expect is returned, since raising would bury its message."""
    try:
        with ended_if_stalled():
            return function(item)
    except (InputError, PlacementError) as error:
        return error
    except OSError as error:  # such as for want of credentials
        return PlacementError(f"a worker could not use a file: {error}")


def map_tasks(
    function: Callable[[Item], Result], items: Sequence[Item], workers: Workers
) -> list[Result]:
    """The results in order."""
    if not workers.on_ray() or not items:
        return list(map(function, items))
    found = dict(Pool(workers).run(function, items))
    return [found[place] for place in range(len(items))]
