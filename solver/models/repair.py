"""The repair of part of a layout, under every rule: any lengths, weights, flows and legs."""

from __future__ import annotations

import itertools
import math
from collections.abc import Collection, Sequence

from solver.models.counts import BALANCE_RULES
from solver.models.program import Program, Terms, ones, total
from solver.problem import Kind, Layer, Layout, Spot, Stowage, weight_unit

Linear = tuple[Terms, float]  # terms and a constant
_FEW = 6  # up to so many variables, a row for each tightens a flag more than it costs


class RepairModel:
    """Stow `pool` in `cells`, around all that is in the layout now."""

    def __init__(
        self,
        layout: Layout,
        pool: dict[Kind, int],
        cells: Sequence[int],
        homebound: Collection[Kind] = (),
    ) -> None:
        self.homebound = homebound  # these may only return to where the last stage had them
        self.layout, self.stage, self.pool = layout, layout.stage, pool
        self.program, self.last_port = Program(), layout.last_port()
        self.spots = [spot for cell in cells for spot in self.stage.cells[cell]]
        self.x: dict[tuple[Spot, Kind], int] = {}
        self.inside: dict[int, dict[int, Kind]] = {}  # stack -> its variables
        self._flags: dict[tuple[int, ...], int] = {}
        for spot in self.spots:
            self._offer(spot)
        self.left = {kind: self.program.variable(n) for kind, n in pool.items()}

        self.every_box_loaded()
        for spot in self.spots:
            if len(spot.stacks) == 2:
                self.no_floating(spot)
            else:
                self.stack_height_and_weight(spot.stacks[0])
                self.stacking_order(spot.stacks[0])
            self.reefer_plug(spot)
        self.leg_weight()

    def _offer(self, spot: Spot) -> None:
        spaces: dict[Layer, tuple[int, float]] = {}
        for kind, n in self.pool.items():
            if kind in self.homebound:
                n = min(n, kind.was.get(spot, 0) - self.layout.at[spot].get(kind, 0))
            if n > 0 and kind.suits(spot):
                if kind.layer not in spaces:
                    spaces[kind.layer] = self.layout.space(spot, kind)
                slots, kg = spaces[kind.layer]
                if (most := min(n, slots, int(kg // kind.weight))) > 0:
                    v = self.x[spot, kind] = self.program.variable(most)
                    for stack in spot.stacks:
                        self.inside.setdefault(stack, {})[v] = kind

    def _layers(self, stack: int) -> list[Layer]:
        loose = (kind.layer for kind in self.inside.get(stack, {}).values())
        return sorted({*self.layout.layers[stack], *loose})

    def _any(self, stack: int, variables: list[int]) -> int:
        """A binary that is 1 if any of these variables, all of one port and stack, is above 0."""
        program, key = self.program, tuple(variables)
        if len(key) == 1 and program.upper[key[0]] == 1:
            return key[0]
        if key not in self._flags:
            flag = self._flags[key] = program.variable(1)
            leg = self.inside[stack][key[0]].origin
            free = self.stage.stacks[stack].tiers - self.layout.height[stack][leg]
            most = min(free, sum(program.upper[v] for v in key))
            program.add("any_box", ones(key) | {flag: -most}, high=0)
            for v in key if len(key) <= _FEW else ():
                if program.upper[v] < most:
                    program.add("any_box", {v: 1, flag: -program.upper[v]}, high=0)
        return self._flags[key]

    def present(self, stack: int, layer: Layer) -> Linear:
        if layer in self.layout.layers[stack]:
            return {}, 1
        own = [v for v, kind in self.inside[stack].items() if kind.layer == layer]
        return {self._any(stack, own): 1}, 0

    def _if_present(self, rule: str, stack: int, layer: Layer, row: Terms, high: float) -> None:
        flag, constant = self.present(stack, layer)
        big = 0 if constant else self.stage.stacks[stack].tiers + max(0, -high)
        self.program.add(rule, total((1, row), (big, flag)), high=high + big)

    def every_box_loaded(self) -> None:
        rows = {kind: {v: 1.0} for kind, v in self.left.items()}
        for (_, kind), v in self.x.items():
            rows[kind][v] = 1
        for kind, row in rows.items():
            self.program.add("every_box_loaded", row, self.pool[kind], self.pool[kind])

    def stack_height_and_weight(self, s: int) -> None:
        stack, inside, layout = self.stage.stacks[s], self.inside.get(s, {}), self.layout
        tiers = self.stage.leg_tiers
        for leg, limit in enumerate(tiers):
            # A stack only shrinks after the last loading port, so only a lower bridge matters.
            loading = leg <= self.last_port
            aboard = {v: kind for v, kind in inside.items() if kind.layer.aboard(leg)}
            if aboard and (loading or limit < tiers[leg - 1]):
                free = min(stack.tiers, limit) - layout.height[s][leg]
                self.program.add("stack_height", ones(aboard), high=free)
            if aboard and loading:
                kg = {v: kind.weight / kind.teu for v, kind in aboard.items()}
                spare = stack.weight_kg - layout.weight[s][leg]
                self.program.add_weights("stack_weight", kg, high=spare)

    def stacking_order(self, stack: int) -> None:
        """no_rehandle, twenty_not_on_forty and one_flow_per_stack: see Stage.clash."""
        loose = [layer for layer in self._layers(stack) if layer not in self.layout.layers[stack]]
        for a, b in itertools.combinations(loose, 2):
            if self.stage.clash(a, b):
                both = self.present(stack, a)[0] | self.present(stack, b)[0]
                self.program.add("stacking_order", both, high=1)

    def no_floating(self, pair: Spot) -> None:
        a, b = pair.stacks
        for layer in self._layers(a):
            if layer.teu == 2 and layer.rank >= 0:
                leg = layer.start
                step = self.layout.height[a][leg] - self.layout.height[b][leg]
                rise: Terms = {
                    v: sign
                    for stack, sign in ((a, 1), (b, -1))
                    for v, kind in self.inside.get(stack, {}).items()
                    if kind.teu == 1 and kind.layer.aboard(leg)
                }
                if rise or step:
                    self._if_present("no_floating", a, layer, rise, -step)
                    self._if_present("no_floating", b, layer, total((-1, rise)), step)

    def reefer_plug(self, spot: Spot) -> None:
        stack = spot.stacks[0]
        for layer in self._layers(stack) if spot.plugs else ():
            if not layer.dry and layer.teu == len(spot.stacks):
                beneath = ones(
                    v
                    for v, kind in self.inside.get(stack, {}).items()
                    if kind.layer <= layer and kind.layer.aboard(layer.start)
                )
                free = spot.plugs - self.layout.top(stack, layer)
                self._if_present("reefer_plug", stack, layer, beneath, free)

    def leg_weight(self) -> None:
        for leg, limit in enumerate(self.stage.leg_weight):
            if limit < math.inf:
                kg: Terms = {v: k.weight for (_, k), v in self.x.items() if k.layer.aboard(leg)}
                spare = max(0, limit - self.layout.cargo[leg])
                self.program.add_weights("leg_weight", kg, high=spare)

    def balance(self, leg: int, allowed_excess: float) -> Terms:
        """Both limits on a leg. Returns the tonnes beyond them, which may be up to so many kg."""
        program, over = self.program, []
        for axis, rule in enumerate(BALANCE_RULES):
            kg = {
                v: kind.weight * (spot.port if axis else spot.fore)
                for (spot, kind), v in self.x.items()
                if kind.layer.aboard(leg)
            }
            tilt, limit = self.layout.tilt[axis][leg], self.stage.limits[axis]
            if not allowed_excess:
                program.add_weights(rule, kg, -limit - tilt, limit - tilt)
                continue
            over.append(program.variable(whole=False))
            for sign in 1, -1:
                row = total((sign / 1000, kg)) | {over[-1]: -1}
                program.add(rule, row, high=(limit - sign * tilt) / 1000)
        program.add("excess", ones(over), high=allowed_excess / 1000)
        return ones(over)

    def f1(self) -> Linear:
        opened: Terms = {}
        for s, inside in self.inside.items():
            today = {v: kind for v, kind in inside.items() if kind.origin == 0}
            if today and not self.layout.height[s][0]:
                flag = self._any(s, list(today))
                opened[flag] = opened.get(flag, 0) + 1
                kg = {v: kind.weight / kind.teu for v, kind in today.items()}
                unit = weight_unit(today.values())
                usable = self.stage.stacks[s].weight_kg // unit * unit
                self.program.add_weights("f1", total((1, kg), (-usable, {flag: 1})), high=0)
        return opened, self.layout.f1

    def f2(self) -> Linear:
        terms: Terms = {}
        for s, inside in self.inside.items():
            flows: dict[int, list[int]] = {}
            for v, kind in inside.items():
                if kind.origin == 0 and kind.destination not in self.layout.flows[s]:
                    flows.setdefault(kind.destination, []).append(v)
            for destination, own in flows.items():
                if (s, destination) in (self.stage.before or ()):
                    stays = self.program.variable(1)
                    self.program.add("f2", ones(own) | {stays: -1}, 0)
                    terms[stays] = -1
                else:
                    enters = self._any(s, own)
                    terms[enters] = terms.get(enters, 0) + 1
        return terms, self.layout.f2

    def moved(self) -> Linear:
        """Boxes out of their old stacks, beyond those that leave the ship."""
        layout, program = self.layout, self.program
        terms: Terms = {}
        constant = layout.moved
        for kind in self.pool:
            back: Terms = {}
            for spot, was in kind.was.items():
                missing = was - layout.at[spot].get(kind, 0)
                if missing > 0 and (v := self.x.get((spot, kind))) is not None:
                    if program.upper[v] > missing:
                        v, boxes = program.variable(missing), v
                        program.add("boxes_moved", {boxes: 1, v: -1}, 0)
                    back[v] = 1
            if back:
                out = layout.displaced[kind] - kind.leaving
                moves = program.variable(max(0, out))
                program.add("boxes_moved", back | {moves: 1}, out)
                terms[moves] = 1
                constant -= max(0, out)
        return terms, constant

    def stowage(self, values: list[float]) -> Stowage:
        """The model's spots, with what they held and what it adds."""
        piles = {spot: dict(self.layout.at[spot]) for spot in self.spots}
        for (spot, kind), v in self.x.items():
            if values[v]:
                piles[spot][kind] = piles[spot].get(kind, 0) + int(values[v])
        return piles
