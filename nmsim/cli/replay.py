from __future__ import annotations

from typing import Any

import click

from nmsim.cli.options import (
    Rules,
    force_option,
    group_option,
    out_option,
    ray_address_option,
    rule_options,
    selection_options,
    workers_option,
)
from nmsim.cluster import load_cluster
from nmsim.errors import InputError
from nmsim.gateway.journal import journal_file
from nmsim.replay.selection import Selection

MAX_DEPTH = 1000


@click.command()
@click.argument("paths", metavar="FILE...", nargs=-1, required=True)
@out_option
@force_option
@click.option("--orders", metavar="FILE", help="Timed orders: scenario steps, with `until`.")
@click.option("--strategy", metavar="MODULE:CLASS", help="A subclass of nmsim.Strategy.")
@click.option(
    "--depth",
    type=click.IntRange(0, MAX_DEPTH),
    default=0,
    metavar="N",
    help="Write a depth table of N levels.",
)
@group_option
@selection_options
@workers_option
@ray_address_option
@rule_options
def replay(
    paths: tuple[str, ...],
    out: str,
    force: bool,
    orders: str | None,
    strategy: str | None,
    depth: int,
    group: str | None,
    selection: Selection,
    workers: int | None,
    ray_address: str | None,
    rules: Rules,
) -> None:
    """Play recorded market data through the market, and write its tables.

    TAQ, LOBSTER, Databento MBO, PITCH, ITCH and order-flow files are recognised by their content.
    Several are merged by time. FILE may also be a server's journal.
    An interrupted run resumes when the command is given again.
    """
    from nmsim.replay import job
    from nmsim.runtime.by_symbol import Workers
    from nmsim.tables.folder import RunFolder

    asked = job.Replay(paths, rules.cluster(), selection, group, orders, strategy, depth)
    if journal := next(filter(None, map(journal_file, paths)), None):
        from nmsim.replay.journal import replay_journal

        if asked != job.Replay(paths[:1], load_cluster(None)) or workers or ray_address:
            raise InputError("a journal holds its own market, and takes only --out and --force")
        print_summary(replay_journal(journal, RunFolder(out), force), out)
        return
    print_summary(job.replay(asked, RunFolder(out), Workers(workers, ray_address), force), out)


def print_summary(summary: dict[str, Any], out: str) -> None:
    for row in summary.get("bad_rows_listed", ()):
        click.echo(f"skipped {row}", err=True)
    symbols = len(summary["symbols"])
    click.echo(
        f"{summary['input_events']:,} events in {symbols:,} symbol{'s' * (symbols != 1)}, "
        f"{summary['seconds']:.1f} s{', resumed' * bool(summary.get('resumed'))}"
    )
    click.echo(
        ", ".join(f"{rows:,} {table}" for table, rows in summary["rows"].items()) + f" in {out}"
    )
    for key, what in (
        ("bad_rows", "bad rows skipped"),
        ("unknown_orders", "events for unknown orders"),
        ("events_before_their_add", "events came just before their order's add, and waited for it"),
    ):
        if summary.get(key):
            click.echo(f"{summary[key]:,} {what}")
    click.echo(f"digest {summary['digest']}")
