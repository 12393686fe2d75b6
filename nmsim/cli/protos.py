from __future__ import annotations

from importlib import resources
from pathlib import Path

import click


@click.command()
@click.argument("folder", metavar="DIR", type=click.Path(file_okay=False, path_type=Path))
def protos(folder: Path) -> None:
    """Write the gRPC contract under DIR/nmsim/v1, to make a client in any language.

    DIR is then the include path: protoc -I DIR.
    """
    out = folder / "nmsim" / "v1"
    out.mkdir(parents=True, exist_ok=True)
    for file in sorted(resources.files("nmsim.v1").iterdir(), key=lambda file: file.name):
        if file.name.endswith(".proto"):
            (out / file.name).write_bytes(file.read_bytes())
            click.echo(out / file.name)
