"""Tiny stages that are stowed by hand or at random, and judged by the rules and by the checker."""

from collections import Counter
from dataclasses import replace

from solver.checking import check_plan
from solver.domain import (
    Box,
    CargoHold,
    Hull,
    Hydrostatics,
    Leg,
    Overhang,
    Placement,
    Plan,
    Settings,
    Slot,
    StackException,
    Vessel,
    Voyage,
)
from solver.problem import (
    F1,
    Cargo,
    Entry,
    Neighbourhood,
    Pricer,
    Prices,
    Start,
    Stowage,
    Variables,
    build_stage,
)
from solver.rules import TRAITS, rulebook

PORTS = tuple("ABCD")
# The checker's names for what each of the search's rules refuses.
CHECKED_AS = {
    "Stacking": {
        *("one_flow_per_stack", "no_rehandle", "no_floating", "level_stacks"),
        *("twenty_not_on_forty", "stack_height", "no_overstow"),
    },
    "FortyFive": {"forty_five_position"},
    "Reefer": {"reefer_plug"},
    "Clearance": {"leg_tiers"},
    "Weight": {"stack_weight"},
    "Segregation": {"segregation", "dangerous_position"},
    "Overhang": {"overhang"},
    "LongEnds": {"forty_five_room"},
    "Thirty": {"thirty_with_thirties"},
    "Wide": {"wide_abreast"},
    "ReeferDistance": {"reefer_distance"},
}


def box(name, flow="AC", t=10, ft=20, **details):
    return Box(name, flow[0], flow[1], round(t * 1000), ft, **details)


def pontoon(book=None, **details):
    """A box-shaped hull, 50 by 9 m, with bay 01 at 40 m. `book` changes each row of its table."""
    rows = (
        Hydrostatics(t, 450 * t, 25, 24, t / 2 + 81 / (12 * t), t / 2 + 2500 / (12 * t), 20)
        for t in (0.25, 0.5, 1, 1.5, 2, 3)
    )
    table = tuple(replace(row, **book or {}) for row in rows)
    return replace(Hull(50, 9, 3.2, 250, 25, 1.2, 0.5, 40, table), **details)


class Trial:
    """A voyage's first stage. Boxes go where they are told, whatever the rules say."""

    def __init__(self, vessel, boxes, fixed=(), start=None, **details):
        self.voyage = Voyage(vessel, PORTS, (*boxes, *(b for b, _ in fixed)), **details)
        cargo, start = Cargo.as_booked(self.voyage, "A"), start or Start(tuple(fixed))
        self.stage = build_stage(self.voyage, cargo, start, (F1,), TRAITS)
        self.book = rulebook(self.stage)
        self.rules = {type(rule).__name__.removesuffix("Rule"): rule for rule in self.book.rules}
        self.stowage = Stowage(self.book, Pricer(self.stage, Prices(), ()))
        self.kinds = {b.id: kind for kind in self.stage.all_kinds() for b in kind.boxes}

    def entry(self, name, bay, row):
        return Entry(self.kinds[name], self.stage.spots[bay, row])

    def pile_with(self, entry):
        pile = self.stowage.piles[entry.spot.cell]
        return self.stowage.stacker.unchecked(pile, [*pile.entries(), entry])

    def put(self, name, bay, row):
        """Add a box to a stack, and return it as stowed."""
        entry = self.entry(name, bay, row)
        pile = self.pile_with(entry)
        self.stowage.put([pile])
        return [b for b in pile.stowed if b.entry == entry][-1]

    def piles(self, changed=None):
        return [changed if changed and changed.cell == p.cell else p for p in self.stowage.piles]

    def refusing(self, pile):
        """Name the search's rules that refuse a changed pile."""
        return {
            name
            for name, rule in self.rules.items()
            if not all(map(rule.allows, pile.loose))
            or any(rule.conflicts(self.piles(pile), [pile.cell]))
        }

    def sailing(self, changed=None):
        """Return the voyage with a plan for each departure."""
        ids = {kind: iter(kind.boxes) for kind in self.kinds.values()}
        placed = [
            (b.kind, Placement(next(ids[b.kind]), Slot(b.spot.bay, b.spot.row, 2 * b.level)))
            for pile in self.piles(changed)
            for b in pile.stowed
        ]
        plans = tuple(
            Plan(port, 0, "feasible", tuple(p for kind, p in placed if leg in kind.legs))
            for leg, port in enumerate(PORTS[:-1])
        )
        return replace(self.voyage, plans=plans)

    def violations(self, changed=None):
        """List what the checker finds, as the leg and the violation."""
        voyage = self.sailing(changed)
        return [(leg, v) for leg, plan in enumerate(voyage.plans) for v in check_plan(voyage, plan)]

    def repair(self, entries, first_port=0, cells=None, slots=False):
        """Return the rules whose rows a repair would break by adding these boxes."""
        cells = range(len(self.stage.cells)) if cells is None else cells
        waiting = Counter(entry.kind for entry in entries)
        around = Neighbourhood(cells, range(first_port, len(PORTS) - 1), waiting)
        model = Variables(self.stowage, around, slots)
        for rule in self.book.rules:
            rule.add_rows(model)
        wanted = model.now + Counter((spot, kind) for kind, spot in entries)
        values = [0] * len(model.program.upper)
        for key, count in wanted.items():
            if key not in model.x or count > model.program.upper[model.x[key]]:
                return {"not_offered"}
            values[model.x[key]] = count
        for own in model.stays.values():
            for v in own:
                values[v] = 1
        broken = {"impossible"} if model.program.impossible else set()
        for rule, terms, low, high in model.program.rows:
            if not low - 1e-9 <= sum(c * values[v] for v, c in terms.items()) <= high + 1e-9:
                if rule == "any_box":  # raise the flag, which comes before the rows that read it
                    values[min(terms, key=terms.get)] = 1
                else:
                    broken.add(rule)
        return broken


