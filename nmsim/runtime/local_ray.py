"""The only way that nmsim starts or joins Ray.

Left alone, Ray asks cloud metadata addresses where it is running, even with usage statistics and
the dashboard off, and listens on the machine's outward address. It asks only when there is no
`~/ray_bootstrap_config.yaml`, so its processes get a private home that has one. The rest of
the real home is linked into it, so that workers find the user's credentials and files.
"""

from __future__ import annotations

import atexit
import logging
import os
import secrets
import shutil
import signal
import site
import socket
import sys
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from types import ModuleType

from nmsim.inputs.errors import PlacementError
from nmsim.inputs.uris import concealed_in
from nmsim.runtime.orphans import ended_with_us

LOOPBACK = "127.0.0.1"
_CONFIG = "ray_bootstrap_config.yaml"
# Even once Ray has given a silent node up for dead, its tasks are not run elsewhere until the
# driver's own pings go unanswered, which by default takes up to seven minutes. Ray's servers take
# a ping a minute.
_PINGS = {
    "RAY_grpc_client_keepalive_time_ms": "60000",
    "RAY_grpc_client_keepalive_timeout_ms": "30000",
}


@cache
def _private_home() -> str:
    home = tempfile.mkdtemp(prefix="nmsim-ray-home-")
    with open(os.path.join(home, _CONFIG), "w") as file:
        file.write("{}\n")
    atexit.register(shutil.rmtree, home, ignore_errors=True)  # which follows no link
    return home


def _linked_home() -> str:
    home, real = _private_home(), os.path.abspath(os.path.expanduser("~"))
    with suppress(OSError):  # there may be no home
        for name in set(os.listdir(real)) - {".ray", *os.listdir(home)}:
            os.symlink(os.path.join(real, name), os.path.join(home, name))
    return home


def ray_environment(loopback_only: bool = True) -> dict[str, str]:
    """What every Ray process must be started with, `ray start` included."""
    environment = {
        "HOME": _linked_home(),
        "PYTHONUSERBASE": site.getuserbase(),  # packages stay where the real home has them
        "RAY_USAGE_STATS_ENABLED": "0",
        # A head that `ray.init` did not start reports even that, unless it has no URL to call.
        "RAY_USAGE_STATS_REPORT_URL": "off",
    }
    if loopback_only:
        environment["RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER"] = "0"
    return environment


def connect(address: str | None = None, cpus: int | None = None) -> ModuleType:
    """Ray, running: the cluster at `address`, the one the program already joined, or a new one."""
    host = (address or LOOPBACK).rpartition(":")[0] or address or LOOPBACK
    local = host in (LOOPBACK, "localhost")
    real_home = os.environ.get("HOME")
    _find_token(joining=bool(address))
    os.environ.update(ray_environment(local))
    if not local:
        for name, value in _PINGS.items():
            os.environ.setdefault(name, value)
    try:
        import ray

        if not ray.is_initialized():
            if address:
                _check_reachable(address)
            _conceal_command(ray)
            with _uninterrupted(), ended_with_us(_private_home()):
                _init(ray, address, local, cpus)
        return ray
    finally:
        # Ray's daemons have their copy, and hand it on to every worker.
        if real_home is None:
            del os.environ["HOME"]
        else:
            os.environ["HOME"] = real_home


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Ctrl-C waits for the block to end: a Ray that is half started cannot be shut down."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    interrupted: list[int] = []
    before = signal.signal(signal.SIGINT, lambda number, _: interrupted.append(number))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)
    if interrupted:
        signal.raise_signal(signal.SIGINT)


def _find_token(joining: bool) -> None:
    """Ray keeps its access token in the home folder, which is about to be another."""
    if (
        "RAY_AUTH_TOKEN" in os.environ
        or "RAY_AUTH_TOKEN_PATH" in os.environ
        or "ray" in sys.modules
    ):
        return
    path = os.path.expanduser("~/.ray/auth_token")
    if not joining:
        os.environ["RAY_AUTH_TOKEN"] = secrets.token_hex(32)
    elif os.path.exists(path):
        os.environ["RAY_AUTH_TOKEN_PATH"] = path


def _conceal_command(ray: ModuleType) -> None:
    """Ray copies a driver's command line into its table of jobs, which others can read."""
    words = list(map(concealed_in, sys.orig_argv))
    if words != sys.orig_argv:
        ray._raylet.setproctitle(" ".join(words))


def _init(ray: ModuleType, address: str | None, local: bool, cpus: int | None) -> None:
    options: dict[str, object] = {"logging_level": logging.ERROR, "log_to_driver": False}
    if local:
        options["_node_ip_address"] = LOOPBACK
    if not address:
        options |= {"include_dashboard": False, "object_store_memory": 512 << 20, "num_cpus": cpus}
    try:
        # "local" ignores RAY_ADDRESS and any cluster that happens to be running here.
        ray.init(address or "local", **options)
    except Exception as error:
        doing = f"join Ray at {address}" if address else "start Ray"
        raise PlacementError(f"could not {doing}: {error}") from error


def _check_reachable(address: str) -> None:
    """Ray itself would retry for minutes."""
    host, _, port = address.rpartition(":")
    if address == "auto" or "://" in address:
        return
    if not host or not port.isdecimal() or int(port) > 65535:
        raise PlacementError(f"a Ray address is HOST:PORT, not {address!r}")
    try:
        socket.create_connection((host, int(port)), timeout=5).close()
    except OSError as error:
        raise PlacementError(f"no Ray cluster answers at {address}: {error}") from None
