"""Puts the served market together, recovers it from its journal, and listens."""

from __future__ import annotations

import asyncio
import contextlib
import logging
import signal
import socket
import ssl
import threading
import uuid
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Future
from typing import Any, NamedTuple

import grpc
from grpc_health.v1 import health, health_pb2, health_pb2_grpc
from grpc_reflection.v1alpha import reflection
from msgspec.structs import replace

from nmsim.gateway.access import is_loopback
from nmsim.gateway.admin_service import AdminService
from nmsim.gateway.archiver import INPUTS_BETWEEN, Archiver
from nmsim.gateway.calls import Service
from nmsim.gateway.control_service import ControlService
from nmsim.gateway.fix.acceptor import Acceptor
from nmsim.gateway.limits import MAX_MESSAGE_BYTES, Limits, Refused
from nmsim.gateway.live import LiveMarket
from nmsim.gateway.market_data_service import MarketDataService
from nmsim.gateway.permissions import Permissions
from nmsim.gateway.recovery import migrate, open_store, recover
from nmsim.gateway.served_market import ServedMarket
from nmsim.gateway.storage.journal import Journal
from nmsim.gateway.storage.setup import Setup
from nmsim.gateway.storage.store import Store
from nmsim.gateway.strategy_service import StrategyService
from nmsim.gateway.trading_service import TradingService
from nmsim.gateway.user_router import router_name, served_router
from nmsim.inputs.errors import InputError
from nmsim.routing.router import Router
from nmsim.runtime import open_runtime
from nmsim.runtime.garbage import collect_seldom
from nmsim.session.session import Source
from nmsim.v1 import admin_pb2, control_pb2, market_data_pb2, strategy_pb2, trading_pb2
from nmsim_core.model.times import DAY, SECOND

_log = logging.getLogger("nmsim")

_CHANNEL_OPTIONS = [
    ("grpc.max_receive_message_length", MAX_MESSAGE_BYTES),
    ("grpc.so_reuseport", 0),  # or two servers could share a port without a word
    # A client that vanishes without closing is noticed, for cancel-on-disconnect.
    ("grpc.keepalive_time_ms", 10_000),
    ("grpc.keepalive_timeout_ms", 20_000),
    ("grpc.http2.ping_timeout_ms", 20_000),  # what gRPC really waits for; a minute by default
    ("grpc.http2.max_pings_without_data", 0),
    ("grpc.http2.min_ping_interval_without_data_ms", 5_000),
]


class Settings(NamedTuple):
    runtime: str = "ray"
    ray_address: str | None = None
    host: str = "127.0.0.1"
    port: int = 0
    speed: float = 1
    journal: str | None = None
    tokens: str | None = None
    tls: tuple[str, str] | None = None
    metrics_port: int | None = None
    limits: Limits = Limits()
    router: type[Router] | Router = Router
    # May a request leave its symbol out, even if there are several?
    default_symbol: bool = False
    risk: str | None = None
    snapshot_every: int = INPUTS_BETWEEN
    fix_port: int | None = None


