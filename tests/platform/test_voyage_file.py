import json
import random
from dataclasses import replace
from inspect import signature
from itertools import count
from pathlib import Path
from types import NoneType, UnionType
from typing import Literal, Union, get_args, get_origin, get_type_hints

import pytest

from solver import domain as d
from solver.storage import document, read_voyage_file, voyage_file
from solver.storage.codec import Decoder, dumps
from solver.text import Message, msg


def decoded(stored):
    """The codec alone, for voyages that the checker would refuse."""
    stored = json.loads(json.dumps(stored))
    return Decoder(stored).decode(d.Voyage, stored["voyage"])


def with_hull():
    data = (Path(__file__).with_name("fixtures") / "voyage-2.json").read_bytes()
    return read_voyage_file(data, "voyage-2.json")[1]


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
    assert data.count(b'"id":"B7"') == 1


def filled(hint, numbers, default=None):
    """A value of this type in which no field, at any depth, has its default."""
    origin, args = get_origin(hint), [arg for arg in get_args(hint) if arg is not NoneType]
    if hint is bool:
        return not default
    if hint in (str, float):
        return hint(next(numbers) + 0.5)
    if hint is int:
        return 40 if default == 20 else 6 if default == 4 else 4
    if hint is Message:
        return msg("common.in_row", file="f", row=1.5, problem=msg("common.heavy"))
    if origin is Literal:
        return next(arg for arg in args if arg != default)
    if origin in (Union, UnionType):
        return filled(args[0], numbers, default)
    if args and args[0] == d.Action:
        return tuple(filled(kind, numbers) for kind in get_args(d.Action))
    if origin:
        return origin(filled(arg, numbers) for arg in args if arg is not ...)
    defaults = {name: p.default for name, p in signature(hint).parameters.items()}
    values = {n: filled(h, numbers, defaults[n]) for n, h in get_type_hints(hint).items()}
    return hint(**values | ({"length_ft": 40} if "length_ft" in values else {}))


def test_every_field_and_every_action_round_trips():
    voyage = filled(d.Voyage, count(2))
    back = decoded(document.to_document(voyage))
    assert back.vessel.hull.tanks[0].kind == "fuel"
    assert back.plans[0].forecast[0].box.overhang.back_cm == 4
    assert repr(back) == repr(voyage)  # an action's source is left out of ==


def test_a_message_may_hold_an_unbounded_figure(voyage):
    cause = msg("common.verbatim", text=float("inf"))
    stored = document.to_document(replace(voyage, plans=(replace(voyage.plans[0], cause=cause),)))
    assert decoded(json.loads(dumps(stored))).plans[0].cause.text() == "inf"


@pytest.mark.parametrize(
    ("path", "value", "said"),
    [
        (["hydrostatics"], [], "needs 2 to 2,000 rows"),
        (["hydrostatics", 1, "displacement_t"], 629.75, "row 2: displacement_t is 629.75, after"),
        (["hydrostatics", 0, "km_m"], None, "/hull/hydrostatics/0/km_m"),
        (["length_m"], 0, "length_m = 0"),
        (["bay_x_m"], [70], "1 centres for 5 bays"),
        (["tanks", 0, "kind"], "beer", "/hull/tanks/0/kind"),
    ],
)
def test_a_damaged_hull_is_named(path, value, said):
    with pytest.raises(d.InputError, match=f"(?s)v.json: This voyage is damaged.*{said}"):
        read_voyage_file(edited(with_hull(), ["voyage", "vessel", "hull", *path], value), "v.json")


def test_a_forecast_slot_that_the_ship_lacks_is_named(voyage):
    data = edited(voyage, ["voyage", "plans", 0, "forecast"], [[0, 99, 1, 2]])
    with pytest.raises(d.InputError, match=r"/plans/0/forecast.*990102"):
        read_voyage_file(data, "v.json")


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
        (["version"], 99, "newer Riverstow"),
        (["version"], "1", "/version"),
        (["format"], 1, "not a Riverstow voyage file"),
        (["boxes", 0, "weight_kg"], float("nan"), "/boxes/0/weight_kg .* nan"),
        (["boxes", 0, "weight_kg"], 10**6, "/boxes/0/weight_kg"),
        (["boxes", 0, "length_ft"], 35, "/boxes/0/length_ft"),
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


def test_any_value_anywhere_gives_a_voyage_or_an_input_error():
    voyage = with_hull()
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
