"""A model's speed, and how its days compare with the recording that it was fitted to.

NMSIM_TAQ and NMSIM_TAQ_TRADES name a real day. Without them, only the named models are measured.
"""

from __future__ import annotations

import json
import os
import resource
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from targets import spread

from nmsim.audit import audit

EXAMPLES = Path(__file__).parent.parent / "examples"
SEEDS = range(101, 111)
FIGURES = (
    *("spread", "depth", "trades", "volume", "off_exchange_share", "share_of_NYSE", "volatility"),
    *("autocorrelation", "locked_or_crossed"),
)


def nmsim(*words: object) -> tuple[str, float]:
    """What it printed, and its processor seconds."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    command = [sys.executable, "-m", "nmsim", *map(str, words)]
    printed = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return printed, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def simulate(model: object, seed: int, out: str, *words: object) -> float:
    """Gives the rows of the `orders` table a processor second."""
    _, seconds = nmsim("simulate", "--model", model, "--seed", seed, "--out", out, *words)
    return int(json.loads(Path(out, "summary.json").read_text())["rows"]["orders"]) / seconds


def figures(*words: object) -> Any:
    return json.loads(nmsim("realism", *words, "--json")[0])["figures"]


def against_the_recording(scratch: str, files: list[str]) -> str:
    model, real = f"{scratch}/model.yaml", f"{scratch}/real"
    print(f"calibrating: {nmsim('calibrate', *files, '-o', model)[1]:.1f} processor seconds")
    nmsim("replay", *files, "--out", real)
    days = []
    for seed in SEEDS:
        simulate(model, seed, f"{scratch}/day-{seed}")
        days.append(figures(f"{scratch}/day-{seed}", real, "--no-impact"))
    for key in FIGURES:
        ours = spread([day[key]["simulated"] for day in days], ",.3f")
        print(f"  {key}: recorded {days[0][key]['recorded']:,.3f}, simulated {ours}")
    clean = sum(audit(f"{scratch}/day-{seed}").clean for seed in SEEDS)
    print(f"  clean audits: {clean} of {len(SEEDS)}")
    return model


def main() -> None:
    files = [os.environ.get(name, "") for name in ("NMSIM_TAQ", "NMSIM_TAQ_TRADES")]
    with tempfile.TemporaryDirectory() as scratch:
        model = against_the_recording(scratch, files) if all(files) else "large"
        rates, ratios, runs = [], [], []
        for seed in SEEDS[:5]:
            control, test = f"{scratch}/C-{seed}", f"{scratch}/G1-{seed}"
            rates.append(simulate(model, seed, control, "--group=C"))
            simulate(model, seed, test, "--group=G1")
            volatility = figures(test, control, "--no-impact")["volatility"]
            ratios.append(volatility["simulated"] / volatility["recorded"])
        print(f"order events a processor second: {spread(rates, ',.0f')}")
        print(f"volatility in G1, against Control: {spread(ratios, '.2f')}")
        for key, each in figures(control, control).items():
            if key.startswith("parent"):
                print(f"  {key}: {each['simulated']:.1f} {each['unit']}")
        for router in ([], [f"--router={EXAMPLES}/equalising_router.py:Equalising"]):
            for seed in SEEDS[:5]:
                runs.append(f"{scratch}/sweeps-{len(runs)}")
                simulate(
                    model, seed, runs[-1], f"--strategy={EXAMPLES}/sweeper.py:Sweeper", *router
                )
        samples = json.loads(nmsim("compare", *runs, "--json")[0])["samples"]
    rates = [each["means"]["fill_rate"] for each in samples]
    gain = samples[1]["differences"]["fill_rate"]
    print(
        f"fill rate of sweeps, %: simultaneous {rates[0]:.1f}, equalising {rates[1]:.1f}; "
        f"difference from {gain['low']:.1f} to {gain['high']:.1f}"
    )


if __name__ == "__main__":
    main()
