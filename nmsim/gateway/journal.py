"""The server's inputs on disk, written before they are acknowledged.

The file is `MAGIC`, a format number, and then records: the payload's length, a CRC of that length,
a CRC of all the payloads so far, and the payload: msgpack and a newline. The first record is the
`Setup`; each later one is a list of entries. The running CRC shows a record that is missing or out
of place. The length's own CRC, and the newline, keep damage from being taken for a torn tail.
"""

from __future__ import annotations

import contextlib
import fcntl
import logging
import os
import struct
import threading
import zlib
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any, BinaryIO

import msgpack
import msgspec
from msgspec.structs import replace

from nmsim.inputs.cluster import Cluster, Symbol, VenueConfig
from nmsim.inputs.errors import InputError
from nmsim.inputs.symbols import normalise_symbol
from nmsim_core.model.times import DAY

FILE = "journal.bin"
MAGIC = b"NMSIM-JOURNAL\n"
FORMAT = 1
# How a `Setup`'s source begins if it is a model.
MODEL_SOURCE = "simulated model"

_PREAMBLE = MAGIC + struct.pack("<H", FORMAT)
_HEADER = struct.Struct("<III")
_END = b"\n"
_sync = getattr(os, "fdatasync", os.fsync)
_log = logging.getLogger("nmsim")

# (kind, the market's time, details...); `ServedMarket._redo` lists the kinds.
Entry = tuple[Any, ...]


class Setup(msgspec.Struct, frozen=True):
    """All that decides what a journal's entries lead to."""

    cluster: Cluster
    symbols: tuple[Symbol, ...]
    start: int
    # What plays under the market, in words, so that a restart can insist on the same.
    source: str = ""
    # Each recording's name, and the fingerprint of the rows taken from it.
    recordings: tuple[tuple[str, int], ...] = ()
    # Made up when the market first starts, so that clients can tell it from any other.
    id: str = ""
    # Does its recording decide halts, bands and auctions? In the first release's journals, no.
    recorded: bool = False
    # A user's router: its name, and a checksum of its file.
    router: str = ""

    def opens(self) -> int:
        """A recording's first rows must be on their way before `start`, to arrive on time."""
        cluster = self.cluster
        longest = max([cluster.default_latency, *(link[2] for link in cluster.links)])
        early = 4 * (longest + cluster.jitter) if self.recorded else 0
        return self.start - min(early, self.start % DAY)

    def differences(self, other: Setup) -> list[str]:
        if other.recorded and not self.recorded:
            other = self._as_first_released(other)
        names = {
            "default_latency": "latency",
            "links": "latency",
            "jitter": "latency",
            "seed": "latency",
        }
        ignored = ("runtime", "ray_address", "symbols", "venues", "aliases")
        changed = [
            names.get(key, key)
            for key in Cluster.__struct_fields__
            if key not in ignored and getattr(self.cluster, key) != getattr(other.cluster, key)
        ]
        changed += ["venues"] if _terms(self.cluster) != _terms(other.cluster) else []
        changed += ["symbols"] if _respelt(self.symbols) != _respelt(other.symbols) else []
        changed += [
            key
            for key in ("start", "source", "router")
            if getattr(self, key) != getattr(other, key)
        ]
        changed += [
            f"the rows taken from {name}"
            for (name, was), now in zip(self.recordings, other.recordings, strict=False)
            if name == now[0] and was != now[1]
        ]
        return list(dict.fromkeys(changed))

    def _as_first_released(self, other: Setup) -> Setup:
        """Today's readers take more from the same files, so only their names can be compared."""
        files, their_files = ([name for name, _ in each.recordings] for each in (self, other))
        terms, their_terms = (
            [replace(symbol, listing=None, round_lot=None) for symbol in _respelt(each.symbols)]
            for each in (self, other)
        )
        if files != their_files or terms != their_terms:
            return other
        # It goes on with the venues that it had then, and without a fill model.
        venues = [
            _as_it_was(theirs, mine)
            for mine, theirs in zip(self.cluster.venues, other.cluster.venues, strict=False)
        ]
        cluster = replace(other.cluster, venues=tuple(venues), fills="")
        return replace(self, cluster=cluster, start=other.start)


def _respelt(symbols: tuple[Symbol, ...]) -> list[Symbol]:
    """The first release kept the hyphen in `BRK-B`."""
    return [replace(each, name=normalise_symbol(each.name)) for each in symbols]


def _as_it_was(now: VenueConfig, then: VenueConfig) -> VenueConfig:
    if now.stands_in():
        now = replace(now, rulebook=then.rulebook)
    return now if now.own_fees else replace(now, add_fee=then.add_fee, remove_fee=then.remove_fee)


def _terms(cluster: Cluster) -> list[tuple[str, str, int, int]]:
    return [(each.name, each.rulebook, each.add_fee, each.remove_fee) for each in cluster.venues]


def journal_file(path: str) -> str | None:
    """The journal that `path` is or holds, if it does."""
    file = os.path.join(path, FILE) if os.path.isdir(path) else path
    with contextlib.suppress(OSError), open(file, "rb") as opened:
        if opened.read(len(MAGIC)) == MAGIC:
            return file
    return None


def is_first_release(folder: str) -> bool:
    """Does it hold a journal that was begun before recordings had a say in the market's state?"""
    path = journal_file(folder)
    if path is None:
        return False
    with open(path, "rb") as file:
        setup = Reader(path, file).setup
    return setup is not None and not setup.recorded


