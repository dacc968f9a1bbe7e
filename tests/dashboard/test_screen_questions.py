"""The questions that an upload can raise: which bays, and which 45GP."""

BOOKINGS = "POL,POD,Size,weight_kg\nMainz,Basel,45GP,9000\n"
ABOARD = "position,size,weight_kg,destination\n0010102,20,9000,Basel\n0090102,20,9000,Basel\n"


def started(visit):
    return visit(screen="new").pick("Ship", "Rhine110").upload("list.csv", BOOKINGS)


def test_both_questions_are_asked_once_and_the_answers_are_used(visit, store):
    tab = started(visit)
    assert "the rest of the file doesn't show which" in tab.text and "--" not in tab.text
    tab.press("bookings-file-read-2").upload("aboard.csv", ABOARD, at=1)
    assert "Which of these shows the ship" in tab.text and tab.app.button("plan-voyage").disabled
    tab.press("bays-five-foot").press("plan-voyage")
    voyage = store.open(store.voyages()[0].id).voyage
    assert [slot.bay for _, slot in voyage.aboard] == [1, 5]
    assert voyage.bookings[0].length_ft == 40

    tab = started(visit).upload("aboard.csv", ABOARD, at=1)
    assert "as you chose earlier for Rhine110" in tab.text
    assert not tab.app.button("plan-voyage").disabled
