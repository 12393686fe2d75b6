from __future__ import annotations

import contextlib
import logging
import math
import os
import tempfile
import zlib

import click
import msgspec

from nmsim.cli.options import (
    Rules,
    fills_option,
    group_option,
    latency_options,
    model_option,
    ray_address_option,
    router_option,
    rule_options,
    runtime_option,
    seed_option,
    selection_options,
)
from nmsim.gateway.access import FLOW_TEAM
from nmsim.gateway.archiver import INPUTS_BETWEEN
from nmsim.gateway.limits import MAX_SPEED, Limits
from nmsim.gateway.server import Server, Settings
from nmsim.gateway.storage.segments import is_first_release
from nmsim.gateway.storage.setup import MODEL_SOURCE, Setup
from nmsim.inputs.cluster import choose_symbols
from nmsim.inputs.errors import InputError
from nmsim.inputs.model_file import load_model
from nmsim.inputs.values import DEFAULT_DATE, DEFAULT_START, Date, Moment
from nmsim.jobs.replay.selection import Selection
from nmsim.jobs.simulate.flow import SimulatedFlow
from nmsim.routing.router import Router
from nmsim.session.session import Source
from nmsim.traders.flow import ModelFlow
from nmsim_core.model.times import DAY

_PORT = click.IntRange(0, 65535)
_COUNT = click.IntRange(1)
_LIMITS = Limits()
_log = logging.getLogger("nmsim")


@click.command(context_settings={"show_default": True})
@click.option("--host", default="127.0.0.1", help="Beyond loopback it needs --tokens.")
@click.option("--port", type=_PORT, default=50051, metavar="N", help="0 takes a free one.")
@click.option("--fix-port", type=_PORT, metavar="N", help="Accept FIX 4.2 sessions too.")
@runtime_option(None, "Where the nodes run; the cluster file's placement, ray, by default.")
@ray_address_option
@click.option(
    "--replay",
    "files",
    metavar="FILE",
    multiple=True,
    help="Play this file or folder under the market, in any format of `replay`. Repeatable.",
)
@click.option("--simulate", is_flag=True, help="Or play simulated traders under it.")
@model_option
@fills_option
@seed_option
@click.option(
    "--speed",
    type=click.FloatRange(0, MAX_SPEED),
    default=1.0,
    metavar="N",
    help="Market seconds a second. At 0, clients step the clock.",
)
@click.option(
    "--journal", metavar="DIR", help="Keep every input and report here, and recover from it."
)
@click.option("--tokens", metavar="FILE", help="The teams' tokens and rights.")
@click.option("--risk", metavar="FILE", help="The teams' pre-trade limits.")
@click.option(
    "--snapshot-every",
    type=click.IntRange(10),
    default=INPUTS_BETWEEN,
    metavar="N",
    help="Inputs between snapshots; more in a large market.",
)
@click.option("--tls-cert", metavar="FILE", help="A PEM certificate chain.")
@click.option("--tls-key", metavar="FILE", help="Its private key.")
@click.option("--metrics-port", type=_PORT, metavar="N", help="Serve Prometheus metrics.")
@click.option(
    "--max-rate",
    type=_COUNT,
    default=_LIMITS.commands_a_second,
    metavar="N",
    help="Commands a second, for a team.",
)
@click.option(
    "--max-open-orders", type=_COUNT, default=_LIMITS.open_orders, metavar="N", help="For a team."
)
@click.option(
    "--max-backlog",
    type=_COUNT,
    default=_LIMITS.backlog,
    metavar="N",
    help="Messages that a stream may fall behind.",
)
@group_option
@selection_options
@router_option
@rule_options
@latency_options
def serve(
    host: str,
    port: int,
    fix_port: int | None,
    runtime: str | None,
    ray_address: str | None,
    files: tuple[str, ...],
    simulate: bool,
    model: str | None,
    fills: str,
    seed: int,
    speed: float,
    journal: str | None,
    tokens: str | None,
    risk: str | None,
    snapshot_every: int,
    tls_cert: str | None,
    tls_key: str | None,
    metrics_port: int | None,
    max_rate: int,
    max_open_orders: int,
    max_backlog: int,
    group: str | None,
    selection: Selection,
    router: type[Router],
    rules: Rules,
) -> None:
    """Serve a live market over gRPC. It prints `listening on HOST:PORT` when it is ready.

    The clock starts at --from: by default 10:00, or a recording's first row.
    """
    _log_to_stderr()
    if bool(tls_cert) != bool(tls_key):
        raise InputError("--tls-cert and --tls-key go together")
    if files and (simulate or model):
        raise InputError("give --replay or --simulate, not both")
    if math.isnan(speed):
        raise InputError("--speed must be a number")
    source: Source | None
    with contextlib.ExitStack() as stack:
        if files:
            scratch = stack.enter_context(tempfile.TemporaryDirectory(prefix="nmsim-replay-"))
            setup, source = _recording(files, rules, selection, group, fills, scratch, journal)
        elif model:
            setup, source = _modelled_market(model, seed, rules, selection, group)
            # Its traders act between any two messages, which would each be a round on Ray.
            runtime = runtime or ("ray" if ray_address else "embedded")
        else:
            flow = f"simulated flow, seed {seed}" if simulate else ""
            setup = _listed_market(rules, selection, group, flow)
            source = SimulatedFlow(seed, team=FLOW_TEAM) if simulate else None
        settings = Settings(
            runtime or ("ray" if ray_address else setup.cluster.runtime),
            ray_address,
            host,
            port,
            speed,
            journal,
            tokens,
            (tls_cert, tls_key) if tls_cert and tls_key else None,
            metrics_port,
            Limits(max_rate, max_open_orders, max_backlog),
            router,
            risk=risk,
            fix_port=fix_port,
            snapshot_every=snapshot_every,
        )
        Server(setup, source, settings).run(lambda address: click.echo(f"listening on {address}"))


