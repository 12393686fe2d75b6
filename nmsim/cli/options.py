"""Options that several commands share."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import Any, NamedTuple

import click

from nmsim.cluster import Cluster, Switches, load_cluster
from nmsim.runtime import RUNTIMES
from nmsim.schema import convert
from nmsim_core.security import EDITIONS, GROUPS

Command = Callable[..., Any]


class Rules(NamedTuple):
    """What the command line says of the market."""

    cluster_file: str | None
    symbol_files: tuple[str, ...]
    switches: Switches

    def given_cluster(self) -> Cluster | None:
        return self.cluster() if self.cluster_file or self.symbol_files else None

    def cluster(self) -> Cluster:
        cluster = load_cluster(self.cluster_file).with_switches(self.switches)
        return cluster.with_symbol_files(self.symbol_files) if self.symbol_files else cluster


def names(text: str | None) -> list[str] | None:
    return None if text is None else [name.strip() for name in text.split(",") if name.strip()]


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
