from dataclasses import replace

from hand_hull import barge
from hand_plans import box, plan, voyage

from solver.checking import disclaimers, limits_held, limits_statement
from solver.domain import Leg, Settings

KNOWN = plan([(box("a", t=25, size_type="22G1"), "110302")])


def said(stage, **details):
    notes = disclaimers(voyage(stage, **details))
    assert all(note.text("zh") != note.text("en") for note in notes)
    return [str(note) for note in notes]


def verdict(stage, **details):
    return str(limits_statement(voyage(stage, **details), stage))


def test_the_statement_names_only_the_limits_that_are_set():
    assert verdict(plan([(box("a"), "010102")])) == (
        "Within the limits on fore-aft weight difference, port-starboard weight difference and "
        "stack weight."
    )
    assert verdict(KNOWN, ship=barge(max_list_deg=1), legs=(Leg("A", 3, max_air_draught_m=9),)) == (
        "Within the limits on list, KG, GM, air draught, stack weight and tiers."
    )
    assert (
        verdict(plan([]), ship=replace(barge(), hull=None)) == "Within the limits on stack weight."
    )
    assert verdict(KNOWN, ship=barge(max_list_deg=0.1)) == "Outside the limits on list."
    assert verdict(KNOWN, ship=barge(light_t=100)).startswith("No verdict")
    assert verdict(plan([], status="timeout")).startswith("There is no plan")


def test_every_result_from_an_estimated_hull_is_called_an_estimate():
    ship = barge(estimated=True)
    assert verdict(KNOWN, ship=ship).startswith("Estimate: Within")
    assert "is an estimate" in said(KNOWN, ship=ship)[0]


def test_the_book_governs_with_or_without_a_hull():
    (without,), (with_hull,) = said(KNOWN), said(KNOWN, ship=barge())
    assert "not a stability calculation" in without and "not an approved loading" in with_hull
    assert all(note.endswith("stability book governs.") for note in (without, with_hull))


def test_assumed_heights_are_stated_where_they_matter():
    bare = plan([(box("a"), "010102"), (box("b"), "010104")])
    assert said(bare, ship=barge())[1].startswith("2 boxes have no stated height")
    assert len(said(bare)) == 1


def test_dangerous_goods():
    goods = plan([(box("a", dangerous="3"), "010102"), (box("b", dangerous="UN1203"), "010104")])
    by_class, unknown = said(goods)[1:]
    assert "class alone" in by_class and unknown.startswith("b holds dangerous goods of unknown")
    (off,) = said(goods, settings=Settings(segregation="none"))[1:]
    assert "segregation is not checked" in off


def test_a_fault_that_the_checker_spares_is_still_told():
    near = plan([(box("a", dangerous="3"), "010102"), (box("b", dangerous="5.1"), "010104")])
    assert "a in 010102, class 3, is too near b" in said(replace(near, edition=1), sailed=1)[-1]


def test_a_limit_holds_on_it_and_not_beyond():
    stack = plan([(box("a"), "010102"), (box("b"), "010104")])
    for leg, holds in (Leg("A", 2, 20_000), True), (Leg("A", 1, 19_999), False):
        held = limits_held(voyage(stack, legs=(leg,)), stack)
        assert (held["leg_tiers"], held["leg_weight"]) == (holds, holds)


def test_without_a_hull_unknown_heights_matter_once_there_is_a_long_box():
    short, long = (box("a"), "010102"), (box("b", ft=40), "060102")
    assert len(said(plan([short, long]))) == len(said(plan([short]))) + 1
    assert len(disclaimers(voyage(plan([short, long])), [plan([short])])) == 1


def test_a_fault_that_is_a_fact_is_still_named_and_a_long_list_is_cut():
    def notes(count):
        hanging = [(box(f"b{n}", size_type="22G1"), f"{2 * n + 1:02d}0104") for n in range(count)]
        stage = plan(hanging, settled=frozenset(own.id for own, _ in hanging))
        return [note.key for note in disclaimers(voyage(stage, ship=barge()))[1:]]

    assert notes(8) == ["condition.standing"] * 8
    assert notes(9) == [*notes(8), "condition.more_standing"]


def test_an_overloaded_stack_is_not_hidden_by_one_with_a_larger_worst_case():
    """Of 45 t, one box is 0.1 t over and 1.1 t at worst; three are 0.6 t under and 2.4 t over."""
    three = [(box(f"b{n}", t=14.8), f"03020{2 * n}") for n in (1, 2, 3)]
    stage = plan([(box("a", t=45.1), "010102"), *three])
    assert verdict(stage, tolerance_kg=1_000) == "Outside the limits on stack weight."
