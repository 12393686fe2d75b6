"""Shares the parsing of recordings among workers: a file each, or a span of a large file.

The result is always that of reading the files one after another. Whatever cannot be shown to be
so is read again in a larger piece.
"""

from __future__ import annotations

import contextlib
import copy
import dataclasses
import logging
import os
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from nmsim.feeds.feed import Feed
from nmsim.feeds.formats import join_parts
from nmsim.feeds.spans import Span, spans_of
from nmsim.inputs.errors import InputError, PlacementError
from nmsim.jobs.progress import progress_bar
from nmsim.jobs.replay.kept_parses import KeptParses, Stamp, stamps_of
from nmsim.jobs.replay.parsing import FileParser, Parsed
from nmsim.runtime.tasks import Pool
from nmsim.tables.folder import WORK, RunFolder

# Less than this is parsed before a worker could be asked.
LEAST_BYTES = 1 << 20
_log = logging.getLogger("nmsim")

# For each feed of a group, its spans.
Result = list[list[Parsed]]


class Spooling(NamedTuple):
    folder: RunFolder
    pool: Pool | None = None
    kept: KeptParses | None = None


class _Group(NamedTuple):
    """Files that must be read in turn by one process, with their places among the inputs."""

    places: list[int]
    feeds: list[Feed]
    stamps: list[Stamp]


class _Task(NamedTuple):
    group: _Group
    span: Span | None = None


def parse_all(
    feeds: Sequence[Feed], parser: FileParser, spooling: Spooling
) -> tuple[FileParser, Result]:
    """The parser as the files leave it, and what came of each file."""
    folder, pool, kept = spooling
    if kept is not None or (pool is not None and pool.workers.on_ray()):
        groups, after = _groups(feeds), copy.deepcopy(parser)
        found: dict[int, list[Parsed]] = {}
        for group, result in zip(groups, _parse_apart(groups, parser, spooling), strict=True):
            found |= zip(group.places, result, strict=True)
        files = [found[place] for place in range(len(feeds))]
        if all(after.adopt(parsed) for spans in files for parsed in spans):
            return after, files
        _log.warning(
            "the files name unknown venues or spell symbols differently, so they are read again, "
            "in turn and by this process"
        )
    joined = enumerate(join_parts(feeds))
    return parser, [[parser.parse(feed, folder, f"input-{place}")] for place, feed in joined]


def _groups(feeds: Sequence[Feed]) -> list[_Group]:
    groups: dict[int, _Group] = {}
    for place, feed in enumerate(join_parts([copy.copy(each) for each in feeds])):
        key = id(feed if feed.joined_by is None else feed.joined_by)
        group = groups.setdefault(key, _Group([], [], []))
        group.places.append(place)
        group.feeds.append(feed)
        group.stamps.extend(stamps_of(feed))
    return list(groups.values())


def _parse_apart(groups: list[_Group], parser: FileParser, spooling: Spooling) -> list[Result]:
    folder, pool, kept = spooling
    keys = [kept.key(each.feeds, each.stamps, parser) if kept else "" for each in groups]
    results = [
        kept.take(key, folder, group.places) if kept else None
        for key, group in zip(keys, groups, strict=True)
    ]
    todo = [at for at, result in enumerate(results) if result is None]
    size = sum(stamp.size for at in todo for stamp in groups[at].stamps)
    if pool is not None and pool.workers.on_ray() and size >= LEAST_BYTES:
        parsed = _on_workers([groups[at] for at in todo], parser, folder, pool)
        done = dict(zip(todo, parsed, strict=True))
    else:
        done = {}
    for at, found in done.items():  # before any error, which then costs only its own file
        if kept is not None and isinstance(found, list):
            kept.keep(keys[at], folder, found)
    for at in todo:
        if isinstance(found := done.get(at), InputError):
            raise found
        # A file that no worker can see is read here.
        results[at] = result = found or _parse(parser, folder, _Task(groups[at]))
        if kept is not None and not found:
            kept.keep(keys[at], folder, result)
    return [result for result in results if result is not None]


