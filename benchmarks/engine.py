"""The engine beside its peers, and against itself at other sizes. Rates are for a CPU second."""

from __future__ import annotations

import gc
import time
import tracemalloc
from collections.abc import Callable
from typing import Any

import ours
from stream import make_stream
from targets import keep, spread

ROUNDS = 5

# How to prepare the work, how many operations it is, and a check of what it gives back.
Contender = tuple[Callable[[], ours.Work], int, Callable[[Any], bool]]


def race(contenders: dict[str, Contender]) -> dict[str, list[float]]:
    """They take turns, so that a noisy moment falls on all alike."""
    rates: dict[str, list[float]] = {name: [] for name in contenders}
    for _ in range(ROUNDS):
        for name, (prepare, operations, check) in contenders.items():
            work = prepare()
            gc.collect()
            gc.freeze()  # nobody pays for collecting the prepared input
            began = time.process_time()
            result = work()
            rates[name].append(operations / (time.process_time() - began))
            gc.unfreeze()
            if not check(result):
                raise SystemExit(f"{name} did not end as it should")
            del work, result
    for name, found in rates.items():
        print(f"{name:<28}{spread(found, ',.0f')} a second")
    return rates


def compare(rates: dict[str, list[float]], first: str, second: str, target: str = "") -> None:
    if first in rates and second in rates:
        ratios = [a / b for a, b in zip(rates[first], rates[second], strict=True)]
        print(f"  {first} / {second}: {spread(ratios, '.2f')}")
        keep(target, ratios)


def beside_peers() -> None:
    stream = make_stream()
    events, orders = len(stream.opening + stream.feed), make_stream(0, 20_000).opening
    print(f"{len(stream.operations):,} operations; {events:,} feed events")

    def same_book(book: Any) -> bool:
        return bool(book == stream.book)

    def all_cancelled(market: Any) -> bool:
        return [order.status for order in market.orders.values()] == ["cancelled"] * len(orders)

    contenders: dict[str, Contender] = {
        "nmsim replay": (lambda: ours.replay(stream), events, same_book),
        "nmsim matching": (
            lambda: ours.match([stream]),
            len(stream.operations),
            lambda books: same_book(*books()),
        ),
        "nmsim submit, cancel": (
            lambda: ours.submit_and_cancel(orders),
            2 * len(orders),
            all_cancelled,
        ),
    }
    try:
        import peers
    except ImportError as error:
        print(f"No peers ({error}): pip install '.[bench]'")
    else:
        if not same_book(peers.nautilus_replay(stream, checked=True)()):
            raise SystemExit("nautilus ended with another book")
        few = orders[:2000]
        contenders |= {
            "hftbacktest replay": (lambda: peers.hftbacktest_replay(stream), events, same_book),
            "nautilus replay": (lambda: peers.nautilus_replay(stream), events, lambda _: True),
            "nautilus submit, cancel": (
                lambda: peers.nautilus_submit_and_cancel(few),
                2 * len(few),
                lambda cancelled: cancelled == len(few),
            ),
        }
    rates = race(contenders)
    compare(rates, "nmsim replay", "nautilus replay")
    compare(rates, "nmsim replay", "hftbacktest replay", "hftbacktest")
    compare(rates, "nmsim matching", "nautilus replay")
    compare(rates, "nmsim submit, cancel", "nautilus submit, cancel")


def at_other_sizes() -> None:
    def matching(operations: int, resting: int, symbols: int, in_turns: bool = True) -> Contender:
        streams = [make_stream(operations, resting, seed + 1) for seed in range(symbols)]
        return (
            lambda: ours.match(streams, in_turns),
            operations * symbols,
            lambda books: books() == [stream.book for stream in streams],
        )

    rates = race(
        {
            "2,000 resting": matching(200_000, 2_000, 1),
            "200,000 resting": matching(200_000, 200_000, 1),
            "10 symbols": matching(20_000, 50, 10),
            "2,000 symbols": matching(100, 50, 2_000),
            "10 symbols, one by one": matching(20_000, 50, 10, False),
            "2,000 symbols, one by one": matching(100, 50, 2_000, False),
        }
    )
    compare(rates, "2,000 resting", "200,000 resting")
    compare(rates, "10 symbols", "2,000 symbols", "symbols")
    compare(rates, "10 symbols, one by one", "2,000 symbols, one by one")
    orders = make_stream(0, 200_000).opening
    tracemalloc.start()
    market = ours.rest(orders)
    held = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    market.close()
    print(f"  bytes for a resting order, with its id: {held / len(orders):.0f}")


def main() -> None:
    beside_peers()
    print()
    at_other_sizes()


if __name__ == "__main__":
    main()
