"""Ray, by symbol: each worker runs the whole embedded market for some symbols.

A shard writes its own files and then a note that it is done, so running it again is harmless.
That is all that retrying a dead worker's shard, or resuming an interrupted run, takes.
"""

from __future__ import annotations

import gc
import heapq
import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

import msgspec

from nmsim.errors import InputError, PlacementError
from nmsim.tables.folder import WORK, RunFolder
from nmsim.tables.writer import combine

_MOST_SHARDS = 4096
_RETRIES = 3
_EVENTS_A_SHARD = 250_000


class ShardResult(msgspec.Struct):
    digests: dict[str, str] = msgspec.field(default_factory=dict)
    rows: dict[str, int] = msgspec.field(default_factory=dict)
    counts: dict[str, int] = msgspec.field(default_factory=dict)
    bad_rows: list[str] = msgspec.field(default_factory=list)


# Given the folder, the shard's number, the shard, and something to tell of each event played.
Task = Callable[[RunFolder, int, Any, Callable[[int], None]], ShardResult]


class Workers(NamedTuple):
    """Neither: in this process. An address alone: as many as that cluster has CPUs."""

    most: int | None = None
    ray_address: str | None = None

    def on_ray(self) -> bool:
        return bool(self.most or self.ray_address)


class Totals(NamedTuple):
    digest: str
    rows: dict[str, int]
    counts: dict[str, int]
    bad_rows: list[str]
    workers: int
    ray_start_seconds: float

    def facts(self, began: float) -> dict[str, Any]:
        """For the summary."""
        return {
            "digest": self.digest,
            "seconds": round(time.perf_counter() - began - self.ray_start_seconds, 3),
            "ray_start_seconds": round(self.ray_start_seconds, 3),
            "workers": self.workers,
            "rows": self.rows,
        }


def balance(sizes: Sequence[int]) -> list[list[int]]:
    """Symbols, by number, in shards of about equal size: the largest first, to the least full."""
    wanted = max(1, min(len(sizes), sum(sizes) // _EVENTS_A_SHARD + 1, _MOST_SHARDS))
    if len(sizes) > 1 and sum(sizes) >= _EVENTS_A_SHARD // 50:
        wanted = max(wanted, min(len(sizes), 4))
    shards: list[tuple[int, int, list[int]]] = [(0, place, []) for place in range(wanted)]
    for symbol in sorted(range(len(sizes)), key=lambda symbol: -sizes[symbol]):
        size, place, members = shards[0]
        members.append(symbol)
        heapq.heapreplace(shards, (size + sizes[symbol], place, members))
    return [sorted(members) for _, _, members in sorted(shards, key=lambda s: -s[0]) if members]


def run_shards(
    task: Task,
    shards: Sequence[tuple[Any, int]],
    folder: RunFolder,
    workers: Workers,
    progress: Callable[[int], None],
) -> Totals:
    """`shards` pairs each with its number of events, largest first."""
    results: list[ShardResult] = []
    todo = []
    for part, (shard, size) in enumerate(shards):
        if folder.has(_note(part)):
            results.append(msgspec.convert(folder.read_json(_note(part)), ShardResult))
            progress(size)
        else:
            todo.append((part, shard, size))
    count, starting = 0, 0.0
    if workers.on_ray():
        count, starting = _on_ray(task, todo, folder, workers, progress, results)
    else:
        results += [_run(task, folder, part, shard, progress) for part, shard, _ in todo]
    rows: Counter[str] = Counter()
    counts: Counter[str] = Counter()
    for result in results:
        rows.update(result.rows)
        counts.update(result.counts)
    digests = {symbol: digest for result in results for symbol, digest in result.digests.items()}
    bad_rows = sorted(row for result in results for row in result.bad_rows)
    return Totals(combine(digests), dict(rows), dict(counts), bad_rows, count, starting)


def _note(part: int) -> str:
    return f"{WORK}/done-{part}.json"


@contextmanager
def _rare_collections() -> Iterator[None]:
    """The engine makes millions of objects and next to no cycles."""
    before = gc.get_threshold()
    gc.set_threshold(200_000, 20, 100)
    try:
        yield
    finally:
        gc.set_threshold(*before)


def _run(
    task: Task, folder: RunFolder, part: int, shard: Any, progress: Callable[[int], None]
) -> ShardResult:
    with _rare_collections():
        result = task(folder, part, shard, progress)
    folder.write_json(_note(part), msgspec.to_builtins(result))
    return result


def replay_shard(task: Task, uri: str, part: int, shard: Any) -> ShardResult | InputError:
    """The Ray task. Bad input is returned, since raising it would bury the message."""
    try:
        return _run(task, RunFolder(uri), part, shard, lambda events: None)
    except InputError as error:
        return error


def _ready() -> None:
    """Unpickling this makes a worker import the engine."""


def _on_ray(
    task: Task,
    todo: list[tuple[int, Any, int]],
    folder: RunFolder,
    workers: Workers,
    progress: Callable[[int], None],
    results: list[ShardResult],
) -> tuple[int, float]:
    from nmsim.runtime.local_ray import connect

    began = time.perf_counter()
    ray = connect(workers.ray_address, cpus=workers.most)
    cpus = int(ray.cluster_resources().get("CPU", 0))
    if not cpus:
        raise PlacementError("that Ray cluster has no CPU to run a shard on")
    count = min(workers.most or cpus, cpus)
    ray.get([ray.remote(_ready).remote() for _ in range(min(count, len(todo)))])
    starting = time.perf_counter() - began
    remote = ray.remote(num_cpus=1, max_retries=_RETRIES)(replay_shard)
    shared, waiting = ray.put(task), todo[::-1]
    running: dict[Any, int] = {}
    try:
        while waiting or running:
            while waiting and len(running) < count:
                part, shard, size = waiting.pop()
                running[remote.remote(shared, folder.uri, part, shard)] = size
            for call in ray.wait(list(running), timeout=1)[0]:
                result = ray.get(call)
                if isinstance(result, InputError):
                    raise result
                results.append(result)
                progress(running.pop(call))
    except ray.exceptions.WorkerCrashedError:
        raise PlacementError(
            f"a shard's worker died {_RETRIES + 1} times; run the same command again to resume"
        ) from None
    finally:
        for call in running:
            ray.cancel(call, force=True)
    return count, starting
