"""The figures that have a target, in one table. Each is as its benchmark last measured it."""

from __future__ import annotations

import json
import statistics
from pathlib import Path

# The benchmarks run in two environments, so their figures meet in a file.
KEPT = Path(__file__).parent.parent / "build" / "measured.json"
AT_LEAST, AT_MOST = "at least", "at most"
TARGETS = {
    "driver": ("the driver's part of each further event's processor time, %", AT_MOST, 5),
    "pyarrow alone": ("TAQ to Parquet: time, against pyarrow alone", AT_MOST, 2),
    "polars, prices only": ("TAQ to Parquet: time, against Polars", AT_MOST, 1),
    "hftbacktest": ("order-level replay: rate, against hftbacktest", AT_LEAST, 0.8),
    "nautilus": ("a quoting strategy: rate, against NautilusTrader", AT_LEAST, 5),
    "audit": ("the audit of a real day with a maker: rate, against the plain script", AT_LEAST, 1),
    "audit of orders": ("the audit of simulated orders: the same", AT_LEAST, 1),
    "symbols": ("2,000 symbols in turns: cost, against 10", AT_MOST, 2.5),
    "workers": ("two workers: speed, against one", AT_LEAST, 1.8),
    "time": ("ten times the events: time", AT_MOST, 11),
    "memory": ("ten times the events: memory", AT_MOST, 1.5),
}


def spread(values: list[float], style: str) -> str:
    return f"{statistics.median(values):{style}} ({min(values):{style}} to {max(values):{style}})"


def keep(key: str, ratios: list[float]) -> None:
    if key in TARGETS:
        KEPT.parent.mkdir(exist_ok=True)
        KEPT.write_text(json.dumps(_kept() | {key: ratios}))


def _kept() -> dict[str, list[float]]:
    return json.loads(KEPT.read_text()) if KEPT.exists() else {}


def main() -> None:
    print("| work | measured | target | met |\n|---|---|---|---|")
    for key, (work, bound, target) in TARGETS.items():
        measured, met = "not measured", ""
        if ratios := _kept().get(key):
            median = statistics.median(ratios)
            measured = spread(ratios, ".2f")
            met = "yes" if (median >= target if bound == AT_LEAST else median <= target) else "no"
        print(f"| {work} | {measured} | {bound} {target} | {met} |")


if __name__ == "__main__":
    main()
