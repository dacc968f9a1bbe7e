"""What all browser tabs share: the store and the running solves."""

from __future__ import annotations

import threading
from collections.abc import Callable

from sample_data import load_sample
from solver.domain import InputError, Voyage
from solver.jobs import Job
from solver.methods import Watch, plan_voyage
from solver.storage import Saved, Store
from solver.text import msg

Keep = Callable[[Voyage], object]


class Solve:
    """Plans a voyage's missing stages in a thread, and hands on each stage or only the whole."""

    def __init__(
        self,
        voyage: Voyage,
        each: Keep | None = None,
        whole: Keep | None = None,
        begun: bool = False,
    ) -> None:
        self.target = voyage
        self.latest = voyage if begun else None  # with the new plans so far

        def on_plan(planned: Voyage) -> None:
            if each:
                each(planned)
            self.latest = planned

        def work(watch: Watch) -> Voyage:
            planned = plan_voyage(voyage, Watch(watch.cancelled, on_plan))
            if whole:
                whole(planned)
            return planned

        self.job = Job(work)

    @property
    def milestone(self) -> int:
        """Rises with the first new plan, which is the urgent one, and with each finished port."""
        if not (voyage := self.latest):
            return 0
        waiting = voyage.stages[len(voyage.plans) :]
        return 1 + voyage.ports.index(waiting[0][0] if waiting else voyage.ports[-1])


class Desk:
    def __init__(self, store: Store) -> None:
        self.store = store
        self._solves: dict[str, Solve] = {}
        self._samples: dict[str, Solve] = {}
        self._lock = threading.Lock()

    def sample(self, key: str) -> Solve:
        """Planned once, for all visitors."""
        with self._lock:
            if key not in self._samples:
                self._samples[key] = Solve(load_sample(key))
            return self._samples[key]

    def running(self, id: str) -> Solve | None:
        solve = self._solves.get(id)
        return solve if solve and not solve.job.done else None

    def solve(self, saved: Saved, voyage: Voyage) -> Solve:
        """Start to plan and save `voyage` as the successor of `saved`.

        A change is saved whole or not at all, so a refusal, Cancel or a crash leaves the last
        plans. Stages that the saved voyage itself lacks replace nothing: each is saved as it comes.
        """
        resuming, revision = voyage is saved.voyage, saved.revision

        def save(planned: Voyage) -> None:
            nonlocal revision
            revision = self.store.save(saved.id, revision, planned, undoable=not resuming).revision

        with self._lock:
            self._solves = {id: s for id, s in self._solves.items() if not s.job.done}
            if saved.id in self._solves:
                raise InputError(msg("screen.busy"))
            if self.store.revision(saved.id) != revision:
                raise InputError(msg("screen.stale"))
            # An accepted preview brings its first new plan along.
            begun = voyage.plans != saved.voyage.plans[: len(voyage.plans)]
            solve = Solve(voyage, each=save) if resuming else Solve(voyage, whole=save, begun=begun)
            self._solves[saved.id] = solve
        return solve

    def delete(self, id: str) -> None:
        if solve := self.running(id):
            solve.job.cancel()
        self.store.delete(id)
