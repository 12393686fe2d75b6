from __future__ import annotations

from pathlib import Path

import click

from nmsim.cli.table import show
from nmsim.inputs.errors import InputError
from nmsim.inputs.schema import field
from nmsim.inputs.values import Duration


@click.command()
@click.argument("folders", metavar="DIR...", nargs=-1, required=True)
@click.option("--json", "as_json", is_flag=True, help="Print the measures as one JSON object.")
@click.option("-o", "--out", metavar="FILE", help="Write an HTML page too.")
@click.option("--force", is_flag=True, help="Replace FILE even if it is not a report.")
@click.option("--symbol", "symbols", metavar="NAME", multiple=True, help="Only this symbol.")
@click.option(
    "--horizon",
    metavar="DURATION",
    default="5m",
    show_default=True,
    help="How long after a trade its realised spread is taken.",
)
def compare(
    folders: tuple[str, ...],
    as_json: bool,
    out: str | None,
    force: bool,
    symbols: tuple[str, ...],
    horizon: str,
) -> None:
    """Put runs side by side on the pilot's measures: spreads, depth, fills and routing.

    Runs that differ only in their seeds are averaged, and differences then have an interval.
    """
    from nmsim.report.comparison import compare as compare_runs
    from nmsim.report.page import check_free

    later = field("--horizon", Duration.parse, horizon)
    if not later:
        raise InputError("--horizon must be more than zero")
    if out is not None:
        check_free(Path(out), force)
    comparison = compare_runs(folders, symbols, later)
    show(comparison, as_json, out, "compare.html", "comparison")
