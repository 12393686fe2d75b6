from __future__ import annotations

import os
import sys
from decimal import Decimal
from typing import Any

import click

from nmsim.cli.options import (
    Rules,
    fills_option,
    force_option,
    group_option,
    guard_against_stalls,
    latency_options,
    out_option,
    ray_address_option,
    router_option,
    rule_options,
    selection_options,
    workers_option,
)
from nmsim.cli.strategy_options import (
    param_option,
    print_accounts,
    read_settings,
    strategy_option,
    think_option,
)
from nmsim.gateway.storage.segments import journal_file
from nmsim.inputs.cluster import load_cluster
from nmsim.inputs.errors import InputError
from nmsim.jobs.replay.selection import MAX_DEPTH, Selection
from nmsim.results.describe import warning_line
from nmsim.routing.router import Router

_MOST_PRINTED = 20
_DAYS = ("first_day", "last_day")
_REMARKS = (
    ("bad_rows", "bad row", "skipped"),
    ("rejected_requests", "request", "of yours rejected; the orders table says why"),
    ("unknown_orders", "event", "for unknown orders ignored"),
    ("restored_orders", "order", "that the file never adds restored from later cancels and fills"),
    ("stale_orders", "recorded order", "dropped, which later events prove gone"),
    ("events_before_their_add", "event", "held for an add that came just after"),
    ("superseded_quotes", "TAQ quote", "left out where the venue has order-level data"),
    ("superseded_trades", "TAQ trade", "left out where the venue has order-level data"),
    ("corrected_trades", "trade", "played as corrected"),
    ("cancelled_trades", "trade", "left out as later cancelled or in error"),
    ("cancelled_quotes", "cancelled quote", "left out of the NBBO"),
    ("trade_breaks", "trade break", "counted; the broken trades stay on the tape"),
    ("routed_trades", "routed trade", "left out, having traded on another venue"),
    ("unknown_quote_conditions", "quote", "with an unknown condition left out of the NBBO"),
    ("fractional_trades", "trade", "cut to whole shares; summary.json has the fractions' total"),
    ("duplicate_messages", "message", "left out as a copy from the feed's other line"),
    ("other_instruments", "row", "left out as not a stock's"),
    ("rounded_rows", "recorded row", "rounded outward to the nickel"),
)


@click.command()
@click.argument("paths", metavar="FILE...", nargs=-1, required=True)
@out_option
@force_option
@click.option("--orders", metavar="FILE", help="Timed orders: scenario steps, with `until`.")
@strategy_option
@param_option
@think_option
@router_option
@click.option(
    "--depth",
    type=click.IntRange(0, MAX_DEPTH),
    default=0,
    metavar="N",
    help="Write a depth table of N levels.",
)
@fills_option
@click.option("--strict", is_flag=True, help="Exit with 1 if the run has warnings.")
@group_option
@selection_options
@click.option("--parsed", metavar="DIR", help="Keep the parsed files here, for later runs.")
@workers_option
@ray_address_option
@rule_options
@latency_options
def replay(
    paths: tuple[str, ...],
    out: str,
    force: bool,
    orders: str | None,
    strategy: str | None,
    params: tuple[str, ...],
    think: str | None,
    router: type[Router],
    depth: int,
    fills: str,
    strict: bool,
    group: str | None,
    selection: Selection,
    parsed: str | None,
    workers: int | None,
    ray_address: str | None,
    rules: Rules,
) -> None:
    """Play recorded market data through the market, and write its tables.

    TAQ, LOBSTER, Databento, Polygon, PITCH, ITCH, IEX, plain tables and order flow are recognised
    by their content, and merged by time. FILE may also be a folder, an archive, a quoted glob, a
    run folder or a server's journal.
    With several values, as in --param width=1,2,4, it plays each and prints a table.
    An interrupted run resumes when the command is given again.
    """
    from nmsim.jobs.replay import job
    from nmsim.runtime.tasks import Workers
    from nmsim.tables.folder import GRID, RunFolder

    cluster = rules.cluster()
    halves = cluster.half_penny if rules.switches.half_penny else ()
    asked = job.Replay(
        paths, cluster, selection, group, orders, depth, halves, fills, parsed=parsed
    )
    codes = read_settings(strategy, params, think, router)
    folder, placed = RunFolder(out), Workers(workers, ray_address)
    guard_against_stalls(placed)
    if journal := next(filter(None, map(journal_file, paths)), None):
        from nmsim.gateway.journal_replay import replay_journal

        plain = job.Replay(paths, load_cluster(None), Selection(date=selection.date))
        archives = [path for path in paths if journal_file(path) != journal]
        are_archives = all(os.path.isdir(path) and not journal_file(path) for path in archives)
        if asked != plain or placed.on_ray() or strategy or not are_archives:
            raise InputError(
                "a journal holds its own market, and takes only --out, --force, --router, --date, "
                "--strict and folders of its archived segments"
            )
        summary = replay_journal(journal, folder, force, router, archives, selection.date)
        print_summary(summary, out)
        if strict and summary["warnings"]:
            sys.exit(1)
        return
    if len(codes) == 1:
        summaries = [job.replay(asked, folder, placed, force, codes[0])]
        print_summary(summaries[0], out)
    else:
        from nmsim.jobs.replay.grid import replay_grid

        settings = [code.params for code in codes]
        table, summaries = replay_grid(asked, codes[0], settings, folder, placed, force)
        _print_grid(table.drop_columns("digest").to_pylist())
        click.echo(f"wrote {out.rstrip('/')}/{GRID}, and a run folder for each row")
        _print_warnings([each for summary in summaries for each in summary["warnings"]])
    if strict and any(summary["warnings"] for summary in summaries):
        raise SystemExit(1)