def _on_workers(
    groups: list[_Group], parser: FileParser, folder: RunFolder, pool: Pool
) -> list[Result | InputError | None]:
    folder.write_json(f"{WORK}/parsing.json", True)  # by which a worker knows the folder
    work = partial(_parse_on_worker, parser, folder.uri, os.getcwd())
    plans: list[list[Span | None]] = [
        [*(spans_of(group.feeds[0]) if len(group.feeds) == 1 else [])] or [None] for group in groups
    ]
    done: dict[tuple[int, Span | None], Result | InputError | None] = {}
    while todo := [
        (at, span) for at, plan in enumerate(plans) for span in plan if (at, span) not in done
    ]:
        tasks = [_Task(groups[at], span) for at, span in todo]
        with progress_bar("reading", len(tasks), unit="") as advance:
            for place, (result,) in pool.run(work, tasks):
                done[todo[place]] = result
                advance(1)
        plans = [_mended(plan, [done[at, span] for span in plan]) for at, plan in enumerate(plans)]
    results: list[Result | InputError | None] = []
    for at, plan in enumerate(plans):
        found = [done[at, span] for span in plan]
        spans = [each[0][0] for each in found if isinstance(each, list)]
        results.append(found[0] if plan == [None] else [spans])
    return results


def _mended(
    plan: list[Span | None], results: list[Result | InputError | None]
) -> list[Span | None]:
    """The same spans if they can be trusted apart; otherwise fewer and longer ones."""
    spans = [span for span in plan if span is not None]
    parts = [each[0][0] for each in results if isinstance(each, list)]
    # Only a whole file's reader knows a line's number, and how often to warn.
    if len(parts) < len(spans) or any(each.input.bad_rows or each.input.warnings for each in parts):
        return [None]
    starts: list[int] = []
    carried: dict[str, int] = {}
    latest: dict[str, tuple[int, int]] = {}
    for place, part in enumerate(parts[: len(spans)]):
        start = place
        for symbol, rows in part.stocks.items():
            where, time = latest.get(symbol, (place, 0))
            start = min(
                start, carried.get(symbol, place), where if rows.first_row < time else place
            )
            latest[symbol] = place, max(time, rows.last)
        starts = [*(each for each in starts if each <= start), *[place] * (start == place)]
        carried |= dict.fromkeys(part.carried - carried.keys(), place)
    ends = [*starts[1:], len(spans)]
    joined = [
        (spans[first][0], spans[end - 1][1]) for first, end in zip(starts, ends, strict=False)
    ]
    return [*joined] if len(joined) > 1 else [None]


def _parse(parser: FileParser, folder: RunFolder, task: _Task) -> Result:
    parser, result = copy.deepcopy(parser), []
    for place, feed in zip(task.group.places, task.group.feeds, strict=True):
        file = f"input-{place}"
        if task.span is not None:
            feed.options = dataclasses.replace(feed.options, span=task.span)
            file += "-{}-{}".format(*task.span)
        result.append([parser.parse(feed, folder, file)])
    folder.sync()  # the driver's plan will vouch for these files
    return result


def _parse_on_worker(
    parser: FileParser, uri: str, cwd: str, task: _Task
) -> tuple[Result | InputError | None]:
    """In a tuple, so that an error waits its turn. None if this host lacks the driver's files."""
    folder = RunFolder(uri)
    if not folder.has(WORK):
        raise PlacementError(f"a worker cannot see {folder.name}; every node must reach --out")
    with contextlib.chdir(cwd if os.path.isdir(cwd) else "."):
        try:
            if task.group.stamps != [each for feed in task.group.feeds for each in stamps_of(feed)]:
                return (None,)
        except (InputError, OSError):
            return (None,)
        try:
            return (_parse(parser, folder, task),)
        except InputError as error:
            return (error,)
