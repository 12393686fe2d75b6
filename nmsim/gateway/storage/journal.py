"""Writes the journal: every input and every report, before anything is acknowledged."""

from __future__ import annotations

import contextlib
import fcntl
import logging
import os
import shutil
from collections.abc import Iterator

import msgpack
import msgspec

from nmsim.gateway.storage.segments import (
    FILE,
    FORMAT,
    PREAMBLE,
    SEGMENTS,
    Entry,
    Head,
    Position,
    Reader,
    entries_from,
    find_segments,
    record_of,
    segment_name,
)
from nmsim.gateway.storage.setup import Setup
from nmsim.inputs.errors import InputError
from nmsim.tables import durable

ORIGINAL = "journal-format-1.bin"
SEGMENT_BYTES = 16 << 20
# A segment that is not yet the current one: the next, or that of a migration.
_NEXT = "journal.next"
_sync = getattr(os, "fdatasync", os.fsync)
_log = logging.getLogger("nmsim")


class Journal:
    """Read its `entries` to the end, and then `commit` more."""

    def __init__(self, folder: str, setup: Setup) -> None:
        if os.path.isfile(folder):
            raise InputError(f"{folder} is a file; --journal takes the folder that holds {FILE}")
        os.makedirs(folder, exist_ok=True)
        self.folder = folder
        self.path = os.path.join(folder, FILE)
        self._next = os.path.join(folder, _NEXT)
        self._segments = os.path.join(folder, SEGMENTS)
        self._crc = self._size = 0
        self._descriptor = self._lock = -1
        try:
            self._lock = self._locked(os.open(folder, os.O_RDONLY))
            self._finish_rotation()
            # The first release locks the file.
            self._descriptor = self._locked(_open(self.path, os.O_CREAT))
            with open(self.path, "rb") as file:
                reader = Reader(self.path, file)
            self.format = reader.format if reader.head else FORMAT
            self.head = self._checked(reader.head, setup)
        except BaseException:
            self.close()
            raise
        self.setup = self.head.setup

    def _locked(self, descriptor: int) -> int:
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            os.close(descriptor)
            raise InputError(f"{self.path} is in use by another server") from None
        return descriptor

    def _finish_rotation(self) -> None:
        if not os.path.exists(self.path) and os.path.exists(self._next):
            os.rename(self._next, self.path)
        elif not os.path.exists(self.path) and self._has_history():
            raise self._lost()

    def _has_history(self) -> bool:
        return bool({SEGMENTS, "snapshots", ORIGINAL} & set(os.listdir(self.folder)))

    def _lost(self) -> InputError:
        return InputError(
            f"{self.path} is missing or empty, but its folder has the rest of a journal; "
            "put it back, or use another folder"
        )

    def _checked(self, stored: Head | None, asked: Setup) -> Head:
        if stored is None and self._has_history():
            raise self._lost()
        if stored is None:
            os.ftruncate(self._descriptor, 0)
            self._begin(Head(asked))
            durable.sync([self.folder, *durable.folders_above([os.path.abspath(self.folder)])])
        elif changed := stored.setup.differences(asked):
            raise InputError(
                f"{self.path} was written with another cluster file, recording or options "
                f"({', '.join(changed)} changed); start with the same ones, or a new journal"
            )
        return stored or Head(asked)

    @property
    def position(self) -> Position:
        return Position(self.head.segment, self._size)

    def check_reaches(self, start: Position) -> list[str]:
        """Gives the closed segments from there on, all of which must be here."""
        if start.segment > self.head.segment:
            raise InputError(f"{self.path} is older than the snapshots beside it")
        return find_segments(start.segment, self.head.segment, [self._segments])

    def entries(self, start: Position) -> Iterator[Entry]:
        with open(self.path, "rb") as file:
            reader = Reader(self.path, file)
            yield from entries_from(start, self.check_reaches(start), reader)
        self._crc, self._size = reader.crc, reader.end
        if torn := os.fstat(self._descriptor).st_size - reader.end:
            _log.warning("%s: cut a torn tail of %d bytes", self.path, torn)
            os.ftruncate(self._descriptor, reader.end)
        if start > self.position:
            _log.warning(
                "%s has lost records that were acknowledged. The market goes on from the snapshot "
                "that has them, but `nmsim replay` cannot play past the gap",
                self.path,
            )
            self._size = start.offset
            self._rotate()

    def commit(self, entries: list[Entry], to_disk: bool) -> int:
        """Raises OSError if it cannot. Without `to_disk` it survives a kill, not a power cut."""
        record, self._crc = record_of(msgpack.packb(entries), self._crc)
        self._write(record, to_disk)
        return len(record)

    def sync(self) -> None:
        _sync(self._descriptor)

    def rotate_if_full(self) -> None:
        if self._size >= SEGMENT_BYTES:
            self._rotate()

    def _rotate(self) -> None:
        """A crash between the two renames is finished by the next start."""
        self.sync()
        closed = os.path.join(self._segments, segment_name(self.head.segment))
        os.makedirs(self._segments, exist_ok=True)
        with self._writing_next(Head(self.setup, self.head.segment + 1, self._size)):
            durable.sync([self.folder])
            os.rename(self.path, closed)
            durable.sync([self._segments])

    @contextlib.contextmanager
    def migrating(self) -> Iterator[Iterator[Entry]]:
        """Gives format 1's entries. What the block commits takes their place, if it ends well."""
        original = os.path.join(self.folder, ORIGINAL)
        with open(self.path, "rb") as file, self._writing_next(self.head):
            yield Reader(self.path, file).entries()
            self.sync()
            shutil.copy2(self.path, original)
            durable.sync([original, self.folder])
        self.format = FORMAT

    @contextlib.contextmanager
    def _writing_next(self, head: Head) -> Iterator[None]:
        before, self._descriptor = self._descriptor, _open(self._next, os.O_CREAT | os.O_TRUNC)
        try:
            self._begin(head)
            yield
            os.rename(self._next, self.path)
            durable.sync([self.folder])
        except BaseException:
            if os.path.exists(self.path):
                with contextlib.suppress(OSError):
                    os.remove(self._next)
            raise
        finally:
            os.close(before)

    def _begin(self, head: Head) -> None:
        record, self._crc = record_of(msgspec.msgpack.encode(head), 0)
        self.head, self._size = head, 0
        self._write(PREAMBLE + record, True)

    def close(self) -> None:
        for descriptor in (self._descriptor, self._lock):
            if descriptor >= 0:
                os.close(descriptor)
        self._descriptor = self._lock = -1

    def _write(self, data: bytes, to_disk: bool) -> None:
        left = memoryview(data)
        while left:
            left = left[os.write(self._descriptor, left) :]
        self._size += len(data)
        if to_disk:
            self.sync()


def _open(path: str, flags: int) -> int:
    return os.open(path, os.O_RDWR | os.O_APPEND | flags, 0o600)
