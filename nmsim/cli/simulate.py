from __future__ import annotations

from typing import Any

import click

from nmsim.cli.options import (
    Rules,
    force_option,
    group_option,
    guard_against_stalls,
    latency_options,
    model_option,
    names,
    out_option,
    ray_address_option,
    router_option,
    rule_options,
    seed_option,
    was_given,
    workers_option,
)
from nmsim.cli.replay import print_summary
from nmsim.cli.strategy_options import (
    only_setting,
    param_option,
    read_settings,
    strategy_option,
    think_option,
)
from nmsim.inputs.errors import InputError
from nmsim.routing.router import Router

MAX_SYMBOLS = 100_000
MAX_EVENTS = 10**11


@click.command(context_settings={"show_default": True})
@model_option
@click.option(
    "--symbols",
    default=6,
    type=click.STRING,
    metavar="N|A,B",
    help="How many to invent; or, with --model, which of its symbols to play.",
)
@click.option(
    "--events",
    type=click.IntRange(1, MAX_EVENTS),
    default=60_000,
    metavar="N",
    help="Input events, over all symbols.",
)
@seed_option
@click.option("--stress", is_flag=True, help="Add outages, halts and price jumps.")
@strategy_option
@param_option
@think_option
@router_option
@group_option
@out_option
@force_option
@workers_option
@ray_address_option
@rule_options
@latency_options
def simulate(
    model: str | None,
    symbols: str,
    events: int,
    seed: int,
    stress: bool,
    strategy: str | None,
    params: tuple[str, ...],
    think: str | None,
    router: type[Router],
    group: str | None,
    out: str,
    force: bool,
    workers: int | None,
    ray_address: str | None,
    rules: Rules,
) -> None:
    """Play a simulated day, and write its tables.

    With --model, the traders behave like a real market's and react to your orders. Without it,
    the flow is random: it uses nearly every order type, and is like no real market.
    """
    from nmsim.runtime.tasks import Workers
    from nmsim.tables.folder import RunFolder

    code = only_setting(read_settings(strategy, params, think, router))
    placed = Workers(workers, ray_address)
    guard_against_stalls(placed)
    if model is None:
        from nmsim.jobs.simulate import job

        asked = job.Simulation(rules.cluster(), _count(symbols), events, seed, group, stress)
        summary = job.simulate(asked, RunFolder(out), placed, force, code)
    else:
        from nmsim.inputs.model_file import load_model
        from nmsim.jobs.models.play import ModelDay, play_day

        if was_given("events") or stress:
            raise InputError("a model plays a whole day at its own rates: no --events or --stress")
        chosen = load_model(model).only(names(symbols) or [] if was_given("symbols") else [])
        day = ModelDay(chosen, rules.cluster(), seed, group)
        summary = play_day(day, RunFolder(out), placed, force, code)
    print_summary(summary, out)


def _count(symbols: Any) -> int:
    context = click.get_current_context()
    option = next(each for each in context.command.params if each.name == "symbols")
    count: int = click.IntRange(1, MAX_SYMBOLS).convert(symbols, option, context)
    return count
