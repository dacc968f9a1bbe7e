"""The `riverstow` command."""

from solver.cli.console import OK, Console, Parser, run

__all__ = ["OK", "Console", "Parser", "run"]
