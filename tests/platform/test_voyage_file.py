import json
import random
from dataclasses import fields, replace
from typing import get_args

import pytest

from solver import domain as d
from solver.storage import document, read_voyage_file, voyage_file
from solver.storage.codec import Decoder
from solver.text import msg


def decoded(stored):
    """The codec alone, for voyages that the checker would refuse."""
    stored = json.loads(json.dumps(stored))
    return Decoder(stored).decode(d.Voyage, stored["voyage"])


def edited(voyage, path, value):
    stored = json.loads(voyage_file(voyage, "V"))
    parent = stored
    for step in path[:-1]:
        parent = parent[step]
    parent[path[-1]] = value
    return json.dumps(stored).encode()


def paths(value, path=()):
    if isinstance(value, dict | list):
        for step, item in value.items() if isinstance(value, dict) else enumerate(value[:2]):
            yield (*path, step)
            yield from paths(item, (*path, step))


def test_a_voyage_comes_back_whole_with_each_box_written_once(voyage):
    data = voyage_file(voyage, "晨班 1")
    assert read_voyage_file(data, "v.json") == ("晨班 1", voyage)
    assert read_voyage_file(b"\xef\xbb\xbf" + data, "v.json")[1] == voyage
    assert data.count(b'"B7"') == 1


def test_every_field_and_every_action_round_trips():
    box = d.Box("X", "A", "B", 9, 45, False, "L5G1", -2, True, "3", False, True, True, True)
    slot = d.Slot(2, 0, 4)
    actions = (
        d.Add((box,), source=d.Source("changes.csv", 7)),
        d.Remove("B", 2, "heavy", 21_000, 20),
        d.Amend((replace(box, weight_kg=10),)),
        d.Hold(("X",)),
        d.Release(("X",)),
        d.Pin(("X",), on=False),
        d.MarkLoaded(("X",), on=False),
        d.Block((slot,), on=False),
        d.Move("X", slot),
        d.Swap("X", "Y"),
        d.Replan(),
        d.Tidy(),
    )
    assert {type(action) for action in actions} == set(get_args(d.Action))
    reason = msg("common.in_row", file="f", row=1.5, problem=msg("common.heavy"))
    plan = d.Plan(
        *("A", 0, "out-of-limits", (d.Placement(box, slot),), (d.Ashore(box, reason),), (box,)),
        *(1, 2, 3, 0.25, 4, 5, "tie-break", reason, (d.Outlook("B", 1, 2),)),
        *(frozenset("XY"), frozenset("X"), frozenset([slot]), ("X",)),
    )
    vessel = d.Vessel("V", 2, 1, 3, 4, 5, 6, (d.StackException(1, 0, 2, 3, 1, False),), 2, True)
    settings = d.Settings("spm", "paper", 5, 1.5, 2, 3)
    voyage = d.Voyage(
        *(vessel, ("A", "B"), (box,), (d.Event("A", actions, "ma-random"),), settings),
        *((d.Leg("A", 3, 1000),), (plan,), 1, 500, (("A", "CNAAA"),)),
    )
    for record in (box, plan, vessel, settings, voyage):
        assert [f.name for f in fields(record) if getattr(record, f.name) == f.default] == []
    back = decoded(document.to_document(voyage))
    assert back == voyage
    assert back.events[0].actions[0].source == d.Source("changes.csv", 7)


@pytest.mark.parametrize("change", [{"key": "gone.since"}, {"values": {"other": 1}}])
def test_a_message_that_the_catalogue_has_lost_shows_in_its_stored_english(voyage, change):
    cause = msg("common.in_file", file="{a}", problem=msg("common.heavy"))
    stored = document.to_document(replace(voyage, plans=(replace(voyage.plans[0], cause=cause),)))
    assert decoded(stored).plans[0].cause.text("zh") == "{a}：重箱"
    stored["messages"][0] |= change
    assert decoded(stored).plans[0].cause.text("zh") == "{a}: heavy"


@pytest.mark.parametrize(
    ("path", "value", "said"),
    [
        (["version"], 2, "newer Riverstow"),
        (["version"], "1", "/version"),
        (["format"], 1, "not a Riverstow voyage file"),
        (["boxes", 0, "weight_kg"], float("nan"), "/boxes/0/weight_kg .* nan"),
        (["boxes", 0, "weight_kg"], 10**6, "/boxes/0/weight_kg"),
        (["boxes", 0, "length_ft"], 30, "/boxes/0/length_ft"),
        (["boxes", 0, "id"], "\ud800", "/boxes/0/id"),
        (["boxes", 0, "destination"], "Paris", "Paris"),
        (["voyage", "vessel", "bays"], 10**9, "/vessel/bays"),
        (["voyage", "settings", "time_limit"], float("inf"), "/settings/time_limit"),
        (["voyage", "settings", "method"], "guess", "guess"),
        (["voyage", "colour"], "red", "/colour"),
        (["voyage", "events", 0, "actions", 0, "action"], "Sink", "Sink"),
        (["voyage", "events", 0, "actions", 0, "ids"], ["NOBODY"], "stage 1, fails its check"),
        (["voyage", "plans", 1, "stage"], 5, "/plans/1"),
        (["voyage", "plans", 0, "placements", 0, 0], -1, "/plans/0/placements/0"),
        (["voyage", "plans", 0, "placements", 0, 3], 8, "damaged"),
        (["voyage", "plans", 0, "f1"], 1, "damaged"),
    ],
)
def test_a_bad_value_is_named(voyage, path, value, said):
    with pytest.raises(d.InputError, match=said) as refusal:
        read_voyage_file(edited(voyage, path, value), "v.json")
    assert str(refusal.value).startswith("v.json: ")


@pytest.mark.parametrize("data", [b"", b"\xff\xfe\x00", b"[]", b"[" * 100_000], ids=len)
def test_another_kind_of_file_is_refused(data):
    with pytest.raises(d.InputError, match="not a Riverstow voyage file"):
        read_voyage_file(data, "v.json")


def test_a_file_that_is_cut_short_or_too_large_is_refused(voyage, monkeypatch):
    data = voyage_file(voyage, "V")
    with pytest.raises(d.InputError, match="damaged"):
        read_voyage_file(data[:-100], "v.json")
    monkeypatch.setattr(document, "MAX_FILE_BYTES", len(data) - 1)
    with pytest.raises(d.InputError, match="at most"):
        read_voyage_file(data, "v.json")


def test_any_value_anywhere_gives_a_voyage_or_an_input_error(voyage):
    odd = [None, True, -1, 0, 3, 10**30, 0.5, "", "Wuhan", [], [[]], [0, 0], {}]
    rng, refused = random.Random(0), 0
    everywhere = list(paths(json.loads(voyage_file(voyage, "V"))))
    for path in everywhere:
        for value in rng.sample(odd, 3):
            try:
                read_voyage_file(edited(voyage, path, value), "v.json")
            except d.InputError as error:
                refused += bool(error.text("zh"))
    assert refused > 2 * len(everywhere)