def _log_to_stderr() -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))
    _log.addHandler(handler)
    _log.setLevel(logging.INFO)
    _log.propagate = False


def _start(selection: Selection, date: str) -> int:
    if selection.venue or selection.skip_bad or selection.until < DAY:
        raise InputError("--venue, --to and --skip-bad are for --replay")
    return Date.parse(selection.date or date) + (selection.since or Moment.parse(DEFAULT_START))


def _modelled_market(
    name: str, seed: int, rules: Rules, selection: Selection, group: str | None
) -> tuple[Setup, Source]:
    model, cluster = load_model(name).only(list(selection.symbols)), rules.cluster()
    checksum = zlib.crc32(msgspec.json.encode(model.symbols))
    setup = Setup(
        model.cluster(cluster),
        tuple(model.listed(cluster, group)),
        _start(selection, model.date),
        f"{MODEL_SOURCE} {checksum:08x}, seed {seed}",
    )
    return setup, ModelFlow(model, seed)


def _listed_market(rules: Rules, selection: Selection, group: str | None, flow: str) -> Setup:
    cluster, start = rules.cluster(), _start(selection, DEFAULT_DATE)
    # To `choose_symbols`, a bare name never means one of the default cluster's examples.
    listed = {symbol.name: symbol for symbol in cluster.symbols}
    symbols = choose_symbols(
        cluster, [listed.get(name, name) for name in selection.symbols] or None, group
    )
    if new := [name for name in selection.symbols if name not in listed]:
        _log.info("not in the cluster, so served as new plain stocks: %s", ", ".join(new))
    return Setup(cluster, symbols, start, flow)


def _recording(
    files: tuple[str, ...],
    rules: Rules,
    selection: Selection,
    group: str | None,
    fills: str,
    scratch: str,
    journal: str | None,
) -> tuple[Setup, Source]:
    from nmsim.jobs.replay import job, spool
    from nmsim.jobs.replay.sources import ServedRecording
    from nmsim.tables.folder import RunFolder

    folder = RunFolder(scratch)
    order_book = not (journal and is_first_release(journal))  # it goes on with the book that it had
    intake, cluster, symbols = job.take_in(
        job.Replay(files, rules.cluster(), selection, group, fills=fills, order_book=order_book),
        folder,
        has_users=True,
    )
    for each in intake.inputs:
        if each.format == "order-flow":
            raise InputError(
                f"{each.path}: order flow is for `nmsim replay`; send it here over gRPC"
            )
        for row in each.listed:
            click.echo(f"skipped {row}", err=True)
    stocks = [intake.stocks[symbol.name] for symbol in symbols]
    first = min(stock.first for stock in stocks)
    start = first - first % DAY + selection.since if selection.since else first
    what = ", ".join(f"{os.path.basename(each.path)} ({each.rows} rows)" for each in intake.inputs)
    source = ServedRecording(spool.Reader(folder), stocks, selection)
    # A pass over every row, which only a journal has use for.
    recordings = tuple(
        (os.path.basename(each.path), source.fingerprint(number))
        for number, each in enumerate(intake.inputs if journal else ())
    )
    return Setup(cluster, tuple(symbols), start, what, recordings, recorded=True), source
