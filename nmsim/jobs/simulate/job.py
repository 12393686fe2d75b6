"""A whole simulated day, from before the opening to the close, divided by symbol like a replay."""

from __future__ import annotations

import functools
import time
from collections.abc import Callable
from typing import Any

import msgspec

from nmsim.inputs.cluster import Cluster, Symbol
from nmsim.inputs.errors import InputError
from nmsim.inputs.values import DEFAULT_DATE, Date
from nmsim.jobs.by_symbol import ShardResult, balance, run_shards
from nmsim.jobs.engine_build import suggest_compiling
from nmsim.jobs.fingerprint import fingerprint_of
from nmsim.jobs.progress import progress_bar
from nmsim.jobs.simulate.flow import SimulatedFlow, invent_symbols
from nmsim.jobs.users import Users
from nmsim.runtime.embedded import Embedded
from nmsim.runtime.tasks import Pool, Workers
from nmsim.session.session import Session
from nmsim.strategy.user_code import NO_CODE, UserCode
from nmsim.tables.folder import WORK, RunFolder, describe_run
from nmsim.tables.writer import TableWriter
from nmsim_core.model.events import Event
from nmsim_core.model.times import CLOSING, DAY, MINUTE, OPENING

MIDNIGHT = Date.parse(DEFAULT_DATE)
START = MIDNIGHT + OPENING - 10 * MINUTE
_SPAN = CLOSING - OPENING + 10 * MINUTE
_PLAN = f"{WORK}/plan.json"
_TOLD_EVERY = 4096
# A simulated step takes as long as so many recorded rows.
_ROWS_A_STEP = 5


class Simulation(msgspec.Struct, frozen=True):
    cluster: Cluster
    symbols: int
    events: int
    seed: int
    group: str | None = None
    stress: bool = False


def simulate(
    asked: Simulation,
    folder: RunFolder,
    workers: Workers,
    force: bool = False,
    code: UserCode = NO_CODE,
) -> dict[str, Any]:
    began = time.perf_counter()
    cluster = asked.cluster
    if not cluster.nodes(option=False):
        raise InputError("the cluster has no venue that trades stocks")
    folder.check_free(force)
    fingerprint = fingerprint_of(asked, [], [code])
    resumed = folder.has(_PLAN) and folder.read_json(_PLAN)["fingerprint"] == fingerprint
    if not resumed:
        folder.clear()
        folder.write_json(_PLAN, {"fingerprint": fingerprint})
    symbols = invent_symbols(
        asked.symbols, asked.seed, asked.group, bool(cluster.nodes(option=True))
    )
    each, extra = divmod(asked.events, asked.symbols)
    sizes = [each + (number < extra) for number in range(asked.symbols)]
    shards = [
        (
            [(symbols[number], sizes[number]) for number in members],
            sum(sizes[number] for number in members),
        )
        for members in balance(sizes, code.shared)
    ]
    suggest_compiling(asked.events * _ROWS_A_STEP)
    with progress_bar("simulating", asked.events) as advance:
        totals = run_shards(
            functools.partial(_play_shard, asked=asked, code=code),
            shards,
            folder,
            Pool(workers, code.modules()),
            advance,
        )
    summary = describe_run(
        "simulation",
        cluster,
        map(cluster.security, symbols),
        input_events=asked.events,
        **totals.facts(began),
        **code.described(),
        warnings=totals.warnings(),
        resumed=resumed,
        seed=asked.seed,
        stress=asked.stress,
    )
    folder.finish(summary)
    return summary


def _play_shard(
    folder: RunFolder,
    part: int,
    shard: list[tuple[Symbol, int]],
    progress: Callable[[int], None],
    asked: Simulation,
    code: UserCode,
) -> ShardResult:
    writer = TableWriter(folder, part, asked.cluster.names())
    result = ShardResult()
    session: Session

    def write(symbol: int, events: list[Event]) -> None:
        writer.add(session.states[symbol].security.name, events)

    def count(verb: str, words: object) -> None:
        if not session.sourced % _TOLD_EVERY:
            progress(_TOLD_EVERY)

    for together in [shard] if code.shared else [[each] for each in shard]:
        symbols, events = [symbol for symbol, _ in together], sum(size for _, size in together)
        runtime = Embedded(asked.cluster, code.router_choice())
        session = Session(asked.cluster, runtime, symbols, START)
        session.listeners.append(write)
        session.on_step = count
        users = Users(code, session, START, writer) if code.strategy else None
        play_day(session, asked.seed, events, asked.stress)
        if users is not None:
            users.finish(result)
        progress(events % _TOLD_EVERY)
    result.digests, result.rows = writer.close(), writer.rows
    return result


def play_day(session: Session, seed: int, events: int, stress: bool) -> None:
    # Chance may carry the last few past the close, but never into another day.
    last = MIDNIGHT + DAY - MINUTE
    gap = _SPAN * len(session.states) // max(events, 1)
    session.play(SimulatedFlow(seed, gap, stress, "", events, last))
    session.advance(MIDNIGHT + DAY - 1)
