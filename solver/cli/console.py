"""What both commands share: the language, the two streams, and ending without a traceback."""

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

OK, FLAWED, BAD_INPUT, FAULT = 0, 1, 2, 3
INTERRUPTED, BROKEN_PIPE = 130, 141  # what a shell reports for SIGINT and SIGPIPE

# Users' text must not be able to send escape sequences to the terminal.
_CONTROLS = {code: "\ufffd" for code in (*range(32), *range(127, 160)) if code != ord("\n")}
_CONTROLS[ord("\t")] = " "


@dataclass(frozen=True)
class Console:
    language: str

    def text(self, words: Message | Problem | InputError | str) -> str:
        return (words if isinstance(words, str) else words.text(self.language)).translate(_CONTROLS)

    def say(self, words: Message | str = "") -> None:
        """A result, on standard output."""
        print(self.text(words), flush=True)

    def note(self, words: Message | Problem | InputError) -> None:
        """A remark or an error, on standard error."""
        print(self.text(words), file=sys.stderr, flush=True)


class Parser(argparse.ArgumentParser):
    """Takes its help from the catalogue, and offers --language."""

    def __init__(self, console: Console, about: Message, **options: Any) -> None:
        super().__init__(description=console.text(about), allow_abbrev=False, **options)
        self.console = console
        self.option("--language", msg("cli.help_language"), choices=list(LANGUAGES))

    def error(self, message: str) -> NoReturn:
        """The fault alone: a screenful of usage would bury it."""
        self.console.note(msg("cli.bad_option", command=self.prog, fault=message))
        self.exit(BAD_INPUT)

    def option(self, name: str, about: Message, **options: Any) -> None:
        self.add_argument(name, help=self.console.text(about).replace("%", "%%"), **options)

    def whole(self, name: str, about: Message, allowed: range, **options: Any) -> None:
        self.option(name, about, type=self.whole_in(allowed), metavar="N", **options)

    def whole_in(self, allowed: range) -> Callable[[str], int]:
        def parse(text: str) -> int:
            if text.isdecimal() and len(text) < 20 and int(text) in allowed:
                return int(text)
            raise self.refusal(msg("cli.not_whole", value=text, low=allowed[0], high=allowed[-1]))

        return parse

    def refusal(self, message: Message) -> argparse.ArgumentTypeError:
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
    """Found ahead of the parser, whose own help needs it."""
    words = [word for argument in arguments for word in argument.split("=", 1)]
    chosen = [after for word, after in pairwise(words) if word == "--language"]
    return chosen[-1] if chosen and chosen[-1] in LANGUAGES else "en"


def _drop_output() -> None:
    """Python flushes standard output as it exits, and would complain if that failed again."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
