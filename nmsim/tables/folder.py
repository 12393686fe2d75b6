"""A run folder, on any file system that pyarrow opens. It is finished once it has a summary."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from pyarrow import fs

import nmsim_core
from nmsim.inputs.cluster import Cluster
from nmsim.inputs.errors import InputError
from nmsim.inputs.uris import concealed, is_uri, open_uri
from nmsim.inputs.values import date_of, money
from nmsim.tables import FORMAT, durable
from nmsim.tables.schema import SERIES, TABLES
from nmsim_core.model.security import Security
from nmsim_core.model.times import clock

SUMMARY = "summary.json"
GRID = "grid.parquet"
# It lists the run folders within its own.
EXPERIMENT = "experiment.json"
# Its presence is what marks unfinished tables as ours to replace, so it is no common name.
WORK = "_nmsim_work"
# Where new tables wait while a finished run is still in their place.
_WAITING = f"{WORK}/tables"
_OLD_SUMMARY = f"{WORK}/old-summary.json"
_PART = re.compile(r"part-\d+\.parquet")
# The local files that this process has made and not yet synced.
_unsynced: set[str] = set()


class RunFolder:
    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.name = concealed(os.fspath(path))
        if not self.name:
            raise InputError("a run folder needs a name")
        if is_uri(self.name):
            self.uri = self.name
            self.filesystem, self.root = open_uri(self.name)
        else:
            self.uri = self.root = os.path.abspath(os.path.expanduser(self.name))
            self.filesystem = fs.LocalFileSystem()
        # There an object appears whole and is safe once it is closed, and needs no folder.
        self._on_s3 = self.filesystem.type_name == "s3"
        self._on_disk = self.filesystem.type_name == "local" and not durable.is_scratch(self.root)

    def path(self, name: str) -> str:
        return f"{self.root.rstrip('/')}/{name}"

    def has(self, name: str) -> bool:
        return bool(self.filesystem.get_file_info(self.path(name)).type != fs.FileType.NotFound)

    def create(self, name: str) -> Any:
        if self._on_disk:
            _unsynced.add(self.path(name))
        return self._create(name)

    def _create(self, name: str) -> Any:
        if not self._on_s3:
            self.filesystem.create_dir(self.path(name).rpartition("/")[0])
        return self.filesystem.open_output_stream(self.path(name), compression=None)

    def sync(self) -> None:
        """Put on the disk the files that this process has made here, which must be closed."""
        root = self.path("")
        made = [path for path in sorted(_unsynced) if path.startswith(root)]
        names = [path.removeprefix(root) for path in made]
        self._sync(*names, *durable.folders_above(names))
        _unsynced.difference_update(made)

    def _sync(self, *names: str) -> None:
        if self._on_disk:
            durable.sync(map(self.path, names))

    def create_part(self, table: str, part: int) -> Any:
        name = f"{table}/part-{part:05d}.parquet"
        return self.create(f"{_WAITING}/{name}" if self.has(SUMMARY) else name)

    def parts(self, table: str) -> list[str]:
        """The names of a table's files. Any other in its folder is the user's."""
        return sorted(filter(_PART.fullmatch, self._names_in(table)))

    def _names_in(self, name: str) -> list[str]:
        if self.filesystem.get_file_info(self.path(name)).type != fs.FileType.Directory:
            return []
        found = self.filesystem.get_file_info(fs.FileSelector(self.path(name)))
        return [each.base_name for each in found]

    def open(self, name: str) -> Any:
        return self.filesystem.open_input_file(self.path(name))

    def write_json(self, name: str, value: object, lasting: bool = True) -> None:
        """Whole or not at all. If `lasting`, it vouches for the files that this process made here
        before it: no power cut leaves it without them."""
        text = json.dumps(value, indent=1, default=str).encode() + b"\n"
        draft = name if self._on_s3 else f"{WORK}/{name.replace('/', '-')}.new"
        with self._create(draft) as file:
            file.write(text)
        if lasting:
            self.sync()
            self._sync(draft)
        if draft != name:
            self.filesystem.move(self.path(draft), self.path(name))

    def read_json(self, name: str) -> Any:
        with self.open(name) as file:
            return json.loads(file.read())

    def remove(self, *names: str) -> None:
        for name in names:
            kind = self.filesystem.get_file_info(self.path(name)).type
            if kind == fs.FileType.Directory:
                self.filesystem.delete_dir(self.path(name))
            elif kind == fs.FileType.File:
                self.filesystem.delete_file(self.path(name))

    def check_free(self, force: bool) -> None:
        """Only what nmsim wrote is ever replaced, and a finished run only when asked."""
        kind = self.filesystem.get_file_info(self.root).type
        if kind == fs.FileType.File:
            raise InputError(f"{self.name} is a file, not a folder")
        if self.has(SUMMARY):
            self.summary()
            if not force:
                how = "--force (in Python, force=True)"
                raise InputError(f"{self.name} holds a finished run; replace it with {how}")
        elif not self.has(WORK) and (taken := [name for name in TABLES if self.has(name)]):
            raise InputError(f"{self.name} has a {taken[0]} of its own; choose another folder")

    def clear(self) -> None:
        """Make way for a new run. A finished one stays until `finish`."""
        with self.preparing():
            pass

    @contextmanager
    def preparing(self) -> Iterator[None]:
        """As `clear`, around the reading of the input. If that fails, it leaves nothing."""
        existed = self.has("")
        if self.has(WORK) and not self.has(SUMMARY):
            self._remove_tables()  # of another run, which never finished
        self.remove(WORK)
        try:
            yield
        except BaseException:
            self.remove(WORK if existed else "")
            raise
        self.filesystem.create_dir(self.path(WORK))

    def finish(self, summary: dict[str, Any]) -> None:
        """Replaces the run that was there. If this is interrupted, it can be done again."""
        tables = (*TABLES, SERIES)
        self.sync()
        if self.has(SUMMARY):
            self.filesystem.move(self.path(SUMMARY), self.path(_OLD_SUMMARY))
            self._sync(WORK, "")
        if self.has(_OLD_SUMMARY):
            self._remove_tables()
            self.remove(_OLD_SUMMARY)
            self._sync(WORK)
        for table in tables:
            for part in self.parts(f"{_WAITING}/{table}"):
                self.filesystem.create_dir(self.path(table))
                name = f"{table}/{part}"
                self.filesystem.move(self.path(f"{_WAITING}/{name}"), self.path(name))
        if self._on_disk:  # those that other processes wrote too
            self._sync(*(f"{table}/{part}" for table in tables for part in self.parts(table)))
            self._sync(*tables, "")
            durable.sync(durable.folders_above([self.root]))
        self.write_json(SUMMARY, summary)
        self._sync("")
        self.remove(WORK)

    def discard(self) -> None:
        """Remove the run, and the folder too unless it has files of the user's."""
        self._remove_tables()
        self.remove(SUMMARY, WORK)
        if not self._names_in(""):
            self.remove("")

    def _remove_tables(self) -> None:
        for table in (*TABLES, SERIES):
            if parts := self.parts(table):
                self.remove(*(f"{table}/{part}" for part in parts))
                if not self._names_in(table):
                    self.remove(table)

    def summary(self) -> dict[str, Any]:
        if not self.has(SUMMARY):
            if self.has(GRID):
                raise InputError(f"{self.name} holds a grid; give one of the run folders in it")
            state = "has not finished" if self.has(WORK) else "is not a run folder"
            raise InputError(f"{self.name} {state}")
        try:
            summary: dict[str, Any] = self.read_json(SUMMARY)
            found = int(summary["format"])
            summary["digest"]
        except (ValueError, KeyError, TypeError):
            raise InputError(f"{self.name}/{SUMMARY} is not the summary of a run") from None
        if found > FORMAT:
            raise InputError(
                f"{self.name}: this nmsim reads run formats up to {FORMAT}, not {found}"
            )
        return summary


