"""One FIX session's pipelined commands a second, beside the same commands in gRPC batches."""

from __future__ import annotations

import re
import socket
import statistics
import subprocess
import sys
import tempfile
import threading
import time

from nmsim.client import Batch, Client
from nmsim.fix.initiator import Initiator

_ORDERS, _A_BATCH, _ROUNDS = 20_000, 200, 5


def _order(number: int) -> tuple[bool, str]:
    """Whether it buys, and its price. One in ten trades with an earlier one."""
    return (False, "10.00") if number % 10 == 9 else (True, f"10.0{number % 5}")


def over_fix(session: Initiator, first: int) -> float:
    """The messages are made beforehand, and the answers only searched, to time the server."""
    messages = []
    for number in range(first, first + _ORDERS):
        buy, price = _order(number)
        fields = {11: number, 55: "XYZ", 54: 2 - buy, 38: 100, 40: 2, 44: price, 9303: "B"}
        messages.append(session.framed("D", fields))
    began, left, tail = time.perf_counter(), _ORDERS, b""
    sender = threading.Thread(target=session.socket.sendall, args=[b"".join(messages)])
    sender.start()
    while left:
        data = tail + session.socket.recv(1 << 20)
        left, tail = left - data.count(b"\x01150=0\x01"), data[-6:]
    sender.join()
    return _ORDERS / (time.perf_counter() - began)


def over_grpc(client: Client, first: int) -> float:
    batches = [Batch() for _ in range(_ORDERS // _A_BATCH)]
    for number in range(_ORDERS):
        buy, price = _order(number)
        side = "buy" if buy else "sell"
        batches[number // _A_BATCH].order(str(first + number), "EDGA", side, 100, price)
    began = time.perf_counter()
    for batch in batches:
        client.send(batch)
    return _ORDERS / (time.perf_counter() - began)


def measure(*options: str) -> list[tuple[float, float]]:
    command = [sys.executable, "-m", "nmsim", "serve", "--runtime=embedded", "--symbols=XYZ"]
    command += ["--port=0", "--fix-port=0", *options]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
    ) as server:
        try:
            assert server.stdout is not None
            lines = (re.search(r"(?:FIX|listening) on (\S+):(\d+)", each) for each in server.stdout)
            found = filter(None, lines)
            fix, grpc = next(found), next(found)
            connection = socket.create_connection((fix[1], int(fix[2])))
            with connection, Client(f"{grpc[1]}:{grpc[2]}") as client:
                session = Initiator(connection, "bench", "BATS")
                session.send("A", {98: 0, 108: 300})
                session.receive(60)
                connection.settimeout(60)
                firsts = range(0, _ROUNDS * _ORDERS, _ORDERS)
                return [(over_fix(session, each), over_grpc(client, each)) for each in firsts]
        finally:
            server.kill()


def main() -> None:
    print("| server | FIX orders per second | relative to `Client.send` |\n|---|--:|--:|")
    with tempfile.TemporaryDirectory(prefix="nmsim-bench-") as journal:
        for name, options in (("embedded", []), ("with a journal", ["--journal", journal])):
            rounds = measure(*options)
            rate = statistics.median(fix for fix, _ in rounds)
            ratios = sorted(fix / grpc for fix, grpc in rounds)
            spread = f"{statistics.median(ratios):.2f} ({ratios[0]:.2f} to {ratios[-1]:.2f})"
            print(f"| {name} | {rate:,.0f} | {spread} |")


if __name__ == "__main__":
    main()
