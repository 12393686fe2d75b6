"""Options that several commands share."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import Any, NamedTuple

import click

from nmsim.cli.router_names import load_router
from nmsim.inputs.cluster import Cluster, Switches, load_cluster
from nmsim.inputs.schema import convert
from nmsim.jobs.replay.selection import read_selection
from nmsim.routing.router import Router
from nmsim.runtime import RUNTIMES
from nmsim.runtime.stalls import ended_if_stalled
from nmsim.runtime.tasks import Workers
from nmsim_core.model.fills import MODELS, QUEUE
from nmsim_core.model.security import EDITIONS, GROUPS

Command = Callable[..., Any]


class Rules(NamedTuple):
    """What the command line says of the market."""

    cluster_file: str | None
    symbol_files: tuple[str, ...]
    switches: Switches
    data_latency: str | None = None
    order_latency: str | None = None

    def cluster(self) -> Cluster:
        cluster = load_cluster(self.cluster_file).with_switches(self.switches)
        cluster = cluster.with_user_latency(self.data_latency, self.order_latency)
        return cluster.with_symbol_files(self.symbol_files) if self.symbol_files else cluster


def names(text: str | None) -> list[str] | None:
    return None if text is None else [name.strip() for name in text.split(",") if name.strip()]


def was_given(parameter: str) -> bool:
    source = click.get_current_context().get_parameter_source(parameter)
    return source is not click.core.ParameterSource.DEFAULT


def rule_options(command: Command) -> Command:
    """Adds the options, and passes them on as one argument, `rules`."""

    @click.option("--cluster", metavar="FILE", help="Venues, fees, latencies and symbols.")
    @click.option(
        "--symbol-file",
        metavar="FILE",
        multiple=True,
        help="FINRA's pilot list or a TAQ master file, for groups and listing venues.",
    )
    @click.option("--edition", type=click.Choice(list(EDITIONS)), help="The rules' edition.")
    @click.option("--half-penny", metavar="SYMBOLS", help="Symbols that quote in $0.005: A,B.")
    @click.option(
        "--order-protection/--no-order-protection",
        default=None,
        help="Rules 611 and 610(d); on by default.",
    )
    @functools.wraps(command)
    def with_rules(
        cluster: str | None,
        symbol_file: tuple[str, ...],
        edition: str | None,
        half_penny: str | None,
        order_protection: bool | None,
        **rest: Any,
    ) -> Any:
        words = {
            "edition": edition,
            "half_penny": names(half_penny),
            "order_protection": order_protection,
        }
        return command(rules=Rules(cluster, symbol_file, convert(words, Switches)), **rest)

    return with_rules


def latency_options(command: Command) -> Command:
    """Adds to `rules`, so it goes below `rule_options`."""

    @click.option("--data-latency", metavar="TIME", help="From the SIP to you, such as 500us.")
    @click.option("--order-latency", metavar="TIME", help="Between you and a venue, each way.")
    @functools.wraps(command)
    def with_latency(
        rules: Rules, data_latency: str | None, order_latency: str | None, **rest: Any
    ) -> Any:
        rules = rules._replace(data_latency=data_latency, order_latency=order_latency)
        return command(rules=rules, **rest)

    return with_latency


def selection_options(command: Command) -> Command:
    """Adds the options that choose recorded rows, and passes them on as `selection`."""

    @click.option("--symbols", metavar="A,B", help="Only these symbols.")
    @click.option("--venue", metavar="NAME", help="Put a one-venue file on this venue.")
    @click.option("--date", metavar="YYYY-MM-DD", help="Only this day; or an undated file's day.")
    @click.option("--from", "since", metavar="TIME", help="Start at this Eastern time of day.")
    @click.option("--to", "until", metavar="TIME", help="Stop at this one.")
    @click.option("--skip-bad", is_flag=True, help="Count and list bad rows instead of stopping.")
    @functools.wraps(command)
    def with_selection(
        symbols: str | None,
        venue: str | None,
        date: str | None,
        since: str | None,
        until: str | None,
        skip_bad: bool,
        **rest: Any,
    ) -> Any:
        selection = read_selection(names(symbols) or (), venue, date, since, until, skip_bad)
        return command(selection=selection, **rest)

    return with_selection


def runtime_option(default: str | None, help: str) -> Callable[[Command], Command]:
    return click.option("--runtime", type=click.Choice(RUNTIMES), default=default, help=help)


ray_address_option = click.option(
    "--ray-address", metavar="HOST:PORT", help="Join this Ray cluster instead of starting one."
)
group_option = click.option(
    "--group",
    type=click.Choice(GROUPS, case_sensitive=False),
    metavar="|".join(GROUPS),
    help="Put every stock in this pilot group.",
)
force_option = click.option("--force", is_flag=True, help="Replace a finished run in --out.")
out_option = click.option("--out", metavar="DIR", required=True, help="The run folder to write.")
workers_option = click.option(
    "--workers",
    type=click.IntRange(1, 4096),
    metavar="N",
    help="Divide the symbols among N Ray workers; by default all run in this process.",
)
seed_option = click.option(
    "--seed",
    type=click.IntRange(0, 2**63 - 1),
    default=1,
    metavar="S",
    help="The simulated flow's seed.",
)

model_option = click.option(
    "--model",
    metavar="FILE|NAME",
    help="A file from `nmsim calibrate`, or a named model: large or small.",
)
fills_option = click.option(
    "--fills",
    type=click.Choice(MODELS),
    default=QUEUE,
    help="How recorded quotes and trades fill your resting orders; queue by default.",
)


def _load_router(context: object, option: object, name: str | None) -> type[Router]:
    return load_router(name, "--router") if name else Router


router_option = click.option(
    "--router",
    metavar="MODULE:CLASS",
    callback=_load_router,
    help="A subclass of nmsim.Router, to take the built-in one's place.",
)


def guard_against_stalls(workers: Workers) -> None:
    """Until the command ends. On Ray the driver only waits, and each worker has its own guard."""
    if not workers.on_ray():
        click.get_current_context().with_resource(ended_if_stalled())