def _print_grid(rows: list[dict[str, Any]]) -> None:
    dollars = ("pnl", "cash", "fees")
    cells = [
        [f"{row[key]:.2f}" if key in dollars else str(row[key]) for key in row] for row in rows
    ]
    lines = [list(rows[0]), *cells]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        click.echo("  ".join(map(str.rjust, line, widths)))


def print_summary(summary: dict[str, Any], out: str) -> None:
    for row in summary.get("bad_rows_listed", ()):
        click.echo(f"skipped {row}", err=True)
    days = " to ".join(dict.fromkeys(summary[key] for key in _DAYS if key in summary))
    events = _count(summary["input_events"], "event")
    facts = [
        f"{events} in {_count(len(summary['symbols']), 'symbol')}",
        days,
        f"{summary['seconds']:.1f} s"
        + (f" on {_count(summary['workers'], 'worker')}" if summary.get("workers") else ""),
        "resumed" if summary.get("resumed") else "",
    ]
    click.echo(f"played {', '.join(filter(None, facts))}")
    rows = ", ".join(f"{rows:,} {table}" for table, rows in summary["rows"].items())
    click.echo(f"wrote {out}, with rows: {rows}")
    for key, noun, fate in _REMARKS:
        if summary.get(key):
            click.echo(f"{_count(summary[key], noun)} {fate}")
    if unused := [each["path"] for each in summary.get("inputs", ()) if not each["rows"]]:
        more = f" and {_count(len(unused) - 1, 'other file')}" if unused[1:] else ""
        click.echo(f"no row selected from {unused[0]}{more}")
    for name in summary.get("filled_on", ()):
        _print_fees(name, summary["venues"][name])
    print_accounts(summary["accounts"])
    click.echo(f"digest {summary['digest']}")
    _print_warnings(summary["warnings"])


def _print_fees(name: str, venue: dict[str, Any]) -> None:
    fees = venue["fees"]
    if venue["default_fees"] or not (Decimal(fees["add"]) and Decimal(fees["remove"])):
        whose = "default fees for the period" if venue["default_fees"] else "your fees"
        click.echo(f"{name} charged {whose}: {fees['add']} to add, {fees['remove']} to remove")


def _print_warnings(warnings: list[dict[str, Any]]) -> None:
    lines = list(dict.fromkeys(map(warning_line, warnings)))
    for line in lines[:_MOST_PRINTED]:
        click.echo(f"warning: {line}", err=True)
    if more := len(lines[_MOST_PRINTED:]):
        click.echo(f"summary.json has {_count(more, 'more warning')}", err=True)


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"
