import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solver.writing import ink_on, port_colours, short_names, tint


def test_short_names():
    ports = ["Wuhan", "Wuhu", "CNNKG", "武汉", "武汉新港", "Köln", "<b>", "***"]
    assert list(short_names(ports).values()) == [
        "WUH",
        "WUU",
        "NKG",
        "武汉",
        "武新",
        "KÖL",
        "B",
        "P",
    ]


@pytest.mark.parametrize(
    ("port", "terminals", "names"),
    [
        ("Shanghai", "WGQ1 WGQ2 WGQ4 WGQ5", "WGQ1 WGQ2 WGQ4 WGQ5"),
        ("Shanghai", "Waigaoqiao-1 Waigaoqiao-4 Yangshan", "WA1 WA4 YAN"),
        ("上海", "外高桥一期 外高桥二期 外高桥四期", "外一 外二 外四"),
        ("Rotterdam", "ECTD APM2 RWG RWG#2 Euromax", "ECTD APM2 RWG RWG2 EUR"),
    ],
)
def test_a_ports_terminals_follow_one_pattern(port, terminals, names):
    calls = [f"{port}/{terminal}" for terminal in terminals.split()]
    assert list(short_names(calls).values()) == names.split()


@settings(derandomize=True, database=None)
@given(st.lists(st.text("aA武 =ß", max_size=5), max_size=40, unique=True))
def test_short_names_are_unique_short_and_plain(ports):
    names = short_names(ports).values()
    assert len(set(names)) == len(ports)
    assert all(name.isalnum() and len(name) <= 3 for name in names)


def test_a_port_keeps_its_colour_when_the_route_grows():
    ports = [f"P{n}" for n in range(13)]
    assert len(set(port_colours(ports).values())) == 13
    assert port_colours(ports[:4]).items() <= port_colours(ports).items()


def test_text_stands_out_from_its_colour():
    assert (ink_on("#F0E442"), ink_on("#332288")) == ("#000000", "#FFFFFF")
    assert tint("#0000FF", 0.6) == "#9999FF"
