"""A whole replay: parse the files once, divide the symbols, play the shards, write the summary."""

from __future__ import annotations

import functools
import sys
import time
from collections.abc import Callable, Collection, Sequence
from decimal import Decimal
from typing import Any

import msgspec
from msgspec.structs import replace

from nmsim.feeds.feed import ORDER_FLOW
from nmsim.feeds.paths import data_files, stored_files
from nmsim.inputs.cluster import Cluster, Switches, Symbol
from nmsim.inputs.errors import FieldError, InputError
from nmsim.inputs.input_file import split_member
from nmsim.inputs.values import date_of
from nmsim.inputs.venue_codes import VENUES
from nmsim.inputs.yamlfile import check_local
from nmsim.jobs.by_symbol import ShardResult, Totals, balance, run_shards
from nmsim.jobs.fingerprint import fingerprint_of
from nmsim.jobs.progress import progress_bar
from nmsim.jobs.replay.input_checks import check_nbbo_alone, check_not_empty
from nmsim.jobs.replay.input_facts import idle_times, input_ends
from nmsim.jobs.replay.intake import Intake
from nmsim.jobs.replay.kept_parses import KeptParses
from nmsim.jobs.replay.orders_file import OrdersFile
from nmsim.jobs.replay.parse_tasks import Spooling
from nmsim.jobs.replay.selection import Selection
from nmsim.jobs.replay.shard import FILLS_ON, Plan, Shard, play_shard
from nmsim.jobs.replay.spellings import Spellings, under_both_names
from nmsim.results.describe import describe_warning
from nmsim.runtime.tasks import Pool, Workers
from nmsim.strategy.user_code import NO_CODE, UserCode
from nmsim.tables.folder import GRID, SUMMARY, WORK, RunFolder, describe_run
from nmsim_core.model.fills import QUEUE
from nmsim_core.model.times import DAY, clock

_PREPARED = f"{WORK}/plan.json"
_READERS_COUNT = (
    *("restored_orders", "corrected_trades", "cancelled_trades", "cancelled_quotes"),
    *("trade_breaks", "routed_trades", "unknown_quote_conditions", "stale_orders"),
    *("fractional_trades", "duplicate_messages", "other_instruments"),
)


class Replay(msgspec.Struct, frozen=True):
    """What was asked for. With the files themselves, it decides every event."""

    paths: tuple[str, ...]
    cluster: Cluster
    selection: Selection = Selection()
    group: str | None = None
    orders: str | None = None
    depth: int = 0
    # Those of the command line. A cluster file may name symbols that are not in this replay.
    half_penny: tuple[str, ...] = ()
    fills: str = QUEUE
    order_book: bool = True
    # A folder in which parsed input is kept.
    parsed: str | None = None


class _Prepared(msgspec.Struct):
    fingerprint: str
    plan: Plan
    shards: list[Shard]


def replay(
    asked: Replay,
    folder: RunFolder,
    workers: Workers,
    force: bool = False,
    code: UserCode = NO_CODE,
) -> dict[str, Any]:
    if folder.has(GRID) and not folder.has(SUMMARY):
        raise InputError(f"{folder.name} holds a grid; give a single run another folder")
    folder.check_free(force)
    return replay_each(asked, folder, [(folder, code)], workers)[0]


def replay_each(
    asked: Replay, spooled: RunFolder, runs: Sequence[tuple[RunFolder, UserCode]], workers: Workers
) -> list[dict[str, Any]]:
    """Parse the files once, into `spooled`, and play them for each run. Gives the summaries."""
    began = time.perf_counter()
    check_local(asked.orders or "")
    codes = [code for _, code in runs]
    distinct = {(code.strategy, id(code.router)): code for code in codes}.values()
    pool = Pool(workers, list(dict.fromkeys(each for code in distinct for each in code.modules())))
    recordings = [split_member(path)[0] for path in stored_files(asked.paths)]
    fingerprint = fingerprint_of(asked, [*recordings, asked.orders or ""], codes)
    prepared = _left_unfinished(spooled, fingerprint)
    resumed = prepared is not None
    if prepared is None:
        with spooled.preparing():
            prepared = _prepare(asked, spooled, fingerprint, codes[0], pool)
        for folder, _ in runs:
            if folder is not spooled:
                folder.clear()
        spooled.write_json(_PREPARED, msgspec.to_builtins(prepared))
    shards = [
        ((run, part, shard), sum(stock.rows for stock in shard.stocks))
        for run in range(len(runs))
        for part, shard in enumerate(prepared.shards)
    ]
    task = functools.partial(_play, prepared.plan, [(each.uri, code) for each, code in runs])
    with progress_bar("replaying", sum(size for _, size in shards)) as advance:
        totals = run_shards(task, shards, spooled, pool, advance)
    summaries, count = [], len(prepared.shards)
    for run, (folder, code) in enumerate(runs):
        its_own = totals._replace(results=totals.results[run * count : (run + 1) * count])
        summaries.append(_summary(prepared, its_own, began, resumed=resumed, **code.described()))
        folder.finish(summaries[-1])
    return summaries


