"""The `nmsim` command. A subcommand's module is imported only when it is run."""

from __future__ import annotations

import importlib
import os
import signal
import sys
from typing import Any, NoReturn

import click

import nmsim_core
from nmsim.inputs.errors import InputError, PlacementError
from nmsim.inputs.uris import concealed
from nmsim.jobs.engine_build import build

_COMMANDS = (
    *("demo", "run", "serve", "admin", "trade", "watch", "protos", "inspect", "replay", "simulate"),
    *("calibrate", "realism", "pilot", "audit", "explain", "report", "compare", "conform"),
    *("compare-routers", "fix-dictionary"),
)


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        name = cmd_name.replace("-", "_")
        command: click.Command = getattr(importlib.import_module(f"nmsim.cli.{name}"), name)
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        """Each one's whole first sentence, where click would cut it short."""
        commands = [(name, self.get_command(ctx, name)) for name in _COMMANDS]
        with formatter.section("Commands"):
            formatter.write_dl(
                [(name, each.get_short_help_str(200)) for name, each in commands if each]
            )

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """No command, and no message of click's, gets to see a URI's secrets."""
        return super().parse_args(ctx, list(map(_concealed, args)))

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except (InputError, PlacementError) as error:
            _fail(str(error), 2)
        except BrokenPipeError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            sys.exit(141)
        except OSError as error:
            _fail(f"{error.filename}: {error.strerror}" if error.filename else str(error), 2)
        except KeyboardInterrupt:
            _fail("interrupted", 130)


def _concealed(word: str) -> str:
    option, equals, value = word.partition("=")
    return option + equals + concealed(value) if word.startswith("--") else concealed(word)


def _fail(message: str, code: int) -> NoReturn:
    click.echo(f"nmsim: {message}", err=True)
    sys.exit(code)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(nmsim_core.__version__, message=f"nmsim %(version)s ({build()})")
def main() -> None:
    """An emulator of the US national market system: venues, a SIP and a router."""
    # Stop as on Ctrl-C, so that whatever was started is shut down.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
