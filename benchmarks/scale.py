"""How a replay scales with workers and with the length of its file. Linux only: it reads /proc.

python benchmarks/scale.py [--events N] [--folder DIR]
"""

from __future__ import annotations

import argparse
import contextlib
import json
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import pyarrow as pa
import pyarrow.compute as pc
from engine import spread
from pyarrow import csv
from targets import TARGETS, keep

ROUNDS = 3
SYMBOLS = 200
VENUES = "NZJTPYKB"
SECOND = 10**9
OPENING, SESSION = 34_200 * SECOND, 23_400 * SECOND
ROWS_AT_ONCE = 100_000


def write_quotes(path: Path, events: int, seed: int = 1) -> None:
    """A day of WRDS TAQ quotes in time order. The busiest symbol has an eighth of them."""
    with path.open("wb") as file:
        for first in range(0, events, ROWS_AT_ONCE):
            rows = _quotes(first, min(ROWS_AT_ONCE, events - first), SESSION // events, seed)
            csv.write_csv(
                rows, file, csv.WriteOptions(include_header=first == 0, quoting_style="none")
            )


def _quotes(first: int, count: int, gap: int, seed: int) -> pa.Table:
    def chance(stream: int) -> pa.Array:
        return pc.random(count, initializer=(seed << 48) + (first << 4) + stream)

    def whole(numbers: pa.Array) -> pa.Array:
        return pc.floor(numbers).cast(pa.int64())

    def one_to(most: int, stream: int) -> pa.Array:
        return pc.add(whole(pc.multiply(chance(stream), most)), 1)

    def dollars(cents: pa.Array) -> pa.Array:
        return cents.cast(pa.decimal128(20, 0)).view(pa.decimal128(20, 2))

    since_opening = pc.multiply(pc.cumulative_sum(pa.repeat(1, count), start=first - 1), gap)
    # Zipf's law, near enough: a symbol's share falls as one over its rank.
    symbol = pc.subtract(whole(pc.power(SYMBOLS + 1.0, chance(0))), 1)
    phase = pc.add(pc.divide(since_opening, 60 * SECOND).cast(pa.float64()), symbol)
    drift = whole(pc.multiply(pc.sin(pc.divide(phase, 50)), 40))
    middle = pc.add(pc.add(pc.multiply(symbol, 25), 1000), drift)
    return pa.table(
        {
            "DATE": pa.repeat(20161115, count),
            "TIME_M": pc.add(since_opening, OPENING).cast(pa.time64("ns")),
            "EX": pa.array(VENUES).take(pc.subtract(one_to(len(VENUES), 1), 1)),
            "BID": dollars(pc.subtract(middle, one_to(4, 2))),
            "BIDSIZ": one_to(9, 3),
            "ASK": dollars(pc.add(middle, one_to(4, 4))),
            "ASKSIZ": one_to(9, 5),
            "QU_COND": pa.repeat("R", count),
            "SYM_ROOT": pa.array(f"S{number:03}" for number in range(SYMBOLS)).take(symbol),
        }
    )


class Usage(NamedTuple):
    cpu: float
    mb: float  # the most that it has held


class Run(NamedTuple):
    events: int
    workers: int
    seconds: float  # without Ray's start
    driver_cpu: float
    all_cpu: float
    driver_mb: float
    largest_mb: float
    digest: str


def replay(path: Path, workers: int) -> Run:
    out = path.with_name("run")
    command = [sys.executable, "-m", "nmsim", "replay", str(path), "--out", str(out), "--force"]
    used: dict[int, Usage] = {}
    log = path.with_name("log")  # the made-up venues cross each other, and the run warns of it
    with (
        log.open("w") as file,
        subprocess.Popen([*command, f"--workers={workers}"], stdout=file, stderr=file) as driver,
    ):
        while not os.waitid(os.P_PID, driver.pid, os.WEXITED | os.WNOHANG | os.WNOWAIT):
            used |= _usage(driver.pid)
            time.sleep(1)  # looking takes CPU from the second worker, and peaks are remembered
        used[driver.pid] = used[driver.pid]._replace(cpu=_cpu(driver.pid))
    if driver.returncode:
        sys.exit(log.read_text())
    summary = json.loads((out / "summary.json").read_text())
    return Run(
        summary["input_events"],
        summary["workers"],
        summary["seconds"],
        used[driver.pid].cpu,
        sum(each.cpu for each in used.values()),
        used[driver.pid].mb,
        max(each.mb for each in used.values()),
        summary["digest"],
    )


def _cpu(pid: int) -> float:
    user, system = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[11:13]
    return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")


def _usage(pid: int) -> dict[int, Usage]:
    """Of a process and each of its descendants."""
    used = {}
    with contextlib.suppress(OSError):  # it has just ended
        if found := re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{pid}/status").read_text()):
            used[pid] = Usage(_cpu(pid), int(found[1]) / 1024)
        for children in Path(f"/proc/{pid}/task").glob("*/children"):
            for child in children.read_text().split():
                used |= _usage(int(child))
    return used


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--events", type=int, default=10_000_000, help="in the larger file")
    parser.add_argument("--folder", help="for the scratch files, about 100 bytes an event")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory(dir=given.folder) as folder:
        short, long = Path(folder, "short.csv"), Path(folder, "long.csv")
        write_quotes(short, given.events // 10)
        write_quotes(long, given.events)
        rounds = [(replay(short, 2), replay(long, 1), replay(long, 2)) for _ in range(ROUNDS)]
    if any(alone.digest != large.digest for _, alone, large in rounds):
        sys.exit("one worker and two gave different events")

    print("| events | workers | seconds | events a second | driver MB | largest process MB |")
    print("|---|---|---|---|---|---|")
    for runs in zip(*rounds, strict=True):
        seconds = statistics.median(run.seconds for run in runs)
        run = max(runs, key=lambda run: run.largest_mb)
        print(
            f"| {run.events:,} | {run.workers} | {seconds:.1f} "
            f"| {run.events / seconds:,.0f} | {run.driver_mb:.0f} | {run.largest_mb:.0f} |"
        )
    ratios = [
        (
            alone.seconds / large.seconds,
            large.seconds / small.seconds,
            large.largest_mb / small.largest_mb,
            100 * (large.driver_cpu - small.driver_cpu) / (large.all_cpu - small.all_cpu),
        )
        for small, alone, large in rounds
    ]
    for place, name in enumerate(["workers", "time", "memory", "driver"]):
        found = [each[place] for each in ratios]
        print(f"  {TARGETS[name][0]}: {spread(found, '.2f')}")
        keep(name, found)


if __name__ == "__main__":
    main()