class Server:
    """Whatever can be refused is refused before Ray is started."""

    def __init__(self, setup: Setup, source: Source | None, settings: Settings) -> None:
        self._source = source
        # HOST:PORT, once it listens for FIX.
        self.fix_address = ""
        self._settings = settings
        self._permissions = Permissions(settings.tokens, settings.risk)
        self._permissions.access.check_host(settings.host)
        self._credentials = settings.tls and _credentials(*settings.tls)
        if not self._credentials and not is_loopback(settings.host):
            _log.warning("without --tls-cert, tokens and orders cross the network in the clear")
        for port in (settings.port, settings.metrics_port, settings.fix_port):
            _check_free(settings.host, port or 0)
        setup = replace(setup, id=uuid.uuid4().hex, router=router_name(settings.router))
        with contextlib.ExitStack() as stack:
            self._open(setup, stack)
            self._opened = stack.pop_all()

    def _open(self, setup: Setup, stack: contextlib.ExitStack) -> None:
        settings, router, journal = self._settings, served_router(self._settings.router), None
        ray_address = settings.ray_address or (
            setup.cluster.ray_address if settings.runtime == "ray" else None
        )
        if settings.journal:
            journal = stack.enter_context(contextlib.closing(Journal(settings.journal, setup)))
            setup = replace(journal.setup, cluster=replace(journal.setup.cluster, ray_address=None))
            if journal.format == 1:
                migrate(journal, router)
        store = stack.enter_context(
            contextlib.closing(open_store(journal) if journal else Store(None))
        )
        runtime = open_runtime(setup.cluster, settings.runtime, ray_address, False, router)
        stack.callback(runtime.close)
        served = ServedMarket(setup, runtime, store)
        if settings.default_symbol:
            served.session.parser.default_to_plain_stock()
        in_snapshot = recover(served, journal) if journal else 0
        served.limits_of = self._permissions.limits_of
        runtime.deploy()
        self._archiver = Archiver(served, journal, settings.snapshot_every)
        self._archiver.in_snapshot = in_snapshot
        stack.callback(self._archiver.close)
        self._served, self._journal = served, journal

    async def serve(self, ready: Callable[[str], None], stop: asyncio.Event) -> None:
        with self._opened:
            await self._serve(ready, stop)

    async def _serve(self, ready: Callable[[str], None], stop: asyncio.Event) -> None:
        settings, permissions = self._settings, self._permissions
        market = LiveMarket(
            self._served,
            self._journal,
            self._archiver,
            self._source,
            settings.speed,
            settings.limits,
        )
        trading = TradingService(market, permissions, self._served.setup.id)
        fix = Acceptor(market, permissions, trading)
        market.warm_up()
        server = grpc.aio.server(options=_CHANNEL_OPTIONS)
        services: dict[Any, Service] = {
            _service(trading_pb2): trading,
            _service(market_data_pb2): MarketDataService(market, permissions),
            _service(strategy_pb2): StrategyService(market, permissions, trading, self._source),
            _service(control_pb2): ControlService(market, permissions),
        }
        services[_service(admin_pb2)] = AdminService(market, permissions, list(services.values()))
        server.add_generic_rpc_handlers([each.handlers(name) for name, each in services.items()])
        names = [descriptor.full_name for descriptor in services]
        checks = health.aio.HealthServicer()
        health_pb2_grpc.add_HealthServicer_to_server(checks, server)
        reflection.enable_server_reflection(
            [*names, health.SERVICE_NAME, reflection.SERVICE_NAME], server
        )
        for name in names:
            await checks.set(name, health_pb2.HealthCheckResponse.SERVING)
        failed = asyncio.Event()
        market.after_turn.append(lambda: failed.set() if market.failure else None)

        address = self._bind(server)
        if settings.fix_port is not None:
            tls = settings.tls and _tls_context(*settings.tls)
            port = await fix.listen(settings.host.strip("[]"), settings.fix_port, tls)
            self.fix_address = f"{address.rpartition(':')[0]}:{port}"
            _log.info("FIX on %s", self.fix_address)
        await server.start()
        tasks = [asyncio.create_task(each) for each in (market.run(), stop.wait())]
        unwell = asyncio.create_task(_when(failed, checks))
        try:
            with self._metrics(market):
                ready(address)
                await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
            if tasks[0].done():
                tasks[0].result()
            market.stop()
        finally:
            trading.disconnects.stop()
            fix.stop()
            await server.stop(0.2)
            for task in (*tasks, unwell):
                task.cancel()
            # gRPC's own tasks outlast its `stop`, and print a traceback if the loop cancels them.
            await asyncio.wait(asyncio.all_tasks() - {asyncio.current_task()} | {unwell}, timeout=2)

    def run(self, ready: Callable[[str], None]) -> None:
        """Until Ctrl-C or SIGTERM. If it has files to read again, SIGHUP does that."""

        async def until_signalled() -> None:
            stop = asyncio.Event()
            for number in (signal.SIGINT, signal.SIGTERM):
                asyncio.get_running_loop().add_signal_handler(number, stop.set)
            if self._settings.tokens or self._settings.risk:
                asyncio.get_running_loop().add_signal_handler(signal.SIGHUP, self._reload)
            await self.serve(ready, stop)

        collect_seldom()
        asyncio.run(until_signalled())

    def _reload(self) -> None:
        try:
            self._permissions.reload()
        except InputError as error:
            _log.error("%s. The tokens and limits are as they were", error)

    @contextlib.contextmanager
    def in_background(self) -> Iterator[str]:
        """Serve on a thread for the length of the block. Gives the address."""
        loop, stop = asyncio.new_event_loop(), asyncio.Event()
        address: Future[str] = Future()

        def serve() -> None:
            try:
                with asyncio.Runner(loop_factory=lambda: loop) as runner:
                    runner.run(self.serve(address.set_result, stop))
            except Exception as error:
                if address.done():
                    raise
                address.set_exception(error)

        thread = threading.Thread(target=serve, name="nmsim-server", daemon=True)
        thread.start()
        try:
            yield address.result()
        finally:
            with contextlib.suppress(RuntimeError):  # it has stopped by itself
                loop.call_soon_threadsafe(stop.set)
            thread.join()

    def _bind(self, server: grpc.aio.Server) -> str:
        host = self._settings.host.strip("[]")
        host = f"[{host}]" if ":" in host else host
        wanted = f"{host}:{self._settings.port}"
        try:
            if self._credentials:
                return f"{host}:{server.add_secure_port(wanted, self._credentials)}"
            return f"{host}:{server.add_insecure_port(wanted)}"
        except RuntimeError:
            raise InputError(f"cannot listen on {wanted}") from None

    @contextlib.contextmanager
    def _metrics(self, market: LiveMarket) -> Iterator[None]:
        from prometheus_client import start_http_server

        host, port = self._settings.host.strip("[]"), self._settings.metrics_port
        if port is None:
            yield
            return
        http, _ = start_http_server(port, host, market.metrics.registry)
        loop = asyncio.get_running_loop()

        def time_of_day() -> float:
            """On the scrape's thread. A busy or stopped market gives the time that it has."""
            with contextlib.suppress(Refused, TimeoutError, CancelledError):
                asyncio.run_coroutine_threadsafe(market.catch_up(), loop).result(1)
            return market.time % DAY / SECOND

        market.metrics.clock.set_function(time_of_day)
        _log.info("metrics on http://%s:%d/metrics", host, http.server_port)
        try:
            yield
        finally:
            http.shutdown()
            http.server_close()


def _service(module: Any) -> Any:
    (descriptor,) = module.DESCRIPTOR.services_by_name.values()
    return descriptor


async def _when(failed: asyncio.Event, checks: health.aio.HealthServicer) -> None:
    await failed.wait()
    await checks.enter_graceful_shutdown()


def _check_free(host: str, port: int) -> None:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        socket.create_server((host.strip("[]"), port), family=family).close()
    except OSError as error:
        cause = (error.strerror or str(error)).partition(" (while")[0]
        raise InputError(f"cannot listen on {host}:{port}: {cause}") from None


def _credentials(certificate: str, key: str) -> grpc.ServerCredentials:
    with open(certificate, "rb") as chain, open(key, "rb") as private:
        pair = private.read(), chain.read()
    _tls_context(certificate, key)
    return grpc.ssl_server_credentials([pair])


def _tls_context(certificate: str, key: str) -> ssl.SSLContext:
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    try:
        context.load_cert_chain(certificate, key, password="")
    except ssl.SSLError:
        raise InputError(f"{certificate} and {key} are not a PEM certificate and its key") from None
    return context
