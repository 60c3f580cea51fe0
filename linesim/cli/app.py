"""The `linesim` program: it assembles the commands, and turns errors into messages and exit statuses."""

import sys
from typing import Annotated

import typer

from linesim import __version__
from linesim.cli.commands import COMMANDS
from linesim.cli.flags import with_flags
from linesim.cli.output import complain, guarding_messages, guarding_output
from linesim.common.errors import InternalError, ScenarioError, naming_flags


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"linesim {__version__}")
        raise typer.Exit


def _program(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Simulate and sequence paced mixed-model assembly lines.

    New here? Try `linesim init line.yaml`, then `linesim run line.yaml`.
    """


def make_app() -> typer.Typer:
    app = typer.Typer(
        callback=_program,
        no_args_is_help=True,
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    )
    for command, keywords in COMMANDS.items():
        app.command(command.__name__)(with_flags(command, keywords))
    return app


def main(arguments: list[str] | None = None) -> None:
    with guarding_messages():
        try:
            with guarding_output(), naming_flags():
                make_app()(arguments, prog_name="linesim")
        except ScenarioError as error:
            complain(str(error))
            sys.exit(2)
        except InternalError as error:
            complain(str(error))
            sys.exit(1)
