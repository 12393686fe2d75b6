"""Whole commands, on one core and by the wall clock, beside the least that Python could do.

The TAQ day is NMSIM_TAQ, a WRDS quotes file in gzip; without one, a day like it is made up.
"""

from __future__ import annotations

import contextlib
import gzip
import os
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from engine import compare, spread

ROUNDS = 7
HERE = Path(__file__).parent
NMSIM = str(Path(sys.executable).parent / "nmsim")
SCENARIO = HERE.parent / "tests" / "cases" / "router" / "trade_at_sweep.yaml"
_TARGETS = {"nmsim, quoting": "nautilus"}


def made_up_day(path: Path, rows: int = 220_000) -> None:
    rng, cents = random.Random(1), 15_000
    with gzip.open(path, "wt") as file:
        file.write("DATE,TIME_M,EX,BID,BIDSIZ,ASK,ASKSIZ,QU_COND,SYMBOL\n")
        for row in range(rows):
            cents += rng.choice((-1, 0, 0, 0, 0, 0, 0, 1))
            seconds, tenths = divmod(342_000 + row, 10)
            clock = f"{seconds // 3600:02d}:{seconds // 60 % 60:02d}:{seconds % 60:02d}.{tenths}"
            bid, ask = (cents + side * rng.randint(5, 20) for side in (-1, 1))
            sides = f"{bid / 100},{rng.randint(1, 3)},{ask / 100},{rng.randint(1, 3)}"
            file.write(f"20180102,{clock},{rng.choice('NNNNZJTPYKBXVA')},{sides},R,XXX\n")


def race(commands: dict[str, list[str]], rounds: int = ROUNDS) -> dict[str, str]:
    """The commands take turns; the first is compared with the rest. Gives what each printed."""
    seconds: dict[str, list[float]] = {name: [] for name in commands}
    printed = {}
    for _ in range(rounds):
        for name, command in commands.items():
            began = time.perf_counter()
            printed[name] = subprocess.check_output(command, text=True)
            seconds[name].append(time.perf_counter() - began)
    for name, found in seconds.items():
        print(f"{name:<28}{spread(found, '.3f')} s")
    for other in list(commands)[1:]:
        compare(seconds, next(iter(commands)), other, _TARGETS.get(other, other))
    return printed


def main() -> None:
    with one_core():
        _compare()


@contextlib.contextmanager
def one_core() -> Iterator[None]:
    if sys.platform != "linux":
        yield
        return
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, [min(cores)])
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)


def _compare() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        quotes = os.environ.get("NMSIM_TAQ") or f"{scratch}/made-up.csv.gz"
        if not os.environ.get("NMSIM_TAQ"):
            made_up_day(Path(quotes))
        print(os.path.basename(quotes))
        printed = race(
            {
                "nmsim replay": [NMSIM, "replay", quotes, "--out", f"{scratch}/run", "--force"],
                "plain script": [sys.executable, str(HERE / "plain_nbbo.py"), quotes],
            }
        )
    if f"{int(printed['plain script']):,} nbbo" not in printed["nmsim replay"]:
        raise SystemExit(f"the two disagree: {printed}")
    race(
        {
            "nmsim run": [NMSIM, "run", str(SCENARIO)],
            "bare interpreter": [sys.executable, "-c", "pass"],
        }
    )


if __name__ == "__main__":
    main()
