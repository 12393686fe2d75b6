"""Ray, by symbol: each worker runs the whole embedded market for some symbols.

A shard writes its own files and then a note that it is done, so running it again is harmless.
That is all that retrying a dead worker's shard, or resuming an interrupted run, takes.
"""

from __future__ import annotations

import gc
import heapq
import logging
import time
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any, NamedTuple

import msgspec

from nmsim.inputs.errors import PlacementError
from nmsim.jobs.engine_build import suggest_compiling
from nmsim.jobs.progress import is_shown
from nmsim.runtime.tasks import Pool
from nmsim.tables.folder import WORK, RunFolder
from nmsim.tables.writer import combine

_MOST_SHARDS = 4096
_EVENTS_A_SHARD = 250_000
_TOLD_EVERY = 0.5  # seconds
_MOST_WATCHED = 16  # with more workers, shards end often enough to move the bar
_log = logging.getLogger("nmsim")


class ShardResult(msgspec.Struct):
    digests: dict[str, str] = msgspec.field(default_factory=dict)
    rows: dict[str, int] = msgspec.field(default_factory=dict)
    counts: dict[str, int] = msgspec.field(default_factory=dict)
    bad_rows: list[str] = msgspec.field(default_factory=list)
    warnings: list[dict[str, Any]] = msgspec.field(default_factory=list)
    accounts: dict[str, dict[str, Any]] = msgspec.field(default_factory=dict)


# Given the folder, the shard's number, the shard, and something to tell of each event played.
Task = Callable[[RunFolder, int, Any, Callable[[int], None]], ShardResult]


class Totals(NamedTuple):
    """Of some shards, in the order of their numbers."""

    results: list[ShardResult]
    workers: int
    ray_start_seconds: float

    def counts(self) -> Counter[str]:
        return _added(each.counts for each in self.results)

    def bad_rows(self) -> list[str]:
        return sorted((row for each in self.results for row in each.bad_rows), key=_by_line)

    def warnings(self) -> list[dict[str, Any]]:
        """One that is about no symbol comes from every symbol's instance, and is kept once."""
        found: dict[tuple[str, str, str], dict[str, Any]] = {}
        for warning in (warning for each in self.results for warning in each.warnings):
            found.setdefault((warning["kind"], warning["symbol"], warning["message"]), warning)
        return list(found.values())

    def facts(self, began: float) -> dict[str, Any]:
        """For the summary."""
        results = self.results
        return {
            "digest": combine(
                {key: hash for each in results for key, hash in each.digests.items()}
            ),
            "seconds": round(time.perf_counter() - began - self.ray_start_seconds, 3),
            "ray_start_seconds": round(self.ray_start_seconds, 3),
            "workers": self.workers,
            "rows": dict(_added(each.rows for each in results)),
            "accounts": dict(sorted(item for each in results for item in each.accounts.items())),
        }


def _added(counts: Iterable[dict[str, int]]) -> Counter[str]:
    total: Counter[str] = Counter()
    for each in counts:
        total.update(each)
    return total


def balance(sizes: Sequence[int], together: bool = False) -> list[list[int]]:
    """Symbols, by number, in shards of about equal size: the largest first, to the least full."""
    if together:
        return [list(range(len(sizes)))]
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
    pool: Pool,
    progress: Callable[[int], None],
) -> Totals:
    """`shards` pairs each with its number of events, largest first."""
    results: dict[int, ShardResult] = {}
    todo = []
    for part, (shard, size) in enumerate(shards):
        if folder.has(_note(part)):
            results[part] = msgspec.convert(folder.read_json(_note(part)), ShardResult)
            progress(size)
        else:
            todo.append((part, shard, size))
    suggest_compiling(sum(size for _, _, size in todo))
    if pool.workers.on_ray() and todo:
        results |= _on_ray(task, todo, folder, pool, progress)
    else:
        results |= {part: _run(task, folder, part, shard, progress) for part, shard, _ in todo}
    return Totals([results[part] for part in range(len(shards))], pool.used, pool.start_seconds)


def _by_line(row: str) -> list[str]:
    return [part.zfill(12) for part in row.split(":")]


def _note(part: int) -> str:
    return f"{WORK}/done-{part}.json"


@contextmanager
def rare_collections() -> Iterator[None]:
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
    with rare_collections():
        result = task(folder, part, shard, progress)
    folder.write_json(_note(part), msgspec.to_builtins(result))
    return result


def replay_shard(task: Task, uri: str, watched: bool, work: tuple[int, Any]) -> ShardResult:
    """On a worker."""
    part, shard = work
    try:
        folder = RunFolder(uri)
        if not folder.has(WORK):
            raise PlacementError(f"a worker cannot see {uri}; every node must reach --out")
        progress = _ShardProgress(folder, part, watched)
        _log.addHandler(progress)
        try:
            return _run(task, folder, part, shard, progress)
        finally:
            _log.removeHandler(progress)
    except OSError as error:
        raise PlacementError(f"a worker could not use {uri}: {error}") from None


class _ShardProgress(logging.Handler):
    """A shard tells its progress and its log through the run folder, which costs no actor."""

    def __init__(self, folder: RunFolder, part: int, watched: bool) -> None:
        super().__init__(logging.WARNING)
        self._logged = f"{WORK}/logged-{part}.json"
        self._repeated = ""
        self._folder = folder
        self._name = f"{WORK}/played-{part}.json"
        self._watched = watched
        self._events = 0
        self._told = time.monotonic()

    def __call__(self, events: int) -> None:
        self._events += events
        if self._watched and time.monotonic() > self._told + _TOLD_EVERY:
            self._folder.write_json(self._name, self._events, lasting=False)
            self._told = time.monotonic()

    def emit(self, record: logging.LogRecord) -> None:
        self._folder.write_json(self._logged, record.getMessage(), lasting=False)

    def repeat_log(self) -> None:
        """For the driver."""
        if self._folder.has(self._logged):
            before, self._repeated = self._repeated, self._folder.read_json(self._logged)
            if self._repeated != before:
                _log.warning("%s", self._repeated)

    def advance(self, ended_at: int | None = None) -> int:
        """For the driver: how many more events have been played since it last asked."""
        before = self._events
        if ended_at is not None:
            self._events = ended_at
        elif self._watched and self._folder.has(self._name):
            self._events = max(before, self._folder.read_json(self._name))
        return self._events - before


def _on_ray(
    task: Task,
    todo: list[tuple[int, Any, int]],
    folder: RunFolder,
    pool: Pool,
    progress: Callable[[int], None],
) -> dict[int, ShardResult]:
    watched, looked = is_shown(), time.monotonic()
    reporters = [_ShardProgress(folder, part, watched) for part, _, _ in todo]

    def look(unfinished: list[int]) -> None:
        nonlocal looked
        if time.monotonic() > looked + _TOLD_EVERY:
            for place in unfinished[:_MOST_WATCHED]:
                progress(reporters[place].advance())
                reporters[place].repeat_log()
            looked = time.monotonic()

    results, play = {}, partial(replay_shard, task, folder.uri, watched)
    for place, result in pool.run(play, [(part, shard) for part, shard, _ in todo], look):
        part, _, size = todo[place]
        results[part] = result
        progress(reporters[place].advance(size))
        reporters[place].repeat_log()
    return results
