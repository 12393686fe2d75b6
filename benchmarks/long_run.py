"""A server's memory and restart time as its history grows: `python benchmarks/long_run.py 6000000`.

Every order is cancelled, so none is open. The server is killed, and so takes no last snapshot.
"""

from __future__ import annotations

import contextlib
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

from nmsim.client import Batch, Client

_ORDERS_A_BATCH = 250


@contextlib.contextmanager
def server(journal: str) -> Iterator[tuple[subprocess.Popen[str], Client, float]]:
    """And the seconds that it took to start."""
    command = [sys.executable, "-m", "nmsim", "serve", "--runtime=embedded", "--port=0"]
    command += ["--symbols=XYZ", "--speed=0", "--journal", journal]
    began = time.perf_counter()
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
    ) as process:
        try:
            assert process.stdout is not None
            address = process.stdout.readline().split()[-1]
            seconds = time.perf_counter() - began
            with Client(address) as client:
                yield process, client, seconds
        finally:
            process.kill()


def peak_megabytes(process: subprocess.Popen[str]) -> float:
    found = re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{process.pid}/status").read_text())
    return int(found[1]) / 1024 if found else 0


def main(sizes: Sequence[int] = (60_000, 600_000)) -> None:
    print("| orders | peak MB | restart, seconds | on disk, MB |\n|--:|--:|--:|--:|")
    for size in sizes:
        with tempfile.TemporaryDirectory(prefix="nmsim-bench-") as journal:
            with server(journal) as (process, client, _):
                for first in range(0, size, _ORDERS_A_BATCH):
                    batch = Batch()
                    for number in range(first, first + _ORDERS_A_BATCH):
                        batch.order(str(number), "BZX", "buy", 100, "10.00")
                    client.send(batch.mass_cancel())
                memory = peak_megabytes(process)
            restarts = []
            for _ in range(3):
                with server(journal) as (_, client, seconds):
                    assert client.cancel("0")[0].venue == "BZX", "the first order is forgotten"
                    restarts.append(seconds)
            disk = sum(each.stat().st_size for each in Path(journal).rglob("*")) >> 20
        print(f"| {size:,} | {memory:.0f} | {max(restarts):.2f} | {disk:,} |", flush=True)


if __name__ == "__main__":
    main([60_000, 600_000, *map(int, sys.argv[1:])])
