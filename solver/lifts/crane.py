"""Order lifts as a crane driver would: bay by bay, with few spreader changes, and the ship upright.

The lifts are grouped into visits, `tour.py` orders the visits, and each is then worked tier by
tier. The crane leaves a bay early only where every lift in it would break a limit in port.
"""

from __future__ import annotations

from collections.abc import Container, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import groupby

from solver.checking.condition import PointWeight, cargo_weights, combined
from solver.checking.out_of_gauge import reached_stacks
from solver.checking.sizes import end_stacks
from solver.domain import Leg, Placement, Slot, StackId, Vessel, Voyage, bases_mm
from solver.domain.quay import CranePosition, idle_seconds
from solver.lifts.lying import Lying
from solver.lifts.tour import Visit, shortest_tour

# From this risk on, a box may be worth a visit of its own after the others.
_RISKY = 0.25
# A box that is held once it is aboard costs two lifts, and so many holds come during the loading.
_HOLDS_IN_LOADING = 0.25
# Within a bay, tiers give way to the balance beyond this share of what its heaviest box heels her.
_HEEL_SHARE = 0.75
# Where the quickest order breaks a limit in port, the crane turns away this much sooner.
_CAUTIONS = 1.0, 0.7, 0.4


@dataclass(eq=False)
class _Job:
    """One lift, with the lifts that must come before it."""

    placement: Placement
    weight: PointWeight  # below 0 for a lift off
    risk: float = 0.0  # its own, or that of a box beneath it
    sweep: int = 0  # rises where a shorter box must follow a longer one
    after: list[_Job] = field(default_factory=list)
    turn: int | None = None  # in an order that was printed

    @property
    def position(self) -> CranePosition:
        return self.placement.slot.bay, self.placement.box.length_ft


_Runs = list[list[_Job]]


def crane_order(
    voyage: Voyage,
    port: str,
    aboard: Sequence[Placement],
    off: Sequence[Placement],
    on: Sequence[Placement],
    printed: Sequence[Placement] = (),
    last: Placement | None = None,
) -> tuple[list[Placement], list[Placement]]:
    """Order the lifts that take `off` out of what is `aboard`, and then those that put `on`.

    A slot of the `printed` order keeps its turn. `last` is the crane's last lift.
    """
    vessel, leaving = voyage.vessel, {box.id for box, _ in off}
    staying = [p for p in aboard if p.box.id not in leaving]
    lifts_off, lifts_on = _reversed(_jobs(vessel, staying, off)), _jobs(vessel, staying, on)
    for job in lifts_on:
        job.risk = max([voyage.settings.risk(job.placement.box), *(j.risk for j in job.after)])
    kept = [combined(cargo_weights(vessel, staying)[0])]
    came_from = voyage.ports[max(voyage.ports.index(port) - 1, 0)]
    tanks = voyage.leg(port if printed or last else came_from), voyage.leg(port)
    cargo = [*kept, *(job.weight._replace(t=-job.weight.t) for job in lifts_off)], kept

    turns = {slot: turn for turn, (_, slot) in enumerate(printed)}
    in_turn = _in_turn(voyage, lifts_on, turns, last)
    new = [job for job in lifts_on if job.turn is None]
    lying = Lying(vessel.hull, tanks[0], cargo[0])
    runs_off, runs_on = _toured(voyage, lying, lifts_off, [] if in_turn else new, last)
    if in_turn:
        lying = Lying(vessel.hull, tanks[1], [*kept, *(job.weight for job in in_turn)])
        runs_on = [list(run) for _, run in groupby(in_turn, key=lambda job: job.position)]
        runs_on += _toured(voyage, lying, [], new, in_turn[-1].placement)[1]
    return (
        _within_limits(vessel, tanks[0], cargo[0], runs_off),
        _within_limits(vessel, tanks[1], cargo[1], runs_on),
    )


def _jobs(vessel: Vessel, staying: Sequence[Placement], boxes: Sequence[Placement]) -> list[_Job]:
    """List the lifts that would load these boxes, the lowest first.

    A box follows those that it stands on, and those that its overhang would cover.
    """
    if not boxes:
        return []
    stowage = [*boxes, *staying]
    bases, weights = bases_mm(vessel, stowage), cargo_weights(vessel, stowage)[0]
    jobs = [_Job(placement, weight) for placement, weight in zip(boxes, weights, strict=False)]
    jobs.sort(key=lambda job: (bases[job.placement.box.id], job.placement.slot))
    stacks: dict[StackId | None, list[_Job]] = {}
    for job in jobs:
        box, slot = job.placement
        beside = reached_stacks(vessel, job.placement) if box.overhang else ()
        for key in *slot.stacks, *beside, *end_stacks(vessel, job.placement):
            lower = [j for j in stacks.get(key, ()) if bases[j.placement.box.id] < bases[box.id]]
            job.after += lower[-1:]
        for key in slot.stacks:
            stacks.setdefault(key, []).append(job)
        sweeps = (j.sweep + (j.position[::-1] > job.position[::-1]) for j in job.after)
        job.sweep = max(sweeps, default=0)
    return jobs


def _reversed(jobs: list[_Job]) -> list[_Job]:
    """Turn a loading into the discharge of the same boxes."""
    turned = {
        job: _Job(job.placement, job.weight._replace(t=-job.weight.t), 0, job.sweep) for job in jobs
    }
    for job in jobs:
        for lower in job.after:
            turned[lower].after.append(turned[job])
    return list(turned.values())[::-1]


