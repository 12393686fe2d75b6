from __future__ import annotations

import click


@click.command("fix-dictionary")
@click.argument("dialect", type=click.Choice(["cboe", "nyse"], case_sensitive=False))
def fix_dictionary(dialect: str) -> None:
    """Print a dialect's QuickFIX data dictionary: nyse for XNYS, and cboe for every other."""
    from nmsim.fix.dialects.cboe import CBOE
    from nmsim.fix.dialects.nyse import NYSE

    click.echo((CBOE if dialect == "cboe" else NYSE).dictionary().as_xml())
