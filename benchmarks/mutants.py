"""Plants one bug at a time in some source files, and lists the bugs that no test notices.

    python -m benchmarks.mutants solver/checking --tests tests/checking

The tests run once to show which lines each reaches. Each mutant then runs in a forked process,
against the tests that reach its line, so no file is changed. It needs `fork`, which Windows lacks.
"""

from __future__ import annotations

import argparse
import ast
import gc
import importlib
import json
import os
import signal
import sys
import time
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from types import CodeType, FrameType, FunctionType
from typing import Any

import pytest

from benchmarks.mutations import Mutant, mutants_of

# A mutant that takes this much processor time over a test is taken to loop for ever.
_TIMES_AS_LONG, _SECONDS_MORE = 10, 2.0


class Tester:
    """A pytest plugin that runs the collected tests against each mutant."""

    def __init__(self, mutants: Sequence[Mutant], record: Path | None) -> None:
        self.mutants, self.record = mutants, record
        self.paths = {str(mutant.path.resolve()) for mutant in mutants}
        self.reaching: dict[tuple[str, int], set[pytest.Item]] = defaultdict(set)
        self.seconds: dict[pytest.Item, float] = {}
        self.last_kill: dict[tuple[object, pytest.Item], int] = {}
        self.functions: dict[tuple[str, str], list[FunctionType]] = defaultdict(list)
        self.survivors: list[Mutant] = []
        self.in_mutant = False

    def pytest_runtest_makereport(self, call: pytest.CallInfo[None]) -> None:
        if (
            self.in_mutant
            and call.excinfo
            and not call.excinfo.errisinstance(pytest.skip.Exception)
        ):
            os._exit(1)

    def pytest_runtestloop(self, session: pytest.Session) -> bool:
        for test in session.items:
            self._trace(test)
        if session.testsfailed:
            raise session.Failed("The tests must pass before any bug is planted.")
        for found in gc.get_objects():
            if type(found) is FunctionType and found.__code__.co_filename in self.paths:
                self.functions[found.__code__.co_filename, found.__code__.co_qualname].append(found)
        gc.freeze()  # or each fork would copy every page that the collector visits
        self._try_all(session.items)
        return True

    def _try_all(self, tests: Sequence[pytest.Item]) -> None:
        """Try each mutant. Those on record are tried again only if they survived, on new tests."""
        known = json.loads(self.record.read_text()) if self.record and self.record.exists() else {}
        killed: dict[str, bool] = {}
        old_tests = set(known.get("tests", ()))
        for turn, mutant in enumerate(self.mutants, 1):
            was_killed, chosen = known.get("killed", {}).get(mutant.key), self._tests_for(mutant)
            if was_killed is not None:
                chosen = [] if was_killed else [t for t in chosen if t.nodeid not in old_tests]
            if killer := self._first_failure(mutant, chosen):
                self.last_kill[mutant.definition, killer] = self.last_kill[mutant.path, killer] = (
                    turn
                )
            killed[mutant.key] = bool(killer or was_killed)
            if not killed[mutant.key]:
                self.survivors.append(mutant)
                print(f"\n{mutant}", end="", flush=True)
        if self.record:
            self.record.write_text(
                json.dumps({"tests": [t.nodeid for t in tests], "killed": killed})
            )

    def _trace(self, test: pytest.Item) -> None:
        """Run a test, and note its time and the lines that it reaches."""
        lines = set()

        def on_line(frame: FrameType, event: str, value: object) -> Any:
            lines.add((frame.f_code.co_filename, frame.f_lineno))
            return on_line

        start = time.process_time()
        sys.settrace(lambda frame, *_: on_line if frame.f_code.co_filename in self.paths else None)
        _run(test)
        sys.settrace(None)
        self.seconds[test] = time.process_time() - start
        for line in lines:
            self.reaching[line].add(test)

    def _tests_for(self, mutant: Mutant) -> list[pytest.Item]:
        """List the tests that reach a mutant: those that killed its neighbours first."""
        path = str(mutant.path.resolve())
        if isinstance(mutant.definition, ast.FunctionDef):
            tests = {test for line in mutant.lines for test in self.reaching[path, line]}
        else:
            tests = set(self.seconds)  # a constant may be read anywhere
        return sorted(
            tests,
            key=lambda test: (
                -self.last_kill.get((mutant.definition, test), 0),
                -self.last_kill.get((mutant.path, test), 0),
                self.seconds[test],
            ),
        )

    def _first_failure(self, mutant: Mutant, tests: Sequence[pytest.Item]) -> pytest.Item | None:
        """Return the first of the tests that fails, crashes or hangs with the bug planted."""
        if not tests:
            return None
        reader, writer = os.pipe()
        if child := os.fork():
            os.close(writer)
            with open(reader, "rb") as pipe:
                started = len(pipe.read())
            # A constant that can't be computed would fail every test, at its import.
            if not started and isinstance(mutant.definition, ast.FunctionDef):
                raise RuntimeError(f"Could not plant {mutant}")
            return tests[started - 1] if os.waitpid(child, 0)[1] else None
        try:
            self.in_mutant = True
            sys.stdout.flush()
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            self._plant(mutant)
            for test in tests:
                os.write(writer, b".")
                limit = _TIMES_AS_LONG * self.seconds[test] + _SECONDS_MORE
                signal.setitimer(signal.ITIMER_PROF, limit)
                _run(test)
            os._exit(0)
        finally:
            os._exit(1)

    def _plant(self, mutant: Mutant) -> None:
        """Swap the mutant into the running program, wherever its definition was imported."""
        path, changed = str(mutant.path.resolve()), mutant.planted()
        if isinstance(mutant.definition, ast.FunctionDef):
            for code in _nested(compile(changed, path, "exec")):
                for function in self.functions[path, code.co_qualname]:
                    if code.co_name == mutant.definition.name:
                        function.__code__ = code
            return
        home = ".".join(mutant.path.with_suffix("").parts).removesuffix(".__init__")
        old = vars(importlib.import_module(home)).copy()
        new: dict[str, object] = {}
        exec(compile(ast.Module([mutant.definition], []), path, "exec"), old, new)
        for module in list(sys.modules.values()):
            for name, value in new.items():
                if getattr(module, "__dict__", {}).get(name) is old[name]:
                    setattr(module, name, value)


def _run(test: pytest.Item) -> None:
    test.config.hook.pytest_runtest_protocol(item=test, nextitem=None)


def _nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _nested(constant)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("sources", nargs="+", type=Path, help="files or folders, from the root")
    parser.add_argument("--tests", nargs="+", required=True)
    parser.add_argument("--record", type=Path, help="a file of results, to go on from next time")
    options = parser.parse_args()
    files = [f for p in options.sources for f in (sorted(p.glob("*.py")) if p.is_dir() else [p])]
    tester = Tester([mutant for file in files for mutant in mutants_of(file)], options.record)
    if status := pytest.main([*options.tests, "-qq", "-s", "--assert=plain"], plugins=[tester]):
        return status
    surviving = Counter(mutant.path for mutant in tester.survivors)
    for path, count in Counter(mutant.path for mutant in tester.mutants).items():
        print(f"{path}: {surviving[path]} of {count} survive")
    print(f"In all, {len(tester.survivors)} of {len(tester.mutants)} survive")
    return 0


if __name__ == "__main__":
    sys.exit(main())
