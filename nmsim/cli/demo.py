from __future__ import annotations

from collections.abc import Iterator

import click

from nmsim.cli.options import ray_address_option, runtime_option
from nmsim.client import Client, Update
from nmsim.gateway.server import Server, Settings
from nmsim.gateway.storage.setup import Setup
from nmsim.inputs.cluster import Symbol, default_cluster
from nmsim.inputs.values import DEFAULT_DATE, DEFAULT_START, Date, Moment
from nmsim.results.describe import describe_quote, describe_report, describe_trade, line
from nmsim.results.types import Report


@click.command()
@runtime_option("ray", "Where the nodes run; on Ray by default.")
@ray_address_option
def demo(runtime: str, ray_address: str | None) -> None:
    """Start the market and its gRPC server, and trade against Trade-at as a client."""
    where = "Ray actors for the exchanges and the SIP" if runtime == "ray" else "the market"
    click.echo(f"Starting {where}, and the gRPC server...")
    start = Date.parse(DEFAULT_DATE) + Moment.parse(DEFAULT_START)
    setup = Setup(default_cluster(), (Symbol("ABC", group="G3"),), start)
    server = Server(setup, None, Settings(runtime, ray_address, speed=0))
    with server.in_background() as address, Client(address) as client:
        click.echo(
            f"Connected to {address}. ABC is in Test Group Three: nickel ticks, and Trade-at."
        )
        _Tour(client).run()


class _Tour:
    def __init__(self, client: Client) -> None:
        self._client = client
        self._tape: Iterator[Update] = client.market_data()
        next(self._tape)

    def run(self) -> None:
        client = self._client
        self._heading(
            "1. Trade-at blocks an order",
            "BZX has hidden size at the price that NASDAQ and the NYSE display.",
        )
        client.quote("NASDAQ", "10.00", "10.05")
        self._show(client.order("shown", "NYSE", "sell", 200, "10.05"))
        self._show(client.order("hidden", "BZX", "sell", 6000, "10.05", hidden=True))
        self._show(client.order("buy", "BZX", "buy", 1000, "10.05", tif="ioc"))

        self._heading(
            "2. The router sweeps with Trade-at ISOs",
            "It takes every protected offer at 10.05 in full, and so may reach the hidden size.",
        )
        self._show(client.order("sweep", "ROUTER", "buy", 1000, "10.05", tif="ioc", target="BZX"))

        self._heading(
            "3. The Block exception on BZX",
            "NASDAQ offers at 10.05 again, but 5,000 shares are excused from Trade-at.",
        )
        client.quote("NASDAQ", "10.00", "10.05")
        self._show(client.order("block", "BZX", "buy", 5000, "10.05", tif="ioc"))

        self._heading(
            "4. A block crossed on the NYSE", "There, only the Cross Function earns the exception."
        )
        self._show(client.cross("cross", "NYSE", 10_000, "10.05"))

        nbbo = client.snapshot().nbbo
        click.echo(f"\nNASDAQ's offer still stands. The NBBO is {describe_quote(*nbbo[:4])}.")

    def _heading(self, title: str, text: str) -> None:
        click.secho(f"\n{title}", bold=True)
        click.echo(f"   {text}\n")

    def _show(self, reports: list[Report]) -> None:
        lines = [(each.time, each.venue, describe_report(each)) for each in reports]
        printed = sum(report.event == "fill" for report in reports)
        while printed:
            if trade := next(self._tape).trade:
                lines.append((trade.time, "SIP", describe_trade(trade)))
                printed -= 1
        for each in sorted(lines, key=lambda each: each[0]):
            click.echo(f"   {line(*each)}")
