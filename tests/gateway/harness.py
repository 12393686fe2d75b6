"""Servers in other processes, raw calls, and waiting without fixed sleeps."""

import itertools
import os
import queue
import re
import select
import signal
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager

import grpc
import pytest

from nmsim.client import Batch, Client, ServerError
from nmsim.v1 import orders_pb2, trading_pb2, trading_pb2_grpc

NMSIM = [sys.executable, "-m", "nmsim"]
# No test waits this long unless it has already failed.
PATIENCE = 120


def eventually(question):
    deadline = time.monotonic() + PATIENCE
    while not (answer := question()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.01)
    return answer


def take(stream, count):
    return list(itertools.islice(stream, count))


@contextmanager
def refused(code, words=""):
    with pytest.raises((ServerError, grpc.RpcError)) as caught:
        yield
    error = caught.value
    if isinstance(error, grpc.RpcError):
        error = ServerError(error.code().name, error.details())
    assert error.code == code, error
    assert words in error.message


def command(*arguments):
    return subprocess.run(
        [*NMSIM, *map(str, arguments)], capture_output=True, text=True, timeout=PATIENCE
    )


def npm_install(folder):
    install = "npm install --prefer-offline --ignore-scripts --no-audit --no-fund --fetch-retries=0"
    done = subprocess.run(install.split(), cwd=folder, capture_output=True, timeout=PATIENCE)
    if done.returncode and any(
        code in done.stderr for code in (b"ENOTFOUND", b"EAI_", b"ECONN", b"ENETUNREACH")
    ):
        pytest.skip("npm cannot reach its registry")
    assert done.returncode == 0, done.stderr


def order(id="a", **changes):
    fields = {"venue": "BZX", "side": orders_pb2.SIDE_BUY, "qty": 100, "price": "10.00"}
    return orders_pb2.Order(id=id, **fields | changes)


def bids(ids, **fields):
    return trading_pb2.Batch(commands=[{"order": order(str(id))} for id in ids], **fields)


def resting(ids, price="10.00"):
    batch = Batch()
    for id in ids:
        batch.order(id, "BZX", "buy", 100, price)
    return batch


class Stream:
    """A Trade stream, as a client in another language would use it."""

    def __init__(self, channel, metadata=(), **logon):
        self._requests = queue.SimpleQueue()
        self.call = trading_pb2_grpc.TradingServiceStub(channel).Trade(
            iter(self._requests.get, None), metadata=metadata, timeout=PATIENCE
        )
        self.reports = []
        self.put(logon=logon)
        self.acknowledged()

    def put(self, **request):
        self._requests.put(trading_pb2.TradeRequest(**request))

    def close(self):
        self._requests.put(None)

    def send(self, batch):
        self.put(batch=batch)
        return self.acknowledged()[0]

    def acknowledged(self, count=1):
        found = []
        for response in self.call:
            self.reports += response.reports
            found += response.acknowledgements
            if len(found) >= count:
                break
        return found


class Process:
    """`nmsim serve`. It keeps its port when it is started again."""

    def __init__(self, log, *arguments, runtime="embedded"):
        self.log = log
        self._arguments = ["--runtime", runtime, *map(str, arguments)]
        self.address = "127.0.0.1:0"
        self._clients = []
        self.start()

    def start(self):
        with open(self.log, "a") as log:
            self.process = subprocess.Popen(
                [*NMSIM, "serve", "--port", self.address.partition(":")[2], *self._arguments],
                stdout=subprocess.PIPE,
                stderr=log,
                text=True,
                start_new_session=True,
            )
        with self.process.stdout as out:
            line = out.readline() if select.select([out], [], [], PATIENCE)[0] else ""
        if not line.startswith("listening on "):
            self.kill()
            pytest.fail(self.log.read_text())
        self.address = line.split()[-1]

    def client(self, **options):
        self._clients.append(Client(self.address, reconnect_for=PATIENCE, **options))
        return self._clients[-1]

    def metrics(self):
        url = re.findall(r"metrics on (\S+)", self.log.read_text())[-1]
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url) as page:
            lines = page.read().decode().splitlines()
        return {line.split()[0]: float(line.split()[1]) for line in lines if line[0] != "#"}

    def kill(self):
        self.process.kill()
        self.process.wait()

    def restart(self):
        self.kill()
        self.start()

    def stop(self):
        for client in self._clients:
            client.close()
        if self.process.poll() is None:
            os.kill(self.process.pid, signal.SIGTERM)
            assert self.process.wait(PATIENCE) == 0
        assert "Traceback" not in self.log.read_text()
