from dataclasses import replace

import pytest

from solver.domain import Box
from solver.domain.hazards import Hazard, hazards_label, parse_hazards

BOX = Box("X", "A", "B", 9_000)


@pytest.mark.parametrize(
    ("text", "label", "classes"),
    [
        ("3 (8)", "3 (8)", "3 8"),
        ("3（6.1，8）", "3 (6.1) (8)", "3 6.1 8"),
        ("6.1+8", "6.1 (8)", "6.1 8"),
        ("1.4S", "1.4S", "1.4"),
        ("UN 1203", "UN1203", ""),
        ("UN 1203 PG 2", "UN1203 PG II", ""),
        ("3,8", "3; 8", "3 8"),
        ("3,6.1", "3; 6.1", "3 6.1"),
        ("2,2.1", "2; 2.1", "2 2.1"),
        ("IMO 4,1", "4.1", "4.1"),
        ("3.2", "3", "3"),
        ("第8类", "8", "8"),
        ("9.0", "9", "9"),
        ("UN1263, 3, III, FP 4 C, 2 drums", "3 UN1263 PG III", "3"),
        ("UN1203 (3), UN1789 (8)", "3 UN1203; 8 UN1789", "3 8"),
        ("3/1203 8/1789", "3 UN1203; 8 UN1789", "3 8"),
        ("3/8 1203/1789", "3 UN1203; 8 UN1789", "3 8"),
        ("3/8 UN2924", "3 (8) UN2924", "3 8"),
        ("3/8 1203/1263/1789", "3; 8; UN1203; UN1263; UN1789", "3 8"),
        ("IMDG", "DG", ""),
        ("3; DG", "3; DG", "3"),
    ],
)
def test_every_class_and_number_is_found(text, label, classes):
    box = replace(BOX, dangerous=text)
    assert (hazards_label(box.hazards), " ".join(box.hazard_classes)) == (label, classes)
    assert parse_hazards(label) == box.hazards


def test_editing_the_text_outdates_what_was_declared():
    petrol = Hazard("3", "1203", flash_point_c=-40)
    box = replace(BOX, dangerous="3 UN1203", declared=(petrol,))
    assert box.hazards == (petrol,) and not box.unknown_hazard
    assert replace(box, dangerous="").hazards == ()
    assert replace(box, dangerous="UN1170").unknown_hazard


@pytest.mark.parametrize(
    ("code", "height", "special"),
    [
        ("", None, ""),
        ("4999", None, ""),
        ("20GP", 2_591, ""),
        ("20G1", 2_438, ""),
        ("40HQ", 2_896, ""),
        ("4EG1", 2_896, ""),
        ("44G1", 2_743, ""),
        ("22T6", 2_591, "tank"),
        ("22K2", 2_591, "tank"),
        ("2270", 2_591, "tank"),
        ("40FR", 2_591, "flat"),
        ("45P3", 2_896, "flat"),
        ("45PW", 2_896, ""),
        ("42UT", 2_591, "open_top"),
    ],
)
def test_the_size_code_gives_height_and_type(code, height, special):
    box = replace(BOX, size_type=code)
    assert (box.stated_height_mm, box.special_type) == (height, special)
