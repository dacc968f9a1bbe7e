"""What users have stored must open in every later release. Add fixtures; never change these."""

import json
import sqlite3
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest

from solver.domain import Event, Hold, Leg, Settings, Slot, Source, StackException
from solver.lifts import discharge_at, lift_order
from solver.planning import plan_voyage
from solver.reading import load_vessel
from solver.storage import Store, database, document, read_voyage_file, voyage_file
from solver.writing import plan_json, read_plan_json

FIXTURES = Path(__file__).with_name("fixtures")
PRINTED = json.loads((FIXTURES / "lifts-of-edition-2.json").read_bytes())  # by c916f2c


def opened(name):
    return read_voyage_file((FIXTURES / name).read_bytes(), name)


def restored(name, folder):
    with closing(sqlite3.connect(folder / "riverstow.sqlite3")) as db:
        db.executescript((FIXTURES / name).read_text(encoding="utf-8"))
    return Store(folder)


def schema_version(store):
    with closing(sqlite3.connect(store.path)) as db:
        return db.execute("PRAGMA user_version").fetchone()[0]


def test_each_current_version_has_a_fixture():
    assert (FIXTURES / f"voyage-{document.VERSION}.json").exists()
    assert (FIXTURES / f"database-{database.SCHEMA_VERSION}.sql").exists()


def test_voyage_file_version_1():
    name, voyage = opened("voyage-1.json")
    assert (name, voyage.ports) == ("晨班 42E", ("重庆", "Wuhan", "Old Quay"))
    assert voyage.vessel.exceptions[0] == StackException(1, 0, 2, 30_000)
    assert (voyage.sailed, voyage.tolerance_kg, voyage.settings.seed) == (1, 500, 7)
    assert (voyage.leg("Wuhan").max_tiers, voyage.port_codes) == (2, (("Old Quay", "CNOLD"),))
    assert [type(action).__name__ for event in voyage.events for action in event.actions] == [
        *("Hold", "Release", "Add", "Amend", "Tidy", "Pin", "MarkLoaded", "Block"),
        *("Remove", "Swap", "Move", "Replan"),
    ]
    assert voyage.events[0].actions[0].source == Source("changes.csv", 2)
    assert [len(plan.placements) for plan in voyage.plans] == [11, 12, 12, 12, 12, 8, 7, 7, 7]
    first, last = voyage.departures
    assert (first.pinned, first.loaded, first.blocked) == ({"ACID"}, {"COLD"}, {Slot(1, 0, 2)})
    assert [box.id for box in first.held] == ["A1"]
    [(box, reason)] = last.ashore
    assert (box.id, box.length_ft, "45 ft" in reason.text()) == ("LONG", 45, True)


def test_database_version_1(tmp_path):
    store = restored("database-1.sql", tmp_path)
    [entry] = store.voyages()
    saved = store.open(entry.id)
    assert (saved.name, saved.voyage) == opened("voyage-1.json")
    assert (store.vessels(), store.preference("language")) == ([saved.voyage.vessel], "zh")
    saved = store.redo(saved.id, saved.revision)
    assert saved.voyage.tolerance_kg == 1000
    for _ in range(2):
        saved = store.undo(saved.id, saved.revision)
    assert (len(saved.voyage.plans), saved.can_undo) == (8, False)
    assert {plan.edition for plan in saved.voyage.plans} == {1}
    assert schema_version(store) == 1  # so far the release that wrote it can still open it
    newer = store.save(saved.id, saved.revision, opened("voyage-1.json")[1])
    assert schema_version(store) == 3
    assert store.undo(newer.id, newer.revision).voyage == saved.voyage


def test_version_1_opens_though_later_rules_forbid_its_plans(store):
    name, voyage = opened("voyage-1-uneven.json")
    assert [(plan.edition, plan.moved, plan.reslotted) for plan in voyage.plans] == [
        *((1, 0, 0), (1, 0, 1), (1, 0, 1))
    ]
    slots = {box.id: str(slot) for box, slot in voyage.plans[0].placements}
    assert (slots["FUEL"], slots["OXIDE"], slots["LONG0"]) == ("010102", "010202", "020204")
    assert read_voyage_file(voyage_file(voyage, name), "again.json") == (name, voyage)
    assert store.open(store.create(name, voyage).id).voyage == voyage


