"""The beam search for restows, against a search that tries every stowage."""

from dataclasses import replace
from itertools import permutations, product
from random import Random

from benchmarks.restows import generated
from solver.mip import Clock
from solver.search.restowing import BeamParams, RestowProblem, fewest_restows, needs_restows
from solver.search.restowing.problem import count_restows

HASTY = BeamParams(nodes=1_000_000, whole_ship_nodes=30_000)


def least_restows(problem):
    """Try every arrangement on every leg."""
    costs = {problem.arriving: 0}
    for port, counts in enumerate(problem.aboard()):
        boxes = [end for end, count in enumerate(counts) for _ in range(count)]
        tops = (range(min(h, problem.leg_tiers[port]) + 1) for h in problem.heights)
        bays = {
            tuple(order[sum(sizes[:at]) : sum(sizes[: at + 1])] for at in range(len(sizes)))
            for sizes in product(*tops)
            if sum(sizes) == len(boxes)
            for order in set(permutations(boxes))
        }
        costs = {
            bay: min(cost + lifts(old, bay, port) for old, cost in costs.items()) for bay in bays
        }
    return min(costs.values())


def lifts(old, new, port):
    count = 0
    for was, now in zip(old, new, strict=True):
        kept = max(n for n in range(len(was) + 1) if was[:n] == now[:n])
        count += sum(end != port for end in was[kept:])
    return count


def assert_carried_out(problem, trips):
    """Every box travels whole, stands on another, and is never under one that stays."""
    loads = [[0] * problem.ports for _ in range(problem.ports)]
    for trip in trips:
        assert [stay.end for stay in trip[:-1]] == [stay.start for stay in trip[1:]]
        if trip[0].start < 0:
            assert problem.arrival[trip[0].stack][trip[0].level - 1] == trip[-1].end
        else:
            loads[trip[0].start][trip[-1].end] += 1
    assert loads == problem.loads
    assert sum(trip[0].start < 0 for trip in trips) == sum(map(len, problem.arrival))
    for leg, tiers in enumerate(problem.leg_tiers):
        stays = [stay for trip in trips for stay in trip if stay.start <= leg < stay.end]
        slots = {(stay.stack, stay.level): stay for stay in stays}
        assert len(slots) == len(stays)
        for (stack, level), stay in slots.items():
            assert level <= min(tiers, problem.heights[stack])
            under = slots[stack, level - 1] if level > 1 else stay
            assert under.start <= stay.start and stay.end <= under.end


def tiny(seed):
    """Two or three stacks, some with an arrival condition, uneven heights or a bridge."""
    rng = Random(seed)
    ports, heights = rng.randint(5, 6), rng.choice([[3, 3], [2, 2, 2], [3, 2], [4, 1]])
    tiers = [rng.choice([4, 4, 4, 2]) if seed % 3 == 0 else 4 for _ in range(ports - 1)]
    while True:
        arrival = tuple(
            tuple(rng.randrange(1, ports) for _ in range(rng.randint(0, height) * (seed % 2)))
            for height in heights
        )
        loads = [[0] * ports for _ in range(ports)]
        if (problem := RestowProblem(heights, loads, arrival, tiers)).fits():
            break
    for port in range(ports - 1):
        for _ in range(6):
            loads[port][end := rng.randrange(port + 1, ports)] += 1
            loads[port][end] -= not problem.fits()
    return problem


def test_tiny_ships_get_the_fewest_restows():
    needed = 0
    for problem in map(tiny, range(30)):
        trips, least = fewest_restows(problem, Clock(60), BeamParams()), least_restows(problem)
        assert_carried_out(problem, trips)
        assert count_restows(trips) == least
        assert needs_restows(problem, Clock(60), BeamParams()) == (least > 0)
        needed += least > 0
    assert 10 < needed < 30


def test_long_routes_lose_no_box_and_repeat():
    for size in (14, 6, 2), (12, 8, 2), (12, 5, 3), (7, 6, 6):
        problem = generated(*size, seed=1)
        trips = fewest_restows(problem, Clock(60), HASTY)
        assert_carried_out(problem, trips)
    assert trips == fewest_restows(problem, Clock(60), HASTY)


def test_groups_of_stacks_save_restows_that_the_whole_ships_beam_leaves():
    """The second has an arrival condition, uneven stacks and a bridge."""
    wide = generated(9, 5, 8, seed=1)
    arrival = tuple(tuple(Random(at).choices(range(1, 9), k=4)) for at in range(8))
    loads = [[0] * 9, *([n // 2 for n in row] for row in wide.loads[1:])]
    arriving = RestowProblem([4, 5] * 4, loads, arrival, [5, 5, 5, 4, 5, 5, 5, 5])
    for problem in wide, arriving:
        alone = BeamParams(nodes=1, whole_ship_nodes=1, first_width=1)
        first = fewest_restows(problem, Clock(60), alone)
        trips = fewest_restows(problem, Clock(60), replace(alone, nodes=2_000_000))
        assert_carried_out(problem, trips)
        assert count_restows(trips) < count_restows(first)


def test_no_stowage_without_room_or_time():
    assert fewest_restows(RestowProblem([2], [[0, 3], [0, 0]]), Clock(60), BeamParams()) is None
    assert fewest_restows(generated(6, 4, 2, seed=1), Clock(0), BeamParams()) is None
    assert not needs_restows(generated(6, 4, 2, seed=1), Clock(0), BeamParams())
