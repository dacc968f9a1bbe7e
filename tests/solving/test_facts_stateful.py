"""Whatever the planner does, in whatever order, facts stay and holds last."""

from dataclasses import replace
from itertools import count
from tempfile import TemporaryDirectory

from hypothesis import HealthCheck, Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule
from voyage_kit import ship, slots

from solver.checking import hidden_violations
from solver.domain import (
    Add,
    Amend,
    Block,
    Box,
    Cancel,
    Event,
    Hold,
    InputError,
    Land,
    Leg,
    LoadedAt,
    MarkLoaded,
    Move,
    Pin,
    Placement,
    Release,
    Remove,
    Replan,
    Restow,
    Settings,
    Slot,
    Swap,
    Tidy,
    Voyage,
    name_calls,
    named_ids,
)
from solver.lifts.order import left_aboard, lift_order
from solver.planning import fewest_restows, loaded_up_to, out_of_turn, plan_voyage, reopened
from solver.storage import Store, read_voyage_file, voyage_file
from solver.writing import plan_json, read_plan_json

SHIP = ship(4, 2, 3, stack=60, fore_aft=90, across=70, plugs=1)
RANDOM = st.randoms(use_true_random=True)
SETTINGS = {
    "seed": range(9),
    "method": ("ma-fixed", "ma-random", "spm"),
    "stow": ("compact", "low"),
    "risk_foreign": (0.0, 0.5),
    "restows": (False, True),
    "segregation": ("imdg", "none"),
    "rules": ("practical", "practical", "paper"),
}


def marked(plan, names):
    return {name: slot for name, slot in slots(plan).items() if name in names}


def really_aboard(voyage, plan):
    """The slots that are filled once the lifts that count as done are made."""
    aboard = {box.id: slot for box, slot in left_aboard(voyage, plan.port)}
    for lift in lift_order(voyage, plan):
        if lift.loaded:
            aboard[lift.box.id] = None if lift.off else lift.slot
    return {name: slot for name, slot in aboard.items() if slot}


def last_plans(voyage):
    return {plan.port: plan for plan in voyage.departures if plan.planned}


