"""The `riverstow` command. Each subcommand is a module, imported only when it runs."""

from __future__ import annotations

import tomllib
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

from solver.cli.arguments import command_parser
from solver.cli.console import BAD_INPUT, OK, Console, Parser, run
from solver.text import msg

__all__ = ["OK", "Console", "Parser", "main", "run"]


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command with these arguments, or the process's own, and return the exit status."""
    return run(_dispatch, argv)


def _dispatch(console: Console, arguments: list[str]) -> int:
    parser = command_parser(console)
    chosen, unknown = parser.parse_known_args(arguments)
    if "bookings" in chosen and not any(word.startswith("-") for word in unknown):
        chosen.bookings += unknown  # lists that follow an option
    elif unknown:
        parser.error(console.text(msg("cli.unknown_options", values=" ".join(unknown))))
    if chosen.version:
        console.say(f"riverstow {_version()}")
        return OK
    if chosen.command is None:
        parser.print_help()
        return BAD_INPUT
    return int(import_module(f"solver.cli.{chosen.command}").execute(console, chosen))


def _version() -> str:
    from importlib import metadata

    try:
        return metadata.version("riverstow")
    except metadata.PackageNotFoundError:  # run from a clone that is not installed
        project = Path(__file__).parents[2] / "pyproject.toml"
        return str(tomllib.loads(project.read_text(encoding="utf-8"))["project"]["version"])
