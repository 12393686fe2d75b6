"""The garbage collector, in a process that is wholly ours."""

import gc


def collect_seldom() -> None:
    """The books make no cycles, and a full collection of a day's orders would stall the market."""
    gc.freeze()
    gc.set_threshold(100_000, 50, 1000)