class Day(RuleBasedStateMachine):
    vessel = SHIP

    def __init__(self):
        super().__init__()
        self.folder, self.numbers = TemporaryDirectory(), count()
        self.store = Store(self.folder.name)

    def teardown(self):
        self.folder.cleanup()

    @property
    def voyage(self):
        return self.saved.voyage

    def box(self, rng, origin, destinations):
        numbered, number = rng.random() < 0.8, next(self.numbers)
        return Box(
            f"N{number}" if numbered else f"BOX-9{number:03d}",
            origin,
            rng.choice(destinations),
            rng.randint(3, 18) * 1000 if numbered else 7000,
            rng.choice([20, 20, 20, 40]) if numbered else 20,
            numbered,
            reefer=numbered and rng.random() < 0.05,
            foreign=rng.random() < 0.2 if numbered else None,
        )

    def arrival(self, rng, ports):
        """Any boxes on each other: overstowed, a 20 on a 40, uneven, across unpaired bays."""
        aboard, heights = [], dict.fromkeys(self.vessel.stacks, 0)
        for _ in range(rng.choice([0, 3, 6])):
            box = self.box(rng, rng.choice(["Sea", ports[0]]), [*ports, "Beyond"])
            slot = Slot(rng.choice([1, 3, 5] if box.teu == 1 else [2, 4]), rng.choice([1, 2]), 0)
            level = 1 + max(heights[key] for key in slot.stacks)
            if level <= self.vessel.tiers:
                heights.update(dict.fromkeys(slot.stacks, level))
                aboard.append(Placement(box, slot._replace(tier=2 * level)))
        return tuple(aboard)

    @initialize(rng=RANDOM)
    def begin(self, rng):
        ports = tuple(rng.choice(["ABC", "ABCD", "ABCB"]))
        boxes = [
            self.box(rng, port, [to for to in ports[at + 1 :] if to != port])
            for at, port in enumerate(ports[:-1])
            for _ in range(rng.randint(2, 3 if at else 7))
        ]
        voyage = Voyage(self.vessel, ports, tuple(boxes), settings=Settings(time_limit=0.5))
        voyage = plan_voyage(voyage.with_arrival(self.arrival(rng, ports)))
        self.saved = self.store.create("Day", voyage)
        self.states, self.at = [voyage], 0
        self.load_up_to(rng)

    def change(self, edit, refusable=False, exact=False, frees=(), dropped=()):
        """Plan and save an edit. `exact` ones alter no fact; others may list restows.

        `frees` are the boxes whose mark or hold the edit itself is about.
        """
        old = self.voyage
        try:
            new = plan_voyage(edit())
        except InputError as error:
            assert refusable, error
            assert "failed the checker" not in str(error)
            assert error.text("zh") != error.text("en")
            return
        self.saved = self.store.save(self.saved.id, self.saved.revision, new)
        self.at += 1
        self.states[self.at :] = [new]
        for was, now in zip(old.departures[: new.sailed], new.departures, strict=False):
            assert slots(was) == slots(now)
        # Under the paper rules a stage may have no plan. What it hides must come back as it was.
        if not all(plan.planned for plan in new.plans):
            assert exact or self.step_back()
            return
        while (
            exact and not all(plan.planned for plan in old.plans) and (at := self.states.index(old))
        ):
            old = self.states[at - 1]
        for port, was in last_plans(old).items():
            if port not in dropped and was.stage == len(old.events_at(port)):
                self.compare(was, new, exact, {*frees})
        loading = [plan for plan in last_plans(old).values() if plan.loaded]
        if exact and loading and old.finished and new.settings.rules != "paper":
            now = new.last_plan(loading[-1].port)
            assert really_aboard(new, now) == really_aboard(old, loading[-1])

    def compare(self, was, voyage, exact, frees):
        now = voyage.last_plan(was.port)
        restows = {name for plan in voyage.plans_at(was.port) for name in plan.restows}
        assert {box.id for box in was.held} - frees <= {box.id for box in now.held}
        kept = was.loaded if exact else was.loaded - frees - restows
        assert marked(now, kept & now.loaded) == marked(was, kept)
        if exact:
            assert marked(now, was.pinned & now.pinned) == marked(was, was.pinned)

    def step_back(self):
        self.saved = self.store.undo(self.saved.id, self.saved.revision)
        self.at -= 1
        return True

    def open_plan(self, rng, last=True):
        """Choose a stage of a call that has not sailed, if all is planned."""
        voyage = self.voyage
        plans = voyage.departures if last else voyage.plans
        plans = [plan for plan in plans if plan.port in voyage.ports[voyage.sailed :]]
        return rng.choice(plans) if plans and voyage.plans[-1].planned else None

    def action(self, rng, plan):
        later = self.voyage.ports[self.voyage.ports.index(plan.port) + 1 :]
        new = self.box(rng, plan.port, later)
        if not plan.booked or not plan.stowed:
            return Add((new,))
        one, (some, _), (other, _) = rng.choice(plan.booked), *rng.choices(plan.stowed, k=2)
        slot = Slot(*rng.choice(list(self.vessel.stacks)), rng.choice([2, 2, 4, 6]))
        field = rng.choice(["destination", "length_ft", "reefer"])
        return rng.choice(
            [
                Add((new,)),
                *[Hold((one.id,))] * 2,
                Release((rng.choice(plan.held).id,)) if plan.held else Replan(),
                Remove(one.destination, 1) if not one.numbered else Tidy(),
                Cancel((one.id,)),
                Amend((replace(one, **{field: getattr(new, field)}),)),
                *[Pin((some.id,), on=rng.random() < 0.8)] * 2,
                MarkLoaded((some.id,)),
                MarkLoaded(tuple(plan.loaded), on=False),
                *[LoadedAt(some.id, slot._replace(bay=slot.bay + some.teu - 1))] * 2,
                Restow((rng.choice(plan.placements).box.id,)),
                Land((rng.choice(plan.placements).box.id,)),
                Block((slot,), on=rng.random() < 0.8),
                Move(some.id, slot),
                Swap(some.id, other.id),
            ]
        )

    def about(self, *events):
        """The boxes that events name, and for marks or counts all whose marks may go with them."""
        actions = [action for event in events for action in event.actions]
        names = {name for action in actions for name in named_ids(action)}
        names |= {box.id for action in actions if isinstance(action, Add) for box in action.boxes}
        if any(isinstance(action, Remove) for action in actions):
            names |= {name for name in self.voyage.box_ids if name.startswith("BOX-")}
        return names

    @rule(rng=RANDOM, last=st.booleans())
    def add_a_change(self, rng, last):
        if plan := self.open_plan(rng, last):
            actions = tuple(self.action(rng, plan) for _ in range(rng.choice([1, 1, 1, 2])))
            event = Event(plan.port, actions)
            frees = self.about(event, *self.unmarking(plan.port, plan.stage))
            self.change(lambda: self.voyage.with_event(event, plan.stage + 1), True, frees=frees)

    def unmarking(self, port, stage):
        """Later events that free or take boxes, which they may now do to others than before."""
        later = self.voyage.events_at(port)[stage:]
        return [e for e in later if any(isinstance(a, Remove) for a in e.actions)]

    @rule(rng=RANDOM)
    def edit_or_delete_a_change(self, rng):
        plan, voyage = self.open_plan(rng, last=False), self.voyage
        if not plan or not plan.stage:
            return
        old, before = voyage.events_at(plan.port)[plan.stage - 1], voyage.before(plan)
        if rng.random() < 0.3:
            again = replace(old, method=rng.choice(SETTINGS["method"]))
            self.change(lambda: voyage.replacing_event(again, plan.stage), True)
            return
        new = Event(plan.port, (self.action(rng, before),))
        frees = self.about(old, new, *self.unmarking(plan.port, plan.stage))
        frees |= (plan.loaded - before.loaded) | {*plan.restows}
        if rng.random() < 0.5:
            self.change(lambda: voyage.without_event(plan.port, plan.stage), True, frees=frees)
        else:
            self.change(lambda: voyage.replacing_event(new, plan.stage), True, frees=frees)

    @rule(rng=RANDOM)
    def load_up_to(self, rng):
        if plan := self.open_plan(rng):
            lifts = lift_order(self.voyage, plan)
            number = rng.randint(sum(lift.loaded for lift in lifts), len(lifts))
            event = loaded_up_to(self.voyage, plan.port, number)
            self.change(lambda: self.voyage.with_event(event), frees=self.about(event))
            now = self.voyage.last_plan(plan.port)
            assert slots(now).items() >= marked(plan, plan.loaded).items()
            if event.actions and now.stage > plan.stage:
                assert sum(lift.loaded for lift in lift_order(self.voyage, now)) == number

    @rule(rng=RANDOM)
    def load_out_of_turn(self, rng):
        if (plan := self.open_plan(rng)) and plan.stowed:
            mark = MarkLoaded((rng.choice(plan.stowed).box.id,))
            event = Event(plan.port, out_of_turn(self.voyage, plan, mark))
            self.change(lambda: self.voyage.with_event(event), frees=self.about(event))

    @rule(rng=RANDOM)
    def correct_a_weight(self, rng):
        plan = self.open_plan(rng)
        if plan and (loaded := [box for box in plan.booked if box.id in plan.loaded]):
            box = replace(rng.choice(loaded), weight_kg=rng.randint(3, 50) * 1000)
            self.change(lambda: self.voyage.with_event(Event(plan.port, (Amend((box,)),))))
            now = self.voyage.last_plan(plan.port)
            assert marked(now, now.loaded).items() >= marked(plan, plan.loaded).items()
            assert now.stage == plan.stage or not now.restows

    @rule(rng=RANDOM)
    def change_a_setting(self, rng):
        voyage, name = self.voyage, rng.choice(list(SETTINGS))
        changed = replace(voyage.settings, **{name: rng.choice(SETTINGS[name])})
        kg = rng.choice([0, 0, 1000])
        self.change(lambda: voyage.with_setup(changed, voyage.legs, kg), exact=True)

    @rule(rng=RANDOM)
    def change_a_leg(self, rng):
        voyage = self.voyage
        port = rng.choice(voyage.ports[:-1])
        leg = Leg(port, rng.choice([None, 1, 2, 2]), rng.choice([None, None, 60_000]))
        legs = (*(other for other in voyage.legs if other.port != port), leg)
        self.change(lambda: voyage.with_setup(voyage.settings, legs), exact=True)

    @rule(rng=RANDOM)
    def correct_the_ship(self, rng):
        figures = {
            "plugs": rng.randint(0, 2),
            "stack_weight_kg": rng.choice([30_000, 60_000]),
            "port_starboard_limit_kg": rng.choice([15_000, 70_000]),
        }
        self.change(lambda: self.voyage.with_vessel(replace(SHIP, **figures)), exact=True)

    @rule(rng=RANDOM)
    def accept_restows(self, rng):
        plan = self.open_plan(rng)
        if plan and (event := fewest_restows(self.voyage, plan.port)):
            self.change(lambda: self.voyage.with_event(event), frees=self.about(event))

    @rule(rng=RANDOM)
    def sail_or_reopen(self, rng):
        voyage = self.voyage
        if not voyage.plans[-1].planned:
            return
        if voyage.sailed and rng.random() < 0.5:
            port = rng.choice(voyage.ports[: voyage.sailed])
            self.change(lambda: reopened(voyage, port), exact=True)
        elif voyage.sailed < len(voyage.ports) - 2:
            self.change(lambda: replace(voyage, sailed=voyage.sailed + 1), exact=True)

    @rule(rng=RANDOM, replacing=st.booleans())
    def give_a_list(self, rng, replacing):
        if plan := self.open_plan(rng):
            later = self.voyage.ports[self.voyage.ports.index(plan.port) + 1 :]
            old = [replace(box, on_hold=False) for box in (*plan.booked, *plan.held)]
            boxes = [box for box in old if replacing and rng.random() < 0.9]
            frees = {
                box.id
                for box in plan.booked
                if replacing and (box not in boxes or not box.numbered)
            }
            boxes.append(self.box(rng, plan.port, later))
            self.change(lambda: self.voyage.with_list(plan.port, boxes, replacing), frees=frees)

    @rule(rng=RANDOM)
    def change_the_calls(self, rng):
        voyage = self.voyage
        if not voyage.plans[-1].planned:
            return
        done, ahead = voyage.ports[: voyage.sailed], list(voyage.ports[voyage.sailed :])
        if rng.random() < 0.7 and len(ahead) > 2:
            moved = [ahead.pop(rng.randrange(len(ahead)))][: rng.randint(0, 1)]
        else:
            moved = [rng.choice("AEF")][: len(voyage.ports) < 5]
        at = rng.randint(0, len(ahead))
        route = (*done, *ahead[:at], *moved, *ahead[at:])
        stranded, calls = voyage.stranded_by(route), name_calls(route)
        instead = {
            (origin, to): rng.choice(
                [None, *[(origin, calls[-1])] * 3, (calls[len(done)], calls[-1])]
            )
            for origin, to in stranded
        }
        leaving = {
            b.id
            for flow, boxes in stranded.items()
            for b in boxes
            if not instead[flow] or instead[flow][0] != flow[0]
        }
        held = {box.id for plan in voyage.departures for box in plan.held}
        gone = {*voyage.ports} - {*calls[:-1]}
        self.change(lambda: voyage.with_calls(route, instead), True, frees=leaving, dropped=gone)
        still = {box.id for plan in self.voyage.departures for box in plan.held}
        assert held & self.voyage.box_ids <= still

    @rule(rng=RANDOM)
    def change_the_arrival(self, rng):
        voyage = self.voyage
        if not voyage.sailed and voyage.plans[-1].planned:
            aboard = self.arrival(rng, voyage.ports)
            back = {box.id for box, _ in voyage.aboard}
            may_collide = bool(voyage.loaded_at(voyage.ports[0]))
            self.change(lambda: voyage.with_arrival(aboard), may_collide, frees=back)

    @rule(forward=st.booleans())
    def undo_or_redo(self, forward):
        if self.saved.can_redo if forward else self.saved.can_undo:
            step = self.store.redo if forward else self.store.undo
            self.saved = step(self.saved.id, self.saved.revision)
            self.at += 1 if forward else -1
            self.assert_same(self.voyage, self.states[self.at])

    @rule()
    def save_and_export(self):
        voyage = self.voyage
        self.assert_same(read_voyage_file(voyage_file(voyage, "Day"), "day.json")[1], voyage)
        stated = read_plan_json(plan_json(voyage), "plan.json")
        assert [v for plan in stated.plans for v in hidden_violations(stated, plan)] == []
        assert [e.facts for e in stated.events] == [
            e.facts for e in voyage.events[: len(stated.events)]
        ]

    @staticmethod
    def assert_same(one, other):
        assert one == other
        assert [event.facts for event in one.events] == [event.facts for event in other.events]

    @invariant()
    def through_cargo_moves_only_where_it_is_listed(self):
        for plan in self.voyage.plans:
            listed = {*plan.rehandled, *(box.id for box in plan.landed)}
            for box, slot in self.voyage.arriving(plan.port):
                assert (
                    box.destination == plan.port or box.id in listed or slots(plan)[box.id] == slot
                )

    @invariant()
    def nothing_hangs_in_the_air(self):
        for plan in self.voyage.plans:
            filled = {(key, slot.tier) for _, slot in plan.placements for key in slot.stacks}
            for _, slot in plan.placements:
                assert slot.level == 1 or any((key, slot.tier - 2) in filled for key in slot.stacks)


TestDay = Day.TestCase
TestDay.settings = settings(
    max_examples=6,
    stateful_step_count=12,
    derandomize=True,
    deadline=None,
    database=None,
    phases=[Phase.generate],
    suppress_health_check=list(HealthCheck),
)
