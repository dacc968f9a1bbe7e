from dataclasses import replace

import pytest
from stdnum import iso6346

from sample_data import FOLDER, SAMPLES, load_sample, sample_title, solved_sample, stored_sample
from sample_data.generate import RECIPES, sample_files
from solver.checking import check_plans
from solver.domain import SHIPS, InputError, Settings
from solver.domain.plan import EDITION
from solver.planning import plan_voyage
from solver.reading import load_vessel


@pytest.mark.parametrize("key", RECIPES)
def test_the_files_are_what_the_generator_makes(key):
    for name, text in sample_files(key).items():
        assert (FOLDER / key / name).read_text(encoding="utf-8") == text


def test_the_first_sample_is_a_liner_with_lots_for_several_terminals():
    voyage = load_sample(SAMPLES[0])
    boxes = voyage.bookings
    assert [port for port in voyage.ports if "/" in port] == [f"Shanghai/WGQ{n}" for n in "1245"]
    assert len({(box.flow, box.id[:4], box.size_type) for box in boxes}) < len(boxes) / 4
    assert {box.inspection_risk for box in boxes} == {0, 0.02, 0.4}
    assert (sum(box.reefer for box in boxes), sum(bool(box.dangerous) for box in boxes)) == (7, 4)
    assert voyage.stow == "blocks"


def test_the_yangtze_sample_has_a_hull_risks_a_bridge_and_a_shoal():
    voyage = load_sample("yangtze")
    assert voyage.ports == ("Chongqing", "Yichang", "Wuhan", "Shanghai")
    assert {tank.kind for tank in voyage.vessel.hull.tanks} == {"ballast", "fuel"}
    assert {box.inspection_risk for box in voyage.bookings} == {0, 0.02, 0.4}
    assert {box.dangerous for box in voyage.bookings} == {"", "3", "5.1", "8", "9"}
    assert sum(box.reefer for box in voyage.bookings) == 8
    assert voyage.leg("Chongqing").max_air_draught_m == 10.5
    assert voyage.leg("Yichang").max_draught_m == 3.3


def test_the_stored_plans_are_for_the_first_samples_files():
    """`python -m sample_data.generate` plans it again."""
    stored = stored_sample(SAMPLES[0])
    assert replace(stored, plans=()) == load_sample(SAMPLES[0])
    assert stored.complete
    assert {plan.edition for plan in stored.plans} == {EDITION}


@pytest.mark.parametrize("method", ["ma-fixed", "ma-random", "spm"])
def test_the_papers_job_completes_by_every_method(method):
    voyage = load_sample("paper")
    assert not any(box.numbered for box in voyage.bookings)
    assert plan_voyage(replace(voyage, settings=Settings(method, "paper"))).complete


def test_the_barge_carries_a_realistic_mix():
    voyage = load_sample("barge")
    boxes = voyage.bookings
    assert (voyage.vessel.teu, len(voyage.stages), voyage.plans) == (600, 10, ())
    assert voyage.ports == ("Chongqing", "Yichang", "Wuhan", "Nanjing", "Shanghai")
    assert all(iso6346.is_valid(number) for number in voyage.box_ids)
    assert 0.65 < sum(box.length_ft == 40 for box in boxes) / len(boxes) < 0.75
    assert sum(box.length_ft == 45 for box in boxes) == 2
    assert sum(box.reefer for box in boxes) == 8
    assert sum(bool(box.dangerous) for box in boxes) == 4
    assert {box.empty for box in boxes} == {box.foreign for box in boxes} == {True, False}
    assert {box.priority for box in boxes} == {0, 1, 2, 3}
    assert voyage.leg("Wuhan").max_tiers == 4
    assert voyage.leg("Yichang").max_cargo_kg == 4_600_000


@pytest.mark.parametrize("key", SAMPLES)
def test_every_box_of_each_sample_sails(key):
    voyage = solved_sample(key)
    assert voyage.complete
    assert check_plans(voyage) == []
    assert solved_sample(key) is voyage
    assert f"{voyage.vessel.teu} TEU" in sample_title(key).text("zh")


@pytest.mark.parametrize("name", SHIPS)
def test_the_vessel_files_describe_the_built_in_ships(name):
    assert load_vessel(str(FOLDER / "vessels" / f"{name}.toml")) == SHIPS[name]


def test_the_irregular_ship_has_the_capacity_in_its_name():
    vessel = load_vessel(str(FOLDER / "vessels" / "irregular.toml"))
    assert vessel.name == f"Irregular {vessel.teu}"


def test_an_unknown_sample_is_refused():
    with pytest.raises(InputError, match="barge, s1"):
        load_sample("../vessels")


def test_the_stored_sample_names_its_files_by_relative_path():
    actions = [action for event in stored_sample("liner").events for action in event.actions]
    assert {action.source.file for action in actions} == {"liner/changes.csv"}
