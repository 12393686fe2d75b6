"""The `nmsim` command as a process of its own."""

import gc
import signal


def main() -> None:
    # Imports and the engine both make many objects and next to no cycles.
    gc.set_threshold(100_000, 20, 100)
    from nmsim import cli

    try:
        cli.main(prog_name="nmsim")
    finally:
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ray's shutdown is still to come
        gc.freeze()  # or leaving would first walk them all


if __name__ == "__main__":
    main()
