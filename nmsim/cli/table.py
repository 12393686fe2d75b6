"""Figures side by side, for a terminal."""

from __future__ import annotations

import json
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING

import click

if TYPE_CHECKING:
    from nmsim.jobs.models.realism import Realism
    from nmsim.report.comparison import Comparison, Line


def show(
    result: Comparison | Realism, as_json: bool, out: str | None, template: str, name: str
) -> None:
    """Prints it; and with `out`, writes the page whose template knows it by that name."""
    from nmsim.report.page import write_page

    if out is not None:
        write_page(Path(out), template, **{name: result})
        click.echo(f"wrote {click.format_filename(out)}", err=True)
    if as_json:
        click.echo(json.dumps(result.as_json()))
    else:
        print_table(result.heads(), result.lines(), result.notes)


def print_table(heads: list[tuple[str, str]], lines: list[Line], notes: list[str]) -> None:
    """Each head is a label, and what its column is made of."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table("", box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)
    for place, (label, made_of) in enumerate(heads):
        head = Text(_printable(label))
        if made_of != label:
            head.append(f"\n{_printable(made_of)}", "dim")
        widest = max(len(line.cells[place]) for line in lines)
        table.add_column(head, justify="right", overflow="fold", min_width=widest)
    for section, group in groupby(lines, key=lambda line: line.section):
        table.add_row(section, style="bold")
        for line in group:
            table.add_row(f"  {line.title}" + (f", {line.unit}" if line.unit else ""), *line.cells)
    console = Console(markup=False, emoji=False, highlight=False)
    # Too wide for the terminal is better than a figure cut short.
    table.columns[0].no_wrap = True
    table.columns[0].min_width = max(len(line.title) + len(line.unit) + 4 for line in lines)
    console.print(table, crop=False)
    for note in notes:
        console.print(f"\n{note}")


def _printable(text: str) -> str:
    return "".join(each if each.isprintable() else ascii(each)[1:-1] for each in text)