class Reader:
    def __init__(self, path: str, file: BinaryIO) -> None:
        self._path = path
        self._file = file
        # Where the last whole record ends, and the running CRC there.
        self.end = 0
        self.crc = 0
        self._records = self._read()
        first = next(self._records, None)
        self.setup = None if first is None else msgspec.msgpack.decode(first, type=Setup)

    def entries(self) -> Iterator[Entry]:
        for record in self._records:
            yield from msgpack.unpackb(record, use_list=True)

    def _read(self) -> Iterator[bytes]:
        preamble = self._file.read(len(_PREAMBLE))
        begun = preamble != _PREAMBLE and _PREAMBLE.startswith(preamble.rstrip(b"\0"))
        if begun and self._only_zeros_follow():
            return
        if not preamble.startswith(MAGIC):
            raise InputError(f"{self._path} is not an nmsim journal")
        if preamble != _PREAMBLE:
            found = int.from_bytes(preamble[len(MAGIC) :], "little")
            raise InputError(
                f"{self._path}: this nmsim reads journal formats up to {FORMAT}, not {found}"
            )
        while len(header := self._file.read(_HEADER.size)) == _HEADER.size:
            start = self._file.tell() - _HEADER.size
            length, length_crc, crc = _HEADER.unpack(header)
            if zlib.crc32(header[:4]) != length_crc:
                # Had its first eight bytes all been written, they would agree.
                if any(header[7:]) or not self._only_zeros_follow():
                    raise self._damaged(start)
                return
            payload = self._file.read(length)
            if len(payload) < length:
                return
            if zlib.crc32(payload, self.crc) != crc:
                if not payload.endswith(b"\0") or not self._only_zeros_follow():
                    raise self._damaged(start)
                return
            self.end, self.crc = self._file.tell(), crc
            yield payload.removesuffix(_END)

    def _only_zeros_follow(self) -> bool:
        """A power cut can leave the file longer than what was written, and zeroed."""
        return not any(any(block) for block in iter(lambda: self._file.read(1 << 16), b""))

    def _damaged(self, at: int) -> InputError:
        return InputError(
            f"{self._path} is damaged: the record at byte {at} fails its checksum, or does not "
            f"follow from the one before. Nothing was changed; a copy of its first {at} bytes is "
            "a sound journal of what came before"
        )


class Journal:
    """Read its `entries` to the end, and then `commit` more."""

    def __init__(self, folder: str, setup: Setup) -> None:
        if os.path.isfile(folder):
            raise InputError(f"{folder} is a file; --journal takes the folder that holds {FILE}")
        os.makedirs(folder, exist_ok=True)
        self.path = os.path.join(folder, FILE)
        self._crc = 0
        self._disk = ThreadPoolExecutor(1, "nmsim-journal")
        self._descriptor = os.open(self.path, os.O_RDWR | os.O_CREAT | os.O_APPEND, 0o600)
        try:
            fcntl.flock(self._descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            os.close(self._descriptor)
            raise InputError(f"{self.path} is in use by another server") from None
        try:
            self.setup = self._stored(setup) or setup
        except BaseException:
            self.close()
            raise

    def _stored(self, asked: Setup) -> Setup | None:
        with open(self.path, "rb") as file:
            stored = Reader(self.path, file).setup
        if stored is not None and (changed := stored.differences(asked)):
            raise InputError(
                f"{self.path} was written with another cluster file, recording or options "
                f"({', '.join(changed)} changed); start with the same ones, or a new journal"
            )
        return stored

    def entries(self) -> Iterator[Entry]:
        with open(self.path, "rb") as file:
            reader = Reader(self.path, file)
            yield from reader.entries()
        torn = os.fstat(self._descriptor).st_size - reader.end
        if torn:
            _log.warning("%s: cut a torn tail of %d bytes, never acknowledged", self.path, torn)
            os.ftruncate(self._descriptor, reader.end)
        self._crc = reader.crc
        if reader.setup is None:
            self._write(_PREAMBLE + self._record(msgspec.msgpack.encode(self.setup)), True)
            folder = os.open(os.path.dirname(self.path), os.O_RDONLY)
            os.fsync(folder)
            os.close(folder)

    def commit(self, entries: list[Entry], to_disk: bool) -> int:
        """Raises OSError if it cannot. Without `to_disk` it survives a kill, not a power cut."""
        record = self._record(msgpack.packb(entries))
        self._write(record, to_disk)
        return len(record)

    @contextlib.contextmanager
    def committing(self, entries: list[Entry]) -> Iterator[int]:
        """`commit`, with the block's work done while the disk does its own."""
        size = self.commit(entries, to_disk=False)
        # Wait for the thread to begin, or it would first wait for the interpreter lock.
        begun = threading.Event()

        def sync() -> None:
            begun.set()
            _sync(self._descriptor)

        synced = self._disk.submit(sync)
        begun.wait()
        yield size
        synced.result()

    def close(self) -> None:
        self._disk.shutdown()
        os.close(self._descriptor)

    def _write(self, data: bytes, to_disk: bool) -> None:
        left = memoryview(data)
        while left:
            left = left[os.write(self._descriptor, left) :]
        if to_disk:
            _sync(self._descriptor)

    def _record(self, packed: bytes) -> bytes:
        payload = packed + _END
        self._crc = zlib.crc32(payload, self._crc)
        length = struct.pack("<I", len(payload))
        return _HEADER.pack(len(payload), zlib.crc32(length), self._crc) + payload
