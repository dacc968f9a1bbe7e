"""Generated COPRARs and lists go through a plan and a BAPLIE, and lose nothing."""

from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pydifact.parser import Parser

from solver import plan_voyage
from solver.domain import AttachedUnit, Box, Overhang, Settings, Temperature, Vessel, Voyage
from solver.domain.hazards import Hazard, hazards_label
from solver.reading import read_bookings
from solver.writing import baplie_files, boxes_csv

pytestmark = pytest.mark.filterwarnings("ignore:::pydifact")
PORTS = ("DEDUI", "NLNIJ", "NLRTM")
SHIP = Vessel("Roomy", 12, 5, 1, 90_000, 900_000, 900_000, plugs=1, allows_45=True)
CODES = "22G1 22TG 22K2 25GP 22P3 2210 4510 42UT 42PF 45R1 45GB 45GP 4EG1 LEGB L5G1 4999"
CLASSES = st.sampled_from(["1.4S", "2.1", "3", "4.1", "5.1", "6.1", "8", "9"])
words = st.sampled_from(["", "ABC", "O'NEIL+CO", "T:1"])
degrees = st.integers(-600, 300).map(lambda tenths: tenths / 10)
hazards = st.builds(
    Hazard,
    CLASSES,
    st.sampled_from(["", "0336", "1203", "3082"]),
    st.sampled_from([(), ("4.3",), ("2.3", "5.2")]),
    st.sampled_from(["", "I", "II", "III"]),
    st.none() | degrees,
    st.sampled_from(["", "F-ES-D"]),
    words,
)
temperatures = st.builds(Temperature, degrees, unit=st.sampled_from("CF")) | st.builds(
    Temperature, st.none() | degrees, st.just(-20.0), st.just(4.5)
)


@st.composite
def boxes(draw):
    code, goods = draw(st.sampled_from(CODES.split())), tuple(draw(st.lists(hazards, max_size=3)))
    temperature = draw(st.none() | temperatures)
    excess = draw(st.lists(st.sampled_from([0, 0, 35]), min_size=5, max_size=5))
    return Box(
        "",
        PORTS[0],
        draw(st.sampled_from(PORTS[1:])),
        draw(st.integers(2_000, 30_000)),
        {"2": 20, "4": 40, "L": 45}[code[0]],
        size_type=code,
        reefer=bool(temperature) or draw(st.booleans()),
        dangerous=hazards_label(goods),
        empty=draw(st.booleans()),
        verified=draw(st.booleans()),
        overhang=Overhang(*excess) if any(excess) and code[2] in "PU" else None,
        no_overstow=draw(st.booleans()),
        declared=goods,
        temperature=temperature,
        attached=draw(
            st.sampled_from([(), (AttachedUnit("TSTU0000099"), AttachedUnit("G1", "RG"))])
        ),
        carrier=draw(words),
        origin_terminal=draw(words),
        destination_terminal=draw(words),
        handling=draw(st.sampled_from([(), ("KEEP DRY",)])),
    )


cargoes = st.lists(boxes(), min_size=1, max_size=3).map(
    lambda drawn: [replace(box, id=f"TSTU000000{n}") for n, box in enumerate(drawn)]
)


def coprar(cargo):
    """The message as a line's system would write it, with no code of the product's."""

    def released(text):
        return "".join(f"?{c}" if c in "'+:" else c for c in text)

    def blank(value):
        return "" if value is None else value

    lines = ["UNH+1+COPRAR:D:00B:UN:SMDG20", "BGM+45+1+9", "TDT+20+1"]
    for box in cargo:
        over, wanted = box.overhang or Overhang(), box.temperature
        unit = wanted and {"C": "CEL", "F": "FAH"}[wanted.unit]
        lines += [
            f"EQD+CN+{box.id}+{box.size_type}:102:5++2+{4 if box.empty else 5}",
            f"LOC+9+{box.origin}+{released(box.origin_terminal)}",
            f"LOC+11+{box.destination}+{released(box.destination_terminal)}",
            f"MEA+AAE+{'VGM' if box.verified else 'G'}+KGM:{box.weight_kg}",
            over.front_cm and f"DIM+5+CMT:{over.front_cm}",
            over.back_cm and f"DIM+6+CMT:{over.back_cm}",
            over.right_cm and f"DIM+7+CMT::{over.right_cm}",
            over.left_cm and f"DIM+8+CMT::{over.left_cm}",
            over.height_cm and f"DIM+9+CMT:::{over.height_cm}",
            wanted and wanted.set_point is not None and f"TMP+2+{wanted.set_point}:{unit}",
            wanted and wanted.low and f"RNG+4+{unit}:{wanted.low}:{wanted.high}",
            box.reefer and not wanted and "FTX+ABS++118",
            box.no_overstow and "FTX+HAN++NO",
            *(f"FTX+HAN+++{text}" for text in box.handling),
        ]
        for h in box.declared:
            details = f"{blank(h.flash_point_c)}:CEL+{len(h.packing_group) or ''}+{h.ems}"
            lines.append(
                f"DGS+IMD+{h.imdg_class}+{h.un_number}+{details}++++{':'.join(h.subsidiary)}"
            )
            lines.append(f"FTX+AAD+++{released(h.name)}")
        lines += [f"EQA+{unit.kind}+{unit.number}" for unit in box.attached]
        lines.append(f"NAD+CF+{released(box.carrier)}")
    lines = list(filter(None, lines))
    return "'\n".join([*lines, f"UNT+{len(lines) + 1}+1'"]).encode()


def facts(cargo):
    return {(replace(box, declared=()), box.hazards) for box in cargo}


def through_a_baplie(data):
    booked = read_bookings(data, "list").require_clean().boxes
    voyage = plan_voyage(Voyage(SHIP, PORTS, booked, settings=Settings(segregation="none")))
    written = next(iter(baplie_files(voyage).values()))
    segments = list(Parser().parse(written.decode("ascii")))
    assert segments[-2].elements[0] == str(len(segments) - 2)
    assert sum(s.tag == "DGS" for s in segments) == sum(len(box.hazards) for box in booked)
    return read_bookings(written, "plan").require_clean().boxes


@settings(derandomize=True, deadline=None, max_examples=25, database=None)
@given(cargoes)
def test_a_coprar(cargo):
    assert facts(read_bookings(coprar(cargo), "list").boxes) == facts(cargo)
    assert facts(through_a_baplie(coprar(cargo))) == facts(cargo)


def as_listed(box):
    """A list has no column for a flash point, a kind of unit, or a range beside a set point."""
    wanted = box.temperature
    if wanted and wanted.set_point is not None:
        wanted = replace(wanted, low=None, high=None)
    return replace(box, declared=(), handling=(), attached=box.attached[:1], temperature=wanted)


@settings(derandomize=True, deadline=None, max_examples=25, database=None)
@given(cargoes)
def test_a_list(cargo):
    cargo = list(map(as_listed, cargo))
    assert facts(through_a_baplie(boxes_csv(cargo))) == facts(cargo)
