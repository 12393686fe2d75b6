import itertools
import threading
from contextlib import ExitStack

import grpc
import pytest

from gateway.harness import PATIENCE, Process
from nmsim.client import Client
from nmsim.gateway.server import Server, Settings
from nmsim.gateway.storage.setup import Setup
from nmsim.inputs.cluster import choose_symbols, default_cluster
from nmsim.inputs.values import Date, Moment

START = Date.parse("2016-11-01") + Moment.parse("10:00")


class Served:
    """A server on a thread of this process."""

    def __init__(self, stack, server):
        self._stack = stack
        self.address = stack.enter_context(server.in_background())
        self.fix_address = server.fix_address

    def client(self, **options):
        client = self._stack.enter_context(Client(self.address, **{"reconnect_for": 5} | options))
        # Closing it ends a stream that a failing test would otherwise wait on for ever.
        alarm = threading.Timer(PATIENCE, client.close)
        alarm.start()
        self._stack.callback(alarm.cancel)
        return client

    def channel(self, options=()):
        options = [("grpc.enable_http_proxy", 0), ("grpc.use_local_subchannel_pool", 1), *options]
        return self._stack.enter_context(grpc.insecure_channel(self.address, options))

    def stop(self):
        self._stack.close()


@pytest.fixture
def serve():
    with ExitStack() as servers:

        def serve(symbols="ABC", source=None, cluster=None, start=START, speed=0, **settings):
            cluster = cluster or default_cluster()
            setup = Setup(cluster, choose_symbols(cluster, symbols), start)
            server = Server(setup, source, Settings("embedded", speed=speed, **settings))
            stack = servers.enter_context(ExitStack())
            return Served(stack, server)

        yield serve


@pytest.fixture
def server(serve):
    return serve()


@pytest.fixture
def client(server):
    return server.client()


@pytest.fixture
def spawn(tmp_path):
    numbers = itertools.count()
    with ExitStack() as stack:

        def spawn(*arguments, **options):
            process = Process(tmp_path / f"server-{next(numbers)}.log", *arguments, **options)
            stack.callback(process.stop)
            return process

        yield spawn


@pytest.fixture
def quotes(tmp_path):
    """A recording: NASDAQ's bid for ABC rises a cent a second, from 10.00 at 10:00."""
    rows = ["DATE,TIME_M,EX,BID,BIDSIZ,ASK,ASKSIZ,QU_COND,SYM_ROOT,SYM_SUFFIX"]
    for n in range(600):
        bid, ask = (f"{cents // 100}.{cents % 100:02}" for cents in (1000 + n, 1005 + n))
        rows.append(f"20161115,10:{n // 60:02}:{n % 60:02},T,{bid},1,{ask},1,R,ABC,")
    path = tmp_path / "quotes.csv"
    path.write_text("\n".join(rows) + "\n")
    return path
