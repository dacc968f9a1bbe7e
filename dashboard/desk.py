"""What all browser tabs share: the store and the running solves."""

from __future__ import annotations

import threading
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from dashboard.printouts import Printouts
from solver.domain import InputError, Voyage
from solver.jobs import Job
from solver.planning import Watch, plan_voyage
from solver.storage import Conflict, Saved, Store
from solver.text import msg


class Saving:
    """Saves one change, from its first new plan on, as one step of the undo history."""

    def __init__(
        self,
        store: Store,
        saved: Saved,
        *,
        undoable: bool,
        on_saved: Callable[[Saved], None] | None = None,
    ) -> None:
        self._store, self._id, self._revision = store, saved.id, saved.revision
        self._undoable, self._on_saved = undoable, on_saved
        self._last: Voyage | None = None

    def keep(self, voyage: Voyage) -> None:
        if voyage != self._last:
            step = self._undoable and self._last is None
            saved = self._store.save(self._id, self._revision, voyage, undoable=step)
            self._revision, self._last = saved.revision, voyage
            if self._on_saved:
                self._on_saved(saved)

    def take_back(self) -> None:
        if self._undoable and self._last:
            with suppress(InputError):  # deleted or changed meanwhile: no longer ours to undo
                self._store.undo(self._id, self._revision)


class Solve:
    """Plans a voyage's missing stages in a thread. A plan is saved before it is shown."""

    def __init__(self, voyage: Voyage, saving: Saving | None = None, begun: bool = False) -> None:
        self.target = voyage
        self.latest: Voyage | None = None  # with the new plans so far

        def on_plan(planned: Voyage) -> None:
            if saving:
                saving.keep(planned)
            self.latest = planned

        def work(watch: Watch) -> Voyage:
            try:
                if begun:
                    on_plan(voyage)
                planned = plan_voyage(voyage, Watch(watch.cancelled, on_plan))
                on_plan(planned)  # some changes need no new plan
            except Exception:
                if saving:
                    saving.take_back()
                raise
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
        self.printouts = Printouts(store.path.parent / "exported")
        self._solves: dict[str, Solve] = {}
        self._edits: dict[str, tuple[int, Voyage]] = {}  # the revision made, and the voyage before
        self._lock = threading.Lock()

    def note_edit(self, former: Voyage, saved: Saved) -> None:
        """Remember what an edit replaced. Progress alone is no edit, and hides none."""
        revision, earlier = self._edits.get(saved.id, (-1, former))
        voyage = saved.voyage
        if former.progress == voyage.progress or former.stages != voyage.stages:
            self._edits[saved.id] = saved.revision, former
        elif revision >= saved.revision - 1:
            self._edits[saved.id] = saved.revision, earlier

    def before_last_edit(self, saved: Saved) -> Voyage | None:
        """Return the voyage that the last edit replaced; None after Undo, Cancel or a restart."""
        revision, former = self._edits.get(saved.id, (-1, None))
        return former if revision >= saved.revision else None

    def running(self, id: str) -> Solve | None:
        solve = self._solves.get(id)
        return solve if solve and not solve.job.done else None

    def solve(self, saved: Saved, voyage: Voyage) -> Solve:
        """Start to plan and save `voyage` as the successor of `saved`.

        A crash keeps every plan that was shown. Cancel or a refusal takes the change back, except
        for stages that the saved voyage itself lacked, as those replace nothing.
        """
        note = partial(self.note_edit, saved.voyage)
        saving = Saving(self.store, saved, undoable=voyage is not saved.voyage, on_saved=note)
        with self._lock:
            self._solves = {id: s for id, s in self._solves.items() if not s.job.done}
            if saved.id in self._solves:
                raise InputError(msg("screen.busy"))
            if self.store.revision(saved.id) != saved.revision:
                raise Conflict(msg("screen.stale"))
            # An accepted preview brings its first new plan along.
            begun = voyage.plans != saved.voyage.plans[: len(voyage.plans)]
            solve = self._solves[saved.id] = Solve(voyage, saving, begun)
        return solve

    def delete(self, id: str) -> None:
        if solve := self.running(id):
            solve.job.cancel()
        self.store.delete(id)
        self.printouts.forget(id)
        self._edits.pop(id, None)
