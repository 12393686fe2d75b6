from __future__ import annotations

import tempfile
from pathlib import Path

import click

from nmsim.cli.table import show


@click.command()
@click.argument("simulated", metavar="DIR")
@click.argument("paths", metavar="RECORDING...", nargs=-1, required=True)
@click.option("--symbol", metavar="NAME", help="Which one, if there are several.")
@click.option("--no-impact", is_flag=True, help="Do not play parents to measure their impact.")
@click.option("--json", "as_json", is_flag=True, help="Print the figures as one JSON object.")
@click.option("-o", "--out", metavar="FILE", help="Write an HTML page too.")
@click.option("--force", is_flag=True, help="Replace FILE even if it is not a report.")
def realism(
    simulated: str,
    paths: tuple[str, ...],
    symbol: str | None,
    no_impact: bool,
    as_json: bool,
    out: str | None,
    force: bool,
) -> None:
    """Put a simulated day beside a recording: quotes, trades, returns, venues and impact.

    DIR is a simulation's run folder. RECORDING... is data files, or a replay's run folder.
    """
    from nmsim.inputs.cluster import default_cluster
    from nmsim.jobs.models.realism import realism as measure
    from nmsim.jobs.replay.job import Replay, replay
    from nmsim.report.page import check_free
    from nmsim.runtime.tasks import Workers
    from nmsim.tables.folder import SUMMARY, RunFolder
    from nmsim.tables.reading import Run

    if out is not None:
        check_free(Path(out), force)
    ours = Run(simulated)
    with tempfile.TemporaryDirectory(prefix="nmsim-") as scratch:
        if len(paths) == 1 and not Path(paths[0]).is_file() and RunFolder(paths[0]).has(SUMMARY):
            recorded = Run(paths[0])
        else:
            replay(Replay(paths, default_cluster()), RunFolder(scratch), Workers())
            recorded = Run(scratch)
            recorded.name = ", ".join(paths)
        found = measure(ours, recorded, symbol, not no_impact)
    show(found, as_json, out, "realism.html", "realism")
