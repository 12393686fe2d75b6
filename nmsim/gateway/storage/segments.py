"""Reads the journal's files. docs/journal.md has their format.

The running CRC shows a record that is missing or out of place. The length's own CRC, and the
newline, keep damage from being taken for a torn tail.
"""

from __future__ import annotations

import contextlib
import gzip
import os
import struct
import zlib
from collections.abc import Iterator, Sequence
from typing import Any, BinaryIO, NamedTuple, cast

import msgpack
import msgspec

from nmsim.gateway.storage.setup import Setup
from nmsim.inputs.errors import InputError

FILE = "journal.bin"
SEGMENTS = "segments"
MAGIC = b"NMSIM-JOURNAL\n"
FORMAT = 2

PREAMBLE = MAGIC + struct.pack("<H", FORMAT)
_FIRST_PREAMBLE = MAGIC + struct.pack("<H", 1)
_HEADER = struct.Struct("<III")
_END = b"\n"

# (kind, the market's time, details...); `ServedMarket.redo` lists the kinds.
Entry = tuple[Any, ...]


class Position(NamedTuple):
    """Where a record ends."""

    segment: int = 1
    offset: int = 0


class Head(msgspec.Struct, frozen=True):
    """A segment's first record."""

    setup: Setup
    segment: int = 1
    # The length of the segment before it.
    after: int = 0


def record_of(packed: bytes, crc: int) -> tuple[bytes, int]:
    """And the running CRC after it."""
    crc = zlib.crc32(_END, zlib.crc32(packed, crc))
    length = len(packed) + len(_END)
    return _HEADER.pack(length, zlib.crc32(struct.pack("<I", length)), crc) + packed + _END, crc


def segment_name(number: int) -> str:
    return f"{number:08d}.bin"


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
    """Of one file."""

    def __init__(self, path: str, file: BinaryIO) -> None:
        self.path = path
        self._file = file
        self.format = FORMAT
        # Where the last whole record ends, and the running CRC there.
        self.end = 0
        self.crc = 0
        self._records = self._read()
        first = next(self._records, None)
        try:
            self.head = None if first is None else self._head(first)
        except msgspec.DecodeError:
            raise self._damaged(len(PREAMBLE)) from None
        self.setup = self.head.setup if self.head else None

    def _head(self, payload: bytes) -> Head:
        if self.format == 1:
            return Head(msgspec.msgpack.decode(payload, type=Setup))
        return msgspec.msgpack.decode(payload, type=Head)

    def entries(self, after: int = 0) -> Iterator[Entry]:
        """The records up to that byte are only checked."""
        try:
            for record in self._records:
                if self.end > after:
                    yield from msgpack.unpackb(record, use_list=True)
        except (EOFError, zlib.error, gzip.BadGzipFile):
            raise InputError(f"{self.path} is damaged: it cannot be unpacked") from None

    def _read(self) -> Iterator[bytes]:
        preamble = self._file.read(len(PREAMBLE))
        known = (PREAMBLE, _FIRST_PREAMBLE)
        begun = any(each.startswith(preamble.rstrip(b"\0")) for each in known)
        if begun and preamble not in known and self._only_zeros_follow():
            return
        if not preamble.startswith(MAGIC):
            raise InputError(f"{self.path} is not an nmsim journal")
        self.format = int.from_bytes(preamble[len(MAGIC) :], "little")
        if preamble not in known:
            raise InputError(
                f"{self.path}: this nmsim reads journal formats up to {FORMAT}, not {self.format}"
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
            f"{self.path} is damaged: the record at byte {at} fails its checksum, or does not "
            f"follow from the one before. Nothing was changed; a copy of its first {at} bytes is "
            "a sound journal of what came before"
        )


def find_segments(first: int, current: int, folders: Sequence[str]) -> list[str]:
    """The paths of the closed segments from `first` on. Each may have been compressed."""
    paths = []
    for number in range(first, current):
        name = segment_name(number)
        places = [os.path.join(each, name + end) for each in folders for end in ("", ".gz")]
        if (path := next(filter(os.path.isfile, places), None)) is None:
            raise InputError(
                f"{places[0]} is missing, and is needed. If it has been archived, put it back; "
                "`nmsim replay` also takes the archive's folder after the journal's"
            )
        paths.append(path)
    return paths


def entries_from(start: Position, paths: Sequence[str], current: Reader) -> Iterator[Entry]:
    """Those of the closed segments in `paths`, and then those of the current one."""
    assert current.head is not None
    length = 0
    for number, path in enumerate([*paths, ""], start.segment):
        with contextlib.ExitStack() as stack:
            reader = _opened(path, stack) if path else current
            head = reader.head
            if head is None or (head.setup.id, head.segment) != (current.head.setup.id, number):
                raise InputError(f"{reader.path} is not segment {number} of this journal")
            # A snapshot makes up for whatever the segment that it is in has lost before it.
            made_up = start.offset if number == start.segment + 1 else 0
            if number > start.segment and head.after != max(length, made_up):
                before = paths[number - start.segment - 1]
                raise InputError(f"{before} is damaged: it should have {head.after:,} sound bytes")
            yield from reader.entries(start.offset if number == start.segment else 0)
            length = reader.end


def _opened(path: str, stack: contextlib.ExitStack) -> Reader:
    opener: Any = gzip.open if path.endswith(".gz") else open
    try:
        return Reader(path, cast(BinaryIO, stack.enter_context(opener(path, "rb"))))
    except (EOFError, zlib.error, gzip.BadGzipFile):
        raise InputError(f"{path} is damaged: it cannot be unpacked") from None
