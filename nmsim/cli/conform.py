from __future__ import annotations

import shlex
import sys
from contextlib import redirect_stdout
from functools import partial

import click
import msgspec

from nmsim.cli.options import force_option
from nmsim.cli.router_names import load_router
from nmsim.inputs.errors import FieldError
from nmsim.routing.router import Router


@click.command()
@click.argument("name", metavar="[FILE[:CLASS]]", required=False)
@click.option(
    "--case",
    metavar="NAME",
    help="Only this family, case or trial. One trial, such as iso.day/G3/buy, is told in full.",
)
@click.option("--list", "as_list", is_flag=True, help="List the cases instead of playing them.")
@click.option("--json", "as_json", is_flag=True, help="Print the result as one JSON object.")
@click.option("--out", metavar="DIR", help="Write the run folder of the one trial in --case.")
@click.option(
    "--fix", metavar="HOST:PORT", help="Send the parents to a router that takes FIX here."
)
@click.option(
    "--fix-port",
    type=click.IntRange(1, 65535),
    metavar="N",
    help="With --fix, the loopback port on which that router finds the venues.",
)
@force_option
def conform(
    name: str | None,
    case: str | None,
    as_list: bool,
    as_json: bool,
    out: str | None,
    fix: str | None,
    fix_port: int | None,
    force: bool,
) -> None:
    """Put a router through the conformance suite, and name the rule of each failure.

    FILE alone means its first subclass of nmsim.Router. With no FILE, it is the built-in router.
    Exits 0 if every trial passes, 1 if one fails, and 2 on bad input.
    """
    from nmsim.conformance.suite import run_one, run_trials
    from nmsim.conformance.trial import choose_trials

    trials = choose_trials(case)
    if fix is not None or fix_port is not None:
        from nmsim.remote.fix_conformance import playable, run_over_fix

        if not fix or not (fix_port or as_list):
            raise FieldError("give both --fix and --fix-port", "--fix")
        if name or out:
            raise FieldError("it takes neither FILE nor --out", "--fix")
        host, _, port = fix.rpartition(":")
        if not host or not port.isdecimal() or int(port[:9]) > 65535:
            raise FieldError("write it as HOST:PORT", "--fix")
        if not (trials := playable(trials)):
            raise FieldError("it is not played over FIX; see --list with --fix", "--case")
    if as_list:
        cases = {each.case.name: each.case.about for each in trials}
        lines = "\n".join(f"{each:<26} {about}" for each, about in cases.items())
        click.echo(msgspec.json.encode(cases) if as_json else lines)
        return
    if out is not None and len(trials) > 1:
        raise FieldError(f"it needs one trial, such as --case {trials[0].name}", "--out")
    story: list[str] = []
    # What a router prints must not end up in the JSON.
    with redirect_stdout(sys.stderr if as_json else sys.stdout):
        router = Router if name is None else load_router(name, "the router")
        if fix and fix_port:
            address = host.strip("[]"), int(port)
            verdict = run_over_fix(address, fix_port, trials, partial(click.echo, err=True))
        elif len(trials) == 1:
            verdict, story = run_one(router, trials[0], out, force)
        else:
            verdict = run_trials(router, trials)
    label = fix or ("built-in" if router is Router else router.__name__)
    if as_json:
        counts = {"passed": len(trials) - verdict.failed, "failed": verdict.failed}
        result = {"router": label, **counts, "failures": verdict.failures}
        click.echo(msgspec.json.encode(result | ({"story": story} if story else {})))
    else:
        click.echo("\n".join([*story, *verdict.lines(), f"{label}: {verdict.tally()}"]))
        if verdict.failures and not story and not fix:
            words = ["nmsim", "conform", *filter(None, [name]), "--case", verdict.failures[0].trial]
            click.echo(f"To see one: {shlex.join(words)}")
    sys.exit(1 if verdict.failures else 0)
