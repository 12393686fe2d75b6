"""Figures side by side, for a terminal."""

from __future__ import annotations

from itertools import groupby
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from nmsim.report.comparison import Line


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
