"""A solve in a thread of its own, which outlives the click that started it."""

from __future__ import annotations

import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import Generic, TypeVar

from solver.domain import Voyage
from solver.planning import Watch

T = TypeVar("T")


class Job(Generic[T]):
    """Runs `work` in a thread, starting at once. The work hands its Watch on to the solver."""

    def __init__(self, work: Callable[[Watch], T]) -> None:
        self.progress = (0, 0)  # stages planned and in all; (0, 0) until the first new plan
        self._cancelled = threading.Event()
        self._outcome: Future[T] = Future()
        # A daemon, so that stopping the server does not wait for a long solve.
        self._thread = threading.Thread(target=self._run, args=(work,), daemon=True)
        self._thread.start()

    @property
    def done(self) -> bool:
        """Whether the work has returned or raised."""
        return self._outcome.done()

    def wait(self, seconds: float | None = None) -> bool:
        """Wait for the work, this long at most, and say whether it has ended."""
        self._thread.join(seconds)
        return self.done

    def cancel(self) -> None:
        """Ask the solver to stop; `result` then raises Cancelled, unless the work had ended."""
        self._cancelled.set()

    def result(self) -> T:
        """Wait for the work, and return what it returned or raise what it raised."""
        return self._outcome.result()

    def _run(self, work: Callable[[Watch], T]) -> None:
        try:
            self._outcome.set_result(work(Watch(self._cancelled.is_set, self._on_plan)))
        except BaseException as error:
            self._outcome.set_exception(error)

    def _on_plan(self, voyage: Voyage) -> None:
        self.progress = len(voyage.plans), len(voyage.stages)
