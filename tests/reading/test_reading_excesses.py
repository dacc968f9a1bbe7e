"""An excess is never understated, however its sides are worded."""

import pytest

from solver.domain import Overhang
from solver.reading import read_bookings

EXCESSES = {
    Overhang(0, 20, 20): """左右各超宽20cm|两侧各超宽20cm|每边超宽20cm|超宽左右各20cm|单侧超宽20
        左右超宽20cm|超宽20cm（每侧）|超宽(每侧)20cm|超宽20cm左右|OW 20cm each side|OW 20 per side
        OW 20, both sides|OW 20 left and right|Überbreite 20 cm beidseitig|Überbreite je Seite 20
        overbreedte 20 cm aan beide zijden|overbreedte 20 per kant|OW 20 de chaque côté
        OW 40|两侧共超宽40cm|OW 40 in total|左超20 右同样各超宽20""",
    Overhang(60, 20, 20): "超高60cm 左右各超宽20cm|OW 20 each side OH 60|OH 60, OW 20 each side",
    Overhang(0, 0, 0, 50, 50): "前后各超长50cm|超长前后各50cm|over length 50 each end",
    Overhang(0, 20, 20, 25, 25): "超长50cm 左右各超宽20cm|OW 20 each side, OL 50",
    Overhang(0, 20): "左侧超宽20cm|left OW 20|OW 20 left|OW 20 (left side)",
    Overhang(0, 10, 30): """left 10, OW 40|OW 40, right 30|OW 10 left, OW 30 right|超宽 左10 右30
        over width right/left 30/10""",
    Overhang(31): 'OH 12 inch|OH 12"|超高12英寸|OH 31, no overwidth|超高31cm左右',
    None: "OW 2x20|OW 20-30|OW 20 left 30 right|OH 30, overwidth|OH/OW 30/20|OW 30/20/10",
}


def read(headings, cells):
    return read_bookings(f"POL;POD;weight_kg;{headings}\nX;Y;9000;{cells}".encode(), "f")


def overhang(headings, cells):
    return next((box.overhang or "in gauge" for box in read(headings, cells).boxes), None)


@pytest.mark.parametrize("heading", ["OOG", "Remarks"])
@pytest.mark.parametrize("wanted", EXCESSES)
def test_words_give_each_side_its_excess_or_the_row_is_refused(heading, wanted):
    texts = [text.strip() for line in EXCESSES[wanted].splitlines() for text in line.split("|")]
    assert {text: overhang(heading, text) for text in texts} == dict.fromkeys(texts, wanted)


@pytest.mark.parametrize(
    ("headings", "cells", "wanted"),
    [
        ("OW (per side)", "20", Overhang(0, 20, 20)),
        ("每侧超宽(cm)", "20", Overhang(0, 20, 20)),
        ("左右超宽", "20", Overhang(0, 20, 20)),
        ("超宽(左)", "20", Overhang(0, 20)),
        ("over_width_cm", "20", Overhang(0, 10, 10)),
        ("超宽", "左右各20cm", Overhang(0, 20, 20)),
        ("OWL;OW", "10;40", Overhang(0, 10, 30)),
        ("OH;Remarks", "30;两侧各超宽20cm", Overhang(30, 20, 20)),
        ("OOG", "30 OH 20 OW", None),
    ],
)
def test_headings_and_other_columns_count_too(headings, cells, wanted):
    assert overhang(headings, cells) == wanted


def test_notes_give_the_shares_and_point_out_unknown_words():
    def notes(cell):
        return " ".join(note.text() for note in read("OOG", cell).notes)

    assert "41 cm was taken as both sides together: 21 cm left and 21 cm right" in notes("OW 41cm")
    assert "Not every word" in notes("OH 30cm or more")
    assert not any(words in notes("OW 20cm each side") for words in ("together", "Not every"))
