"""`python -m nmsim.reference DIR` writes the reference's pages."""

from pathlib import Path

import click

from nmsim.reference.api_page import Undocumented, api_page
from nmsim.reference.catalogue import load_catalogue
from nmsim.reference.fix_page import fix_page
from nmsim.reference.order_types import order_types_page
from nmsim.reference.rules_page import rules_page


@click.command()
@click.argument("folder", metavar="DIR", type=click.Path(file_okay=False, path_type=Path))
def main(folder: Path) -> None:
    """Write rules.md, order-types.md, fix-dialects.md and api.md into DIR."""
    catalogue = load_catalogue()
    pages = {"rules.md": rules_page(catalogue), "order-types.md": order_types_page(catalogue)}
    pages["fix-dialects.md"] = fix_page()
    try:
        pages["api.md"] = api_page()
        folder.mkdir(parents=True, exist_ok=True)
        for name, text in pages.items():
            (folder / name).write_text(text, encoding="utf-8")
    except Undocumented as error:
        raise click.ClickException(str(error)) from None
    except OSError as error:
        raise click.FileError(str(error.filename), error.strerror) from None


if __name__ == "__main__":
    main()