def random_ship(rng, bays=4, rows=2, odd=0.4, floors=()):
    """Weights and limits are round, so that many stowages are exactly on a limit."""
    exceptions = tuple(
        StackException(
            bay,
            row,
            rng.choice([None, None, 2, 4]),
            rng.choice([None, 10_000, 20_000]),
            rng.choice([0, 1, 2]),
            rng.random() < 0.5,
            rng.choice(floors) if floors else None,
            rng.random() < 0.6,
        )
        for bay, row in Vessel("", bays, rows, 3, 0).stacks
        if rng.random() < odd
    )
    holds = tuple(CargoHold(str(bay), bay, bay + 6) for bay in range(1, 2 * bays, 8))
    hull = pontoon() if floors else None
    return Vessel("Tiny", bays, rows, 3, 40_000, None, None, exceptions, 2, True, hull, None, holds)


def random_box(rng, name, flows=("AB", "AC", "AD", "AD", "BC", "BD", "CD"), **details):
    ft = rng.choice([20, 20, 20, 40, 40, 45])
    height = rng.choice("2225")
    code = {20: "2", 40: "4", 45: "L"}[ft] + height + details.pop("type_code", "G1")
    return box(name, rng.choice(flows), rng.choice([5, 10, 20]), ft, size_type=code, **details)


def _plain(rng, floors=(), rules="practical"):
    flows = {"flows": ("AB", "AC", "AD")} if rules == "paper" else {}
    boxes = [
        random_box(
            rng, f"b{n}", reefer=rng.random() < 0.25, no_overstow=rng.random() < 0.1, **flows
        )
        for n in range(24)
    ]
    legs = tuple(Leg(port, rng.choice([1, 2, 2])) for port in "ABC" if rng.random() < 0.15)
    ship = random_ship(rng, bays=rng.choice([2, 3]), floors=floors)
    return Trial(ship, boxes, legs=legs, settings=Settings(rules=rules))


def _dangerous(rng):
    classes = rng.choice([("3", "2.2"), ("3", "5.1"), ("3", "6.2"), ("3", "1.1")])
    boxes = [
        random_box(rng, f"b{n}", dangerous=rng.choice(classes), type_code=rng.choice(["G1", "U1"]))
        for n in range(10)
    ]
    bays, rows = rng.choice([(2, 1), (3, 4), (10, 1)])
    return Trial(random_ship(rng, bays, rows, odd=0.1), boxes)


def _out_of_gauge(rng):
    def overhang():
        side = rng.choice(["left_cm", "right_cm", "front_cm", "back_cm", "height_cm"])
        return Overhang(**{side: rng.choice([5, 6])}) if rng.random() < 0.4 else None

    boxes = [random_box(rng, f"b{n}", overhang=overhang()) for n in range(20)]
    return Trial(random_ship(rng, bays=3, rows=3, odd=0.1), boxes)


def _other_sizes(rng):
    """30s, 45s and wide boxes, in bays with a gap that has room for no end, one or two."""
    codes = [(20, "22G1"), (20, "2LG1"), (30, "32G1"), (30, "3MB0"), (40, "42G1"), (40, "4CG1")]
    codes += [(45, "L2G1"), (45, "LLG1")]
    flows = "AB", "AC", "AD", "AD", "AD", "BD", "CD"
    sizes = enumerate(rng.choices(codes, k=24))
    boxes = [box(f"b{n}", rng.choice(flows), 5, ft, size_type=code) for n, (ft, code) in sizes]
    gap = rng.choice([0, 0, 1, 1.6])
    centres = tuple(40 - 6.13 * at - gap * (at > 1) for at in range(5))
    pitch = rng.choice([2.47, 2.5, 2.55])
    hull = pontoon(
        bay_x_m=centres, row_pitch_m=pitch, hold_width_m=3 * pitch + rng.choice([0, 0.1])
    )
    return Trial(replace(random_ship(rng, bays=5, rows=3, odd=0), hull=hull), boxes)


def _adn(rng):
    goods = "", "", "", "3 PG II", "3 PG III", "5.1"
    boxes = [
        random_box(rng, f"b{n}", dangerous=rng.choice(goods), reefer=rng.random() < 0.3)
        for n in range(16)
    ]
    ship = random_ship(rng, bays=rng.choice([3, 6]), rows=4, odd=0)
    return Trial(ship, boxes, settings=Settings(segregation="adn"))


TRIALS = {
    "other_sizes": _other_sizes,
    "adn": _adn,
    "plain": _plain,
    "paper": lambda rng: _plain(rng, rules="paper"),
    "stepped": lambda rng: _plain(rng, floors=(0.55, 0.551, 0.805)),
    "dangerous": _dangerous,
    "out_of_gauge": _out_of_gauge,
}


def random_steps(rng, trial):
    """Offer each box one spot. Yield the entry and its pile, and keep it if the rules allow."""
    for booked in trial.voyage.bookings:
        kind = trial.kinds[booked.id]
        entry = Entry(kind, rng.choice(trial.stage.spots_by_teu[kind.teu]))
        pile = trial.pile_with(entry)
        yield entry, pile
        if not trial.refusing(pile):
            trial.stowage.put([pile])