def describe_run(
    kind: str,
    cluster: Cluster,
    securities: Iterable[Security],
    latency_changes: Iterable[tuple[int, int, int, int]] = (),
    **facts: object,
) -> dict[str, Any]:
    """The summary: the figures in `facts`, and all that an audit needs to know of the market."""
    names, network = cluster.names(), cluster.network()
    return {
        "format": FORMAT,
        "nmsim": nmsim_core.__version__,
        "kind": kind,
        "warnings": [],
        "accounts": {},
        **facts,
        "edition": cluster.edition,
        "order_protection": cluster.order_protection,
        "symbols": {
            each.name: {
                "kind": "option" if each.option else "stock",
                "group": each.group,
                "tier": each.tier,
                "listing": names[each.listing],
                "prev_close": money(each.prev_close) if each.prev_close else None,
                "round_lot": each.round_lot,
                "fixed_round_lot": bool(each.fixed_lot),
                "half_penny": each.half_penny,
                "penny": each.penny_class,
            }
            for each in securities
        },
        "venues": {
            venue.name: {
                "rulebook": venue.rulebook,
                "fees": {"add": money(venue.add_fee), "remove": money(venue.remove_fee)},
                "default_fees": not venue.own_fees,
                "auction_fee": money(venue.auction_fee),
            }
            for venue in cluster.venues
        },
        "latency": {
            "default": cluster.default_latency,
            "jitter": cluster.jitter,
            "links": {
                f"{names[sender]} {names[to]}": link.latency
                for sender, links in enumerate(network.links)
                for to, link in enumerate(links)
                if link.latency != cluster.default_latency
            },
            "changes": [
                {
                    "from": names[sender],
                    "to": names[to],
                    "latency": latency,
                    "time": f"{date_of(time)} {clock(time)}",
                }
                for sender, to, latency, time in latency_changes
            ],
        },
    }
