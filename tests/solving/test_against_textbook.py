"""The fast models agree with the textbook one on small random ships."""

from dataclasses import replace
from random import Random

import pytest
from voyage_kit import counted, random_ship, voyage

from solver.domain import Add, Remove
from solver.mip import Clock, Program, solve
from solver.paper import CountProblem, Flow, Group, TextbookModel, grouped
from solver.paper.patterns import loads, split
from solver.planning import plan_voyage, stage_planner
from solver.problem import F1, F2, blend, rank


def textbook(problem, goal):
    model = TextbookModel(problem, blend(goal, 40))
    result = solve(model.program, Clock(30), tuned=False)
    assert result.outcome != "stopped"
    return result.values and problem.cost(model.stows(result.values))


def random_counts(seed):
    rng = Random(seed)
    vessel = random_ship(rng, most_bays=4, most_rows=3, fittings=False)
    tonnes = rng.choice([[7, 14, 21], [5, 11.5, 23], [9, 16], [4, 10, 17, 26]])
    boxes, events = [], []
    for port, later in ("A", "BC"), ("B", "C"):
        own = [
            box
            for _ in range(round(vessel.teu * rng.uniform(0.15, 0.5)))
            for box in counted(port + rng.choice(later), rng.choice(tonnes))
        ]
        boxes += own
        for _ in range(2):
            going = [
                own.pop(rng.randrange(len(own))) for _ in range(min(len(own), rng.randint(0, 2)))
            ]
            new = counted(port + rng.choice(later), *rng.choices(tonnes, k=rng.randint(0, 2)))
            falls = [Remove(box.destination, 1, weight_kg=box.weight_kg) for box in going]
            events.append((port, *falls, Add(tuple(new))))
            own += new
    method, ratio = rng.choice(["ma-fixed", "ma-random", "spm"]), rng.choice([1, 10, 30])
    return voyage(vessel, "ABC", boxes, *events, rules="paper", method=method, lambda1=ratio)


@pytest.fixture
def stages(monkeypatch):
    """Every stage problem that is solved."""
    seen, real = [], stage_planner.solve_counted
    monkeypatch.setattr(
        stage_planner, "solve_counted", lambda c, *rest: seen.append(c) or real(c, *rest)
    )
    return seen


@pytest.mark.parametrize("seed", range(40))
def test_same_optimum_same_bounds_and_same_infeasible_stages(seed, stages):
    plans = plan_voyage(random_counts(seed)).plans
    for plan, counts in zip(plans, stages, strict=True):
        problem, goal = counts.problem, counts.stage.goal
        best = textbook(problem, goal) if problem.stacks and problem.flows else problem.cost({})
        if plan.status == "infeasible":
            assert best is None or not problem.stacks or not problem.flows
            continue
        through = len(counts.stage.stacks) - len(problem.stacks)
        ours = best._replace(moved=plan.moved, f2=plan.f2, f1=plan.f1 - through)
        assert (plan.status, rank(goal, ours)) == ("optimal", rank(goal, best))
        if problem.stacks and problem.flows:
            assert plan.lbm1 - through == textbook(problem, (F1,)).f1
            assert plan.stage == 0 or plan.lbm2 == textbook(problem, (F2,)).f2


def test_counts_inside_the_hull_that_no_stacks_can_hold_are_caught():
    # In 30 t stacks, one 15 t, two 10 t and four 6 t boxes weigh 59 t, yet need three stacks.
    weights, counts = (6_000, 10_000, 15_000), (4, 2, 1)
    shape = loads(weights, 5, 30_000)
    assert (shape.normals @ counts <= 2 * shape.bounds).all()
    assert split(counts, 2, shape) is None
    stacks = dict.fromkeys(range(4), Group(0, 0, 5, 30_000))
    problem = CountProblem(stacks, {1: Flow(weights, counts, (0, 0, 0))}, (0, 0), (0, 0), None)
    result = grouped.solve_grouped(problem, F1, Clock(30))
    assert (result.outcome, len(result.stows)) == ("optimal", 3)
    assert textbook(problem, (F1,)).f1 == 3
    two = replace(problem, stacks={0: stacks[0], 1: stacks[1]})
    assert grouped.solve_grouped(two, F1, Clock(30)).outcome == "infeasible"


@pytest.mark.parametrize("seed", range(8))
def test_the_fallback_alone_finds_the_same_first_plans(seed, monkeypatch):
    trip = replace(random_counts(seed), events=())
    usual = plan_voyage(trip).plans[0]
    monkeypatch.setattr(grouped, "split", lambda *_: None)
    exact = plan_voyage(trip).plans[0]
    assert (exact.status, exact.f1) == (usual.status, usual.f1)


def test_a_kilogram_over_a_limit_of_thousands_of_tonnes_is_not_accepted():
    program = Program()
    weights = {program.variable(1): kg for kg in (1_700_001, 1_300_000, 999_983)}
    program.add_weights("leg_weight", weights, high=3_000_000)
    program.objective = {v: -kg for v, kg in weights.items()}
    assert solve(program, Clock(30)).values == [1, 0, 1]
