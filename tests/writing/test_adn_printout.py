"""Under ADN, the printed list of dangerous goods is the ship's plan of them."""

from workbook_pages import opened, words

from solver import plan_voyage
from solver.domain import SHIPS, Box, Settings, Voyage
from solver.domain.hazards import Hazard


def test_the_list_says_what_it_is_what_it_lacks_and_what_is_checked():
    paint = Hazard("3", "1263", packing_group="II", name="PAINT")
    boxes = (
        Box("WHOLE", "A", "B", 9_000, dangerous=paint.label, declared=(paint,)),
        Box("BARE", "A", "B", 9_000, dangerous="3"),
    )
    voyage = plan_voyage(
        Voyage(SHIPS["S1"], ("A", "B"), boxes, settings=Settings(segregation="adn"))
    )
    text = " ".join(words(sheet) for sheet in opened(voyage, only="A").worksheets)
    assert "stowage plan of her dangerous goods" in text and "PAINT" in text
    assert "or packing group): BARE." in text
    assert "blue cones" in text and "IMDG class alone" not in text
