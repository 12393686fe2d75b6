from __future__ import annotations

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import click
from google.protobuf.json_format import MessageToDict

from nmsim.cli.connection import connection_options, plainly
from nmsim.client.admin import AdminClient

_PATIENCE = 5


@click.group()
def admin() -> None:
    """Operate a running server: see its teams, stop one, copy its reports, take a snapshot."""


def _command(name: str) -> Callable[[Callable[..., None]], click.Command]:
    return lambda function: admin.command(name)(connection_options(function))


@contextmanager
def _connected(address: str, **options: Any) -> Iterator[AdminClient]:
    with plainly(), AdminClient(address, reconnect_for=_PATIENCE, **options) as client:
        yield client


def _as_data(message: Any) -> Any:
    """As JSON has it, where 64-bit numbers are text."""
    return MessageToDict(
        message, always_print_fields_with_no_presence=True, preserving_proto_field_name=True
    )


@_command("teams")
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
def teams(as_json: bool, **connection: Any) -> None:
    """List the teams, with their sessions, limits and exposure."""
    with _connected(**connection) as client:
        found = client.teams()
    if as_json:
        click.echo(json.dumps(_as_data(found)))
        return
    for team in found.teams:
        click.echo(
            f"{team.team or '(no name)'}{', STOPPED' * team.killed}: exposure ${team.exposure}, "
            f"open orders {team.open_orders:,}, reports {team.reports:,}, streams {team.streams}"
        )
        if team.limits:
            limits = ", ".join(f"{key} {value}" for key, value in sorted(team.limits.items()))
            click.echo(f"  limits: {limits}")
        for each in team.symbols:
            sides = f"buying {each.buying:,}, selling {each.selling:,}"
            click.echo(f"  {each.symbol}: position {each.position:,}, {sides}")
        for session in team.sessions:
            held = ", cancel on disconnect" * session.cancel_on_disconnect
            click.echo(f"  session {session.name!r}: open orders {session.open_orders:,}{held}")


@_command("kill")
@click.argument("team")
def kill(team: str, **connection: Any) -> None:
    """Cancel a team's orders, and reject its new ones until it is released."""
    with _connected(**connection) as client:
        done = client.set_kill_switch(team, True)
    click.echo(f"{team} is stopped: cancels sent {done.cancels:,}, still open {done.still_open:,}")


@_command("release")
@click.argument("team")
def release(team: str, **connection: Any) -> None:
    """Let a stopped team trade again."""
    with _connected(**connection) as client:
        client.set_kill_switch(team, False)
    click.echo(f"{team} may trade")


@_command("drop-copy")
@click.option("--from-start", is_flag=True, help="Begin with each team's first report.")
def drop_copy(from_start: bool, **connection: Any) -> None:
    """Print every team's reports as they come, one JSON object a line, until Ctrl-C."""
    with _connected(**connection) as client:
        for team, report in client.drop_copy(from_start):
            click.echo(json.dumps({"team": team, **_as_data(report)}))


@_command("snapshot")
def snapshot(**connection: Any) -> None:
    """Take a snapshot now, and say which of the journal's segments may be archived."""
    with _connected(**connection) as client:
        taken = client.take_snapshot()
    click.echo(f"wrote {taken.path}")
    if taken.first_segment_needed > 1:
        click.echo(f"a restart needs no segment before number {taken.first_segment_needed}")


@_command("reload")
def reload(**connection: Any) -> None:
    """Read the tokens and the risk limits again."""
    with _connected(**connection) as client:
        client.reload()
    click.echo("reloaded")