def _play(
    plan: Plan,
    runs: list[tuple[str, UserCode]],
    spooled: RunFolder,
    _: int,
    work: tuple[int, int, Shard],
    progress: Callable[[int], None],
) -> ShardResult:
    run, part, shard = work
    uri, code = runs[run]
    try:
        return play_shard(spooled, RunFolder(uri), part, shard, progress, plan, code)
    except InputError as error:
        if len(runs) == 1 or not code.params:
            raise
        setting = ", ".join(f"{name}={value}" for name, value in code.params.items())
        raise InputError(f"with {setting}: {error}") from error


def _summary(prepared: _Prepared, totals: Totals, began: float, **facts: Any) -> dict[str, Any]:
    plan, counts = prepared.plan, totals.counts()
    symbols = sorted(
        (each for shard in prepared.shards for each in shard.symbols), key=lambda s: s.name
    )
    stocks = {
        symbol.name: stock
        for shard in prepared.shards
        for symbol, stock in zip(shard.symbols, shard.stocks, strict=True)
    }
    chosen = plan.selection
    times = [at for stock in stocks.values() for at in (stock.first, stock.last)]
    times = times or idle_times(plan.inputs)
    counted: dict[str, Any] = {
        key: sum(each.counts.get(key, 0) for each in plan.inputs) for key in _READERS_COUNT
    }
    micro_shares = sum(each.counts.get("fractional_micro_shares", 0) for each in plan.inputs)
    return describe_run(
        "replay",
        plan.cluster,
        map(plan.cluster.security, symbols),
        input_events=sum(each.rows for each in plan.inputs),
        **totals.facts(began),
        **facts,
        warnings=_warnings(plan, totals.warnings(), stocks.keys()),
        fills=plan.cluster.fills or None,
        filled_on=[name for name in plan.cluster.names() if counts[FILLS_ON + name]],
        first_day=str(date_of(min(times))),
        last_day=str(date_of(max(times))),
        window={
            "from": clock(chosen.since) if chosen.since else None,
            "to": clock(chosen.until) if chosen.until < DAY else None,
        },
        bad_rows=counts["bad_rows"] + sum(each.bad_rows for each in plan.inputs),
        bad_rows_listed=[*(row for each in plan.inputs for row in each.listed), *totals.bad_rows()],
        unknown_orders=counts["unknown_order_events"]
        + sum(each.unknown_orders for each in plan.inputs),
        rejected_requests=counts["rejected_requests"],
        **counted,
        fractional_shares=f"{Decimal(micro_shares).scaleb(-6).normalize():f}",
        events_before_their_add=counts["events_before_their_add"],
        superseded_quotes=counts["superseded_quotes"],
        superseded_trades=counts["superseded_trades"],
        rounded_rows=counts["rounded_rows"],
        inputs=[
            {"path": each.path, "format": each.format, "rows": each.rows} for each in plan.inputs
        ],
        input_ends={
            name: [
                f"{date_of(end)} {clock(end)}"
                for end in input_ends(plan.inputs, stocks[name], chosen.until)
            ]
            for name in sorted(stocks)
        },
    )


def _warnings(
    plan: Plan, played: list[dict[str, Any]], symbols: Collection[str]
) -> list[dict[str, Any]]:
    """The files' own, and those that playing them gave."""
    of_files = [
        describe_warning(each.kind, each.symbol, each.count, each.first_time, each.message)
        for read in plan.inputs
        for each in read.warnings
        if (plan.cluster.fills or not each.only_with_users)
        and (not each.symbol or each.symbol in symbols)
    ]
    return sorted([*of_files, *played], key=lambda each: (each["symbol"], each["first_time"]))


