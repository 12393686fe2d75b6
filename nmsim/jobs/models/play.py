"""Whole days of a model, divided by symbol like a replay."""

from __future__ import annotations

import functools
import time
from collections.abc import Callable, Sequence
from typing import Any

import msgspec
from msgspec.structs import replace

from nmsim.inputs.cluster import Cluster, Symbol
from nmsim.inputs.model_file import Model, StockModel
from nmsim.jobs.by_symbol import ShardResult, balance, run_shards
from nmsim.jobs.engine_build import suggest_compiling
from nmsim.jobs.fingerprint import fingerprint_of
from nmsim.jobs.progress import progress_bar
from nmsim.jobs.users import Users
from nmsim.runtime.embedded import Embedded
from nmsim.runtime.tasks import Pool, Workers
from nmsim.session.session import Session
from nmsim.strategy.user_code import NO_CODE, UserCode
from nmsim.tables.batches import Batches
from nmsim.tables.folder import WORK, RunFolder, describe_run
from nmsim.tables.writer import TableWriter
from nmsim.traders.flow import ModelFlow
from nmsim.traders.pace import WHOLE_DAY
from nmsim_core.model.times import DAY, MINUTE, OPENING

_PLAN = f"{WORK}/plan.json"
_START = OPENING - 10 * MINUTE
# Progress is told so many times in a symbol's day.
_STEPS = 40
# Each piece of news, and each taker, causes about so many orders and cancels.
_EVENTS_EACH = 8


class ModelDay(msgspec.Struct, frozen=True):
    """`cluster` is the user's, before the model's venues are added."""

    model: Model
    cluster: Cluster
    seed: int
    group: str | None = None
    # A calibration's days are short.
    length: int = WHOLE_DAY

    def symbols(self) -> list[Symbol]:
        return self.model.listed(self.cluster, self.group)


def events_of(stock: StockModel) -> int:
    """Roughly, in a day."""
    return _EVENTS_EACH * (stock.news + stock.takers.orders)


def play_day(
    asked: ModelDay,
    folder: RunFolder,
    workers: Workers,
    force: bool = False,
    code: UserCode = NO_CODE,
) -> dict[str, Any]:
    folder.check_free(force)
    return play_days([(asked, folder)], folder, workers, code)[0]


def play_days(
    runs: Sequence[tuple[ModelDay, RunFolder]], work: RunFolder, workers: Workers, code: UserCode
) -> list[dict[str, Any]]:
    """Gives the summaries. An interrupted job resumes from what it has noted in `work`."""
    began = time.perf_counter()
    for asked, _ in runs:
        cluster = asked.model.cluster(asked.cluster)
        for symbol in asked.symbols():
            cluster.security(symbol)
    fingerprint = fingerprint_of([asked for asked, _ in runs], [], [code])
    resumed = work.has(_PLAN) and work.read_json(_PLAN)["fingerprint"] == fingerprint
    if not resumed:
        for folder in dict.fromkeys([work, *(folder for _, folder in runs)]):
            folder.clear()
        work.write_json(_PLAN, {"fingerprint": fingerprint})
    by_run = [_shards(asked, folder, code.shared) for asked, folder in runs]
    shards = [shard for its_own in by_run for shard in its_own]
    total = sum(size for _, size in shards)
    suggest_compiling(4 * total)
    with progress_bar("simulating", total) as advance:
        task = functools.partial(_play_shard, code)
        totals = run_shards(task, shards, work, Pool(workers, code.modules()), advance)
    summaries, results = [], iter(totals.results)
    for (asked, folder), its_shards in zip(runs, by_run, strict=True):
        its_own = totals._replace(results=[next(results) for _ in its_shards])
        summaries.append(
            describe_day(
                asked,
                input_events=its_own.counts()["inputs"],
                **its_own.facts(began),
                **code.described(),
                warnings=its_own.warnings(),
                resumed=resumed,
            )
        )
        folder.finish(summaries[-1])
    return summaries


def describe_day(asked: ModelDay, **facts: Any) -> dict[str, Any]:
    cluster = asked.model.cluster(asked.cluster)
    return describe_run(
        "simulation",
        cluster,
        map(cluster.security, asked.symbols()),
        **facts,
        first_day=asked.model.date,
        last_day=asked.model.date,
        seed=asked.seed,
        stress=False,
        model=asked.model.as_data(),
    )


def _shards(asked: ModelDay, folder: RunFolder, together: bool) -> list[tuple[Any, int]]:
    names = list(asked.model.symbols)
    sizes = list(map(events_of, asked.model.symbols.values()))
    # Every shard has every venue, so that their nodes have the same numbers.
    cluster = asked.model.cluster(asked.cluster)
    shards, symbols = [], asked.symbols()
    for part, members in enumerate(balance(sizes, together)):
        day = replace(
            asked,
            model=asked.model.only([names[each] for each in members]),
            cluster=replace(cluster, symbols=tuple(symbols[each] for each in members)),
        )
        shards.append(((day, folder.uri, part), sum(sizes[each] for each in members)))
    return shards


def _play_shard(
    code: UserCode,
    work: RunFolder,
    _: int,
    shard: tuple[ModelDay, str, int],
    progress: Callable[[int], None],
) -> ShardResult:
    asked, uri, part = shard
    folder = RunFolder(uri)
    result = play_symbols(asked, folder, part, progress, code)
    folder.sync()
    return result


def play_symbols(
    asked: ModelDay,
    folder: RunFolder,
    part: int = 0,
    progress: Callable[[int], None] = lambda _: None,
    code: UserCode = NO_CODE,
) -> ShardResult:
    """Write one part of each table."""
    cluster, symbols = asked.model.cluster(asked.cluster), asked.symbols()
    writer, midnight = TableWriter(folder, part, cluster.names()), asked.model.midnight()
    result, start = ShardResult(counts={"inputs": 0}), midnight + _START
    for together in [symbols] if code.shared else [[each] for each in symbols]:
        session = Session(cluster, Embedded(cluster, code.router_choice()), together, start)
        batches = Batches([each.name for each in together], writer.add)
        session.listeners.append(batches.add)
        users = Users(code, session, start, writer) if code.strategy else None
        ModelFlow(asked.model, asked.seed, asked.length).join(session)
        size = sum(events_of(asked.model.symbols[each.name]) for each in together)
        for step in range(1, _STEPS + 1):
            session.advance(midnight + OPENING + asked.length * step // _STEPS)
            progress(size * step // _STEPS - size * (step - 1) // _STEPS)
        if asked.length == WHOLE_DAY:
            session.advance(midnight + DAY - 1)
        if users is not None:
            users.finish(result)
        batches.flush()
        result.counts["inputs"] += session.sourced
    result.digests, result.rows = writer.close(), writer.rows
    return result