def test_version_1_goes_on_with_a_hold_though_it_has_no_slots_for_later_ports():
    _, voyage = opened("voyage-1-loading.json")
    before = voyage.last_plan("A")
    after = plan_voyage(voyage.with_event(Event("A", (Hold(("X52",)),)))).last_plan("A")
    loaded = {placement for placement in before.placements if placement.box.id in before.loaded}
    assert (before.forecast, len(loaded), after.ashore) == ((), 26, ())
    assert loaded <= {*after.placements}


def test_voyage_file_version_2():
    _, voyage = opened("voyage-2.json")
    assert voyage.vessel == load_vessel(
        FIXTURES.parents[1] / "reading/fixtures/vessel_format_2.toml"
    )
    assert voyage.leg("Mainz") == Leg("Mainz", None, None, 2.5, 9.1, (("Fore peak", 10),))
    assert (voyage.settings.stow, voyage.settings.risk_pending) == ("low", 0.25)
    paint, cold, tall, *_ = voyage.bookings
    assert (paint.hazards[0].name, cold.temperature.set_point) == ("PAINT", -18)
    assert (cold.inspection_risk, tall.overhang.height_cm) == (0.4, 40)
    assert [(len(p.placements), len(p.forecast), p.edition) for p in voyage.plans] == [
        *((4, 2, 2), (3, 2, 2), (5, 0, 2))
    ]


def test_a_stored_voyage_keeps_its_stow_where_a_new_one_is_in_blocks():
    name, voyage = opened("voyage-2.json")
    text = (FIXTURES / "voyage-2.json").read_bytes().replace(b'"stow":"low"', b'"stow":"compact"')
    assert read_voyage_file(text, name)[1].stow == "low"
    assert replace(voyage, settings=Settings()).stow == "blocks"


def test_database_version_2(tmp_path):
    store = restored("database-2.sql", tmp_path)
    saved = store.open(store.voyages()[0].id)
    assert (saved.name, saved.voyage) == opened("voyage-2.json")
    assert store.vessels() == [saved.voyage.vessel]
    assert store.undo(saved.id, saved.revision).voyage.events == ()


def test_voyage_file_version_2_with_arrival_calls_and_facts():
    _, voyage = opened("voyage-2-day.json")
    assert (voyage.ports[2], voyage.first_calls) == ("Wuhan#2", {"EARLY"})
    assert [str(slot) for _, slot in voyage.aboard] == ["010102", "010104", "030102"]
    assert (voyage.settings.restows, voyage.plans[0].rehandled) == (True, ("OVER",))
    assert ("A", Slot(3, 1, 4), "Wuhan", "loaded") in voyage.events[1].facts
    assert "HOME" in {box.id for box, _ in voyage.guide.slots}


def printed(voyage):
    lists = {
        f"{plan.port} {plan.stage}": " ".join(
            f"{x.box.id}:{x.slot}:{x.action}{'*' * x.loaded}" for x in lift_order(voyage, plan)
        )
        for plan in voyage.plans
    }
    calls = [call for call in voyage.ports if voyage.plans_at(call) or voyage.finished]
    return lists | {call: " ".join(x.box.id for x in discharge_at(voyage, call)) for call in calls}


@pytest.mark.parametrize("name", PRINTED)
def test_old_plans_keep_the_lift_numbers_that_they_were_printed_with(name):
    _, voyage = opened(name)
    assert printed(voyage) == PRINTED[name]
    assert printed(read_voyage_file(voyage_file(voyage, "Again"), name)[1]) == PRINTED[name]


def test_version_3_keeps_its_own_lifts(tmp_path):
    _, voyage = opened("voyage-3.json")
    for plan in voyage.plans:
        assert [(x.box.id, x.slot, x.off) for x in lift_order(voyage, plan)] == [*plan.work.lifts]
    assert [plan.work.done for plan in voyage.plans_at("A")] == [0, 3, 3, 4]
    stated = read_plan_json(plan_json(voyage), "plan.json")
    assert [plan.work for plan in stated.plans] == [plan.work for plan in voyage.plans]
    store = restored("database-3.sql", tmp_path)
    assert store.open(store.voyages()[0].id).voyage == voyage