def take_in(
    asked: Replay, folder: RunFolder, has_users: bool = False, pool: Pool | None = None
) -> tuple[Intake, Cluster, list[Symbol]]:
    """Spool the files. Gives also the market that they need, and their symbols in order."""
    orders = OrdersFile(asked.orders) if asked.orders else None
    spooling = Spooling(folder, pool, KeptParses(asked.parsed) if asked.parsed else None)
    intake = Intake(asked.cluster, asked.selection, spooling, asked.half_penny)
    known = asked.cluster.listed()
    # Its symbols may be listed on a venue that only a recording brings.
    described = orders.symbols(asked.cluster.with_venues(VENUES)) if orders else ()
    known |= {symbol.name: symbol for symbol in described}
    # A master file lists only the spelling with a dot, so the other is the user's own.
    own = [*(each.name for each in described), *(name for name in known if "." not in name)]
    other = dict(asked.cluster.aliases)
    intake.parser.spellings = Spellings(other, [*asked.selection.symbols, *asked.half_penny, *own])
    known = under_both_names(known, other)
    intake.read(data_files(asked.paths, remark=_remark), known, asked.order_book)
    has_users = has_users or _has_orders(asked, intake)
    check_not_empty(intake.inputs, intake.stocks, asked.selection.symbols, has_users)
    check_nbbo_alone(intake.inputs, intake.stocks)
    if intake.unmet:
        raise FieldError(f"no file has a row for {', '.join(sorted(intake.unmet))}", "--half-penny")
    cluster = intake.cluster_for_users(asked.fills) if has_users else intake.cluster()
    if orders is not None:
        with orders.file.at():
            cluster = cluster.with_switches(_unless_set(orders.head, cluster))
        for symbol in described:
            if symbol.name not in intake.stocks:
                raise InputError(f"{asked.orders}: the replay has no row for {symbol.name}")
    symbols = [intake.symbol(known.get(name) or Symbol(name)) for name in sorted(intake.stocks)]
    if asked.group:
        symbols = [
            each if each.kind == "option" else replace(each, group=asked.group) for each in symbols
        ]
    if orders is not None:
        first = intake.first_time()
        rows = orders.rows(cluster, symbols, first - first % DAY, bool(asked.selection.date))
        intake.add_steps(orders.file.path, rows)
    return intake, cluster, symbols


def _has_orders(asked: Replay, intake: Intake) -> bool:
    return bool(asked.orders) or any(each.format == ORDER_FLOW for each in intake.inputs)


def _remark(text: str) -> None:
    print(text, file=sys.stderr)


def _unless_set(head: Switches, cluster: Cluster) -> Switches:
    """The orders file's edition and switches, where the command line has left the default."""
    default = Cluster()
    keys = [
        key for key in Switches.__struct_fields__ if getattr(cluster, key) == getattr(default, key)
    ]
    return Switches(**{key: getattr(head, key) for key in keys})


def _prepare(
    asked: Replay, folder: RunFolder, fingerprint: str, code: UserCode, pool: Pool
) -> _Prepared:
    intake, cluster, symbols = take_in(asked, folder, code.strategy is not None, pool)
    stocks = [intake.stocks[symbol.name] for symbol in symbols]
    shards = [
        Shard([symbols[each] for each in members], [stocks[each] for each in members])
        for members in balance([stock.rows for stock in stocks], code.shared)
    ]
    # Workers get their symbols with their shards; a master file's thousands need not travel.
    has_users = code.strategy is not None or _has_orders(asked, intake)
    plan = Plan(
        replace(cluster, symbols=()), asked.selection, asked.depth, intake.inputs, has_users
    )
    return _Prepared(fingerprint, plan, shards)


def _left_unfinished(folder: RunFolder, fingerprint: str) -> _Prepared | None:
    """The plan of an interrupted run of the same command on the same files."""
    if not folder.has(_PREPARED):
        return None
    found = folder.read_json(_PREPARED)
    if found["fingerprint"] != fingerprint:
        return None
    return msgspec.convert(found, _Prepared, str_keys=True)
