"""Snapshots' files. docs/journal.md has their format."""

from __future__ import annotations

import contextlib
import itertools
import os
import re
import struct
import zlib
from typing import Any, NamedTuple

import msgspec

from nmsim.gateway.storage.segments import Position
from nmsim.inputs.errors import InputError
from nmsim.inputs.values import date_of
from nmsim.tables import durable

FOLDER = "snapshots"
MAGIC = b"NMSIM-SNAPSHOT\n"
FORMAT = 1
_PREAMBLE = struct.Struct(f"<{len(MAGIC)}sHI")
_NAME = re.compile(r"(\d{8})-(\d{4}-\d\d-\d\d)\.bin(\.old)?")
# Ends the name of one whose store has been lost. It can still begin a day's replay.
WITHOUT_STORE = ".old"
_DRAFT = "unfinished"
_LATEST_KEPT = 2


class Damaged(Exception):
    pass


class Snapshot(msgspec.Struct, frozen=True):
    market: str
    time: int
    # Of the journal, and of the store.
    position: Position
    marks: tuple[int, ...]
    # Each kind of record's fields; and the records, as `graph.pack` gives them.
    layout: dict[str, list[str]]
    server: bytes
    # For each symbol, by node.
    nodes: list[dict[int, bytes]]
    horizon: int


class Listed(NamedTuple):
    number: int
    date: str
    path: str


def listed(folder: str) -> list[Listed]:
    """Of a journal's folder, the latest first."""
    within = os.path.join(folder, FOLDER)
    names = os.listdir(within) if os.path.isdir(within) else []
    found = filter(None, map(_NAME.fullmatch, sorted(names, reverse=True)))
    return [Listed(int(each[1]), each[2], os.path.join(within, each[0])) for each in found]


def read(path: str, market_id: str) -> Snapshot:
    with open(path, "rb") as file:
        preamble, data = file.read(_PREAMBLE.size), file.read()
    if len(preamble) < _PREAMBLE.size or not preamble.startswith(MAGIC):
        raise Damaged("it is not a snapshot")
    _, version, crc = _PREAMBLE.unpack(preamble)
    if zlib.crc32(data, version) != crc:
        raise Damaged("it fails its checksum")
    if version > FORMAT:
        raise InputError(f"{path}: this nmsim reads snapshot formats up to {FORMAT}, not {version}")
    snapshot = msgspec.msgpack.decode(data, type=Snapshot)
    if snapshot.market != market_id:
        raise Damaged("it is of another market")
    return snapshot


def write(folder: str, snapshot: Snapshot) -> str:
    """Whole or not at all. The latest few are kept, and the last of each day."""
    within, earlier = os.path.join(folder, FOLDER), listed(folder)
    number = earlier[0].number + 1 if earlier else 1
    path = os.path.join(within, f"{number:08d}-{date_of(snapshot.time)}.bin")
    data, draft = msgspec.msgpack.encode(snapshot), os.path.join(within, _DRAFT)
    os.makedirs(within, exist_ok=True)
    try:
        with open(draft, "wb", opener=_private) as file:
            file.writelines([_PREAMBLE.pack(MAGIC, FORMAT, zlib.crc32(data, FORMAT)), data])
        durable.sync([draft])
        os.rename(draft, path)
    finally:
        with contextlib.suppress(FileNotFoundError):
            os.remove(draft)
    durable.sync([within, folder])
    for later, each in list(itertools.pairwise(listed(folder)))[_LATEST_KEPT - 1 :]:
        if each.date == later.date:
            os.remove(each.path)
    return path


def _private(path: Any, flags: int) -> int:
    return os.open(path, flags, 0o600)
