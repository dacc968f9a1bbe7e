"""Output files: found writable before the work starts, and then written whole or not at all."""

from __future__ import annotations

import os
import secrets
import shutil
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from solver.domain import InputError, Problem, Source
from solver.text import Message, msg


def check_file(path: Path, inputs: Iterable[Path]) -> None:
    """Raise InputError unless this file can be written and is none of the inputs."""
    with _explaining(path):
        if not path.parent.is_dir():
            raise refusal(msg("cli.no_folder", folder=str(path.parent)), path)
        if path.exists():
            if any(path.samefile(source) for source in inputs):
                raise refusal(msg("cli.is_input"), path)
            if not path.is_file():
                raise refusal(msg("cli.not_a_file"), path)
            path.open("r+b").close()  # fails if it is read-only, or open in Excel
        _try_writing_in(path.parent)


def check_folder(folder: Path) -> None:
    """Raise InputError unless this folder can be written or made. It is not made here."""
    with _explaining(folder):
        nearest = next(path for path in (folder, *folder.absolute().parents) if path.exists())
        if not nearest.is_dir():
            raise refusal(msg("cli.not_a_folder"), nearest)
        _try_writing_in(nearest)


def write_files(files: Mapping[Path, bytes]) -> None:
    """Write all the files. No old one is replaced until every new one is on the disk."""
    drafts: dict[Path, Path] = {}
    try:
        for path, data in files.items():
            with _explaining(path):
                target = Path(os.path.realpath(path))  # write through a link, not over it
                target.parent.mkdir(parents=True, exist_ok=True)
                draft = _draft_in(target.parent)
                drafts[draft] = target
                with draft.open("xb") as file:
                    file.write(data)
                    file.flush()
                    os.fsync(file.fileno())
                with suppress(OSError):
                    shutil.copymode(target, draft)
        for draft, target in drafts.items():
            with _explaining(target):
                draft.replace(target)
    finally:
        for draft in drafts:
            with suppress(OSError):
                draft.unlink()


def refusal(message: Message, path: Path) -> InputError:
    """Make the error for an output path that can't be used."""
    return InputError(Problem(message, Source(str(path))))


def _try_writing_in(folder: Path) -> None:
    """Write and delete a file. Not with `tempfile`, which on Windows retries almost for ever."""
    draft = _draft_in(folder)
    draft.touch(exist_ok=False)
    draft.unlink()


def _draft_in(folder: Path) -> Path:
    return folder / f".riverstow-{secrets.token_hex(6)}.tmp"


@contextmanager
def _explaining(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise refusal(msg("cli.cant_write", cause=error.strerror or str(error)), path) from None