def _in_turn(
    voyage: Voyage, jobs: list[_Job], turns: dict[Slot, int], last: Placement | None
) -> list[_Job]:
    """Order the lifts into printed slots, and fit the others in where they cost the least time.

    Once the crane is at work, those that can wait are left to follow, so that its numbers hold.
    """
    order = [job for job in jobs if job.placement.slot in turns]
    order.sort(key=lambda job: turns[job.placement.slot])
    if not order or (last is None and 2 * len(order) < len(jobs)):
        return []
    needed = set(order)
    for job in reversed(jobs):
        needed.update(job.after if job in needed else ())
    idle = partial(idle_seconds, voyage.vessel, voyage.settings.crane)
    for job in jobs:
        if job.placement.slot in turns or (last and job not in needed):
            continue
        first = max((order.index(lower) + 1 for lower in job.after), default=0)
        final = next((at for at, other in enumerate(order) if job in other.after), len(order))

        def detour(at: int, own: CranePosition = job.position) -> tuple[float, int]:
            around = [other.position for other in order[max(at - 1, 0) : at + 1]]
            saved = idle(around[0], around[1]) if len(around) == 2 else 0.0
            return round(sum(idle(own, other) for other in around) - saved, 6), -at

        order.insert(min(range(first, max(first, final) + 1), key=detour), job)
    for turn, job in enumerate(order):
        job.turn = turn
    return order


def _toured(
    voyage: Voyage, lying: Lying, off: list[_Job], on: list[_Job], last: Placement | None
) -> tuple[_Runs, _Runs]:
    """Group the lifts into visits, and put those in the order of the least idle time."""
    vessel, times = voyage.vessel, voyage.settings.crane
    groups: dict[tuple[bool, float, int, int, bool], list[_Job]] = {}
    for loading, jobs in (False, off), (True, on):
        for job in jobs:
            key = loading, job.weight.x, job.placement.box.length_ft, job.sweep, job.risk >= _RISKY
            groups.setdefault(key, []).append(job)
    keys = sorted(groups)
    bit = {job: 1 << at for at, key in enumerate(keys) for job in groups[key]}
    heel, trim = lying.shares()
    a_hold = 2 * times.lift_s * _HOLDS_IN_LOADING / max(len(on), 1)
    visits = []
    for key in keys:
        jobs, (loading, x, length) = groups[key], key[:3]
        after = sum({bit.get(lower, 0) for job in jobs for lower in job.after} - {bit[jobs[0]]})
        urgency = a_hold * sum(voyage.settings.risk(j.placement.box) for j in jobs) * loading
        heeled, trimmed = lying.shares(combined([job.weight for job in jobs]))
        visits.append(
            Visit(x, length, loading, after, len(jobs), urgency, heeled - heel, trimmed - trim)
        )
    start = (vessel.bay_x(last.slot.bay), last.box.length_ft) if last else None
    order = [keys[at] for at in shortest_tour(visits, times, start, heel, trim)]
    runs: tuple[_Runs, _Runs] = [], []
    for before, key in zip([None, *order], order, strict=False):
        if before and before[:3] == key[:3]:
            runs[key[0]][-1] += groups[key]
        else:
            runs[key[0]].append(groups[key])
    return runs


def _within_limits(
    vessel: Vessel, tanks: Leg, cargo: list[PointWeight], runs: _Runs
) -> list[Placement]:
    """Work the runs, ever more cautiously until no lift breaks a limit that the ends keep."""
    tries = []
    for caution in _CAUTIONS if runs else ():
        lying = Lying(vessel.hull, tanks, cargo)
        first = lying.worst()
        order, worst = _worked(lying, runs, caution)
        tries.append((worst, -caution, [job.placement for job in order]))
        if worst <= max(first, lying.worst()):
            break
    return min(tries, key=lambda tried: tried[:2])[2] if tries else []


def _worked(lying: Lying, runs: _Runs, caution: float) -> tuple[list[_Job], float]:
    """Make the lifts run by run, and return them with the worst share of a limit on the way."""
    left, done, worst = [list(run) for run in runs], dict[_Job, None](), 1.0
    run, now = left[0], lying.shares()
    while left:
        tried: list[tuple[float, int, _Job, list[_Job], tuple[float, float]]] = []
        for own in run, *(other for other in left if other is not run):
            for job in _by_preference(lying, own, done):
                after = lying.shares(job.weight)
                excess = max(
                    abs(share) if abs(share) > max(caution, abs(was)) else 0.0
                    for share, was in zip(after, now, strict=True)
                )
                tried.append((excess, len(tried), job, own, after))
                if not excess:
                    break
            if tried and not tried[-1][0]:
                break
        _, _, job, run, now = min(tried)
        lying.add(job.weight)
        worst, done[job] = max(worst, *map(abs, now)), None
        run.remove(job)
        if not run:
            left = [own for own in left if own]
    return list(done), worst


def _by_preference(lying: Lying, run: list[_Job], done: Container[_Job]) -> list[_Job]:
    """Rank the lifts of a run that can be made now: risky boxes last, tier by tier, upright."""
    ready = [job for job in run if all(lower in done for lower in job.after)]
    if len(ready) < 2 or ready[0].turn is not None:
        return ready
    easy = max(_HEEL_SHARE * max(abs(j.weight.t * j.weight.y) for j in run), abs(lying.ty))

    def rank(job: _Job) -> tuple[object, ...]:
        heel, slot = round(abs(lying.ty + job.weight.t * job.weight.y), 6), job.placement.slot
        tier = slot.tier if job.weight.t > 0 else -slot.tier
        return heel if heel > easy else 0, job.risk, tier, heel, slot

    return sorted(ready, key=rank)
