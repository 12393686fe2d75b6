"""Every benchmark, or those named: `python benchmarks/run.py engine commands readers`."""

import importlib
import os
import platform
import sys

from nmsim.jobs.engine_build import build

PARTS = (
    *("engine", "whole_runs", "commands", "audit", "readers"),
    *("models", "gateway", "fix_orders", "long_run", "scale", "targets"),
)

if __name__ == "__main__":
    chosen, sys.argv[1:] = sys.argv[1:] or PARTS, []
    if unknown := set(chosen) - set(PARTS):
        sys.exit(f"no benchmark is called {', '.join(unknown)}; there are {', '.join(PARTS)}")
    print(f"Python {platform.python_version()}, {build()} engine, {os.cpu_count()} CPUs")
    for part in chosen:
        print(f"\n== {part}", flush=True)
        importlib.import_module(part).main()
