"""Orders a second and round trips over the batched Trade stream, beside a bare gRPC echo.

    python benchmarks/gateway.py [--seconds 1] [--batch 200] [--runtime embedded]

One client drives every server, each in a process of its own, over loopback. It builds each batch
in Python while it is timed, and reads the id and status of each report. An "order" is one command.
Of ten, five are limit orders that rest within ten cents of the touch, four cancel such an order,
and one is a marketable IOC; all for 100 to 500 shares of one stock, on BZX, EDGA and the NYSE in
turn, in real time.

The echo is a Python grpc.aio server of the same method. It parses each batch, and for each command
builds one report from that command's own fields. It checks, matches and keeps nothing.

The rate is measured with four batches unacknowledged, and the round trip of a batch with one.
"""

from __future__ import annotations

import argparse
import asyncio
import contextlib
import itertools
import queue
import random
import statistics
import subprocess
import sys
import tempfile
import time
from collections import deque
from collections.abc import AsyncIterator, Iterator, Sequence
from typing import Any, NamedTuple

import grpc
from engine import spread

from nmsim.jobs.engine_build import build
from nmsim.runtime import RUNTIMES
from nmsim.v1 import orders_pb2 as orders
from nmsim.v1 import trading_pb2 as pb

_SERVICE = "nmsim.v1.TradingService"
_VENUES = ("BZX", "EDGA", "NYSE")
_WINDOW = 4
_ROUNDS = 7
_WARM_UP_SECONDS = 0.5
# Orders that rest before the first is cancelled.
_BOOK = 1000


class Result(NamedTuple):
    name: str
    rates: list[float]
    round_trips: list[float]


def _batches(size: int) -> Iterator[pb.TradeRequest]:
    dice, ids = random.Random(1), map(str, itertools.count())
    prices = {
        orders.SIDE_BUY: [f"20.{9 - n:02}" for n in range(10)],
        orders.SIDE_SELL: [f"20.{10 + n}" for n in range(10)],
    }
    sides = dice.choices(list(prices), k=1009)
    drawn = [(side, 100 * dice.randint(1, 5), dice.choice(prices[side])) for side in sides]
    steps = zip(itertools.cycle("rcrcrcrcrt"), itertools.cycle(drawn), itertools.cycle(_VENUES))
    resting: deque[str] = deque()
    while True:
        request = pb.TradeRequest()
        add = request.batch.commands.add
        for kind, (side, qty, price), venue in itertools.islice(steps, size):
            if kind == "c" and len(resting) > _BOOK:
                add().cancel.id = resting.popleft()
                continue
            order = add().order
            order.id, order.venue, order.side, order.qty = next(ids), venue, side, qty
            if kind == "t":
                order.price = "20.19" if side == orders.SIDE_BUY else "20.00"
                order.instructions.tif = orders.TIME_IN_FORCE_IOC
            else:
                order.price = price
                resting.append(order.id)
        yield request


class _Driver:
    def __init__(self, channel: grpc.Channel, size: int) -> None:
        self._batches = _batches(size)
        self._requests: queue.SimpleQueue[pb.TradeRequest | None] = queue.SimpleQueue()
        trade = channel.stream_stream(
            f"/{_SERVICE}/Trade", pb.TradeRequest.SerializeToString, pb.TradeResponse.FromString
        )
        self._responses = trade(iter(self._requests.get, None))

    def run(self, seconds: float, window: int) -> tuple[list[float], float]:
        """Each batch's round trip, and how long all of them took."""
        sent: deque[float] = deque()
        trips: list[float] = []
        began = time.perf_counter()
        while True:
            while len(sent) < window and (time.perf_counter() < began + seconds or len(trips) < 2):
                request = next(self._batches)
                sent.append(time.perf_counter())
                self._requests.put(request)
            if not sent:
                return trips, time.perf_counter() - began
            response = next(self._responses)
            for report in response.reports:
                if report.status == orders.STATUS_REJECTED or not report.order:
                    raise RuntimeError(f"the flow is meant to be accepted: {report}")
            for acknowledgement in response.acknowledgements:
                if acknowledgement.code:
                    raise RuntimeError(acknowledgement.message)
                trips.append(time.perf_counter() - sent.popleft())

    def close(self) -> None:
        self._requests.put(None)


