from dataclasses import replace

from solver import Leg, plan_voyage
from tests.dashboard.small_voyages import hull_voyage


def test_a_new_voyage_says_that_the_ship_is_full_and_can_still_be_planned(visit, store):
    tab = visit(screen="new").upload("b.csv", "origin,destination,weight_kg,count\nA,B,3000,500")
    assert "The ship is full from A: 500 TEU are booked" in tab.text
    assert not tab.app.button("plan-voyage").disabled


def test_a_draught_that_she_cannot_meet_is_said_as_it_is_typed(visit, store):
    tab = visit(voyage=store.create("Low water", hull_voyage()).id).press("settings")
    assert "can't be met" not in tab.text
    text = tab.fill("text_input", "Max draught (m)", "0.4", at=1).text
    assert "The draught from Mainz is limited to 0.40 m" in text


def test_a_later_leg_out_of_limits_is_not_hidden_by_boxes_ashore_before_it(visit, store):
    known = hull_voyage()
    ports = ("Basel", "Kehl", "Mainz", "Rotterdam")
    too_heavy = replace(
        known.bookings[0], id="HEAVY", origin="Kehl", weight_kg=99_000, length_ft=20
    )
    bookings = (*(b for b in known.bookings if b.destination == "Mainz"), too_heavy)
    legs = (Leg("Mainz", max_draught_m=0.4),)
    voyage = plan_voyage(replace(known, ports=ports, bookings=bookings, legs=legs, plans=()))
    assert [(bool(p.ashore), p.within_limits) for p in voyage.plans[1:]] == [
        (True, True),
        (False, False),
    ]
    text = visit(voyage=store.create("Low water", voyage).id).text
    assert "Later, at Mainz: Out of limits" in text
