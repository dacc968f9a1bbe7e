"""A ship with a hull on the screen: its limits, ballast, moves by hand and customs."""

from dataclasses import replace

import pytest

from dashboard.printouts import Printouts
from solver.checking import loading_condition
from solver.cli import main
from solver.cli.console import Console
from solver.cli.report import report
from solver.domain import Leg, Tank, TankContent
from solver.planning import expected_slot_changes, hold_costs, plan_voyage
from solver.writing import read_plan_json
from tests.dashboard.small_voyages import HULL_BOOKINGS, hull_voyage, slots
from tests.dashboard.test_screen_by_hand import MOVE
from tests.dashboard.test_screen_changes import hold
from tests.dashboard.test_screen_voyages import only


@pytest.fixture
def saved(store):
    return store.create("Canal boat", hull_voyage())


def with_hull(**figures):
    voyage = hull_voyage()
    ship = replace(voyage.vessel, hull=replace(voyage.vessel.hull, **figures))
    return replace(voyage, vessel=ship, plans=())


def test_the_verdict_names_the_limits_and_the_book(tab, saved):
    assert "Within the limits on draught, trim, list, KG" in tab.text
    assert "approved stability book governs" in tab.text
    assert "stimate" not in tab.text.replace("Crane time, estimated", "")
    condition = loading_condition(saved.voyage, saved.voyage.plans[0])
    text = tab.open_tab("Loading condition").text
    assert f"KG{condition.kg_m:.2f} mat most {condition.max_kg_m:.2f} m" in text
    assert f"Displacement{condition.displacement_t:,.1f} t" in text


def test_an_estimated_hull_gives_estimates(visit, store):
    tab = visit(voyage=store.create("Guess", plan_voyage(with_hull(estimated=True))).id)
    assert "nothing left ashore (estimate)" in tab.text
    assert "LimitEstimateAllowed" in tab.open_tab("Loading condition").text


def test_ballast_advice_is_applied_to_the_leg(visit, store):
    """Only the mast is too high, and no stowage of these boxes can bring it down."""
    voyage = with_hull(fixed_top_m=9.0, tanks=(Tank("Double bottom", 300, 44, 0.3),))
    leg = Leg(voyage.ports[0], max_air_draught_m=7.5)
    saved = store.create("Mast", plan_voyage(replace(voyage, legs=(leg,))))
    tab = visit(voyage=saved.id)
    assert "Outside the limits on air draught" in tab.text
    assert "fill Double bottom (300 t)" in tab.text
    assert "Within limits" in tab.press("ballast").text
    assert only(store).legs == (replace(leg, tanks=(TankContent("Double bottom", 300),)),)


def test_ballast_that_takes_a_box_under_a_bridge_is_one_click_away(visit, store):
    voyage = with_hull(tanks=(Tank("Double bottom", 600, 44, 0.3),))
    legs = (Leg(voyage.ports[0], max_air_draught_m=2.3),)
    low = plan_voyage(replace(voyage, bookings=voyage.bookings[:4], legs=legs))
    assert low.plans[0].ashore
    tab = visit(voyage=store.create("Bridge", low).id)
    assert "nothing left ashore" in tab.press("ballast").text
    assert only(store).leg(voyage.ports[0]).tanks[0].name == "Double bottom"


def test_ballast_advice_says_what_it_gains_where_the_plan_is_within_limits(visit, store):
    voyage = with_hull(tanks=(Tank("Double bottom", 600, 44, 0.3),))
    legs = (Leg(voyage.ports[0], max_air_draught_m=2.5),)
    low = plan_voyage(replace(voyage, bookings=voyage.bookings[:4], legs=legs))
    assert low.plans[0].within_limits
    text = visit(voyage=store.create("Bridge", low).id).text
    assert "Ballast would let more boxes sail, up to the 2 that are ashore: fill Double" in text


@pytest.mark.parametrize(("bridge_m", "left"), [(2.2, 0), (1.5, 4)])
def test_ballast_for_a_later_bridge_is_tried_and_offered_if_it_gains(visit, store, bridge_m, left):
    """No one box can be added to this stowage, so its reason names no tank."""
    voyage = with_hull(tanks=(Tank("Double bottom", 300, 44, 0.3),))
    legs = (Leg("Mainz", max_air_draught_m=bridge_m),)
    low = plan_voyage(replace(voyage, bookings=voyage.bookings[:4], legs=legs))
    tab = visit(voyage=store.create("Bridge", low).id)
    assert ("Ballast lets" in tab.text) == (not left)
    if not left:
        assert "2 more boxes sail, and may change slots: from Mainz, fill Double bottom" in tab.text
        tab.press("ballast")
    assert len(only(store).plans[0].ashore) == left


