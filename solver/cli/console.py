"""The terminal's language and two streams, the parser, and ending without a traceback."""

from __future__ import annotations

import argparse
import io
import os
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NoReturn

from solver.domain import InputError, Problem
from solver.text import LANGUAGES, Message, msg

# Exit statuses.
OK = 0
FLAWED = 1  # a plan breaks a rule or a limit, or leaves boxes ashore
BAD_INPUT = 2
FAULT = 3  # in Riverstow itself
INTERRUPTED = 130  # what a shell reports for SIGINT
BROKEN_PIPE = 141  # and for SIGPIPE

# Users' text must not be able to send escape sequences to the terminal.
_CONTROLS = {code: "\ufffd" for code in (*range(32), *range(127, 160)) if code != ord("\n")}
_CONTROLS[ord("\t")] = " "


@dataclass(frozen=True)
class Console:
    """Prints messages to the terminal in one language."""

    language: str

    def text(self, words: Message | Problem | InputError | str) -> str:
        """Return words in the console's language, without control characters."""
        return (words if isinstance(words, str) else words.text(self.language)).translate(_CONTROLS)

    def say(self, words: Message | str = "") -> None:
        """Print a result, on standard output."""
        print(self.text(words), flush=True)

    def note(self, words: Message | Problem | InputError) -> None:
        """Print a remark or an error, on standard error."""
        print(self.text(words), file=sys.stderr, flush=True)


class Parser(argparse.ArgumentParser):
    """An argument parser that takes its help from the catalogue, and offers --language."""

    def __init__(self, console: Console, about: Message, **options: Any) -> None:
        super().__init__(description=console.text(about), allow_abbrev=False, **options)
        self.console = console
        self.option("--language", msg("cli.help_language"), choices=list(LANGUAGES))

    def error(self, message: str) -> NoReturn:
        """Print the fault and exit, without the screenful of usage that would bury it."""
        self.console.note(msg("cli.bad_option", command=self.prog, fault=message))
        self.exit(BAD_INPUT)

    def option(self, name: str, about: Message, **options: Any) -> None:
        """Declare an argument, with `about` as its help."""
        self.add_argument(name, help=self.console.text(about).replace("%", "%%"), **options)

    def whole(self, name: str, about: Message, allowed: range, **options: Any) -> None:
        """Declare an option that takes a whole number in this range."""
        self.option(name, about, type=self.whole_in(allowed), metavar="N", **options)

    def whole_in(self, allowed: range) -> Callable[[str], int]:
        """Return an argument type that accepts a whole number in this range."""

        def parse(text: str) -> int:
            if text.isdecimal() and len(text) < 20 and int(text) in allowed:
                return int(text)
            raise self.refusal(msg("cli.not_whole", value=text, low=allowed[0], high=allowed[-1]))

        return parse

    def refusal(self, message: Message) -> argparse.ArgumentTypeError:
        """Make the error that an argument type raises for a bad value."""
        return argparse.ArgumentTypeError(self.console.text(message))


class Once(argparse.Action):
    """Refuses a repeat of an option that names an input, where argparse would drop the first."""

    def __call__(
        self,
        parser: argparse.ArgumentParser,
        chosen: argparse.Namespace,
        value: Any,
        flag: str | None = None,
    ) -> None:
        assert isinstance(parser, Parser)
        if getattr(chosen, self.dest) not in (None, value):
            parser.error(parser.console.text(msg("cli.repeated", option=flag or "")))
        setattr(chosen, self.dest, value)


def run(command: Callable[[Console, list[str]], int], argv: Sequence[str] | None) -> int:
    """Run a command and turn whatever stops it into a sentence and an exit status."""
    arguments = list(sys.argv[1:] if argv is None else argv)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    console = Console(_language(arguments))
    try:
        return command(console, arguments)
    except SystemExit as stop:  # argparse has already said why
        return stop.code if isinstance(stop.code, int) else OK
    except InputError as error:
        console.note(error)
        return BAD_INPUT
    except KeyboardInterrupt:
        console.note(msg("cli.interrupted"))
        return INTERRUPTED
    except BrokenPipeError:
        _drop_output()
        return BROKEN_PIPE
    except OSError as error:
        _drop_output()
        console.note(msg("cli.system_error", cause=str(error)))
        return BAD_INPUT
    except Exception as error:
        if os.environ.get("RIVERSTOW_DEBUG"):
            raise
        console.note(msg("cli.fault", cause=f"{type(error).__name__}: {error}"))
        return FAULT


def _language(arguments: list[str]) -> str:
    """Find --language ahead of the parser, whose own help needs it."""
    words = [word for argument in arguments for word in argument.split("=", 1)]
    chosen = [after for word, after in pairwise(words) if word == "--language"]
    return chosen[-1] if chosen and chosen[-1] in LANGUAGES else "en"


def _drop_output() -> None:
    """Discard output that can't be written, or Python would complain again as it exits."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
