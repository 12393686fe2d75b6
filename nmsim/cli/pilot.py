from __future__ import annotations

import click

from nmsim.cli.options import (
    Rules,
    force_option,
    guard_against_stalls,
    latency_options,
    model_option,
    names,
    ray_address_option,
    router_option,
    rule_options,
    seed_option,
)
from nmsim.cli.strategy_options import (
    only_setting,
    param_option,
    read_settings,
    strategy_option,
    think_option,
)
from nmsim.cli.table import print_table
from nmsim.routing.router import Router
from nmsim_core.model.times import MINUTE


@click.command(context_settings={"show_default": True})
@model_option
@click.option("--symbols", metavar="A,B", help="Only these of the model's symbols.")
@click.option(
    "--seeds", type=click.IntRange(2, 1000), default=5, metavar="N", help="Days in each group."
)
@seed_option
@strategy_option
@param_option
@think_option
@router_option
@click.option("--out", metavar="DIR", required=True, help="The folder for all the runs.")
@force_option
@click.option(
    "--workers", type=click.IntRange(1, 4096), metavar="N", help="Share the days among N workers."
)
@ray_address_option
@rule_options
@latency_options
def pilot(
    model: str | None,
    symbols: str | None,
    seeds: int,
    seed: int,
    strategy: str | None,
    params: tuple[str, ...],
    think: str | None,
    router: type[Router],
    out: str,
    force: bool,
    workers: int | None,
    ray_address: str | None,
    rules: Rules,
) -> None:
    """Play a model in Control, G1, G2 and G3 over several seeds, and compare the groups.

    The model is `small` by default, and the seeds count up from --seed. `nmsim compare DIR` gives
    the table again, as JSON or as a page.
    """
    from nmsim.inputs.model_file import load_model
    from nmsim.jobs.models.pilot import play_pilot
    from nmsim.jobs.models.play import ModelDay
    from nmsim.report.comparison import compare
    from nmsim.runtime.tasks import Workers
    from nmsim.tables.folder import RunFolder

    code = only_setting(read_settings(strategy, params, think, router))
    day = ModelDay(load_model(model or "small").only(names(symbols) or []), rules.cluster(), seed)
    placed = Workers(workers, ray_address)
    guard_against_stalls(placed)
    play_pilot(day, seeds, RunFolder(out), placed, force, code)
    comparison = compare([out], [], 5 * MINUTE, placed)
    print_table(comparison.heads(), comparison.lines(), comparison.notes)
    click.echo(f"\nwrote {out}, with a run folder for each group and seed")