@contextlib.contextmanager
def _started(command: list[str]) -> Iterator[grpc.Channel]:
    with subprocess.Popen([sys.executable, *command], stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout is not None
            if not (line := server.stdout.readline()):
                raise RuntimeError(f"{' '.join(command)} did not start")
            with grpc.insecure_channel(line.split()[-1], [("grpc.enable_http_proxy", 0)]) as opened:
                yield opened
        finally:
            server.terminate()


async def _echo(requests: AsyncIterator[Any], context: object) -> AsyncIterator[pb.TradeResponse]:
    async for request in requests:
        response = pb.TradeResponse(acknowledgements=[pb.Acknowledgement()])
        add = response.reports.add
        for command in request.batch.commands:
            if command.HasField("order"):
                order = command.order
                add(order=order.id, side=order.side, qty=order.qty, price=order.price)
            else:
                add(order=command.cancel.id)
        yield response


async def _serve_echo() -> None:
    handler = grpc.stream_stream_rpc_method_handler(
        _echo, pb.TradeRequest.FromString, pb.TradeResponse.SerializeToString
    )
    server = grpc.aio.server(
        handlers=[grpc.method_handlers_generic_handler(_SERVICE, {"Trade": handler})]
    )
    port = server.add_insecure_port("127.0.0.1:0")
    await server.start()
    print(f"listening on 127.0.0.1:{port}", flush=True)
    await server.wait_for_termination()


def measure(seconds: float, size: int, runtimes: Sequence[str]) -> list[Result]:
    """All the servers are up at once and take turns, so that a noisy moment falls on all alike."""
    with contextlib.ExitStack() as stack:
        commands = {"bare echo": [__file__, "--echo"]}
        for runtime in runtimes:
            serve = [
                "-m",
                "nmsim",
                "serve",
                "--port",
                "0",
                "--symbols",
                "XYZ",
                "--runtime",
                runtime,
            ]
            folder = stack.enter_context(tempfile.TemporaryDirectory(prefix="nmsim-bench-"))
            commands |= {runtime: serve, f"{runtime}, journal": [*serve, "--journal", folder]}
        drivers = []
        for command in commands.values():
            driver = _Driver(stack.enter_context(_started(command)), size)
            drivers.append(stack.enter_context(contextlib.closing(driver)))
            driver.run(_WARM_UP_SECONDS, _WINDOW)
        results = [Result(name, [], []) for name in commands]
        for _ in range(_ROUNDS):
            for driver, result in zip(drivers, results, strict=True):
                trips, took = driver.run(seconds, _WINDOW)
                result.rates.append(len(trips) * size / took)
                result.round_trips.extend(driver.run(seconds / 2, 1)[0])
        return results


def single_orders(seconds: float, runtimes: Sequence[str]) -> None:
    """Batches of one, on the same stream."""
    print(f"{'one order':<20}{'p50 ms':>9}{'p99 ms':>9}  p50, against the echo's")
    results = measure(seconds / 4, 1, runtimes)
    echo = statistics.median(results[0].round_trips)
    for name, _, round_trips in results:
        cuts = statistics.quantiles(round_trips, n=100, method="inclusive")
        print(f"{name:<20}{cuts[49] * 1000:>9.2f}{cuts[98] * 1000:>9.2f}  {cuts[49] / echo:.2f}")


def main(seconds: float = 1, batch: int = 200, runtimes: Sequence[str] = RUNTIMES) -> None:
    print(f"gRPC Trade stream, {batch} orders a batch, {build()} engine")
    print(f"{'server':<20}{'orders/s':>10}{'p50 ms':>9}{'p99 ms':>9}  of echo")
    results = measure(seconds, batch, runtimes)
    for name, rates, round_trips in results:
        cuts = statistics.quantiles(round_trips, n=100, method="inclusive")
        shares = [rate / echo for rate, echo in zip(rates, results[0].rates, strict=True)]
        times = f"{cuts[49] * 1000:>9.1f}{cuts[98] * 1000:>9.1f}"
        print(f"{name:<20}{statistics.median(rates):>10,.0f}{times}  {spread(shares, '.2f')}")
    single_orders(seconds, runtimes)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--seconds", type=float, default=1, help="of each measurement")
    parser.add_argument("--batch", type=int, default=200, help="orders a message")
    parser.add_argument("--runtime", choices=RUNTIMES, help="only this one")
    parser.add_argument("--echo", action="store_true", help=argparse.SUPPRESS)
    asked = parser.parse_args()
    if asked.echo:
        asyncio.run(_serve_echo())
    elif not (0 < asked.seconds <= 60 and 0 < asked.batch <= 10_000):
        parser.error("--seconds is from 0 to 60, and --batch from 1 to 10000")
    else:
        main(asked.seconds, asked.batch, [asked.runtime] if asked.runtime else RUNTIMES)
