"""Ends a private Ray's processes if the program that started them is killed. It needs /proc.

Ray's agents would stay for a minute, and a frozen actor for ever. This file is also the watcher
itself, which runs on the standard library alone.
"""

import atexit
import contextlib
import os
import select
import shutil
import signal
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

_LOOK_EVERY = 1.0


def _processes() -> dict[int, tuple[int, str]]:
    """Each one's parent; and when it started, which tells it from a later one with its id."""
    found = {}
    for stat in Path("/proc").glob("[0-9]*/stat"):
        with contextlib.suppress(OSError, IndexError):
            fields = stat.read_text().rpartition(")")[2].split()
            found[int(stat.parent.name)] = int(fields[1]), fields[19]
    return found


def _children() -> set[int]:
    return {pid for pid, (parent, _) in _processes().items() if parent == os.getpid()}


@contextlib.contextmanager
def ended_with_us(folder: str) -> Iterator[None]:
    """The processes that the block starts, all that those start, and the folder."""
    before = _children()
    watchers: list[subprocess.Popen[bytes]] = []

    def wait() -> None:
        if watchers:
            sys.modules["ray"].shutdown()  # its own turn may come later
        for watcher in watchers:
            watcher.communicate()

    atexit.register(wait)
    yield
    if started := _children() - before:
        command = [sys.executable, "-I", "-S", __file__, folder, *map(str, started)]
        quiet = subprocess.DEVNULL
        watchers.append(
            subprocess.Popen(command, stdin=subprocess.PIPE, stdout=quiet, stderr=quiet)
        )


def _watch(folder: str, pids: list[int]) -> None:
    """Standard input ends when the program does, however that happens."""
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, signal.SIG_IGN)
    known = {pid: start for pid, (_, start) in _processes().items() if pid in pids}
    over, wait = False, 0.0
    while not over:
        over, wait = bool(select.select([sys.stdin], [], [], wait)[0]), _LOOK_EVERY
        now = _processes()
        known = {pid: start for pid, start in known.items() if now.get(pid, (0, ""))[1] == start}
        while new := [pid for pid in now.keys() - known.keys() if now[pid][0] in known]:
            known |= {pid: now[pid][1] for pid in new}
    for pid in known:
        with contextlib.suppress(OSError):
            os.kill(pid, signal.SIGKILL)
    shutil.rmtree(folder, ignore_errors=True)


if __name__ == "__main__":
    _watch(sys.argv[1], list(map(int, sys.argv[2:])))
