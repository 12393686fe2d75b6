from __future__ import annotations

import os
from pathlib import Path

import click

from nmsim.cli.options import (
    Rules,
    guard_against_stalls,
    rule_options,
    selection_options,
    workers_option,
)
from nmsim.inputs.errors import InputError
from nmsim.jobs.replay.selection import Selection
from nmsim_core.model.security import GROUPS

_MOST_PRINTED = 40


@click.command()
@click.argument("paths", metavar="FILE...", nargs=-1, required=True)
@click.option("-o", "--out", metavar="FILE", required=True, help="The model file to write.")
@click.option("--force", is_flag=True, help="Replace that file if it exists.")
@click.option(
    "--group",
    type=click.Choice(GROUPS, case_sensitive=False),
    metavar="|".join(GROUPS),
    help="The pilot group that the stocks were in when they were recorded.",
)
@selection_options
@workers_option
@rule_options
def calibrate(
    paths: tuple[str, ...],
    out: str,
    force: bool,
    group: str | None,
    selection: Selection,
    workers: int | None,
    rules: Rules,
) -> None:
    """Fit a model to recorded quotes and trades, for `simulate --model`.

    FILE... is what `nmsim replay` takes.
    """
    from nmsim.inputs.model_file import model_text
    from nmsim.jobs.models.calibrate import calibrate as fit_model
    from nmsim.jobs.replay.job import Replay
    from nmsim.runtime.tasks import Workers

    path = Path(out).expanduser()
    if path.is_dir() or not path.parent.is_dir():
        raise InputError(f"{out}: -o takes the name of a file, in a folder that exists")
    if path.exists() and not (force and path.is_file()):
        raise InputError(f"{out} exists; replace it with --force")
    cluster, placed = rules.cluster(), Workers(workers)
    halves = cluster.half_penny if rules.switches.half_penny else ()
    guard_against_stalls(placed)
    model, warnings = fit_model(Replay(paths, cluster, selection, group, half_penny=halves), placed)
    draft = path.with_name(f".nmsim-model-{os.getpid()}")
    try:
        draft.write_text(model_text(model), encoding="utf-8", errors="replace")
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
    count = len(model.symbols)
    click.echo(f"wrote {out}, with {count:,} symbol{'s' * (count != 1)}")
    for line in warnings[:_MOST_PRINTED]:
        click.echo(f"warning: {line}", err=True)
    if warnings[_MOST_PRINTED:]:
        click.echo(f"and {len(warnings) - _MOST_PRINTED:,} more warnings", err=True)
