"""`--parsed DIR`: parsed input, kept for later runs of the same files."""

from __future__ import annotations

import dataclasses
import hashlib
import os
import shutil
import tempfile
import zlib
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import BinaryIO, NamedTuple

import msgspec

import nmsim_core
from nmsim.feeds.feed import Feed
from nmsim.feeds.lobster.order_book_file import find_order_book
from nmsim.inputs.errors import FieldError
from nmsim.inputs.input_file import split_member
from nmsim.inputs.uris import is_uri
from nmsim.jobs.replay.parsing import FileParser, Parsed
from nmsim.jobs.replay.spool import place_of
from nmsim.tables.folder import RunFolder

_FOUND = "parsed.msgpack"


class Stamp(NamedTuple):
    """What tells one version of a file from another."""

    size: int
    modified: int


class _Entry(msgspec.Struct):
    files: list[list[Parsed]]
    checksums: dict[str, int]


def stamps_of(feed: Feed) -> list[Stamp]:
    paths = [feed.path]
    if feed.format == "lobster" and (book := find_order_book(feed.path)):
        paths.append(book.name)
    files = [RunFolder(split_member(path)[0]) for path in paths]
    infos = [file.filesystem.get_file_info(file.root) for file in files]
    return [Stamp(info.size or 0, info.mtime_ns or 0) for info in infos]


@cache
def _code() -> list[object]:
    """Another copy of nmsim may read a file in another way, whatever its version number."""
    packages = (Path(__file__).parents[2], Path(nmsim_core.__file__).parent)
    files = [file for package in packages for file in sorted(package.rglob("*.py"))]
    return [nmsim_core.__version__, [(each.stat().st_size, each.stat().st_mtime) for each in files]]


class KeptParses:
    """Each entry is a folder, named by all that decides its contents. Any may be deleted."""

    def __init__(self, folder: str) -> None:
        if is_uri(folder) or os.path.isfile(folder):
            raise FieldError("it must be a folder on this machine", "--parsed")
        self._root = Path(folder).expanduser()

    def key(self, feeds: Sequence[Feed], stamps: list[Stamp], parser: FileParser) -> str:
        files = [
            (each.path, os.path.abspath(each.path), dataclasses.asdict(each.options))
            for each in feeds
        ]
        facts = [_code(), files, stamps, parser.terms()]
        return hashlib.sha256(msgspec.msgpack.encode(facts, order="deterministic")).hexdigest()[:32]

    def take(self, key: str, folder: RunFolder, places: list[int]) -> list[list[Parsed]] | None:
        """Put an entry's files into a run's spool. None if it is missing or damaged."""
        try:
            found = (self._root / key / _FOUND).read_bytes()
            if _sealed(found[4:]) != found:
                return None
            entry = msgspec.msgpack.decode(found[4:], type=_Entry)
        except (OSError, msgspec.DecodeError):
            return None
        for place, spans in zip(places, entry.files, strict=True):
            for number, parsed in enumerate(spans):
                name, parsed.file = parsed.file, f"kept-{place}-{number}"
                if not self._file(key, name).is_file():
                    return None
                with (
                    self._file(key, name).open("rb") as source,
                    folder.create(place_of(parsed.file)) as copy,
                ):
                    if _copy(source, copy) != entry.checksums[name]:
                        return None
        return entry.files

    def keep(self, key: str, folder: RunFolder, files: list[list[Parsed]]) -> None:
        """It is not synced: whatever a power cut does to it, its checksums show."""
        self._root.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=self._root, prefix=".") as scratch:
            new, checksums = Path(scratch, key), {}
            new.mkdir()
            for name in (parsed.file for spans in files for parsed in spans):
                with folder.open(place_of(name)) as source, open(new / name, "wb") as copy:
                    checksums[name] = _copy(source, copy)
            (new / _FOUND).write_bytes(_sealed(msgspec.msgpack.encode(_Entry(files, checksums))))
            shutil.rmtree(self._root / key, ignore_errors=True)
            try:
                new.rename(self._root / key)
            except OSError:
                if not (self._root / key).is_dir():  # or else another run has just kept it
                    raise

    def _file(self, key: str, name: str) -> Path:
        return self._root / key / os.path.basename(name)


def _sealed(data: bytes) -> bytes:
    return zlib.crc32(data).to_bytes(4) + data


def _copy(source: BinaryIO, copy: BinaryIO) -> int:
    """Gives the checksum of what it copied."""
    checksum = 0
    while data := source.read(1 << 22):
        copy.write(data)
        checksum = zlib.crc32(data, checksum)
    return checksum