def test_ballast_is_work_at_its_call_and_at_the_next_and_outdates_the_sheets(visit, store, capsys):
    voyage = plan_voyage(with_hull(tanks=(Tank("Peak", 50, 44, 1.0),)))
    saved = store.create("Peak", voyage)
    Printouts(store.path.parent / "exported").note(saved.id, "Basel", voyage)
    tab = visit(voyage=saved.id)
    assert "Export again" not in tab.text and "Tank work" not in tab.text
    text = tab.press("settings").fill("text_input", "Peak (t, of 50)", "5").press("apply").text
    assert "Tank work (1)Fill Peak to 5 t" in text and "Counts on 5 t of ballast" in text
    assert "out of date on the tanks" in text
    assert "One more page says what has changed" in tab.press("export").text
    text = visit(voyage=saved.id).menu("Mark Basel as sailed").text
    assert "Check that it is doneFill Peak to 5 t" in text
    assert "Tank work (1)Pump out Peak (5 t)Discharge" in visit(voyage=saved.id, at="2.0").text
    report(Console("en"), only(store))
    assert "Mainz: Tank work: Pump out Peak (5 t)." in capsys.readouterr().out


def test_a_legs_limits_and_tanks_are_typed(visit, store):
    voyage = plan_voyage(with_hull(tanks=(Tank("Peak", 50, 80, 1.0),)))
    tab = visit(voyage=store.create("Legs", voyage).id).press("settings")
    assert tab.field("selectbox", "First plans").options == ["In blocks", "Low and level"]
    tab.fill("text_input", "Max draught (m)", "2.5").fill("text_input", "Peak (t, of 50)", "5", 1)
    tab.fill("text_input", "Max air draught (m)", "6", 1).press("apply")
    assert only(store).legs == (
        Leg("Basel", max_draught_m=2.5),
        Leg("Mainz", max_air_draught_m=6.0, tanks=(TankContent("Peak", 5.0),)),
    )


def test_a_move_shows_the_condition_that_it_leads_to(tab, store, saved):
    name, _ = max(
        slots(saved.voyage.plans[0]).items(), key=lambda item: (item[1].row, item[1].tier)
    )
    tab.fill("text_input", "Find a box by number", name).press("found-0")
    across = next(
        o for o in tab.field("selectbox", MOVE).options if o[-5:-3] == "01" and "Move" in o
    )
    text = tab.pick(MOVE, across).text
    assert "This puts the ship out of limits" in text
    tab.press("stand")
    moved = only(store)
    assert f"{loading_condition(moved, moved.plans[1]).list_deg:.2f}° to starboard" in text


def test_the_expected_slot_changes_are_the_planners(tab, saved):
    voyage, plan = saved.voyage, saved.voyage.plans[0]
    assert not tab.app.session_state["tab"].hold_costs
    tab.app.button_group("drawing").set_value("costs")
    assert f"Expect {expected_slot_changes(voyage, plan):.1f} slot changes" in tab.run().text
    assert [*tab.app.session_state["tab"].hold_costs.values()] == [hold_costs(voyage, plan)]


def test_the_dashboard_and_the_command_give_the_same_plans(visit, store, tmp_path):
    first, second = (box.id for box in hull_voyage().bookings[:2])
    tab = visit(screen="new").pick("Ship", "Canal86").upload("list.csv", HULL_BOOKINGS)
    hold(tab.press("plan-voyage"), f"{second} {first}").press("preview")
    assert " later port" in tab.text
    tab.press("accept").press("enter-change").open_tab("Release")
    tab.fill("text_area", "Paste numbers or a message", first).press("apply")

    rows = f"Basel,1,hold,{first}\nBasel,1,hold,{second}\nBasel,2,release,{first}\n"
    (tmp_path / "changes.csv").write_text(f"port,stage,action,container\n{rows}")
    (tmp_path / "list.csv").write_text(HULL_BOOKINGS)
    files = [str(tmp_path / name) for name in ("list.csv", "changes.csv", "plan.json")]
    assert (
        main(["plan", files[0], "--vessel=Canal86", "--changes", files[1], "--out", files[2]]) == 0
    )
    commanded = read_plan_json((tmp_path / "plan.json").read_bytes(), "plan.json")
    assert [*map(slots, commanded.plans)] == [*map(slots, only(store).plans)]
